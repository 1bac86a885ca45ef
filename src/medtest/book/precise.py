"""The simply-augmented test's discrepancy in high precision, for values that floats cannot hold.

Arguments may be decimal strings, which are read to 50 digits, or numbers, which are taken at
their binary value. Results are mpmath numbers. This module shares nothing with the package's
double-precision code, so each checks the other.
"""

from itertools import pairwise
from typing import Any

import mpmath

__all__ = ["discrepancy", "slope", "stationary_points"]

# A context of our own leaves the precision of the reader's mpmath alone.
_mp = mpmath.MPContext()
_mp.dps = 50

_LARGEST_LAMBDA = 10**6
_GRID_POINTS = 150

_Real = Any  # each mpmath context makes its own number class


def discrepancy(alpha: str | float, b: str | float, lam: str | float) -> _Real:
    """Return D = NRP - alpha, by quadrature of the conditional discrepancy h.

    The error is about 1e-30 of the probabilities whose difference D is, however small they are.

    Parameters
    ----------
    alpha, b, lam
        The level in (0, 1), b in (0, 1] and the noncentrality in [0, 1e6].

    Examples
    --------
    >>> mpmath.nstr(discrepancy("0.05", "0.8744", 5000), 6)
    '4.50714e-1028'
    """
    level, c, root = _region(alpha, b)
    mu, end = _mp.sqrt(_number("lam", lam, _LARGEST_LAMBDA)), c / root
    # mpmath's quadrature aims at an absolute error, so divide by the density's largest value.
    peak = _mp.npdf(min(end - mu, 0))

    def density(t: _Real) -> _Real:
        return (_mp.npdf(t - mu) + _mp.npdf(t + mu)) / peak

    def inside(t: _Real) -> _Real:
        return (_outside(t * root) - _outside(t / root) - level) * density(t)

    def beyond(t: _Real) -> _Real:
        return (_outside(t * root) - level) * density(t)

    return peak * (_integral(inside, 0, c, mu) + _integral(beyond, c, end, mu))


def slope(alpha: str | float, b: str | float, lam: str | float) -> _Real:
    """Return the derivative of D with respect to λ, from its closed form.

    Examples
    --------
    >>> slope("0.05", "0.8744", 0) > 0 > slope("0.05", "0.8744", 8)
    True
    """
    _, c, root = _region(alpha, b)
    return _slope(c, root, _mp.sqrt(_number("lam", lam, _LARGEST_LAMBDA)))


def stationary_points(alpha: str | float, b: str | float, lam_max: float = 1e4) -> list[_Real]:
    r"""Return the λ in (0, ``lam_max``) where D turns, in rising order.

    There are at most three. They are bracketed on a grid, so two whose values of
    :math:`1 + \sqrt\lambda` differ by under 3% (5% at the largest ``lam_max``) may be missed.

    Examples
    --------
    >>> [mpmath.nstr(lam, 4) for lam in stationary_points("0.05", "0.874403978704909")]
    ['5.562', '10.67', '108.0']
    """
    _, c, root = _region(alpha, b)
    top = 1 + _mp.sqrt(_number("lam_max", lam_max, _LARGEST_LAMBDA))

    def scaled_slope(mu: _Real) -> _Real:
        return _slope(c, root, mu) / _mp.npdf(min(c / root - mu, 0))

    grid = [top**power - 1 for power in _mp.linspace(0, 1, _GRID_POINTS + 1)]
    rising = {mu: scaled_slope(mu) > 0 for mu in grid}
    brackets = [(low, high) for low, high in pairwise(grid) if rising[low] != rising[high]]
    return [_mp.findroot(scaled_slope, ends, solver="anderson") ** 2 for ends in brackets]


def _number(name: str, value: str | float, high: float, ends: str = "[]") -> _Real:
    """Read a number between 0 and ``high``; ``ends`` gives the interval's brackets."""
    try:
        number = _mp.mpf(value)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be a real number or a decimal, got {value!r}") from None
    above = number >= 0 if ends[0] == "[" else number > 0
    below = number <= high if ends[1] == "]" else number < high
    if not (above and below):
        raise ValueError(f"{name} must be in {ends[0]}0, {high:g}{ends[1]}, got {value!r}")
    return number


def _region(alpha: str | float, b: str | float) -> tuple[_Real, _Real, _Real]:
    """Return α, the critical value for |t|, and √b."""
    level, ratio = _number("alpha", alpha, 1, "()"), _number("b", b, 1, "(]")
    return level, _mp.sqrt(2) * _mp.erfinv(1 - level), _mp.sqrt(ratio)


def _outside(t: _Real) -> _Real:
    """P(|Z| > t) for a standard normal Z."""
    return _mp.erfc(t / _mp.sqrt(2))


def _integral(function: Any, start: _Real, end: _Real, mu: _Real) -> _Real:
    """Integrate on pieces that double in length away from where the density is largest."""
    centre = min(max(mu, start), end)
    width = 8 / max(mu - end, 2)  # The density falls faster the further mu lies beyond the end.
    cuts = [centre + side * width * 2**k for k in range(6) for side in (-1, 1)]
    points = sorted({start, end, *(cut for cut in cuts if start < cut < end)})
    with _mp.workdps(30):
        return _mp.quad(function, points, method="gauss-legendre") if start < end else _mp.zero


def _slope(c: _Real, root: _Real, mu: _Real) -> _Real:
    """The integral of (φ(t - μ) - φ(t + μ)) / 2μ against the increments of h."""
    mu = max(mu, _mp.mpf("1e-17"))  # stands in for the limit at zero, to over 30 digits

    def against_normal(mean: _Real) -> _Real:
        rise, fall = _overlap(1 / root, c, mean), _overlap(root, c / root, mean)
        return rise - fall + _outside(c / root) * _mp.npdf(c - mean)

    return (against_normal(mu) - against_normal(-mu)) / (2 * mu)


def _overlap(a: _Real, end: _Real, mean: _Real) -> _Real:
    """The integral of 2a φ(at) φ(t - mean) from 0 to ``end``, by completing the square."""
    s = _mp.hypot(1, a)
    low, high = -mean / s, s * end - mean / s
    # Stay in the lower tail, where Φ keeps its digits.
    between = _mp.ncdf(high) - _mp.ncdf(low) if low < 0 else _mp.ncdf(-low) - _mp.ncdf(-high)
    return 2 * a / s * _mp.npdf(a * mean / s) * between
