"""From a column of cells to numbers, categories, truth values or dates."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from medtest._core import Floats
from medtest._names import key, listed, straight, tidy
from medtest._reader._ambiguous import may_be_scale_points, tick_lists
from medtest._reader._numbers import (
    ERROR,
    LARGEST_EXACT,
    MAYBE_ZERO,
    MISSING,
    MISSING_NUMBER,
    UNCALCULATED,
    as_typed,
    equals,
    readings,
    without_unit,
)
from medtest._reader._request import AmbiguousColumn, Request, missing_option, option, scores_option
from medtest._reader._table import Table

_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d([ T]\d\d:\d\d(:\d\d(\.\d+)?)?)?")
#: A decimal mark is the column's own once this many cells show it. Fewer may be slips.
_CELLS_THAT_SHOW_A_MARK = 3
#: 1,234 is a slip of the mark if, read as 1234, it is this many times any other value.
_FAR_LARGER = 50
#: Shorter texts are codes, in which letter case matters, unless they are one of these words.
_SHORTEST_WORD, _SHORT_WORDS = 3, ("no", "ja", "si", "sí")


class _Cells:
    """A column's distinct cells, so that each is judged once. The last, code -1, is empty."""

    def __init__(self, column: pd.Series, request: Request) -> None:
        self.name, self.rows, self.request = str(column.name), column.index, request
        self.codes, distinct = pd.factorize(column)
        self.values = np.append(distinct.to_numpy(object), "")
        self.texts = np.array([tidy(as_typed(cell)) for cell in self.values], dtype=object)
        self.counts = np.roll(np.bincount(self.codes + 1, minlength=len(self.values)), -1)
        self.remark = partial(request.remark, column=self.name)

    def missing(self, usual: Iterable[str] = (), spared: Iterable[str] = ()) -> np.ndarray:
        """Mark the texts that mean a missing value, with the caller's additions and exceptions."""
        words = {*usual, *map(key, self.request.missing_in(self.name))} - set(map(key, spared))
        return np.array([not text or text.casefold() in words for text in self.texts])

    def first(self, marked: np.ndarray) -> tuple[int, str]:
        """Return which of the marked cells comes first, and words that point to it."""
        at = int(marked[self.codes].argmax())
        cell = self.codes[at]
        return cell, f"{self.texts[cell]!r} in column {self.name!r}, row {self.rows[at]},"


@dataclass
class _Kinds:
    """What each distinct cell of a column is. Each array has one entry for a cell."""

    #: A word that the caller gave a score.
    is_scored: np.ndarray
    #: Empty, or a word for a missing value.
    is_blank: np.ndarray
    #: Any other text, as opposed to a number that a workbook stores as one.
    is_text: np.ndarray
    #: Its value with a decimal point and with a decimal comma, or NaN.
    pairs: Floats
    #: The unit that every text carried.
    unit: str

    @property
    def is_number(self) -> np.ndarray:
        return np.asarray(~np.isnan(self.pairs).all(axis=1))

    @property
    def is_word(self) -> np.ndarray:
        return self.is_text & ~self.is_number


def convert(column: pd.Series, place: int, table: Table, request: Request) -> pd.Series:
    """Give a column its type. Among numbers, a stray word stays as it is, for the test to name."""
    if column.dtype.kind in "iuf":
        # Floats would round long identifiers, and so merge them.
        is_long = column.dtype.kind != "f" and column.abs().max() >= LARGEST_EXACT
        return _without_codes(column if is_long else column.astype(float), request)
    name = str(column.name)
    missing = request.missing_in(name)
    has_options = bool(missing or request.scores_in(name))
    if column.dtype.kind in "bmM" or (not has_options and table.holds_identifiers(place)):
        return column

    cells = _Cells(column, request)
    kinds = _classify(cells)
    words = cells.texts[kinds.is_word]
    rows_of_words = cells.counts[kinds.is_word].sum()
    is_numeric = cells.counts[kinds.is_number].sum() >= max(rows_of_words, 1)
    _check_errors(cells, words, is_numeric)
    request.match(name, [word for word in missing if key(word) in map(str.casefold, cells.texts)])

    typed_numbers = cells.texts[kinds.is_number & ~kinds.is_scored]
    if is_numeric and not _lists_ticks(cells, typed_numbers, table.marks):
        return _as_numbers(cells, kinds, table)
    if kinds.is_scored.any():
        cells.remark(
            f"column {name!r} was not scored: {listed(words)} would need a score too, as in "
            + scores_option(name, words)
        )
    return _as_text(cells, table.writes_na)


