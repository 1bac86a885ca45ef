"""``medtest pvalue``: two t-values as a publication prints them, and what rounding leaves open."""

import argparse
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from typing import Any

from medtest._analysis.options import AUGMENTED, LR, PVALUES, check_test
from medtest._cli.arguments import add_test, digits
from medtest._cli.output import page, show
from medtest._core.checks import level
from medtest._core.pvalues import lr_pvalue, pvalue, sobel_pvalue

FORMAT_VERSION = 1

_SMALLEST = 1e-300  # Below this a p-value may have underflowed.

HELP = {
    "name": "pvalue",
    "help": "test two published t-values",
    "description": "Give the p-value of two t-values, and the range that their rounding allows.",
    "epilog": "example: medtest pvalue 2.10 -1.85 (type every digit printed, final zeros too)",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("t1", metavar="T1", type=digits, help="the t-value of X on M")
    parser.add_argument("t2", metavar="T2", type=digits, help="the t-value of M on Y, given X")
    add_test(parser)


def execute(args: argparse.Namespace) -> list[str]:
    found = assess(args.t1, args.t2, args.alpha, args.test)
    show(found if args.json else describe(args.t1, args.t2, found))
    return []


def _half_unit(t: Decimal) -> Decimal:
    return Decimal(5).scaleb(int(t.as_tuple().exponent) - 1)


def pvalue_range(t1: Decimal, t2: Decimal, test: str = AUGMENTED) -> tuple[float, float]:
    """Return the least and greatest p-value over all pairs that round to these digits.

    The LR p-value falls as either |t| grows. The simply-augmented one falls as the smaller |t|
    grows and rises with the larger. So it is greatest at one of the two corners that push the |t|
    apart, and least where they come closest: 0 if they can meet.
    """
    (low1, high1), (low2, high2) = (
        (max(float(abs(t) - _half_unit(t)), 0.0), float(abs(t) + _half_unit(t))) for t in (t1, t2)
    )
    if test == LR:
        return float(lr_pvalue(high1, high2)), float(lr_pvalue(low1, low2))
    corners = pvalue([low1, high1], [high2, low2])
    can_meet = low1 <= high2 and low2 <= high1
    return 0.0 if can_meet else float(corners.min()), float(corners.max())


def assess(t1: Decimal, t2: Decimal, alpha: float, test: str = AUGMENTED) -> dict[str, Any]:
    """Return the findings, ready for JSON."""
    alpha = level(alpha)
    test = check_test(test)
    point = float(t1), float(t2)
    p, lr = float(PVALUES[test](*point)), float(lr_pvalue(*point))
    least, greatest = pvalue_range(t1, t2, test)
    return {
        "format_version": FORMAT_VERSION,
        "t1": point[0],
        "t2": point[1],
        "test": test,
        "alpha": alpha,
        "pvalue": p,
        "reject": p <= alpha,
        "pvalue_min": least,
        "pvalue_max": greatest,
        "rounding_matters": least <= alpha < greatest,
        "augmented_pvalue": float(pvalue(*point)),
        "lr_pvalue": lr,
        "sobel_pvalue": float(sobel_pvalue(*point)),
        "only_augmentation": p <= alpha < lr,
    }


def describe(t1: Decimal, t2: Decimal, found: dict[str, Any]) -> str:
    """Put the findings in words, the range first."""
    least = _shown(found["pvalue_min"], ROUND_FLOOR)
    greatest = _shown(found["pvalue_max"], ROUND_CEILING)
    span = greatest if found["pvalue_max"] < _SMALLEST else f"{least} to {greatest}"
    at_level = f"at the {100 * found['alpha']:.12g}% level"
    if found["rounding_matters"]:
        verdict = f"These digits do not decide the test {at_level}: find t-values with more."
    else:
        outcome = "rejected" if found["reject"] else "not rejected"
        verdict = f"The hypothesis of no mediation is {outcome} {at_level}, whatever the rounding."
    remarks = [verdict]
    is_tie = found["test"] == AUGMENTED and abs(t1) == abs(t2)
    if is_tie and t1 != 0:
        remarks.append(
            "Equal t-values give p = 0, but these are probably equal only after rounding. "
            "Report the range."
        )
    if found["only_augmentation"]:
        remarks.append(
            "As typed, only the augmentation (the wedge) rejects: the two t-values are close in "
            "absolute value, but at least one path is not significant by itself."
        )
    remarks.append("The t-values are treated as normal, which suits large samples.")
    rows = {
        "p, allowing for rounding": span,
        "p, if the digits are exact": _shown(found["pvalue"], exact=is_tie),
    }
    if found["test"] == LR:
        name = "LR (joint significance)"
    else:
        name = "Simply-augmented"
        rows["LR (joint significance) p"] = _shown(found["lr_pvalue"])
        rows["Sobel p"] = _shown(found["sobel_pvalue"])
    return page(f"{name} test for t1 = {t1} and t2 = {t2}", rows, remarks)


def _shown(p: float, rounding: str = ROUND_HALF_EVEN, exact: bool = False) -> str:
    """Four significant digits. The ends of a range are rounded outwards."""
    if p < _SMALLEST:
        return "0" if rounding == ROUND_FLOOR or exact else f"< {_SMALLEST:g}"
    return f"{float(Context(prec=4, rounding=rounding).create_decimal(p)):.4g}"
