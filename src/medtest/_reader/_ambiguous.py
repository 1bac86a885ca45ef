"""Cells that look like numbers but may be something else: (5), and 1,2."""

import re
from collections.abc import Iterable
from itertools import chain
from math import isnan
from statistics import median

from medtest._reader._numbers import is_number, readings

_LIST = re.compile(r"(0|[1-9]\d{0,2})(,(0|[1-9]\d{0,2}))*")
_WHOLE = re.compile(r"(-?\d+)(\.0+)?")
#: A scale has at most this many anchors: its two ends and its middle.
_MOST_ANCHORS = 3
#: The longest usual scale runs from 0 to 20, and a question seldom has more boxes.
_MOST_POINTS, _MOST_BOXES = 21, 20


def may_be_scale_points(inside: set[float], plain: set[float]) -> bool:
    """Tell whether numbers in parentheses may be points of a scale, beside the plain ones."""
    if not plain:
        return True
    if len(plain) <= _MOST_ANCHORS < len(inside) and max(plain) > max(inside):
        return True  # Only the anchors go without parentheses.
    if 0 in plain and 1 in inside and inside & plain:
        return False  # The numbers pass through zero, as in (1), 0, 1.
    points = inside | plain
    are_whole = all(point % 1 == 0 for point in points)
    return are_whole and median(points) <= len(points) <= _MOST_POINTS


def tick_lists(cells: Iterable[str], has_points: bool = False) -> list[str]:
    """Return the cells such as 1,2 if they may list ticked boxes rather than hold decimals.

    No box is ticked twice, and the same boxes are ticked alone by other people. Less will do in
    a file that ``has_points`` for its decimals.

    >>> tick_lists(["1", "2", "3", "1,3"]), tick_lists(["1", "2", "1,7", "2,2"])
    (['1,3'], [])
    """
    lists: dict[str, list[int]] = {}
    alone: set[int] = set()
    for cell in cells:
        if _LIST.fullmatch(cell) and "," in cell:
            ticks = [int(part) for part in cell.split(",")]
            if len(set(ticks)) < len(ticks):
                return []
            lists[cell] = ticks
        elif whole := _WHOLE.fullmatch(cell):
            alone.add(int(whole[1]))
        elif is_number(cell):
            return []
    if lists and _are_boxes(list(lists.values()), alone, has_points):
        return sorted(lists)
    return []


def _are_boxes(lists: list[list[int]], alone: set[int], has_points: bool) -> bool:
    """Judge the numbers in lists by those that stand alone."""
    are_half_points = len(lists) > 2 and all(ticks[1:] == [5] for ticks in lists)
    if are_half_points and not has_points:
        return False
    boxes = set(chain.from_iterable(lists))
    if boxes <= alone:
        return True
    if any(ticks != sorted(ticks) for ticks in lists):  # A form lists its boxes in order.
        return False
    shared = boxes & alone
    if len(shared) > len(boxes) / 2:
        return True
    return has_points and max(boxes) <= _MOST_BOXES and (bool(shared) or len(lists) > 2)


def shown_marks(columns: Iterable[Iterable[str]]) -> set[str]:
    """Return the decimal marks of the cells with only one reading. Ticked boxes show none."""
    marks = set()
    for column in columns:
        cells = set(column)
        if tick_lists(cells):
            continue
        for with_point, with_comma in map(readings, cells):
            if isnan(with_point) != isnan(with_comma):
                marks.add("," if isnan(with_point) else ".")
    return marks
