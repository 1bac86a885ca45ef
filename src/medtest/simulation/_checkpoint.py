"""Checkpoints: a line of JSON for the settings, then a line for each finished block."""

import json
import os
from collections.abc import Callable, Iterable
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from medtest.simulation._laws import LAWS, SCALES

FORMAT = 1
Record = dict[str, Any]

_OPENING = b'{"format":1,"settings":{'
_JOINED = b'}}{"design"'
_PARTED = b'}}\n{"design"'
#: A function is tried at so many values, to meet even a branch that it seldom takes.
_PROBES = 2**20
#: Fingerprints closer than this differ only by another machine's rounding.
_SAME_FINGERPRINT = 1e-8


def describe(design: Any) -> dict[str, Any]:
    """Return a design's settings by argument name.

    A function is recorded by what it returns on a fixed input, so that an edited function
    with the old name is noticed, and so is a NumPy whose random streams have changed.
    """
    settings = {"block": design.block}
    for field in fields(design):
        value = getattr(design, field.name)
        if field.name == "errors":
            name, law = value
            settings["errors"] = [name, _digits(law(np.random.default_rng(0), (2, 32)))]
        elif field.name == "sd":
            x = np.linspace(-4, 4, 32) if design.x is None else design.x
            settings["sd"] = [[name, _digits(scale(x))] for name, scale in value.items()]
        elif field.name == "tests":
            t = np.linspace(0.1, 4, 14)
            settings["tests"] = [[name, _digits(test.boundary(t))] for name, test in value.items()]
        elif field.name != "compiled":  # both engines give the same counts
            settings[field.name] = np.asarray(value).tolist()
    return settings


def _digits(values: Any) -> str:
    return " ".join(f"{value:.9g}" for value in np.ravel(values))


@np.errstate(all="ignore")
def fingerprints(design: Any) -> dict[str, float]:
    """Sum up each of the reader's own functions over enough values to meet its rare branches."""
    grid = np.linspace(-6, 6, _PROBES)
    found = {}
    _, law = design.errors
    if law not in LAWS.values():
        found["errors"] = [law(np.random.default_rng(0), (_PROBES // 32, 32))]

    scales = getattr(design, "sd", {}).values()  # A logit design has none.
    own_scales = [scale for scale in scales if scale not in SCALES.values()]
    if own_scales:
        x = grid if design.x is None else design.x
        found["sd"] = [scale(x) for scale in own_scales]

    tests = design.tests.values()
    own_tests = [test for test in tests if not type(test).__module__.startswith("medtest.")]
    if own_tests:
        found["tests"] = [test.boundary(np.abs(grid[::64])) for test in own_tests]
    return {name: _weighted_sum(values) for name, values in found.items()}


def _weighted_sum(parts: list[Any]) -> float:
    """A sum, and not a hash, so that another machine's last digits do not matter."""
    values = np.concatenate([np.ravel(part) for part in parts])
    values = np.arcsinh(np.nan_to_num(values))  # so that no huge value drowns the others
    return float(values @ np.random.default_rng(1).standard_normal(values.size))


def resume(
    path: Path, header: dict[str, Any], is_possible: Callable[[Record], bool]
) -> tuple[list[Record], bool]:
    """Return the blocks that the file holds, and whether its fingerprints could be compared."""
    content = path.read_bytes() if path.exists() else b""
    if b"\n" not in content and _OPENING.startswith(content[: len(_OPENING)]):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(b"")  # Any run before was killed while it wrote its first line.
        append(path, {"format": FORMAT} | header)
        return [], True
    first, _, rest = content.partition(b"\n")
    if _JOINED in first:  # 0.1.0 wrote on after a first line that had lost its end of line
        mended = content.replace(_JOINED, _PARTED, 1)
        first, _, rest = mended.partition(b"\n")
    compared = _check_header(path, first, header)
    *lines, unfinished = rest.split(b"\n")
    blocks: dict[tuple[int, int], Record] = {}
    for number, line in enumerate(lines, start=2):
        try:
            record = json.loads(line)
            # Two runs that share a checkpoint may both write a block, with the same counts.
            same = blocks.setdefault((record["design"], record["block"]), record)
            is_sound = same["counts"] == record["counts"] and is_possible(record)
        except (ValueError, KeyError, TypeError, AttributeError):
            is_sound = False
        if not is_sound:
            raise ValueError(
                f"checkpoint {path} is damaged at line {number}; delete it to rerun its block"
            )
    if unfinished:  # The run was killed while it wrote this block.
        os.truncate(path, len(content) - len(unfinished))
    return list(blocks.values()), compared


def _check_header(path: Path, line: bytes, header: dict[str, Any]) -> bool:
    try:
        found = json.loads(line)
        version, stored = found["format"], dict(found["settings"])
        prints = {name: float(value) for name, value in found.get("fingerprints", {}).items()}
    except (ValueError, KeyError, TypeError, AttributeError):
        raise ValueError(f"checkpoint {path} is some other kind of file") from None
    if version != FORMAT:
        raise ValueError(f"checkpoint {path} has format {version}; this release reads {FORMAT}")
    settings, today = header["settings"], header["fingerprints"]
    differing = [name for name in settings | stored if stored.get(name) != settings.get(name)]
    if "fingerprints" in found and not differing:
        gaps = {name: abs(prints[name] - today.get(name, np.inf)) for name in prints}
        differing = [name for name, gap in gaps.items() if gap > _SAME_FINGERPRINT]
    if differing:
        raise other_settings(path, differing)
    return prints.keys() == today.keys()


def other_settings(path: Path, names: Iterable[str]) -> ValueError:
    return ValueError(
        f"checkpoint {path} was written with other settings: {', '.join(names)}. "
        "Restore them, or name another file."
    )


def append(path: Path, record: dict[str, Any]) -> None:
    """Add one line, and see it onto the disk."""
    with path.open("ab") as file:
        file.write(json.dumps(record, separators=(",", ":")).encode() + b"\n")
        file.flush()
        os.fsync(file.fileno())
