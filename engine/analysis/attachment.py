"""Unlabelled attachment score of a dependency grammar on a corpus's short sentences."""

import numpy as np

from engine.automata.measures import Attachment, attachment_of
from engine.automata.model import Automata
from engine.corpus.corpus import Corpus
from engine.dependencies.shapes import restricted
from engine.dependencies.treebank import DependencyTree, dependency_trees
from engine.progress import Report, silent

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
            heads = tuple(restricted(tree.heads, kept))
            trees.append(DependencyTree(tree.index, positions, words, (), tags, heads))
    return trees


def attachment_in(corpus: Corpus, automata: Automata, report: Report = silent) -> Attachment:
    """Parse the corpus's short sentences with the automata, and count the correct heads."""
    total = Attachment()
    for tree in short_gold_trees(corpus, report):
        parse = automata.parse(tree.tags)
        total += attachment_of(tree, parse.heads if parse else None)
        if total.sentences % 200 == 0:
            report("")
    return total
