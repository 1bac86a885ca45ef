"""Both routes to the loads of CR2 and CR3, against their definitions with whole matrices."""

import numpy as np
import pytest
from scipy import linalg

from medtest._regression import clusters
from medtest._regression.least_squares import Fit


def by_definition(basis, roots, directions, rows):
    """The loads of one cluster's rows."""
    hat = (basis / roots)[:, rows].T @ (basis * roots)
    rest = -hat
    rest[np.arange(len(rows)), rows] += 1
    inverse_root = linalg.fractional_matrix_power(rest @ rest.T, -0.5)
    cr2 = (directions * roots)[:, rows] @ inverse_root / roots[rows]
    block = np.eye(len(rows)) - basis[:, rows].T @ basis[:, rows]
    return cr2, directions[:, rows] @ np.linalg.inv(block)


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize(
    ("n", "outlier", "routes"),
    [(60, 1, {"eigenvectors"}), (30_000, 1, {"series"}), (30_000, 300, {"series", "eigenvectors"})],
)
def test_loads(n, outlier, routes, weighted, monkeypatch):
    rng = np.random.default_rng(0)
    numbers = np.unique(rng.integers(n // 4, size=n), return_inverse=True)[1]
    regressors = np.vstack([np.ones(n), rng.normal(size=(2, n))])
    regressors[1, 0] = outlier
    roots = rng.uniform(0.5, 1.5, n) if weighted else np.ones(n)
    basis = np.linalg.qr((regressors * roots).T)[0].T
    directions = rng.normal(size=(2, 3)) @ basis

    taken = set()
    for route in ("series", "eigenvectors"):
        function = getattr(clusters, f"_loads_by_{route}")

        def recorded(*arguments, route=route, function=function):
            taken.add(route)
            return function(*arguments)

        monkeypatch.setattr(clusters, f"_loads_by_{route}", recorded)
    fit = Fit(basis, rng.normal(size=n), roots=roots if weighted else None)
    loads = clusters.cluster_loads(fit, directions, clusters.Clusters(numbers))

    assert taken == routes
    assert not loads.alone.any()
    for number in np.unique(numbers[:12]):
        rows = np.flatnonzero(numbers == number)
        cr2, cr3 = by_definition(basis, roots, directions, rows)
        tolerance = 1e-11 * np.abs(cr3).max()
        np.testing.assert_allclose(loads.cr2[:, rows], cr2, rtol=0, atol=tolerance)
        np.testing.assert_allclose(loads.cr3[:, rows], cr3, rtol=0, atol=tolerance)
