"""The equations of the mediators and of the outcome, from the one factorisation of a design."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import linalg

from medtest._analysis.data.columns import row_name
from medtest._analysis.data.design import TOLERANCE, Design
from medtest._analysis.options import Options
from medtest._core import Floats
from medtest._regression.binary import linearised, newton
from medtest._regression.clusters import cluster_error, cluster_loads
from medtest._regression.least_squares import FULL_LEVERAGE, Fit
from medtest._regression.separation import culprits, separated
from medtest._regression.standard_errors import kind_named

#: A t-ratio below this is rounding noise. Two such ratios could otherwise pass for a tie.
_NOISE_IN_T = 1e-10
#: A column with under this share of the largest weight in a combination is not named as its part.
_PART_OF_COMBINATION = 1e-4
#: The jackknife's standard errors, which the cautious analysis uses where there are no clusters.
JACKKNIFE = "HC3"


@dataclass(frozen=True)
class Coefficient:
    """An estimate, with the Student degrees of freedom of its t-ratio (infinite if normal)."""

    estimate: float
    se: float
    df: float
    cov_type: str
    scores: Floats | None = None  # of the clusters
    cautious: "Coefficient | None" = None  # the same estimate, as the cautious analysis has it
    obstacle: str | None = None  # why that analysis cannot be computed
    skewness: float = 0.0  # of the equation's residuals, if it is linear

    @property
    def t(self) -> float:
        """The t-ratio. Rounding noise counts as 0."""
        t = self.estimate / self.se
        return t if abs(t) > _NOISE_IN_T else 0.0


@dataclass(frozen=True)
class Equation:
    """One regression among the design's columns. Index it for its coefficients, from x on."""

    design: Design
    response: int  # the place of its column in the design
    fit: Fit
    r: Floats  # turns the fit's basis into the standardised regressors
    slopes: Floats  # on the fit's basis
    coefficients: Sequence[Coefficient] = ()

    def __getitem__(self, j: int) -> Coefficient:
        return self.coefficients[j]

    @property
    def linear(self) -> bool:
        return self.fit.variance is None

    def is_path(self, j: int) -> bool:
        """Tell a path through a mediator from a direct or a total effect."""
        design = self.design
        explains_a_mediator = self.response < design.mediators.stop
        is_slope_on_a_mediator = j >= design.sample.x.width
        return explains_a_mediator or is_slope_on_a_mediator


def fit_linear(design: Design, response: int, end: int, options: Options) -> Equation:
    """Regress a column on those before ``end``."""
    q, r = design.q, design.r
    # The column is a sum over the vectors of q. Those from ``end`` on are what the fit leaves.
    residuals = r[end : response + 1, response] @ q[end : response + 1]
    fit = Fit(q[:end], residuals, roots=design.roots)
    return _estimated(Equation(design, response, fit, r[:end, :end], r[:end, response]), options)


def fit_binary(design: Design, options: Options) -> Equation:
    """Fit y by logit or probit."""
    y, r, link = design.sample.y, design.r[:-1, :-1], options.outcome
    signed, weights = signed_regressors(design)
    batch = None if weights is None else weights[None]
    (slopes,), _ = newton(signed, link, np.zeros((1, len(r))), weights=batch)
    signs = 2 * y.values - 1
    if np.isnan(slopes).any():
        # Multiplying by the signs again takes them off the regressors.
        if not separated((signed * signs).T, signs > 0):
            raise ValueError(f"the {link} fit of {y} did not converge; it is close to separation")
        # r turns the orthonormal vectors back into the design's columns, which have names.
        needed = culprits((signed * signs).T @ r, signs > 0, design.source[:-1])
        raise ValueError(
            f"separation: {y} is predicted perfectly, in some or all rows, by "
            f"{design.names(needed)}, so the {link} estimates do not exist; "
            "merge rare categories, leave out a covariate, or use a linear outcome"
        )
    fit, upper = linearised(signed, signs, slopes, link, design.roots)
    del signed  # as large as the design
    return _estimated(Equation(design, len(r), fit, upper @ r, upper @ slopes), options)


def signed_regressors(design: Design) -> tuple[Floats, Floats | None]:
    """Return the outcome's regressors as ``newton`` takes them, and any sampling weights."""
    # The sign is -1 for a non-event. The root of n gives each vector a mean square of 1.
    factor = (2 * design.sample.y.values - 1) * np.sqrt(design.q.shape[1])
    if design.roots is None:
        return design.q[:-1] * factor, None
    return design.q[:-1] * (factor / design.roots), design.roots**2


