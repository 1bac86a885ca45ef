"""``medtest plan``: the sample size that gives a power, or the power of a sample size."""

import argparse
from typing import Any

import numpy as np

from medtest._cli.arguments import add_errors, number
from medtest._cli.output import page, save_plot, show
from medtest._planning.power import LARGEST_N, checked_study, sample_size, study_power
from medtest._planning.study import PlannedStudy

FORMAT_VERSION = 1

HELP = {
    "name": "plan",
    "help": "find the sample size or the power of a study",
    "description": "Find how many units a study needs, or the power that it has with N of them.",
    "epilog": "example: medtest plan --theta1 0.5 --theta2 0.3 --treated 0.5 --power 0.9",
}

_OPTIONS = ("treated", "covariates", "alpha", "test", "cov_type", "small_sample")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the study").add_argument
    path: dict[str, Any] = {"required": True, "type": number, "metavar": "SIZE"}
    add("--theta1", **path, help="the effect of X on M, in residual standard deviations of M")
    add("--theta2", **path, help="the effect of one such deviation on Y, in those of Y")
    add("--treated", type=number, metavar="SHARE", help="X is a 0/1 treatment given to this share")
    add("--covariates", type=int, default=0, metavar="K", help="the number of covariates")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--power", type=number, default=0.8, help="the target (default 0.8)")
    add("--n", type=int, help="give the power of this sample size instead")
    group = parser.add_argument_group("the analysis")
    group.add_argument("--test", default="simply-augmented", help="or LR, or Sobel")
    add_errors(group)
    parser.add_argument("--plot", metavar="OUT.png", help="draw power against n; also .pdf or .svg")


def execute(args: argparse.Namespace) -> list[str]:
    options = {name: getattr(args, name) for name in _OPTIONS}
    paths, target = (args.theta1, args.theta2), args.power if args.n is None else None
    n = args.n if target is None else sample_size(*paths, target, **options)
    power, *nulls = study_power(n, [paths[0], 0, paths[0]], [paths[1], paths[1], 0], **options)
    study = checked_study(**options)._replace(n=n)
    found = {
        "format_version": FORMAT_VERSION,
        "n": n,
        "power": float(power),
        "target_power": target,
        "null_rejection": float(max(nulls)),
        "theta1": args.theta1,
        "theta2": args.theta2,
        "treated": study.treated,
        "n_treated": study.arms[0] if study.arms else None,
        "covariates": study.covariates,
        "alpha": study.test.alpha,
        "test": study.test.name.replace("Simply augmented", "simply-augmented"),
        "cov_type": study.cov_type,
        "small_sample": study.small_sample,
    }
    found["notes"] = _notes(found)
    if args.plot is not None:
        save_plot(lambda ax: _draw(ax, study, found, options), args.plot, (6.4, 4.2))
    show(found if args.json else _describe(found))
    return []


def _notes(found: dict[str, Any]) -> list[str]:
    notes = ["The plan is for complete, independent rows with normal disturbances of one variance."]
    if 0 in (found["theta1"], found["theta2"]):
        notes.append("A path is 0, so the power is the rate of false alarms.")
    if found["null_rejection"] > max(1.2 * found["alpha"], found["alpha"] + 0.005):
        notes.append(
            "This analysis rejects well above its level when a path is 0, and that inflates its "
            "power. Plan for HC3 standard errors with --small-sample satterthwaite instead."
        )
    return notes


def _describe(found: dict[str, Any]) -> str:
    n, treated, target = found["n"], found["n_treated"], found["target_power"]
    arms = f" ({treated:,} treated, {n - treated:,} not)" if treated else ""
    calibration = {True: "calibrated", False: "not calibrated", "satterthwaite": "Satterthwaite"}
    rows = {
        "sample size": f"{n:,}{arms}",
        "power": f"{found['power']:.1%}" + (f" (target {100 * target:.6g}%)" if target else ""),
        "with a path at 0": f"rejects {100 * found['null_rejection']:.2g}%",
        "paths": f"theta1 = {found['theta1']:g}, theta2 = {found['theta2']:g}",
        "x": "a 0/1 treatment" if treated else "standard normal",
        "covariates": found["covariates"],
        "standard errors": f"{found['cov_type']}, {calibration[found['small_sample']]}",
    }
    title = f"A study for the {found['test']} test at the {100 * found['alpha']:.12g}% level"
    return page(title, rows, found["notes"])


def _draw(ax: Any, study: PlannedStudy, found: dict[str, Any], options: dict[str, Any]) -> None:
    from medtest import plots

    n, power = study.n, found["power"]
    sizes = np.unique(np.clip(n * np.arange(1, 21) // 10, study.least_n, LARGEST_N))
    curve = study_power(sizes, found["theta1"], found["theta2"], **options)
    ax.plot(sizes, curve, **plots.line_style(study.test))
    ax.plot([0, n, n], [power, power, 0], color="0.4", linewidth=1, linestyle=":")
    ax.plot(n, power, "o", color="black", clip_on=False, label=f"n = {n:,}, power {power:.1%}")
    ax.set(xlabel="sample size, n", ylabel="power", xlim=(0, sizes[-1]), ylim=(0, 1.02))
    ax.set_title(rf"$\theta_1$ = {found['theta1']:g}, $\theta_2$ = {found['theta2']:g}")
    ax.legend()
