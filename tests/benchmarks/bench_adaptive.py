"""What annotation teaches the adaptive method, whether its queue helps, and how long it takes."""

import statistics
from functools import cache
from itertools import product

import numpy as np

from engine import Settings, induce
from engine.application.analysis.induction import induce_scope
from engine.application.analysis.scope import Scope
from engine.application.review.cross_validation import TrainingSet
from engine.application.review.simulation import ORDERS, simulate_annotator
from engine.data.corpus.labels import PHRASE_KINDS
from tests.annotator import f1_above_base_chunks
from tests.benchmarks.measuring import corpus, median_seconds, table
from tests.benchmarks.processes import in_processes

SEEDS, SIZES = range(5), (0, 10, 50, 200)
EVERYTHING = {"method": "adaptive", "chunks": PHRASE_KINDS, "level": None}
# Each corpus without the part on which settings were chosen.
REPORTED = {
    "wsj-sample": slice(None),
    "craft": slice(15_415, None, 5),
    "squoia-de": slice(2083, None),
    "squoia-es": slice(2038, None),
}


def part(name, rows=None):
    return corpus(name).take(np.arange(len(corpus(name)))[rows or REPORTED[name]])


def spread(scores):
    return f"{statistics.mean(scores):.1f} ({min(scores):.1f} to {max(scores):.1f})"


@cache
def scope_of(name):
    return Scope(part(name), 30)


def taught_scores(name, seed):
    course = TrainingSet.of(scope_of(name), Settings(seed=seed, **EVERYTHING))
    order = np.random.default_rng(seed).permutation(len(scope_of(name).indices))
    return [course.gold_f1(course.train_on(order[:size]), order[SIZES[-1] :]) for size in SIZES]


def accuracy():
    found, rows = in_processes(taught_scores, product(REPORTED, SEEDS)), []
    for name in REPORTED:
        by_size = zip(*(found[name, seed] for seed in SEEDS), strict=True)
        rows.append([name, len(scope_of(name).indices) - SIZES[-1], *map(spread, by_size)])
    headings = ["Corpus", "Scored", "0 (separators)", *map(str, SIZES[1:])]
    table("F1 by annotated sentences", headings, rows)


def above_base_chunks_scores(name, seed):
    whole = scope_of(name).corpus
    shuffled = whole.take(np.random.default_rng(seed).permutation(len(whole))[:1000])
    return list(f1_above_base_chunks(shuffled, [0, 15, 50]))


def above_base_chunks():
    found, rows = in_processes(above_base_chunks_scores, product(REPORTED, range(3))), []
    for name in REPORTED:
        by_size = zip(*(found[name, seed] for seed in range(3)), strict=True)
        rows.append([name, *map(spread, by_size)])
    table("Above the rules' chunks", ["Corpus", "0 (rules as units)", "15 done", "50 done"], rows)


def level_one_f1(first, length, seed, method="adaptive"):
    settings = Settings(method=method, seed=seed, max_length=length, chunks=PHRASE_KINDS)
    return induce(part("wsj-sample", slice(first, None)), settings).score.f1


def level_one():
    sets = list(product((0, 1300), (10, 30)))
    found, rows = in_processes(level_one_f1, ((*at, s) for at in sets for s in SEEDS)), []
    for first, length in sets:
        title = f"WSJ{length}" + f", without the first {first:,}" * bool(first)
        ours = spread([found[first, length, seed] for seed in SEEDS])
        rows.append([title, level_one_f1(first, length, 0, "separators"), ours])
    table("Level-1 chunks on every sentence", ["Corpus", "Separators, correct", "Adaptive"], rows)


def replayed(name, order, seed):
    return simulate_annotator(scope_of(name), Settings(seed=seed, **EVERYTHING), 100, order).points


def queue():
    runs, rows = in_processes(replayed, product(REPORTED, ORDERS, SEEDS)), []
    for name, at in product(REPORTED, (5, -1)):
        ours, theirs = (np.array([runs[name, order, s][at] for s in SEEDS]) for order in ORDERS)
        (_, _, edits, f1), (_, words, their_edits, their_f1) = ours.mean(0), theirs.mean(0)
        wins = f"{(ours[:, 3] > theirs[:, 3]).sum()} of {len(SEEDS)}"
        rows.append([name, round(words), f1, their_f1, wins, round(edits), round(their_edits)])
    headings = ["Corpus", "Words", "Queue", "Random", "Queue wins", "Edits, queue", "Edits, random"]
    table("The review queue against random order, at equal words read", headings, rows)


def speed_row(method):
    whole, settings = corpus("wsj-sample"), Settings(**EVERYTHING | {"method": method})
    source = whole.take(np.random.default_rng(0).permutation(len(whole))[:200])
    taken = median_seconds(lambda: induce_scope(Scope(whole, None, source), settings).spans, 3)
    return [method, taken]


def speed():
    headings = ["Method", "Learn and parse, s"]
    table("Learning from 200 sentences", headings, map(speed_row, ("adaptive", "separators")))


def run():
    accuracy()
    above_base_chunks()
    level_one()
    queue()
    speed()
