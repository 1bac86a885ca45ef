"""The results that users get."""

import json
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from medtest._analysis.findings import OnePath, SeveralPaths
from medtest._analysis.report import sentence, tables

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FORMAT_VERSION = 1

# These follow all the others, whose places programs may rely on.
_LAST_COLUMNS = (
    "augmented_pvalue",
    "cautious_lr_pvalue",
    "holm_lr_pvalue",
    "holm_augmented_pvalue",
    "holm_only_augmentation",
)


class MediationResult(OnePath):
    """What :func:`mediation_test` and :func:`mediation_test_from_fits` return.

    Attributes
    ----------
    pvalue : float
        The p-value of the simply-augmented test, from ``z1`` and ``z2``.
    reject : bool
        Whether ``pvalue <= alpha``.
    alpha : float
        The significance level.
    lr_pvalue, sobel_pvalue : float
        The p-values of the LR (joint significance) and Sobel tests, also from ``z1`` and ``z2``.
    only_augmentation : bool
        Whether the test rejects and the LR test does not.
    cautious_pvalue : float or None
        The simply-augmented p-value that ``cov_type="cautious"`` gives. Trust a rejection less if
        this is above ``alpha``. None for fits made elsewhere, and where it cannot be computed.
    t1, t2 : float
        The t-ratios of the paths from x to m and from m to y, before calibration.
    z1, z2 : float
        What the tests saw: the t-ratios after calibration, if there was any.
    df1, df2 : float
        The degrees of freedom of the calibration; infinite where a t-ratio was left alone.
    theta1, theta2, se1, se2 : float
        The estimates of the two paths and their standard errors.
    indirect_effect : float
        ``theta1 * theta2``: in units of y for one unit of x, or in log-odds for a logit outcome
        and in the latent index for a probit one.
    direct_effect, direct_se, direct_df : float
        The coefficient of x in the outcome model, its standard error and degrees of freedom.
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
        The levels of each categorical column, with the reference level first.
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
        """Return the finding in words, for a manuscript."""
        return sentence.sentence(self)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the two statistics on the rejection regions, with the verdict; return the axes."""
        from medtest._analysis.report.figures import draw_point

        return draw_point(self, ax)

    def __repr__(self) -> str:
        return tables.as_text(tables.one_path(self))

    def _repr_html_(self) -> str:
        return tables.as_html(tables.one_path(self))


class PathsResult(SeveralPaths):
    """What :func:`mediation_paths` returns.

    It describes the data and the method by the attributes of :class:`MediationResult`: ``alpha``,
    ``nobs``, ``x``, ``y``, ``covariates``, ``levels``, ``columns``, ``notes`` and the rest.

    Attributes
    ----------
    mediators : tuple of str
        Their names, in the order given.
    paths : tuple
        A record for each mediator and, within it, each arm. It has ``m``, ``arm`` (None for a
        numeric x), ``holm_pvalue`` and ``holm_reject``; and, as in :class:`MediationResult` and
        before any adjustment, ``pvalue``, ``reject``, ``lr_pvalue``, ``sobel_pvalue``,
        ``only_augmentation``, ``cautious_pvalue``, ``indirect_effect``, ``lr_interval``,
        ``interval``, and each path's ``theta``, ``se``, ``t``, ``z`` and ``df``.
    effects : tuple
        A record for each ``arm``: the ``total_indirect_effect`` over all mediators with its
        bootstrap ``interval``; ``direct_effect``, ``direct_se`` and ``direct_df``; and
        ``total_effect`` with ``total_se``, which are None for a logit or probit outcome.
    """

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each path.

        The bootstrap interval is in ``ci_low`` and ``ci_high``, and the LR interval in ``lr_low``
        and ``lr_high``.
        """
        table = pd.DataFrame(map(vars, self.paths))
        table[["ci_low", "ci_high"]] = [ends or (np.nan, np.nan) for ends in table.pop("interval")]
        table[["lr_low", "lr_high"]] = table.pop("lr_interval").tolist()
        table["cautious_pvalue"] = table.pop("cautious_pvalue").astype(float)
        first = ["m", "arm", "indirect_effect", "t1", "t2", "pvalue", "holm_pvalue", "holm_reject"]
        return table[[*first, *table.columns.drop([*first, *_LAST_COLUMNS]), *_LAST_COLUMNS]]

    def to_dict(self) -> dict[str, Any]:
        """Return every attribute, ``sentence`` and ``format_version``, ready for strict JSON."""
        return _as_dict(self)

    def sentence(self) -> str:
        """Return the findings in words, for a manuscript."""
        return sentence.several_sentence(self)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the path diagram, and return the axes.

        An arrow is solid if its own estimate is significant, or any arm's is. Each mediator's box
        has its indirect effect, with the LR interval and the verdict after Holm's adjustment.
        """
        from medtest._analysis.report.figures import draw_diagram

        return draw_diagram(self, ax)

    def __repr__(self) -> str:
        return tables.as_text(tables.several_paths(self))

    def _repr_html_(self) -> str:
        return tables.as_html(tables.several_paths(self))


def _as_dict(result: MediationResult | PathsResult) -> dict[str, Any]:
    extras = {"cov_type": result.cov_type, "sentence": result.sentence()}
    text = json.dumps({"format_version": FORMAT_VERSION} | asdict(result) | extras)
    return json.loads(text, parse_constant=lambda _: None)  # The constants are NaN and ±Infinity.
