"""Class lists as people save them, and handing out to them."""

import json

import openpyxl
import pytest
from coursework import HomeworkError
from coursework.class_list import Student, read_class
from coursework.hand_out import hand_out

CLASS = [Student("007", "Müller, Zoë"), Student("NA", "=1+1"), Student("a/b", "Na")]
COMMAS = 'Student ID,Name\r\n007,"Müller, Zoë"\r\nNA,=1+1\r\na/b,Na\r\n'


def read(tmp_path, data):
    (tmp_path / "class.csv").write_bytes(data)
    return read_class(tmp_path / "class.csv")


@pytest.mark.parametrize(
    "data",
    [
        COMMAS.encode("utf-8-sig"),
        COMMAS.replace("\r\n", "\r").encode(),
        COMMAS.replace("ü", "u\u0308").encode(),
        "Statistics 2;\n;\nName;id\nMüller, Zoë; 007 \n;\n=1+1;NA\nNa;a/b\n".encode(),
        "sep=;\nID;Name\n007;Müller, Zoë\nNA;=1+1\na/b;Na".encode(),
        "Username\tFull name\n007\tMüller, Zoë\nNA\t=1+1\na/b\tNa\n".encode("utf-16"),
    ],
)
def test_text_files(tmp_path, data):
    assert read(tmp_path, data) == (CLASS, [])


def test_a_guessed_code_page_gets_a_note(tmp_path):
    students, (note,) = read(tmp_path, COMMAS.encode("cp1252"))
    assert students == CLASS and "Western European" in note


def test_a_workbook_with_a_title_numbers_and_two_name_columns(tmp_path):
    book = openpyxl.Workbook()
    for row in [["Class list"], [], ["Surname", "First name", "Student no."], ["Łuk", "Ola", 2041]]:
        book.active.append(row)
    book.save(tmp_path / "class.xlsx")
    assert read_class(tmp_path / "class.xlsx") == ([Student("2041", "Ola Łuk")], [])


def test_a_row_without_an_identifier_is_named(tmp_path):
    students, (note,) = read(tmp_path, b"Student,ID\nPoints Possible,\nAnn,1\n")
    assert students == [Student("1", "Ann")] and "Row 2" in note and "Points Possible" in note


def test_an_empty_column_of_identifiers_gives_way_to_a_full_one(tmp_path):
    data = b"First name,Last name,ID number,Email address\nAnn,Lee,,ann@example.org\n"
    assert read(tmp_path, data) == ([Student("ann@example.org", "Ann Lee")], [])


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"Name\nAnn\n", "no column of identifiers"),
        (b"ID,Name\n", "no students"),
        (b"ID\nab\nAB\n", "would share"),
        (b"Name,ID\nLee, Ann,1\n", "Row 2"),
        (b"PK\x03\x04 and no more", "cannot be read"),
    ],
)
def test_a_list_that_cannot_be_used(tmp_path, data, message):
    with pytest.raises(HomeworkError, match=message):
        read(tmp_path, data)


def test_a_late_student_changes_nobody_else_and_the_seed_cannot_change(tmp_path):
    def contents():
        return json.loads((tmp_path / "key" / "key.json").read_text("utf-8"))["students"]

    assert hand_out(2, CLASS[:2], "seed", tmp_path) == 2
    before = contents()
    assert hand_out(2, CLASS[1:], "seed", tmp_path) == 1
    assert before.items() < contents().items()
    assert (tmp_path / "notebooks" / "week2-a_b.ipynb").exists()
    with pytest.raises(HomeworkError, match="another seed"):
        hand_out(2, CLASS, "other", tmp_path)
