"""The stored results, their files and the command that remakes them."""

import os
import subprocess
import sys
from itertools import product

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from scipy import stats

import medtest
from medtest import simulation
from medtest.simulation import _runner
from medtest.simulation.__main__ import main
from medtest.simulation._store import save
from medtest.simulation._studies import STUDIES

SIZES = [50, 100, 250, 500]
RESULTS = ["replications", "rejections", "rate", "se", "separated", "unconverged"]


def in_order(table):
    """Return the table with sorted rows and columns, and the names of its settings."""
    table = table.sort_index(axis=1)
    settings = [name for name in table if name not in RESULTS]
    return table.sort_values(settings).reset_index(drop=True), settings


@pytest.mark.slow
@pytest.mark.parametrize("study", STUDIES)
def test_a_stored_study_is_the_one_that_the_code_describes(study):
    stored, settings = in_order(simulation.load(study))
    assert set(stored.replications) == {STUDIES[study].replications}
    fresh, _ = in_order(STUDIES[study].run(1, None, None))
    assert_frame_equal(stored[settings], fresh[settings], check_dtype=False, rtol=1e-7)


@pytest.mark.parametrize(
    ("study", "grid"),
    [
        ("non-normal", {"errors": ["normal", "t5", "chi2", "lognormal"], "lam2": range(26)}),
        ("logit", {"errors": ["normal", "t5", "chi2"], "theta2": np.arange(41) / 20}),
        (
            "heteroskedasticity",
            {
                "sd": ["constant", "abs", "exp"],
                "cov_type": ["nonrobust", "HC0"],
                "theta2": [0, 0.14, 0.39, 0.59],
            },
        ),
    ],
)
def test_the_papers_studies_are_stored_at_full_size(study, grid):
    table = simulation.load(study).query("replications == 1_000_000")
    for test in ("LR", "Simply augmented"):
        cells = table[table.test == test].set_index(["n", *grid]).index
        assert sorted(cells) == sorted(product(SIZES, *grid.values()))


def test_stored_normal_errors_match_the_exact_law_at_the_origin():
    table = simulation.load("non-normal").query("errors == 'normal' and lam2 == 0 and test == 'LR'")
    crit = medtest.critical_value(0.05)
    exact = stats.f.sf(crit, 1, table.n - 1) * stats.f.sf(crit, 1, table.n - 2)
    assert (abs(table.rate - exact) < 4 * table.se).all()


@pytest.mark.parametrize("draws", [False, True])
def test_a_saved_table_loads_unchanged(draws, tmp_path):
    table = simulation.linear(9, [0.25, 0.5], theta1=0.5, replications=300)
    if draws:
        other = _runner.with_rates(table.assign(rejections=table.rejections + 1))
        table = pd.concat([table.assign(draw=0), other.assign(draw=1)])
    save(table.copy(), "fixed-x", tmp_path)
    assert_frame_equal(in_order(simulation.load("fixed-x", tmp_path))[0], in_order(table)[0])


@pytest.mark.parametrize(
    ("content", "found"), [("format,n\n2,50\n", r"\[2\]"), ("n\n50\n", "none")]
)
def test_a_file_of_another_format_is_refused(content, found, tmp_path):
    (tmp_path / "simulation-logit.csv").write_text(content)
    with pytest.raises(ValueError, match=f"simulation-logit.csv has format {found}"):
        simulation.load("logit", tmp_path)


def test_an_unknown_study_is_refused():
    with pytest.raises(ValueError, match="study must be one of"):
        simulation.load("probit")


def test_the_command_resumes_and_then_clears_its_checkpoints(tmp_path, monkeypatch, capsys):
    command = ["heteroskedasticity", "--jobs=1", "--replications=50", f"--checkpoints={tmp_path}"]
    main([*command, f"--output={tmp_path / 'whole'}"])
    block = _runner._block

    def interrupted(design, *arguments):
        if design.n == 250:
            raise KeyboardInterrupt
        return block(design, *arguments)

    with monkeypatch.context() as patch, pytest.raises(SystemExit, match="130"):
        patch.setattr(_runner, "_block", interrupted)
        main([*command, f"--output={tmp_path / 'parts'}"])
    main([*command, f"--output={tmp_path / 'parts'}"])
    assert "heteroskedasticity: resuming" in capsys.readouterr().out
    whole, parts = (path.read_bytes() for path in tmp_path.glob("*/*.csv"))
    assert whole == parts
    assert not list(tmp_path.glob("*.jsonl"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["probit"], "unknown study 'probit'"), (["--replications=10"], "needs --output")],
)
def test_the_command_refuses_bad_arguments(arguments, message, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(arguments)
    assert message in capsys.readouterr().err


@pytest.mark.slow
def test_an_installed_package_writes_to_the_working_folder(installed, tmp_path):
    script = (
        "from medtest.simulation import __main__, _studies;"
        "study = _studies.STUDIES['logit'] = _studies.STUDIES['logit']._replace(replications=2);"
        "__main__.main(['logit', '--jobs=1'])"
    )

    def contents():
        files = (path for path in installed.rglob("*.*") if path.suffix != ".pyc")
        return {path: path.stat().st_mtime_ns for path in files}

    before, environment = contents(), os.environ | {"PYTHONPATH": str(installed)}
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=environment, check=True)
    assert set(simulation.load("logit", tmp_path).replications) == {2}
    assert contents() == before


def test_satterthwaite_holds_the_level_with_normal_errors():
    nulls = simulation.load("satterthwaite").query("mu1 * mu2 == 0 and errors == 'normal'")
    worst = nulls.groupby("small_sample").rate.max()
    assert worst["satterthwaite"] < 0.055 < 0.12 < worst["True"]
