"""Take the releases from git's history, and get a tree's answers."""

import io
import json
import os
import subprocess
import sys
import zipfile
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path
from typing import Any

from comparison.cases import Case, digest

ROOT = Path(__file__).resolve().parents[2]
ANSWER = Path(__file__).with_name("answer.py")
RELEASES = {"0.1.0": "3b5bfd5", "0.2.0": "46579c3", "0.3.0": "35e6f7c"}
# A release may answer otherwise when one of these changes.
LIBRARIES = ("numpy", "scipy", "pandas", "statsmodels", "pyreadstat", "python-calamine")
NO_HISTORY = (
    "the releases are not in this copy's git history; clone the repository, "
    "or run `git fetch --unshallow` in a shallow clone"
)

Answer = dict[str, Any]


def has_history(root: Path = ROOT) -> bool:
    commits = [f"{commit}^{{commit}}" for commit in RELEASES.values()]
    try:
        found = subprocess.run(["git", "rev-parse", *commits], cwd=root, capture_output=True)
    except FileNotFoundError:
        return False
    return found.returncode == 0


def environment() -> str:
    """A name for this Python and its libraries."""
    return digest(sys.version, *map(version, LIBRARIES))


def unpacked(release: str, cache: Path) -> Path:
    tree = cache / release
    if not tree.exists():
        command = ["git", "archive", "--format=zip", RELEASES[release], "src", "data"]
        archive = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout
        unfinished = cache / f"{release}-unfinished"
        zipfile.ZipFile(io.BytesIO(archive)).extractall(unfinished)
        unfinished.rename(tree)
    return tree


def answers(tree: Path, cases: list[Case], inputs: Path) -> list[Answer]:
    """Run the cases in a new process, which imports medtest from the tree."""
    done = subprocess.run(
        [sys.executable, ANSWER, tree.resolve() / "src", inputs.resolve()],
        input=json.dumps([asdict(case) for case in cases]),
        capture_output=True,
        env=os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
        text=True,
        errors="replace",
    )
    if done.returncode:
        raise RuntimeError(f"{tree} stopped before it had answered:\n{done.stderr}")
    return [json.loads(line) for line in done.stdout.splitlines()]


def released_answers(release: str, cases: list[Case], inputs: Path, cache: Path) -> list[Answer]:
    """Give a release's answers, and run only the cases that the cache lacks."""
    path = cache / f"{release}-{digest(ANSWER.read_text(encoding='utf-8'))}.json"
    known = json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
    new = [case for case in cases if case.key not in known]
    if new:
        found = answers(unpacked(release, cache), new, inputs)
        known.update(zip([case.key for case in new], found, strict=True))
        unfinished = path.with_suffix(".unfinished")
        unfinished.write_text(json.dumps(known), encoding="utf-8")
        unfinished.replace(path)
    return [known[case.key] for case in cases]
