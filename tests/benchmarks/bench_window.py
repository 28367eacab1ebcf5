"""How long the window's event loop ever stands still, and a very long list."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from itertools import product

from engine.support.paths import user_folder
from tests.benchmarks.measuring import repeated_treebank, table

_RUNS = 3


def launched(*command, timeout=900):
    """Its seconds and its output. It has preferences and projects of its own."""
    environment = dict(os.environ)
    # An installed program has its bytecode, whatever this shell says.
    if environment.pop("PYTHONDONTWRITEBYTECODE", None):
        environment["PYTHONPYCACHEPREFIX"] = str(user_folder("bytecode"))
    with tempfile.TemporaryDirectory() as home:
        start = time.perf_counter()
        ended = subprocess.run(
            [str(part) for part in command],
            env={**environment, "GI_HOME": home},
            capture_output=True,
            text=True,
            timeout=timeout,
        )
        seconds = time.perf_counter() - start
    if ended.returncode:
        raise RuntimeError(f"It ended with status {ended.returncode}.\n{ended.stderr}")
    return seconds, ended.stdout


def toured(tour, corpus):
    output = launched(sys.executable, "-m", "tests.benchmarks.window_tours", tour, corpus)[1]
    return json.loads(output.splitlines()[-1])


def stalls():
    def gaps(corpus, *tours):
        """Each step's longest gap in each run. A virtual machine has pauses of its own."""
        longest = defaultdict(lambda: [0] * _RUNS)
        for run, tour in product(range(_RUNS), tours):
            for step, (_, gap, _) in toured(tour, corpus)["steps"].items():
                longest[step][run] = max(longest[step][run], round(1000 * gap))
        return dict(longest)

    def cell(runs):
        return f"{statistics.median(runs)} ({max(runs)})" if runs else ""

    wsj = gaps("wsj-sample", "everyday", "methods", "studies", "teaching", "findings")
    craft = gaps("craft", "everyday")
    rows = [[step, cell(runs), cell(craft.get(step))] for step, runs in wsj.items()]
    rows.append(["Peer: the idle window, for 10 s", cell(gaps("", "idle")["Idle"]), ""])
    headings = ["Action, with its jobs and painting", "wsj-sample, ms", "craft, ms"]
    table("The longest gap in the event loop: median of three runs (longest)", headings, rows)


def long_lists():
    def figures(count):
        found = toured("scale", repeated_treebank(count))
        return {
            **{
                f"A frame when {how}: median, slowest, ms": "{:.1f}, {:.1f}".format(*frames)
                for how, frames in found["frames"].items()
            },
            "Open and induce, s": found["steps"]["Open and induce"][0],
            **{
                f"Longest gap, ms: {step}": round(1000 * gap)
                for step, (_, gap, _) in found["steps"].items()
            },
            "Peak memory when open, MB": round(found["steps"]["Open and induce"][2]),
            "Peak memory after all of these, MB": round(max(s[2] for s in found["steps"].values())),
        }

    small, large = figures(50_000), figures(500_000)
    rows = [[name, small[name], large[name]] for name in small]
    table("The window on a large treebank", ["In the window", "50,000", "500,000"], rows)


def run():
    stalls()
    long_lists()
