"""Pair a tree that is being edited with its gold tree, marked up for drawing."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.application.analysis.tree_pair import (
    TreePair,
    compared_pair,
    gold_only_pair,
    marked_tree,
    translation_of,
)
from engine.application.drawing.marked_tree import MarkedTree
from engine.data.corpus.builder import build_corpus
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.record import Record
from engine.data.corpus.spans import Origin
from engine.data.editing.differences import PHRASE, find_differences
from engine.data.editing.nodes import accept_all, is_proposed_tag, origins
from engine.evaluation.comparison import Comparison, compare
from engine.evaluation.marks import Mark
from engine.evaluation.pairing import pair_in_order
from engine.evaluation.protocols import named_protocol


def scored_pair(
    sentence: Corpus, tree: Record, protocol: str, confidences: Sequence[float] = ()
) -> tuple[TreePair, Comparison | None]:
    """Score a tree against gold, and mark both for drawing.

    Args:
        sentence: A corpus of the one sentence. With no gold tree, the comparison is None.
        confidences: The model's confidence in each phrase of ``tree``.
    """
    made_by, comparison, pair = origins(tree), None, TreePair()
    if sentence.has_tree[0]:
        test, rules = (
            build_corpus([accept_all(tree)]).with_tagset(sentence.tagset),
            named_protocol(protocol),
        )
        vars(test).update(text=sentence.text)  # The words are the same, and gold's tags decide.
        given = np.array(made_by) != Origin.INDUCED
        comparison = compare(sentence, pair_in_order(sentence, test, rules), rules, given=given)
        pair = compared_pair(comparison, 0)
    shown = pair.test or marked_tree(sentence, 0, tree=accept_all(tree))
    shown = replace(shown, origins=made_by, confidences=list(confidences))
    shown = replace(shown, translation=translation_of(sentence, 0))
    return replace(pair, test=shown), comparison


def editor_pair(
    sentence: Corpus, tree: Record, confidences: Sequence[float] = (), doubtful: int | None = None
) -> TreePair:
    """Mark a tree for the tree editor, showing which labelled phrases differ from any gold.

    Args:
        sentence: A corpus of the one sentence.
        confidences: The model's confidence in each phrase of ``tree``.
        doubtful: The node that the model is least certain of.
    """
    made_by, gold = origins(tree), gold_only_pair(sentence, 0).gold
    shown = MarkedTree(accept_all(tree), [], made_by, list(confidences), in_editor=True)
    guessed = frozenset(at for at in range(len(tree.words)) if is_proposed_tag(tree, at))
    shown = replace(shown, proposed_tags=guessed, doubtful=doubtful)
    shown = replace(shown, translation=translation_of(sentence, 0))
    if gold is None or Origin.MANUAL not in made_by:
        return TreePair(gold, shown)
    theirs, ours = ([Mark.UNSCORED] * len(each.labels) for each in (gold.record, tree))
    for difference in find_differences(gold.record, tree):
        before, after = difference.nodes if difference.kind == PHRASE else (None, None)
        if before is not None:
            theirs[before] = Mark.MISSING
        if after is not None:
            ours[after] = Mark.EXTRA
    return TreePair(replace(gold, marks=theirs), replace(shown, marks=ours))
