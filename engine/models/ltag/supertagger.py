"""The supertagger (H1 in Sarkar 2001): a trigram hidden Markov model over supertags.

A supertag is an elementary tree together with the tag of its anchor.
"""

import heapq
from typing import NamedTuple

import numpy as np

from engine.models.ltag.backoff import Backoff, estimate_backoff, smoothed_probability
from engine.models.ltag.dictionaries import SupertagCandidates
from engine.models.ltag.grammar import TAG, TREE, EncodedDerivations
from engine.support.arrays import Array, Floats, Longs, offsets_from, segment_ids
from engine.support.jit import kernel

# The supertag before the first word and after the last.
_BOUNDARY = 0


class Tagging(NamedTuple):
    """Each candidate's probability given the sentence, and log P(T | W) of the best sequence."""

    posteriors: Floats
    confidence: float


class _Trellis(NamedTuple):
    """The transition weights of one sentence, multiplied by the emission probabilities.

    The words are padded with two boundary positions before and one after. Position ``i`` has
    ``sizes[i]`` candidates. For each position from 2 on, ``weights`` holds a flattened block that
    is indexed by the candidates two positions back, one position back and at the position.
    """

    sizes: Longs
    starts: Longs
    weights: Floats

    def block(self, position: int) -> Floats:
        cells = self.weights[self.starts[position - 2] : self.starts[position - 1]]
        return cells.reshape(self.sizes[position - 2 : position + 1])


def _supertags(trees: Longs, tags: Longs) -> Longs:
    return 1 + (trees << 14 | tags)


class Supertagger:
    def __init__(self, analyses: EncodedDerivations) -> None:
        steps, sentences = analyses.steps, analyses.size
        places = np.arange(len(steps)) + 2 * segment_ids(analyses.offsets) + 2
        supertags, tags = np.full((2, len(steps) + 2 * sentences + 1), _BOUNDARY)
        supertags[places] = _supertags(steps[:, TREE], steps[:, TAG])
        tags[places] = steps[:, TAG] + 1
        at = np.concatenate([places, analyses.offsets[1:] + 2 * np.arange(sentences) + 2])
        contexts = np.stack([tags[at - 1], supertags[at - 1], supertags[at - 2]], axis=1)
        self._trigrams = estimate_backoff(contexts, supertags[at], [[0], [0, 1], [0, 1, 2]], 4.0)
        self._end = sentences / len(at)

    def _trellis(self, words: SupertagCandidates) -> _Trellis:
        def padded(column: Array, edge: float) -> Array:
            return np.concatenate([[edge, edge], column, [edge]])

        sizes = padded(np.diff(words.offsets), 1)
        starts = offsets_from(sizes[:-2] * sizes[1:-1] * sizes[2:])
        trellis = _Trellis(sizes, starts, np.empty(starts[-1]))
        _fill_trellis(
            self._trigrams,
            offsets_from(sizes),
            padded(_supertags(words.tree, words.tag), _BOUNDARY),
            padded(words.tag + 1, _BOUNDARY),
            padded(words.of_tree * words.of_tag * (1 - self._end), self._end),
            padded(words.of_word, 1.0),
            trellis.weights,
        )
        return trellis

    def tagging(self, words: SupertagCandidates) -> Tagging:
        """Run forward-backward over the candidates of one sentence."""
        trellis = self._trellis(words)
        pairs = offsets_from(trellis.sizes[:-1] * trellis.sizes[1:])
        posteriors = np.zeros(len(words.tree))
        tables = np.zeros((3, pairs[-1]))
        best = _forward_backward(*trellis, pairs, tables, words.offsets, posteriors)
        return Tagging(posteriors, float(np.log(max(best, 1e-300))))

    def n_best(self, words: SupertagCandidates, n: int) -> list[tuple[float, list[int]]]:
        """Return the n best sequences in order: log P(T, W), and each word's row of ``words``."""
        trellis = self._trellis(words)
        last = len(trellis.sizes) - 1
        # ahead[i][a, b, c] is the best log score from position i to the end, if c is chosen at i
        # after a and b.
        ahead, rest = {}, np.zeros((trellis.sizes[-2], 1))
        for position in range(last, 1, -1):
            ahead[position] = np.log(trellis.block(position)) + rest
            rest = ahead[position].max(axis=2)
        found: list[tuple[float, list[int]]] = []
        waiting = [(-float(rest[0, 0]), [0, 0])]
        while waiting and len(found) < n:
            cost, path = heapq.heappop(waiting)
            for position in range(len(path), last + 1):
                scores = ahead[position][path[-2], path[-1]].tolist()
                best, *others = sorted(range(len(scores)), key=lambda at: -scores[at])[:n]
                for other in others:
                    heapq.heappush(waiting, (cost + scores[best] - scores[other], [*path, other]))
                path.append(best)
            found.append((-cost, (words.offsets[:-1] + path[2:-1]).tolist()))
        return found


