"""A result in words: its headline, and a sentence for a manuscript."""

import math
from collections.abc import Iterable

from medtest._analysis.findings import OnePath, Path, SeveralPaths, Study, Verdict, verdicts
from medtest._names import printable

_TEST = {
    "simply-augmented": "the simply-augmented test (Hillier et al., 2024)",
    "LR": "the likelihood ratio (LR) test of joint significance",
}

#: With fewer clusters than this, the bootstrap's interval is noticeably too narrow.
FEW_CLUSTERS = 40


def headline(r: OnePath) -> str:
    """Give the verdict on one path, with whatever weakens it."""
    (v,) = verdicts([r], r.alpha)
    text = (
        f"By the {r.test} test, the hypothesis of no mediation is "
        f"{'rejected' if r.reject else 'not rejected'} at the "
        f"{percent(r.alpha)} level ({both_pvalues(v, r.alpha)})"
    )
    if v.only_augmentation:
        text += ", but only by the augmentation (the wedge): the LR test does not reject"
    return f"{text}.{_second_opinion(r, [v])}"


def several_headline(r: SeveralPaths) -> str:
    """Give the verdicts after Holm's adjustment, with whatever weakens them."""
    found = verdicts(r.paths, r.alpha)
    rejected = [v for v in found if v.reject]
    which = few(f"{route(r, v.path)} (adjusted {both_pvalues(v, r.alpha)})" for v in rejected)
    text = (
        "With Holm's adjustment, the hypothesis of no mediation is rejected at the "
        f"{percent(r.alpha)} level for {len(rejected)} of {len(found)} "
        f"path{'s' * (len(found) > 1)}{': ' * bool(which)}{which}."
    )
    if weak := few(f"for the path {route(r, v.path)}" for v in found if v.only_augmentation):
        text += f" Only the augmentation (the wedge) rejects {weak}: the LR test does not."
    return text + _second_opinion(r, found)


def sentence(r: OnePath) -> str:
    """Write the finding on one path."""
    x, m, y = (_with_contrast(r, name) for name in (r.x, r.m, r.y))
    text = (
        f"{_opening(r)} estimated indirect effect of {x} on {y} through {m} was "
        f"{r.indirect_effect:.3g}{_scale(r)} ({_intervals(r, r)}); {_TEST[r.test]} "
        f"{'rejected' if r.reject else 'did not reject'} the hypothesis of no mediation at the "
        f"{percent(r.alpha)} level ({_statistics(r, r.alpha)}, n = {r.nobs}; {_method(r, r)})"
    )
    if r.only_augmentation:
        text += (
            ", but only through its augmentation (the wedge): the LR (joint significance) test "
            "did not, which is why the LR interval includes 0"
        )
    return f"{text}.{_second_opinion(r, verdicts([r], r.alpha), 'did', 'was')}"


def several_sentence(r: SeveralPaths) -> str:
    """Write the findings on several paths."""

    def estimate(v: Verdict) -> str:
        adjusted = both_pvalues(v, r.alpha, 0.001, "Holm-adjusted ")
        details = f"{_intervals(r, v.path)}; {_statistics(v.path, r.alpha)}; {adjusted}"
        return f"{v.path.indirect_effect:.3g} {route(r, v.path)} ({details})"

    found = verdicts(r.paths, r.alpha)
    x = printable(r.x) if len(r.effects) > 1 else _with_contrast(r, r.x)
    rejected = [route(r, v.path) for v in found if v.reject]
    which = f"the path{'s' * (len(rejected) > 1)} {_series(*rejected)}"
    text = (
        f"{_opening(r)} estimated indirect effect of {x} on {_with_contrast(r, r.y)}{_scale(r)} "
        f"was {_series(*map(estimate, found))}; with Holm's adjustment, {_TEST[r.test]} rejected "
        f"the hypothesis of no mediation at the {percent(r.alpha)} level for "
        f"{which if rejected else 'no path'} (n = {r.nobs}; {_method(r, r.paths[0])})"
    )
    if weak := [route(r, v.path) for v in found if v.only_augmentation]:
        text += (
            f", but {_series(*weak)} only through its augmentation (the wedge): with the same "
            "adjustment, the LR (joint significance) test did not"
        )
    unadjusted = " The intervals are not adjusted for the number of paths." * (len(found) > 1)
    return f"{text}.{_second_opinion(r, found, 'did', 'was')}{unadjusted}"


