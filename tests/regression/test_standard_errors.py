"""A kind of standard error is one entry in one table."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

import medtest
from medtest import simulation
from medtest._regression.least_squares import Fit
from medtest._regression.standard_errors import KINDS, Kind


@pytest.fixture
def hc4(monkeypatch):
    def divisor(rows):
        leverage = 1 - rows.unabsorbed
        power = np.minimum(4, leverage * rows.n / (rows.n - rows.df))
        return rows.unabsorbed ** (power / 2)

    monkeypatch.setitem(KINDS, "HC4", Kind(divisor, uses_leverage=True))


def test_a_new_entry_reaches_the_analysis(hc4):
    data = pd.DataFrame(np.random.default_rng(0).lognormal(size=(30, 3)), columns=list("xmy"))
    fit = smf.ols("m ~ x", data).fit()
    leverage = fit.get_influence().hat_matrix_diag
    variances = fit.resid**2 / (1 - leverage) ** np.minimum(4, leverage * 30 / 2)
    expected = np.sqrt(np.linalg.pinv(fit.model.exog)[1] ** 2 @ variances)
    found = medtest.mediation_test(data, x="x", m="m", y="y", cov_type="hc4")
    assert (found.cov_type, found.se1) == ("HC4", pytest.approx(expected))


def test_a_new_entry_reaches_the_simulations(hc4):
    table = simulation.linear(15, 1.0, cov_type=["HC0", "HC4"], replications=2000)
    rejections = table.groupby("cov_type").rejections.sum()
    assert 0 < rejections["HC4"] < rejections["HC0"]


def test_planning_refuses_an_entry_with_no_bias(hc4):
    with pytest.raises(ValueError, match="cannot be planned for HC4"):
        medtest.study_power(200, 0.3, 0.3, cov_type="HC4")


@pytest.mark.parametrize("method", [Fit.se, Fit.satterthwaite_df])
def test_a_kind_that_is_only_named_raises(method):
    basis = np.full((1, 4), 0.5)
    with pytest.raises(ValueError, match="no formula for 'HC4'"):
        method(Fit(basis, np.array([1.0, -1, 2, -2])), basis[0], "HC4")
