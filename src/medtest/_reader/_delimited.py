"""CSV and TSV files."""

import csv
import io
import re
import warnings
from collections import Counter
from functools import partial
from itertools import chain, zip_longest
from typing import Any

import numpy as np
import pandas as pd

from medtest._names import tidy
from medtest._reader import _limits
from medtest._reader._ambiguous import shown_marks
from medtest._reader._encoding import to_utf8
from medtest._reader._fields import Counts, field_counts, records
from medtest._reader._layout import HEAD_ROWS, Head, Layout, find_layout
from medtest._reader._numbers import MISSING_NUMBER, is_number
from medtest._reader._request import Request
from medtest._reader._table import Table

_SEPARATORS = "\t;,|"  # A tie goes to the first: "1,5;2,5" splits evenly at commas too.
#: With fewer leading zeros than this, any pandas keeps twelve digits or more.
_MANY_ZEROS = b"000000"
_COMMON_MISSING = ["", " ", "NA", "N/A", "n/a", "NaN", "nan", "NULL", ".", "#N/A", "#NULL!"]


def read_delimited(data: bytes, request: Request) -> Table:
    """Read the first rows with ``csv`` to learn the layout, then all of them with pandas."""
    data, legible = to_utf8(data, request)
    data = data.replace(b"\0", b"").rstrip(b"\x1a")
    data = _with_known_line_ends(data)
    if re.match(
        rb"\s*(<\?xml|<!doctype|<html|<table|%PDF|\[?\s*\{\s*\")", data[:200], re.IGNORECASE
    ):
        raise ValueError("the file holds HTML, XML, PDF or JSON; save the table as CSV or xlsx")
    longest_cell = csv.field_size_limit(_limits.MAX_FILE_BYTES)
    try:
        table = _read(data, request)
    except (csv.Error, pd.errors.ParserError):
        raise ValueError(_unclosed_quote(data)) from None
    finally:
        csv.field_size_limit(longest_cell)
    table.legible = legible
    return table


def _with_known_line_ends(data: bytes) -> bytes:
    """Windows's line ends are understood as they are, but a return on its own is not."""
    if b"\r" not in data:
        return data
    text = np.frombuffer(data, np.uint8)
    after_returns = text.take(np.flatnonzero(text == ord("\r")) + 1, mode="clip")
    if np.all(after_returns == ord("\n")):
        return data
    data = re.sub(rb"\r+\n", b"\n", data) if b"\r\r\n" in data else data.replace(b"\r\n", b"\n")
    return data.replace(b"\r", b"\n")


def _read(data: bytes, request: Request) -> Table:
    if not request.separator and _is_free_format(data[:10_000]):
        data = data.replace(b"\t", b" ")
    separator = request.separator or _find_separator(data)
    head, offsets = _head(data, separator, request.header_row or 1)
    layout = find_layout(head, request)
    layout.report(request)
    start = offsets[layout.start]
    fields, has_long_cells = field_counts(data, separator, start)
    width = int(fields.max())
    _limits.check_shape(len(fields), width)

    marks = _decimal_marks(layout, separator)
    decimal = request.decimal or _only_mark(marks, separator)
    cells = _parse(data, separator, start, _conversions(layout, width, decimal, request))
    cells.index = pd.RangeIndex(layout.start, layout.start + len(cells))
    fields = fields[: len(cells)]
    if not fields.all():
        cells, fields = cells[fields > 0], fields[fields > 0]

    names = layout.names
    if not request.names and _has_row_names(data[start : start + 1], cells, fields, names):
        names = ["", *names]
    _check_fields(cells, fields, names, separator)
    cells = cells.iloc[:, : len(names)]
    if has_long_cells and not request.multiline:
        _check_swallowed_rows(cells, separator, layout.numeric)
    return Table(names[:width], cells, marks, layout.writes_na)


def _first_cells(layout: Layout) -> list[tuple[str, ...]]:
    """Return the first rows of data, column by column."""
    return list(zip_longest(*layout.body, fillvalue=""))


def _decimal_marks(layout: Layout, separator: str) -> set[str]:
    """Return the marks that the first rows show. Between commas, even 1.234 shows a point."""
    marks = shown_marks(_first_cells(layout))
    if separator == "," and any("." in cell and is_number(cell) for cell in chain(*layout.body)):
        marks.add(".")
    return marks


def _only_mark(marks: set[str], separator: str) -> str | None:
    """Return the file's decimal mark, if it can have only one."""
    if len(marks) == 1:
        return min(marks)
    if not marks and separator == ",":
        return "."
    return None


def _conversions(
    layout: Layout, width: int, decimal: str | None, request: Request
) -> dict[str, Any]:
    """Tell pandas what it may convert. The rest stays text, to be judged cell by cell."""
    missing = {place: [""] for place in range(width)}
    if not (request.not_missing or request.scores):
        missing.update({place: _COMMON_MISSING for place in layout.numeric if place < width})
    options = {"names": range(width), "na_values": missing, "decimal": decimal or "."}
    if not decimal:
        return options | {"dtype": object}

    types: dict[int, Any] = {}
    if decimal == ",":
        # Small numbers stay text, since 1,2 may be a list of ticked boxes.
        for place, column in enumerate(_first_cells(layout)[:width]):
            if not re.search(r"\d{3}|-\d", " ".join(column)):
                types[place] = object
    for place in layout.closed:
        types[place] = "category"  # No text is then made for each cell.
    return options | {"dtype": types}


