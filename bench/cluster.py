#!/usr/bin/env python3
"""Simulates the speed-up of `mddf.dask` on many workers, from subproblems timed on one core.

It needs the Python package, built for release. The instance must have no solution, so that every
subproblem is searched to its end.
"""

import argparse
import heapq
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TypeVar

import distributed

import mddf
from instances import BenchError, run_command
from mddf import _native
from report import Column, Table

T = TypeVar("T")
PROBES = 600


def timed(call: Callable[[], T]) -> tuple[float, T]:
    start = time.perf_counter()
    result = call()
    return time.perf_counter() - start, result


def dispatch_seconds() -> float:
    """What Dask takes for each task when tasks take no time, on a local cluster."""
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    cluster = distributed.LocalCluster(n_workers=1, threads_per_worker=1, **options)
    with cluster, distributed.Client(cluster) as client:
        return (
            timed(lambda: client.gather([client.submit(abs, at) for at in range(PROBES)]))[0]
            / PROBES
        )


def makespan(durations: Sequence[float], workers: int, dispatch: float) -> float:
    """Tasks leave the scheduler one at a time, in order, each for the first worker that is free."""
    free_at = [0.0] * workers
    for rank, duration in enumerate(durations, 1):
        heapq.heapreplace(free_at, max(free_at[0], rank * dispatch) + duration)
    return max(free_at)


def simulate(model: mddf.Model, count: int) -> tuple[float, list[float]]:
    """The time to split the model, and that of each subproblem."""
    splitting, cubes = timed(lambda: model._native.split(count, _native.Settings()))
    worker = _native.Subproblems(model._native.to_wire(), _native.Settings())
    return splitting, [timed(partial(worker.solve, cube, None))[0] for cube in cubes]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--workers", type=int, nargs="+", default=[64, 1024])
    parser.add_argument("--subproblems", type=int, nargs="+", default=[30 * 64])
    arguments = parser.parse_args()
    model = mddf.read(arguments.file)
    alone, solution = timed(model.solve)
    if solution:
        raise BenchError(f"{arguments.file}: expected an instance with no solution")
    dispatch, runs = dispatch_seconds(), [simulate(model, count) for count in arguments.subproblems]
    columns = [
        Column("splitting, s", [splitting for splitting, _ in runs]),
        Column("sum, s", [sum(durations) for _, durations in runs], 1),
        Column("longest, s", [max(durations) for _, durations in runs]),
    ]
    for workers in arguments.workers:
        walls = [
            splitting + makespan(durations, workers, dispatch) for splitting, durations in runs
        ]
        columns.append(Column(f"speed-up on {workers}", [alone / wall for wall in walls], 1))
    title = f"Simulation. One thread: {alone:.1f} s. Dispatch: {dispatch * 1e3:.1f} ms a task."
    print(
        Table(title, [f"{len(durations)} subproblems" for _, durations in runs], columns).markdown()
    )
    return 0


if __name__ == "__main__":
    run_command(main)