def _classify(cells: _Cells) -> _Kinds:
    """Sort the distinct cells into numbers, scored words, blanks and other words."""
    request, texts = cells.request, cells.texts
    scores = request.scores_in(cells.name)
    spared = request.not_missing if request.holds_codes(cells.name) else []
    is_stored = np.array([type(cell) in (float, int) for cell in cells.values])
    is_scored = np.array([bool(scores) and key(text) in scores for text in texts]) & ~is_stored
    is_blank = cells.missing(MISSING_NUMBER, spared) & ~is_scored & ~is_stored
    is_text = ~is_blank & ~is_scored & ~is_stored

    bare = list(texts[is_text])
    if request.parentheses == "positive":
        bare = [_without_parentheses(text) for text in bare]
    unit = ""
    if not is_stored.any():  # A stored number has no unit, so the cells do not all carry one.
        bare, unit = without_unit(bare)

    pairs = np.full((len(texts), 2), np.nan)
    pairs[is_text] = np.array([readings(text) for text in bare]).reshape(-1, 2)
    pairs[is_stored] = cells.values[is_stored, None]
    pairs[is_scored] = np.array([scores[key(text)] for text in texts[is_scored]])[:, None]
    return _Kinds(is_scored, is_blank, is_text, pairs, unit)


def _without_parentheses(text: str) -> str:
    return text[1:-1].strip() if text.startswith("(") and text.endswith(")") else text


def _as_numbers(cells: _Cells, kinds: _Kinds, table: Table) -> pd.Series:
    """Return a column's numbers, with any stray words left among them."""
    name, texts, request = cells.name, cells.texts, cells.request
    if kinds.unit:
        cells.remark(f"the unit {kinds.unit!r} was dropped from column {name!r}")
    if kinds.is_scored.any():
        scores = request.scores_in(name)
        table.labels[name] = {scores[key(text)]: text for text in texts[kinds.is_scored]}

    numbers = _choose_reading(cells, kinds.pairs, table.marks)
    is_typed = ~kinds.is_scored
    _check_signs(cells, dict(zip(texts[is_typed], numbers[is_typed], strict=True)))
    for word in texts[kinds.is_blank & ~cells.missing()]:
        if word.casefold() in MAYBE_ZERO and word != "NULL":
            cells.remark(
                f"{word!r} in column {name!r} counts as missing; if it means zero, use "
                f"{scores_option(name, [word], '0')}, and if not, {missing_option(name, [word])}"
            )

    column = _without_codes(pd.Series(numbers[cells.codes], cells.rows, name=name), request)
    # If the caller named the decimal mark, a number with the other one is a stray too.
    is_stray = kinds.is_text & np.isnan(numbers)
    if not is_stray.any():
        return column
    return column.astype(object).mask(is_stray[cells.codes], texts[cells.codes])


def _lists_ticks(cells: _Cells, texts: np.ndarray, marks: set[str]) -> bool:
    """Tell whether cells such as 1,2 are categories, and ask if they may be."""
    name, request, has_points = cells.name, cells.request, "." in marks
    lists = tick_lists(texts, has_points)
    if not lists or request.holds_codes(name):
        return bool(lists)
    if request.decimal == ".":
        return False
    lists = [cell for cell in lists if cell.count(",") == 1] or lists
    _, start = cells.first(cells.texts == lists[0])
    number, as_ticks = lists[0].replace(",", "."), option("categorical", name)
    are_halves = all(cell.endswith(",5") for cell in lists)
    fits_file = "," in marks and (len(lists) == 1 or lists[0].startswith("0,"))
    if request.decimal or ((are_halves or fits_file) and not has_points):
        cells.remark(f"{start} is {number}; if it lists ticked boxes, use {as_ticks}")
        return False
    raise AmbiguousColumn(
        f"{start} may be the number {number} or a list of ticked boxes; for lists, each a "
        f"category, use {as_ticks}, and for numbers, "
        + (scores_option(name, lists) if has_points else option("decimal", ","))
    )


def _check_signs(cells: _Cells, numbers: dict[str, float]) -> None:
    """Say that (5) or 5- was read as -5, or ask where (5) may be a point of a scale."""
    name = cells.name
    signed = {text: x for text, x in numbers.items() if x <= 0 and text[-1] in ")-"}
    if trailing := [text for text in signed if text[-1] == "-"]:
        cells.remark(
            f"{trailing[0]!r} in column {name!r} is {signed[trailing[0]]:g}; if the last sign is "
            f"no minus, use {scores_option(name, trailing)}"
        )
    inside = {text: abs(x) for text, x in signed.items() if text[-1] == ")"}
    if not inside or cells.request.parentheses:
        return
    text, size = next(iter(inside.items()))
    _, start = cells.first(cells.texts == text)
    plain = {x for text, x in numbers.items() if text not in inside and not np.isnan(x)}
    positive = option("parentheses", "positive")
    if may_be_scale_points(set(inside.values()), plain):
        raise AmbiguousColumn(
            f"{start} may be {size:g}, as on a rating scale, or -{size:g}, as in accounts; "
            f"choose with {positive} or {option('parentheses', 'negative')}"
        )
    cells.remark(f"{start} is -{size:g}, as in accounts; if it is {size:g}, use {positive}")


