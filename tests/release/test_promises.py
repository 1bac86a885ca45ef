"""Programs written against a release keep working, and the files that it stored keep opening."""

import json
import os
import shutil
from pathlib import Path

import pandas as pd
import pytest
from execute import run_alone
from nbformat.v4 import new_code_cell, new_notebook

from medtest import simulation
from medtest.simulation import _runner
from tests.release import observe

RELEASES = [path.parent for path in sorted(Path(__file__).parent.glob("*/seen.json"))]
SEEN = {release: json.loads((release / "seen.json").read_text()) for release in RELEASES}
NOTEBOOKS = {r.name: json.loads((r / "notebooks.json").read_text()) for r in RELEASES}
EVERY = os.environ.get("MEDTEST_EVERY_DOWNLOAD") == "1"
#: The chapters that call most of the package.
SAMPLE = {
    "3b5bfd5": ["own-data"],
    "46579c3": ["own-data", "several-paths"],
    "35e6f7c": ["own-data", "several-paths", "recipes"],
}
WORDING = ("notes", "sentence")  # documented as free to change

each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)


def each(part):
    cases = [(release, key) for release in RELEASES for key in SEEN[release][part]]
    return pytest.mark.parametrize("release, key", cases, ids=lambda x: getattr(x, "name", x))


def assert_holds(now, then):
    """Everything that the release gave is still there, with its value. There may be more keys."""
    if isinstance(then, dict):
        assert now.keys() >= then.keys()
        for key in then:
            if key in WORDING:
                assert type(now[key]) is type(then[key])
            else:
                assert_holds(now[key], then[key])
    elif isinstance(then, list):
        for new, old in zip(now, then, strict=True):
            assert_holds(new, old)
    elif isinstance(then, float):
        assert now == pytest.approx(then, rel=1e-8, abs=1e-15)
    else:
        assert (type(now), now) == (type(then), then)


@pytest.mark.parametrize("now", [{"b": 1.0}, {"a": [1.000001]}, {"a": []}, {"a": [None]}])
def test_the_comparison_can_fail(now):
    with pytest.raises((AssertionError, ValueError)):
        assert_holds(now, {"a": [1.0]})


@each_release
def test_every_name_takes_its_arguments(release):
    today = observe.signatures()
    assert today.keys() >= SEEN[release]["signatures"].keys()
    for name, then in SEEN[release]["signatures"].items():
        now = today[name]
        by_position = [each for each in then if "POSITIONAL" in each[1]]
        assert now[: len(by_position)] == by_position, name
        assert all(each in now for each in then), name
        assert all(each[2] != "required" for each in now if each not in then), name


@each_release
def test_every_option_is_still_offered(release):
    today = observe.options()
    for program, options in SEEN[release]["options"].items():
        assert set(today[program]) >= set(options), program


@each("values")
def test_functions_give_the_same_values(release, key):
    now, then = observe.value(key, release), SEEN[release]["values"][key]
    if key.startswith("medtest.mediation_test(") and key.endswith(".to_frame()"):
        # The released rows keep their places, and others may follow them.
        now = {column: cells[: len(then["path"])] for column, cells in now.items()}
    assert_holds(now, then)


@each("outputs")
def test_commands_print_the_same_json(release, key):
    assert_holds(observe.output(key, release), SEEN[release]["outputs"][key])


@each("resumed")
def test_a_checkpoint_resumes_at_its_missing_block(release, key, tmp_path, monkeypatch):
    path = shutil.copy(release / f"{key}.jsonl", tmp_path)
    computed, block = [], _runner._block
    monkeypatch.setattr(_runner, "_block", lambda *args: computed.append(args) or block(*args))
    resumed = observe.value(observe.CHECKPOINTS[key], release, path)
    assert_holds(resumed, SEEN[release]["resumed"][key])
    assert len(computed) == 1


@each_release
def test_a_result_file_opens_whole(release):
    table = simulation.load("heteroskedasticity", release)
    stored = pd.read_csv(release / "simulation-heteroskedasticity.csv").drop(columns="format")
    pd.testing.assert_frame_equal(table[list(stored)], stored, atol=1e-6)
    assert table.rejections.sum() == SEEN[release]["loaded"]["sum"]


@pytest.mark.slow
@pytest.mark.parametrize(
    "commit, name", [(c, name) for c in NOTEBOOKS for name in (NOTEBOOKS if EVERY else SAMPLE)[c]]
)
def test_a_downloaded_notebook_runs(commit, name, installed):
    cells = [new_code_cell(code, metadata={"tags": tags}) for code, tags in NOTEBOOKS[commit][name]]
    run_alone(new_notebook(cells=cells), installed)
