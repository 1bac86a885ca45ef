"""The gradebook: a workbook that is updated in place, so that what the teacher enters stays.

A hidden sheet records what the command last put in each cell. A cell that differs from that record
was changed by the teacher, and is left alone.
"""

from pathlib import Path
from zipfile import BadZipFile

from openpyxl import Workbook, load_workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, Cell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.worksheet.worksheet import Worksheet

from . import HomeworkError
from .class_list import tidy

SHEET, RECORD = "Marks", "Last marking"
#: Each heading, with the width of its column.
COLUMNS = {
    "Identifier": 14,
    "Name": 22,
    "Automatic": 11,
    "Written": 9,
    "Adjustment": 12,
    "Total": 7,
    "Out of": 7,
    "Comment": 24,
    "Notes": 36,
    "Wrong or blank": 16,
    "Written answer": 60,
    "Scheme": 50,
    "Model answer": 70,
}
FOR_THE_TEACHER = ["Written", "Adjustment", "Comment"]
SUMMED = ["Automatic", "Written", "Adjustment"]
#: Excel's limit on the text in one cell.
LONGEST_TEXT = 32_767


def _put(cell: Cell, value: object) -> None:
    if isinstance(value, str):
        cell.value = ILLEGAL_CHARACTERS_RE.sub("", value)[:LONGEST_TEXT] or None
        if cell.value:
            cell.data_type = "s"  # or a leading "=" would make it a formula
            cell.number_format = "@"
    else:
        cell.value = value


class Table:
    """A sheet whose cells are found by student and heading, wherever they have been moved."""

    def __init__(self, sheet: Worksheet) -> None:
        self.sheet = sheet
        self.columns = {cell.value: cell.column for cell in sheet[1]}
        for heading in COLUMNS:
            if heading not in self.columns:
                raise HomeworkError(
                    f'The first row of the gradebook has lost its heading "{heading}". Put it back.'
                )
        self.rows: dict[str, int] = {}
        for row in range(2, sheet.max_row + 1):
            student = tidy(sheet.cell(row, self.columns["Identifier"]).value)
            if student and self.rows.setdefault(student, row) != row:
                raise HomeworkError(f"The gradebook has two rows for {student}. Keep one.")

    def cell(self, student: str, heading: str) -> Cell:
        if student not in self.rows:
            self.rows[student] = self.sheet.max_row + 1
            for name in COLUMNS:
                self.cell(student, name).alignment = Alignment(vertical="top", wrap_text=True)
            for name in FOR_THE_TEACHER:
                self.cell(student, name).fill = PatternFill("solid", fgColor="FFF8DC")
            _put(self.cell(student, "Identifier"), student)
        return self.sheet.cell(self.rows[student], self.columns[heading])


def _new_workbook() -> Workbook:
    workbook = Workbook()
    sheet = workbook.active
    sheet.title = SHEET
    sheet.append(list(COLUMNS))
    for cell in sheet[1]:
        cell.font = Font(bold=True)
        sheet.column_dimensions[cell.column_letter].width = COLUMNS[cell.value]
    sheet.freeze_panes = "C2"
    return workbook


def _open(path: Path) -> Workbook:
    for lock in (path.with_name(f"~${path.name}"), path.with_name(f".~lock.{path.name}#")):
        if lock.exists():
            raise HomeworkError(
                f"{path} is open in a spreadsheet. Save it, close it and mark again. If it is not "
                f"open, delete the file {lock.name} beside it."
            )
    if not path.exists():
        return _new_workbook()
    try:
        workbook = load_workbook(path)
    except (BadZipFile, KeyError, ValueError, SyntaxError) as error:
        raise HomeworkError(f"{path} cannot be read ({error}), so it was left as it is.") from None
    if SHEET not in workbook:
        raise HomeworkError(f'{path} has no sheet named "{SHEET}". Give it that name again.')
    return workbook


class Gradebook:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.workbook = _open(path)
        if RECORD not in self.workbook:
            record = self.workbook.create_sheet(RECORD)
            record.append(list(COLUMNS))
            record.sheet_state = "hidden"
        self.marks, self.record = Table(self.workbook[SHEET]), Table(self.workbook[RECORD])

    def value(self, student: str, heading: str) -> object:
        return self.marks.cell(student, heading).value

    def update(self, student: str, values: dict[str, object]) -> None:
        for heading, value in values.items():
            shown, recorded = self.marks.cell(student, heading), self.record.cell(student, heading)
            if shown.value is None or tidy(shown.value) == tidy(recorded.value):
                _put(shown, value)
            _put(recorded, value)
        total = self.marks.cell(student, "Total")
        if total.value is None or str(total.value).startswith("=IF(COUNT("):
            cells = ",".join(self.marks.cell(student, name).coordinate for name in SUMMED)
            total.value = f'=IF(COUNT({cells})=0,"",SUM({cells}))'

    def save(self) -> None:
        """Keep the last gradebook as a spare, and never leave half of one."""
        draft = self.path.with_suffix(".tmp")
        self.workbook.save(draft)
        if self.path.exists():
            self.path.with_name("gradebook-previous.xlsx").write_bytes(self.path.read_bytes())
        draft.replace(self.path)
