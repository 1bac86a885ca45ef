"""The cells of a table, as the reader of any format hands them over."""

import re
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

#: Up to this many rows, judging each cell is quick enough.
_FEW_ROWS = 1000

# Lines such as P017, R_3fQx or a long hexadecimal key: no number, date, label or missing value.
_IDENTIFIERS = re.compile(
    r"(?:(?:[A-Za-z][A-Za-z-]*+[\d_]|(?=[\w-]{16})[\deE-]*+[a-dfA-DF])[\w-]*+\n)++", re.ASCII
)


@dataclass
class Table:
    """Cells as a format's reader found them: one column for each name, indexed by row number."""

    names: list[str]
    cells: pd.DataFrame
    #: The decimal marks that the first rows show.
    marks: set[str] = field(default_factory=set)
    #: Whether numeric columns spell a missing value "NA".
    writes_na: bool = False
    #: Whether letters beyond ASCII can be trusted.
    legible: bool = True
    #: Whether the format leaves no room for totals and remarks among the rows.
    plain: bool = False
    #: By a column's name: the labels of its codes, its level of measurement, why it is unreadable.
    labels: dict[str, dict[Any, str]] = field(default_factory=dict)
    measures: dict[str, str] = field(default_factory=dict)
    faults: dict[str, str] = field(default_factory=dict)
    #: The columns whose numbers are displayed as times.
    times: list[str] = field(default_factory=list)
    #: Where the columns stand in a sheet whose empty columns were left out.
    positions: list[int] = field(default_factory=list)
    _identifiers: dict[int, bool] = field(default_factory=dict)

    def holds_identifiers(self, place: int) -> bool:
        """Tell at once that a column has nothing to mend, since judging each cell is slow."""
        if place not in self._identifiers:
            self._identifiers[place] = _are_identifiers(self.cells[place])
        return self._identifiers[place]

    def position(self, place: int) -> int:
        return self.positions[place] if self.positions else place + 1


def _are_identifiers(column: pd.Series) -> bool:
    if len(column) <= _FEW_ROWS or column.dtype not in (object, "str"):
        return False
    cells = column.dropna().to_numpy(object)
    if pd.api.types.infer_dtype(cells) != "string":
        return False
    lines = "\n".join(cells.tolist()) + "\n"
    if not _IDENTIFIERS.fullmatch(lines) or lines.count("\n") != len(cells):
        return False
    if lines in (lines.upper(), lines.lower()):
        return True
    # Cells that differ only in letter case need judging, since p17 may be meant for P17.
    return len(set(lines.lower().split())) == len(set(cells))
