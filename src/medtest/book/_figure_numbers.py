"""The numbers that the book's interactive figures read, ready to be written as JSON.

The scripts in ``_figures`` interpolate and draw them, and never search for b.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex
from numpy.polynomial import chebyshev

from medtest import plots
from medtest._core import Floats
from medtest._core.augmented_regions import SimplyAugmented, Truncated
from medtest._core.closed_form_regions import LR, VG2, Exact, Sobel
from medtest._core.densities import critical_value
from medtest._core.pvalues import pvalue
from medtest._core.region import Region
from medtest._core.search import optimal_b

ALPHA = 0.05
LEVELS = (0.001, 0.005, 0.01, 0.02, 0.025, 0.03, 0.04, 0.05, 0.06, 0.07, 0.08, 0.1, 0.15, 0.2, 0.25)
ESTIMATE = (2.5, 3.0)  # where the interval explorer starts


def available_tests(alpha: float) -> dict[str, Region]:
    """Return, by name, those of the six tests that exist at this level."""
    tests = [Sobel(alpha), LR(alpha)]
    tests += [SimplyAugmented(alpha), Truncated(alpha)]
    if np.isclose(1 / alpha, round(1 / alpha)):
        tests.append(Exact(alpha))
    if alpha == ALPHA:
        tests.append(VG2())
    return {test.name: test for test in tests}


def numbers(name: str) -> dict[str, Any]:
    """Return everything that one figure needs."""
    styles = [plots.line_style(test) for test in available_tests(ALPHA).values()]
    tests = [
        {
            "name": style["label"],
            "color": style["color"],
            "dashes": () if style["linestyle"] == "-" else style["linestyle"][1],
        }
        for style in styles
    ]
    own: dict[str, Callable[[], dict[str, Any]]] = {
        "study-sampler": lambda: {"level": _level(ALPHA)},
        "region-explorer": lambda: {"levels": [*map(_level, LEVELS)], "wedge": _wedge_table()},
        "b-slider": _discrepancy,
        "power-explorer": _power,
        "interval-explorer": lambda: {
            "levels": [*map(_level, (0.1, ALPHA, 0.01))],
            "start": ESTIMATE,
        },
    }
    return {"alpha": ALPHA, "tests": tests} | own[name]()


def _level(alpha: float) -> dict[str, Any]:
    """Return c, and what else each boundary depends on: a slope b, or knots on the |t| scale."""
    shapes: dict[str, dict[str, Any]] = {}
    for name, test in available_tests(alpha).items():
        if isinstance(test, SimplyAugmented | Truncated):
            shapes[name] = {"b": test.b}
        elif isinstance(test, Exact):
            shapes[name] = {"knots": np.sqrt(test.knots).round(13).tolist()}
        elif isinstance(test, VG2):
            knots = np.union1d(0, test._breaks)
            shapes[name] = {"knots": knots.tolist(), "values": test.boundary(knots).tolist()}
        else:
            shapes[name] = {}
    return {"alpha": alpha, "c": float(np.sqrt(critical_value(alpha))), "shapes": shapes}


def _wedge_table(rtol: float = 5e-7) -> dict[str, list[float]]:
    """Tabulate the level at which the wedge's edge has slope s = min|t| / max|t|.

    That level vanishes like 1 - s², so the table holds their quotient, and linear
    interpolation keeps its relative accuracy however small the p-value.
    """

    def quotient(s: Floats) -> Floats:
        # So near the origin the LR p-value is 1, and the wedge alone decides.
        size = 2.0**-60
        return np.asarray(pvalue(s * size, size)) / ((1 - s) * (1 + s))

    s = np.linspace(0, 1 - 1e-8, 65)
    for _ in range(20):
        middle = (s[1:] + s[:-1]) / 2
        rough = np.abs(np.interp(middle, s, quotient(s)) / quotient(middle) - 1) > rtol
        if not rough.any():
            return {"slope": s.round(12).tolist(), "quotient": quotient(s).round(9).tolist()}
        s = np.union1d(s, middle[rough])
    raise RuntimeError("the p-value is not continuous in the ratio of the statistics")


def _discrepancy() -> dict[str, Any]:
    """Expand D(b, λ) in Chebyshev polynomials of b, at each λ of a grid even in √λ."""
    low, high, terms = 0.75, 1.0, 9
    mu = np.linspace(0, 6, 241)
    nodes = chebyshev.chebpts1(terms)
    slopes = low + (high - low) * (nodes + 1) / 2
    values = [SimplyAugmented(ALPHA, b).discrepancy(mu**2) for b in slopes]
    return {
        "range": [low, high],
        "mu": mu.round(6).tolist(),
        "series": chebyshev.chebfit(nodes, values, terms - 1).T.round(12).tolist(),
        "optimal": float(optimal_b(ALPHA)),
    }


def _power() -> dict[str, Any]:
    """Tabulate power, in millionths. It is symmetric, so row i stops at column i."""
    lam = np.r_[0, 0.02, 0.05, np.arange(1, 10) / 10, 1:3:0.25, 3:8:0.5, 8:26]
    power = {
        name: [
            np.rint(1e6 * test.power(lam[i], lam[: i + 1])).astype(int).tolist()
            for i in range(lam.size)
        ]
        for name, test in available_tests(ALPHA).items()
    }
    palettes = {
        "power": colormaps["viridis"](np.linspace(0, 1, 10)),
        "gain": colormaps["PuOr"](np.linspace(0.05, 0.95, 9)),
    }
    return {
        "lam": lam.tolist(),
        "power": power,
        "palettes": {key: [to_hex(c) for c in colors] for key, colors in palettes.items()},
    }
