"""The results that users get."""

import json
from dataclasses import asdict, fields
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from medtest._analysis.findings import OnePath, SeveralPaths, as_cell
from medtest._analysis.report import layout, sentence, tables
from medtest._core.checks import choice

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FORMAT_VERSION = 1

_MAY_BE_NONE = ("cautious_pvalue", "cautious_lr_pvalue", "standardised_effect")
_LAST_COLUMNS = (
    "cautious_pvalue",
    "augmented_pvalue",
    "cautious_lr_pvalue",
    "holm_lr_pvalue",
    "holm_augmented_pvalue",
    "holm_only_augmentation",
    "standardised_effect",
)


class MediationResult(OnePath):
    """What :func:`mediation_test` and :func:`mediation_test_from_fits` return.

    Attributes
    ----------
    test : str
        The test that was chosen: ``"simply-augmented"`` or ``"LR"``.
    pvalue : float
        The p-value of that test, from ``z1`` and ``z2``.
    reject : bool
        Whether ``pvalue <= alpha``.
    alpha : float
        The significance level.
    augmented_pvalue, lr_pvalue, sobel_pvalue : float
        The p-values of the simply-augmented, LR (joint significance) and Sobel tests, whichever
        was chosen.
    only_augmentation : bool
        Whether the chosen test rejects and the LR test does not, so that the wedge alone rejects.
    cautious_pvalue : float or None
        The chosen test's p-value with ``cov_type="cautious"``. Trust a rejection less if this is
        above ``alpha``. None for fits made elsewhere, and where it cannot be computed.
    cautious_lr_pvalue : float or None
        The same for the LR test.
    t1, t2 : float
        The t-ratios of the paths from x to m and from m to y, before calibration.
    z1, z2 : float
        What the tests saw: the t-ratios after calibration, if there was any.
    df1, df2 : float
        The degrees of freedom of the calibration; infinite where a t-ratio was left alone.
    theta1, theta2, se1, se2 : float
        The estimates of the two paths and their standard errors.
    indirect_effect : float
        ``theta1 * theta2``, for one unit of x.
    effect_scale : str or None
        The scale of the indirect effect: ``"linear"`` for units of y, or a name such as
        ``"log-odds"``, ``"probit"`` or ``"log hazard ratio"``. None if the mediator's model is not
        linear: the test then stands, but ``indirect_effect`` is not an effect on any scale.
    standardised_effect : float or None
        The indirect effect in standard deviations of y, for one standard deviation of a numeric
        x, or for one unit of a treatment (categories, or two values). The standard deviations have
        the divisor n - 1, and use any sampling weights. It has no interval. None unless both
        models are linear, and for weighted fits made elsewhere.
    standardised_by : str or None
        Whose standard deviations it uses: ``"y"`` or ``"x and y"``.
    direct_effect, direct_se, direct_df : float
        The coefficient of x in the outcome model, its standard error and degrees of freedom.
    total_effect, total_se, total_df : float or None
        The same for the coefficient of x in that model without m. None unless the outcome is
        fitted by least squares. Fits made elsewhere must differ in their terms by m alone, and
        have ordinary, HC or clustered standard errors.
    theta1_interval, theta2_interval, direct_interval, total_interval : tuple of float, or None
        Their ``1 - alpha`` intervals: Student's if calibrated, and normal otherwise.
    lr_interval : tuple of float
        The ``1 - alpha`` interval for the indirect effect from :func:`lr_interval`. It excludes 0
        exactly when the LR test rejects.
    interval : tuple of float, or None
        The percentile bootstrap interval for the indirect effect, if one was asked for.
    bootstrap, bootstrap_failed : int
        The resamples drawn, and how many were left out because they had no estimate.
    seed : int or None
        The seed of the resamples.
    nobs : int
        The rows used.
    n_dropped : int or None
        The rows left out for a missing value or a weight of 0; None for fits made elsewhere.
    x, m, y : str
        The names as the data spell them.
    covariates : tuple of str
        The other columns or terms of the outcome model.
    cluster, weights : str or None
        The columns that named the clusters and the sampling weights.
    n_clusters : int or None
        The number of clusters.
    columns : tuple of dict
        What was read, for each column of the model and the weights: its ``name`` and ``role``,
        the ``count`` of rows used and the number ``missing``; the ``min``, ``max`` and ``mean``
        of numbers; and ``levels``, with the ``level``, ``count`` and value ``label`` of each
        category or labelled code.
    levels : dict
        The categories of each categorical column, with the reference first.
    outcome : str
        ``"linear"``, ``"logit"``, ``"probit"``, or the name of another statsmodels model.
    cov_type1, cov_type2 : str
        The standard errors that each equation really used.
    small_sample : bool or str
        The calibration used: False, True or ``"satterthwaite"``.
    notes : tuple of str
        What a reader must know to interpret this result.
    """

    def to_dict(self) -> dict[str, Any]:
        """Return every attribute, ``sentence`` and ``format_version``, ready for strict JSON.

        Tuples become lists, and infinite degrees of freedom become None.
        """
        return _as_dict(self)

    def sentence(self) -> str:
        """Return a paragraph for a manuscript: paths, effects, verdict, method and caveats."""
        return sentence.sentence(self)

    def plot(self, ax: "Axes | None" = None, *, kind: str = "regions") -> "Axes":
        """Draw the result with its verdict, and return the axes.

        ``kind`` is ``"regions"``, for the two statistics on the rejection regions, or
        ``"diagram"``, for the path diagram.
        """
        from medtest._analysis.report.diagram import draw_diagram
        from medtest._analysis.report.figures import draw_point

        if choice("kind", kind, ("regions", "diagram")) == "diagram":
            return draw_diagram(self, ax)
        return draw_point(self, ax)

    def __repr__(self) -> str:
        return layout.as_text(tables.one_path(self))

    def _repr_html_(self) -> str:
        return layout.as_html(tables.one_path(self))


