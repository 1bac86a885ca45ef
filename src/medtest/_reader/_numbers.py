"""What one cell says: a number under either decimal mark, a missing value or neither."""

import re
from math import isnan, nan

import numpy as np

#: Missing in any column, in any letter case.
MISSING = frozenset(
    {"", "na", "n/a", "n.a.", "n.a", "<na>", "nan", "-nan", "null", ".", "#n/a", "#na", "#null!"}
    | {"#nv", "missing", "?", "--", "\\n"}
)
#: Missing among numbers, with a note, since each may also mean zero or "too small to measure".
MAYBE_ZERO = frozenset({"none", "null", "-", "--", "–", "—", "..", "...", "…", "nd", "n.d.", "n/d"})
#: Missing among numbers; among words, each may be a category. Stata has .a to .z.
MISSING_NUMBER = (
    MISSING | MAYBE_ZERO | {"k.a."} | {f".{letter}" for letter in "abcdefghijklmnopqrstuvwxyz"}
)

#: From here on, a float cannot hold every whole number.
LARGEST_EXACT = 2**53

#: Stands in for the value of a formula that no spreadsheet program has calculated.
UNCALCULATED = "#formula with no saved value"
ERROR = re.compile(rf"#[A-ZÀ-ÜА-Я/0_]{{3,}}[!?]|#{{3,}}|Err:5\d\d|{UNCALCULATED}")


def _pattern(mark: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    return re.compile(
        rf"[+-]?(?:(?:\d+|{grouped})(?:[{mark}]\d*)?|[{mark}]\d+)(?:e[+-]?\d+)?|[+-]?inf(?:inity)?",
        re.IGNORECASE,
    )


_POINT, _COMMA = _pattern(".", ","), _pattern(",", ".")
_FROM_POINT, _FROM_COMMA = str.maketrans("", "", ", '’"), str.maketrans(",", ".", ". '’")
_SIGNS = str.maketrans("−–－＋．，", "---+.,")
_NEGATIVE = re.compile(r"\(([\d.,' ]+)\)|([\d.,' ]+)-")
_WITH_UNIT = re.compile(
    r"(?P<sign>[-−]?)(?P<before>[€$£¥]?) ?(?P<number>[-−+]?[\d.,' ]*\d)"
    r"(?P<after> ?[%€$£¥]| ?°[CF]?| ?(?:[kmµ]?g|[cmk]m|ms|ml)| [^\W\d_][\w/]*)?"
)


def readings(text: str) -> tuple[float, float]:
    """Return a tidy cell's value with a decimal point and with a decimal comma, or NaN.

    >>> readings("1,234"), readings("1.234,5")
    ((1234.0, 1.234), (nan, 1234.5))
    """
    if not text.isascii():
        text = text.translate(_SIGNS)
    if text.endswith((")", "-")) and (negative := _NEGATIVE.fullmatch(text)):
        text = "-" + (negative[1] or negative[2])
    return (
        float(text.translate(_FROM_POINT)) if _POINT.fullmatch(text) else nan,
        float(text.translate(_FROM_COMMA)) if _COMMA.fullmatch(text) else nan,
    )


def is_number(text: str) -> bool:
    return not all(map(isnan, readings(text)))


@np.errstate(over="ignore")
def equals(values: np.ndarray, code: float) -> np.ndarray:
    """Mark a code among values, also where single precision has made -99.9000015 of -99.9."""
    if code % 1:
        return values.astype(np.float32) == np.float32(code)
    return (values == code) | (values == float(np.float32(code)))


def plain(code: float) -> float:
    """Return a whole number as an int, which prints as it was typed."""
    return int(code) if code % 1 == 0 else float(code)


def as_typed(cell: object) -> str:
    """Write a cell as a person types it: a whole number has no decimals."""
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)


def without_unit(cells: list[str]) -> tuple[list[str], str]:
    """Strip a unit that every cell carries; return the cells and the unit, which may be empty."""
    numbers, units = [], set()
    for cell in cells:
        match = _WITH_UNIT.fullmatch(cell)
        if match:
            numbers.append(match["sign"] + match["number"])
            units.add((match["before"] + (match["after"] or "")).strip())
        if not match or len(units) > 1 or "" in units or not is_number(numbers[-1]):
            return cells, ""
    return numbers, "".join(units)
