"""Types and labels on their way from one library to another."""

import io
import sys

import pandas as pd
import pytest
from pytest import approx

from medtest import read_table

PLAIN = approx([2.939, 5.415], abs=5e-4)


@pytest.fixture
def labelled(files):
    return read_table(files / "labelled.sav")


def test_an_arrow_dictionary_of_digits_is_categories(files, run):
    parquet = pytest.importorskip("pyarrow.parquet")
    path = files / "arrow-categories.parquet"
    tables = pd.read_parquet(path), pd.read_parquet(path, dtype_backend="pyarrow")
    for data in (*tables, parquet.read_table(path)):
        result = run(data, covariates="region")
        assert result.indirect_effect == approx(0.028, abs=5e-4)
        assert result.pvalue == approx(0.83, abs=0.005)


def test_polars_frames_keep_the_order_of_an_enum(files, run):
    pl = pytest.importorskip("polars")
    pytest.importorskip("pyarrow")
    data = pl.read_csv(files / "plain.csv").cast({"arm": pl.Enum(["placebo", "drug"])})
    for frame in (data, data.lazy(), data.to_pandas(use_pyarrow_extension_array=True)):
        assert run(frame, x="arm").indirect_effect == approx(0.450, abs=5e-4)


def test_the_types_of_polars(plain, run):
    pl = pytest.importorskip("polars")
    plain = pd.concat([plain] * 20, ignore_index=True).assign(site=lambda d: d.site.map(ord))
    data = pl.DataFrame(plain.to_dict("list")).with_columns(
        pl.col("site").cast(pl.String).cast(pl.Categorical),
        pl.when(pl.int_range(pl.len()) > 2).then("flag"),
        pl.col("m").cast(pl.Decimal(8, 2)),
        pl.struct("x", "y").alias("unused"),
        pl.date(2024, 1, 1 + pl.col("x")).alias("day"),
    )
    expected = run(plain[3:].astype({"site": "category"}), covariates="site")
    result = run(data, x="FLAG", covariates="site")
    assert (result.n_dropped, result.t1, result.t2) == approx((3, expected.t1, expected.t2))
    with pytest.raises(ValueError, match="holds dates"):
        run(data, covariates="day")
    with pytest.raises(ValueError, match="must be a pandas DataFrame, a polars one"):
        run(data["x"])


@pytest.mark.parametrize(
    "rearrange",
    [lambda d: d, lambda d: d.sort_values("y")[5:], lambda d: d.reset_index(drop=True)],
)
def test_labels_are_dropped_once_they_no_longer_fit(labelled, run, rearrange):
    data = rearrange(labelled)
    before = run(data, reference="control")
    assert not any("label" in note for note in before.notes)
    data = data.assign(x=1 - data.x)
    with pytest.raises(ValueError, match="recoded after it was read"):
        run(data, reference="control")
    after = run(data, reference=1)
    assert after.indirect_effect == approx(before.indirect_effect)
    assert "control" not in str(after) and "control" in str(before)


def test_labels_that_cannot_be_checked_are_used_with_a_note(labelled, run):
    corrected = labelled.assign(x=labelled.x.mask(labelled.index == 1, 1))
    for data in (
        labelled.sort_values("y", ignore_index=True),
        labelled[5:].reset_index(),
        corrected,
    ):
        result = run(data, reference="control")
        assert result.indirect_effect == approx(run(data).indirect_effect)
        assert any("'control' is code 0" in note for note in result.notes)
    assert run(labelled, reference="control").indirect_effect == approx(0.604, abs=5e-4)


def test_codes_replaced_by_their_labels_draw_no_note(labelled, run):
    words = labelled.assign(x=labelled.x.map({0: "control", 1: "therapy"}))
    assert not any("label" in note for note in run(words, reference="control").notes)


@pytest.mark.parametrize("kind", ["parquet", "feather"])
def test_labels_survive_parquet_and_feather(labelled, run, tmp_path, kind):
    pytest.importorskip("pyarrow")
    getattr(labelled, f"to_{kind}")(tmp_path / "a")
    result = run(getattr(pd, f"read_{kind}")(tmp_path / "a"), reference="control")
    assert (result.t1, result.t2) == approx((4.724, 3.424), abs=5e-4)


def test_text_as_bytes(files, run):
    data = pd.read_sas(files / "blank-text.xpt", encoding=None)
    for frame in (data, data.astype({"site": "category"})):
        result = run(frame, covariates="site")
        assert (result.nobs, result.t1) == approx((52, 2.59), abs=0.005)
        assert "b'" not in str(result)


def test_open_files(files, run):
    path = files / "plain.csv"
    with path.open() as text, path.open("rb") as binary:
        for file in (text, binary, io.StringIO(path.read_text()), io.BytesIO(path.read_bytes())):
            result = run(read_table(file))
            assert [result.t1, result.t2] == PLAIN
            assert not file.closed
    assert list(read_table(io.StringIO("\ufeffдоза;b\n1;2\n"), encoding="cp1251")) == ["доза", "b"]
    with (files / "labelled.sav").open(encoding="utf-8") as file:
        with pytest.raises(ValueError, match="open it with 'rb'"):
            read_table(file)
        file.buffer.seek(0)
        assert len(read_table(file.buffer)) == 60
    with pytest.raises(ValueError, match="a file's name or an open file"):
        read_table(None)


def test_standard_input(files, command, monkeypatch):
    for name, t in (("plain.csv", PLAIN), ("labelled.sav", approx([4.724, 3.424], abs=5e-4))):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO((files / name).read_bytes())))
        assert command("-")["t"] == t
    with pytest.raises(ValueError, match="holds no data"):
        command("-")


def test_sorting_equal_arms_is_no_recoding(files, run):
    data = read_table(files / "quarter.dta")
    for moved in (data.sort_values("x", ignore_index=True), data[::-1].reset_index(drop=True)):
        assert run(moved, reference="control").indirect_effect == approx(0.2570, abs=5e-5)
    with pytest.raises(ValueError, match="recoded after it was read"):
        run(data.reset_index(drop=True).assign(x=lambda d: 3 - d.x), reference="control")


def test_arrow_floats_name_the_clusters(files, run):
    pytest.importorskip("pyarrow")
    data = pd.read_csv(files / "year-trend.csv").astype({"year": float})
    data.loc[0, "year"] = None
    arrow = pd.read_csv(io.StringIO(data.to_csv(index=False)), dtype_backend="pyarrow")
    result, expected = run(arrow, cluster="year"), run(data, cluster="year")
    assert (result.nobs, result.n_clusters, result.t1) == approx((199, 20, expected.t1))


@pytest.mark.parametrize("rows", [8, 60])
def test_an_unused_polars_column_is_left_alone(plain, run, rows):
    pl = pytest.importorskip("polars")
    huge = pl.Series([10**20 + row // 2 for row in range(rows)], dtype=pl.Int128)
    data = pl.DataFrame(plain[:rows].to_dict("list")).with_columns(huge=huge)
    assert run(data).t1 == approx(run(plain[:rows]).t1)
    assert run(data, cluster="huge").n_clusters == rows // 2


@pytest.mark.parametrize(("library", "kind"), [("polars", "DataFrame"), ("pyarrow", "table")])
def test_long_numbers_of_clusters_with_a_gap(plain, run, library, kind):
    make = getattr(pytest.importorskip(library), kind)
    school = [None, *(10**17 + row // 3 for row in range(1, 60))]
    result = run(make(plain.to_dict("list") | {"school": school}), cluster="school")
    assert (result.nobs, result.n_clusters) == (59, 20)
