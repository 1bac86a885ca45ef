"""Measure how often the two checks of a mediator's slope fire, where they should and should not.

    python tools/check_rates.py [STUDIES]

prints the table in docs/command-line.md. It fails if a check fires in under 90% of the studies
that need it, or if either fires in over 2% of a clean design's.
"""

import sys
from functools import partial

import numpy as np
import pandas as pd

from medtest._analysis.data import slopes
from medtest._analysis.data.design import build
from medtest._analysis.data.equations import fit_binary, fit_linear
from medtest._analysis.data.sample import select
from medtest._analysis.options import Options

STUDIES = 500
LEAST_IF_NEEDED, MOST_IF_CLEAN = 0.9, 0.02


def interaction(rng, n):
    """A trial in which the mediator's slope is -0.6 in one arm and 0.6 in the other."""
    x = rng.integers(2, size=n)
    m = 0.8 * x + rng.normal(size=n)
    return pd.DataFrame({"x": x, "m": m, "y": (1.2 * x - 0.6) * m + rng.normal(size=n)})


def diary(rng, people):
    """Ten days for each person. A stable trait drives m and y, and m has no effect."""
    person = np.repeat(np.arange(people), 10)
    usual_x, trait = rng.normal(size=(2, people))[:, person]
    x = usual_x + rng.normal(size=len(person))
    m = 0.5 * x + trait + rng.normal(size=len(person))
    y = 1.4 * trait + rng.normal(size=len(person))
    return pd.DataFrame({"x": x, "m": m, "y": y, "cluster": person})


def clean(rng, n, treated=None, skewed=False, unequal=False, weighted=False, size=0, binary=False):
    """The mediator has one slope. With clusters of this size, every variable is alike in them."""
    cluster = np.arange(n) // (size or 1)

    def noise():
        draws = rng.normal(size=n)
        if size:
            draws = (draws + rng.normal(size=n)[cluster]) / np.sqrt(2)
        return np.exp(draws) - np.exp(0.5) if skewed else draws

    x = noise()
    if treated:
        x = 1.0 * (cluster < treated * (cluster.max() + 1))
    m = 0.5 * x + noise()
    spread = 0.5 + np.abs(m) + np.abs(x) if unequal else 1.0
    y = 0.2 * x + 0.4 * m + spread * noise()
    if binary:
        y = 1.0 * (0.2 * x + 0.4 * m + rng.logistic(size=n) > 0.5)
    data = pd.DataFrame({"x": x, "m": m, "y": y})
    if weighted:
        data["weight"] = rng.lognormal(size=n)
    if size:
        data["cluster"] = cluster
    return data


NEEDED = {
    "Slopes of −0.6 and 0.6 in two arms, 600 rows": (
        partial(interaction, n=600),
        slopes.Interaction,
    ),
    "The same, 100 rows": (partial(interaction, n=100), slopes.Interaction),
    "A stable trait, 80 people for 10 days": (partial(diary, people=80), slopes.Blend),
}
CLEAN = {
    "600 rows": {"n": 600, "treated": 0.5},
    "15 rows": {"n": 15},
    "5 of 50 treated, unequal variances": {"n": 50, "treated": 0.1, "unequal": True},
    "Lognormal, 30 rows": {"n": 30, "skewed": True},
    "Lognormal, unequal variances, 200 rows": {
        "n": 200,
        "treated": 0.5,
        "skewed": True,
        "unequal": True,
    },
    "Weighted, 50 rows": {"n": 50, "weighted": True},
    "Logit, 100 rows": {"n": 100, "treated": 0.5, "binary": True},
    "80 clusters of 10": {"n": 800, "size": 10},
    "8 clusters of 10, half treated": {"n": 80, "size": 10, "treated": 0.5},
    "20 clusters of 5, lognormal, unequal, weighted": {
        "n": 100,
        "size": 5,
        "skewed": True,
        "unequal": True,
        "weighted": True,
    },
    "Logit, 30 clusters of 10": {"n": 300, "size": 10, "binary": True},
}


def fired(data):
    """Return the kinds of check that fire on one study."""
    binary = data.y.nunique() == 2
    options = Options(0.05, "HC3", True, "logit" if binary else "linear", 0, 0)
    cluster, weights = (name if name in data else None for name in ("cluster", "weight"))
    design = build(select(data, "x", ["m"], "y", [], binary, cluster, weights), binary)
    y = design.mediators.stop
    outcome = fit_binary(design, options) if binary else fit_linear(design, y, y, options)
    return {type(check) for check in slopes.check(design, outcome)}


def rate(draw, kinds, studies):
    """The share of studies in which a check of one of these kinds fires."""
    rng = np.random.default_rng(0)
    return np.mean([bool(fired(draw(rng)) & kinds) for _ in range(studies)])


def main(studies):
    met = True
    for name, (draw, kind) in NEEDED.items():
        share = rate(draw, {kind}, studies)
        met &= share >= LEAST_IF_NEEDED
        print(f"| {name} | {share:.1%} |", flush=True)
    for name, settings in CLEAN.items():
        share = rate(partial(clean, **settings), {slopes.Interaction, slopes.Blend}, studies)
        met &= share <= MOST_IF_CLEAN
        print(f"| Clean: {name} | {share:.1%} |", flush=True)
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else STUDIES))
