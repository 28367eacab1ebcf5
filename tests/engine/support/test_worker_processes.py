"""Worker processes: results, progress, cancelling, errors, and death."""

import os
import time

import pytest

from engine.support.errors import InputError, Problem
from engine.support.progress import Cancelled, Monitor, silent
from engine.support.worker_processes import Worker, WorkerDied
from tests.worker_tasks import count_for_ever, die, fail, process_number


@pytest.fixture(scope="module")
def worker():
    yield (worker := Worker())
    worker.stop()


def test_a_task_runs_in_another_process_and_reports(worker):
    heard = []
    assert worker.run(process_number, "hello", heard.append) != os.getpid() and "hello" in heard


def test_a_cancelled_task_ends_and_the_same_process_takes_the_next(worker):
    before, heard = worker.run(process_number, "", silent), []
    with pytest.raises(Cancelled):
        worker.run(count_for_ever, 0.01, Monitor(heard.append, lambda: "3" in heard))
    began = time.monotonic()
    assert (
        worker.run(process_number, "", Monitor(silent, lambda: time.monotonic() > began + 60))
        == before
    )


def test_an_error_arrives_as_itself(worker):
    with pytest.raises(InputError) as caught:
        worker.run(fail, Problem("a.txt", 3, "bad"), silent)
    assert str(caught.value) == "a.txt, line 3: bad" and caught.value.problems[0].line == 3


def test_a_process_that_dies_is_reported_and_replaced(worker):
    with pytest.raises(WorkerDied, match="stopped unexpectedly"):
        worker.run(die, 9, silent)
    assert worker.run(process_number, "", silent)
