"""What one replication is, in each kind of study, and how its rejections are counted.

A design is one sample size of one study. It draws ``block`` replications at a time. Its ``cells``
label the ``rows`` of its result, and ``count`` returns its ``tallies``, one number to a cell.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product
from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from medtest._core import Floats
from medtest._core.region import Region
from medtest._regression.calibration import calibrate
from medtest._regression.least_squares import resample, successive_fits
from medtest.simulation._laws import LAWS, SCALES, Law, Scale, draw, scale_at
from medtest.simulation._logit_fits import logit_t
from medtest.simulation._resampling import INTERVALS, excludes_zero, resampled_errors

Counts = NDArray[np.int64]
Tests = dict[str, Region]

# These numbers decide which random number goes where, so changing one changes every result.
_BLOCK = 10_000
_BOOTSTRAP_BLOCK = 500
_CHUNK_NUMBERS = 2**14  # the arrays of a chunk stay in the processor's cache

# Logit fits share the fixed cost of a Newton step over this many chunks. No result depends on it.
_CHUNKS_FITTED = 3


def chunks(replications: int, n: int) -> Iterator[tuple[int, int]]:
    """Yield the shapes in which a block is drawn."""
    rows = max(1, _CHUNK_NUMBERS // n)
    for start in range(0, replications, rows):
        yield min(rows, replications - start), n


def rejections(tests: Tests, t1: Floats, t2: Floats) -> Counts:
    """Count by θ2 and test, from one row of t1 and a row of t2 for each θ2."""
    return np.array(
        [[np.count_nonzero(test.rejects(t1, row)) for test in tests.values()] for row in t2]
    )


class Slope(NamedTuple):
    """A slope's estimation error in each sample; its standard errors and their df, by type."""

    error: Floats
    se: Floats
    df: Floats


@np.errstate(divide="ignore", invalid="ignore")  # _joined refuses what these would flag
def fit_paths(
    sample: Sequence[Floats], cov_types: Sequence[str], intercept: bool, satterthwaite: bool = False
) -> list[Slope]:
    """Fit m = θ1 x + u1 and y = τ x + θ2 m + u2, for every θ at once, from (x, u1, u2).

    Residuals, leverages and estimation errors depend on these alone, so the t-statistic of a
    path θ is ``(θ + error) / se``.
    """
    if intercept:
        constant = np.ones(sample[0].shape[-1])
        _, *fits = successive_fits([constant, *sample])  # The first regresses x on the constant.
    else:
        fits = list(successive_fits(sample))
    slopes = []
    for error, length, fit in fits:
        direction = fit.basis[-1]
        se = np.array([fit.se(direction, kind) / length for kind in cov_types])
        df = np.full(se.shape, float(fit.df))
        if satterthwaite:
            for i, kind in enumerate(cov_types):
                df[i] = fit.satterthwaite_df(direction, kind)
        slopes.append(Slope(error, se, df))
    return slopes


def _joined(parts: Sequence[Slope]) -> Slope:
    error, se, df = (np.concatenate(each, axis=-1) for each in zip(*parts, strict=True))
    if not np.all((se > 0) & (se < np.inf)):
        raise ValueError(
            "errors, sd or x gave a sample with no variation, which has no t-statistic"
        )
    return Slope(error, se, df)


@dataclass(frozen=True)
class Linear:
    """m = θ1 x + sd(x) u1 and y = θ2 m + sd(x) u2, fitted by least squares."""

    n: int
    theta1: Floats
    theta2: Floats
    tests: Tests
    errors: tuple[str, Law] = ("normal", LAWS["normal"])
    sd: dict[str, Scale] = field(default_factory=SCALES.copy)
    x: Floats | None = None
    cov_type: tuple[str, ...] = ("nonrobust", "HC0")
    small_sample: bool | str = False
    intercept: bool = False
    block = _BLOCK
    tallies = ("rejections",)

    @property
    def rows(self) -> int:
        return prod(map(len, (self.sd, self.cov_type, self.theta1, self.theta2, self.tests)))

    def cells(self) -> list[dict[str, Any]]:
        names = ("sd", "cov_type", "theta1", "theta2", "test")
        grid = product(self.sd, self.cov_type, self.theta1, self.theta2, self.tests)
        shared = {"n": self.n, "errors": self.errors[0]}
        flags = {"small_sample": self.small_sample, "intercept": self.intercept}
        return [shared | flags | dict(zip(names, cell, strict=True)) for cell in grid]

    def regressor(self, rng: Generator, shape: tuple[int, int]) -> Floats:
        return rng.standard_normal(shape) if self.x is None else self.x

    def samples(self, rng: Generator, shape: tuple[int, int]) -> Iterator[tuple[Floats, ...]]:
        """Yield (x, u1, u2) for each variance function, from one draw."""
        x = self.regressor(rng, shape)
        u1, u2 = draw(self.errors[1], rng, shape), draw(self.errors[1], rng, shape)
        for scale in self.sd.values():
            if scale is np.ones_like:
                yield x, u1, u2
            else:
                sd = scale_at(scale, x)
                yield x, sd * u1, sd * u2

    def tally(self, fits: list[list[Slope]]) -> Counts:
        """Count the rejections of one variance function, in the order of ``cells``."""
        first, second = (_joined([fit[path] for fit in fits]) for path in (0, 1))
        counts = []
        for se1, df1, se2, df2 in zip(first.se, first.df, second.se, second.df, strict=True):
            t1 = (self.theta1[:, None] + first.error) / se1
            t2 = (self.theta2[:, None] + second.error) / se2
            if self.small_sample:
                t1, t2 = calibrate(t1, df1), calibrate(t2, df2)
            counts += [rejections(self.tests, row, t2) for row in t1]
        return np.ravel(counts)

    def count(self, rng: Generator, replications: int) -> dict[str, Counts]:
        satterthwaite = self.small_sample == "satterthwaite"
        by_scale: list[list[list[Slope]]] = [[] for _ in self.sd]
        for shape in chunks(replications, self.n):
            for fits, sample in zip(by_scale, self.samples(rng, shape), strict=True):
                fits.append(fit_paths(sample, self.cov_type, self.intercept, satterthwaite))
        return {"rejections": np.concatenate([self.tally(fits) for fits in by_scale])}


