"""The percentile bootstrap of the indirect effects, resampling whole rows or whole clusters.

A resample is a vector of row counts, used as weights on the design's orthogonal columns.
"""

import numpy as np
from scipy import linalg

from medtest._analysis.data.design import Design
from medtest._analysis.data.equations import signed_regressors
from medtest._analysis.options import Options
from medtest._core import Floats
from medtest._regression.binary import newton
from medtest._regression.least_squares import cross_products, eliminate, resample

_CELLS = 2**17  # in one batch of resamples
#: Each column's sum of squares is about 1, so a resample that leaves it less than this lacks it.
_LEAST_PIVOT = 1e-10
#: A binary fit that needs more of Newton's steps than this is taken to separate.
_NEWTON_STEPS = 40
#: If more than this share of the resamples fail, the rest say too little for an interval.
_MOST_FAILED = 0.5


def replicates(design: Design, options: Options) -> Floats:
    """Return the indirect effects by arm and mediator, in each resample that has them all."""
    rng = np.random.default_rng(options.seed)
    clusters = design.clusters
    width, n = design.q.shape
    units = n if clusters is None else len(clusters.sizes)
    at_once = max(_CELLS // max(n, width**2), 1)
    batches = []
    for done in range(0, options.bootstrap, at_once):
        counts = resample(rng, min(at_once, options.bootstrap - done), units)
        if clusters is not None:
            counts = counts[:, clusters.numbers]
        batches.append(indirect_effects(design, options.outcome, counts))
    draws = np.concatenate(batches)
    failed = np.isnan(draws).any(axis=(1, 2))
    if failed.mean() > _MOST_FAILED:
        raise ValueError(
            f"bootstrap: {failed.sum()} of {len(draws)} resamples have no estimate, through "
            "collinearity or separation; the sample is too small for an interval"
        )
    return draws[~failed]


def interval(draws: Floats, alpha: float) -> tuple[float, float]:
    """Return the percentile interval of one effect."""
    low, high = np.quantile(draws, [alpha / 2, 1 - alpha / 2]).tolist()
    return low, high


def indirect_effects(design: Design, outcome: str, counts: Floats) -> Floats:
    """Return the products of the paths for each row of counts, or NaN if it has none."""
    r, x, m = design.r, design.arms, design.mediators
    sums = cross_products(design.q, counts)
    # A resample may miss a rare category of a covariate, and still have its paths.
    eliminate(sums, range(x.start), _LEAST_PIVOT)

    # The slopes are found among the orthogonal columns, and r carries them to the design's.
    x_pivots = eliminate(sums, range(x.start, x.stop), _LEAST_PIVOT)
    m_on_x = sums[x, m].transpose(2, 0, 1)  # by resample, arm and mediator
    first = linalg.inv(r[x, x]) @ (r[x, m] + m_on_x @ r[m, m])
    first = first / design.scale[x, None]

    m_pivots = eliminate(sums, range(m.start, m.stop), _LEAST_PIVOT)
    if outcome == "linear":
        y_on_m = (r[m, -1] + r[-1, -1] * sums[m, -1].T) * design.scale[-1]
    else:
        y_on_m = _binary_slopes(design, outcome, counts)
    second = y_on_m @ linalg.inv(r[m, m]).T

    # A mediator's unit cancels in the product, so neither path is converted to it.
    effects = first * second[:, None]
    is_collinear = np.isnan(x_pivots).any(axis=0) | np.isnan(m_pivots).any(axis=0)
    effects[is_collinear] = np.nan
    return effects


def _binary_slopes(design: Design, link: str, counts: Floats) -> Floats:
    """Return the outcome's slopes on the mediators' orthogonal columns, in each resample."""
    signed, weights = signed_regressors(design)
    if weights is not None:
        counts = counts * weights
    start = np.zeros((len(counts), len(signed)))
    slopes, _ = newton(signed, link, start, _NEWTON_STEPS, counts, watched=design.mediators)
    return slopes[:, design.mediators]
