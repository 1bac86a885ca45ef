"""Every version of every problem is fair. No test here starts a kernel."""

import re
from collections import Counter, defaultdict
from functools import cache
from itertools import pairwise

import nbformat
import numpy as np
import pytest
from coursework.answer_check import NotRight, check_answer
from coursework.hand_out import write_practice
from coursework.notebooks import notebook
from scipy.stats import binom

import medtest
from book.homework import WEEKS, assignment
from book.homework.parts import Choice, Number, Unfair

SEEDS = 500
#: The chance that one count of a fair draw falls outside the range that the tests allow.
BAD_LUCK = 1e-6

each_week = pytest.mark.parametrize("week", WEEKS)


def said(answer, key):
    try:
        check_answer(answer, key)
    except NotRight as feedback:
        return str(feedback)
    return "Right."


def run(cells):
    names = {}
    for cell in cells:
        if cell.cell_type == "code":
            exec(re.sub(r"%pip.*", "raise ImportError", cell.source), names)
    return names


@cache
def versions(week):
    return [assignment(week, "ann", str(seed)) for seed in range(SEEDS)]


def by_label(week, kind):
    found = defaultdict(list)
    for version in versions(week):
        for label, question in version.questions():
            if isinstance(question, kind):
                found[label].append(question)
    return found


def assert_evenly_spread(values, kinds, label):
    counts = Counter(values)
    low, high = binom.interval(1 - BAD_LUCK, len(values), 1 / kinds)
    assert len(counts) == kinds and all(low <= n <= high for n in counts.values()), (label, counts)


def check_numbers(label, questions):
    for question in questions:
        key, scaled = question.key(), question.value * 10**question.decimals
        assert abs(scaled) >= 1 and abs(scaled - round(scaled)) < 0.46, label
        assert said(float(key["shown"]), key) == "Right.", label
        for feedback, value in question.mistakes.items():
            assert said(round(value, question.decimals), key) == feedback, label
    passes = [said(one.value, other.key()) == "Right." for one, other in pairwise(questions)]
    # Counts collide most, since they are small whole numbers.
    assert np.mean(passes) < (0.15 if questions[0].decimals else 0.25), label


def check_choices(label, questions):
    keys = [question.key() for question in questions]
    assert_evenly_spread([key["value"] for key in keys], len(questions[0].options), label)
    verdicts = [question.right for question in questions]
    assert_evenly_spread(verdicts, max(len(set(verdicts)), 2), label)
    for question, key in zip(questions, keys, strict=True):
        replies = {option: said(letter, key) for option, letter in question.letters.items()}
        assert replies == question.options | {question.right: "Right."}, label
        assert len(set(replies.values())) == len(replies), label


@pytest.mark.slow
@each_week
def test_over_many_seeds_every_problem_is_fair(week):
    for label, questions in by_label(week, Number).items():
        check_numbers(label, questions)
    for label, questions in by_label(week, Choice).items():
        check_choices(label, questions)
    tables = set()
    for version in versions(week):
        (data,) = [problem.data for problem in version.problems if problem.data is not None]
        assert np.linalg.matrix_rank(data - data.mean()) == data.shape[1]
        tables.add(data.to_numpy().tobytes())
    assert len(tables) == SEEDS


@each_week
@pytest.mark.parametrize("seed", range(5))
def test_the_worked_solutions_reach_the_key_from_the_printed_numbers(week, seed):
    own = assignment(week, "ann", str(seed))
    names = run(notebook(own, "key").cells)
    replies = {label: said(names[f"answer_{label}"], key) for label, key in own.key().items()}
    assert replies == dict.fromkeys(replies, "Right.")


@pytest.mark.parametrize("seed", range(5))
def test_week_six_can_be_answered_with_the_package(seed):
    own = assignment(6, "ann", str(seed))
    study, key = own.problems[0].data, own.key()
    plan = {"x": "x", "m": "m", "y": "y", "covariates": ["earlier"], "test": "LR"}
    result = medtest.mediation_test(study[study["m"] >= 0], **plan)
    assert said(result.t1, key["1b"]) == said(result.indirect_effect, key["1c"]) == "Right."
    assert result.reject == ("test rejects" in key["1d"]["shown"])


@each_week
def test_a_version_depends_on_the_student_and_the_seed_and_nothing_else(week):
    key = assignment(week, "ann", "one").key()
    assert key == assignment(week, "ann", "one").key()
    assert assignment(week, "bob", "one").key() != key != assignment(week, "ann", "two").key()


@each_week
def test_a_students_notebook_holds_no_answer_and_needs_no_package_of_ours(week):
    own = assignment(week, "ann", "a secret phrase")
    blank = notebook(own, "student")
    nbformat.validate(blank)
    text = "\n".join(cell.source for cell in blank.cells)
    hidden = ["a secret phrase", "import medtest", "nbgrader", own.written.model]
    hidden += [feedback for key in own.key().values() for feedback in key["mistakes"]]
    assert [secret for secret in hidden if secret in text] == []
    names = run(blank.cells)
    assert all(names[f"answer_{label}"] is ... for label in own.key())


@each_week
def test_a_practice_notebook_answers_back(week, tmp_path, capsys):
    write_practice(tmp_path)
    cells = nbformat.read(tmp_path / f"practice-week{week}.ipynb", 4).cells
    names = run(cells)
    assert capsys.readouterr().out.count("Not yet. There is no answer.") == len(names["KEY"])
    for label, key in names["KEY"].items():
        feedback, wrong = next(iter(key["mistakes"].items()))
        for answer in (wrong, key["value"]):
            names[f"answer_{label}"] = answer
            names["check"](label)
        assert capsys.readouterr().out == f"Not yet. {feedback}\nRight.\n"


@pytest.mark.parametrize(
    ("value", "mistake"), [(0.001, 1.0), (0.125, 1.0), (0.52, 0.53), (0.52, float("nan"))]
)
def test_a_vanishing_answer_a_rounding_edge_or_a_harmless_mistake_is_drawn_again(value, mistake):
    with pytest.raises(Unfair):
        Number("?", value, 2, "", {"Wrong.": mistake})


@pytest.mark.parametrize(
    ("answer", "reply"),
    [
        ("0.52", "Right."),
        (np.array([0.52]), "Right."),
        (0.53, "Right."),
        (0.55, "close"),
        (-0.52, "sign"),
        (52.3, "100 times"),
        ((0, 52), "comma"),
        ("half", "one number"),
        (np.array([0.52, 0.52]), "one number"),
        (float("nan"), "finite"),
        (7, "your own notebook"),
    ],
)
def test_a_number_as_students_type_it(answer, reply):
    assert reply in said(answer, Number("?", 0.523, 2, "", {}).key())
