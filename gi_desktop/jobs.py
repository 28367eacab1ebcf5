"""Cancellable background jobs on threads. Of each kind, only the newest result is delivered."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal

from engine.support.progress import Cancelled, Monitor, Progress, Report
from gi_desktop.ui_priority import UNTIL_PAINTED, UiPriority

__all__ = ["Jobs", "Report"]


@dataclass(eq=False)
class _Job:
    kind: str
    title: str
    work: Callable[[Report], Any]
    done: Callable[[Any], object]
    failed: Callable[[Exception], None] | None
    cancelled: Callable[[], None] | None
    unwanted: Callable[[Any], object] | None
    value: list[Any] = field(default_factory=list)
    stop: threading.Event = field(default_factory=threading.Event)

    def clear_up(self) -> None:
        if self.value and self.unwanted:
            self.unwanted(self.value.pop())


class Jobs(QObject):
    """Runs jobs on threads, and delivers their results on the UI thread.

    Jobs of one kind run one after another, and a new one supersedes those before it.
    ``activity_changed`` carries the text for the status bar. ``curves_changed`` carries a job's
    kind and the training curves of its latest ``Progress``.
    """

    activity_changed = Signal(str)
    curves_changed = Signal(str, object)
    failed = Signal(object)
    _ended = Signal(object, object)
    _reported = Signal(object, object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._newest: dict[str, _Job] = {}
        self._threads: dict[str, tuple[threading.Thread, _Job]] = {}
        self._closed = False
        self.ui_priority = UiPriority()
        self._ended.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self._reported.connect(self._show_progress, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return bool(self._newest or self._threads)

    def is_running(self, kind: str) -> bool:
        return kind in self._newest

    def start(
        self,
        kind: str,
        title: str,
        work: Callable[[Report], Any],
        done: Callable[[Any], object],
        failed: Callable[[Exception], None] | None = None,
        cancelled: Callable[[], None] | None = None,
        unwanted: Callable[[Any], object] | None = None,
    ) -> None:
        """Start a job, superseding any other of the same kind.

        Args:
            kind: The key under which jobs supersede one another.
            title: What the status bar shows while the job runs.
            work: Runs on a thread, and is given a function for progress messages. The other
                callbacks run on the UI thread.
            done: Called with the result of ``work``.
            failed: Called with its exception. By default the ``failed`` signal is emitted.
            cancelled: Called if the user cancels the job, but not if it is superseded or dropped.
            unwanted: Cleans up a result that arrives after its job was dropped.
        """
        if self._closed:
            return
        self.drop(kind)
        self._newest[kind] = _Job(kind, title, work, done, failed, cancelled, unwanted)
        self._launch(kind)
        self._announce()

    def ends_within(self, kind: str, seconds: float) -> bool:
        """Wait up to ``seconds`` for a job, and return whether it has ended.

        Its result is still delivered by the event loop.
        """
        if kind not in self._threads:
            return True
        thread = self._threads[kind][0]
        thread.join(seconds)
        return not thread.is_alive()

    def drop(self, kind: str) -> None:
        """Stop the job of this kind and discard its result, without calling its ``cancelled``."""
        if job := self._newest.pop(kind, None):
            job.stop.set()
            self._announce()

    def cancel_all(self) -> None:
        """Stop every job at the user's request, and call each one's ``cancelled``."""
        for job in list(self._newest.values()):
            self.drop(job.kind)
            if job.cancelled:
                job.cancelled()

    def close(self) -> None:
        """Stop every job, wait for the threads to end, and accept no more jobs."""
        self._closed = True
        for kind in list(self._newest):
            self.drop(kind)
        for thread, job in self._threads.values():
            thread.join()
            job.clear_up()
        self._threads.clear()

    def _launch(self, kind: str) -> None:
        if kind in self._newest and kind not in self._threads:
            job = self._newest[kind]
            self._threads[kind] = threading.Thread(target=self._run, args=[job]), job
            self._threads[kind][0].start()

    def _run(self, job: _Job) -> None:
        def listen(message: str) -> None:
            self.ui_priority.yield_to_ui()
            if message:
                self._reported.emit(job, message)

        try:
            self.ui_priority.yield_to_ui()
            job.value.append(job.work(Monitor(listen, job.stop.is_set)))
        except (Exception, Cancelled) as error:
            self._ended.emit(job, error)
        else:
            self._ended.emit(job, None)

    def _deliver(self, job: _Job, error: Exception | None) -> None:
        if self._closed:
            return
        self._threads.pop(job.kind)[0].join()
        if self._newest.get(job.kind) is not job:
            job.clear_up()
            self._launch(job.kind)
            return
        del self._newest[job.kind]
        self._announce()
        with self.ui_priority.pause_jobs(UNTIL_PAINTED):
            if error is None:
                job.done(job.value.pop())
            else:
                (job.failed or self.failed.emit)(error)

    def _show_progress(self, job: _Job, message: str) -> None:
        if self._newest.get(job.kind) is job:
            self.activity_changed.emit(f"{job.title}: {message}")
            if isinstance(message, Progress):
                self.curves_changed.emit(job.kind, message.curves)

    def _announce(self) -> None:
        self.activity_changed.emit(next((job.title for job in self._newest.values()), ""))
