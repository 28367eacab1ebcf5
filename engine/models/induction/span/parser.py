"""Span parser inference: combine the networks' scores and the grammar into marginals."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from engine.data.corpus.record import Chunk
from engine.data.corpus.tagset import Tagset
from engine.models.induction.examples import Constraints, Function, ParserInput
from engine.models.induction.learner import Marginals
from engine.models.induction.span import lattice
from engine.models.induction.span.features import Vocabularies, node_contexts
from engine.models.induction.span.grammar import SiblingGrammar, chain_symbol, tag_symbol
from engine.models.induction.span.inputs import DenseInputs
from engine.models.induction.span.inside_outside import bracket_marginals
from engine.models.induction.span.masks import apply_mask, build_mask, span_bounds
from engine.models.induction.span.network import ForwardPass, TokenBatch, Weights, softmax
from engine.models.induction.span.span_layer import span_offsets, span_rows
from engine.support.arrays import Array, Floats, Longs, offsets_from
from engine.support.caching import cached
from engine.support.parallel import prefetch_map
from engine.support.progress import Report

# The networks and the grammar are trained separately and are each overconfident, so their log
# scores are scaled down.
_SPAN_WEIGHT, _TAG_WEIGHT, _GRAMMAR_WEIGHT, _PHRASE_BIAS = 0.55, 0.8, 0.6, -0.2
_BATCH_SPANS = 6000
# Pruning of the lattice: the least probability of a phrase and a tag, and the phrases per word.
_LEAST_PHRASE, _LEAST_TAG, _ITEMS_A_WORD = 0.002, 0.01, 5


class SentenceAnalysis(NamedTuple):
    """A sentence's marginals, and a predictor of functions if the model has learned any.

    ``functions`` takes a tree's phrases and tags, and returns a function for each phrase and word.
    """

    marginals: Marginals
    functions: Callable[[Sequence[Chunk], Sequence[str]], list[Function]] | None = None


class _Scores(NamedTuple):
    """The networks' unconstrained output. ``shares`` and ``odds`` are as in ``apply_mask``."""

    networks: list[ForwardPass]
    shares: Array
    odds: Array
    marginals: Floats
    totals: Floats
    tags: Floats

    def of_sentence(self, at: int, spans: slice, words: slice) -> "_Scores":
        of_spans = self.shares[spans], self.odds[spans], self.marginals[spans]
        return _Scores(self.networks, *of_spans, self.totals[at : at + 1], self.tags[words])


