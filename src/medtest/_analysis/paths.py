"""Fit a sample, test each of its paths, and gather the result."""

from dataclasses import fields, replace

from medtest._analysis.data import bootstrap
from medtest._analysis.data.design import build
from medtest._analysis.data.equations import fit_binary, fit_linear
from medtest._analysis.data.sample import Sample
from medtest._analysis.findings import Effects, listed_path, tested, verdicts
from medtest._analysis.options import Options
from medtest._analysis.report import notes
from medtest._analysis.result import MediationResult, PathsResult
from medtest._names import printable


def analyse(sample: Sample, options: Options, totals: bool = True) -> PathsResult:
    """Test every path. Without ``totals``, the regression for the total effect is spared."""
    cluster, weights = sample.cluster, sample.weights
    if options.cov_type == "nonrobust" and (cluster or weights):
        raise ValueError(
            f"cov_type must be robust with {'clusters' if cluster else 'sampling weights'}: "
            "ordinary errors would reject too often; leave cov_type out"
        )
    design, alpha = build(sample, options.binary), options.alpha
    student = bool(options.small_sample)
    start, y = design.mediators.start, design.mediators.stop
    firsts = [fit_linear(design, m, start, options) for m in range(start, y)]
    outcome = fit_binary(design, options) if options.binary else fit_linear(design, y, y, options)
    total = fit_linear(design, y, start, options) if totals and not options.binary else None
    draws = bootstrap.replicates(design, options) if options.bootstrap else None
    arms: tuple[str | None, ...] = sample.x.levels[1:] or (None,)

    paths, routes, on_statistics = [], [], []
    for j, m in enumerate(sample.mediators):
        for i, arm in enumerate(arms):
            first, second = firsts[j][i], outcome[len(arms) + j]
            path = tested(first, second, str(m.name), alpha, student, options.test)
            if draws is not None:
                path = replace(path, interval=bootstrap.interval(draws[:, i, j], alpha))
            paths.append(path)
            routes.append(printable(f"from {arm} " * (len(arms) > 1) + f"through {m.name}"))
            on_statistics.append(notes.on_statistics(first, second, path, alpha))
    failed = 0 if draws is None else options.bootstrap - len(draws)
    effects = (
        Effects(
            arm=arm,
            total_indirect_effect=sum(path.indirect_effect for path in paths[i :: len(arms)]),
            interval=None if draws is None else bootstrap.interval(draws[:, i].sum(axis=1), alpha),
            direct_effect=outcome[i].estimate,
            direct_se=outcome[i].se,
            direct_df=outcome[i].df if student else float("inf"),
            total_effect=total[i].estimate if total else None,
            total_se=total[i].se if total else None,
        )
        for i, arm in enumerate(arms)
    )
    satterthwaite = options.cov_type == "cautious" or (cluster and options.small_sample)
    return PathsResult(
        paths=tuple(map(listed_path, verdicts(paths, alpha), arms * len(firsts))),
        effects=tuple(effects),
        bootstrap_failed=failed,
        cov_type1=firsts[0][0].cov_type,
        cov_type2=outcome[0].cov_type,
        notes=(
            *notes.on_verdicts(paths, routes, alpha),
            *notes.once_each(routes, on_statistics),
            *notes.on_equations(sample, [*firsts, outcome[len(arms) :]]),
            *notes.on_bootstrap(sample, options.bootstrap, failed),
            *sample.notes,
            *notes.on_model(sample, options),
        ),
        test=options.test,
        alpha=alpha,
        small_sample="satterthwaite" if satterthwaite else options.small_sample,
        bootstrap=options.bootstrap,
        seed=options.seed if options.bootstrap else None,
        outcome=options.outcome,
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
    )


def only_path(result: PathsResult) -> MediationResult:
    """Return an analysis that has one path in the form that ``mediation_test`` gives."""
    (path,), (effects,) = result.paths, result.effects
    known = vars(result) | vars(effects) | vars(path)
    return MediationResult(**{field.name: known[field.name] for field in fields(MediationResult)})
