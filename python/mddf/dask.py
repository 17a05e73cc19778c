"""Solving on many machines. The model is cut into subproblems, which Dask hands to its workers.

It needs the extra `mddf[dask]`. Without a `client`, each call starts a local cluster, so a script
must call it under `if __name__ == "__main__":`.
"""

from __future__ import annotations

import contextlib
import itertools
import queue
import time
import uuid
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass
from typing import Any

try:
    import distributed
    from tqdm.auto import tqdm
except ImportError as error:
    raise ImportError("mddf.dask needs `pip install 'mddf[dask]'`") from error

from . import _native
from ._model import Model
from ._solutions import Solution

__all__ = ["count", "solve"]

_Cube = list[tuple[int, int, int]]

# Enough for the long subproblems and the short ones to even out.
_SUBPROBLEMS_PER_THREAD = 30
# Few enough tasks are submitted at a time for each to start with a recent bound.
_TASKS_PER_THREAD = 3
_POLL_SECONDS = 0.1


def count(
    model: Model,
    client: distributed.Client | None = None,
    *,
    subproblems: int | None = None,
    time_limit: float | None = None,
    progress: bool | None = None,
) -> int:
    """The exact number of solutions, whatever the objective. Raises `TimeoutError` if late.

    `subproblems` is 30 for each thread of the cluster by default, and the progress bar is shown
    in a terminal or a notebook.
    """
    job = _Job(model, client, subproblems, time_limit, progress, seed=0)
    with contextlib.closing(job.results(_count, tuple)) as counts:
        return sum(counts)


def solve(
    model: Model,
    client: distributed.Client | None = None,
    *,
    subproblems: int | None = None,
    time_limit: float | None = None,
    progress: bool | None = None,
    seed: int = 0,
) -> Solution | None:
    """As `Model.solve`: a solution, the optimum if there is an objective, or `None`.

    The options are those of `count`. What still runs when the answer is known is stopped.
    """
    job = _Job(model, client, subproblems, time_limit, progress, seed)
    sign = model._native.cost_sign()
    best: Solution | None = None
    try:
        with contextlib.closing(job.results(_solve, lambda: (best and best.cost,))) as results:
            for values in (values for values in results if values is not None):
                cost = model._native.check(values)
                if cost is None:
                    return Solution(model, values, None)
                if best is None or best.cost is None or sign * cost < sign * best.cost:
                    best = Solution(model, values, cost)
    except TimeoutError:
        if best is None:
            raise
        return best
    if best is not None:
        best.is_optimal = True
    return best


class _Shipment(distributed.WorkerPlugin):
    """Dask gives a plugin to each worker once, even to one that joins or restarts later."""

    def __init__(self, wire: bytes, seed: int) -> None:
        self.wire, self.seed = wire, seed

    def setup(self, worker: distributed.Worker) -> None:
        self.subproblems = _native.Subproblems(self.wire, _native.Settings(seed=self.seed))
        del self.wire

    def teardown(self, worker: distributed.Worker) -> None:
        """Cancelling a task does not stop it once it runs, but this does."""
        if hasattr(self, "subproblems"):
            self.subproblems.stop()


def _shipped(name: str) -> _native.Subproblems:
    plugin = distributed.get_worker().plugins.get(name)
    if not isinstance(plugin, _Shipment):
        raise TimeoutError("the model has left this worker")
    return plugin.subproblems


@dataclass(frozen=True)
class _Stopped:
    """Returned in place of an error, which Dask would log even though nobody waits for it."""


def _count(name: str, cube: _Cube) -> int | _Stopped:
    try:
        return _shipped(name).count(cube)
    except TimeoutError:
        return _Stopped()


def _solve(name: str, cube: _Cube, to_beat: int | None) -> list[int] | _Stopped | None:
    try:
        return _shipped(name).solve(cube, to_beat)
    except TimeoutError:
        return _Stopped()


@dataclass
class _Job:
    model: Model
    client: distributed.Client | None
    subproblems: int | None
    time_limit: float | None
    progress: bool | None
    seed: int

    def results(
        self, task: Callable[..., Any], extras: Callable[[], tuple[Any, ...]]
    ) -> Generator[Any, None, None]:
        """The result of each subproblem, once. `extras` gives a task's last arguments."""
        if self.subproblems is not None and self.subproblems < 1:
            raise ValueError("there must be at least 1 subproblem")
        settings = _native.Settings(time_limit=self.time_limit)
        deadline = time.monotonic() + (float("inf") if self.time_limit is None else self.time_limit)
        with self.connected() as client, self.shipped(client) as name:
            threads = max(1, sum(client.nthreads().values()))
            cubes = self.model._native.split(
                self.subproblems or _SUBPROBLEMS_PER_THREAD * threads, settings
            )
            is_hidden = None if self.progress is None else not self.progress
            waiting, running, tries = iter(cubes), dict[Any, _Cube](), 0
            finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
            try:
                with tqdm(total=len(cubes), unit="subproblem", disable=is_hidden) as bar:
                    while True:
                        for cube in itertools.islice(
                            waiting, max(0, _TASKS_PER_THREAD * threads - len(running))
                        ):
                            future = client.submit(task, name, cube, *extras(), pure=False)
                            running[future] = cube
                            future.add_done_callback(finished.put)
                        if not running:
                            return
                        future = _next_done(finished, deadline)
                        result, cube = future.result(), running.pop(future)
                        if not isinstance(result, _Stopped):
                            bar.update()
                            yield result
                        elif (tries := tries + 1) > len(cubes) + 100:
                            raise RuntimeError("the workers keep losing the model")
                        else:
                            # Its worker was being shut down.
                            waiting = itertools.chain([cube], waiting)
            finally:
                client.cancel(list(running))

    @contextlib.contextmanager
    def connected(self) -> Iterator[Any]:
        if self.client is not None:
            yield self.client
            return
        cluster = distributed.LocalCluster(
            threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        )
        with cluster, distributed.Client(cluster, set_as_default=False) as client:
            yield client

    @contextlib.contextmanager
    def shipped(self, client: Any) -> Iterator[str]:
        name, shipment = (
            f"mddf-{uuid.uuid4().hex}",
            _Shipment(self.model._native.to_wire(), self.seed),
        )
        try:
            # A worker that dies meanwhile must not fail the job. Its successor gets the plugin.
            with contextlib.suppress(OSError):
                client.register_plugin(shipment, name=name)
            yield name
        finally:
            with contextlib.suppress(OSError, ValueError, KeyError):
                client.unregister_worker_plugin(name)


def _next_done(finished: queue.SimpleQueue[Any], deadline: float) -> Any:
    while time.monotonic() < deadline:
        with contextlib.suppress(queue.Empty):
            return finished.get(timeout=_POLL_SECONDS)
    raise TimeoutError("stopped before the answer was known")
