"""What an analysis found, as plain records for the report to read.

The public results in ``result.py`` describe every field.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from medtest._analysis.data.equations import Coefficient
from medtest._analysis.options import PVALUES
from medtest._core import pvalues
from medtest._regression.calibration import calibrate
from medtest._regression.interval import lr_interval


@dataclass(frozen=True, repr=False, kw_only=True)
class Path:
    """The test of one path from x through a mediator to y."""

    pvalue: float
    reject: bool
    lr_pvalue: float
    sobel_pvalue: float
    only_augmentation: bool
    t1: float
    t2: float
    z1: float
    z2: float
    df1: float
    df2: float
    theta1: float
    theta2: float
    se1: float
    se2: float
    indirect_effect: float
    interval: tuple[float, float] | None = None
    m: str
    lr_interval: tuple[float, float]
    cautious_pvalue: float | None
    cautious_lr_pvalue: float | None
    augmented_pvalue: float


def tested(
    first: Coefficient, second: Coefficient, m: str, alpha: float, student: bool, test: str
) -> Path:
    """Calibrate the two t-ratios, and test. The choice of test takes effect here alone."""
    chosen = PVALUES[test]
    df1, df2 = (first.df, second.df) if student else (np.inf, np.inf)
    z1, z2 = calibrate([first.t, second.t], [df1, df2]).tolist()
    pvalue = float(chosen(z1, z2))
    lr_pvalue = float(pvalues.lr_pvalue(z1, z2))
    low, high = lr_interval(first.estimate, first.se, second.estimate, second.se, alpha, df1, df2)
    cautious_pvalue = cautious_lr_pvalue = None
    if (one := first.cautious) and (two := second.cautious):
        cautious_z = calibrate([one.t, two.t], [one.df, two.df])
        cautious_pvalue = float(chosen(*cautious_z))
        cautious_lr_pvalue = float(pvalues.lr_pvalue(*cautious_z))
    return Path(
        pvalue=pvalue,
        reject=pvalue <= alpha,
        lr_pvalue=lr_pvalue,
        sobel_pvalue=float(pvalues.sobel_pvalue(z1, z2)),
        only_augmentation=pvalue <= alpha < lr_pvalue,
        t1=first.t,
        t2=second.t,
        z1=z1,
        z2=z2,
        df1=df1,
        df2=df2,
        theta1=first.estimate,
        theta2=second.estimate,
        se1=first.se,
        se2=second.se,
        indirect_effect=first.estimate * second.estimate,
        m=m,
        lr_interval=(float(low), float(high)),
        cautious_pvalue=cautious_pvalue,
        cautious_lr_pvalue=cautious_lr_pvalue,
        augmented_pvalue=float(pvalues.pvalue(z1, z2)),
    )


@dataclass(frozen=True, repr=False, kw_only=True)
class Study:
    """The data and the method, which all the paths of an analysis share."""

    test: str
    alpha: float
    small_sample: bool | str = True
    bootstrap: int = 0
    bootstrap_failed: int = 0
    seed: int | None = None
    nobs: int
    n_dropped: int | None = None
    x: str
    y: str
    covariates: tuple[str, ...]
    cluster: str | None = None
    n_clusters: int | None = None
    weights: str | None = None
    levels: dict[str, tuple[str, ...]]
    columns: tuple[dict[str, Any], ...] = ()
    outcome: str
    cov_type1: str
    cov_type2: str
    notes: tuple[str, ...] = ()

    @property
    def cov_type(self) -> str:
        """The name of the standard errors used, or each equation's if they differ."""
        if self.cov_type1 == self.cov_type2:
            return self.cov_type1
        return f"{self.cov_type1} (mediator), {self.cov_type2} (outcome)"


