"""Data files as people really save them.

The rest of the package imports only the names in ``__all__``, and never a module of this folder.
"""

import math
import os
import re
import warnings
from collections.abc import Iterable, Mapping
from itertools import count
from pathlib import Path
from typing import IO, Any

import pandas as pd

from medtest._core.checks import as_list
from medtest._names import key, tidy
from medtest._reader import _limits
from medtest._reader._assemble import assemble
from medtest._reader._codes import code_notes
from medtest._reader._delimited import read_delimited
from medtest._reader._numbers import LARGEST_EXACT, equals, readings
from medtest._reader._record import Record, check_rows
from medtest._reader._request import Request, option, scores_option
from medtest._reader._structure import RECIPES, is_marker, may_be_matrix
from medtest._reader._table import Table

__all__ = [
    "LARGEST_EXACT",
    "RECIPES",
    "Record",
    "check_rows",
    "code_notes",
    "equals",
    "is_marker",
    "may_be_matrix",
    "option",
    "read_table",
    "scores_option",
]

_MOST_WARNINGS = 5
# The first bytes of formats that are not read.
_OTHER_FORMATS = {
    rb"(?s).{40}.{0,20}SPSS PORT FILE|.{456,466}SPSSPORT": "an SPSS portable file (.por)",
    rb"HEADER RECORD\*{7}LIB": "a SAS transport file (.xpt)",
    rb"\0{12}\xc2\xea\x81\x60": "a SAS data set (.sas7bdat)",
    rb"PAR1\x15": "a Parquet file",
    rb"ARROW1\0|FEA1\0": "a Feather or Arrow file",
    rb"RD[ABX][23]\n|X\n\0": "an R data file",
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ": "compressed, or an R data file",
}


def read_table(
    path: str | os.PathLike[str] | IO[bytes] | IO[str],
    *,
    columns: Iterable[str] | None = None,
    sheet: str | int | None = None,
    header_row: int | None = None,
    names: Iterable[str] | str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    multiline: bool = False,
    decimal: str | None = None,
    parentheses: str | None = None,
    scores: Mapping[str, Any] | Iterable[str] = (),
    missing: Mapping[str, Any] | Iterable[str | float] | str | float = (),
    not_missing: Iterable[str] | str = (),
    categorical: Iterable[str] | str = (),
) -> pd.DataFrame:
    """Read a CSV, TSV, Excel (.xlsx), SPSS (.sav) or Stata (.dta) file.

    The format, encoding, separator, decimal mark and header are found from the contents. Titles,
    empty rows and totals are passed over. Where the file can be read in two ways, the error names
    the keyword that settles it; otherwise no keyword is needed.

    Parameters
    ----------
    path
        A file of at most 500 MB and 100 million cells. A workbook may unpack to 1,000 MB. A file
        that is open, for text or for bytes, is read from where it stands and left open.
    columns
        Read only these columns, named in any letter case. A fault in another column then does
        not matter, and the names help to find the sheet, the header and the code page.
    sheet
        The sheet of a workbook: its name, or its position counted from 1.
    header_row
        The row that holds the column names, counted from 1.
    names
        The names of all the columns in order, for a file that has none, such as an Mplus
        ``.dat``. With ``header_row`` they replace that row.
    encoding
        The code page of the text, such as ``"cp1251"``.
    separator
        The character between the fields of a text file.
    multiline
        Accept a quoted answer over several lines although one of them looks like a row.
    decimal
        The decimal mark, ``"."`` or ``","``.
    parentheses
        Whether ``(5)`` is ``"negative"``, as in accounts, or ``"positive"``, as on a scale.
    scores
        Numbers for answers saved as words: ``{"Never": 0, "Often": 3}``, or a list of the words
        in order, which scores them from 1. ``{"mood": ...}`` scores only that column.
    missing
        Further words or numbers that mean a missing value in any column, such as ``-99``.
        ``{"mood": [8, 9]}`` declares them for only that column.
    not_missing
        Words that are categories although they usually mean a missing value, such as ``"NA"``.
        Among numbers they stay missing, unless the column is ``categorical``.
    categorical
        Columns whose numbers are codes for categories. SPSS and Stata labels name the categories.

    Returns
    -------
    pandas.DataFrame
        Its index, ``row``, is the row number that a spreadsheet or data editor shows.
        ``attrs["notes"]`` lists what was skipped or converted. SPSS's user-missing codes and
        Stata's ``.a`` to ``.z`` are missing, and labelled numbers stay numbers. A stray word in a
        numeric column is kept beside the numbers, so that :func:`mediation_test` can point to it.
        Without ``columns``, an ambiguous column such as one of ``(5)`` or ``1,2`` stays text, and
        stops only a test that uses it. ``attrs["medtest"]`` carries the value labels, and the
        notes on each column, to the test's result.

    Raises
    ------
    ValueError
        If the file is ambiguous, damaged, too large or not a table.
    OSError
        If it cannot be opened.

    Warns
    -----
    UserWarning
        If a column may have been misread, as when its code page cannot be told or a code labelled
        "refused" counts as a number. Five are shown at most; ``attrs["notes"]`` has them all.

    Examples
    --------
    >>> import pathlib, tempfile, medtest
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "study.csv")
    ...     _ = path.write_text("Pilot study\\n\\ndose;mood\\n1;2,5\\n2;n/a\\n3;4,25\\n")
    ...     data = medtest.read_table(path)
    >>> data["mood"].to_dict()
    {4: 2.5, 5: nan, 6: 4.25}
    >>> data.attrs["notes"]
    ['the column names are in row 3; the rows above it were skipped']
    """
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', got {decimal!r}")
    if separator is not None and not re.fullmatch(r"[\t !#-/:-~]", str(separator)):
        raise ValueError(f"separator must be one character, such as ';', got {separator!r}")
    if header_row is not None and not (isinstance(header_row, int) and header_row >= 1):
        raise ValueError(f"header_row must be a whole number from 1, got {header_row!r}")
    if parentheses not in (None, "positive", "negative"):
        raise ValueError(f"parentheses must be 'positive' or 'negative', got {parentheses!r}")
    request = Request(
        columns=None if columns is None else _texts(columns),
        sheet=sheet,
        header_row=header_row,
        names=None if names is None else _names(names),
        encoding=encoding,
        separator=separator,
        decimal=decimal,
        multiline=multiline,
        parentheses=parentheses,
        scores={
            name: _scores(each) for name, each in _by_column(scores, (Mapping, list, tuple)).items()
        },
        missing={name: _texts(each) for name, each in _by_column(missing, object).items()},
        not_missing=_texts(not_missing),
        categorical=_texts(categorical),
    )
    if request.columns == []:
        raise ValueError("columns must name at least one column, or be None for all")

    frame = assemble(_read(_contents(path, request), request), request)
    for doubt in request.doubts[:_MOST_WARNINGS]:
        warnings.warn(doubt, stacklevel=2)
    return frame


