"""Baseline parsers that learn nothing: right-branching, left-branching and random binary trees."""

import zlib
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.data.corpus.spans import Spans
from engine.data.corpus.text import Text
from engine.models.induction.base import Method, MethodGroup
from engine.support.arrays import Ints, Longs, offsets_from, segment_ids
from engine.support.jit import kernel
from engine.support.options import NoOptions


def _binary_offsets(text: Text) -> Longs:
    return offsets_from(np.maximum(text.lengths - 1, 0))


@dataclass(frozen=True)
class BranchingModel:
    rightwards: bool

    def as_data(self) -> dict[str, Any]:
        return {}

    def parse(self, text: Text) -> Spans:
        offsets = _binary_offsets(text.content)
        sentence = segment_ids(offsets)
        step, length = np.arange(len(sentence)) - offsets[sentence], text.content_lengths[sentence]
        if self.rightwards:
            return Spans.of(len(text), sentence, step, length)
        return Spans.of(len(text), sentence, 0 * step, length - step)


@dataclass(frozen=True)
class RandomSplitModel:
    """Splits each span at a uniformly random position.

    The random numbers depend only on ``seed`` and the sentence's words.
    """

    seed: int

    def as_data(self) -> dict[str, Any]:
        return {"seed": self.seed}

    def parse(self, text: Text) -> Spans:
        content = text.content
        distinct, words = np.unique(content.words, return_inverse=True)
        salt = zlib.crc32(str(self.seed).encode())
        codes = [zlib.crc32(content.vocabulary[word].encode(), salt) for word in distinct.tolist()]
        offsets = _binary_offsets(content)
        start, end = _draw_random_trees(content.offsets, np.array(codes, np.int64)[words], offsets)
        return Spans.of(len(text), segment_ids(offsets), start, end)


@kernel
def _hash32(state: int) -> int:
    """Hash a 32-bit integer."""
    state = ((state ^ (state >> 16)) * 0x45D9F3B) & 0xFFFFFFFF
    state = ((state ^ (state >> 16)) * 0x45D9F3B) & 0xFFFFFFFF
    return state ^ (state >> 16)


@kernel
def _draw_random_trees(word_offsets: Longs, codes: Longs, offsets: Longs) -> tuple[Ints, Ints]:
    """Draw a random binary tree for each sentence.

    Args:
        word_offsets: (sentences + 1,) where each sentence's words start.
        codes: (words,) a hash of each word.
        offsets: (sentences + 1,) where each sentence's spans start in the result.

    Returns:
        The starts and the ends of the spans, each (spans,).
    """
    start, end = np.zeros(offsets[-1], np.int32), np.zeros(offsets[-1], np.int32)
    for sentence in range(len(offsets) - 1):
        if offsets[sentence] == offsets[sentence + 1]:
            continue
        state = 0
        for word in range(word_offsets[sentence], word_offsets[sentence + 1]):
            state = _hash32(state ^ codes[word])
        end[offsets[sentence]] = word_offsets[sentence + 1] - word_offsets[sentence]
        filled = offsets[sentence] + 1
        for row in range(offsets[sentence], offsets[sentence + 1]):
            split = (
                start[row]
                + 1
                + _hash32(state + row - offsets[sentence]) % (end[row] - start[row] - 1)
            )
            if split - start[row] > 1:
                start[filled], end[filled] = start[row], split
                filled += 1
            if end[row] - split > 1:
                start[filled], end[filled] = split, end[row]
                filled += 1
    return start, end


def _build_branching_method(name: str, model: BranchingModel) -> Method[NoOptions]:
    return Method(
        name,
        f"{name.capitalize()}-branching",
        NoOptions,
        lambda *_: model,
        lambda *_: model,
        needs_tags=False,
        help=f"Every tree branches to the {name}. A method should do better than this.",
        group=MethodGroup.BASELINE,
    )


RIGHT = _build_branching_method("right", BranchingModel(rightwards=True))
LEFT = _build_branching_method("left", BranchingModel(rightwards=False))
RANDOM = Method(
    "random",
    "Random",
    NoOptions,
    lambda evidence, _: RandomSplitModel(evidence.seed),
    lambda data, _: RandomSplitModel(int(data["seed"])),
    needs_tags=False,
    help="Random binary trees. It shows what chance alone scores.",
    group=MethodGroup.BASELINE,
)
