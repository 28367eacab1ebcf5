"""Find other spans with the same words or tags in the same context, to repeat a correction."""

from typing import NamedTuple

import numpy as np

from engine.data.corpus.table import StringPool
from engine.data.corpus.text import Text
from engine.support.arrays import Array, Ints, segment_ids
from engine.support.errors import SettingError

_SENTENCE_EDGE = -1


class SentenceSpan(NamedTuple):
    """A run of words in a sentence."""

    sentence: int
    start: int
    end: int


def find_similar_spans(
    text: Text, place: SentenceSpan, by: str = "words", context: int = 1
) -> list[SentenceSpan]:
    """Find the other spans that are like ``place``.

    Args:
        by: What must be the same within the span: "words", in any case, or "tags".
        context: How many tags on each side must be the same too.
    """
    if by not in ("words", "tags"):
        raise SettingError(f"similar places are found by words or by tags, not by {by!r}")
    symbols = text.tags
    if by == "words":
        symbols = StringPool().column(word.casefold() for word in text.vocabulary)[text.words]
    sentence = segment_ids(text.offsets)
    origin, width = int(text.offsets[place.sentence]) + place.start, place.end - place.start

    def at(values: Ints, starts: Array, step: int) -> Ints:
        rows = np.clip(starts + step, 0, len(values) - 1)
        inside = (rows == starts + step) & (sentence[rows] == sentence[starts])
        return np.where(inside, values[rows], _SENTENCE_EDGE)

    starts = np.flatnonzero(symbols == symbols[origin])
    for step in range(-context, width + context):
        values = symbols if 0 <= step < width else text.tags
        starts = starts[at(values, starts, step) == at(values, np.array([origin]), step)]
    starts = starts[starts != origin]
    positions = (starts - text.offsets[sentence[starts]]).tolist()
    return [
        SentenceSpan(index, start, start + width)
        for index, start in zip(sentence[starts].tolist(), positions, strict=True)
    ]
