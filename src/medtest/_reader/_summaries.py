"""Rows that are not observations: totals, means, repeated headers and remarks below the table."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from medtest._core import Floats
from medtest._names import listed, tidy
from medtest._reader._numbers import MISSING_NUMBER, is_number
from medtest._reader._request import Request
from medtest._reader._table import Table

_TOTAL = re.compile(
    r"(grand |sub-?|sous-)?total(s|e|es)?|sum|summe|somme|suma|soma|gesamt(ergebnis)?|totaal|"
    r"итого|всего|合计|合計|mean|average|avg|mittelwert|moyenne|promedio|gemiddelde"
)
_SUM = re.compile(rf"{_TOTAL.pattern}|.+ total|total .+")
# Each of these may also be a name or a category, so every number must bear it out.
_STATISTIC = {
    "mean": re.compile("m"),
    "std": re.compile(r"s\.?d\.?|std?\.? ?(dev\.?)?|standard deviation"),
    "sem": re.compile(r"s\.?e\.?|sem|standard error"),
    "var": re.compile("var(iance)?"),
    "median": re.compile("median"),
    "min": re.compile("min(imum)?"),
    "max": re.compile("max(imum)?"),
    "count": re.compile("n|count"),
}
_ANY = re.compile(
    rf"\s*({'|'.join(words.pattern for words in (_SUM, *_STATISTIC.values()))}):?\s*", re.IGNORECASE
)
#: A closing block of summaries or remarks is looked for among so many last rows.
_LAST_ROWS = 12
#: A word that occurs more often than this, or in over a third of the rows, is a category.
_MOST_SUBTOTALS = 1000
#: With fewer rows above it, a row without a label may match their sums by chance.
_FEWEST_ROWS_SUMMED = 5
#: A row of means without a label draws a warning if a coincidence is less likely than this.
_COINCIDENCE = 1e-4


def drop_remarks(table: Table, request: Request) -> None:
    """Drop repeats of the header, and rows at the end that hold nothing but a leading text."""
    rows = _repeated_headers(table, request) + _closing_remarks(table, request)
    if rows:
        table.cells = table.cells.drop(index=rows)


def _repeated_headers(table: Table, request: Request) -> list[int]:
    cells = table.cells
    first = cells.iloc[:, 0]
    if first.dtype.kind in "iufb":
        return []
    rows = []
    for row in cells.index[first.isin([table.names[0]])]:
        if [tidy(str(cell)) for cell in cells.loc[row].fillna("")] == table.names:
            rows.append(row)
            request.remark(f"row {row} was skipped: it repeats the column names")
    return rows


def _closing_remarks(table: Table, request: Request) -> list[int]:
    """Go up from the last row for as long as each row is one remark. The first row stays."""
    cells = table.cells
    if cells.shape[1] < 2:
        return []
    rows = []
    for row in reversed(cells.index[1:][-_LAST_ROWS:]):
        filled = cells.loc[row].dropna()
        if len(filled) != 1 or not _is_remark(filled.iloc[0], filled.index[0], table):
            break
        rows.append(row)
        text = tidy(str(filled.iloc[0]))
        request.notes.append(f"row {row} was skipped as a remark below the table: {text!r:.40}")
    return rows


def _is_remark(cell: object, place: int, table: Table) -> bool:
    """Tell a remark from an observation whose other values are missing."""
    top = table.cells[place].iloc[0]
    is_beside_table = not table.names[place] and pd.isna(top)
    if is_beside_table:
        return True
    if not isinstance(cell, str) or is_number(tidy(cell)):
        return False
    # In a column of words, a single word is an answer.
    return " " in tidy(cell) or is_number(tidy(str(top)))


def summary_rows(table: Table, frame: pd.DataFrame, request: Request) -> list[int]:
    """Return the rows whose numbers in ``frame`` summarise other rows; ``table`` has the labels."""
    cells, labels = table.cells, _labels(table)
    numbers = np.array([_numbers(column) for _, column in frame.items()]).T
    numbers[np.isinf(numbers)] = np.nan
    with np.errstate(all="ignore"):
        found = _subtotals(numbers, labels)
        found |= _footer(numbers, labels, found, cells, request)
    rows = [cells.index[position] for position in sorted(found)]
    if rows:
        noun = "rows" if len(rows) > 1 else "row"
        request.remark(f"skipped as a summary of other rows: {noun} {listed(rows)}")
    return rows


def _subtotals(numbers: Floats, labels: dict[int, str]) -> set[int]:
    """Find the labelled rows, anywhere, that hold the sums of their block or of the whole table."""
    labels = {position: label for position, label in labels.items() if _SUM.fullmatch(label)}
    if not labels:
        return set()
    uses = Counter(labels.values())
    body = np.delete(numbers, list(labels), axis=0)
    overall = {name: _statistic(body, name) for name in ("sum", "mean")}
    found = set()
    block_start = 0
    for position, label in sorted(labels.items()):
        block = numbers[block_start:position]
        block_start = position + 1
        # A single row of means below the data is left to _footer, which asks for more evidence.
        may_be_mean = uses[label] > 1 or position == 0
        names = ("sum", "mean") if may_be_mean else ("sum",)
        expected = [overall[name] for name in names]
        if len(block) > 1:
            expected += [_statistic(block, name) for name in names]
        if any(_all_match(numbers[position], each) for each in expected):
            found.add(position)
    # A word that recurs is a category, unless it marks a subtotal every time.
    hits = Counter(labels[position] for position in found)
    return {position for position in found if hits[labels[position]] == uses[labels[position]]}


@dataclass
class _Above:
    """The observations above a row, with each column's sum and count."""

    rows: Floats
    sums: Floats
    counts: np.ndarray

    @property
    def means(self) -> Floats:
        return self.sums / self.counts


