"""Unlabelled attachment score of a dependency grammar on a corpus's short sentences."""

import numpy as np

from engine.data.corpus.corpus import Corpus
from engine.data.dependencies.tree_algorithms import restrict_tree
from engine.data.dependencies.treebank import DependencyTree, dependency_trees
from engine.models.automata.metrics import AttachmentCounts, score_heads
from engine.models.automata.model import Automata
from engine.support.progress import Report, silent

SCORED_LENGTH, SCORED_SENTENCES = 10, 10_000


def short_gold_trees(corpus: Corpus, report: Report = silent) -> list[DependencyTree]:
    """The gold dependency trees of short sentences, over only the words that induction sees.

    Head rules keep some tokens that induction treats as punctuation, such as $.
    """
    short = corpus.take(np.flatnonzero(corpus.text.within(SCORED_LENGTH))[:SCORED_SENTENCES])
    text, trees = short.text, []
    for tree in dependency_trees(short, progress=report):
        punctuation = text.punctuation[text.offsets[tree.index] :]
        kept = [at for at, position in enumerate(tree.positions) if not punctuation[position]]
        if tree.heads and kept:
            positions = tuple(tree.positions[at] for at in kept)
            words, tags = (tuple(field[at] for at in kept) for field in (tree.words, tree.tags))
            heads = tuple(restrict_tree(tree.heads, kept))
            trees.append(DependencyTree(tree.index, positions, words, (), tags, heads))
    return trees


def evaluate_attachment(
    corpus: Corpus, automata: Automata, report: Report = silent
) -> AttachmentCounts:
    """Parse the corpus's short sentences with the automata, and count the correct heads."""
    total = AttachmentCounts()
    for tree in short_gold_trees(corpus, report):
        parse = automata.parse(tree.tags)
        total += score_heads(tree, parse.heads if parse else None)
        if total.sentences % 200 == 0:
            report("")
    return total
