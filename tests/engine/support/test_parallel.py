import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import engine
from engine.support.parallel import limit_cores, parallel_map, use_executor
from engine.support.progress import Cancelled, Monitor, check_cancelled


def test_results_come_in_order_though_the_first_is_last_to_finish():
    second_done, results = threading.Event(), []

    def work(item):
        assert second_done.wait(30) if item == 0 else second_done.set() is None
        return item

    with ThreadPoolExecutor(2) as executor, use_executor(executor):
        parallel_map(work, [0, 1], results.append)
    assert results == [0, 1]


def test_a_supplied_executor_is_used_and_left_running():
    names = []
    with ThreadPoolExecutor(1, "supplied") as executor:
        with use_executor(executor):
            parallel_map(lambda _: threading.current_thread().name, [1, 2], names.append)
        assert names == ["supplied_0"] * 2 and executor.submit(abs, -1).result() == 1
        parallel_map(lambda _: threading.current_thread().name, [1, 2], names.append)
        assert "supplied_0" not in names[2:]


def test_cancelling_drops_the_work_that_has_not_begun():
    cancelled, begun = threading.Event(), []

    def work(item):
        begun.append(item)
        if item:
            cancelled.wait(30)

    def cancel(_):
        raise KeyboardInterrupt

    with ThreadPoolExecutor(1) as executor, use_executor(executor):
        with pytest.raises(KeyboardInterrupt):
            parallel_map(work, range(9), cancel)
        cancelled.set()
    assert begun in ([0], [0, 1])


def test_cancelling_ends_the_tasks_that_are_under_way():
    begun, ended = threading.Barrier(3, timeout=30), []

    def work(item):
        begun.wait()
        try:
            for _ in range(3000):
                Monitor()("")
                time.sleep(0.01)
        except Cancelled:
            ended.append(item)

    def cancel(_):
        begun.wait()
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), limit_cores(2):
        parallel_map(work, [0, 1], print, cancel)
    assert sorted(ended) == [0, 1]


def test_items_are_drawn_only_so_far_ahead_of_a_slow_one():
    drawn, results, waits, go = [], [], [], threading.Event()

    def report(_):
        waits.append(len(drawn))
        if waits.count(32) == 2:
            go.set()

    items = (drawn.append(item) or item for item in range(200))
    with limit_cores(2):
        parallel_map(
            lambda item: item or go.wait(30), items, lambda _: results.append(len(drawn)), report
        )
    assert results[0] == 32 and len(results) == 200


def test_a_task_does_its_own_batches_itself():
    def outer(_):
        threads = []
        parallel_map(lambda _: threading.get_ident(), range(5), threads.append)
        return set(threads) == {threading.get_ident()}

    results = []
    with limit_cores(2):
        parallel_map(outer, range(4), results.append)
    assert results == [True] * 4


@pytest.mark.parametrize("cores", [0, 1])
def test_one_core_takes_no_other_thread(cores):
    threads = []
    with limit_cores(cores):
        parallel_map(lambda _: threading.get_ident(), range(3), threads.append)
    assert threads == [threading.get_ident()] * 3


def test_induce_parses_on_the_executor_that_it_is_given():
    class Counting(ThreadPoolExecutor):
        tasks = 0

        def submit(self, *call):
            self.tasks += 1
            return super().submit(*call)

    corpus = engine.sample_corpus().take(list(range(100)) * 50)
    with Counting(2) as executor:
        induction = engine.induce(corpus, executor=executor)
    assert executor.tasks > 1 and induction.score == engine.induce(corpus).score


def test_work_on_the_spot_can_be_cancelled_in_the_middle_of_a_batch():
    done = []

    def work(batch):
        for item in batch:
            check_cancelled()
            done.append(item)

    def cancel_after_two(_):
        if len(done) == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), limit_cores(1):
        parallel_map(work, [range(5), range(5)], print, cancel_after_two)
    check_cancelled()  # The listener has gone with its work.
    assert done == [0, 1]
