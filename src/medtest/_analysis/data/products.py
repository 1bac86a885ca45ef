"""Columns that are products of others, told by their values, however they were centred."""

from collections.abc import Iterator
from itertools import compress, product

import numpy as np

from medtest._core import Floats
from medtest._names import listed, quoted
from medtest._reader import RECIPES

#: Regressors by name. An indicator of a category goes by its column's name.
Terms = list[tuple[object, Floats]]

#: Every pair of factors is tried on so many rows, and only a pair that fits on all of them.
_SCREENED_ROWS = 500
#: The pairs grow as the square of the factors, so only this many are tried on each side.
_MOST_FACTORS = 40
#: With fewer rows than this, a product may fit by chance.
_FEWEST_ROWS = 10
#: What a product may leave of a column, beside what its factors leave: rounding, and no more.
_ROUNDING = 0.03
#: A column of length 1 that leaves less than this is a linear function of the factors.
_NOTHING_LEFT = 1e-6
#: A direction this much weaker than the strongest is a factor repeated, and is left out.
_RANK_TOLERANCE = 1e-7
#: Numbers of size 1 that vary by less than this are constant but for rounding.
_CONSTANT = 1e-12


def products(firsts: Terms, seconds: Terms, candidates: Terms) -> Iterator[tuple[object, ...]]:
    """Yield each candidate that is one of ``firsts`` times one of ``seconds``, with those two."""
    if not candidates:
        return
    n = len(candidates[0][1])
    if n < _FEWEST_ROWS:
        return
    rows = np.random.default_rng(0).choice(n, min(n, _SCREENED_ROWS), replace=False)
    screened = _scores(np.array([values[rows] for _, values in candidates]))
    for (first, a), (second, b) in product(firsts[:_MOST_FACTORS], seconds[:_MOST_FACTORS]):
        passed, _ = _fit(a[rows], b[rows], screened)
        for name, values in compress(candidates, passed):
            if _is_product(values, a, b):
                yield name, first, second


def _is_product(values: Floats, a: Floats, b: Floats) -> bool:
    """Tell a product by all rows. A few odd rows can fit any, so the others must bear it out."""
    scores = _scores(values[None])
    fits, residuals = _fit(a, b, scores)
    if not fits:
        return False
    # The two largest values, and the two that the factors alone explain worst.
    odd = np.argpartition(np.abs([residuals, scores]), -2)[..., -2:]
    usual = np.delete(np.arange(len(values)), odd)
    fits, _ = _fit(a[usual], b[usual], _scores(values[None, usual]))
    return bool(fits)


def _scores(rows: Floats) -> Floats:
    """Centre each row and give it length 1, or 0 if it is constant."""
    largest = np.abs(rows).max(axis=-1, keepdims=True)
    rows = rows / np.maximum(largest, 1e-300)  # so that no square overflows
    rows = rows - rows.mean(axis=-1, keepdims=True)
    length = np.linalg.norm(rows, axis=-1, keepdims=True)
    return rows / np.where(length > _CONSTANT, length, np.inf)


def _fit(a: Floats, b: Floats, candidates: Floats) -> tuple[np.ndarray, Floats]:
    """Tell which candidates need the product and no more, and return what a and b leave of them."""
    a, b = _scores(np.array([a, b]))
    regressors = _scores(np.array([a, b, a * b]))
    without_product = _residuals(candidates, regressors[:2])
    with_product = _residuals(candidates, regressors)
    before = np.linalg.norm(without_product, axis=-1)
    after = np.linalg.norm(with_product, axis=-1)
    return (before > _NOTHING_LEFT) & (after < _ROUNDING * before), without_product


def _residuals(candidates: Floats, regressors: Floats) -> Floats:
    """Regress each candidate on the regressors. Both have one variable to a row."""
    slopes = np.linalg.lstsq(regressors.T, candidates.T, _RANK_TOLERANCE)[0]
    return candidates - slopes.T @ regressors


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
    if not names:
        return []
    return [
        f"With {listed(dict.fromkeys(names))} in a model, a path is not one slope. It is tested "
        "only where the variable it interacts with is 0; for a square, where x or m itself is 0. "
        "If the variable was centred for the product, that is at its centre."
    ]
