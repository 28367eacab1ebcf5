"""From a key to the saved edit and the repainted window, beside a bare SQLite commit."""

import json
import sqlite3
import statistics
import sys
import time
from contextlib import closing

from engine.places import user_folder
from tests.benchmarks.bench_window import launched
from tests.benchmarks.measuring import corpus_path, median_seconds, table


def timed_edits(user, first, pause):
    window, times = user.window, []
    for step in range(60):
        window.session.select(first + step * 500)
        window.trees_tab.chunks.strip.select(0, 2)
        pause()
        start = time.perf_counter()
        window.menus.actions["Mark as NP"].trigger()
        user.application.processEvents()
        times.append(time.perf_counter() - start)
    return times


def edit():
    """In a process that is set up as ``gi-desktop`` sets up its own."""
    from tests.benchmarks.window_user import User

    user = User()
    user.do(user.window.opening.open, [corpus_path("craft")])
    user.do(user.session.change, chunks=("NP", "VP", "PP"))
    times = [timed_edits(user, 3, user.settle), timed_edits(user, 4, lambda: user.wait(0.15))]
    user.do(user.session.change, chunks=(), method="adaptive")
    times.append(timed_edits(user, 5, lambda: user.wait(0.15)))
    user.window.close()
    print(json.dumps(times))


def run():
    idle, busy, adaptive = json.loads(launched(sys.executable, "-m", __name__)[1])
    with closing(sqlite3.connect(user_folder("bare.db"), isolation_level=None)) as bare:
        bare.execute("CREATE TABLE t (x)")
        commit = median_seconds(lambda: bare.execute("INSERT INTO t VALUES (1)"), 30)
    cases = {
        "Each after the last has been rescored": idle,
        "One every 150 ms, while the corpus is being re-parsed": busy,
        "One every 150 ms, while Adaptive learns again": adaptive,
        "Peer: a bare SQLite commit": [commit],
    }
    rows = [[name, 1000 * statistics.median(t), 1000 * max(t)] for name, t in cases.items()]
    table("60 edits in a project of 30,830 sentences", ["Edits", "Median, ms", "Slowest, ms"], rows)
    print(f"\nAn edit takes {statistics.median(idle) / commit:.0f} times a bare commit.")


if __name__ == "__main__":
    edit()
