"""Power with robust standard errors: from their moments in a large study, else by simulation.

The approximation is this package's own, in the manner of Satterthwaite. A robust variance is taken
to be the ordinary one times an independent factor with the right mean and about the right spread.
``benchmarks/bench_planning.py`` compares both routes with simulations of whole studies.
"""

import numpy as np
from scipy import special

from medtest._core import Floats, Values, normal
from medtest._core.closed_form_regions import LR
from medtest._planning import ordinary
from medtest._planning.quadrature import Ratio, rejection, share_rule
from medtest._planning.study import LEAST_DF_FOR_MOMENTS, MOST_COVARIATES_SIMULATED, PlannedStudy
from medtest._regression.calibration import calibrate, uncalibrate
from medtest._regression.least_squares import successive_fits
from medtest._regression.standard_errors import PlannedRows

#: From so many rows on, a standard error averages enough of them for two moments to describe it.
#: Each covariate counts as one more, since it spreads the average further.
_LARGE_STUDY = 120
#: Covariates that number over a third of the rows can all but absorb an arm of fewer people than
#: this. The moments then miss the power by a point.
_TINY_ARM = 10
#: The nodes of each Gauss rule. The laws are narrow in a large study, so few are needed.
_ORDER = 4
#: The variance of a small arm has a wide law. Its rule gets this many more nodes, over its people.
_NODES_FOR_ARM = 200

#: The simulation stops at this standard error, a fifth of the 0.01 that ``study_power`` promises.
_STANDARD_ERROR = 0.002
#: Samples are drawn so many at a time, in enough blocks for their spread to be trusted.
_BLOCK, _LEAST_BLOCKS = 512, 4
#: So many pairs of statistics measure what a test adds to the LR test.
_PAIRS = 2**15


def power(study: PlannedStudy) -> float:
    """Approximate the power where that is accurate, and simulate it elsewhere."""
    has_rows = study.n + study.covariates >= _LARGE_STUDY
    has_df = study.residual_df[0] >= LEAST_DF_FOR_MOMENTS
    if has_rows and has_df and not _arm_is_crowded_out(study):
        return approximate_power(study)
    return simulated_power(study)


def _arm_is_crowded_out(study: PlannedStudy) -> bool:
    """Tell a tiny arm among many covariates, if they are still few enough to simulate."""
    if study.arms is None or min(study.arms) >= _TINY_ARM:
        return False
    return study.n / 3 < study.covariates <= MOST_COVARIATES_SIMULATED


def approximate_power(study: PlannedStudy) -> float:
    """Integrate as for ordinary standard errors, with each variance times its robust factor."""
    first, second, weights = ordinary.ratios(study, _ORDER)
    df1, df2 = study.residual_df
    if study.arms is None:
        first = _for_normal_regressor(study, first, df1)
    else:
        first = _for_treatment(study, first, df1, np.sort(study.arms))
    second = _for_normal_regressor(study, second, df2)
    return float(weights @ rejection(study.test, first, second))


def _bias(study: PlannedStudy, rows: PlannedRows) -> Values:
    """Return the mean of the robust variance over the true one."""
    if study.kind.bias is None:
        raise ValueError(f"a study cannot be planned for {study.cov_type} standard errors")
    return study.kind.bias(rows)


def _for_normal_regressor(study: PlannedStudy, ratio: Ratio, df: int) -> Ratio:
    """Make a t-ratio robust. A normal regressor's leverages have a beta law, with known means."""
    n = study.n
    # These means weight each row by its squared load, since those rows decide the slope.
    rows = PlannedRows(n, df, unabsorbed=df / (n + 1), inverse_unabsorbed=n / max(df - 2, 1))
    # A squared normal load has mean 1 and variance 2, which adds 2 / n to one over the degrees
    # of freedom. In a large study that leaves a third of the rows.
    effective_df = 1 / (2 / n + 1 / df)
    calibration_df = study.calibration_df(df, effective_df)
    return _thinned(ratio, _bias(study, rows), df, effective_df, calibration_df)


