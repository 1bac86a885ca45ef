"""The course's six assignments. ``docs/homework.md`` says how to write a problem."""

from . import week1, week2, week3, week4, week5, week6
from .parts import Assignment, draw

WEEKS = dict(enumerate([week1, week2, week3, week4, week5, week6], start=1))


def assignment(week: int, student: str, seed: str) -> Assignment:
    """Return one student's version of a week's homework. The same arguments give the same one."""
    source = WEEKS[week]
    problems = [draw(make, [seed, student, week, make.__name__]) for make in source.PROBLEMS]
    return Assignment(week, source.TITLE, student, problems)
