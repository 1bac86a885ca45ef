"""The standardised design matrix and its QR factors.

The columns stand in the order intercept, covariates, x, mediators, y, so one factorisation serves
every regression. It shows collinearity, perfect fits and leverage, and it gives orthogonal
regressors whatever the units of the data.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg

from medtest._analysis.data.columns import MOST_CELLS, Column
from medtest._analysis.data.sample import Sample
from medtest._core import Floats
from medtest._names import listed
from medtest._regression.clusters import Clusters

#: A column with less than this share of its spread left unexplained is a combination of others.
TOLERANCE = 1e-7
#: A slope is a ratio of two spreads, and a float holds powers of ten up to 308.
_WIDEST_UNITS = 290
#: The relative rounding errors of single and double precision.
_SINGLE_ROUNDING, _DOUBLE_ROUNDING = 2.0**-24, 2.0**-52
#: The first rows show most columns to need double precision, which spares a pass over the rest.
_FIRST_ROWS = 100


@dataclass(frozen=True)
class Design:
    """Columns of mean 0 and variance 1 after the intercept, equal to ``√n q.T @ r``."""

    sample: Sample
    q: Floats  # orthonormal vectors, one to a row
    r: Floats
    scale: Floats  # the standard deviation of each column in the data's units
    source: np.ndarray  # the place in sample.columns that each came from; -1 for the intercept
    roots: Floats | None  # of the sampling weights, scaled to mean 1; the columns are times these

    @property
    def arms(self) -> slice:
        """Where x stands: one column, or one for each arm but the reference."""
        return slice(self.mediators.start - self.sample.x.width, self.mediators.start)

    @property
    def mediators(self) -> slice:
        return slice(len(self.q) - 1 - len(self.sample.mediators), len(self.q) - 1)

    @cached_property
    def clusters(self) -> Clusters | None:
        """The rows' clusters, which are sorted out once for all the regressions."""
        cluster = self.sample.cluster
        return None if cluster is None else Clusters(cluster.values)

    def column(self, j: int) -> Column:
        return self.sample.columns[self.source[j]]

    def names(self, used: np.ndarray) -> str:
        """List the data's columns behind the flagged leading columns of the design."""
        places = np.unique(self.source[: len(used)][used])
        return listed(self.sample.columns[i].name for i in places if i >= 0)


def build(sample: Sample, binary: bool) -> Design:
    """Factorise the sample, refusing collinear columns and perfect fits."""
    n = len(sample.rows)
    widths = [column.width for column in sample.columns]
    source = np.repeat(np.arange(-1, len(widths)), [1, *widths])
    if n * len(source) > MOST_CELLS:
        raise ValueError(
            f"the model is too large: {n} rows by {len(source)} columns, {max(widths)} of them "
            f"from {sample.columns[np.argmax(widths)]}, is over {MOST_CELLS:,} cells"
        )
    matrix = np.empty((n, len(source)), order="F")
    matrix[:, 0] = 1
    scale, rounding = np.ones(len(source)), np.zeros(len(source))
    regressors = (values for column in sample.columns for values in column.regressors())
    for j, values in enumerate(regressors, start=1):
        _, scale[j], rounding[j] = standardise(values, out=matrix[:, j])
    _check_units(sample, scale[source >= len(sample.covariates)])
    roots = None
    if sample.weights is not None:
        weights = sample.weights.values / sample.weights.values.max()
        roots = np.sqrt(weights / weights.mean())
        matrix *= roots[:, None]
    q, r = linalg.qr(matrix, mode="economic", overwrite_a=True, check_finite=False)
    design = Design(sample, q.T, r / np.sqrt(n), scale, source, roots)
    # A binary outcome that is fitted perfectly is reported as separation.
    checked = len(source) - 1 if binary else len(source)
    for j in range(1, checked):
        _check_independent(design, j, rounding)
    return design


def standardise(values: Floats, out: Floats | None = None) -> tuple[Floats, float, float]:
    """Return z-scores, the standard deviation, and the rounding error of one z-score."""
    # Scaling by a power of two is exact, and keeps the squares from overflow and underflow.
    _, exponent = np.frexp(max(values.max(), -values.min()))
    scores = np.ldexp(values, -exponent, out=out)
    # Stata stores a computed variable in single precision. Whole numbers are taken as exact.
    is_single = _fits_single_precision(scores) and np.any(values != np.rint(values))
    rounding = _SINGLE_ROUNDING if is_single else _DOUBLE_ROUNDING
    scores -= scores.mean()
    spread = np.sqrt(scores @ scores / len(scores))
    scores /= spread
    return scores, np.ldexp(spread, exponent), rounding / spread


def _fits_single_precision(values: Floats) -> bool:
    return all(np.all(part == part.astype(np.float32)) for part in (values[:_FIRST_ROWS], values))


def _check_units(sample: Sample, spreads: Floats) -> None:
    """Refuse units so unlike that a slope would overflow or underflow."""
    powers_of_ten = np.log10([*np.fmax(spreads, np.finfo(float).tiny), 1])
    if np.ptp(powers_of_ten) > _WIDEST_UNITS:
        names = listed(column.name for column in sample.columns[len(sample.covariates) :])
        raise ValueError(
            f"the standard deviations of {names} are too extreme for the effects to be stored "
            f"({', '.join(f'{spread:.0e}' for spread in spreads)}); change their units"
        )


def _check_independent(design: Design, j: int, rounding: Floats) -> None:
    """Refuse column j if the earlier ones leave no more of it than rounding could."""
    r = design.r
    # The sizes of its slopes on the earlier columns, which pass their rounding on to it.
    weights = np.abs(linalg.solve_triangular(r[:j, :j], r[:j, j]))
    noise = TOLERANCE + rounding[j] + weights @ rounding[:j]
    if abs(r[j, j]) > noise:
        return
    column = design.column(j)
    others = design.names((weights > noise) & (design.source[:j] != design.source[j]))
    if not others:
        raise ValueError(f"{column} is constant apart from rounding error")
    if j >= design.mediators.start:
        collinear = "" if column is design.sample.y else ", so they are collinear"
        raise ValueError(
            f"perfect fit: {column} is an exact linear function of {others}{collinear}, "
            "and no residual is left to test against"
        )
    raise ValueError(f"{column} is collinear with {others}; leave one of them out")