def _for_treatment(study: PlannedStudy, ratio: Ratio, df: int, arms: np.ndarray) -> Ratio:
    """Make a treatment's t-ratio robust. ``arms`` counts the people in each, the smaller first.

    Without covariates the robust variance is Welch's: a weighted sum of the two arms' variances.
    """
    n = study.n
    arm_df = arms - 1
    # The covariates leave this share of x's pattern and of each residual, and add noise.
    kept = 1 - study.covariates / (n - 1)
    noise = 2 * (1 - kept**2)

    # Each arm's part in the robust variance. The smaller arm has the larger part.
    shares = arms / n
    parts = kept * (1 - shares) + (1 - kept) * shares
    unabsorbed = kept * (1 - 1 / arms)
    # The noise spreads the leverages, which raises the mean of an inverse.
    inverse_unabsorbed = (1 + noise / max(df - 2, 1)) / unabsorbed
    parts *= _bias(study, PlannedRows(n, df, unabsorbed, inverse_unabsorbed))

    # One over the degrees of freedom is a sum: Welch's excess for unequal arms, and the noise.
    # The excess is over 1 / (n - 2), which is Welch's value for equal arms.
    from_unequal_arms = np.sum(parts**2 / arm_df) / parts.sum() ** 2 - 1 / (n - 2)
    from_noise = noise / n + 1 / df
    calibration_df = study.calibration_df(df, 1 / (from_unequal_arms + from_noise))

    # The two arms split the pooled sum of squares by a beta law.
    split, chances = share_rule(arm_df[0], arm_df[1], _ORDER + _NODES_FOR_ARM // arms[0])
    arm_weights = (n - 2) * (parts / arm_df)
    factors = arm_weights @ [split, 1 - split]
    ratio = ratio.rescaled(factors, chances, calibration_df)
    if study.covariates:
        ratio = _thinned(ratio, 1, df, 1 / from_noise, calibration_df)
    return ratio


def _thinned(
    ratio: Ratio, bias: Values, df: int, effective_df: float, calibration_df: float
) -> Ratio:
    """Let the variance rest on only ``effective_df`` of its ``df`` degrees of freedom.

    A χ² on ``df`` times an independent beta share is a χ² on ``effective_df``. The share is
    rescaled to have the mean ``bias``.
    """
    share, chances = share_rule(effective_df, df - effective_df, _ORDER)
    return ratio.rescaled(bias * share * df / effective_df, chances, calibration_df)


def simulated_power(study: PlannedStudy) -> float:
    """Draw the regressors and residuals; given them, the two t-ratios are independent normals.

    So each draw gives the LR test's power, not just its decision, and few draws are needed.
    Only what the test adds to the LR test is counted.
    """
    blocks: list[Floats] = []
    lr_powers = np.empty(0)
    while len(blocks) < _LEAST_BLOCKS or _standard_error(lr_powers) > _STANDARD_ERROR:
        block = _draw(study, len(blocks))
        blocks.append(block)
        lr_powers = np.concatenate([lr_powers, _lr_powers(block, study.test.alpha)])

    # The samples are used in turn, and again, until there is one for each pair of statistics.
    samples = np.concatenate(blocks, axis=-1)
    mean, scale, df = samples[..., np.arange(_PAIRS) % lr_powers.size]
    noise = np.random.default_rng(0).standard_normal(mean.shape)
    z1, z2 = calibrate((mean + noise) / scale, df)
    test_rate = study.test.rejects(z1, z2).mean()
    lr_rate = LR(study.test.alpha).rejects(z1, z2).mean()
    return float(lr_powers.mean() + test_rate - lr_rate)


def _standard_error(values: Floats) -> float:
    return float(values.std() / np.sqrt(values.size))


def _lr_powers(block: Floats, alpha: float) -> Floats:
    """Return the chance that both paths are significant, for each sample of a block."""
    mean, scale, df = block
    edge = scale * uncalibrate(normal.cutoff(alpha), df)
    significant = special.ndtr(mean - edge) + special.ndtr(-mean - edge)
    return significant[0] * significant[1]


def _draw(study: PlannedStudy, block: int) -> Floats:
    """Return the mean, the scale and the degrees of freedom, each by path and then by sample.

    Given a sample, a path's t-ratio is (mean + Z) / scale, for a standard normal Z.
    A study of n + 1 has the same first n rows, so that the power is smooth in n.
    """
    rng = np.random.default_rng([1, block])
    # Beside the covariates there are three columns: x, and the disturbances of m and of y.
    draws = rng.standard_normal((study.n, study.covariates + 3, _BLOCK))
    *covariates, x, u1, u2 = np.ascontiguousarray(draws.transpose(1, 2, 0))
    if study.treated is not None:
        # A row is treated whenever it raises the rounded number of people treated so far.
        treated_so_far = np.round(study.treated * np.arange(study.n + 1))
        x = np.diff(treated_so_far)
    # The paths do not change the residuals, so u1 and u2 can stand for m and y.
    *_, step_of_m, step_of_y = successive_fits([np.ones(study.n), *covariates, x, u1, u2])

    paths = []
    for theta, (_, length, fit) in ((study.theta1, step_of_m), (study.theta2, step_of_y)):
        # This has length 1, so the estimate along it has mean theta * length and variance 1.
        direction = fit.basis[-1]
        scale = fit.se(direction, study.cov_type)
        if study.small_sample == "satterthwaite":
            df = fit.satterthwaite_df(direction, study.cov_type)
        else:
            df = study.calibration_df(fit.df)
        paths.append(np.broadcast_arrays(theta * length, scale, df))
    return np.stack(paths, axis=1)
