"""Encoding each sentence of a text as the arrays that the adaptive method's kernels take."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from engine.arrays import Ints, Longs
from engine.corpus.labels import KINDS
from engine.corpus.text import Text
from engine.induction.adaptive.tokens import CLASS, VERB, attributes
from engine.induction.separators.classes import TagClass
from engine.induction.separators.model import SeparatorModel

Span = tuple[int, int]
NP, VP, PP = range(len(KINDS))
# The longest sentence that is parsed: that takes cubic time, and happens at every keystroke.
LONGEST = 100


class Sentence(NamedTuple):
    """An encoded sentence.

    Attributes:
        words: (words, attributes) from ``tokens.attributes``.
        guesses: (spans, 3) the separators' spans: start, end, and the kind that the first word
            suggests.
    """

    words: Longs
    guesses: Ints


def sentences_of(text: Text, separators: SeparatorModel) -> Iterator[Sentence]:
    words, spans, content = attributes(text, separators), separators.parse(text), text.content
    separates = [separators.classes.get(tag) is TagClass.SEPARATOR for tag in text.tag_names]
    first = content.offsets[spans.sentence] + spans.start
    is_verb = words[:, CLASS] == VERB
    kind = np.where(np.array(separates, bool)[content.tags[first]], PP, NP)
    kind[is_verb[first]] = VP
    guesses = np.stack([spans.start, spans.end, kind], axis=1).astype(np.int32)
    for at in range(len(text)):
        yield Sentence(
            words[content.offsets[at] : content.offsets[at + 1]], guesses[spans.rows(at)]
        )
