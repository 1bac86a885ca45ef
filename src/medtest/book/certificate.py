r"""A proof by computer that a test over-rejects by less than ε at every λ.

The discrepancy is a Poisson average, :math:`D = \sum_j e^{-\lambda/2}(\lambda/2)^j d_j/j!`,
where :math:`d_j` is the mean of the test's conditional discrepancy under the :math:`\chi^2_{2j+1}`
law. So :math:`D < \varepsilon` everywhere if

1. :math:`d_j < \varepsilon` for all :math:`j \ge J`, which one inequality at :math:`J` settles, and
2. :math:`\sum_{j<J} (\varepsilon - d_j)(\lambda/2)^j/j!` is positive on :math:`[0, \infty)`.

The chapter "A certificate" proves this. Every step here is in exact rationals or in Arb's balls,
and a comparison of balls is true only if it holds for all their points.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from math import factorial
from typing import Any

from flint import acb, arb, ctx, fmpq, fmpq_poly

__all__ = ["Certificate", "certify", "critical_ball", "discrepancy_ball"]

#: The working precision. Too few bits could only leave a claim undecided, never prove a false one.
_BITS = 80

_Function = Callable[[acb], acb]
_Piece = tuple[arb, arb, _Function]


@dataclass(frozen=True)
class Certificate:
    r"""What :func:`certify` established. It may be neither a proof nor a counterexample.

    Attributes
    ----------
    proved
        Whether :math:`D(\lambda) < \varepsilon` is proved for every :math:`\lambda \ge 0`.
    counterexample
        A λ and a ball around :math:`D(\lambda)` that lies wholly above ε, or None.
    coefficients
        Balls around :math:`d_0, \dots, d_{J-1}`.
    tail_holds
        Whether :math:`d_j < \varepsilon` is proved for every :math:`j \ge J`.
    polynomial
        One in λ with exact coefficients, each at most :math:`(\varepsilon - d_j)/(2^j j!)`.
    roots
        Balls around those of its real roots that are not provably negative.
    """

    proved: bool
    counterexample: tuple[float, arb] | None
    coefficients: tuple[arb, ...]
    tail_holds: bool
    polynomial: fmpq_poly
    roots: tuple[arb, ...]

    @property
    def verdict(self) -> str:
        """One of "proved", "refuted" and "undecided"."""
        if self.proved:
            return "proved"
        return "refuted" if self.counterexample else "undecided"

    def __bool__(self) -> bool:
        return self.proved

    def __repr__(self) -> str:
        if self.counterexample:
            lam, ball = self.counterexample
            return f"refuted: D = {ball.str(8)} at λ = {lam}"
        return "proved for every λ ≥ 0" if self.proved else "undecided"


def certify(
    alpha: str, b: str, *, eps: str = "1e-9", truncated: bool = False, terms: int = 50
) -> Certificate:
    r"""Try to prove :math:`\mathrm{NRP}(\lambda) < \alpha + \varepsilon` at every λ, or refute it.

    Parameters
    ----------
    alpha, b
        The level and the slope, in (0, 1). Like ``eps`` they are read as exact decimals.
    eps
        The over-rejection allowed, in [0, 1). The truncated test can meet ``eps="0"``.
    truncated
        Examine the truncated test (alpha < 1/2) in place of the simply-augmented one.
    terms
        J, the number of coefficients computed. Raise it if the verdict is "undecided".

    Examples
    --------
    >>> certify("0.05", "0.8744040")
    proved for every λ ≥ 0
    >>> certify("0.05", "0.8744039").verdict
    'refuted'
    """
    if not isinstance(terms, int) or not 1 <= terms <= 500:
        raise ValueError(f"terms must be a whole number in [1, 500], got {terms!r}")
    level, slope = _level_and_slope(alpha, b, truncated)
    allowed = _exact("eps", eps, high=1, zero=True)
    with ctx.workprec(_BITS):
        return _prove(level, slope, allowed, truncated, terms)


def _prove(
    alpha: fmpq,
    b: fmpq,
    eps: fmpq,
    truncated: bool,
    terms: int,
) -> Certificate:
    # Step 2: enclose the first coefficients.
    pieces = _pieces(alpha, b, truncated)
    d = tuple(_coefficient(pieces, j) for j in range(terms))
    # Step 3: one comparison settles all the others.
    if truncated:
        tail = _truncated_tail(alpha, b, terms) < 0
    else:
        tail = _chi2_cdf(_critical_t(alpha) ** 2 / b, 2 * terms + 1) < eps
    # Step 4: a polynomial in exact fractions.
    a = enumerate(_lower_end(eps - ball) for ball in d)
    polynomial = fmpq_poly([a_j / (2**j * factorial(j)) for j, a_j in a])
    # Step 5: Arb puts every root in a box. Keep those that touch [0, ∞).
    boxes: list[Any] = polynomial.complex_roots()  # with multiplicities
    real = [z.real for z, _ in boxes if z.imag.contains(0)]
    roots = tuple(sorted((x for x in real if not x < 0), key=float))
    proved = tail and polynomial(0) > 0 and not roots
    found = None if proved else _counterexample(pieces, roots, eps)
    return Certificate(proved, found, d, tail, polynomial, roots)


def critical_ball(alpha: str) -> arb:
    r"""Return a ball that contains the critical value :math:`\chi^2_\alpha`.

    Examples
    --------
    >>> critical_ball("0.05").str(10)
    '[3.841458821 +/- 3.06e-10]'
    """
    with ctx.workprec(_BITS):
        return _critical_t(_exact("alpha", alpha, high=1)) ** 2


def discrepancy_ball(alpha: str, b: str, lam: str, *, truncated: bool = False) -> arb:
    r"""Return a ball that contains :math:`D(\lambda)`, by one integral and without the series.

    Examples
    --------
    >>> discrepancy_ball("0.05", "0.8744040", "0") < 0
    True
    """
    level, slope = _level_and_slope(alpha, b, truncated)
    noncentrality = _exact("lam", lam, high=10**6, zero=True)
    with ctx.workprec(_BITS):
        return _discrepancy(_pieces(level, slope, truncated), arb(noncentrality))


def _exact(name: str, text: str, *, high: Fraction | int, zero: bool = False) -> fmpq:
    """Read a decimal in (0, high), or in [0, high), with no rounding."""
    try:
        value = Fraction(str(text))
    except (ValueError, ZeroDivisionError):
        raise ValueError(f"{name} must be a decimal such as '0.05', got {text!r}") from None
    if not (0 < value < high or (zero and value == 0)):
        raise ValueError(f"{name} must be in {'[' if zero else '('}0, {high}), got {text!r}")
    return fmpq(value.numerator, value.denominator)


def _level_and_slope(alpha: str, b: str, truncated: bool) -> tuple[fmpq, fmpq]:
    highest_level = Fraction(1, 2) if truncated else 1
    return _exact("alpha", alpha, high=highest_level), _exact("b", b, high=1)


def _critical_t(alpha: fmpq) -> arb:
    return arb(2).sqrt() * arb(alpha).erfcinv()


def _chi2_cdf(v: arb, freedom: int) -> arb:
    return (v / 2).gamma_lower(fmpq(freedom, 2), regularized=1)


def _pieces(alpha: fmpq, b: fmpq, truncated: bool) -> list[_Piece]:
    """The conditional discrepancy in t = √v, as (start, end, formula); 0 after the last."""
    c, root = _critical_t(alpha), arb(b).sqrt()
    up, down = 1 / (root * arb(2).sqrt()), root / arb(2).sqrt()

    def wedge(t: acb) -> acb:  # G(v/b) - G(bv) - α
        return (up * t).erf() - (down * t).erf() - alpha

    if truncated:
        corner = c * root
        return [(arb(0), corner, wedge), (corner, c, lambda t: 1 - 2 * alpha - (down * t).erf())]
    return [(arb(0), c, wedge), (c, c / root, lambda t: 1 - alpha - (down * t).erf())]


def _integral(piece: _Piece, kernel: _Function) -> arb:
    """Enclose the integral of formula × kernel, both entire, as Arb's error bound requires."""
    start, end, formula = piece
    return acb.integral(lambda t, _: formula(t) * kernel(t), start, end).real


