"""Feature templates for the CRF: words in context, hashed to keys that all corpora share."""

import re
from collections.abc import Callable, Iterator, Sequence
from hashlib import blake2b

import numpy as np

from engine.data.corpus.alignment import normalise_word
from engine.data.corpus.text import Text
from engine.support.arrays import Array, Longs, segment_ids

_MIXER = np.int64(0x2545F4914F6CDD1D)
_BEFORE, _AFTER = 1, 2
# The Penn Treebank and CoNLL-2000 spell the tags of brackets differently.
_TAG_SPELLINGS = {"-LRB-": "(", "-RRB-": ")"}


def normalise_bracket_tag(tag: str) -> str:
    """Normalise the spelling of the tags for round brackets."""
    return _TAG_SPELLINGS.get(tag, tag)


def _shape(word: str) -> str:
    """
    >>> _shape("McCoy-12")
    'XxXx-9'
    """
    kinds = (
        "X" if c.isupper() else "x" if c.isalpha() else "9" if c.isdigit() else c for c in word
    )
    return re.sub(r"(.)\1+", r"\1", "".join(kinds))


def _ending(length: int) -> Callable[[str], str]:
    return lambda word: word[-length:].lower()


def _beginning(length: int) -> Callable[[str], str]:
    return lambda word: word[:length].lower()


_OF_WORDS: dict[str, Callable[[str], str]] = {
    "word": lambda word: re.sub(r"\d", "9", word.lower()),
    "written": str,
    "shape": _shape,
    **{f"end{length}": _ending(length) for length in range(1, 6)},
    **{f"start{length}": _beginning(length) for length in range(1, 5)},
}


def _hashes(strings: Sequence[str]) -> Longs:
    digests = (blake2b(s.encode(errors="replace"), digest_size=8).digest() for s in strings)
    return np.frombuffer(b"".join(digests), "<i8").astype(np.int64)


def feature_keys(text: Text, templates: Sequence[str]) -> Iterator[Longs]:
    """Yield for each template a (words,) array of 64-bit feature keys.

    A template joins properties at offsets: "tag:-1 word:0" is the tag before and the word itself.
    """
    distinct, numbers = np.unique(text.words, return_inverse=True)
    words = [normalise_word(text.vocabulary[word]) for word in distinct.tolist()]
    columns: dict[str, Array] = {
        "tag": _hashes([*map(normalise_bracket_tag, text.tag_names)])[text.tags]
    }
    places, sentence = np.arange(len(numbers)), segment_ids(text.offsets)
    first, last = text.offsets[sentence], text.offsets[sentence + 1]
    for template in templates:
        keys = np.full(len(places), _hashes([template])[0])
        for part in template.split():
            name, offset = part.split(":")
            if name not in columns:
                columns[name] = _hashes([*map(_OF_WORDS[name], words)])[numbers]
            at = places + int(offset)
            values = columns[name].take(at, mode="clip")
            values[at < first], values[at >= last] = _BEFORE, _AFTER
            keys = (keys ^ (keys >> 29) ^ values) * _MIXER
        yield keys


def is_template(template: str) -> bool:
    part = rf"(tag|{'|'.join(_OF_WORDS)}):-?\d"
    return all(re.fullmatch(part, written) for written in template.split())
