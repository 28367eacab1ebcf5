"""Reading all of CRAFT, beside nltk.Tree.fromstring. Each reader has a process of its own."""

import json
import statistics
import subprocess
import sys

from tests.benchmarks.measuring import corpus_path, table

SCRIPT = """
import json, sys, time
from pathlib import Path
folder = Path(sys.argv[1])
began = time.perf_counter()
{prepare}
ready = time.perf_counter()
trees = {read}
ended = time.perf_counter()
peak = int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1024
print(json.dumps([len(trees), ready - began, ended - ready, peak]))
"""
READERS = {
    "GI Desktop": ("import engine; engine.sample_corpus()", "engine.read_corpus(folder)"),
    "nltk.Tree.fromstring": (
        "import nltk",
        "[nltk.Tree.fromstring(line) for path in sorted(folder.glob('*.tree'))"
        " for line in path.read_text().splitlines() if line.strip()]",
    ),
}


def measured(prepare, read):
    command = [
        sys.executable,
        "-c",
        SCRIPT.format(prepare=prepare, read=read),
        corpus_path("craft"),
    ]
    runs = [json.loads(subprocess.check_output(command)) for _ in range(3)]
    return [statistics.median(column) for column in zip(*runs, strict=True)]


def run():
    results = {name: measured(*reader) for name, reader in READERS.items()}
    headings = ["Reader", "Trees", "Loading the library, s", "Reading, s", "Peak memory, MB"]
    ours, theirs = results.values()
    rows = [[name, *row[:3], round(row[3])] for name, row in results.items()]
    ratios = f"{theirs[2] / ours[2]:.1f} times as fast", f"{ours[3] / theirs[3]:.0%}"
    table("Reading craft", headings, [*rows, ["Ours against it", "", "", *ratios]])
