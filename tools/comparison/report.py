"""Match the differences with their explanations, and put them in words."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from comparison.cases import Case
from comparison.differences import changes
from comparison.explanations import Explanation
from comparison.trees import Answer

SHOWN_FIELDS = 3


@dataclass(frozen=True)
class Difference:
    case: Case
    release: str
    changes: dict[str, str]
    explanation: Explanation | None

    def __str__(self) -> str:
        shown = [f"{field}: {how}" for field, how in self.changes.items()][:SHOWN_FIELDS]
        if hidden := len(self.changes) - len(shown):
            shown.append(f"and {hidden} more")
        return f"from {self.release}: " + "; ".join(shown)


def differences(
    case: Case, released: dict[str, Answer], new: Answer, explanations: list[Explanation]
) -> Iterator[Difference]:
    for release, old in released.items():
        if changed := changes(old, new):
            listed = (each for each in explanations if each.pattern_for(case.name))
            fitting = (each for each in listed if each.allows(release, released, new))
            yield Difference(case, release, changed, next(fitting, None))


def unused(found: list[Difference], explanations: list[Explanation]) -> list[str]:
    """Name the listed cases that no longer differ, where a later break could hide."""
    used = {
        (one.explanation, one.explanation.pattern_for(one.case.name))
        for one in found
        if one.explanation
    }
    return [
        pattern for each in explanations for pattern in each.cases if (each, pattern) not in used
    ]


def in_detail(found: list[Difference]) -> Iterator[str]:
    """Give each case with what is needed to repeat it, and how it differs."""
    by_name = defaultdict(list)
    for one in found:
        by_name[one.case.name].append(one)
    for name, group in by_name.items():
        case = group[0].case
        yield name
        yield f"    {case.call} of {case.input} with {case.arguments}"
        yield from (f"    {one}" for one in group)


def reasons(found: list[Difference]) -> Iterator[str]:
    """Count the cases under each reason."""
    pairs = dict.fromkeys((one.explanation, one.case.name) for one in found if one.explanation)
    for explanation, count in Counter(explanation for explanation, _ in pairs).items():
        yield f"{count:5} from {' and '.join(explanation.releases)}: {explanation.reason}"
