"""What a printed result holds: its tests, its effects, its method and the columns read."""

from collections.abc import Iterator, Sequence
from typing import Any

from medtest._analysis.findings import (
    Analysis,
    OnePath,
    Path,
    SeveralPaths,
    Totals,
    two_sided,
    verdicts,
)
from medtest._analysis.options import AUGMENTED
from medtest._analysis.report.headline import headline, several_headline
from medtest._analysis.report.layout import Layout, Table
from medtest._analysis.report.wording import (
    degrees_of_freedom,
    figure,
    has_several_arms,
    in_standard_deviations,
    limits,
    on_scales,
    p_number,
    percent,
    series,
)
from medtest._names import listed, printable, quoted

_WEDGE_ONLY = "wedge only"


def one_path(r: OnePath) -> Layout:
    name = "index" if r._is_index else "indirect"
    effects = [
        _header(r),
        _first_path(r, r, r.x),
        _second_path(r, r),
        *_indirect(r, r, name, r.pvalue),
        *_direct_and_total(r, r, ""),
        [" ".join(_remarks(r, [r]))],
    ]
    title = printable(f"Mediation test: {r.x} -> {r.m} -> {r.y}")
    return Layout(
        title, headline(r), list(_facts(r, [r])), [effects, _tests(r)], _columns(r), r.notes
    )


def several_paths(r: SeveralPaths) -> Layout:
    effects = [_header(r)]
    for m in r.mediators:
        own = [path for path in r.paths if path.m == m]
        effects += [_first_path(r, path, _cause(r, path.arm)) for path in own]
        effects.append(_second_path(r, own[0]))
    for path in r.paths:
        label = _of_arm(r, path.arm) + f"through {printable(path.m)}"
        effects += _indirect(r, path, label, path.holm_pvalue)
    for each in r.effects:
        arm = _of_arm(r, each.arm)
        if len(r.mediators) > 1:
            effects.append([arm + "total indirect", figure(each.total_indirect_effect), *[""] * 4])
            effects += _bootstrap(each.interval)
        effects += _direct_and_total(r, each, arm)
    effects.append([" ".join(_remarks(r, r.paths))])
    title = printable(f"Mediation paths: {r.x} -> {', '.join(r.mediators)} -> {r.y}")
    tables = [effects, _several_tests(r)]
    return Layout(
        title, several_headline(r), list(_facts(r, r.paths)), tables, _columns(r), r.notes
    )


def _cause(r: Analysis, arm: str | None) -> str:
    return f"{r.x} {arm}" if has_several_arms(r) else r.x


def _of_arm(r: Analysis, arm: str | None) -> str:
    return f"{printable(arm)}: " if has_several_arms(r) else ""


def _header(r: Analysis) -> list[str]:
    return ["Effect", "estimate", "SE", "t", "p", f"{percent(1 - r.alpha)} interval"]


def _row(
    r: Analysis, label: str, estimate: float, se: float, df: float, interval: tuple[float, float]
) -> list[str]:
    t = estimate / se
    p = p_number(two_sided(t, df), r.alpha)
    return [printable(label), figure(estimate), figure(se), f"{t:.3f}", p, limits(interval)]


def _first_path(r: Analysis, path: Path, cause: str) -> list[str]:
    return _row(r, f"{cause} -> {path.m}", path.theta1, path.se1, path.df1, path.theta1_interval)


def _second_path(r: Analysis, path: Path) -> list[str]:
    return _row(r, f"{path.m} -> {r.y}", path.theta2, path.se2, path.df2, path.theta2_interval)


def _indirect(r: Analysis, path: Path, label: str, pvalue: float) -> Table:
    p = p_number(pvalue, r.alpha)
    if r.effect_scale is None:
        return [[label, "", "", "", p, ""]]
    row = [label, figure(path.indirect_effect), "", "", p, limits(path.lr_interval)]
    return [row, *_bootstrap(path.interval)]


def _bootstrap(interval: tuple[float, float] | None) -> Table:
    return [["(bootstrap)", "", "", "", "", limits(interval)]] if interval else []


def _direct_and_total(r: Analysis, totals: Totals, arm: str) -> Table:
    rows = []
    if totals.direct_interval:  # An index of moderated mediation may have no direct effect.
        direct = totals.direct_effect, totals.direct_se, totals.direct_df, totals.direct_interval
        rows.append(_row(r, arm + "direct", *direct))
    if totals.total_interval:
        total: Any = totals.total_effect, totals.total_se, totals.total_df, totals.total_interval
        rows.append(_row(r, arm + "total", *total))
    return rows


def _remarks(r: Analysis, paths: Sequence[Path]) -> Iterator[str]:
    """Say under the table of effects what a reader of that table alone must know."""
    adjusted = "Holm-adjusted " if len(paths) > 1 else ""
    if r.effect_scale is None:
        yield f"Indirect: the {r.test} test's p; the product of the paths is not an effect."
    else:
        yield f"Indirect: the {r.test} test's {adjusted}p and the LR interval."
    weak = [v.path for v in verdicts(paths, r.alpha) if v.only_augmentation]
    if weak and len(paths) > 1:
        labels = (_of_arm(r, vars(path)["arm"]) + f"through {path.m}" for path in weak)
        yield f"Only the wedge rejects {series(labels)}."
    elif weak:
        yield "Only the wedge rejects."
    sizes = [figure(p.standardised_effect) for p in paths if p.standardised_effect is not None]
    if sizes:
        yield f"Standardised: {series(sizes)} {in_standard_deviations(r)}."
    yield from on_scales(r)


