"""Returned files find their owners, and the gradebook keeps what the teacher enters."""

import nbformat
import openpyxl
import pytest
from coursework import HomeworkError
from coursework.gradebook import Gradebook
from coursework.notebooks import notebook
from coursework.returned import collect

from book.homework import assignment


def hand_in(path, student, week=2, written=None):
    returned = notebook(assignment(week, student, "seed"), "student")
    if written:
        returned.cells.append(nbformat.v4.new_markdown_cell(written))
    path.parent.mkdir(exist_ok=True)
    nbformat.write(returned, path)


def found(folder, students):
    submissions, strays = collect(folder, 2, students)
    files = {who: one.file and one.file.name for who, one in submissions.items()}
    return files, {who: " ".join(one.notes) for who, one in submissions.items()}, strays


def test_renamed_files_find_their_owners(tmp_path):
    names = {"ann": "Ann_123/hw.ipynb", "ann-lee": "lee_9_week2-ann-lee (1).ipynb", "an": None}
    for student in ("ann", "ann-lee"):
        hand_in(tmp_path / names[student], student)
    hand_in(tmp_path / ".ipynb_checkpoints" / "week2-an-checkpoint.ipynb", "an")
    (tmp_path / "scan.pdf").write_bytes(b"%PDF\xff")
    files, notes, (stray,) = found(tmp_path, list(names))
    assert files == names
    assert [note.split(":")[0] for note in notes.values()] == ["Renamed", "Renamed", "Missing"]
    assert "scan.pdf" in stray


def test_a_copy_never_displaces_its_original(tmp_path):
    hand_in(tmp_path / "week2-ann.ipynb", "ann")
    hand_in(tmp_path / "week2-bob.ipynb", "ann")
    hand_in(tmp_path / "mine.ipynb", "ann", written="Copied.")
    files, notes, _ = found(tmp_path, ["ann", "bob"])
    assert files == {"ann": "week2-ann.ipynb", "bob": "week2-bob.ipynb"}
    assert "mine.ipynb" in notes["ann"] and "was made for ann" in notes["bob"]


def test_two_different_files_or_another_weeks_are_left_to_the_teacher(tmp_path):
    hand_in(tmp_path / "draft.ipynb", "ann")
    hand_in(tmp_path / "final.ipynb", "ann", written="Done.")
    hand_in(tmp_path / "week3-bob.ipynb", "bob", week=3)
    files, notes, _ = found(tmp_path, ["ann", "bob"])
    assert files == {"ann": None, "bob": None}
    assert "draft.ipynb, final.ipynb" in notes["ann"] and "Wrong week" in notes["bob"]


@pytest.mark.parametrize("text", ["", "[]", '{"cells": [1]}', '{"cells": [{"source": ', "<html>"])
def test_a_damaged_file_is_named(tmp_path, text):
    (tmp_path / "week2-ann.ipynb").write_text(text)
    files, notes, _ = found(tmp_path, ["ann"])
    assert files == {"ann": None} and notes["ann"].startswith("Unreadable: week2-ann.ipynb")


@pytest.mark.parametrize("written", ["", "My reply.\n\nAnd more."])
def test_the_written_answer_is_whatever_follows_the_question(tmp_path, written):
    hand_in(tmp_path / "week2-ann.ipynb", "ann", written=written)
    assert collect(tmp_path, 2, ["ann"])[0]["ann"].file.written == written


def fill(path, automatic):
    gradebook = Gradebook(path)
    for student, mark in automatic.items():
        gradebook.update(student, {"Name": "=Zoë, B", "Automatic": mark, "Notes": "a\x1b\nb"})
    gradebook.save()


def test_marking_again_keeps_entries_overrides_and_new_columns_in_any_order(tmp_path):
    path = tmp_path / "gradebook.xlsx"
    fill(path, {"007": 5, "bob": None, "cy": 2})
    book = openpyxl.load_workbook(path)
    sheet = book["Marks"]
    sheet["D2"], sheet["C3"] = 3, 9
    sheet.move_range("A2:M2", rows=3)
    sheet.insert_cols(3)
    sheet["C1"], sheet["C5"] = "Group", "Tuesday"
    book.save(path)

    for _ in range(2):
        fill(path, {"007": 6, "bob": 1, "cy": None})
    sheet = openpyxl.load_workbook(path)["Marks"]
    rows = [row[:5] for row in sheet.iter_rows(min_row=3, values_only=True)]
    assert rows == [
        ("bob", "=Zoë, B", None, 9, None),
        ("cy", "=Zoë, B", None, None, None),
        ("007", "=Zoë, B", "Tuesday", 6, 3),
    ]
    assert sheet["B5"].data_type == "s"
    assert sheet["G5"].value == '=IF(COUNT(D5,E5,F5)=0,"",SUM(D5,E5,F5))'


@pytest.mark.parametrize(
    ("name", "message"), [("gradebook.xlsx", "left as it is"), ("~$gradebook.xlsx", "is open")]
)
def test_a_damaged_or_open_gradebook_is_not_overwritten(tmp_path, name, message):
    (tmp_path / name).write_text("something")
    with pytest.raises(HomeworkError, match=message):
        fill(tmp_path / "gradebook.xlsx", {"ann": 1})
