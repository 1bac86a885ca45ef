"""The differences that are meant, as ``explained.toml`` lists them."""

import tomllib
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from comparison.differences import changes
from comparison.trees import RELEASES, Answer

STORED = Path(__file__).with_name("explained.toml")


@dataclass(frozen=True, eq=False)
class Explanation:
    """Why some cases differ from some releases, and the one answer that they may give instead."""

    reason: str
    releases: list[str]
    cases: list[str]
    agrees_with: str | None = None
    refusal: str | None = None
    becomes: dict[str, Any] | None = None

    def __post_init__(self) -> None:
        if sum(map(bool, (self.agrees_with, self.refusal, self.becomes))) != 1:
            raise ValueError(f"give one of agrees_with, refusal and becomes for: {self.reason}")
        if unknown := {*self.releases, self.agrees_with} - {*RELEASES, None}:
            raise ValueError(f"{unknown.pop()} is not a release, in: {self.reason}")

    def pattern_for(self, case: str) -> str | None:
        return next((pattern for pattern in self.cases if fnmatchcase(case, pattern)), None)

    def allows(self, release: str, released: dict[str, Answer], new: Answer) -> bool:
        if release not in self.releases:
            return False
        if self.refusal:
            return self.refusal in new.get("refusal", "")
        if self.agrees_with:
            witness = released[self.agrees_with]
            return "result" in witness and not changes(witness, new)
        return not changes({"result": self.becomes}, new)


def load(path: Path = STORED) -> list[Explanation]:
    entries = tomllib.loads(path.read_text(encoding="utf-8")).get("difference", [])
    return [Explanation(**entry) for entry in entries]
