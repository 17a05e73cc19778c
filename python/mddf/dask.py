"""Solving on many machines. The model is cut into subproblems, which Dask hands to its workers.

It needs the extra `mddf[dask]`. Without a `client`, each call starts a local cluster, so a script
must call it under `if __name__ == "__main__":`.
"""

from __future__ import annotations

import asyncio
import contextlib
import itertools
import queue
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass
from typing import Any

try:
    import distributed
    from tqdm.auto import tqdm
except ImportError as error:
    raise ImportError("mddf.dask needs `pip install 'mddf[dask]'`") from error

from . import _native, _worker
from ._job import Backlog, Deadline, Job
from ._model import Model
from ._solutions import Solution

__all__ = ["count", "solve"]

# Few enough tasks are submitted at a time for each to start with a recent bound.
_TASKS_PER_THREAD = 3
_POLL_SECONDS = 0.1
# Tasks in a row that may find no model on their worker, beyond those that ran at once.
_MAX_LOSSES = 100


def count(
    model: Model,
    client: distributed.Client | None = None,
    *,
    subproblems: int | None = None,
    time_limit: float | None = None,
    progress: bool | None = None,
) -> int:
    """The exact number of solutions, whatever the objective. Raises `TimeoutError` if late.

    `subproblems` is 30 for each thread of the cluster by default, and then grows with it. The
    progress bar is shown in a terminal or a notebook.
    """
    request = _Request(model._native.copy(), client, subproblems, time_limit, progress, seed=0)
    with contextlib.closing(request.results(_worker.count, tuple)) as counts:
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
    request = _Request(model._native.copy(), client, subproblems, time_limit, progress, seed)
    sign = request.model.cost_sign()
    best: Solution | None = None
    results = request.results(_worker.solve, lambda: (best and best.cost,))
    try:
        with contextlib.closing(results):
            for values in (values for values in results if values is not None):
                cost = request.model.check(values)
                if cost is None:
                    return Solution(model, values, None)
                if best is None or best.cost is None or sign * cost < sign * best.cost:
                    best = Solution(model, values, cost)
    except TimeoutError:
        if best is None:
            raise
        return best
    if best is not None:
        best.is_optimal, best.bound = True, best.cost
    return best


@dataclass
class _Request:
    model: _native.Model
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
        deadline, wire = Deadline(self.time_limit), self.model.to_wire()
        is_hidden = None if self.progress is None else not self.progress
        with contextlib.ExitStack() as stack:
            client = stack.enter_context(_connected(self.client))
            job = stack.enter_context(contextlib.closing(Job(client, wire, self.seed, deadline)))
            job.wait_for_steward()
            backlog = Backlog(job, self.model, self.subproblems)
            stack.callback(lambda: backlog.cancel(list(backlog.running)))
            bar = stack.enter_context(
                tqdm(total=len(backlog), unit="subproblem", disable=is_hidden)
            )
            for done, result in enumerate(_answers(job, backlog, task, extras), 1):
                bar.total = done + len(backlog)
                bar.update()
                yield result


@contextlib.contextmanager
def _connected(client: distributed.Client | None) -> Iterator[distributed.Client]:
    if client is None:
        cluster = distributed.LocalCluster(
            threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        )
        with cluster, distributed.Client(cluster, set_as_default=False) as local:
            yield local
    elif client.asynchronous:
        raise TypeError("mddf.dask waits for its answer, so the client must not be asynchronous")
    else:
        yield client


def _answers(
    job: Job, backlog: Backlog, task: Callable[..., Any], extras: Callable[[], tuple[Any, ...]]
) -> Iterator[Any]:
    """Dask may run a task twice, if a worker dies, but its future still has one result."""
    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
    numbers, losses = itertools.count(), 0
    while backlog:
        job.refresh()
        backlog.follow_growth()
        while backlog.waiting and len(backlog.running) < _TASKS_PER_THREAD * job.threads:
            cube, key = backlog.waiting.popleft(), f"{job.name}-{next(numbers)}"
            future = job.client.submit(task, job.name, cube, *extras(), key=key)
            backlog.running[future] = (cube, job.threads)
            job.client.loop.add_callback(_fetch, future, finished)
        future, result = _next_done(finished, job.deadline)
        if future not in backlog.running:
            continue
        if isinstance(result, BaseException):
            raise result
        cube, _ = backlog.running.pop(future)
        if not isinstance(result, _worker.Stopped):
            losses = 0
            yield result
            continue
        # Its worker was closing, or did not have the model yet.
        backlog.waiting.appendleft(cube)
        losses += not job.is_shipping
        if losses > _MAX_LOSSES + _TASKS_PER_THREAD * job.threads:
            raise RuntimeError("the workers keep losing the model")


async def _fetch(future: distributed.Future[Any], finished: queue.SimpleQueue[Any]) -> None:
    """On the client's own loop, since a result that dies with its worker takes long to come again.

    A timeout on `Future.result` would cancel a request that the client shares with other futures.
    """
    try:
        finished.put((future, await future))
    except (Exception, asyncio.CancelledError) as error:
        finished.put((future, error))


def _next_done(finished: queue.SimpleQueue[Any], deadline: Deadline) -> Any:
    """A future with its result or its error, or two `None`s if none ends soon."""
    with contextlib.suppress(queue.Empty):
        return finished.get(timeout=deadline.left(_POLL_SECONDS))
    return None, None
