"""How soon the window starts, and whether anything is left to compile after its first start."""

import os
import statistics
import sys
import time
from pathlib import Path

from engine.support.paths import user_folder
from tests.benchmarks.bench_window import launched, toured
from tests.benchmarks.measuring import corpus_path, table

_COMMANDS = Path(sys.executable).parent
# The command runs as it is installed, and is ended as soon as it has painted a tree.
_UNTIL_PAINTED = """
import os, runpy, sys
from gi_desktop import app
show = app.show_window
def show_window():
    window = show()
    from PySide6.QtCore import QTimer
    view = window.trees_tab.trees.right.view
    def painted(event, paint=view.paintEvent):
        paint(event)
        if view.painter:
            QTimer.singleShot(0, lambda: os._exit(0))
    view.paintEvent = painted
    if len(sys.argv) == 1:
        QTimer.singleShot(0, window.welcome.sample.click)
    return window
app.show_window = show_window
del sys.argv[0]
runpy.run_path(sys.argv[0], run_name="__main__")
"""
_BARE_WINDOW = """
import os
from PySide6.QtWidgets import QApplication, QLabel
application, window = QApplication([]), QLabel("A bare window")
window.show()
application.processEvents()
os._exit(0)
"""
# The real command with no kernel compiled. It prints when the background work has ended.
_UNTIL_COMPILED = """
import os, runpy, sys, time
from gi_desktop import app
show = app.show_window
def show_window():
    window = show()
    from PySide6.QtCore import QTimer
    from engine.support.jit import precompiled_marker
    marker, view = precompiled_marker(), window.trees_tab.trees.right.view
    def look():
        if view.painter and not seen:
            seen.append(time.time())
        if marker.exists() and not window.session.jobs.busy:
            print(*seen, flush=True)
            os._exit(0)
    seen, timer = [], QTimer(window, interval=100, timeout=look)
    timer.start()
    if os.environ.get("OPEN_THE_SAMPLE"):
        QTimer.singleShot(0, window.welcome.sample.click)
    return window
app.show_window = show_window
del sys.argv[0]
runpy.run_path(sys.argv[0], run_name="__main__")
"""
_TURNS = 9
_TOURS = ("everyday", "methods", "studies", "teaching", "findings")


def first_start():
    rows = []
    for title, opens in (("stays on the first screen", ""), ("opens the sample at once", "1")):
        folder = user_folder(f"kernels{opens}")
        os.environ |= {"NUMBA_CACHE_DIR": str(folder), "OPEN_THE_SAMPLE": opens}
        began = time.time()
        seconds, seen = launched(sys.executable, "-c", _UNTIL_COMPILED, _COMMANDS / "gi-desktop")
        rows.append([title, f"{float(seen) - began:.1f}" if opens else "", f"{seconds:.1f}"])
    table("The first start", ["The user", "Trees show, s", "All is compiled, s"], rows)
    ahead = set(folder.rglob("*.nbc"))
    steps = sum(len(toured(tour, "wsj-sample")["steps"]) for tour in _TOURS)
    late = sorted(path.name.split("-")[0] for path in set(folder.rglob("*.nbc")) - ahead)
    headings = ["Kernels compiled ahead", "Actions tried afterwards", "Kernels that these compiled"]
    table("Afterwards", headings, [[len(ahead), steps, ", ".join(late) or 0]])


def starting():
    def row(name, command, peer, limit):
        """The two take turns, as this machine's speed drifts. The first turn is not timed."""
        turns = [[launched(*each)[0] for each in (command, peer)] for _ in range(_TURNS + 1)]
        ours, bare = zip(*turns[1:], strict=True)
        return [name, statistics.median(ours), max(ours), f"{limit:g}", statistics.median(bare)]

    window = sys.executable, "-c", _UNTIL_PAINTED, _COMMANDS / "gi-desktop"
    bare_window, bare_python = ((sys.executable, "-c", code) for code in (_BARE_WINDOW, ""))
    rows = [
        row("`gi-desktop`, to the sample's trees", window, bare_window, 2),
        row("`gi-desktop wsj-sample`", (*window, corpus_path("wsj-sample")), bare_window, 2),
        row("`gi-engine --help`", (_COMMANDS / "gi-engine", "--help"), bare_python, 0.3),
    ]
    headings = ["Launch", "Median, s", "Slowest, s", "Limit, s", "Bare Qt window or Python, s"]
    table("Starting, nine times after the first", headings, rows)


def run():
    first_start()
    starting()
