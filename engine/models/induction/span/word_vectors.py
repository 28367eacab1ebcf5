"""Word vectors learned from the corpus itself, by SVD of each word's left and right contexts."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from engine.data.corpus.notation import unescape_brackets
from engine.data.corpus.table import StringPool
from engine.data.corpus.text import Text
from engine.support.arrays import Array, Longs
from engine.support.caching import cached

MOST_TOKENS = 1_000_000
_MOST_WORDS, _CONTEXTS, _FIRST_WIDTH, _SECOND_WIDTH, _TYPICAL_VALUE = 30_000, 300, 128, 32, 0.5
_DIGIT = re.compile(r"\d")


@lru_cache(1 << 15)
def normalise_word(word: str) -> str:
    """Unescape and lower-case a word, and replace each digit with 0.

    >>> normalise_word("The"), normalise_word("1,250"), normalise_word("-LRB-")
    ('the', '0,000', '(')
    """
    return _DIGIT.sub("0", unicodedata.normalize("NFC", unescape_brackets(word)).lower())


@dataclass(frozen=True, eq=False)
class WordVectors:
    """A table of word vectors.

    Attributes:
        table: A row for each of the ``keys``, and a last row of zeros for any other word.
        tokens: The size of the text that they were learned from.
    """

    keys: Sequence[str]
    table: Array
    tokens: int

    @cached
    def _rows(self) -> dict[str, int]:
        return {key: row for row, key in enumerate(self.keys)}

    def look_up(self, words: Sequence[str]) -> Array:
        """The (words, width) vectors of normalised words."""
        rows = self._rows
        return self.table[[rows.get(word, -1) for word in words]].astype(np.float32)

    def extended(self, other: "WordVectors") -> "WordVectors":
        """Add another table's new words, mapped by ridge regression on the words that both have."""
        shared = [key for key in other.keys if key in self._rows]
        new = [key for key in other.keys if key not in self._rows]
        theirs, ours = other.look_up(shared), self.look_up(shared)
        ridge = 10 * np.eye(theirs.shape[1], dtype=np.float32)
        mapped = other.look_up(new) @ np.linalg.solve(theirs.T @ theirs + ridge, theirs.T @ ours)
        mapped = _normalise_rows(mapped) * np.linalg.norm(self.table[0].astype(np.float32))
        table = np.vstack([self.table[:-1], mapped.astype(np.float16), self.table[-1:]])
        return WordVectors([*self.keys, *new], table, other.tokens)


def sample_text(text: Text) -> Text:
    """Sample sentences evenly, and drop the unused vocabulary, for sending to a worker process."""
    text = text.take(np.arange(0, len(text), max(-(-len(text.words) // MOST_TOKENS), 1)))
    used, first, words = np.unique(text.words, return_index=True, return_inverse=True)
    # In order of appearance, so that the same words give the same vectors from any file.
    order = np.argsort(first)
    vocabulary = [text.vocabulary[word] for word in used[order].tolist()]
    numbers = np.argsort(order).astype(np.int32)
    return replace(text, words=numbers[words], vocabulary=vocabulary, fields={})


def learn_word_vectors(text: Text) -> WordVectors:
    """Learn vectors by two SVDs, whose results are concatenated.

    The first is of a word's PPMI with common neighbours. The second is of the mean first vectors of
    all its neighbours.
    """
    forms = StringPool(())
    tokens = forms.column(map(normalise_word, text.vocabulary))[text.words]
    by_count, names = np.argsort(-np.bincount(tokens), kind="stable"), forms.listed()
    keys = [names[at] for at in by_count[:_MOST_WORDS].tolist()]
    # Words count from 1 by rank. 0 is the edge of a sentence, and the last number any rarer word.
    stream = np.insert(np.argsort(by_count)[tokens] + 1, text.offsets, 0)
    stream, size = np.minimum(stream, len(keys) + 1), len(keys) + 2
    first = _reduce_by_svd(_compute_ppmi(stream, size), _FIRST_WIDTH)
    second = _reduce_by_svd(_mean_neighbours(stream, first), _SECOND_WIDTH)
    table = np.hstack([first, second])[1:]
    table[-1] = 0
    return WordVectors(keys, table.astype(np.float16), len(text.words))


def _compute_ppmi(stream: Longs, size: int) -> Array:
    """The (words, 2 * contexts) positive pointwise mutual information with common neighbours."""
    counts = np.zeros((size, 2 * _CONTEXTS), np.float32)
    for side, (words, beside) in enumerate([(stream[1:], stream[:-1]), (stream[:-1], stream[1:])]):
        common = beside < _CONTEXTS
        np.add.at(counts, (words[common], side * _CONTEXTS + beside[common]), np.float32(1))
    shares = counts.sum(0) ** 0.75 + 1e-9
    counts /= np.maximum(counts.sum(1, keepdims=True), 1)
    counts /= shares / shares.sum()
    return np.log(np.maximum(counts, 1, out=counts), out=counts)


def _mean_neighbours(stream: Longs, vectors: Array) -> Array:
    sums = [
        np.bincount(words, column[beside], len(vectors)).astype(np.float32)
        for words, beside in [(stream[1:], stream[:-1]), (stream[:-1], stream[1:])]
        for column in np.ascontiguousarray(vectors.T)
    ]
    means = np.array(sums).T / np.maximum(np.bincount(stream, minlength=len(vectors)), 1)[:, None]
    centred: Array = (means - means.mean(0)).astype(np.float32)
    return centred


def _normalise_rows(rows: Array) -> Array:
    rows /= np.linalg.norm(rows, axis=1, keepdims=True) + 1e-9
    return rows


def _reduce_by_svd(rows: Array, width: int) -> Array:
    """Project the rows onto the first ``width`` singular vectors, and scale them to one length."""
    rows = _normalise_rows(rows)
    axes = np.linalg.eigh(rows.T @ rows)[1][:, ::-1][:, :width]
    return _normalise_rows(rows @ axes) * np.float32(_TYPICAL_VALUE * np.sqrt(width))
