"""The rules of docs/writing-a-chapter.md that a chapter's source shows."""

import ast
import re

from myst_nb.core.read import read_myst_markdown_notebook
from vary import LEVEL, SEED

FOLDED = {"hide-input", "hide-cell", "remove-input"}
CLOSING = ["Try it yourself", "Summary", "Exercises"]
RECALL = "What you need"
OUTCOME = "{admonition} What happens\n:class: dropdown\n"
FEWEST_QUESTIONS, MOST_QUESTIONS = 3, 5
MARK = re.compile(r"^`{3,}\{exercise\}.*\n(?::.*\n)*\n(?:\*(Easy|Medium|Hard)\.\*)?", re.MULTILINE)
#: A sentence that wraps just before "1." loses the number, which Markdown takes for a list's.
SWALLOWED = re.compile(r"^[^\s`].*\n1\.\s", re.MULTILINE)


def calls(tree, name):
    found = (node for node in ast.walk(tree) if isinstance(node, ast.Call))
    return [call for call in found if ast.unparse(call.func).split(".")[-1] == name]


def cell_faults(source):
    """What is wrong with a cell that the reader gets."""
    tree = ast.parse(source)
    if any(isinstance(node, ast.Assert) for node in ast.walk(tree)):
        yield "an assert"
    if calls(tree, "glue"):
        yield "glue"
    if calls(tree, "agree") not in ([], [getattr(tree.body[-1], "value", None)]):
        yield "an agree that is not the one last statement"
    seeds = [call.args[0] for call in calls(tree, "default_rng") if call.args]
    seeds += [n.value for n in ast.walk(tree) if isinstance(n, ast.keyword) and n.arg == "seed"]
    if any(isinstance(seed, ast.Constant) for seed in seeds):
        yield "a seed of its own"


def course_faults(text):
    """What a chapter of the course breaks, beyond the rules for every chapter."""
    questions = text.count("```{question}")
    if not FEWEST_QUESTIONS <= questions <= MOST_QUESTIONS:
        yield f"there are {questions} questions"
    if re.search(r"^#+ Optional", text, re.MULTILINE):
        yield "an optional section"
    if re.search(r"\{prf:proof\}|\\square", text.partition("\n## Exercises")[0]):
        yield "a proof"
    trials = text.partition("\n## Try it yourself")[2].partition("\n## ")[0]
    if trials.count(OUTCOME) < 2:
        yield "fewer than two folded outcomes"
    if "remove-cell" not in trials or not re.search(r"\bassert |\bglue\(", trials):
        yield "no check of the outcomes"


def faults(text, *, teaches=True, in_course=False):
    """List what a page breaks. A reference page need not have the sections of one that teaches."""
    cells = [cell for cell in read_myst_markdown_notebook(text).cells if cell.cell_type == "code"]
    given = [cell for cell in cells if "remove-cell" not in cell.metadata.get("tags", [])]
    found = [f"{fault} in: {c.source[:60]!r}" for c in given for fault in cell_faults(c.source)]
    found += [f"a number is read as a list after: {line}" for line in SWALLOWED.findall(text)]
    if not teaches:
        return found

    code = "\n".join(cell.source for cell in given)
    shown = "\n".join(c.source for c in given if not FOLDED & set(c.metadata.get("tags", [])))
    if not shown.startswith(given[0].source) or "import " not in given[0].source:
        found.append("the first cell is not the open imports")
    for line, use in [(LEVEL, r"\balpha\b(?!=)"), (SEED, r"default_rng|\bseed\b")]:
        if re.search(use, code) and not len(line.findall(shown)) == len(line.findall(code)) == 1:
            found.append(f"there is not one open line {line.pattern}")
    headings = re.findall(r"^## (.*)", text, re.MULTILINE)
    sections = CLOSING if in_course else [RECALL, *CLOSING]
    if [heading for heading in headings if heading in [RECALL, *CLOSING]] != sections:
        found.append(f"the sections of the usual kind are not {sections}, in that order")
    if in_course:
        found += course_faults(text)
    marks = MARK.findall(text)
    if len(marks) < 3 or not all(marks) or marks[0] != "Easy":
        found.append(f"the exercises are marked {marks}")
    return found
