"""One column of a DataFrame as numbers or as categories, refusing what cannot be read safely."""

import datetime
import re
import unicodedata
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any, cast

import numpy as np
import pandas as pd

from medtest._core import Floats
from medtest._names import listed, quoted
from medtest._reader import LARGEST_EXACT, option, scores_option

#: Limits on a model's size, which keep a mistaken covariate from filling the memory.
MOST_LEVELS = 500
MOST_CELLS = 10**8
#: So many categories are allowed however few the rows are.
_FEW_LEVELS = 10
#: So many categories show whether a column holds dates.
_LEVELS_EXAMINED = 1000
#: Dates are taken for categories unless more than this many, and this share, occur only once.
_FEW_LONE_DATES, _SHARE_OF_LONE_DATES = 2, 0.2
#: Older releases of pandas read only so many digits of a number, and count leading zeros.
_DIGITS_READ = 17

# Numbers in a dress that pandas does not parse: "1,5", "1 200", "$30", "12%".
_DRESSED_NUMBER = r"[-+−]?\s*[$€£]?\s*[\d.,\s']*\d\s*[%$€£]?"
# Some programs save a cell as the formula ="1.49", to keep a spreadsheet from changing it.
_WRAPPED = re.compile(r'="([^"]*)"')
_TIMES = (datetime.date, datetime.time, datetime.timedelta, np.datetime64, pd.Period)
_MONTH = r"(jan|feb|m[aä]r|apr|ma[iy]|ju[nl]|aug|sept?|o[ck]t|nov|de[cz])"
_MONTH += r"(r?uary?|ch|z|il|[eiy]|ust|[eo]m?ber)?\.?"
_YEAR, _CLOCK = r"(\d\d|[12]\d{3})", r"\d{1,3}:\d\d(:\d\d([.,]\d+)?)? ?([ap]m|z|utc|[-+][\d:]+)?"
_WRITTEN_TIME = re.compile(
    rf"([a-z]+,? )?(\d\d?[-/.] ?\d\d?[-/.] ?{_YEAR}|[12]\d{{3}}[-/.]\d\d?[-/.]\d\d?"
    rf"|(\d\d?(st|nd|rd|th|\.)?[-/ ]?)?{_MONTH}[-/ ]?(\d\d?(st|nd|rd|th)?,? )?{_YEAR}"
    rf"|\d\d?/[12]\d{{3}}|[12]\d{{3}}[-/](0\d|1[012]))(,?[ t]{_CLOCK})?|(\d+ days?,? )?{_CLOCK}",
    re.IGNORECASE,
)
_CONVERT = "convert them to numbers, such as days since the start"
# Spaces and stray punctuation, but not what parts two numbers or marks a grade such as A-.
_SLIPS = re.compile(r"(?<!\d)[\s_.,;:'\"]+|[\s_.,;:'\"]+(?!\d)|(?<=[^\W\d])-(?=\w)")


@dataclass(frozen=True)
class Column:
    """Numbers, or codes into ``levels`` when it has any. NaN is missing."""

    name: Hashable
    values: Floats
    levels: tuple[str, ...] = ()
    labels: Mapping[float, str] = field(default_factory=dict)  # of codes, from SPSS or Stata
    notes: tuple[str, ...] = ()  # on how its cells were read
    role: str = ""  # x, m, y, covariate, weights or cluster
    missing: int | None = None  # the number of empty cells, before any row was dropped

    def __str__(self) -> str:
        return f"column {quoted(self.name)}"

    @property
    def width(self) -> int:
        """The number of regressors that it makes."""
        return max(len(self.levels) - 1, 1)

    def regressors(self) -> Iterator[Floats]:
        """Yield its numbers, or an indicator for each category but the first."""
        if not self.levels:
            yield self.values
            return
        for level in range(1, self.width + 1):
            yield self._indicator(level)

    def _indicator(self, level: int) -> Floats:
        return (self.values == level).astype(float)

    def terms(self, most: int = 20) -> list[tuple[object, Floats]]:
        """Name its numbers and, if it has several categories, the first categories' indicators."""
        found: list[tuple[object, Floats]] = [(self.name, self.values)]
        if self.width > 1:
            levels = range(min(len(self.levels), most))
            found += [(self.name, self._indicator(level)) for level in levels]
        return found

    def restricted(self, keep: np.ndarray) -> "Column":
        """Keep some rows, and only the categories that occur in them."""
        values = self.values if keep.all() else self.values[keep]
        if not self.levels:
            return replace(self, values=values)
        codes = values.astype(int)
        present = np.bincount(codes, minlength=len(self.levels)) > 0
        levels = tuple(self.levels[i] for i in np.flatnonzero(present))
        new_codes = np.cumsum(present) - 1.0
        return replace(self, values=new_codes[codes], levels=levels)

    def as_levels(self) -> "Column":
        """Take each number as a category."""
        if self.levels:
            return self
        values, codes = np.unique(self.values, return_inverse=True)
        levels = tuple(map(_as_level, values[~np.isnan(values)]))
        return replace(self, values=np.where(codes < len(levels), codes, np.nan), levels=levels)

    def summary(self) -> dict[str, Any]:
        """Describe a complete column for a result: its range, or its categories and labels."""
        values = self.values
        found: dict[str, Any] = {
            "name": str(self.name),
            "role": self.role,
            "count": len(values),
            "missing": self.missing,
            "min": None,
            "max": None,
            "mean": None,
        }
        if self.levels:
            counts = dict(zip(self.levels, np.bincount(values.astype(int)), strict=True))
        else:
            found["min"] = float(values.min())
            found["max"] = float(values.max())
            found["mean"] = _mean(values)
            counts = {_as_level(code): np.sum(values == code) for code in sorted(self.labels)}
        labels = {_as_level(code): label for code, label in self.labels.items()}
        found["levels"] = tuple(
            {"level": level, "count": int(count), "label": labels.get(level)}
            for level, count in counts.items()
            if count
        )
        return found


