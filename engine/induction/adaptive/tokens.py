"""Word attributes for the adaptive method's features, hashed so that all texts share the codes."""

import zlib
from collections.abc import Callable, Sequence

import numpy as np

from engine.arrays import Array, Longs, offsets_from
from engine.corpus.tagset import matches
from engine.corpus.text import Text
from engine.induction.separators.model import SeparatorModel

# "gap" is the punctuation before the word. "class" is the tag, with all nouns pooled and all verbs
# pooled. "role" is the tag's class in the separator method.
ATTRIBUTES = ("class", "gap", "tag", "word", "suffix", "role")
CLASS, GAP, TAG, FORM = 0, 1, 2, 3
NOUN, VERB = 1, 2


def code(name: str) -> int:
    """Hash a string, avoiding the small numbers that stand for an edge, a noun or a verb."""
    return zlib.crc32(name.encode(errors="replace")) + 8


def attributes(text: Text, separators: SeparatorModel) -> Longs:
    """Compute the (words, ``ATTRIBUTES``) codes of the words that are not punctuation."""
    content, tagset = text.content, separators.tagset

    def pooled(tag: str) -> int:
        if matches(tag, tagset.nouns):
            return NOUN
        return VERB if matches(tag, tagset.verbs) else code(tag)

    def of_tags(describe: Callable[[str], int]) -> Longs:
        return _described(content.tags, text.tag_names, describe)

    def of_words(describe: Callable[[str], int]) -> Longs:
        return _described(content.words, text.vocabulary, describe)

    columns = (
        of_tags(pooled),
        _gaps(text),
        of_tags(code),
        of_words(lambda word: code(word.lower())),
        of_words(lambda word: code(word[-2:].lower()) + word[:1].isupper()),
        of_tags(lambda tag: VERB if pooled(tag) == VERB else code(separators.classes.get(tag, ""))),
    )
    return np.stack(columns, axis=1)


def _described(numbers: Array, names: Sequence[str], describe: Callable[[str], int]) -> Longs:
    used, places = np.unique(numbers, return_inverse=True)
    return np.array([describe(names[number]) for number in used.tolist()], np.int64)[places]


def _gaps(text: Text) -> Longs:
    marks = np.zeros(len(text.words), np.int64)
    marks[text.punctuation] = _described(text.words[text.punctuation], text.vocabulary, code)
    gaps = np.diff(offsets_from(marks)[np.flatnonzero(~text.punctuation)], prepend=0)
    firsts = text.content.offsets[:-1]
    gaps[firsts[firsts < len(gaps)]] = 0
    return gaps
