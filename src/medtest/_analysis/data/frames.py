"""A table as a whole, from polars or Arrow to pandas."""

from collections.abc import Hashable
from typing import Any

import pandas as pd

from medtest._names import key
from medtest._reader import is_marker, may_be_matrix

#: With a gap these would become floats, which merge long identifiers.
_LONG_INTEGERS = {"int64": pd.Int64Dtype(), "uint64": pd.UInt64Dtype()}
#: NumPy has no type for these.
_HUGE_INTEGERS = ("Int128", "UInt128")
_TEXT_TYPES = ("String", "Enum", "Categorical")


def as_pandas(data: Any, wanted: list[Hashable]) -> pd.DataFrame:
    """Return a pandas frame in which the wanted columns keep their types and categories."""
    if isinstance(data, pd.DataFrame):
        return data
    library = type(data).__module__.partition(".")[0]
    kind = type(data).__name__
    if library == "pyarrow" and kind in ("Table", "RecordBatch"):
        return data.to_pandas(types_mapper=lambda arrow_type: _LONG_INTEGERS.get(str(arrow_type)))
    if library == "polars" and kind in ("DataFrame", "LazyFrame"):
        return _from_polars(data.lazy().collect(), wanted)
    raise ValueError(
        f"data must be a pandas DataFrame, a polars one or an Arrow table, got {kind}; "
        "medtest.read_table reads one from a file"
    )


def _from_polars(data: Any, wanted: list[Hashable]) -> pd.DataFrame:
    """Convert the columns that are looked at, and leave the others empty.

    polars's own ``to_pandas`` needs pyarrow, which its users may not have.
    """
    keys = set(map(key, wanted))
    is_short = may_be_matrix(*data.shape)
    columns = {}
    for column in data:
        type_name = column.dtype.base_type().__name__
        may_show_matrix = is_short and (column.dtype.is_numeric() or type_name in _TEXT_TYPES)
        if key(column.name) in keys or is_marker(column.name) or may_show_matrix:
            columns[column.name] = _polars_cells(column, type_name)
        else:
            columns[column.name] = None
    return pd.DataFrame(columns, pd.RangeIndex(len(data)))


def _polars_cells(column: Any, type_name: str) -> Any:
    if type_name == "Enum":
        return pd.Categorical(column.to_list(), list(column.dtype.categories))
    if type_name == "Categorical":
        return pd.Categorical(column.to_list())
    if type_name in _HUGE_INTEGERS:
        return pd.Series(column.to_list(), dtype=object)
    if column.dtype.is_integer() and column.null_count():
        return pd.arrays.IntegerArray(column.fill_null(0).to_numpy(), column.is_null().to_numpy())
    if column.dtype.is_numeric():
        return column.to_numpy()
    return column.to_list()
