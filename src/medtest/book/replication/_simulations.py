"""The quantities of Section 7.1 and Appendix D, from the stored simulations."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from medtest import simulation
from medtest._core.augmented_regions import SimplyAugmented
from medtest.book.replication._printed import read_csv
from medtest.book.replication._rules import Finding, Reason

_ALPHA = 0.05
_PAPER_REPLICATIONS = 10**6
_AUGMENTED = "Simply augmented"
_COV_TYPES = {"ordinary": "nonrobust", "robust": "HC0"}
_KEYS = ["n", "theta2", "cov_type", "sd", "test"]

_load = cache(simulation.load)


@cache
def _tables() -> tuple[Any, Any]:
    """The cells with x redrawn, and with an intercept and the x that tools/match_x.py chose."""
    redrawn = _load("heteroskedasticity")
    matched = read_csv("matched-x.csv").query("intercept")
    return redrawn.set_index(_KEYS).sort_index(), matched.set_index(_KEYS).sort_index()


def _gap_se(rate: float, se: float) -> float:
    """Add the paper's Monte Carlo error to an error of ours."""
    return float(np.sqrt(se**2 + rate * (1 - rate) / _PAPER_REPLICATIONS))


def _redrawn(*cell: Any) -> Finding:
    row = _tables()[0].loc[cell]
    return Finding(100 * row.rate, se=100 * _gap_se(row.rate, row.se))


def _matched(name: str, *cell: Any) -> Reason:
    """The mean rate over the matched draws of x, as a prediction for one more such draw.

    It errs by what x still varies, once our noise is taken out, and by the error of the mean.
    """
    row = _tables()[1].loc[cell]
    rates = row.filter(like="match_").to_numpy(float) / row.replications
    mean, variance = rates.mean(), rates.var(ddof=1)
    of_x = max(variance - mean * (1 - mean) / row.replications, 0)
    prediction_se = np.sqrt(of_x + variance / rates.size)
    return Reason(name, 100 * mean, se=100 * _gap_se(mean, prediction_se))


def rate(n: int, theta2: float, panel: str, sd: str, test: str) -> Finding:
    """A null rejection rate in percent, with x redrawn, and the one other design that is tried."""
    theirs = "Truncated" if test == _AUGMENTED else test  # its slope is b*
    if panel == "robust":
        # Tables up to n = 100 chose the intercept and HC1; the LR(b) cells of all chose the wedge.
        if n <= 100:
            fitted = "intercept, HC1"
        elif test == _AUGMENTED:
            fitted = "wedge"
        else:
            fitted = ""
        reason = _matched("fixed x, intercept, HC1", n, theta2, "HC1", sd, theirs)
        reason = reason._replace(fitted=fitted)
    elif sd != "constant":
        reason = _matched("fixed x", n, theta2, "nonrobust", sd, theirs)._replace(fitted="x")
    else:  # these statistics have the same law for every x
        wider = _redrawn(n, theta2, "nonrobust", sd, theirs)
        reason = Reason("slope b*", wider.value, se=wider.se, fitted="wedge")
    return _redrawn(n, theta2, _COV_TYPES[panel], sd, test)._replace(reasons=(reason,))


def extreme_rate(end: str, n: int, panel: str, test: str) -> Finding:
    """The highest or lowest cell in one panel of a table. Each design may have it elsewhere."""
    designs = _tables()[0].index.droplevel(["n", "cov_type", "test"]).unique()
    name = test if test == "LR" else _AUGMENTED
    cells = [rate(n, theta2, panel, sd, name) for theta2, sd in designs]
    pick = {"highest": max, "lowest": min}[end]
    reason = pick((cell.reasons[0] for cell in cells), key=lambda reason: reason.value)
    return pick(cells, key=lambda cell: cell.value)._replace(reasons=(reason,))


def _largest(rows: pd.DataFrame, gaps: pd.Series) -> Finding:
    return Finding(gaps.max(), se=_gap_se(*rows[["rate", "se"]].iloc[gaps.argmax()]))


def gap_from_limit(errors: str, n: int) -> Finding:
    table = _load("non-normal")
    rows = table[(table.test == _AUGMENTED) & (table.errors == errors) & (table.n == n)]
    return _largest(rows, abs(rows.rate - SimplyAugmented(_ALPHA).nrp(rows.lam2)))


def over_rejection(study: str, n_from: int, n_to: int) -> Finding:
    """The largest excess over the level, among all laws of the disturbances and all θ2."""
    table = _load(study)
    rows = table[(table.test == _AUGMENTED) & table.n.between(n_from, n_to)]
    return _largest(rows, rows.rate - _ALPHA)
