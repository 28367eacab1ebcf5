"""What a few trees teach the span parser, from bare words, with and without an encoder."""

import statistics
import sys
from collections import Counter
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from engine import Settings
from engine.application.analysis.induction import apply_model, induce_scope
from engine.application.analysis.scope import Scope
from engine.application.review.effort import as_constraints, count_brackets, replay_corrections
from engine.data.corpus.builder import build_corpus
from engine.data.corpus.labels import PHRASE_KINDS
from engine.data.corpus.record import Record
from engine.models.encoders.download import download_encoder
from engine.models.encoders.locations import RECOMMENDED_ENCODERS
from engine.models.induction.examples import Constraints
from engine.models.supervision.examples import examples_from_treebank
from engine.support.progress import silent
from tests.benchmarks.measuring import corpus, table
from tests.benchmarks.processes import in_processes

CORPORA, SEEDS = ("wsj-sample", "squoia-de", "keyaki", "icon"), range(3)
SCORED, READ, LONGEST = 600, 3000, 60
ENCODERS = {
    "None": "",
    "XLM-R": RECOMMENDED_ENCODERS[0].name,
    "MiniLM": RECOMMENDED_ENCODERS[1].name,
}
BINS = (0.0, 0.5, 0.6, 0.7, 0.8, 0.9, 1.01)


def bare(gold, with_tags=False):
    records = (Record(list(s.words), list(s.tags) * with_tags) for s in gold)
    return build_corpus(records).with_tagset(gold.tagset if with_tags else None)


@cache
def shuffled(name, seed):
    """The first 600 are scored, and the trees after them are given."""
    whole = corpus(name)
    lengths = whole.text.lengths
    rows = np.flatnonzero((lengths > 0) & (lengths <= LONGEST) & whole.has_tree)
    return whole.take(np.random.default_rng(seed).permutation(rows)[:READ])


def learn(name, seed, trees, encoder="", with_tags=False):
    gold = shuffled(name, seed)
    scope = Scope(bare(gold, with_tags), seed_trees=gold[SCORED : SCORED + trees] or None)
    settings = Settings(method="span", seed=seed, options={"encoder": encoder})
    return induce_scope(scope, settings).model, scope


class Scores(NamedTuple):
    """``brackets`` and ``tagged`` pair each confidence with whether that proposal was right."""

    f1: float
    exact: float
    tags: float
    functions: float
    brackets: list
    tagged: list
    edits: tuple


def evaluate(model, text, gold, replays=False, with_tags=False):
    wanted = examples_from_treebank(gold, silent)
    known = [Constraints(tags=each.known.tags if with_tags else {}) for each in wanted]
    totals, exact, brackets, tagged, functions = np.zeros(3), 0, [], [], []
    for at, (parse, tree) in enumerate(zip(model.predict(text, known), wanted, strict=True)):
        marks = gold.text.punctuation[gold.text.offsets[at] : gold.text.offsets[at + 1]].tolist()
        proposed = as_constraints(parse)
        counts = count_brackets(proposed, tree.known, marks)
        totals, exact = totals + counts, exact + (len(set(counts)) == 1)
        right, theirs = (
            Counter(tree.known.phrases),
            dict(zip(tree.known.phrases, tree.functions, strict=False)),
        )
        for chunk, phrase in zip(proposed.phrases[::-1], parse.phrases[::-1], strict=False):
            brackets.append((phrase.confidence, right[chunk] > 0))
            right[chunk] -= 1
            if chunk in theirs:
                ours = phrase.chunk.label.removeprefix(chunk.label), phrase.edge
                functions.append((any(ours), any(theirs[chunk]), ours == theirs[chunk]))
        tagged += zip(parse.tag_confidences, np.array(parse.tags) == tree.tags, strict=True)
    matched = sum(said and is_same for said, _, is_same in functions)
    with_function = sum(said + had for said, had, _ in functions)
    return Scores(
        200 * totals[0] / totals[1:].sum(),
        100 * exact / len(gold),
        100 * statistics.fmean(is_right for _, is_right in tagged),
        200 * matched / with_function if with_function else np.nan,
        brackets,
        tagged,
        replay_corrections(model, text, [each.known for each in wanted]) if replays else (),
    )


MEASURED = {}


def measure(cases):
    MEASURED.update(in_processes(run_once, [case for case in cases if case not in MEASURED]))


def scores(name, seed, trees, encoder="None", with_tags=False):
    return MEASURED[name, seed, trees, encoder, with_tags]


def run_once(name, seed, trees, encoder, with_tags):
    model, scope = learn(name, seed, trees, ENCODERS[encoder], with_tags)
    replays = name == CORPORA[0] and trees == 200 and not with_tags
    text, gold = scope.whole[:SCORED].text, shuffled(name, seed)[:SCORED]
    found = evaluate(model, text, gold, replays, with_tags)
    print(
        name, seed, trees, encoder, with_tags, np.round(found[:4], 1), file=sys.stderr, flush=True
    )
    return found


