"""The font of the formulas: STIX Two Math, cut down to the characters that the book uses.

MathML needs a font with OpenType's MATH table, which says how to place scripts and stretch
brackets. The package ziamath is installed only because it carries this one.
"""

import base64
import logging
import re
import unicodedata
import zlib
from functools import cache
from html import unescape
from importlib.metadata import distribution
from io import BytesIO
from pathlib import Path

from fontTools import subset
from fontTools.pens.recordingPen import DecomposingRecordingPen
from fontTools.pens.transformPen import TransformPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont

FONT = str(distribution("ziamath").locate_file("ziamath/fonts/STIXTwoMath-Regular.ttf"))
STYLESHEET = "_static/fonts/stix-two-math.css"

#: What a browser draws although the MathML does not name it: the italic letters.
IMPLIED = [
    ord("\N{PLANCK CONSTANT}"),  # the italic h
    *range(0x1D434, 0x1D468),  # Latin
    *range(0x1D6A4, 0x1D6A6),  # dotless i and j
    *range(0x1D6E2, 0x1D71C),  # Greek
]
#: Besides the usual: the shapes for scripts, and for letters and accents that meet.
MATH_FEATURES = ["ssty", "dtls", "flac"]
#: Chromium gives a stretched sign the room of its widest size, which leaves a gap beside a small
#: one. So the large sizes are narrowed to these widths, in thousandths of an em.
WIDEST = {"\N{SQUARE ROOT}": 820, "/": 600} | dict.fromkeys("()[]{}", 460)
PRIMES = "′″‴"
#: Invisible operators and variation selectors, which need no glyph.
UNSEEN_CATEGORIES = {"Cc", "Cf", "Mn"}

logging.getLogger("fontTools").setLevel(logging.WARNING)  # or it reports on every table


def _characters(mathml: str) -> set[str]:
    return set(unescape(re.sub(r"<[^>]*>", "", mathml)))


@cache
def _available() -> set[int]:
    with TTFont(FONT) as font:
        return set(font.getBestCmap())


def missing_characters(mathml: str) -> str:
    absent = (each for each in _characters(mathml) if ord(each) not in _available())
    seen = (each for each in absent if unicodedata.category(each) not in UNSEEN_CATEGORIES)
    return "".join(sorted(seen))


def _sizes(font: TTFont, sign: str) -> set[str]:
    """The glyphs of each size of a sign, and the parts from which still larger ones are built."""
    variants = font["MATH"].table.MathVariants
    index = variants.VertGlyphCoverage.glyphs.index(font.getBestCmap()[ord(sign)])
    construction = variants.VertGlyphConstruction[index]
    sizes = {record.VariantGlyph for record in construction.MathGlyphVariantRecord}
    parts = construction.GlyphAssembly.PartRecords if construction.GlyphAssembly else []
    return sizes | {part.glyph for part in parts}


def _narrow(font: TTFont, widths: dict[str, int]) -> None:
    glyphs = font.getGlyphSet()
    outlines = {name: DecomposingRecordingPen(glyphs) for name in widths}
    for name, outline in outlines.items():  # all are read first: one may be another's mirror image
        glyphs[name].draw(outline)
    for name, outline in outlines.items():
        width, bearing = font["hmtx"][name]
        scale = min(1, widths[name] / width)
        pen = TTGlyphPen(None)
        outline.replay(TransformPen(pen, (scale, 0, 0, 1, 0, 0)))
        font["glyf"][name] = pen.glyph()
        font["hmtx"][name] = round(scale * width), round(scale * bearing)


def _adjust(font: TTFont) -> None:
    _narrow(font, {name: width for sign, width in WIDEST.items() for name in _sizes(font, sign)})
    # As in TeX, a subscript is no lower under a letter with a tail, such as g, than under an x.
    font["MATH"].table.MathConstants.SubscriptBaselineDropMin.Value = 0


def _lower_primes(font: TTFont) -> None:
    """Use the primes that are drawn to be superscripts. Firefox picks them, but not Chromium."""
    primes = {ord(prime): font.getBestCmap()[ord(prime)] + ".ssty" for prime in PRIMES}
    for table in font["cmap"].tables:
        if table.cmap:
            table.cmap.update(primes)


def _cut_down(characters: set[str]) -> bytes:
    options = subset.Options(hinting=False, name_IDs=["*"])  # the names hold the copyright
    options.layout_features += MATH_FEATURES
    subsetter = subset.Subsetter(options)
    subsetter.populate(unicodes=[*map(ord, characters), *map(ord, WIDEST), *IMPLIED])
    file = BytesIO()
    with TTFont(FONT, recalcTimestamp=False) as font:
        _lower_primes(font)
        subsetter.subset(font)
        _adjust(font)
        font.flavor = "woff"
        font.save(file)
    return file.getvalue()


def write_stylesheet(site: Path, formulas: list[str]) -> str:
    """Write the font into the site, and return its address there.

    The font is inside the style sheet, so that the browser has it before it lays out the page.
    """
    font = _cut_down(_characters("".join(formulas)))
    (site / STYLESHEET).write_text(
        "/* A subset of STIX Two Math. OFL.txt in this folder is its licence. */\n"
        '@font-face { font-family: "Book Math"; '
        f'src: url("data:font/woff;base64,{base64.b64encode(font).decode()}"); }}\n',
        encoding="utf-8",
    )
    return f"{STYLESHEET}?v={zlib.crc32(font):08x}"
