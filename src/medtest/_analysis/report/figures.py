"""A result as a picture: a point on the rejection regions, or a path diagram."""

import math
import textwrap
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.transforms import Affine2D

from medtest import plots
from medtest._analysis.findings import OnePath, SeveralPaths, verdicts
from medtest._analysis.report.sentence import both_pvalues, headline, limits, p_equals, percent
from medtest._core.augmented_regions import SimplyAugmented
from medtest._core.closed_form_regions import LR, Sobel
from medtest._core.densities import critical_value
from medtest._core.pvalues import lr_pvalue
from medtest._names import printable
from medtest._regression.calibration import calibrate

_ARROW: dict[str, Any] = {"arrowstyle": "-|>", "color": "0.2", "shrinkA": 7, "shrinkB": 7}


def draw_point(result: OnePath, ax: Axes | None) -> Axes:
    """Plot (|z1|, |z2|) over the three nested regions at the result's level."""
    if ax is None:
        _, ax = plt.subplots(figsize=figure_size(result), layout="constrained")
    point = abs(result.z1), abs(result.z2)
    limit = max(2 * math.sqrt(critical_value(result.alpha)), 1.15 * max(point), 1)
    labels = {SimplyAugmented: "Only simply augmented", LR: "LR too", Sobel: "LR and Sobel too"}
    if result.test == "LR":
        labels = {LR: "LR"}
    for region, label in labels.items():
        test = region(result.alpha)
        # Opaque tints, so that nested regions do not blend and the point stands out.
        tint = tuple(0.35 + 0.65 * channel for channel in to_rgb(plots.COLORS[test.name]))
        plots.plot_region(test, ax=ax, scale="signed", limit=limit, color=tint, label=label)
    ax.plot(*point, "o", color="black", markeredgecolor="white", markersize=9, label="These data")
    ax.set(xlim=(0, limit), ylim=(0, limit))

    axes = (
        (ax.set_xlabel, 1, result.df1, result.x, result.m),
        (ax.set_ylabel, 2, result.df2, result.m, result.y),
    )
    for set_label, i, df, start, end in axes:
        label = f"|{'z' if df < math.inf else 't'}{i}|: {printable(start)} → {printable(end)}"
        set_label(textwrap.fill(label, 55), parse_math=False, usetex=False)
    ax.legend(
        title=f"Tests that reject at {percent(result.alpha)}",
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=2,
        frameon=False,
    )
    below: dict[str, Any] = {"xycoords": ax.xaxis.label, "textcoords": "offset points", "va": "top"}
    verdict = textwrap.fill(headline(result), 68)
    ax.annotate(verdict, (0.5, 0), (0, -8), ha="center", fontsize=9, usetex=False, **below)
    return ax


def _mediator_labels(result: SeveralPaths) -> list[str]:
    """Each mediator's name, above its indirect effects with their intervals and verdicts."""
    lines, alpha = {m: textwrap.wrap(printable(m), 40) for m in result.mediators}, result.alpha
    for p, v in zip(result.paths, verdicts(result.paths, alpha), strict=True):
        effect = f"indirect {p.indirect_effect:.3g} {limits(p.lr_interval)}"
        verdict = f"{'significant' if v.reject else 'not significant'}: Holm "
        lines[p.m] += [_arm(result, p.arm) + effect, verdict + both_pvalues(v, alpha, 0.001)]
        if v.only_augmentation:
            lines[p.m].append("but only by the augmentation (the wedge)")
        if v.unconfirmed and v.cautious_pvalue:
            lines[p.m].append(f"but not with cautious errors: {p_equals(v.cautious_pvalue, alpha)}")
    return ["\n".join(each) for each in lines.values()]


def _arm(result: SeveralPaths, arm: str | None) -> str:
    return f"{printable(arm):.18}: " * (len(result.effects) > 1)


