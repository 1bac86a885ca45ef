"""Find out whose each returned file is, and read its code and its written answer."""

import json
import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from .class_list import file_stem
from .notebooks import OWNER_LINE, WRITTEN_HEADING, WRITTEN_PROMPT

OWNER = re.compile(OWNER_LINE.format(week=r"(\d+)", student="(.+)"))
#: How surely a file is a student's. Of two files, the surer is marked.
BY_EXACT_NAME, BY_PART_OF_NAME, BY_CONTENTS = range(3)


@dataclass
class Returned:
    """One file. With a ``fault`` it cannot be marked."""

    name: str
    code: list[str] = field(default_factory=list)
    written: str = ""
    made_for: str = ""
    fault: str = ""


@dataclass
class Submission:
    """The file to mark for one student, if there is one, and what the teacher should know."""

    file: Returned | None
    notes: list[str]


def _written_answer(sources: list[str]) -> str:
    """Return all that follows the written question, in whatever cells the student put it."""
    for place, source in enumerate(sources):
        if WRITTEN_HEADING in source:
            # The heading and the question are a paragraph each.
            beneath = source.partition(WRITTEN_HEADING)[2].strip().partition("\n")[2]
            text = "\n\n".join([beneath, *sources[place + 1 :]])
            return text.replace(WRITTEN_PROMPT, "").strip()
    return "(The question was deleted. Look for an answer in the notebook.)"


def read_returned(path: Path, name: str, week: int) -> Returned:
    try:
        cells = json.loads(path.read_bytes())["cells"]
        # Half of an emoji could not be written to any later file.
        sources = ["".join(cell["source"]).encode(errors="replace").decode() for cell in cells]
        kinds = [cell["cell_type"] for cell in cells]
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        return Returned(name, fault=f"Unreadable: {name} is damaged, or is not a notebook.")
    code = [source for source, kind in zip(sources, kinds, strict=True) if kind == "code"]
    owner = OWNER.search("\n".join(code))
    file = Returned(name, code, _written_answer(sources), owner[2].strip() if owner else "")
    if owner and int(owner[1]) != week:
        file.fault = f"Wrong week: {name} is the homework of week {owner[1]}."
    return file


def _owner(file: Returned, stems: dict[str, str]) -> tuple[str, int] | None:
    """The file's name decides before its contents, so that a copy never displaces its original."""
    name = unicodedata.normalize("NFC", Path(file.name).name).casefold()
    # The longest first, because "week1-ann" is also the start of "week1-ann-lee".
    for student, stem in sorted(stems.items(), key=lambda pair: -len(pair[1])):
        if name == f"{stem}.ipynb":
            return student, BY_EXACT_NAME
        if re.search(re.escape(stem) + r"(?![^\W_])", name):
            return student, BY_PART_OF_NAME
    if file.made_for in stems:
        return file.made_for, BY_CONTENTS
    return None


def _choose(student: str, claims: list[tuple[int, Returned]]) -> Submission:
    if not claims:
        return Submission(None, ["Missing: no notebook was found."])
    notes = [file.fault for _, file in claims if file.fault]
    usable = [(sureness, file) for sureness, file in claims if not file.fault]
    if not usable:
        return Submission(None, notes)
    best = min(sureness for sureness, _ in usable)
    chosen, *rivals = [file for sureness, file in usable if sureness == best]
    if any((rival.code, rival.written) != (chosen.code, chosen.written) for rival in rivals):
        names = ", ".join(file.name for file in [chosen, *rivals])
        return Submission(None, [*notes, f"Several notebooks: {names}. Keep one, and mark again."])
    if best != BY_EXACT_NAME:
        notes.append(f"Renamed: marked {chosen.name}.")
    if chosen.made_for not in ("", student):
        notes.append(f"Another's notebook: {chosen.name} was made for {chosen.made_for}.")
    notes += [f"Second file, not marked: {file.name}." for _, file in usable if file is not chosen]
    return Submission(chosen, notes)


def collect(
    folder: Path, week: int, students: list[str]
) -> tuple[dict[str, Submission], list[str]]:
    """Return each student's submission, and a note on each file that is nobody's."""
    stems = {student: file_stem(week, student).casefold() for student in students}
    claims = defaultdict(list)
    strays = []
    for path in sorted(folder.rglob("*")):
        relative = path.relative_to(folder)
        if path.is_dir() or any(part.startswith((".", "__MACOSX")) for part in relative.parts):
            continue
        file = read_returned(path, relative.as_posix(), week)
        if found := _owner(file, stems):
            student, sureness = found
            claims[student].append((sureness, file))
        else:
            strays.append(
                f"{file.name} matches no student, and was not marked. {file.fault}".strip()
            )
    return {student: _choose(student, claims[student]) for student in students}, strays