def mean(values):
    value = statistics.fmean(values)
    return "" if np.isnan(value) else f"{value:.1f}"


def two_hundred():
    cases = [(name, encoder, False) for encoder in ("None", "XLM-R") for name in CORPORA]
    cases += [(CORPORA[0], "MiniLM", False), (CORPORA[0], "None", True)]
    measure((name, seed, 200, *rest) for name, *rest in cases for seed in SEEDS)
    rows = []
    for name, encoder, with_tags in cases:
        runs = [scores(name, seed, 200, encoder, with_tags) for seed in SEEDS]
        f1, exact, tags, functions = (mean(run[at] for run in runs) for at in range(4))
        spread = f"{f1} ({min(run.f1 for run in runs):.1f} to {max(run.f1 for run in runs):.1f})"
        title = f"{name}, gold tags" if with_tags else name
        rows.append([title, encoder, spread, exact, "" if with_tags else tags, functions])
    headings = [
        "Corpus",
        "Encoder",
        "Labelled F1",
        "Wholly right, %",
        "Tags right, %",
        "Function F1",
    ]
    table("From 200 trees", headings, rows)


def effort():
    rows = []
    for encoder in ENCODERS:
        count, brackets, edits, tags = np.sum(
            [scores(CORPORA[0], s, 200, encoder).edits for s in SEEDS], 0
        )
        saved = f"{100 - 100 * edits / brackets:.1f}"
        rows.append([encoder, brackets / count, edits / count, saved, tags / count])
    headings = ["Encoder", "Brackets a sentence", "Bracket edits", "Saved, %", "Tag edits"]
    table("A replayed annotator", headings, rows)


def calibration():
    measure((name, 0, 200, encoder, False) for encoder in ("None", "XLM-R") for name in CORPORA)
    rows = []
    for encoder in ("None", "XLM-R"):
        runs = [scores(name, 0, 200, encoder) for name in CORPORA]
        for kind in ("brackets", "tagged"):
            pairs = np.array([pair for run in runs for pair in getattr(run, kind)], float)
            bins = np.digitize(pairs[:, 0], BINS)
            groups = [pairs[bins == at] for at in range(1, len(BINS))]
            error = sum(abs(np.diff(group.sum(0))[0]) for group in groups) / len(pairs)
            cells = [f"{100 * group[:, 1].mean():.0f}" for group in groups]
            title = "Brackets" if kind == "brackets" else "Tags"
            rows.append([title, encoder, *cells, f"{100 * error:.1f}"])
    names = ["Under 50", "50 to 60", "60 to 70", "70 to 80", "80 to 90", "Over 90"]
    table("Percent right, by confidence", ["Proposals", "Encoder", *names, "Mean gap"], rows)


def by_trees():
    sizes = [(0, 1000), *product(SEEDS, (50, 10))]
    measure(
        (name, *size, e, False) for size in sizes for e in ("None", "XLM-R") for name in CORPORA
    )
    rows = []
    for encoder in ("None", "XLM-R"):
        for name in CORPORA:
            cells = [mean(scores(name, s, n, encoder).f1 for s in SEEDS) for n in (10, 50, 200)]
            rows.append([name, encoder, *cells, mean([scores(name, 0, 1000, encoder).f1])])
    table("By trees", ["Corpus", "Encoder", "10 trees", "50", "200", "1,000 (one seed)"], rows)


def unlabelled_f1(name, seed, with_tags, method, trees=0, chunked=0):
    gold = shuffled(name, seed)
    given = gold[SCORED : SCORED + trees + chunked]
    scope = Scope(
        gold, chunk_source=given if chunked else None, seed_trees=given if trees else None
    )
    plain = Settings(method=method, seed=seed, word_classes=not with_tags)
    settings = Settings(**{**vars(plain), "chunks": PHRASE_KINDS * bool(chunked), "level": None})
    model = induce_scope(scope, settings).model
    return apply_model(scope, plain, model, np.arange(SCORED)).score.f1


def little_annotation():
    cases = [("span", 0, 0), ("span", 2, 0), ("span", 3, 0), ("adaptive", 0, 200), ("span", 0, 200)]
    texts, rows = list(product(CORPORA[:2], (False, True))), []
    every = ((name, s, tags, *case) for name, tags in texts for s in SEEDS for case in cases)
    found = in_processes(unlabelled_f1, every)
    for name, tags in texts:
        cells = [mean(found[name, seed, tags, *case] for seed in SEEDS) for case in cases]
        rows.append([name, "Gold" if tags else "None", *cells])
    headings = [
        "Corpus",
        "Tags",
        "Nothing",
        "2 trees",
        "3 trees",
        "Chunks, adaptive",
        "Chunks, span",
    ]
    table("Little annotation", headings, rows)


def run():
    for name in filter(None, ENCODERS.values()):
        download_encoder(name)
    two_hundred()
    effort()
    calibration()
    little_annotation()
    by_trees()
