"""What the caller asked for, and the remarks that go back with the table."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import product

from medtest._names import key

_MOST_SHOWN = 12


class AmbiguousColumn(ValueError):
    """A column with two readings. It stops only an analysis that uses it."""


@dataclass
class Request:
    """The keywords of ``read_table``, and the remarks that reading collects."""

    columns: list[str] | None = None
    sheet: str | int | None = None
    header_row: int | None = None
    names: list[str] | None = None
    encoding: str | None = None
    separator: str | None = None
    multiline: bool = False
    decimal: str | None = None
    parentheses: str | None = None
    #: These two go by a column's name, with "" for every column.
    missing: dict[str, list[str]] = field(default_factory=dict)
    scores: dict[str, dict[str, float]] = field(default_factory=dict)
    not_missing: list[str] = field(default_factory=list)
    categorical: list[str] = field(default_factory=list)
    #: What was skipped or converted on good evidence.
    notes: list[str] = field(default_factory=list)
    #: What was read on weak evidence; each becomes a warning.
    doubts: list[str] = field(default_factory=list)
    #: The remarks that an analysis repeats, by the column concerned, with "" for whole rows.
    about: dict[str, list[str]] = field(default_factory=dict)
    #: The entries of ``missing`` that some cell held, each with its column's name or "".
    matched: set[tuple[str, str]] = field(default_factory=set)

    def found_in(self, names: list[str]) -> bool:
        """Tell whether columns were asked for and ``names`` has them all."""
        return bool(self.columns) and set(map(key, self.columns or ())) <= set(map(key, names))

    def remark(self, text: str, column: object = "", *, doubt: bool = False) -> None:
        """Record something that bears on the numbers of one column, or of all."""
        (self.doubts if doubt else self.notes).append(text)
        self.about.setdefault(str(column), []).append(text)

    def missing_in(self, column: object) -> list[str]:
        return [word for name in _scopes(self.missing, column) for word in self.missing[name]]

    def match(self, column: object, words: list[str]) -> None:
        self.matched.update(product(_scopes(self.missing, column), words))

    def scores_in(self, column: object) -> dict[str, float]:
        scopes = [] if self.holds_codes(column) else _scopes(self.scores, column)
        return {key(word): score for name in scopes for word, score in self.scores[name].items()}

    def holds_codes(self, column: object) -> bool:
        return key(column) in map(key, self.categorical)


def _scopes(names: Iterable[str], column: object) -> list[str]:
    """Return the entries that apply to a column, its own last."""
    return sorted(name for name in names if key(name) in ("", key(column)))


def option(name: str, value: str | int) -> str:
    """Spell an option for both kinds of reader: the keyword, then the flag."""
    return f"{name}={value!r} (--{name.replace('_', '-')} {value!r})"


def names_option(width: int) -> str:
    names = [f"v{place + 1}" for place in range(width)]
    if width > _MOST_SHOWN:
        names = [*names[:2], "...", names[-1]]
    return f"names={names} (--names {' '.join(names)})"


def missing_option(column: object, codes: Iterable[str | float]) -> str:
    """Spell ``missing`` for one column: in another, the same number may be an answer."""
    codes = list(codes)
    words = " ".join(_argument(code) if isinstance(code, str) else str(code) for code in codes)
    return f"missing={ {str(column): codes} } (--missing {_argument(f'{column}:')} {words})"


def scores_option(column: object, words: Iterable[str], score: str = "") -> str:
    """Spell ``scores``, with the number that a word such as "7 - always" holds, or else "?"."""
    words = list(dict.fromkeys(words))
    pairs = []
    arguments = []
    for word in words[:_MOST_SHOWN]:
        number = score or _number_in(word)
        pairs.append(f"{word!r}: {number}")
        arguments.append(_argument(f"{word}={number}"))
    if len(words) > _MOST_SHOWN:
        pairs.append("...")
        arguments.append("...")
    keyword = f"scores={{{str(column)!r}: {{{', '.join(pairs)}}}}}"
    flag = f"--scores {_argument(f'{column}:')} {' '.join(arguments)}"
    return f"{keyword} ({flag})"


def _number_in(word: str) -> str:
    numbers = re.findall(r"(?<!\w)-?\d+(?:[.,]\d+)?", word)
    return numbers[0].replace(",", ".") if len(numbers) == 1 else "?"


def _argument(text: str) -> str:
    """Quote for a shell. A space keeps a leading hyphen from starting an option."""
    return repr(f" {text}" if text.startswith("-") else text)
