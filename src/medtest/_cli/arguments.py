"""Words of the command line, as people and their terminals really type them."""

import argparse
import os
import re
import warnings
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NoReturn

from medtest._cli.output import write
from medtest._regression.standard_errors import KINDS

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,2})?", re.IGNORECASE)
_AS_ASCII = str.maketrans("−–‐‑－,·", "-----..")


class _Last(argparse.Action):
    """Keep an option's last value, and say so if it overrules another."""

    def __call__(self, parser: Any, args: Any, value: Any, option: str | None = None) -> None:
        given = vars(args).setdefault("given", {})
        if given.get(self.dest, value) != value:
            message = f"{option} was given twice: {value!r} is used, and not {given[self.dest]!r}"
            warnings.warn(message, stacklevel=1)
        given[self.dest] = vars(args)[self.dest] = value


class Parser(argparse.ArgumentParser):
    """A parser that raises its errors, so that each becomes one line, and drops no value unsaid."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self.register("action", None, _Last)

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see {self.prog} --help)")

    def _print_message(self, message: str, file: Any = None) -> None:
        """Write --help and --version as any result: early 3.11 fails here on a closed pipe."""
        write(file, message)


def prepared(argv: Sequence[str]) -> list[str]:
    """Keep argparse from taking -1e-3 or -1,5 for an option, by giving it a typographic minus."""
    if list(argv[:1]) == ["pvalue"]:
        return [re.sub(r"(?i)^-(?=[\d.,]|inf|nan)", "−", typed(word)) for word in argv]
    return [re.sub(r"(?i)^-(?=[\d.]+(,\d+|e[+-]?\d+)$)", "−", word) for word in argv]


def typed(word: str) -> str:
    """Recover an argument that an ASCII locale could not decode."""
    try:
        return word.encode("utf-8", "surrogateescape").decode()
    except UnicodeDecodeError:
        return os.fsencode(word).decode("cp1252", "replace")


#: The keywords of an option that takes several words, and may be repeated.
MANY: dict[str, Any] = {"type": typed, "nargs": "+", "action": "extend", "default": []}


def digits(text: str) -> Decimal:
    """Read a number and keep its digits. A comma is a decimal mark, and any dash a minus."""
    plain = text.strip().translate(_AS_ASCII)
    if not _NUMBER.fullmatch(plain) or len(plain) > 100:
        shown = text.replace("−", "-")
        raise argparse.ArgumentTypeError(
            f"expected a finite number such as 2.15 or -0.8, got {shown!r:.40}"
        )
    return Decimal(plain)


def number(text: str) -> float:
    """Read a number as :func:`digits` does."""
    return float(digits(text))


def add_test(group: Any) -> None:
    """Add the option that chooses the test."""
    group.add_argument(
        "--test",
        default="simply-augmented",
        metavar="NAME",
        help="simply-augmented (default), or LR, which the book advises for a single study",
    )


def add_errors(group: Any, others: tuple[str, ...] = ()) -> None:
    """Add the options that choose the standard errors and their calibration."""
    kinds = ", ".join([*KINDS, *others])
    group.add_argument(
        "--cov-type", default="HC3", metavar="TYPE", help=f"one of {kinds} (default HC3)"
    )
    add = group.add_mutually_exclusive_group().add_argument
    add(
        "--no-small-sample",
        dest="small_sample",
        action="store_false",
        help="treat the t-ratios as normal, without the Student calibration",
    )
    add(
        "--small-sample",
        type=str.lower,
        choices=["satterthwaite"],
        default=True,
        help="calibrate on Satterthwaite's degrees of freedom, for a lopsided design",
    )
