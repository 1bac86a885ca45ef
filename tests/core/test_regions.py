import itertools

import mpmath as mp
import numpy as np
import pytest

import medtest
from medtest import LR, VG2, Exact, SimplyAugmented, Sobel, Truncated
from tests.core import reference

SIX = [LR(0.05), Sobel(0.05), Exact(0.05), Truncated(0.05), SimplyAugmented(0.05), VG2()]
LAMBDAS = [(0, 0), (0.3, 5), (40, 2), (0, 1e4), (1e4, 3), (1e4, 9900)]
six = pytest.mark.parametrize("test", SIX, ids=lambda test: test.name)


def statistics(seed, size=20_000):
    """Points that crowd the diagonal, where the tests differ."""
    rng = np.random.default_rng(seed)
    t1 = rng.normal(scale=2, size=size)
    return t1, t1 * np.exp(rng.normal(size=size) * 10 ** rng.uniform(-3, 0, size))


@pytest.mark.slow
@pytest.mark.parametrize("lams", LAMBDAS)
@pytest.mark.parametrize(("alpha", "b"), [(1e-8, 0.999), (0.05, 0.87), (0.9, 0.03), (0.2, 1e-3)])
def test_augmented_power_against_mpmath(alpha, b, lams):
    c, s = reference.cutoff(alpha), mp.sqrt(b)
    breaks = sorted([*mp.linspace(0, c, 5), s * c])
    simple = reference.power(lambda t: t / s, c, breaks, *lams)
    truncated = reference.power(lambda t: min(t / s, c), c, breaks, *lams)
    assert SimplyAugmented(alpha, b).power(*lams) == pytest.approx(float(simple), abs=1e-12)
    assert Truncated(alpha, b).power(*lams) == pytest.approx(float(truncated), abs=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize("lams", LAMBDAS)
@pytest.mark.parametrize("alpha", [1e-12, 0.05, 0.999])
def test_sobel_and_lr_power_against_mpmath(alpha, lams):
    with mp.workdps(25):
        sobel = reference.sobel_power(alpha, *lams)
        lr = mp.fprod(1 - reference.cdf(reference.cutoff(alpha), mp.sqrt(lam)) for lam in lams)
    assert Sobel(alpha).power(*lams) == pytest.approx(float(sobel), abs=1e-12)
    assert LR(alpha).power(*lams) == pytest.approx(float(lr), abs=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize("lams", LAMBDAS)
def test_vg2_power_against_mpmath(lams):
    from medtest._core.closed_form_regions import _VG2_KNOTS

    t, g = _VG2_KNOTS.T
    expected = reference.power(lambda low: np.interp(float(low), g, t), g[-1], np.unique(g), *lams)
    assert VG2().power(*lams) == pytest.approx(float(expected), abs=1e-12)


@pytest.mark.parametrize("r", [0, 1, 18, 98, 9998])
def test_exact_test_is_similar_and_its_power_is_a_sum_over_intervals(r):
    test = Exact(1 / (r + 2))
    np.testing.assert_allclose(test.nrp([0, 0.7, 12, 1e4]), test.alpha, atol=1e-13, rtol=0)
    masses = np.diff(medtest.chi2_cdf(np.r_[0, test.knots, np.inf], [[1.5], [6]]))
    assert test.power(1.5, 6) == pytest.approx(masses[0] @ masses[1], abs=1e-13)


@six
def test_decisions_have_the_computed_frequency(test):
    size = 400_000
    t1, t2 = np.random.default_rng(2).normal([[0.7], [1.5]], size=(2, size))
    power = test.power(0.7**2, 1.5**2)
    assert abs(test.rejects(t1, t2).mean() - power) < 4 * np.sqrt(power * (1 - power) / size)


@six
def test_sign_and_order_do_not_matter(test):
    t1, t2 = statistics(3)
    decisions = test.rejects(t1, t2)
    assert 0 < decisions.mean() < 1
    for s1, s2 in itertools.product([1, -1], repeat=2):
        np.testing.assert_array_equal(test.rejects(s2 * t2, s1 * t1), decisions)


def test_decisions_follow_the_printed_rules():
    t1, t2 = statistics(4)
    v1, v2 = np.sort([t1**2, t2**2], axis=0)
    crit = medtest.critical_value(0.05)
    lr, wedge = v1 > crit, v1 / v2 > 0.8
    np.testing.assert_array_equal(LR(0.05).rejects(t1, t2), lr)
    np.testing.assert_array_equal(Sobel(0.05).rejects(t1, t2), v1 * v2 / (v1 + v2) > crit)
    np.testing.assert_array_equal(SimplyAugmented(0.05, 0.8).rejects(t1, t2), lr | wedge)
    np.testing.assert_array_equal(Truncated(0.05, 0.8).rejects(t1, t2), lr | wedge & (v2 < crit))


@pytest.mark.parametrize(
    "chain",
    [
        [Sobel(0.05), LR(0.05), Truncated(0.05, 0.87), SimplyAugmented(0.05, 0.87)],
        [LR(0.05), Exact(0.05)],
        [SimplyAugmented(alpha) for alpha in (1e-6, 0.01, 0.05, 0.0636, 0.1, 0.5, 0.99)],
    ],
)
def test_regions_are_nested(chain):
    for inner, outer in itertools.pairwise(test.rejects(*statistics(5)) for test in chain):
        assert not (inner & ~outer).any()
        assert (outer & ~inner).any()


@six
def test_extreme_statistics(test):
    t1 = [0, 0, np.nan, 5, np.inf, np.inf, np.inf, 1e300]
    t2 = [0, np.inf, 5, np.nan, np.inf, 3, 1, 1e308]
    assert test.rejects(t1, t2).tolist() == [False] * 4 + [True, True, False, True]


@six
def test_shapes(test):
    assert test.power(np.ones((3, 1)), np.arange(4)).shape == (3, 4)
    assert test.nrp([]).shape == (0,)
    assert isinstance(test.nrp(1), float)
    assert isinstance(test.discrepancy(1), float)
    assert test.power(np.inf, np.inf) == pytest.approx(1)


def test_ends_of_the_range_of_b():
    lam = np.array([0, 2, 30])
    np.testing.assert_allclose(SimplyAugmented(0.05, 1).nrp(lam), LR(0.05).nrp(lam), atol=1e-15)
    np.testing.assert_allclose(SimplyAugmented(0.05, 0).discrepancy(lam), 0.95)
    below = medtest.chi2_cdf(medtest.critical_value(0.05), lam)
    np.testing.assert_allclose(Truncated(0.05, 0).discrepancy(lam), 0.9 * below)


@pytest.mark.slow
@pytest.mark.parametrize("make", [SimplyAugmented, Truncated])
@pytest.mark.parametrize("lam", [0, 5.5, 108, 300])
def test_discrepancy_keeps_its_digits_where_it_is_tiny(make, lam):
    with mp.workdps(70):
        expected = reference.discrepancy(0.05, 0.87, lam, truncated=make is Truncated)
    assert make(0.05, 0.87).discrepancy(lam) == pytest.approx(float(expected), rel=1e-10, abs=0)


def test_slope_and_stationary_points():
    test = SimplyAugmented(0.05, 0.87)
    lam = np.array([0.01, 3, 20])
    numeric = (test.discrepancy(lam + 1e-5) - test.discrepancy(lam - 1e-5)) / 2e-5
    np.testing.assert_allclose(test.discrepancy_slope(lam), numeric, rtol=1e-6)
    assert test.discrepancy_slope(0) == pytest.approx(test.discrepancy_slope(1e-10))

    turns = test.stationary_points()
    rise = test.discrepancy(turns + np.array([[-0.01], [0.01]])) - test.discrepancy(turns)
    np.testing.assert_array_equal(np.sign(rise), [[-1, 1, -1]] * 2)
