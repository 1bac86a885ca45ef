"""Figures: one style, one colour for each test, and one routine that draws any region."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes

from medtest._core.checks import choice, number
from medtest._core.region import Region

__all__ = ["COLORS", "line_style", "plot_region", "use_style"]

#: The colour of each test, by its ``name``, from Okabe and Ito's colour-blind-safe palette.
COLORS = {
    "LR": "#009E73",
    "Sobel": "#CC79A7",
    "Exact": "#0072B2",
    "Truncated": "#E69F00",
    "Simply augmented": "#D55E00",
    "VG2": "#56B4E9",
}

_DASHES = {"Sobel": (0, (1, 1)), "Truncated": (0, (4, 1.5)), "VG2": (0, (5, 1.5, 1, 1.5))}

_AXIS_LABELS = {
    "v": ("$v_2$, the larger squared statistic", "$v_1$, the smaller squared statistic"),
    "t": (r"$\max(|t_1|, |t_2|)$", r"$\min(|t_1|, |t_2|)$"),
    "signed": ("$t_1$", "$t_2$"),
}


def use_style() -> None:
    """Apply the book's style. Its default colours are ones that no test uses."""
    plt.rcParams.update(
        {
            "figure.figsize": (7, 4),
            "figure.dpi": 130,
            "figure.facecolor": "white",
            "figure.constrained_layout.use": True,
            "font.size": 11,
            "axes.titlesize": 11,
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.prop_cycle": cycler(color=["#222222", "#5D3A9B", "#888888", "#8C510A"]),
            "legend.frameon": False,
            "lines.linewidth": 1.8,
        }
    )


def line_style(test: Region) -> dict[str, Any]:
    """Return the colour, dashes and label of a test's curve, as keywords for ``Axes.plot``."""
    return {
        "color": COLORS[test.name],
        "linestyle": _DASHES.get(test.name, "-"),
        "label": test.name,
    }


def plot_region(
    test: Region,
    *,
    ax: Axes | None = None,
    scale: str = "v",
    limit: float | None = None,
    fill: bool = True,
    **style: Any,
) -> Axes:
    """Draw the set where a test rejects.

    Parameters
    ----------
    test
        Any of the package's tests. To show what one test adds to another, draw the larger
        region first.
    ax
        The axes to draw on; new ones by default.
    scale
        ``"v"`` for the ordered squares, ``"t"`` for the ordered absolute values, or
        ``"signed"`` for the whole (t1, t2) plane.
    limit
        The end of both axes, on that scale: 6 for ``"v"`` and 4 otherwise by default.
    fill
        Shade the region; otherwise draw its boundary alone.
    **style
        Keywords for matplotlib, such as ``label`` or ``color``.
    """
    scale = choice("scale", scale, tuple(_AXIS_LABELS))
    if limit is None:
        limit = 6.0 if scale == "v" else 4.0
    limit = number("limit", limit, 0, np.inf, "()")
    if ax is None:
        _, ax = plt.subplots(figsize=(5, 5))

    exponent = 2 if scale == "v" else 1
    end = limit ** (1 / exponent)
    corners = np.outer(test._breaks, [1 - 1e-9, 1 + 1e-9]).ravel()
    larger = np.union1d(np.linspace(0, end, 600), corners[corners < end])
    x, y = larger**exponent, test.boundary(larger) ** exponent
    if not fill:
        # Where the boundary still runs along the diagonal, the region has not begun.
        start = max(int(np.argmax(y < x)) - 1, 0)
        x, y = x[start:], y[start:]
    if scale == "signed":
        # One quadrant's outline, then its mirror images.
        x, y = np.r_[x[::-1], y], np.r_[y[::-1], x]
        signs = [(1, 1), (-1, 1), (-1, -1), (1, -1)]
    else:
        signs = [(1, 1)]
        ax.plot([0, limit], [0, limit], color="0.6", linewidth=0.8)

    keywords = line_style(test) | style
    for sign_x, sign_y in signs:
        if fill:
            shading: dict[str, Any] = {"linewidth": 0} | keywords | {"linestyle": "-"}
            ax.fill(sign_x * np.r_[x, limit], sign_y * np.r_[y, limit], **shading)
        else:
            ax.plot(sign_x * x, sign_y * y, **keywords)
        keywords["label"] = None

    low = -limit if scale == "signed" else 0
    xlabel, ylabel = _AXIS_LABELS[scale]
    ax.set(xlim=(low, limit), ylim=(low, limit), xlabel=xlabel, ylabel=ylabel, aspect="equal")
    return ax
