"""The comparison with the paper: its pinned statuses, and that it is able to fail."""

import re
import subprocess
import sys
from decimal import Decimal
from functools import cache
from itertools import compress
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from medtest.book import data_path, estress
from medtest.book.replication import _comparison, _estress, _printed, _simulations, compare
from medtest.book.replication._rules import Finding, Reason, judge, read, show

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "book" / "replication.md").read_text(encoding="utf-8")
KEY = ["location", "description"]
# The share of perturbed numbers that must be refused, where x leaves a rate less well known.
LEAST = {"fixed x": 0.9, "fixed x, intercept, HC1": 0.9}
REPIN = "if this is meant, run python -m medtest.book.replication data/replication-status.csv"


@pytest.fixture(scope="module")
def report():
    return compare()


@pytest.fixture(scope="module")
def pinned():
    return pd.read_csv(data_path("replication-status.csv"), dtype=str, keep_default_na=False)


@pytest.fixture(scope="module")
def findings():
    return [
        (entry, _comparison.compute(entry.quantity, **entry.arguments))
        for entry in _printed.entries()
    ]


@pytest.fixture(scope="module")
def spoilt():
    return cache(compare)


def statuses(table):
    columns = [*KEY, "printed", "status", "reason", "kind", "fitted"]
    return set(table[columns].itertuples(index=False, name=None))


def verdict(entry, finding):
    return judge(entry.printed, entry.relation, finding)[:2]


def moved(finding, change):
    """The finding with ``change`` applied to our value and to all that its reasons predict."""

    def move(value):
        return None if value is None else change(Decimal(value))

    reasons = tuple(r._replace(value=move(r.value), upto=move(r.upto)) for r in finding.reasons)
    return finding._replace(value=move(finding.value), reasons=reasons)


def test_no_status_has_changed(report, pinned):
    assert statuses(report) == statuses(pinned), REPIN
    assert not report.duplicated(KEY).any() and len(report) == len(pinned)


def test_the_download_holds_the_current_values(report, pinned):
    for ours, stored, printed in zip(report.computed, pinned.computed, report.printed, strict=True):
        assert ours == stored or abs(read(ours)[0] - read(stored)[0]) < read(printed)[1] / 10, REPIN


def test_every_cell_of_every_table_has_a_row(report):
    sizes = {"Table 1": 7, "Table 2": 21 * 4, "Table 3": 4 * 12, "Table 4": 101 * 2}
    sizes |= {"Table in A.5": 7 * 5, "Table in B": 7 + 7 + 3 + 1, "Appendix D": 3 * 4 * 12}
    assert report.location.value_counts()[list(sizes)].to_dict() == sizes


def test_no_status_hinges_on_the_last_bits(findings):
    """Floats are nudged by 1e-11 of their size, or 1/20 of the last digit if that is less."""
    for entry, finding in findings:
        if np.isfinite(float(finding.value)):
            nudge = min(abs(Decimal(finding.value)) / 10**11, read(entry.printed)[1] / 20)
            for shift in (nudge, -nudge):
                assert verdict(entry, moved(finding, shift.__add__)) == verdict(entry, finding)


def test_a_wrong_printed_number_is_unexplained(findings):
    """Three units in the last place are beyond every reason, bar simulations and the range."""
    checked = 0
    for entry, finding in findings:
        number, unit = read(entry.printed)
        is_range = any(reason.upto is not None for reason in finding.reasons)
        if entry.relation != "=" or finding.se or is_range or number.is_infinite():
            continue
        for wrong in (number - 3 * unit, number + 3 * unit):
            if wrong != Decimal(finding.value).quantize(unit):
                assert judge(str(wrong), "=", finding).status == "unexplained", entry
        checked += 1
    assert checked > 400


@pytest.mark.parametrize("reason", sorted(set(_comparison._KINDS) - {""}))
def test_every_reason_refuses_a_perturbed_number(report, spoilt, reason):
    """A tenth of a rate under 3% can be lost in its last digit and its Monte Carlo error."""
    rows = report[report.reason == reason]
    rows = rows[rows.se.isna() | (rows.printed.astype(float) >= 3)]
    assert len(rows) > 0
    for scale in (3, -1) if reason == "last digit of b" else (1.1, 0.9):
        assert (spoilt(scale=scale).reason[rows.index] != reason).mean() >= LEAST.get(reason, 1)


def test_only_rates_that_chose_nothing_count_as_predicted(report):
    rows = report[report.reason == "fixed x, intercept, HC1"]
    seen = rows.description.str.contains("n = (?:50|100)[,:]")
    assert set(rows.fitted[seen]) == {"intercept, HC1"}
    assert set(rows.fitted[~seen & rows.description.str.endswith("augmented")]) == {"wedge"}
    held_out = rows[~seen & rows.description.str.endswith(": LR")]
    assert list(report.index[report.kind == "predicted"]) == list(held_out.index) != []
    assert set(rows.kind.drop(held_out.index)) == {"compatible"}


