"""A simulated class, from its list to its gradebook, through the commands and nbgrader.

``MEDTEST_CLASS_SIZE=30`` makes the class larger, and ``-s`` shows how long it took to mark.
"""

import json
import os
import subprocess
import sys
from itertools import cycle
from pathlib import Path

import nbformat
import openpyxl
import pytest

pytest.importorskip("nbgrader")
pytestmark = pytest.mark.slow

COMMAND = Path(__file__).parents[2] / "tools" / "homework.py"
CLASS_SIZE = int(os.environ.get("MEDTEST_CLASS_SIZE", 4))
#: A number stands for a student who makes that one of each question's anticipated mistakes.
ROLES = ["right", "blank", "neighbour", 0, 1, 2, 3]


def command(folder, *words):
    line = [sys.executable, COMMAND, *words, "--folder", folder]
    done = subprocess.run(line, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def hand_out(folder, students):
    lines = ["ID;Name", *(f"{student};=Zoë, {student}" for student in students)]
    (folder / "class.csv").write_text("\n".join(lines), encoding="utf-8-sig")
    command(folder, "hand-out", "1", folder / "class.csv", "--seed", "a phrase")
    key = json.loads((folder / "week1/key/key.json").read_text("utf-8"))
    return {student: own["answers"] for student, own in key["students"].items()}


def hand_in(folder, student, answers, first_cell=None):
    returned = nbformat.read(folder / f"week1/notebooks/week1-{student}.ipynb", 4)
    for cell in returned.cells:
        for label, answer in answers.items():
            cell.source = cell.source.replace(
                f"answer_{label} = ...", f"answer_{label} = {answer!r}"
            )
    if first_cell:
        returned.cells[1].source = first_cell
    nbformat.write(returned, folder / f"week1/returned/week1-{student}.ipynb")


def gradebook(folder):
    headings, *rows = openpyxl.load_workbook(folder / "week1/gradebook.xlsx")["Marks"].values
    return {row[0]: dict(zip(headings, row, strict=True)) for row in rows}


def feedback(folder, student):
    return " ".join((folder / f"week1/feedback/week1-{student}.txt").read_text("utf-8").split())


def right(key):
    return {label: one["value"] for label, one in key.items()}


def mistakes(key, which):
    listed = {label: list(one["mistakes"].items()) for label, one in key.items()}
    return {label: each[which % len(each)] for label, each in listed.items()}


def play(folder, student, role, key, neighbours_key):
    if role == "right":
        worked = (folder / f"week1/key/key-week1-{student}.ipynb").read_bytes()
        (folder / f"week1/returned/renamed {student}.ipynb").write_bytes(worked)
    elif role == "blank":
        hand_in(folder, student, {})
    elif role == "neighbour":
        hand_in(folder, student, right(neighbours_key))
    else:
        hand_in(folder, student, {label: one[1] for label, one in mistakes(key, role).items()})


def test_a_class(tmp_path):
    roles = dict(zip([f"{number:03}" for number in range(CLASS_SIZE)], cycle(ROLES)))
    keys = hand_out(tmp_path, [*roles, "absent", "damaged"])
    for student, role in roles.items():
        play(tmp_path, student, role, keys[student], keys["000"])
    (tmp_path / "week1/returned/week1-damaged.ipynb").write_text('{"cells": [')

    start = os.times()
    report = command(tmp_path, "mark", "1")
    _, _, user, system, wall = (now - then for now, then in zip(os.times(), start, strict=True))
    print(f"{report}Marking took {wall:.0f} s, and {user + system:.0f} s of CPU time.")

    rows = gradebook(tmp_path)
    for student, role in roles.items():
        key, row = keys[student], rows[student]
        assert row["Name"] == f"=Zoë, {student}"
        if role == "neighbour":
            numbers = {label for label in key if not isinstance(key[label]["value"], str)}
            assert len(numbers - set(row["Wrong or blank"].split())) <= 1  # one may coincide
            continue
        assert row["Automatic"] == (len(key) if role == "right" else 0)
        if isinstance(role, int):
            for label, (said, _) in mistakes(key, role).items():
                assert f"{label}. {key[label]['ask']} 0 of 1. {said}" in feedback(tmp_path, student)
    assert "absent: not marked\n    Missing" in report and rows["absent"]["Automatic"] is None
    assert "Unreadable: week1-damaged.ipynb" in report
    assert "The answer is" not in feedback(tmp_path, "absent")

    book = openpyxl.load_workbook(tmp_path / "week1/gradebook.xlsx")
    book["Marks"]["D2"], book["Marks"]["H2"] = 3, "Clear."
    book.save(tmp_path / "week1/gradebook.xlsx")
    command(tmp_path, "mark", "1")
    rows["000"] |= {"Written": 3, "Comment": "Clear."}
    assert gradebook(tmp_path) == rows
    assert "Written answer: 3 of 4 Comment: Clear." in feedback(tmp_path, "000")


def test_a_loop_or_a_crash_harms_nobody_else(tmp_path):
    # These replace the cell of imports, which a busy computer might not finish in the short limit.
    first_cells = {
        "loops": "while True:\n    pass",
        "crashes": "import os\nos._exit(1)",
        "untidy": "import os\nos.chdir('..')\nabs = float = print = globals = None",
    }
    keys = hand_out(tmp_path, first_cells)
    for student, first_cell in first_cells.items():
        hand_in(tmp_path, student, right(keys[student]), first_cell)
    report = command(tmp_path, "mark", "1", "--seconds", "8")
    full = len(keys["loops"])
    assert [row["Automatic"] for row in gradebook(tmp_path).values()] == [full, None, full]
    assert f"loops: {full} of {full}\n    Too slow: code cell 1" in report
    assert "crashes: not marked\n    Could not be run" in report
