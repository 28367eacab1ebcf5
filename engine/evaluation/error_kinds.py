"""Blame each wrong bracket on one boundary, and name it by what gold joins there.

Kummerfeld, Hall, Curran and Klein (2012) name errors too, but by repairing the tree step by step.
"""

import numpy as np

from engine.arrays import Array, among
from engine.corpus.spans import span_keys
from engine.evaluation.comparison import Comparison
from engine.evaluation.junctions import Kind, depths, junctions, lowest_inside, places
from engine.evaluation.marks import Mark

KINDS = {
    Kind.PP_ATTACHMENT: ("PP attachment", "Where a prepositional phrase belongs: the man | in it."),
    Kind.COORDINATION: ("Coordination", "What a conjunction joins: old men | and | women."),
    Kind.NP_INTERNAL: ("NP-internal structure", "The parts of a noun phrase: the | old | man."),
    Kind.CLAUSE_ATTACHMENT: ("Clause attachment", "Where a clause belongs: said | that it fell."),
    Kind.VERB_GROUP: ("Verb groups", "Auxiliaries, verbs and particles: has | given | up."),
    Kind.COMPLEMENT: ("Verb and complements", "A verb and its objects: gave | her | the book."),
    Kind.SUBJECT: ("Subject and predicate", "The main break in a clause: the cat | sat down."),
    Kind.PREPOSITION: ("Preposition and object", "The first break in a PP: in | the house."),
    Kind.MODIFIER: ("Adverbs and adjectives", "Their phrases, and where they belong: very | old."),
    Kind.LABEL: ("Label only", "The other tree has the same words under another label."),
    Kind.ONE_WORD: ("One-word phrases", "A phrase of one word that only one tree has."),
    Kind.DISCONTINUOUS: ("Discontinuous phrases", "A phrase with a gap that only one tree has."),
    Kind.OTHER: ("Other", "No kind fits, or the treebank's labels there are not known."),
}
_LAST = (1 << 16) - 1


def gold_sentences(comparison: Comparison) -> Array:
    """The gold sentence of each test bracket, or -1."""
    partner = comparison.pairing.partner
    gold = np.full(len(comparison.pairing.test), -1)
    gold[partner[partner >= 0]] = np.flatnonzero(partner >= 0)
    return np.asarray(gold[comparison.test_brackets.sentence])


def kinds_of_errors(comparison: Comparison, missed: Array, wrong: Array) -> tuple[Array, Array]:
    """The kind of each of these gold brackets, and of each of these test brackets."""
    pairing, gold, test = comparison.pairing, comparison.gold_brackets, comparison.test_brackets
    content = pairing.gold_text.content
    kind, depth = junctions(comparison.gold, gold, pairing.gold_text)
    sentences = gold_sentences(comparison)
    # Test brackets in the positions of gold's words.
    first = content.offsets[np.maximum(sentences, 0)]
    test_start, test_end = first + test.start, first + test.end
    lengths = np.append(content.lengths[:-1], content.lengths[-1:] + 1)
    shift = pairing.test_text.content.offsets[np.maximum(pairing.partner, 0)] - content.offsets[:-1]
    boundaries = np.arange(len(depth))
    test_depth = np.take(
        depths(test, pairing.test_text), boundaries + np.repeat(shift, lengths), mode="clip"
    )
    # Least for the boundary that is highest in gold, and then for the last.
    word = boundaries - np.repeat(content.offsets[:-1], lengths)
    in_gold = depth << 24 | (_LAST - word) << 8 | kind

    def highest(order: Array, start: Array, end: Array) -> Array:
        kinds, wide = np.full(len(start), Kind.ONE_WORD.value), end - start > 1
        kinds[wide] = lowest_inside(order, start[wide], end[wide]) & 0xFF
        return kinds

    # A missed phrase is blamed on the boundary where the test tree first splits it.
    gold_start, gold_end, _ = places(gold, pairing.gold_text)
    missed_kinds = highest(test_depth << 40 | in_gold, gold_start[missed], gold_end[missed])
    # An extra phrase is blamed on what it joins, and a crossing one on the edge that cuts deeper.
    start, end = test_start[wrong], test_end[wrong]
    cut = kind[np.where(depth[start] > depth[end], start, end)]
    crossing = comparison.test_side.marks[wrong] == Mark.CROSSING
    wrong_kinds = np.where(crossing, cut, highest(in_gold, start, end))

    gold_keys = span_keys(gold.sentence, gold.start, gold.end)
    test_keys = span_keys(sentences, test.start, test.end)
    missed_kinds[among(gold_keys[missed], np.sort(test_keys[wrong]))] = Kind.LABEL
    wrong_kinds[among(test_keys[wrong], np.sort(gold_keys[missed]))] = Kind.LABEL
    missed_kinds[~gold.continuous[missed]] = Kind.DISCONTINUOUS
    wrong_kinds[~test.continuous[wrong]] = Kind.DISCONTINUOUS
    return missed_kinds, wrong_kinds
