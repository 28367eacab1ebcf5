"""The PCFG parser's input: a lattice in which each word has several weighted candidate tags."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from engine.models.chunking.pcfg.binarisation import BinarisedGrammar
from engine.models.chunking.pcfg.robustness import END, START, UNKNOWN
from engine.support.arrays import Floats, Ints, Longs, offsets_from, segment_ids


class Token(NamedTuple):
    """A word and its candidate tags, each weighted by how well the word suits it."""

    word: str
    tags: Mapping[str, float]


class Lattice(NamedTuple):
    """A sentence between START and END. Each *leaf* is one candidate tag of one word."""

    words: tuple[str, ...]
    offsets: Longs
    position: Ints
    symbol: Ints
    weight: Floats

    @staticmethod
    def of(tokens: Sequence[Token], steps: BinarisedGrammar) -> "Lattice":
        tags, numbers = steps.grammar.tags, steps.numbers
        unknown = [(numbers[UNKNOWN], 1.0)] if UNKNOWN in numbers else []
        known = (
            [
                (numbers[tag], weight)
                for tag, weight in token.tags.items()
                if tag in tags and weight > 0
            ]
            for token in tokens
        )
        leaves = [[(numbers[START], 1.0)], *(k or unknown for k in known), [(numbers[END], 1.0)]]
        offsets = offsets_from(list(map(len, leaves)))
        symbols, weights = zip(*(leaf for word in leaves for leaf in word), strict=True)
        words = (START, *(token.word for token in tokens), END)
        return Lattice(
            words,
            offsets,
            segment_ids(offsets),
            np.array(symbols, np.int32),
            np.array(weights, float),
        )
