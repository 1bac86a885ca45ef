"""The stored studies: their designs, replications and seeds."""

from collections.abc import Callable, Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from medtest._core import Floats
from medtest._core.augmented_regions import SimplyAugmented, Truncated
from medtest._core.closed_form_regions import LR, Sobel
from medtest._core.search import truncated_b
from medtest.simulation import _arguments
from medtest.simulation._designs import Bootstrap, Design, Linear, Logit, Tests
from medtest.simulation._laws import LAWS, SCALES
from medtest.simulation._runner import PathName, run

_ALPHA = 0.05
_SIZES = (50, 100, 250, 500)
_ZERO = np.zeros(1)
_EFFECTS = np.array([0, 0.14, 0.39, 0.59])
_CONSTANT = {"constant": SCALES["constant"]}
_DRAWS_OF_X = 200
_MEANS = np.array([0, 1, 2, 3, 5, 20])  # of a t-statistic

# A design, and a function that labels or thins its table.
Part = tuple[Design, Callable[[pd.DataFrame], pd.DataFrame]]


class StoredStudy(NamedTuple):
    """A simulation whose results ship with the package, and how to run it again."""

    parts: Callable[[], Iterator[Part]]
    replications: int
    seed: int
    in_paper: bool

    def run(
        self, replications: int, n_jobs: int | None, checkpoint: PathName | None
    ) -> pd.DataFrame:
        designs, finishes = zip(*self.parts(), strict=True)
        return run(designs, replications, self.seed, n_jobs, checkpoint, True, finishes)


def _tests(*names: str) -> Tests:
    """Return the named tests; by default the paper's two, and two that its tables might hold."""
    known = {
        "Sobel": Sobel(_ALPHA),
        "LR": LR(_ALPHA),
        "Simply augmented": SimplyAugmented(_ALPHA),
        "Simply augmented (b*)": SimplyAugmented(_ALPHA, b=truncated_b(_ALPHA)),
        "Truncated": Truncated(_ALPHA),
    }
    if not names:
        names = ("LR", "Simply augmented", "Simply augmented (b*)", "Truncated")
    return {name: known[name] for name in names}


def _labelled(**columns: Any) -> Callable[[pd.DataFrame], pd.DataFrame]:
    return lambda table: table.assign(**columns)


def _non_normal() -> Iterator[Part]:
    tests, lam2 = _tests(), np.arange(26)
    label = _labelled(lam2=lam2.repeat(len(tests)))
    for law, n in product(LAWS.items(), _SIZES):
        theta2 = np.sqrt(lam2 / (n - 2))
        yield Linear(n, _ZERO, theta2, tests, law, _CONSTANT, cov_type=("nonrobust",)), label


def _heteroskedasticity() -> Iterator[Part]:
    for n in _SIZES:
        yield Linear(n, _ZERO, _EFFECTS, _tests()), _labelled()


def _logit() -> Iterator[Part]:
    theta2, compiled = np.arange(41) / 20, _arguments.compiled("auto", np.inf)
    for errors, n in product(("normal", "t5", "chi2"), _SIZES):
        yield Logit(n, theta2, (errors, LAWS[errors]), _tests(), compiled), _labelled()


def _fixed_x() -> Iterator[Part]:
    tests = _tests("LR", "Simply augmented", "Truncated")
    for n, draw in product(_SIZES, range(_DRAWS_OF_X)):
        x = np.random.default_rng([n, draw]).standard_normal(n)
        yield Linear(n, _ZERO, _EFFECTS, tests, x=x), _labelled(draw=draw)


def _with_means(table: pd.DataFrame, spread: float = 1) -> pd.DataFrame:
    """Add the means of the two t-statistics, when x has this standard deviation."""
    means = table[["theta1", "theta2"]].mul(table.n**0.5, axis=0) * [spread, 1]
    return table.assign(mu1=means.theta1.round().astype(int), mu2=means.theta2.round().astype(int))


def _small_samples() -> Iterator[Part]:
    def nulls_and_diagonal(table: pd.DataFrame) -> pd.DataFrame:
        return _with_means(table).query("mu1 == 0 or mu2 == 0 or mu1 == mu2")

    tests = _tests("Simply augmented")
    kinds = {False: ("nonrobust", "HC0", "HC3"), True: ("nonrobust", "HC3")}
    for n, student in product((15, 19, 30, 50, 100, 250), kinds):
        theta = _MEANS / np.sqrt(n)
        design = Linear(
            n, theta, theta, tests, cov_type=kinds[student], small_sample=student, intercept=True
        )
        yield design, nulls_and_diagonal


class _SkewedCause(Linear):
    def regressor(self, rng: np.random.Generator, shape: tuple[int, int]) -> Floats:
        return np.exp(rng.standard_normal(shape))


def _noisy_arm(x: Floats) -> Floats:
    return 1 + 2 * x


def _satterthwaite() -> Iterator[Part]:
    tests = _tests("Simply augmented")

    def parts(cause: str, n: int, spread: float = 1, **settings: Any) -> Iterator[Part]:
        def nulls_and_power(table: pd.DataFrame) -> pd.DataFrame:
            table = _with_means(table.assign(cause=cause), spread)
            return table.astype({"small_sample": str}).query("mu1 * mu2 == 0 or mu1 == mu2 == 3")

        kind = _SkewedCause if cause == "log-normal" else Linear
        paths = _MEANS / np.sqrt(n) / spread, _MEANS / np.sqrt(n)
        settings |= {"cov_type": ("HC3",), "intercept": True}
        for small_sample in (True, "satterthwaite"):
            yield kind(n, *paths, tests, small_sample=small_sample, **settings), nulls_and_power

    for n in (15, 19, 30, 50, 100, 250):
        yield from parts("normal", n)
    for treated, n in ((3, 50), (5, 50), (10, 50), (25, 50), (8, 16)):
        x = np.repeat([1.0, 0.0], [treated, n - treated])
        sd = _CONSTANT | {"treated": _noisy_arm}
        yield from parts(f"{treated} treated", n, float(x.std()), x=x, sd=sd)
    yield from parts("log-normal", 50, sd={"abs": SCALES["abs"]})
    skewed = "lognormal", LAWS["lognormal"]
    yield from parts("normal", 25, errors=skewed, sd={"exp": SCALES["exp"]})


def _bootstrap() -> Iterator[Part]:
    theta = np.array([0, 0.07, 0.14, 0.2, 0.26, 0.32, 0.39, 0.49, 0.59])
    tests, kinds = _tests("Sobel", "LR", "Simply augmented"), ("nonrobust", "HC3")
    for n in (50, 200):
        design = Bootstrap(n, theta, theta, tests, sd=_CONSTANT, cov_type=kinds, resamples=999)
        yield design, _labelled()


STUDIES = {
    "non-normal": StoredStudy(_non_normal, 1_000_000, seed=101, in_paper=True),
    "heteroskedasticity": StoredStudy(_heteroskedasticity, 1_000_000, seed=102, in_paper=True),
    "logit": StoredStudy(_logit, 1_000_000, seed=103, in_paper=True),
    "fixed-x": StoredStudy(_fixed_x, 25_000, seed=104, in_paper=False),
    "small-samples": StoredStudy(_small_samples, 200_000, seed=105, in_paper=False),
    "bootstrap": StoredStudy(_bootstrap, 40_000, seed=106, in_paper=False),
    "satterthwaite": StoredStudy(_satterthwaite, 200_000, seed=107, in_paper=False),
}
