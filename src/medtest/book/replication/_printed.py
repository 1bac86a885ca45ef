"""Read the numbers that the paper prints, each with the quantity that it should equal."""

from typing import Any, NamedTuple

import pandas as pd

from medtest._stored import data_path

FORMAT = 1


class Entry(NamedTuple):
    """One printed number. ``relation`` is "=", or "<" or ">" if the number bounds the quantity."""

    location: str
    description: str
    relation: str
    printed: str
    quantity: str
    arguments: dict[str, Any]


def entries() -> list[Entry]:
    """Return every printed number, with the cells of the simulation tables last."""
    numbers, cells = (
        read_csv(name, dtype=str, keep_default_na=False).itertuples()
        for name in ("paper-numbers.csv", "paper-simulations.csv")
    )
    return [*map(_number, numbers), *map(_cell, cells)]


def read_csv(name: str, **options: Any) -> pd.DataFrame:
    """Read a file of the data folder, if it has the format that we know."""
    table: pd.DataFrame = pd.read_csv(data_path(name), **options)
    versions = table["format"].astype(str).unique().tolist() if "format" in table else "none"
    if versions != [str(FORMAT)]:
        raise ValueError(f"{name} has format {versions}; this release reads format {FORMAT}")
    return table


def _number(r: Any) -> Entry:
    return Entry(r.location, r.description, r.relation, r.printed, r.quantity, _parse(r.arguments))


def _parse(arguments: str) -> dict[str, Any]:
    """Turn "test=LR r=1 lam=0.5 b='0.87'" into keywords. A quoted decimal stays a string."""

    def value(text: str) -> Any:
        if text[0].isalpha() or text[0] == "'":
            return text.strip("'")
        return int(text) if text.isdigit() else float(text)

    pairs = [pair.split("=") for pair in arguments.split()]
    return {name: value(text) for name, text in pairs}


def _cell(row: Any) -> Entry:
    test = row.test if row.test == "LR" else row.test.lower()
    description = f"n = {row.n}, {row.panel} t, case ({row.case}), θ2 = {row.theta2}: {test}"
    design = {"n": int(row.n), "theta2": float(row.theta2), "panel": row.panel, "sd": row.sd}
    return Entry(row.location, description, "=", row.printed, "rate", design | {"test": row.test})
