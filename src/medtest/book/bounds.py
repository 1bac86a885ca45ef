r"""The tail bound for the truncated test, from Appendix A.5 of the paper.

The test's discrepancy is :math:`\int_0^{c^2} f(v)\,g(v;\lambda)\,dv`, with
:math:`c^2 = \chi^2_\alpha`. A line :math:`\gamma_0 + \gamma_1\sqrt v` above :math:`f` gives a
bound ``ub`` on it, negative beyond some :math:`\lambda_0`. Below, :math:`\mu = \sqrt\lambda`.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, stats

from medtest._core import Floats, Values
from medtest._core.checks import in_range, level, number
from medtest._core.densities import chi2_cdf, critical_value

__all__ = ["c1", "clearance", "conditional_discrepancy", "lambda0", "tightest_line", "ub"]

#: The points of each grid. How far f can rise between them falls with their number squared.
_POINTS = 4001


def conditional_discrepancy(v: ArrayLike, alpha: float, b: float) -> Values:
    """Return :math:`f(v)`: the truncated test's rejection chance minus α, given one statistic.

    Parameters
    ----------
    v
        The square of the statistic whose mean may be nonzero. :math:`f` is 0 beyond :math:`c^2`.
    alpha, b
        The level, and the slope of the line :math:`v_1 = b v_2`, in (0, 1].

    Examples
    --------
    >>> conditional_discrepancy([0, 1, 5], 0.05, 0.87).round(4).tolist()
    [-0.05, 0.0173, 0.0]
    """
    v, alpha, b = in_range("v", v, 0, np.inf), level(alpha), number("b", b, 0, 1, "(]")
    crit = critical_value(alpha)
    f = chi2_cdf(np.minimum(v / b, crit)) - chi2_cdf(b * v) - alpha
    return np.where(v <= crit, f, 0.0)[()]


def clearance(alpha: float, b: float, gamma0: float, gamma1: float) -> float:
    r"""Return a lower bound on :math:`\gamma_0 + \gamma_1\sqrt v - f(v)` over :math:`[0, c^2]`.

    It is the least gap on a grid less the most that f can bulge; if positive, the line holds.

    Examples
    --------
    >>> clearance(0.05, 0.87, 0.08, -0.05) > 0
    True
    """
    gamma0 = number("gamma0", gamma0, -np.inf, np.inf, "()")
    gamma1 = number("gamma1", gamma1, -np.inf, np.inf, "()")
    t, f, bulge = _sample(alpha, b)
    return float(np.min(gamma0 + gamma1 * t - f) - bulge)


def tightest_line(alpha: float, b: float) -> tuple[float, float]:
    r"""Return :math:`(\gamma_0, \gamma_1)` for the line above :math:`f` that crosses zero first.

    It has the least :math:`\lambda_0`, and exists if :math:`f(c^2) < 0 < \max f`.

    Examples
    --------
    >>> np.round(tightest_line(0.05, 0.87), 3).tolist()
    [0.076, -0.048]
    """
    t, f, bulge = _sample(alpha, b)
    f = f + 2 * bulge  # leaves a clearance of one bulge, well above rounding error
    if not f[-1] < 0 < f.max():
        raise ValueError(
            f"b must make f positive somewhere and negative at the critical value, got {b!r}"
        )
    # The lowest line of slope -1/w crosses zero at max(t + w f), which is convex in w.
    best = optimize.minimize_scalar(
        lambda w: np.max(t + w * f), bounds=(0, t[-1] / f.max()), options={"xatol": 1e-10}
    )
    gamma1 = -1 / best.x
    return float(np.max(f - gamma1 * t)), float(gamma1)


def c1(lam: ArrayLike, alpha: float, gamma0: float, gamma1: float) -> Values:
    r"""Return :math:`c_1 = \gamma_0/x + \gamma_1 (cx - 1)/(1 + x^2)`, which leads ``ub``.

    Parameters
    ----------
    lam
        Noncentralities above :math:`\chi^2_\alpha`. They give :math:`x = \mu - c`.
    alpha
        The level.
    gamma0, gamma1
        The line :math:`\gamma_0 + \gamma_1\sqrt v`, with :math:`\gamma_0 > 0 > \gamma_1`.

    Examples
    --------
    >>> c1([25, 49], 0.05, 0.08, -0.05).round(4).tolist()
    [0.0021, -0.0009]
    """
    c, gamma0, gamma1 = _line(alpha, gamma0, gamma1)
    x = _distance(lam, c)
    return _scaled_terms(x, c, gamma0, gamma1)[0] / x


def ub(lam: ArrayLike, alpha: float, gamma0: float, gamma1: float) -> Values:
    r"""Return the bound :math:`c_1\phi(\mu - c) - c_2\phi(\mu + c) - 2\gamma_1\phi(\mu)`.

    It exceeds :math:`\int_0^{c^2} (\gamma_0 + \gamma_1\sqrt v)\,g(v;\lambda)\,dv`. Past λ of about
    1500 it underflows to zero. The arguments are those of ``c1``.

    Examples
    --------
    >>> [f"{value:.2e}" for value in ub([25, 49], 0.05, 0.08, -0.05)]
    ['8.43e-06', '-1.14e-09']
    """
    c, gamma0, gamma1 = _line(alpha, gamma0, gamma1)
    x = _distance(lam, c)
    return stats.norm.pdf(x) / x * sum(_scaled_terms(x, c, gamma0, gamma1))


def lambda0(alpha: float, gamma0: float, gamma1: float) -> float:
    r"""Return :math:`\lambda_0`, the last zero of ``ub``. The line must be negative at :math:`c^2`.

    Examples
    --------
    >>> round(lambda0(0.05, 0.08, -0.05), 1)
    34.6
    """
    c, gamma0, gamma1 = _line(alpha, gamma0, gamma1)
    if gamma0 + gamma1 * c >= 0:
        raise ValueError(
            f"gamma0 must be below {-gamma1 * c:g}, so that the line ends below zero, "
            f"got {gamma0!r}"
        )

    def scaled(x: Values) -> Values:
        return sum(_scaled_terms(x, c, gamma0, gamma1))

    def first_and_third(x: Values) -> Values:
        first, _, third = _scaled_terms(x, c, gamma0, gamma1)
        return first + third

    # Past max(1, 1/c) the first and third terms fall, and the second is always negative,
    # so ub stays negative once those two sum to less than zero.
    far = max(1, 1 / c)
    while first_and_third(far) >= 0:
        far *= 2
    x = np.linspace(0, far, _POINTS)
    last = np.flatnonzero(scaled(x) > 0)[-1]
    mu = c + optimize.brentq(scaled, x[last], x[last + 1])
    return float(mu**2)


def _scaled_terms(x: Values, c: float, gamma0: float, gamma1: float) -> tuple[Values, ...]:
    """The three terms of ub, each times x / φ(x), which frees them from underflow."""
    mu, y = x + c, x + 2 * c
    c2 = y * (gamma0 - gamma1 * mu) / (1 + y**2)
    return (
        gamma0 + gamma1 * x * (c * x - 1) / (1 + x**2),
        -x * c2 * np.exp(-2 * c * mu),
        -2 * gamma1 * x * np.exp(c**2 / 2 - c * mu),
    )


def _sample(alpha: float, b: float) -> tuple[Floats, Floats, float]:
    """A grid of t = √v that holds f's corner, f on it, and how far f can rise above a chord."""
    alpha, b = level(alpha), number("b", b, 0, 1, "(]")
    crit = critical_value(alpha)
    c, corner = np.sqrt(crit), np.sqrt(b * crit)
    t = np.r_[np.linspace(0, corner, _POINTS), np.linspace(corner, c, _POINTS)]
    # On each side of the corner f is a difference of terms 2Φ(kt), which bend by at most
    # 2φ(1)k²; a function is within step² · bend / 8 of its chord.
    bend = 2 * stats.norm.pdf(1) * np.array([1 / b + b, b])
    step = np.array([corner, c - corner]) / (_POINTS - 1)
    f = conditional_discrepancy(np.minimum(t**2, crit), alpha, b)
    return t, f, float(np.max(step**2 * bend / 8))


def _line(alpha: float, gamma0: float, gamma1: float) -> tuple[float, float, float]:
    c = float(np.sqrt(critical_value(level(alpha))))
    return c, number("gamma0", gamma0, 0, np.inf, "()"), number("gamma1", gamma1, -np.inf, 0, "()")


def _distance(lam: ArrayLike, c: float) -> Floats:
    """Return x = μ - c, in a form that stays positive for λ just above c²."""
    lam = in_range("lam", lam, c**2, np.inf, "()")
    return (lam - c**2) / (np.sqrt(lam) + c)
