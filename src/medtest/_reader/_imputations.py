"""Stacked imputations, in which each person has a row in every copy of the data.

The name of a column raises the suspicion, and the rows must bear it out. A person with no missing
value has the same row in every imputation. Where that could also be chance, or steady answers to
repeated questions, the test goes ahead with a note.
"""

import re
from enum import Enum

import numpy as np
import pandas as pd

from medtest._names import key

#: What SPSS, SAS, Stata's mi and ice, R's mice and IVEware call the number of the imputation.
PROGRAM_NAME = re.compile(r"x?_?imputation_|_mi_m|_mj|x?\.imp|_mult_")
#: Other programs and people use these, which may also mean something else.
POSSIBLE_NAME = re.compile(r"[\W_]*(imp|imputation|implicate|mi_m)[\W_]*(n|no|nr|num|number|id)?")
#: What Stata and mice call the number of the person.
PERSON_NAME = re.compile(r"_mi_id|\.id")

#: With fewer columns than x, m and y, equal rows show nothing.
_FEWEST_COLUMNS = 3
#: Imputations differ in size only where rows were selected by an imputed value.
_SIMILAR_SIZE = 0.8
#: The share of rows in every group from which imputations are possible.
_SOME_ROWS = 0.1
#: The share that settles it, if a finely measured column is among those that agree.
_MANY_ROWS = 0.25
#: The share that settles it for coarse answers, which people often give twice.
_MOST_ROWS = 0.8
#: A row that two imputations share is complete, so the others share it too. Answers drift.
_PERSISTENCE = 0.7
#: The chance that two rows agree is estimated from all pairs among this many.
_PAIRED_ROWS = 500


class Stacking(Enum):
    NO = "no"
    POSSIBLE = "possible"
    SURE = "sure"


def stacking(name: object, numbers: pd.Series, used: pd.DataFrame, has_people: bool) -> Stacking:
    """Judge whether ``numbers`` numbers imputations of the columns ``used``.

    ``has_people`` says that a program's own column shows people who occur more than once.
    """
    sizes = numbers.value_counts()
    sizes = sizes[sizes > 0]
    if len(sizes) < 2:
        return Stacking.NO
    if not PROGRAM_NAME.fullmatch(key(name)):
        # The original data may be among the groups, less its incomplete rows.
        equal = sizes.index[sizes == sizes.max()]
        return _by_rows(used, numbers, equal) if len(equal) > 1 else Stacking.NO
    if has_people or _are_numbered_copies(sizes):
        return Stacking.SURE
    if _by_rows(used, numbers, sizes.index) is Stacking.SURE:
        return Stacking.SURE
    return Stacking.POSSIBLE


def _are_numbered_copies(sizes: pd.Series) -> bool:
    """Tell several groups of one size, beside the original data, from a flag or a count."""
    is_original = sizes.index.astype(str).isin(["0", "0.0", "Original data"])
    copies = sizes[~is_original]
    if len(copies) < 2:
        return False
    return bool(copies.median() >= _SIMILAR_SIZE * copies.max())


def _by_rows(used: pd.DataFrame, numbers: pd.Series, groups: pd.Index) -> Stacking:
    """Judge by the rows that the groups have in common."""
    if used.shape[1] < _FEWEST_COLUMNS:
        return Stacking.NO
    inside = numbers.isin(groups).to_numpy()
    cells = used[inside].astype(str)
    group = pd.factorize(numbers[inside])[0]
    sizes = np.bincount(group)
    rows = pd.util.hash_pandas_object(cells, index=False).to_numpy()

    if np.ptp(sizes) == 0:
        side_by_side = rows[np.argsort(group, kind="stable")].reshape(len(sizes), -1)
        if _agree_in_order(side_by_side):
            return Stacking.SURE
    fewest, most = _counts_in_groups(rows, group)
    if np.sum((fewest == 1) & (most == 1)) >= _MANY_ROWS * sizes.min() and _is_fine(cells, group):
        return Stacking.SURE
    return Stacking.POSSIBLE if fewest.sum() >= _SOME_ROWS * sizes.min() else Stacking.NO


def _agree_in_order(rows: np.ndarray) -> bool:
    """Tell whether the groups, one to a line of ``rows``, agree at the same places."""
    first, second = rows[:2]
    chance = np.mean(first[:_PAIRED_ROWS, None] == second[:_PAIRED_ROWS])
    in_two = np.mean(first == second)
    in_all = np.mean(np.all(rows == first, axis=0))
    if in_all <= _SOME_ROWS + 2 * chance:
        return False
    persists = len(rows) > 2 and in_all >= _PERSISTENCE * in_two
    return bool(persists or in_all >= _MOST_ROWS)


def _counts_in_groups(values: np.ndarray, group: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each value that every group has, return its least and its greatest count in a group."""
    counts = pd.DataFrame({"value": values, "group": group}).value_counts()
    by_value = counts.groupby(level="value").agg(["min", "max", "size"])
    shared = by_value[by_value["size"] == group.max() + 1]
    return shared["min"].to_numpy(), shared["max"].to_numpy()


def _is_fine(cells: pd.DataFrame, group: np.ndarray) -> bool:
    """Tell whether the groups differ in a column too finely measured to agree by chance.

    A column that is the same in every group, such as a person's number, is no evidence: repeated
    measures have those too. Groups that differ in no column at all are plain copies.
    """
    sizes = np.bincount(group)
    are_copies = True
    for _, column in cells.items():
        fewest, _ = _counts_in_groups(column.to_numpy(), group)
        if fewest.sum() == sizes.max():
            continue
        are_copies = False
        if 2 * column[group == sizes.argmax()].nunique() > sizes.max():
            return True
    return are_copies
