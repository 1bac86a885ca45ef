"""Hand out a week's homework, or mark it. The page "For teachers" explains both."""

import argparse
import sys
from pathlib import Path

from coursework import HomeworkError
from coursework.class_list import read_class
from coursework.hand_out import WEEKS, hand_out

#: No worked solution has a cell that takes more than a few seconds.
SECONDS_FOR_A_CELL = 60


def given(text: str) -> str:
    if not text.strip():
        raise argparse.ArgumentTypeError("it must not be empty")
    return text


def make_parser() -> argparse.ArgumentParser:
    shared = argparse.ArgumentParser(add_help=False)
    shared.add_argument("week", type=int, choices=list(WEEKS))
    shared.add_argument(
        "--folder", type=Path, default="homework", help="holds a folder for each week"
    )
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    out = commands.add_parser("hand-out", parents=[shared], help="write the notebooks and the key")
    out.add_argument("class_list", type=given, help="a CSV file or a workbook")
    out.add_argument(
        "--seed", type=given, required=True, help="a phrase that students cannot guess"
    )
    mark = commands.add_parser("mark", parents=[shared], help="mark the returned notebooks")
    mark.add_argument("--seconds", type=int, default=SECONDS_FOR_A_CELL, help="allowed for a cell")
    return parser


def run(args: argparse.Namespace) -> None:
    folder = args.folder.expanduser() / f"week{args.week}"
    if args.command == "mark":
        from coursework.marking import mark  # Only marking needs nbgrader.

        if args.seconds < 1:
            raise HomeworkError("A cell must be allowed at least one second.")
        mark(folder, args.seconds)
        return
    students, notes = read_class(Path(args.class_list).expanduser())
    new = hand_out(args.week, students, args.seed, folder)
    for note in notes:
        print(note)
    print(f"Students on the list: {len(students)}. New notebooks: {new}.")
    print(f"Give each student their own file from {folder / 'notebooks'}.")
    print(f"Keep {folder / 'key'} to yourself.")
    print(f"Put what comes back in {folder / 'returned'}.")


def main(argv: list[str] | None = None) -> None:
    try:
        run(make_parser().parse_args(argv))
    except (HomeworkError, OSError) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
