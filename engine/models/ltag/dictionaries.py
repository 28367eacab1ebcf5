"""The LTAG lexicon: the tag and tree dictionaries, and each word's candidate supertags."""

from typing import NamedTuple

import numpy as np

from engine.models.ltag.backoff import estimate_backoff, probabilities
from engine.models.ltag.grammar import (
    NO_TAG,
    SHAPES,
    TAG,
    TREE,
    WORD,
    EncodedDerivations,
    LtagGrammar,
)
from engine.models.ltag.options import CotrainingOptions
from engine.support.arrays import (
    Array,
    Flags,
    Floats,
    Longs,
    count_flags_before,
    gather,
    isin_sorted,
    offsets_from,
    segment_ids,
)

_TREES_FOR_A_TAG = 80
_OPEN_TAGS = 10


class SupertagCandidates(NamedTuple):
    """The candidate supertags of a sequence of tokens, as columns.

    Token ``i`` has rows ``offsets[i]:offsets[i + 1]``, the likeliest first. ``of_tree``, ``of_tag``
    and ``of_word`` are P(tree), P(tag | tree) and P(word | tag, tree), without context.
    """

    offsets: Longs
    word: Longs
    tag: Longs
    tree: Longs
    category: Longs
    of_tree: Floats
    of_tag: Floats
    of_word: Floats

    def take(self, tokens: Array) -> "SupertagCandidates":
        return self._with_rows(*gather(self.offsets, tokens))

    def where(self, keep: Flags) -> "SupertagCandidates":
        return self._with_rows(count_flags_before(keep, self.offsets), keep)

    def _with_rows(self, offsets: Longs, rows: Array) -> "SupertagCandidates":
        return SupertagCandidates._make([offsets, *(column[rows] for column in self[1:])])


def distinct_entries(steps: Array) -> Longs:
    """Return the distinct (word, tag, tree) rows, sorted. Their frequencies are discarded."""
    keys = np.unique(_keys(steps))
    # Stored by column, so that the words can be searched without a copy.
    return np.array([keys >> 38, (keys >> 24) & 0x3FFF, keys & 0xFFFFFF]).T


def _keys(steps: Array) -> Longs:
    keys: Longs = steps[:, WORD] << 38 | steps[:, TAG] << 24 | steps[:, TREE]
    return keys


