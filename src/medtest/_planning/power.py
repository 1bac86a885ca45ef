"""The two public functions, and the search for n."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from medtest._core import Values
from medtest._core.augmented_regions import SimplyAugmented
from medtest._core.checks import choice, in_range, level, number, real, whole
from medtest._core.closed_form_regions import LR, Sobel
from medtest._core.region import Region
from medtest._planning import ordinary, robust
from medtest._planning.study import PlannedStudy
from medtest._regression.standard_errors import check_cov_type, check_small_sample

LARGEST_N = 10**9
_PATHS = (-1e6, 1e6)  # the range of each
TESTS = {"simply-augmented": SimplyAugmented, "LR": LR, "Sobel": Sobel}


def study_power(
    n: ArrayLike,
    theta1: ArrayLike,
    theta2: ArrayLike,
    *,
    treated: float | None = None,
    covariates: int = 0,
    alpha: float = 0.05,
    test: str | Region = "simply-augmented",
    cov_type: str = "HC3",
    small_sample: bool | str = True,
) -> Values:
    r"""The chance that :func:`mediation_test` rejects, in a study of ``n`` units.

    The data follow

    .. math:: m &= \theta_1 x + \dots + u_1, \\ y &= \theta_2 m + \dots + u_2,

    with independent standard normal disturbances. The dots are a constant, the covariates and
    the direct effect, whose coefficients do not affect the power.

    Parameters
    ----------
    n
        The number of complete rows, from ``covariates + 4`` to 1e9. Robust standard errors with
        more than 50 covariates need ``covariates + 22``.
    theta1, theta2
        The paths: the effect of x on m in standard deviations of :math:`u_1`, and the effect of
        one such standard deviation of m on y, in standard deviations of :math:`u_2`. Signs do not
        matter. With a path of 0 the result is a null rejection probability. These and ``n``
        broadcast over arrays.
    treated
        By default x is standard normal, drawn afresh in each study. A share in (0, 1) makes x a
        0/1 treatment given to ``round(treated * n)`` units, and ``theta1`` is then the difference
        between the arms. Each arm needs two units.
    covariates
        How many columns are adjusted for; a variable with k categories counts as k - 1. They
        are taken to be normal and independent of x.
    alpha
        The significance level, in [1e-12, 1).
    test
        ``"simply-augmented"``, ``"LR"`` (joint significance) or ``"Sobel"``; or any
        :class:`Region`, which brings its own level, so leave ``alpha`` out.
    cov_type, small_sample
        As in :func:`mediation_test`, with the same defaults.

    Returns
    -------
    float or ndarray
        The power. With ``cov_type="nonrobust"`` it integrates the finite-sample distribution, to
        about 1e-6 or better. With robust standard errors it is within 0.01: from a seeded
        simulation in a small study, and from their first two moments in a large one. The same
        call gives the same answer.

    See Also
    --------
    sample_size : The ``n`` that gives a power.

    Notes
    -----
    A test that rejects too often under the null looks powerful. With fewer than about ten units
    in an arm, check the result at ``theta1=0`` too.

    Examples
    --------
    >>> print(f"{study_power(114, 0.3, 0.3):.2f}")
    0.75
    >>> study_power([50, 100, 200], 0.5, 0.3, treated=0.5, cov_type="nonrobust").round(3)
    array([0.239, 0.585, 0.927])
    """
    study = checked_study(treated, covariates, alpha, test, cov_type, small_sample)

    def one(n: float, theta1: float, theta2: float) -> float:
        rows = whole("n", float(n), 4, LARGEST_N)
        if rows < study.least_n:
            in_arms = ", and two in each arm" if treated else ""
            raise ValueError(
                f"n must be at least {study.least_n}, got {rows}: the plan needs "
                f"{study.spare_rows} rows more than the covariates{in_arms}"
            )
        return _power(study._replace(n=rows, theta1=theta1, theta2=theta2))

    arrays = real("n", n), in_range("theta1", theta1, *_PATHS), in_range("theta2", theta2, *_PATHS)
    return np.vectorize(one, otypes=[float])(*arrays)[()]


def sample_size(
    theta1: float,
    theta2: float,
    power: float = 0.8,
    *,
    treated: float | None = None,
    covariates: int = 0,
    alpha: float = 0.05,
    test: str | Region = "simply-augmented",
    cov_type: str = "HC3",
    small_sample: bool | str = True,
) -> int:
    """The number of units at which :func:`study_power` reaches a target.

    Parameters
    ----------
    theta1, theta2
        The two paths, in the units of :func:`study_power`.
    power
        The target, above the level and below 1.
    treated, covariates, alpha, test, cov_type, small_sample
        As in :func:`study_power`.

    Returns
    -------
    int
        The complete rows needed, in both arms together. One fewer falls short of the target, or
        is fewer than :func:`study_power` takes.

    Raises
    ------
    ValueError
        If a path is 0, or the target needs more than 1e9 units.

    Examples
    --------
    >>> sample_size(0.3, 0.3)
    124
    >>> sample_size(0.39, 0.39, test="LR", cov_type="nonrobust")
    74
    """
    study = checked_study(treated, covariates, alpha, test, cov_type, small_sample)
    target = number("power", power, study.test.alpha, 1, "()")
    paths = number("theta1", theta1, *_PATHS), number("theta2", theta2, *_PATHS)
    if 0 in paths:
        raise ValueError(
            f"power {target!r} cannot be reached: theta{paths.index(0) + 1} is 0, so there is no "
            "mediation to find at any n"
        )
    study = study._replace(theta1=paths[0], theta2=paths[1])
    # Each route starts from the answer of a cheaper one.
    routes = [_limit, _power]
    if study.kind.robust:
        routes.insert(1, robust.approximate_power)
    n = study.least_n
    for route in routes:
        n = _crossing(route, study._replace(n=n), target)
    if n > LARGEST_N:
        raise ValueError(
            f"power {target!r} cannot be reached with up to {LARGEST_N:,} units, which give "
            f"{_power(study._replace(n=LARGEST_N)):.3g}; are the paths in standard deviations?"
        )
    return n


def checked_study(
    treated: float | None,
    covariates: int,
    alpha: float,
    test: str | Region,
    cov_type: str,
    small_sample: bool | str,
) -> PlannedStudy:
    """Check the options. The sample size and the paths are filled in later."""
    alpha = level(alpha)
    if not isinstance(test, Region):
        name = test.replace(" ", "-").replace("_", "-") if isinstance(test, str) else test
        test = TESTS[choice("test", name, tuple(TESTS))](alpha)
    elif alpha not in (0.05, test.alpha):
        raise ValueError(f"alpha is {alpha!r}, but test={test!r} has its own level; give only one")
    if treated is not None:
        treated = number("treated", treated, 0, 1, "()")
        if min(treated, 1 - treated) * LARGEST_N < 2:
            raise ValueError(f"treated={treated!r} leaves an arm empty in up to 1e9 units")
    covariates = whole("covariates", covariates, 0, 1000)
    return PlannedStudy(
        n=0,
        theta1=0,
        theta2=0,
        treated=treated,
        covariates=covariates,
        test=test,
        cov_type=check_cov_type(cov_type),
        small_sample=check_small_sample(small_sample),
    )


def _power(study: PlannedStudy) -> float:
    route = robust.power if study.kind.robust else ordinary.exact_power
    return min(max(route(study), 0.0), 1.0)


def _limit(study: PlannedStudy) -> float:
    """The power if the standard errors were known."""
    variance_of_x = study.treated * (1 - study.treated) if study.treated else 1
    df = study.residual_df[0]
    return study.test.power(df * variance_of_x * study.theta1**2, df * study.theta2**2)


def _crossing(power: Callable[[PlannedStudy], float], start: PlannedStudy, target: float) -> int:
    """Walk from ``start`` in doubling steps until the power crosses the target, then bisect."""
    short = start.least_n - 1  # the largest n that is known to fall short
    enough = LARGEST_N + 1  # the least n that is known to reach the target
    n = min(start.n, LARGEST_N)
    step = 1
    while enough - short > 1:
        if power(start._replace(n=n)) >= target:
            enough = n
            n -= step
        else:
            short = n
            n += step
        step *= 2
        if not short < n < enough:
            n = (short + enough) // 2
    return enough
