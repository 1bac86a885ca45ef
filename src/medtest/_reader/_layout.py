"""Where the table lies among the first rows of a file or sheet."""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from medtest._names import key
from medtest._reader._numbers import ERROR, MISSING_NUMBER, is_number
from medtest._reader._request import Request, names_option, option

#: Rows are sampled until there are this many with something in them.
HEAD_ROWS = 200

# Lines such as P017, R_3fQx or a long hexadecimal key: no number, date, label or missing value.
_IDENTIFIERS = re.compile(
    r"(?:(?:[A-Za-z][A-Za-z-]*+[\d_]|(?=[\w-]{16})[\deE-]*+[a-dfA-DF])[\w-]*+\n)++", re.ASCII
)

#: The tidy cells of the first rows that are not empty, by row number.
Head = dict[int, list[str]]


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
    if len(column) <= 1000 or column.dtype not in (object, "str"):
        return False
    cells = column.dropna().to_numpy(object)
    text = "\n".join([*cells.tolist(), ""]) if pd.api.types.infer_dtype(cells) == "string" else ""
    if not _IDENTIFIERS.fullmatch(text) or text.count("\n") != len(cells):
        return False
    # p17 may be meant for P17.
    return text in (text.upper(), text.lower()) or len(set(text.lower().split())) == len(set(cells))


@dataclass
class Layout:
    """The names, the first row of data, and the positions of the numbers and of chosen words."""

    names: list[str]
    start: int
    numeric: list[int]
    closed: list[int]
    body: list[list[str]]
    #: The row of names, if a title was passed over, and the rows that were taken for headings.
    header_after_title: int | None
    skipped: list[int]

    def report(self, request: Request) -> None:
        if row := self.header_after_title:
            request.notes.append(
                f"the column names are in row {row}; the rows above it were skipped"
            )
        for row in self.skipped:
            request.remark(f"row {row} was skipped: it holds headings or units, not an observation")

    @property
    def writes_na(self) -> bool:
        return any("NA" in _pick(row, self.numeric) for row in self.body)


def find_layout(head: Head, request: Request) -> Layout:
    """Find the header, and pass over titles above it and units or question texts below it."""
    if request.header_row and request.header_row not in head:
        raise ValueError(f"header_row is {request.header_row}, but that row is empty")
    if not head:
        raise ValueError("the file holds no data")
    closing = _closing_row(head)
    columns = _Columns([row for number, row in head.items() if number > closing], request)
    header = request.header_row or (0 if request.names else _find_header(head, closing, columns))
    below = [number for number in head if number > max(header, closing)]
    if not below:
        raise ValueError(f"there are no rows of data below the column names in row {header}")

    names, skipped = request.names or head[header], []
    if request.names:
        widths = Counter(max(at for at, cell in enumerate(head[n]) if cell) + 1 for n in below)
        width = max(width for width, rows in widths.items() if 4 * rows >= max(widths.values()))
        if not width <= len(names) <= max(widths):
            raise ValueError(
                f"names has {len(names)} entries but the file has {width} columns; name them all "
                f"in order, as in {names_option(width)}"
            )
    for number in [] if closing else below[: min(3, len(below) - 1)]:
        if not columns.is_heading(head[number], names):
            break
        skipped.append(below.pop(0))
    after_title = header if header > min(head) and not request.header_row else None
    body = [head[number] for number in below]
    return Layout(names, below[0], columns.numeric, columns.closed, body, after_title, skipped)


def _closing_row(head: Head) -> int:
    """Return the row with which Qualtrics closes its three rows of headings, or 0."""
    rows = list(head.items())[:10]
    for at, (number, row) in enumerate(rows):
        if any(cell.startswith("{") and "ImportId" in cell for cell in row):
            was_sorted = at > 2 and any(map(is_number, rows[at - 2][1]))
            return 0 if was_sorted else number
    return 0


def _pick(row: list[str], columns: list[int]) -> list[str]:
    return [row[column] for column in columns if column < len(row)]


