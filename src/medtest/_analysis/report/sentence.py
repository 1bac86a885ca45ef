"""A result as a paragraph for a manuscript: paths, effects, verdict, method and caveats."""

from collections.abc import Iterator, Sequence

from medtest._analysis.findings import (
    Analysis,
    Effects,
    OnePath,
    Path,
    SeveralPaths,
    Totals,
    verdicts,
)
from medtest._analysis.options import AUGMENTED, LR
from medtest._analysis.report.headline import second_opinion
from medtest._analysis.report.wording import (
    both_pvalues,
    degrees_of_freedom,
    figure,
    has_several_arms,
    in_standard_deviations,
    limits,
    on_scale,
    percent,
    route,
    series,
    with_contrast,
)
from medtest._names import printable

_TESTS = {
    AUGMENTED: "simply-augmented test (Hillier et al., 2024)",
    LR: "likelihood ratio (LR) test of joint significance",
}
_MODELS = {
    "linear": "least squares",
    "WLS": "weighted least squares",
    "GLS": "generalised least squares",
    "logit": "logistic regression",
    "probit": "probit regression",
    "PHReg": "Cox regression",
    "Poisson": "Poisson regression",
    "NegativeBinomial": "negative binomial regression",
    "OrderedModel": "ordinal regression",
    "QuantReg": "quantile regression",
    "RLM": "robust regression",
    "MixedLM": "a linear mixed model",
    "GLM": "a generalised linear model",
    "GEE": "generalised estimating equations",
}
_ERRORS = {"nonrobust": "ordinary", "cluster": "cluster-robust", "cautious": "cautious (jackknife)"}
_CAUSAL = "A causal reading assumes that nothing left out of the models confounds a path."


def sentence(r: OnePath) -> str:
    """Write the finding on one path."""
    sentences = [
        _first_path(r, r, with_contrast(r, r.x)),
        _second_path(r, r, printable(r.x)),
        *_indirect_effect(r),
        *_direct_and_total(r, r, ""),
        *_verdict(r),
        *_method(r, [r]),
        *r._caveats,
        _CAUSAL,
    ]
    return " ".join(sentences)


def several_sentence(r: SeveralPaths) -> str:
    """Write the findings on several paths."""
    x = printable(r.x)
    held = x if len(r.mediators) == 1 else f"{x} and the other mediators"
    if len(r.mediators) == 2:
        held = f"{x} and the other mediator"
    sentences = []
    for m in r.mediators:
        own = [path for path in r.paths if path.m == m]
        sentences += [_first_path(r, path, _cause(r, path.arm)) for path in own]
        sentences.append(_second_path(r, own[0], held))
    sentences += _indirect_effects(r)
    for effects in r.effects:
        whose = f" of {_cause(r, effects.arm)}" if has_several_arms(r) else ""
        if len(r.mediators) > 1:
            sentences.append(_total_indirect(r, effects, whose))
        sentences += _direct_and_total(r, effects, whose)
    sentences += [*_several_verdicts(r), *_method(r, r.paths), *r._caveats, _CAUSAL]
    return " ".join(sentences)


def _cause(r: Analysis, arm: str | None) -> str:
    if has_several_arms(r):
        return printable(f"{r.x} ({arm} against {r.levels[r.x][0]})")
    return with_contrast(r, r.x)


def _estimate(
    r: Analysis, value: float, se: float, ends: tuple[float, float], scale: str = ""
) -> str:
    interval = f"{percent(1 - r.alpha)} CI {limits(ends)}"
    return f"{figure(value)}{scale} (SE {figure(se)}, t = {value / se:.3f}, {interval})"


def _first_path(r: Analysis, path: Path, cause: str) -> str:
    scale = on_scale(r._scales[0])
    estimate = _estimate(r, path.theta1, path.se1, path.theta1_interval, scale)
    return f"The path from {cause} to {with_contrast(r, path.m)} was {estimate}."


def _second_path(r: Analysis, path: Path, held: str) -> str:
    scale = on_scale(r._scales[1])
    estimate = _estimate(r, path.theta2, path.se2, path.theta2_interval, scale)
    outcome = with_contrast(r, r.y)
    return f"The path from {printable(path.m)} to {outcome}, given {held}, was {estimate}."


def _intervals(r: Analysis, path: Path) -> str:
    coverage = percent(1 - r.alpha)
    text = f"{coverage} LR interval {limits(path.lr_interval)}"
    if path.interval:
        text += f"; {coverage} bootstrap interval {limits(path.interval)}"
    return text


def _indirect_effect(r: OnePath) -> Iterator[str]:
    if r.effect_scale is None:
        yield (
            f"No indirect effect is given: the first path is not in units of {printable(r.m)}, so "
            "the product of the paths is not an effect on any scale."
        )
        return
    name = "index of moderated mediation" if r._is_index else "indirect effect"
    effect = figure(r.indirect_effect) + on_scale(r.effect_scale)
    yield f"The {name} was {effect} ({_intervals(r, r)})."
    if r.standardised_effect is not None:
        yield f"That is {figure(r.standardised_effect)} {in_standard_deviations(r)}."


