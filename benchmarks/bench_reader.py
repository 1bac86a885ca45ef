"""``read_table`` beside plain pandas on clean files, and its growth with the number of rows.

Each reading runs in a new process, so that its peak memory includes what the libraries allocate
outside Python. That figure comes from /proc, and is left out on systems other than Linux.
"""

import argparse
import multiprocessing
import re
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from csv import QUOTE_NONNUMERIC
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pyreadstat
import python_calamine  # noqa: F401 (loaded here so that neither reader is charged for it)

from medtest import read_table


def write_xlsx(data, path):
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    sheet.append(list(data))
    for row in data.astype(object).where(data.notna(), None).itertuples(index=False):
        sheet.append(row)
    book.save(path)


def write_with_identifiers(data, path):
    data.rename(index="P{}".format).to_csv(path, index_label="person")


CONTINENTAL = {"sep": ";", "decimal": ",", "encoding": "cp1252"}
# Each format's writer, and the pandas call that reads it when told everything about the file.
FORMATS = {
    "csv": (partial(pd.DataFrame.to_csv, index=False), pd.read_csv),
    "quoted": (
        partial(pd.DataFrame.to_csv, index=False, quoting=QUOTE_NONNUMERIC, lineterminator="\r\n"),
        pd.read_csv,
    ),
    "with ids": (write_with_identifiers, pd.read_csv),
    "semicolons": (
        partial(pd.DataFrame.to_csv, index=False, **CONTINENTAL),
        partial(pd.read_csv, **CONTINENTAL),
    ),
    "sav": (pyreadstat.write_sav, pd.read_spss),
    "dta": (partial(pd.DataFrame.to_stata, write_index=False, version=118), pd.read_stata),
    "xlsx": (write_xlsx, partial(pd.read_excel, engine="calamine")),
}


def sample(n):
    rng = np.random.default_rng(0)
    x, m, y = rng.normal(size=(3, n)).round(6)
    y[::50] = np.nan
    town = rng.choice(["Köln", "Genève", "Gent"], n)
    return pd.DataFrame({"x": x, "m": m, "y": y, "age": rng.integers(18, 80, n), "town": town})


def peak_megabytes():
    status = Path("/proc/self/status")
    return int(re.search(r"VmHWM:\s*(\d+)", status.read_text())[1]) / 1e3 if status.exists() else 0


def measure(read, path):
    """Return CPU seconds, the growth of peak memory, and sums by which to compare the readers."""
    before, start = peak_megabytes(), time.process_time()
    data = read(path)
    seconds, memory = time.process_time() - start, peak_megabytes() - before
    return (
        seconds,
        memory or np.nan,
        [*data[["x", "m", "y", "age"]].sum(), (data.town == "Köln").sum()],
    )


def median(read, path):
    """The middle one of three readings. A file that takes a second or more is read once."""
    first = in_new_process(read, path)
    if first[0] >= 1:
        return first
    readings = [first, in_new_process(read, path), in_new_process(read, path)]
    return sorted(readings)[1]


def in_new_process(read, path):
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        return pool.submit(measure, read, path).result()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--large-xlsx", action="store_true", help="a million rows for xlsx too (slow to write)"
    )
    parser.add_argument("--formats", nargs="+", choices=FORMATS, default=FORMATS)
    args = parser.parse_args()
    print("Five columns; CPU seconds and peak MB")
    print(f"{'format':10} {'rows':>9} {'seconds':>8} {'pandas':>7} {'ratio':>6} {'MB':>6} pandas")
    for name in args.formats:
        write, plain = FORMATS[name]
        most = 100_000 if name == "xlsx" and not args.large_xlsx else 1_000_000
        costs = []
        for n in (most // 4, most):
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder, f"study.{name}")
                write(sample(n), path)
                seconds, memory, ours = median(read_table, path)
                their_seconds, their_memory, theirs = median(plain, path)
            np.testing.assert_allclose(ours, theirs, rtol=1e-9)
            costs.append((seconds, memory))
            print(
                f"{name:10} {n:>9,} {seconds:8.2f} {their_seconds:7.2f} "
                f"{seconds / their_seconds:6.1f} {memory:6.0f} {their_memory:6.0f}"
            )
        seconds, memory = np.divide(costs[1], costs[0])
        print(f"  4 times the rows: {seconds:.1f} the time, {memory:.1f} the memory", flush=True)


if __name__ == "__main__":
    main()
