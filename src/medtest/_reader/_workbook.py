"""Excel workbooks, read by calamine."""

import io
import posixpath
import re
import zipfile
import zlib
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import islice, zip_longest
from typing import Any
from xml.etree import ElementTree

import pandas as pd
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from medtest._names import key, listed, tidy
from medtest._reader import _limits
from medtest._reader._ambiguous import shown_marks
from medtest._reader._layout import HEAD_ROWS, Layout, find_layout
from medtest._reader._numbers import UNCALCULATED, as_typed
from medtest._reader._request import Request, option
from medtest._reader._table import Table

_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, ElementTree.ParseError, CalamineError),
    *(KeyError, IndexError, EOFError, NotImplementedError),
)

# calamine shows errors and uncalculated formulas as empty cells, so they are found in the XML.
_ADDRESS = re.compile(rb' r="([A-Z]{1,3})(\d+)"')
_ERROR = re.compile(rb' t="e"[^>]*>(?:<(?:\w+:)?f\b[^<]*(?:</(?:\w+:)?f>)?)?<(?:\w+:)?v>([^<]+)')
_NO_VALUE = re.compile(
    rb"<(?:\w+:)?f\b[^<]*(?:</[\w:]+>)?\s*(<[\w:]+ ?/>|<[\w:]+></[\w:]+>)?\s*</(?:\w+:)?c>"
)
_FORMULA = re.compile(rb"<(?:\w+:)?f\b[^<]*(?:</[\w:]+>)?\s*<(?:\w+:)?v>([^<]+)")
_FORMULA_TAG = re.compile(rb"f(?<=[<:]f)[ >]")
_NOT_CALCULATED = re.compile(rb'fullCalcOnLoad="(1|true)"|calcOnSave="(0|false)"')
_HIDDEN = re.compile(rb'<(?:\w+:)?row\b[^>]*? r="(\d+)"[^>]* hidden="(?:1|true)"')
_PAST_Z = re.compile(rb' r="[A-Z]{2}')
_CELL = re.compile(rb'(<(?:\w+:)?c\b[^>]*? r=")([A-Z]+)(\d+)')
_FILLED = re.compile(rb' r="([A-Z]+)(\d+)"[^>/]*>\s*<[^/]')
_NO_ADDRESS = re.compile(rb'<(?:\w+:)?c(?![^>]* r=")[ >]')
#: A sheet is packed before it is read if it spans this many cells for each that is filled.
_SPARSE = 10
#: So many empty cells cost too little for packing to be worth its time.
_FEW_CELLS = 10_000
_MOST_FAILURES_SHOWN = 4

#: A row and a column, counted from 0.
Cell = tuple[int, int]


