"""The LTAG parser: the supertagger (H1) selects trees for each word, and H2 attaches them."""

from collections.abc import Callable, Iterator, Sequence
from enum import IntEnum
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from engine.data.corpus.text import Text
from engine.models.ltag.attachment import learn_attachments
from engine.models.ltag.beam_search import BeamSearch, ScoredDerivation
from engine.models.ltag.constraints import NO_CONSTRAINTS, ParseConstraints
from engine.models.ltag.dictionaries import Dictionaries, SupertagCandidates
from engine.models.ltag.grammar import PARENT, TREE, EncodedDerivations, LtagGrammar
from engine.models.ltag.options import CotrainingOptions
from engine.models.ltag.supertagger import Supertagger, Tagging
from engine.support.arrays import Longs, offsets_from, segment_ids
from engine.support.parallel import parallel_map, share_with_workers

Value = TypeVar("Value")
MAX_PARSE_LENGTH = 100
# Batches are small, because one long sentence can take as long as a hundred others.
_BATCH = 16
# The most candidates for a word, and their lowest probability relative to the word's best. The wide
# limits are for a second attempt at a sentence.
_USUAL, _WIDE = (20, 1e-3), (36, 1e-6)


class ParseRoute(IntEnum):
    """How a sentence got its tree.

    ``WIDENED`` means a second attempt with more candidates and a wider beam. The last two are
    fallbacks: ``FRAGMENTS`` joins partial parses, and ``PIECES`` parses a long sentence in parts.
    """

    PARSED = 0
    WIDENED = 1
    FRAGMENTS = 2
    PIECES = 3


class LtagParse(NamedTuple):
    steps: Longs
    route: ParseRoute


class EncodedSentence(NamedTuple):
    """One sentence, encoded with the grammar's word and tag numbers."""

    words: Longs
    tags: Longs
    constraints: ParseConstraints = NO_CONSTRAINTS


def encode_sentences(text: Text, grammar: LtagGrammar) -> list[EncodedSentence]:
    """Encode each sentence of a text with the grammar's word and tag numbers."""
    distinct, kinds = np.unique(text.words, return_inverse=True)
    known = [grammar.word_number(text.vocabulary[word]) for word in distinct.tolist()]
    words = np.array(known, np.int64)[kinds]
    tags = np.array([grammar.tag_number(name) for name in text.tag_names], np.int64)[text.tags]
    bounds = zip(text.offsets[:-1].tolist(), text.offsets[1:].tolist(), strict=True)
    return [EncodedSentence(words[start:end], tags[start:end]) for start, end in bounds]


