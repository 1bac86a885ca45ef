"""Mark a week's folder of returned notebooks into a gradebook and feedback."""

import hashlib
import inspect
import json
import tempfile
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

from . import answer_check
from .class_list import file_stem
from .engine import Engine, Marks
from .feedback import feedback_text
from .gradebook import Gradebook
from .hand_out import read_key
from .returned import Submission, collect


def _remembered(code: list[str], answers: dict, folder: Path) -> Path:
    """Return where the marks for this code and this key are kept, to save running it again."""
    everything = json.dumps([code, answers, inspect.getsource(answer_check)])
    return folder / ".marked" / f"{hashlib.sha256(everything.encode()).hexdigest()}.json"


def _run(
    submissions: dict[str, Submission], key: dict, folder: Path, seconds: int
) -> Iterator[tuple[str, Marks]]:
    engines: dict[tuple[str, ...], Engine] = {}
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        for student, submission in submissions.items():
            if submission.file is None:
                yield student, Marks()
                continue
            answers = key["students"][student]["answers"]
            memory = _remembered(submission.file.code, answers, folder)
            if memory.exists():
                yield student, Marks(**json.loads(memory.read_text(encoding="utf-8")))
                continue
            # A late arrival has other questions if the assignment was edited meanwhile.
            labels = tuple(answers)
            if labels not in engines:
                engines[labels] = Engine(Path(scratch, str(len(engines))), list(labels), seconds)
            marks = engines[labels].mark(submission.file.code, answers)
            # A slow cell or a missing library may be this computer's fault, so those run again.
            if not marks.notes:
                memory.parent.mkdir(exist_ok=True)
                memory.write_text(json.dumps(asdict(marks)), encoding="utf-8")
            yield student, marks


def _row(own: dict, submission: Submission, marks: Marks) -> dict[str, object]:
    scheme = own["written"]["scheme"]
    return {
        "Name": own["name"],
        "Automatic": round(sum(marks.scores.values())) if marks.scores else None,
        "Out of": len(own["answers"]) + len(scheme),
        "Notes": "\n".join(submission.notes + marks.notes),
        "Wrong or blank": " ".join(label for label in marks.feedback if not marks.scores[label]),
        "Written answer": submission.file.written if submission.file else "",
        "Scheme": "\n".join(f"1 mark: {point}" for point in scheme),
        "Model answer": own["written"]["model"],
    }


def mark(folder: Path, seconds: int) -> None:
    key = read_key(folder)
    week, path = key["week"], folder / "gradebook.xlsx"
    Gradebook(path)  # If it cannot be used, say so before the long part.
    submissions, strays = collect(folder / "returned", week, list(key["students"]))
    results = {}
    for student, marks in _run(submissions, key, folder, seconds):
        results[student] = marks
        own = key["students"][student]
        score = "not marked"
        if marks.scores:
            score = f"{sum(marks.scores.values()):g} of {len(marks.scores)}"
        heading = f"{student} {own['name']}".strip()
        print(f"{heading}: {score}", *submissions[student].notes, *marks.notes, sep="\n    ")
    for stray in strays:
        print(stray)

    gradebook = Gradebook(path)
    for student, marks in results.items():
        gradebook.update(student, _row(key["students"][student], submissions[student], marks))
    gradebook.save()

    (folder / "feedback").mkdir(exist_ok=True)
    for student, marks in results.items():
        own = key["students"][student]
        headings = ("Automatic", "Written", "Adjustment", "Comment")
        entered = {heading: gradebook.value(student, heading) for heading in headings}
        if not marks.scores and not marks.notes:
            marks = Marks(notes=["No notebook of yours could be marked."])
        title = f"Week {week} homework of {own['name'] or student}"
        text = feedback_text(title, own, marks, entered)
        (folder / "feedback" / f"{file_stem(week, student)}.txt").write_text(text, encoding="utf-8")
    marked = sum(bool(marks.scores) for marks in results.values())
    print(f"Marked {marked} of {len(results)}. The gradebook is {path}, with feedback beside it.")