def _without_codes(column: pd.Series, request: Request) -> pd.Series:
    """Blank the numbers that the caller declared missing."""
    name = column.name
    codes = {word: readings(tidy(word).replace(",", "."))[0] for word in request.missing_in(name)}
    if not codes:
        return column
    found = {word: equals(column.to_numpy(), code) for word, code in codes.items()}
    kept = column.mask(np.any(list(found.values()), axis=0))
    words = [word for word in codes if found[word].any()]
    request.match(name, words)
    for word in words:
        if word in request.missing.get("", ()) and kept.min() < codes[word] < kept.max():
            request.remark(
                f"{word} counts as missing in column {name!r} too, though it lies among the other "
                f"values; to declare it for one column, use {missing_option('COLUMN', [word])}",
                name,
            )
    return kept


def _check_errors(cells: _Cells, words: np.ndarray, is_numeric: bool) -> None:
    """Keep a spreadsheet's failures from passing for categories."""
    error = next(filter(ERROR.fullmatch, words), None)
    if error is None:
        return
    place = f"column {cells.name!r}, row {cells.rows[(cells.texts == error)[cells.codes]][0]},"
    if error == UNCALCULATED:
        problem = f"{place} is a formula with no saved value; recalculate the workbook and save it"
    else:
        problem = (
            f"{place} holds the spreadsheet error {error}; mend it, or count it as missing with "
            f"{option('missing', error)}"
        )
    if cells.request.columns is not None:
        raise ValueError(problem)
    if not is_numeric:
        cells.remark(problem, doubt=True)


class _Readings:
    """The values of a column's distinct cells under each decimal mark."""

    def __init__(self, cells: _Cells, pairs: Floats) -> None:
        point, comma = pairs.T
        self.under = {".": point, ",": comma}
        has_point, has_comma = ~np.isnan(point), ~np.isnan(comma)
        #: The cells such as 1,234, whose value depends on the mark.
        self.is_open = has_point & has_comma & (point != comma)
        #: The cells that can be read under one mark only.
        self.shows = {".": has_point & ~has_comma, ",": has_comma & ~has_point}
        #: How many rows show each mark, for the marks that some row shows.
        self.votes = {
            mark: cells.counts[shows].sum() for mark, shows in self.shows.items() if shows.any()
        }
        #: Each cell's value, which for an open one is still to be settled.
        self.numbers: Floats = np.where(has_point, point, comma)


def _other_mark(mark: str) -> str:
    return "," if mark == "." else "."


def _choose_reading(cells: _Cells, pairs: Floats, in_file: set[str]) -> Floats:
    """Settle cells such as 1,234 by the rest of the column, or else by the rest of the file."""
    found = _Readings(cells, pairs)
    if mark := cells.request.decimal:
        _check_named_mark(cells, found, mark)
        return found.under[mark]
    if not found.is_open.any():
        _remark_on_odd_mark(cells, found, in_file)
        return found.numbers

    marks = set(found.votes)
    showing = sum(shows.sum() for shows in found.shows.values())
    if len(marks) != 1 or showing < _CELLS_THAT_SHOW_A_MARK:
        marks |= in_file
    if len(marks) != 1:
        raise ValueError(_two_readings(cells, found, found.is_open))
    (mark,) = marks
    numbers = np.where(found.is_open, found.under[mark], found.numbers)

    sizes = np.nan_to_num(np.abs(numbers))
    in_thousands = found.is_open & (sizes >= 1000)
    if not in_thousands.any():
        return numbers
    largest_other = sizes[~in_thousands].max()
    if 0 < _FAR_LARGER * largest_other < sizes[in_thousands].min():
        raise ValueError(_two_readings(cells, found, in_thousands))
    if not found.votes:
        cell, place = cells.first(in_thousands)
        other = option("decimal", _other_mark(mark))
        cells.remark(
            f"{place} is {numbers[cell]:g}, going by the other columns; if not, use {other}"
        )
    return numbers


def _check_named_mark(cells: _Cells, found: _Readings, mark: str) -> None:
    """Refuse an open cell in a column that has the other mark too."""
    other = _other_mark(mark)
    if other in found.votes and found.is_open.any():
        open_cell, _ = cells.first(found.is_open)
        _, place = cells.first(found.shows[other])
        raise ValueError(
            f"{place} does not have the decimal mark {mark!r} that was named, so "
            f"{cells.texts[open_cell]!r} is in doubt; use one mark throughout the column"
        )