class Dictionaries:
    """The tags and trees that each word may take, with their probabilities out of context.

    The models treat a tree seen fewer than ``cutoff`` times as the unknown tree of its attachment
    class. ``token`` maps each tree to the number that the models use for it, and ``share`` is the
    tree's fraction of that token's probability.

    Args:
        analyses: The training derivations, which give both entries and counts.
        listed: (entries, 3). Further (word, tag, tree) entries, which have no counts.
    """

    def __init__(
        self,
        grammar: LtagGrammar,
        analyses: EncodedDerivations,
        listed: Longs,
        options: CotrainingOptions,
    ) -> None:
        self.grammar = grammar
        seen = analyses.steps[:, : TREE + 1]
        unseen = listed[~isin_sorted(_keys(listed), np.unique(_keys(seen)))]
        events = np.concatenate([seen, unseen])
        self.entries = distinct_entries(events)
        self._listed = listed
        self._count_trees(seen[:, TREE], options)
        weight, contexts = options.diversity_weight, self._contexts(events[:, TAG], events[:, TREE])
        self._tags = estimate_backoff(contexts, events[:, TAG], [[], [1], [1, 2]], 1.0)
        self._words = estimate_backoff(contexts, events[:, WORD], [[0], [0, 1], [0, 1, 2]], weight)
        pairs = np.unique(self.entries[:, :TREE], axis=0)
        self._shapes = estimate_backoff(pairs[:, TAG:], grammar.shapes[pairs[:, WORD]], [[0]], 1.0)
        self._shape_sizes = np.bincount(grammar.shapes)
        self._open_tags = np.argsort(-np.bincount(pairs[:, TAG]), kind="stable")[:_OPEN_TAGS]
        self._usual_trees = np.array([self._trees_for(tag) for tag in range(len(grammar.tags))])

    def _count_trees(self, trees: Longs, options: CotrainingOptions) -> None:
        size = len(self.grammar.trees)
        counts = np.bincount(trees, minlength=size)
        exists = np.bincount(self.entries[:, TREE], minlength=size) > 0
        self.tree_count = int(exists.sum())
        self.is_unknown = exists & (counts < options.cutoff)
        self.token = np.where(self.is_unknown, size + self.grammar.needs, np.arange(size))
        self.share = normalise_by_group(self.token, exists * (counts + 1.0))
        # A tenth of a count for each unknown tree, so that a class of unseen trees is possible.
        pooled = np.bincount(self.token, counts + self.is_unknown * 0.1 + exists * options.alpha)
        mass = pooled[self.token] * self.share
        self.of_tree = mass / mass.sum()

    def _contexts(self, tags: Array, trees: Array) -> Longs:
        return np.stack([tags, self.grammar.frames[trees], trees], axis=1)

    def _trees_for(self, tag: int) -> Longs:
        trees = np.flatnonzero(self.of_tree)
        joint = self.of_tree[trees] * self.of_tag(np.full(len(trees), tag), trees)
        return trees[np.argsort(-joint, kind="stable")[:_TREES_FOR_A_TAG]]

    def of_tag(self, tags: Array, trees: Array) -> Floats:
        uniform = 1 / len(self.grammar.tags)
        return probabilities(self._tags, self._contexts(tags, trees), tags, uniform)

    def of_word(self, words: Array, tags: Array, trees: Array) -> Floats:
        shapes = self.grammar.shapes[words]
        base = probabilities(self._shapes, tags[:, None], shapes, 1 / SHAPES)
        base /= self._shape_sizes[shapes]
        return probabilities(self._words, self._contexts(tags, trees), words, base)

    def _entries_of(self, word: int) -> Longs:
        return self.entries[slice(*np.searchsorted(self.entries[:, WORD], [word, word + 1]))]

    def tags_of(self, word: int) -> Longs:
        """Return a word's possible tags. An unknown word gets the tags with the most word types."""
        tags = np.unique(self._entries_of(word)[:, TAG])
        return tags if len(tags) else self._open_tags

    def trees_of(self, word: int, tag: int) -> Longs:
        """Return the trees that the dictionary has for a word with a tag."""
        entries = self._entries_of(word)
        trees: Longs = entries[entries[:, TAG] == tag, TREE]
        return trees

    def candidates(
        self,
        words: Array,
        tags: Array,
        most: int,
        floor: float,
        strict: bool = False,
        closed: bool = False,
    ) -> SupertagCandidates:
        """Look up each token's candidates: its word's own trees, and its tag's commonest trees.

        Args:
            words: (tokens,). Word numbers.
            tags: (tokens,). Tag numbers, with ``NO_TAG`` for an untagged token.
            most: The maximum number of candidates for a token.
            floor: Candidates less than this many times as likely as the token's best are dropped,
                unless the word is limited to its own trees.
            strict: Allow only the ``listed`` entries for a word that has any. This is used for the
                unlabelled text.
            closed: Allow only its own trees for a word that has any.
        """
        kinds, kind_of = np.unique(words << 16 | tags - NO_TAG, return_inverse=True)
        word, given = kinds >> 16, (kinds & 0xFFFF) + NO_TAG
        entries = self._listed if strict and len(self._listed) else self.entries
        bounds = np.searchsorted(entries[:, WORD], np.column_stack([word, word + 1]).ravel())
        offsets, rows = gather(bounds, 2 * np.arange(len(word)))
        own = entries[rows]
        own[:, WORD] = segment_ids(offsets)
        own = own[(given[own[:, WORD]] == own[:, TAG]) | (given[own[:, WORD]] == NO_TAG)]
        is_closed = closed or (strict and len(self._listed) > 0)
        open_kinds = np.setdiff1d(np.arange(len(kinds)), own[:, WORD] if is_closed else [])
        floors = np.zeros(len(kinds))
        floors[open_kinds] = floor
        pairs = [
            (kind, tag)
            for kind in open_kinds.tolist()
            for tag in (self.tags_of(word[kind]) if given[kind] == NO_TAG else [given[kind]])
        ]
        heads = np.array(pairs, np.int64).reshape(-1, 2)
        usual = self._usual_trees[heads[:, 1]]
        borrowed = np.column_stack([np.repeat(heads, usual.shape[1], axis=0), usual.ravel()])
        kind, tag, tree = distinct_entries(np.concatenate([own, borrowed])).T
        parts = self.of_tree[tree], self.of_tag(tag, tree), self.of_word(word[kind], tag, tree)
        joint = np.prod(parts, axis=0)
        order = np.lexsort((-joint, kind))
        offsets = offsets_from(np.bincount(kind, minlength=len(kinds)))
        columns = word[kind], tag, tree, self.grammar.categories(tree, tag), *parts
        ranked = SupertagCandidates._make([offsets, *(column[order] for column in columns)])
        is_likely = joint[order] >= floors[kind] * joint[order][offsets[kind]]
        is_early = np.arange(len(kind)) - offsets[kind] < most
        return ranked.where(is_likely & is_early).take(kind_of)


def normalise_by_group(groups: Array, weights: Floats) -> Floats:
    """Normalise the weights so that they sum to 1 in each group. An all-zero group stays zero."""
    totals = np.bincount(groups, weights)[groups]
    shares: Floats = np.divide(weights, totals, np.zeros(len(weights)), where=totals > 0)
    return shares
