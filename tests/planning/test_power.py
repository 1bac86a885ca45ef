"""The planned power against published sizes, closed forms and simulated studies."""

import json
from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import medtest
from medtest import sample_size, study_power
from medtest._cli import main
from tests.planning.reference import draw, statistics

ORDINARY = {"cov_type": "nonrobust"}


def test_fritz_and_mackinnon():
    """Their Table 3 was simulated, so its sizes are a little off the exact ones."""
    exact = [532, 406, 406, 406, 407, 159, 125, 121, 407, 125, 74, 58, 407, 122, 59, 36]
    printed = [530, 402, 403, 403, 407, 159, 124, 120, 405, 125, 74, 58, 405, 122, 59, 36]
    paths = list(product([0.14, 0.26, 0.39, 0.59], repeat=2))
    assert [sample_size(*pair, test="LR", **ORDINARY) for pair in paths] == exact
    power = study_power(printed, *np.transpose(paths), test="LR", **ORDINARY)
    assert power[np.not_equal(exact, printed)] == pytest.approx(0.8, abs=0.004)


@pytest.mark.parametrize("n", [5, 12, 200])
def test_exact_power_against_students_laws(n):
    assert study_power(n, 0, 0, test="LR", **ORDINARY) == pytest.approx(0.05**2, abs=1e-8)
    shift = 0.9 * np.sqrt(round(n * 0.4) * (n - round(n * 0.4)) / n)
    t_test = stats.ncf.sf(stats.f.isf(0.05, 1, n - 2), 1, n - 2, shift**2)
    assert study_power(n, 0.9, 1e4, treated=0.4, **ORDINARY) == pytest.approx(t_test, abs=1e-6)


def test_exact_power_with_a_random_cause():
    def given(spread):
        return stats.ncf.sf(stats.f.isf(0.05, 1, 15), 1, 15, spread / 4) * stats.chi2.pdf(
            spread, 16
        )

    expected = integrate.quad(given, 0, 150)[0]
    assert study_power(20, 0.5, 1e4, covariates=3, **ORDINARY) == pytest.approx(expected, abs=1e-6)


def test_the_reference_is_the_users_analysis():
    data = draw(np.random.default_rng(0), 1, 30, 0.5, 0.5, 0.2, 1)
    frame = pd.DataFrame(data[0, :, 1:], columns=["c", "x", "m", "y"])
    for small in (True, "satterthwaite"):
        r = medtest.mediation_test(frame, x="x", m="m", y="y", covariates="c", small_sample=small)
        assert np.ravel(statistics(data, "HC3", small)) == pytest.approx(np.abs([r.z1, r.z2]))


@pytest.mark.slow
@pytest.mark.parametrize(
    "design",
    [
        (12, 0.8, 0.8, None, 1),
        (30, 1.5, 0.6, 0.1, 2),
        (125, 0.25, 0.3, None, 0),
        (125, 1.2, 0.3, 0.04, 1),
    ],
)
def test_power_is_within_a_point_of_whole_studies(design):
    rng, test, studies = np.random.default_rng(3), medtest.SimplyAugmented(0.05), 40_000
    analyses = [("nonrobust", True), ("HC3", True), ("HC3", "satterthwaite"), ("HC0", False)]
    counts = np.zeros(len(analyses))
    for _ in range(studies // 500):
        data = draw(rng, 500, *design)
        counts += [test.rejects(*statistics(data, *each)).sum() for each in analyses]
    options = {"treated": design[3], "covariates": design[4]}
    planned = [study_power(*design[:3], **options, cov_type=c, small_sample=s) for c, s in analyses]
    assert planned == pytest.approx(counts / studies, abs=0.01)


@pytest.mark.parametrize(
    ("paths", "options"),
    [((0.3, 0.3), {}), ((-0.7, 0.6), {}), ((0.5, 0.3), {"treated": 0.3, "alpha": 0.01})],
)
def test_the_size_is_the_first_that_is_enough(paths, options):
    n = sample_size(*paths, **options)
    assert type(n) is int and n == sample_size(*paths, **options)
    assert study_power(n - 1, *paths, **options) < 0.8 <= study_power(n, *paths, **options)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sample_size(0, 0.3), "cannot be reached: theta1 is 0"),
        (lambda: sample_size(1e-6, 0.3), "cannot be reached with up to"),
        (lambda: sample_size(0.3, 0.3, 80), "power must"),
        (lambda: sample_size(0.3, 0.3, treated=30), "treated must"),
        (lambda: sample_size(0.3, np.nan), "theta2 must"),
        (lambda: sample_size(0.3, 0.3, test="Wald"), "test must"),
        (lambda: sample_size(0.3, 0.3, test=medtest.LR(0.1), alpha=0.01), "its own level"),
        (lambda: study_power(20, 0.3, 0.3, treated=0.05), "two in each arm"),
        (lambda: study_power(20.5, 0.3, 0.3), "n must"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_command(capsys, tmp_path):
    words = ["plan", "--theta1", "0,5", "--theta2", "-0.3", "--treated", "0.5"]
    assert main([*words, "--json", "--cov-type=nonrobust", f"--plot={tmp_path}/a.png"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["n"] == sample_size(0.5, 0.3, treated=0.5, **ORDINARY)
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    assert main([*words[:-1], "0.06", "--n", "50"]) == 0
    assert "rejects well above its level" in capsys.readouterr().out
    assert main([*words, "--power", "1"]) == 2
