"""Student calibration: the normal quantile with the same tail probability as a t-ratio."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from medtest._core import Floats, Values

#: Under this |t| the tail is about 1/2, and would lose digits that the central probability keeps.
_NEAR_ZERO = 0.01
#: A tail under this, which is that beyond _FAR_OUT, is near underflow and loses its accuracy.
_LEAST_TAIL = 1e-100
_FAR_OUT = 21


def calibrate(t: ArrayLike, df: ArrayLike) -> Values:
    """Map ``t`` on ``df`` degrees of freedom to the standard normal scale, keeping its sign."""
    t, df = np.broadcast_arrays(np.asarray(t, float), np.asarray(df, float))
    absolute = np.abs(t)
    is_student = df < np.inf
    tail = special.stdtr(df, -absolute)
    z = np.where(is_student, -special.ndtri(tail), absolute)

    near = is_student & (absolute < _NEAR_ZERO)
    squared = absolute[near] ** 2
    central = special.betainc(0.5, df[near] / 2, squared / (df[near] + squared))
    z[near] = np.sqrt(2) * special.erfinv(central)

    far = is_student & (z > _FAR_OUT) & (absolute < np.inf)
    if far.any():
        z[far] = -special.ndtri_exp(_log_tail(absolute[far], df[far]))
    return np.copysign(z, t)


def uncalibrate(z: ArrayLike, df: ArrayLike) -> Floats:
    """Return the t-ratio that calibration sends to z >= 0."""
    if np.isinf(df).all():
        return np.asarray(z, float) + np.zeros(np.shape(df))
    tail = np.maximum(special.ndtr(np.negative(z)), _LEAST_TAIL)
    return np.where(np.isinf(df), z, np.abs(special.stdtrit(df, tail)))


def _log_tail(t: Floats, df: Floats) -> Floats:
    """Return log P(T > t) far out, where the probability itself may underflow."""
    # With a = df/2 and w = a log(1 + t²/df), the tail is the integral from w to infinity of
    # exp(-u) / sqrt(1 - exp(-u/a)) / (2a B(a, 1/2)), and the root is all but constant out here.
    a = df / 2
    w = a * np.logaddexp(0, 2 * np.log(t) - np.log(df))
    nodes, weights = special.roots_laguerre(8)
    integral = weights @ (-np.expm1(-(w + nodes[:, None]) / a)) ** -0.5
    return np.log(integral / df) - w - special.betaln(a, 0.5)
