"""Whether each sentence of up to 50 tokens can be read in a window of 1280 by 720."""

from collections import Counter

from PySide6.QtWidgets import QApplication

from gi_desktop.views.tree_arrangement import ViewMode
from tests.benchmarks.measuring import corpus_path, table, window_on
from tests.gi_desktop.legibility import faults_of, views_of

LONGEST = 50


def measured(window, name):
    trees, corpus = window.trees_tab.trees, window.session.state.corpus
    wanted = [at for at, sentence in enumerate(corpus) if len(sentence.words) <= LONGEST]
    counts = Counter()
    for at in wanted:
        window.session.select(at)
        QApplication.processEvents()
        if faults := faults_of(trees):
            print(f"{name}, sentence {at + 1}: {', '.join(sorted(faults))}")
        bars = [view.verticalScrollBar() for view in views_of(trees)]
        counts["legible"] += not faults
        counts["whole"] += all(bar.maximum() == bar.minimum() for bar in bars)
        counts[ViewMode.SIDE_BY_SIDE] += trees.arrangement.view is ViewMode.SIDE_BY_SIDE
    shares = (
        100 * counts[key] / len(wanted) for key in ("legible", "whole", ViewMode.SIDE_BY_SIDE)
    )
    return [f"{len(wanted):,}", *(f"{each:.1f}" for each in shares)]


def run():
    rows = []
    for name in ("wsj-sample", "squoia-de", "keyaki"):
        with window_on(corpus_path(name)) as window:
            window.resize(1280, 720)
            rows.append([name, "Analyse", *measured(window, name)])
            window.controls.work["annotate"].click()
            window.treebank.set_task("trees")
            rows.append([name, "Annotate", *measured(window, name)])
    headings = ["Corpus", "Work", "Sentences", "Legible, %", "No scrolling down, %"]
    table("Best fit at 1280 by 720", [*headings, "Not wrapped, %"], rows)
