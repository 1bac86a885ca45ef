"""Values that a format's library hands over changed."""

import gzip
import io
import re
import zipfile

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from pytest import approx

from medtest import read_table

CALCULATED = approx([2.891, 8.041], abs=5e-4)


def with_values(path, value):
    """Return the workbook with ``value(number)`` saved for each formula ``number*1``."""

    def saved(formula):
        return b"<f>%b*1</f><v>%b</v>" % (formula[1], value(formula[1]))

    copy = io.BytesIO()
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(copy, "w") as target:
        for name in source.namelist():
            target.writestr(name, re.sub(rb"<f>([^<]*)\*1</f><v>0</v>", saved, source.read(name)))
    return io.BytesIO(copy.getvalue())


def test_formulas_that_were_never_calculated(files, run, command):
    with pytest.raises(ValueError, match="column 'm', row 42, is a formula with no saved value"):
        command("unsaved-formulas.xlsx")
    path = files / "unsaved-formulas.xlsx"
    result = run(read_table(with_values(path, lambda number: number)))
    assert [result.t1, result.t2] == CALCULATED
    some_zeros = with_values(path, lambda number: b"0" if number == b"4.1" else number)
    assert read_table(some_zeros).m[42] == 0


@pytest.mark.parametrize("flags", ["--missing -99.9", "--missing y: -99.9 --encoding latin-1"])
def test_a_code_in_single_precision(command, flags):
    found = command("float-code.dta", flags)
    assert (found["nobs"], found["t"]) == (78, approx([2.916, 7.864], abs=5e-4))
    assert "-99" not in found["said"]


def test_a_code_in_single_precision_is_found_and_survives_export(files, run, command, tmp_path):
    assert "--missing 'y:' -99.9)" in command("float-code.dta")["said"]
    data = read_table(files / "float-code.dta")
    data.to_csv(tmp_path / "a.csv", float_format="%.8g")
    assert command(tmp_path / "a.csv", "--missing -99.9")["nobs"] == 78
    doses = data.assign(x=np.float32(0.1) * (1 + data.x).astype("float32"))
    assert run(doses, reference=0.2).t1 == approx(-run(data).t1)


@pytest.mark.parametrize(
    ("flags", "note"),
    [
        ("--missing y: -99.9 --missing -77", "'-77', but that blanks no cell of the columns read"),
        ("--missing m: -99.9", "'-99.9', but that blanks no cell of column 'm'"),
        ("--missing -99.9 refused", "names 'refused', but"),
    ],
)
def test_a_code_that_matches_nothing_is_pointed_out(command, flags, note):
    assert note in command("float-code.dta", flags)["said"]


def test_durations_keep_their_days(command):
    found = command("durations.sav", "--covariates delay")
    assert found["t"] == approx([2.880, 7.963], abs=5e-4)
    assert "numbers of seconds" in found["said"]


def test_a_date_in_a_display_format_is_not_a_number_in_silence(command):
    said = command("date-format.dta", "--covariates d")["said"]
    assert "displayed as dates (%tdnn/dd/CCYY), and counts as the number of days" in said


def test_a_period_is_a_number(files, command):
    found = command("quarter.dta", "--covariates quarter")
    assert found["indirect_effect"] == approx(0.2753, abs=5e-5)
    assert "number of quarters since the start of 1960" in found["said"]
    data = read_table(files / "quarter.dta")
    assert data[data.quarter >= 202].quarter.min() == 202


SPSS_DAY = (pd.Timestamp("2020-07-01").date() - pd.Timestamp("1582-10-14").date()).days * 86_400
DAY = pd.Timestamp("2020-07-01")