def _indirect_effects(r: SeveralPaths) -> Iterator[str]:
    for verdict in verdicts(r.paths, r.alpha):
        path = verdict.path
        effect = figure(path.indirect_effect) + on_scale(r.effect_scale)
        yield (
            f"The indirect effect {route(r, path)} was {effect} "
            f"({_intervals(r, path)}; Holm-adjusted {both_pvalues(verdict)})."
        )
    sizes = [figure(p.standardised_effect) for p in r.paths if p.standardised_effect is not None]
    if sizes:
        yield f"In that order, these are {series(sizes)} {in_standard_deviations(r)}."


def _total_indirect(r: Analysis, effects: Effects, whose: str) -> str:
    text = f"The total indirect effect{whose} was {figure(effects.total_indirect_effect)}"
    if effects.interval:
        text += f" ({percent(1 - r.alpha)} bootstrap interval {limits(effects.interval)})"
    return f"{text}."


def _direct_and_total(r: Analysis, totals: Totals, whose: str) -> Iterator[str]:
    if totals.direct_interval:
        scale = on_scale(r._scales[1])
        direct = _estimate(r, totals.direct_effect, totals.direct_se, totals.direct_interval, scale)
        yield f"The direct effect{whose} was {direct}."
    if totals.total_effect is not None:
        assert totals.total_se is not None and totals.total_interval is not None
        total = _estimate(r, totals.total_effect, totals.total_se, totals.total_interval)
        yield f"The total effect{whose} was {total}."


def _verdict(r: OnePath) -> Iterator[str]:
    (verdict,) = verdicts([r], r.alpha)
    outcome = "rejected" if r.reject else "did not reject"
    numbers = both_pvalues(verdict)
    if r.test == AUGMENTED:  # Its p-value turns on how close the two are.
        numbers = f"t1 = {r.t1:.3f}, t2 = {r.t2:.3f}, {numbers}"
    yield (
        f"The {_TESTS[r.test]} {outcome} the hypothesis of no mediation at the "
        f"{percent(r.alpha)} level ({numbers})."
    )
    if r.only_augmentation:
        yield "It did so only through its augmentation (the wedge)."
        why = ", which is why the LR interval includes 0" if r.effect_scale else ""
        yield f"The LR test of joint significance did not reject{why}."
    yield from second_opinion(r, [verdict], past=True)


def _several_verdicts(r: SeveralPaths) -> Iterator[str]:
    found = verdicts(r.paths, r.alpha)
    rejected = [route(r, v.path) for v in found if v.reject]
    which = "no path"
    if rejected:
        which = f"the {'paths' if len(rejected) > 1 else 'path'} {series(rejected)}"
    yield (
        f"With Holm's adjustment, the {_TESTS[r.test]} rejected the hypothesis of no mediation at "
        f"the {percent(r.alpha)} level for {which}."
    )
    if weak := [route(r, v.path) for v in found if v.only_augmentation]:
        yield f"Only its augmentation (the wedge) rejected {series(weak)}."
        yield "With the same adjustment, the LR test of joint significance did not."
    yield from second_opinion(r, found, past=True)
    yield "The intervals are not adjusted for the number of paths."


def _method(r: Analysis, paths: Sequence[Path]) -> Iterator[str]:
    rows = f"{r.nobs:,} observations"
    if r.n_clusters:
        rows += f" in {r.n_clusters:,} clusters"
    if r.weights:
        rows += f", weighted by {printable(r.weights)}"
    if r.covariates:
        rows += f", and adjusted for {series(r.covariates)}"
    yield f"The analysis used {rows}."
    if r.n_dropped:
        cause = "a missing value or a weight of 0" if r.weights else "a missing value"
        yield f"It left out {r.n_dropped:,} with {cause}."
    yield from _models(r)
    yield from _calibration(r, paths)
    if r.bootstrap:
        units = " of clusters" if r.cluster else ""
        yield f"The bootstrap took percentiles of {r.bootstrap:,} resamples{units}."


def _models(r: Analysis) -> Iterator[str]:
    def fitted(model: str, cov_type: str) -> str:
        errors = _ERRORS.get(cov_type, cov_type)
        if errors.endswith("CR2"):
            errors += " cluster-robust"
        return f"fitted by {_MODELS.get(model, model)}, with {errors} standard errors"

    first, second = fitted(r._mediator_model, r.cov_type1), fitted(r.outcome, r.cov_type2)
    if first == second:
        yield f"The models were {first}."
    else:
        several = len(getattr(r, "mediators", ())) > 1
        yield f"The {'mediators were' if several else 'mediator was'} {first}."
        yield f"The outcome was {second}."


def _calibration(r: Analysis, paths: Sequence[Path]) -> Iterator[str]:
    first = degrees_of_freedom([path.df1 for path in paths])
    second = degrees_of_freedom([path.df2 for path in paths])
    if first and second:
        dfs = f"{first} df for the first path and {second} for the second"
    elif first:
        dfs = f"{first} df for the first path, and the normal for the second"
    elif second:
        dfs = f"{second} df for the second path, and the normal for the first"
    else:
        yield "Inference used the normal distribution."
        return
    whose = " (Satterthwaite)" if r.small_sample == "satterthwaite" else ""
    yield f"Inference used Student's distribution{whose} with {dfs}."
