"""From a DataFrame and the roles of its columns to the complete rows that an analysis uses."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from medtest._analysis.data.cluster_covariate import read_as_meant
from medtest._analysis.data.columns import MOST_LEVELS, Column, most_levels, parse, row_name
from medtest._analysis.data.frames import as_pandas
from medtest._analysis.data.products import check_not_of_mediator, product_note, products
from medtest._core.checks import as_list
from medtest._names import as_sentence, find, key, listed, quoted
from medtest._reader import Record, check_rows, equals, scores_option

#: Weights that differ by more powers of ten than this leave the small ones to rounding.
_WIDEST_WEIGHTS = 12
#: So many categories of each covariate are tried as a factor in a product with x.
_LEVELS_TRIED = 5
_VALUES_SHOWN = 6
_ROLES = ("x", "m", "y", "covariate", "cluster", "weights")


@dataclass(frozen=True)
class Sample:
    """The complete rows of the columns in use."""

    covariates: list[Column]
    x: Column
    mediators: list[Column]
    y: Column
    cluster: Column | None  # its values number the clusters from 0
    weights: Column | None
    rows: pd.Index
    n_dropped: int
    summaries: tuple[dict[str, Any], ...]
    notes: list[str]

    @property
    def columns(self) -> list[Column]:
        """The model's columns, in the order in which each is regressed on those before it."""
        return [*self.covariates, self.x, *self.mediators, self.y]


def select(
    data: pd.DataFrame,
    x: Hashable,
    mediators: list[Hashable],
    y: Hashable,
    covariates: object,
    binary: bool,
    cluster: Hashable = None,
    weights: Hashable = None,
    reference: object = None,
) -> Sample:
    """Find, parse and check the columns, and keep the rows that are complete in all of them."""
    wanted = _wanted(x, mediators, y, covariates, cluster, weights)
    data = as_pandas(data, [name for _, name in wanted])
    places = list(_find(data, wanted))
    remarks = check_rows(data, [place for _, place in places])
    found = [_read(data, place, role, reference) for role, place in places]
    for column in found:
        remarks += column.notes
    notes = [as_sentence(remark) for remark in dict.fromkeys(remarks)]

    complete = _complete_rows(found)
    if weights is not None:
        complete = _with_weight(found[-1], complete, data.index, notes)
    rows = data.index if complete.all() else data.index[complete]
    n_dropped = len(data) - len(rows)
    used = [_in_role(column.restricted(complete), binary, reference) for column in found]
    used = _with_cluster_covariate(used, binary, Record(data), notes)

    roles = {role: [c for c in used if c.role == role] for role in _ROLES}
    _check_enough_rows(used, roles["y"][0])
    for column in used:
        _check_varies(column, n_dropped)
    if roles["cluster"] and roles["x"][0].levels:
        _check_arms(roles["x"][0], roles["cluster"][0])
    notes += _on_products(roles["x"][0], roles["m"], roles["covariate"])
    return Sample(
        covariates=roles["covariate"],
        x=roles["x"][0],
        mediators=roles["m"],
        y=roles["y"][0],
        cluster=next(iter(roles["cluster"]), None),
        weights=next(iter(roles["weights"]), None),
        rows=rows,
        n_dropped=n_dropped,
        summaries=tuple(column.summary() for column in used if column.role != "cluster"),
        notes=notes,
    )


def _wanted(
    x: Hashable,
    mediators: list[Hashable],
    y: Hashable,
    covariates: object,
    cluster: Hashable,
    weights: Hashable,
) -> list[tuple[str, Hashable]]:
    """List each role with the name given for it."""
    if isinstance(covariates, pd.DataFrame):
        raise ValueError("covariates must be column names, not a DataFrame")
    wanted = [("x", x), *(("m", name) for name in mediators), ("y", y)]
    if covariates is not None:
        wanted += [("covariate", name) for name in as_list(covariates)]
    if cluster is not None:
        wanted.append(("cluster", cluster))
    if weights is not None:
        wanted.append(("weights", weights))
    return wanted


