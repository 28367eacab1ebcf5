"""Each command on 50,000 and on 500,000 sentences, in a process of its own."""

import os
import subprocess
import sys
import time
from pathlib import Path

from tests.benchmarks.measuring import repeated_treebank, table

SIZES = (50_000, 500_000)
STEPS = {
    "Open (`info`)": "info {corpus}",
    "Induce, score and write": "induce {corpus} -o {out}.mrg",
    "The same with NP, VP and PP chunks": "induce {corpus} -o {out}.mrg --chunks NP,VP,PP",
    "Score one file against another": "score {corpus} {out}.mrg --json",
    "Search `NP<PP`": "search NP<PP {corpus} --count",
    "Induce and search `@PP{missing}`": "search @PP{{missing}} {corpus} --count",
    "Create a project": "project create {out}.giproject {corpus}",
    "Export it with scores and report": "project export {out}.giproject -o {out}.tree --evaluated",
}
# ru_maxrss would count the memory that this process had when it started the other.
SCRIPT = """
import atexit, sys
from engine.cli import main
atexit.register(lambda: print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]))
main(sys.argv[1:])
"""


def measured(step, size):
    places = {"corpus": repeated_treebank(size), "out": Path(os.environ["GI_HOME"]) / f"o{size}"}
    command = [sys.executable, "-c", SCRIPT, *(word.format(**places) for word in step.split())]
    began = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return time.perf_counter() - began, int(done.stdout.split()[-1]) * 1024 // 10**6


def run():
    rows = []
    for title, step in STEPS.items():
        measured(step, 3000)  # Compiles the kernels.
        (small, less), (large, more) = (measured(step, size) for size in SIZES)
        rows.append([title, f"{small:.1f}", f"{large:.1f}", f"{large / small:.1f}", less, more])
    headings = ["Command", "50,000, s", "500,000, s", "Ratio", "50,000, MB", "500,000, MB"]
    table("Scale", headings, rows)
