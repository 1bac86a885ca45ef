"""Finding a column by the name a user typed, and quoting names in one-line messages."""

import difflib
import re
import unicodedata
from collections.abc import Hashable, Iterable, Sequence

import numpy as np

INVISIBLE = "\0\x1a\u200b\u200e\u200f\u2060\ufeff"
_WITHOUT_INVISIBLE = dict.fromkeys(map(ord, INVISIBLE))
#: A longer text is cut, so that a message stays readable.
_LONGEST_QUOTE = 80
_PUNCTUATION = str.maketrans("‘’“”–—", "''\"\"--")


def tidy(text: str) -> str:
    """Drop stray spaces and invisible characters, and compose accents."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", text.translate(_WITHOUT_INVISIBLE))
    return " ".join(text.split())


def straight(text: str) -> str:
    """Undo a word processor's quotation marks and dashes."""
    return text.translate(_PUNCTUATION)


def key(name: object) -> str:
    """Return what two spellings of one name have in common."""
    return straight(tidy(unicodedata.normalize("NFKC", str(name)))).casefold()


def quoted(value: object) -> str:
    """Quote a name, label or cell on one short line."""
    if isinstance(value, tuple):
        return f"({', '.join(map(quoted, value))})"
    if isinstance(value, np.generic):
        value = value.item()
    text = repr(value) if isinstance(value, str) else " ".join(str(value).split())
    if len(text) > _LONGEST_QUOTE:
        return text[: _LONGEST_QUOTE - len("...")] + "..."
    return text


def listed(values: Iterable[object], most: int = 8) -> str:
    """Quote the first few values, with "and" before the last."""
    items = [quoted(value) for value in values]
    if len(items) > most:
        items[most - 1 :] = [f"{len(items) - most + 1} more"]
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} and {items[-1]}"


def as_sentence(remark: str) -> str:
    """Give a remark of the reader its capital and its full stop."""
    return f"{remark[:1].upper()}{remark[1:].rstrip('.')}."


def printable(name: object) -> str:
    """Return a name as text with no line breaks or terminal codes."""
    return "".join(c if c.isprintable() else " " for c in str(name)).strip()


def find(wanted: Hashable, names: Sequence[Hashable], role: str, kind: str = "column") -> int:
    """Return the position of the one name that fits, preferring an exact match."""
    # A set compares by hash first, so a label such as pandas.NA is never asked for its truth.
    exact = [i for i, name in enumerate(names) if name in {wanted}]
    if len(exact) > 1:
        raise ValueError(
            f"{role}: {quoted(wanted)} is a duplicate name, shared by {len(exact)} {kind}s; "
            "rename them"
        )
    fits = exact or [i for i, name in enumerate(names) if key(name) == key(wanted)]
    if len(fits) == 1:
        return fits[0]
    if fits:
        raise ValueError(
            f"{role}: {quoted(wanted)} is ambiguous, it fits the {kind}s "
            f"{listed(names[i] for i in fits)}; give the exact name"
        )
    raise ValueError(f"{role}: no {kind} is named {quoted(wanted)}; {hint(wanted, names, kind)}")


def hint(wanted: Hashable, names: Sequence[Hashable], kind: str = "column") -> str:
    """Suggest what a name that was not found may have meant."""
    by_key, typed = {key(name): name for name in names}, key(wanted)
    parts = re.split(r"[\s,;+]+", typed)
    if len(parts) > 1 and all(part in by_key for part in parts):
        return f"give {listed(by_key[part] for part in parts)} as separate names"
    close = difflib.get_close_matches(typed, by_key, n=1)
    close = close or [each for each in by_key if len(typed) > 1 and typed in each]
    if close:
        return f"did you mean {quoted(by_key[close[0]])}?"
    return f"the {kind}s are {listed(names, 20) or 'none'}"
