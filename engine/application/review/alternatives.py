"""The model's confidence in each proposed phrase and tag, and the alternatives to offer for it."""

import math
from typing import NamedTuple

import numpy as np

from engine.data.corpus.labels import INDUCED_LABEL, ROOT_LABELS
from engine.data.corpus.record import Chunk, Record
from engine.data.corpus.spans import Origin
from engine.data.editing.nodes import is_proposed_tag, origins, phrase_spans
from engine.models.induction.learner import Marginals
from engine.models.induction.span.decoding import calibrate, labelled_bracket_marginals
from engine.models.supervision.annotation import spans_cross
from engine.support.caching import cached

_UNCERTAIN_BELOW, _MIN_OFFERED_PROBABILITY, _MOST_OFFERED = 0.85, 0.04, 7


class Alternative(NamedTuple):
    """A candidate phrase, or tag of a word. An empty label means that there is no phrase.

    ``is_present`` marks the one that the tree has now.
    """

    chunk: Chunk
    chance: float
    is_present: bool = False


class Confidences:
    """The calibrated probabilities of a tree's proposed nodes.

    Attributes:
        phrases: A probability for each phrase, or NaN if the model did not propose it.
        of_nodes: The probabilities of the proposed nodes only. Terminal ``i`` is node ``~i``.
    """

    def __init__(self, tree: Record, marginals: Marginals) -> None:
        self._tree, self._marginals, self._spans = tree, marginals, phrase_spans(tree)
        raw, made_by = labelled_bracket_marginals(marginals), origins(tree)
        self._chances = dict(zip(raw, calibrate(np.array([*raw.values()])).tolist(), strict=True))
        self._tag_chances = calibrate(marginals.tag_chances)
        self.of_nodes = {
            phrase: self._chances.get(chunk, 0.0)
            for phrase, chunk in self._spans.items()
            if made_by[phrase] is Origin.INDUCED
            and (phrase or chunk.label not in (*ROOT_LABELS, INDUCED_LABEL))
        }
        columns = {tag: at for at, tag in enumerate(marginals.tags)}
        for word, terminal in enumerate(tree.overt_terminals()):
            if is_proposed_tag(tree, terminal) and (tag := tree.tags[terminal]) in columns:
                self.of_nodes[~terminal] = float(self._tag_chances[word, columns[tag]])
        self.phrases = [self.of_nodes.get(at, math.nan) for at in range(len(tree.labels))]

    @cached
    def least_certain(self) -> int | None:
        """The proposed phrase or word to look at first, unless the model is sure of them all."""
        node = min(self.of_nodes, key=self.of_nodes.__getitem__, default=None)
        return None if node is None or self.of_nodes[node] >= _UNCERTAIN_BELOW else node

    def alternatives(self, node: int) -> list[Alternative]:
        """List a proposed node itself, and then its alternatives from the likeliest down."""
        if node < 0:
            word, tags = self._tree.overt_terminals().index(~node), self._marginals.tags
            own = Chunk(word, word + 1, self._tree.tags[~node])
            pairs = zip(tags, self._tag_chances[word].tolist(), strict=True)
            others = {own._replace(label=tag): chance for tag, chance in pairs}
        else:
            own = self._spans[node]
            others = {
                chunk: chance
                for chunk, chance in ((Chunk(*key), p) for key, p in self._chances.items())
                if _is_rival(chunk, own) and chunk not in self._spans.values()
            }
        ranked = sorted(others.keys() - {own}, key=lambda chunk: (-others[chunk], chunk))
        found = [
            Alternative(c, others[c])
            for c in ranked
            if others[c] >= _MIN_OFFERED_PROBABILITY or c is ranked[0]
        ]
        found = [Alternative(own, self.of_nodes[node], True), *found[: _MOST_OFFERED - 1]]
        if node > 0:
            is_here = (self._marginals.spans == own[:2]).all(axis=1)
            none = 1 - float(calibrate(np.sum(self._marginals.chances[is_here])))
            found.append(Alternative(own._replace(label=""), none))
        return found


def _is_rival(chunk: Chunk, own: Chunk) -> bool:
    """Whether a chunk competes with ``own``: by another label, by crossing, or by a moved edge."""
    shared_edges = (chunk.start == own.start) + (chunk.end == own.end)
    is_alike = shared_edges == 2 or (shared_edges == 1 and chunk.label == own.label)
    return chunk.label != INDUCED_LABEL and (is_alike or spans_cross(chunk, own))
