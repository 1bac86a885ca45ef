"""On the same draws, the engine's statistics are those of statsmodels."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from scipy.optimize import linprog
from scipy.special import expit

import medtest
from medtest._regression.standard_errors import KINDS
from medtest.simulation import _logit_fits
from medtest.simulation._designs import fit_paths
from medtest.simulation._laws import LAWS
from medtest.simulation._resampling import excludes_zero, resampled_errors

THETA2 = np.arange(41) / 20


@pytest.fixture(params=["numpy", "numba"])
def compiled(request):
    if request.param == "numba":
        pytest.importorskip("numba")
    return request.param == "numba"


def logit_draws(samples, n, law="normal"):
    rng = np.random.default_rng(n)
    return LAWS[law](rng, (samples, 2, n // 2)), rng.logistic(size=(samples, 2, n // 2))


def logit_design(m):
    return np.column_stack([np.ones(m.size), np.repeat([0, 1], m.size // 2), m.ravel()])


@pytest.mark.parametrize("intercept", [False, True])
@pytest.mark.parametrize("fixed_x", [False, True])
@pytest.mark.parametrize("n", [6, 100])
def test_linear_statistics_equal_statsmodels(n, fixed_x, intercept):
    rng = np.random.default_rng(n)
    x = rng.standard_normal(n if fixed_x else (3, n))
    u1, u2 = np.abs(x) * LAWS["lognormal"](rng, (2, 3, n))
    first, second = fit_paths([x, u1, u2], tuple(KINDS), intercept)
    for i, xi in enumerate(np.broadcast_to(x, u1.shape)):
        for theta1, theta2 in [(0, 0), (0, 0.59), (0.4, -2)]:
            m = theta1 * xi + u1[i]
            y = 0.7 * xi + theta2 * m + u2[i]
            base = np.column_stack([np.ones(n), xi] if intercept else [xi])
            models = sm.OLS(m, base), sm.OLS(y, np.column_stack([base, m]))
            for model, path, theta in zip(models, (first, second), (theta1, theta2), strict=True):
                expected = [model.fit(cov_type=kind).tvalues[-1] for kind in tuple(KINDS)]
                assert_allclose((theta + path.error[i]) / path.se[:, i], expected, 0, 1e-8)


@pytest.mark.slow
@pytest.mark.parametrize(("n", "law"), [(50, "chi2"), (100, "normal"), (500, "t5")])
def test_logit_statistics_equal_statsmodels(n, law, compiled):
    m, noise = logit_draws(3, n, law)
    t, _ = _logit_fits.logit_t(m, noise, THETA2, compiled)
    for (k, i), value in np.ndenumerate(t):
        y = (THETA2[k] * m[i] + noise[i] > 0).ravel()
        expected = sm.Logit(y, logit_design(m[i])).fit(disp=False).tvalues[-1]
        assert value == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("n", [10, 20, 50])
def test_the_engines_agree_even_where_fits_separate(n):
    pytest.importorskip("numba")
    m, noise = logit_draws(1500, n, "t5")
    plain, fast = (_logit_fits.logit_t(m, noise, 2 * THETA2, flag) for flag in (False, True))
    assert plain[1].any()
    assert_array_equal(plain[1], fast[1])
    assert_allclose(plain[0], fast[0], rtol=0, atol=1e-6)


def test_separation_is_what_a_linear_programme_finds(compiled):
    m, noise = logit_draws(60, 10)
    t, separated = _logit_fits.logit_t(m, noise, THETA2, compiled)
    assert 0 < separated[-1].sum() < 60
    assert_array_equal(np.isnan(t), separated)
    for i in range(60):
        # Is there a direction along which no observation's likelihood falls, and some rise?
        signs = np.sign(THETA2[-1] * m[i] + noise[i]).reshape(-1, 1)
        margins = signs * logit_design(m[i])
        best = linprog(-margins.sum(axis=0), A_ub=-margins, b_ub=np.zeros(10), bounds=(-1, 1))
        assert separated[-1, i] == (best.fun < -1e-7)


def test_logit_statistics_ignore_units_and_the_order_of_the_grid(compiled):
    m, noise = logit_draws(200, 40)
    order = np.random.default_rng(0).permutation(THETA2.size)
    t, _ = _logit_fits.logit_t(m, noise, THETA2, compiled)
    shuffled, _ = _logit_fits.logit_t(1e7 * m, noise, THETA2[order] / 1e7, compiled)
    assert_allclose(shuffled, t[order], rtol=0, atol=1e-6)


def test_the_kernels_logistic_function_is_accurate_everywhere():
    pytest.importorskip("numba")
    from medtest.simulation._logit_kernel import _odds

    eta = np.r_[np.linspace(-60, 60, 4001), -1e300, 1e300]
    up, down = np.transpose([_odds.py_func(value) for value in eta])
    assert_allclose(up / (up + down), expit(eta), rtol=0, atol=1e-14)


def test_resampled_estimates_equal_refits():
    rng = np.random.default_rng(3)
    x, u1, u2 = sample = rng.standard_normal((3, 20))
    rows = rng.integers(20, size=(10, 20))
    counts = np.array([np.bincount(row, minlength=20) for row in rows], float)
    m = 0.3 * x + u1
    y = 0.5 * m + u2
    for picked, error1, error2 in zip(rows, *resampled_errors(sample, counts), strict=True):
        design = np.column_stack([np.ones(20), x, m])[picked]
        assert 0.3 + error1 == pytest.approx(sm.OLS(m[picked], design[:, :2]).fit().params[-1])
        assert 0.5 + error2 == pytest.approx(sm.OLS(y[picked], design).fit().params[-1])


def test_bootstrap_decisions_equal_those_from_sorted_replicates():
    rng = np.random.default_rng(4)
    centres = rng.normal(0, 2, (2, 400, 1))
    estimates = centres.prod(axis=0).ravel()
    replicates = (centres + rng.standard_normal((2, 400, 999))).prod(axis=0)
    decisions = excludes_zero(estimates, replicates, 0.05)
    assert 0 < decisions[:, 0].sum() < decisions[:, 1].sum() < 400
    for estimate, row, decided in zip(estimates, np.sort(replicates), decisions, strict=True):
        z0 = stats.norm.ppf(np.mean(row < estimate))
        ranks = np.rint(1000 * stats.norm.cdf(2 * z0 + stats.norm.ppf([0.025, 0.975])))
        low, high = row[ranks.clip(1, 999).astype(int) - 1]
        assert decided.tolist() == [not row[24] < 0 < row[974], not low < 0 < high]


@pytest.mark.parametrize(
    ("name", "law"),
    [
        ("normal", stats.norm()),
        ("t5", stats.t(5)),
        ("chi2", stats.chi2(3)),
        ("lognormal", stats.lognorm(1)),
    ],
)
def test_error_laws_are_the_standardised_textbook_ones(name, law):
    draws = LAWS[name](np.random.default_rng(5), (100_000,))
    assert stats.kstest(law.mean() + law.std() * draws, law.cdf).pvalue > 0.001


@pytest.mark.parametrize("fixed", [False, True])
def test_satterthwaite_is_the_analysis_own(fixed):
    x, u1, u2 = np.random.default_rng(5).normal(size=(3, 4, 20))
    x = np.tile(np.arange(20) < 3, (4, 1)) * 1.0 if fixed else x
    first, second = fit_paths([x[0] if fixed else x, u1, u2], ["HC3"], True, satterthwaite=True)
    for i in range(4):
        data = pd.DataFrame({"x": x[i], "m": u1[i], "y": u2[i]})
        found = medtest.mediation_test(data, x="x", m="m", y="y", small_sample="satterthwaite")
        assert [first.df[0, i], second.df[0, i]] == pytest.approx([found.df1, found.df2])
