"""Workers, checkpoints and memory."""

import json
import os
import subprocess
import sys
import tracemalloc
from contextlib import contextmanager

import joblib
import numpy as np
import pytest
from pandas.testing import assert_frame_equal

import medtest
from medtest import simulation
from medtest.simulation import _runner

SETTINGS = {"n": [6, 8], "theta2": [0, 1], "replications": 25_000, "seed": 7}


@pytest.fixture(scope="module")
def serial():
    return simulation.linear(**SETTINGS)


@pytest.fixture
def checkpoint(tmp_path):
    return tmp_path / "runs" / "study.jsonl"


@pytest.fixture
def blocks_run(monkeypatch):
    """List the blocks that are computed, and press Ctrl-C in the fourth."""
    started, block = [], _runner._block

    def counted(design, seed, index, number, size):
        started.append((index, number))
        if len(started) == 4:
            raise KeyboardInterrupt
        return block(design, seed, index, number, size)

    monkeypatch.setattr(_runner, "_block", counted)
    return started


@pytest.mark.slow
def test_two_workers_give_the_results_of_one(serial):
    table = simulation.linear(**SETTINGS, n_jobs=2)
    assert_frame_equal(table, serial)


@contextmanager
def dask_cluster(workers):
    distributed = pytest.importorskip("distributed")
    with (
        distributed.LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={
                "dashboard_address": "127.0.0.1:0",
                "dashboard": False,
                "allowed_failures": 0,
            },
        ) as cluster,
        distributed.Client(cluster) as client,
        joblib.parallel_config(backend="dask"),
    ):
        yield distributed, client


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_results(serial, checkpoint):
    with dask_cluster(2) as (distributed, client), distributed.get_task_stream(client) as stream:
        table = simulation.linear(**SETTINGS, checkpoint=checkpoint)
    assert_frame_equal(table, serial)
    assert len(stream.data) >= 6


@pytest.mark.slow
def test_a_block_that_kills_its_dask_worker_stops_the_run_and_keeps_the_rest(serial, checkpoint):
    client_process = os.getpid()

    def fatal(rng, shape):
        if shape[1] == 8 and os.getpid() != client_process:
            os._exit(1)
        return rng.standard_normal(shape)

    with dask_cluster(1) as (distributed, _), pytest.raises(distributed.KilledWorker):
        simulation.linear(**SETTINGS, errors=fatal, checkpoint=checkpoint)
    assert len(checkpoint.read_text().splitlines()) >= 3  # the settings, and finished blocks
    resumed = simulation.linear(**SETTINGS, errors=fatal, checkpoint=checkpoint)
    assert resumed.rejections.tolist() == serial.rejections.tolist()


def test_every_block_has_its_own_stream():
    firsts = []

    def spy(rng, shape):
        firsts.append(rng.random())
        return rng.standard_normal(shape)

    for seed in (0, 1):
        simulation.linear([6, 6], 0, errors=spy, replications=20_000, seed=seed)
    assert len(set(firsts)) == len(firsts) > 8


def test_an_interrupted_run_repeats_only_the_block_in_flight(serial, checkpoint, blocks_run):
    with pytest.raises(KeyboardInterrupt):
        simulation.linear(**SETTINGS, checkpoint=checkpoint)
    assert_frame_equal(simulation.linear(**SETTINGS, checkpoint=checkpoint), serial)
    assert blocks_run == [(0, 0), (0, 1), (0, 2), (1, 0), (1, 0), (1, 1), (1, 2)]
    assert_frame_equal(simulation.linear(**SETTINGS, checkpoint=checkpoint), serial)
    assert len(blocks_run) == 7


