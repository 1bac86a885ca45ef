"""Columns that contradict their role, and messages that must name the right cause."""

import io

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import medtest

PRODUCT = r"mediator's own model.*book/recipes\.md"


@pytest.fixture
def products(files):
    return pd.read_csv(files / "product-columns.csv")


def z(column):
    return (column - column.mean()) / column.std()


def test_numbered_clusters_as_a_covariate_are_categories(files, run, command):
    found = command("cluster-as-covariate.csv", "--cluster school --covariates school")
    assert found["indirect_effect"] == approx(-0.0657, abs=5e-5)
    assert found["pvalue"] == approx(0.25, abs=0.005)
    assert "count as categories" in found["said"]
    data = pd.read_csv(files / "cluster-as-covariate.csv").eval("trend = school")
    assert run(data, cluster="school", covariates="trend").indirect_effect == approx(
        0.572, abs=5e-4
    )
    data.loc[0, "school"] = np.nan
    assert run(data, cluster="school", covariates="school").n_dropped == 1


def test_a_product_of_x_and_m_is_refused(command):
    with pytest.raises(ValueError, match=f"'x_m' is the product of 'x' and 'm'.*{PRODUCT}"):
        command("product-columns.csv", "--covariates x_m")


@pytest.mark.parametrize(
    "make",
    [
        lambda d: (d.x - 0.5) * (d.m - d.m.mean()),
        lambda d: (z(d.x) * z(d.m)).round(2),
        lambda d: (1 - d.x) * d.m,
        lambda d: d.m * d.age,
        lambda d: (z(d.m) ** 2).astype("float32"),
    ],
)
@pytest.mark.parametrize("copies", [1, 20])
def test_any_product_of_the_mediator_is_refused(products, run, make, copies):
    data = pd.concat([products.assign(c=make)] * copies)
    with pytest.raises(ValueError, match=PRODUCT):
        run(data, covariates=["age", "c"])


def test_a_product_with_one_arm_and_one_of_several_mediators(plain):
    data = plain.assign(other=np.sin(plain.index), c=plain.m * (plain.site == "A"))
    with pytest.raises(ValueError, match="product of 'site' and 'm'"):
        medtest.mediation_paths(data, x="site", m=["other", "m"], y="y", covariates="c")


def test_one_odd_row_does_not_make_a_product(products, run):
    outlier = products.astype(float)
    outlier.loc[1, ["m", "age"]] = [600, 1e6]
    assert run(outlier, covariates="age", cov_type="HC1").nobs == len(outlier)


def test_a_product_of_x_and_a_covariate_is_pointed_out(products, run, command):
    found = command("product-columns.csv", "--covariates age x_age")
    assert found["t1"] == approx(1.43, abs=0.005)
    assert "With 'x_age' in a model, a path is not one slope" in found["said"]
    centred = run(products.assign(c=products.x * z(products.age)), covariates=["age", "c"])
    assert centred.t1 == approx(3.34, abs=0.005)
    assert any("With 'c' in a model" in note for note in centred.notes)
    assert "not one slope" not in command("product-columns.csv", "--covariates age")["said"]


def test_a_mistyped_arm_is_named(command):
    with pytest.raises(ValueError, match=r"category 'control\.' of column 'x' has only one row"):
        command("arm-typo.csv", "--cluster school")
    with pytest.raises(ValueError, match=r"category 'control\.' has one row"):
        command("arm-typo.csv")


@pytest.mark.parametrize("typo", ["Sch\tool 0", "school 0", "School0", "School 0.", "School-0"])
def test_a_mistyped_cluster_is_pointed_out(files, run, command, typo):
    assert "count as different clusters" in command("cluster-typo.csv", "--cluster school")["said"]
    data = pd.read_csv(files / "cluster-typo.csv")
    data.loc[0, "school"] = typo
    assert any(f"{typo!r} and 'School 0'" in note for note in run(data, cluster="school").notes)


def test_names_that_differ_in_a_telling_sign_are_no_typos(plain, run):
    names = ["A", "A-", "A+", "1-11", "11-1", "1.11", "111", "-111", "1 11", "B"]
    notes = run(plain.assign(group=names * 6), cluster="group").notes
    assert not any("count as different" in note for note in notes)


@pytest.mark.parametrize(("word", "sign"), [("FALSE", 1), ("true", -1), ("0", 1)])
def test_a_truth_value_as_the_reference(command, word, sign):
    found = command("plain.csv", f"--x flag --reference {word}")
    assert found["indirect_effect"] == approx(sign * 0.450, abs=5e-4)


