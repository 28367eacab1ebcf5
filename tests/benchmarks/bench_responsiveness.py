"""What each of the window's measures against stalls is worth: the same work with one switched off.

Each run is a process of its own: python -m tests.benchmarks.bench_responsiveness MEASURE FILE
"""

import builtins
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
        before = builtins.__import__, sys.getswitchinterval(), gc.get_threshold()
        with tuned():
            if measure == "Plain imports":
                builtins.__import__ = before[0]
            if measure == "Garbage collector":
                gc.enable()
            yield
        if measure == "Short switch interval":
            sys.setswitchinterval(before[1])
        if measure == "Garbage collector":
            gc.callbacks.clear()
            gc.unfreeze()
            gc.set_threshold(*before[2])

    app.tune_runtime = less_tuned


def switch_off(measure, session):
    from gi_desktop import analysis_job
    from gi_desktop import session as session_module

    if measure == "Jobs pause for the UI":
        session.jobs.ui_priority.yield_to_ui = lambda: None
    if measure == "Kernels loaded in the job":
        analysis_job.warm_up_kernels = lambda _: None
    if measure == "Head start for painting":
        analysis_job._HEAD_START_SECONDS = 0
    if measure == "Gradual freeing":
        session_module.free_gradually = lambda *_: None


def work(measure, path):
    """Milliseconds for each figure."""
    began = time.perf_counter()
    from tests.benchmarks.window_user import User

    switch_off_before_starting(measure)
    user = User()
    figures = {"Start": 1000 * (time.perf_counter() - began)}
    switch_off(measure, user.session)
    window, toggles, frames = user.window, [], []

    def time_until_painted(act, *given):
        start = time.perf_counter()
        act(*given)
        user.application.processEvents()
        return 1000 * (time.perf_counter() - start)

    with user.step("open"):
        window.opening.open([Path(path)])
    with user.step("toggle"):
        for kind in ("NP", "VP", "PP", "NP"):
            toggles.append(time_until_painted(window.controls.kinds[kind].click))
            while user.session.jobs.busy:
                frames.append(time_until_painted(window.sentences.step, 1))
                user.wait(0.05)
    with user.step("close"):
        user.menu("English")
        user.wait(1.5)
    figures |= {"First toggle": toggles[0], "Later toggles": statistics.median(toggles[1:])}
    figures["Next sentence, during a job"] = statistics.median(frames)
    figures["Longest gap while parsing"] = 1000 * max(user.steps[n][1] for n in ("open", "toggle"))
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

    names = ["Nothing", "Plain imports", "Garbage collector", "Short switch interval"]
    names += ["Jobs pause for the UI", "Kernels loaded in the job", "Head start for painting"]
    figures = measure(names, 20_000, _RUNS) | measure(["Nothing", "Gradual freeing"], 250_000, 1)
    rows = [[name, f"{n:,}", *map(round, each.values())] for (name, n), each in figures.items()]
    table("In milliseconds", ["Switched off", "Sentences", *next(iter(figures.values()))], rows)


if __name__ == "__main__":
    work(*sys.argv[1:])
