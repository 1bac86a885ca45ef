"""Cluster-robust standard errors: CR2 and the jackknife's CR3, with their degrees of freedom.

CR2 (Bell and McCaffrey, 2002) multiplies a cluster's residuals by the inverse root of their
covariance matrix, a pseudo-inverse if need be (Pustejovsky and Tipton, 2018). CR3 multiplies them
by the inverse of I - H, where H is the cluster's block of the hat matrix, so that a cluster's score
is the change in the estimate when it is left out. Without weights the two matrices are the same.

Both inverses are symmetric, so they can be applied to an estimate's direction instead of to the
residuals. The result is a *load* for each row, and a cluster's score is the sum of its rows' loads
times their residuals. There are two ways to the loads:

- Where every cluster of a batch has little leverage, a few terms of a power series give them.
- Otherwise they come from eigenvectors. The matrices differ from the identity only on the span of
  the cluster's regressors, so no matrix is wider than the model, however large the cluster.
"""

from collections.abc import Iterator
from functools import cached_property
from math import ceil, log
from typing import NamedTuple

import numpy as np
from scipy import special

from medtest._core import Floats, Values
from medtest._regression.absorbed import Absorbed
from medtest._regression.least_squares import FULL_LEVERAGE, Fit
from medtest._regression.satterthwaite import degrees_of_freedom

#: A batch of clusters has about so many cells of the design, which stay in the processor's cache.
_CELLS = 2**16
#: Up to this leverage of a cluster the series needs at most five terms, and beats eigenvectors.
_LITTLE_LEVERAGE = 0.01
#: The series stops when the rest of it is under this share of the loads.
_SERIES_TOLERANCE = 1e-12
#: A cluster decides an estimate if it alone fits more than this share of the squared direction.
#: A smaller share is rounding error.
_NEGLIGIBLE_SHARE = 1e-8