def _remark_on_odd_mark(cells: _Cells, found: _Readings, in_file: set[str]) -> None:
    """Point out a rare decimal comma, or a rare point among the column's own commas."""
    votes = found.votes
    if "," not in votes or len(in_file | set(votes)) < 2:
        return
    rarer = min(votes, key=lambda mark: votes[mark])
    if votes[rarer] < _CELLS_THAT_SHOW_A_MARK:
        cell, place = cells.first(found.shows[rarer])
        cells.remark(
            f"{place} is {found.numbers[cell]:g}, despite its decimal mark; if it is not, "
            f"use {missing_option(cells.name, [cells.texts[cell]])}"
        )


def _two_readings(cells: _Cells, found: _Readings, doubtful: np.ndarray) -> str:
    cell, place = cells.first(doubtful)
    message = (
        f"{place} may be {found.under['.'][cell]:g} or {found.under[','][cell]:g}, and the file "
        f"does not show which; correct it, or name the decimal mark: {option('decimal', '.')} or "
        f"{option('decimal', ',')}"
    )
    if not cells.request.columns:
        message += "; columns= reads the other columns without it"
    return message


def _as_text(cells: _Cells, writes_na: bool) -> pd.Series:
    """Return a column that is not numbers, and say which of its words count as missing."""
    name, texts, request = cells.name, cells.texts, cells.request
    is_missing = cells.missing(MISSING, request.not_missing)
    levels = set(texts[~is_missing])
    spelled = set(texts[is_missing & ~cells.missing()])
    if writes_na:
        spelled.discard("NA")
    if "NA" in spelled and _are_codes(levels):
        is_missing &= texts != "NA"
        spelled.remove("NA")
        cells.remark(
            f"'NA' in column {name!r} was kept as a category, like {min(levels)!r}; if it "
            f"means missing, use {option('missing', 'NA')}",
            doubt=True,
        )
    if spelled:
        cells.remark(
            f"{listed(sorted(spelled))} in column {name!r} counts as missing; if it is a "
            f"category, use {option('not_missing', min(spelled))}"
        )
    if kept := sorted(levels & {"None", "-"} - set(request.not_missing)):
        cells.remark(
            f"{listed(kept)} in column {name!r} counts as a category; if it means "
            f"missing, use {missing_option(name, kept)}"
        )

    values = _with_type(pd.Series(np.where(is_missing, np.nan, texts)), cells)
    return pd.Series(values.array.take(cells.codes), cells.rows, name=name, copy=False)


def _with_type(texts: pd.Series, cells: _Cells) -> pd.Series:
    """Make truth values, dates or words of the distinct texts, with NaN for the missing ones."""
    levels = texts.dropna()
    if levels.empty:
        return texts.astype(float)
    if all(text.casefold() in ("true", "false") for text in levels):
        truth = texts.str.casefold().map({"true": True, "false": False})
        return truth.astype("boolean" if cells.counts[texts.isna()].any() else bool)
    if all(map(_ISO_DATE.fullmatch, levels)):
        dates = pd.to_datetime(texts, format="ISO8601", errors="coerce")
        if dates.count() == len(levels):
            return dates
    return _one_spelling(texts, cells)


def _one_spelling(texts: pd.Series, cells: _Cells) -> pd.Series:
    """Give "yes", "Yes" and "YES" their commonest spelling, but keep codes such as AA and Aa."""
    usual: dict[str, str] = {}
    changes = {}
    uses = pd.Series(cells.counts).groupby(texts, sort=False).sum()
    for text in uses.sort_values(ascending=False, kind="stable").index:
        is_long = len(text) >= _SHORTEST_WORD or text.lower() in _SHORT_WORDS
        has_usual_case = text in (text.lower(), text.upper(), text.capitalize(), text.title())
        shared_form = key(text) if is_long and has_usual_case else straight(text)
        spelling = usual.setdefault(shared_form, text)
        if spelling != text:
            changes[text] = spelling
    if not changes:
        return texts
    text, spelling = next(iter(changes.items()))
    cells.remark(
        f"in column {cells.name!r}, {text!r} was read as {spelling!r}"
        + (f", and likewise {len(changes) - 1} more" if len(changes) > 1 else "")
    )
    return texts.map(changes).fillna(texts)


def _are_codes(levels: set[str]) -> bool:
    """Tell codes such as EU, beside which NA is North America or Namibia."""
    return not levels <= {"YES", "NO"} and all(re.fullmatch("[A-Z]{2,5}", each) for each in levels)
