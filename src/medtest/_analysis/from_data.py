"""The tests on a DataFrame."""

from collections.abc import Hashable, Iterable

import pandas as pd

from medtest._analysis.data.sample import select
from medtest._analysis.options import Options
from medtest._analysis.paths import analyse
from medtest._analysis.result import MediationResult, PathsResult, only_path
from medtest._core.checks import as_list
from medtest._names import listed


def mediation_test(
    data: pd.DataFrame,
    *,
    x: Hashable,
    m: Hashable,
    y: Hashable,
    covariates: Iterable[Hashable] | Hashable = (),
    test: str = "simply-augmented",
    alpha: float = 0.05,
    cov_type: str = "HC3",
    small_sample: bool | str = True,
    outcome: str = "linear",
    bootstrap: int = 0,
    seed: int = 0,
    cluster: Hashable = None,
    weights: Hashable = None,
    reference: object = None,
) -> MediationResult:
    r"""Test whether ``x`` affects ``y`` through ``m``.

    Fits :math:`m = \theta_1 x + \dots` and :math:`y = \tau x + \theta_2 m + \dots`, each with an
    intercept and the covariates, and tests :math:`\theta_1\theta_2 = 0` from the two t-ratios.

    Parameters
    ----------
    data
        A pandas or polars frame, or an Arrow table, with one row for each independent unit, unless
        ``cluster`` is given. A row with a missing value in any column used leaves both regressions.
    x, m, y
        The names of the cause, the mediator and the outcome. Spaces, letter case and Unicode
        form are forgiven when only one column fits. Each may be text with two categories:
        the first in the alphabet, or in a Categorical's order, is the reference and counts as 0.
    covariates
        The names of columns to adjust for. Text and Categorical columns get an indicator for each
        category but the first. Numbers stored as text are numbers.
    test
        The test that gives the verdict: ``"simply-augmented"``, the paper's, or ``"LR"``, the test
        of joint significance, which the book advises for a single study. Choose it before you see
        the data. It decides ``pvalue``, ``reject`` and all that the result prints or draws.
    alpha
        The significance level, in [1e-12, 1).
    cov_type
        The standard errors: ``"nonrobust"``, or ``"HC0"`` to ``"HC3"``. A logit or probit
        equation gets HC0 under any of the HC names, and the result says so. ``"cautious"``
        gives the jackknife's (HC3, or CR3 with clusters; for logit and probit, those of the last
        Newton step), never smaller than those that assume equal variances, on
        Satterthwaite's degrees of freedom. Every result has its p-value, as ``cautious_pvalue``.
        Trust a rejection that the default and the cautious analysis share: that holds the level
        in more designs than either does alone, and has less power in small ones.
    small_sample
        Replace each least-squares t-ratio by the normal quantile that has the same tail
        probability as it has under Student's distribution: on the residual degrees of freedom if
        True, or on Satterthwaite's if ``"satterthwaite"``, which holds the level better when a
        few rows decide a robust standard error. The paper's application is
        ``cov_type="nonrobust", small_sample=False``.
    outcome
        ``"linear"``, or ``"logit"`` or ``"probit"`` for a ``y`` with two values, of which the
        larger is the event.
    bootstrap
        The number of resamples for a percentile interval for the indirect effect, with coverage
        ``1 - alpha``: 0 for none, or from ``2 / alpha`` to 1,000,000. The test does not use it,
        and the LR interval needs none.
    seed
        The seed of the resamples.
    cluster
        The column that names each row's cluster, such as its school or its person. The standard
        errors are then CR2, on Satterthwaite's degrees of freedom, and the bootstrap resamples
        clusters. A logit or probit equation gets those of its last Newton step ("linearised CR2").
    weights
        The column of sampling weights. Their scale does not matter, a weight of 0 drops its row,
        and the errors must be robust. They are not counts of repeated rows.
    reference
        The category of ``x`` that counts as 0. Naming one makes a numeric ``x`` categorical.

    Returns
    -------
    MediationResult

    Raises
    ------
    ValueError
        For an argument out of range, and for data that would give a meaningless answer. The
        message names the column and the cause.

    See Also
    --------
    mediation_paths : For several mediators, or a treatment with several arms.
    mediation_test_from_fits : For other models.

    Notes
    -----
    The simply-augmented test can reject when the two t-ratios are close in absolute value although
    both are small; the result then says so. A rejection shows mediation only if nothing left out of
    the model confounds either path, which no test can check.

    Two checks run beside the analysis, and add a note if the slope of ``m`` clearly differs with
    ``x``, or within and between clusters. Neither changes the model.

    References
    ----------
    Hillier, van Garderen and van Giersbergen (2024), Improved tests for mediation,
    arXiv:2403.02144.

    Examples
    --------
    >>> import numpy as np, pandas as pd, medtest
    >>> dose, u1, u2 = np.random.default_rng(1).normal(size=(3, 200))
    >>> sleep = 0.5 * dose + u1
    >>> data = pd.DataFrame({"dose": dose, "sleep": sleep, "mood": 0.5 * sleep + u2})
    >>> result = medtest.mediation_test(data, x="dose", m="sleep", y="mood", test="LR")
    >>> result.nobs, result.reject
    (200, True)
    """
    options = Options(alpha, cov_type, small_sample, outcome, bootstrap, seed, test)
    if isinstance(m, list):
        raise ValueError("m must be the name of one column; mediation_paths takes a list of them")
    sample = select(data, x, [m], y, covariates, options.binary, cluster, weights, reference)
    if len(levels := sample.x.levels) > 2:
        raise ValueError(
            f"x must be numeric or have two categories, but {sample.x} has "
            f"{len(levels)} categories: "
            f"{listed(levels, 5)}; mediation_paths tests each against a reference"
        )
    return only_path(analyse(sample, options))