class LtagParser:
    """The supertagger and the attachment model, which the constructor trains.

    Args:
        analyses: The training derivations.
        listed: (entries, 3). Further (word, tag, tree) entries for the dictionaries.
    """

    def __init__(
        self,
        grammar: LtagGrammar,
        analyses: EncodedDerivations,
        listed: Longs,
        options: CotrainingOptions,
    ) -> None:
        self.grammar, self.options = grammar, options
        self.dictionaries = Dictionaries(grammar, analyses, listed, options)
        self.supertagger = Supertagger(analyses)
        self.attachments = learn_attachments(analyses, self.dictionaries, options)
        roots = np.bincount(analyses.steps[analyses.steps[:, PARENT] < 0, TREE])
        self.usual_root = grammar.trees[int(roots.argmax())].root

    def candidates(
        self, sentences: Sequence[EncodedSentence], strict: bool = False, wide: bool = False
    ) -> Iterator[SupertagCandidates]:
        words = np.concatenate([sentence.words for sentence in sentences])
        tags = np.concatenate([sentence.tags for sentence in sentences])
        most, floor = _WIDE if wide else _USUAL
        closed = self.options.lexicon == "closed" and not wide
        every = self.dictionaries.candidates(words, tags, most, floor, strict, closed)
        offsets = offsets_from([len(sentence.words) for sentence in sentences])
        return (every.take(np.arange(*offsets[at : at + 2])) for at in range(len(sentences)))

    def search(
        self,
        words: SupertagCandidates,
        tagging: Tagging,
        lattice: float,
        beam: float,
        demands: Longs | None = None,
    ) -> BeamSearch:
        """Fill the chart with the candidates that the supertagger finds likely enough.

        Args:
            lattice: A candidate is kept if its posterior is at least this many times that of the
                word's best candidate.
            beam: The chart's beam, as a ratio of probabilities.
            demands: The span constraints, from ``ParseConstraints.demands``.
        """
        posteriors = np.maximum(tagging.posteriors, 1e-300)
        best = np.maximum.reduceat(posteriors, words.offsets[:-1])[segment_ids(words.offsets)]
        keep = posteriors >= lattice * best
        say = self.options.tagger_weight * np.log(posteriors[keep])
        return BeamSearch(self.grammar, self.attachments, words.where(keep), beam, say, demands)

    def parse_n_best(self, sentences: Sequence[EncodedSentence]) -> list[ScoredDerivation | None]:
        """Parse each sentence using only the trees in the supertagger's n best sequences."""
        found = []
        for words in self.candidates(sentences, strict=True):
            keep = np.zeros(len(words.tree), np.bool_)
            for _, rows in self.supertagger.n_best(words, self.options.n_best):
                keep[rows] = True
            search = BeamSearch(
                self.grammar, self.attachments, words.where(keep), self.options.beam
            )
            found.append(search.best())
        return found

    def parse(self, sentences: Sequence[EncodedSentence], strict: bool = False) -> list[LtagParse]:
        """Parse each sentence, with fallbacks so that every one gets a tree.

        Args:
            strict: In the first attempt, limit a word to its listed trees if it has any.
        """
        parses = []
        for sentence, words in zip(sentences, self.candidates(sentences, strict), strict=True):
            if len(sentence.words) <= MAX_PARSE_LENGTH:
                parses.append(self._parse_piece(sentence, words, 0))
                continue
            pieces = []
            for places in np.array_split(np.arange(len(sentence.words)), _piece_count(sentence)):
                steps = self._parse_piece(sentence, words.take(places), int(places[0])).steps
                steps[steps[:, PARENT] >= 0, PARENT] += places[0]
                pieces.append(steps)
            parses.append(LtagParse(np.concatenate(pieces), ParseRoute.PIECES))
        return parses

    def _parse_piece(
        self, sentence: EncodedSentence, words: SupertagCandidates, start: int
    ) -> LtagParse:
        end, options = start + len(words.offsets) - 1, self.options
        demands = sentence.constraints.demands(start, end, self.grammar.labels)
        tagging = self.supertagger.tagging(words)
        if found := self.search(words, tagging, options.lattice, options.beam, demands).best():
            return LtagParse(found.steps, ParseRoute.PARSED)
        piece = EncodedSentence(sentence.words[start:end], sentence.tags[start:end])
        (words,) = self.candidates([piece], wide=True)
        tagging = self.supertagger.tagging(words)
        search = self.search(words, tagging, options.lattice / 30, options.beam / 30, demands)
        if found := search.best():
            return LtagParse(found.steps, ParseRoute.WIDENED)
        return LtagParse(search.fragments().steps, ParseRoute.FRAGMENTS)

    def parse_all(
        self,
        sentences: Sequence[EncodedSentence],
        done: Callable[[int], object],
        strict: bool = False,
    ) -> list[LtagParse]:
        """Run ``parse`` in parallel. ``done`` is called with the number of sentences finished."""
        return map_batches(self, partial(LtagParser.parse, strict=strict), sentences, done)


def _piece_count(sentence: EncodedSentence) -> int:
    return -(-len(sentence.words) // MAX_PARSE_LENGTH)


def map_batches(
    parser: LtagParser,
    work: Callable[[LtagParser, Sequence[EncodedSentence]], list[Value]],
    sentences: Sequence[EncodedSentence],
    done: Callable[[int], object],
) -> list[Value]:
    """Apply ``work`` to batches of sentences in parallel, and concatenate the results.

    Args:
        done: Called with the number of sentences finished so far. It may raise to cancel.
    """
    results: list[Value] = []

    def receive(batch: list[Value]) -> None:
        results.extend(batch)
        done(len(results))

    batches = (sentences[at : at + _BATCH] for at in range(0, len(sentences), _BATCH))
    with share_with_workers(parser):
        parallel_map(partial(work, parser), batches, receive)
    return results
