"""Patterns refined from marked matches, and the time that a table of matches takes."""

import random
import statistics
import tempfile
import time
from pathlib import Path

import numpy as np

from engine import Coding, find_matches, read_corpus
from engine.application.search.by_example import Aspect, ExampleTree, SelectedNode
from engine.application.search.execution import find
from engine.application.search.layers import GOLD, SearchLayers
from engine.application.search.query import read_query
from engine.application.search.refining import refine
from tests.benchmarks.measuring import corpus_path, table

VERB = "MD|VB|VBD|VBG|VBN|VBP|VBZ=verb"
CLAUSE = "@S < ({} $++ (@VP <+(@VP) (" + VERB + " $++ {})))"
RELATIONS = {
    "Overt subject, verb, overt object": CLAUSE.format(
        "/^NP-SBJ/=a !<: -NONE-", "(/^NP(-[0-9]+|=[0-9]+)*$/=b !<: -NONE-)"
    ),
    "Subject, copula, predicate NP": CLAUSE.format("/^NP-SBJ/=a", "/^NP.*-PRD/=b"),
    "Passive subject and its trace": CLAUSE.format("/^NP-SBJ/=a", "(@NP=b <: -NONE-)").replace(
        VERB, "VBN=verb"
    ),
    "Verb and its place adverbial": f"@VP < ({VERB} $++ /^PP.*-LOC/=b)",
}
TRIALS = 20


def search(pattern, layer):
    """Each match by its sentence and nodes."""
    hits = find(read_query(pattern), layer)
    found = (hits.nodes_of(match) for match in range(hits.count))
    return {
        (each[""].sentence, *sorted((n, h.node) for n, h in each.items())): each for each in found
    }


def refine_once(layer, wanted, chance, marks, known):
    """From one wanted match, with only labels and order ticked. Marks are drawn at random."""
    example = wanted[chance.choice(list(wanted))]
    aspects = frozenset({Aspect.LABEL, Aspect.ORDER})
    selected = [SelectedNode(hit.node, name, aspects) for name, hit in example.items() if name]
    first = ExampleTree(layer.corpus, example[""].sentence).write_pattern(selected)
    found = known[first] = known.get(first) or search(first, layer)
    right, wrong = (
        [h for key, h in found.items() if (key in wanted) is kept] for kept in (True, False)
    )
    right, wrong = (chance.sample(each, min(marks, len(each))) for each in (right, wrong))
    refined = refine(first, layer, [example, *right], wrong).pattern
    known[refined] = known.get(refined) or search(refined, layer)
    return [rates(each, wanted) for each in (found, known[refined])]


def rates(found, wanted):
    both = len(found.keys() & wanted.keys())
    return 100 * both / len(found), 100 * both / len(wanted)


def refining(layer):
    rows = []
    for title, pattern in RELATIONS.items():
        wanted, known = search(pattern, layer), {}
        trials = [refine_once(layer, wanted, random.Random(s), 5, known) for s in range(TRIALS)]
        before, after = np.mean(trials, axis=0)
        worst = min(2 * p * r / (p + r) for _, (p, r) in trials)
        middle = statistics.median(2 * p * r / (p + r) for _, (p, r) in trials)
        figures = (*before, *after, middle, worst)
        rows.append([title, f"{len(wanted):,}", *(f"{each:.1f}" for each in figures)])
    headings = "P before", "R before", "P refined", "R refined", "Median F1", "Lowest F1"
    table("Refining", ["Relation in `craft`", "Matches", *headings], rows)


def timing(layer):
    pronoun = Coding("kind", (("pronoun", "=x <<# PRP"), ("plural", "=x <<# NNS")))
    rows = []
    for pattern, codings in (("@NP", ()), ("@S|VP|PP=top < @NP=x", (pronoun,))):
        query, times = read_query(pattern), [time.perf_counter()]
        find(query, layer)
        times.append(time.perf_counter())
        matches = find_matches(layer.corpus, pattern, codings)
        times.append(time.perf_counter())
        with tempfile.TemporaryDirectory() as folder:
            for name in ("matches.csv", "matches.sqlite"):
                matches.save(Path(folder, name))
                times.append(time.perf_counter())
        title = f"`{pattern}`".replace("|", "\\|") + ", with a column of patterns" * len(codings)
        rows.append([title, f"{len(matches):,}", *(f"{each:.2f}" for each in np.diff(times))])
    headings = "Search, s", "Search and table, s", "CSV, s", "SQLite, s"
    table("Tables", ["Table of `craft`", "Rows", *headings], rows)


def run(name="craft"):
    corpus = read_corpus(corpus_path(name))
    layer = SearchLayers(corpus, np.arange(len(corpus))).layer(GOLD, read_query("NP"))
    refining(layer)
    timing(layer)