def _second_opinion(r: Study, found: list[Verdict], does: str = "does", is_: str = "is") -> str:
    """Say when a rejection lacks the support of the cautious analysis."""
    from_data = r.n_dropped is not None
    if from_data and any(v.reject and v.cautious_pvalue is None for v in found):
        return f" This {is_} not checked by the cautious analysis, which could not be computed."
    doubted = few(
        f"for the path {route(r, v.path)} (adjusted {p_equals(v.cautious_pvalue, r.alpha)})"
        if isinstance(r, SeveralPaths)
        else f"({p_equals(v.cautious_pvalue, r.alpha)})"
        for v in found
        if v.unconfirmed and v.cautious_pvalue
    )
    return (
        f" An analysis with cautious standard errors {does} not reject {doubted}, so the "
        "finding is in doubt."
    ) * bool(doubted)


def route(r: Study, path: Path) -> str:
    """Name a path by its mediator, and by its arm if there are several."""
    levels = r.levels.get(r.x, ())
    arm = f"from {vars(path)['arm']} against {levels[0]} " if len(levels) > 2 else ""
    return printable(f"{arm}through {_with_contrast(r, path.m)}")


def few(phrases: Iterable[str], most: int = 4) -> str:
    """Join phrases, and count those beyond the first few."""
    shown = list(phrases)
    if len(shown) > most + 1:
        shown[most:] = [f"{len(shown) - most} more paths"]
    return _series(*shown)


def both_pvalues(v: Path | Verdict, alpha: float, floor: float = 1e-300, prefix: str = "") -> str:
    """Give the p-value, and the LR test's too where it differs."""
    own, lr = (p_equals(p, alpha, min(alpha, floor)) for p in (v.pvalue, v.lr_pvalue))
    return prefix + own + f", {prefix}LR {lr}" * (lr != own)


def _intervals(r: Study, path: Path) -> str:
    text = f"{percent(1 - r.alpha)} LR interval {limits(path.lr_interval)}"
    if path.interval:
        text += f"; {percent(1 - r.alpha)} percentile bootstrap interval {limits(path.interval)}"
        text += f", {r.bootstrap} resamples"
        if r.n_clusters and r.n_clusters < FEW_CLUSTERS:
            text += f", likely too narrow with {r.n_clusters} clusters"
    return text


def _opening(r: Study) -> str:
    return f"Adjusting for {_series(*r.covariates)}, the" if r.covariates else "The"


def _scale(r: Study) -> str:
    return {"logit": " on the log-odds scale", "probit": " on the probit scale"}.get(r.outcome, "")


def _statistics(path: Path, alpha: float) -> str:
    return f"t1 = {path.t1:.3f}, t2 = {path.t2:.3f}, {both_pvalues(path, alpha, 0.001)}"


def _method(r: Study, path: Path) -> str:
    text = f"{'ordinary' if r.cov_type == 'nonrobust' else r.cov_type} standard errors"
    if r.cluster:
        text += f" for {r.n_clusters} clusters"
    if r.weights:
        text += f", weighted by {printable(r.weights)}"
    if student := [t for t, df in (("t1", path.df1), ("t2", path.df2)) if df < math.inf]:
        text += f", Student calibration of {' and '.join(student)}"
        if r.small_sample == "satterthwaite":
            text += " on Satterthwaite's degrees of freedom"
    return text


def p_number(p: float, alpha: float, floor: float = 1e-300, digits: int = 4) -> str:
    """Round a p-value, but never across the level."""
    if p < floor:
        return f"< {floor:g}"
    while (float(f"{p:.{digits}g}") <= alpha) != (p <= alpha):
        digits += 1
    return f"{p:#.{digits}g}"


def p_equals(p: float, alpha: float, floor: float = 1e-300) -> str:
    number = p_number(p, alpha, floor, digits=2)
    return f"p {number}" if number.startswith("<") else f"p = {number}"


def percent(share: float) -> str:
    return f"{100 * share:.12g}%"


def limits(interval: tuple[float, float]) -> str:
    return f"[{interval[0]:.3g}, {interval[1]:.3g}]"


def _with_contrast(r: Study, name: str) -> str:
    levels = r.levels.get(name)
    if levels and levels != ("0", "1"):
        name = f"{name} ({levels[1]} against {levels[0]})"
    return printable(name)


def _series(*names: str) -> str:
    *others, last = map(printable, names or [""])
    return f"{', '.join(others)} and {last}" if others else last
