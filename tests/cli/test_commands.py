"""The command, called in this process except where the process itself is under test."""

import json
import os
import subprocess
import sys
import warnings

import numpy as np
import pandas as pd
import pytest

import medtest
from medtest._cli import main

# Scripts rely on these. Version 1 may gain keys, but never loses or renames one.
PVALUE_KEYS_V1 = {
    *("format_version", "t1", "t2", "alpha", "pvalue", "reject", "pvalue_min", "pvalue_max"),
    *("rounding_matters", "lr_pvalue", "sobel_pvalue", "only_augmentation"),
}
RUN_KEYS_V1 = {
    *("format_version", "pvalue", "reject", "alpha", "lr_pvalue", "sobel_pvalue"),
    *("only_augmentation", "t1", "t2", "z1", "z2", "df1"),
    *("df2", "theta1", "theta2", "se1", "se2", "indirect_effect"),
    *("direct_effect", "direct_se", "interval", "bootstrap", "bootstrap_failed", "seed"),
    *("nobs", "n_dropped", "x", "m", "y", "covariates"),
    *("levels", "outcome", "cov_type1", "cov_type2", "notes", "cov_type"),
    *("sentence",),
}

MODEL = ["--x", "dose", "--m", "humeur é", "--y", "y"]


@pytest.fixture
def data():
    rng = np.random.default_rng(5)
    dose, u1, u2, age = rng.normal(size=(4, 80))
    mood = 0.5 * dose + u1
    y = 0.5 * mood + u2
    town = rng.choice(["Köln", "Genève", "Gent"], 80)
    columns = {"dose": dose, "humeur é": mood, "y": y, "age": age, "town": town}
    return pd.DataFrame(columns | {"left": np.where(y > 0, "yes", "no")})


@pytest.fixture
def file(tmp_path, data):
    path = tmp_path / "study.csv"
    data.to_csv(path, index=False)
    return path


@pytest.fixture
def call(capsys):
    def call(*words):
        return main([str(word) for word in words]), *capsys.readouterr()

    return call


@pytest.fixture
def found(call):
    def found(*words):
        status, out, _ = call(*words, "--json")
        assert status == 0
        return json.loads(out, parse_constant=pytest.fail)

    return found


def process(*words, **options):
    command = [sys.executable, "-m", "medtest", *map(str, words)]
    return subprocess.run(command, stderr=subprocess.PIPE, check=False, **options)


def test_json_keeps_the_keys_of_version_1(found, file):
    run, pvalue = found("run", file, *MODEL), found("pvalue", 1, 2)
    assert run["format_version"] == pvalue["format_version"] == 1
    assert run.keys() >= RUN_KEYS_V1
    assert pvalue.keys() >= PVALUE_KEYS_V1


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("", {}),
        ("--covariates AGE --covariates town", {"covariates": ["age", "town"]}),
        (
            "--cov-type nonrobust --no-small-sample",
            {"cov_type": "nonrobust", "small_sample": False},
        ),
        ("--alpha 0,1 --bootstrap 400 --seed 3", {"alpha": 0.1, "bootstrap": 400, "seed": 3}),
        ("--y left --outcome probit", {"y": "left", "outcome": "probit"}),
    ],
)
def test_run_agrees_with_the_function(found, file, data, flags, options):
    expected = medtest.mediation_test(data, **{"x": "dose", "m": "humeur é", "y": "y"} | options)
    result = found("run", file, *MODEL, *flags.split())
    assert result["sentence"] == expected.sentence()
    for name in ("t1", "t2", "pvalue", "nobs", "alpha"):
        assert result[name] == pytest.approx(getattr(expected, name), rel=1e-10)


def test_file_flags_reach_the_reader_and_notes_stay_off_standard_output(call, file, data):
    data.loc[0, "y"] = -99
    text = "Study\n" + data.to_csv(index=False, sep="\t", decimal=",")
    file.write_text(text, encoding="cp850")
    flags = ["--encoding", "cp850", "--separator", "tab", "--decimal", ",", "--missing", "-99"]
    status, out, err = call("run", file, *MODEL, *flags, "--json")
    assert (status, json.loads(out)["nobs"]) == (0, 79)
    assert err.startswith("medtest: note: the column names are in row 2")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([], "required"),
        (["walk"], "invalid choice"),
        (["pvalue", "1"], "T2"),
        (["pvalue", "1", "two\nlines"], "finite number"),
        (["pvalue", "nan", "1"], "finite number"),
        (["pvalue", "1", "-inf"], "'-inf'"),
        (["pvalue", "1e999", "1"], "finite number"),
        (["pvalue", "1", "2", "--alpha", "5"], "alpha must be in"),
        (["run", "FILE", "--x", "dose"], "--m, --y"),
        (["run", "FILE", *MODEL, "--col\nour"], "unrecognized"),
        (["run", "FILE", *MODEL, "--covariates", "agee"], "did you mean 'age'"),
        (["run", "FILE", *MODEL, "--covariates", "DOSE"], "two roles"),
        (["run", "FILE", *MODEL, "--cov-type", "HC9"], "HC9"),
        (["run", "FILE", *MODEL, "--plot", "FILE"], "the data file itself"),
        (["run", "absent.csv", *MODEL], "cannot read 'absent.csv'"),
        (["run", ".", *MODEL], "cannot read '.'"),
    ],
)
def test_an_error_is_one_line_and_status_2(call, file, words, cause):
    before = file.read_bytes()
    status, out, err = call(*(file if word == "FILE" else word for word in words))
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert err.startswith("medtest: error: ")
    assert cause in err
    assert file.read_bytes() == before


