"""Turn the tables and the designs into cases: an input on disk, a call and its arguments."""

import hashlib
import json
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from comparison import designs, files, tables
from comparison.designs import Cast, NoColumn
from comparison.tables import Table


@dataclass(frozen=True)
class Case:
    """One piece of work. ``answer.py`` has a function for each ``call``."""

    name: str
    input: str
    call: str
    arguments: dict[str, Any]

    @property
    def key(self) -> str:
        """What an answer is cached under. The input's name changes with its contents."""
        return digest(json.dumps(asdict(self)))


def digest(*parts: str) -> str:
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:16]


def all_cases(folder: Path, quick: bool) -> Iterator[Case]:
    """Write the inputs that ``folder`` lacks, and give the cases."""
    folder.mkdir(parents=True, exist_ok=True)
    sampled = 0
    for name, in_sample in tables.chosen(quick).items():
        table = tables.load(name)
        yield from _in_memory(table, designs.FOR_EVERY_TABLE, folder)
        if in_sample:
            yield from _in_memory(table, designs.FOR_THE_SAMPLE, folder)
            with suppress(NoColumn):
                yield from _in_files(table, sampled, folder)
            sampled += 1


def _in_memory(table: Table, chosen: list[designs.Design], folder: Path) -> Iterator[Case]:
    for design in chosen:
        try:
            rows, call, arguments = design(table, Cast(table, design.__name__))
        except NoColumn:
            continue
        stored = _store(folder / f"{_contents(rows)}.pickle", rows.to_pickle)
        yield Case(f"{table.name} {design.__name__}", stored, call, arguments)


def _in_files(table: Table, turn: int, folder: Path) -> Iterator[Case]:
    """Write one file of each kind. The tables take turns at the code pages and the periods."""
    roles = Cast(table, "files").roles()
    writers = Path(files.__file__).read_text(encoding="utf-8")
    for kind, (extension, writer, pages, periods) in files.KINDS.items():
        page = pages[turn % len(pages)]
        period = periods[turn % len(periods)]
        rows = files.study(table, roles, page)
        path = folder / f"{digest(_contents(rows), writers, kind, page, period)}.{extension}"
        stored = _store(path, partial(writer, rows, page=page, period=period))
        variant = period if len(periods) > 1 else page
        for use, (call, arguments) in _uses(kind, extension, page).items():
            yield Case(f"{table.name} {kind} {variant} {use}", stored, call, arguments)


def _uses(kind: str, extension: str, page: str) -> dict[str, tuple[str, dict[str, Any]]]:
    """What a user does with a file, by name."""
    declares_page = kind == "spss" or page in ("utf-8", "cp1252")
    reading = {} if declares_page else {"encoding": page}
    flags = [] if declares_page else ["--encoding", page]
    covariate = "period" if kind.endswith("period") else "place"
    words = ["--x", "x", "--m", "m", "--y", "y", "--covariates", covariate, *flags]
    uses = {"read": ("read", reading), "run": ("command", {"words": words})}
    if extension in ("sav", "dta") and covariate == "place":
        uses["labels"] = ("read", reading | {"columns": ["arm"], "categorical": ["arm"]})
        by_label = {"x": "arm", "m": "m", "y": "y", "reference": files.LABELS[page][1]}
        uses["sorted"] = ("sorted_test", {"reading": reading, "roles": by_label})
    return uses


def _contents(rows: pd.DataFrame) -> str:
    cells = pd.util.hash_pandas_object(rows).to_numpy().tobytes().hex()
    return digest(str(rows.dtypes.to_dict()), cells)


def _store(path: Path, write: Callable[[Path], None]) -> str:
    """Write under another name first, so that an interrupted run leaves no half of a file."""
    if not path.exists():
        unfinished = path.with_stem("unfinished")
        write(unfinished)
        unfinished.replace(path)
    return path.name
