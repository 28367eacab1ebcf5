"""Pair a sentence's gold and test trees, marked with their differences for drawing."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.application.analysis.induction import Induction
from engine.application.drawing.marked_tree import MarkedTree
from engine.application.search.hits import Hits
from engine.application.search.layers import CORRECTED, GOLD
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.interlinear import TRANSLATION
from engine.data.corpus.record import Record
from engine.data.corpus.spans import Origin
from engine.evaluation.comparison import Comparison
from engine.evaluation.marks import Mark
from engine.evaluation.score import Score


@dataclass(frozen=True)
class TreePair:
    gold: MarkedTree | None = None
    test: MarkedTree | None = None
    score: Score | None = None

    def with_hits(self, found: Sequence[Hits], sentence: int) -> "TreePair":
        """The pair with the search matches in sentence ``sentence`` highlighted."""
        gold, test = self.gold, self.test
        for hits in found:
            places = [hit[1:] for hit in hits.within(sentence)]
            if hits.layer == CORRECTED:
                gold, test = (tree and tree.with_found(places) for tree in (gold, test))
            elif hits.layer == GOLD and gold:
                gold = gold.with_found(places)
            else:
                test = test and test.with_found(places)
            if test and hits.moves:
                test = replace(test, moves=tuple(hits.moves(sentence, test.record)))
        return replace(self, gold=gold, test=test)


def marked_tree(
    corpus: Corpus, index: int, marks: Sequence[Mark] = (), tree: Record | None = None
) -> MarkedTree:
    """Prepare a sentence's own tree for drawing, or another ``tree`` over the same words."""
    record, text = tree or corpus.record(index), corpus.text
    flags = text.punctuation[text.offsets[index] : text.offsets[index + 1]].tolist()
    punctuation = frozenset(
        at for at, flag in zip(record.overt_terminals(), flags, strict=True) if flag
    )
    translation = translation_of(corpus, index)
    return MarkedTree(record, list(marks), punctuation=punctuation, translation=translation)


def translation_of(corpus: Corpus, index: int) -> str:
    column = corpus.sentences.texts.get(TRANSLATION)
    return "" if column is None else corpus.strings[column[index]]


def gold_only_pair(corpus: Corpus, index: int) -> TreePair:
    return TreePair(marked_tree(corpus, index) if corpus.has_tree[index] else None)


def compared_pair(comparison: Comparison, index: int) -> TreePair:
    """The gold and test trees of one sentence of a comparison, with their marks and score."""
    if not comparison.scored[index]:
        return gold_only_pair(comparison.gold, index)
    gold_marks, test_marks = comparison.marks(index)
    return TreePair(
        marked_tree(comparison.gold, index, gold_marks),
        marked_tree(comparison.pairing.test, comparison.pairing.partner[index], test_marks),
        comparison.score_of([index]),
    )


def induced_pair(induction: Induction, row: int) -> TreePair:
    """The gold and induced trees of one sentence, with each phrase's origin and confidence."""
    pair = compared_pair(induction.comparison, row) if induction.comparison else TreePair()
    test = pair.test or marked_tree(induction.trees, row)
    origins = induction.origins[induction.trees.phrases.rows(row)].tolist()
    test = replace(test, origins=[Origin(origin) for origin in origins])
    confidences = getattr(induction.model, "confidences", None)
    if confidences and row not in induction.stored:
        one = np.array([row])
        found = confidences(induction.tagged.text.take(one), induction.spans.take(one))
        test = replace(test, confidences=found.tolist())
    return replace(pair, test=test)
