"""From a table of cells, in any format, to the DataFrame that the caller gets."""

from typing import Any

import numpy as np
import pandas as pd

from medtest._names import hint, key, listed, tidy
from medtest._reader._codes import code_notes
from medtest._reader._columns import convert
from medtest._reader._encoding import UNKNOWN_PAGE
from medtest._reader._numbers import (
    LARGEST_EXACT,
    MISSING_NUMBER,
    as_typed,
    is_number,
    plain,
    readings,
)
from medtest._reader._record import Findings, attach
from medtest._reader._request import AmbiguousColumn, Request, names_option, option
from medtest._reader._structure import judge_rows
from medtest._reader._summaries import drop_remarks, summary_rows
from medtest._reader._table import Table

#: The names of columns, by their place in the table.
Names = dict[int, str]

#: The first rows show most columns to have fractions, which spares a pass over the rest.
_FIRST_ROWS = 100


def assemble(table: Table, request: Request) -> pd.DataFrame:
    """Choose the columns, drop the rows that are not observations, and give each column a type."""
    if not table.plain:
        drop_remarks(table, request)
    all_names = _name_columns(table)
    categorical = {_find(name, all_names, table) for name in request.categorical}
    names = _choose_columns(all_names, table, request)

    # Until it is finished, the frame's columns go by their places, since names may repeat.
    findings = Findings(times=table.times)
    frame = _convert_columns(names, table, request, findings)
    frame = _without_summaries(frame, table, request)
    for place, name in names.items():
        column = frame[place].rename(name)
        if place in categorical:
            frame[place] = _categories(column, table.labels.get(name, {}))
        elif column.dtype == float:  # Conversion makes all numbers floats, except long integers.
            if _is_whole(column.to_numpy()):
                frame[place] = column.astype(np.int64)
            _keep_labels(column, table, request, findings)
        else:
            _remark_on_garbled(column, table, request)

    frame = frame.set_axis(list(names.values()), axis=1).rename_axis("row")
    _remark_on_unmatched(frame, request)
    if len(names) < len(table.names):
        _judge_with_other_columns(names, table, request, findings)
    attach(frame, findings, request)
    return frame


def _name_columns(table: Table) -> Names:
    """Name each column that has a name or a value."""
    names = {}
    for place, name in enumerate(table.names):
        if name:
            names[place] = name
        elif table.cells[place].notna().any():
            names[place] = f"column {table.position(place)}"
    return names


def _choose_columns(names: Names, table: Table, request: Request) -> Names:
    """Return the columns asked for, and refuse an option that names one that the table lacks."""
    for name in [*request.missing, *request.scores]:
        if name:  # An empty name stands for every column.
            _find(name, names, table)
    if request.columns is not None:
        places = [_find(name, names, table) for name in request.columns]
        return {place: names[place] for place in places}
    if not table.legible and not "".join(names.values()).isascii():
        raise ValueError(UNKNOWN_PAGE)
    return names


def _convert_columns(
    names: Names, table: Table, request: Request, findings: Findings
) -> pd.DataFrame:
    """Give each column its type. One in doubt is refused if it was asked for, or else left."""
    converted = {}
    for place, name in names.items():
        cells = table.cells[place].rename(name)
        try:
            if name in table.faults:
                raise AmbiguousColumn(table.faults[name])
            converted[place] = convert(cells, place, table, request)
        except AmbiguousColumn as question:
            if request.columns is not None:
                raise ValueError(str(question)) from None
            converted[place] = cells.astype(object).infer_objects()
            findings.questions[name] = str(question)
            request.doubts.append(f"column {name!r} was not converted: {question}")
    return pd.DataFrame(converted, copy=False)


def _without_summaries(frame: pd.DataFrame, table: Table, request: Request) -> pd.DataFrame:
    """Drop totals and means, and refuse a table that has no other rows."""
    rows = [] if table.plain else summary_rows(table, frame, request)
    if rows:
        frame = frame.drop(index=rows).infer_objects()
    if frame.empty:
        raise ValueError("there are no rows of data")
    return frame


def _judge_with_other_columns(
    names: Names, table: Table, request: Request, findings: Findings
) -> None:
    """Check that the rows are observations, since an analysis will not see the other columns."""
    cells = table.cells.set_axis(table.names, axis=1)
    findings.refusal, notes = judge_rows(cells, list(names), judged_later=set(names.values()))
    if findings.refusal:
        message, _ = findings.refusal
        request.notes.append(message)
    for note in notes:
        request.remark(note)