@pytest.fixture
def design_as_written(monkeypatch, report):
    """Judge by the matched x with HC0 and no intercept. ``report`` is made before the change."""
    matched = _printed.read_csv("matched-x.csv").query("not intercept and cov_type == 'HC0'")
    as_written = matched.assign(cov_type="HC1").set_index(_simulations._KEYS).sort_index()
    tables = _simulations._tables()[0], as_written
    monkeypatch.setattr(_simulations, "_tables", lambda: tables)


@pytest.mark.usefixtures("design_as_written")
def test_a_fixed_x_alone_does_not_predict_the_robust_cells():
    failures = {
        entry.arguments["n"]
        for entry in _printed.entries()
        if entry.quantity == "rate"
        and (entry.arguments["panel"], entry.arguments["test"]) == ("robust", "LR")
        and verdict(entry, _simulations.rate(**entry.arguments))[0] == "unexplained"
    }
    assert failures == {50, 250}


def test_a_moved_number_keeps_its_last_place(report, spoilt):
    moved = dict(zip(report.printed, spoilt(scale=1.1, shift=-1).printed, strict=True))
    assert [moved[number] for number in (".8588", "20.8", "3.526e-21", "1/3", "∞")] == [
        "0.9446",
        "22.8",
        "3.878e-21",
        "1/3",
        "∞",
    ]


@pytest.mark.parametrize("change", [{"scale": np.nan}, {"scale": np.inf}, {"shift": 0.5}])
def test_a_bad_perturbation_is_refused(change):
    with pytest.raises(ValueError, match="scale must be finite and shift a whole number"):
        compare(**change)


def test_the_readme_gives_the_reports_counts(report):
    text = (ROOT / "README.md").read_text(encoding="utf-8")
    item = text.split("- **Replication.**")[1].split("\n- ")[0]
    counts = report.kind.where(report.status == "differs", report.status).value_counts()
    reproduced = counts[["agrees", "rounding"]].sum()
    guessed = counts[["slope", "compatible", "predicted"]].sum()
    assert set(map(int, re.findall(r"\b\d+\b", item))) == {len(report), reproduced, guessed}


@pytest.mark.usefixtures("design_as_written")
def test_all_but_one_held_out_rate_also_fit_the_design_as_written(report):
    held_out = (report.reason == "fixed x, intercept, HC1") & (report.fitted != "intercept, HC1")
    as_written = [
        verdict(entry, _simulations.rate(**entry.arguments))[0]
        for entry in compress(_printed.entries(), held_out)
    ]
    assert as_written.count("differs") == held_out.sum() - 1


def test_a_wrong_computed_number_is_unexplained(findings):
    for entry, finding in findings:
        number, unit = read(entry.printed)
        if number.is_infinite() or verdict(entry, finding)[0] == "unexplained":
            continue
        shift = (2 * abs(number) + 9 * unit) * (-1 if entry.relation == ">" else 1)
        assert verdict(entry, moved(finding, shift.__add__))[0] == "unexplained", entry


def test_a_changed_file_changes_the_report(monkeypatch, tmp_path, report):
    for name, old, new in [
        ("paper-numbers.csv", ",.8588,", ",.8589,"),
        (
            "paper-simulations.csv",
            "100,0.59,ordinary,LR,i,constant,5.3",
            "100,0.59,ordinary,LR,i,constant,5.6",
        ),
    ]:
        text = data_path(name).read_text(encoding="utf-8")
        (tmp_path / name).write_text(text.replace(old, new), encoding="utf-8")
    monkeypatch.setattr(_printed, "data_path", tmp_path.joinpath)
    changed = {row[2:4] for row in statuses(compare()) - statuses(report)}
    assert changed == {(".8589", "unexplained"), ("5.6", "unexplained")}


def test_another_format_is_refused(monkeypatch, tmp_path):
    (tmp_path / "paper-numbers.csv").write_text("format,printed\n2,0.5\n")
    monkeypatch.setattr(_printed, "data_path", tmp_path.joinpath)
    with pytest.raises(ValueError, match=r"paper-numbers\.csv has format \['2'\]"):
        compare()


GRID = Reason("grid", 0.815769, step=Decimal("2e-5"))
RANGE = Reason("range", 19.0, 30.0, se=0.04)