def _coefficient(pieces: list[_Piece], j: int) -> arb:
    """Enclose d_j."""
    top = pieces[-1][1]  # t / top keeps the integrand near 1 for every j

    def kernel(t: acb) -> acb:
        return (t / top) ** (2 * j) * (-t * t / 2).exp()

    odd = factorial(2 * j) // (2**j * factorial(j))  # 1·3·5···(2j - 1)
    scale = (2 / arb.pi()).sqrt() * top ** (2 * j) / odd
    return scale * sum(_integral(piece, kernel) for piece in pieces)


def _truncated_tail(alpha: fmpq, b: fmpq, j: int) -> arb:
    """Enclose an upper bound on d_j that, once negative, is negative for every later j."""
    _, c, falling = _pieces(alpha, b, truncated=True)[-1]
    crossing = _critical_t(2 * alpha) / arb(b).sqrt()
    if not crossing < c:
        return arb(1)
    return _chi2_cdf(crossing**2, 2 * j + 1) + _coefficient([(crossing, c, falling)], j)


def _discrepancy(pieces: list[_Piece], lam: arb) -> arb:
    mu = lam.sqrt()

    def kernel(t: acb) -> acb:
        return (mu * t).cosh() * (-t * t / 2).exp()

    scale = (2 / arb.pi()).sqrt() * (-lam / 2).exp()
    return scale * sum(_integral(piece, kernel) for piece in pieces)


def _lower_end(ball: arb) -> fmpq:
    mantissa, exponent = ball.lower().man_exp()
    return mantissa * fmpq(2) ** int(exponent)


def _counterexample(
    pieces: list[_Piece], roots: tuple[arb, ...], eps: fmpq
) -> tuple[float, arb] | None:
    """Look for D(λ) > ε at the origin, between neighbouring roots and past the last one."""
    ends = [float(root) for root in roots]
    trials = [0.0]
    trials += [(low + high) / 2 for low, high in pairwise(ends)]
    if ends:
        trials.append(2 * ends[-1])
    for trial in trials:
        lam = f"{trial:.6g}"
        ball = _discrepancy(pieces, arb(lam))
        if ball > eps:
            return float(lam), ball
    return None
