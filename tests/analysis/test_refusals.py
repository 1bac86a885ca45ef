"""Each refusal is one line that names the column and the cause."""

import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def refused(run):
    def refused(data, *phrases, **options):
        with pytest.raises(ValueError) as caught:
            run(data, **options)
        message = str(caught.value)
        assert len(message.splitlines()) == 1 and len(message) < 400
        for phrase in phrases:
            assert phrase in message

    return refused


def with_cell(data, column, row, value):
    data = data.astype({column: object})
    data.loc[row, column] = value
    return data


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("alpha", 0),
        ("alpha", 5),
        ("alpha", np.nan),
        ("alpha", "0.05"),
        ("cov_type", "HC4"),
        ("cov_type", None),
        ("outcome", "poisson"),
        ("small_sample", "no"),
        ("bootstrap", True),
        ("bootstrap", -1),
        ("bootstrap", 39),
        ("bootstrap", 100.5),
        ("seed", -1),
        ("seed", None),
        ("x", ["x", "age"]),
        ("m", None),
    ],
)
def test_arguments(data, refused, name, value):
    refused(data, f"{name} must be", **{name: value})


def test_data_must_be_a_frame(refused):
    refused("study.csv", "DataFrame", "read_table")


def test_names(data, refused):
    refused(data, "'agee'", "did you mean 'age'", covariates=["agee"])
    refused(data, "'q\\nq'", "the columns are 'x', 'm'", x="q\nq")
    refused(data.assign(AGE=1), "ambiguous", "'age' and 'AGE'", x="Age")
    refused(pd.concat([data, data.m], axis=1), "'m'", "duplicate")
    refused(data, "'m'", "two roles", covariates=["M"])
    refused(data, "'x'", "two roles", y="x")
    refused(data, "'age'", "twice", covariates=["age", "age"])


@pytest.mark.parametrize("column", ["x", "m", "y", "age"])
def test_faults_in_each_role(data, refused, column):
    name, options = repr(column), {"covariates": "age"}
    data.index += 100
    refused(data.assign(**{column: 2.0}), name, "constant", **options)
    refused(data.assign(**{column: [0.3, 0.1 + 0.2] * 60}), name, "constant", **options)
    refused(data.assign(**{column: np.nan}), name, "missing in every row", **options)
    refused(with_cell(data, column, 107, -np.inf), name, "infinite", "row 107", **options)
    refused(with_cell(data, column, 107, "inf"), name, "infinite", "row 107", **options)
    refused(with_cell(data, column, 107, "refused"), name, "'refused'", "row 107", **options)
    refused(data.assign(**{column: 1j}), name, "complex", **options)
    refused(data.assign(**{column: [[1]] * 120}), name, "one number or word", **options)
    days = pd.date_range("2020-01-01", periods=120)
    for dates in (days, days.date, days - days[0], days.tz_localize("UTC"), days.to_period("D")):
        refused(data.assign(**{column: dates}), name, "dates", **options)


@pytest.mark.parametrize(
    ("cells", "stray"),
    [
        (["0", "1"] * 59 + ["1", "n/a"], "'n/a' in row 119"),
        (["refused"] * 100 + ["1", "2"] * 10, "'refused' in row 0 (the first of 100)"),
        (["1,5", "2,5", "3,5"] * 40, "'1,5' in row 0"),
        (["10%", "20%"] * 60, "'10%' in row 0"),
        (["1"] * 117 + ["a", "b", "c"], "'a' in row 117"),
    ],
)
def test_a_numeric_column_never_becomes_categories(data, refused, cells, stray):
    refused(data.assign(c=cells), "'c'", stray, covariates="c")


def test_repeated_row_labels_get_a_position(data, refused):
    data = with_cell(data, "m", 3, "x").set_axis(["a", "b"] * 60)
    refused(data, "row 'b' (position 3)")


