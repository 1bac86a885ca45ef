"""Run designs block by block, in parallel, and add up the counts."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import groupby, islice
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from joblib.parallel import get_active_backend
from tqdm import tqdm

from medtest._core.checks import whole
from medtest.simulation import _arguments as check
from medtest.simulation import _checkpoint
from medtest.simulation._designs import Design

PathName = str | PathLike[str]

_QUIET_SECONDS = 10  # a shorter run shows no progress bar unless asked


def run(
    designs: Sequence[Design],
    replications: int,
    seed: int,
    n_jobs: int | None = None,
    checkpoint: PathName | None = None,
    progress: bool | None = None,
    finish: Sequence[Callable[[pd.DataFrame], pd.DataFrame]] = (),
) -> pd.DataFrame:
    """Return the designs' tables in one, each after its function in ``finish``, if any."""
    replications, seed = whole("replications", replications, 1), whole("seed", seed, 0)
    check.rows(sum(design.rows for design in designs))
    totals: list[dict[str, Any]] = [{} for _ in designs]
    resumed: list[set[int]] = [set() for _ in designs]

    def size(index: int, number: int) -> int:
        """The replications in a design's block. The last block may be short."""
        return min(designs[index].block, replications - number * designs[index].block)

    def add(record: dict[str, Any]) -> int:
        """Add a block's counts to its design's totals, and return its replications."""
        total = totals[record["design"]]
        for name, counts in record["counts"].items():
            total[name] = total.get(name, 0) + np.array(counts)
        return size(record["design"], record["block"])

    done = 0
    if checkpoint is not None:
        settings = {"replications": replications, "seed": seed} | _settings(designs)
        for record in _resume(Path(checkpoint), settings, designs, size):
            resumed[record["design"]].add(record["block"])
            done += add(record)

    tasks = (
        partial(_block, design, seed, index, number, size(index, number))
        for index, design in enumerate(designs)
        for number, _ in enumerate(range(0, replications, design.block))
        if number not in resumed[index]
    )
    with tqdm(
        total=replications * len(designs),
        initial=done,
        unit=" replications",
        unit_scale=True,
        disable=progress is False,
        delay=0 if progress else _QUIET_SECONDS,
    ) as bar:
        for record in _completed(tasks, n_jobs):
            if checkpoint is not None:
                _checkpoint.append(Path(checkpoint), record)
            bar.update(add(record))

    tables = []
    for index, design in enumerate(designs):
        table = pd.DataFrame(design.cells())
        table = with_rates(table.assign(seed=seed, replications=replications, **totals[index]))
        tables.append(finish[index](table) if finish else table)
    return pd.concat(tables, ignore_index=True)


def _completed(tasks: Iterator[Callable[[], Any]], n_jobs: int | None) -> Iterator[Any]:
    """Yield each task's result as it ends, on joblib's active backend."""
    backend = get_active_backend()[0]
    if type(backend).__name__ != "DaskDistributedBackend":
        parallel = Parallel(n_jobs, return_as="generator_unordered", batch_size=1)
        yield from parallel(delayed(task)() for task in tasks)
        return
    # joblib never hears that Dask has given up on a task whose workers die, so ask Dask itself.
    from distributed import as_completed

    futures = (backend.client.submit(task, pure=False, **backend.submit_kwargs) for task in tasks)
    running = as_completed(islice(futures, 2 * max(backend.effective_n_jobs(-1), 1)))
    try:
        with backend.retrieval_context():
            for future in running:
                yield future.result()
                running.update(islice(futures, 1))
    finally:
        running.clear()  # Dask drops a task when its future is dropped.


def with_rates(table: pd.DataFrame) -> pd.DataFrame:
    """Add the rejection rate and its Monte Carlo standard error."""
    rate = table["rejections"] / table["replications"]
    return table.assign(rate=rate, se=np.sqrt(rate * (1 - rate) / table["replications"]))


def _block(design: Design, seed: int, index: int, number: int, size: int) -> dict[str, Any]:
    # The seed that SeedSequence(seed).spawn(...)[index].spawn(...)[number] would give.
    rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(index, number)))
    counts = {name: tally.tolist() for name, tally in design.count(rng, size).items()}
    return {"design": index, "block": number, "counts": counts}


def _resume(
    path: Path, settings: dict[str, Any], designs: Sequence[Design], size: Callable[[int, int], int]
) -> list[dict[str, Any]]:
    """Return the stored blocks, if this run could have written every one of them."""

    def is_possible(record: dict[str, Any]) -> bool:
        index, number, counts = record["design"], record["block"], record["counts"]
        if not (type(index) is type(number) is int and 0 <= index < len(designs) and number >= 0):
            return False
        most, design = size(index, number), designs[index]
        return (
            most > 0
            and sorted(counts) == sorted(design.tallies)
            and all(len(tally) == design.rows for tally in counts.values())
            and all(type(k) is int and 0 <= k <= most for tally in counts.values() for k in tally)
        )

    prints = _checkpoint.fingerprints(designs[0])  # The designs of one call share their functions.
    header = {"settings": settings, "fingerprints": prints}
    records, compared = _checkpoint.resume(path, header, is_possible)
    if records and not compared:  # The file has no fingerprints, so let one block stand in.
        number, index = min((record["block"], record["design"]) for record in records)
        again = _block(designs[index], settings["seed"], index, number, size(index, number))
        if again not in records:
            raise _checkpoint.other_settings(path, [" or ".join(prints)])
    return records


def _settings(designs: Sequence[Design]) -> dict[str, Any]:
    """Gather each setting over the designs. Only n keeps its repeats, and so their number."""
    described = [_checkpoint.describe(design) for design in designs]
    gathered = {}
    for name in described[0]:
        values = [each[name] for each in described]
        if name != "n":
            values = [value for value, _ in groupby(values)]
        gathered[name] = values
    return gathered