def figure_size(result: OnePath | SeveralPaths) -> tuple[float, float]:
    """The inches that a result's picture needs."""
    if isinstance(result, OnePath):
        return 5.5, 7.3
    lines = max(label.count("\n") + 1 for label in _mediator_labels(result))
    width = 9 if len(result.effects) == 1 else 10.5
    return width, min(0.6 + (len(result.mediators) + 1) * (0.4 + 0.16 * lines), 100)


def draw_diagram(result: SeveralPaths, ax: Axes | None) -> Axes:
    """Draw x, the mediators one above another, and y, with the estimates on the arrows."""
    count, arms = len(result.mediators), len(result.effects)
    if ax is None:
        _, ax = plt.subplots(figsize=figure_size(result), layout="constrained")
    plain: dict[str, Any] = {"ha": "center", "va": "center", "parse_math": False, "usetex": False}
    plain |= {"color": "black", "fontsize": 9}

    def box(text: str, x: float, y: float) -> Any:
        frame = {"boxstyle": "round,pad=0.5", "facecolor": "#F2F2F2", "edgecolor": "0.2"}
        return ax.text(x, y, text, bbox=frame, zorder=3, **plain)

    def arrow(start: Any, end: Any, along: float, estimates: list[tuple]) -> None:
        """Join two boxes. Each estimate comes with its arm's label, its error and its df."""
        lines = []
        for arm, estimate, se, df in estimates:
            significant = lr_pvalue(calibrate(estimate / se, df), math.inf) <= result.alpha
            lines.append(f"{arm}{estimate:.3g} ({se:.2g})" + "*" * bool(significant))
        solid = any(line.endswith("*") for line in lines)
        style = _ARROW | {"linestyle": "-" if solid else "--"}
        ax.annotate("", (0, 0.5), (1, 0.5), end, start, arrowprops=style, zorder=2)

        def at(renderer: Any) -> Affine2D:
            """The label's place depends on the boxes' widths, which only a renderer knows."""
            a, b = (each.get_window_extent(renderer) for each in (start, end))
            tail, head = np.array([a.x1, a.intervaly.mean()]), [b.x0, b.intervaly.mean()]
            return Affine2D().translate(*(tail + along * (head - tail)))

        ground = {"facecolor": "white", "edgecolor": "none", "pad": 1.5}
        ax.annotate("\n".join(lines), (0, 0), xycoords=at, bbox=ground, zorder=5, **plain)

    against = f" (against {result.levels[result.x][0]})" if result.x in result.levels else ""
    x = box(textwrap.fill(printable(result.x + against), 14), 0, 0)
    y = box(textwrap.fill(printable(result.y), 14), 1, 0)
    direct = [
        (_arm(result, e.arm), e.direct_effect, e.direct_se, e.direct_df) for e in result.effects
    ]
    arrow(x, y, 0.5, direct)
    # The direct arrow runs level, with half of the mediators above it and the rest below.
    heights = [h for h in range((count + 1) // 2, -(count // 2) - 1, -1) if h]
    for j, label in enumerate(_mediator_labels(result)):
        m, paths = box(label, 0.5, heights[j]), result.paths[j * arms : (j + 1) * arms]
        arrow(x, m, 0.55, [(_arm(result, p.arm), p.theta1, p.se1, p.df1) for p in paths])
        arrow(m, y, 0.45, [("", paths[0].theta2, paths[0].se2, paths[0].df2)])
    ax.set(xlim=(-0.08, 1.08), ylim=(min(*heights, 0) - 0.5, heights[0] + 0.5))
    ax.set_axis_off()
    ax.set_title(
        f"Arrows: estimate (standard error), * if significant at {percent(result.alpha)} on its "
        "own; dashed if it has no *.\n"
        f"Boxes: indirect effect [{percent(1 - result.alpha)} LR interval, not adjusted], and its "
        "test with Holm's adjustment.",
        fontsize=9,
    )
    return ax
