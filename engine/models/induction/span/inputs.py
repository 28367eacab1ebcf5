"""The span parser's dense input: corpus word vectors, and those of any pretrained encoder."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.models.encoders.locations import EncoderError
from engine.models.encoders.vectors import encode_sentences, is_encoded, open_encoder
from engine.models.induction.examples import ParserInput
from engine.models.induction.span.word_vectors import WordVectors, normalise_word
from engine.support.arrays import Array
from engine.support.progress import Report

_TYPICAL_VALUE = 0.3


class EncoderInput(NamedTuple):
    """A pretrained encoder, with the ``mean`` and ``scale`` that standardise its vectors."""

    name: str
    fingerprint: str
    mean: Array
    scale: Array

    @staticmethod
    def fit(name: str, sentences: Sequence[ParserInput], report: Report) -> "EncoderInput":
        vectors = encode_sentences(name, [each.words for each in sentences], report)
        spread = vectors.std(0)
        scale = _TYPICAL_VALUE / np.maximum(spread, 0.1 * np.median(spread) + 1e-3)
        return EncoderInput(name, open_encoder(name).fingerprint, vectors.mean(0), scale)

    def check_unchanged(self) -> None:
        if open_encoder(self.name).fingerprint != self.fingerprint:
            raise EncoderError(f"The encoder {self.name} has changed since this model was learned.")


@dataclass(frozen=True, eq=False)
class DenseInputs:
    words: WordVectors
    encoder: EncoderInput | None = None

    @property
    def width(self) -> int:
        return int(self.words.table.shape[1]) + (len(self.encoder.mean) if self.encoder else 0)

    def are_ready(self, sentences: Sequence[ParserInput]) -> bool:
        """Whether ``vectors`` can return without running the encoder."""
        return not self.encoder or is_encoded(self.encoder.name, [s.words for s in sentences])

    def vectors(self, sentences: Sequence[ParserInput], report: Report) -> Array:
        """Compute the (words, width) input vectors of all the sentences' words."""
        own = self.words.look_up([normalise_word(w) for each in sentences for w in each.words])
        if self.encoder is None:
            return own
        self.encoder.check_unchanged()
        encoded = encode_sentences(self.encoder.name, [each.words for each in sentences], report)
        encoded -= self.encoder.mean
        encoded *= self.encoder.scale
        return np.hstack([own, encoded])
