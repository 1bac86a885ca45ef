"""Say how an answer differs from a release's."""

import math
from collections.abc import Iterator
from typing import Any

from comparison.trees import Answer

WORDING = ("notes", "sentence")
# Releases order their arithmetic differently. A report prints four digits at most.
RELATIVE_ROUNDING = 1e-6
# An estimate that is 0 by design, as in a balanced experiment, is rounding error alone.
ABSOLUTE_ROUNDING = 1e-10


def changes(old: Answer, new: Answer) -> dict[str, str]:
    """Map each field that changed to how it did. Accepting what was refused is no change."""
    if "crash" in new and "crash" not in old:
        return {"crash": new["crash"]}
    if "result" not in old:
        return {}
    if "refusal" in new:
        return {"refusal": new["refusal"]}
    return dict(_changed(old["result"], new["result"], ""))


def _changed(old: Any, new: Any, field: str) -> Iterator[tuple[str, str]]:
    if isinstance(old, dict) and isinstance(new, dict):
        yield from _changed_keys(old, new, field)
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for place, pair in enumerate(zip(old, new, strict=True)):
            yield from _changed(*pair, f"{field}.{place}")
    elif not _same(old, new):
        yield field, f"{old!r:.80} -> {new!r:.80}"


def _changed_keys(old: dict, new: dict, field: str) -> Iterator[tuple[str, str]]:
    """Keys may be added, and words may change."""
    for key, value in old.items():
        inner = f"{field}.{key}" if field else key
        if key not in new:
            yield inner, "is gone"
        elif key not in WORDING:
            yield from _changed(value, new[key], inner)


def _same(old: Any, new: Any) -> bool:
    if type(old) not in (int, float) or type(new) not in (int, float):
        return type(old) is type(new) and old == new
    if math.isnan(old):
        return math.isnan(new)
    return math.isclose(old, new, rel_tol=RELATIVE_ROUNDING, abs_tol=ABSOLUTE_ROUNDING)
