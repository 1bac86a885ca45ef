"""Numbers that stand for no answer, such as -99, told by where they lie."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from medtest._core import Floats
from medtest._names import listed, quoted
from medtest._reader._numbers import plain
from medtest._reader._request import missing_option

#: About so many values show the shape of a scale.
_SAMPLE = 5_000
#: As many as there are in -1 to -9.
_MOST_CODES = 9
#: Up to this size a code may as well be a point of a scale, so it needs more evidence.
_LARGEST_SMALL_CODE = 9
#: Scales on both sides of zero, such as -3 to 3, end before this.
_BEYOND_SIGNED_SCALES = 7
#: With fewer points than this, a scale has no shape from which a value could stand apart.
_FEWEST_POINTS = 5
# 7 to 9, 77, 888, 97, 9998, 99.9 and the like, their negatives, -1 to -6, and -100.
_CUSTOMARY = re.compile(r"-?([789]|([5-9])\2+|9+[5-8]|99+0|9+\.9+)|-[1-6]|-([1-4])\3+|-100+")
# A code next to the scale, such as a 6 after 1 to 5, has only its label to give it away.
_NO_ANSWER = re.compile(
    r"^(system.)?missing|^refus(ed|al)|don.?t know|do not know|no answer"
    r"|not (applicable|answered|asked)|^(dk|n/?a)$",
    re.IGNORECASE,
)


def code_notes(name: object, values: Floats, labels: Mapping[Any, str]) -> list[str]:
    """Point out the codes among ``values``, which has no NaN, that may not be answers."""
    if not len(values):
        return []
    suspects = sorted(_suspects(values, labels))
    counts = {_plain(code): np.count_nonzero(values == code) for code in suspects}
    codes = [code for code, count in counts.items() if count]
    if not codes:
        return []
    return [_note(name, codes, int(sum(counts.values())), labels)]


def _suspects(values: Floats, labels: Mapping[Any, str]) -> set[float]:
    """Return the codes that their labels or their places give away."""
    sample = values[:: len(values) // _SAMPLE + 1]
    points = np.union1d(sample, [values.min(), values.max(), *labels])
    suspects = {code for code, label in labels.items() if _NO_ANSWER.search(label)}
    if len(labels) < len(points) / 2:  # A measurement has labels only for its special values.
        large = [code for code in labels if abs(code) > _LARGEST_SMALL_CODE]
        suspects.update(filter(_is_customary, large))
    for sign in (-1, 1, -1):  # A code at one end widens the scale that the other is judged by.
        rest = points[~np.isin(points, list(suspects))]
        suspects.update(_apart(np.sort(sign * rest), sign, sample, labels))
    return suspects


def _note(name: object, codes: list[float], rows: int, labels: Mapping[Any, str]) -> str:
    if len(codes) > 1:
        lie, count, they, mean, them = "lie", "count as numbers", "they", "mean", "them"
    else:
        lie, count, they, mean, them = "lies", "counts as a number", "it", "means", "it"
    noun = "rows" if rows > 1 else "row"
    ending = (
        f"{count} in {rows} {noun}; if {they} {mean} no answer, blank {them} or read the file "
        f"with {missing_option(name, codes)}"
    )
    if not labels.keys() & codes:
        return (
            f"in column {quoted(name)}, {listed(codes)} {lie} far from the other values and "
            + ending
        )
    reasons = []
    for code in codes:
        reason = f"labelled {labels[code]!r}" if code in labels else "far from the rest"
        reasons.append(f"code {code} of {quoted(name)} is {reason}")
    return f"{' and '.join(reasons)} but not declared missing, so {they} {ending}"


def _plain(code: float) -> float:
    """Return a code as it was typed, though single precision holds -99.9 as -99.9000015."""
    return plain(float(str(np.float32(code))) if code % 1 else code)


def _is_customary(code: float) -> bool:
    return bool(_CUSTOMARY.fullmatch(str(_plain(code))))


def _apart(points: Floats, sign: int, sample: Floats, labels: Mapping[Any, str]) -> list[float]:
    """Return the most codes that stand apart at the top of ``points``, which are times ``sign``."""
    found: list[float] = []
    most_codes = min(_MOST_CODES, len(points) - 2)  # A scale has two points at least.
    for count in range(1, most_codes + 1):
        split = _Split(sign * points[:-count], sign * points[-count:], sample)
        if split.is_apart(labels):
            found = list(split.codes)
        if split.code not in labels and not _is_customary(split.code):
            break
    return found


class _Split:
    """A column's distinct values, parted into a scale and the possible codes beyond one end.

    Both run from the scale's far end towards the last code. The multiples of a step below are
    rules of thumb; benchmarks/bench_notes.py counts how often they speak on real data.
    """

    def __init__(self, scale: Floats, codes: Floats, sample: Floats) -> None:
        self.scale = scale
        self.codes = codes
        self.sample = sample
        #: The first code, and the ends of the scale that are near it and far from it.
        self.code, self.near, self.far = codes[0], scale[-1], scale[0]
        self.gap = abs(self.code - self.near)
        self.spread = abs(self.near - self.far)
        self.steps = np.abs(np.diff(scale))
        self.step = self.steps.max()
        #: Whether the codes are the only negative values, on a scale that has no use for any.
        self.is_negative = self.code < 0 <= self.near and len(scale) > len(codes) + 2
        #: A tail thins out, but a code is a heap beyond it.
        self.is_heap = np.isin(sample, codes).sum() > 2 * len(codes)

    def is_apart(self, labels: Mapping[Any, str]) -> bool:
        """Tell whether the codes do not belong to the scale."""
        if abs(self.code) < _BEYOND_SIGNED_SCALES and self.far == -self.codes[-1]:
            return False  # They are one half of a scale such as -3 to 3.
        only_far_end_is_labelled = self.far in labels and self.near not in labels
        if all(code in labels for code in self.codes) and not only_far_end_is_labelled:
            return self._labelled_are_apart(labels)
        if len(self.codes) == 1 and self.code in labels and self.gap <= 2 * self.step:
            # Unless negative it is the other anchor, with nobody on the point before it.
            return self.is_negative
        if all(map(_is_customary, self.codes)):
            return self._customary_are_apart()
        return self._unusual_is_apart()

    def _labelled_are_apart(self, labels: Mapping[Any, str]) -> bool:
        if self.is_negative:
            return True
        # Labelled categories may be numbered in any way, such as 1, 2, 5 and 10.
        is_regular = self.near not in labels or np.ptp(self.steps) == 0 or _is_customary(self.code)
        is_block = np.ptp(self.codes) < len(self.codes) or all(map(_is_customary, self.codes[1:]))
        return is_regular and is_block and self.gap > 1.5 * self.step

    def _customary_are_apart(self) -> bool:
        if self.is_negative:
            if self.code <= -_BEYOND_SIGNED_SCALES:
                return True
            is_next_point = self.gap == 1 and len(self.scale) < _FEWEST_POINTS
            return self.is_heap and self.gap >= 1 and not is_next_point
        if abs(self.code) > _LARGEST_SMALL_CODE:
            return self.gap > 2 * max(self.step, 1) and (self.is_heap or self.gap > self.spread)
        has_unit_steps = self.steps.min() == self.step == 1
        if has_unit_steps and (self.is_heap or np.sum(self.sample == self.near) > 2):
            if self.gap == 2:  # One empty point is enough only beside a scale that counts from 1.
                return self.is_heap and 1 in (self.near, self.far)
            return self.gap > 2
        return self.is_heap and self.gap > max(3 * self.step, 2)

    def _unusual_is_apart(self) -> bool:
        """A number that no custom marks must be a single heap, and a remote one."""
        if len(self.codes) > 1 or not self.is_heap or len(self.scale) < _FEWEST_POINTS:
            return False
        return self.gap > 5 * self.spread or (self.is_negative and self.gap > 3 * self.step)
