"""A result as a path diagram."""

import textwrap
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.text import Text
from matplotlib.transforms import Affine2D

from medtest._analysis.findings import (
    Analysis,
    OnePath,
    Path,
    SeveralPaths,
    Totals,
    Verdict,
    two_sided,
    verdicts,
)
from medtest._analysis.report.wording import (
    both_pvalues,
    figure,
    has_several_arms,
    limits,
    on_scales,
    p_equals,
    percent,
    series,
    with_contrast,
    wrapped,
)
from medtest._names import printable

_ARROW: dict[str, Any] = {"arrowstyle": "-|>", "color": "0.2", "shrinkA": 7, "shrinkB": 7}
# Names are shown as they are, even with a $ in them.
_TEXT: dict[str, Any] = {"ha": "center", "color": "black", "parse_math": False, "usetex": False}
_FONT_SIZE = 9
_INCHES_PER_LINE = 0.16
_BOX_WIDTH = 16  # letters
_MOST_NAMED = 5  # covariates, so that the caption stays short


def diagram_size(result: OnePath | SeveralPaths) -> tuple[float, float]:
    """The inches that a result's diagram needs."""
    if isinstance(result, OnePath):
        return 5.5, 2.3 + _INCHES_PER_LINE * (_caption(result).count("\n") + 1)
    lines = max(label.count("\n") + 1 for label in _mediator_labels(result))
    width = 10.5 if has_several_arms(result) else 9
    row_height = 0.4 + _INCHES_PER_LINE * lines
    return width, min(1.0 + (len(result.mediators) + 1) * row_height, 100)


