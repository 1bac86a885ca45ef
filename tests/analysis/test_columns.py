"""Data as researchers hold it gives the result of the clean frame."""

import decimal
import unicodedata

import numpy as np
import pandas as pd
import pytest


def same(a, b):
    return (a.t1, a.t2, a.indirect_effect, a.nobs) == pytest.approx(
        (b.t1, b.t2, b.indirect_effect, b.nobs), rel=1e-9
    )


@pytest.mark.parametrize("name", ["class", "blood pressure", "âge", "I(x)", "a + b", 3, ("a", "b")])
def test_any_label_is_a_name(data, run, name):
    renamed = data.set_axis([name, *data.columns[1:]], axis=1)
    assert same(run(renamed, x=name), run(data))


def test_lookup_forgives_when_one_column_fits(data, run):
    stored = unicodedata.normalize("NFD", " Âge\xa0 Moyen")
    result = run(data.rename(columns={"age": stored}), x="X ", covariates="âge moyen")
    assert same(result, run(data, covariates=["age"]))
    assert (result.x, result.covariates) == ("x", (stored,))


def test_exact_match_wins_and_unused_duplicates_are_harmless(data, run):
    crowded = pd.concat([data.assign(X=data.age), data.age], axis=1)
    assert same(run(crowded), run(data))


@pytest.mark.parametrize(
    "wrap", [str, lambda c: (c,), lambda c: pd.Index([c]), lambda c: iter([c])]
)
def test_covariates_come_in_any_container(data, run, wrap):
    assert run(data, covariates=wrap("age")).covariates == ("age",)


@pytest.mark.parametrize("column", ["x", "m", "y", "age"])
@pytest.mark.parametrize(
    "convert",
    [
        lambda s: s.astype("Float64"),
        lambda s: s.astype(object),
        lambda s: s.astype("string"),
        lambda s: s.map(lambda v: " " if np.isnan(v) else f" {v!r} "),
        lambda s: s.map(lambda v: None if np.isnan(v) else decimal.Decimal(v)),
        lambda s: s.astype(pd.SparseDtype(float)),
    ],
)
def test_numbers_in_any_storage_with_a_gap(data, run, column, convert):
    expected = run(data.drop(index=4), covariates="age")
    data.loc[4, column] = np.nan
    result = run(data.assign(**{column: convert(data[column])}), covariates="age")
    assert same(result, expected) and result.n_dropped == 1


@pytest.mark.parametrize("dtype", [bool, "boolean", object, "Int8", "uint8", "category"])
def test_indicator_in_any_storage(data, run, dtype):
    stored = data.assign(event=(data.event == 1).astype(dtype))
    assert same(run(stored, x="event"), run(data, x="event"))
    assert same(run(stored, y="event", outcome="logit"), run(data, y="event", outcome="logit"))


def test_missing_rows_leave_both_regressions_and_the_input_alone(data, run):
    expected = run(data.iloc[3:], covariates="site")
    data.loc[0, "y"] = data.loc[1, "site"] = data.loc[2, "m"] = data.loc[9, "age"] = None
    data.index = [0, 1] * 60
    before = data.copy()
    result = run(data, covariates="site")
    assert same(result, expected)
    assert "117 used, 3 dropped" in str(result)
    pd.testing.assert_frame_equal(data, before)


def test_text_x_reports_its_reference(data, run):
    arm = data.event.map({0: "control", 1: "Treated"})
    arm[arm.index < 20] += " "
    result = run(data.assign(arm=arm), x="arm")
    assert same(result, run(data, x="event"))
    assert result.levels == {"arm": ("control", "Treated")}
    assert "arm = 'control'" in str(result)
    assert "Treated against control" in result.sentence()


def test_categorical_order_sets_the_reference_and_unused_levels_go(data, run):
    arm = pd.Categorical(data.event.map({0: "a", 1: "b"}), categories=["unused", "b", "a"])
    result = run(data.assign(arm=arm), x="arm")
    assert result.levels["arm"] == ("b", "a")
    assert result.t1 == pytest.approx(-run(data, x="event").t1)


@pytest.mark.parametrize("coding", [{0: 1, 1: 2}, {0: -1, 1: 1}, {0: "no", 1: "yes"}])
def test_binary_outcome_in_any_coding(data, run, coding):
    result = run(data.assign(y=data.event.map(coding)), outcome="probit")
    assert same(result, run(data, y="event", outcome="probit"))
    assert result.levels["y"] == (str(coding[0]), str(coding[1]))


def test_binary_outcome_under_least_squares_is_pointed_out(data, run):
    result = run(data.assign(y=data.event.map({0: "no", 1: "yes"})))
    assert same(result, run(data, y="event"))
    assert "fitted by least squares" in result.notes[-1]


def test_categorical_numbers_are_categories_only_when_declared(data, run):
    codes = data.site.map({"north": 1, "east": 2, "west": 3})
    declared = run(data.assign(c=codes.astype("category")), covariates="c")
    assert same(declared, run(data, covariates="site"))
    assert run(data.assign(c=codes.astype(str)), covariates="c").df1 == declared.df1 + 1


def test_a_number_among_labels_is_a_label(data, run):
    relabelled = data.assign(site=data.site.replace("west", "12"))
    assert same(run(relabelled, covariates="site"), run(data, covariates="site"))


def test_a_level_lost_with_its_rows_is_no_level(data, run):
    data.loc[data.site == "west", "y"] = np.nan
    assert run(data, x="site").levels["site"] == ("east", "north")


def test_levels_that_differ_in_case_are_pointed_out(data, run):
    data.loc[:5, "site"] = "North"
    assert "'North' and 'north' count as different" in run(data, covariates="site").notes[-1]


def test_a_blank_category_is_missing(data, run):
    site = data.site.mask(data.index < 5, "")
    result = run(data.assign(site=site.astype("category")), covariates="site")
    assert same(result, run(data.iloc[5:], covariates="site"))


def test_bands_with_open_ends_are_categories(data, run):
    bands = data.site.map({"north": "<25", "east": "25-40", "west": ">40"})
    assert same(run(data.assign(site=bands), covariates="site"), run(data, covariates="site"))


def test_a_spelled_out_gap_among_levels_is_pointed_out(data, run):
    data.loc[:5, "site"] = "nan"
    assert "'nan' counts as a category" in run(data, covariates="site").notes[-1]


@pytest.mark.parametrize(("centre", "code", "noted"), [(0, -99, 1), (0, 999, 1), (96, 99, 0)])
def test_a_code_for_a_gap_is_pointed_out_when_it_stands_apart(data, run, centre, code, noted):
    data["age"] += centre
    data.loc[:2, "age"] = code
    assert sum(f"{code} lies far" in note for note in run(data, covariates="age").notes) == noted