def mediation_paths(
    data: pd.DataFrame,
    *,
    x: Hashable,
    m: Iterable[Hashable] | Hashable,
    y: Hashable,
    covariates: Iterable[Hashable] | Hashable = (),
    test: str = "simply-augmented",
    alpha: float = 0.05,
    cov_type: str = "HC3",
    small_sample: bool | str = True,
    outcome: str = "linear",
    bootstrap: int = 0,
    seed: int = 0,
    cluster: Hashable = None,
    weights: Hashable = None,
    reference: object = None,
) -> PathsResult:
    """Test each path from ``x`` to ``y``, through parallel mediators and from several arms.

    Each mediator is regressed on ``x`` and the covariates, and ``y`` on ``x``, all the mediators
    and the covariates. Each path gets the chosen test, and Holm's adjustment holds the
    chance of any false rejection among them at ``alpha``.

    Parameters
    ----------
    m
        The names of the mediators. None may cause another: serial mediation is not covered.
    x
        The name of the cause. Text or a Categorical may hold several arms, and then each
        is an arm with its own paths, against the reference.
    reference
        The arm that the others are compared with; by default the first. Naming one makes
        a numeric ``x`` categorical.
    test
        As for :func:`mediation_test`. Holm's adjustment is applied to its p-values.
    data, y, covariates, alpha, cov_type, small_sample, outcome, bootstrap, seed, cluster, weights
        As for :func:`mediation_test`. The intervals are not adjusted.

    Returns
    -------
    PathsResult

    Examples
    --------
    >>> import numpy as np, pandas as pd, medtest
    >>> dose, u1, u2, u3 = np.random.default_rng(1).normal(size=(4, 200))
    >>> sleep, diet = 0.5 * dose + u1, 0.5 * dose + u2
    >>> data = pd.DataFrame({"dose": dose, "diet": diet, "sleep": sleep, "mood": sleep + u3})
    >>> result = medtest.mediation_paths(data, x="dose", m=["sleep", "diet"], y="mood")
    >>> result.to_frame()[["m", "holm_reject"]]
           m  holm_reject
    0  sleep         True
    1   diet        False
    """
    options = Options(alpha, cov_type, small_sample, outcome, bootstrap, seed, test)
    if isinstance(m, pd.DataFrame) or not (mediators := as_list(m)):
        raise ValueError("m must be a list of one or more column names")
    sample = select(data, x, mediators, y, covariates, options.binary, cluster, weights, reference)
    return analyse(sample, options)
