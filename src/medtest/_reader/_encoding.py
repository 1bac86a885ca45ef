"""From the bytes of a text file to UTF-8."""

import codecs
import contextlib
import io
import re
from itertools import islice

from medtest._names import key
from medtest._reader._request import Request, option

WESTERN_PAGES = ("cp1252", "mac_roman", "cp850")
OTHER_PAGES = (
    *("cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("iso8859_2", "koi8_r", "cp866", "cp932", "gb18030", "cp949", "cp950"),
)
_SAMPLE_BYTES = 200_000

_LOWER = "àáâãäåæçèéêëìíîïðñòóôõöøùúûüýþœ"
_UPPER = _LOWER.upper()
_SIGNS = "€£¥¢§©®™°±²³µ·¹ºª¼½¾×÷«»¡¿‘“”„…•‰"
# What text in another code page looks like when it is read as Western European.
_GARBLED = re.compile(
    rf"[^\x00-\x7f{_LOWER}{_UPPER}{_SIGNS}ß’´–—\xa0\xad]"  # a character out of use in the West
    rf"|[{_LOWER}{_UPPER}]{{4}}"  # a run of accented letters
    rf"|(?<![A-Za-z{_LOWER}{_UPPER}])[{_LOWER}{_UPPER}]{{2,}}(?![A-Za-z{_LOWER}{_UPPER}])"
    rf"|[a-z{_LOWER}][{_UPPER}]"  # a capital inside a word
    rf"|[A-Za-z][£¥¢§©®™±³¹¼½¾¡¿‘“„‰][a-z{_LOWER}]|[£¥³][a-z{_LOWER}]"  # a sign inside a word
)
_NOT_TEXT = re.compile("[\x80-\x9f\ufffd]")
_UNDECODED = re.compile("[\udc80-\udcff]")

UNKNOWN_PAGE = (
    "the file is not UTF-8 and its code page cannot be told; name it, as in "
    f"{option('encoding', 'cp1251')} for Cyrillic or 'cp1250' for Central European text"
)


def to_utf8(data: bytes, request: Request) -> tuple[bytes, bool]:
    """Return the text as UTF-8, and whether its letters beyond ASCII can be trusted."""
    data = data.removeprefix(codecs.BOM_UTF8)
    encoding = request.encoding or _wide_encoding(data)
    if encoding:
        try:
            return data.decode(encoding).lstrip("\ufeff").encode(), True
        except LookupError:
            raise ValueError(f"encoding {encoding!r} is not the name of a text encoding") from None
        except UnicodeError as error:
            raise ValueError(f"the file is not in the encoding {encoding!r}: {error}") from None
    if re.search(rb"[\x01-\x06\x0e-\x19]", data[:2000]):
        raise ValueError("the file is not CSV, TSV, xlsx, SPSS .sav or Stata .dta")
    if data.isascii():
        return data, True

    with contextlib.suppress(UnicodeDecodeError):
        pieces = (data[start : start + 2**16] for start in range(0, len(data), 2**16))
        for _ in codecs.iterdecode(pieces, "utf-8"):  # Small pieces stay in the processor's cache.
            pass
        return data, True
    page, legible = guess_page(data, request)
    # Any byte is a letter in Latin-1, so different categories stay different.
    otherwise = "cp1252" if page == "utf-8" else "latin-1"
    return recoded(data, page, otherwise), legible


def guess_page(data: bytes, request: Request) -> tuple[str, bool]:
    """Return the likeliest code page of some lines, and whether it can be trusted."""
    # Judge by the lines that hold letters beyond ASCII, wherever they are in the file.
    lines = (line for line in io.BytesIO(data) if not line.isascii())
    sample = b"".join(islice(lines, _SAMPLE_BYTES // 10))[:_SAMPLE_BYTES]
    if _is_mostly_utf8(sample):
        return "utf-8", True
    return _code_page(sample, request)


def recoded(data: bytes, page: str, otherwise: str) -> bytes:
    """Return the text as UTF-8, reading in another page each byte that this one leaves out."""
    text = data.decode(page, "surrogateescape")
    with contextlib.suppress(UnicodeEncodeError):
        return text.encode()
    strays = {0xDC00 + byte: bytes([byte]).decode(otherwise, "replace") for byte in range(128, 256)}
    return text.translate(strays).encode()


def _wide_encoding(data: bytes) -> str | None:
    """Recognise UTF-16 and UTF-32 by their mark, or UTF-16 by its alternating zero bytes."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"  # Its little-endian mark begins with UTF-16's, so it comes first.
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    even, odd = data[0:2000:2], data[1:2000:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and letters.count(0) < len(letters) / 10:
            return encoding
    return None


def _is_mostly_utf8(sample: bytes) -> bool:
    """Tell a UTF-8 file with a few bytes pasted from elsewhere from a legacy one."""
    text = sample.decode("utf-8", "surrogateescape")
    stray = len(_UNDECODED.findall(text))
    return len(re.findall(r"[^\x00-\x7f]", text)) - stray >= stray


def _code_page(sample: bytes, request: Request) -> tuple[str, bool]:
    """Return a page that spells the names asked for, or else gives Western European words."""
    names = [key(name) for name in request.columns or () if not name.isascii()]
    texts = {page: sample.decode(page, "replace") for page in WESTERN_PAGES + OTHER_PAGES}
    pages = [p for p in texts if names and all(name in key(texts[p]) for name in names)]
    # Old Mac and DOS files keep their small accented letters where Windows has punctuation.
    high = re.findall(rb"[\x80-\xff]", sample)
    is_low = sum(byte <= b"\xa5" for byte in high) > 0.7 * len(high)
    for page in WESTERN_PAGES if is_low else WESTERN_PAGES[:1]:
        if (page in pages or not pages) and not _GARBLED.search(texts[page]):
            return page, True
    if not pages:
        return "cp1252", False
    pages = [page for page in pages if not _NOT_TEXT.search(texts[page])] or pages
    return pages[0], len({texts[page] for page in pages}) == 1
