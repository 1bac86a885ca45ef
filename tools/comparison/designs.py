"""The analyses that are asked of a table in memory.

A design takes a table and a cast, and gives the rows, the call and its arguments. It raises
``NoColumn`` if the table has no column for one of its roles.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from comparison.tables import Table, shuffled

Work = tuple[pd.DataFrame, str, dict[str, Any]]


class NoColumn(Exception):
    """The table does not suit the design."""


class Cast:
    """Hands out columns in an arbitrary but fixed order, each at most once."""

    def __init__(self, table: Table, seed: str) -> None:
        self.table = table
        self.free = shuffled(table.rows.columns, f"{table.name} {seed}")

    def up_to(self, count: int, suitable: list[str]) -> list[str]:
        taken = [name for name in self.free if name in suitable][:count]
        self.free = [name for name in self.free if name not in taken]
        return taken

    def one(self, suitable: list[str]) -> str:
        taken = self.up_to(1, suitable)
        if not taken:
            raise NoColumn
        return taken[0]

    def roles(self, **given: Any) -> dict[str, Any]:
        """Complete the arguments with a scale for each of x, m and y that is not given."""
        return {role: self.one(self.table.scales) for role in "xmy" if role not in given} | given


def plain(table: Table, cast: Cast) -> Work:
    return table.rows, "test", cast.roles(cov_type="nonrobust", small_sample=False)


def covariates(table: Table, cast: Cast) -> Work:
    roles = cast.roles()
    return table.rows, "test", roles | {"covariates": cast.up_to(3, list(table.rows))}


def many_covariates(table: Table, cast: Cast) -> Work:
    roles = cast.roles(x=cast.one(table.binaries + table.scales), cov_type="HC1")
    others = cast.up_to(8, table.scales + table.binaries + table.categories)
    if len(others) < 4:
        raise NoColumn
    return table.rows, "test", roles | {"covariates": others}


def binary_outcome(table: Table, cast: Cast) -> Work:
    link = shuffled(["logit", "probit"], table.name)[0]
    roles = cast.roles(y=cast.one(table.binaries), outcome=link)
    return table.rows, "test", roles | {"covariates": cast.up_to(1, table.scales)}


def treatment(table: Table, cast: Cast) -> Work:
    roles = cast.roles(x=cast.one(table.binaries), bootstrap=50, alpha=0.1)
    return table.rows, "test", roles | {"covariates": cast.up_to(1, table.categories)}


def arms(table: Table, cast: Cast) -> Work:
    x = cast.one(table.categories)
    reference = table.rows[x].dropna().tolist()[-1]
    roles = cast.roles(x=x, reference=reference)
    roles["m"] = [roles["m"], *cast.up_to(1, table.scales)]
    return table.rows, "paths", roles


def weights(table: Table, cast: Cast) -> Work:
    positive = [name for name in table.scales if table.rows[name].min() >= 0]
    return table.rows, "test", cast.roles(weights=cast.one(positive))


def clusters(table: Table, cast: Cast) -> Work:
    roles = cast.roles(cluster=cast.one(table.clusters), x=cast.one(table.binaries + table.scales))
    return table.rows, "test", roles | {"covariates": cast.up_to(2, table.scales + table.binaries)}


def cluster_as_covariate(table: Table, cast: Cast) -> Work:
    """Adjust for the column that names the clusters, whatever it holds but a time."""
    cluster = cast.one([name for name in table.clusters if name not in table.times])
    return table.rows, "test", cast.roles(cluster=cluster, covariates=[cluster])


def trend(table: Table, cast: Cast) -> Work:
    """Adjust for a trend in the year or the age that names the clusters."""
    time = cast.one(table.times)
    return table.rows, "test", cast.roles(cluster=time, covariates=[time])


def cutoff(table: Table, cast: Cast) -> Work:
    """The same trend, with a treatment that starts half way."""
    time = cast.one(table.times)
    started = table.rows[time] > table.rows[time].drop_duplicates().median()
    rows = table.rows.assign(started=started.astype(int))
    return rows, "test", cast.roles(x="started", cluster=time, covariates=[time])


def condition_named_imp(table: Table, cast: Cast) -> Work:
    """Repeat each person's ratings in a condition whose name could also number imputations."""
    roles = cast.roles()
    columns = list(roles.values())
    before = table.rows[columns].dropna().rank(pct=True).mul(5).round()
    before["person"] = np.arange(len(before))
    after = before.copy()
    after[roles["m"]] += after.person % 3 == 0
    after[roles["y"]] += after.person % 4 == 0
    rows = pd.concat([before.assign(imp=0), after.assign(imp=1)], ignore_index=True)
    return rows, "test", roles | {"cluster": "person"}


def month_names(table: Table, cast: Cast) -> Work:
    """Adjust for months by name. One occurs once, in a row that has no outcome."""
    roles = cast.roles(covariates=["visit"])
    months = ["Jan 2020", "Feb 2020", "Mar 2020"]
    rows = table.rows.assign(visit=np.resize(months, len(table.rows)))
    rows[roles["y"]] = rows[roles["y"]].astype(float)
    rows.loc[rows.index[0], ["visit", roles["y"]]] = ["Apr 2020", np.nan]
    return rows, "test", roles


def fits(table: Table, cast: Cast) -> Work:
    """Hand over two statsmodels fits."""
    columns = cast.roles(c=cast.one(table.scales + table.binaries + table.categories))
    model = shuffled(["ols", "robust", "clustered", "logit", "poisson"], table.name)[0]
    rows = pd.DataFrame({role: table.rows[name] for role, name in columns.items()}).dropna()
    if model == "logit":
        rows["y"] = (rows.y > rows.y.median()).astype(int)
    if model == "poisson":
        rows["y"] = rows.y.rank(pct=True).mul(5).round()
    return rows, "fits", {"model": model}


Design = Callable[[Table, Cast], Work]
FOR_EVERY_TABLE: list[Design] = [
    plain,
    covariates,
    many_covariates,
    binary_outcome,
    treatment,
    arms,
    clusters,
    cluster_as_covariate,
    trend,
    cutoff,
]
# These depend less on the table, so the tables that are written to files are enough.
FOR_THE_SAMPLE: list[Design] = [weights, condition_named_imp, month_names, fits]