def test_help(call):
    status, out, err = call("run", "--help")
    assert (status, err) == (0, "")
    assert "--covariates" in out


def test_plot(call, file, tmp_path):
    assert call("run", file, *MODEL, "--plot", tmp_path / "out.PNG")[0] == 0
    assert (tmp_path / "out.PNG").read_bytes().startswith(b"\x89PNG")


def test_plot_spares_the_data_under_another_name(call, file, tmp_path):
    os.link(file, tmp_path / "link.png")
    assert "data file itself" in call("run", file, *MODEL, "--plot", tmp_path / "link.png")[2]


@pytest.mark.parametrize("name", ["absent/out.png", "out.docx"])
def test_a_plot_that_cannot_be_written_is_an_error_like_any_other(call, file, tmp_path, name):
    status, out, err = call("run", file, *MODEL, "--json", "--plot", tmp_path / name)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert not (tmp_path / name).exists()


@pytest.mark.parametrize(
    ("typed", "value"),
    [("-2.5", -2.5), ("-1e-3", -0.001), ("−2.5", -2.5), ("-2,5", -2.5), ("-.5", -0.5), ("+2", 2)],
)
def test_pvalue_reads_numbers_as_publications_print_them(found, typed, value):
    assert found("pvalue", typed, "1.5")["t1"] == value
    assert found("pvalue", "--alpha", "0.1", "1.5", typed)["pvalue"] == medtest.pvalue(1.5, value)


@pytest.mark.parametrize(
    ("t1", "t2", "half1", "half2"),
    [
        ("1.12", "1.12", 0.005, 0.005),
        ("1.12", "-1.13", 0.005, 0.005),
        ("1.120", "1.130", 0.0005, 0.0005),
        ("2.1", "1.96", 0.05, 0.005),
        ("2", "2.25", 0.5, 0.005),
        ("0.0", "0.04", 0.05, 0.005),
        ("-0.00", "3.1", 0.005, 0.05),
        ("0", "0", 0.5, 0.5),
        ("3e-1", "0.5", 0.05, 0.05),
    ],
)
def test_the_range_is_that_of_a_grid_over_the_rounding_box(found, t1, t2, half1, half2):
    result = found("pvalue", t1, t2)
    steps = np.linspace(-1, 1, 201)
    grid = medtest.pvalue(float(t1) + half1 * steps[:, None], float(t2) + half2 * steps)
    assert result["pvalue_min"] == pytest.approx(grid.min(), abs=1e-9)
    assert result["pvalue_max"] == pytest.approx(grid.max(), abs=1e-9)
    assert result["rounding_matters"] == (grid.min() <= 0.05 < grid.max())


def test_equal_values_do_not_give_a_bare_zero(call, found):
    out = call("pvalue", "1.12", "1.12")[1]
    shown = float(out.split("0 to ")[1].split()[0])
    assert 0 <= shown - found("pvalue", "1.12", "1.12")["pvalue_max"] < 1e-6
    assert "only after rounding" in out
    assert "do not decide" in call("pvalue", "1.96", "4.00")[1]


def test_pvalue_starts_without_the_heavy_libraries():
    script = (
        "import sys; from medtest._cli import main; main(['pvalue', '1', '2']);"
        "sys.exit(bool({'pandas', 'matplotlib', 'statsmodels'} & set(sys.modules)))"
    )
    subprocess.run([sys.executable, "-c", script], check=True, stdout=subprocess.DEVNULL)


@pytest.mark.slow
def test_an_ascii_terminal(file):
    locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    env = os.environ | locale | {"PYTHONIOENCODING": "ascii"}
    done = process("run", file, *MODEL, stdout=subprocess.PIPE, env=env)
    assert (done.returncode, done.stderr) == (0, b"")
    assert rb"humeur \xe9" in done.stdout


@pytest.mark.skipif(os.name == "nt", reason="Windows reports a closed pipe as another error")
@pytest.mark.parametrize("words", [["pvalue", "1", "2"], ["--help"]])
def test_a_closed_pipe(words):
    reader, writer = os.pipe()
    os.close(reader)
    done = process(*words, stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


@pytest.mark.parametrize("code", ["-1000", "-1e3", "-1000,0"])
def test_a_negative_code_for_missing_values(found, file, data, code):
    data.loc[0, "y"] = -1000
    data.to_csv(file, index=False)
    assert found("run", file, *MODEL, "--missing", code)["nobs"] == 79


def test_a_pvalue_that_underflows_is_not_shown_as_zero(call):
    assert call("pvalue", "40.0", "50.0")[1].count("< 1e-300") == 3


def test_a_librarys_deprecation_is_no_note(monkeypatch, capsys):
    """pyparsing's, which an old matplotlib sets off, is a UserWarning too."""

    class Deprecated(UserWarning, DeprecationWarning):
        pass

    def show(result):
        warnings.warn("old", Deprecated, stacklevel=1)
        warnings.warn("meant", stacklevel=1)

    monkeypatch.setattr("medtest._cli.pvalue.show", show)
    assert main(["pvalue", "1", "2"]) == 0
    assert capsys.readouterr().err == "medtest: note: meant\n"
