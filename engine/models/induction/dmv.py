"""The parameters of the dependency model with valence (Klein and Manning 2004)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.models.automata.automaton import SIDES, Automaton, Transition
from engine.models.automata.model import Automata
from engine.models.charts.valence import GO, LEFT, RIGHT, STOP, DmvParameters
from engine.support.arrays import Floats, Ints, Longs
from engine.support.caching import cached


@dataclass(frozen=True, eq=False)
class Dmv:
    """A DMV: its expected ``counts``, and the pseudo-count that is ``added`` to each."""

    counts: DmvParameters
    added: float

    @cached
    def probabilities(self) -> DmvParameters:
        smoothed = (counts + self.added for counts in self.counts)
        return DmvParameters(*(each / each.sum(axis=-1, keepdims=True) for each in smoothed))

    def automata(self, names: Sequence[str]) -> Automata:
        """Convert the model to an automaton for each head and side, given the tags' names.

        In state 0 the head has no dependent on that side yet, and in state 1 it has.
        """
        root, decide, choose = self.probabilities
        automata = {}
        for head, name in enumerate(names):
            for side in (LEFT, RIGHT):
                edges = np.outer(decide[head, side, :, GO], choose[head, side]).tolist()
                moves = [
                    {tag: Transition(1, weight) for tag, weight in zip(names, row, strict=True)}
                    for row in edges
                ]
                automata[name, SIDES[side]] = Automaton(moves, decide[head, side, :, STOP].tolist())
        return Automata(automata, dict(zip(names, root.tolist(), strict=True)))


def harmonic_counts(offsets: Longs, tags: Ints, rooting: Floats) -> DmvParameters:
    """Compute the harmonic initialisation: the counts that EM starts from.

    A word heads its sentence in proportion to its tag's weight. Otherwise it depends on another
    word, in inverse proportion to their distance.

    Args:
        offsets: (sentences + 1,) where each sentence starts in ``tags``.
        tags: (words,) tag numbers.
        rooting: (tag types,) each tag's weight as the head of a sentence.
    """
    counts, lengths = DmvParameters.zeros(len(rooting)), np.diff(offsets)
    for length in np.unique(lengths[lengths > 0]):
        places = np.arange(length)
        words = tags[offsets[:-1][lengths == length, None] + places]  # [sentence, word]
        is_root = rooting[words] / rooting[words].sum(axis=1, keepdims=True)
        np.add.at(counts.root, words, is_root)
        reach = places - places[:, None]  # [head, dependent]
        closeness = (reach != 0) / np.maximum(np.abs(reach), 1)
        closeness /= np.maximum(closeness.sum(axis=0), 1)  # Under 1 only for a lone word.
        for side, there in ((LEFT, reach < 0), (RIGHT, reach > 0)):
            for head in places:
                arcs, heads = (closeness * there)[head] * (1 - is_root), words[:, head]
                np.add.at(counts.choose, (heads[:, None], side, words), arcs)
                some = 1 - (1 - arcs).prod(axis=1)
                more = np.maximum(arcs.sum(axis=1) - some, 0)
                decisions = np.stack([1 - some, some, some, more], axis=1).reshape(-1, 2, 2)
                np.add.at(counts.decide, (heads, side), decisions)
    return counts