@np.errstate(over="ignore", invalid="ignore")
def _mean(values: Floats) -> float:
    mean = values.mean()
    if not np.isfinite(mean):  # The sum has overflowed, so divide first.
        mean = np.sum(values / len(values))
    return float(mean)


def _as_level(number: float) -> str:
    return f"{number:.15g}"


def most_levels(rows: int) -> float:
    """Return how many categories a column may have: beyond a few, one for every two rows."""
    return min(MOST_LEVELS, max(rows / 2, _FEW_LEVELS))


def parse(series: pd.Series, name: Hashable, role: str) -> Column:
    """Read a column for its role: x, m, y, covariate, weights or cluster."""
    if role == "cluster":
        return _parse_identifiers(series, name)
    if isinstance(series.dtype, pd.ArrowDtype) and str(series.dtype).startswith("dictionary"):
        series = cast(Any, series.array).__arrow_array__().to_pandas().set_axis(series.index)
    if _is_declared_categorical(series, role):
        return _parse_categories(series, name)
    if series.dtype.kind == "c":
        raise ValueError(f"column {quoted(name)} holds complex numbers")
    if series.dtype.kind in "biuf":
        column = Column(name, series.to_numpy(float, na_value=np.nan))
    else:
        column = _parse_cells(series, name)
        column = _unwrapped(column, series.index, role)
    infinite = np.flatnonzero(np.isinf(column.values))
    if infinite.size:
        raise ValueError(f"{column} has an infinite value in {_where(series, infinite)}")
    return column


def _is_declared_categorical(series: pd.Series, role: str) -> bool:
    """Tell declared categories. Those of a mediator or an outcome are numbers if they can be."""
    if not isinstance(series.dtype, pd.CategoricalDtype):
        return False
    if role in ("m", "y"):
        categories = pd.Series(series.cat.categories, dtype=object)
        return bool(pd.to_numeric(categories, errors="coerce").isna().any())
    return role in ("x", "covariate")


def _parse_categories(series: pd.Series, name: Hashable) -> Column:
    codes = series.cat.codes.to_numpy()
    levels = tuple(map(_decoded, series.cat.categories))
    # The entry at the end is what code -1, a missing cell, looks up.
    is_blank = np.array([not level.strip() for level in levels] + [True])
    return Column(name, np.where(is_blank[codes], np.nan, codes.astype(float)), levels)


def _parse_cells(series: pd.Series, name: Hashable) -> Column:
    """Read a column of text or mixed cells as numbers or as categories, never as a blend."""
    codes, distinct = _distinct(series.astype(object), name)
    if len(distinct) and all(isinstance(cell, _TIMES) for cell in distinct):
        raise ValueError(f"column {quoted(name)} holds dates or times; {_CONVERT}")
    # The blank at the end is what code -1, a missing cell, looks up.
    text = pd.Series([*map(_cell_text, distinct), ""], dtype=object)
    numbers = _as_numbers(text)
    is_blank = (text == "").to_numpy()
    is_unparsed = np.isnan(numbers) & ~is_blank
    if not is_unparsed.any():
        return Column(name, numbers[codes])

    levels = sorted(set(text[~is_blank]), key=lambda level: (level.casefold(), level))
    position = {level: i for i, level in enumerate(levels)}
    values = np.array([position.get(cell, np.nan) for cell in text], float)
    column = Column(name, values[codes], tuple(levels))

    is_word = is_unparsed.copy()
    is_word[is_unparsed] = ~text[is_unparsed].str.fullmatch(_DRESSED_NUMBER).to_numpy(bool)
    is_figure = ~is_word & ~is_blank
    by_distinct_cells = is_figure.sum() >= is_word.sum()
    by_rows = is_figure[codes].sum() >= is_word[codes].sum()
    are_numbers = bool(by_distinct_cells or by_rows)

    examined = levels[:_LEVELS_EXAMINED]
    times = list(filter(_WRITTEN_TIME.fullmatch, examined))
    if 2 * len(times) > len(examined):
        return _dates_as_categories(column, times[0], are_numbers)
    if are_numbers:
        stray = np.flatnonzero(is_unparsed[codes])
        raise ValueError(
            f"column {quoted(name)} holds numbers, but {quoted(text[codes[stray[0]]])} in "
            f"{_where(series, stray)} is not a number; correct it or leave the cell empty "
            "(if the values are categories, declare the column categorical), or read the file "
            f"with {scores_option(name, sorted(text[is_unparsed]))}"
        )
    return column


