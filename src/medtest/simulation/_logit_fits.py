"""Logit fits of y on a constant, a binary x and m, for many samples and a grid of θ2.

Arrays have shape (samples, 2, n / 2): the middle axis is x.
"""

import numpy as np
from numpy.typing import NDArray

from medtest._core import Floats
from medtest._regression.binary import TOLERANCE, newton

Flags = NDArray[np.bool_]

# Under separation Newton's steps stay large until rounding ends them, some 35 steps on. The
# quick sweep stops well short of that, and what it leaves is examined with care.
_QUICK_STEPS = 12
_CAREFUL_STEPS = 100


def logit_t(m: Floats, noise: Floats, theta2: Floats, compiled: bool) -> tuple[Floats, Flags]:
    """Return the t-statistic of m when y = 1{θ2 m + noise > 0}, and which fits separate.

    Both have one row for each θ2. The statistic is NaN where the fit separates or does not
    converge.
    """
    # Newton's tolerance is absolute, so give m unit spread; t does not depend on its units.
    spread = np.sqrt(np.mean(m**2))
    m, theta2 = m / spread, theta2 * spread
    if compiled:
        from medtest.simulation._logit_kernel import sweep

        t = sweep(m, noise, theta2, _QUICK_STEPS, TOLERANCE)
    else:
        t = _sweep(m, noise, theta2)

    separated = np.zeros(t.shape, bool)
    stalled = np.isnan(t)
    for k in np.flatnonzero(stalled.any(axis=1)):
        rows = np.flatnonzero(stalled[k])
        y = theta2[k] * m[rows] > -noise[rows]
        apart = separates(m[rows], y)
        separated[k, rows] = apart
        rows, y = rows[~apart], y[~apart]
        t[k, rows] = _fit(m[rows], y, np.zeros((rows.size, 3)), _CAREFUL_STEPS)[0]
    return t, separated


def separates(m: Floats, y: Flags) -> Flags:
    """Say exactly which samples have no maximum likelihood estimate.

    That is so when y is constant in a group, or m sorts y the same way in both groups.
    """

    def sorted_by(ones: Flags) -> Flags:
        highest_zero = np.where(ones, -np.inf, m).max(axis=2)
        lowest_one = np.where(ones, m, np.inf).min(axis=2)
        return (highest_zero <= lowest_one).all(axis=1)

    constant = np.any(y.all(axis=2) | ~y.any(axis=2), axis=1)
    return constant | sorted_by(y) | sorted_by(~y)


def _sweep(m: Floats, noise: Floats, theta2: Floats) -> Floats:
    """Fit each θ2 from the estimates of the one before, where any outcome has changed."""
    t = np.full((theta2.size, len(m)), np.nan)
    estimates = np.zeros((len(m), 3))
    latest = np.full(len(m), np.nan)  # each sample's t at the θ2 before
    previous = np.zeros(m.shape, bool)  # and its outcomes there
    for k, theta in enumerate(theta2):
        y = theta * m > -noise
        cold = np.isnan(latest)
        estimates[cold] = 0
        has_changed = (y != previous).any(axis=(1, 2))
        rows = np.flatnonzero(cold | has_changed)
        latest[rows], estimates[rows] = _fit(m[rows], y[rows], estimates[rows], _QUICK_STEPS)
        t[k] = latest
        previous = y
    return t


def _fit(m: Floats, y: Flags, start: Floats, steps: int) -> tuple[Floats, Floats]:
    """Return the slope's t and the estimates: an intercept for each group, then the slope."""
    signs = 2.0 * y - 1
    signed = np.zeros((3, *m.shape))
    signed[0, :, 0] = signs[:, 0]
    signed[1, :, 1] = signs[:, 1]
    signed[2] = signs * m
    n = 2 * m.shape[2]
    estimates, information = newton(signed.reshape(3, -1, n), "logit", start, steps)
    return estimates[:, 2] * np.sqrt(information), estimates
