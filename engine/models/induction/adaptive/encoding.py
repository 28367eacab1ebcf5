"""Encoding each sentence of a text as the arrays that the adaptive method's kernels take."""

import zlib
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from engine.data.corpus.labels import PHRASE_KINDS
from engine.data.corpus.tagset import matches
from engine.data.corpus.text import Text
from engine.models.induction.separators.model import SeparatorModel, TagClass
from engine.support.arrays import Array, Ints, Longs, offsets_from

# "gap" is the punctuation before the word. "class" is the tag, with all nouns pooled and all verbs
# pooled. "role" is the tag's class in the separator method.
ATTRIBUTES = ("class", "gap", "tag", "word", "suffix", "role")
CLASS, GAP, TAG, FORM = 0, 1, 2, 3
NOUN, VERB = 1, 2


def hash_string(name: str) -> int:
    """Hash a string, avoiding the small numbers that stand for an edge, a noun or a verb."""
    return zlib.crc32(name.encode(errors="replace")) + 8


def encode_words(text: Text, separators: SeparatorModel) -> Longs:
    """Compute the (words, ``ATTRIBUTES``) codes of the words that are not punctuation."""
    content, tagset = text.content, separators.tagset

    def pooled(tag: str) -> int:
        if matches(tag, tagset.nouns):
            return NOUN
        return VERB if matches(tag, tagset.verbs) else hash_string(tag)

    def of_tags(describe: Callable[[str], int]) -> Longs:
        return _encode_column(content.tags, text.tag_names, describe)

    def of_words(describe: Callable[[str], int]) -> Longs:
        return _encode_column(content.words, text.vocabulary, describe)

    columns = (
        of_tags(pooled),
        _gaps(text),
        of_tags(hash_string),
        of_words(lambda word: hash_string(word.lower())),
        of_words(lambda word: hash_string(word[-2:].lower()) + word[:1].isupper()),
        of_tags(
            lambda tag: (
                VERB if pooled(tag) == VERB else hash_string(separators.classes.get(tag, ""))
            )
        ),
    )
    return np.stack(columns, axis=1)


def _encode_column(numbers: Array, names: Sequence[str], describe: Callable[[str], int]) -> Longs:
    used, places = np.unique(numbers, return_inverse=True)
    return np.array([describe(names[number]) for number in used.tolist()], np.int64)[places]


def _gaps(text: Text) -> Longs:
    marks = np.zeros(len(text.words), np.int64)
    marks[text.punctuation] = _encode_column(
        text.words[text.punctuation], text.vocabulary, hash_string
    )
    gaps = np.diff(offsets_from(marks)[np.flatnonzero(~text.punctuation)], prepend=0)
    firsts = text.content.offsets[:-1]
    gaps[firsts[firsts < len(gaps)]] = 0
    return gaps


Span = tuple[int, int]
NP, VP, PP = range(len(PHRASE_KINDS))
# The longest sentence that is parsed: that takes cubic time, and happens at every keystroke.
MAX_LENGTH = 100


class AdaptiveSentence(NamedTuple):
    """An encoded sentence.

    Attributes:
        words: (words, attributes) from ``encode_words``.
        guesses: (spans, 3) the separators' spans: start, end, and the kind that the first word
            suggests.
    """

    words: Longs
    guesses: Ints


def encode_text(text: Text, separators: SeparatorModel) -> Iterator[AdaptiveSentence]:
    words, spans, content = encode_words(text, separators), separators.parse(text), text.content
    separates = [separators.classes.get(tag) is TagClass.SEPARATOR for tag in text.tag_names]
    first = content.offsets[spans.sentence] + spans.start
    is_verb = words[:, CLASS] == VERB
    kind = np.where(np.array(separates, bool)[content.tags[first]], PP, NP)
    kind[is_verb[first]] = VP
    guesses = np.stack([spans.start, spans.end, kind], axis=1).astype(np.int32)
    for at in range(len(text)):
        yield AdaptiveSentence(
            words[content.offsets[at] : content.offsets[at + 1]], guesses[spans.rows(at)]
        )
