"""Run each release beside the working tree, and list every changed result and new refusal."""

import argparse
import sys
from pathlib import Path

from comparison import cases, explanations, report, trees
from comparison.cases import Case
from comparison.explanations import Explanation
from comparison.report import Difference

CACHE = trees.ROOT / "_build" / "compare"


def compare(
    tree: Path, work: list[Case], cache: Path, listed: list[Explanation]
) -> list[Difference]:
    inputs = cache / "inputs"
    released = {}
    for release in trees.RELEASES:
        released[release] = trees.released_answers(release, work, inputs, cache)
        say_how_many(release, released[release])
    answers = trees.answers(tree, work, inputs)
    say_how_many("The tree", answers)
    found: list[Difference] = []
    for place, case in enumerate(work):
        earlier = {release: given[place] for release, given in released.items()}
        found += report.differences(case, earlier, answers[place], listed)
    return found


def say_how_many(name: str, answers: list[trees.Answer]) -> None:
    results = sum("result" in answer for answer in answers)
    print(f"{name} gives a result in {results} of {len(answers)} cases.", flush=True)


def parse(words: list[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="use a few tables, as the tests do")
    parser.add_argument("--only", default="", help="run the cases whose names hold this text")
    parser.add_argument("--explained", action="store_true", help="also list explained cases")
    parser.add_argument("--tree", type=Path, default=trees.ROOT, help="check this source tree")
    return parser.parse_args(words)


def main(words: list[str] | None = None) -> int:
    options = parse(words)
    if not trees.has_history():
        sys.exit(f"Nothing was compared: {trees.NO_HISTORY}.")
    if not (options.tree / "src" / "medtest").is_dir():
        sys.exit(f"Nothing was compared: {options.tree} has no src/medtest.")
    listed = explanations.load()
    cache = CACHE / trees.environment()
    every_case = cases.all_cases(cache / "inputs", options.quick)
    work = [case for case in every_case if options.only in case.name]
    if not work:
        sys.exit(f"Nothing was compared: no case has {options.only!r} in its name.")

    found = compare(options.tree, work, cache, listed)
    unexplained = [one for one in found if not one.explanation]
    is_complete = not options.quick and not options.only
    unused = report.unused(found, listed) if is_complete else []
    print(f"The inputs are in {cache / 'inputs'}.")
    print(*report.in_detail(found if options.explained else unexplained), sep="\n")
    print("Cases that differ for a listed reason:", *report.reasons(found), sep="\n")
    for pattern in unused:
        print(f"{explanations.STORED.name} lists {pattern!r}, which explains no difference.")
    print(f"Cases that differ with no explanation: {len({one.case.name for one in unexplained})}")
    return 1 if unexplained or unused else 0


if __name__ == "__main__":
    sys.exit(main())
