"""The trained span model: the neural parser, mixed with the adaptive method at first."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, repeat
from typing import Any, ClassVar, NamedTuple

import numpy as np

from engine.data.corpus.labels import INDUCED_LABEL
from engine.data.corpus.record import Chunk
from engine.data.corpus.spans import Origin, Spans
from engine.data.corpus.text import Text
from engine.models.encoders.locations import EncoderError
from engine.models.induction.adaptive.learner import AdaptiveLearner
from engine.models.induction.base import Evidence
from engine.models.induction.examples import Constraints, Function, ParserInput, iter_sentences
from engine.models.induction.learner import Learner, Marginals, PredictedPhrase, PredictedTree
from engine.models.induction.span.decoding import calibrate, decode_phrases
from engine.models.induction.span.long_sentences import MAX_LENGTH, cut_into_pieces, join_pieces
from engine.models.induction.span.parser import NeuralSpanParser, SentenceAnalysis
from engine.support.caching import LruCache
from engine.support.formatting import format_count
from engine.support.options import option
from engine.support.progress import Report, active_monitor

# The precision of the unsupervised parser's spans.
_PRIOR_PRECISION = 0.6


@dataclass(frozen=True)
class SpanOptions:
    encoder: str = option("", "A pretrained encoder: its Hugging Face name, or its folder.")
    networks: int = option(
        1, "How many networks vote. More are slower, and a little better.", low=1, high=16
    )
    steps: int = option(
        0,
        "Steps of training from nothing. 0 chooses by the number of trees.",
        low=0,
        high=10**6,
    )


class SeenExample(NamedTuple):
    """A record of an example that the model was trained on. ``words`` is the hash of its words."""

    words: int
    is_own: bool
    is_whole: bool


@dataclass(frozen=True, eq=False)
class SpanModel(Learner):
    """A trained span model.

    Attributes:
        parser: The neural parser, or None while there is too little annotation for one.
        prior: The adaptive model, or None once it is no longer needed.
        share: The prior's share of each span's probability. The parser has the rest.
        seen: The training examples, by their digests.
        trees: The number of whole training trees, with those of a model that it started from.
        wrapper: The label of the dummy root above most of those trees, if any.
        origin: Identifies the options, seed, fields and starting model. An update needs the same.
    """

    batch_size: ClassVar[int] = 250

    options: SpanOptions
    parser: NeuralSpanParser | None
    prior: AdaptiveLearner | None
    share: float = 1.0
    seen: Mapping[int, SeenExample] = field(default_factory=dict)
    trees: int = 0
    wrapper: str | None = None
    origin: str = ""
    notes: tuple[str, ...] = ()
    _last: LruCache[list[SentenceAnalysis]] = field(
        default_factory=lambda: LruCache(2), init=False, repr=False
    )

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_last": LruCache(2)}

    @property
    def model(self) -> "SpanModel":
        return self

    @property
    def taught_labels(self) -> frozenset[str]:
        own = self.parser.inventory.labels.names[1:] if self.parser else ()
        return frozenset(name for chain in own for name in chain).union(
            self.prior.taught_labels if self.prior else ()
        )

    @property
    def outgrows_units(self) -> bool:
        return self.share < 1 or bool(self.prior and self.prior.inner.outgrows_units)

    @property
    def needs_tags(self) -> bool:
        """Whether the text must be tagged: only if a prior without word classes parses alone."""
        return self.parser is None and self.prior is not None and self.prior.classes is None

    def has_seen(self, words: int) -> bool:
        """Whether it was trained on a sentence with this ``Example.words_digest``."""
        return any(each.words == words for each in self.seen.values())

    def is_ready_for(self, text: Text) -> bool:
        """Whether it can parse these sentences without waiting for the encoder."""
        try:
            return not self.parser or self.parser.inputs.are_ready(_pieces_of(text))
        except EncoderError:
            return False

    def encode(self, text: Text, report: Report) -> None:
        """Run the encoder on these sentences now, so that parsing finds their vectors cached."""
        if self.parser:
            self.parser.inputs.vectors(_pieces_of(text), report)

    def update(self, evidence: Evidence) -> "SpanModel":
        from engine.models.induction.span.learning import learn

        return learn(replace(evidence, previous=self), self.options)

    def marginals(self, text: Text, known: Sequence[Constraints]) -> Iterator[Marginals | None]:
        if self.parser is None:
            assert self.prior
            return self.prior.marginals(text, known)
        return (analysis.marginals for analysis in self._analyse(text, known))

    def predict(self, text: Text, known: Sequence[Constraints]) -> Iterator[PredictedTree]:
        if self.parser is None:
            assert self.prior
            yield from self.prior.predict(text, known)
            return
        rows = zip(self._analyse(text, known), known, text.lengths.tolist(), strict=True)
        for analysis, given, length in rows:
            yield self._decode(analysis, given, length)

    def _decode(self, analysis: SentenceAnalysis, known: Constraints, length: int) -> PredictedTree:
        assert self.parser
        found, needs_root = analysis.marginals, self.trees > 0 and self.wrapper is None
        phrases = decode_phrases(found, known, length, needs_root, self.parser.tagset)
        tags, confidences = [""] * length, [math.nan] * length
        if found.tags:
            tags = [found.tags[best] for best in found.tag_chances.argmax(1).tolist()]
            confidences = calibrate(found.tag_chances.max(1)).tolist()
        for word, tag in known.tags.items():
            tags[word], confidences[word] = tag, math.nan
        functions = [Function()] * (len(phrases) + length)
        if analysis.functions:
            functions = analysis.functions([phrase.chunk for phrase in phrases], tags)
        phrases = [_with_function(*pair) for pair in zip(phrases, functions, strict=False)]
        if self.wrapper not in (None, INDUCED_LABEL):
            phrases.insert(0, PredictedPhrase(Chunk(0, length, self.wrapper or "")))
        return PredictedTree(
            phrases, tags, confidences, [each.edge for each in functions[-length:]]
        )

    def _analyse(self, text: Text, known: Sequence[Constraints]) -> Iterator[SentenceAnalysis]:
        if len(text) != 1:
            return self._analyse_afresh(text, known)
        # Cached, because the sentence on screen is analysed several times after each edit.
        key = repr((next(iter_sentences(text)), known))
        return iter(self._last.get(key, lambda: list(self._analyse_afresh(text, known))))

    def _analyse_afresh(
        self, text: Text, known: Sequence[Constraints]
    ) -> Iterator[SentenceAnalysis]:
        assert self.parser
        cut = [cut_into_pieces(*pair) for pair in zip(iter_sentences(text), known, strict=True)]
        words = [piece for pieces in cut for piece, _ in pieces]
        given = [constraints for pieces in cut for _, constraints in pieces]
        analyses = self.parser.analyse(words, given, active_monitor())
        guesses = self.prior.predict(text, known) if self.prior else repeat(None)
        for pieces, guess, each in zip(cut, guesses, known, strict=False):
            parts = list(islice(analyses, len(pieces)))
            whole = (
                parts[0]
                if len(parts) == 1
                else SentenceAnalysis(join_pieces([p[0] for p in parts]))
            )
            yield whole._replace(marginals=self._mix(whole[0], guess, each)) if guess else whole

    def _mix(self, found: Marginals, guess: PredictedTree, known: Constraints) -> Marginals:
        """Add the prior's phrases to the marginals, scaled so that the larger share becomes 1."""
        assert self.parser
        single = {chain[0]: at for at, chain in enumerate(found.labels) if len(chain) == 1}
        columns = {self.parser.tagset.kind_of(name): at for name, at in single.items()} | single
        rows = {(start, end): row for row, (start, end) in enumerate(found.spans.tolist())}
        guessed = [p for p in guess.phrases if p.given < 0 and p.chunk[:2] not in known.rejected]
        for phrase in guessed:
            rows.setdefault(phrase.chunk[:2], len(rows))
        own = np.zeros((len(rows), len(found.labels)))
        own[: len(found.spans)] = found.chances
        # The prior rarely proposes one word or nearly all, so those spans are not scaled down.
        length, larger = len(found.tag_chances), max(self.share, 1 - self.share)
        is_own = [
            s in known.chains or (self.share < 1 and not 1 < s[1] - s[0] < length - 1) for s in rows
        ]
        chances = own * np.where(is_own, 1, (1 - self.share) / larger)[:, None]
        for chunk, confidence, *_ in guessed:
            row, column = rows[chunk[:2]], columns.get(chunk.label, 0)
            added = (
                self.share / larger * (_PRIOR_PRECISION if math.isnan(confidence) else confidence)
            )
            if not (column or self.trees):
                # With no whole trees, only the prior's X phrases can be clauses.
                added = _PRIOR_PRECISION
            added = min(added, max(1 - chances[row].sum(), 0))
            if not column and self.trees and own[row].any():
                chances[row] += added * own[row] / own[row].sum()
            else:
                chances[row, column] += added
        return found._replace(spans=np.array(list(rows), np.int64), chances=chances)

    def parse(self, text: Text) -> Spans:
        return self.parse_within(text, Spans.none(len(text)))

    def parse_within(self, text: Text, chunks: Spans) -> Spans:
        if self.parser is None:
            assert self.prior
            return self.prior.inner.parse_within(self.prior.apply_word_classes(text), chunks)
        placed = text.from_content(chunks)
        known = [Constraints(tuple(placed.chunks(at))) for at in range(len(text))]
        parses = enumerate(self.predict(text, known))
        rows = [(at, p.chunk) for at, parse in parses for p in parse.phrases if p.given < 0]
        return text.to_content(Spans.from_chunks(len(text), rows, Origin.INDUCED))

    def remarks(self, text: Text) -> list[str]:
        long = int((text.lengths > MAX_LENGTH).sum()) if self.parser else 0
        remark = (
            f"{format_count(long, 'sentence')} of more than {MAX_LENGTH} words had to be parsed "
            "in pieces. The span parser does not learn from sentences so long."
        )
        return [*self.notes, *[remark] * bool(long)]

    def as_data(self) -> dict[str, Any]:
        from engine.models.induction.span.storage import model_as_data

        return model_as_data(self)


def _pieces_of(text: Text) -> list[ParserInput]:
    return [
        words for each in iter_sentences(text) for words, _ in cut_into_pieces(each, Constraints())
    ]


def _with_function(phrase: PredictedPhrase, function: Function) -> PredictedPhrase:
    (start, end, label), confidence, given, _ = phrase
    if label == INDUCED_LABEL or not any(function):
        return phrase
    return PredictedPhrase(
        Chunk(start, end, label + function.tags), confidence, given, function.edge
    )