def test_levels(data, refused):
    refused(data, "'site'", "3 categories", "'north'", x="site")
    refused(data, "'site'", "3 categories", y="site", outcome="logit")
    refused(data, "'site'", "numeric", m="site")
    refused(data, "'y'", "binary", outcome="logit")
    refused(data.assign(c="same"), "'c'", "constant", covariates="c")
    refused(data.assign(id=[f"P{i}" for i in range(120)]), "'id'", "identifier", covariates="id")


def test_a_design_too_large_for_memory(data, refused):
    large = data.sample(250_000, replace=True, random_state=0)
    large["school"] = pd.Categorical(np.arange(len(large)) % 450)
    refused(large, "too large", "'school'", covariates="school")


def test_too_few_rows(data, refused, run):
    refused(data.head(0), "too few rows")
    refused(data.head(1), "too few rows")
    refused(data.head(3), "too few rows", "at least 4")
    assert run(data.head(4)).df2 == 1
    data.loc[2:, "age"] = np.nan
    refused(data, "too few rows", "'age' is missing in 118", covariates="age")


def test_collinearity(data, refused):
    copy = data.assign(c=3 * data.age + 1)
    refused(copy, "'c' is collinear with 'age';", covariates=["site", "age", "c"])
    refused(data.assign(c=data.age + 1e11), "'c' is collinear", covariates=["age", "c"])
    refused(data.assign(c=data.x - data.age), "'x'", "'age' and 'c'", covariates=["age", "c"])
    refused(data.assign(c=data.site == "west"), "'site' is collinear", covariates=["c", "site"])


def test_perfect_fit(data, refused):
    refused(data.assign(m=2 * data.x), "perfect fit", "'m'", "'x'", "collinear")
    refused(data.assign(y=data.x - data.m), "perfect fit", "'y'", "'x' and 'm'")


def test_robust_error_of_zero(refused):
    data = pd.DataFrame({"x": [-1, -1, 0, 0, 1, 1], "m": [0, 0, 0, 2, 2, 2], "y": range(6)})
    refused(data, "perfect fit", "'m'", "standard error is 0")


@pytest.mark.parametrize("level", ["aaa", "zzz"])
def test_leverage(data, refused, run, level):
    data.loc[17, "site"] = level
    covariates = ["age", "site"]
    for cov_type in ("HC2", "HC3"):
        refused(
            data, "row 17", "leverage 1", "of 'site',", covariates=covariates, cov_type=cov_type
        )
    assert "row 17" in run(data, covariates=covariates, cov_type="HC1").notes[-1]


@pytest.mark.parametrize("outcome", ["logit", "probit"])
def test_separation(data, refused, outcome):
    options = {"outcome": outcome, "covariates": ["age", "site"]}
    refused(data.assign(y=data.m > 0), "separation", "'y'", "by 'm',", **options)
    refused(data.assign(y=data.m > data.age), "separation", "by 'age' and 'm',", **options)
    refused(data.assign(y=data.event, x=data.event), "separation", "by 'x',", **options)
    quasi = data.event.where(data.site != "east", 1)
    refused(data.assign(y=quasi), "separation", "by 'site',", **options)


@pytest.mark.parametrize("outcome", ["logit", "probit"])
def test_strong_prediction_with_overlap_is_not_separation(data, run, outcome):
    y = data.m > 0
    y[data.m.nsmallest(40).index[-3:]] = True
    assert run(data.assign(y=y), outcome=outcome).t2 > 3


def test_a_total_stored_in_single_precision_is_collinear(data, run):
    data["total"] = (100 + data.x + data.age).astype("float32").astype(float)
    with pytest.raises(ValueError, match="'x' is collinear with 'age' and 'total'"):
        run(data, covariates=["age", "total"])
    assert run(data, covariates="total").nobs == len(data)


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_units_that_would_overflow_a_slope(data, run, scale):
    with pytest.raises(ValueError, match="change their units"):
        run(data.assign(x=data.x * scale, m=data.m / scale))


def test_several_covariates_in_one_string(data, run):
    with pytest.raises(ValueError, match="give 'age' and 'site' as separate names"):
        run(data, covariates="age + site")
