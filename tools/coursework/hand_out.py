"""Write a week's notebooks and key, for a class or for practice."""

import json
from dataclasses import asdict
from pathlib import Path

import nbformat

from book.homework import WEEKS, assignment

from . import HomeworkError
from .class_list import Student, check_distinct, file_stem
from .notebooks import notebook

KEY_FORMAT = 1


def read_key(folder: Path) -> dict:
    """Return what was handed out. Marking uses this, and not the problems' source."""
    path = folder / "key" / "key.json"
    try:
        key = json.loads(path.read_text(encoding="utf-8"))
    except FileNotFoundError:
        raise HomeworkError(f"There is no key at {path}. Hand out this week first.") from None
    except ValueError as error:
        raise HomeworkError(
            f"{path} is damaged ({error}). Delete it, and hand out again with the same seed."
        ) from None
    if key.get("format") != KEY_FORMAT:
        raise HomeworkError(f"{path} was written by a later version of the book.")
    return key


def hand_out(week: int, students: list[Student], seed: str, folder: Path) -> int:
    """Give a notebook to each student who has none yet, and return how many those are."""
    key = {"format": KEY_FORMAT, "week": week, "seed": seed, "students": {}}
    if (folder / "key" / "key.json").exists():
        key = read_key(folder)
    if key["seed"] != seed:
        raise HomeworkError(
            f"{folder} was handed out with another seed, which is in its key/key.json. Use that "
            "seed to add students. To start afresh, choose another folder."
        )
    new = [student for student in students if student.identifier not in key["students"]]
    check_distinct([*key["students"], *(student.identifier for student in new)])
    for name in ("notebooks", "key", "returned"):
        (folder / name).mkdir(parents=True, exist_ok=True)

    for student in new:
        own = assignment(week, student.identifier, seed)
        stem = file_stem(week, student.identifier)
        nbformat.write(notebook(own, "student"), folder / "notebooks" / f"{stem}.ipynb")
        nbformat.write(notebook(own, "key"), folder / "key" / f"key-{stem}.ipynb")
        key["students"][student.identifier] = {"answers": own.key(), "written": asdict(own.written)}
    for student in students:
        key["students"][student.identifier]["name"] = student.name
    text = json.dumps(key, indent=1, ensure_ascii=False)
    (folder / "key" / "key.json").write_text(text, encoding="utf-8")
    return len(new)


def write_practice(folder: Path) -> None:
    for week in WEEKS:
        practice = notebook(assignment(week, "practice", "practice"), "practice")
        nbformat.write(practice, folder / f"practice-week{week}.ipynb")
