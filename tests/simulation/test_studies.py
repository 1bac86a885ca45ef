"""The public functions, against distribution theory and against plain loops."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import medtest
from medtest import simulation
from medtest.simulation import _logit_fits


def assert_near(table, expected):
    expected = np.asarray(expected)
    se = np.sqrt(expected * (1 - expected) / table.replications)
    assert (np.abs(table.rate - expected) < 4 * se).all(), table.assign(expected=expected)


@pytest.mark.parametrize("intercept", [False, True])
def test_with_one_huge_path_the_test_is_a_t_test_of_the_other(intercept):
    table = simulation.linear(
        10, [0, 1e3], theta1=[0, 1e3], intercept=intercept, tests=medtest.LR(0.05)
    )
    df = np.array([9, 8]) - intercept
    assert_near(table.iloc[[1, 2]], 2 * stats.t.sf(stats.norm.isf(0.025), df))


def test_calibration_makes_that_t_test_exact():
    table = simulation.linear(8, 1e3, small_sample=True, intercept=True)
    assert_near(table, 0.05)


def test_large_samples_have_the_theoretical_power():
    n, test = 500, medtest.SimplyAugmented(0.05)
    table = simulation.linear(n, [0, 0.05, 0.1], theta1=[0, 0.1], tests=test, replications=10_000)
    assert_near(table, test.power(n * table.theta1**2, n * table.theta2**2))


def test_fixed_x_gives_the_noncentral_t_law():
    x = np.linspace(-1, 3, 12)
    table = simulation.linear(12, 1e3, theta1=0.3, x=x, tests=medtest.LR(0.05))
    assert_near(table, stats.ncf.sf(medtest.critical_value(0.05), 1, 11, 0.3**2 * (x @ x)))


def test_the_packages_default_is_simulated_as_it_is_run():
    drawn = []

    def recorded(rng, shape):
        drawn.append(rng.standard_normal(shape))
        return drawn[-1]

    x, theta, alphas = np.linspace(-2, 2, 14), 0.5, np.arange(1, 10) / 20
    table = simulation.linear(
        14,
        theta,
        theta1=theta,
        x=x,
        errors=recorded,
        sd="exp",
        cov_type="HC3",
        small_sample=True,
        intercept=True,
        tests={alpha: medtest.SimplyAugmented(alpha) for alpha in alphas},
        replications=30,
    )
    pvalues = []
    for u1, u2 in zip(*(np.exp(0.4 * x) * np.array(drawn)), strict=True):
        m = theta * x + u1
        data = pd.DataFrame({"x": x, "m": m, "y": theta * m + u2})
        pvalues.append(medtest.mediation_test(data, x="x", m="m", y="y").pvalue)
    assert table.rejections.tolist() == [np.sum(np.array(pvalues) <= a) for a in alphas]


def test_a_readers_functions_give_the_results_of_the_named_ones():
    named = simulation.linear(20, 0.4, sd=["abs", "exp"], replications=500)
    own = simulation.linear(
        20,
        0.4,
        errors=lambda rng, shape: rng.standard_normal(shape),
        sd=lambda x: np.exp(0.4 * x),
        replications=500,
    )
    assert own.rejections.tolist() == named.query("sd == 'exp'").rejections.tolist()
    assert set(own.errors) == set(own.sd) == {"custom"}


def test_a_last_short_block_is_counted_once():
    table = simulation.linear(5, 1e5, theta1=1e5, replications=10_001)
    assert table.rejections.tolist() == [10_001, 10_001]
    assert table.se.tolist() == [0, 0]


def test_the_logit_study_approaches_the_theory():
    table = simulation.logit(200, [0, 2], replications=10_000)
    tests = medtest.LR(0.05), medtest.SimplyAugmented(0.05)
    assert_near(table, [test.nrp(lam) for lam in (0, 100) for test in tests])


def test_logit_tables_do_not_depend_on_the_engine():
    pytest.importorskip("numba")
    plain, fast = (
        simulation.logit(16, [0, 1, 1.1, 3], engine=engine, replications=3000)
        for engine in ("numpy", "numba")
    )
    pd.testing.assert_frame_equal(plain, fast)


def test_separated_samples_are_counted_and_do_not_reject():
    table = simulation.logit(10, 1e6, replications=500)
    assert table[["separated", "unconverged", "rejections"]].values.tolist() == [[500, 0, 0]] * 2


def test_unconverged_fits_are_counted(monkeypatch):
    monkeypatch.setattr(_logit_fits, "_QUICK_STEPS", 1)
    monkeypatch.setattr(_logit_fits, "_CAREFUL_STEPS", 1)
    table = simulation.logit(200, 0.5, replications=50)
    assert table[["separated", "unconverged", "rejections"]].values.tolist() == [[0, 50, 0]] * 2


@pytest.mark.slow
def test_without_numba_the_logit_study_runs_and_a_demand_for_it_is_refused():
    script = """
