"""Fit a sample, test each of its paths, and gather the result."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from medtest._analysis import caveat
from medtest._analysis.data import bootstrap, slopes
from medtest._analysis.data.design import Design, build
from medtest._analysis.data.equations import Coefficient, fit_binary, fit_linear
from medtest._analysis.data.sample import Sample
from medtest._analysis.findings import (
    Effects,
    Path,
    listed_path,
    standardised,
    tested,
    totals,
    verdicts,
)
from medtest._analysis.options import Options
from medtest._analysis.report import design_notes, notes
from medtest._analysis.result import PathsResult
from medtest._core import Floats
from medtest._names import printable

_SCALES = {"linear": "linear", "logit": "log-odds", "probit": "probit"}


@dataclass(frozen=True)
class _Estimates:
    """What the regressions of one analysis gave."""

    first: list[Sequence[Coefficient]]  # by mediator, and then by arm
    second: Sequence[Coefficient]  # by mediator
    direct: Sequence[Coefficient]  # by arm
    total: Sequence[Coefficient | None]  # by arm
    checks: list[slopes.Interaction | slopes.Blend]
    draws: Floats | None  # of the indirect effects: by resample, arm and mediator
    spreads: tuple[float | None, float] | None  # of x, unless it is a treatment, and of y


def analyse(sample: Sample, options: Options) -> PathsResult:
    """Test every path."""
    cluster, weights, alpha = sample.cluster, sample.weights, options.alpha
    if options.cov_type == "nonrobust" and (cluster or weights):
        raise ValueError(
            f"cov_type must be robust with {'clusters' if cluster else 'sampling weights'}: "
            "ordinary standard errors would reject too often; leave cov_type out"
        )
    found = _estimate(build(sample, options.binary), options)
    arms: tuple[str | None, ...] = sample.x.levels[1:] or (None,)
    paths = _paths(sample, found, options)
    failed = 0 if found.draws is None else options.bootstrap - len(found.draws)
    all_notes = _notes(sample, found, paths, options, failed)
    satterthwaite = options.cov_type == "cautious" or (cluster and options.small_sample)
    return PathsResult(
        paths=tuple(map(listed_path, verdicts(paths, alpha), arms * len(sample.mediators))),
        effects=tuple(_effects(found, paths, arms, i, options) for i in range(len(arms))),
        bootstrap_failed=failed,
        cov_type1=found.first[0][0].cov_type,
        cov_type2=found.second[0].cov_type,
        notes=tuple(map(str, all_notes)),
        test=options.test,
        alpha=alpha,
        small_sample="satterthwaite" if satterthwaite else options.small_sample,
        bootstrap=options.bootstrap,
        seed=options.seed if options.bootstrap else None,
        outcome=options.outcome,
        effect_scale=_SCALES[options.outcome],
        standardised_by=standardised_by(found.spreads),
        nobs=len(sample.rows),
        n_dropped=sample.n_dropped,
        x=str(sample.x.name),
        mediators=tuple(str(column.name) for column in sample.mediators),
        y=str(sample.y.name),
        covariates=tuple(str(column.name) for column in sample.covariates),
        cluster=str(cluster.name) if cluster else None,
        n_clusters=int(cluster.values.max()) + 1 if cluster else None,
        weights=str(weights.name) if weights else None,
        levels={str(column.name): column.levels for column in sample.columns if column.levels},
        columns=sample.summaries,
        _scales=("linear", _SCALES[options.outcome]),
        _caveats=caveat.for_manuscript(all_notes),
    )


def standardised_by(spreads: tuple[float | None, float] | None) -> str | None:
    """Say whose standard deviations a standardised effect uses."""
    if spreads is None:
        return None
    return "y" if spreads[0] is None else "x and y"


def _estimate(design: Design, options: Options) -> _Estimates:
    start, y, arms = design.mediators.start, design.mediators.stop, design.sample.x.width
    first = [fit_linear(design, m, start, options).coefficients for m in range(start, y)]
    total: Sequence[Coefficient | None] = [None] * arms
    outcome = fit_binary(design, options) if options.binary else fit_linear(design, y, y, options)
    coefficients, checks = outcome.coefficients, slopes.check(design, outcome)
    del outcome  # With weights it holds several copies of the design.
    if not options.binary:
        # The test does not need the total effect, whose standard error is 0 in some designs.
        with suppress(ValueError):
            total = fit_linear(design, y, start, options).coefficients
    return _Estimates(
        first=first,
        second=coefficients[arms:],
        direct=coefficients[:arms],
        total=total,
        checks=checks,
        draws=bootstrap.replicates(design, options) if options.bootstrap else None,
        spreads=None if options.binary else _standard_deviations(design),
    )


def _standard_deviations(design: Design) -> tuple[float | None, float]:
    """Return those of x, or None for a treatment, and of y: weighted, and with divisor n - 1."""
    x, n = design.sample.x, len(design.sample.rows)
    # Below its first row, which holds the mean, a column of r is as long as the spread is wide.
    spreads = np.linalg.norm(design.r[1:], axis=0) * design.scale * np.sqrt(n / (n - 1))
    is_treatment = bool(x.levels) or slopes.has_two_values(x.values)
    return None if is_treatment else float(spreads[design.arms.start]), float(spreads[-1])


def _paths(sample: Sample, found: _Estimates, options: Options) -> list[Path]:
    """Test the paths through each mediator and, within it, from each arm."""
    paths, student = [], bool(options.small_sample)
    for j, m in enumerate(sample.mediators):
        for i, first in enumerate(found.first[j]):
            path = tested(first, found.second[j], str(m.name), options.alpha, student, options.test)
            if found.draws is not None:
                path = replace(
                    path, interval=bootstrap.interval(found.draws[:, i, j], options.alpha)
                )
            if found.spreads is not None:
                path = standardised(path, *found.spreads)
            paths.append(path)
    return paths


def _effects(
    found: _Estimates, paths: list[Path], arms: Sequence[str | None], i: int, options: Options
) -> Effects:
    """Gather the effects of arm i over all the mediators."""
    interval = None
    if found.draws is not None:
        interval = bootstrap.interval(found.draws[:, i].sum(axis=1), options.alpha)
    return Effects(
        **vars(totals(found.direct[i], found.total[i], options.alpha, bool(options.small_sample))),
        arm=arms[i],
        total_indirect_effect=sum(path.indirect_effect for path in paths[i :: len(arms)]),
        interval=interval,
    )


def _notes(
    sample: Sample, found: _Estimates, paths: list[Path], options: Options, failed: int
) -> list[str]:
    arms = sample.x.width
    routes, on_statistics = [], []
    for place, path in enumerate(paths):
        j, i = divmod(place, arms)
        start = f"from {sample.x.levels[i + 1]} " if arms > 1 else ""
        routes.append(printable(f"{start}through {path.m}"))
        on_statistics.append(
            notes.on_statistics(
                found.first[j][i], found.second[j], path, options.alpha, options.test
            )
        )
    two_values = slopes.has_two_values(sample.x.values)
    return [
        *notes.on_verdicts(paths, routes, options.alpha),
        *design_notes.on_slopes(found.checks, str(sample.x.name), paths, two_values),
        *notes.once_each(routes, on_statistics),
        *notes.on_equations(sample, [*found.first, found.second]),
        *notes.on_bootstrap(sample, options.bootstrap, failed),
        *notes.on_sample(sample),
        *notes.on_model(sample, options),
    ]
