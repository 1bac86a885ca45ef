"""What a fit takes from its disturbances: a matrix that is too large to form, held in factors."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from medtest._core import Floats

#: Long sums are taken over so many rows at a time, which spares large temporary arrays.
_ROWS_AT_ONCE = 2**13


def pieces(n: int) -> Iterator[slice]:
    """Cut n rows into pieces that stay in the processor's cache."""
    for start in range(0, n, _ROWS_AT_ONCE):
        yield slice(start, min(start + _ROWS_AT_ONCE, n))


class Absorbed(NamedTuple):
    """The symmetric matrix A = ``factor.T @ middle @ factor``.

    Independent disturbances of variance 1 leave residuals with the covariance matrix I - A.
    """

    factor: Floats  # a few vectors, with a column for each row or cluster of the data
    middle: Floats | None  # a small symmetric matrix, or None for the identity

    def through_middle(self, vectors: Floats) -> Floats:
        """Return ``middle @ vectors``."""
        return vectors if self.middle is None else self.middle @ vectors

    def diagonal(self) -> Floats:
        """Return the diagonal of A."""
        *batch, _, n = self.factor.shape
        diagonal = np.empty((*batch, n))
        for rows in pieces(n):
            part = self.factor[..., rows]
            diagonal[..., rows] = np.einsum("...kn,...kn->...n", part, self.through_middle(part))
        return diagonal
