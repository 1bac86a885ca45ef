"""The certificate proves what is true, refutes what is false, and its parts match other routes."""

from decimal import Decimal
from itertools import pairwise

import mpmath
import numpy as np
import pandas as pd
import pytest
from flint import arb, fmpq, fmpq_poly
from scipy.integrate import quad
from scipy.stats import chi2, poisson

import medtest
from medtest.book import data_path, precise
from medtest.book.certificate import certify, critical_ball, discrepancy_ball

STATED = [
    ("0.01", "0.9696633", False),
    ("0.05", "0.8744040", False),
    ("0.10", "0.8157693", False),
    ("0.01", "0.9696506", True),
    ("0.05", "0.8697899", True),
    ("0.10", "0.7690223", True),
]
each_claim = pytest.mark.parametrize(("alpha", "b", "truncated"), STATED)


def attempt(alpha, b, truncated, **options):
    return certify(alpha, b, eps="0" if truncated else "1e-9", truncated=truncated, **options)


def region(alpha, b, truncated):
    return (medtest.Truncated if truncated else medtest.SimplyAugmented)(float(alpha), float(b))


def one_lower(b):
    return str(Decimal(b) - Decimal("1e-7"))


def positive_roots(polynomial):
    """Count by Sturm's theorem, in exact rationals and without FLINT's root finder."""
    chain = [polynomial, polynomial.derivative()]
    while chain[-1].degree() > 0:
        chain.append(-(chain[-2] % chain[-1]))

    def changes(values):
        return sum(x * y < 0 for x, y in pairwise(v for v in values if v != 0))

    return changes(p(0) for p in chain) - changes(p[p.degree()] for p in chain)


def positive_between(polynomial, low, high, halvings=25):
    """Map [low, high] on to [0, ∞], and halve it until all the coefficients are positive."""
    on_unit = polynomial(fmpq_poly([low, high - low]))
    if min(fmpq_poly(on_unit.coeffs()[::-1])(fmpq_poly([1, 1])).coeffs()) > 0:
        return True
    middle = (low + high) / fmpq(2)
    halves = [(low, middle), (middle, high)]
    return halvings > 0 and all(positive_between(polynomial, *h, halvings - 1) for h in halves)


@each_claim
def test_polynomial_is_positive_without_the_root_finder(alpha, b, truncated):
    polynomial = attempt(alpha, b, truncated).polynomial
    assert positive_between(polynomial, 0, 1024)
    assert min(polynomial(fmpq_poly([1024, 1])).coeffs()) > 0
    assert not positive_between(attempt(alpha, one_lower(b), truncated).polynomial, 0, 1024)


@each_claim
def test_stated_b_is_proved(alpha, b, truncated):
    certificate = attempt(alpha, b, truncated)
    assert certificate
    assert certificate.verdict == "proved"


@each_claim
def test_stated_b_is_the_root_rounded_up(alpha, b, truncated):
    root = (medtest.truncated_b if truncated else medtest.optimal_b)(float(alpha))
    assert float(one_lower(b)) < root <= float(b)


@each_claim
def test_one_unit_lower_in_the_seventh_decimal_is_refuted(alpha, b, truncated):
    certificate = attempt(alpha, one_lower(b), truncated)
    assert not certificate
    assert certificate.verdict == "refuted"
    lam, ball = certificate.counterexample
    excess = region(alpha, one_lower(b), truncated).discrepancy(lam)
    assert excess > (0 if truncated else 1e-9)
    assert float(ball) == pytest.approx(excess, rel=1e-6, abs=0)


@pytest.mark.parametrize(("b", "count"), [("0.8744040", 0), ("0.8744039", 2)])
def test_sturm_counts_the_same_roots(b, count):
    certificate = certify("0.05", b, terms=25)
    assert len(certificate.roots) == positive_roots(certificate.polynomial) == count


@each_claim
def test_series_sums_to_the_discrepancy(alpha, b, truncated):
    coefficients = attempt(alpha, b, truncated).coefficients
    lam = np.array([0, 0.7, 5, 40])
    series = poisson.pmf(np.arange(50), lam[:, None] / 2) @ np.array(coefficients, float)
    expected = region(alpha, b, truncated).discrepancy(lam)
    np.testing.assert_allclose(series, expected, rtol=1e-9, atol=1e-16)


