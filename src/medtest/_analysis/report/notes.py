"""The notes on a verdict and on a model: what a reader must know to interpret a result."""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from medtest._analysis.caveat import DESIGNS, Caveat, of_product
from medtest._analysis.data.columns import Column, alike
from medtest._analysis.data.equations import Coefficient
from medtest._analysis.data.sample import Sample
from medtest._analysis.findings import Path, Verdict, two_sided, verdicts
from medtest._analysis.options import LR, Options
from medtest._analysis.report.wording import few, p_equals
from medtest._names import as_sentence, listed, printable, quoted
from medtest._reader import code_notes
from medtest._regression.clusters import score_correlation

_MISSING_WORDS = ("na", "n/a", "nan", "<na>", "null", ".")

#: With fewer clusters than this, the bootstrap's interval is noticeably too narrow.
FEW_CLUSTERS = 40
#: At the origin the test rejects about 4.8% at a correlation of 0.3, and 5.6% at 0.5.
_HARMFUL_CORRELATION = 0.4
#: A correlation must also be so many standard errors from 0, or chance would often raise the note.
_CLEAR_Z = 2
#: With fewer degrees of freedom than this, Satterthwaite's approximation is rough.
_FEW_DF = 4
#: Skewness gets a note if it is large, and so many standard deviations beyond a normal sample's.
_LARGE_SKEWNESS, _CLEAR_SKEWNESS = 1, 3
#: It must also reach the t-ratio, whose own skewness falls as the root of its degrees of freedom.
_HARMFUL_SKEWNESS = 0.1
#: A column with no more values than this may be a set of codes, and not a scale.
_FEW_VALUES = 4
#: The first rows show most columns to have more, which spares sorting the rest.
_FIRST_ROWS = 100

_NEXT_STUDY = (
    "To do without the wedge in your next study, choose test='LR' (--test LR) before you see its "
    "data."
)


def on_verdicts(paths: Sequence[Path], routes: Sequence[str], alpha: float) -> Iterator[str]:
    """Say what each verdict rests on, at the level that Holm's adjustment leaves."""
    several = len(paths) > 1
    found = verdicts(paths, alpha)
    yield from once_each(routes, ([*_on_wedge(v, several), *_on_others(v, several)] for v in found))
    if several:
        yield (
            "The intervals are not adjusted for the number of paths, so one may exclude 0 where "
            "Holm's adjustment does not reject."
        )


def once_each(routes: Sequence[str], notes: Iterable[Iterable[str]]) -> Iterator[str]:
    """Give each of the paths' notes once, after the paths that it concerns."""
    concerns: dict[str, list[str]] = {}
    for route, own in zip(routes, notes, strict=True):
        for note in own:
            concerns.setdefault(note, []).append(route)
    if len(routes) == 1:
        yield from concerns
        return
    for note, which in concerns.items():
        paths = f"{'Paths' if len(which) > 1 else 'Path'} {few(which)}"
        if isinstance(note, Caveat):
            said = note.for_manuscript
            yield Caveat(f"{paths}. {note}", f"For the p{paths[1:]}, {said[0].lower()}{said[1:]}")
        else:
            yield f"{paths}. {note}"


def _on_wedge(v: Verdict, several: bool) -> Iterator[str]:
    """The table has each path's numbers; without them, paths can share a note."""
    path = v.path
    adjusted = " after Holm's adjustment" if several else ""
    if v.only_augmentation and path.pvalue == path.lr_pvalue:
        yield (
            f"The LR test does not reject{adjusted}. The test does only because the augmentation "
            "(the wedge) rejects for another path, which eases the adjustment for this one. "
            + _NEXT_STUDY
        )
    elif v.only_augmentation:
        why = f"The LR test does not reject{adjusted}."
        if not several:
            both_weak = two_sided(max(abs(path.z1), abs(path.z2)), math.inf) > v.alpha
            why = f"{'Neither' if both_weak else 'Only one'} path is significant on its own."
        yield (
            f"Only the augmentation (the wedge) rejects. {why} The two statistics are close in "
            "absolute value, and that is what rejects. The rejection is valid, but a small change "
            f"in the data can undo it. Report it with the LR p-value. {_NEXT_STUDY}"
        )
    elif v.reject and v.pvalue < v.lr_pvalue / 2:
        yield (
            f"The LR test rejects too{adjusted}. The p-value is below the LR test's only because "
            "the two statistics are close in absolute value, so do not read it as stronger "
            "evidence."
        )
    if path.only_augmentation:
        yield (
            f"The LR interval includes 0 although the {'unadjusted ' if several else ''}test "
            "rejects. The interval inverts the LR test, and the wedge says nothing of how large "
            "the effect is, or of its sign."
        )
    if v.confirmed_by_wedge:
        yield (
            f"The cautious analysis rejects only by its wedge{adjusted}: with its standard errors "
            f"the LR test does not. That is weak support. {_NEXT_STUDY}"
        )


