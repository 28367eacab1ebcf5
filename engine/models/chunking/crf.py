"""A chunker based on a linear-chain CRF over BIOES labels, with a confidence for each chunk."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from engine.data.corpus.spans import Origin, Spans
from engine.data.corpus.tagset import Tagset
from engine.data.corpus.text import Text
from engine.models.chunking.tagset_checks import require_tagset
from engine.models.tagging import storage
from engine.models.tagging.crf import Crf, CrfHyperparameters, train_crf
from engine.support.arrays import Array, Flags, Floats, Ints, segment_ids
from engine.support.errors import InputError, Problem
from engine.support.progress import Report, silent

_KIND = "CRF chunker"
# A word is outside, or the only, first, inner or last word of a chunk. Labels go in this order.
_OUTSIDE, _PLACES = "O", "SBIE"
_ONLY, _FIRST, _INNER, _LAST = range(4)
SCHEDULE = CrfHyperparameters(rounds=10)
TEMPLATES = (
    "",
    *(f"{name}:{at}" for name in ("word", "tag") for at in range(-2, 3)),
    *(f"{name}:{at} {name}:{at + 1}" for name in ("word", "tag") for at in range(-2, 2)),
    *(f"tag:{at} tag:{at + 1} tag:{at + 2}" for at in range(-2, 1)),
    *(f"word:{word} tag:{tag}" for word in (-1, 0, 1) for tag in (-1, 0, 1)),
    *("tag:-1 tag:1", "word:-1 word:1", "tag:-1 word:0 tag:1", "word:0 tag:1 tag:2"),
    *("tag:-2 tag:-1 word:0", "tag:1 tag:2 tag:3", "tag:-3 tag:-2 tag:-1"),
    *("shape:-1", "shape:0", "shape:1", "end2:0", "end3:0", "end4:0", "start3:0"),
    *("end2:-1", "end2:1"),
)


@dataclass(frozen=True, eq=False)
class CrfChunker:
    """A trained CRF chunker. ``tagset`` and ``tags`` are those of its training text."""

    crf: Crf
    tagset: Tagset
    tags: tuple[str, ...]
    file: str = ""

    @staticmethod
    def train(text: Text, chunks: Spans, report: Report = silent, seed: int = 0) -> "CrfChunker":
        """Train a chunker.

        Args:
            chunks: All the chunks of ``text``. None may lie inside another.
        """
        if not len(chunks.start):
            raise InputError("There is no chunk to learn from.")
        written = np.array(chunks.names, object)[chunks.label]
        names, kinds = np.unique(written, return_inverse=True)
        truth, schedule = _encode_labels(text, chunks, kinds), replace(SCHEDULE, seed=seed)
        labels, allowed = _labels(names.tolist()), _allowed_transitions(len(names))
        crf = train_crf(text, truth, labels, TEMPLATES, schedule, allowed, report)
        tags = tuple(text.tag_names[tag] for tag in np.unique(text.tags))
        return CrfChunker(crf, text.tagset, tags)

    @staticmethod
    def load(path: str | Path) -> "CrfChunker":
        chunker = CrfChunker(*storage.load(Path(path), _KIND), file=str(path))
        crf, names = chunker.crf, chunker.names
        if (
            crf.labels != _labels(names)
            or (np.isfinite(crf.moves) != _allowed_transitions(len(names))).any()
        ):
            raise InputError(Problem(str(path), None, f"this {_KIND} is damaged"))
        return chunker

    def save(self, path: str | Path) -> None:
        storage.save(Path(path), _KIND, storage.StoredCrf(self.crf, self.tagset, self.tags))

    @property
    def names(self) -> list[str]:
        return [label[2:] for label in self.crf.labels[1 :: len(_PLACES)]]

    def chunk(self, text: Text, report: Report = silent) -> Spans:
        return self.chunk_with_confidence(text, report)[0]

    def chunk_with_confidence(self, text: Text, report: Report = silent) -> tuple[Spans, Floats]:
        """Chunk a text, and return each labelled chunk's marginal probability as well."""
        if any(self.tags):
            require_tagset(text, self.tagset, self.tags, "This chunker was trained on", self.file)
        else:
            text = replace(text, tags=np.zeros_like(text.tags), tag_names=[""])
        labels, alone, following = self.crf.label(text, report)
        kind, place = np.divmod(labels - 1, len(_PLACES))
        first = np.flatnonzero((labels > 0) & np.isin(place, (_ONLY, _FIRST)))
        last = np.flatnonzero((labels > 0) & np.isin(place, (_ONLY, _LAST)))
        # Given the words, the labels form a Markov chain: a run's probability is a product.
        logs = np.cumsum(np.log(np.maximum(following, 1e-12)))
        confidence = np.minimum(alone[first] * np.exp(logs[last] - logs[first]), 1)
        sentence = segment_ids(text.offsets)[first]
        start, end = first - text.offsets[sentence], last + 1 - text.offsets[sentence]
        spans = Spans.of(len(text), sentence, start, end, kind[first], Origin.SUPPLIED, self.names)
        return spans, confidence


def _labels(names: Sequence[str]) -> tuple[str, ...]:
    return (_OUTSIDE, *(f"{place}-{name}" for name in names for place in _PLACES))


def _encode_labels(text: Text, chunks: Spans, kinds: Array) -> Ints:
    """Encode chunks as one BIOES label number per word."""
    truth = np.zeros(len(text.words), np.int32)
    first = text.offsets[chunks.sentence] + chunks.start
    last, base = first + chunks.end - chunks.start - 1, 1 + len(_PLACES) * kinds
    for start, end, label in zip(first.tolist(), last.tolist(), base.tolist(), strict=True):
        truth[start:end] = label + _INNER
    truth[first] = base + _FIRST
    truth[last] = base + np.where(first == last, _ONLY, _LAST)
    return truth


def _allowed_transitions(kinds: int) -> Flags:
    """Return the matrix of legal label transitions, with the sentence boundary last.

    B and I must be followed by I or E of the same chunk type, and nothing else may be. The sentence
    boundary behaves like O.
    """
    kind = np.array([-1, *np.repeat(np.arange(kinds), len(_PLACES)), -1])
    place = np.array([_ONLY, *np.tile(np.arange(len(_PLACES)), kinds), _ONLY])
    left_open = np.where(np.isin(place, (_FIRST, _INNER)), kind, -1)
    continued = np.where(np.isin(place, (_INNER, _LAST)), kind, -1)
    allowed: Flags = left_open[:, None] == continued
    return allowed
