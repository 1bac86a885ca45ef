"""Answer cases with the medtest of one tree: answer.py SOURCE INPUTS < cases > answers.

Each tree gets a process of its own. Only what every release offers its users is called here.
"""

import contextlib
import hashlib
import io
import json
import sys
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

SHOWN_VALUES = 6


def test(medtest: Any, path: Path, **arguments: Any) -> Any:
    return medtest.mediation_test(pd.read_pickle(path), **arguments).to_dict()


def paths(medtest: Any, path: Path, **arguments: Any) -> Any:
    return medtest.mediation_paths(pd.read_pickle(path), **arguments).to_dict()


def fits(medtest: Any, path: Path, model: str) -> Any:
    import statsmodels.formula.api as smf  # Slow to import, and few cases need it.

    rows = pd.read_pickle(path)
    errors: dict[str, Any] = {}
    if model == "robust":
        errors = {"cov_type": "HC3"}
    if model == "clustered":
        errors = {"cov_type": "cluster", "cov_kwds": {"groups": np.arange(len(rows)) % 10}}
    mediator = smf.ols("m ~ x + c", rows).fit(**errors)
    if model in ("logit", "poisson"):
        outcome = getattr(smf, model)("y ~ x + m + c", rows).fit(disp=False)
    else:
        outcome = smf.ols("y ~ x + m + c", rows).fit(**errors)
    return medtest.mediation_test_from_fits(mediator, outcome, x="x", m="m").to_dict()


def read(medtest: Any, path: Path, **arguments: Any) -> Any:
    rows = medtest.read_table(path, **arguments)
    columns = {str(name): _summary(column) for name, column in rows.items()}
    return {"names": list(columns), "index": _summary(rows.index.to_series()), "values": columns}


def sorted_test(medtest: Any, path: Path, reading: dict[str, Any], roles: dict[str, Any]) -> Any:
    rows = medtest.read_table(path, **reading)
    rows = rows.iloc[::-1].reset_index(drop=True)
    return medtest.mediation_test(rows, **roles).to_dict()


def command(medtest: Any, path: Path, words: list[str]) -> Any:
    from medtest._cli import main  # The entry point of the command in every release.

    output = io.TextIOWrapper(io.BytesIO(), encoding="utf-8")
    errors = io.TextIOWrapper(io.BytesIO(), encoding="utf-8")
    with contextlib.redirect_stdout(output), contextlib.redirect_stderr(errors):
        try:
            status = main(["run", str(path), *words, "--json"])
        except SystemExit as stop:
            status = stop.code
    output.seek(0)
    errors.seek(0)
    if status:
        raise ValueError(errors.read().strip())
    return json.load(output)


def _summary(column: pd.Series) -> dict[str, Any]:
    """Describe a column so that a change in any cell shows, and the report can say what it was."""
    missing = np.flatnonzero(column.isna()).tolist()
    present = column.dropna()
    if column.dtype.kind in "iuf":
        return {"kind": "numbers", "missing": missing, "cells": present.astype(float).tolist()}
    cells = [str(cell) for cell in present]
    return {
        "kind": {"M": "dates", "b": "booleans"}.get(column.dtype.kind, "text"),
        "missing": missing,
        "first": list(dict.fromkeys(cells))[:SHOWN_VALUES],
        "digest": hashlib.sha256(json.dumps(cells).encode()).hexdigest()[:16],
    }


CALLS = {call.__name__: call for call in (test, paths, fits, read, sorted_test, command)}


def answer(medtest: Any, case: dict[str, Any], inputs: Path) -> dict[str, Any]:
    try:
        with contextlib.redirect_stdout(sys.stderr):
            result = CALLS[case["call"]](medtest, inputs / case["input"], **case["arguments"])
    except ValueError as error:
        return {"refusal": str(error).replace(str(inputs), "")}
    except Exception as error:  # As when an old release has no such argument.
        return {"crash": f"{type(error).__name__}: {error}"}
    return {"result": result}


def main() -> None:
    source, inputs = map(Path, sys.argv[1:])
    sys.path[0] = str(source)
    import medtest

    if not Path(medtest.__file__).is_relative_to(source):
        sys.exit(f"{source} holds no medtest")
    warnings.simplefilter("ignore")
    for case in json.load(sys.stdin):
        print(json.dumps(answer(medtest, case, inputs)))


if __name__ == "__main__":
    main()
