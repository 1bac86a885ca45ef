"""A covariate that also names the clusters is a slope or categories, and a note says which."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from pytest import approx

from medtest import read_table

SLOPE, CATEGORIES = approx(0.2327, abs=5e-5), approx(0.1305, abs=5e-5)


@pytest.fixture
def panel(files):
    return pd.read_csv(files / "year-trend.csv")


@pytest.fixture
def both(run):
    """Run with one column in both roles, and return the result and the note on that column."""

    def both(data, name, covariates=(), **options):
        result = run(data, covariates=[name, *covariates], cluster=name, **options)
        (note,) = (note for note in result.notes if "name the clusters" in note)
        return result, note

    return both


def test_a_trend_in_the_year_and_the_way_to_categories(command):
    flags = "--covariates year --cluster year"
    found = command("year-trend.csv", flags)
    assert found["indirect_effect"] == SLOPE
    assert "one slope" in found["said"] and "--categorical 'year'" in found["said"]
    assert command("year-trend.csv", flags + " --categorical year")["indirect_effect"] == CATEGORIES


def test_the_type_category_gives_categories(panel, run):
    data = panel.astype({"year": "category"})
    assert run(data, covariates="year", cluster="year").indirect_effect == CATEGORIES


@pytest.mark.parametrize(
    ("name", "first", "expected"),
    [
        *[(name, 1, SLOPE) for name in ("t", "Wave", "age_2", "schoolYear", "fyear", "año")],
        *[(name, 1, SLOPE) for name in ("exper", "body_mass", "dose")],
        *[("v1", first, SLOPE) for first in (1995, -5, 0.5)],
        *[(name, 1, CATEGORIES) for name in ("school", "g", "village", "stage", "price_id")],
        *[(name, 2001, CATEGORIES) for name in ("school", "firmid", "Class_No")],
    ],
)
def test_the_name_and_the_numbers_decide(panel, both, name, first, expected):
    result, note = both(panel.assign(**{name: panel.year - 1995 + first}), name)
    assert result.indirect_effect == expected
    assert ("one slope" in note) == (expected is SLOPE)


def test_a_period_of_a_stata_file_is_a_quantity(panel, both, tmp_path):
    data = panel.assign(v1=panel.year - 1800)
    pyreadstat.write_dta(data, tmp_path / "a", variable_format={"v1": "%tq"})
    assert both(read_table(tmp_path / "a"), "v1")[0].indirect_effect == SLOPE


def test_a_treatment_that_starts_at_an_age(files, command, both):
    found = command("cutoff-age.csv", "--covariates age --cluster age")
    assert found["indirect_effect"] == approx(0.530, abs=5e-4)
    result, note = both(pd.read_csv(files / "cutoff-age.csv").rename(columns={"age": "g"}), "g")
    assert result.indirect_effect == approx(0.530, abs=5e-4)
    assert "column 'x' is constant within each cluster" in note


@pytest.mark.parametrize(
    ("change", "options", "reason"),
    [
        (lambda d: d.assign(g=np.arange(200) * 3 // 4), {}, "there are 150 in 200 rows"),
        (lambda d: d.assign(c=np.sin(d.g)), {"covariates": ["c"]}, "'c' is constant within"),
        (lambda d: d.assign(c=d.x + np.sin(d.g)), {"covariates": ["c"]}, "collinear"),
        (lambda d: d.assign(x=d.x.where(d.g == 3, np.sin(d.g))), {}, "within one cluster only"),
        (lambda d: d.assign(y=(d.y > 0) & (d.g != 9)), {"outcome": "logit"}, "perfectly"),
        (
            lambda d: d.assign(y=d.m > d.groupby("g").m.transform("median")),
            {"outcome": "logit"},
            "perfectly",
        ),
    ],
)
def test_categories_that_cannot_be_fitted_become_a_slope(panel, run, both, change, options, reason):
    data = change(panel.assign(g=panel.year - 1995))
    result, note = both(data, "g", **options)
    covariates = ["trend", *options.get("covariates", [])]
    expected = run(data.assign(trend=data.g), cluster="g", **options | {"covariates": covariates})
    assert (result.t1, result.t2) == approx((expected.t1, expected.t2))
    assert reason in note


def test_a_binary_outcome_keeps_categories_that_can_be_fitted(panel, both):
    data = panel.assign(g=panel.year - 1995)
    data["y"] = data.y > data.groupby("g").y.transform("median")
    assert "count as categories" in both(data, "g", outcome="logit")[1]


def test_a_trend_over_600_days(run, both):
    numbers = np.random.default_rng(0).normal(size=(1800, 3))
    data = pd.DataFrame(numbers, columns=["x", "m", "y"]).assign(g=np.arange(1800) // 3)
    expected = run(data.assign(trend=data.g), covariates="trend", cluster="g")
    assert both(data, "g")[0].t1 == approx(expected.t1)