@pytest.mark.parametrize(
    ("style", "stored", "expected"),
    [
        *[(style, SPSS_DAY, DAY) for style in ("DATE11", "ADATE10")],
        ("DATETIME20", SPSS_DAY + 90, DAY + pd.Timedelta(seconds=90)),
        *[(style, 129_600, 129_600) for style in ("TIME8", "DTIME12", "MTIME8", "F8.2")],
        *[(style, 22_097, DAY) for style in ("%td", "%d", "%tdCCYY-NN-DD")],
        ("%tc", 22_097 * 86_400_000, DAY),
        *[("%tcHH:MM", 129_600_000, 129_600), ("%ty", 2020, 2020), ("%9.0g", 7, 7)],
    ],
)
def test_display_formats(tmp_path, style, stored, expected):
    write = pyreadstat.write_dta if style[0] == "%" else pyreadstat.write_sav
    write(pd.DataFrame({"d": [stored, np.nan]}), tmp_path / "a", variable_format={"d": style})
    column = read_table(tmp_path / "a").d
    assert column[1] == expected and pd.isna(column[2])


@pytest.mark.parametrize(
    ("style", "stored", "unit"),
    [
        *[(style, SPSS_DAY, "seconds") for style in ("MOYR8", "QYR8", "WKYR10")],
        *[(style, 22_097, "days") for style in ("%tdDD/NN/CCYY", "%-tdDD_Mon", "%dN/D/Y")],
        ("%tcCCYY.NN.DD_HH:MM", 22_097 * 86_400_000, "milliseconds"),
        *[("%tw", 3146, "weeks"), ("%tm", 726, "months")],
        *[("%tq", 242, "quarters"), ("%th", 121, "half-years")],
    ],
)
def test_periods_stay_numbers_with_a_note(tmp_path, style, stored, unit):
    write = pyreadstat.write_dta if style[0] == "%" else pyreadstat.write_sav
    write(pd.DataFrame({"d": [stored, np.nan]}), tmp_path / "a", variable_format={"d": style})
    data = read_table(tmp_path / "a")
    assert data.d[1] == stored
    assert f"number of {unit} since" in data.attrs["notes"][0]


def test_the_documented_ways_from_a_period_to_a_date():
    assert pd.to_datetime(pd.Series([SPSS_DAY]) - 12_219_379_200, unit="s")[0] == DAY
    assert pd.to_datetime(pd.Series([22_097]), unit="D", origin="1960-01-01")[0] == DAY
    quarter = pd.Series([242])
    assert (
        pd.to_datetime({"year": 1960 + quarter // 4, "month": 1 + quarter % 4 * 3, "day": 1})[0]
        == DAY
    )


def test_utf8_in_an_old_stata_file(files, command, tmp_path):
    assert command("utf8-labels.dta")["t"] == CALCULATED
    assert read_table(files / "utf8-labels.dta").attrs["medtest"]["labels"]["x"][0] == "Отказ с"
    labels = {"x": {0: "früh", 1: "spät"}}
    data = pd.DataFrame({"x": [0, 1]})
    pyreadstat.write_dta(data, tmp_path / "utf8", version=13, variable_value_labels=labels)
    data.to_stata(tmp_path / "western", version=117, value_labels=labels)
    for name in ("utf8", "western"):
        assert read_table(tmp_path / name).attrs["medtest"]["labels"] == labels


@pytest.mark.parametrize(
    ("page", "word"),
    [("latin_1", "Köln"), ("mac_roman", "Köln"), ("iso8859_2", "Łódź"), ("koi8_r", "Омск")],
)
def test_pythons_names_for_code_pages(page, word):
    file = io.BytesIO()
    pd.DataFrame({"town": ["@@@@"]}).to_stata(file, version=114)
    content = file.getvalue().replace(b"@@@@", word.encode(page))
    assert read_table(io.BytesIO(content), encoding=page).town[1] == word
    with pytest.raises(ValueError, match="encoding 'no-such' is not"):
        read_table(io.BytesIO(content), encoding="no-such")


@pytest.mark.parametrize(
    ("name", "what"),
    [
        ("plain.por", "SPSS portable"),
        ("blank-text.xpt", "SAS"),
        ("arrow-categories.parquet", "Parquet"),
    ],
)
def test_a_format_that_is_not_read_is_named(files, command, name, what):
    with pytest.raises(ValueError, match=what):
        command(name)
    with pytest.raises(ValueError, match="compressed"):
        read_table(io.BytesIO(gzip.compress((files / name).read_bytes())))
