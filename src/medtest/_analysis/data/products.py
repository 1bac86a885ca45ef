"""Columns that are products of others, told by their values, however they were centred."""

from collections.abc import Iterator
from itertools import compress, product

import numpy as np

from medtest._core import Floats
from medtest._names import listed, quoted
from medtest._reader import RECIPES

#: Regressors by name. An indicator of a level goes by its column's name.
Terms = list[tuple[object, Floats]]

_SCREENED_ROWS, _MOST_FACTORS = 500, 40
#: What a product may leave of a column, beside what its factors leave: rounding, and no more.
_ROUNDING = 0.03


def products(firsts: Terms, seconds: Terms, candidates: Terms) -> Iterator[tuple[object, ...]]:
    """Yield each candidate that is one of ``firsts`` times one of ``seconds``, with those two."""
    if not candidates or (n := len(candidates[0][1])) < 10:
        return
    rows = np.random.default_rng(0).choice(n, min(n, _SCREENED_ROWS), replace=False)
    screened = _scores(np.array([values[rows] for _, values in candidates]))
    for (one, a), (other, b) in product(firsts[:_MOST_FACTORS], seconds[:_MOST_FACTORS]):
        for name, values in compress(candidates, _fit(a[rows], b[rows], screened)[0]):
            # A few odd rows can fit any product, so the others must bear it out.
            fits, left = _fit(a, b, scores := _scores(values[None]))
            usual = np.delete(np.arange(n), np.argpartition(np.abs([left, scores]), -2)[..., -2:])
            if fits and _fit(a[usual], b[usual], _scores(values[None, usual]))[0]:
                yield name, one, other


def _scores(rows: Floats) -> Floats:
    """Centre each row and give it length 1, or 0 if it is constant."""
    rows = rows / np.maximum(np.abs(rows).max(axis=-1, keepdims=True), 1e-300)
    rows = rows - rows.mean(axis=-1, keepdims=True)
    length = np.linalg.norm(rows, axis=-1, keepdims=True)
    return rows / np.where(length > 1e-12, length, np.inf)


def _fit(a: Floats, b: Floats, candidates: Floats) -> tuple[np.ndarray, Floats]:
    """Tell which candidates need the product and no more, and return what a and b leave of them."""
    a, b = _scores(np.array([a, b]))
    factors = _scores(np.array([a, b, a * b]))
    left = [
        candidates - np.linalg.lstsq(used.T, candidates.T, 1e-7)[0].T @ used
        for used in (factors[:2], factors)
    ]
    before, after = np.linalg.norm(left, axis=-1)
    return (before > 1e-6) & (after < _ROUNDING * before), left[0]


def check_not_of_mediator(mediators: Terms, others: Terms, covariates: Terms) -> None:
    """Refuse a regressor of the mediator's own model that is made from the mediator."""
    for name, m, other in products(mediators, mediators + others, covariates):
        what = (
            f"a function of {quoted(m)}" if m == other else f"the product of {listed([other, m])}"
        )
        raise ValueError(
            f"{quoted(name)} is {what}, so it cannot be in the mediator's own model, where it "
            "would distort the first path. Put it in the outcome's model alone and use "
            f"mediation_test_from_fits, as {RECIPES} shows"
        )


def product_note(names: list[object]) -> list[str]:
    """Say what a product of x or m does to the meaning of a path."""
    return [
        f"With {listed(dict.fromkeys(names))} in a model, a path is not one slope. It is tested "
        "only where the variable it interacts with is 0; for a square, where x or m itself is 0. "
        "If the variable was centred for the product, that is at its centre."
    ] * bool(names)
