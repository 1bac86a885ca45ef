"""Pair each printed number with the function that computes it."""

import math
from collections.abc import Callable
from decimal import Decimal
from functools import cache
from typing import Any

import pandas as pd

from medtest._core import densities, search
from medtest.book import bounds
from medtest.book.replication import _appendices, _estress, _main_text, _printed, _simulations
from medtest.book.replication._printed import Entry
from medtest.book.replication._rules import Finding, Number, judge, read, show


def _quantities() -> dict[str, Callable[..., Finding | Number]]:
    """Return the functions that a printed number may name as its quantity."""
    found: dict[str, Callable[..., Finding | Number]] = {}
    for module in (_main_text, _appendices, _estress, _simulations):
        for name, function in vars(module).items():
            is_defined_there = getattr(function, "__module__", "") == module.__name__
            if is_defined_there and not name.startswith("_"):
                found[name] = function
    for function in (densities.critical_value, search.pointwise_b, bounds.lambda0):
        found[function.__name__] = function
    return found


_QUANTITIES = _quantities()
_ROUNDING = ("grid of b", "rounded up", "cut off", "rounded knots", "rounded t", "last digit of b")
_KINDS = dict.fromkeys(_ROUNDING, "rounding") | {
    "": "",
    "rounded t, swapped": "misprint",
    "slope b*": "slope",
    "fixed x": "compatible",
    "fixed x, intercept, HC1": "predicted",
}


@cache
def compute(quantity: str, **arguments: Any) -> Finding:
    """Compute a quantity. The function that does so is not given the printed number."""
    if quantity not in _QUANTITIES:
        raise ValueError(f"a printed number names the unknown quantity {quantity!r}")
    found = _QUANTITIES[quantity](**arguments)
    return found if isinstance(found, Finding) else Finding(found)


def compare(*, scale: float = 1.0, shift: int = 0) -> pd.DataFrame:
    """Set every number that the paper prints beside ours, and give it a status.

    Parameters
    ----------
    scale, shift
        To see the checks fail, multiply each printed number by ``scale``, and add ``shift``
        units of its last digit. Fractions and ∞ stay as they are.

    Returns
    -------
    pandas.DataFrame
        One row for each printed number. Numbers are strings, which keep their digits.

        ``location``, ``description``
            Where the number stands and what it is. Together they identify the row.
        ``computed``, ``relation``, ``printed``
            The claim: ours should be equal to (``=``), below or above the paper's.
        ``se``
            For a simulated number, the standard error of the gap between the two; else NaN.
        ``status``
            ``"agrees"``, ``"differs"`` or ``"unexplained"``.
        ``reason``, ``predicted``
            For ``"differs"``, another route that gives the printed digits, and what it gives.
        ``kind``
            The reason's family: ``"rounding"``, ``"misprint"``, ``"slope"``, ``"compatible"``
            (with a design chosen to fit) or ``"predicted"`` (held out from every such choice).
        ``fitted``
            What numbers like this one chose: ``"x"``, ``"intercept, HC1"``, ``"wedge"`` or ``""``.

    Examples
    --------
    >>> compare().query("printed == '.8666'")[["computed", "status", "reason"]].values.tolist()
    [['0.866669', 'differs', 'cut off']]
    """
    if not (math.isfinite(scale) and float(shift).is_integer()):
        raise ValueError(f"scale must be finite and shift a whole number, got {scale} and {shift}")
    return pd.DataFrame([_row(_moved(entry, scale, shift)) for entry in _printed.entries()])


def _moved(entry: Entry, scale: float, shift: int) -> Entry:
    number, unit = read(entry.printed)
    if (scale, shift) == (1, 0) or "/" in entry.printed or number.is_infinite():
        return entry
    scaled_units = round(number / unit * Decimal(float(scale)))
    moved = unit * (scaled_units + int(shift))
    return entry._replace(printed=f"{moved:e}" if "e" in entry.printed else f"{moved:f}")


def _row(entry: Entry) -> dict[str, object]:
    finding = compute(entry.quantity, **entry.arguments)
    verdict = judge(entry.printed, entry.relation, finding)
    kind = _KINDS[verdict.reason]
    if kind == "predicted" and verdict.fitted:  # A number that chose a design cannot test it.
        kind = "compatible"
    return {
        "location": entry.location,
        "description": entry.description,
        "computed": show(finding.value, entry.printed),
        "relation": entry.relation,
        "printed": entry.printed,
        "se": finding.se or float("nan"),
        "status": verdict.status,
        "reason": verdict.reason,
        "predicted": verdict.predicted,
        "kind": kind,
        "fitted": verdict.fitted,
    }