def _remark_on_garbled(column: pd.Series, table: Table, request: Request) -> None:
    if not table.legible and not "".join(map(str, column.unique())).isascii():
        note = f"the text in column {column.name!r} may be garbled: {UNKNOWN_PAGE}"
        request.remark(note, column.name, doubt=True)


def _remark_on_unmatched(frame: pd.DataFrame, request: Request) -> None:
    """Point out a declared code that no cell holds, since it may be mistyped."""
    # The scope of a code is a column's name, or "" for every column.
    columns = {key(name): name for name in ["", *frame.columns]}
    for scope, words in request.missing.items():
        # A usual spelling such as NA is not a typing mistake, even if no cell holds it.
        unusual = [word for word in words if key(word) not in MISSING_NUMBER]
        unmatched = [word for word in unusual if (scope, word) not in request.matched]
        if unmatched and key(scope) in columns:
            where = f"column {scope!r}" if scope else "the columns read"
            codes = listed(unmatched)
            note = f"missing (--missing) names {codes}, but that blanks no cell of {where}"
            request.remark(note, columns[key(scope)])


def _keep_labels(column: pd.Series, table: Table, request: Request, findings: Findings) -> None:
    """Record a numeric column's labels, and remark on what they show about its numbers."""
    name = str(column.name)
    labels = _by_number(table.labels.get(name, {}))
    if not labels:
        return
    findings.labels[name] = labels
    values = column.dropna().to_numpy()
    # An analysis looks for these again, in the rows that it uses.
    request.doubts += code_notes(name, values, labels)

    present = set(np.unique(values))
    if name not in table.measures or not present <= labels.keys():
        return
    if len(present) == 2:
        coding = " and ".join(f"{code:g} is {labels[code]!r}" for code in sorted(present))
        request.notes.append(f"in {name!r}, {coding}")
    elif len(present) > 2 and table.measures[name] not in ("ordinal", "scale"):
        note = (
            f"the labelled codes of {name!r} count as numbers; if they have no order, use "
            f"{option('categorical', name)}"
        )
        request.notes.append(note)
        findings.unordered[name] = note


def _by_number(labels: dict[Any, str]) -> dict[float, str]:
    """Keep the labels of numbers, which SPSS may store as text."""
    kept = {}
    for code, label in labels.items():
        number, _ = readings(str(code))
        if np.isfinite(number):
            kept[plain(number)] = label
    return kept


def _find(wanted: str, names: Names, table: Table) -> int:
    """Return the place of the column with this name, or else with this name in another case."""
    places = [place for place, name in names.items() if name == tidy(wanted)]
    if not places:
        places = [place for place, name in names.items() if key(name) == key(wanted)]
    if not places:
        raise ValueError(_not_found(wanted, list(names.values()), table))
    first, *others = places
    for other in others:
        if not table.cells[other].equals(table.cells[first]):
            raise ValueError(
                f"columns {table.position(first)} and {table.position(other)} are both named "
                f"{wanted!r} and hold different values; rename one"
            )
    return first


def _not_found(wanted: str, names: list[str], table: Table) -> str:
    """Say that no column has this name, and what the likeliest reason is."""
    if not table.legible and not wanted.isascii():
        return f"no column is named {wanted!r}: {UNKNOWN_PAGE}"
    message = f"no column is named {wanted!r}; {hint(wanted, names)}"
    # If half of the names or more are numbers, a row of data was probably taken for them.
    if 2 * sum(map(is_number, names)) >= len(names):
        message += f"; if the file has no names, give them as in {names_option(len(names))}"
    return message


def _is_whole(values: np.ndarray) -> bool:
    """Tell whether every value is a whole number that a float holds exactly."""
    for part in (values[:_FIRST_ROWS], values):
        if not np.all((np.abs(part) < LARGEST_EXACT) & (part == np.round(part))):
            return False
    return True


def _categories(column: pd.Series, labels: dict[object, str]) -> pd.Series:
    """Turn codes into categories in the codes' order, named by their labels if none repeats."""
    coded = column.astype("category").cat
    as_text = {code: as_typed(code) for code in coded.categories}
    as_label = {code: labels.get(code, text) for code, text in as_text.items()}
    labels_are_distinct = len(set(as_label.values())) == len(as_label)
    return coded.rename_categories(as_label if labels_are_distinct else as_text)