def _find(data: pd.DataFrame, wanted: list[tuple[str, Hashable]]) -> Iterator[tuple[str, int]]:
    """Yield each role with the position of its column."""
    taken: dict[int, str] = {}
    for role, name in wanted:
        if name is None or not pd.api.types.is_hashable(name):
            raise ValueError(f"{role} must be the name of one column, got {type(name).__name__}")
        position = find(name, list(data.columns), role)
        column = f"column {quoted(data.columns[position])}"
        earlier_role = taken.get(position)
        if earlier_role == role:
            raise ValueError(f"{column} is used twice as {role}")
        may_share = role in ("cluster", "weights") and earlier_role in ("x", "covariate")
        if earlier_role and not may_share:
            raise ValueError(f"{column} is used in two roles, as {earlier_role} and as {role}")
        taken[position] = role
        yield role, position


def _read(data: pd.DataFrame, position: int, role: str, reference: object) -> Column:
    """Parse a column, and add what ``read_table`` found out about it."""
    name = data.columns[position]
    series = data.iloc[:, position]
    record = Record(data)
    if question := record.question(name):
        # A column that the user has since converted, or that only names clusters, is no question.
        still_text = series.dtype.kind in "OU" and not isinstance(series.dtype, pd.CategoricalDtype)
        if (still_text and role != "cluster") or series.isna().all():
            raise ValueError(question)
    column = parse(series, name, role)
    notes = [*record.notes(name), *column.notes]
    on_order = record.note_on_order(name)
    if on_order and role in ("x", "covariate") and not column.levels:
        notes.append(on_order)
    labels, on_labels = record.labels(position, reference if role == "x" else None)
    missing = int(np.count_nonzero(np.isnan(column.values)))
    return replace(column, labels=labels, notes=(*notes, *on_labels), role=role, missing=missing)


def _with_cluster_covariate(
    columns: list[Column], binary: bool, record: Record, notes: list[str]
) -> list[Column]:
    """Settle how a numeric covariate counts if it also names the clusters, and add the note."""
    cluster_names = {column.name for column in columns if column.role == "cluster"}
    model = [column for column in columns if column.role not in ("cluster", "weights")]
    for column in model:
        is_numeric_covariate = column.role == "covariate" and not column.levels
        if is_numeric_covariate and column.name in cluster_names and column.values.size:
            others = [other for other in model if other is not column]
            meant, note = read_as_meant(column, others, binary, record.is_time(column.name))
            notes.append(as_sentence(note))
            return [meant if each is column else each for each in columns]
    return columns


def _check_arms(x: Column, cluster: Column) -> None:
    """Refuse a category of x that lies in one cluster, as a mistyped one does."""
    count = len(x.levels)
    pairs = pd.unique(cluster.values * count + x.values)  # one number for a category in a cluster
    clusters_of_level = np.bincount((pairs % count).astype(int))
    for code in np.flatnonzero(clusters_of_level == 1):
        level = f"category {quoted(x.levels[code])} of {x}"
        rows = np.count_nonzero(x.values == code)
        if rows == 1:
            raise ValueError(
                f"{level} has only one row; correct it if it is mistyped, or drop the row"
            )
        raise ValueError(
            f"too few clusters: the {rows} rows with {level} lie in one cluster of "
            f"{cluster}; each arm needs at least two clusters"
        )


def _on_products(x: Column, mediators: list[Column], covariates: list[Column]) -> list[str]:
    """Refuse a covariate that is made from a mediator, and point out one made from x."""
    numeric = [term for column in covariates if column.width == 1 for term in column.terms()]
    if not numeric:
        return []
    categorical = [column for column in covariates if column.width > 1]
    arms = x.terms()
    of_mediators = [term for mediator in mediators for term in mediator.terms()]
    check_not_of_mediator(of_mediators, arms + numeric, numeric)
    for column in categorical:
        check_not_of_mediator(of_mediators, column.terms(), numeric)

    levels = [term for column in categorical for term in column.terms(_LEVELS_TRIED)]
    of_x = products(arms, arms[:1] + numeric + levels, numeric)
    return product_note([name for name, *_ in of_x])


def _complete_rows(columns: list[Column]) -> np.ndarray:
    if not columns[0].values.size:
        raise ValueError("too few rows: the data have none")
    for column in columns:
        if column.missing == column.values.size:
            raise ValueError(f"too few rows: {column} is missing in every row")
    return ~np.any([np.isnan(column.values) for column in columns], axis=0)


