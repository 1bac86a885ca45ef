"""Least squares on orthonormal regressors, with its sandwich."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from medtest._core import Floats, Values
from medtest._regression.absorbed import Absorbed, pieces
from medtest._regression.satterthwaite import degrees_of_freedom
from medtest._regression.standard_errors import kind_named

#: Leverage above this is 1 but for rounding.
FULL_LEVERAGE = 1 - 1e-10

#: With more regressors than this, it pays to look for the few rows that a contrast rests on.
_MANY_REGRESSORS = 20
#: The rows that are then left out change the degrees of freedom by about this share at most.
_NEGLIGIBLE_SHARE = 1e-6


@dataclass(frozen=True)
class Fit:
    """A regression: orthonormal vectors that span its regressors, and its residuals.

    Every estimate is the dot product of the response with a *direction* in that span.
    """

    basis: Sequence[Floats] | Floats
    residuals: Floats
    variance: float | None = None  # of a disturbance, where the model fixes it
    roots: Floats | None = None  # of sampling weights; the basis and residuals are times these

    @property
    def n(self) -> int:
        return self.residuals.shape[-1]

    @property
    def df(self) -> int:
        return self.n - len(self.basis)

    @property
    def leverage(self) -> Floats:
        """Each row's leverage, in a new array."""
        if isinstance(self.basis, np.ndarray):
            return np.einsum("k...,k...->...", self.basis, self.basis)
        return np.asarray(sum(vector * vector for vector in self.basis))

    @cached_property
    def unabsorbed(self) -> Floats:
        """One less each row's leverage.

        Only without weights is this one less the diagonal of ``absorbed``.
        """
        leverage = self.leverage
        return np.subtract(1, leverage, out=leverage)

    @cached_property
    def absorbed(self) -> Absorbed:
        """What the fit takes from independent disturbances of variance 1.

        Without weights that is the hat matrix. With them, let u = basis / roots and
        v = basis * roots, each with a row for each of the k regressors. The hat matrix of the
        unweighted response is H = u'v. The unweighted residuals, ``residuals / roots``, have the
        covariances (I - H)(I - H)' = I - (u'v + v'u - u'vv'u). The bracket is what is absorbed.
        """
        if isinstance(self.basis, np.ndarray):
            basis = self.basis
        else:  # ``successive_fits`` gives a list of vectors, some of them shared by the batch.
            basis = np.stack(np.broadcast_arrays(*self.basis), axis=-2)
        if self.roots is None:
            return Absorbed(basis, middle=None)

        # With u stacked on v as the factor, the blocks [[-vv', I], [I, 0]] give the bracket.
        k = len(basis)
        factor = np.empty((2 * k, self.n))
        np.divide(basis, self.roots, out=factor[:k])  # u
        v = np.multiply(basis, self.roots, out=factor[k:])
        identity = np.eye(k)
        middle = np.block([[-(v @ v.T), identity], [identity, np.zeros((k, k))]])
        return Absorbed(factor, middle)

    @cached_property
    def _residual_variances(self) -> Floats:
        """The diagonal of the residuals' covariances, for disturbances of variance 1."""
        if self.roots is None:
            return self.unabsorbed
        return 1 - self.absorbed.diagonal()

    def _divisors(self, cov_type: str) -> Floats:
        """Return what makes up, in each row, for the share of its disturbance that is absorbed."""
        divisor = kind_named(cov_type).divisor
        if divisor is None:
            raise ValueError(f"{cov_type} standard errors are not a sandwich")
        found = np.asarray(divisor(self))
        return found if found.ndim else np.broadcast_to(found, self.n)

    def se(self, direction: Floats, cov_type: str) -> Values:
        """Return the standard error of the estimate with this direction."""
        if not kind_named(cov_type).robust:
            return np.sqrt(np.vecdot(direction, direction) * self._pooled_variance)
        divisors = self._divisors(cov_type)
        variance: Values = 0.0
        for rows in pieces(self.n):
            scores = direction[..., rows] / divisors[..., rows] * self.residuals[..., rows]
            variance += np.vecdot(scores, scores)
        return np.sqrt(variance)

    @property
    def _pooled_variance(self) -> Values:
        if self.variance is not None:
            return self.variance
        return np.vecdot(self.residuals, self.residuals) / self.df

    def equal_variance_se(self, direction: Floats) -> Values:
        """Return the standard error for disturbances with one variance, weighted or not."""
        if self.roots is None:
            return self.se(direction, "nonrobust")
        unweighted = Fit(self.basis, self.residuals / self.roots, self.variance)
        return unweighted.se(direction * self.roots, "nonrobust")

    def satterthwaite_df(self, direction: Floats, cov_type: str) -> Values:
        """Return the degrees of freedom of the standard error that ``se`` gives."""
        if not kind_named(cov_type).robust:
            return np.full(direction.shape[:-1], float(self.df))
        # A row's score is its load times its residual, in the data's own unweighted units.
        loads = direction / self._divisors(cov_type)
        if self.roots is not None:
            loads *= self.roots
        squared_loads = np.square(loads, out=loads)
        variances = squared_loads * self._residual_variances
        diagonal = squared_loads - variances  # what the fit absorbs of each score's variance

        absorbed = self.absorbed
        if direction.ndim == 1 and len(absorbed.factor) > _MANY_REGRESSORS:
            matters = _rows_that_matter(squared_loads, variances, len(absorbed.factor))
            if matters.mean() < 0.5:  # Otherwise copying the rows costs more than it saves.
                absorbed = absorbed._replace(factor=absorbed.factor.compress(matters, axis=-1))
                squared_loads = squared_loads[matters]
                diagonal = diagonal[matters]
        return degrees_of_freedom(variances, absorbed, squared_loads, diagonal)


