"""Read a class list. ``medtest.read_table`` would not do: here 007 and "Na" must stay text."""

import codecs
import csv
import io
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from python_calamine import CalamineError, CalamineWorkbook

from . import HomeworkError

#: Headings, in lower case and without spaces or punctuation. An earlier one is preferred.
ID_HEADINGS = [
    *["id", "studentid", "studentnumber", "studentno", "idnumber", "identifier"],
    *["userid", "username", "login", "email", "emailaddress"],
]
NAME_HEADINGS = ["name", "fullname", "studentname", "student"]
FIRST_NAME_HEADINGS = ["firstname", "firstnames", "givenname", "forename"]
LAST_NAME_HEADINGS = ["lastname", "surname", "familyname"]
#: The first bytes of .xlsx and .ods files, and of .xls files.
WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


@dataclass(frozen=True)
class Student:
    identifier: str
    name: str


def file_stem(week: int, identifier: str) -> str:
    """Return the name, safe on any system, of a student's files."""
    return f"week{week}-" + re.sub(r"[^\w@.-]", "_", identifier)


def tidy(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    words = unicodedata.normalize("NFC", "" if cell is None else str(cell)).split()
    return "".join(letter for letter in " ".join(words) if letter.isprintable())


def _plain(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.casefold())


def _decode(data: bytes, notes: list[str]) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        notes.append(
            "The class list is not UTF-8, so it was read as Western European. If a name comes out "
            "wrong, save the list as .xlsx and run this again."
        )
        return data.decode("cp1252", errors="replace")


def _tables(data: bytes, notes: list[str]) -> list[list[list]]:
    """Return each sheet of a workbook, or each way to split a text file."""
    if data.startswith(WORKBOOK_STARTS):
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = map(book.get_sheet_by_name, book.sheet_names)
        return [sheet.to_python(skip_empty_area=False) for sheet in sheets]
    text = _decode(data, notes)
    return [
        list(csv.reader(io.StringIO(text, newline=""), delimiter=mark, skipinitialspace=True))
        for mark in ",;\t"
    ]


def _find_header(tables: list[list[list]], wanted: list[str]) -> tuple[list[list[str]], int]:
    for table in tables:
        rows = [[tidy(cell) for cell in row] for row in table]
        for place, row in enumerate(rows):
            if any(_plain(cell) in wanted for cell in row):
                return rows, place
    raise HomeworkError(
        'The class list has no column of identifiers. Head one "ID", "Student number", "Username" '
        'or "Email".'
    )


def _first(record: dict[str, str], headings: list[str]) -> str:
    """Return the cell under the first of the headings that the list has."""
    return next((record[heading] for heading in headings if heading in record), "")


def _student(record: dict[str, str]) -> Student:
    parts = [_first(record, FIRST_NAME_HEADINGS), _first(record, LAST_NAME_HEADINGS)]
    name = " ".join(filter(None, [parts[0] or _first(record, NAME_HEADINGS), parts[1]]))
    return Student(_first(record, ID_HEADINGS), name)


def _students(rows: list[list[str]], header: int, notes: list[str]) -> list[Student]:
    headings = [_plain(cell) for cell in rows[header]]
    # A column that is empty throughout must not hide a later one of identifiers.
    filled = {place for row in rows[header + 1 :] for place, cell in enumerate(row) if cell}
    headings = [heading if place in filled else "" for place, heading in enumerate(headings)]
    students = []
    for number, row in enumerate(rows[header + 1 :], start=header + 2):
        if any(row[len(headings) :]):
            raise HomeworkError(
                f"Row {number} of the class list has more cells than there are headings. If a name "
                "holds a comma, put it in quotation marks."
            )
        student = _student(dict(zip(headings, row + [""] * len(headings), strict=False)))
        if student.identifier:
            students.append(student)
        elif any(row):
            cells = ", ".join(filter(None, row))
            notes.append(f"Row {number} has no identifier, so it gets no notebook: {cells}")
    return students


def check_distinct(identifiers: list[str]) -> None:
    seen: dict[str, str] = {}
    for identifier in identifiers:
        stem = file_stem(1, identifier).casefold()
        if stem in seen:
            raise HomeworkError(
                f'The identifiers "{seen[stem]}" and "{identifier}" would share one notebook. Give '
                "each student one row and their own identifier."
            )
        seen[stem] = identifier


def read_class(path: Path) -> tuple[list[Student], list[str]]:
    """Return the students, and notes on anything that was guessed or passed over."""
    notes: list[str] = []
    try:
        tables = _tables(path.read_bytes(), notes)
    except (OSError, CalamineError, csv.Error) as error:
        raise HomeworkError(f"The class list {path} cannot be read: {error}") from None
    students = _students(*_find_header(tables, ID_HEADINGS), notes)
    if not students:
        raise HomeworkError(f"The class list {path} has headings, but no students.")
    check_distinct([student.identifier for student in students])
    return students, notes