@each_claim
def test_polynomial_is_a_tight_lower_bound_on_the_margin(alpha, b, truncated):
    polynomial = attempt(alpha, b, truncated).polynomial
    eps = arb(0 if truncated else "1e-9")
    for lam in (3, 20, 100):  # at 100, half of the Poisson weight is on the dropped terms
        margin = eps - discrepancy_ball(alpha, b, str(lam), truncated=truncated)
        share = arb(-lam / 2).exp() * polynomial(lam) / margin
        assert share > (0.999999 if lam < 100 else 0)
        assert not share > 1


@pytest.mark.parametrize("k", [0, 3, 30])
def test_coefficient_matches_the_formula_of_proposition_4(k):
    b, crit, freedom = 0.8744, chi2.isf(0.05, 1), 2 * k + 1

    def integrand(t):
        v = t * t
        either = chi2.pdf(v, freedom) * chi2.cdf(v / b, 1)
        return 2 * t * (either + chi2.pdf(v, 1) * chi2.cdf(v / b, freedom))

    expected = quad(integrand, 0, np.sqrt(crit), epsabs=0, epsrel=1e-13)[0]
    expected -= chi2.cdf(crit, freedom)
    found = certify("0.05", "0.8744", terms=31).coefficients[k]
    assert float(found) == pytest.approx(expected, rel=1e-9, abs=0)


def test_balls_contain_the_high_precision_values():
    with mpmath.workdps(40):
        crit = 2 * mpmath.erfinv(mpmath.mpf("0.95")) ** 2
    pairs = [(critical_ball("0.05"), crit)]
    for lam in ("0", "5.5", "108", "5000"):
        value = precise.discrepancy("0.05", "0.8744", lam)
        pairs.append((discrepancy_ball("0.05", "0.8744", lam), value))
    for ball, value in pairs:
        with mpmath.workdps(40):
            middle, radius = mpmath.mpf(ball.mid()), mpmath.mpf(ball.rad())
            assert abs(middle - mpmath.mpf(value)) <= radius < 1e-15 * abs(middle)


def test_too_few_terms_never_prove_a_false_claim():
    # At this b the trouble is at λ = 40, which the first few coefficients cannot see.
    for terms in range(1, 50, 3):
        assert not certify("0.10", "0.8157692", terms=terms)
    for terms in range(1, 30, 2):
        assert not attempt("0.10", "0.7690222", True, terms=terms)


def test_the_tail_is_needed():
    # Theorem 2: this claim is false, although its first coefficients are all negative.
    certificate = certify("0.05", "0.9", eps="0", terms=10)
    assert certificate.polynomial(0) > 0
    assert not certificate.roots
    assert not certificate.tail_holds
    assert certificate.verdict == "undecided"


@pytest.mark.parametrize(("alpha", "b", "truncated"), [STATED[1], STATED[5]])
def test_a_tail_that_holds_is_true_of_later_coefficients(alpha, b, truncated):
    first = next(k for k in range(1, 50) if attempt(alpha, b, truncated, terms=k).tail_holds)
    later = attempt(alpha, b, truncated, terms=first + 40).coefficients[first:]
    assert all(d < (0 if truncated else 1e-9) for d in later)


@pytest.mark.parametrize("truncated", [False, True])
def test_a_far_too_small_b_is_refuted(truncated):
    assert attempt("0.05", "0.5", truncated).verdict == "refuted"


def test_a_stricter_eps_is_decided_with_more_terms():
    assert certify("0.10", "0.8297150", eps="1e-16", terms=90).verdict == "proved"
    assert certify("0.10", "0.8297149", eps="1e-16", terms=90).verdict == "refuted"


@pytest.mark.slow
def test_every_row_of_table_4_is_proved():
    table = pd.read_csv(data_path("table4.csv"), dtype=str)
    assert len(table) == 99
    assert [
        row.alpha for row in table.itertuples() if not certify(row.alpha, row.b_rounded_up)
    ] == []


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"alpha": "1"}, r"alpha must be in \(0, 1\)"),
        ({"alpha": "0.5", "truncated": True}, r"alpha must be in \(0, 1/2\)"),
        ({"b": "0"}, r"b must be in \(0, 1\)"),
        ({"b": "0,87"}, "b must be a decimal"),
        ({"b": float("nan")}, "b must be a decimal"),
        ({"eps": "-1e-9"}, r"eps must be in \[0, 1\)"),
        ({"terms": 0}, "terms must be"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        certify(**{"alpha": "0.05", "b": "0.9"} | options)
