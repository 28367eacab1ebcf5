"""Encoding a text as one flat array of symbol numbers, for methods that count sequences.

Such an array is called a *stream*. The symbol ``BOUNDARY`` stands before the first sentence
and after each sentence.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.data.corpus.labels import INDUCED_LABEL
from engine.data.corpus.spans import Spans
from engine.data.corpus.tagset import matches
from engine.data.corpus.text import Text
from engine.models.induction.base import PLACEHOLDERS
from engine.support.arrays import Array, Ints, Longs, segment_ids
from engine.support.caching import cached
from engine.support.errors import InputError
from engine.support.formatting import truncate

BOUNDARY, UNKNOWN = 0, 1
RESERVED = ("\nedge", "\nunknown")
_EXAMPLES, _EXAMPLE_SAMPLE = 3, 200


def with_boundaries(values: Array, offsets: Longs) -> Ints:
    """Insert ``BOUNDARY`` at each sentence offset."""
    return np.insert(values.astype(np.int32), offsets, BOUNDARY)


def encode_symbols(codes: Ints, names: Sequence[str], numbers: Mapping[str, int]) -> Ints:
    """Map each code to ``numbers[names[code]]``, or ``UNKNOWN``, looking up only those in use."""
    distinct, places = np.unique(codes, return_inverse=True)
    found = [numbers.get(names[code], UNKNOWN) for code in distinct.tolist()]
    return np.array(found, np.int32)[places]


@dataclass(frozen=True)
class SymbolAlphabet:
    """The symbols of a stream. ``stand_ins`` maps a chunk's placeholder to the tag read for it."""

    names: tuple[str, ...]
    stand_ins: Mapping[str, str]

    @staticmethod
    def of_tags(text: Text, method: str) -> "SymbolAlphabet":
        """Collect the tags of a text. ``method`` is the name to use in an error message.

        As in the separator method, a chunk behaves like its head: an NP is read as the commonest
        noun tag, and a VP as the commonest verb tag.
        """
        counts = np.bincount(text.content.tags, minlength=len(text.tag_names))
        found = {name: n for name, n in zip(text.tag_names, counts.tolist(), strict=True) if n}
        if found and not any(found):
            raise InputError(f"{method} needs tags or word classes, and this text has none.")
        tags = sorted(found, key=lambda tag: (-found[tag], tag))
        stand_ins = {}
        for kind, heads in (("NP", text.tagset.nouns), ("VP", text.tagset.verbs)):
            if head := next((tag for tag in tags if matches(tag, heads)), None):
                stand_ins[PLACEHOLDERS[kind]] = head
        return SymbolAlphabet((*RESERVED, *tags), stand_ins)

    @cached
    def numbers(self) -> dict[str, int]:
        numbers = {name: number for number, name in enumerate(self.names)}
        return numbers | {chunk: numbers[tag] for chunk, tag in self.stand_ins.items()}

    def stream(self, content: Text) -> Ints:
        return with_boundaries(
            encode_symbols(content.tags, content.tag_names, self.numbers), content.offsets
        )

    def as_data(self) -> dict[str, Any]:
        return {"names": list(self.names), "stand_ins": dict(self.stand_ins)}

    @staticmethod
    def from_data(data: Mapping[str, Any]) -> "SymbolAlphabet":
        return SymbolAlphabet(tuple(data["names"]), dict(data["stand_ins"]))


def phrase_name(number: int) -> str:
    return f"{INDUCED_LABEL}{number + 1}"


def locate_positions(content: Text, start: Array) -> tuple[Ints, Longs]:
    """For each stream position, its sentence and the position of that sentence's first word."""
    edges = content.offsets + np.arange(len(content.offsets))
    sentence = segment_ids(edges)[start]
    return sentence, edges[sentence] + 1


def spans_from_stream(
    content: Text,
    start: Array,
    end: Array,
    label: Array | int = 0,
    names: Sequence[str] = (INDUCED_LABEL,),
) -> Spans:
    """Convert start and end positions in the stream to spans within sentences."""
    sentence, first = locate_positions(content, start)
    return Spans.of(len(content), sentence, start - first, end - first, label, names=names)


def sample_examples(
    words: Ints, vocabulary: Sequence[str], start: Array, end: Array
) -> tuple[str, ...]:
    """The commonest word sequences in an even sample of these spans of a stream of words."""
    step = len(start) // _EXAMPLE_SAMPLE + 1
    stretches = zip(start[::step].tolist(), end[::step].tolist(), strict=True)
    counts = Counter(tuple(words[first:last].tolist()) for first, last in stretches)
    return tuple(
        truncate(" ".join(vocabulary[word] for word in wording))
        for wording, _ in counts.most_common(_EXAMPLES)
    )