def read_workbook(data: bytes, request: Request) -> Table:
    """Read the sheet asked for, or the only one that holds a table with the columns asked for."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            _limits.check_unpacked(sum(member.file_size for member in archive.infolist()))
            if "xl/workbook.xml" not in archive.namelist():
                raise ValueError(
                    "the file is a zip archive but not an xlsx workbook; unpack it, or save "
                    "the table as xlsx or CSV"
                )
            if any(member.flag_bits & 1 for member in archive.infolist()) or archive.testzip():
                raise zipfile.BadZipFile("a part is encrypted or fails its checksum")
            return _choose_sheet(archive, CalamineWorkbook.from_filelike(io.BytesIO(data)), request)
    except _DAMAGE as error:
        raise ValueError(f"the workbook is damaged or incomplete ({error})") from None


def _choose_sheet(archive: zipfile.ZipFile, book: CalamineWorkbook, request: Request) -> Table:
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if request.sheet is None:
        names = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    else:
        names = [_named_sheet([sheet.name for sheet in sheets], request.sheet)]

    parts = _sheet_parts(archive)
    tables: dict[str, Table] = {}
    layouts: dict[str, Layout] = {}
    failures = []
    for name in names:
        grid = _grid(archive, book, name, parts[name])
        try:
            table, layout = _table(*grid, request)
        except ValueError as error:
            failures.append(f"sheet {name!r}: {error}")
            continue
        has_numbers = layout.numeric and len(table.names) > 1
        if len(names) == 1 or has_numbers or request.found_in(table.names):
            tables[name], layouts[name] = table, layout
        else:
            failures.append(f"sheet {name!r}: it has no table of numbers")
    if not tables:
        raise ValueError("; ".join(failures[:_MOST_FAILURES_SHOWN]) or "the workbook has no sheet")

    chosen = _only_fitting(tables, layouts, request)
    if len(names) > 1:
        request.notes.append(f"the data come from sheet {chosen!r}")
    layouts[chosen].report(request)
    _remark_on_hidden(archive.read(parts[chosen]), tables[chosen], request)
    return tables[chosen]


def _only_fitting(tables: dict[str, Table], layouts: dict[str, Layout], request: Request) -> str:
    """Prefer the sheets with the columns asked for, and among them those with numbers."""
    fitting = [name for name in tables if request.found_in(tables[name].names)] or list(tables)
    fitting = [name for name in fitting if layouts[name].numeric] or fitting
    if len(fitting) > 1:
        raise ValueError(
            f"several sheets hold data ({listed(fitting)}); choose one, as in "
            f"{option('sheet', fitting[0])}"
        )
    return fitting[0]


def _remark_on_hidden(xml: bytes, table: Table, request: Request) -> None:
    if b' hidden="' not in xml:  # This search is much quicker than the pattern's.
        return
    hidden = [int(row) for row in _HIDDEN.findall(xml)]
    if count := table.cells.index.isin(hidden).sum():
        request.remark(f"the sheet hides or filters out {count} of its rows, but they were read")


def _named_sheet(names: list[str], sheet: str | int) -> str:
    """Find a sheet by its name or, failing that, by its position from 1."""
    by_position = {str(position): name for position, name in enumerate(names, start=1)}
    by_name = {key(name): name for name in names} if isinstance(sheet, str) else {}
    if name := (by_position | by_name).get(key(str(sheet))):
        return name
    raise ValueError(f"there is no sheet {sheet!r}; the sheets, from 1, are {listed(names)}")


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """Map each sheet's name to its file in the archive."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
    return {
        sheet.attrib["name"]: posixpath.normpath(posixpath.join("/xl", targets[value]))[1:]
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        for attribute, value in sheet.attrib.items()
        if attribute.endswith("}id")
    }


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))


def _letters(number: int) -> bytes:
    rest, last = divmod(number - 1, 26)
    return (_letters(rest) if rest else b"") + bytes([65 + last])


def _filled_lines(xml: bytes) -> tuple[list[int], list[int]]:
    """Return the rows and columns in use if they are few for their span, or else nothing."""
    last = _ADDRESS.match(xml, max(xml.rfind(b' r="'), 0))
    if last and not _PAST_Z.search(xml) and 26 * int(last[2]) <= _SPARSE * xml.count(b"</c>"):
        return [], []
    filled = _FILLED.findall(xml)
    rows = sorted({int(row) for _, row in filled})
    columns = sorted(map(_column_number, {letters for letters, _ in filled}))
    is_sparse = filled and rows[-1] * columns[-1] > _SPARSE * len(filled) + _FEW_CELLS
    if is_sparse and not _NO_ADDRESS.search(xml):
        _limits.check_shape(len(rows), len(columns))
        return rows, columns
    _limits.check_shape(max(rows, default=0), max(columns, default=0))
    return [], []


def _grid(
    archive: zipfile.ZipFile, book: CalamineWorkbook, name: str, part: str
) -> tuple[list[list[Any]], Sequence[int], list[int]]:
    """Return a sheet's cells with their row numbers, and their column numbers if some are left out.

    calamine allocates the whole rectangle up to the farthest cell, so a sparse sheet is first
    rewritten without its empty rows and columns.
    """
    xml = archive.read(part)
    numbers, positions = _filled_lines(xml)
    if numbers:
        xml = _packed(xml, numbers, positions)
        book = _book_with(archive, part, xml)
    sheet = book.get_sheet_by_name(name)
    rows = sheet.to_python(skip_empty_area=False)
    is_stale = bool(_NOT_CALCULATED.search(archive.read("xl/workbook.xml")))
    _fill_in(rows, _failures(xml, is_stale))
    row_numbers = numbers or range(1, len(rows) + 1)
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        # calamine counts from 0, and in the sheet as it was before packing.
        if top + 1 not in row_numbers or (positions and left + 1 not in positions):
            continue
        column = positions.index(left + 1) if positions else left
        merged = rows[row_numbers.index(top + 1) : bisect_right(row_numbers, bottom + 1)]
        _fill_down(merged, column)
    return rows, row_numbers[: len(rows)], positions


