"""Write a table as the programs of its users would: CSV, xlsx, SPSS and Stata."""

import re
import struct
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pyreadstat

from comparison.tables import Table, shuffled

MOST_ROWS = 240
OTHER_COLUMNS = 4
# In the first two, every letter outside ASCII ends its word, where a decoder can drop it unseen.
PLACES = {
    "cp1252": ["Bogotá", "Medellin", "Perú", "Pero", "Per"],
    "cp1251": ["5а", "5б", "6а", "6б", "7в"],
    "cp1250": ["Łódź", "Plzeň", "Győr", "Brno", "Košice"],
    "utf-8": ["Zürich", "Αθήνα", "東京", "São Paulo", "Oslo"],
}
LABELS = {
    "cp1252": {0: "No", 1: "Sí"},
    "cp1251": {0: "1к", 1: "2э"},
    "cp1250": {0: "Ne", 1: "Áno"},
    "utf-8": {0: "contrôle", 1: "traité"},
}
STATA_PERIODS = ["%tq", "%tm", "%th", "%tw", "%ty", "%td", "%tdDD/NN/CCYY"]
SPSS_PERIODS = ["QYR8", "MOYR8", "WKYR10", "DATE11"]
SPSS_SECONDS_TO_2000 = 13_165_977_600
SECONDS_IN_A_QUARTER = 92 * 86_400


def study(table: Table, roles: dict[str, str], page: str) -> pd.DataFrame:
    """Take the model's columns and a few more, and add two equal arms, a place and a period."""
    others = [name for name in table.rows if name not in roles.values()]
    others = shuffled(others, table.name)[:OTHER_COLUMNS]
    count = min(len(table.rows), MOST_ROWS) // 2 * 2
    source = table.rows.iloc[:count].reset_index(drop=True)
    rows = pd.DataFrame({role: source[name] for role, name in roles.items()})
    for place, name in enumerate(others):
        column = source[name]
        if column.dtype.kind not in "iuf":
            column = column.map(partial(_spelled_in, page), na_action="ignore").fillna("")
        rows[f"v{place}_" + re.sub(r"[^A-Za-z0-9]", "", name)[:20]] = column
    rows["arm"] = np.resize([0, 1], count)
    rows["place"] = np.resize(PLACES[page], count)
    rows["period"] = 200 + np.arange(count) * 8 // count
    return rows


def _spelled_in(page: str, value: object) -> str:
    return str(value)[:60].encode(page, "replace").decode(page)


def comma_csv(rows: pd.DataFrame, path: Path, page: str, period: str) -> None:
    rows.to_csv(path, index=False, encoding=page)


def semicolon_csv(rows: pd.DataFrame, path: Path, page: str, period: str) -> None:
    rows.to_csv(path, index=False, encoding=page, sep=";", decimal=",", lineterminator="\r\n")


def r_csv(rows: pd.DataFrame, path: Path, page: str, period: str) -> None:
    rows.set_axis(rows.index + 1).to_csv(path, encoding=page, na_rep="NA")


def workbook(rows: pd.DataFrame, path: Path, page: str, period: str) -> None:
    rows.to_excel(path, index=False, engine="openpyxl")


def stata(rows: pd.DataFrame, path: Path, page: str, period: str) -> None:
    labels = {"arm": LABELS[page]}
    pyreadstat.write_dta(
        rows, path, variable_value_labels=labels, variable_format={"period": period}
    )


def old_stata(rows: pd.DataFrame, path: Path, page: str, period: str) -> None:
    """Write format 114, which declares no code page. pandas writes Latin-1, a byte a letter."""

    def as_bytes(value: object) -> object:
        return value.encode(page).decode("latin-1") if isinstance(value, str) else value

    labels = {code: as_bytes(label) for code, label in LABELS[page].items()}
    rows.map(as_bytes).to_stata(path, write_index=False, version=114, value_labels={"arm": labels})


def spss(rows: pd.DataFrame, path: Path, page: str, period: str) -> None:
    """pyreadstat writes only UTF-8, so write stand-ins and then put the page's bytes there."""
    texts = [name for name in rows if rows[name].dtype.kind not in "iuf"]
    words = {word for name in texts for word in rows[name]} | set(LABELS[page].values())
    foreign = sorted(word for word in words if not word.isascii())
    stand_ins = {
        word: f"<<{place:04}>>".ljust(len(word.encode(page)), "_")
        for place, word in enumerate(foreign)
    }
    seconds = SPSS_SECONDS_TO_2000 + (rows.period - 200) * SECONDS_IN_A_QUARTER
    labels = {code: stand_ins.get(label, label) for code, label in LABELS[page].items()}
    pyreadstat.write_sav(
        rows.replace(stand_ins).assign(period=seconds),
        path,
        variable_value_labels={"arm": labels},
        variable_format={"period": period},
    )
    data = path.read_bytes()
    for word, stand_in in stand_ins.items():
        data = data.replace(stand_in.encode(), word.encode(page).ljust(len(stand_in)))
    path.write_bytes(data if page == "utf-8" else _declaring(page, data))


def _declaring(page: str, data: bytes) -> bytes:
    """Change the code page in the record of the machine, and in that of the encoding if any."""
    number = int(page.removeprefix("cp"))
    name = f"windows-{number}".encode()
    code_at = data.index(struct.pack("<4i", 7, 3, 4, 8)) + 44
    data = data[:code_at] + struct.pack("<i", number) + data[code_at + 4 :]
    old_record = struct.pack("<4i", 7, 20, 1, 5) + b"UTF-8"
    return data.replace(old_record, struct.pack("<4i", 7, 20, 1, len(name)) + name)


Writer = Callable[[pd.DataFrame, Path, str, str], None]
# Each kind of file: its extension, its writer, its code pages and its formats for a period.
KINDS: dict[str, tuple[str, Writer, list[str], list[str]]] = {
    "comma": ("csv", comma_csv, list(PLACES), [""]),
    "semicolon": ("csv", semicolon_csv, ["cp1252", "utf-8"], [""]),
    "r": ("csv", r_csv, ["utf-8"], [""]),
    "excel": ("xlsx", workbook, ["utf-8"], [""]),
    "spss": ("sav", spss, list(PLACES), ["F12.0"]),
    "spss-period": ("sav", spss, ["utf-8"], SPSS_PERIODS),
    "stata-period": ("dta", stata, ["utf-8"], STATA_PERIODS),
    "old-stata": ("dta", old_stata, list(PLACES), [""]),
}
