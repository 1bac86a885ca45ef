"""The chance that a test rejects, when each t-ratio is a mixture of scaled normals."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from medtest._core import Floats, normal
from medtest._core.region import Region
from medtest._regression.calibration import calibrate, uncalibrate

# The normal law has mass 1e-15 outside this many standard deviations.
_REACH = 8.0
# Panels get narrower as a ratio's mean grows, since its density is then sharper on their scale.
_PANELS_PER_UNIT = (3, 20)
_LEAST_EDGES = 12
_NODES_IN_PANEL = 8
# So many nodes are evaluated at once, since each takes a whole mixture for every case.
_NODES_AT_ONCE = 100

#: Nodes, and their probabilities.
Rule = tuple[Floats, Floats]


@dataclass(frozen=True)
class Ratio:
    """The law of |mean + Z| / scale in each of several cases, for a standard normal Z.

    ``mean`` and ``scale`` have a row for each case and a column for each of the mixture's
    ``weights``. The test sees the ratio calibrated on ``df`` degrees of freedom.
    """

    mean: Floats
    scale: Floats
    weights: Floats
    df: float

    def cdf(self, t: Floats) -> Floats:
        """P(ratio < t), with a row for each case and a column for each t."""
        edge = t[:, None, None] * self.scale
        inside = special.ndtr(edge - self.mean) - special.ndtr(-edge - self.mean)
        return (inside @ self.weights).T

    def pdf(self, t: Floats) -> Floats:
        """The density, laid out as :meth:`cdf` is."""
        edge = t[:, None, None] * self.scale
        return (self.scale * normal.folded_pdf(edge, self.mean) @ self.weights).T

    def rescaled(self, factors: Floats, weights: Floats, df: float) -> "Ratio":
        """The law when an independent factor multiplies the squared standard error."""
        mean, scale = np.broadcast_arrays(self.mean, self.scale)
        return Ratio(
            mean.repeat(factors.size, axis=1),
            np.kron(scale, np.sqrt(factors)),
            np.outer(self.weights, weights).ravel(),
            df,
        )


def rejection(test: Region, first: Ratio, second: Ratio) -> Floats:
    """P(reject) in each case, for two ratios that are independent within a case.

    It is the LR test's product, plus what the test adds to that region or takes from it.
    """
    c = normal.cutoff([test.alpha])
    first_significant = 1 - first.cdf(uncalibrate(c, first.df))[:, 0]
    second_significant = 1 - second.cdf(uncalibrate(c, second.df))[:, 0]
    chance = first_significant * second_significant
    for larger, smaller in ((first, second), (second, first)):
        breaks = uncalibrate(np.r_[test._breaks, c], larger.df)
        t, weights = _nodes(larger, breaks)
        # Given the larger statistic z, each test rejects when the smaller exceeds its boundary.
        z = calibrate(t, larger.df)
        own_boundary = test.boundary(z)
        lr_boundary = np.minimum(z, c)
        differ = np.flatnonzero(own_boundary != lr_boundary)
        for some in np.array_split(differ, differ.size // _NODES_AT_ONCE + 1):
            below_own = smaller.cdf(uncalibrate(own_boundary[some], smaller.df))
            below_lr = smaller.cdf(uncalibrate(lr_boundary[some], smaller.df))
            chance += larger.pdf(t[some]) * (below_lr - below_own) @ weights[some]
    return chance


def _nodes(ratio: Ratio, breaks: Floats) -> Rule:
    """Gauss-Legendre panels over the ratio's range. They widen with t, as Student's tails do."""
    low = np.arcsinh(np.min(np.maximum(ratio.mean - _REACH, 0) / ratio.scale))
    high = np.arcsinh(np.max((ratio.mean + _REACH) / ratio.scale))
    panels = (high - low) * np.clip(ratio.mean.max() / 2, *_PANELS_PER_UNIT)
    edges = np.sinh(np.linspace(low, high, max(_LEAST_EDGES, int(panels))))
    edges = np.union1d(edges, np.clip(breaks, edges[0], edges[-1]))
    nodes, weights = normal.unit_rule(_NODES_IN_PANEL)
    widths = np.diff(edges)[:, None]
    return (edges[:-1, None] + widths * nodes).ravel(), (widths * weights).ravel()


def chi2_rule(df: float, order: int) -> Rule:
    """A rule for the χ² law."""
    scores, weights = _normal_scores(order)
    return special.chdtri(df, special.ndtr(-scores)), weights


def share_rule(df: float, rest: float, order: int) -> Rule:
    """A rule for the share that one χ² has in its sum with another: a beta law."""
    if rest == 0:
        return np.ones(1), np.ones(1)
    scores, weights = _normal_scores(order)
    return special.betaincinv(df / 2, rest / 2, special.ndtr(scores)), weights


def _normal_scores(order: int) -> Rule:
    """Gauss-Hermite: a quantile function turns a standard normal into any other law."""
    scores, weights = special.roots_hermitenorm(order)
    kept = np.abs(scores) < _REACH - 1
    return scores[kept], weights[kept] / weights[kept].sum()
