"""The options of an analysis, checked."""

from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np

from medtest._core import pvalues
from medtest._core.checks import choice, level
from medtest._regression.standard_errors import check_cov_type, check_small_sample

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
        self.cov_type = check_cov_type(self.cov_type, others=("cautious",))
        self.small_sample = check_small_sample(self.small_sample)
        if self.cov_type == "cautious" and not self.small_sample:
            raise ValueError(
                "cov_type 'cautious' includes a Student calibration, so small_sample cannot be "
                "False (--no-small-sample); leave one of them out"
            )
        self.outcome = choice("outcome", self.outcome, ("linear", "logit", "probit"))
        _check_resamples(self.bootstrap, self.alpha)
        if not _is_count(self.seed):
            raise ValueError(f"seed must be a whole number in [0, inf), got {self.seed!r:.40}")
        self.bootstrap, self.seed = int(self.bootstrap), int(self.seed)

    @property
    def binary(self) -> bool:
        return self.outcome != "linear"


def _check_resamples(resamples: int, alpha: float) -> None:
    fewest = int(np.ceil(2 / alpha))  # to put one resample in each tail
    if _is_count(resamples) and (resamples == 0 or fewest <= resamples <= MOST_RESAMPLES):
        return
    if fewest <= MOST_RESAMPLES:
        allowed = (
            f"or a whole number of resamples in [{fewest}, {MOST_RESAMPLES}], "
            f"such as {max(5000, fewest)}"
        )
    else:
        allowed = f"at this alpha, whose tails need more than {MOST_RESAMPLES} resamples"
    raise ValueError(f"bootstrap must be 0 {allowed}, got {resamples!r:.40}")


def _is_count(value: Any) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool) and int(value) >= 0
