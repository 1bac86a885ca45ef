"""Every chapter keeps the rules of form, and a sample runs with another level and seed."""

import pytest
from execute import run_alone
from vary import varied

from tests.notebooks.checks import CHAPTERS, COURSE, SOURCES
from tests.notebooks.form import faults

REFERENCE = {"index", "results", "replication", "tail-bound"}


@pytest.mark.parametrize("name", CHAPTERS)
def test_chapter_keeps_the_rules(name):
    assert faults(SOURCES[name], teaches=name not in REFERENCE, in_course=name in COURSE) == []


@pytest.mark.parametrize(
    "old, new, fault",
    [
        ("\nsetup()", "\nassert True\nsetup()", "an assert"),
        ("\nsetup()", "\nglue(a=1)\nsetup()", "glue"),
        ("\nsetup()", "\nagree({})\nsetup()", "an agree"),
        ("\nsetup()", "\nnp.random.default_rng(3)\nsetup()", "a seed of its own"),
        ("ipython3\nimport", "ipython3\n:tags: [hide-input]\n\nimport", "open imports"),
        ("\nalpha = 0.05", "\nalpha = 1 / 20", "one open line"),
        ("## Try it yourself", "## Try", "the sections"),
        ("*Easy.*", "*Hard.*", "the exercises"),
        ("## Summary", "It tends to\n1. So it is.\n\n## Summary", "read as a list"),
        ("## Try it yourself", "## What you need\n\n## Try it yourself", "the sections"),
        ("## Summary", "```{question}\n```\n" * 3 + "## Summary", "questions"),
        ("## Summary", "## Optional: more\n\n## Summary", "optional"),
        ("## Summary", "So it is. $\\square$\n\n## Summary", "a proof"),
        ("## Try it yourself", "## Try it yourself\n\n## More", "folded outcomes"),
        ("## Try it yourself", "## Try it yourself\n\n## More", "no check"),
    ],
)
def test_each_rule_can_fail(old, new, fault):
    broken = SOURCES["mediation"].replace(old, new, 1)
    assert any(fault in found for found in faults(broken, in_course=True))


def test_varying_changes_the_level_and_the_seed():
    code = "\n".join(cell.source for cell in varied(SOURCES["mediation"], 0.01, 77).cells)
    assert "\nalpha = 0.01" in code and "\nseed = 77" in code and "glue(" not in code


@pytest.mark.slow
@pytest.mark.parametrize(
    "name, level",
    [("simply-augmented", 0.01), ("exact-test", 0.03), ("truncated", 0.10), ("optimal-b", 0.005)],
)
def test_a_changed_download_runs_to_its_end(name, level, installed):
    """``tools/vary.py`` runs every download so."""
    run_alone(varied(SOURCES[name], level, seed=77), installed)
