"""Tree search beside nltk.tgrep, how it grows with the corpus, and how well trees are drawn."""

import numpy as np

from engine.application.analysis.tree_pair import gold_only_pair
from engine.application.drawing.layout import BranchStyle, estimate_width
from engine.application.drawing.outline import DisplayOptions, build_visible_tree
from engine.application.search.execution import find
from engine.application.search.layers import SearchLayers
from engine.application.search.query import read_query
from tests.benchmarks.measuring import (
    corpus,
    corpus_path,
    median_seconds,
    seconds,
    table,
    window_on,
)
from tests.engine.application.drawing.overlaps import overlaps

PATTERNS = ("NP < PP", "VP < (NP $. PP)", "S < (/^NP/ !< DT)", "PP >> SBAR")


def count(treebank, pattern):
    """From the pattern's text, with nothing kept from an earlier search."""
    query = read_query(pattern)
    return find(query, SearchLayers(treebank, np.arange(len(treebank))).layer("gold", query)).count


def against_nltk():
    from nltk import tgrep
    from nltk.tree import ParentedTree

    treebank, rows = corpus("wsj-sample"), []
    trees = [ParentedTree.convert(sentence.tree.to_nltk()) for sentence in treebank]
    for pattern in PATTERNS:

        def peer(pattern=pattern):
            return sum(map(len, tgrep.tgrep_positions(pattern, trees)))

        ours = median_seconds(lambda pattern=pattern: count(treebank, pattern))
        theirs = median_seconds(peer, 3)
        times = f"{1000 * ours:.0f}", f"{1000 * theirs:.0f}", f"{theirs / ours:.0f}"
        rows.append([f"`{pattern}`", f"{count(treebank, pattern):,}", f"{peer():,}", *times])
    headings = [
        "Pattern on `wsj-sample`",
        "Matches",
        "nltk's",
        "ms",
        "nltk.tgrep, ms",
        "Times as fast",
    ]
    table("Search in wsj-sample", headings, rows)


def growth():
    treebank, rows = corpus("wsj-sample"), []
    for size in (5_000, 50_000, 500_000):
        repeated = treebank.take(np.arange(size) % len(treebank))
        times = (seconds(lambda p=p, r=repeated: count(r, p)) for p in (PATTERNS[2], "DT JJ NN"))
        rows.append([f"{size:,}", *times])
    table(
        "wsj-sample repeated",
        ["Sentences (`wsj-sample` repeated)", f"`{PATTERNS[2]}`, s", "`DT JJ NN`, s"],
        rows,
    )


def drawing():
    from gi_desktop.views.tree_painter import TreeFonts

    with window_on(corpus_path("wsj-sample")) as window:
        measures, rows = (estimate_width, TreeFonts(window.font()).measure), []
        for name in ("wsj-sample", "squoia-de"):
            treebank, found = corpus(name), []
            for index in range(len(treebank)):
                outline = build_visible_tree(
                    gold_only_pair(treebank, index).gold, DisplayOptions(traces=True)
                )
                found += [
                    len(overlaps(outline.lay_out(b, m))) for b in BranchStyle for m in measures
                ]
            rows.append([f"`{name}`", f"{len(treebank):,}", f"{len(found):,}", sum(found)])
        table("Labels that overlap", ["Corpus", "Trees", "Layouts", "Labels that overlap"], rows)


def run():
    against_nltk()
    growth()
    drawing()
