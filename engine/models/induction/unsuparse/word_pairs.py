"""The significance of word bigrams, by which unsuParse+ chooses among matches of a gapped rule."""

from dataclasses import dataclass

import numpy as np

from engine.data.corpus.text import Text
from engine.models.induction.symbol_stream import (
    BOUNDARY,
    RESERVED,
    encode_symbols,
    with_boundaries,
)
from engine.models.induction.unsuparse.significance import pair_keys, score_bigrams, split_keys
from engine.support.arrays import Floats, Ints, Longs
from engine.support.caching import cached


@dataclass(frozen=True, eq=False)
class WordPairs:
    """The significant word bigrams that occur at least twice.

    ``keys`` are sorted, and each packs two indices into ``words``.
    """

    words: tuple[str, ...]
    keys: Longs
    significance: Floats

    @staticmethod
    def learn(content: Text) -> "WordPairs":
        keys, counts, scores = score_bigrams(with_boundaries(content.words + 1, content.offsets))
        first, second = split_keys(keys)
        kept = (counts > 1) & (scores > 0) & (first != BOUNDARY) & (second != BOUNDARY)
        used, places = np.unique([first[kept], second[kept]], return_inverse=True)
        words = (*RESERVED, *(content.vocabulary[word - 1] for word in used.tolist()))
        return WordPairs(words, pair_keys(*places.reshape(2, -1) + len(RESERVED)), scores[kept])

    @cached
    def _numbers(self) -> dict[str, int]:
        return {word: number for number, word in enumerate(self.words)}

    def stream(self, content: Text) -> Ints:
        words = encode_symbols(content.words, content.vocabulary, self._numbers)
        return with_boundaries(words, content.offsets)
