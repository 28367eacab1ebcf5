"""From a key to the saved edit and the repainted tree; edits to a very large text; and kills."""

import json
import random
import sqlite3
import statistics
import sys
import time
from contextlib import closing

from engine import Project, read_corpus
from engine.support.paths import user_folder
from tests.benchmarks.bench_window import launched
from tests.benchmarks.measuring import (
    corpus_path,
    median_seconds,
    repeated_treebank,
    seconds,
    table,
)

_EDITS = 40
_KINDS = ("NP", "VP", "PP")
# The task, the key, and the settings. With none, each edit waits until all work has ended.
_ADAPTIVE = {"chunks": _KINDS, "method": "adaptive"}
_CASES = {
    "A chunk, with nothing running": ("chunks", "N", None),
    "A phrase of a tree, with nothing running": ("trees", "Shift+N", None),
    "A chunk, while DMV learns": ("chunks", "N", {"method": "dmv"}),
    "Joining two words, while unsuParse+ learns": ("trees", "Ctrl+J", {"method": "unsuparse+"}),
    "A chunk, while Adaptive learns": ("chunks", "N", _ADAPTIVE),
    "A phrase of a tree, while Adaptive learns": ("trees", "Shift+N", _ADAPTIVE),
    "Splitting a sentence, while Adaptive learns": ("trees", "Ctrl+Return", _ADAPTIVE),
}


def timed_edits(user, key, first, is_busy):
    """The clock starts when the key is due, so a window that is slow to notice it pays for that."""
    from PySide6.QtCore import QEventLoop, Qt, QTimer
    from PySide6.QtGui import QKeySequence
    from PySide6.QtTest import QTest

    window, session, pauses, times = user.window, user.session, random.Random(first), []
    view, strip = window.trees_tab.trees.right.view, window.trees_tab.panel.strip
    pressed, lengths = QKeySequence(key)[0], session.project.corpus.text.lengths
    painted = {}

    def paint(event):
        type(view).paintEvent(view, event)
        painted.setdefault(view.painter, time.perf_counter())

    view.paintEvent = paint
    for step in range(-1, _EDITS):
        session.select(next(at for at in range(first + 700 * (step + 1), 10**6) if lengths[at] > 4))
        window.editing.edits.select_words(1, 3)
        pause = pauses.uniform(0.1, 1.2)
        user.wait(0) if is_busy else user.settle()
        loop, due = QEventLoop(), time.perf_counter() + pause
        timer = QTimer(loop, timerType=Qt.TimerType.PreciseTimer, timeout=loop.quit)
        timer.start(round(1000 * pause))
        loop.exec()
        was_busy, steps = session.jobs.busy, session.project.history.steps_made
        painted.clear()
        QTest.keyClick(strip, pressed.key(), pressed.keyboardModifiers())
        edited = view.painter
        user.application.processEvents()
        if session.project.history.steps_made > steps and was_busy == is_busy and step >= 0:
            times.append((painted[edited] - due, time.perf_counter() - due))
    return times


def edit(names):
    """In a process that is set up as ``gi-desktop`` sets up its own."""
    from tests.benchmarks.window_user import User

    user, times = User(), {}
    user.do(user.window.opening.open, [corpus_path("craft")])
    user.window.activateWindow()
    for number, name in enumerate(names or _CASES):
        task, key, settings = _CASES[name]
        user.session.project.set_task(task)
        before = user.session.settings
        user.session.change(**{"method": "separators", "chunks": (), **(settings or {})})
        if user.session.settings != before:
            user.settle()  # Each edit is then parsed with this method's own model.
        user.window.go_to_strip()
        times[name] = timed_edits(user, key, 40 * number, settings is not None)
    user.window.close()
    print(json.dumps(times))


def edits_in_the_window():
    times = json.loads(launched(sys.executable, "-m", __name__, timeout=3000)[1])
    with closing(sqlite3.connect(user_folder("bare.db"), isolation_level=None)) as bare:
        bare.execute("PRAGMA synchronous = EXTRA")
        bare.execute("CREATE TABLE t (x)")
        commits = [seconds(lambda: bare.execute("INSERT INTO t VALUES (1)")) for _ in range(_EDITS)]

    def cell(values):
        return f"{1000 * statistics.median(values):.0f} ({1000 * max(values):.0f})"

    rows = [[name, len(t), *map(cell, zip(*t, strict=True))] for name, t in times.items()]
    rows.append(["Peer: a bare SQLite commit", len(commits), cell(commits), ""])
    table("In 30,830 sentences", ["Edit", "Edits timed", "Tree, ms", "Whole window, ms"], rows)


def edits_to_a_large_text():
    corpus = read_corpus(repeated_treebank(500_000))
    with Project.create(user_folder("large.giproject"), corpus) as project:
        places = iter(
            at
            for at in range(0, 500_000, 9_001)
            if len(corpus[at].words) > 9 and project.corpus.text
        )
        columns = [
            c for t in (corpus.terminals, corpus.phrases) for c in (t.numbers | t.texts).values()
        ]
        edits = {
            "Split a sentence": lambda: project.split_sentence(next(places), 1),
            "Undo that": project.undo,
            "Correct a word": lambda: project.edit(next(places)).set_word(0, "new"),
            "Remove a sentence": lambda: project.remove_sentences([next(places)]),
        }
        times = {name: [seconds(act) for _ in range(10)] for name, act in edits.items()}
        rows = [[name, statistics.median(each), max(each)] for name, each in times.items()]
        copy = median_seconds(lambda: [column.copy() for column in columns])
    rows.append(["Peer: copying the corpus's arrays", copy, ""])
    table("In 500,000 sentences", ["Edit among 500,000", "Median, s", "Slowest, s"], rows)


def kills():
    script = (
        sys.executable,
        "-m",
        "tests.engine.application.project.killed_editor",
        user_folder(),
        1000,
    )
    outcome = json.loads(launched(*script)[1])
    rows = [[name.capitalize(), f"{count:,}"] for name, count in outcome.items()]
    table("Killed at random moments", ["With nothing confirmed lost", "Count"], rows)


def run():
    edits_in_the_window()
    edits_to_a_large_text()
    kills()


if __name__ == "__main__":
    edit(sys.argv[1:])
