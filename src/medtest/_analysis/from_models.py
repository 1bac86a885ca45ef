"""The test on two models that the user has fitted with statsmodels."""

from dataclasses import replace
from typing import Any

import numpy as np

from medtest._analysis.caveat import for_manuscript
from medtest._analysis.data.columns import Column
from medtest._analysis.findings import standardised, tested, totals
from medtest._analysis.fits import beside, pairs, scales
from medtest._analysis.fits.fitted import Fitted
from medtest._analysis.options import check_test
from medtest._analysis.paths import standardised_by
from medtest._analysis.report.design_notes import on_slopes
from medtest._analysis.report.notes import on_column, on_statistics, on_verdicts
from medtest._analysis.result import MediationResult
from medtest._core.checks import level
from medtest._names import quoted

_OUTCOMES = {"OLS": "linear", "Logit": "logit", "Probit": "probit"}


def mediation_test_from_fits(
    mediator_fit: Any,
    outcome_fit: Any,
    *,
    x: str,
    m: str,
    test: str = "simply-augmented",
    alpha: float = 0.05,
    small_sample: bool = True,
) -> MediationResult:
    """Test for mediation from two fitted statsmodels results, keeping their standard errors.

    This is the way in for interactions, and for models other than least squares, logit and
    probit. It is checked against OLS, WLS, GLS, RLM, QuantReg, MixedLM, GLM, GEE, Logit, Probit,
    Poisson, NegativeBinomial, OrderedModel and PHReg; any other gets a note.

    Parameters
    ----------
    mediator_fit
        The fitted model of the mediator on ``x`` and any covariates.
    outcome_fit
        The fitted model of the outcome on ``x``, ``m`` and the covariates, on the same rows.
    x, m
        The terms' names as the fits print them, such as ``"dose"`` or ``"arm[T.treated]"``.
        Both fits must use the same name for ``x``. A product such as ``"dose:age"``, in either
        role, gives the index of moderated mediation; as ``x`` it may be absent from
        ``outcome_fit``, and the direct effect is then NaN.
    test
        ``"simply-augmented"`` or ``"LR"``, as for :func:`mediation_test`.
    alpha
        The significance level, in [1e-12, 1).
    small_sample
        Calibrate each t-ratio by Student's distribution. Its degrees of freedom are the number
        of clusters less one with cluster-robust standard errors, GEE's and PHReg's among them.
        Otherwise they are the residual ones of a least-squares fit or one with ``use_t``. Other
        t-ratios are left alone.

    Returns
    -------
    MediationResult

    Raises
    ------
    ValueError
        If a term is absent or collinear, the fits use different rows, the mediator's model has
        the outcome in it, or a fit is perfect, separated or has not converged.

    Notes
    -----
    The test needs two t-ratios that are close to normal and independent. That holds when the
    outcome model's disturbances have mean zero given every ``x`` and ``m`` in the cluster. It can
    fail if one unit's mediator affects another's outcome, or if the outcome model is misspecified.

    The product of the paths is an effect only if the mediator's model is linear. Otherwise the
    result reports the test alone, and its ``effect_scale`` is None. An OLS or WLS model of the
    outcome gets the two checks of :func:`mediation_test`.

    Examples
    --------
    >>> import numpy as np, pandas as pd, medtest, statsmodels.formula.api as smf
    >>> dose, u1, u2 = np.random.default_rng(1).normal(size=(3, 200))
    >>> sleep = 0.5 * dose + u1
    >>> data = pd.DataFrame({"dose": dose, "sleep": sleep, "mood": 0.5 * sleep + u2})
    >>> errors = {"cov_type": "cluster", "cov_kwds": {"groups": np.arange(200) // 10}}
    >>> first = smf.ols("sleep ~ dose", data).fit(**errors)
    >>> second = smf.ols("mood ~ dose + sleep", data).fit(**errors)
    >>> result = medtest.mediation_test_from_fits(first, second, x="dose", m="sleep")
    >>> result.cov_type, result.df1, result.reject
    ('cluster', 19.0, True)
    """
    alpha = level(alpha)
    test = check_test(test)
    if not isinstance(small_sample, int | np.bool_) or small_sample not in (0, 1):
        raise ValueError(f"small_sample must be True or False, got {small_sample!r:.40}")
    student = bool(small_sample)
    mediator, outcome = Fitted(mediator_fit, "mediator_fit"), Fitted(outcome_fit, "outcome_fit")
    x, m = mediator.term(x, "x"), outcome.term(m, "m")
    x_again = pairs.direct_term(mediator, outcome, x)
    if x_again == m:
        raise ValueError(f"term {quoted(m)} is used in two roles, as x and as m")
    if m in mediator.terms and m == mediator.response:
        raise ValueError(f"perfect fit: mediator_fit has {quoted(m)} on both sides")
    on_rows = dict.fromkeys([*outcome.on_rows(), *mediator.on_rows()])
    pairs.check_same_rows(mediator, outcome, x, x_again)
    mediator.check([x])
    outcome.check([x_again, m] if x_again else [m])
    pairs.check_order(mediator, outcome)

    first, second = mediator.coefficient(x), outcome.coefficient(m)
    one, two = mediator.cluster_scores(x), outcome.cluster_scores(m)
    if one is not None and two is not None and one.index.equals(two.index):
        first, second = replace(first, scores=np.array(one)), replace(second, scores=np.array(two))
    path = tested(first, second, m, alpha, student, test)

    is_index = pairs.is_index(mediator, outcome, x, m)
    direct = replace(second, estimate=np.nan, se=np.nan)
    total, spreads, checks = None, None, []
    if x_again:
        direct = outcome.coefficient(x_again)
    if x_again and not is_index:
        total = beside.total_effect(mediator, outcome, x_again, m)
        checks = beside.check_slopes(outcome, x_again, m)
        spreads = beside.standard_deviations(outcome, x_again) if mediator.linear else None
    if spreads:
        path = standardised(path, *spreads)

    others = [term for term in outcome.terms if term not in (x_again, m, *pairs.INTERCEPTS)]
    columns = [Column(x, mediator.column(x), role="x"), Column(m, outcome.column(m), role="m")]
    columns += [Column(outcome.response, outcome.endog, outcome.levels, role="y")]
    columns += [Column(term, outcome.column(term), role="covariate") for term in others]
    given = [c for c in columns if outcome.variables(str(c.name)) == {c.name}]
    notes = [
        *on_verdicts([path], [""], alpha),
        *on_slopes(checks, x, [path], two_values=False),
        *on_statistics(first, second, path, alpha, test),
        *(note for column in given for note in on_column(column)),
        *on_rows,
        *mediator.cautions(),
        *outcome.cautions(),
        *pairs.cautions(mediator, outcome, x, m),
    ]
    return MediationResult(
        **vars(path),
        **vars(totals(direct, total, alpha, student)),
        test=test,
        alpha=alpha,
        small_sample=student,
        x=x,
        y=outcome.response,
        covariates=tuple(others),
        levels={outcome.response: outcome.levels} if outcome.levels else {},
        columns=tuple(column.summary() for column in columns),
        outcome=_OUTCOMES.get(outcome.kind, outcome.kind),
        effect_scale=scales.effect_scale(mediator, outcome),
        standardised_by=standardised_by(spreads),
        cov_type1=first.cov_type,
        cov_type2=second.cov_type,
        nobs=len(outcome.exog),
        n_clusters=outcome.n_clusters or mediator.n_clusters,
        notes=tuple(map(str, notes)),
        _scales=(scales.scale(mediator), scales.scale(outcome)),
        _mediator_model=_OUTCOMES.get(mediator.kind, mediator.kind),
        _is_index=is_index,
        _caveats=for_manuscript(notes),
    )
