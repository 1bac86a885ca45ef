"""Laws of the disturbances, and variance functions: the paper's by name, or the reader's own."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.random import Generator

from medtest._core import Floats

Shape = tuple[int, ...]
Law = Callable[[Generator, Shape], Floats]
Scale = Callable[[Floats], Floats]


#: Each has mean 0 and variance 1.
LAWS: dict[str, Law] = {
    "normal": lambda rng, shape: rng.standard_normal(shape),
    "t5": lambda rng, shape: rng.standard_t(5, shape) * np.sqrt(3 / 5),
    "chi2": lambda rng, shape: (rng.chisquare(3, shape) - 3) / np.sqrt(6),
    "lognormal": lambda rng, shape: (
        (np.exp(rng.standard_normal(shape)) - np.exp(0.5)) / np.sqrt(np.e * (np.e - 1))
    ),
}

#: The disturbances' standard deviation given x: the paper's cases (i), (ii) and (iii).
SCALES: dict[str, Scale] = {
    "constant": np.ones_like,
    "abs": np.abs,
    "exp": lambda x: np.exp(0.4 * x),
}


def named(argument: str, choice: Any, known: Mapping[str, Any]) -> tuple[str, Any]:
    """Return the label and the function for a known name or for a function."""
    if callable(choice):
        name = getattr(choice, "__name__", "")
        return (name if name.isidentifier() and name not in known else "custom"), choice
    if isinstance(choice, str) and choice in known:
        return choice, known[choice]
    raise ValueError(f"{argument} must be one of {list(known)} or a function, got {choice!r:.60}")


def draw(law: Law, rng: Generator, shape: Shape) -> Floats:
    """Draw disturbances, and refuse a law that returns the wrong shape or a non-finite number."""
    values = np.asarray(law(rng, shape), float)
    if values.shape != shape:
        raise ValueError(f"errors must return an array of shape {shape}, got {values.shape}")
    if not np.isfinite(values).all():
        raise ValueError("errors must return finite numbers")
    if np.all(values[0] == values[0].flat[0]):
        raise ValueError("errors gave a sample with no variation, which has no t-statistic")
    return values


def scale_at(scale: Scale, x: Floats) -> Floats:
    """Evaluate a standard deviation function, and refuse impossible values."""
    values = np.asarray(scale(x), float)
    if values.shape not in (x.shape, ()):
        raise ValueError(f"sd must return one number for each x, got shape {values.shape}")
    if not 0 <= values.min() <= values.max() < np.inf:
        raise ValueError("sd must return finite numbers that are not negative")
    return values