import sys
sys.modules["numba"] = None
from medtest import simulation
from medtest.simulation import _arguments
assert not _arguments.compiled("auto", 1e12)
print(simulation.logit(20, 1, replications=500).rejections.tolist())
simulation.logit(20, 1, engine="numba")
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.strip() == str(simulation.logit(20, 1, replications=500).rejections.tolist())
    assert "ValueError: engine='numba' needs numba" in done.stderr


@pytest.mark.slow
def test_bootstrap_tests_are_ordered_as_theory_says():
    table = simulation.bootstrap(40, [0, 50], theta1=[0, 50], resamples=199, replications=1500)
    rate = table.pivot(index=["theta1", "theta2"], columns="test", values="rate")
    assert (rate.loc[50, 50] == 1).all()
    assert rate.loc[(0, 0), "Percentile bootstrap"] < 0.01 < rate.loc[(0, 0), "Simply augmented"]
    for null in [(0, 50), (50, 0)]:
        assert rate.loc[null].between(0.03, 0.09).all()


@pytest.mark.parametrize(
    ("study", "settings", "message"),
    [
        ("linear", {"n": 4}, r"n must be a whole number in \[5"),
        ("linear", {"n": 20.5}, "n must be a whole number"),
        ("linear", {"n": "20"}, "n must be a whole number"),
        ("linear", {"n": []}, "n must hold at least one"),
        ("linear", {"theta2": np.nan}, "theta2 must be in"),
        ("linear", {"theta1": [[0, 1]]}, "theta1 must be a number or a list"),
        ("linear", {"errors": "cauchy"}, "errors must be one of"),
        ("linear", {"errors": lambda rng, shape: rng.random(3)}, "errors must return an array"),
        ("linear", {"errors": lambda rng, shape: np.full(shape, np.inf)}, "must return finite"),
        ("linear", {"errors": lambda rng, shape: np.zeros(shape)}, "no variation"),
        ("linear", {"sd": lambda x: x}, "sd must return finite numbers that are not negative"),
        ("linear", {"sd": lambda x: [1, 2]}, "sd must return one number for each x"),
        ("linear", {"sd": ["abs", "abs"]}, "sd must have different names"),
        ("linear", {"x": np.arange(5)}, "x must hold n numbers"),
        ("linear", {"x": np.ones(20)}, "x must not be constant"),
        ("linear", {"x": np.eye(20)[0]}, "x must not be constant but for one"),
        ("linear", {"cov_type": "HC4"}, "cov_type must be one of"),
        ("linear", {"cov_type": ["HC0", "HC0"]}, "cov_type must have different names"),
        ("linear", {"sd": ["abs"] * 21}, "sd must hold at most 20"),
        ("linear", {"n": [9, 9], "theta1": range(500), "theta2": range(500)}, "1,000,000 rows"),
        ("logit", {"n": [6] * 501, "theta2": range(500)}, "501,000 rows"),
        ("bootstrap", {"n": [15] * 41, "theta1": range(50), "theta2": range(50)}, "512,500 rows"),
        ("linear", {"tests": ["LR"]}, "tests must hold tests"),
        ("linear", {"tests": [medtest.LR(0.05), medtest.LR(0.1)]}, "different names"),
        ("linear", {"replications": 0}, "replications must be a whole number"),
        ("linear", {"seed": None}, "seed must be a whole number"),
        ("logit", {"n": 21}, "n must be even"),
        ("logit", {"engine": "gpu"}, "engine must be one of"),
        ("logit", {"errors": lambda rng, shape: np.zeros(shape)}, "no variation"),
        ("logit", {"errors": lambda rng, shape: np.full(shape, 0.3)}, "no variation"),
        ("bootstrap", {"n": 10}, r"n must be a whole number in \[15"),
        ("bootstrap", {"resamples": 20}, r"resamples must be a whole number in \[39"),
        ("bootstrap", {"alpha": 1}, "alpha must be in"),
    ],
)
def test_bad_arguments_are_named(study, settings, message):
    with pytest.raises(ValueError, match=message):
        getattr(simulation, study)(**{"n": 20, "theta2": 0, "replications": 10} | settings)
