"""List or download NLTK's corpora in a process of its own.

NLTK takes seconds to import, and its downloader can wait on a socket for minutes with no way to
interrupt it. A process, unlike a thread, can be stopped at any point.
"""

import multiprocessing
import shutil
import time
import warnings
import weakref
from collections.abc import Callable
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Generic, TypeVar

from engine.data.catalogue.errors import CatalogueError
from engine.support.progress import Progress, Report

Result = TypeVar("Result")
SILENCE_LIMIT_SECONDS = 45.0


class CatalogueJob(Generic[Result]):
    """Work that starts at once. The caller polls it until it has finished, or stops it.

    `work` is given a `Report`, and fails if it is silent for
    `SILENCE_LIMIT_SECONDS`. It and its result must be picklable. The folder `scratch` is removed
    however the job ends.
    """

    def __init__(self, work: Callable[[Report], Result], scratch: Path | None = None) -> None:
        self.share: float | None = None
        self._outcome: Result | CatalogueError = CatalogueError("The work was cancelled.")
        # Forking a process that has Qt's threads is unsafe.
        context = multiprocessing.get_context("spawn")
        self._reports, sender = context.Pipe(duplex=False)
        process = context.Process(target=_serve, args=(work, sender), daemon=True)
        process.start()
        sender.close()
        # Also runs if the job is dropped, or the program ends, before it is stopped.
        self._clean_up = weakref.finalize(self, _clean_up, process, self._reports, scratch)
        self._last_heard = time.monotonic()

    def poll(self) -> bool:
        """Read the latest reports, without waiting, and return whether the job has finished."""
        try:
            while not self._reports.closed and self._reports.poll():
                self._last_heard = time.monotonic()
                finished, content = self._reports.recv()
                if finished:
                    self._finish(content)
                elif isinstance(content, Progress):
                    self.share = content.share
        except (EOFError, OSError):
            self._finish(CatalogueError("The work stopped unexpectedly. Please try again."))
        if not self._reports.closed and time.monotonic() - self._last_heard > SILENCE_LIMIT_SECONDS:
            self._finish(
                CatalogueError("No answer came in time. Check your connection and try again.")
            )
        return self._reports.closed

    def result(self) -> Result:
        """Return what the finished work gave, or raise its `CatalogueError`."""
        if isinstance(self._outcome, CatalogueError):
            raise self._outcome
        return self._outcome

    def stop(self) -> None:
        """End the process now and remove whatever it had half written."""
        self._clean_up()

    def _finish(self, outcome: Result | CatalogueError) -> None:
        self._outcome = outcome
        self.stop()


def _clean_up(process: BaseProcess, reports: Connection, scratch: Path | None) -> None:
    process.kill()
    process.join()
    process.close()
    reports.close()
    if scratch is not None:
        shutil.rmtree(scratch, ignore_errors=True)


def _serve(work: Callable[[Report], object], sender: Connection) -> None:
    # NLTK's warnings address programmers, and would land in the user's terminal.
    warnings.simplefilter("ignore")
    try:
        outcome = work(lambda message: sender.send((False, message)))
    except CatalogueError as error:
        outcome = error
    except Exception as error:
        outcome = CatalogueError("Something went wrong. Please try again.", repr(error))
    sender.send((True, outcome))
