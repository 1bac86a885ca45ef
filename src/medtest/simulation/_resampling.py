"""The pairs bootstrap of the indirect effect, for every (θ1, θ2) from one set of resamples."""

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from medtest._core import Floats
from medtest._regression.least_squares import cross_products, eliminate

INTERVALS = ("Percentile bootstrap", "Bias-corrected bootstrap")


def resampled_errors(sample: Floats, counts: Floats) -> tuple[Floats, Floats]:
    """Return the estimation errors of θ1 and θ2 in each resample of the rows x, u1 and u2."""
    sums = cross_products(np.vstack([np.ones_like(sample[0]), sample]), counts)
    if np.isnan(eliminate(sums, range(3), 0)).any():
        raise ValueError("errors or sd gave a resample with no variation, which cannot be fitted")
    return sums[1, 2], sums[2, 3]


def excludes_zero(estimates: Floats, replicates: Floats, alpha: float) -> NDArray[np.bool_]:
    """Say whether each interval of ``INTERVALS``, along a new last axis, leaves out zero.

    The limit at probability p is the replicate of rank (B + 1)p, rounded. It lies above zero
    exactly when fewer replicates than that are negative, so nothing has to be sorted.
    """
    resamples = replicates.shape[-1]
    negative = np.count_nonzero(replicates <= 0, axis=-1)[..., None]
    # Efron's bias correction moves both limits by twice the normal score of the estimate's rank.
    share_below = np.count_nonzero(replicates < estimates[..., None], axis=-1) / resamples
    bias = ndtri(share_below)
    shift = np.stack([np.zeros_like(bias), 2 * bias], axis=-1)

    def rank(probability: float) -> Floats:
        shifted = ndtr(shift + ndtri(probability))
        return np.clip(np.rint((resamples + 1) * shifted), 1, resamples)

    is_above_zero = negative < rank(alpha / 2)
    is_below_zero = negative >= rank(1 - alpha / 2)
    return is_above_zero | is_below_zero
