"""The trained adaptive model, which combines the separators with the CRF, and its saved form."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from engine.data.corpus.record import Chunk
from engine.data.corpus.spans import Origin, Spans
from engine.data.corpus.tagset import Tagset
from engine.data.corpus.text import Text
from engine.models.induction.adaptive.chart import score_count
from engine.models.induction.adaptive.constraints import (
    SpanConstraints,
    build_span_constraints,
    label_bits,
)
from engine.models.induction.adaptive.encoding import (
    MAX_LENGTH,
    AdaptiveSentence,
    Span,
    encode_text,
)
from engine.models.induction.adaptive.features import WEIGHT_ROWS
from engine.models.induction.adaptive.parser import PRIOR_BRACKET, AdaptiveParser, Bracket
from engine.models.induction.adaptive.prior import SeparatorPrior
from engine.models.induction.separators.model import SeparatorModel
from engine.models.induction.tag_masks import is_placeholder
from engine.support.arrays import Floats
from engine.support.formatting import format_count
from engine.support.progress import check_cancelled

_VERSION = 1


@dataclass(frozen=True, eq=False)
class AdaptiveModel:
    """A trained adaptive model. ``taught`` counts the annotated sentences that it learned from."""

    batch_size: ClassVar[int] = 250

    separators: SeparatorModel
    parser: AdaptiveParser
    taught: int

    @property
    def outgrows_units(self) -> bool:
        """Whether it has seen enough whole phrases to treat base chunks as ordinary constraints."""
        return self.parser.is_well_trained

    def parse(self, text: Text) -> Spans:
        return self.parse_within(text, Spans.none(len(text)))

    def parse_within(self, text: Text, chunks: Spans) -> Spans:
        """Parse into spans that cross none of the chunks. Both are in content positions."""
        if not self.taught and not len(chunks.start):
            return self.separators.parse(text)
        rows = [
            (at, Chunk(start, end, bracket.label))
            for at, found in enumerate(self.brackets(text, chunks))
            for (start, end), bracket in found.items()
        ]
        return Spans.from_chunks(len(text), rows, Origin.INDUCED)

    def brackets(self, text: Text, chunks: Spans) -> Iterator[dict[Span, Bracket]]:
        """As ``parse_within``, sentence by sentence and with confidences."""
        # The CRF was not trained on chunk placeholders, so such sentences go to the separators.
        stands_in = is_placeholder(text)
        for at, (sentence, facts) in enumerate(self.sentences(text, chunks)):
            check_cancelled()
            if stands_in[text.offsets[at] : text.offsets[at + 1]].any():
                yield dict.fromkeys(SeparatorPrior().filter_spans(sentence, facts), PRIOR_BRACKET)
            else:
                yield self.parser.brackets(sentence, facts)

    def sentences(
        self, text: Text, chunks: Spans
    ) -> Iterator[tuple[AdaptiveSentence, SpanConstraints]]:
        bits = label_bits(chunks.names, self.parser.labels, text.tagset)
        for at, sentence in enumerate(encode_text(text, self.separators)):
            yield sentence, build_span_constraints(chunks, bits, at)

    def confidences(self, text: Text, spans: Spans) -> Floats:
        """Each span's probability, given the supplied and manual chunks among the spans.

        Those chunks themselves, and a span over a whole sentence, get NaN.
        """
        chunks = text.to_content(spans.where(spans.origin != Origin.INDUCED))
        found = list(self.brackets(text, chunks))
        starts, ends = text.content_bounds(spans)
        rows = zip(spans.sentence.tolist(), starts.tolist(), ends.tolist(), strict=True)
        values = np.array(
            [found[at].get((i, j), PRIOR_BRACKET).confidence for at, i, j in rows], float
        )
        return np.where(ends - starts < text.content_lengths[spans.sentence], values, np.nan)

    def remarks(self, text: Text) -> list[str]:
        long = int((text.content_lengths > MAX_LENGTH).sum())
        remark = (
            f"The separators parsed {format_count(long, 'sentence')} of more than {MAX_LENGTH} "
            "words. The adaptive method does not learn from sentences so long."
        )
        return [remark] if long else []

    def as_data(self) -> dict[str, Any]:
        parser = self.parser
        rows = np.flatnonzero(parser.weights.any(axis=1))
        return {
            "version": _VERSION,
            "separators": self.separators.as_data(),
            "taught": self.taught,
            "labels": parser.labels,
            "examples": parser.examples,
            "unused": parser.unused,
            "rows": rows,
            "weights": parser.weights[rows],
            "guess_share": parser.guess_share,
            "coordinators": sorted(parser.coordinators),
            "fingerprints": np.array(list(parser.complete), np.int64),
            "complete": np.array(list(parser.complete.values()), np.int32),
            "non_starters": sorted(parser.guesser.non_starters),
            "refused": sorted(parser.guesser.refused),
        }

    @staticmethod
    def from_data(data: Mapping[str, Any], tagset: Tagset) -> "AdaptiveModel":
        labels, rows = tuple(data["labels"]), data["rows"]
        complete = data["complete"].astype(np.int32).reshape(-1, len(labels))
        sizes = {len(labels), len(data["examples"]), len(data["unused"])}
        is_sound = (
            len(sizes) == 1 and 3 <= len(labels) < 16 and ((rows >= 0) & (rows < WEIGHT_ROWS)).all()
        )
        if data["version"] != _VERSION or not is_sound:
            raise ValueError("the weights do not fit this version's features")
        weights = np.zeros((WEIGHT_ROWS, score_count(len(labels))), np.float32)
        weights[rows] = data["weights"]
        parser = AdaptiveParser(
            labels,
            tuple(data["examples"]),
            data["unused"].astype(np.int32),
            weights,
            float(data["guess_share"]),
            frozenset(data["coordinators"]),
            dict(zip(data["fingerprints"].tolist(), complete, strict=True)),
            SeparatorPrior(frozenset(data["non_starters"]), frozenset(data["refused"])),
        )
        separators = SeparatorModel.from_data(data["separators"], tagset)
        return AdaptiveModel(separators, parser, int(data["taught"]))