def _on_others(v: Verdict, several: bool) -> Iterator[str]:
    """Say when the cautious analysis or the bootstrap disagrees with the test."""
    path = v.path
    if v.unconfirmed:
        adjusted = " after Holm's adjustment" if several else ""
        yield (
            f"The cautious analysis does not reject{adjusted}. The standard errors used can be too "
            "small when a few rows, events, weights or clusters decide a path; the cautious ones "
            "allow for that, at some cost in power. Report both p-values. For the cautious "
            "standard errors and interval, give cov_type='cautious' (--cov-type cautious)."
        )
    if path.interval and path.reject == (path.interval[0] <= 0 <= path.interval[1]):
        clash = "the interval excludes 0, but the test does not reject"
        if path.reject:
            clash = "the test rejects, but the interval includes 0"
        disagree = f"The {'unadjusted ' if several else ''}test and the bootstrap disagree"
        yield Caveat(
            f"{disagree}: {clash}. They are different procedures; report both, and decide by the "
            "one you chose beforehand.",
            f"{disagree}; the verdict is the test's.",
        )


def on_statistics(
    first: Coefficient, second: Coefficient, path: Path, alpha: float, test: str
) -> Iterator[str]:
    """Say when the two t-ratios may not be the independent Student ratios that the test needs."""
    if first.scores is None or second.scores is None:
        return
    correlation, z = score_correlation(first.scores, second.scores)
    if abs(correlation) > _HARMFUL_CORRELATION and abs(z) > _CLEAR_Z:
        if test == LR:
            harm = "the LR interval may cover too seldom"
            comfort = "The LR test stays valid."
        else:
            harm = "the test may reject too often, and the LR interval may cover too seldom"
            comfort = f"The LR test stays valid ({p_equals(path.lr_pvalue, alpha)})."
        yield Caveat(
            f"The clusters' scores for the two paths have a correlation of {correlation:.2f}, as "
            f"when both slopes vary together between clusters. So {harm}. {comfort} The product of "
            f"the average slopes is then not the clusters' average effect: see {DESIGNS}.",
            f"The estimates of the two paths were correlated across clusters ({correlation:.2f}), "
            f"so {harm}. The product of the paths may differ from the clusters' average effect.",
        )
    if path.cautious_pvalue is None and (fewest := min(first.df, second.df)) < _FEW_DF:
        note = (
            f"A path rests on very few clusters ({fewest:.1f} degrees of freedom), so its p-value "
            "is rough."
        )
        yield Caveat(note, note)


def on_equations(sample: Sample, equations: Sequence[Sequence[Coefficient]]) -> Iterator[str]:
    """Say where the cautious analysis is missing, and where not even it can be trusted.

    ``equations`` has the coefficients of the paths: for each mediator, and then for the outcome.
    """
    if obstacle := next((c.obstacle for c, *_ in equations if c.obstacle), None):
        yield (
            f"The cautious analysis cannot be computed: {obstacle}. The fit takes that row's "
            "disturbance to be 0, so a robust standard error that depends on it is too small."
        )
    n = len(sample.rows)
    sd_if_normal = math.sqrt(6 * (n - 2) / ((n + 1) * (n + 3)))  # of a sample's skewness
    for column, paths in zip([*sample.mediators, sample.y], equations, strict=True):
        skewness = paths[0].skewness
        df = min((path.cautious or path).df for path in paths)
        is_large = abs(skewness) > _LARGE_SKEWNESS
        is_clear = abs(skewness) > _CLEAR_SKEWNESS * sd_if_normal
        is_harmful = abs(skewness) / math.sqrt(df) > _HARMFUL_SKEWNESS
        if is_large and is_clear and is_harmful and len(_few_values(column)) != 2:
            yield Caveat(
                f"The residuals of {column} are very skewed (skewness {skewness:.1f}). If their "
                "spread is unequal too, the test can reject two or three times as often as it "
                "should, and so can the cautious analysis. Consider another scale, such as the "
                "logarithm if the skewness is positive.",
                f"The residuals of {printable(column.name)} were very skewed (skewness "
                f"{skewness:.1f}), so the test may reject too often.",
            )


