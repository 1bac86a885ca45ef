"""A planned study: who is sampled, and how the data will be analysed."""

from typing import NamedTuple

import numpy as np

from medtest._core import normal
from medtest._core.region import Region
from medtest._regression.calibration import uncalibrate
from medtest._regression.standard_errors import Kind, kind_named

#: With more covariates than this, simulating a study takes too long.
MOST_COVARIATES_SIMULATED = 50
#: The approximation by two moments needs so many residual degrees of freedom.
LEAST_DF_FOR_MOMENTS = 20
#: An arm needs two people to have a variance.
LEAST_IN_ARM = 2


class PlannedStudy(NamedTuple):
    """The arguments of :func:`medtest.study_power`, checked."""

    n: int
    theta1: float
    theta2: float
    treated: float | None  # the share of the people, or None for a normal x
    covariates: int
    test: Region
    cov_type: str
    small_sample: bool | str

    @property
    def kind(self) -> Kind:
        """The kind of standard error that the analysis will use."""
        return kind_named(self.cov_type)

    @property
    def arms(self) -> tuple[int, int] | None:
        """The numbers treated and untreated, or None for a normal x."""
        if self.treated is None:
            return None
        number_treated = round(self.treated * self.n)
        return number_treated, self.n - number_treated

    @property
    def spare_rows(self) -> int:
        """The rows needed beyond the number of covariates."""
        if self.kind.robust and self.covariates > MOST_COVARIATES_SIMULATED:
            # Only the approximation is left. The constant and x take a row each.
            return LEAST_DF_FOR_MOMENTS + 2
        # The constant, x and m take a row each, and one more gives y a residual.
        return 4

    @property
    def least_n(self) -> int:
        """The least n with those rows, and with two people in each arm."""
        for_regressions = self.covariates + self.spare_rows
        if self.treated is None:
            return for_regressions
        # The smaller arm rounds up to two people once its share of n is one and a half.
        # The search starts just below that, since a half may round either way.
        smaller_share = min(self.treated, 1 - self.treated)
        n = int((LEAST_IN_ARM - 0.5) / smaller_share) - 1
        while not LEAST_IN_ARM <= round(self.treated * n) <= n - LEAST_IN_ARM:
            n += 1
        return max(n, for_regressions)

    @property
    def residual_df(self) -> tuple[int, int]:
        """The degrees of freedom of the regressions of m and of y."""
        return self.n - 2 - self.covariates, self.n - 3 - self.covariates

    def calibration_df(self, residual: float, satterthwaite: float | None = None) -> float:
        """The degrees of freedom that the analysis uses; infinite if it does not calibrate.

        Both arguments are degrees of freedom, between which ``small_sample`` chooses.
        """
        if satterthwaite and self.small_sample == "satterthwaite":
            return satterthwaite
        return residual if self.small_sample else np.inf

    def cutoff(self, df: float) -> float:
        """The value at which a t-ratio with ``df`` degrees of freedom is significant."""
        c = normal.cutoff(self.test.alpha)
        return float(uncalibrate(c, self.calibration_df(df)))
