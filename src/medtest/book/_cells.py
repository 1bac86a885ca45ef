"""Helpers for notebook cells."""

import os
from itertools import combinations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

_GLUE_PREFIX = "application/papermill.record/"


def setup() -> None:
    """Apply the book's figure style, and print NumPy scalars as plain numbers."""
    from medtest import plots

    plots.use_style()
    np.set_printoptions(legacy="1.25", suppress=True)
    if os.environ.get("MEDTEST_NARROW_FIGURES"):  # set by the book's build
        from medtest.book._narrow_figures import add_to_outputs

        add_to_outputs()


def glue(**values: object) -> None:
    """Hand values to the page's prose, which reads them with the ``glue:text`` role.

    Each value appears as ``str`` prints it, so format numbers first. This writes the same
    record as ``myst_nb.glue`` and lets a chapter run where Sphinx is not installed.
    """
    from IPython.display import display

    for name, value in values.items():
        display(
            # The role evaluates its text as a literal: unquoted, 0.050 would lose its last zero.
            {_GLUE_PREFIX + "text/plain": repr(str(value))},
            raw=True,
            metadata={"scrapbook": {"name": name, "mime_prefix": _GLUE_PREFIX}},
        )


def agree(
    routes: dict[str, ArrayLike],
    *,
    atol: ArrayLike = 0.0,
    rtol: float = 0.0,
    at: dict[str, ArrayLike] | None = None,
    fmt: str = ".10g",
) -> pd.DataFrame:
    """Set several routes to the same numbers side by side, and fail if they differ.

    Parameters
    ----------
    routes
        Two or more columns, by heading.
    atol, rtol
        Every pair of columns must be within ``atol + rtol * |value|``. ``atol`` may be one
        number for each row, such as four Monte Carlo standard errors.
    at
        Columns that label the rows, such as ``{"λ": [0, 1, 5]}``.
    fmt
        The format of the numbers in the table.

    Examples
    --------
    >>> agree({"sum": 0.1 + 0.2, "exact": 0.3}, atol=1e-15)["difference"].item()
    '5.6e-17'
    """
    if len(routes) < 2:
        raise ValueError("routes must hold at least two columns to compare")
    columns = np.broadcast_arrays(*(np.atleast_1d(np.asarray(c, float)) for c in routes.values()))
    gap = np.max([np.abs(a - b) for a, b in combinations(columns, 2)], axis=0)
    table = pd.DataFrame(
        {name: [format(v, fmt) for v in c] for name, c in zip(routes, columns, strict=True)}
    )
    table["difference"] = [f"{g:.1e}" if g else "0" for g in gap]
    if at:
        labels = pd.DataFrame({name: np.atleast_1d(c) for name, c in at.items()})
        table.index = labels.set_index(list(at)).index
    elif len(table) == 1:
        table.index = pd.Index(["value"])
    tolerance = np.asarray(atol) + rtol * np.min(np.abs(columns), axis=0)
    if not np.all(gap <= tolerance):
        raise AssertionError(f"the routes differ by more than the tolerance:\n{table}")
    return table
