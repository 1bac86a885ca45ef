"""SPSS and Stata files, read by pyreadstat."""

import io
from typing import Any

import pandas as pd
import pyreadstat

from medtest._names import key, quoted
from medtest._reader import _limits, _stored_text
from medtest._reader._request import Request
from medtest._reader._stored_text import RAW, Decoded, Page, beyond_ascii, decode
from medtest._reader._stored_times import convert_times
from medtest._reader._structure import is_marker, may_be_matrix
from medtest._reader._table import Table

_FAILURES = (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, ValueError, OverflowError)
#: From release 118 on, Stata's text is UTF-8. Earlier files declare no code page.
_UNICODE_STATA = tuple(b"<stata_dta><header><release>%d" % release for release in range(118, 130))


class _File:
    """The calls to pyreadstat. All text comes back raw: see ``_stored_text``."""

    def __init__(self, data: bytes, program: str, request: Request) -> None:
        self.data = data
        self.program = program
        self.advice = _stored_text.advice(request.encoding)
        self.meta = self._read(metadataonly=True)[1]
        self.width = max(self.meta.number_columns, 1)

    def _read(self, encoding: str | None = RAW, **options: Any) -> Any:
        reader: Any = pyreadstat.read_sav if self.program == "SPSS" else pyreadstat.read_dta
        source = io.BytesIO(self.data)
        try:
            return reader(source, encoding=encoding, disable_datetime_conversion=True, **options)
        except _FAILURES as error:
            message = f"the {self.program} file cannot be read ({error}); {self.advice}"
            raise ValueError(message) from error

    def declared_page(self) -> str | None:
        """Return the code page that the file declares, unless even its names do not fit it."""
        if self.program == "Stata":
            return "utf-8" if self.data.startswith(_UNICODE_STATA) else None
        try:
            meta = self._read(encoding=None, metadataonly=True)[1]
        except ValueError:
            return None
        return _stored_text.python_name(meta.file_encoding)

    def has_raw_text(self, name: str) -> bool:
        """Tell a column of text, other than Stata's long strings, which ReadStat never recodes."""
        is_text = self.meta.readstat_variable_types[name] == "string"
        return is_text and (self.program == "SPSS" or self.meta.variable_storage_width[name] > 0)

    def columns(self, names: list[str]) -> pd.DataFrame:
        row_limit = 0
        if self.meta.number_rows is None:  # The limit on cells must then stop the reading.
            row_limit = _limits.MAX_CELLS // self.width + 1
        return self._read(usecols=names, row_limit=row_limit)[0]

    def sound_columns(self, names: list[str], causes: dict[str, object]) -> list[pd.DataFrame]:
        """Halve the columns until each that cannot be read stands alone, and record why."""
        try:
            return [self.columns(names)]
        except ValueError as error:
            if len(names) == 1:
                causes[names[0]] = error.__cause__
                return []
        half = len(names) // 2
        return self.sound_columns(names[:half], causes) + self.sound_columns(names[half:], causes)


def read_labelled(data: bytes, program: str, request: Request) -> Table:
    """Read values, not their labels; declared missing codes and Stata's .a to .z become NaN."""
    if request.names:
        raise ValueError(f"names was given, but a file from {program} has its own")
    named_page = _stored_text.python_name(request.encoding)
    if request.encoding and not named_page:
        raise ValueError(f"encoding {request.encoding!r} is not the name of a text encoding")
    file = _File(data, program, request)
    meta = file.meta
    _limits.check_shape(meta.number_rows or 0, file.width)
    declared_page = file.declared_page()

    asked = _asked_for(meta.column_names, named_page or declared_page, request)
    cells, causes = _raw_cells(file, _needed(file, asked))
    distinct = {raw: cells[raw].unique() for raw in cells.columns if file.has_raw_text(raw)}
    raw_texts = beyond_ascii(meta.column_names)
    for texts in [*distinct.values(), *map(_texts_of, meta.variable_value_labels.values())]:
        raw_texts += beyond_ascii(texts)
    page = _stored_text.choose_page(raw_texts, declared_page, request)

    names = _decoded_names(meta.column_names, page, request)
    table = Table(list(names.values()), cells.reindex(columns=list(names)), plain=True)
    for raw, name in names.items():
        table.measures[name] = meta.variable_measure[raw]
        if raw in asked and raw in meta.variable_value_labels:
            labels = meta.variable_value_labels[raw]
            table.labels[name] = _decoded_labels(labels, page, name, request)
        if raw in asked and raw in distinct:
            found = decode(distinct[raw], page, f"column {name!r}")
            if found.broken:
                causes[raw] = f"{quoted(found.broken)} is not {page.name}"
                table.cells[raw] = float("nan")
            elif found.texts:
                table.cells[raw] = cells[raw].map(found.texts).fillna(cells[raw])
                _report(found, name, request)
        if raw in causes:
            table.faults[name] = f"column {name!r} cannot be read ({causes[raw]}); {file.advice}"

    table.cells.columns = pd.RangeIndex(len(names))
    table.cells.index = pd.RangeIndex(1, len(cells) + 1)
    formats = {names[raw]: str(meta.original_variable_types[raw]) for raw in asked}
    convert_times(table, formats, request)
    return table


def _asked_for(raw_names: list[str], page: str | None, request: Request) -> set[str]:
    """Return the raw names that may be those of the columns asked for."""
    if request.columns is None:
        return set(raw_names)
    keys = set(map(key, request.columns))
    return {raw for raw in raw_names if _stored_text.spellings(raw, page) & keys}


def _needed(file: _File, asked: set[str]) -> list[str]:
    """Add the columns that show whether the rows are observations."""
    names = file.meta.column_names
    if may_be_matrix(file.meta.number_rows or 0, file.width):
        return names
    return [name for name in names if name in asked or is_marker(name)] or names


def _raw_cells(file: _File, names: list[str]) -> tuple[pd.DataFrame, dict[str, object]]:
    """Return the columns that can be read, and why each of the others cannot."""
    causes: dict[str, object] = {}
    try:
        cells = file.columns(names)
    except ValueError:
        # Stored numbers can always be read, unless the fault lies in the file as a whole.
        types = file.meta.readstat_variable_types
        numeric = [name for name in types if types[name] != "string"]
        rows = file.columns(numeric[:1] or list(types)).iloc[:, :0]
        cells = pd.concat([rows, *file.sound_columns(names, causes)], axis=1)
    _limits.check_shape(len(cells), file.width)
    return cells, causes


def _texts_of(labels: dict[Any, str]) -> list[object]:
    """List the labels and their codes, which SPSS may store as text."""
    return [*labels, *labels.values()]


def _decoded_names(raw_names: list[str], page: Page, request: Request) -> dict[str, str]:
    found = decode(raw_names, page, "the column names")
    if found.remark:
        request.notes.append(found.remark)
    return {raw: found.texts.get(raw, raw) for raw in raw_names}


def _decoded_labels(
    labels: dict[Any, str], page: Page, name: str, request: Request
) -> dict[Any, str]:
    found = decode(dict.fromkeys(_texts_of(labels)), page, f"the labels of column {name!r}")
    _report(found, name, request)
    texts = found.texts
    return {texts.get(code, code): texts.get(label, label) for code, label in labels.items()}


def _report(found: Decoded, name: str, request: Request) -> None:
    if found.remark:
        request.remark(found.remark, name, doubt=found.is_doubtful)