def _packed(xml: bytes, rows: list[int], columns: list[int]) -> bytes:
    """Give each cell the address that it has once only these rows and columns are left."""

    def readdressed(cell: re.Match[bytes]) -> bytes:
        opening, letters, digits = cell.groups()
        column = bisect_left(columns, _column_number(letters)) + 1
        row = bisect_left(rows, int(digits)) + 1
        return b"%b%b%d" % (opening, _letters(column), row)

    return _CELL.sub(readdressed, xml)


def _book_with(archive: zipfile.ZipFile, part: str, xml: bytes) -> CalamineWorkbook:
    """Open a copy of the workbook in which one part is replaced."""
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as target:
        for member in set(archive.namelist()):
            target.writestr(member, xml if member == part else archive.read(member))
    return CalamineWorkbook.from_filelike(io.BytesIO(copy.getvalue()))


def _fill_down(rows: list[list[Any]], column: int) -> None:
    """Copy the first row's cell to the rows that it was merged with."""
    for row in rows[1:]:
        if column < min(len(row), len(rows[0])):
            row[column] = rows[0][column]


def _cell_at(xml: bytes, offset: int) -> Cell | None:
    """Return the cell whose opening tag holds this byte, if it states its address."""
    address = _ADDRESS.search(xml, xml.rfind(b"<", 0, offset), xml.find(b">", offset))
    if not address:
        return None
    return int(address[2]) - 1, _column_number(address[1]) - 1


def _failures(xml: bytes, is_stale: bool) -> dict[Cell | None, str]:
    """Find the errors, and the formulas that have no value."""
    failures = {_cell_at(xml, error.start()): error[1].decode() for error in _ERROR.finditer(xml)}
    if not _FORMULA_TAG.search(xml):
        return failures
    for formula in _NO_VALUE.finditer(xml):
        cell_tag = xml[xml.rfind(b"<", 0, formula.start()) : formula.start()]
        gave_empty_text = formula[1] and b't="str"' in cell_tag
        if not gave_empty_text:
            failures[_cell_at(xml, formula.start() - 1)] = UNCALCULATED
    if is_stale:
        failures.update(dict.fromkeys(_placeholders(xml), UNCALCULATED))
    return failures


def _placeholders(xml: bytes) -> list[Cell]:
    """Return the formulas of columns in which all give 0, which XlsxWriter stores by default."""
    values = {}
    for formula in _FORMULA.finditer(xml):
        if cell := _cell_at(xml, formula.start() - 1):
            values[cell] = formula[1]
    calculated = {column for (_, column), value in values.items() if value != b"0"}
    return [(row, column) for row, column in values if column not in calculated]


def _fill_in(rows: list[list[Any]], texts: dict[Cell | None, str]) -> None:
    """Write texts into cells, which may lie beyond those that calamine saw."""
    for row, column in filter(None, texts):
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = texts[row, column]


def _table(
    rows: list[list[Any]], numbers: Sequence[int], positions: list[int], request: Request
) -> tuple[Table, Layout]:
    """Find the table among a sheet's cells."""
    first = bisect_left(numbers, request.header_row or 1)
    texts = ([tidy(as_typed(cell)) for cell in row] for row in rows[first:])
    filled = ((number, row) for number, row in zip(numbers[first:], texts, strict=True) if any(row))
    head = dict(islice(filled, HEAD_ROWS))
    layout = find_layout(head, request)

    start = bisect_left(numbers, layout.start)
    cells = pd.DataFrame(rows[start:], pd.Index(numbers[start:]), dtype=object)
    cells = cells.mask(cells == "").dropna(how="all").infer_objects()
    names = (layout.names + [""] * cells.shape[1])[: cells.shape[1]]
    # Numbers stored as numbers say nothing about the decimal mark of those stored as text.
    sample = zip_longest(*rows[start : bisect_right(numbers, max(head))])
    marks = shown_marks(map(_showing_mark, column) for column in sample)
    return Table(names, cells, marks, layout.writes_na, positions=positions), layout


def _showing_mark(cell: object) -> str:
    """Return a cell's text, or its whole number, which shows no decimal mark."""
    if isinstance(cell, int | float):
        return f"{cell:.0f}" if cell % 1 == 0 else ""
    return tidy(cell) if isinstance(cell, str) else ""
