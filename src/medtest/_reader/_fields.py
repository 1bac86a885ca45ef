"""The number of fields in each row of a text file: pandas pads a short row unasked."""

import csv
import io
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from medtest._names import INVISIBLE

Counts = NDArray[np.int64]

_NEWLINE, _QUOTE = b'\n"'
_PIECE = 2**18  # bytes, which stay in the processor's cache
#: What an empty row may hold beside separators: any space, and any invisible character.
_BLANKS = "".join(filter(str.isspace, map(chr, range(0x3001)))) + INVISIBLE


def records(data: bytes, separator: str, start: int = 0) -> tuple[Iterator[list[str]], io.BytesIO]:
    """Return the rows from a byte on, and the stream that they come from."""
    stream = io.BytesIO(data)
    stream.seek(start)
    return csv.reader(map(bytes.decode, stream), delimiter=separator, skipinitialspace=True), stream


def field_counts(data: bytes, separator: str, start: int) -> tuple[Counts, bool]:
    """Return the counts, with 0 for an empty row, and whether a cell may span several lines."""
    if separator != " " and (counts := _of_plain_rows(data, separator, start)) is not None:
        return counts, False
    rows, _ = records(data, separator, start)
    counts = np.fromiter((len(row) if "".join(row).strip(_BLANKS) else 0 for row in rows), np.int64)
    has_more_lines_than_rows = data.count(b"\n", start, -1) >= len(counts)
    return counts, has_more_lines_than_rows


def _of_plain_rows(data: bytes, separator: str, start: int) -> Counts | None:
    """Count without parsing, if each row is a line and its quotation marks only enclose fields."""
    counts = []
    while start < len(data):
        end = data.find(b"\n", start + _PIECE) + 1 or len(data)
        # With a line end on both sides, every row lies between two of them.
        piece = b"\n" + data[start:end].removesuffix(b"\n") + b"\n"
        text = np.frombuffer(piece, np.uint8)
        borders = np.flatnonzero((text == ord(separator)) | (text == _NEWLINE) | (text == _QUOTE))
        if b'"' in piece:
            unquoted = _outside_quotes(text, borders)
            if unquoted is None:
                return None
            borders = unquoted
        line_ends = np.flatnonzero(text.take(borders) == _NEWLINE)
        fields = np.diff(line_ends)
        fields[_empty_rows(piece, borders[line_ends], separator)] = 0
        counts.append(fields)
        start = end
    return np.concatenate(counts)


def _outside_quotes(text: np.ndarray, borders: np.ndarray) -> np.ndarray | None:
    """Drop the quotation marks and the separators between them, or give up on an odd mark."""
    kinds = text.take(borders)
    quotes = np.flatnonzero(kinds == _QUOTE)
    opening, closing = quotes[::2], quotes[1::2]
    opens_within_field = borders[opening] - borders[opening - 1] > 1
    if len(quotes) % 2 or opens_within_field.any():
        return None
    if np.any(closing - opening > 1):  # A separator or a line end is quoted.
        inside = np.logical_xor.accumulate(kinds == _QUOTE)
        if np.any(kinds[inside] == _NEWLINE):
            return None
        kinds[inside] = _QUOTE
    return borders.compress(kinds != _QUOTE)


def _empty_rows(piece: bytes, line_ends: np.ndarray, separator: str) -> list[int]:
    """Return the rows with nothing to see. Their first two bytes rule most rows out."""
    blanks = _BLANKS + separator + '"'
    may_be_blank = np.zeros(256, bool)
    may_be_blank[list(blanks.encode())] = True
    text = np.frombuffer(piece, np.uint8)
    starts = line_ends[:-1] + 1
    first, second = text.take(starts), text.take(starts + 1, mode="clip")
    suspects = np.flatnonzero((may_be_blank[first] & may_be_blank[second]) | (first == _NEWLINE))
    empty = []
    for row in suspects.tolist():
        line = piece[starts[row] : line_ends[row + 1]].decode()
        if not line.strip(blanks):
            empty.append(row)
    return empty
