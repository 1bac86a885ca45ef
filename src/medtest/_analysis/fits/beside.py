"""What the rows of a least-squares fit of the outcome give beside the test."""

import numpy as np
import pandas as pd

from medtest._analysis.data import slopes
from medtest._analysis.data.design import standardise
from medtest._analysis.data.equations import Coefficient
from medtest._analysis.fits.fitted import Fitted, orthonormal
from medtest._regression.clusters import Clusters
from medtest._regression.least_squares import Fit
from medtest._regression.standard_errors import KINDS

_PLAIN_MODELS = ("OLS", "WLS")


def total_effect(mediator: Fitted, outcome: Fitted, x: str, m: str) -> Coefficient | None:
    """Fit the outcome again without the mediator, with the same kind of standard errors.

    That is the total effect only if the mediator is all that the two models differ by.
    """
    from statsmodels.regression.linear_model import WLS

    others = [term for term in outcome.terms if term != m]
    if outcome.kind not in _PLAIN_MODELS or set(others) != set(mediator.terms):
        return None
    if outcome.cov_type == "cluster":
        settings = {name: outcome.fit.cov_kwds[name] for name in ("groups", "use_correction")}
    elif outcome.cov_type in KINDS:
        settings = {}
    else:
        return None
    regressors = pd.DataFrame({term: outcome.column(term) for term in others})
    model = WLS(outcome.endog, regressors, weights=outcome.weights())
    fit = model.fit(cov_type=outcome.cov_type, cov_kwds=settings)
    return Fitted(fit, "outcome_fit without the mediator").coefficient(x)


def standard_deviations(outcome: Fitted, x: str) -> tuple[float | None, float] | None:
    """Return those of x, or None for a treatment, and of y. Weights leave them in doubt."""
    if not outcome.linear or np.ptp(outcome.weights()):
        return None
    cause = outcome.column(x)
    of_x = None if slopes.has_two_values(cause) else float(cause.std(ddof=1))
    return of_x, float(outcome.endog.std(ddof=1))


def check_slopes(outcome: Fitted, x: str, m: str) -> list[slopes.Interaction | slopes.Blend]:
    """Run the two checks of the test on data. A term that the model has already is no finding."""
    if outcome.kind not in _PLAIN_MODELS or len(outcome.varying([x, m])) < 2:
        return []
    weights = outcome.weights()
    if weights.min() <= 0:
        return []
    roots = np.sqrt(weights / weights.mean())
    residuals = np.asarray(outcome.fit.wresid) / standardise(outcome.endog)[1]
    basis = orthonormal(outcome.model.wexog).T
    fit = Fit(basis, residuals, roots=roots if np.ptp(roots) else None)
    clusters = None if outcome.groups is None else Clusters(pd.factorize(outcome.groups)[0])
    cause, mediator = (standardise(outcome.column(term))[0] for term in (x, m))
    unit = roots / np.sqrt(len(roots))

    found: list[slopes.Interaction | slopes.Blend] = []
    if clusters is not None:
        means = clusters.means(mediator)
        if added := slopes.added_term(fit, means * unit, clusters, slopes.LEVEL):
            found.append(slopes.Blend(m, added.t))
    if added := slopes.added_term(fit, cause * mediator * unit, clusters, slopes.LEVEL):
        found.append(slopes.Interaction(m, added.t))
    return found
