"""LaTeX to MathML: math-core's conversion, mended where a browser would draw it unlike TeX."""

import re

from _formula_font import missing_characters
from math_core import LatexError, LatexToMathML

ENVIRONMENT = re.compile(r"\\begin\{(\w+\*?)\}.*?\\end\{\1\}", re.DOTALL)
NUMBERED_LINES = re.compile(r"(\\(?:begin|end)\{(?:align|alignat|equation|gather|multline))\}")

#: Patterns in the MathML, and what takes their place.
MENDS = [
    # A sign that continues an aligned formula on a new line has a space after it.
    (
        r'(padding-left: 0;">(?:<mspace [^>]*>)*)<mo>([+−])</mo>',
        r'\1<mo form="infix">\2</mo>',
    ),
    # Chromium lets the sign of a root hang below the line if the letters under it are short.
    (r"<msqrt>", r'<msqrt><mspace height="0.66em"/>'),
    # Chromium does not stretch an overline, so book.css draws a border.
    (
        r'<mover accent="true">((?:(?!<mover).)*?)<mo stretchy="true">\u0332</mo></mover>',
        r'<mover accent="true" class="overline">\1<mo stretchy="false">‾</mo></mover>',
    ),
    # Nor does it stretch \xrightarrow. The short arrow needs no room, and its label can sit close.
    (
        r'<mover><mo>([←→])</mo><mover>(.*?)<mspace width="3.5em"/></mover></mover>',
        r'<mover><mo stretchy="false" lspace="0" rspace="0">\1</mo>\2</mover>',
    ),
]

_converter = LatexToMathML(fancy_error=False)


def _as_one_display(latex: str) -> str:
    """Align bare lines, as Sphinx does. It numbers a display as a whole, so lines get no number."""
    latex = NUMBERED_LINES.sub(r"\1*}", latex).replace("{split}", "{aligned}")
    if "\\\\" in ENVIRONMENT.sub("", latex):
        return rf"\begin{{aligned}}{latex}\end{{aligned}}"
    return latex


def to_mathml(latex: str, *, display: bool) -> str:
    """Convert one formula, or raise a ``LatexError`` that says what is wrong with it."""
    if display:
        latex = _as_one_display(latex)
    mathml = _converter.convert_with_local_state(latex, displaystyle=display)
    for pattern, replacement in MENDS:
        mathml = re.sub(pattern, replacement, mathml)
    if missing := missing_characters(mathml):
        raise LatexError(f"the font has no {missing}")
    return mathml
