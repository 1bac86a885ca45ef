"""The degrees of freedom against their definition, with the n-by-n matrices written out."""

import mpmath
import numpy as np
import pytest

from medtest._regression import absorbed
from medtest._regression.least_squares import Fit, successive_fits

POWER = {"HC0": 0, "HC1": 0, "HC2": 1, "HC3": 2}


def by_definition(columns, cov_type, weights=None):
    with mpmath.workdps(60):
        x = mpmath.matrix(np.transpose(columns).tolist())
        w = mpmath.diag([1] * x.rows if weights is None else weights.tolist())
        estimator = (x.T * w * x) ** -1 * x.T * w
        rest = mpmath.eye(x.rows) - x * estimator
        loads = [
            estimator[x.cols - 1, i] / rest[i, i] ** (POWER[cov_type] / 2) for i in range(x.rows)
        ]
        g = mpmath.diag(loads) * rest * rest.T * mpmath.diag(loads)
        return float(sum(g[i, i] for i in range(x.rows)) ** 2 / mpmath.mnorm(g, "F") ** 2)


@pytest.mark.parametrize("cov_type", POWER)
def test_a_batch(cov_type):
    z, x, y = np.random.default_rng(0).lognormal(size=(3, 2, 12))
    *_, (_, _, fit) = successive_fits([np.ones(12), z, x, y])
    expected = [by_definition([np.ones(12), z[i], x[i]], cov_type) for i in range(2)]
    assert fit.satterthwaite_df(fit.basis[-1], cov_type) == pytest.approx(expected, rel=1e-10)
    assert fit.satterthwaite_df(fit.basis[-1], "nonrobust").tolist() == [9, 9]


@pytest.mark.parametrize("outlier", [1, 1e5])
@pytest.mark.parametrize("weighted", [False, True])
def test_weights_and_a_row_with_leverage_all_but_one(weighted, outlier):
    z, x, w = np.random.default_rng(1).lognormal(size=(3, 15))
    z[0] *= outlier
    columns, roots = np.array([np.ones(15), z, x]), np.sqrt(w) if weighted else None
    q = np.linalg.qr((columns * roots if weighted else columns).T)[0].T
    found = Fit(q, x, roots=roots).satterthwaite_df(q[-1], "HC3")
    assert found == pytest.approx(by_definition(columns, "HC3", w if weighted else None), rel=1e-4)


def test_the_sum_does_not_depend_on_how_many_scores_are_taken_at_once(monkeypatch):
    monkeypatch.setattr(absorbed, "_ROWS_AT_ONCE", 4)
    z, x = np.random.default_rng(2).lognormal(size=(2, 15))
    z[9] *= 100  # The largest score is in a later piece.
    columns = np.array([np.ones(15), z, x])
    q = np.linalg.qr(columns.T)[0].T
    found = Fit(q, x).satterthwaite_df(q[-1], "HC3")
    assert found == pytest.approx(by_definition(columns, "HC3"), rel=1e-8)
    by_rows = q[-1] * x / (1 - np.sum(q**2, axis=0))
    assert Fit(q, x).se(q[-1], "HC3") == pytest.approx(np.linalg.norm(by_rows))
