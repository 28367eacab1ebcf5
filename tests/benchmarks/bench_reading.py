"""Reading beside other programs, and whole commands beside the git revision in GI_BASELINE.

Each has a process of its own. Udapi and treetools are optional, and are used from the Python
in GI_PEERS, or else from this one.
"""

import io
import json
import os
import statistics
import subprocess
import sys
import tarfile
import time
from functools import partial
from pathlib import Path

import numpy as np

from tests.benchmarks.large_files import make_files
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

SENTENCES, FEW = 50_000, 2500
CHECKOUT = Path(__file__).parents[2]
# The format, its file, the peer, that one's package and script, and how often each side runs.
PEERS = (
    ("CoNLL-U", "ud", "Udapi's `Document`", "udapi", "udapi.Document(path)", 3),
    (
        *("CoNLL-U", "ud", "The same with no garbage collection, as `udapy` runs", "udapi"),
        *("import gc, os; gc.disable(); document = udapi.Document(path); os._exit(0)", 1),
    ),
    (
        *("TIGER XML", "tiger", "`ElementTree.parse`", "xml.etree.ElementTree"),
        *("xml.etree.ElementTree.parse(path)", 1),
    ),
    (
        *("NEGRA export", "negra", "treetools", "treetools.treeinput"),
        *("sum(1 for _ in treetools.treeinput.export(path, 'utf-8', quiet=True))", 1),
    ),
)
COMMANDS = {
    "`convert` CoNLL-U to CoNLL-U": ("convert {ud} -o {out}.conllu", 1),
    "`convert` NEGRA export to export": ("convert {negra} -o {out}.export", 1),
    "`convert` TIGER to TIGER": ("convert {tiger} -o {out}.xml", 1),
    "`score --protocol evalb`": ("score {gold} {test} --protocol evalb", 9),
    "`search 'NP < PP'` in `craft`": ("search NP<PP {craft} --count", 5),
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


def beside_nltk():
    results = {name: measured(*reader) for name, reader in READERS.items()}
    headings = ["Reader", "Trees", "Loading the library, s", "Reading, s", "Peak memory, MB"]
    ours, theirs = results.values()
    rows = [[name, *row[:3], round(row[3])] for name, row in results.items()]
    ratios = f"{theirs[2] / ours[2]:.1f} times as fast", f"{ours[3] / theirs[3]:.0%}"
    table("Reading craft", headings, [*rows, ["Ours against it", "", "", *ratios]])


def timed(command, folder=CHECKOUT):
    """Wall and CPU seconds. Bytecode is kept, as it is in an installed copy."""
    environment = {**os.environ, "PYTHONPYCACHEPREFIX": f"{os.environ['GI_HOME']}/bytecode"}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    began, used = time.perf_counter(), sum(os.times()[2:4])
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return time.perf_counter() - began, sum(os.times()[2:4]) - used


def side_by_side(sides, few, many, repeats):
    """Each side is a function of the files. The small ones compile kernels and bytecode."""
    for side in sides:
        side(few)
    runs = [[side(many) for side in sides] for _ in range(repeats)]
    (ours, our_cpu), (theirs, their_cpu) = np.median(runs, axis=0)
    return [f"{each:.1f}" for each in (ours, theirs, theirs / ours, their_cpu / our_cpu)]


def gi_engine(step, folder, files):
    words = (word.format(**files) for word in step.split())
    return timed([sys.executable, "-m", "engine.cli", *words], folder)


def beside_peers(few, many):
    python = os.environ.get("GI_PEERS", sys.executable)
    rows = []
    for title, name, peer, package, script, repeats in PEERS:
        if subprocess.run([python, "-c", f"import {package}"], capture_output=True).returncode:
            print(f"\n{package} is not installed, and is left out.")
            continue
        command = [python, "-c", f"import sys, {package}; path = sys.argv[1]; {script}"]
        sides = (
            partial(gi_engine, f"info {{{name}}}", CHECKOUT),
            lambda files, command=command, name=name: timed([*command, files[name]]),
        )
        rows.append([title, peer, *side_by_side(sides, few, many, repeats)])
    headings = [
        "50,000 sentences in",
        "Peer",
        "Ours, s",
        "Peer's, s",
        "Times as fast",
        "By CPU time",
    ]
    table("Reading beside peers", headings, rows)


def beside_revision(revision, few, many):
    folder = Path(os.environ["GI_HOME"]) / "baseline"
    archive = subprocess.check_output(["git", "archive", revision, "engine"], cwd=CHECKOUT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")

    def row(title, step, repeats):
        sides = [partial(gi_engine, step, each) for each in (CHECKOUT, folder)]
        return [title, *side_by_side(sides, few, many, repeats)]

    headings = ["Whole command", "Now, s", f"At `{revision}`, s", "Times as fast", "By CPU time"]
    table("Commands", headings, (row(title, *command) for title, command in COMMANDS.items()))


def run():
    beside_nltk()
    places = {"craft": corpus_path("craft"), "out": Path(os.environ["GI_HOME"]) / "out"}
    few, many = ({**make_files(count), **places} for count in (FEW, SENTENCES))
    beside_peers(few, many)
    if revision := os.environ.get("GI_BASELINE"):
        beside_revision(revision, few, many)
