"""Satterthwaite's degrees of freedom for a sandwich (Bell and McCaffrey, 2002).

A squared standard error is a sum of squared scores, one for each row or cluster. If the
disturbances were normal with one variance, the scores would have a covariance matrix G, and the
sum would have the first two moments of a χ² with (trace G)² / trace G² degrees of freedom.
"""

import numpy as np

from medtest._core import Floats, Values
from medtest._regression.absorbed import Absorbed, pieces


def degrees_of_freedom(
    variances: Floats, absorbed: Absorbed, squared_loads: Floats, diagonal: Floats
) -> Values:
    """Return (trace G)² / trace G², without forming G.

    G has the ``variances`` on its diagonal. Off it, entry (i, j) is minus that of the absorbed
    matrix, times the loads of scores i and j. ``diagonal`` holds those same products for i = j,
    which every caller has at hand. It is overwritten.
    """
    covariances = _sum_of_squared_covariances(absorbed, squared_loads, diagonal)
    trace_of_square = np.vecdot(variances, variances) + covariances
    return variances.sum(axis=-1) ** 2 / trace_of_square


def _sum_of_squared_covariances(
    absorbed: Absorbed, squared_loads: Floats, diagonal: Floats
) -> Values:
    """Sum the squares of G's entries off its diagonal.

    The squares of all the entries of the large matrix F'MF sum to the trace of the square of the
    small one, MFF'. The diagonal's squares are then subtracted. A score with leverage near 1 would
    swamp that subtraction, so the largest is counted apart.
    """
    batch = squared_loads.shape[:-1]
    factor = np.broadcast_to(absorbed.factor, (*batch, *absorbed.factor.shape[-2:]))
    largest = np.abs(diagonal, out=diagonal).argmax(axis=-1, keepdims=True)

    # Among the other scores.
    np.put_along_axis(diagonal, largest, 0, axis=-1)
    products = _products_without(largest, factor, squared_loads)
    small = absorbed.through_middle(products)
    among_others = np.sum(small * small.mT, axis=(-2, -1)) - np.vecdot(diagonal, diagonal)

    # Between the largest and the others, once in its row of G and once in its column.
    its_column = absorbed.through_middle(np.take_along_axis(factor, largest[..., None], axis=-1))
    its_squared_load = np.take_along_axis(squared_loads, largest, axis=-1)[..., 0]
    with_largest = 2 * its_squared_load * (its_column.mT @ products @ its_column)[..., 0, 0]
    return np.maximum(among_others + with_largest, 0)


def _products_without(left_out: np.ndarray, factor: Floats, squared_loads: Floats) -> Floats:
    """Return ``(factor * squared_loads) @ factor.T``, summed over every score but one."""
    *batch, width, scores = factor.shape
    products = np.zeros((*batch, width, width))
    for some in pieces(scores):
        is_left_out = np.arange(some.start, some.stop) == left_out
        weights = np.where(is_left_out, 0.0, squared_loads[..., some])
        part = factor[..., some]
        products += (part * weights[..., None, :]) @ part.mT
    return products