@dataclass(frozen=True, eq=False)
class NeuralSpanParser:
    """A trained parser: an ensemble of ``networks``, whose scores are averaged, and a grammar."""

    inventory: Vocabularies
    inputs: DenseInputs
    networks: Sequence[Weights]
    grammar: SiblingGrammar
    tagset: Tagset

    def __getstate__(self) -> dict[str, object]:
        """Leave out the cached table of pair weights, which is large and quick to rebuild."""
        return {name: value for name, value in vars(self).items() if name != "_pair_weights"}

    @cached
    def _pair_weights(self) -> Array:
        weights: Array = np.exp(np.float32(_GRAMMAR_WEIGHT) * self.grammar.log_scores())
        return weights

    @cached
    def _label_columns(self) -> Longs:
        grammar, chains = self.grammar, self.inventory.labels.names
        return np.array(
            [(grammar.symbol_of(chain_symbol(c)), grammar.parent_of(c)) for c in chains]
        )

    @cached
    def _has_edge_labels(self) -> bool:
        return any(function.edge for function in self.inventory.functions.names)

    def analyse(
        self, sentences: Sequence[ParserInput], known: Sequence[Constraints], report: Report
    ) -> Iterator[SentenceAnalysis]:
        """Yield each sentence's analysis under its constraints in ``known``."""
        vectors = self.inputs.vectors(sentences, report)
        offsets = offsets_from([len(each.words) for each in sentences])
        spans, cuts = span_offsets(offsets), [0]
        while cuts[-1] < len(sentences):
            last = int(np.searchsorted(spans, spans[cuts[-1]] + _BATCH_SPANS, "right")) - 1
            cuts.append(max(last, cuts[-1] + 1))
        batches = (
            TokenBatch(
                offsets[first : last + 1] - offsets[first],
                self.inventory.feature_rows(sentences[first:last]),
                vectors[offsets[first] : offsets[last]],
            )
            for first, last in pairwise(cuts)
        )
        # Scoring releases the GIL, so the next batch is scored on a second thread meanwhile.
        scored = prefetch_map(self._score, batches) if len(cuts) > 2 else map(self._score, batches)
        has_functions = len(self.inventory.functions) > 1
        for (first, last), scores in zip(pairwise(cuts), scored, strict=True):
            rows = pairwise((spans[first : last + 1] - spans[first]).tolist())
            words = pairwise((offsets[first : last + 1] - offsets[first]).tolist())
            for at, (low, high), (start, end) in zip(range(first, last), rows, words, strict=True):
                report("")
                own = scores.of_sentence(at - first, slice(low, high), slice(start, end))
                functions = (
                    partial(self._functions, scores.networks, low) if has_functions else None
                )
                yield SentenceAnalysis(self._marginals(sentences[at], known[at], own), functions)

    def _score(self, tokens: TokenBatch) -> _Scores:
        networks = [ForwardPass(weights, tokens) for weights in self.networks]
        labels = _mean([each.label_scores for each in networks], _SPAN_WEIGHT)
        labels += np.float32(_PHRASE_BIAS)
        tags = _mean([each.tag_scores for each in networks], _TAG_WEIGHT)
        # The blank tag is for a model that knows no other.
        tags[:, 0] = -100 * (len(self.inventory.tags) > 1)
        shares, odds = softmax(labels)
        of_spans, totals = bracket_marginals(tokens.offsets, odds)
        return _Scores(
            networks, shares, odds, of_spans, totals, softmax(tags)[0].astype(np.float64)
        )

    def _functions(
        self,
        networks: Sequence[ForwardPass],
        first: int,
        phrases: Sequence[Chunk],
        tags: Sequence[str],
    ) -> list[Function]:
        bounds = [phrase[:2] for phrase in phrases]
        if self._has_edge_labels:  # A word has no other kind of function.
            bounds += [(at, at + 1) for at in range(len(tags))]
        start, end = np.array(bounds, np.int64).reshape(-1, 2).T
        rows = first + span_rows(len(tags), start, end)
        contexts = self.inventory.context_rows(node_contexts(phrases, tags)[: len(bounds)])
        scores = _mean([network.function_scores(rows, contexts) for network in networks], 1)
        found = [self.inventory.functions.names[best] for best in scores.argmax(1).tolist()]
        return found + [Function()] * (len(phrases) + len(tags) - len(found))

    def _marginals(self, sentence: ParserInput, known: Constraints, scores: _Scores) -> Marginals:
        words, labels, names = sentence.words, self.inventory.labels.names, self.inventory.tags
        _, shares, odds, of_spans, (total,), tags = scores
        if known.phrases or known.rejected or known.complete:
            mask = build_mask(words, known, labels, self.tagset)
            shares, odds, of_spans, total = apply_mask(shares, odds, len(words), mask)
            odds[mask.required] = 0
        for word, name in known.tags.items():
            if name in names.numbers:
                tags[word] = 0
                tags[word, names.numbers[name]] = 1
        is_kept = of_spans > _LEAST_PHRASE
        is_kept[len(words) - 1] = True  # The whole sentence.
        rows = np.flatnonzero(is_kept)
        spans, chances = span_bounds(len(words))[rows], shares[rows] * of_spans[rows, None]
        found = Marginals(spans, labels, chances, names.names, tags)
        if len(self.grammar.rules):
            weights = shares[rows] * np.exp(odds[rows, None].astype(np.float64))
            found = self._with_grammar(words, known, found, weights, np.exp(-total / len(words)))
        return found._replace(tags=found.tags[1:], tag_chances=found.tag_chances[:, 1:])

    def _with_grammar(
        self,
        words: Sequence[str],
        known: Constraints,
        rough: Marginals,
        weights: Array,
        scale: float,
    ) -> Marginals:
        """Rescore the likely spans and tags with the grammar.

        Args:
            rough: The marginals from the networks alone.
            weights: (spans, labels) the weights of the spans in ``rough``.
            scale: Multiplies each tag's weight, which keeps the total weight of all trees near 1.
        """
        chances, tags, most = rough.chances, rough.tag_chances, _ITEMS_A_WORD * len(words)
        least = _LEAST_PHRASE
        if np.count_nonzero(chances > least) > most:
            least = np.partition(chances.ravel(), -most)[-most]
        is_sure = (chances == chances.max(1, keepdims=True)) & (chances.sum(1, keepdims=True) > 0.9)
        row, label = np.nonzero((chances > least) | is_sure)
        word, tag = np.nonzero((tags > _LEAST_TAG) | (tags == tags.max(1, keepdims=True)))
        items = np.zeros((len(word) + len(row) + 1, 6), np.int64)
        of_tags, of_phrases = items[: len(word)], items[len(word) : -1]
        of_tags[:, lattice.START], of_tags[:, lattice.END] = word, word + 1
        of_tags[:, lattice.PARENT] = lattice.NO_PARENT
        of_tags[:, lattice.SYMBOL] = [
            self.grammar.symbol_of(tag_symbol(rough.tags[t], words[w]))
            for w, t in zip(word.tolist(), tag.tolist(), strict=True)
        ]
        of_phrases[:, : lattice.SYMBOL] = rough.spans[row]
        of_phrases[:, lattice.SYMBOL : lattice.OUTER] = self._label_columns[label]
        if known.phrases:
            lattice.require_spans(items[:-1], list(known.chains))
        items[-1, lattice.END] = len(words)
        every = np.concatenate([scale * tags[word, tag], weights[row, label], [1.0]])
        order = np.lexsort((-items[:, lattice.START], items[:, lattice.END]))
        found = np.empty(len(items))
        found[order], total = lattice.item_marginals(items[order], every[order], self._pair_weights)
        if not total:  # The weights have left the range of a float.
            return rough
        # Pruned items keep a small probability, so that they can still be offered as alternatives.
        chances, tags = chances * 1e-3, tags * 1e-3
        chances[row, label], tags[word, tag] = found[len(word) : -1], found[: len(word)]
        return rough._replace(chances=chances, tag_chances=tags)


def _mean(scores: Sequence[Array], weight: float) -> Array:
    mean: Array = sum(scores[1:], scores[0])
    mean *= np.float32(weight / len(scores))  # It may be the first network's own array.
    return mean
