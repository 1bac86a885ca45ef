"""Checks of the public functions' arguments."""

from collections.abc import Mapping
from importlib.util import find_spec
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from medtest._core import Floats
from medtest._core.augmented_regions import SimplyAugmented
from medtest._core.checks import as_list, choice, in_range, whole
from medtest._core.closed_form_regions import LR
from medtest._core.region import Region
from medtest._regression.standard_errors import check_cov_type, check_small_sample
from medtest.simulation._laws import SCALES, Scale, named

# These limits keep a block's arrays, and the table of results, under 1 GB.
LARGEST_N = 1_000_000
_LONGEST_GRID = 500
_MOST_SCALES = 20
_MOST_ROWS = 500_000
# Below this many observations times fits, NumPy is done before numba has compiled.
_WORTH_COMPILING = 1e8


def several(name: str, value: Any) -> list[Any]:
    values = as_list(value)
    if not values:
        raise ValueError(f"{name} must hold at least one value")
    return values


def sizes(n: Any, smallest: int, largest: int = LARGEST_N) -> list[int]:
    return [whole("n", each, smallest, largest) for each in several("n", n)]


def grid(name: str, value: ArrayLike, longest: int = _LONGEST_GRID) -> Floats:
    values = np.atleast_1d(in_range(name, value, -1e6, 1e6))
    if values.ndim > 1 or not 1 <= values.size <= longest:
        raise ValueError(f"{name} must be a number or a list of 1 to {longest} numbers")
    return values


def cov_types(value: Any) -> tuple[str, ...]:
    kinds = [check_cov_type(kind) for kind in several("cov_type", value)]
    return tuple(_distinct("cov_type", [(kind, kind) for kind in kinds]))


def calibration(value: Any) -> bool | str:
    """Any true value calibrates, but a misspelt "satterthwaite" must not pass for one."""
    named = isinstance(value, str) and value.lower().startswith("sat")
    return check_small_sample(value) if named else bool(value)


def scales(value: Any) -> dict[str, Scale]:
    choices = several("sd", value)
    if len(choices) > _MOST_SCALES:
        raise ValueError(f"sd must hold at most {_MOST_SCALES} functions, got {len(choices)}")
    return _distinct("sd", [named("sd", each, SCALES) for each in choices])


def tests(value: Any) -> dict[str, Region]:
    value = [LR(0.05), SimplyAugmented(0.05)] if value is None else value
    labelled = isinstance(value, Mapping)
    regions = several("tests", value.values() if labelled else value)
    for test in regions:
        if not isinstance(test, Region):
            raise ValueError(f"tests must hold tests such as medtest.LR(0.05), got {test!r:.60}")
    labels = map(str, value) if labelled else (test.name for test in regions)
    return _distinct("tests", list(zip(labels, regions, strict=True)))


def _distinct(name: str, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(dict(pairs)) < len(pairs):
        raise ValueError(f"{name} must have different names, got {[label for label, _ in pairs]}")
    return dict(pairs)


def rows(count: int) -> None:
    if count > _MOST_ROWS:
        raise ValueError(
            f"these settings make a table of {count:,} rows, and the limit is {_MOST_ROWS:,}. "
            "Split n or theta1 over several calls."
        )


def regressor(x: ArrayLike | None, n: list[int]) -> Floats | None:
    if x is None:
        return None
    values = in_range("x", x, -np.inf, np.inf, "()")
    if any(values.shape != (size,) for size in n):
        raise ValueError(f"x must hold n numbers, got shape {values.shape} for n = {n}")
    if np.ptp(values) == 0:
        raise ValueError("x must not be constant")
    # One value apart from all the others has leverage 1: its residual is always zero.
    if np.unique(values, return_counts=True)[1].max() == values.size - 1:
        raise ValueError("x must not be constant but for one value")
    return values


def compiled(engine: str, work: float) -> bool:
    """Decide whether the logit fits use numba."""
    engine = choice("engine", engine, ("auto", "numba", "numpy"))
    installed = find_spec("numba") is not None
    if engine == "numba" and not installed:
        raise ValueError("engine='numba' needs numba, which the extra medtest[fast] installs")
    return engine == "numba" or (engine == "auto" and installed and work > _WORTH_COMPILING)
