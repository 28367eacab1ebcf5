"""The head-lexicalised model (Carroll and Rooth 1998), as weights on a forest split by head."""

from typing import NamedTuple

import numpy as np

from engine.models.chunking.pcfg.binarisation import BinarisedGrammar
from engine.models.chunking.pcfg.discounting import DiscountedDistribution, EventCounts, pack_keys
from engine.models.chunking.pcfg.forest import MAX_EDGES, ParseForest, TooAmbiguous
from engine.support.arrays import Flags, Floats, Ints, Longs, offsets_from, segment_ids
from engine.support.jit import kernel

# The probability of a word about which nothing is known.
UNSEEN_WORD = 1e-4


class HeadEvents(NamedTuple):
    """The lexicalised model's events in a forest: rule completions and daughter attachments.

    ``finishing`` flags the edges that complete a rule, and the next two arrays have an entry for
    each of those. ``attaching`` flags the edges that attach a non-head daughter, and the last three
    arrays have an entry for each of those.
    """

    finishing: Flags
    mother_and_head: Longs
    rule: Ints
    attaching: Flags
    attachment_and_head: Longs
    daughter: Ints
    daughter_head: Ints

    @staticmethod
    def of(forest: ParseForest, node_words: Ints, steps: BinarisedGrammar) -> "HeadEvents":
        head = node_words[segment_ids(forest.offsets)]
        step = np.minimum(forest.step, len(steps) - 1)
        finishing = (forest.left >= 0) & (steps.rule[step] >= 0)
        attaching = forest.right >= 0
        rule = steps.rule[step[finishing]]
        attached = np.where(steps.head_is_right[step], forest.left, forest.right)[attaching]
        return HeadEvents(
            finishing,
            pack_keys(steps.rule_mothers[rule], head[finishing]),
            rule,
            attaching,
            pack_keys(steps.attachment[step[attaching]], head[attaching]),
            forest.symbol[attached],
            node_words[attached],
        )


class HeadModel(NamedTuple):
    """P(rule | category, head), P(head | category, mother, mother's head), P(head | category).

    The first backs off to the plain rule probability, and the second to the third.
    """

    rules: DiscountedDistribution
    choices: DiscountedDistribution
    heads: DiscountedDistribution

    def weights(self, events: HeadEvents, plain_rules: Floats) -> Floats:
        weights = np.ones(len(events.finishing))
        weights[events.finishing] = self.rules.probability(
            events.mother_and_head, events.rule, plain_rules[events.rule]
        )
        anywhere = self.heads.probability(events.daughter, events.daughter_head, UNSEEN_WORD)
        weights[events.attaching] *= self.choices.probability(
            events.attachment_and_head, events.daughter_head, anywhere
        )
        return weights


class HeadCounts:
    def __init__(self) -> None:
        self._rules, self._choices, self._heads = EventCounts(), EventCounts(), EventCounts()

    def add(self, events: HeadEvents, counts: Floats) -> None:
        attached = counts[events.attaching]
        self._rules.add(events.mother_and_head, events.rule, counts[events.finishing])
        self._choices.add(events.attachment_and_head, events.daughter_head, attached)
        self._heads.add(events.daughter, events.daughter_head, attached)

    def estimate(self, discount: float) -> HeadModel:
        tallies = self._rules, self._choices, self._heads
        return HeadModel(*(tally.estimate(discount) for tally in tallies))


def split_by_head(
    forest: ParseForest, keep: Flags, steps: BinarisedGrammar
) -> tuple[ParseForest, Ints] | None:
    """Lexicalise a forest by splitting each node into one node per possible head word.

    Args:
        keep: (edges,). Which edges to use.

    Returns:
        The new forest and each node's head position, or None if the kept edges give no parse.
    """
    room = 4 * int(keep.sum()) + 1
    while True:
        nodes, edges = np.empty((2, room), np.int32), np.empty((4, room), np.int32)
        versions = np.zeros(len(forest.offsets), np.int64)
        columns = forest.offsets, forest.start, forest.step, forest.left, forest.right
        used = _split(*columns, keep, steps.head_is_right, versions, nodes, edges)
        if used >= 0:
            break
        if room >= MAX_EDGES:
            raise TooAmbiguous
        room = min(4 * room, MAX_EDGES)
    if versions[-1] == versions[-2]:
        return None
    origin, head = nodes[:, : versions[-1]]
    mother, step, left, right = edges[:, np.argsort(edges[0, :used], kind="stable")].copy()
    spans = forest.symbol[origin], forest.start[origin], forest.end[origin]
    return ParseForest(*spans, offsets_from(np.bincount(mother)), step, left, right), head


@kernel
def _split(
    offsets: Longs,
    start: Ints,
    step: Ints,
    left: Ints,
    right: Ints,
    keep: Flags,
    head_is_right: Ints,
    versions: Longs,
    nodes: Ints,
    edges: Ints,
) -> int:
    """Split the nodes of a forest by head position.

    Args:
        offsets: (nodes + 1,). The first edge of each node.
        start: (nodes,).
        step: (edges,).
        left: (edges,).
        right: (edges,).
        keep: (edges,).
        head_is_right: (steps,).
        versions: (nodes + 1,). Receives the first new node of each old node.
        nodes: (2, capacity). Receives each new node's old node and head position.
        edges: (4, capacity). Receives each new edge's mother, step, left and right daughter.

    Returns:
        The number of new edges, or -1 if the capacity is too small.
    """
    latest = np.full(len(start), -1, np.int32)  # The last node made for each head position.
    made = used = 0
    for node in range(len(start)):
        for edge in range(offsets[node], offsets[node + 1]):
            if not keep[edge]:
                continue
            first, second = left[edge], right[edge]
            for a in range(versions[first], versions[first + 1]) if first >= 0 else range(-1, 0):
                for b in (
                    range(versions[second], versions[second + 1]) if second >= 0 else range(-1, 0)
                ):
                    if used == edges.shape[1]:
                        return -1
                    head = start[node] if a < 0 else nodes[1, b if head_is_right[step[edge]] else a]
                    if latest[head] < versions[node]:
                        latest[head], nodes[0, made], nodes[1, made] = made, node, head
                        made += 1
                    edges[0, used], edges[1, used] = latest[head], step[edge]
                    edges[2, used], edges[3, used] = a, b
                    used += 1
        versions[node + 1] = made
    return used
