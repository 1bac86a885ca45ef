"""Write an assignment as a notebook: for a student, for the teacher's key, or for practice."""

import inspect
import pprint
import textwrap

import pandas as pd
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from book.homework.parts import Assignment, Choice, Number, Written

from . import answer_check

KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}
#: The line by which a renamed notebook is recognised. Colab keeps it, as it may not keep metadata.
OWNER_LINE = "# Week {week} homework of: {student}"
WRITTEN_HEADING = "## In your own words"
WRITTEN_PROMPT = "*Double-click here, and write your answer.*"

SETUP = """\
from importlib.util import find_spec

if find_spec("statsmodels") is None:  # it brings NumPy, pandas and SciPy
    %pip install --quiet statsmodels

import numpy as np
import pandas as pd
from scipy.stats import norm
from statsmodels.formula.api import ols"""

HOW_TO_ANSWER = """\
Allow about an hour, and keep the week's two chapters open. Run the first code cell before the
others. If a library is missing, that cell installs it, which needs the internet.

In each answer's cell, replace the three dots. Give a number, such as `0.25`, or code that computes
one. For a choice, give its letter in quotation marks, such as `"A"`. Add as many lines and cells of
working as you like. A number may be off by one in its last decimal, but a count must be right."""

FOR_A_STUDENT = """\
The numbers and data are yours alone. Each lettered part earns one mark, and the written answer at
the end earns up to {marks}.

Before you hand in, restart the kernel and run all the cells, because the marking does the same.
Then save the notebook, and hand in this file under the same name."""

FOR_PRACTICE = """\
This is a practice version. Run an answer's cell, and it tells you at once whether you are right.
If you made a common mistake, it says which. A worked solution is folded under each problem."""

CHECK = """

def check(label):
    try:
        check_answer(globals().get(f"answer_{label}"), KEY[label])
    except NotRight as feedback:
        print(f"Not yet. {feedback}")
    else:
        print("Right.")"""


def _markdown(text: str) -> NotebookNode:
    return new_markdown_cell(textwrap.dedent(text).strip())


def _folded(summary: str, text: str) -> NotebookNode:
    return _markdown(f"<details><summary>{summary}</summary>\n\n{text}\n\n</details>")


def data_code(data: pd.DataFrame) -> str:
    lines = ["study = pd.DataFrame({"]
    for name in data:
        column = f'"{name}": {data[name].tolist()},'
        lines += textwrap.wrap(column, 80, initial_indent=" " * 4, subsequent_indent=" " * 8)
    return "\n".join([*lines, "})", "study.head()"])


def _question(label: str, question: Number | Choice) -> NotebookNode:
    text = f"**{label}.** {question.ask}"
    if isinstance(question, Choice):
        options = [f"- **{letter}.** {option}" for option, letter in question.letters.items()]
        return _markdown("\n".join([text, "", *options]))
    if question.decimals:
        text += f" Give {question.decimals} decimal{'s' * (question.decimals > 1)}."
    return _markdown(text)


def solution_code(label: str, question: Number | Choice) -> str:
    if isinstance(question, Choice):
        steps = textwrap.wrap(question.working, 80, initial_indent="# ", subsequent_indent="# ")
        return "\n".join([*steps, f'answer_{label} = "{question.letters[question.right]}"'])
    *steps, last = question.working.splitlines()
    return "\n".join([*steps, f"answer_{label} = {last}", f"# {question.key()['shown']}"])


def _answer(label: str, question: Number | Choice, version: str) -> NotebookNode:
    if version == "key":
        return new_code_cell(solution_code(label, question))
    blank = f"answer_{label} = ..."
    if isinstance(question, Choice):
        blank += "  # a letter, in quotation marks"
    if version == "practice":
        return new_code_cell(f'{blank}\ncheck("{label}")')
    return new_code_cell(f"{blank}\nanswer_{label}")


def _problem(assignment: Assignment, number: int, version: str) -> list[NotebookNode]:
    problem, questions = assignment.problems[number - 1], assignment.labelled(number)
    text = textwrap.dedent(problem.text).strip()
    cells = [_markdown(f"## {number}. {problem.title}\n\n{text}")]
    if problem.data is not None:
        cells.append(new_code_cell(data_code(problem.data)))
    for label, question in questions.items():
        cells += [_question(label, question), _answer(label, question, version)]
    if version == "practice":
        code = "\n\n".join(solution_code(*each) for each in questions.items())
        cells.append(_folded("Worked solution", f"```python\n{code}\n```"))
    return cells


def _written(written: Written, version: str) -> list[NotebookNode]:
    points = "\n".join(f"- {point}" for point in written.scheme)
    model = f"{written.model}\n\nEach of these earns one mark.\n\n{points}"
    question = _markdown(f"{WRITTEN_HEADING}\n\n{written.ask}")
    if version == "key":
        return [question, _markdown(model)]
    if version == "practice":
        return [question, _markdown(WRITTEN_PROMPT), _folded("Model answer", model)]
    return [question, _markdown(WRITTEN_PROMPT)]


def _opening(assignment: Assignment, version: str) -> list[NotebookNode]:
    title = f"# Week {assignment.week}: {assignment.title}"
    if version == "practice":
        key = pprint.pformat(assignment.key(), sort_dicts=False)
        checker = "# Run this cell too. It checks your answers, and so it holds them.\n"
        checker += f"{inspect.getsource(answer_check)}{CHECK}\n\n\nKEY = {key}"
        return [
            _markdown(f"{title}\n\n{HOW_TO_ANSWER}\n\n{FOR_PRACTICE}"),
            new_code_cell(SETUP),
            _markdown("Run the next cell too. It is folded because it holds the answers."),
            new_code_cell(
                checker, metadata={"jupyter": {"source_hidden": True}, "cellView": "form"}
            ),
        ]
    marks = len(assignment.written.scheme)
    owner = OWNER_LINE.format(week=assignment.week, student=assignment.student)
    return [
        _markdown(f"{title}\n\n{HOW_TO_ANSWER}\n\n{FOR_A_STUDENT.format(marks=marks)}"),
        new_code_cell(f"{owner}\n{SETUP}"),
    ]


def notebook(assignment: Assignment, version: str) -> NotebookNode:
    """Return the "student", "key" or "practice" version of an assignment."""
    cells = _opening(assignment, version)
    for number in range(1, len(assignment.problems) + 1):
        cells += _problem(assignment, number, version)
    cells += _written(assignment.written, version)
    for place, cell in enumerate(cells):
        cell.id = f"cell-{place}"
    return new_notebook(cells=cells, metadata={"kernelspec": KERNEL})
