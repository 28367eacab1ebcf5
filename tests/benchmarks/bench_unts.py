"""The UNTS bound: its figures, and its speed beside the paper's program given to HiGHS whole."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations

from engine import Settings, induce
from engine.application.analysis.scope import Scope
from engine.application.comparing.grid import paper_cells
from engine.application.comparing.study import run_study
from engine.application.comparing.unts_report import bound_as_dict
from engine.evaluation.oracles import gold_spans
from engine.evaluation.unts.bound import compute_unts_bound
from engine.evaluation.unts.strings import UntsAlphabet
from engine.support.parallel import core_count, use_executor
from tests.benchmarks.bench_separators import SETS
from tests.benchmarks.measuring import corpus, median_seconds, table

COUNTS, SCORES = (
    ("nodes", "edges", "weight", "constituents"),
    ("bound", "best_f1", "binary_ceiling"),
)
CONTEXTS = ((0, 0), (0, 1), (1, 0), (1, 1), (2, 2))


def sentences(name):
    return Scope(corpus(SETS[name][0]), SETS[name][1]).corpus


def plain_weight(treebank):
    """The paper's recipe, with dictionaries of all substrings and one constraint an edge."""
    import highspy

    text, gold, weights, places = treebank.text.content, gold_spans(treebank), Counter(), []
    for at in range(len(text)):
        tags = tuple(text.tags[text.offsets[at] : text.offsets[at + 1]].tolist())
        phrases = {chunk[:2] for chunk in gold.chunks(at)}
        spans = [(a, b) for a, b in combinations(range(len(tags) + 1), 2) if 1 < b - a < len(tags)]
        places.append([(a, b, tags[a:b]) for a, b in spans])
        for a, b, string in places[-1]:
            weights[string] += 1 if (a, b) in phrases else -1
    edges = {
        (one, other)
        for own in places
        for (a, b, one), (c, d, other) in combinations([p for p in own if weights[p[2]] > 0], 2)
        if a < c < b < d
    }
    solver = highspy.Highs()
    solver.silent()
    for name, value in (("mip_rel_gap", 0.0), ("threads", 1)):
        solver.setOptionValue(name, value)
    chosen = {string: solver.addBinary(obj=-w) for string, w in weights.items() if w > 0}
    for one, other in edges:
        solver.addConstr(chosen[one] + chosen[other] <= 1)
    solver.run()
    return round(-solver.getObjectiveValue())


def figures(name):
    treebank = sentences(name)
    found = bound_as_dict(compute_unts_bound(treebank))
    wider = (compute_unts_bound(treebank, alphabet=UntsAlphabet(*context)) for context in CONTEXTS)
    row = [name, *(f"{found[key]:,}" for key in COUNTS), *(found[key] for key in SCORES)]
    row += [induce(treebank, Settings()).score.f1, "yes" if found["optimal"] else "no"]
    return row, [name, *(each.best_score.f1 for each in wider)]


def run():
    plain, wider = zip(*map(figures, SETS), strict=True)
    headings = ["Strings", "Conflicts", "Weight", "K", "Bound", "Best F1", "Binary"]
    table("UNTS under induction", ["Corpus", *headings, "Separators", "Optimal"], plain)
    table(
        "Best F1 of k-l-UNTS",
        ["Best F1 for k-l", *(f"{k}-{right}" for k, right in CONTEXTS)],
        wider,
    )
    treebank = sentences("WSJ30")
    assert plain_weight(treebank) == compute_unts_bound(treebank).weight
    ours, peer = (
        median_seconds(lambda f=f: f(treebank), 3) for f in (compute_unts_bound, plain_weight)
    )
    table(
        "Seconds on WSJ30",
        ["Bound and best F1, s", "The paper's recipe, weight alone, s", "Ratio"],
        [[ours, peer, ours / peer]],
    )

    def paper(threads):
        with ThreadPoolExecutor(threads) as pool, use_executor(pool):
            run_study(Scope(corpus("craft")), paper_cells(Settings()), references=False)

    several, one = (median_seconds(lambda n=n: paper(n), 1) for n in (core_count(), 1))
    table(
        "Seconds for the paper's tables on CRAFT",
        ["The paper's tables on every core, s", "On one thread, s", "Ratio"],
        [[several, one, several / one]],
    )