class _Errors:
    """The standard errors of one equation's standardised slopes, from x on."""

    def __init__(self, equation: Equation, directions: Floats, options: Options) -> None:
        design = equation.design
        self.equation, self.directions = equation, directions
        self.kind = _kind_of_errors(equation, options.cov_type)
        self.satterthwaite = equation.linear and options.small_sample == "satterthwaite"
        self.clusters = design.clusters
        self.obstacle: str | None = None  # to the cautious analysis
        if self.clusters is None:
            self.obstacle = _full_leverage(design, equation.fit, equation.r, self.kind)
        else:
            # These are each slope's loads on the residuals, from which its standard errors follow.
            self.cr2, self.cr3, alone = cluster_loads(equation.fit, directions, self.clusters)
            _check_no_cluster_alone(design, alone)

    def chosen(self, j: int) -> tuple[Any, Any, Any]:
        """Return the standard error asked for, its degrees of freedom and any clusters' scores."""
        if self.kind == "cautious":
            return self.cautious(j)
        fit, direction = self.equation.fit, self.directions[j]
        if self.clusters is not None:
            se, df, scores = cluster_error(fit, self.cr2[j], self.clusters)
        else:
            se = fit.se(direction, self.kind)
            df = self._plain_df(direction)
            scores = None
        if se <= TOLERANCE * fit.se(direction, "nonrobust"):
            design = self.equation.design
            raise ValueError(
                f"perfect fit: {design.column(self.equation.response)} has no residual in the "
                f"rows that determine its slope on {design.column(design.arms.start + j)}, so the "
                f"{self.kind} standard error is 0"
            )
        return se, df, scores

    def cautious(self, j: int) -> tuple[Any, Any, Any]:
        """Return the same for the jackknife, with the equal-variance standard error as a floor."""
        fit, direction = self.equation.fit, self.directions[j]
        if self.clusters is not None:
            se, df, scores = cluster_error(fit, self.cr3[j], self.clusters)
        else:
            se = fit.se(direction, JACKKNIFE)
            df = fit.satterthwaite_df(direction, JACKKNIFE)
            scores = None
        return max(se, fit.equal_variance_se(direction)), df, scores

    def _plain_df(self, direction: Floats) -> Any:
        if self.satterthwaite:
            return self.equation.fit.satterthwaite_df(direction, self.kind)
        return self.equation.fit.df if self.equation.linear else np.inf


def _kind_of_errors(equation: Equation, asked: str) -> str:
    """Name the standard errors that an equation gets, which the model and clusters may decide."""
    if asked == "cautious":
        return asked
    if equation.design.sample.cluster is not None:
        return "CR2" if equation.linear else "linearised CR2"
    if kind_named(asked).robust and not equation.linear:
        return "HC0"  # The others correct the residuals of least squares.
    return asked


def _estimated(equation: Equation, options: Options) -> Equation:
    """Add the coefficients from x on, in the data's units."""
    design, fit = equation.design, equation.fit
    # r is triangular and these regressors come last, so the earlier ones play no part.
    block = slice(design.arms.start, len(equation.slopes))
    identity = np.eye(block.stop - block.start)
    basis_to_slopes = linalg.solve_triangular(equation.r[block, block], identity)
    response_unit = design.scale[equation.response] if equation.linear else 1.0
    units = response_unit / design.scale[block]
    estimates = basis_to_slopes @ equation.slopes[block] * units
    errors = _Errors(equation, basis_to_slopes @ fit.basis[block], options)
    has_paths = equation.is_path(len(estimates) - 1)  # If any slope is a path, the last is.
    skewness = _skewness(fit) if equation.linear and has_paths else 0.0

    coefficients = []
    for j, estimate in enumerate(estimates.tolist()):
        se, df, scores = errors.chosen(j)
        own = Coefficient(estimate, float(se * units[j]), float(df), errors.kind)
        # The verdict needs a second opinion on the paths only.
        if equation.is_path(j):
            own = replace(own, scores=scores, obstacle=errors.obstacle, skewness=skewness)
            own = replace(own, cautious=_second_opinion(own, errors, j, units[j]))
        coefficients.append(own)
    return replace(equation, coefficients=coefficients)


def _second_opinion(own: Coefficient, errors: _Errors, j: int, unit: float) -> Coefficient | None:
    """Return a coefficient as the cautious analysis has it, if that can be computed."""
    if errors.obstacle:
        return None
    if errors.kind == "cautious":
        return own
    se, df, _ = errors.cautious(j)
    return Coefficient(own.estimate, float(se * unit), float(df), "cautious")


def _full_leverage(design: Design, fit: Fit, r: Floats, cov_type: str) -> str | None:
    """Describe a row that the fit passes through whatever its value, or return None.

    Such a row rules out the cautious analysis. If it also rules out ``cov_type``, this raises.
    """
    row = int(fit.unabsorbed.argmin())
    if 1 - fit.unabsorbed[row] <= FULL_LEVERAGE:
        return None
    # The combination of the columns that is nonzero in this row alone.
    combination = np.abs(linalg.solve_triangular(r, np.asarray(fit.basis)[:, row]))
    is_part = combination > _PART_OF_COMBINATION * combination.max()
    obstacle = (
        f"{row_name(design.sample.rows, row)} has leverage 1, because it alone has its value "
        f"of {design.names(is_part)}"
    )
    for column in design.sample.columns:  # A category with one row is often mistyped.
        if column.levels and np.count_nonzero(column.values == column.values[row]) == 1:
            category = column.levels[int(column.values[row])]
            obstacle += f", whose category {category!r:.60} has one row"
    if cov_type == "cautious" or kind_named(cov_type).uses_leverage:
        raise ValueError(
            f"{obstacle}, so {cov_type} standard errors are undefined; merge a rare category, "
            "check or drop the row, or use HC1"
        )
    return obstacle


def _skewness(fit: Fit) -> float:
    e = fit.residuals  # With an intercept they have the mean 0, unless they are weighted.
    if fit.roots is not None:
        e = e / fit.roots
        e -= e.mean()
    variance = e @ e / len(e)
    third_moment = np.einsum("n,n,n->", e, e, e) / len(e)
    return float(third_moment / variance**1.5)


def _check_no_cluster_alone(design: Design, alone: np.ndarray) -> None:
    """Refuse a slope that one cluster decides, such as that of a treatment given to one school."""
    cluster = design.sample.cluster
    if cluster is not None and alone.any():
        j, number = np.argwhere(alone)[0]
        row = row_name(design.sample.rows, int(np.argmax(cluster.values == number)))
        raise ValueError(
            f"too few clusters: the slope on {design.column(design.arms.start + j)} cannot be "
            f"estimated without the cluster in {cluster} that holds {row}, so it has no "
            "cluster-robust standard error; each arm needs at least two clusters"
        )
