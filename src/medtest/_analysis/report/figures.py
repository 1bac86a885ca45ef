"""A result as a point on the rejection regions."""

import math
import textwrap
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb

from medtest import plots
from medtest._analysis.findings import OnePath
from medtest._analysis.report.headline import headline
from medtest._analysis.report.wording import percent, wrapped
from medtest._core.augmented_regions import SimplyAugmented
from medtest._core.closed_form_regions import LR, Sobel
from medtest._core.densities import critical_value
from medtest._names import printable

#: The inches that the picture needs.
SIZE = 5.5, 7.3


def draw_point(result: OnePath, ax: Axes | None) -> Axes:
    """Plot (|z1|, |z2|) over the chosen test's region, and any that lie within it."""
    if ax is None:
        _, ax = plt.subplots(figsize=SIZE, layout="constrained")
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
    verdict = "\n".join(wrapped(headline(result), 68))
    ax.annotate(verdict, (0.5, 0), (0, -8), ha="center", fontsize=9, usetex=False, **below)
    return ax
