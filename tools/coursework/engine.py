"""Have nbgrader run and mark notebooks, in a course folder that lasts for one run.

nbgrader keeps one set of test cells for a whole class. So those cells hold no numbers: they read
the student's own key, from a file beside the notebook.
"""

import json
import logging
import os
import shutil
import sys
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_notebook
from nbgrader.api import Gradebook
from nbgrader.converters import Autograde, GenerateAssignment, NbGraderException
from nbgrader.coursedir import CourseDirectory
from sqlalchemy.exc import SAWarning
from traitlets.config import Config

from . import answer_check
from .notebooks import KERNEL

ASSIGNMENT = "homework"
NOTEBOOK = f"{ASSIGNMENT}.ipynb"
#: nbgrader gives full marks to a test cell with no output, so a pass must also show this.
PASSED = "Right."
#: A loop that ignores the interruption uses up the limit of every later cell too. So once a
#: notebook has taken this many limits, each of its remaining cells gets only a few seconds.
LIMITS_FOR_A_NOTEBOOK = 3
SECONDS_AFTER_THAT = 3

# A module of its own, so that no name that a student defines can change it.
TEST_MODULE = f"""\
import json
from pathlib import Path

from answer_check import check_answer

KEY = json.loads(Path(__file__).with_name("key.json").read_text(encoding="utf-8"))


def test(label, names):
    check_answer(names.get("answer_" + label), KEY[label])
    print({PASSED!r})
"""


@dataclass
class Marks:
    """The score and the feedback for each question. Both are empty if the run failed."""

    scores: dict[str, float] = field(default_factory=dict)
    feedback: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def _test_cell(label: str) -> NotebookNode:
    grading = {"grade": True, "grade_id": label, "points": 1, "schema_version": 3}
    grading |= {"locked": True, "solution": False, "task": False}
    code = f'import homework_test\nhomework_test.test("{label}", get_ipython().user_ns)'
    return new_code_cell(code, metadata={"nbgrader": grading})


def _time_limit(seconds: int) -> Callable[[NotebookNode], int]:
    deadline = time.monotonic() + LIMITS_FOR_A_NOTEBOOK * seconds

    def limit(cell: NotebookNode) -> int:
        return seconds if time.monotonic() < deadline else min(seconds, SECONDS_AFTER_THAT)

    return limit


def _errors(cell: NotebookNode) -> list[NotebookNode]:
    return [output for output in cell.outputs if output.output_type == "error"]


def _feedback(cell: NotebookNode) -> str:
    """Return what a test cell said, or nothing if it did not run properly."""
    for error in _errors(cell):
        if error.ename == answer_check.NotRight.__name__:
            return error.evalue
    if any(PASSED in output.get("text", "") for output in cell.outputs):
        return PASSED
    return ""


class Engine:
    def __init__(self, root: Path, labels: list[str], seconds: int) -> None:
        # nbgrader calls the program `alembic`, which is installed beside this Python.
        os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        self.root, self.labels, self.seconds = root, labels, seconds
        self.count = 0
        source = root / "source" / ASSIGNMENT
        self._write(source, [])
        shutil.copy(answer_check.__file__, source)
        (source / "homework_test.py").write_text(TEST_MODULE, encoding="utf-8")
        self._start(GenerateAssignment, "*")

    def _write(self, folder: Path, code: list[str]) -> None:
        folder.mkdir(parents=True)
        # The first cell keeps the imports working even if the student changes folder.
        cells = [new_code_cell("import homework_test"), *map(new_code_cell, code)]
        cells += map(_test_cell, self.labels)
        nbformat.write(
            new_notebook(cells=cells, metadata={"kernelspec": KERNEL}), folder / NOTEBOOK
        )

    def _start(self, step: type, student: str) -> CourseDirectory:
        config = Config()
        config.Execute.timeout_func = _time_limit(self.seconds)
        config.Execute.extra_arguments = ["--log-level=ERROR"]
        # A kernel that is still looping would not answer a polite request to stop.
        config.Execute.shutdown_kernel = "immediate"
        course = CourseDirectory(root=str(self.root), assignment_id=ASSIGNMENT, student_id=student)
        quiet = logging.Logger("nbgrader")
        quiet.addHandler(logging.NullHandler())
        with warnings.catch_warnings():
            # These are about how nbgrader uses its database, which a teacher cannot change.
            warnings.simplefilter("ignore", SAWarning)
            step(coursedir=course, config=config, log=quiet, permissions=644).start()
        return course

    def mark(self, code: list[str], key: dict) -> Marks:
        """Run one student's code cells in a new kernel, followed by the test cells."""
        self.count += 1
        student = f"student{self.count}"
        submitted = self.root / "submitted" / student / ASSIGNMENT
        self._write(submitted, code)
        (submitted / "key.json").write_text(json.dumps(key), encoding="utf-8")
        failed = Marks(
            notes=["Could not be run: it crashed Python, or loops and cannot be stopped."]
        )
        try:
            course = self._start(Autograde, student)
        except NbGraderException:
            return failed

        cells = nbformat.read(self.root / "autograded" / student / ASSIGNMENT / NOTEBOOK, 4).cells
        own, tests = cells[1 : -len(self.labels)], cells[-len(self.labels) :]
        feedback = dict(zip(self.labels, map(_feedback, tests), strict=True))
        if not all(feedback.values()):
            return failed
        with Gradebook(course.db_url) as gradebook:
            graded = gradebook.find_submission_notebook(ASSIGNMENT, ASSIGNMENT, student)
            scores = {grade.name: grade.score for grade in graded.grades}
        return Marks(scores, feedback, self._troubles(own))

    def _troubles(self, cells: list[NotebookNode]) -> list[str]:
        notes = []
        for number, cell in enumerate(cells, start=1):
            errors = {error.ename: error.evalue for error in _errors(cell)}
            if "CellTimeoutError" in errors:
                notes.append(f"Too slow: code cell {number} ran out of time, and was stopped.")
            elif errors:
                kind, message = errors.popitem()
                first_line = message.partition("\n")[0][:100]
                notes.append(f"Error in code cell {number}: {kind}: {first_line}.")
        return notes
