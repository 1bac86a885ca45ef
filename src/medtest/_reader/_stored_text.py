"""The text of an SPSS or Stata file, decoded so that no letter is lost.

Asked for the wrong code page, ReadStat drops a string's last byte and raises nothing. So it is
asked for Latin-1, in which every byte is a letter, and the bytes are decoded here. Text that is
still in that state is called raw.
"""

import codecs
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

from medtest._names import key, quoted
from medtest._reader._encoding import OTHER_PAGES, WESTERN_PAGES, guess_page, recoded
from medtest._reader._request import Request, option

#: The name by which ReadStat hands over every byte as it is.
RAW = "iso-8859-1"
#: What a program declares when it has not been told the code page.
_DEFAULT_PAGES = ("cp1252", "iso8859-1", "ascii")
#: A word or two in another code page can pass for UTF-8, but hardly this many different letters.
_LETTERS_THAT_SHOW_UTF8 = 4


@dataclass(frozen=True)
class Page:
    """The code page in which a file is read, by Python's name."""

    name: str
    #: Whether the caller named it or the file declares it, so that text must fit it.
    is_stated: bool
    #: Whether some letter takes several bytes, so that the end of a field may have cut one.
    has_long_letters: bool = False
    #: Why the letters may not be the right ones, if they may not.
    doubt: str = ""


@dataclass
class Decoded:
    """The reading of each raw text that is not ASCII, and what to say about it."""

    texts: dict[str, str]
    remark: str = ""
    is_doubtful: bool = False
    #: A text that cannot be in the stated code page, as it was read in spite of that.
    broken: str = ""


def advice(page: str | None) -> str:
    """Say how to name a code page other than the one that was tried."""
    example = option("encoding", "cp1250" if page == "cp1251" else "cp1251")
    return f"it is damaged, or its text is in another code page, to be named as in {example}"


def python_name(page: str | None) -> str | None:
    """Return Python's name for a code page, which may be given as iconv spells it."""
    if not page:
        return None
    page = page.lower()
    for spelling in (page, page.replace("windows-", "cp"), page.replace("-", "")):
        with suppress(LookupError, UnicodeError):
            "a".encode(spelling)  # This refuses the codecs that are not for text.
            return codecs.lookup(spelling).name.removesuffix("-sig")
    return None


def spellings(raw: str, stated: str | None) -> set[str]:
    """Return the keys that a raw name may have, before the code page is settled."""
    if raw.isascii():
        return {key(raw)}
    pages = [stated or "utf-8", "utf-8", *WESTERN_PAGES, *OTHER_PAGES]
    return {key(raw.encode(RAW).decode(page, "ignore")) for page in pages}


def beyond_ascii(cells: Iterable[object]) -> list[str]:
    """Return the raw texts whose reading depends on the code page."""
    return [cell for cell in cells if isinstance(cell, str) and not cell.isascii()]


def choose_page(raw: list[str], declared: str | None, request: Request) -> Page:
    """Take the page that was named, or else the declared one, or else the likeliest."""
    texts = [text.encode(RAW) for text in raw]
    if named := python_name(request.encoding):
        return Page(named, True, _has_long_letters(texts, named))
    if declared and declared != "utf-8" and _is_utf8_in_disguise(texts, declared):
        doubt = f"the file declares the code page {declared}, but its text was read as UTF-8"
        return Page("utf-8", True, True, doubt)
    if declared:
        return Page(declared, True, _has_long_letters(texts, declared))
    page, is_legible = guess_page(b"\n".join(texts), request)
    doubt = "" if is_legible else "the file declares no code page, and it cannot be told"
    return Page(page, False, _has_long_letters(texts, page), doubt)


def _whole_letters(text: bytes, page: str) -> str | None:
    """Decode all but a last letter that is incomplete. Return None if the page does not fit."""
    try:
        return codecs.getincrementaldecoder(page)().decode(text, final=False)
    except UnicodeError:
        return None


def _has_long_letters(texts: list[bytes], page: str) -> bool:
    for text in texts:
        letters = _whole_letters(text, page) or ""
        if len(letters.encode(page, "replace")) > len(letters):
            return True
    return False


def _is_utf8_in_disguise(texts: list[bytes], declared: str) -> bool:
    """Tell whether a declaration is certainly wrong, since all the text is UTF-8."""
    letters: set[str] = set()
    for text in texts:
        reading = _whole_letters(text, "utf-8")
        if reading is None:
            return False
        letters.update(letter for letter in reading if not letter.isascii())
    if declared in _DEFAULT_PAGES:
        return bool(letters)
    return len(letters) >= _LETTERS_THAT_SHOW_UTF8


def decode(cells: Iterable[object], page: Page, what: str) -> Decoded:
    """Read the distinct raw texts of one column, or of its labels. Different ones stay apart."""
    cells = list(cells)
    found = Decoded({})
    misfits = []
    for raw in beyond_ascii(cells):
        try:
            found.texts[raw] = raw.encode(RAW).decode(page.name)
        except UnicodeError:
            misfits.append(raw)

    if misfits:
        sound = {found.texts.get(str(cell), cell) for cell in cells}
        _read_misfits(misfits, sound, page, what, found)
    elif found.texts and page.doubt:
        found.remark = _may_be_garbled(what, next(iter(found.texts.values())), page.doubt)
        found.is_doubtful = not page.is_stated
    return found


def _read_misfits(
    misfits: list[str], sound: set[object], page: Page, what: str, found: Decoded
) -> None:
    """Add to ``found`` the texts that do not fit the page, and say what became of them."""
    shortened = [_whole_letters(raw.encode(RAW), page.name) for raw in misfits]
    stay_apart = len(set(shortened) - sound - {""}) == len(misfits)
    if page.has_long_letters and None not in shortened and stay_apart:
        found.texts.update(zip(misfits, map(str, shortened), strict=True))
        found.remark = (
            f"in {what}, {quoted(shortened[0])} ends in part of a letter, as when a field is too "
            "narrow for its text; that part was dropped"
        )
        return

    for raw, start in zip(misfits, shortened, strict=True):
        found.texts[raw] = recoded(raw.encode(RAW), page.name, "latin-1").decode()
        if start is None and page.is_stated:
            found.broken = found.texts[raw]
    found.remark = _may_be_garbled(what, found.texts[misfits[0]], f"it is not {page.name}")
    found.is_doubtful = True


def _may_be_garbled(what: str, example: str, reason: str) -> str:
    return (
        f"the text in {what}, such as {quoted(example)}, may be garbled: {reason}; if it is, "
        f"name the code page, as in {option('encoding', 'cp1251')}"
    )
