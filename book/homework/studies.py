"""Made-up studies, and the verdicts that several weeks ask about."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.stats import norm
from statsmodels.api import OLS

import medtest

from .parts import between, pick, require, require_clear

#: The 5% thresholds, as the course prints them.
C = 1.96
B = 0.8744
#: A ratio of squares stays this far from b. Statistics with two decimals then decide it rightly.
RATIO_MARGIN = 0.015

#: The first lines of a worked solution that uses the two regressions.
TWO_FITS = 'first = ols("m ~ x", study).fit()\nsecond = ols("y ~ x + m", study).fit()\n'


class Path(NamedTuple):
    estimate: float
    t: float


def path(data: pd.DataFrame, outcome: str, regressors: list[str], errors="nonrobust") -> Path:
    """Return the first regressor's slope and t-statistic, in a regression with an intercept."""
    design = np.column_stack([*(data[name] for name in regressors), np.ones(len(data))])
    fit = OLS(data[outcome].to_numpy(), design, hasconst=True).fit(cov_type=errors)
    return Path(float(fit.params[0]), float(fit.tvalues[0]))


def paths(data: pd.DataFrame, controls=(), errors="nonrobust") -> tuple[Path, Path]:
    first = path(data, "m", ["x", *controls], errors)
    second = path(data, "y", ["m", "x", *controls], errors)
    return first, second


def indirect(data: pd.DataFrame, controls=()) -> float:
    first, second = paths(data, controls)
    return first.estimate * second.estimate


def _with_statistic(noise: np.ndarray, regressors: list[np.ndarray], t: float) -> np.ndarray:
    """Return an outcome in whose regression the first regressor has the t-statistic ``t``."""
    fit = OLS(noise, np.column_stack([*regressors, np.ones(len(noise))]), hasconst=True).fit()
    return noise + (t * fit.bse[0] - fit.params[0]) * regressors[0]


def study_near(rng: np.random.Generator, people: int, t1: float, t2: float) -> pd.DataFrame:
    """Make up a study whose t-statistics are those given, but for the rounding of its data."""
    x = rng.uniform(0, 12, people).round(1)
    m = _with_statistic(rng.normal(50, 8, people), [x], t1)
    y = _with_statistic(rng.normal(0, 12, people), [m, x], t2) + 0.5 * x
    return pd.DataFrame({"x": x, "m": m, "y": y - y.mean() + 100}).round(1)


def chance_significant(mu: float, c: float = C) -> float:
    return float(norm.cdf(mu - c) + norm.cdf(-mu - c))


def ratio(t1: float, t2: float) -> float:
    v1, v2 = sorted([t1**2, t2**2])
    return v1 / v2


def rejected_by(t1: float, t2: float) -> str:
    """Say what rejects at 5%: "LR", "wedge" or "nothing". A close call is unfair."""
    require_clear([t1, t2], C)
    require_clear(ratio(t1, t2), B, RATIO_MARGIN)
    if medtest.LR(0.05).rejects(t1, t2):
        return "LR"
    if medtest.SimplyAugmented(0.05, B).rejects(t1, t2):
        return "wedge"
    return "nothing"


def statistics_for(rng: np.random.Generator, rejecter: str) -> tuple[float, float]:
    """Draw two t-statistics, of either sign, for which ``rejected_by`` gives ``rejecter``."""
    t1 = between(rng, 0.7, 3.4)
    t2 = between(rng, 0.7, 3.4)
    if rejecter == "wedge":
        t2 = between(rng, 0.94 * t1, 1.06 * t1)
    require(t1 != t2 and rejected_by(t1, t2) == rejecter)
    return t1 * pick(rng, [1, -1]), t2 * pick(rng, [1, -1])


def comparisons(t1: float, t2: float) -> str:
    """Set out the two comparisons that decide the LR and simply-augmented tests."""
    return (
        f"The statistics are {t1:.2f} and {t2:.2f}. Compare the smaller absolute value, "
        f"{min(abs(t1), abs(t2)):.2f}, with {C}. Compare the smaller square over the larger, "
        f"{ratio(t1, t2):.3f}, with {B}."
    )
