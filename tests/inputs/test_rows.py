"""Rows that are not one observation each."""

import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import pytest
import statsmodels.formula.api as smf
from pytest import approx

from medtest import mediation_test_from_fits, read_table

STACKED = r"stacked imputations.*book/recipes\.md"
MATRIX = "correlation or covariance matrix"


@pytest.fixture
def stacked(files):
    return pd.read_csv(files / "stacked-imputations.csv")


@pytest.mark.parametrize(
    "name", ["Imputation_", "_Imputation_", "_mi_m", "_mj", ".imp", "imp", "imp#", "Imputation"]
)
@pytest.mark.parametrize("with_original", [True, False])
def test_stacked_imputations_are_refused(stacked, run, command, tmp_path, name, with_original):
    data = stacked[stacked.Imputation_ >= 1 - with_original].rename(columns={"Imputation_": name})
    data.to_csv(tmp_path / "a.csv", index=False)
    for frame in (
        data,
        data.dropna(),
        data.sort_values("id"),
        data.set_index(name),
        data.set_index([name, "id"]),
    ):
        with pytest.raises(ValueError, match=STACKED):
            run(frame)
    with pytest.raises(ValueError, match=STACKED):
        command(tmp_path / "a.csv")


def test_stacked_imputations_in_stata_and_spss_files_and_in_fits(stacked, command, tmp_path):
    pyreadstat.write_sav(stacked, tmp_path / "a.sav")
    stacked.rename(columns={"Imputation_": "_mi_m"}).to_stata(tmp_path / "a.dta")
    for name in ("a.sav", "a.dta"):
        with pytest.raises(ValueError, match=STACKED):
            command(tmp_path / name)
    fits = (smf.ols(each, stacked.dropna()).fit() for each in ("m ~ x", "y ~ x + m"))
    with pytest.raises(ValueError, match=STACKED):
        mediation_test_from_fits(*fits, x="x", m="m")


def test_one_imputation_can_be_tested(stacked, run, files):
    third = stacked[stacked.Imputation_ == 3]
    expected = smf.ols("y ~ x + m", third).fit(cov_type="HC3").tvalues["m"]
    unmarked = read_table(files / "stacked-imputations.csv", columns=["x", "m", "y"])
    gaps = stacked.id[stacked.isna().any(axis=1)]
    mlong = third.assign(_mi_m=3 * third.id.isin(gaps), _mi_id=third.id).drop(columns="Imputation_")
    for data in (third, unmarked.iloc[180:240], mlong):
        assert (run(data).nobs, run(data).t2) == (60, approx(expected))
    assert run(stacked.drop(columns="Imputation_")).nobs == 356


@pytest.mark.parametrize("name", ["imp", "imputation"])
def test_a_column_with_such_a_name_may_mean_something_else(plain, run, name):
    for values in (np.arange(60) // 30, np.arange(60) % 5, np.arange(60) / 7):
        assert run(plain.assign(**{name: values})).t1 == run(plain).t1


def test_an_spss_filter_is_pointed_out_until_it_is_applied(files, run, command):
    assert "excludes 20 of the 80 rows" in command("filtered.sav")["said"]
    data = read_table(files / "filtered.sav")
    assert sum("excludes 20 of the 80" in note for note in run(data).notes) == 1
    result = run(data[data["filter_$"] == 1])
    assert (result.nobs, result.t1, result.t2) == approx((60, 4.72, 3.12), abs=0.005)
    assert not any("filter" in note for note in result.notes)


def test_hidden_rows_of_a_sheet_are_pointed_out(plain, command, tmp_path):
    plain.to_excel(path := tmp_path / "a.xlsx", index=False, engine="openpyxl")
    assert "hides" not in command(path)["said"]
    book = openpyxl.load_workbook(path)
    for row in (3, 9):
        book.active.row_dimensions[row].hidden = True
    book.save(path)
    assert "hides or filters out 2 of its rows" in command(path)["said"]


def lower(matrix, k=0):
    return matrix.where(np.tri(len(matrix), k=k, dtype=bool))


def below(rows, matrix):
    return pd.concat([rows.set_axis([f"_{name}" for name in rows.index]), matrix])


@pytest.mark.parametrize(
    "make",
    [
        lambda d: d.corr(),
        lambda d: d.cov().round(2),
        lambda d: lower(d.corr().round(2)),
        lambda d: lower(d.corr().round(2), -1),
        lambda d: below(d.agg(["mean", "std", "count"]), d.corr()),  # as SAS and SPSS write it
        lambda d: pd.concat([d.agg(["mean", "std"]).T, d.corr()], axis=1),
    ],
)
@pytest.mark.parametrize("style", [{}, {"index": False}, {"sep": ";", "decimal": ","}])
def test_a_matrix_is_refused(run, command, tmp_path, make, style):
    numbers = np.random.default_rng(0).normal(size=(50, 9)) * np.arange(1, 10)
    matrix = make(pd.DataFrame(numbers, columns=list("axbmycdef")))
    matrix.to_csv(tmp_path / "a.csv", **style)
    with pytest.raises(ValueError, match=MATRIX):
        run(matrix)
    with pytest.raises(ValueError, match=MATRIX):
        command(tmp_path / "a.csv")


def test_a_matrix_can_be_read_and_a_small_square_study_tested(files, run, command):
    with pytest.raises(ValueError, match=MATRIX):
        command("correlations.csv")
    for shuffled in (
        pd.read_csv(files / "correlations.csv", index_col=at)[::-1] for at in (0, None)
    ):
        with pytest.raises(ValueError, match=MATRIX):
            run(shuffled)
    assert read_table(files / "correlations.csv", columns=["x", "m"]).m.iloc[0] == 0.39
    numbers = np.random.default_rng(0).uniform(-1, 1, (6, 6)).round(2)
    assert run(pd.DataFrame(numbers, columns=list("xmyabc"))).nobs == 6


def test_a_condition_named_imp(files, run, command):
    found = command("imp-is-a-condition.csv", "--cluster id")
    assert found["indirect_effect"] == approx(0.5552, abs=5e-5)
    assert "if column 'imp' numbers stacked imputations" in found["said"]
    data = pd.read_csv(files / "imp-is-a-condition.csv")
    assert run(data.assign(age=np.sin(data.id)), covariates="age").nobs == 120


@pytest.mark.parametrize("flag", [np.arange(60) % 2, np.arange(60) < 9, np.arange(60) ** 4 // 4e6])
def test_a_flag_or_a_count_with_a_programs_name(plain, run, flag):
    result = run(plain.assign(Imputation_=flag))
    assert result.t1 == run(plain).t1
    assert any("numbers stacked imputations" in note for note in result.notes)


def test_the_original_data_and_one_imputation_are_refused(stacked, run):
    data = stacked[stacked.Imputation_ <= 1]
    for frame in (data, data.dropna(), data.sample(frac=1, random_state=0)):
        with pytest.raises(ValueError, match=STACKED):
            run(frame)


def test_shuffled_imputations(files, run, command):
    with pytest.raises(ValueError, match=STACKED):
        command("shuffled-imputations.csv")
    coarse = pd.read_csv(files / "shuffled-imputations.csv").round()
    assert any("numbers stacked imputations" in note for note in run(coarse).notes)


def test_coarse_imputations_in_order_are_refused(stacked, run):
    with pytest.raises(ValueError, match=STACKED):
        run(stacked.round().rename(columns={"Imputation_": "imp"}))


def test_different_people_in_equal_groups_draw_no_note(plain, run):
    assert run(plain.assign(imp=np.arange(60) % 3)).notes == run(plain).notes
