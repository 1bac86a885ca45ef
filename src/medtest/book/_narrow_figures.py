"""Draw a figure a second time for a phone: narrow, with its panels one above the other.

The build asks for this in the course's chapters, and book/_ext/narrow_figures.py puts the result
on the page. A reader's own notebook draws each figure once.
"""

import copy
import io
import textwrap
from base64 import b64encode
from typing import Any

import matplotlib.pyplot as plt
from IPython import get_ipython
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text

#: At this width a phone shows a capital of the smallest type 8 px high.
WIDTH_INCHES = 4.4
SMALLEST_POINTS = 10
#: Two dots for each of a phone's CSS pixels.
DOTS_PER_INCH = 160
#: Three stacked panels of this height fill about one screen.
PANEL_INCHES = 3.1
#: The letters of the smallest type that fit the width.
LONGEST_LINE = 54


def add_to_outputs() -> None:
    """Have every figure that a cell shows carry its narrow picture in the output's metadata."""
    formatter = get_ipython().display_formatter.mimebundle_formatter
    formatter.for_type(Figure, _as_metadata)


def _as_metadata(figure: Figure) -> tuple[dict[str, Any], dict[str, Any]]:
    picture = io.BytesIO()
    narrow_copy(figure).savefig(picture, format="png", dpi=DOTS_PER_INCH, bbox_inches="tight")
    narrow = {"png": b64encode(picture.getvalue()).decode(), "stacked": len(_panels(figure)) > 1}
    return {}, {"narrow": narrow}


def narrow_copy(figure: Figure) -> Figure:
    """Return the figure laid out for a phone. The original stays as it is."""
    narrow = copy.deepcopy(figure)
    plt.close(narrow)  # or pyplot would show the copy too
    panels = _panels(narrow)
    if len(panels) > 1:
        _stack(narrow, panels)
    else:
        narrow.set_size_inches(WIDTH_INCHES, min(narrow.get_figheight(), WIDTH_INCHES))
    for text in narrow.findobj(Text):
        text.set_fontsize(max(float(text.get_fontsize()), SMALLEST_POINTS))
        _break_long_lines(text)
    return narrow


def _break_long_lines(text: Text) -> None:
    lines = text.get_text().split("\n")
    has_formula = "$" in text.get_text()  # which must stay on one line
    if max(map(len, lines)) > LONGEST_LINE and not has_formula:
        text.set_text("\n".join(textwrap.fill(line, LONGEST_LINE) for line in lines))


def _panels(figure: Figure) -> list[Axes]:
    return [axes for axes in figure.axes if axes.get_label() != "<colorbar>"]


def _stack(figure: Figure, panels: list[Axes]) -> None:
    heights = [_height(panel) for panel in panels]
    figure.set_size_inches(WIDTH_INCHES, sum(heights))
    grid = figure.add_gridspec(len(panels), 1, height_ratios=heights)
    for row, panel in enumerate(panels):
        panel.set_subplotspec(grid[row])
        _label_shared_axes(panel)
    for panel in panels:
        _move_colour_bar_below(figure, panel)


def _height(panel: Axes) -> float:
    """A panel with equal scales needs more height, or it would not fill the width."""
    return PANEL_INCHES if panel.get_aspect() == "auto" else 0.9 * WIDTH_INCHES


def _label_shared_axes(panel: Axes) -> None:
    """Give a panel the labels that it left to a neighbour."""
    beside = panel.get_shared_y_axes().get_siblings(panel)
    if len(beside) > 1:
        panel.tick_params(labelleft=True)
        panel.set_ylabel(panel.get_ylabel() or max(other.get_ylabel() for other in beside))
    below = panel.get_shared_x_axes().get_siblings(panel)
    if len(below) > 1:
        panel.tick_params(labelbottom=True)
        panel.set_xlabel(panel.get_xlabel() or max(other.get_xlabel() for other in below))


def _move_colour_bar_below(figure: Figure, panel: Axes) -> None:
    for colours in [*panel.collections, *panel.images]:
        if bar := colours.colorbar:
            label = bar.long_axis.get_label_text()
            bar.remove()
            figure.colorbar(colours, ax=panel, label=label, location="bottom", extend=bar.extend)
