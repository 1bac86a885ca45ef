"""What an analysis found, as plain records for the report to read.

The public results in ``result.py`` describe every field.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from medtest._analysis.data.equations import Coefficient
from medtest._analysis.options import PVALUES
from medtest._core import pvalues
from medtest._names import printable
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
    theta1_interval: tuple[float, float]
    theta2_interval: tuple[float, float]
    standardised_effect: float | None = None


def two_sided(t: float, df: float) -> float:
    """The p-value of one coefficient. The LR test's is the larger of the two paths'."""
    return float(pvalues.lr_pvalue(calibrate(t, df), np.inf))


def confidence_interval(found: Coefficient, df: float, alpha: float) -> tuple[float, float]:
    """Student's interval for one coefficient, which is the normal one if ``df`` is infinite."""
    margin = -float(special.stdtrit(df, alpha / 2)) * found.se
    return found.estimate - margin, found.estimate + margin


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
        theta1_interval=confidence_interval(first, df1, alpha),
        theta2_interval=confidence_interval(second, df2, alpha),
    )


def standardised(path: Path, sd_of_x: float | None, sd_of_y: float) -> Path:
    """Add the indirect effect in standard deviations. A treatment keeps its own unit."""
    effect = path.indirect_effect / sd_of_y
    if sd_of_x is not None:
        effect *= sd_of_x
    return replace(path, standardised_effect=effect)


@dataclass(frozen=True, repr=False, kw_only=True)
class Totals:
    """The direct and total effects of x, or of one arm."""

    direct_effect: float = np.nan
    direct_se: float = np.nan
    direct_df: float = np.inf
    direct_interval: tuple[float, float] | None = None
    total_effect: float | None = None
    total_se: float | None = None
    total_df: float | None = None
    total_interval: tuple[float, float] | None = None


def totals(direct: Coefficient, total: Coefficient | None, alpha: float, student: bool) -> Totals:
    """Record the direct effect, and the total effect where the model defines one."""
    df = direct.df if student else np.inf
    found = Totals(direct_effect=direct.estimate, direct_se=direct.se, direct_df=df)
    if not np.isnan(direct.estimate):
        found = replace(found, direct_interval=confidence_interval(direct, df, alpha))
    if total is None:
        return found
    df = total.df if student else np.inf
    return replace(
        found,
        total_effect=total.estimate,
        total_se=total.se,
        total_df=df,
        total_interval=confidence_interval(total, df, alpha),
    )


@dataclass(frozen=True, repr=False, kw_only=True)
class Analysis:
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
    effect_scale: str | None
    standardised_by: str | None = None
    # Only the report reads the rest.
    _scales: tuple[str, str]  # of the two paths
    _mediator_model: str = "linear"  # named as ``outcome`` is
    _is_index: bool = False  # of moderated mediation
    _caveats: tuple[str, ...] = ()

    @property
    def cov_type(self) -> str:
        """The name of the standard errors used, or each equation's if they differ."""
        if self.cov_type1 == self.cov_type2:
            return self.cov_type1
        return f"{self.cov_type1} (mediator), {self.cov_type2} (outcome)"


@dataclass(frozen=True, repr=False, kw_only=True)
class OnePath(Analysis, Totals, Path):
    """An analysis of one mediator and one contrast."""

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each effect: ``"x -> m"``, ``"m -> y"``, ``"direct"``, ``"indirect"``.

        A last row, ``"total"``, follows where the model defines the total effect.
        The columns are ``path`` (with the data's names), ``estimate``, ``se``, ``t``, ``z``,
        ``pvalue``, ``ci_low`` and ``ci_high``. The indirect row has the chosen test's
        p-value and the bootstrap interval, if there is one. The other rows have two-sided
        p-values and ``1 - alpha`` intervals: Student's if calibrated, and normal otherwise.
        ``lr_low`` and ``lr_high`` hold the LR interval, in the indirect row.
        """
        x, m, y = self.x, self.m, self.y
        first = self.theta1, self.se1, self.df1, self.theta1_interval
        second = self.theta2, self.se2, self.df2, self.theta2_interval
        direct = self.direct_effect, self.direct_se, self.direct_df, self.direct_interval
        records = {
            "x -> m": _record(f"{x} -> {m}", *first),
            "m -> y": _record(f"{m} -> {y}", *second),
            "direct": _record(f"{x} -> {y}", *direct),
        }
        low, high = self.interval or (np.nan, np.nan)
        records["indirect"] = {
            "path": as_cell(f"{x} -> {m} -> {y}"),
            "estimate": self.indirect_effect,
            "pvalue": self.pvalue,
            "ci_low": low,
            "ci_high": high,
            "lr_low": self.lr_interval[0],
            "lr_high": self.lr_interval[1],
        }
        if self.total_interval:
            total: Any = self.total_effect, self.total_se, self.total_df, self.total_interval
            records["total"] = _record(f"{x} -> {y}, total", *total)
        return pd.DataFrame(list(records.values()), index=pd.Index(list(records), name="effect"))


def _record(
    route: str, estimate: float, se: float, df: float, ends: tuple[float, float] | None
) -> dict[str, Any]:
    """Return one coefficient's row of the frame."""
    t = estimate / se
    low, high = ends or (np.nan, np.nan)
    return {
        "path": as_cell(route),
        "estimate": estimate,
        "se": se,
        "t": t,
        "z": float(calibrate(t, df)),
        "pvalue": two_sided(t, df),
        "ci_low": low,
        "ci_high": high,
    }


def as_cell(name: str) -> str:
    """Return a name that a spreadsheet shows as text, and that holds no terminal codes.

    An apostrophe before a formula makes it text. A sign opens many honest names, such as the
    genotype +/-, so it counts only with a function's bracket or a link to another file or program.
    """
    if not name.isprintable():
        name = printable(name)
    opening = name.lstrip()[:1]
    calls_something = any(mark in name for mark in "(|!")
    if opening in ("=", "@") or (opening in ("+", "-") and calls_something):
        return f"'{name}"
    return name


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
class Effects(Totals):
    """The effects of x, or of one arm, over all the mediators."""

    arm: str | None
    total_indirect_effect: float
    interval: tuple[float, float] | None


@dataclass(frozen=True, repr=False, kw_only=True)
class SeveralPaths(Analysis):
    """An analysis of several mediators or arms."""

    mediators: tuple[str, ...]
    paths: tuple[ListedPath, ...]
    effects: tuple[Effects, ...]


def holm(raw: list[float]) -> list[float]:
    """Adjust p-values so that the chance of any false rejection is at most the level."""
    order = np.argsort(raw, kind="stable")
    # Holm (1979): the least of k is multiplied by k, the next by k - 1, and so on, never falling.
    multiplied = np.take(raw, order) * np.arange(len(raw), 0, -1)
    adjusted = np.maximum.accumulate(multiplied)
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
