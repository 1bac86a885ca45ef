"""Satterthwaite's degrees of freedom for a sandwich (Bell and McCaffrey, 2002).

A squared standard error is a sum of squared scores, one for each row or cluster. If the
disturbances were normal with one variance, the scores would have a covariance matrix G, and the
sum would have the first two moments of a χ² with (trace G)² / trace G² degrees of freedom.
"""

import numpy as np

from medtest._core import Floats, Values

#: Products are summed over so many scores at a time, which spares a copy of the whole design.
_SCORES_AT_ONCE = 2**12


def degrees_of_freedom(
    variances: Floats, left: Floats, right: Floats, squared_loads: Floats
) -> Values:
    """Return (trace G)² / trace G², without forming G.

    G has the ``variances`` on its diagonal. Off it, entry (i, j) is that of ``-left.T @ right``,
    times the loads of scores i and j.
    """
    covariances = _sum_of_squared_covariances(left, right, squared_loads)
    trace_of_square = np.vecdot(variances, variances) + covariances
    return variances.sum(axis=-1) ** 2 / trace_of_square


def _sum_of_squared_covariances(left: Floats, right: Floats, squared_loads: Floats) -> Values:
    """Sum the squares of G's entries off its diagonal.

    The squares of all the entries of the large matrix ``left.T @ right`` sum to the trace of the
    square of the small one, ``left @ right.T``. The diagonal's squares are then subtracted. A score
    with leverage near 1 would swamp that subtraction, so the largest is counted apart.
    """
    left = np.broadcast_to(left, (*squared_loads.shape[:-1], *left.shape[-2:]))
    right = np.broadcast_to(right, left.shape)
    diagonal = np.einsum("...kg,...kg->...g", left, right)
    diagonal *= squared_loads
    largest = np.abs(diagonal, out=diagonal).argmax(axis=-1, keepdims=True)

    # Among the other scores.
    np.put_along_axis(diagonal, largest, 0, axis=-1)
    small = _products_without(largest, left, right, squared_loads)
    among_others = np.sum(small * small.mT, axis=(-2, -1)) - np.vecdot(diagonal, diagonal)

    # Between the largest and the others, once in its row of G and once in its column.
    its_left = np.take_along_axis(left, largest[..., None], axis=-1)
    its_right = np.take_along_axis(right, largest[..., None], axis=-1)
    its_squared_load = np.take_along_axis(squared_loads, largest, axis=-1)[..., 0]
    with_largest = 2 * its_squared_load * (its_right.mT @ small @ its_left)[..., 0, 0]
    return np.maximum(among_others + with_largest, 0)


def _products_without(
    left_out: np.ndarray, left: Floats, right: Floats, squared_loads: Floats
) -> Floats:
    """Return ``(left * squared_loads) @ right.T``, summed over every score but one."""
    *batch, width, scores = left.shape
    products = np.zeros((*batch, width, width))
    for start in range(0, scores, _SCORES_AT_ONCE):
        stop = min(start + _SCORES_AT_ONCE, scores)
        is_left_out = np.arange(start, stop) == left_out
        weights = np.where(is_left_out, 0.0, squared_loads[..., start:stop])
        products += (left[..., start:stop] * weights[..., None, :]) @ right[..., start:stop].mT
    return products
