"""Two checks that a mediator has one slope: for every x, and within and between clusters.

Each adds one term to the outcome's equation and tests it. The term is cleared of the regressors
that the equation already has (Frisch, Waugh and Lovell), so nothing is factorised again, and the
model that was asked for stays as it is. ``tools/check_rates.py`` measures how often they fire.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import linalg, special

from medtest._analysis.data.columns import Column
from medtest._analysis.data.design import Design
from medtest._analysis.data.equations import JACKKNIFE, Equation
from medtest._core import Floats
from medtest._regression.clusters import Clusters, cluster_error, cluster_loads
from medtest._regression.least_squares import FULL_LEVERAGE, Fit

#: Each check's level, shared among its terms. It is strict, since nobody asked for these tests.
LEVEL = 0.002

#: A term of about unit length that adds less than this, squared, is in the equation already.
NOTHING_NEW = 1e-8

#: Rows that hold less than this share of a direction's largest entry do not move its estimate.
_ROUNDING_IN_DIRECTION = 1e-6


@dataclass(frozen=True)
class Interaction:
    """A mediator whose slope differs with x."""

    m: str
    t: float
    #: The mediator's slope at a low and a high x, where the check gives them without a new fit.
    slopes: tuple[float, float] | None = None


@dataclass(frozen=True)
class Blend:
    """A mediator whose slope within clusters differs from that between them (Mundlak, 1978)."""

    m: str
    t: float


@dataclass(frozen=True)
class AddedTerm:
    """A term that the equation clearly lacks."""

    slope: float
    t: float
    along: Floats  # its coordinates on the equation's basis


def added_term(fit: Fit, term: Floats, clusters: Clusters | None, level: float) -> AddedTerm | None:
    """Test one more regressor, and return it only if the ordinary and cautious tests both reject.

    The ordinary test costs a few passes over the rows, and settles nearly every clean data set.
    For a logit or probit fit, both are tests of the first Newton step towards the larger model.
    """
    basis = np.asarray(fit.basis)
    along = basis @ term
    squared_length = term @ term - along @ along
    if squared_length < NOTHING_NEW or fit.df < 2:
        return None
    slope = (term @ fit.residuals) / squared_length
    explained = slope**2 * squared_length
    variance = fit.variance
    if variance is None:
        variance = float(fit.residuals @ fit.residuals - explained) / (fit.df - 1)
    if explained < special.ndtri(level / 2) ** 2 * variance:
        return None

    new_part = term - along @ basis
    larger_basis = np.vstack([basis, new_part / np.sqrt(squared_length)])
    larger = Fit(larger_basis, fit.residuals - slope * new_part, fit.variance, fit.roots)
    se, df = _cautious_error(larger, new_part / squared_length, clusters)
    if abs(slope) <= -special.stdtrit(df, level / 2) * se:
        return None
    return AddedTerm(float(slope), float(slope / max(se, np.finfo(float).eps)), along)


def _cautious_error(fit: Fit, direction: Floats, clusters: Clusters | None) -> tuple[float, float]:
    """Return a standard error, infinite if one unit decides the slope, and its df."""
    if clusters is None:
        # A row that the fit passes through has no residual, and says nothing of the spread.
        has_residual = fit.leverage <= FULL_LEVERAGE
        pull = np.abs(direction)
        if pull[~has_residual].sum() > _ROUNDING_IN_DIRECTION * pull.max():
            return np.inf, 1.0
        if not has_residual.all():
            fit, direction = _without_rows(fit, has_residual), direction[has_residual]
        se = fit.se(direction, JACKKNIFE)
        df = fit.satterthwaite_df(direction, JACKKNIFE)
    else:
        _, jackknife, alone = cluster_loads(fit, direction[None], clusters)
        if alone.any():
            return np.inf, 1.0
        se, df, _ = cluster_error(fit, jackknife[0], clusters)
    return float(max(se, fit.equal_variance_se(direction))), float(df)


def _without_rows(fit: Fit, keep: np.ndarray) -> Fit:
    """Leave out rows of leverage 1, and the regressors that served those rows alone."""
    vectors, lengths, _ = np.linalg.svd(np.asarray(fit.basis)[:, keep].T, full_matrices=False)
    roots = None if fit.roots is None else fit.roots[keep]
    # A length is 1, or 0 for a regressor that served those rows alone.
    return Fit(vectors.T[lengths > 0.5], fit.residuals[keep], fit.variance, roots)


def z_scores(values: Floats, spread: float) -> Floats:
    scores = values / spread
    scores -= scores.mean()
    return scores


def check(design: Design, outcome: Equation) -> list[Interaction | Blend]:
    """Run both checks on each mediator, and return what they clearly show."""
    sample, fit = design.sample, outcome.fit
    clusters = design.clusters
    level = LEVEL / len(sample.mediators)
    found: list[Interaction | Blend] = []
    for place, column in enumerate(sample.mediators, design.mediators.start):
        # The first vector of the basis is the intercept, weighted as the fit weights its rows.
        intercept = fit.basis[0]
        m = z_scores(column.values, design.scale[place])
        if clusters is not None:
            added = added_term(fit, clusters.means(m) * intercept, clusters, level)
            if added:
                found.append(Blend(str(column.name), added.t * np.sign(intercept[0])))
        m *= intercept
        if interaction := _interaction(design, outcome, place, m, clusters, level):
            found.append(interaction)
    return found


def _interaction(
    design: Design,
    outcome: Equation,
    place: int,
    weighted_m: Floats,
    clusters: Clusters | None,
    level: float,
) -> Interaction | None:
    x, fit = design.sample.x, outcome.fit
    name = str(design.column(place).name)
    sign = float(np.sign(fit.basis[0][0]))  # of the intercept's vector, and so of the product
    if x.width > 1:
        for arm in _arms(x):
            if added := added_term(fit, arm * weighted_m, clusters, level / len(x.levels)):
                return Interaction(name, sign * added.t)
        return None

    product = z_scores(x.values, design.scale[design.arms.start])
    product *= weighted_m
    added = added_term(fit, product, clusters, level)
    if added is None:
        return None
    if not outcome.linear:
        return Interaction(name, sign * added.t)
    in_larger_model = outcome.slopes - added.slope * added.along
    at_mean = linalg.solve_triangular(outcome.r, in_larger_model)[place]
    scores = z_scores(x.values, design.scale[design.arms.start])
    ends = np.array([scores.min(), scores.max()] if has_two_values(x.values) else [-1.0, 1.0])
    low, high = (at_mean + sign * added.slope * ends) * design.scale[-1] / design.scale[place]
    return Interaction(name, sign * added.t, (float(low), float(high)))


def _arms(x: Column) -> Iterator[np.ndarray]:
    """Flag each arm's rows in turn, the reference arm's too."""
    for code in range(len(x.levels)):
        yield x.values == code


def has_two_values(values: Floats) -> bool:
    """Tell a treatment from a scale. The first rows settle it for nearly every scale."""
    if len(np.unique(values[:100])) > 2:
        return False
    return bool(np.all((values == values.min()) | (values == values.max())))
