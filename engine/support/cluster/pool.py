"""A ``Pool`` that runs tasks on Dask. The scheduler sees only bytes, and needs no GI Desktop."""

import asyncio
import math
import operator
import pickle
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from importlib import metadata
from typing import Any

import dask
import distributed

from engine.support.cluster.serialization import PickledValue, pickle_without
from engine.support.cluster.worker import DISTRIBUTION, own_version, run_remote_task
from engine.support.parallel import Item, Pool, Value, WorkersError
from engine.support.progress import Report

# How long a cluster may be without workers, and how long its scheduler may be silent.
WORKERLESS_SECONDS, SILENT_SECONDS = 15, 60
_REFRESH_SECONDS = 0.5


@dataclass
class _Shared:
    """An object that several tasks use.

    ``parcel`` is its Dask future, made on first use. ``holders`` are the workers that were given a
    task with it.
    """

    value: object
    parcel: Any = None
    holders: set[str] = field(default_factory=set)


class ClusterPool(Pool):
    """Sends tasks to a Dask cluster's workers, which must have this version of GI Desktop.

    A shared object is uploaded as the result of a task, not as scattered data, so that Dask can
    compute it again when the worker that held it dies. Dask also reruns that worker's tasks.
    """

    def __init__(self, client: Any, report: Report) -> None:
        if client.status != "running" or client.asynchronous:
            raise WorkersError("The Dask client must be connected, and not asynchronous.")
        self._client, self._address, self._report = client, client.scheduler.address, report
        self._threads: dict[str, int] = {}
        self._surveyed = -math.inf
        self._shared: dict[int, _Shared] = {}
        self._placed: dict[Future[Any], str] = {}
        self.watch()
        self._perform = self._upload(run_remote_task, next(iter(self._threads)))

    def close(self) -> None:
        self._perform.release()

    @contextmanager
    def sharing(self, values: Sequence[object]) -> Iterator[None]:
        new = {id(v): _Shared(v) for v in values if v is not None and id(v) not in self._shared}
        self._shared |= new
        try:
            yield
        finally:
            for key in new:
                if (parcel := self._shared.pop(key).parcel) is not None:
                    parcel.release()

    def submit(self, function: Callable[[Item], Value], item: Item) -> Future[Value]:
        self.watch()
        task, keys = pickle_without((function, item), self._shared)
        needed = [self._shared[key] for key in keys]
        worker = self._worker_for(needed)
        for shared in needed:
            shared.holders.add(worker)
            if shared.parcel is None:
                shared.parcel = self._upload(PickledValue(pickle.dumps(shared.value)), worker)
        parcels = (shared.parcel for shared in needed)
        sent = self._send(worker, operator.call, self._perform, own_version(), task, keys, *parcels)
        future = asyncio.run_coroutine_threadsafe(self._fetch(sent), self._client.loop.asyncio_loop)
        self._placed[future] = worker
        return future

    def result(self, future: Future[Value]) -> Value:
        try:
            return future.result()
        except distributed.KilledWorker as error:
            raise WorkersError(
                "One worker after another died on the same batch. They may have too little memory."
            ) from error
        except Exception as error:
            # The cause may be a lost scheduler, or a new worker that is unfit.
            self._refresh_workers()
            if isinstance(error, CancelledError):
                raise WorkersError(f"The scheduler at {self._address} dropped the work.") from error
            raise

    def watch(self) -> None:
        began, had_workers = time.monotonic(), bool(self._threads)
        if began - self._surveyed < _REFRESH_SECONDS:
            return
        self._refresh_workers()
        while not self._threads:
            if time.monotonic() - began > WORKERLESS_SECONDS:
                state = "has lost all its" if had_workers else "has no"
                raise WorkersError(
                    f"The scheduler at {self._address} {state} workers, and none came within "
                    f"{WORKERLESS_SECONDS} seconds. Start one with: dask worker {self._address}"
                )
            self._report("waiting for a worker")
            time.sleep(_REFRESH_SECONDS)
            self._refresh_workers()
        self.size = sum(self._threads.values())

    def _refresh_workers(self) -> None:
        """Refresh the list of workers, and check the version of GI Desktop on the new ones."""
        client = self._client
        try:
            if client.status != "running":
                raise ConnectionError
            threads = client.nthreads(callback_timeout=SILENT_SECONDS)
            new = [worker for worker in threads if worker not in self._threads]
            ask = partial(client.run, metadata.version, DISTRIBUTION, on_error="return")
            versions = ask(workers=new) if new else {}
        except OSError as error:
            raise WorkersError(f"The scheduler at {self._address} was lost.") from error
        for worker, version in versions.items():
            if isinstance(version, OSError):  # It has died since.
                del threads[worker]
            elif version != own_version():
                has = f"GI Desktop {version}" if isinstance(version, str) else "no GI Desktop"
                raise WorkersError(
                    f"The worker at {worker} has {has}. Install version {own_version()} for every "
                    "worker, and start them again."
                )
        self._threads, self._surveyed = threads, time.monotonic()

    def _worker_for(self, needed: Sequence[_Shared]) -> str:
        """Choose a worker with an idle thread, or else one that has the shared objects.

        Left to itself, Dask queues all tasks that share an object on the worker that holds it.
        """
        self._placed = {task: worker for task, worker in self._placed.items() if not task.done()}
        tasks = Counter(self._placed.values())

        def cost(worker: str) -> tuple[bool, int, float]:
            load = tasks[worker] / self._threads[worker]
            return load >= 1, sum(worker not in shared.holders for shared in needed), load

        return min(self._threads, key=cost)

    def _upload(self, value: object, worker: str) -> Any:
        return self._send(worker, pickle.loads, pickle.dumps(value))

    def _send(self, worker: str, *call: object) -> Any:
        try:
            with dask.config.set({"distributed.admin.large-graph-warning-threshold": "1 PB"}):
                return self._client.submit(
                    *call, pure=False, workers=[worker], allow_other_workers=True, fifo_timeout=0
                )
        except Exception:
            self._refresh_workers()
            raise

    async def _fetch(self, sent: Any) -> Any:
        try:
            await sent.exception()  # It waits for the end, and fetches nothing.
            # The client fetches results together, so cancelling one fetch would break the others.
            fetching = asyncio.ensure_future(sent.result())
            fetching.add_done_callback(_ignore_exception)
            return pickle.loads(await asyncio.shield(fetching))
        finally:
            sent.release()


def _ignore_exception(fetching: asyncio.Future[Any]) -> None:
    """Retrieve any exception, since asyncio logs a traceback for one that is never retrieved."""
    if not fetching.cancelled():
        fetching.exception()