def _tests(r: OnePath) -> Table:
    def row(name: str, p: float, only_wedge: bool = False) -> list[str]:
        decision = "reject" if p <= r.alpha else "do not reject"
        return [name, p_number(p, r.alpha), f"reject, {_WEDGE_ONLY}" if only_wedge else decision]

    (verdict,) = verdicts([r], r.alpha)
    chosen = "Simply augmented" if r.test == AUGMENTED else "LR"
    table = [["Test of no mediation", "p", f"at {percent(r.alpha)}"]]
    table.append(row(chosen, r.pvalue, r.only_augmentation))
    if r.cautious_pvalue is not None and r.cov_type != "cautious":
        table.append(
            row(f"{chosen}, cautious", r.cautious_pvalue, verdict.cautious_only_augmentation)
        )
    if r.test == AUGMENTED:
        table += [row("LR", r.lr_pvalue), row("Sobel", r.sobel_pvalue)]
    return table


def _several_tests(r: SeveralPaths) -> Table:
    header = [f"{r.test[0].upper()}{r.test[1:]} test", "p", "Holm p"]
    if r.test == AUGMENTED:
        header.append("Holm, LR")
    table = [[*header, "Holm, cautious", "reject"]]
    for path, verdict in zip(r.paths, verdicts(r.paths, r.alpha), strict=True):
        row = [_of_arm(r, path.arm) + f"through {printable(path.m)}"]
        row += [p_number(path.pvalue, r.alpha), p_number(verdict.pvalue, r.alpha)]
        if r.test == AUGMENTED:
            row.append(p_number(verdict.lr_pvalue, r.alpha))
        cautious = ""
        if verdict.cautious_pvalue is not None:
            cautious = p_number(verdict.cautious_pvalue, r.alpha)
        if verdict.cautious_only_augmentation:
            cautious += f", {_WEDGE_ONLY}"
        decision = "yes" if verdict.reject else "no"
        table.append([*row, cautious, _WEDGE_ONLY if verdict.only_augmentation else decision])
    return table


def _facts(r: Analysis, paths: Sequence[Path]) -> Iterator[tuple[str, str]]:
    dropped = f", {r.n_dropped} dropped for missing values" if r.n_dropped else ""
    yield "Rows", f"{r.nobs} used{dropped}"
    if r.n_clusters:
        yield "Clusters", f"{r.n_clusters}" + (f", by {printable(r.cluster)}" if r.cluster else "")
    if r.weights:
        yield "Sampling weights", printable(r.weights)
    if r.covariates:
        yield "Covariates", ", ".join(map(printable, r.covariates))
    if r.levels:
        yield "Reference categories", "; ".join(_reference(r, name) for name in r.levels)
    if r.outcome != "linear":
        yield "Outcome model", r.outcome
    yield "Standard errors", r.cov_type
    yield "Student calibration", _calibration(r, paths)
    if r.bootstrap:
        units = " of clusters" if r.cluster else ""
        yield "Bootstrap", f"percentile interval, {r.bootstrap} resamples{units}, seed {r.seed}"


def _reference(r: Analysis, name: str) -> str:
    levels = r.levels[name]
    text = f"{printable(name)} = {quoted(levels[0])}"
    if name not in r.covariates and len(levels) == 2 and levels != ("0", "1"):
        text += f" (so {listed(levels[1:])} counts as 1)"
    return text


def _calibration(r: Analysis, paths: Sequence[Path]) -> str:
    parts = []
    for name, dfs in (("t1", [p.df1 for p in paths]), ("t2", [p.df2 for p in paths])):
        if shown := degrees_of_freedom(dfs):
            parts.append(f"{name} on {shown} df")
    if not parts:
        return "none"
    return ", ".join(parts) + (" (Satterthwaite)" if r.small_sample == "satterthwaite" else "")


def _columns(r: Analysis) -> Table:
    table = [["Column", "role", "count", "min", "max", "mean"]]
    for column in r.columns:
        numbers = [
            f"{column[k]:.{n}g}" if column[k] is not None else "" for k, n in _DIGITS.items()
        ]
        table.append([_short(column["name"]), column["role"], str(column["count"]), *numbers])
        if levels := [_level(level) for level in column["levels"]]:
            if len(levels) > 9:  # Odd codes are mostly at the ends.
                levels[4:-3] = [f"{len(levels) - 7} more"]
            table.append(["; ".join(levels)])
    return table


_DIGITS = {"min": 6, "max": 6, "mean": 4}


def _level(level: dict[str, Any]) -> str:
    label = f" = {_short(level['label'], 40)}" if level["label"] else ""
    return f"{_short(level['level'], 40)}{label} ({level['count']})"


def _short(name: object, most: int = 26) -> str:
    """Shorten in the middle: names that share a long stem differ at the end."""
    text, half = printable(name), (most - 3) // 2
    return text if len(text) <= most else f"{text[:half]}...{text[-half:]}"
