"""The options of an analysis, checked."""

from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np

from medtest._core import pvalues
from medtest._core.checks import choice, level
from medtest._regression.least_squares import COV_TYPES, check_errors

MOST_RESAMPLES = 10**6

AUGMENTED, LR = "simply-augmented", "LR"

#: The tests that can give the verdict, with their p-values from two normal statistics.
PVALUES = {AUGMENTED: pvalues.pvalue, LR: pvalues.lr_pvalue}


def check_test(test: object) -> str:
    """Return the name of the test that was meant. The spellings are those of planning."""
    if isinstance(test, str):
        test = test.replace(" ", "-").replace("_", "-")
    return choice("test", test, tuple(PVALUES))


@dataclass
class Options:
    """As ``mediation_test`` describes them."""

    alpha: float
    cov_type: str
    small_sample: bool | str
    outcome: str
    bootstrap: int
    seed: int
    test: str = AUGMENTED

    def __post_init__(self) -> None:
        self.alpha = level(self.alpha)
        self.test = check_test(self.test)
        kinds = (*COV_TYPES, "cautious")
        self.cov_type, self.small_sample = check_errors(self.cov_type, self.small_sample, kinds)
        if self.cov_type == "cautious" and not self.small_sample:
            raise ValueError(
                "cov_type 'cautious' includes a Student calibration, so small_sample cannot be "
                "False (--no-small-sample); leave one of them out"
            )
        self.outcome = choice("outcome", self.outcome, ("linear", "logit", "probit"))
        fewest = int(np.ceil(2 / self.alpha))  # to put one resample in each tail
        if not _is_count(self.bootstrap) or not (
            self.bootstrap == 0 or fewest <= self.bootstrap <= MOST_RESAMPLES
        ):
            allowed = (
                f"or a whole number of resamples in [{fewest}, {MOST_RESAMPLES}], "
                f"such as {max(5000, fewest)}"
                if fewest <= MOST_RESAMPLES
                else f"at this alpha, whose tails need more than {MOST_RESAMPLES} resamples"
            )
            raise ValueError(f"bootstrap must be 0 {allowed}, got {self.bootstrap!r:.40}")
        if not _is_count(self.seed):
            raise ValueError(f"seed must be a whole number in [0, inf), got {self.seed!r:.40}")
        self.bootstrap, self.seed = int(self.bootstrap), int(self.seed)

    @property
    def binary(self) -> bool:
        return self.outcome != "linear"


def _is_count(value: Any) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool) and int(value) >= 0