def _last_rows(observed: Floats) -> Iterator[tuple[int, _Above]]:
    """Yield each of the last positions with what lies above it, summing the table only once."""
    start = max(len(observed) - _LAST_ROWS, 2)
    known = np.isfinite(observed[: start - 1])
    sums = observed[: start - 1].sum(axis=0, where=known)
    counts = known.sum(axis=0)
    for position in range(start, len(observed)):
        sums = sums + np.nan_to_num(observed[position - 1])
        counts = counts + np.isfinite(observed[position - 1])
        yield position, _Above(observed[:position], sums, counts)


def _footer(
    numbers: Floats,
    labels: dict[int, str],
    subtotals: set[int],
    cells: pd.DataFrame,
    request: Request,
) -> set[int]:
    """Find the first of the last rows that summarises all above it, and the rows that follow."""
    uses = Counter(labels.values())
    single_labels = {position: label for position, label in labels.items() if uses[label] == 1}
    observed = numbers
    if subtotals:
        observed = numbers.copy()
        observed[list(subtotals)] = np.nan

    for position, above in _last_rows(observed):
        values = numbers[position]
        label = single_labels.get(position, "")
        is_subtotal = position in subtotals
        if not np.isfinite(values).any() or (is_subtotal and not _TOTAL.fullmatch(label)):
            continue
        if label and not _is_only_word(cells.iloc[position]):
            label = ""
        row = cells.index[position]
        if _TOTAL.fullmatch(label) and _is_total(values, above):
            return _rest_of_table(position, numbers, labels, cells)
        if _TOTAL.fullmatch(label) and not is_subtotal:
            raise ValueError(
                f"row {row} is labelled {label!r} but its numbers do not summarise the rows "
                "above; delete it, or relabel it if it is an observation"
            )
        if _is_other_summary(values, label, above, row, request):
            return _rest_of_table(position, numbers, labels, cells)
    return set()


def _is_total(values: Floats, above: _Above) -> bool:
    """Ask only half the numbers to match: Excel's total row may use any statistic in a column."""
    matches = _matches(values, [above.sums, above.means, above.counts])
    return bool(matches >= np.isfinite(values).sum() / 2)


