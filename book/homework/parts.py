"""What an assignment is made of, and how a fair version of a problem is drawn."""

import hashlib
import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from string import ascii_lowercase, ascii_uppercase
from typing import Any

import numpy as np
import pandas as pd

#: Each anticipated mistake lies this many tolerances from the answer and from every other
#: mistake. More than two, so that no reply can match two of them.
SEPARATION = 2.5
#: An answer stays this far from halfway between two roundings, in units of its last decimal.
ROUNDING_MARGIN = 0.05
#: A statistic stays this far from a threshold, so that rounding it cannot change a verdict.
VERDICT_MARGIN = 0.02
#: A problem that is still unfair after so many draws has a fault.
MOST_DRAWS = 5000


class Unfair(Exception):
    """These numbers make a poor problem, so others are drawn."""


def require(condition: Any) -> None:
    if not condition:
        raise Unfair


def require_clear(value: Any, threshold: float, margin: float = VERDICT_MARGIN) -> None:
    require(np.all(np.abs(np.abs(value) - threshold) > margin))


@dataclass
class Number:
    """A question whose answer is a number.

    ``working`` is code for a student to read, and its last line is the answer. ``mistakes`` maps
    the feedback on each likely mistake to the number that the mistake gives.
    """

    ask: str
    value: float
    decimals: int
    working: str
    mistakes: dict[str, float]

    def __post_init__(self) -> None:
        require(abs(self.value) > SEPARATION * self.tolerance)
        last_place = self.value * 10**self.decimals
        require(abs(last_place % 1 - 0.5) > ROUNDING_MARGIN)
        for one, other in combinations([self.value, *self.mistakes.values()], 2):
            require(abs(one - other) > SEPARATION * self.tolerance)

    @property
    def tolerance(self) -> float:
        """One unit in the last decimal, so that either rounding passes. A count must be right."""
        return 10.0**-self.decimals if self.decimals else 0.01

    def key(self) -> dict[str, Any]:
        return {
            "value": float(self.value),
            "tolerance": self.tolerance,
            "shown": f"{self.value:.{self.decimals}f}",
            "working": self.working,
            "mistakes": {text: float(value) for text, value in self.mistakes.items()},
        }


@dataclass
class Choice:
    """A judgement. ``options`` maps each option to what must hold for it to be the right one."""

    ask: str
    options: dict[str, str]
    right: str
    working: str

    def shuffle(self, rng: np.random.Generator) -> None:
        options = list(self.options.items())
        self.options = dict(options[place] for place in rng.permutation(len(options)))

    @property
    def letters(self) -> dict[str, str]:
        return dict(zip(self.options, ascii_uppercase, strict=False))

    def key(self) -> dict[str, Any]:
        letters = self.letters
        wrong = [option for option in self.options if option != self.right]
        return {
            "value": letters[self.right],
            "shown": f"{letters[self.right]}: {self.right}",
            "working": self.working,
            "mistakes": {self.options[option]: letters[option] for option in wrong},
        }


@dataclass
class Written:
    """A question for the teacher to mark. Each point of the scheme earns one mark."""

    ask: str
    model: str
    scheme: list[str]


@dataclass
class Problem:
    """``data`` become a DataFrame named ``study``. ``written`` is asked at the notebook's end."""

    title: str
    text: str
    questions: list[Number | Choice]
    data: pd.DataFrame | None = None
    written: Written | None = None


@dataclass
class Assignment:
    week: int
    title: str
    student: str
    problems: list[Problem]

    def labelled(self, number: int) -> dict[str, Number | Choice]:
        """Return the questions of one problem under their labels, such as "2b"."""
        questions = self.problems[number - 1].questions
        return {f"{number}{ascii_lowercase[place]}": one for place, one in enumerate(questions)}

    def questions(self) -> Iterator[tuple[str, Number | Choice]]:
        for number in range(1, len(self.problems) + 1):
            yield from self.labelled(number).items()

    @property
    def written(self) -> Written:
        (only,) = [problem.written for problem in self.problems if problem.written]
        return only

    def key(self) -> dict[str, dict[str, Any]]:
        return {label: {"ask": one.ask, **one.key()} for label, one in self.questions()}


def cases(choices: Sequence[Any]) -> Callable:
    """Give a problem a second argument, one of ``choices``, which fixes its verdict.

    The case is drawn once, before the numbers. So every verdict is equally common, however many
    draws it takes to find fair numbers for it.
    """

    def attach(make: Callable) -> Callable:
        make.cases = list(choices)
        return make

    return attach


def draw(make: Callable, origin: list[Any]) -> Problem:
    """Draw a problem until it is fair, from a generator that ``origin`` alone determines."""
    digest = hashlib.sha256(json.dumps(origin).encode()).digest()
    rng = np.random.default_rng(int.from_bytes(digest))
    case = [pick(rng, make.cases)] if hasattr(make, "cases") else []
    for _ in range(MOST_DRAWS):
        try:
            problem = make(rng, *case)
        except Unfair:
            continue
        for question in problem.questions:
            if isinstance(question, Choice):
                question.shuffle(rng)
        return problem
    raise RuntimeError(f"{make.__name__} found no fair numbers in {MOST_DRAWS} draws")


def pick(rng: np.random.Generator, choices: Sequence[Any]) -> Any:
    return choices[rng.integers(len(choices))]


def between(rng: np.random.Generator, low: float, high: float, decimals: int = 2) -> float:
    return round(float(rng.uniform(low, high)), decimals)


def whole(rng: np.random.Generator, low: int, high: int) -> int:
    return int(rng.integers(low, high + 1))


def situation(
    rng: np.random.Generator, options: dict[str, str], stories: dict[str, list]
) -> Choice:
    """Ask about one story. ``stories`` lists, for each option that can be right, when it is."""
    right = pick(rng, list(stories))
    return Choice(pick(rng, stories[right]), options, right, options[right])
