"""The numbers, against statsmodels on the raw columns and Monte Carlo."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import stats

import medtest

COVARIATES = ["age", "site"]


def assert_same_t(a, b, rel=1e-9):
    assert (a.t1, a.t2) == pytest.approx((b.t1, b.t2), rel=rel)


@pytest.mark.parametrize("cov_type", ["nonrobust", "HC0", "HC1", "HC2", "HC3"])
def test_linear_paths_equal_statsmodels(data, run, cov_type):
    result = run(data, covariates=COVARIATES, cov_type=cov_type)
    first = smf.ols("m ~ x + age + site", data).fit(cov_type=cov_type, use_t=True)
    second = smf.ols("y ~ x + m + age + site", data).fit(cov_type=cov_type, use_t=True)
    table = result.to_frame()[["estimate", "se", "t", "pvalue", "ci_low", "ci_high"]]
    for row, fit, term in (
        ("x -> m", first, "x"),
        ("m -> y", second, "m"),
        ("direct", second, "x"),
    ):
        expected = fit.summary2().tables[1].loc[term]
        np.testing.assert_allclose(table.loc[row], expected, rtol=1e-9)
    assert result.indirect_effect == pytest.approx(first.params["x"] * second.params["m"])
    assert result.lr_pvalue == pytest.approx(max(first.pvalues["x"], second.pvalues["m"]))
    assert (result.df1, result.df2, result.cov_type) == (115, 114, cov_type)


@pytest.mark.parametrize("outcome", ["logit", "probit"])
@pytest.mark.parametrize(("asked", "used"), [("nonrobust", "nonrobust"), ("HC3", "HC0")])
def test_binary_paths_equal_statsmodels(data, run, outcome, asked, used):
    result = run(data, y="event", covariates=COVARIATES, outcome=outcome, cov_type=asked)
    fit = getattr(smf, outcome)("event ~ x + m + age + site", data).fit(disp=0, cov_type=used)
    assert (result.theta2, result.t2, result.direct_effect, result.direct_se) == pytest.approx(
        (fit.params["m"], fit.tvalues["m"], fit.params["x"], fit.bse["x"]), rel=1e-7
    )
    assert (result.cov_type1, result.cov_type2) == (asked, used)
    assert used in result.cov_type
    assert result.z2 == result.t2 and abs(result.z1) < abs(result.t1)


def test_tests_see_the_calibrated_statistics(data, run):
    result = run(data.head(15))
    assert result.z1 == pytest.approx(stats.norm.ppf(stats.t.cdf(result.t1, 13)))
    assert result.z2 == pytest.approx(stats.norm.ppf(stats.t.cdf(result.t2, 12)))
    assert result.pvalue == medtest.pvalue(result.z1, result.z2)
    assert result.sobel_pvalue == medtest.sobel_pvalue(result.z1, result.z2)
    plain = run(data.head(15), small_sample=False)
    assert (plain.z1, plain.z2) == (plain.t1, plain.t2) == (result.t1, result.t2)


def test_huge_statistics_stay_finite_and_distinct(run):
    x, u1, u2 = np.random.default_rng(0).normal(size=(3, 5000))
    m = x + 1e-3 * u1
    result = run(pd.DataFrame({"x": x, "m": m, "y": m + 1e-5 * u2}))
    assert 100 < result.z2 < result.z1 < 1000
    assert result.reject and not result.only_augmentation
    assert "< 0.001" in str(result)


def test_slopes_that_are_zero_but_for_rounding_do_not_tie(run):
    x = np.tile([-1, 1], 8)
    m = np.tile([-1, -1, 1, 1], 4)
    result = run(pd.DataFrame({"x": 0.1 * x + 3, "m": 0.7 * m, "y": 0.3 * x * m}))
    assert (result.t1, result.t2, result.pvalue) == (0, 0, 1)


@pytest.mark.parametrize("outcome", ["linear", "logit"])
@pytest.mark.parametrize("column", ["x", "m", "y", "age"])
@pytest.mark.parametrize(("offset", "scale"), [(1e9, 1), (0, 1e-9), (0, 1e200), (0, 1e-200)])
def test_units_do_not_matter(data, run, outcome, column, offset, scale):
    data = data if outcome == "linear" else data.assign(y=data.event)
    moved = data.assign(**{column: offset + scale * data[column]})
    options = {"covariates": COVARIATES, "outcome": outcome}
    assert_same_t(run(moved, **options), run(data, **options), rel=1e-6 if offset else 1e-9)


def test_decision_is_the_regions(run):
    rng = np.random.default_rng(3)
    results = [
        run(pd.DataFrame(rng.normal(size=(20, 3)), columns=list("xmy")), alpha=0.25)
        for _ in range(100)
    ]
    z1, z2, reject, only = np.array(
        [(r.z1, r.z2, r.reject, r.only_augmentation) for r in results]
    ).T
    np.testing.assert_array_equal(reject, medtest.SimplyAugmented(0.25).rejects(z1, z2))
    np.testing.assert_array_equal(only, reject - medtest.LR(0.25).rejects(z1, z2))
    assert 0 < only.sum() < reject.sum()


@pytest.mark.parametrize("outcome", ["linear", "logit"])
def test_memory_is_linear_in_the_rows(data, run, outcome):
    large = data.sample(50_000, replace=True, random_state=0)
    run(data, y="event", outcome=outcome)
    tracemalloc.start()
    try:
        run(large, y="event", covariates=COVARIATES, outcome=outcome)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 1000 * len(large)  # a hat matrix would take 400,000 bytes a row
