"""Each heavy job on one core, on two, and on a Dask cluster of two workers on this machine."""

from contextlib import ExitStack
from importlib.util import find_spec

import numpy as np

from engine import Settings, induce
from engine.application.analysis.scope import Scope
from engine.application.comparing.grid import ExperimentGrid
from engine.application.comparing.study import run_study
from engine.data.corpus.spans import Spans
from engine.models.induction.base import Evidence
from engine.models.induction.registry import METHODS
from engine.models.ltag.cotraining import Cotraining
from engine.models.ltag.datasets import Datasets
from engine.models.ltag.options import CotrainingOptions
from engine.models.supervision.strategies import parse_with_chunks
from engine.support.cluster import run_on
from engine.support.parallel import limit_cores
from tests.benchmarks.measuring import corpus, seconds, table

KINDS = ("NP", "VP", "PP")
# Sentences enough for a second or two on one core.
PARSED = {
    "separators": 400_000,
    "unsuparse": 200_000,
    "smallest-grammar": 160_000,
    "unsuparse+": 64_000,
    "ccm": 32_000,
    "dmv": 8000,
    "dmv+ccm": 8000,
    "adaptive": 2000,
}
LEARNED = {"ccm": 100_000, "dmv": 15_000, "dmv+ccm": 120_000, "unsuparse+": 10_000}


def sentences(count):
    """Those of CRAFT, over again if need be."""
    text = corpus("craft").text
    return text.take(np.arange(count) % len(text))


def parsing(method):
    chunks = KINDS if method == "adaptive" else ()
    settings = Settings(method=method, chunks=chunks, level=None)
    model = induce(corpus("craft").take(range(0, 30_000, 60)), settings).model

    def prepared(count):
        text = sentences(count)
        return lambda: parse_with_chunks(model, text, Spans.none(count), "correct")

    return f"Parse with {method}", PARSED[method], prepared


def learning(name):
    def prepared(count):
        method, evidence = METHODS[name], Evidence.of_text(sentences(count))
        return lambda: method.learn(evidence, method.options())

    return f"Learn {name}", LEARNED[name], prepared


def cotraining(count):
    trees = corpus("wsj-sample")
    parts = Datasets(trees.take(range(1000)), trees.take(range(2000, 2000 + count)).text)
    return Cotraining(parts, CotrainingOptions(rounds=2)).run


def grid(count):
    part = corpus("craft").take(range(count))
    cells = ExperimentGrid(["separators", "unsuparse"], strategies=["correct", "constrain"]).cells(
        Settings()
    )
    return lambda: run_study(Scope(part), cells, references=False)


def jobs():
    yield from map(parsing, PARSED)
    yield from map(learning, LEARNED)
    yield "Co-train, 2 rounds", 300, cotraining
    yield "Grid of 18 runs", 8000, grid


def rows(address):
    def timed(place, warm_up, work):
        with place:
            warm_up()
            return seconds(work)

    for title, count, prepared in jobs():
        # A quarter of the job is enough for every worker to load its kernels.
        job = prepared(count // 4), prepared(count)
        one, two = timed(limit_cores(1), *job), timed(limit_cores(2), lambda: None, job[1])
        far = timed(run_on(address), *job) if address else None
        yield title, f"{count:,}", one, two, one / two, *((far, one / far) if far else ("n/a",) * 2)


def run():
    with ExitStack() as stack:
        address = None
        if find_spec("distributed"):
            from tests.loopback import Cluster

            address = stack.enter_context(Cluster(2)).address
        table(
            "Seconds on one core, on two, and on two Dask workers",
            ["Job", "Sentences", "One core", "Two cores", "Speed-up", "Dask", "Speed-up"],
            rows(address),
        )
