"""Worker processes for the window, so that long work can neither hold its GIL nor crash it.

Until ``use_processes`` is called, as in the shell and in notebooks, work runs in the caller's
thread.
"""

import multiprocessing
import os
import threading
import traceback
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from engine.support.errors import InputError, SettingError
from engine.support.progress import Cancelled, Monitor, Report

Item = TypeVar("Item")
Value = TypeVar("Value")
_POLL_SECONDS, _NICENESS = 0.02, 5
_MESSAGE, _RESULT, _FAILURE = range(3)


class WorkerDied(InputError):
    """The process ended before its task did. The next task starts another."""


class Worker:
    """One process, started on first use. It takes tasks in the order in which they come."""

    def __init__(self) -> None:
        self.process: Any = None
        self._connection: Any = None
        self._queue: deque[object] = deque()
        self._changed = threading.Condition()
        self._owes_answer = False

    def run(self, function: Callable[[Item, Report], Value], item: Item, report: Report) -> Value:
        """Run ``function(item, report)`` in the process, and return its result.

        If ``report`` raises, the exception propagates at once, and the task ends at its next
        report.
        """
        with self._turn(report):
            with suppress(EOFError, OSError):
                if self._owes_answer:
                    self._await(lambda _: report(""))
            if self._owes_answer or not (self.process and self.process.is_alive()):
                self._start()
            try:
                self._connection.send((function, item))
                self._owes_answer = True
                kind, content = self._await(report)
            except (EOFError, OSError) as error:
                self.stop()
                raise WorkerDied(
                    "The process that learns in the background stopped unexpectedly. "
                    "The computer may be short of memory."
                ) from error
        if kind == _FAILURE:
            raise content
        result: Value = content
        return result

    def stop(self) -> None:
        if self.process:
            self.process.kill()
            self.process.join()
            self._connection.close()
        self.process, self._owes_answer = None, False

    def _start(self) -> None:
        self.stop()
        # Forking a process that has Qt's threads is unsafe.
        context = multiprocessing.get_context("spawn")
        self._connection, theirs = context.Pipe()
        process = context.Process(target=_serve, args=[theirs], daemon=True)
        process.start()
        self.process = process
        theirs.close()

    def _await(self, report: Report) -> tuple[int, Any]:
        while True:
            kind, content = _MESSAGE, ""
            if self._connection.poll(_POLL_SECONDS):
                kind, content = self._connection.recv()
            if kind != _MESSAGE:
                self._owes_answer = False
                return kind, content
            try:
                report(content)
            except BaseException:
                with suppress(OSError):
                    self._connection.send(None)
                raise

    @contextmanager
    def _turn(self, report: Report) -> Iterator[None]:
        self._queue.append(ticket := object())
        try:
            while self._queue[0] is not ticket:
                report("")
                with self._changed:
                    self._changed.wait(_POLL_SECONDS)
            yield
        finally:
            self._queue.remove(ticket)
            with self._changed:
                self._changed.notify_all()


def _serve(connection: Any) -> None:
    """The worker's main loop. Any input during a task cancels it, as does the parent's exit."""
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    lock = threading.Lock()

    def tell(message: str) -> None:
        if message:
            with lock:
                connection.send((_MESSAGE, message))

    def is_cancelled() -> bool:
        with lock:
            return bool(connection.poll())

    with suppress(EOFError, OSError, KeyboardInterrupt):
        while True:
            if task := connection.recv():
                connection.send(_perform(task[0], task[1], Monitor(tell, is_cancelled)))


def _perform(
    function: Callable[[Any, Report], Any], item: Any, monitor: Monitor
) -> tuple[int, Any]:
    try:
        return _RESULT, function(item, monitor)
    except (InputError, SettingError, Cancelled) as error:
        return _FAILURE, error
    except MemoryError:
        return _FAILURE, WorkerDied("There is not enough memory to learn from this text.")
    except Exception:
        return _FAILURE, RuntimeError(traceback.format_exc())


WORKERS = {name: Worker() for name in ("training", "encoding", "checking")}
_uses_processes = False


def use_processes() -> None:
    """From now on, training, encoding and checks of the learner each have a process."""
    global _uses_processes
    _uses_processes = True


def run_in_worker(
    name: str, function: Callable[[Item, Report], Value], item: Item, report: Report
) -> Value:
    """Run ``function(item, report)`` in the named worker, or inline if processes are not in use.

    ``function``, ``item`` and the result must be picklable.
    """
    return WORKERS[name].run(function, item, report) if _uses_processes else function(item, report)