class Clusters:
    """The cluster of each row, numbered from 0 with no gaps."""

    def __init__(self, numbers: np.ndarray) -> None:
        self.numbers = numbers.astype(np.intp, copy=False)
        self.sizes = np.bincount(self.numbers)

    @cached_property
    def _by_size(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """The clusters of each size, and their rows with a column for each cluster."""
        order = np.argsort(self.numbers, kind="stable")
        starts = np.cumsum(self.sizes) - self.sizes
        groups = []
        for size in np.unique(self.sizes):
            members = np.flatnonzero(self.sizes == size)
            groups.append((members, order[starts[members] + np.arange(size)[:, None]]))
        return groups

    def batches(self, width: int) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Yield some clusters of one size at a time, and their rows with a column for each."""
        for members, rows in self._by_size:
            at_once = max(_CELLS // (len(rows) * width), 1)
            for start in range(0, len(members), at_once):
                some = slice(start, start + at_once)
                yield members[some], np.ascontiguousarray(rows[:, some])

    def sums(self, vectors: Floats, loads: Floats) -> Floats:
        """Sum each vector times the loads within each cluster. A cluster is a column."""
        from scipy import sparse  # It is slow to import, and only clusters need it.

        # Column i of this matrix holds one number: row i's load, in the place of its cluster.
        summing = sparse.csc_array(
            (loads, self.numbers, self._column_starts), shape=(len(self.sizes), len(loads))
        )
        sums = np.empty((len(vectors), len(self.sizes)))
        for i, vector in enumerate(vectors):
            sums[i] = summing @ vector
        return sums

    @cached_property
    def _column_starts(self) -> np.ndarray:
        return np.arange(len(self.numbers) + 1)

    def means(self, values: Floats) -> Floats:
        """Return the mean of each row's cluster."""
        return (np.bincount(self.numbers, values) / self.sizes)[self.numbers]


class Loads(NamedTuple):
    """Each row's load for CR2 and for CR3. Every array has a row for each direction."""

    cr2: Floats
    cr3: Floats
    alone: np.ndarray  # flags a cluster without which the estimate does not exist


class _Batch(NamedTuple):
    """Some clusters of one size. Arrays are indexed by vector, row in the cluster, and cluster."""

    directions: Floats
    hat: Absorbed  # H, for CR3
    absorbed: Absorbed  # what CR2 makes up for, which is H again without weights
    roots: Floats | None


def cluster_loads(fit: Fit, directions: Floats, clusters: Clusters) -> Loads:
    """Inflate each direction for CR2 and for CR3."""
    cr2 = np.empty(directions.shape)
    cr3 = np.empty(directions.shape)
    fitted_alone = np.zeros((len(directions), len(clusters.sizes)))
    for members, rows in clusters.batches(width=len(fit.absorbed.factor)):
        batch = _gather(fit, directions, rows)
        leverage = _bound_on_leverage(batch.absorbed)
        if leverage <= _LITTLE_LEVERAGE:
            cr2[:, rows], cr3[:, rows] = _loads_by_series(batch, leverage)
        else:
            cr2[:, rows], cr3[:, rows], fitted_alone[:, members] = _loads_by_eigenvectors(batch)

    unweighted = directions if fit.roots is None else directions / fit.roots
    negligible = _NEGLIGIBLE_SHARE * np.vecdot(unweighted, unweighted)
    return Loads(cr2, cr3, alone=fitted_alone > negligible[:, None])


def _gather(fit: Fit, directions: Floats, rows: np.ndarray) -> _Batch:
    def of_rows(vectors: Floats) -> Floats:
        return np.take(vectors, rows, axis=-1)

    hat = Absorbed(of_rows(np.asarray(fit.basis)), middle=None)
    if fit.roots is None:
        return _Batch(of_rows(directions), hat, hat, None)
    absorbed = fit.absorbed._replace(factor=of_rows(fit.absorbed.factor))
    return _Batch(of_rows(directions), hat, absorbed, of_rows(fit.roots))


def _bound_on_leverage(absorbed: Absorbed) -> float:
    """Bound the eigenvalues of every cluster's block of this matrix, and of the hat matrix."""
    squares = np.einsum("krg,krg->kg", absorbed.factor, absorbed.factor)
    if absorbed.middle is None:
        return float(squares.sum(axis=0).max())  # the trace
    # Entry (i, j) of the middle adds at most itself times the lengths of vectors i and j.
    lengths = np.sqrt(squares)
    return float(np.einsum("kg,kg->g", lengths, np.abs(absorbed.middle) @ lengths).max())


def _loads_by_series(batch: _Batch, leverage: float) -> tuple[Floats, Floats]:
    """Return the loads of CR2 and CR3 from the binomial series of (I - H)^(-1/2) and (I - H)^-1."""
    # Term j is at most leverage^j of the first, so the first that is left out is negligible.
    terms = ceil(log(_SERIES_TOLERANCE) / log(max(leverage, _SERIES_TOLERANCE)))
    powers = _powers(batch.hat, batch.directions, terms)
    cr3 = powers.sum(axis=0)

    j = np.arange(terms)
    coefficients = special.binom(j - 0.5, j)  # 1, 1/2, 3/8, 5/16, ...
    if batch.roots is None:
        return np.tensordot(coefficients, powers, axes=1), cr3
    powers = _powers(batch.absorbed, batch.directions * batch.roots, terms)
    return np.tensordot(coefficients, powers, axes=1) / batch.roots, cr3


def _powers(matrix: Absorbed, directions: Floats, terms: int) -> Floats:
    """Return d, Ad, A²d and so on for each direction d, where A is each cluster's own block."""
    powers = np.empty((terms, *directions.shape))
    powers[0] = directions
    for j in range(1, terms):
        coordinates = np.einsum("krg,drg->dkg", matrix.factor, powers[j - 1])
        coordinates = matrix.through_middle(coordinates)
        np.einsum("krg,dkg->drg", matrix.factor, coordinates, out=powers[j])
    return powers


def _loads_by_eigenvectors(batch: _Batch) -> tuple[Floats, Floats, Floats]:
    """Return the loads of CR2 and CR3, and how much of each direction a cluster fits alone."""
    # NumPy's linear algebra wants the clusters first, so every array is transposed.
    directions = batch.directions.T
    roots = 1.0 if batch.roots is None else batch.roots.T[..., None]

    axes, inverses = _pseudo_inverse(batch.hat)
    cr3 = axes @ (inverses * (axes.mT @ directions))

    if batch.roots is not None:
        axes, inverses = _pseudo_inverse(batch.absorbed)
    coordinates = axes.mT @ (directions * roots)
    cr2 = axes @ (np.sqrt(inverses) * coordinates) / roots

    # Along an axis that has no inverse, the fit passes through the cluster whatever its values.
    unweighted = axes.mT @ (directions / roots)
    fitted_alone = np.sum(unweighted**2, axis=1, where=inverses == 0)
    return cr2.T, cr3.T, fitted_alone.T


def _pseudo_inverse(matrix: Absorbed) -> tuple[Floats, Floats]:
    """Return each cluster's eigenvectors of I - A, and 1 over their eigenvalues.

    Only those in the span of the factor are needed. An eigenvalue of 0 gets the inverse 0.
    """
    span, triangle = np.linalg.qr(matrix.factor.T)
    absorbed, axes = np.linalg.eigh(triangle @ matrix.through_middle(triangle.mT))
    eigenvalues = np.where(absorbed < FULL_LEVERAGE, 1 - absorbed, np.inf)
    return span @ axes, 1 / eigenvalues[..., None]


def cluster_error(fit: Fit, loads: Floats, clusters: Clusters) -> tuple[Values, Values, Floats]:
    """Return a standard error, its degrees of freedom, and the scores whose length it is."""
    (scores,) = clusters.sums(fit.residuals[None], loads)

    # The scores' covariances are those of ``Fit.absorbed``, summed over the clusters' rows.
    if fit.roots is not None:
        loads = loads * fit.roots
    absorbed = fit.absorbed._replace(factor=clusters.sums(fit.absorbed.factor, loads))
    (squared_loads,) = clusters.sums(loads[None], loads)
    diagonal = absorbed.diagonal()
    variances = squared_loads - diagonal
    # The sums hold the loads already, so each counts with the load 1.
    df = degrees_of_freedom(variances, absorbed, np.ones(len(scores)), diagonal)
    return np.sqrt(scores @ scores), df, scores


def score_correlation(first: Floats, second: Floats) -> tuple[float, float]:
    """Estimate the correlation of two t-ratios from their clusters' scores, with its z-score."""
    products = first / np.linalg.norm(first) * (second / np.linalg.norm(second))
    correlation = float(products.sum())
    standard_error = float(np.linalg.norm(products))
    if standard_error == 0:
        return 0.0, 0.0
    return correlation, correlation / standard_error