def draw_diagram(result: OnePath | SeveralPaths, ax: Axes | None) -> Axes:
    """Draw x, the mediators one above another, and y, with the estimates on the arrows."""
    if ax is None:
        _, ax = plt.subplots(figsize=diagram_size(result), layout="constrained")
    paths: Sequence[Path]
    effects: Sequence[Totals]
    if isinstance(result, OnePath):
        paths, effects = [result], [result]
        labels = [_name(result, result.m)]
        side, margin = 0.18, 0.2
    else:
        paths, effects = result.paths, result.effects
        labels = _mediator_labels(result)
        side, margin = 0.1, 0.5

    x = _box(ax, _name(result, result.x), 0, 0)
    y = _box(ax, _name(result, result.y), 1, 0)
    _direct_arrow(ax, x, y, result, effects)
    # The direct arrow runs level, with half of the mediators above it and the rest below.
    count, arms = len(labels), len(effects)
    heights = [h for h in range((count + 1) // 2, -(count // 2) - 1, -1) if h]
    for j, label in enumerate(labels):
        m = _box(ax, label, 0.5, heights[j])
        own = paths[j * arms : (j + 1) * arms]
        firsts = [_arm(result, p) + _estimate(result, p.theta1, p.se1, p.df1) for p in own]
        _arrow(ax, x, m, 0.55, firsts)
        _arrow(ax, m, y, 0.45, [_estimate(result, own[0].theta2, own[0].se2, own[0].df2)])
    ax.set(xlim=(-side, 1 + side), ylim=(min(*heights, 0) - margin, heights[0] + margin))
    ax.set_axis_off()
    below: dict[str, Any] = {"xycoords": "axes fraction", "textcoords": "offset points"}
    ax.annotate(
        _caption(result), (0.5, 0), (0, -6), va="top", fontsize=_FONT_SIZE, **below, **_TEXT
    )
    return ax


def _name(result: Analysis, name: str) -> str:
    """Write a column's name for its box, with any contrast on a line of its own."""
    plain = printable(name)
    contrast = with_contrast(result, name).removeprefix(plain).strip()
    if name == result.x and has_several_arms(result):
        contrast = printable(f"(against {result.levels[name][0]})")
    return "\n".join(textwrap.wrap(plain, _BOX_WIDTH) + textwrap.wrap(contrast, _BOX_WIDTH))


def _arm(result: Analysis, record: Path | Totals) -> str:
    return f"{printable(vars(record)['arm']):.18}: " if has_several_arms(result) else ""


def _estimate(result: Analysis, estimate: float, se: float, df: float) -> str:
    star = "*" if two_sided(estimate / se, df) <= result.alpha else ""
    return f"{figure(estimate)} ({figure(se)}){star}"


def _box(ax: Axes, text: str, x: float, y: float) -> Text:
    frame = {"boxstyle": "round,pad=0.5", "facecolor": "#F2F2F2", "edgecolor": "0.2"}
    return ax.text(x, y, text, bbox=frame, zorder=3, va="center", fontsize=_FONT_SIZE, **_TEXT)


def _direct_arrow(ax: Axes, x: Text, y: Text, result: Analysis, effects: Sequence[Totals]) -> None:
    lines = [
        f"{_arm(result, e)}direct {_estimate(result, e.direct_effect, e.direct_se, e.direct_df)}"
        for e in effects
        if e.direct_interval
    ]
    if lines:
        _arrow(ax, x, y, 0.5, lines)


def _arrow(ax: Axes, start: Text, end: Text, along: float, lines: list[str]) -> None:
    """Join two boxes, and put the estimates at this share of the way."""
    solid = any(line.endswith("*") for line in lines)
    style = _ARROW | {"linestyle": "-" if solid else "--"}
    ax.annotate("", (0, 0.5), (1, 0.5), end, start, arrowprops=style, zorder=2)

    at = partial(_label_place, start, end, along)  # a closure would not follow a copied figure
    ground = {"facecolor": "white", "edgecolor": "none", "pad": 1.5}
    place: dict[str, Any] = {"xycoords": at, "va": "center", "zorder": 5}
    ax.annotate("\n".join(lines), (0, 0), bbox=ground, fontsize=_FONT_SIZE, **place, **_TEXT)


def _label_place(start: Text, end: Text, along: float, renderer: Any) -> Affine2D:
    """The label's place depends on the boxes' widths, which only a renderer knows."""
    first, second = start.get_window_extent(renderer), end.get_window_extent(renderer)
    tail = np.array([first.x1, first.intervaly.mean()])
    head = np.array([second.x0, second.intervaly.mean()])
    return Affine2D().translate(*(tail + along * (head - tail)))


def _mediator_labels(result: SeveralPaths) -> list[str]:
    """Each mediator's name, above its indirect effects with their intervals and verdicts."""
    lines = {m: textwrap.wrap(with_contrast(result, m), 40) for m in result.mediators}
    for verdict in verdicts(result.paths, result.alpha):
        path = verdict.path
        effect = f"indirect {figure(path.indirect_effect)} {limits(path.lr_interval)}"
        lines[path.m].append(_arm(result, path) + effect)
        lines[path.m].append(f"{_significance(verdict)}: Holm {both_pvalues(verdict)}")
        lines[path.m] += _reservations(verdict)
    return ["\n".join(each) for each in lines.values()]


def _significance(verdict: Verdict) -> str:
    return "significant" if verdict.reject else "not significant"


def _reservations(verdict: Verdict) -> Iterator[str]:
    if verdict.only_augmentation:
        yield "but only by the augmentation (the wedge)"
    if verdict.unconfirmed and verdict.cautious_pvalue is not None:
        p = p_equals(verdict.cautious_pvalue, verdict.alpha)
        yield f"but not with cautious standard errors ({p})"
    if verdict.confirmed_by_wedge:
        yield "but with cautious standard errors, only by the wedge"


def _caption(result: OnePath | SeveralPaths) -> str:
    """Give what the arrows do not show, and then the key."""
    coverage = percent(1 - result.alpha)
    effects: Sequence[Totals]
    if isinstance(result, OnePath):
        lines, effects, width = _on_one_path(result), [result], 76
    else:
        lines, effects, width = [], result.effects, 130
    total_effects = [
        _arm(result, e) + _estimate(result, e.total_effect, e.total_se, e.total_df)
        for e in effects
        if e.total_effect is not None and e.total_se is not None and e.total_df is not None
    ]
    if total_effects:
        lines.append(f"Total effect: {'; '.join(total_effects)}.")
    lines += on_scales(result)
    lines.append(_on_sample(result))
    lines.append(
        f"Arrows: estimate (standard error); * and solid if significant at {percent(result.alpha)}."
    )
    if isinstance(result, SeveralPaths):
        lines.append(
            f"Boxes: indirect effect [{coverage} LR interval, not adjusted], and its {result.test} "
            "test with Holm's adjustment."
        )
    return "\n".join(part for line in lines for part in wrapped(line, width))


def _on_sample(result: Analysis) -> str:
    text = f"n = {result.nobs:,}"
    if result.n_clusters:
        text += f" in {result.n_clusters:,} clusters"
    if result.weights:
        text += ", weighted"
    if len(result.covariates) > _MOST_NAMED:
        text += f", adjusted for {len(result.covariates)} covariates"
    elif result.covariates:
        text += f", adjusted for {series(result.covariates)}"
    return f"{text}."


def _on_one_path(result: OnePath) -> list[str]:
    (verdict,) = verdicts([result], result.alpha)
    name = "Index of moderated mediation" if result._is_index else "Indirect effect"
    effect = (
        f"{name}: {figure(result.indirect_effect)}, {percent(1 - result.alpha)} LR interval "
        f"{limits(result.lr_interval)}."
    )
    if result.effect_scale is None:
        effect = "No indirect effect is given: the product of the paths is not an effect."
    test = (
        f"Mediation is {_significance(verdict)} by the {result.test} test ({both_pvalues(verdict)})"
    )
    return [effect, ", ".join([test, *_reservations(verdict)]) + "."]
