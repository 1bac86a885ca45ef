"""Tables whose rows are not one observation each: matrices, imputations and filtered cases."""

import re
from collections.abc import Collection, Iterator
from itertools import product

import numpy as np
import pandas as pd

from medtest._core import Floats
from medtest._names import key, quoted, tidy
from medtest._reader._imputations import (
    PERSON_NAME,
    POSSIBLE_NAME,
    PROGRAM_NAME,
    Stacking,
    stacking,
)
from medtest._reader._numbers import readings

RECIPES = 'the book\'s chapter "Recipes" (book/recipes.md)'

_FILTER_NAME = re.compile(r"filter_[$.]")
_SELECTED = ["1", "1.0", "True", "Selected"]
#: A matrix may follow this many rows or columns of labels, means and counts.
_MARGIN = 5
#: So many of its rows and columns show a matrix as well as all of them do.
_CORNER = 12
_SMALLEST_MATRIX = 3
#: Cells are compared in single precision, which larger numbers would overflow.
_LARGEST_CELL = 1e30

#: Why a table cannot be tested, and how many of its rows could be.
Refusal = tuple[str, int]


def is_marker(name: object) -> bool:
    """Tell the name of a column that says which rows belong together."""
    kinds = PROGRAM_NAME, POSSIBLE_NAME, PERSON_NAME, _FILTER_NAME
    return any(kind.fullmatch(key(name)) for kind in kinds)


def may_be_matrix(rows: int, width: int) -> bool:
    """Tell whether a table is short enough for a matrix, perhaps with one of counts above it."""
    return rows <= 2 * width + _MARGIN


def judge_rows(
    cells: pd.DataFrame, used: list[int], judged_later: Collection[object] = ()
) -> tuple[Refusal | None, list[str]]:
    """Return any reason to refuse the columns at ``used``, and the notes on the rows.

    The columns named in ``judged_later`` draw no note. An analysis will see them for itself.
    """
    notes = [note for name, note in _filter_notes(cells) if name not in judged_later]
    if _is_matrix(cells):
        message = (
            "the data are a correlation or covariance matrix, and the test needs a row for each "
            "observation; with only the two t-statistics, use medtest.pvalue (medtest pvalue)"
        )
        return (message, 0), notes

    people = [column for _, column in _named(cells, PERSON_NAME)]
    # Stata's mlong style repeats only incomplete rows, so one imputation has two numbers.
    if any(column.is_unique for column in people):
        return None, notes
    for name, numbers in _named(cells, PROGRAM_NAME) + _named(cells, POSSIBLE_NAME):
        verdict = stacking(name, numbers, cells.iloc[:, used], has_people=bool(people))
        if verdict is Stacking.SURE:
            message = (
                f"the rows are stacked imputations, numbered by column {quoted(name)}, so each "
                "person would count several times and the p-value would be too small; pool them "
                f"as {RECIPES} shows, or select one (if they are different people, drop the column)"
            )
            return (message, int(numbers.value_counts().max())), notes
        if verdict is Stacking.POSSIBLE and name not in judged_later:
            notes.append(
                f"every row counts as an observation; if column {quoted(name)} numbers stacked "
                f"imputations, the p-value is too small, so pool them as {RECIPES} shows"
            )
    return None, notes


def _filter_notes(cells: pd.DataFrame) -> Iterator[tuple[object, str]]:
    """Point out the rows that SPSS's Select Cases leaves out."""
    for name, column in _named(cells, _FILTER_NAME):
        excluded = len(cells) - column.astype(str).isin(_SELECTED).sum()
        if excluded:
            note = (
                f"SPSS's filter, column {quoted(name)}, excludes {excluded} of the {len(cells)} "
                "rows, but they count here; to apply it, keep only the rows in which it is 1"
            )
            yield name, note


def _named(cells: pd.DataFrame, kind: re.Pattern[str]) -> list[tuple[object, pd.Series]]:
    """Return the columns, and the levels of the index, that have such a name."""
    parts = [cells]
    if any(kind.fullmatch(key(name)) for name in cells.index.names):
        parts.append(cells.index.to_frame())
    found: list[tuple[object, pd.Series]] = []
    for part in parts:
        for place, name in enumerate(part.columns):
            if kind.fullmatch(key(name)):
                found.append((name, part.iloc[:, place]))
    return found


def _is_matrix(cells: pd.DataFrame) -> bool:
    """Look for a symmetric or triangular block, perhaps after labels, means and counts."""
    if not may_be_matrix(*cells.shape):
        return False
    cells = _in_order_of_columns(cells)
    rows, width = cells.shape
    numbers = cells.iloc[:, : _CORNER + _MARGIN - 1].astype(object).map(_number).to_numpy(float)
    for top, left in product(range(min(rows, width + _MARGIN)), range(_MARGIN)):
        size = min(rows - top, width - left)
        if size < _SMALLEST_MATRIX or not may_be_matrix(rows, size):
            continue
        corner = min(size, _CORNER)
        if _holds_covariances(numbers[top : top + corner, left : left + corner]):
            return True
    return False


def _in_order_of_columns(cells: pd.DataFrame) -> pd.DataFrame:
    """If most rows are labelled with the names of columns, keep those, in the same order."""
    for labels in (cells.index, pd.Index(cells.iloc[:, 0].astype(str))):
        if not labels.is_unique:
            continue
        is_label = cells.columns.isin(labels)
        if is_label.sum() >= _SMALLEST_MATRIX and 2 * is_label.sum() > len(cells):
            return cells.iloc[labels.get_indexer(cells.columns[is_label]), is_label]
    return cells


def _holds_covariances(block: Floats) -> bool:
    """Tell a symmetric block of fractions in which every correlation is below 1 in size."""
    block = np.where(np.isnan(block), block.T, block)
    variances = np.nan_to_num(np.diag(block), nan=1)
    np.fill_diagonal(block, variances)
    rounded = block.astype(np.float32)
    if not np.array_equal(rounded, rounded.T) or variances.min() <= 0:
        return False
    is_below_one = block**2 < np.outer(variances, variances)
    off_diagonal = block.size - len(block)
    return bool(is_below_one.sum() == off_diagonal and np.any(block % 1))


def _number(cell: object) -> float:
    """Read a cell such as .39**, with either decimal mark."""
    number, with_comma = readings(tidy(str(cell)).rstrip("*"))
    if "," in str(cell) and not np.isnan(with_comma):
        number = with_comma
    return number if abs(number) < _LARGEST_CELL else np.nan