def _as_numbers(text: pd.Series) -> Floats:
    """Return the number that each text spells, or NaN."""
    numbers = pd.to_numeric(text, errors="coerce").to_numpy(float, copy=True)
    is_long = (text.str.len() > _DIGITS_READ).to_numpy() & np.isfinite(numbers)
    for place in np.flatnonzero(is_long):
        with suppress(ValueError):
            numbers[place] = float(text.iloc[place])
    return numbers


def _dates_as_categories(column: Column, example: str, are_numbers: bool) -> Column:
    """Let dates that recur be categories, as the days of testing are, and refuse other dates."""
    dates = f"{column} holds dates or times, such as {quoted(example)}"
    lone = np.sum(pd.Series(column.values).value_counts() == 1)
    if are_numbers or lone > max(_FEW_LONE_DATES, _SHARE_OF_LONE_DATES * len(column.levels)):
        raise ValueError(
            f"{dates}; {_CONVERT}, or if each is a category, use "
            + option("categorical", str(column.name))
        )
    return replace(column, notes=(f"{dates}, and each is a category; for a trend, {_CONVERT}",))


def _unwrapped(column: Column, index: pd.Index, role: str) -> Column:
    """Read cells such as ="1.49" as numbers, unless they can be categories, as ="007" may be."""
    matches = [_WRAPPED.fullmatch(level) for level in column.levels]
    if not matches or not all(matches):
        return column
    inside = pd.Series([match[1].strip() for match in matches if match], dtype=object)
    if np.isnan(_as_numbers(inside[inside != ""])).all():
        return column

    example = quoted(column.levels[-1])
    wrapped = f"the cells of {column} are wrapped as spreadsheet text, as in {example}"
    allowed = {"m": 2, "y": 2, "weights": 0}.get(role, most_levels(len(index)))
    if len(column.levels) <= allowed:
        note = f"{wrapped}, and each is a category; for numbers, remove the = and the quotes"
        return replace(column, notes=(note,))
    cells = pd.Series(column.values, index).map(dict(enumerate(inside)))
    numbers = _parse_cells(cells, column.name)
    return replace(numbers, notes=(f"{wrapped}, and were read without the wrapper",))


def _parse_identifiers(series: pd.Series, name: Hashable) -> Column:
    """Number the distinct cells of any kind, in order of appearance."""
    if series.dtype.kind == "f":  # Arrow's floats have a NaN that is not a missing value.
        series = pd.Series(series.to_numpy(float, na_value=np.nan))
    codes, distinct = _distinct(series, name)
    notes: tuple[str, ...] = ()
    if distinct.dtype.kind in "OSU":
        # The None at the end is what code -1, a missing cell, looks up.
        text = np.array([*(_cell_text(cell) or None for cell in distinct), None])
        merged, spellings = pd.factorize(text)
        codes = merged[codes]
        notes = alike(name, list(spellings), "clusters")
    elif distinct.dtype.kind == "f" and np.any(np.abs(distinct) >= LARGEST_EXACT):
        notes = (
            f"the numbers in column {quoted(name)} are too long to be stored exactly, so different "
            "clusters may count as one; check their number, or put a letter before each",
        )
    return Column(name, np.where(codes < 0, np.nan, codes), notes=notes)


def alike(name: Hashable, spellings: Sequence[str], kind: str) -> tuple[str, ...]:
    """Point out names that differ only in letter case, spaces or punctuation."""
    folded = pd.Index([_SLIPS.sub("", spelling).casefold() for spelling in spellings])
    twins = list(compress(spellings, folded.duplicated(keep=False)))
    if not twins:
        return ()
    return (f"in column {quoted(name)}, {listed(twins)} count as different {kind}",)


def _distinct(series: pd.Series, name: Hashable) -> tuple[np.ndarray, pd.Index]:
    try:
        return pd.factorize(series)
    except TypeError:
        raise ValueError(f"column {quoted(name)} must hold one number or word a cell") from None


def _cell_text(cell: object) -> str:
    if isinstance(cell, bool | np.bool_):
        return str(int(cell))
    return unicodedata.normalize("NFC", _decoded(cell)).strip()


def _decoded(cell: object) -> str:
    """Return a cell as text. pandas hands over SAS's text as bytes, in no stated code page."""
    if not isinstance(cell, bytes):
        return str(cell)
    text = cell.decode(errors="replace")
    return cell.decode("latin-1") if "\ufffd" in text else text


def _where(series: pd.Series, positions: np.ndarray) -> str:
    where = row_name(series.index, positions[0])
    return where + (f" (the first of {len(positions)})" if len(positions) > 1 else "")


def row_name(index: pd.Index, position: int) -> str:
    """Name a row by its label, and by its place too when labels repeat."""
    place = "" if index.is_unique else f" (position {position})"
    return f"row {quoted(index[position])}{place}"
