"""The simulation engine against its baselines: one core, n = 100, CPU time."""

import sys
from importlib.util import find_spec

import numpy as np
import statsmodels.api as sm
from timing import timed

from medtest import simulation

N = 100
LINEAR_GRID = np.sqrt(np.arange(26) / (N - 2))
LOGIT_GRID = np.arange(41) / 20
ROUNDS = 5
rng = np.random.default_rng(0)


def draw_normals():
    for _ in range(500):
        rng.standard_normal((100, 3 * N))
    return 500 * 100


def engine_linear():
    simulation.linear(N, LINEAR_GRID, replications=50_000)
    return 50_000


def statsmodels_linear():
    for theta2 in LINEAR_GRID:
        x, m, u2 = rng.standard_normal((3, N))
        _ = sm.OLS(m, x).fit().tvalues
        _ = sm.OLS(theta2 * m + u2, np.column_stack([x, m])).fit().tvalues
    return LINEAR_GRID.size


def engine_logit(engine, replications):
    simulation.logit(N, LOGIT_GRID, engine=engine, replications=replications)
    return replications * LOGIT_GRID.size


def statsmodels_logit():
    design = np.column_stack([np.ones(N), np.repeat([0, 1], N // 2), rng.standard_normal(N)])
    for theta2 in LOGIT_GRID:
        y = theta2 * design[:, 2] + rng.logistic(size=N) > 0
        _ = sm.Logit(y, design).fit(disp=False).tvalues
    return LOGIT_GRID.size


def microseconds(jobs):
    """Time the jobs in turn, several times over, and return each one's median time per item."""
    times = {name: [] for name in jobs}
    for _ in range(ROUNDS):
        for name, job in jobs.items():
            items, seconds = timed(job)
            times[name].append(1e6 * seconds / items)
    return {name: np.median(each) for name, each in times.items()}


def main():
    jobs = {
        "3n normals": draw_normals,
        "linear engine, a replication for 26 θ2": engine_linear,
        "statsmodels OLS, one θ2": statsmodels_linear,
        "statsmodels Logit, a fit": statsmodels_logit,
        "logit engine (numpy), a fit": lambda: engine_logit("numpy", 2_000),
    }
    if find_spec("numba"):
        jobs["logit engine (numba), a fit"] = lambda: engine_logit("numba", 10_000)
    times = microseconds(jobs)
    for name, value in times.items():
        print(f"{name:42}{value:10.2f} µs")

    normals, linear, _, loop, *logit = times.values()
    print(f"linear: {linear / normals:.2f} times the cost of the draws (target: at most 2)")
    for engine, fit in zip(("numpy", "numba"), logit, strict=False):
        print(f"logit, {engine}: {loop / fit:.0f} times faster than statsmodels")
    print("logit target: at least 150, for the fastest engine installed")
    return int(linear > 2 * normals or loop < 150 * min(logit))


if __name__ == "__main__":
    sys.exit(main())