def _with_weight(
    weights: Column, complete: np.ndarray, index: pd.Index, notes: list[str]
) -> np.ndarray:
    """Refuse impossible weights, and leave out the rows whose weight is 0."""
    if weights.levels:
        raise ValueError(
            f"weights must be numbers, but {weights} holds {listed(weights.levels, 5)}"
        )
    if (negative := np.flatnonzero(complete & (weights.values < 0))).size:
        raise ValueError(
            f"weights must not be negative, but {weights} is {weights.values[negative[0]]:g} "
            f"in {row_name(index, negative[0])}"
        )
    keep = complete & (weights.values > 0)
    if complete.any() and not keep.any():
        raise ValueError(f"too few rows: the weight in {weights} is 0 in every complete row")
    if keep.any() and np.ptp(np.log10(weights.values[keep])) > _WIDEST_WEIGHTS:
        raise ValueError(f"the weights in {weights} differ by a factor of over 1e12; check them")
    if zeros := np.count_nonzero(complete & ~keep):
        notes.append(f"The dropped rows include {zeros} whose weight in {weights} is 0.")
    return keep


def _in_role(column: Column, binary: bool, reference: object) -> Column:
    """Code a complete column as its role needs, or refuse it."""
    if not column.values.size:
        return column
    role = column.role
    if role == "cluster":
        return replace(column, values=pd.factorize(column.values)[0].astype(float))
    if role == "x" and reference is not None:
        column = _with_reference(column.as_levels(), reference)
    count, rows = len(column.levels), len(column.values)
    if role in ("m", "y") and count > 2:
        raise ValueError(
            f"{role} must be numeric or have two categories, but {column} has {count} categories: "
            f"{listed(column.levels, 5)}; compare two at a time, or code them as numbers if they "
            f"form a scale: read the file with {scores_option(column.name, column.levels)}"
        )
    if count > most_levels(rows):
        raise ValueError(
            f"{column} has {count} categories in {rows} rows, like an identifier or free text; "
            f"it may have one category for every two rows, and {MOST_LEVELS} at most"
        )
    if role == "y" and binary:
        return _as_binary(column)
    return column


def _as_binary(y: Column) -> Column:
    y = y.as_levels()
    if len(y.levels) <= 2:
        return y
    shown = list(y.levels[:_VALUES_SHOWN])
    if len(y.levels) > _VALUES_SHOWN:
        shown.append("...")
    raise ValueError(
        f"a logit or probit outcome must be binary, but {y} has {len(y.levels)} "
        f"different values ({', '.join(shown)})"
    )


def _find_level(x: Column, reference: object) -> int:
    """Return the category that is named by its text, its number or its value label."""
    typed = str(reference)
    if key(typed) not in map(key, [*x.levels, *x.labels.values()]):
        typed = {"false": "0", "true": "1"}.get(key(typed), typed)
    *numbers, number = pd.to_numeric(pd.Series([*x.levels, typed]), errors="coerce").tolist()
    is_close = equals(np.array(numbers, float), number)
    if is_close.any():
        return numbers.index(number) if number in numbers else int(is_close.argmax())
    names = [x.labels.get(code, level) for code, level in zip(numbers, x.levels, strict=True)]
    return find(typed, names, f"reference in {x}", "category")


def _with_reference(x: Column, reference: object) -> Column:
    """Put the reference category first."""
    first = _find_level(x, reference)
    order = [first, *(i for i in range(len(x.levels)) if i != first)]
    codes = np.argsort(order)[x.values.astype(int)]
    return replace(x, values=codes.astype(float), levels=tuple(x.levels[i] for i in order))


def _check_enough_rows(columns: list[Column], y: Column) -> None:
    coefficients = 1 + sum(c.width for c in columns if c.role in ("x", "m", "covariate"))
    if (rows := len(y.values)) > coefficients:
        return
    worst = max(columns, key=lambda column: column.missing or 0)
    raise ValueError(
        f"too few rows: {rows} are complete, and the model for {y} has {coefficients} "
        f"coefficients, so it needs at least {coefficients + 1}"
        + (f"; {worst} is missing in {worst.missing}" if worst.missing else "")
    )


def _check_varies(column: Column, n_dropped: int) -> None:
    low, high = column.values.min(), column.values.max()
    # Halved so that the difference cannot overflow; a few units in the last place are rounding.
    is_constant = high / 2 - low / 2 <= 2 * np.finfo(float).eps * max(abs(low), abs(high))
    if is_constant and column.role == "cluster":
        raise ValueError(f"too few clusters: {column} has the same value in every row used")
    if is_constant and column.role != "weights":
        value = quoted(column.levels[0]) if column.levels else f"{low:g}"
        rows = "complete row" if n_dropped else "row"
        raise ValueError(f"{column} is constant: it is {value} in every {rows}")