@kernel
def _fill_trellis(
    trigrams: Backoff,
    offsets: Longs,
    supertags: Longs,
    tags: Longs,
    base: Floats,
    emission: Floats,
    weights: Floats,
) -> None:
    """Compute the weights of a trellis. All inputs include the three boundary positions.

    Args:
        offsets: (words + 4,). The first candidate of each position.
        supertags: (candidates + 3,).
        tags: (candidates + 3,).
        base: (candidates + 3,). Each supertag's unigram probability.
        emission: (candidates + 3,). P(word | supertag).
        weights: (trigrams,). Receives ``_Trellis.weights``.
    """
    bigrams = Backoff(trigrams.levels[:2], trigrams.table, trigrams.values)
    narrowest = Backoff(trigrams.levels[2:], trigrams.table, trigrams.values)
    context, start = np.empty(3, np.int64), 0
    for at in range(2, len(offsets) - 1):
        far, near, here, end = offsets[at - 2], offsets[at - 1], offsets[at], offsets[at + 1]
        stride = (here - near) * (end - here)
        for b in range(near, here):
            context[0], context[1] = tags[b], supertags[b]
            first = start + (b - near) * (end - here) - here
            for c in range(here, end):
                weights[first + c] = smoothed_probability(bigrams, context, supertags[c], base[c])
            # Go backwards, because the first row holds the bigram probabilities, which every other
            # row reads before they are overwritten.
            for a in range(near - 1, far - 1, -1):
                context[2] = supertags[a]
                # Most contexts are unseen, and leave all their mass to an unseen outcome.
                is_seen = smoothed_probability(narrowest, context, -supertags[b] - 2, 1.0) < 1
                for c in range(here, end):
                    weight = weights[first + c]
                    if is_seen:
                        weight = smoothed_probability(narrowest, context, supertags[c], weight)
                    weights[first + (a - far) * stride + c] = weight * emission[c]
        start += (near - far) * stride


@kernel
def _forward_backward(
    sizes: Longs,
    starts: Longs,
    weights: Floats,
    pairs: Longs,
    tables: Floats,
    offsets: Longs,
    posteriors: Floats,
) -> float:
    """Run the scaled forward-backward algorithm, whose states are pairs of adjacent candidates.

    Args:
        sizes: (words + 3,). The number of candidates at each position.
        starts: (words + 2,). The start of each block of ``weights``.
        weights: (trigrams,).
        pairs: (words + 3,). The first state of each pair of adjacent positions.
        tables: (3, states). Zeroed space for the forward, Viterbi and backward scores.
        offsets: (words + 1,). The first candidate of each word.
        posteriors: (candidates,). Zeroed, and receives each candidate's posterior probability.

    Returns:
        The posterior probability of the best sequence.
    """
    forward, best, backward = tables[0], tables[1], tables[2]
    forward[0] = best[0] = 1.0
    totals = np.empty(len(sizes))
    for at in range(2, len(sizes)):
        cell, totals[at] = starts[at - 2], 0.0
        for source in range(pairs[at - 2], pairs[at - 1]):
            first = pairs[at - 1] + (source - pairs[at - 2]) % sizes[at - 1] * sizes[at]
            for target in range(first, first + sizes[at]):
                forward[target] += forward[source] * weights[cell]
                best[target] = max(best[target], best[source] * weights[cell])
                totals[at] += forward[source] * weights[cell]
                cell += 1
        for target in range(pairs[at - 1], pairs[at]):
            forward[target] /= totals[at]
            best[target] /= totals[at]
    share = 0.0
    for target in range(pairs[-2], pairs[-1]):
        backward[target], share = 1.0, max(share, best[target])
    for at in range(len(sizes) - 1, 2, -1):
        cell = starts[at - 2]
        for source in range(pairs[at - 2], pairs[at - 1]):
            choice = (source - pairs[at - 2]) % sizes[at - 1]
            first = pairs[at - 1] + choice * sizes[at]
            for target in range(first, first + sizes[at]):
                backward[source] += backward[target] * weights[cell] / totals[at]
                cell += 1
            posteriors[offsets[at - 3] + choice] += forward[source] * backward[source]
    return share
