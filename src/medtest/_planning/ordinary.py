"""The finite-sample distribution of the two ordinary t-ratios, under normal disturbances."""

import numpy as np

from medtest._core import Floats
from medtest._planning.quadrature import Ratio, chi2_rule, rejection, share_rule
from medtest._planning.study import PlannedStudy


def ratios(study: PlannedStudy, order: int) -> tuple[Ratio, Ratio, Floats]:
    """T1 and T2 given each value of W, and the probabilities of those values.

    S is the sum of squares of x after the constant and the covariates. W and V are the residual
    sums of squares of the regressions of m and of y.
    """
    df1, df2 = study.residual_df
    W, w_weights = chi2_rule(df1, order)
    V, v_weights = chi2_rule(df2, order)
    if study.arms is None:
        S, s_weights = chi2_rule(df1 + 1, order)
    else:
        share, s_weights = share_rule(df1 + 1, study.covariates, order)
        S = share * study.arms[0] * study.arms[1] / study.n
    W = W[:, None]
    mean1, scale1 = abs(study.theta1) * np.sqrt(S), np.sqrt(W / df1)
    mean2, scale2 = abs(study.theta2) * np.sqrt(W), np.sqrt(V / df2)
    first = Ratio(mean1, scale1, s_weights, study.calibration_df(df1))
    second = Ratio(mean2, scale2, v_weights, study.calibration_df(df2))
    return first, second, w_weights


def exact_power(study: PlannedStudy) -> float:
    """Given W the two t-ratios are independent, so average over W."""
    df = study.residual_df[1]
    # The integrands are steep where few degrees of freedom meet a high critical value.
    order = int(min(8 + 40 * study.cutoff(df) / np.sqrt(df), 400))
    first, second, weights = ratios(study, order)
    return float(weights @ rejection(study.test, first, second))
