"""The book's interactive figures, for its pages and for notebooks."""

import io
import json
import sys
import tomllib
from base64 import b64encode
from html import escape
from pathlib import Path
from string import Template

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from matplotlib.ticker import PercentFormatter

from medtest import plots
from medtest._core.augmented_regions import SimplyAugmented
from medtest._core.closed_form_regions import LR, Sobel
from medtest._core.densities import critical_value
from medtest._regression.interval import lr_interval
from medtest.book._figure_numbers import ALPHA, ESTIMATE, available_tests, numbers

__all__ = ["Parts", "show"]

_FOLDER = Path(__file__).with_name("_figures")


def show(name: str) -> None:
    """Show one of the book's interactive figures: live in a notebook, and still elsewhere.

    It needs no network, and no kernel once it is drawn. Jupyter runs no script saved in a notebook
    that it does not trust; the still picture then stands in until the cell is run.

    Parameters
    ----------
    name
        ``"study-sampler"``, ``"region-explorer"``, ``"b-slider"``, ``"power-explorer"`` or
        ``"interval-explorer"``.
    """
    parts = Parts(name)
    ipython = sys.modules.get("IPython")
    if ipython and hasattr(ipython.get_ipython(), "kernel"):
        ipython.display.display(parts.output(), raw=True)
    else:
        _STILLS[name](plt.figure(figsize=(7, 4), layout="constrained"))
        plt.show()


class Parts:
    """What a page needs to hold the figure called ``name``.

    Attributes
    ----------
    title, alt
        The figure's name in words, and a description of its still picture.
    stylesheet, scripts
        Paths of its CSS file, and of its JavaScript files in the order they load.
    """

    def __init__(self, name: str) -> None:
        if name not in _STILLS:
            raise ValueError(f"name must be one of {', '.join(_STILLS)}, got {name!r}")
        entry = tomllib.loads((_FOLDER / "figures.toml").read_text("utf-8"))[name]
        self.name, self.title, self.alt = name, entry["title"], entry["alt"]
        self.stylesheet = _FOLDER / "figures.css"
        self.scripts = [_FOLDER / script for script in entry["scripts"]]

    def numbers(self) -> str:
        """Return the JSON that the scripts read."""
        return json.dumps(numbers(self.name), separators=(",", ":"), allow_nan=False)

    def still(self) -> bytes:
        """Return the still picture, as a PNG."""
        with plt.rc_context():
            plots.use_style()
            _STILLS[self.name](figure := Figure())
            figure.savefig(png := io.BytesIO(), format="png")
        return png.getvalue()

    def output(self) -> dict[str, str]:
        """Return the whole figure as the output of a notebook's cell, by MIME type."""
        still = b64encode(self.still()).decode()
        page = Template((_FOLDER / "notebook.html").read_text("utf-8")).substitute(
            {"name": self.name, "title": self.title, "alt": escape(self.alt), "still": still},
            numbers=self.numbers(),
            styles=self.stylesheet.read_text("utf-8"),
            code="".join(script.read_text("utf-8") for script in self.scripts),
        )
        return {"text/html": page, "image/png": still, "text/plain": self.alt}


def _studies(figure: Figure) -> None:
    cloud, rates = figure.subplots(1, 2, subplot_kw={"box_aspect": 1})
    # With both paths zero, the statistics of 200 people are independent Student variables.
    t = np.random.default_rng(0).standard_t([198, 197], (10_000, 2)).T
    so_far = np.arange(1, t.shape[1] + 1)
    cloud.plot(*t, ".", color="0.45", markersize=1.5, alpha=0.3)
    for test in (SimplyAugmented(ALPHA), LR(ALPHA), Sobel(ALPHA)):
        style, rejects = plots.line_style(test), np.asarray(test.rejects(*t))
        plots.plot_region(test, ax=cloud, scale="signed", fill=False, linewidth=1.2)
        cloud.plot(*t[:, rejects], ".", color=style["color"], markersize=3)
        style["label"] += f": {rejects.mean():.2%}"
        rates.semilogx(so_far, rejects.cumsum() / so_far, **style)
    cloud.set_title("10,000 studies with both paths zero")
    rates.axhline(ALPHA, color="0.4", linestyle="--", linewidth=1)
    rates.set(xlabel="studies so far", ylabel="share rejected", xlim=(100, 1e4), ylim=(-0.002, 0.1))
    rates.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    rates.legend(loc="upper right", fontsize="small")


