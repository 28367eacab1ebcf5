"""Beam search over one sentence: fill the LTAG chart, and read off the best derivation."""

import math
from typing import NamedTuple

import numpy as np

from engine.models.ltag import chart
from engine.models.ltag.attachment import EVENT_SIZE, AttachmentModel, attachment_probability
from engine.models.ltag.dictionaries import SupertagCandidates
from engine.models.ltag.grammar import (
    BARE,
    LABEL,
    OPERATION,
    ORDER,
    PARENT,
    SIDE,
    TAKES,
    TOP,
    TREE,
    LtagGrammar,
)
from engine.support.arrays import Floats, Longs, offsets_from, segment_ids

_MOST_ITEMS = 1 << 22
_FRAGMENT_COST = 8.0


class ScoredDerivation(NamedTuple):
    """A derivation as rows of ``EncodedDerivations.steps``, with its log probability.

    Fragments have -inf.
    """

    steps: Longs
    score: float


class BeamSearch:
    """The chart of one sentence, which the constructor fills.

    Args:
        words: The candidate trees of each word.
        beam: Items less than this many times as likely as their cell's best are pruned. With 0
            nothing is pruned. The beam is narrowed if the chart would grow too large.
        leaf_scores: (candidates,). A log score that is added for using each candidate.
        demands: (words + 1, words + 1). The span constraints, from ``ParseConstraints.demands``.
    """

    def __init__(
        self,
        grammar: LtagGrammar,
        model: AttachmentModel,
        words: SupertagCandidates,
        beam: float,
        leaf_scores: Floats | None = None,
        demands: Longs | None = None,
    ) -> None:
        self._grammar, self._model, self._words = grammar, model, words
        self._length = length = len(words.offsets) - 1
        self._first_slots, self._slots = _build_slots(grammar, words)
        self._outside = np.log(words.of_tree * words.of_tag * words.of_word)
        self._cells = np.zeros((length + 1, length + 1, 3), np.int64)
        given = (
            *(model, words, self._slots, self._first_slots),
            np.zeros(len(words.tree)) if leaf_scores is None else leaf_scores,
            self._outside,
            np.full((length + 1, length + 1), chart.FREE) if demands is None else demands,
        )
        width, room = -math.log(beam) if beam else math.inf, 1 << 15
        room = max(room, 8 * int(np.diff(words.offsets).max()))
        while True:
            self._items, self._scores = np.empty((room, chart.ITEM_SIZE), np.int64), np.empty(room)
            if chart.fill_chart(*given, width, self._items, self._scores, self._cells):
                break
            if room < _MOST_ITEMS:
                room *= 4
            else:
                width = min(width, 30.0) / 2

    def best(self) -> ScoredDerivation | None:
        """Return the most probable full derivation, or None if there is none."""
        words, event = self._words, np.empty(EVENT_SIZE, np.int64)
        ends = []
        for item in range(*self._cells[0, self._length, 1:]):
            at = self._slots[self._items[item, chart.SLOT], chart.CANDIDATE]
            if self._model.at_top[words.tree[at]]:
                guest = words.tree[at], words.tag[at], words.word[at]
                known = words.of_tag[at], words.of_word[at]
                starting = attachment_probability(
                    self._model, event, (TOP, 0, 0, 0), (*guest, *known)
                )
                ends.append((float(self._scores[item]) + math.log(starting), item))
        if not ends:
            return None
        score, item = max(ends)
        return ScoredDerivation(self._steps([item]), score)

    def fragments(self) -> ScoredDerivation:
        """Return the best sequence of items that covers the words, leaving open sites unfilled."""
        count = self._cells[0, self._length, 2]
        slots = self._slots[self._items[:count, chart.SLOT]]
        merits = self._scores[:count] + self._outside[slots[:, chart.CANDIDATE]]
        merits -= _FRAGMENT_COST * (1 + (slots[:, chart.KIND] != chart.COMPLETE))
        covers: list[tuple[float, list[int]]] = [(0.0, [])]
        for end in range(1, self._length + 1):
            ways = [(covers[-1][0] - 1e3, covers[-1][1])]
            for start, (first, _, last) in enumerate(self._cells[:end, end].tolist()):
                if first < last:
                    item = first + int(merits[first:last].argmax())
                    ways.append((covers[start][0] + merits[item], [*covers[start][1], item]))
            covers.append(max(ways))
        return ScoredDerivation(self._steps(covers[-1][1]), -math.inf)

    def _steps(self, roots: list[int]) -> Longs:
        words, position = self._words, segment_ids(self._words.offsets)
        steps = np.zeros((self._length, ORDER + 1), np.int64)
        likeliest = words.offsets[:-1]
        steps[:, :TREE] = np.column_stack([words.word[likeliest], words.tag[likeliest]])
        steps[:, TREE], steps[:, PARENT] = BARE, -1
        pending = [(root, -1, 0, 0) for root in roots]
        while pending:
            item, *place = pending.pop()
            slot, _, host, guest, width, _ = self._items[item].tolist()
            at = self._slots[slot, chart.CANDIDATE]
            steps[position[at]] = words.word[at], words.tag[at], words.tree[at], *place
            while host >= 0:
                slot, _, next_host, next_guest, next_width, _ = self._items[host].tolist()
                pending.append((guest, position[at], slot - self._first_slots[at], width))
                host, guest, width = next_host, next_guest, next_width
        return steps


def _build_slots(grammar: LtagGrammar, words: SupertagCandidates) -> tuple[Longs, Longs]:
    first_sites = grammar.site_offsets[words.tree]
    offsets = offsets_from(grammar.site_offsets[words.tree + 1] - first_sites + 1)
    candidate, last = segment_ids(offsets), offsets[1:] - 1
    sites = np.arange(offsets[-1]) + (first_sites - offsets[:-1])[candidate]
    sites[last] = TOP
    facts = grammar.sites[sites][:, [OPERATION, SIDE, TAKES, LABEL]]
    slots = np.ascontiguousarray(np.column_stack([candidate, sites, facts]))
    slots[last, chart.KIND] = chart.COMPLETE
    slots[last, chart.SLOT_SIDE] = grammar.sides[words.tree]
    slots[last, chart.CLASS] = grammar.needs[words.tree]
    return offsets, slots
