"""``medtest run``: the test on the data in a file."""

import argparse
import os
import warnings
from functools import partial
from typing import Any

from medtest._cli import reading
from medtest._cli.arguments import MANY, add_errors, add_test, typed
from medtest._cli.output import save_plot, show

HELP = {
    "name": "run",
    "help": "test the data in a file",
    "description": "Test whether X affects Y through M.",
    "epilog": "example: medtest run study.sav --x stress --m mood --y withdrawal --covariates age",
}

_OPTIONS = ("alpha", "cov_type", "small_sample", "outcome", "bootstrap", "seed", "test")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    file = parser.add_argument("file", metavar="FILE", help="CSV, xlsx, SPSS or Stata; - for stdin")
    file.required = False  # --m may have taken it; see _mediators
    group = parser.add_argument_group("the model")
    add = group.add_argument
    add("--x", required=True, type=typed, help="the column of the cause")
    add("--m", required=True, **MANY | {"action": "append"}, help="the mediator, or several")
    add("--y", required=True, type=typed, help="the column of the outcome")
    add("--covariates", **MANY, metavar="NAME", help="columns to adjust for")
    add("--reference", type=typed, metavar="ARM", help="the arm of X that others are compared with")
    add("--cluster", type=typed, metavar="COLUMN", help="names each row's school, person or so")
    add("--weights", type=typed, metavar="COLUMN", help="the sampling weights")
    add("--outcome", default="linear", metavar="MODEL", help="linear (default), logit or probit")
    add_test(group)
    add_errors(group, others=("cautious",))
    add(
        "--bootstrap",
        type=int,
        default=0,
        metavar="N",
        help="add an interval from N resamples, up to a million",
    )
    add("--seed", type=int, default=0, help="the seed of the resamples (default 0)")
    reading.add_arguments(parser)
    parser.add_argument("--plot", metavar="OUT.png", help="draw the result; also .pdf or .svg")
    parser.add_argument("--diagram", metavar="OUT.png", help="draw the path diagram, likewise")


def execute(args: argparse.Namespace) -> list[str]:
    mediators = _mediators(args)
    _check_pictures(args)
    from medtest._analysis.data.sample import select
    from medtest._analysis.options import Options
    from medtest._analysis.paths import analyse
    from medtest._analysis.result import only_path

    options = Options(**{name: getattr(args, name) for name in _OPTIONS})
    design = [name for name in (args.cluster, args.weights) if name is not None]
    with warnings.catch_warnings(action="ignore"):  # The notes hold every warning.
        data = reading.read(args, [args.x, *mediators, args.y, *args.covariates, *design])
    roles = args.x, mediators, args.y, args.covariates
    found = analyse(
        select(data, *roles, options.binary, args.cluster, args.weights, args.reference), options
    )
    result = found if len(found.paths) > 1 else only_path(found)
    if args.plot is not None:
        _save(result, args.plot, "diagram" if len(found.paths) > 1 else "regions")
    if args.diagram is not None:
        _save(result, args.diagram, "diagram")
    show(result.to_dict() if args.json else str(result))
    # The result repeats these notes, and a person at a terminal need not read them twice.
    return [] if os.isatty(1) and os.isatty(2) else list(data.attrs["notes"])


def _check_pictures(args: argparse.Namespace) -> None:
    """Refuse to draw over the data, or one picture over the other."""
    for option, name in (("--plot", args.plot), ("--diagram", args.diagram)):
        if name and _is_same_file(name, args.file):
            raise ValueError(f"{option} {name!r} is the data file itself; choose another name")
    if args.plot and args.diagram and os.path.abspath(args.plot) == os.path.abspath(args.diagram):
        raise ValueError(f"--plot and --diagram both name {args.plot!r}; give each its own file")


def _save(result: Any, name: str, kind: str) -> None:
    from medtest._analysis.report import diagram, figures

    size = diagram.diagram_size(result) if kind == "diagram" else figures.SIZE
    save_plot(partial(result.plot, kind=kind), name, size)


def _mediators(args: argparse.Namespace) -> list:
    """Gather every --m. In ``--m mood study.csv``, the last word is the file."""
    for names in args.m:
        if args.file is None and len(names) > 1:
            args.file = os.fsdecode(names.pop().encode())
    if args.file is None:
        raise ValueError("the following arguments are required: FILE (see medtest run --help)")
    return list(dict.fromkeys(name for names in args.m for name in names))


def _is_same_file(first: str, second: str) -> bool:
    try:
        return os.path.samefile(os.path.expanduser(first), os.path.expanduser(second))
    except OSError:
        return False
