import mpmath as mp
import numpy as np
import pytest
from scipy.optimize import minimize_scalar

import medtest
from medtest import SimplyAugmented, Truncated, optimal_b, pointwise_b, truncated_b
from tests.core import reference


def highest_peak(test):
    """The λ at which the discrepancy is largest, by a route that the search does not use."""
    grid = np.linspace(0, 16, 1601) ** 2
    values = np.pad(test.discrepancy(grid), 1, constant_values=-np.inf)
    edges = np.pad(grid, 1, mode="edge")
    peaks = [
        minimize_scalar(lambda lam: -test.discrepancy(lam), bounds=(edges[i], edges[i + 2]))
        for i in np.flatnonzero((values[1:-1] > values[:-2]) & (values[1:-1] > values[2:]))
    ]
    return min(peaks, key=lambda peak: peak.fun).x


@pytest.mark.slow
@pytest.mark.parametrize("eps", [1e-9, 1e-16])
@pytest.mark.parametrize("alpha", [1e-6, 1e-3, 0.01, 0.05, 0.0635, 0.0636, 0.1, 0.5, 0.99, 0.99999])
def test_optimal_b_brackets_the_root_in_mpmath(alpha, eps):
    b, allowed = optimal_b(alpha, eps), min(eps, 100 * eps * alpha)
    step = 1e-10 * min(1, 1000 * b)
    lam = highest_peak(SimplyAugmented(alpha, b - step))
    with mp.workdps(32):
        assert reference.discrepancy(alpha, b - step, lam) > allowed
        assert reference.discrepancy(alpha, b + step, lam) < allowed


@pytest.mark.slow
@pytest.mark.parametrize("eps", [1e-3, 1e-9, 1e-30])
def test_no_level_over_rejects_and_every_b_is_the_smallest(eps):
    rng = np.random.default_rng(6)
    levels = np.r_[10 ** rng.uniform(-7, -1, 10), rng.uniform(0.05, 0.08, 10), rng.random(10)]
    for alpha, b in zip(levels, optimal_b(levels, eps), strict=True):
        safe, unsafe = SimplyAugmented(alpha, b + 1e-10), SimplyAugmented(alpha, b - 1e-10)
        allowed = min(eps, 100 * eps * alpha)
        assert safe.discrepancy(highest_peak(safe)) < allowed
        assert unsafe.discrepancy(highest_peak(unsafe)) > allowed


@pytest.mark.slow
@pytest.mark.parametrize("alpha", [1e-5, 0.01, 0.05, 0.3, 0.49])
def test_truncated_b_brackets_the_root_in_mpmath(alpha):
    b = truncated_b(alpha)
    lam = highest_peak(Truncated(alpha, b - 1e-9))
    with mp.workdps(32):
        assert reference.discrepancy(alpha, b - 1e-10, lam, truncated=True) > 0
        assert reference.discrepancy(alpha, b + 1e-10, lam, truncated=True) < 0
    assert Truncated(alpha, b + 1e-10).discrepancy(np.linspace(0, 20, 4001) ** 2).max() < 0


@pytest.mark.slow
@pytest.mark.parametrize(("alpha", "lam"), [(0.05, 0), (0.05, 20), (0.7, 3), (1e-6, 200)])
def test_pointwise_b_brackets_the_root_in_mpmath(alpha, lam):
    b = pointwise_b(alpha, lam)
    with mp.workdps(45):
        assert reference.discrepancy(alpha, b - 1e-10, lam) > 0
        assert reference.discrepancy(alpha, b + 1e-10, lam) < 0


def test_optimal_b_falls_over_the_whole_range():
    levels = np.r_[
        np.logspace(-12, -2, 30), np.linspace(0.02, 0.99, 50), 1 - np.logspace(-3, -8, 6)
    ]
    assert (np.diff(optimal_b(levels)) < 0).all()


def test_small_levels_approach_pi_and_keep_their_size():
    assert (1 - optimal_b(1e-8)) / 1e-8 == pytest.approx(np.pi, rel=1e-6)
    peak = SimplyAugmented(1e-12).discrepancy(np.linspace(0, 1e-3, 50)).max()
    assert peak == pytest.approx(100 * 1e-9 * 1e-12, rel=1e-4, abs=0)


def test_levels_at_which_every_b_is_allowed():
    assert optimal_b(1 - 1e-10) == 0
    assert 0 < optimal_b(1 - 1.000001e-9) < 1e-9
    np.testing.assert_array_equal(truncated_b([0.5, 0.9]), 0)


def test_arrays_match_scalars():
    levels = np.array([[0.01, 0.2], [0.0636, 0.97]])
    for search in (optimal_b, truncated_b, lambda alpha: pointwise_b(alpha, 2)):
        np.testing.assert_allclose(search(levels), np.vectorize(search)(levels), atol=1e-13)
        assert isinstance(search(0.05), float)
        assert search([]).shape == (0,)
    assert medtest.SimplyAugmented(0.2).b == optimal_b(0.2)
