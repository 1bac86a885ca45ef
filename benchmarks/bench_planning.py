"""``study_power`` beside a simulation of whole studies: its error, and how much faster it is."""

import sys
from pathlib import Path

import numpy as np
from timing import timed

import medtest

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "planning"))
from reference import draw, statistics

STUDIES = 40_000
ANALYSES = [("HC3", True), ("HC3", "satterthwaite"), ("HC0", False)]
# n, theta1, theta2, the share treated, covariates
DESIGNS = [
    (6, 2.0, 2.0, None, 0),
    (15, 0.8, 0.8, None, 0),
    (20, 2.0, 1.0, 0.1, 3),
    (50, 0.15, 0.15, None, 0),
    (50, 1.8, 0.5, 0.06, 0),
    (60, 0.9, 0.5, 0.3, 10),
    (80, 0.45, 0.45, None, 40),
    (80, 2.0, 1.0, 0.05, 40),
    (100, 1.8, 0.5, 0.03, 20),
    (120, 0.27, 0.27, None, 0),
    (120, 2.0, 0.5, 0.02, 2),
    (200, 0.4, 0.25, 0.5, 10),
    (600, 0.8, 0.12, 0.02, 0),
]


def simulate(design):
    rng, test, rejections = np.random.default_rng(12), medtest.SimplyAugmented(0.05), 0
    for _ in range(STUDIES // 100):
        data = draw(rng, 100, *design)
        rejections += np.array([test.rejects(*statistics(data, *a)).sum() for a in ANALYSES])
    return rejections / STUDIES


def main():
    medtest.study_power(10, 1, 1)  # imports and tables load once
    print(f"planned and simulated power in %, standard errors up to {50 / STUDIES**0.5:.2f}")
    print(f"{'design':28}", *(f"{cov} {small}".ljust(17) for cov, small in ANALYSES), "faster")
    worst, searches, gains = 0, [], []
    for design in DESIGNS:
        simulated, slow = timed(simulate, design)
        cells, fast = [], 0
        for (cov, small), rate in zip(ANALYSES, simulated, strict=True):
            options = dict(
                treated=design[3], covariates=design[4], cov_type=cov, small_sample=small
            )
            planned, seconds = timed(medtest.study_power, *design[:3], **options)
            searches.append(timed(medtest.sample_size, *design[1:3], **options)[1])
            worst, fast = max(worst, abs(planned - rate)), fast + seconds
            cells.append(f"{100 * planned:5.1f} {100 * rate:5.1f}".ljust(17))
        gains.append(slow / fast)
        print(f"{design!s:28}", *cells, f"{slow / fast:6.0f}", flush=True)
    print(f"largest difference {100 * worst:.2f} points")
    print(f"study_power: {np.median(gains):.0f} times as fast in the median design")
    print(f"sample_size: median {np.median(searches):.2f} s, longest {max(searches):.1f} s")


if __name__ == "__main__":
    main()