@dataclass(frozen=True, repr=False, kw_only=True)
class OnePath(Study, Path):
    """An analysis of one mediator and one contrast."""

    direct_effect: float
    direct_se: float
    direct_df: float

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each effect: ``"x -> m"``, ``"m -> y"``, ``"direct"``, ``"indirect"``.

        The columns are ``path`` (with the data's names), ``estimate``, ``se``, ``t``, ``z``,
        ``pvalue``, ``ci_low`` and ``ci_high``. The indirect row has the chosen test's
        p-value and the bootstrap interval, if there is one. The other rows have two-sided
        p-values and ``1 - alpha`` intervals: Student's if calibrated, and normal otherwise.
        ``lr_low`` and ``lr_high`` hold the LR interval, in the indirect row.
        """
        estimate = np.array([self.theta1, self.theta2, self.direct_effect])
        se = np.array([self.se1, self.se2, self.direct_se])
        t = [self.t1, self.t2, self.direct_effect / self.direct_se]
        z = [self.z1, self.z2, calibrate(t[2], self.direct_df)]
        margin = -special.stdtrit([self.df1, self.df2, self.direct_df], self.alpha / 2) * se
        low, high = self.interval or (np.nan, np.nan)
        x, m, y = self.x, self.m, self.y
        return pd.DataFrame(
            {
                "path": [f"{x} -> {m}", f"{m} -> {y}", f"{x} -> {y}", f"{x} -> {m} -> {y}"],
                "estimate": [*estimate, self.indirect_effect],
                "se": [*se, np.nan],
                "t": [*t, np.nan],
                "z": [*z, np.nan],
                "pvalue": [*2 * special.ndtr(-np.abs(z)), self.pvalue],
                "ci_low": [*estimate - margin, low],
                "ci_high": [*estimate + margin, high],
                "lr_low": [*[np.nan] * 3, self.lr_interval[0]],
                "lr_high": [*[np.nan] * 3, self.lr_interval[1]],
            },
            index=pd.Index(["x -> m", "m -> y", "direct", "indirect"], name="effect"),
        )


@dataclass(frozen=True, kw_only=True)
class ListedPath(Path):
    """One path among several."""

    arm: str | None
    holm_pvalue: float
    holm_reject: bool
    holm_lr_pvalue: float
    holm_augmented_pvalue: float
    holm_only_augmentation: bool


@dataclass(frozen=True, kw_only=True)
class Effects:
    """The effects of x, or of one arm, over all the mediators."""

    arm: str | None
    total_indirect_effect: float
    interval: tuple[float, float] | None
    direct_effect: float
    direct_se: float
    direct_df: float
    total_effect: float | None
    total_se: float | None


@dataclass(frozen=True, repr=False, kw_only=True)
class SeveralPaths(Study):
    """An analysis of several mediators or arms."""

    mediators: tuple[str, ...]
    paths: tuple[ListedPath, ...]
    effects: tuple[Effects, ...]


def holm(raw: list[float]) -> list[float]:
    """Adjust p-values so that the chance of any false rejection is at most the level."""
    order = np.argsort(raw, kind="stable")
    adjusted = np.maximum.accumulate(np.take(raw, order) * np.arange(len(raw), 0, -1))
    return np.minimum(adjusted, 1)[np.argsort(order)].tolist()


@dataclass(frozen=True)
class Verdict:
    """A path's p-values, each after Holm's adjustment, which leaves a lone path's alone."""

    path: Path
    alpha: float
    pvalue: float
    lr_pvalue: float
    augmented_pvalue: float
    cautious_pvalue: float | None
    cautious_lr_pvalue: float | None

    @property
    def reject(self) -> bool:
        return self.pvalue <= self.alpha

    @property
    def only_augmentation(self) -> bool:
        return self.pvalue <= self.alpha < self.lr_pvalue

    @property
    def unconfirmed(self) -> bool:
        """Whether the test rejects and the cautious analysis does not."""
        return self.cautious_pvalue is not None and self.pvalue <= self.alpha < self.cautious_pvalue

    @property
    def cautious_only_augmentation(self) -> bool:
        """Whether the cautious analysis rejects by its wedge alone."""
        if self.cautious_pvalue is None or self.cautious_lr_pvalue is None:
            return False
        return self.cautious_pvalue <= self.alpha < self.cautious_lr_pvalue

    @property
    def confirmed_by_wedge(self) -> bool:
        """Whether the LR test rejects, and the cautious analysis needs its wedge to agree."""
        return self.lr_pvalue <= self.alpha and self.cautious_only_augmentation


_ADJUSTED = ("pvalue", "lr_pvalue", "augmented_pvalue", "cautious_pvalue", "cautious_lr_pvalue")


def verdicts(paths: Sequence[Path], alpha: float) -> list[Verdict]:
    """Adjust each test over all the paths, so that they are compared at the level that decides."""
    adjusted: dict[str, list[Any]] = {}
    for name in _ADJUSTED:
        raw = [getattr(path, name) for path in paths]
        adjusted[name] = [None] * len(paths) if None in raw else holm(raw)
    return [
        Verdict(path, alpha, **{name: adjusted[name][i] for name in _ADJUSTED})
        for i, path in enumerate(paths)
    ]


def listed_path(verdict: Verdict, arm: str | None) -> ListedPath:
    """Join a path's own numbers to its verdict among the others."""
    return ListedPath(
        **vars(verdict.path),
        arm=arm,
        holm_pvalue=verdict.pvalue,
        holm_reject=verdict.reject,
        holm_lr_pvalue=verdict.lr_pvalue,
        holm_augmented_pvalue=verdict.augmented_pvalue,
        holm_only_augmentation=verdict.only_augmentation,
    )
