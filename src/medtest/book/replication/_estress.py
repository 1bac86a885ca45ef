"""The quantities of Section 7.2, from the stored moments of the ESTRESS subsample."""

from collections.abc import Callable
from functools import cache

import numpy as np
import pandas as pd

from medtest._core import Floats, search
from medtest.book import estress
from medtest.book.replication._rules import Finding, Reason

_REGRESSORS = {
    "affect": ["intercept", "estress", "ese", "tenure"],
    "withdraw": ["intercept", "estress", "affect", "ese", "tenure"],
}
_DECIMALS = 3

_study = cache(estress.load)


@cache
def _regression(y: str) -> pd.DataFrame:
    """Solve the normal equations, with the sums of products rebuilt from means and covariances."""
    study, names = _study(), _REGRESSORS[y]
    means = pd.concat([pd.Series({"intercept": 1.0}), study.means])
    cov = study.cov.reindex(index=means.index, columns=means.index, fill_value=0)
    products = (study.n - 1) * cov + study.n * np.outer(means, means)
    inverse = np.linalg.inv(products.loc[names, names])
    cross = products.loc[names, y].to_numpy()
    beta = inverse @ cross
    variance = (products.loc[y, y] - beta @ cross) / (study.n - len(names))
    se = np.sqrt(variance * np.diag(inverse))
    return pd.DataFrame({"beta": beta, "t": beta / se}, names)


def coefficient(y: str, x: str) -> float:
    return _regression(y).beta[x]


def t_value(y: str, x: str) -> float:
    return _regression(y).t[x]


def diagnostic(y: str, test: str) -> float:
    return _study().diagnostics[test][y]


def _squares() -> tuple[Floats, Floats]:
    """The squares of (t1, t2), and of the two after rounding."""
    t = np.array([_regression("affect").t["estress"], _regression("withdraw").t["affect"]])
    return t**2, t.round(_DECIMALS) ** 2


def _from_squares(statistic: Callable[[Floats], float]) -> Finding:
    unrounded, rounded = _squares()
    return Finding(statistic(unrounded), (Reason("rounded t", statistic(rounded)),))


def _ratio(squares: Floats) -> float:
    return squares.min() / squares.max()


def square(path: int) -> Finding:
    unrounded, rounded = _squares()
    return Finding(unrounded[path - 1], (Reason("rounded t, swapped", rounded[::-1][path - 1]),))


def ordered_square(rank: int) -> Finding:
    return _from_squares(lambda squares: np.sort(squares)[rank - 1])


def ratio() -> Finding:
    return _from_squares(_ratio)


def interpolated_pvalue() -> Finding:
    """Linear interpolation between the first two rows of Table 4."""
    unrounded, rounded = _squares()
    ratios = [_ratio(unrounded), round(_ratio(rounded), _DECIMALS)]
    ours, theirs = np.interp(ratios, [float(search.optimal_b(0.01)), 1], [0.01, 0])
    return Finding(ours, (Reason("rounded t", theirs),))
