"""No letter of an SPSS or Stata file vanishes in silence, whatever code page it declares."""

import io
import struct

import pandas as pd
import pyreadstat
import pytest
from pytest import approx

from medtest import read_table

UTF8, WESTERN, CYRILLIC, JAPANESE = 65001, 1252, 1251, 932


@pytest.fixture
def sav(tmp_path):
    """Make an SPSS file that declares a code page, and holds these bytes in the column 'town'."""

    def sav(declared, *texts):
        blanks = [str(place) * len(text) for place, text in enumerate(texts, start=1)]
        pyreadstat.write_sav(pd.DataFrame({"town": [f"@{b[1:]}" for b in blanks]}), tmp_path / "a")
        content = (tmp_path / "a").read_bytes()
        assert content.count(struct.pack("<i", UTF8)) == 1
        content = content.replace(struct.pack("<i", UTF8), struct.pack("<i", declared))
        name = b"UTF-8" if declared == UTF8 else b"cp%d" % declared
        content = content.replace(b"\5\0\0\0UTF-8", struct.pack("<i", len(name)) + name)
        for blank, text in zip(blanks, texts, strict=True):
            start = content.rindex(f"@{blank[1:]}".encode())
            content = content[:start] + text + content[start + len(text) :]
        return io.BytesIO(content)

    return sav


def old_stata(word):
    file = io.BytesIO()
    pd.DataFrame({"town": ["@" * len(word)]}).to_stata(file, version=114)
    return io.BytesIO(file.getvalue().replace(b"@" * len(word), word))


def test_classes_that_differ_in_their_last_letter(files, command):
    assert command("classes-cp1251.sav", "--covariates klass")["pvalue"] == approx(0.70, abs=0.005)
    data = read_table(files / "classes-cp1251.sav")
    assert (data.klass.nunique(), data.klass[1], data.attrs["notes"]) == (12, "5а", [])


def test_a_last_letter_in_western_text_and_in_a_label(files):
    assert read_table(files / "cities-cp1252.sav").city[1] == "Bogotá"
    assert read_table(files / "si-latin1.dta").attrs["medtest"]["labels"]["x"][1] == "Sí"


@pytest.mark.parametrize(
    ("declared", "word"),
    [(CYRILLIC, "Её"), (1250, "Łódź"), (JAPANESE, "東京"), (936, "女"), (1253, "Αθήνα")],
)
def test_a_declared_page_is_trusted(sav, declared, word):
    """The first word and the fourth are also valid UTF-8."""
    data = read_table(sav(declared, word.encode(f"cp{declared}")))
    assert (data.town[1], data.attrs["notes"]) == (word, [])


def test_a_wrong_declaration_keeps_the_classes_apart(sav):
    texts = "5а".encode("cp1251"), "5б".encode("cp1251")
    with pytest.warns(UserWarning, match="'town'.*may be garbled.*encoding="):
        assert list(read_table(sav(UTF8, *texts)).town) == ["5à", "5á"]
    assert list(read_table(sav(UTF8, *texts), encoding="cp1251").town) == ["5а", "5б"]


@pytest.mark.parametrize(("declared", "word"), [(WESTERN, "Köln"), (CYRILLIC, "Омск")])
def test_utf8_under_another_declaration(sav, declared, word):
    data = read_table(sav(declared, word.encode()))
    assert data.town[1] == word
    assert "was read as UTF-8" in data.attrs["notes"][0]


def test_a_letter_cut_by_the_end_of_its_field(sav):
    data = read_table(sav(UTF8, "Омск".encode()[:-1], b"Tver"))
    assert list(data.town) == ["Омс", "Tver"]
    assert "ends in part of a letter" in data.attrs["notes"][0]
    with pytest.warns(UserWarning, match="may be garbled"):
        assert read_table(sav(UTF8, "Омск".encode()[:-1], "Омс".encode())).town.nunique() == 2


def test_a_page_that_was_named_wrongly_drops_no_letter(files):
    with pytest.warns(UserWarning, match="may be garbled"):
        data = read_table(files / "classes-cp1251.sav", encoding="utf-8")
    assert data.klass.nunique() == 12


def test_a_file_that_declares_no_page():
    data = read_table(old_stata("Bogotá".encode("cp1252")))
    assert (data.town[1], data.attrs["notes"]) == ("Bogotá", [])
    with pytest.warns(UserWarning, match="declares no code page"):
        assert len(read_table(old_stata("Омск".encode("cp1251"))).town[1]) == 4


@pytest.mark.parametrize("version", [117, 118])
def test_statas_long_strings(version):
    file = io.BytesIO()
    data = pd.DataFrame({"essay": ["Köln", "é"], "word": ["Köln", "é"]})
    data.to_stata(file, version=version, convert_strl=["essay"], write_index=False)
    assert read_table(io.BytesIO(file.getvalue())).to_dict("list") == data.to_dict("list")
