import mpmath
import numpy as np
import pytest
from scipy import stats

from medtest._regression.calibration import calibrate


def test_arrays_keep_their_tail_probabilities():
    t, df = np.array([-300, -2, 0, 1e-3, 0.3, 5]), np.array([[3.5], [150]])
    z = calibrate(t, df)
    np.testing.assert_allclose(stats.norm.logcdf(z), stats.t.logcdf(t, df), rtol=1e-9)
    assert calibrate(t, np.inf).tolist() == t.tolist()


@pytest.mark.slow
@pytest.mark.parametrize("df", [1, 2, 15, 1000, 10**6])
@pytest.mark.parametrize("t", [1e-9, 0.011, 0.3, 1, 5, 21.5, 40, 1e3, 1e8, 1e200])
def test_calibration_matches_tails_in_high_precision(t, df):
    z = float(calibrate(t, df))
    with mpmath.workdps(30):
        t_, z_, nu = mpmath.mpf(t), mpmath.mpf(z), mpmath.mpf(df)

        def log_density(s):
            constant = mpmath.log(mpmath.sqrt(nu) * mpmath.beta(nu / 2, 0.5))
            return -(nu + 1) / 2 * mpmath.log1p(s * s / nu) - constant

        # The tail relative to the density, in steps of the length over which it decays.
        unit = (nu + t_**2) / ((nu + 1) * max(t_, 1))
        ratio = mpmath.quad(
            lambda u: mpmath.exp(log_density(t_ + unit * u) - log_density(t_)),
            [0, 1, 10, mpmath.inf],
        )
        gap = mpmath.log(mpmath.ncdf(-z_)) - log_density(t_) - mpmath.log(unit * ratio)
        assert abs(gap) / (z * max(z, 1)) < 1e-9
    assert calibrate(-t, df) == -z
