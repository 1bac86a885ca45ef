"""The kinds of standard error that ``cov_type`` names, in one table.

To add a kind, add an entry to ``KINDS``. The analysis, the planning, the simulations and the
command line all read it from there. The cautious and the cluster-robust standard errors are not
entries: ``_analysis/data/equations.py`` chooses those.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from medtest._core import Values
from medtest._core.checks import choice


class Rows(Protocol):
    """What a kind of standard error may ask of a fit. The regressors number ``n - df``."""

    @property
    def n(self) -> int:
        """The number of rows."""

    @property
    def df(self) -> int:
        """The residual degrees of freedom."""

    @property
    def unabsorbed(self) -> Values:
        """One less each row's leverage."""


class PlannedRows(NamedTuple):
    """The same for a study that is only planned, as means over the rows that decide a slope."""

    n: int
    df: int
    unabsorbed: Values  # the mean of 1 - leverage
    inverse_unabsorbed: Values  # the mean of 1 / (1 - leverage)


@dataclass(frozen=True)
class Kind:
    """One kind of standard error."""

    #: What a sandwich divides each residual by, before squaring it. None means no sandwich: one
    #: pooled variance.
    divisor: Callable[[Rows], Values] | None
    #: Whether that divisor is 0 in a row of leverage 1, which leaves the kind undefined.
    uses_leverage: bool
    #: The mean of the squared standard error over the true variance, if the disturbances have one
    #: variance; so 1 means unbiased. Without it ``sample_size`` refuses a robust kind, and so does
    #: ``study_power`` unless the study is small enough to be simulated.
    bias: Callable[[PlannedRows], Values] | None = None

    @property
    def robust(self) -> bool:
        return self.divisor is not None


#: HC0 is White's (1980). HC1 to HC3 are the corrections of MacKinnon and White (1985), with HC3
#: in its usual simplified form.
KINDS = {
    "nonrobust": Kind(divisor=None, uses_leverage=False, bias=lambda rows: 1.0),
    "HC0": Kind(
        divisor=lambda rows: 1.0,
        uses_leverage=False,
        bias=lambda rows: rows.unabsorbed,
    ),
    "HC1": Kind(
        divisor=lambda rows: np.sqrt(rows.df / rows.n),
        uses_leverage=False,
        bias=lambda rows: rows.unabsorbed * rows.n / rows.df,
    ),
    "HC2": Kind(
        divisor=lambda rows: np.sqrt(rows.unabsorbed),
        uses_leverage=True,
        bias=lambda rows: 1.0,
    ),
    "HC3": Kind(
        divisor=lambda rows: rows.unabsorbed,
        uses_leverage=True,
        bias=lambda rows: rows.inverse_unabsorbed,
    ),
}


def kind_named(cov_type: str) -> Kind:
    """Look a kind up. A name with no entry raises, and never gets another kind's numbers."""
    if cov_type not in KINDS:
        raise ValueError(f"there is no formula for {cov_type!r} standard errors")
    return KINDS[cov_type]


def check_cov_type(cov_type: object, others: tuple[str, ...] = ()) -> str:
    """Return the name that was meant: one in the table, or one of the caller's ``others``."""
    return choice("cov_type", cov_type, (*KINDS, *others))


def check_small_sample(small_sample: object) -> bool | str:
    """Check the choice of Student calibration. Python would take "no" as true."""
    if isinstance(small_sample, str) and small_sample.lower() == "satterthwaite":
        return "satterthwaite"
    if isinstance(small_sample, int | np.bool_) and small_sample in (0, 1):
        return bool(small_sample)
    raise ValueError(
        f"small_sample must be True, False or 'satterthwaite', got {small_sample!r:.40}"
    )
