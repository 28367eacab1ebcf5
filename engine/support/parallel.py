"""Map a function over batches on every core, or on whatever executor the caller supplies.

Batches never depend on the number of workers, and results are received in order. So the outcome
is the same to the last bit wherever the work is done.
"""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    Executor,
    Future,
    ThreadPoolExecutor,
    wait,
)
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from itertools import chain, islice
from typing import Any, TypeVar

from engine.support.errors import InputError
from engine.support.progress import Monitor, Report, silent

Item = TypeVar("Item")
Value = TypeVar("Value")

# For each worker: how many tasks may be unfinished, and how many may be ahead of a slow one.
_UNFINISHED, _AHEAD = 2, 16
_POLL_SECONDS = 0.1
_DEFAULT_POOL_SIZE = 16


class WorkersError(InputError):
    """The workers cannot be reached or used, as opposed to one task failing."""


class Pool:
    """The interface to ``size`` workers. This base class runs each task at once, inline."""

    size = 1

    def submit(self, function: Callable[[Item], Value], item: Item) -> Future[Value]:
        future: Future[Value] = Future()
        future.set_result(function(item))
        return future

    def sharing(self, values: Sequence[object]) -> AbstractContextManager[None]:
        return nullcontext()

    def watch(self) -> None:
        """Called while results are awaited. It raises if they will never come."""

    def result(self, future: Future[Value]) -> Value:
        return future.result()

    def abandon(self, future: Future[Any]) -> None:
        future.cancel()


_INLINE = Pool()
_POOL: ContextVar[Pool | None] = ContextVar("pool", default=None)


class _Flag(threading.Event):
    """A cancellation flag. A copy that is sent to another process is never set."""

    def __reduce__(self) -> tuple[Any, ...]:
        return _Flag, ()


class _ExecutorPool(Pool):
    def __init__(self, executor: Executor) -> None:
        self._executor, self.size = executor, getattr(executor, "_max_workers", _DEFAULT_POOL_SIZE)
        self._abandoned: dict[Future[Any], _Flag] = {}

    def submit(self, function: Callable[[Item], Value], item: Item) -> Future[Value]:
        flag = _Flag()
        future = self._executor.submit(run_task, function, item, flag.is_set)
        self._abandoned[future] = flag
        future.add_done_callback(self._abandoned.pop)
        return future

    def abandon(self, future: Future[Any]) -> None:
        if not future.cancel() and (flag := self._abandoned.get(future)):
            flag.set()


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def _set_context_var(variable: ContextVar[Value], value: Value) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


def use_executor(executor: Executor | Pool) -> AbstractContextManager[None]:
    """Send this thread's parallel work to ``executor`` within the block. It is not shut down."""
    return _set_context_var(
        _POOL, executor if isinstance(executor, Pool) else _ExecutorPool(executor)
    )


@contextmanager
def limit_cores(count: int) -> Iterator[None]:
    """Limit this thread's parallel work to ``count`` cores, or at least one, within the block."""
    with ThreadPoolExecutor(max(count, 1)) as pool, use_executor(pool if count > 1 else _INLINE):
        yield


def ensure_pool() -> AbstractContextManager[None]:
    """Keep a thread for each core during the block, unless an executor is already in use."""
    return nullcontext() if _POOL.get() else limit_cores(core_count())


def share_with_workers(*values: object) -> AbstractContextManager[None]:
    """Within the block, send each value to a cluster's worker once, however many tasks use it."""
    return (_POOL.get() or _INLINE).sharing(values)


def run_task(
    function: Callable[[Item], Value], item: Item, is_abandoned: Callable[[], bool]
) -> Value:
    """Run one task on a worker. Nested parallel work runs inline, as the other workers are busy."""
    with use_executor(_INLINE), Monitor(silent, is_abandoned).active():
        return function(item)


def prefetch_map(function: Callable[[Item], Value], items: Iterable[Item]) -> Iterator[Value]:
    """As ``map``, but compute the next value on another thread while this one is used."""
    with ThreadPoolExecutor(1) as thread:
        waiting: deque[Future[Value]] = deque()
        for item in items:
            waiting.append(thread.submit(function, item))
            if len(waiting) > 1:
                yield waiting.popleft().result()
        yield from (future.result() for future in waiting)


def prefer_inline() -> AbstractContextManager[None]:
    """Run inline the work that threads do not speed up, unless an executor is already in use."""
    return nullcontext() if _POOL.get() else use_executor(_INLINE)


def run_both(one: Callable[[], Value], other: Callable[[], Value]) -> tuple[Value, Value]:
    """Run two functions at once on this machine, for steps too short to send to an executor."""
    if _POOL.get() is _INLINE or core_count() < 2:
        return one(), other()
    with ThreadPoolExecutor(1) as thread:
        second = thread.submit(other)
        return one(), second.result()


def parallel_map(
    function: Callable[[Item], Value],
    items: Iterable[Item],
    receive: Callable[[Value], object],
    report: Report = silent,
) -> None:
    """Apply ``function`` to the items in parallel, and pass each result to ``receive`` in order.

    ``function`` must be pure, and it and the items picklable. Items are drawn only a few ahead of
    the workers, and a single one is run inline. If ``receive`` raises, or ``report`` while it
    waits, the rest of the work is dropped.

    >>> sizes = []
    >>> parallel_map(abs, [-3, 1, -2], sizes.append)
    >>> sizes
    [3, 1, 2]
    """
    rest = iter(items)
    first = list(islice(rest, 2))
    with ensure_pool():
        pool = _POOL.get()
        if pool is None or len(first) < 2:
            pool = _INLINE
        try:
            with Monitor(report).active():
                _map_in_order(pool, function, chain(first, rest), receive, report)
        except BrokenExecutor as error:
            raise WorkersError(f"The executor has lost a worker: {error}") from error


def _map_in_order(
    pool: Pool,
    function: Callable[[Item], Value],
    items: Iterator[Item],
    receive: Callable[[Value], object],
    report: Report,
) -> None:
    waiting: deque[Future[Value]] = deque()
    try:
        while True:
            Monitor()("")  # Raises if this call is itself within a cancelled task.
            unfinished = [future for future in waiting if not future.done()]
            room = min(_UNFINISHED * pool.size - len(unfinished), _AHEAD * pool.size - len(waiting))
            if waiting and waiting[0].done():
                receive(pool.result(waiting.popleft()))
            elif room > 0 and (drawn := list(islice(items, 1))):
                waiting.append(pool.submit(function, drawn.pop()))
            elif waiting:
                wait(unfinished, _POLL_SECONDS, FIRST_COMPLETED)
                report("")
                pool.watch()
            else:
                return
    finally:
        for future in waiting:
            pool.abandon(future)
