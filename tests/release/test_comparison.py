"""The working tree answers as the releases did, and the tool that says so can fail."""

import os
import re
import subprocess

import compare
import pytest
from comparison import explanations, report, trees
from comparison.cases import Case
from comparison.differences import changes
from comparison.explanations import Explanation

RESULT = {"pvalue": 0.03, "reject": True, "paths": [{"t1": 2.0}], "notes": [], "sentence": "A."}
REFUSAL = {"refusal": "column 'year' holds dates"}
CRASH = {"crash": "TypeError: no"}


def result(**changed):
    return {"result": RESULT | changed}


@pytest.fixture
def history():
    if trees.has_history():
        return
    if os.environ.get("MEDTEST_REQUIRE_HISTORY"):
        pytest.fail(trees.NO_HISTORY)
    pytest.skip(trees.NO_HISTORY)


@pytest.mark.slow
@pytest.mark.usefixtures("history")
def test_a_sample_differs_only_as_explained_and_the_breaks_of_0_3_0_are_found(capsys):
    status = compare.main(["--quick"])
    printed = capsys.readouterr().out
    assert status == 0, printed
    # Refusals on both sides would agree, and show nothing.
    answered, asked = re.search(r"The tree gives a result in (\d+) of (\d+)", printed).groups()
    assert int(answered) > 0.9 * int(asked) > 100

    broken = trees.unpacked("0.3.0", compare.CACHE / trees.environment())
    assert compare.main(["--quick", "--only", "AER/Grunfeld", "--tree", str(broken)]) == 1
    lines = capsys.readouterr().out.splitlines()
    assert {
        "AER/Grunfeld trend",
        "AER/Grunfeld cutoff",
        "AER/Grunfeld condition_named_imp",
        "AER/Grunfeld month_names",
        "AER/Grunfeld spss cp1252 run",
        "AER/Grunfeld spss cp1252 sorted",
        "AER/Grunfeld old-stata cp1252 labels",
        "AER/Grunfeld stata-period %tq run",
    } <= set(lines)
    assert "AER/Grunfeld plain" not in lines


def test_a_copy_without_the_releases_is_told_apart(tmp_path, monkeypatch):
    assert not trees.has_history(tmp_path)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert not trees.has_history()


@pytest.mark.usefixtures("history")
def test_a_repository_with_another_history_is_told_apart(tmp_path):
    subprocess.run(["git", "init", "--quiet", tmp_path], check=True)
    assert not trees.has_history(tmp_path)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (result(), result(added=1, paths=[{"t1": 2, "added": 1}])),
        (result(), result(notes=["A note."], sentence="Other words.")),
        (result(), result(pvalue=0.03 + 1e-12)),
        (REFUSAL, {"refusal": "other words"}),
        (REFUSAL, result()),
        (CRASH, result()),
    ],
)
def test_what_the_promise_allows_is_no_difference(old, new):
    assert changes(old, new) == {}


@pytest.mark.parametrize(
    ("old", "new", "field"),
    [
        (result(), result(pvalue=0.030001), "pvalue"),
        (result(), result(pvalue=float("nan")), "pvalue"),
        (result(), result(pvalue=None), "pvalue"),
        (result(), result(reject=1), "reject"),
        (result(), result(paths=[{"t1": -2.0}]), "paths.0.t1"),
        (result(), result(paths=[{}]), "paths.0.t1"),
        (result(), result(paths=[]), "paths"),
        (result(), REFUSAL, "refusal"),
        (result(), CRASH, "crash"),
        (REFUSAL, CRASH, "crash"),
    ],
)
def test_anything_else_is_one(old, new, field):
    assert list(changes(old, new)) == [field]


def found_with(explanation, name, new):
    released = {"0.1.0": CRASH, "0.2.0": result(), "0.3.0": result(pvalue=0.5)}
    return list(report.differences(Case(name, "", "test", {}), released, new, [explanation]))


@pytest.mark.parametrize(
    ("releases", "condition", "meant", "other"),
    [
        (["0.3.0"], {"agrees_with": "0.2.0"}, result(), result(pvalue=0.04)),
        (["0.2.0", "0.3.0"], {"refusal": "holds dates"}, REFUSAL, {"refusal": "collinear"}),
        (["0.2.0", "0.3.0"], {"becomes": {"pvalue": 0.7}}, result(pvalue=0.7), result(pvalue=0.8)),
    ],
)
def test_an_explanation_covers_only_its_cases_and_its_answer(releases, condition, meant, other):
    explanation = Explanation("Why.", releases, ["* trend"], **condition)
    assert {one.explanation for one in found_with(explanation, "a trend", meant)} == {explanation}
    assert {one.explanation for one in found_with(explanation, "a plain", meant)} == {None}
    assert {one.explanation for one in found_with(explanation, "a trend", other)} == {None}


def test_an_explanation_that_explains_nothing_is_named():
    explanation = Explanation("Why.", ["0.3.0"], ["a trend", "b trend"], agrees_with="0.2.0")
    found = found_with(explanation, "a trend", result())
    assert report.unused(found, [explanation]) == ["b trend"]


def test_an_explanation_must_say_what_the_answer_is():
    assert explanations.load()
    with pytest.raises(ValueError, match="give one of"):
        Explanation("Why.", ["0.3.0"], ["*"])
