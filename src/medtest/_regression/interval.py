"""The confidence interval for a product that inverts the LR test."""

import numpy as np
from numpy.typing import ArrayLike

from medtest._core import Floats, Values, normal
from medtest._core.checks import in_range, levels
from medtest._core.pvalues import lr_pvalue
from medtest._regression.calibration import calibrate, uncalibrate

# Each search quarters the step of the one before, so the last is 3e-6 radians. The early ones
# reach two steps to either side, where a second peak may hide.
_REACHES = (66, 8, 8, 4, 4, 4, 4, 4)
#: So many intervals are searched at once, which keeps the grid of angles small.
_CHUNK = 512


def lr_interval(
    theta1: ArrayLike,
    se1: ArrayLike,
    theta2: ArrayLike,
    se2: ArrayLike,
    alpha: ArrayLike = 0.05,
    df1: ArrayLike = np.inf,
    df2: ArrayLike = np.inf,
) -> tuple[Values, Values]:
    r"""The confidence interval for :math:`\theta_1\theta_2` that inverts the LR test.

    It is the range of :math:`\theta_1\theta_2` over the region
    :math:`z_1^2 + z_2^2 \le \chi^2_\alpha`, where :math:`z_i` is the distance of :math:`\theta_i`
    from its estimate in standard errors, after any Student calibration. It excludes 0 exactly
    when the LR test rejects, that is, when :func:`lr_pvalue` is at most ``alpha``.

    Parameters
    ----------
    theta1, se1, theta2, se2
        The estimates of the two paths, and their standard errors. All arguments broadcast.
    alpha
        One less the coverage, in [1e-12, 1).
    df1, df2
        The Student degrees of freedom of each t-ratio, in [0.1, inf]; infinite if it is normal.

    Returns
    -------
    low, high : float or ndarray
        The two ends, to 1e-9 of the width.

    Notes
    -----
    For independent normal estimates with known standard errors, the coverage is never below
    ``1 - alpha``; the book proves it. The proof does not cover finite degrees of freedom. With
    correlated estimates the coverage can be lower, although the LR test stays valid.

    References
    ----------
    This is the likelihood-based interval of structural equation modelling. See Pesigan and
    Cheung (2020), doi:10.3389/fpsyg.2020.571928.

    Examples
    --------
    >>> print("{:.4f} to {:.4f}".format(*lr_interval(2.5, 1, 3, 1)))
    1.5106 to 17.0589
    >>> low, high = lr_interval(2.5, 1, 3, 1, df1=[4, 8], df2=7)
    >>> low.round(4)
    array([-0.8408,  0.5729])
    """
    given = {
        "theta1": _checked("theta1", theta1, -np.inf, "()"),
        "se1": _checked("se1", se1, 0, "()"),
        "theta2": _checked("theta2", theta2, -np.inf, "()"),
        "se2": _checked("se2", se2, 0, "()"),
        "alpha": levels(_checked("alpha", alpha, -np.inf, "[]")),
        "df1": _checked("df1", df1, 0.1, "[]"),
        "df2": _checked("df2", df2, 0.1, "[]"),
    }
    try:
        a, s1, b, s2, level, d1, d2 = np.broadcast_arrays(*given.values())
    except ValueError:
        shapes = ", ".join(f"{name} {each.shape}" for name, each in given.items() if each.ndim)
        raise ValueError(f"the arguments' shapes must broadcast, got {shapes}") from None
    with np.errstate(over="ignore", invalid="ignore"):  # An end may be too large for a float.
        rejects = lr_pvalue(calibrate(a / s1, d1), calibrate(b / s2, d2)) <= level
        low, high = _ends(abs(a), s1, abs(b), s2, normal.cutoff(level), d1, d2)
    # On the test's boundary an end is 0 but for rounding, and the test decides its side.
    low = np.where(rejects, np.fmax(low, np.finfo(float).smallest_subnormal), np.fmin(low, 0))
    high = np.fmax(high, low)
    negative = (a < 0) != (b < 0)
    return np.where(negative, -high, low)[()], np.where(negative, -low, high)[()]


def _checked(name: str, value: ArrayLike, low: float, ends: str) -> Floats:
    """Return an argument as floats from ``low`` on. A masked entry has no value to use."""
    if np.ma.is_masked(value):
        raise ValueError(f"{name} has masked entries; fill them or leave them out")
    try:
        return in_range(name, value, low, np.inf, ends)
    except OverflowError:
        raise ValueError(f"{name} is too large for a float") from None


def _ends(
    a: Floats, se1: Floats, b: Floats, se2: Floats, radius: ArrayLike, df1: Floats, df2: Floats
) -> tuple[Floats, Floats]:
    """Return the least and the greatest product, for estimates that are not negative."""
    # Each path is scaled to about 1 by a power of two. That is exact, and no product overflows.
    _, exponent1 = np.frexp(np.maximum(a, se1))
    _, exponent2 = np.frexp(np.maximum(b, se2))
    a, se1 = np.ldexp(a, -exponent1), np.ldexp(se1, -exponent1)
    b, se2 = np.ldexp(b, -exponent2), np.ldexp(se2, -exponent2)
    high = normal.in_chunks(_greatest, a, se1, b, se2, radius, df1, df2, size=_CHUNK)
    low = -normal.in_chunks(_greatest, -a, se1, b, se2, radius, df1, df2, size=_CHUNK)
    return np.ldexp(low, exponent1 + exponent2), np.ldexp(high, exponent1 + exponent2)


def _greatest(
    a: Floats, se1: Floats, b: Floats, se2: Floats, radius: Floats, df1: Floats, df2: Floats
) -> Floats:
    """Return the greatest product on the region's edge. Every peak over the angle is followed."""
    gain = np.zeros(len(a))
    step = np.pi / 64
    # One line for each peak that is followed: the case that it belongs to, and its angle.
    cases = np.arange(len(a))[:, None]
    centres = np.zeros((len(a), 1))
    for reach in _REACHES:
        angles = centres + step * np.arange(-reach, reach + 1)
        u = se1[cases] * _t_ratio(radius[cases] * np.cos(angles), df1[cases])
        v = se2[cases] * _t_ratio(radius[cases] * np.sin(angles), df2[cases])
        gains = a[cases] * v + b[cases] * u + u * v  # (a + u)(b + v) - ab, without cancellation
        np.fmax.at(gain, cases[:, 0], np.fmax.reduce(gains, axis=1))
        inner = gains[:, 1:-1]
        is_peak = (inner > gains[:, :-2]) & (inner >= gains[:, 2:])
        cases = cases[is_peak.nonzero()[0]]
        centres = angles[:, 1:-1][is_peak][:, None]
        step /= 4
    return a * b + gain


def _t_ratio(z: Floats, df: Floats) -> Floats:
    """Return the t-ratio that the Student calibration turns into ``z``."""
    return np.copysign(uncalibrate(abs(z), df), z)
