"""How numbers, names and lists are written, alike in the paragraph, the tables and the figures."""

import math
import re
import textwrap
from collections.abc import Iterable, Iterator

from medtest._analysis.findings import Analysis, Path, Verdict
from medtest._names import printable

#: Journals print no smaller p-value.
SMALLEST_PVALUE = 0.001

#: Outside this range a number is easier to read with an exponent.
PLAIN_RANGE = 1e-6, 1e9


def figure(value: float) -> str:
    """Write three significant digits, or every digit of a larger whole part."""
    if value == 0:
        return "0"
    rounded = abs(float(f"{value:.3g}"))
    if not PLAIN_RANGE[0] <= rounded < PLAIN_RANGE[1]:
        return f"{value:.3g}"
    decimals = max(2 - math.floor(math.log10(rounded)), 0)
    return f"{value:.{decimals}f}"


def limits(interval: tuple[float, float]) -> str:
    return f"[{figure(interval[0])}, {figure(interval[1])}]"


def degrees_of_freedom(dfs: list[float]) -> str:
    """Give the paths' degrees of freedom, or their range; nothing if the statistics are normal."""
    if max(dfs) == math.inf:
        return ""
    ends = (f"{round(df, 1):.10g}" for df in (min(dfs), max(dfs)))
    return " to ".join(dict.fromkeys(ends))


def percent(share: float) -> str:
    return f"{100 * share:.12g}%"


def p_number(p: float, alpha: float) -> str:
    """Round a p-value to two digits, but never across the level."""
    floor = min(alpha, SMALLEST_PVALUE)
    if p < floor:
        return f"< {floor:g}"
    digits = 2
    while (float(f"{p:.{digits}g}") <= alpha) != (p <= alpha):
        digits += 1
    return f"{p:#.{digits}g}"


def p_equals(p: float, alpha: float) -> str:
    number = p_number(p, alpha)
    return f"p {number}" if number.startswith("<") else f"p = {number}"


def both_pvalues(verdict: Verdict) -> str:
    """Give the chosen test's p-value, and the LR test's too where it differs."""
    own = p_equals(verdict.pvalue, verdict.alpha)
    lr = p_equals(verdict.lr_pvalue, verdict.alpha)
    return own if own == lr else f"{own}, LR {lr}"


def wrapped(text: str, width: int, indent: str = "") -> list[str]:
    """Break text into lines, but not within a word or a phrase such as "p = 0.03"."""
    glue = "\0"  # which no printable name holds
    glued = re.sub(r"\b(p|t[12]?) ([=<]) ", rf"\1{glue}\2{glue}", text)
    lines = textwrap.wrap(
        glued, width, subsequent_indent=indent, break_on_hyphens=False, break_long_words=False
    )
    return [line.replace(glue, " ") for line in lines]


def series(names: Iterable[str]) -> str:
    """Join names with commas, and "and" before the last."""
    shown = [printable(name) for name in names]
    if len(shown) < 2:
        return "".join(shown)
    return f"{', '.join(shown[:-1])} and {shown[-1]}"


def few(phrases: Iterable[str], most: int = 4) -> str:
    """Join phrases about paths, and count those beyond the first few."""
    shown = list(phrases)
    if len(shown) > most + 1:
        shown[most:] = [f"{len(shown) - most} more paths"]
    return series(shown)


def with_contrast(r: Analysis, name: str) -> str:
    """Name a column; and if it has two categories, say which is compared with which."""
    levels = r.levels.get(name, ())
    if len(levels) == 2 and levels != ("0", "1"):
        name = f"{name} ({levels[1]} against {levels[0]})"
    return printable(name)


def has_several_arms(r: Analysis) -> bool:
    return len(r.levels.get(r.x, ())) > 2


def route(r: Analysis, path: Path) -> str:
    """Name a path by its mediator, and by its arm if there are several."""
    through = f"through {printable(path.m)}"
    if has_several_arms(r):
        return printable(f"from {vars(path)['arm']} against {r.levels[r.x][0]} {through}")
    return through


def in_standard_deviations(r: Analysis) -> str:
    """Say what the standardised effect is measured in."""
    unit = f"standard deviations of {printable(r.y)}"
    if r.standardised_by == "x and y":
        return f"{unit} per standard deviation of {printable(r.x)}"
    return unit


def on_scale(scale: str | None) -> str:
    """Name a scale other than a variable's own, with a space before it."""
    return "" if scale in ("linear", None) else f" on the {scale} scale"


def on_scales(r: Analysis) -> Iterator[str]:
    """Name the scales under a table or a diagram, unless they are the variables' own."""
    first, second = map(on_scale, r._scales)
    if first:
        yield f"The first path is{first}."
    if second:
        yield f"Effects on {printable(r.y)} are{second}."
