"""Value labels that travel with a DataFrame, and whether they still fit its numbers."""

import zlib
from typing import Any

import numpy as np
import pandas as pd

from medtest._names import key, quoted
from medtest._reader._numbers import plain

#: The rows recorded for each labelled column. They miss few codes, and keep attrs small.
_WITNESSES = 300


def _witness_places(length: int) -> np.ndarray:
    return np.random.default_rng(0).choice(length, min(length, _WITNESSES), replace=False)


def witnesses(column: pd.Series) -> str:
    """Record the values of some rows, the last among them, as text: pandas copies attrs often."""
    recorded = column.iloc[[*_witness_places(len(column)), -1]]
    return " ".join(f"{row} {value}" for row, value in recorded.items())


def fingerprints(frame: pd.DataFrame) -> dict[Any, str]:
    """Give each numeric column two checksums: of its values in any order, and of their order."""
    places = _witness_places(len(frame))
    found = {}
    for name, column in frame.items():
        if column.dtype.kind in "iuf":
            values = np.nan_to_num(column.to_numpy(float, na_value=np.nan))
            contents = values.view(np.uint64).sum()  # It wraps around, so no order changes it.
            found[name] = f"{contents:x} {zlib.crc32(values[places].tobytes()):x}"
    return found


def current(
    data: pd.DataFrame, position: int, record: dict[str, Any], reference: object
) -> tuple[dict[float, str], list[str]]:
    """Return a column's labels that no recoding has outdated, and a remark if there is doubt."""
    column = data.iloc[:, position]
    # Parquet and Feather keep attrs as JSON, whose keys are text.
    stored = record.get("labels", {}).get(column.name, {})
    labels = {plain(float(code)): label for code, label in stored.items()}
    if not labels or not _holds_codes(column):
        return labels, []

    name = quoted(column.name)
    codes = {key(label): code for code, label in labels.items()}
    reference_code = None if reference is None else codes.get(key(reference))
    recoding = _recoding(data, column, record)
    if not recoding and reference_code is not None:
        remark = (
            f"the reference {reference!r} is code {reference_code} of {name}, by the file's "
            "labels; they are wrong if the column was recoded after it was read"
        )
        return labels, [remark]
    if _changes_nothing(recoding):
        return labels, []

    kept = {code: label for code, label in labels.items() if recoding.get(code) == code}
    remark = (
        f"column {name} was recoded after it was read, so labels that no longer fit were dropped"
    )
    if reference_code is not None and reference_code not in kept:
        raise ValueError(f"{remark}; give the reference {reference!r} as its new number")
    return kept, [remark]


def _holds_codes(column: pd.Series) -> bool:
    """Tell codes from the words that a user has put in their place."""
    first = next(iter(column.dropna()), "")
    return not isinstance(first, str)


def _changes_nothing(recoding: dict[float, float]) -> bool:
    return all(old == new for old, new in recoding.items())


def _recoding(data: pd.DataFrame, column: pd.Series, record: dict[str, Any]) -> dict[float, float]:
    """Return what has become of each code, or nothing if the rows can no longer be matched."""
    recorded = record.get("witnesses", {}).get(column.name, "").split()
    rows, old = np.array(recorded, float).reshape(-1, 2).T
    has_row_numbers = column.index.name == "row"
    if not has_row_numbers:
        if len(column) != record.get("length") or not len(rows):
            return {}
        last_row = rows[-1]
        column = column.set_axis(np.arange(last_row - len(column), last_row) + 1)

    new = column[~column.index.duplicated()].reindex(rows).astype(object)
    pairs = pd.DataFrame({"old": old, "new": pd.to_numeric(new, errors="coerce").to_numpy(float)})
    pairs = pairs.dropna().drop_duplicates()
    if not pairs.old.is_unique:  # A code has gone two ways, so rows were moved or corrected.
        return {}
    recoding = dict(zip(pairs.old, pairs.new, strict=True))
    if has_row_numbers:
        return recoding
    if 2 * len(pairs) >= len(old):  # Values that occur once cannot show that rows were moved.
        return {}
    # Two arms of equal size that change places look just like two codes that do.
    if not _changes_nothing(recoding) and _rows_were_moved(data, column.name, record):
        return {}
    return recoding


def _rows_were_moved(data: pd.DataFrame, name: object, record: dict[str, Any]) -> bool:
    """Tell whether the other columns have the values that were read, but in another order."""
    before = record.get("fingerprints", {})
    for other, fingerprint in fingerprints(data).items():
        # Another labelled column may have had its codes swapped too.
        if other == name or other not in before or _has_two_labels(other, record):
            continue
        contents, order = fingerprint.split()
        old_contents, old_order = before[other].split()
        if contents == old_contents and order != old_order:
            return True
    return False


def _has_two_labels(name: object, record: dict[str, Any]) -> bool:
    return len(record["labels"].get(name, {})) == 2