def _rows_that_matter(squared_loads: Floats, variances: Floats, regressors: int) -> np.ndarray:
    """Flag the rows whose scores have covariances worth adding up.

    Among many arms a contrast rests on few rows, and the others would take nearly all the time.
    The squared covariances of rows with squared loads under s sum to at most about
    s * (the largest squared load) * regressors. That is kept far below the squared variances.
    """
    allowed = _NEGLIGIBLE_SHARE * (variances @ variances)
    return squared_loads > allowed / (squared_loads.max() * regressors)


def successive_fits(columns: Iterable[Floats]) -> Iterator[tuple[Floats, Floats, Fit]]:
    """Regress each column but the first on all before it, for a batch of small samples.

    This is the modified method of Gram and Schmidt. Each step yields the slope on the column just
    before, the length of what is new in that column, and the fit. The slope's direction is
    ``fit.basis[-1] / length``.
    """
    residuals, *others = columns
    basis: list[Floats] = []
    for column in others:
        # What the last regression left over is the new part of this one's last regressor.
        length = np.sqrt(np.vecdot(residuals, residuals))
        basis = [*basis, residuals * (1 / length)[..., None]]
        residuals = column
        for vector in basis:
            along = np.vecdot(vector, residuals)
            residuals = residuals - along[..., None] * vector
        yield along / length, length, Fit(basis, residuals)


def cross_products(columns: Floats, weights: Floats) -> Floats:
    """Return ``sums[i, j, b]``, the sum of columns i and j multiplied, under row b of weights.

    ``columns[i]`` is one row for the whole batch, or a row for each member.
    """
    if columns.ndim == 3:
        return np.vecdot((columns * weights)[:, None], columns)
    if len(columns) < len(weights):  # Then the products of the columns are worth keeping.
        return (columns[:, None] * columns) @ weights.T
    return np.stack([(columns * each) @ columns.T for each in weights], axis=-1)


def eliminate(matrix: Floats, columns: Iterable[int], least: Values) -> Floats:
    """Partial these columns out of a batch of cross products, in place, and return their pivots.

    This is Gauss-Jordan elimination. The columns' rows then hold the slopes of every later column
    on them. A column whose pivot is under ``least`` adds nothing to those before it: it gets the
    slope 0 and the pivot NaN.
    """
    pivots = []
    for k in columns:
        pivot = np.where(matrix[k, k] > least, matrix[k, k], np.nan)
        reciprocal = np.fmax(1 / pivot, 0)  # fmax turns NaN into 0.
        slopes = matrix[k, k + 1 :] * reciprocal
        matrix[:, k + 1 :] -= matrix[:, k, None] * slopes
        matrix[k, k + 1 :] = slopes
        pivots.append(pivot)
    return np.array(pivots)


def resample(rng: np.random.Generator, resamples: int, n: int) -> Floats:
    """Count how often each of n units is drawn, with replacement, in each resample."""
    drawn = rng.integers(n, size=(resamples, n))
    # Each resample gets n cells of its own, so that one count serves them all.
    cells = drawn + n * np.arange(resamples)[:, None]
    counts = np.bincount(cells.ravel(), minlength=cells.size)
    return counts.reshape(resamples, n).astype(float)
