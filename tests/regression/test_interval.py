"""The LR interval, against calculations that share nothing with its search."""

import mpmath as mp
import numpy as np
import pytest
from scipy import optimize, stats

from medtest import lr_interval, lr_pvalue
from medtest._regression.calibration import calibrate

CUTOFF = stats.norm.isf(0.025)


def by_quartic(theta1, se1, theta2, se2, alpha=0.05):
    """With normal statistics, the stationary angles are the roots of a quartic in exp(i angle)."""
    with mp.workdps(60):
        a, b = mp.mpf(theta1) / se1, mp.mpf(theta2) / se2
        r = mp.sqrt(2) * mp.erfinv(1 - mp.mpf(alpha))
        powers = [r, a - 1j * b, 0, a + 1j * b, r]
        roots = mp.polyroots(powers, maxsteps=2000, extraprec=400, asc=True)
        values = [(a + r * mp.cos(mp.arg(w))) * (b + r * mp.sin(mp.arg(w))) for w in roots]
        return float(min(values) * se1 * se2), float(max(values) * se1 * se2)


def by_dense_search(a, b, alpha, df1, df2):
    """Walk round the edge in small steps, and polish every turning point by Brent's method."""

    def moved(side, df):
        return np.sign(side) * stats.t.isf(stats.norm.sf(stats.norm.isf(alpha / 2) * abs(side)), df)

    def product(offset, angle, sign=1):
        angle = angle + offset
        return sign * (a + moved(np.cos(angle), df1)) * (b + moved(np.sin(angle), df2))

    grid, found = np.arange(-0.01, 6.3, 1e-3), []
    slopes = np.sign(np.diff(product(0, grid)))
    for i in np.flatnonzero(np.diff(slopes)) + 1:
        settings = {"args": (grid[i], slopes[i]), "options": {"xatol": 1e-12}}
        found.append(
            slopes[i] * optimize.minimize_scalar(product, bounds=(-1e-3, 1e-3), **settings).fun
        )
    return min(found), max(found)


def assert_close(found, expected):
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-9 * (expected[1] - expected[0]))


@pytest.mark.parametrize(
    "case",
    [
        (0, 1, 0, 1),
        (0, 2, 5, 0.1),
        (2, 1, 2, 1),
        (2, 1, 2.0001, 1),  # two local minima, nearly tied
        (0.3, 1, -0.3001, 1),
        (2**0.5 * CUTOFF - 1e-3, 1, 2**0.5 * CUTOFF - 1e-3 + 1e-6, 1),  # and about to merge
        (1e6, 1, 1e6, 1),
        (-1e6, 1, 0.5, 1),
        (1e6, 1, 0, 1),
        (2.5e-6, 1e-6, -3e6, 1e6),
        (2.5e-150, 1e-150, 3e200, 1e200),
        (7, 1, 8, 1, 1e-12),
        (0.1, 1, 0.2, 1, 0.999),
    ],
)
def test_hard_cases_agree_with_the_quartic(case):
    assert_close(lr_interval(*case), by_quartic(*case))


@pytest.mark.slow
def test_calibrated_ends_agree_with_a_dense_search():
    rng = np.random.default_rng(0)
    for _ in range(25):
        a, b = rng.normal(size=2) * 10 ** rng.uniform(-1, 2)
        rest = 10 ** rng.uniform(-5, -0.5), *rng.choice([1, 2.5, 4, 30, np.inf], 2)
        assert_close(lr_interval(a, 1, b, 1, *rest), by_dense_search(a, b, *rest))


def test_it_excludes_zero_exactly_when_the_lr_test_rejects():
    rng, n = np.random.default_rng(1), 3000
    df = rng.choice([1, 3.5, 20, np.inf], (2, n))
    se = 10 ** rng.uniform(-8, 8, (2, n))
    theta = se * rng.uniform(-4, 4, (2, n))
    p = lr_pvalue(*calibrate(theta / se, df))
    on_edge = np.arange(n) % 4  # just rejected, just not, the next float up, anywhere
    alpha = np.choose(on_edge, [p, np.nextafter(p, 0), np.nextafter(p, 1), rng.random(n)])
    low, high = lr_interval(theta[0], se[0], theta[1], se[1], alpha, *df)
    np.testing.assert_array_equal((low > 0) | (high < 0), p <= alpha)
    assert np.all((low < theta.prod(axis=0)) & (theta.prod(axis=0) < high))
    assert np.all((np.fmin(abs(low), abs(high)) < 1e-9 * (high - low))[on_edge < 3])


def test_arrays_broadcast():
    low, high = lr_interval([[1], [-2]], 1, [0, 1, 3], 0.5, [0.1, 0.05, 0.01], df2=[[5], [np.inf]])
    assert low.shape == high.shape == (2, 3)
    assert (low[1, 2], high[1, 2]) == pytest.approx(lr_interval(-2, 1, 3, 0.5, 0.01))
    assert isinstance(lr_interval(1, 1, 1, 1)[0], float)
    assert lr_interval([], 1, 1, 1)[0].shape == (0,)


@pytest.mark.parametrize(
    "bad",
    [
        *({"theta1": np.nan}, {"theta2": np.inf}, {"theta1": "2"}, {"theta2": None}),
        *({"se1": 0}, {"se2": [1, -1]}, {"se1": np.inf}, {"alpha": 1}, {"alpha": 0}),
        *({"theta1": 10**400}, {"df2": 10**400}, {"alpha": 10**400}),
        {"theta2": np.ma.array([1.0, 2.0], mask=[False, True])},
        *({"df1": 0}, {"df2": np.nan}, {"se1": [1, 2], "se2": [1, 2, 3]}),
    ],
)
def test_a_bad_argument_is_named(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        lr_interval(**{"theta1": 1, "se1": 1, "theta2": 1, "se2": 1} | bad)


def test_ends_beyond_the_range_of_floats():
    assert lr_interval(1e200, 1e200, 1e200, 1e200) == (-np.inf, np.inf)
    assert lr_interval(5e200, 1e200, -5e200, 1e200) == (-np.inf, -np.inf)
    # Only the upper end is too large.
    low, high = lr_interval(1e154, 1e154, 1e154, 1e154)
    assert (low, high) == (pytest.approx(1e308 * lr_interval(1, 1, 1, 1)[0]), np.inf)


def test_a_masked_array_with_nothing_masked_is_an_array():
    assert lr_interval(np.ma.array([2.5]), 1, 3, 1)[0] == lr_interval(2.5, 1, 3, 1)[0]
