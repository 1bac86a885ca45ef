"""What ``read_table`` leaves in a frame's ``attrs``, and how an analysis reads it back."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from medtest._reader import _labels
from medtest._reader._request import Request
from medtest._reader._structure import Refusal, judge_rows


@dataclass
class Findings:
    """What reading found, beside the notes. Each dictionary goes by a column's name."""

    #: The labels of a column's codes.
    labels: dict[str, dict[float, str]] = field(default_factory=dict)
    #: The note on codes that count as numbers although they may have no order.
    unordered: dict[str, str] = field(default_factory=dict)
    #: Why a column was left unconverted.
    questions: dict[str, str] = field(default_factory=dict)
    #: The columns whose numbers the file displays as times.
    times: list[str] = field(default_factory=list)
    #: Why the rows cannot be tested, if a column that was left out shows it.
    refusal: Refusal | None = None


def attach(frame: pd.DataFrame, findings: Findings, request: Request) -> None:
    """Store the notes and findings as plain values, which Parquet and Feather can keep."""
    frame.attrs["notes"] = request.notes + request.doubts
    frame.attrs["medtest"] = {
        "rows": request.about.pop("", []),
        "notes": request.about,
        "labels": findings.labels,
        "witnesses": {name: _labels.witnesses(frame[name]) for name in findings.labels},
        "fingerprints": _labels.fingerprints(frame) if findings.labels else {},
        "length": len(frame),
        "refusal": findings.refusal,
        "unordered": findings.unordered,
        "questions": findings.questions,
        "times": findings.times,
    }


class Record:
    """What is known of the file behind a frame. It is empty if ``read_table`` did not read it."""

    def __init__(self, data: pd.DataFrame) -> None:
        self._data = data
        self._stored: dict[str, Any] = data.attrs.get("medtest", {})

    def question(self, name: object) -> str | None:
        """Return why a column was left unconverted, if it was."""
        return self._stored.get("questions", {}).get(name)

    def notes(self, name: object) -> list[str]:
        """Return the notes on how a column's cells were read."""
        return list(self._stored.get("notes", {}).get(name, []))

    def note_on_order(self, name: object) -> str | None:
        """Return the note on labelled codes that may have no order, if there is one."""
        return self._stored.get("unordered", {}).get(name)

    def is_time(self, name: object) -> bool:
        return name in self._stored.get("times", [])

    def labels(self, position: int, reference: object) -> tuple[dict[float, str], list[str]]:
        """Return the value labels that still fit a column, and any remark on them."""
        return _labels.current(self._data, position, self._stored, reference)


def check_rows(data: pd.DataFrame, used: list[int]) -> list[str]:
    """Refuse a table whose rows are not observations, and return the notes on its rows."""
    stored = data.attrs.get("medtest", {})  # read_table may have seen more columns than it kept.
    refusal, notes = judge_rows(data, used)
    for message, most_rows in filter(None, [stored.get("refusal"), refusal]):
        if len(data) > most_rows:
            raise ValueError(message)
    return [*stored.get("rows", []), *notes]
