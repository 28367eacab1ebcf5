"""The accuracy and speed of CCM, DMV and DMV+CCM."""

import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from engine import Settings, induce
from engine.application.analysis.attachment import evaluate_attachment, short_gold_trees
from engine.models.charts.binary_trees import span_posteriors
from engine.models.charts.cells import Cells
from engine.models.induction import baselines, dmv_ccm
from engine.models.induction.base import Evidence
from engine.support.parallel import use_executor
from tests.benchmarks.measuring import corpus, median_seconds, seconds, table

METHODS = (dmv_ccm.CCM, dmv_ccm.DMV, dmv_ccm.DMV_CCM)
SETS = {
    "WSJ10": ("wsj-sample", 10),
    "WSJ30": ("wsj-sample", 30),
    "CRAFT10": ("craft", 10),
    "German10": ("squoia-de", 10),
    "Spanish10": ("squoia-es", 10),
}
CHUNKS = {"chunks": ("NP", "VP", "PP")}
NO_VERBS = {"options": {"verb_bias": 1}}


def induced(name, length, **settings):
    return induce(corpus(name), Settings(max_length=length, protocol="klein-manning", **settings))


def accuracy():
    runs = {"right-branching": {"method": "right"}}
    for method in METHODS:
        plain = runs[method.title] = {"method": method.name}
        if method is not dmv_ccm.CCM:
            runs[f"{method.title}, verb_bias=1"] = plain | NO_VERBS
        runs[f"{method.title} + chunks"] = plain | CHUNKS
        runs[f"{method.title} + chunks, constraining"] = plain | CHUNKS | {"strategy": "constrain"}
    for title, settings in runs.items():
        yield [title, *(induced(*at, **settings).score.f1 for at in SETS.values())]


def attachment():
    names = [name for name, length in SETS.values() if length == 10]

    def neighbours(name, step):
        right = [
            head == (at + step if at + step < len(tree.heads) else -1)
            for tree in short_gold_trees(corpus(name))
            for at, head in enumerate(tree.heads)
        ]
        return 100 * sum(right) / len(right)

    yield ["the word before", *(neighbours(name, -1) for name in names)]
    yield ["the word after", *(neighbours(name, 1) for name in names)]
    for title, settings in {
        "DMV": {"method": "dmv"},
        "DMV, verb_bias=1": {"method": "dmv", **NO_VERBS},
        "DMV + chunks": {"method": "dmv", **CHUNKS},
        "the DMV part of DMV+CCM": {"method": "dmv+ccm"},
    }.items():
        results = (induced(name, 10, **settings) for name in names)
        yield [title, *(evaluate_attachment(r.corpus, r.model.automata()).words for r in results)]


def speed():
    text = corpus("wsj-sample").text
    text = text.take(np.flatnonzero(text.within(30)))
    evidence, cells = Evidence.of_text(text), Cells(text.content.offsets)

    def train():
        dmv_ccm.CCM.learn(evidence, dmv_ccm.CCM.options(train_length=30))

    ours = median_seconds(train, 3)
    with ThreadPoolExecutor(1) as executor, use_executor(executor):
        alone = median_seconds(train, 3)
    weights = np.ones(len(cells))
    python = 30 * seconds(lambda: span_posteriors.py_func(cells.offsets, cells.first, weights))
    for title, taken in (
        ("every core", ours),
        ("one thread", alone),
        ("the charts alone in plain Python (one round, times 30)", python),
    ):
        yield [title, taken, taken / ours]


def whole_corpus(method):
    text, made = corpus("craft").text, []

    def work():
        made[:] = [induced("craft", None, method=method.name)]
        return made[0].score.f1

    taken = seconds(work)
    tracemalloc.start()
    f1, peak = work(), tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    model = made[0].model
    one = text.take(np.flatnonzero(text.content.lengths == 30)[:1])
    costs = taken, peak >> 20, 1000 * median_seconds(lambda: model.parse(one))
    if method not in METHODS:
        return [method.title, f1, "", "", *costs]
    in_pieces = int((text.content.lengths > model.parse_length).sum())
    return [method.title, f1, f"{model.history.used:,}", f"{in_pieces:,}", *costs]


def run():
    table("F1 under klein-manning", ["Method", *SETS], accuracy())
    short = [title for title, (_, length) in SETS.items() if length == 10]
    table("Words with the right head, %", ["Head", *short], attachment())
    table("30 CCM iterations on all of WSJ30", ["CCM on", "Seconds", "Ratio"], speed())
    table(
        "All of CRAFT",
        ["Method", "F1", "Learned from", "In pieces", "Seconds", "Peak MB", "30 words, ms"],
        map(whole_corpus, (baselines.RIGHT, *METHODS)),
    )
