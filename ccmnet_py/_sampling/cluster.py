"""Work on a Dask cluster. Every task has its own random streams, so a lost one can run again."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.checks import show
from .._base.run import Run
from .._base.version import versions
from .._engine.batch import Batch

# Judgements: the most threads used, since the client must hold all their batches at once; and the
# tasks made for each, so that a thread that finishes early has more to do.
_MOST_THREADS = 256
_TASKS_PER_THREAD = 2


def _task(packed: bytes, arguments: Sequence[Any], inline: bool, expected: dict[str, str]) -> Any:
    import cloudpickle

    if versions() != expected:
        raise RuntimeError(
            f"a worker has {versions()} and the client {expected}, so they could draw "
            "differently; install the same versions on both"
        )
    run = Run(inline=inline)
    return cloudpickle.loads(packed)(*arguments, run=run), run.done


class Cluster:
    def __init__(self, client: Any) -> None:
        if not (hasattr(client, "submit") and hasattr(client, "nthreads")):
            raise TypeError(f"client must be a dask.distributed.Client, not {show(client)}")
        self._client = client
        self._work: Any = None
        self._sent: Any = None

    @property
    def threads(self) -> int:
        """The number of threads that the cluster has now, from 1 up to `_MOST_THREADS`."""
        return min(max(sum(self._client.nthreads().values()), 1), _MOST_THREADS)

    def map(self, work: Callable[..., Any], tasks: Sequence[Sequence[Any]], run: Run) -> list[Any]:
        """`work(*task, run=)` for each task. The same `work` is sent only once."""
        import cloudpickle
        from distributed import as_completed

        client = self._client
        if work is not self._work:
            # It is sent as a task: if a worker dies, Dask can run a task again, whereas data sent
            # with `scatter` would be lost.
            self._work, self._sent = work, client.submit(bytes, cloudpickle.dumps(work), pure=False)
        futures = [
            client.submit(_task, self._sent, task, run.workers == 0, versions(), pure=False)
            for task in tasks
        ]
        results = {}
        try:
            for future in as_completed(futures, loop=client.loop):
                results[future.key], units = future.result()
                run.advance(units)
        finally:
            client.cancel([future for future in futures if future.key not in results])
        return [results[future.key] for future in futures]


def by_rows(work: Callable[..., Batch], arrays: Sequence[NDArray[Any]], run: Run) -> Batch:
    """`work(*arrays, run=)`, which draws once for each row: on the run's cluster, if it has one."""
    if run.cluster is None or not len(arrays[0]):
        return work(*arrays, run=run)
    pieces = min(_TASKS_PER_THREAD * run.cluster.threads, len(arrays[0]))
    tasks = list(zip(*(np.array_split(array, pieces) for array in arrays), strict=True))
    return Batch.join(run.cluster.map(work, tasks, run))