@pytest.mark.slow
def test_a_killed_process_keeps_its_finished_blocks(serial, checkpoint):
    script = f"""
import os
from medtest import simulation
from medtest.simulation import _runner
block = _runner._block
_runner._block = lambda *args: os._exit(9) if args[2:4] == (1, 1) else block(*args)
simulation.linear(**{SETTINGS}, checkpoint={str(checkpoint)!r})
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 9
    assert len(checkpoint.read_text().splitlines()) == 1 + 4
    assert_frame_equal(simulation.linear(**SETTINGS, checkpoint=checkpoint), serial)


def test_blocks_that_finished_out_of_order_are_not_repeated(serial, checkpoint):
    simulation.linear(**SETTINGS, checkpoint=checkpoint)
    header, *blocks = checkpoint.read_bytes().splitlines(keepends=True)
    checkpoint.write_bytes(b"".join([header, *(blocks[i] for i in (5, 1, 5, 0, 1))]))
    assert_frame_equal(simulation.linear(**SETTINGS, checkpoint=checkpoint), serial)
    assert checkpoint.read_bytes().splitlines(keepends=True)[6:] == blocks[2:5]


def test_a_repeated_block_and_a_half_written_one_do_no_harm(serial, checkpoint):
    simulation.linear(**SETTINGS, checkpoint=checkpoint)
    lines = checkpoint.read_bytes().splitlines(keepends=True)
    checkpoint.write_bytes(b"".join([*lines[:3], lines[2], lines[3][:25]]))
    for _ in range(2):
        assert_frame_equal(simulation.linear(**SETTINGS, checkpoint=checkpoint), serial)


@pytest.mark.slow
@pytest.mark.parametrize(
    "change",
    [
        {"seed": 8},
        {"replications": 20},
        {"n": [6, 9]},
        {"n": [6, 8, 8]},
        {"theta2": [0, 2]},
        {"theta1": 1},
        {"errors": lambda rng, shape: rng.laplace(size=shape)},
        {"sd": lambda x: 2 + x**2},
        {"cov_type": "HC0"},
        {"small_sample": True},
        {"intercept": True},
        {"tests": medtest.SimplyAugmented(0.05, b=0.87)},
    ],
    ids=lambda change: next(iter(change)),
)
def test_a_checkpoint_from_other_settings_is_refused_by_name(change, checkpoint):
    settings = SETTINGS | {
        "replications": 10,
        "errors": lambda rng, shape: rng.logistic(size=shape),
        "sd": lambda x: 1 + x**2,
        "tests": medtest.SimplyAugmented(0.05),
    }
    simulation.linear(**settings, checkpoint=checkpoint)
    before = checkpoint.read_bytes()
    with pytest.raises(ValueError, match=rf"study.jsonl .* settings: {next(iter(change))}\."):
        simulation.linear(**settings | change, checkpoint=checkpoint)
    assert checkpoint.read_bytes() == before


def test_a_checkpoint_from_another_fixed_x_is_refused(checkpoint):
    simulation.linear(6, 0, x=np.arange(6), replications=10, checkpoint=checkpoint)
    with pytest.raises(ValueError, match=r"settings: x\."):
        simulation.linear(6, 0, x=np.arange(6) ** 2, replications=10, checkpoint=checkpoint)


@pytest.mark.slow
@pytest.mark.parametrize("study", ["logit", "bootstrap"])
def test_other_studies_do_not_depend_on_the_workers(study):
    size = {"logit": {"replications": 10_500}, "bootstrap": {"replications": 600, "resamples": 39}}
    run = getattr(simulation, study)
    assert_frame_equal(*(run(20, [0, 1], **size[study], n_jobs=jobs) for jobs in (1, 2)))


@pytest.mark.parametrize("study", ["logit", "bootstrap"])
def test_other_studies_resume_their_own_checkpoints_only(study, checkpoint):
    settings = {"n": 20, "theta2": 1, "replications": 20, "checkpoint": checkpoint}
    assert_frame_equal(*(getattr(simulation, study)(**settings) for _ in range(2)))
    with pytest.raises(ValueError, match="other settings"):
        simulation.linear(**settings)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("x,m,y\n1,2,3", "some other kind of file"),
        (json.dumps({"format": 2, "settings": {}}) + "\n", "has format 2"),
    ],
)
def test_a_foreign_file_is_refused_and_left_alone(content, message, tmp_path):
    path = tmp_path / "file"
    path.write_text(content)
    with pytest.raises(ValueError, match=message):
        simulation.linear(**SETTINGS, checkpoint=path)
    assert path.read_text() == content


def test_a_damaged_line_is_named(checkpoint):
    simulation.linear(6, 0, replications=10, checkpoint=checkpoint)
    checkpoint.write_text(checkpoint.read_text() + "{oops\n")
    with pytest.raises(ValueError, match="damaged at line 3"):
        simulation.linear(6, 0, replications=10, checkpoint=checkpoint)


def test_memory_does_not_grow_with_the_replications():
    def peak(replications):
        tracemalloc.start()
        simulation.linear(10, np.arange(26), replications=replications)
        _, highest = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return highest

    assert peak(300_000) < 1.2 * peak(20_000) < 50e6


def test_a_huge_run_starts_without_listing_its_blocks(blocks_run):
    tracemalloc.start()
    with pytest.raises(KeyboardInterrupt):
        simulation.linear(6, 0, replications=1e10)
    _, highest = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert highest < 10e6


def test_the_progress_bar_counts_replications(capsys):
    simulation.linear(6, 0, replications=100)
    assert not capsys.readouterr().err
    simulation.linear(6, 0, replications=100, progress=True)
    assert "100/100" in capsys.readouterr().err
