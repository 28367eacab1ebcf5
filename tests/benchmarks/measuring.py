"""What benchmarks share: the corpora, a timer, tables in Markdown, and a window."""

import os
import re
import statistics
import time
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from engine import read_corpus


def corpus_path(name):
    return Path(os.environ["GI_CORPORA"]) / name


@cache
def corpus(name):
    return read_corpus(corpus_path(name))


@cache
def repeated_treebank(count):
    """One file of ``count`` trees: copies of wsj-sample, indented as it is.

    Each copy has proper nouns of its own, so that the vocabulary grows as in a real corpus.
    """
    text = "".join(path.read_text() for path in sorted(corpus_path("wsj-sample").rglob("*.mrg")))
    trees = re.split(r"^(?=\()", text, flags=re.MULTILINE)[1:]
    path = Path(os.environ["GI_HOME"]) / f"{count}.mrg"
    with path.open("w") as out:
        for copy, first in enumerate(range(0, count, len(trees))):
            out.write(re.sub(r"(\(NNP [^()\s]+)", rf"\g<1>{copy}", "".join(trees[: count - first])))
    return path


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def median_seconds(work, repeats=5):
    """After one run that is not timed."""
    work()
    return statistics.median(seconds(work) for _ in range(repeats))


def table(title, headings, rows):
    print(f"\n### {title}\n\n| {' | '.join(headings)} |\n|{'---|' * len(headings)}")
    for row in rows:
        cells = (f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in row)
        print(f"| {' | '.join(cells)} |", flush=True)


def settle(window):
    from PySide6.QtWidgets import QApplication

    while window.session.jobs.busy:
        QApplication.processEvents()
        time.sleep(0.001)
    QApplication.processEvents()


@contextmanager
def window_on(*paths):
    from PySide6.QtWidgets import QApplication

    from gi_desktop.app import show_window

    QApplication.instance() or QApplication([])
    window = show_window()
    window.opening.open(paths)
    settle(window)
    try:
        yield window
    finally:
        window.close()