@pytest.mark.parametrize(
    ("printed", "relation", "finding", "expected"),
    [
        (".8667", "=", Finding(0.86667), ("agrees", "")),
        (".8666", "=", Finding(0.86667), ("differs", "cut off")),
        (".8665", "=", Finding(0.86667), ("unexplained", "")),
        (".86670", "=", Finding(0.86667), ("unexplained", "")),
        (".8667", "=", Finding(0.86662), ("unexplained", "")),
        (".8667", "=", Finding(0.86662, rounds_up=True), ("differs", "rounded up")),
        (".8666", "=", Finding(0.86667, rounds_up=True), ("unexplained", "")),
        ("-.8666", "=", Finding(-0.86667), ("differs", "cut off")),
        ("0.8157800", "=", Finding(0.815769, (GRID,)), ("differs", "grid")),
        ("0.8157700", "=", Finding(0.815769, (GRID,)), ("unexplained", "")),
        ("0.8158000", "=", Finding(0.815769, (GRID,)), ("unexplained", "")),
        ("6.5e-1432", "=", Finding(Decimal("6.46e-1432")), ("agrees", "")),
        ("6.5e-1432", "=", Finding(Decimal("6.46e-1433")), ("unexplained", "")),
        ("1/3", "=", Finding(1 / 3), ("agrees", "")),
        ("1/3", "=", Finding(0.3333), ("unexplained", "")),
        ("∞", "=", Finding(np.inf), ("agrees", "")),
        ("∞", "=", Finding(1e300), ("unexplained", "")),
        ("90", ">", Finding(91.0), ("agrees", "")),
        ("90", ">", Finding(89.9), ("unexplained", "")),
        ("1e-9", "<", Finding(1.2e-9), ("unexplained", "")),
        ("4.6", "=", Finding(4.47, se=0.03), ("agrees", "")),
        ("4.6", "=", Finding(4.45, se=0.03), ("unexplained", "")),
        ("4.6", "=", Finding(4.69, se=0.001), ("unexplained", "")),
        ("20.8", "=", Finding(25.8, (RANGE,), 0.06), ("differs", "range")),
        ("18.8", "=", Finding(25.8, (RANGE,), 0.06), ("unexplained", "")),
    ],
)
def test_rules(printed, relation, finding, expected):
    assert judge(printed, relation, finding)[:2] == expected


@pytest.mark.parametrize(
    ("printed", "relation", "value", "message"),
    [
        ("about 1", "=", 1.0, "printed must be"),
        ("1", "~", 1.0, "relation must be"),
        ("1", "=", np.nan, "not a number"),
    ],
)
def test_bad_input_is_refused(printed, relation, value, message):
    with pytest.raises(ValueError, match=message):
        judge(printed, relation, Finding(value))


def test_values_are_shown_in_the_style_of_the_print():
    assert show(0.8666689, ".8666") == "0.866669"
    assert show(Decimal("6.46131e-1432"), "6.46e-1432") == "6.4613e-1432"


def test_our_noise_does_not_widen_a_prediction(monkeypatch):
    rng, replications = np.random.default_rng(0), 100_000

    def se(true_rates):
        counts = pd.DataFrame([rng.binomial(replications, true_rates)], index=[["a"], ["b"]])
        table = counts.add_prefix("match_").assign(replications=replications)
        monkeypatch.setattr(_simulations, "_tables", lambda: (None, table))
        return _simulations._matched("x", "a", "b").se

    noise = 100 * np.sqrt(0.05 * 0.95 / replications)
    assert se(np.full(2000, 0.05)) < noise / 2
    assert se(rng.normal(0.05, 0.001, 2000)) == pytest.approx(0.1, rel=0.1)


def uncached_estress(quantity, compute=_comparison.compute, **arguments):
    return (compute.__wrapped__ if quantity in vars(_estress) else compute)(quantity, **arguments)


def test_stored_estress_results_give_the_pinned_statuses(monkeypatch, pinned):
    """The other tests use the rows when they are present."""
    monkeypatch.setattr(estress._estress_rows, "locate", lambda: None)
    monkeypatch.setattr(_estress, "_study", estress.load)
    monkeypatch.setattr(_comparison, "compute", uncached_estress)
    assert statuses(compare()) == statuses(pinned)


@pytest.mark.slow
def test_the_command_writes_the_pinned_file(tmp_path, pinned):
    path = tmp_path / "status.csv"
    subprocess.run([sys.executable, "-m", "medtest.book.replication", path], check=True)
    written = pd.read_csv(path, dtype=str, keep_default_na=False)
    assert list(written) == list(pinned) and statuses(written) == statuses(pinned)


def test_the_page_explains_every_reason(report):
    headings = {text.replace("\\", "").lower() for text in re.findall(r"\*\*(.+?)\.\*\*", PAGE)}
    assert set(report.reason.str.lower()) - {""} <= headings


def test_the_index_links_every_item_of_the_paper():
    kinds = r"(?:theorem|proposition|corollary|assumption|example|remark)-a?\d"
    label = re.compile(rf"(?:label: |name: |^\()({kinds}|(?:fig|table)-paper-[\w-]+)", re.MULTILINE)
    chapters = (path.read_text(encoding="utf-8") for path in (ROOT / "book").glob("*.md"))
    labels = {found for text in chapters for found in label.findall(text)}
    index = PAGE.split("## From the paper to the book")[1].split("\n## ")[0]
    assert "results" in index  # It leaves the 13 results to the table that opens Part II.
    index += (ROOT / "book" / "results.md").read_text(encoding="utf-8")
    assert len(labels) == 13 + 5 + 14 + 7  # results; assumption, example, remarks; figures; tables
    assert labels <= set(re.findall(r"[<`]([\w-]+)[>`]", index))
