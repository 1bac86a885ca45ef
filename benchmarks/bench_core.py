"""The b-search and the p-value, each against a baseline in the same run. Times are medians."""

import subprocess
import sys
from math import erf, exp, pi, sqrt

import numpy as np
from scipy import integrate, optimize, special
from timing import medians, timed

import medtest

LEVELS = np.arange(1, 100) / 100

# A new process, so that nothing is warm. Loading SciPy is outside the clock, as for the baseline.
COLD_SEARCH = """
import time, numpy, medtest, scipy.optimize.elementwise
start = time.process_time()
medtest.optimal_b(numpy.arange(1, 100) / 100)
print(time.process_time() - start)
"""


def plain_discrepancy(alpha, b, lam):
    """Appendix B's two integrals by adaptive quadrature, with scalar `math` functions."""
    c, s, mu = -special.ndtri(alpha / 2), sqrt(b), sqrt(lam)

    def cdf(t):
        return erf(t / sqrt(2))

    def density(t):
        return (exp(-((t - mu) ** 2) / 2) + exp(-((t + mu) ** 2) / 2)) / sqrt(2 * pi)

    def inner(t):
        return (cdf(t / s) - cdf(s * t) - alpha) * density(t)

    def outer(t):
        return (1 - alpha - cdf(s * t)) * density(t)

    pieces = [(inner, 0, c), (outer, c, c / s)]
    return sum(integrate.quad(*piece, epsabs=1e-15, epsrel=1e-9)[0] for piece in pieces)


def plain_b(alpha):
    """brentq on the largest discrepancy: a scan over λ, then a refinement of each peak."""
    grid = np.linspace(0, 13, 64) ** 2

    def excess(b):
        values = [plain_discrepancy(alpha, b, lam) for lam in grid]
        peaks = [
            -optimize.minimize_scalar(
                lambda lam: -plain_discrepancy(alpha, b, lam), bounds=(grid[i - 1], grid[i + 1])
            ).fun
            for i in range(1, grid.size - 1)
            if values[i - 1] < values[i] > values[i + 1]
        ]
        return max(values + peaks) - 1e-9

    return optimize.brentq(excess, (1 - alpha) ** 2 / 4, 1, xtol=1e-10)


def cold_search():
    return float(subprocess.check_output([sys.executable, "-c", COLD_SEARCH]))


def plain_search():
    return [plain_b(alpha) for alpha in LEVELS]


def main():
    rounds = []
    for _ in range(5):
        roots, seconds = timed(plain_search)
        rounds.append((cold_search(), seconds))
    ours, plain = np.median(rounds, axis=0)
    gap = np.abs(roots - medtest.optimal_b(LEVELS)).max()
    print(f"Table 4, 99 rows, cold: medtest {ours:.3f} s, quad and brentq {plain:.1f} s")
    print(f"  {plain / ours:.0f} times faster (target: at least 50); largest difference {gap:.0e}")

    t1, t2 = np.random.default_rng(0).normal(size=(2, 1_000_000))
    argument = np.minimum(np.abs(t1), np.abs(t2)) / np.sqrt(2)
    ours, plain = medians(lambda: medtest.pvalue(t1, t2), lambda: special.erfc(argument), rounds=7)
    print(f"A million p-values: medtest {ours * 1e3:.1f} ms, erfc {plain * 1e3:.1f} ms")
    print(f"  {ours / plain:.1f} times as long (target: at most 10)")


if __name__ == "__main__":
    main()