@dataclass(frozen=True, kw_only=True)
class Bootstrap(Linear):
    """A linear design with one variance function, and two bootstrap tests on its samples."""

    resamples: int
    alpha: float = 0.05  # of the intervals
    small_sample: bool | str = True
    intercept: bool = True
    block = _BOOTSTRAP_BLOCK

    @property
    def rows(self) -> int:
        return super().rows + self.theta1.size * self.theta2.size * len(INTERVALS)

    def cells(self) -> list[dict[str, Any]]:
        cells = super().cells()
        shared = cells[0] | {"cov_type": "bootstrap", "small_sample": False}
        grid = product(self.theta1, self.theta2, INTERVALS)
        cells += [shared | {"theta1": a, "theta2": b, "test": test} for a, b, test in grid]
        return [cell | {"resamples": self.resamples} for cell in cells]

    def count(self, rng: Generator, replications: int) -> dict[str, Counts]:
        fits = []
        intervals = np.zeros((self.theta1.size, self.theta2.size, len(INTERVALS)), np.int64)
        for _ in range(replications):
            (sample,) = self.samples(rng, (1, self.n))
            first, second = fit_paths(sample, self.cov_type, self.intercept)
            fits.append([first, second])
            counts = resample(rng, self.resamples, self.n)
            errors1, errors2 = resampled_errors(np.vstack(sample), counts)
            estimates = np.outer(self.theta1 + first.error, self.theta2 + second.error)
            paths1 = self.theta1[:, None] + errors1
            paths2 = self.theta2[:, None] + errors2
            intervals += excludes_zero(estimates, paths1[:, None] * paths2, self.alpha)
        return {"rejections": np.concatenate([self.tally(fits), intervals.ravel()])}


@dataclass(frozen=True)
class Logit:
    """m = u1 and y = 1{θ2 m + logistic noise > 0}; x is 0 in half the sample and 1 in the rest."""

    n: int
    theta2: Floats
    errors: tuple[str, Law]
    tests: Tests
    compiled: bool
    block = _BLOCK
    tallies = ("rejections", "separated", "unconverged")

    @property
    def rows(self) -> int:
        return self.theta2.size * len(self.tests)

    def cells(self) -> list[dict[str, Any]]:
        shared = {"n": self.n, "errors": self.errors[0], "theta1": 0.0}
        return [shared | {"theta2": b, "test": t} for b, t in product(self.theta2, self.tests)]

    def count(self, rng: Generator, replications: int) -> dict[str, Counts]:
        x = np.repeat([0.0, 1.0], self.n // 2)
        t1, t2, separated = [], [], []
        shapes = list(chunks(replications, self.n))
        for start in range(0, len(shapes), _CHUNKS_FITTED):
            drawn = [
                (draw(self.errors[1], rng, shape), rng.logistic(size=shape))
                for shape in shapes[start : start + _CHUNKS_FITTED]
            ]
            m, noise = map(np.concatenate, zip(*drawn, strict=True))
            first = _joined(fit_paths([x, m], ["nonrobust"], intercept=True))
            t1.append(first.error / first.se[0])
            groups = (len(m), 2, -1)
            t, apart = logit_t(m.reshape(groups), noise.reshape(groups), self.theta2, self.compiled)
            t2.append(t)
            separated.append(apart.sum(axis=1))
        all_t1, all_t2 = np.hstack(t1), np.hstack(t2)
        separated_fits = np.sum(separated, axis=0)
        unconverged_fits = np.isnan(all_t2).sum(axis=1) - separated_fits
        return {
            "rejections": rejections(self.tests, all_t1, all_t2).ravel(),
            "separated": separated_fits.repeat(len(self.tests)),
            "unconverged": unconverged_fits.repeat(len(self.tests)),
        }


Design = Linear | Logit
