"""The paper's table 4 on our data, and the speed of learning, parsing and drawing."""

import math
import time
from itertools import product

import nltk

from engine.application.drawing.graph_layout import lay_out_graph
from engine.models.automata.experiment import evaluate_automata, learn_automata, tune_and_train
from engine.models.automata.grammar import pcfg_text
from engine.models.automata.learners import AutomataOptions
from tests.benchmarks.measuring import (
    corpus,
    corpus_path,
    median_seconds,
    seconds,
    settle,
    table,
    window_on,
)
from tests.benchmarks.wsj_split import dependency_split

LEARNERS = [
    {"name": "ngram", "order": 1},
    {"name": "ngram", "order": 2},
    {"name": "mdi", "alpha": 0.0002},
    {"name": "mdi", "alpha": 0.005},
    {"name": "mdi"},
    {"name": "mdi", "smooth": True},
    {"name": "alergia"},
]


def accuracy(train, test):
    rows = []
    for pooled, options in product((False, True), LEARNERS):
        asked = AutomataOptions(**options, pooled=pooled)
        model, _ = tune_and_train(train, asked)
        fit, attached, _ = evaluate_automata(model, test)
        names = ["pooled" if pooled else "per tag", asked.title + ", smoothed" * asked.smooth]
        sizes = [f"{model.states:,}", f"{model.edges:,}"]
        rows.append([*names, *sizes, fit.perplexity, fit.missed, attached.words, attached.pos])
    headings = ["Automata", "Learner", "States", "Edges", "Perplexity", "Missed", "%Words", "%POS"]
    table("Automata on wsj-dependencies", headings, rows)


def learning():
    sample, rows = corpus("wsj-sample"), []
    for learner in (
        AutomataOptions("ngram"),
        AutomataOptions("alergia", 0.05),
        AutomataOptions("mdi", 0.0002),
        AutomataOptions(),
    ):

        def work(learner=learner):
            learn_automata(sample, learner.name, alpha=learner.alpha, coordination=True)

        rows.append([learner.title, median_seconds(work)])
    rows = [[title, taken, taken / rows[0][1]] for title, taken in rows]
    headings = ["Learner", "Seconds", "Times the n-gram"]
    table("All 3,914 trees of wsj-sample, finding heads included", headings, rows)


def parsing(train, test):
    model, _ = tune_and_train(train, AutomataOptions())
    peer = nltk.ViterbiParser(nltk.PCFG.fromstring(pcfg_text(model)), max_time=None)
    sentences = [tree.tags for tree in test.trees if len(tree.tags) <= 8][::4]
    theirs = []
    slow = seconds(lambda: theirs.extend(next(peer.parse(tags)) for tags in sentences))
    quick = median_seconds(lambda: [model.parse(tags) for tags in sentences])
    same = sum(
        math.isclose(tree.logprob(), model.parse(tags).log2_probability)
        for tree, tags in zip(theirs, sentences, strict=True)
    )
    rows = [[f"{1000 * quick:.1f}", f"{1000 * slow:,.0f}", f"{slow / quick:,.0f}", same]]
    headings = ["Ours, ms", "nltk.ViterbiParser, ms", "Times as fast", "Same probability"]
    table(f"Parsing {len(sentences)} test sentences of at most 8 words", headings, rows)


def drawing():
    from PySide6.QtWidgets import QApplication

    def timed(name, action):
        start = last = time.perf_counter()
        action()
        pause, busy = 0, True
        while busy:
            busy = window.session.jobs.busy
            QApplication.processEvents()
            pause, last = max(pause, time.perf_counter() - last), time.perf_counter()
            time.sleep(0.001)
        graph = pane.view.graph
        bare = seconds(lambda: lay_out_graph(graph.excerpt, graph.downwards))
        return [name, len(graph.routes), *(f"{1000 * s:,.0f}" for s in (last - start, pause, bare))]

    with window_on(corpus_path("wsj-sample")) as window:
        tab = window.automata_tab.contents
        pane = tab.graph.panes[0]
        tab.controls.learner.kind.show_value("ngram")
        window.tabs.setCurrentWidget(window.automata_tab)
        settle(window)
        model, rows = tab.focus.study.learned[0].model, []
        for states in (5, 50, 10_000):
            key = min(model, key=lambda key, states=states: abs(model[key].states - states))
            name = f"First view of {model[key].states} states"
            rows.append(timed(name, lambda key=key: tab.focus.look_at(key)))
        for name, stop in (("Slider further right", 45), ("Slider at its end", 1000)):
            rows.append(timed(name, lambda stop=stop: pane.slider.setValue(stop)))
    headings = ["Step", "Arrows", "Until drawn, ms", "Longest pause of the window, ms"]
    table("Drawing n-gram automata of wsj-sample", [*headings, "One layout alone, ms"], rows)


def run():
    train, test = dependency_split()
    accuracy(train, test)
    learning()
    parsing(train, test)
    drawing()
