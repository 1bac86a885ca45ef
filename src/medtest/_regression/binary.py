"""Logit and probit fits by Newton's method, for a batch of samples or of weightings."""

import numpy as np
from scipy import special

from medtest._core import Floats
from medtest._regression.least_squares import Fit, cross_products, eliminate

#: Newton's method has settled when a step is this short. It converges quadratically, so the slopes
#: are then right to about the square of this, which is rounding error.
TOLERANCE = 3e-8
#: The step's gain in likelihood must also be under this share of the least information. Under
#: separation the information fades as fast as the gain, so a stalled fit does not pass.
_GAIN_TOLERANCE = 1e-8
#: A regressor with less than this share of the first one's information has none but for rounding.
_LEAST_INFORMATION = 1e-14
#: A row that is predicted with certainty keeps this curvature, so that it can be divided by.
_LEAST_CURVATURE = 1e-200


@np.errstate(over="ignore")
def _derivatives(margin: Floats, link: str) -> tuple[Floats, Floats]:
    """Return each row's score and curvature. ``margin`` is its index, negated for a non-event."""
    if link == "logit":
        score = np.exp(margin)
        score += 1
        np.reciprocal(score, out=score)  # in place: the simulations spend most of their time here
        return score, score * (1 - score)
    # The inverse Mills ratio φ / Φ, in a form that neither overflows nor cancels.
    score = np.sqrt(2 / np.pi) / special.erfcx(-margin / np.sqrt(2))
    return score, score * (score + margin)


@np.errstate(all="ignore")  # a diverging fit overflows, and is reported as NaN
def newton(
    signed: Floats,
    link: str,
    start: Floats,
    steps: int = 100,
    weights: Floats | None = None,
    watched: slice = slice(None),
) -> tuple[Floats, Floats]:
    """Return each fit's slopes and the information on its last, or NaN if they do not settle.

    ``signed`` holds regressors of about unit spread, negated in the rows without the event, laid
    out as for ``cross_products``. Only the ``watched`` slopes need settle: under separation on a
    rare category its slope grows without end, but the others have a limit.
    """
    found = np.full(start.shape, np.nan)
    information = np.full(len(start), np.nan)
    active = np.arange(len(start))  # the fits that are still moving
    slopes = start.T
    for _ in range(steps):
        if not active.size:
            break
        active_weights = None if weights is None else weights[active]
        step, gradient, pivots = _newton_step(signed, link, slopes, active_weights)
        slopes = slopes + step

        least_information = pivots[watched].min(axis=0)
        is_short = np.abs(step[watched]).sum(axis=0) < TOLERANCE
        gains_nothing = (step * gradient).sum(axis=0) < _GAIN_TOLERANCE * least_information
        settled = is_short & gains_nothing
        going_on = ~settled & (least_information > 0)
        if going_on.all():
            continue
        found[active[settled]] = slopes.T[settled]
        information[active[settled]] = pivots[-1, settled]
        active = active[going_on]
        slopes = slopes[:, going_on]
        if signed.ndim == 3:
            signed = signed.compress(going_on, axis=1)
    return found, information


def _newton_step(
    signed: Floats, link: str, slopes: Floats, weights: Floats | None
) -> tuple[Floats, Floats, Floats]:
    """Return the step, the gradient and the pivots of the information, with a column for a fit."""
    is_shared = signed.ndim == 2  # Then one sample serves the whole batch.
    margin = slopes.T @ signed if is_shared else np.einsum("ib,ibn->bn", slopes, signed)
    score, curvature = _derivatives(margin, link)
    if weights is not None:
        score = score * weights
        curvature = curvature * weights
    gradient = signed @ score.T if is_shared else np.vecdot(signed, score)
    information = cross_products(signed, curvature)
    # Elimination turns the last column from the gradient into the step.
    system = np.concatenate([information, gradient[:, None]], axis=1)
    pivots = eliminate(system, range(len(system)), _LEAST_INFORMATION * system[0, 0])
    return system[:, -1], gradient, pivots


def linearised(
    signed: Floats, signs: Floats, slopes: Floats, link: str, roots: Floats | None
) -> tuple[Fit, Floats]:
    """Return Newton's last step as least squares, and the triangle from its basis to regressors.

    This is the last round of iteratively reweighted least squares: each row is multiplied by the
    root of its curvature, which gives its working residual the variance 1.
    """
    score, curvature = _derivatives(slopes @ signed, link)
    signed_roots = signs * np.sqrt(np.maximum(curvature, _LEAST_CURVATURE))
    sampling_roots = 1.0 if roots is None else roots
    regressors = signed * (signed_roots * sampling_roots)
    residuals = sampling_roots * score / signed_roots
    lower = np.linalg.cholesky(regressors @ regressors.T).astype(float)
    basis = np.linalg.inv(lower) @ regressors
    return Fit(basis, residuals, variance=1.0, roots=roots), lower.T