class PathsResult(SeveralPaths):
    """What :func:`mediation_paths` returns.

    It describes the data and the method by the attributes of :class:`MediationResult`: ``alpha``,
    ``nobs``, ``x``, ``y``, ``covariates``, ``levels``, ``columns``, ``notes`` and the rest.

    Attributes
    ----------
    mediators : tuple of str
        Their names, in the order given.
    paths : tuple
        A record for each mediator and, within it, each arm. It has ``m`` and ``arm`` (None for a
        numeric x). After Holm's adjustment it has the chosen test's ``holm_pvalue``,
        ``holm_reject`` and ``holm_only_augmentation``, and each test's ``holm_lr_pvalue`` and
        ``holm_augmented_pvalue``. Before any adjustment, it has every number that
        :class:`MediationResult` has for the two paths, the tests and the indirect effect.
    effects : tuple
        A record for each ``arm``: the ``total_indirect_effect`` over all mediators with its
        bootstrap ``interval``; and the direct and total effects, named as in
        :class:`MediationResult`. A logit or probit outcome has no total effect.
    """

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each path.

        The bootstrap interval is in ``ci_low`` and ``ci_high``, and the LR interval in ``lr_low``
        and ``lr_high``. The two paths' intervals are in ``theta1_low`` to ``theta2_high``.
        """
        table = pd.DataFrame(map(vars, self.paths))
        for names in ("m", "arm"):
            table[names] = table[names].map(as_cell, na_action="ignore")
        table[["ci_low", "ci_high"]] = [ends or (np.nan, np.nan) for ends in table.pop("interval")]
        table[["lr_low", "lr_high"]] = table.pop("lr_interval").tolist()
        # Programs may rely on the places of the columns so far, so the rest follow them.
        for name in _LAST_COLUMNS:
            table[name] = table.pop(name)
        for path in ("theta1", "theta2"):
            table[[f"{path}_low", f"{path}_high"]] = table.pop(f"{path}_interval").tolist()
        table = table.astype(dict.fromkeys(_MAY_BE_NONE, float))
        first = ["m", "arm", "indirect_effect", "t1", "t2", "pvalue", "holm_pvalue", "holm_reject"]
        return table[[*first, *table.columns.drop(first)]]

    def to_dict(self) -> dict[str, Any]:
        """Return every attribute, ``sentence`` and ``format_version``, ready for strict JSON."""
        return _as_dict(self)

    def sentence(self) -> str:
        """Return a paragraph for a manuscript: paths, effects, verdicts, method and caveats."""
        if len(self.paths) == 1:
            return only_path(self).sentence()
        return sentence.several_sentence(self)

    def plot(self, ax: "Axes | None" = None, *, kind: str = "diagram") -> "Axes":
        """Draw the path diagram, which is the only ``kind``, and return the axes.

        An arrow is solid if its own estimate is significant, or any arm's is. Each mediator's box
        has its indirect effect, with the LR interval and the verdict after Holm's adjustment.
        """
        from medtest._analysis.report.diagram import draw_diagram

        choice("kind", kind, ("diagram",))
        return draw_diagram(only_path(self) if len(self.paths) == 1 else self, ax)

    def __repr__(self) -> str:
        return layout.as_text(self._layout())

    def _repr_html_(self) -> str:
        return layout.as_html(self._layout())

    def _layout(self) -> layout.Layout:
        if len(self.paths) == 1:
            return tables.one_path(only_path(self))
        return tables.several_paths(self)


def only_path(result: PathsResult) -> MediationResult:
    """Return an analysis that has one path in the form that ``mediation_test`` gives."""
    (path,), (effects,) = result.paths, result.effects
    known = vars(result) | vars(effects) | vars(path)
    return MediationResult(**{field.name: known[field.name] for field in fields(MediationResult)})


def _as_dict(result: MediationResult | PathsResult) -> dict[str, Any]:
    extras = {"cov_type": result.cov_type, "sentence": result.sentence()}
    public = {name: value for name, value in asdict(result).items() if not name.startswith("_")}
    text = json.dumps({"format_version": FORMAT_VERSION} | public | extras)
    return json.loads(text, parse_constant=lambda _: None)  # The constants are NaN and ±Infinity.