def _regions(figure: Figure) -> None:
    ax = figure.subplots()
    tests = available_tests(ALPHA)
    for name in ("Simply augmented", "LR"):
        pale = (np.array(to_rgb(plots.COLORS[name])) + 1) / 2
        plots.plot_region(tests.pop(name), ax=ax, scale="t", limit=3.2, color=pale)
    for test in tests.values():
        plots.plot_region(test, ax=ax, scale="t", limit=3.2, fill=False, linewidth=1.2)
    ax.legend(loc="upper left", bbox_to_anchor=(1.02, 1), title=f"α = {ALPHA}")


def _false_alarms(figure: Figure) -> None:
    whole, close = figure.subplots(1, 2)
    lam = np.linspace(0, 5, 101) ** 2
    slopes = (0.80, 0.86, SimplyAugmented(ALPHA).b, 0.92, 1.0)
    for b, shade in zip(slopes, plt.get_cmap("viridis")(np.linspace(0, 0.8, 5)), strict=True):
        nrp = SimplyAugmented(ALPHA, b).nrp(lam)
        for ax in (whole, close):
            ax.plot(lam, nrp, color=shade, label=f"$b$ = {b:.4g}")
    for ax in (whole, close):
        ax.axhline(ALPHA, color="0.4", linestyle="--", linewidth=1)
        ax.set(xlabel="$\\lambda = \\mu^2$", xlim=(0, 25))
    whole.set(ylabel="probability", ylim=(0, 0.08), title="Chance of a false alarm")
    close.set(ylim=(ALPHA - 0.005, ALPHA + 0.005), title=f"Magnified near α = {ALPHA}")
    whole.legend(loc="lower right")


def _power(figure: Figure) -> None:
    axes = figure.subplots(1, 3, sharey=True)
    lam2 = np.linspace(0, 5, 61) ** 2
    for ax, lam1 in zip(axes, (0.5, 2, 10), strict=True):
        for test in available_tests(ALPHA).values():
            ax.plot(lam2, test.power(lam1, lam2), **plots.line_style(test))
        ax.set(xlabel="$\\lambda_2$", title=f"$\\lambda_1$ = {lam1}", xlim=(0, 25), ylim=(0, 1))
    axes[0].set_ylabel(f"power at α = {ALPHA}")
    axes[0].legend(loc="upper left", fontsize="small")


def _interval(figure: Figure) -> None:
    ax = figure.subplots(subplot_kw={"aspect": 1})
    (t1, t2), radius = ESTIMATE, float(np.sqrt(critical_value(ALPHA)))
    ax.add_patch(Circle(ESTIMATE, radius, color=plots.COLORS["LR"], alpha=0.4))
    ax.plot(t1, t2, "ko", label=f"estimate: {t1:g} × {t2:g} = {t1 * t2:g}")
    across = np.geomspace(0.1, 12, 200)
    low, high = lr_interval(t1, 1, t2, 1, ALPHA)
    ax.plot(across, low / across, "k--", label=f"least product in the disc: {low:.2f}")
    ax.plot(across, high / across, "k-", label=f"greatest product in the disc: {high:.2f}")
    ax.set(xlim=(0, 12), xlabel="$\\theta_1$, in standard errors")
    ax.set(ylim=(0, 7), ylabel="$\\theta_2$, in standard errors")
    ax.legend(loc="upper right", title=f"The {1 - ALPHA:.0%} interval")


_STILLS = {
    "study-sampler": _studies,
    "region-explorer": _regions,
    "b-slider": _false_alarms,
    "power-explorer": _power,
    "interval-explorer": _interval,
}