def _is_other_summary(
    values: Floats, label: str, above: _Above, row: int, request: Request
) -> bool:
    """Tell a named statistic, or sums without a label. Means without one only draw a warning."""
    for name, words in _STATISTIC.items():
        if words.fullmatch(label):
            return _all_match(values, _statistic(above.rows, name))
    if len(above.rows) < _FEWEST_ROWS_SUMMED:
        return False
    if _all_match(values, above.sums):
        # Among zeros, an observation can equal the sums. It cannot exceed every other row.
        return bool(np.any(np.abs(values) > np.fmax.reduce(np.abs(above.rows), axis=0)))
    if _all_match(values, above.means):
        # Roughly the chance that an observation lies this close to each mean.
        chances = np.fmin(2 * _slack(values) / _statistic(above.rows, "std"), 1)
        if chances[np.isfinite(values)].prod() < _COINCIDENCE:
            request.remark(
                f"row {row} holds the means of the rows above but counts as an observation; "
                "if it is a summary, delete it and any summaries below it",
                doubt=True,
            )
    return False


def _rest_of_table(
    summary: int, numbers: Floats, labels: dict[int, str], cells: pd.DataFrame
) -> set[int]:
    """Return the positions from a summary on, refusing numbers below it that have no label."""
    for below in range(summary + 1, len(numbers)):
        if below not in labels and np.isfinite(numbers[below]).any():
            raise ValueError(
                f"row {cells.index[summary]} summarises the rows above it, so row "
                f"{cells.index[below]} may be an observation or another summary; delete the "
                "summaries"
            )
    return set(range(summary, len(numbers)))


def _is_only_word(row: pd.Series) -> bool:
    """Tell a label from one of an observation's several categories."""
    texts = {tidy(cell).casefold() for cell in row if isinstance(cell, str)} - MISSING_NUMBER
    return sum(text[0].isalpha() for text in texts) == 1


def _labels(table: Table) -> dict[int, str]:
    """Find summary words in the first column, and in any column of the first and last rows."""
    labels: dict[int, str] = {}
    for place, (_, column) in enumerate(table.cells.items()):
        if column.dtype.kind in "iufbmM" or (not place and table.holds_identifiers(0)):
            continue
        ends = column.iloc[np.r_[0, max(len(column) - _LAST_ROWS, 0) : len(column)]]
        distinct = (ends if place else column).unique()
        words = [cell for cell in distinct if isinstance(cell, str) and _ANY.fullmatch(cell)]
        if not words:
            continue
        uses = column[column.isin(words)].astype(object).value_counts()
        rare = uses.index[uses <= min(max(len(column) // 3, 1), _MOST_SUBTOTALS)]
        positions = np.flatnonzero(column.isin(rare))
        texts = (tidy(cell).rstrip(":").lower() for cell in column.iloc[positions])
        labels.update(zip(positions.tolist(), texts, strict=True))
    return labels


def _numbers(column: pd.Series) -> Floats:
    if column.dtype.kind in "iuf":
        return column.to_numpy(float)
    if column.dtype != object:
        return np.full(len(column), np.nan)
    return np.array([cell if isinstance(cell, float) else np.nan for cell in column])


def _statistic(rows: Floats, name: str) -> Floats:
    return np.asarray(getattr(pd.DataFrame(rows, copy=False), name)(), dtype=float)


def _slack(values: Floats) -> Floats:
    """Return half a unit in the last digit shown."""
    decimals = [len(np.format_float_positional(value).partition(".")[2]) for value in values]
    return 0.5 * 10.0 ** -np.array(decimals) + 1e-9 * np.abs(values)


def _matches(values: Floats, statistics: list[Floats]) -> int:
    """Count the values that equal a statistic of their column, to the digits shown."""
    return int(np.any(np.abs(values - np.array(statistics)) <= _slack(values), axis=0).sum())


def _all_match(values: Floats, statistic: Floats) -> bool:
    """Tell whether every value equals its column's statistic. One match alone may be chance."""
    filled = int(np.isfinite(values).sum())
    return filled >= 2 and _matches(values, [statistic]) == filled