def on_bootstrap(sample: Sample, resamples: int, failed: int) -> Iterator[str]:
    """Say why the bootstrap's interval may be too narrow."""
    if failed:
        yield Caveat(
            f"The interval leaves out {failed} of {resamples} resamples that had no "
            "estimate, through collinearity or separation, so it may be too narrow.",
            f"The bootstrap left out {failed} resamples that had no estimate.",
        )
    if resamples and sample.cluster and (count := sample.cluster.values.max() + 1) < FEW_CLUSTERS:
        yield Caveat(
            f"With {count:.0f} clusters the bootstrap interval is likely to be too narrow. In "
            "simulations of a treatment given by cluster, a 95% interval covers about 92% with 20 "
            "clusters, 89% with 10 and 85% with 6. The LR interval keeps its coverage there.",
            f"With {count:.0f} clusters, the bootstrap interval is likely to be too narrow.",
        )


def on_sample(sample: Sample) -> Iterator[str]:
    """Pass on the notes from reading the columns. That on a product changes what a path means."""
    for note in sample.notes:
        yield of_product(note) if "a path is not one slope" in note else note


def on_model(sample: Sample, options: Options) -> Iterator[str]:
    """Point out what is allowed in the data and the model but may not be what was meant."""
    outcome, cov_type = options.outcome, options.cov_type
    if sample.cluster and cov_type not in ("HC3", "cautious"):
        yield f"With clusters the standard errors are CR2, and not {cov_type}."
    if options.binary:
        plain = not sample.cluster and cov_type != "cautious"
        if plain and cov_type not in ("nonrobust", "HC0"):
            yield (
                f"The {outcome} equation has HC0 standard errors: {cov_type} is for least squares "
                "only."
            )
        if plain and options.small_sample == "satterthwaite":
            yield f"Satterthwaite's degrees of freedom serve t1 only; the {outcome} t2 is normal."
        scale = "log-odds" if outcome == "logit" else "probit index"
        yield Caveat(
            f"The direct and indirect effects are on the {scale} scale. They are not changes in "
            "probability, and their sum is not the coefficient of x in a model without m.",
            "The effects are not changes in probability, and on their scale they do not add up to "
            "a total effect.",
        )
    elif len(_few_values(sample.y)) == 2:
        yield Caveat(
            f"The outcome, {sample.y}, has two values and was fitted by least squares; "
            "logit and probit are the alternatives.",
            "The outcome has two values, so its model is a linear probability model.",
        )
    for m in sample.mediators:
        if m.levels or len(_few_values(m)) == 2:
            coding = "there are two values"
            if m.levels:
                coding = f"{quoted(m.levels[1])} counts as 1 and {quoted(m.levels[0])} as 0"
            yield Caveat(
                f"In the mediator, {m}, {coding}. Its equation is a linear probability model, "
                "fitted by least squares.",
                f"The mediator {printable(m.name)} has two values, so its model is a linear "
                "probability model.",
            )
    if not sample.x.levels and len(values := _few_values(sample.x)) > 2:
        yield (
            f"The cause, {sample.x}, has only the values {listed(values)}, and is taken as a "
            "scale. If they are arms, declare it categorical (--categorical) or name the reference "
            "(reference=, --reference), to get a path for each arm from mediation_paths."
        )
    for column in sample.columns + ([sample.weights] if sample.weights else []):
        yield from on_column(column)


def on_column(column: Column) -> Iterator[str]:
    """Point out what is allowed in the complete rows of a column but may not be what was meant."""
    yield from map(as_sentence, alike(column.name, column.levels, "levels"))
    if gaps := [name for name in column.levels if name.casefold() in _MISSING_WORDS]:
        yield f"In {column}, {listed(gaps[:1])} counts as a category, not as a missing value."
    if not column.levels:
        yield from map(as_sentence, code_notes(column.name, column.values, column.labels))


def _few_values(column: Column) -> list[float]:
    """Return the values of a column that has only a few, and otherwise none."""
    if len(np.unique(column.values[:_FIRST_ROWS])) > _FEW_VALUES:
        return []
    values = np.unique(column.values).tolist()
    if len(values) > _FEW_VALUES:
        return []
    return [int(value) if value.is_integer() else value for value in values]
