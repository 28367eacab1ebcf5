"""What each of the window's measures against stalls is worth: the same work with one switched off.

Each run is a process of its own: python -m tests.benchmarks.bench_responsiveness MEASURE FILE
"""

import gc
import json
import os
import statistics
import sys
import time
from contextlib import contextmanager
from pathlib import Path

_RUNS = 3


def switch_off_before_starting(measure):
    from gi_desktop import app

    tuned = app.tune_runtime

    @contextmanager
    def less_tuned():
        before = sys.getswitchinterval(), gc.get_threshold()
        with tuned():
            if measure == "Garbage collector":
                gc.enable()
            yield
        if measure == "Short switch interval":
            sys.setswitchinterval(before[0])
        if measure == "Garbage collector":
            gc.callbacks.clear()
            gc.unfreeze()
            gc.set_threshold(*before[1])

    app.tune_runtime = less_tuned


def switch_off(measure, session):
    from gi_desktop import session as session_module

    if measure == "Jobs pause for the UI":
        session.jobs.ui_priority.yield_to_ui = lambda: None
    if measure == "Gradual freeing":
        session_module.free_gradually = lambda *_: None


def work(measure, path):
    """Milliseconds for each figure."""
    from tests.benchmarks.window_user import User

    switch_off_before_starting(measure)
    user, figures = User(), {}
    switch_off(measure, user.session)

    def make_records(report):
        """Plain Python over each sentence, as in an export or a replacement."""
        corpus, kept, end = user.session.state.corpus, [], time.perf_counter() + 1.5
        while time.perf_counter() < end:
            report("")
            kept.append(corpus.record(len(kept) % len(corpus)))

    def step_during(name, job):
        frames = []
        with user.step(name):
            user.session.jobs.start(name, "", job, lambda _: None)
            while user.session.jobs.busy:
                start = time.perf_counter()
                user.window.sentences.step(1)
                user.application.processEvents()
                frames.append(1000 * (time.perf_counter() - start))
                user.wait(0.05)
        figures[f"Next sentence, {name}"] = statistics.median(frames)
        figures[f"Longest gap, {name}"] = 1000 * user.steps[name][1]

    with user.step("open"):
        user.window.opening.open([Path(path)])
    step_during("job reports", make_records)
    # A library's code never reports, and so never pauses.
    step_during("job is silent", lambda _: make_records(lambda _: None))
    with user.step("close"):
        user.menu("English")
        user.wait(0.8)
    figures["Longest gap on closing"] = 1000 * user.steps["close"][1]
    print(json.dumps(figures), flush=True)
    os._exit(0)


def run():
    from tests.benchmarks.bench_window import launched
    from tests.benchmarks.measuring import repeated_treebank, table

    def measure(names, sentences, runs):
        command = sys.executable, "-m", "tests.benchmarks.bench_responsiveness"
        found = {name: [] for name in names}
        for name in names * runs:
            printed = launched(*command, name, repeated_treebank(sentences))[1]
            found[name].append(json.loads(printed.splitlines()[-1]))
        return {
            (name, sentences): {key: statistics.median(r[key] for r in each) for key in each[0]}
            for name, each in found.items()
        }

    names = ["Nothing", "Garbage collector", "Short switch interval", "Jobs pause for the UI"]
    figures = measure(names, 4000, _RUNS) | measure(["Nothing", "Gradual freeing"], 250_000, 1)
    rows = [[name, f"{n:,}", *map(round, each.values())] for (name, n), each in figures.items()]
    table("In milliseconds", ["Switched off", "Sentences", *next(iter(figures.values()))], rows)


if __name__ == "__main__":
    work(*sys.argv[1:])
