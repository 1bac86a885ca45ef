"""Numbers that SPSS or Stata displays as dates, durations or periods."""

import re

import numpy as np
import pandas as pd

from medtest._reader._request import Request
from medtest._reader._table import Table

_SECONDS_A_DAY = 86_400
#: Keeps a whole number of days from being rounded down after a division.
_ROUNDING = 1e-6

# The standard formats of dates: NumPy's unit, how many of it a stored 1 is, and the date of 0.
_DATES = {
    r"[AEJS]?DATE\d.*": ("D", 1 / _SECONDS_A_DAY, "1582-10-14"),
    r"(DATETIME|YMDHMS).*": ("us", 1e6, "1582-10-14"),
    r"%t[cC]": ("ms", 1, "1960"),
    r"%t?d|%tdD_m_Y|%tdCCYY-NN-DD": ("D", 1, "1960"),
}
# The formats of durations, and the stored number for one second.
_DURATIONS = {
    r"[DM]?TIME.*": 1,
    r"%-?t[cC]([Hh][Hh]|MM|SS|[.:_s]|[ap]\.?m)+": 1000,
}
# Any other time stays the number that the file stores, so that it can serve as a trend.
_PERIODS = {
    r"(QYR|MOYR|WKYR)\d*": "seconds since 14 October 1582",
    r"%-?t[cC].+|%-t[cC]": "milliseconds since the start of 1960",
    r"%-?t?d.*": "days since the start of 1960",
    r"%-?tw.*": "weeks since the start of 1960",
    r"%-?tm.*": "months since the start of 1960",
    r"%-?tq.*": "quarters since the start of 1960",
    r"%-?th.*": "half-years since the start of 1960",
}


def convert_times(table: Table, formats: dict[str, str], request: Request) -> None:
    """Turn dates into dates and durations into seconds, and say what a period counts."""
    for place, name in enumerate(table.names):
        column = table.cells[place]
        shown = formats.get(name, "")
        if column.dtype.kind not in "iuf" and column.dtype != object:
            continue
        if pattern := _matching(shown, _DURATIONS):
            table.cells[place] = column / _DURATIONS[pattern]
            table.times.append(name)
            request.remark(f"the times in column {name!r} count as numbers of seconds", name)
        elif pattern := _matching(shown, _DATES):
            table.cells[place] = _as_dates(column, *_DATES[pattern], name, table)
        elif (pattern := _matching(shown, _PERIODS)) and not request.holds_codes(name):
            table.times.append(name)
            request.remark(
                f"column {name!r} is displayed as dates ({shown}), and counts as the number of "
                f"{_PERIODS[pattern]}",
                name,
            )


def _matching(shown: str, patterns: dict) -> str | None:
    return next((pattern for pattern in patterns if re.fullmatch(pattern, shown)), None)


def _as_dates(
    column: pd.Series, unit: str, factor: float, origin: str, name: str, table: Table
) -> np.ndarray:
    """Return the dates, or record a fault if one lies outside the years 1 to 9999."""
    steps = np.floor(column.to_numpy(float) * factor + _ROUNDING)
    zero, first, last = np.array([origin, "0001", "9999-12-31"], f"datetime64[{unit}]")
    low, high = np.array([first - zero, last - zero]).astype(float)
    if np.any((steps < low) | (steps > high)):
        table.faults[name] = f"column {name!r} cannot be read; it holds a date out of range"
        steps[:] = np.nan
    dates = zero + steps.astype(f"timedelta64[{unit}]")
    return dates.astype("datetime64[us]")