def _parse(data: bytes, separator: str, start: int, conversions: dict[str, Any]) -> pd.DataFrame:
    """Parse the rows from a byte on, keeping the empty ones so that row numbers stay right."""
    read_csv: Any = partial(
        pd.read_csv,
        sep=separator,
        header=None,
        skipinitialspace=b" " in data,
        skip_blank_lines=False,
        keep_default_na=False,
        **conversions,
        **_precision(data),
    )
    try:  # Parsing in pieces is faster, but each piece gets its own types.
        with warnings.catch_warnings(action="error", category=pd.errors.DtypeWarning):
            return read_csv(records(data, separator, start)[1])
    except (pd.errors.DtypeWarning, TypeError):
        return read_csv(records(data, separator, start)[1], low_memory=False)


def _precision(data: bytes) -> dict[str, Any]:
    """Ask for pandas's slow and exact conversion, if its usual one could lose digits.

    Older releases keep 17 digits and count leading zeros among them. Newer ones are exact, and
    warn about the option.
    """
    if _MANY_ZEROS not in data:
        return {}
    probe = pd.read_csv(io.StringIO("0.00000000000000000001"), header=None)
    return {} if probe.iloc[0, 0] else {"float_precision": "round_trip"}


def _is_free_format(start: bytes) -> bool:
    """Tell a file of bare numbers, as Mplus reads, in which spaces separate as well as tabs."""
    return bool(re.fullmatch(rb"[-+\d.eE*\s]*", start) and re.search(rb"\S +\S", start))


def _head(data: bytes, separator: str, at_least: int = 1) -> tuple[Head, dict[int, int]]:
    """Return the first rows, and the byte at which each starts."""
    rows, stream = records(data, separator)
    head: Head = {}
    offsets, offset = {}, 0
    for number, record in enumerate(rows, start=1):
        _limits.check_shape(1, len(record))
        if number >= at_least and any(row := [tidy(cell) for cell in record]):
            head[number], offsets[number] = row, offset
            if len(head) == HEAD_ROWS:
                break
        offset = stream.tell()
    return head, offsets


def _find_separator(data: bytes) -> str:
    """Return the separator that the file declares, or the one that yields most numbers."""
    if declared := re.match(rb'"?sep=([ -~\t])', data):
        return declared[1].decode()

    def score(separator: str) -> tuple[int, int]:
        try:
            rows = [row for row in _head(data, separator)[0].values() if len(row) > 1]
        except csv.Error:
            return 0, 0
        numbers = sum(map(is_number, chain.from_iterable(row[:100] for row in rows)))
        return numbers, max(Counter(map(len, rows)).values(), default=0)

    start = data[:1_000_000]
    scores = {mark: score(mark) for mark in _SEPARATORS if mark.encode() in start}
    if not scores and score(" ")[0]:
        return " "
    return max(scores, key=scores.__getitem__, default=",")


def _has_row_names(opening: bytes, cells: pd.DataFrame, fields: Counts, names: list[str]) -> bool:
    """Recognise R's write.table, which puts quoted row names in a column with no header."""
    if not (opening == b'"' and np.all(fields == len(names) + 1)):
        return False
    return bool(cells[len(names)].notna().any() and cells[0].is_unique)


def _check_fields(cells: pd.DataFrame, fields: Counts, names: list[str], separator: str) -> None:
    """Refuse a row whose values may have moved to the wrong columns."""
    named = max(column for column, name in enumerate(names) if name) + 1
    usual = int(np.bincount(fields).argmax())
    wrong = (fields < named) | (fields > max(usual, len(names)))
    wrong |= cells.iloc[:, len(names) :].notna().any(axis=1).to_numpy()
    if fields.max() > 1:  # Lines of one field after the table are remarks.
        wrong[np.flatnonzero(fields > 1)[-1] + 1 :] = False
    if wrong.any():
        at = wrong.argmax()
        advice = (
            "give each missing value its own empty field"
            if fields[at] < named
            else f"put quotation marks around a value that contains {separator!r}"
        )
        raise ValueError(
            f"row {cells.index[int(at)]} has {fields[at]} fields but the header has {len(names)}; "
            f"{advice} (if {separator!r} is not the separator, name it with separator= or "
            "--separator)"
        )


def _check_swallowed_rows(cells: pd.DataFrame, separator: str, numeric: list[int]) -> None:
    """Refuse a cell whose lines would fit the table as rows, as between two ditto marks."""
    width = cells.shape[1]

    def is_row(line: str) -> bool:
        parts = [tidy(part) for part in line.split(separator)]
        values = [parts[at] for at in numeric if at < len(parts)]
        values = [value for value in values if value.casefold() not in MISSING_NUMBER]
        return len(parts) == width and bool(values) and all(map(is_number, values))

    for place, (_, column) in enumerate(cells.items()):
        if column.dtype.kind != "O":
            continue
        for row, cell in enumerate(column):
            if not (isinstance(cell, str) and "\n" in cell and cell.count(separator) >= width - 1):
                continue
            first, *later = _unquoted_lines(cells.iloc[row], place, separator)
            if is_row(first) and any(map(is_row, later)):
                raise ValueError(
                    f"a quotation mark in row {cells.index[row]} is not closed until a later "
                    "line, which looks like a row and would be lost; remove the mark, or if "
                    "the lines are one answer, use multiline=True (--multiline)"
                )


def _unquoted_lines(row: pd.Series, place: int, separator: str) -> list[str]:
    """Return the lines that a row would be without the quotation marks around one cell."""
    fields = [str(field).replace(separator, "").replace("\n", "") for field in row]
    fields[place] = row.iloc[place]
    return separator.join(fields).split("\n")


def _unclosed_quote(data: bytes) -> str:
    for number, line in enumerate(io.BytesIO(data), start=1):
        if line.count(b'"') % 2:
            return f"a quotation mark is never closed; the first unpaired one is in line {number}"
    return "the file is not a table"