def _texts(values: object) -> list[str]:
    return [] if values is None else [str(value) for value in as_list(values)]


def _names(names: Iterable[str] | str) -> list[str]:
    texts = names.replace(",", " ").split() if isinstance(names, str) else _texts(names)
    texts = [tidy(text) for text in texts]
    if not texts or not all(texts) or len(set(texts)) < len(texts):
        raise ValueError(f"names must give each column a name of its own, got {texts}")
    return texts


def _by_column(given: object, kind: Any) -> dict[str, Any]:
    """Sort an option by the column that it is for, with "" for every column."""
    if isinstance(given, Mapping) and all(
        isinstance(name, str) and isinstance(each, kind) for name, each in given.items()
    ):
        return dict(given)
    return {"": given} if _texts(given) else {}


def _scores(given: object) -> dict[str, float]:
    pairs = given.items() if isinstance(given, Mapping) else zip(_texts(given), count(1))
    scores: dict[str, float] = {}
    for word, score in pairs:
        if re.fullmatch(r"(-?\d+(\.\d+)?)?", word := key(word)):
            raise ValueError(f"scores are for words, but {word!r} is not one")
        number = readings(tidy(str(score)).replace(",", "."))[0]
        if not math.isfinite(number):
            raise ValueError(f"scores must give {word!r} a number, got {score!r}")
        if scores.setdefault(word, number) != number:
            raise ValueError(f"scores gives {word!r} two different numbers")
    return scores


def _contents(source: Any, request: Request, piece: int = 2**20) -> bytes:
    """Return the bytes of a file that is named or open."""
    if isinstance(source, str | os.PathLike):
        path = Path(source).expanduser()
        _limits.check_file(size := path.stat().st_size)
        with path.open("rb") as file:
            return _contents(file, request, max(size, piece))
    if not hasattr(source, "read"):
        raise ValueError(f"path must be a file's name or an open file, got {type(source).__name__}")
    parts, size = [], 0
    try:
        while part := source.read(piece):  # A pipe has no size to ask for.
            if isinstance(part, str):
                part, request.encoding = part.encode(errors="surrogateescape"), None
            parts.append(part)
            _limits.check_file(size := size + len(part))
    except UnicodeError as error:
        raise ValueError(f"the file was opened as text ({error}); open it with 'rb'") from None
    return b"".join(parts)


def _read(data: bytes, request: Request) -> Table:
    """Call the reader of the file's format, which its first bytes tell better than its name."""
    for start, what in _OTHER_FORMATS.items():
        if re.match(start, data):
            raise ValueError(f"the file is {what}; save the table as CSV, xlsx, .sav or .dta")
    if data.startswith(b"PK\x03\x04"):
        from medtest._reader._workbook import read_workbook

        return read_workbook(data, request)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError(
            "the file is an old .xls workbook or has a password; save it as .xlsx without one"
        )
    if request.sheet is not None:
        raise ValueError("sheet was given, but the file is not a workbook")
    is_spss = data.startswith((b"$FL2", b"$FL3"))
    # Before version 13, a Stata file opens with its release, its byte order and a 1.
    is_old_stata = data[1:3] in (b"\x01\x01", b"\x02\x01") and 104 <= data[0] <= 115
    if is_spss or is_old_stata or data.startswith(b"<stata_dta>"):
        from medtest._reader._labelled import read_labelled

        return read_labelled(data, "SPSS" if is_spss else "Stata", request)
    return read_delimited(data, request)
