"""A numeric covariate that also names the clusters: one slope, or a category for each cluster.

A year that names the clusters of a panel is meant as a trend. A school's number is meant as the
school, and a slope in it would be a wrong model. The numbers alone seldom tell which, so the
column's name is heard too, and a note always says which reading was taken.
"""

import re
import unicodedata

import numpy as np

from medtest._analysis.data.columns import MOST_CELLS, Column, most_levels
from medtest._core import Floats
from medtest._reader import option
from medtest._regression.separation import separated

# Words in a name, without accents, in English and the main languages of western Europe.
_TIME = re.compile(
    r"t|(year|yr|age|period|time|trend|wave|date|day|week|wk|month|quarter|qtr|decade|hour"
    r"|minute|occasion)s?|[a-z]+(year|month)|year[a-z]+|age(sq|yrs?|years?)|ym|yq"
    r"|jahr|alter|monat|woche|zeit|welle|quartal|annee|an|mois|semaine|jour|periode|trimestre"
    r"|ano|anno|anio|edad|idade|eta|mes|mese|semana|dia|periodo|jaar|leeftijd|maand"
)
_MEASURE = re.compile(
    r"[mf]?educ[a-z]*|schooling|exper(ience|sq)?|tenure|duration|income|wage|salary|price|cost"
    r"|height|weight|mass|length|size|distance|dose|conc(entration)?|temp(erature)?|score|rating"
    r"|count|percent|pct"
)
_IDENTIFIER = re.compile(
    r"[a-z]*id|no|nr|num|number|code|school|class|classroom|teacher|site|centre|center|clinic"
    r"|hospital|firm|plant|store|village|county|district|region|state|country|household|family"
    r"|subject|person|patient|participant|cluster|group|team|unit"
)
#: Whole numbers that all lie between these are taken for years, unless the name says otherwise.
_FIRST_YEAR, _LAST_YEAR = 1500, 2100
#: A column with less than this share of its spread left is collinear, to single precision.
_COLLINEAR = 1e-6


def read_as_meant(
    column: Column, others: list[Column], binary: bool, is_time: bool
) -> tuple[Column, str]:
    """Return the covariate as a slope or as categories, and a note that says which.

    ``others`` are the model's other columns, and all have only the complete rows. ``is_time``
    says that the file displays the numbers as times.
    """
    start = f"the numbers in {column} name the clusters, and as a covariate they count as"
    if is_time or _is_quantity(column):
        return column, (
            f"{start} a scale, with one slope, since they look like a quantity; for a category "
            f"each, give the column the type 'category', or use "
            f"{option('categorical', str(column.name))}"
        )
    categories = column.as_levels()
    if obstacle := _obstacle(categories, others, binary):
        return column, (
            f"{start} a scale, with one slope, since a category for each cannot be fitted: "
            f"{obstacle}; if the numbers are only names, leave the covariate out"
        )
    return categories, (
        f"{start} categories; for a slope, give a copy of the column under another name"
    )


def _is_quantity(column: Column) -> bool:
    values = column.values
    if np.any(values % 1):
        return True
    words = _words(str(column.name))
    if any(map(_TIME.fullmatch, words)):  # A school_year is a year, but an income_id a name.
        return True
    if any(map(_IDENTIFIER.fullmatch, words)):
        return False
    if any(map(_MEASURE.fullmatch, words)):
        return True
    are_years = values.min() >= _FIRST_YEAR and values.max() <= _LAST_YEAR
    return bool(are_years or values.min() < 0)


def _words(name: str) -> list[str]:
    """Split a name such as birthYear or age_2 into small letters.

    >>> _words("birthYear"), _words("AÑO_2")
    (['birth', 'year'], ['ano'])
    """
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", letters)]


def _obstacle(categories: Column, others: list[Column], binary: bool) -> str | None:
    """Say why the model cannot have a category for each cluster, if it cannot."""
    rows, count = len(categories.values), len(categories.levels)
    width = count + sum(column.width for column in others)
    if count > most_levels(rows) or width > rows or rows * width > MOST_CELLS:
        return f"there are {count} in {rows} rows"

    cluster = categories.values.astype(int)
    (y,) = (column for column in others if column.role == "y")
    linear = [column for column in others if not (binary and column is y)]
    within = []
    for column in linear:
        for values in column.regressors():
            deviations = _within_clusters(values, cluster)
            varying = len(np.unique(cluster[np.abs(deviations) > _COLLINEAR]))
            if not varying:
                return f"{column} is constant within each cluster"
            if varying == 1 and column.role in ("x", "m"):
                return f"{column} varies within one cluster only"
            within.append(deviations)
    regressors = np.column_stack(within)
    unexplained = np.abs(np.diag(np.linalg.qr(regressors, mode="r"))) / np.sqrt(rows)
    if unexplained.min() < _COLLINEAR:
        return "they would be collinear with the other columns"
    if binary and _separate(y, cluster, regressors):
        return f"they would predict {y} perfectly in some rows"
    return None


def _within_clusters(values: Floats, cluster: np.ndarray) -> Floats:
    """Return the deviations from the clusters' means, in standard deviations of all values."""
    if values.min() == values.max():
        return np.zeros(len(values))
    values = values / np.abs(values).max()  # so that no square overflows
    scores = (values - values.mean()) / values.std()
    means = np.bincount(cluster, scores) / np.bincount(cluster)
    return scores - means[cluster]


def _separate(y: Column, cluster: np.ndarray, regressors: Floats) -> bool:
    """Tell whether a binary outcome has no estimates once each cluster has its own intercept."""
    event = y.values == y.values.max()
    events = np.bincount(cluster, event)
    if np.any((events == 0) | (events == np.bincount(cluster))):
        return True
    indicators = cluster[:, None] == np.arange(len(events))
    return separated(np.column_stack([indicators, regressors]), event)