@pytest.mark.parametrize("name", ["us", "eu"])
def test_dates_are_called_dates(command, name):
    with pytest.raises(ValueError, match=f"column '{name}' holds dates"):
        command("dates.csv", f"--covariates {name} --cov-type HC1")


@pytest.mark.parametrize(
    "style",
    ["%d-%m-%y", "%Y/%m/%d", "%d%b%Y", "%d %B %Y", "%a, %b %d, %Y", "%m/%d/%y %I:%M %p", "%H:%M"],
)
def test_dates_in_other_styles(plain, run, style):
    days = pd.date_range("2024-01-01", periods=60, freq="1501min").strftime(style)
    with pytest.raises(ValueError, match="holds dates or times"):
        run(plain.assign(day=days), covariates="day")


def test_words_that_start_like_months_are_no_dates(plain, run):
    groups = plain.site.map({"A": "Decile 10", "B": "Junior 12", "C": "Marker 20"})
    assert (
        run(plain.assign(site=groups), covariates="site").notes
        == run(plain, covariates="site").notes
    )


def test_a_few_days_of_testing_stay_categories(plain, run):
    days = plain.site.map({"A": "03/05/2024", "B": "03/06/2024", "C": "04/01/2024"})
    result = run(plain.assign(day=days), covariates="day")
    assert result.t1 == approx(run(plain, covariates="site").t1)
    assert any("holds dates" in note for note in result.notes)


def test_a_mediator_of_zeros_and_ones_is_pointed_out(command):
    assert "linear probability model" in command("plain.csv", "--m high")["said"]
    assert "linear probability model" not in command("plain.csv")["said"]


def test_long_numbers_of_clusters_are_not_merged_in_silence(plain, run, command, tmp_path):
    short = plain.assign(school=plain.index // 2)
    long = short.assign(school=short.school + 10**17).astype({"school": "Int64"})
    long.to_csv(path := tmp_path / "long.csv", index=False)
    found, expected = command(path, "--cluster school"), run(short, cluster="school")
    assert found["n_clusters"] == 30 and "too long" not in found["said"]
    assert found["t"] == pytest.approx([expected.t1, expected.t2])
    long.loc[5, "school"] = None  # With a gap, pandas reads the column as floats.
    long.assign(school=long.school + 20 * short.school).to_csv(path, index=False)
    assert "'school' are too long to be stored exactly" in command(path, "--cluster school")["said"]


def test_a_month_that_occurs_once(files, run, command):
    found = command("month-once.csv", "--covariates month")
    assert found["indirect_effect"] == approx(0.0563, abs=5e-5)
    kept = pd.read_csv(files / "month-once.csv").fillna({"y": 0})
    assert run(kept, covariates="month", cov_type="HC1").nobs == 80


def test_the_mediator_times_the_levels_of_a_covariate(command):
    with pytest.raises(ValueError, match=f"'m_b' is the product of 'g' and 'm'.*{PRODUCT}"):
        command("mediator-by-group.csv", "--covariates g m_b m_c")
    assert command("mediator-by-group.csv", "--covariates g")["theta1"] == approx(0.50, abs=0.005)


@pytest.mark.parametrize("size", [2, 3, 4, 10])
def test_a_covariate_that_only_one_group_has_is_no_product(plain, run, size):
    group = plain.site.mask(plain.index < size, "smokers")
    data = plain.assign(group=group, packs=np.cos(plain.index) * (group == "smokers"))
    assert run(data, covariates=["group", "packs"], cov_type="HC1").nobs == 60


def test_numbers_wrapped_as_spreadsheet_text(files, run, command):
    found = command("wrapped-numbers.csv", "--x arm --m mood --y score")
    data = pd.read_csv(files / "wrapped-numbers.csv")
    expected = run(data.assign(m=data.mood.str.strip('="').astype(float)), x="arm", y="score")
    assert found["t"] == approx([expected.t1, expected.t2])
    assert "wrapped as spreadsheet text" in found["said"]


def test_wrapped_codes_stay_categories(plain, run):
    codes = plain.site.map({"A": '="007"', "B": '="012"', "C": '="100"'})
    result = run(plain.assign(site=codes), covariates="site")
    assert result.t1 == approx(run(plain, covariates="site").t1)
    assert any("wrapped" in note and "each is a category" in note for note in result.notes)


def test_a_tiny_number_without_an_exponent(plain, run):
    tiny = plain.assign(m=[f"{value * 1e-20:.30f}" for value in plain.m])
    for data in (tiny, medtest.read_table(io.StringIO(tiny.to_csv(index=False)))):
        assert run(data).t1 == approx(run(plain).t1)
    assert medtest.read_table(io.StringIO("a,b\n0.00000000000000001234,1\n")).a[2] == 1.234e-17
