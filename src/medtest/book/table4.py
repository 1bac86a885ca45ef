"""Our Table 4. Remake the stored copy with ``python -m medtest.book.table4 data/table4.csv``."""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

from medtest._core.densities import critical_value
from medtest._core.search import optimal_b

__all__ = ["search", "write"]

_FORMAT_VERSION = 1
_DECIMALS = {"alpha": 2, "b": 10, "b_rounded_up": 7, "critical_value": 10}


def search() -> pd.DataFrame:
    """Return the optimal b and the critical value at each whole percentage level.

    ``b_rounded_up`` is the value to type into other software: unlike b rounded to the nearest
    seven decimals, it never over-rejects by more than 1e-9.

    Examples
    --------
    >>> print(search().loc[4, ["alpha", "b_rounded_up"]].tolist())
    [0.05, 0.874404]
    """
    alpha = np.arange(1, 100) / 100
    b = optimal_b(alpha)
    rounded_up = np.ceil(b * 1e7) / 1e7
    critical = critical_value(alpha)
    return pd.DataFrame(
        {"alpha": alpha, "b": b, "b_rounded_up": rounded_up, "critical_value": critical}
    )


def write(path: Path) -> None:
    """Run the search and save it as CSV."""
    table = search()
    text = pd.DataFrame(
        {name: [f"{x:.{n}f}" for x in table[name]] for name, n in _DECIMALS.items()}
    )
    text.assign(format_version=_FORMAT_VERSION).to_csv(path, index=False, lineterminator="\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Write Table 4, found by search, as CSV.")
    parser.add_argument("path", type=Path)
    write(parser.parse_args().path)
