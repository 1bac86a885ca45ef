"""The rules that give a printed number its status. They work in decimals, as print does."""

import math
from decimal import ROUND_CEILING, ROUND_DOWN, Decimal, InvalidOperation
from typing import NamedTuple

AGREES, DIFFERS, UNEXPLAINED = "agrees", "differs", "unexplained"
#: A simulated number agrees within so many standard errors, as all but 1 in 370 would by chance.
STANDARD_ERRORS = 3

Number = float | Decimal

# A fraction such as 1/3 claims to be exact, so it is held to the accuracy of the computation.
_FRACTION_UNIT = Decimal("1e-9")


class Reason(NamedTuple):
    """Another way to reach a number, which counts only if it gives the printed digits.

    It predicts ``value``, or anything from there to ``upto``. With a ``step`` it predicts the
    value rounded up to a multiple of that. ``se`` is as in :class:`Finding`.
    """

    name: str
    value: Number
    upto: Number | None = None
    step: Decimal | None = None
    se: float = 0.0
    fitted: str = ""  # what we chose by looking at such numbers, so that they cannot test it


class Finding(NamedTuple):
    """Our value, and the other routes to try if the printed number is not that.

    If the value is simulated, ``se`` is the standard error of its gap from the paper's.
    ``rounds_up`` marks a least safe value, which an author has cause to round upwards.
    """

    value: Number
    reasons: tuple[Reason, ...] = ()
    se: float = 0.0
    rounds_up: bool = False


def on_search_grid(b: float) -> Reason:
    """The root, moved up to the grid on which the paper's b lie from α = 0.07 on."""
    return Reason("grid of b", b, step=Decimal("2e-5"))


class Verdict(NamedTuple):
    """A status, and for "differs" the reason and what it predicts."""

    status: str
    reason: str = ""
    predicted: str = ""
    fitted: str = ""


def judge(printed: str, relation: str, finding: Finding) -> Verdict:
    """Return the status of a printed number. The first reason that holds is the one named."""
    number, unit = read(printed)
    value = Decimal(finding.value)
    if value.is_nan():
        raise ValueError(f"the value computed for {printed} is not a number")
    if relation not in ("=", "<", ">"):
        raise ValueError(f"relation must be '=', '<' or '>', got {relation!r}")
    if relation != "=":
        holds = value < number if relation == "<" else value > number
        return Verdict(AGREES if holds else UNEXPLAINED)
    if number.is_infinite() or value.is_infinite():
        return Verdict(AGREES if number == value else UNEXPLAINED)

    def within(low: Decimal, high: Decimal, se: float) -> bool:
        slack = unit / 2 + Decimal(STANDARD_ERRORS * se)
        return low - slack <= number <= high + slack

    if within(value, value, finding.se):
        return Verdict(AGREES)
    for reason in finding.reasons:
        ends = _ends(reason)
        if within(ends[0], ends[-1], reason.se):
            shown = [show(end, printed, extra=0 if reason.step else 1) for end in ends]
            return Verdict(DIFFERS, reason.name, " to ".join(shown), reason.fitted)
    name = "rounded up" if finding.rounds_up else "cut off"
    rounding = ROUND_CEILING if finding.rounds_up else ROUND_DOWN
    rounded = (value / unit).to_integral_value(rounding) * unit
    if not finding.se and rounded == number:
        return Verdict(DIFFERS, name, show(number, printed, extra=0))
    return Verdict(UNEXPLAINED)


def read(printed: str) -> tuple[Decimal, Decimal]:
    """Return a printed number and the unit of its last digit."""
    top, slash, bottom = printed.replace("∞", "inf").partition("/")
    try:
        number = Decimal(top) / Decimal(bottom) if slash else Decimal(top)
    except (InvalidOperation, ZeroDivisionError):
        number = Decimal("nan")
    if number.is_nan():
        raise ValueError(f"printed must be a decimal, a fraction or ∞, got {printed!r}")
    if slash or number.is_infinite():
        return number, _FRACTION_UNIT
    return number, Decimal(1).scaleb(int(number.as_tuple().exponent))


def show(value: Number, printed: str, extra: int = 2) -> str:
    """Write a value in the style of a printed number, with ``extra`` more digits."""
    number, unit = read(printed)
    if math.isinf(value):
        return "∞"
    if "e" in printed:
        return f"{Decimal(value):.{number.adjusted() - unit.adjusted() + extra}e}"
    return f"{Decimal(value):.{extra - unit.adjusted()}f}"


def _ends(reason: Reason) -> list[Decimal]:
    ends = sorted(Decimal(end) for end in (reason.value, reason.upto) if end is not None)
    if reason.step is None:
        return ends
    return [(end / reason.step).to_integral_value(ROUND_CEILING) * reason.step for end in ends]