def _is_word(cell: str) -> bool:
    return not (cell.casefold() in MISSING_NUMBER or is_number(cell) or ERROR.fullmatch(cell))


class _Columns:
    """What the first rows show of each column, by which a heading stands out from the answers."""

    def __init__(self, rows: list[list[str]], request: Request) -> None:
        self.request = request
        self.uses: dict[int, Counter[str]] = {}
        for row in rows:
            for column, cell in enumerate(row):
                if cell.casefold() not in MISSING_NUMBER:
                    self.uses.setdefault(column, Counter())[cell] += 1
        #: The columns with more numbers than words, allowing one word for a name.
        self.numeric: list[int] = []
        #: The columns of words that mostly recur, as answers chosen from a list do.
        self.closed: list[int] = []
        #: Those of them with hardly more lone words than the headings account for.
        self.strict: list[int] = []
        for column, uses in sorted(self.uses.items()):
            numbers = sum(count for cell, count in uses.items() if is_number(cell))
            recurring = [count for count in uses.values() if count > 1]
            if numbers >= max(uses.total() - numbers - 1, 1):
                self.numeric.append(column)
            elif len(recurring) > 1 and 3 * sum(recurring) >= 2 * uses.total():
                self.closed.append(column)
                self.strict += [column] * (len(uses) - len(recurring) <= 4)

    def lone_words(self, row: list[str], columns: list[int]) -> list[int]:
        """Return those of the columns in which no other row has this row's word."""
        return [
            c for c in columns if c < len(row) and self.uses[c][row[c]] == 1 and _is_word(row[c])
        ]

    def is_heading(self, row: list[str], names: list[str]) -> bool:
        """Tell a row of units or questions from an observation."""
        if set(row) <= {"", "-", "–", "—"}:
            return True
        if any(key(cell) in self.request.scores_in(n) for n, cell in zip(names, row, strict=False)):
            return False
        lone = self.lone_words(row, self.numeric + self.strict)
        usual = sum(map(is_number, row))
        usual += sum(self.uses[c][row[c]] > 1 for c in self.closed if c < len(row))
        if not usual:
            return len(lone) > 1 or any(map(_is_word, _pick(row, self.numeric)))
        # A question's text may be a number, as in a ranking.
        is_asked = self.request.found_in(_pick(names, lone))
        texts = {row[column] for column in lone}
        over_numbers = bool(set(lone) & set(self.numeric))
        return len(texts) > 2 and over_numbers and (is_asked or len(lone) > usual)


def _find_header(head: Head, closing: int, columns: _Columns) -> int:
    """Return the first row with the names asked for, or with most words where none belong."""
    for number, row in head.items():
        if columns.request.found_in(row):
            return number
    filled = {number: sum(map(bool, row)) for number, row in head.items()}
    widest = max(filled.values())
    for number in [number for number in head if number < closing][-2:]:
        if 2 * filled[number] > filled[closing]:
            return number

    def score(number: int) -> tuple[int, int]:
        row, distinct = head[number], len(set(head[number]) - {""})
        if columns.numeric or not columns.closed:
            return sum(map(_is_word, _pick(row, columns.numeric))), distinct
        is_wide = 2 * filled[number] >= widest and distinct > 1
        return is_wide * len(columns.lone_words(row, columns.closed)), distinct == filled[number]

    header = max(head, key=score)
    above = [number for number, row in head.items() if number < header and row[0][:1] != "#"]
    data_above = any(
        filled[number] >= max(filled[header], 3) and any(map(is_number, head[number]))
        for number in above
    )
    if (columns.numeric and not score(header)[0]) or data_above or 2 * filled[header] < widest:
        width = max(max(at for at, cell in enumerate(row) if cell) for row in head.values()) + 1
        first = [cell for cell in head[min(head)] if cell]
        message = (
            f"no row of column names was found above the data; name the {width} columns in their "
            f"order, as in {names_option(width)}"
        )
        if len(set(first)) == len(first) and all(map(str.isalnum, first)):
            message += f"; if row {min(head)} holds names and no data, use "
            message += option("header_row", min(head))
        raise ValueError(message)
    return header
