"""The trained separator model and its parser.

Each separator opens a new level of the tree, and sub-separators group the words between separators.
"""

from collections.abc import Mapping
from dataclasses import astuple, dataclass
from enum import StrEnum
from typing import Any, NamedTuple

import numpy as np

from engine.data.corpus.spans import Spans
from engine.data.corpus.tagset import Tagset, matches
from engine.data.corpus.text import Text
from engine.models.induction.base import PLACEHOLDERS
from engine.support.arrays import Bytes, Ints, Longs, run_starts
from engine.support.jit import kernel


class TagClass(StrEnum):
    """What a tag does in parsing. Openers and closers are the paper's sub-separators."""

    SEPARATOR = "separator"
    OPENER = "opener"
    CLOSER = "closer"
    EXPANDER = "expander"


class EdgeCounts(NamedTuple):
    """How often a tag stands just outside, and just inside, one edge of the minimum constituent."""

    outside: int
    inside: int

    @property
    def ratio(self) -> float:
        return min(self) / max(self) if max(self) else 1.0

    @property
    def difference(self) -> int:
        return abs(self.outside - self.inside)


def deciding_edge(left: EdgeCounts, right: EdgeCounts) -> EdgeCounts:
    """The edge whose counts classify a tag: the one where they are more uneven."""
    if 0 in (*left, *right):
        return left if left.difference >= right.difference else right
    return left if left.ratio <= right.ratio else right


@dataclass(frozen=True)
class TagClassEntry:
    """A tag with its counts and class, and the ``reason`` for that class in words.

    ``learned`` is the class that the counts give. ``used`` differs from it if the published classes
    or the user's options override it.
    """

    tag: str
    count: int
    left: EdgeCounts
    right: EdgeCounts
    learned: TagClass
    used: TagClass
    reason: str


_SEPARATOR, _OPENER, _CLOSER, _VERB, _POSSESSIVE = 1, 2, 4, 8, 16
_CLASS_BITS = {
    TagClass.SEPARATOR: _SEPARATOR,
    TagClass.OPENER: _OPENER,
    TagClass.CLOSER: _CLOSER,
    TagClass.EXPANDER: 0,
}
# As in the paper, a chunk behaves like its head.
_PLACEHOLDER_BITS = {
    PLACEHOLDERS["NP"]: _CLOSER,
    PLACEHOLDERS["VP"]: _SEPARATOR | _VERB,
    PLACEHOLDERS["PP"]: _SEPARATOR,
    PLACEHOLDERS[None]: 0,
}


class MinimumConstituent(NamedTuple):
    left: str
    right: str
    frequency: int


@dataclass(frozen=True)
class SeparatorModel:
    """The class of each tag. A tag with no class is an expander.

    A ``head_final`` model reads sentences backwards. ``is_detected`` says that this direction was
    detected and not chosen by the user.
    """

    minimum: MinimumConstituent
    entries: tuple[TagClassEntry, ...]
    classes: Mapping[str, TagClass]
    tagset: Tagset
    head_final: bool = False
    is_detected: bool = False

    def parse(self, text: Text) -> Spans:
        content = text.content
        roles = np.array([self._role(tag) for tag in content.tag_names], np.uint8)[content.tags]
        if self.head_final:
            sentence, start, end = _parse(len(roles) - content.offsets[::-1], roles[::-1].copy())
            sentence = len(text) - 1 - sentence
            start, end = content.lengths[sentence] - end, content.lengths[sentence] - start
        else:
            sentence, start, end = _parse(content.offsets, roles)
        spans = Spans.of(len(text), sentence, start, end)
        return spans.where(run_starts(spans.keys()))

    def remarks(self, text: Text) -> list[str]:
        remark = (
            "This corpus looks head-final, so each sentence is parsed from its end. "
            "The option direction changes that."
        )
        return [remark] * self.is_detected

    def as_data(self) -> dict[str, Any]:
        entries = [astuple(entry) for entry in self.entries]
        data = {"minimum": self.minimum, "entries": entries, "classes": dict(self.classes)}
        return data | {"head_final": self.head_final}

    @staticmethod
    def from_data(data: Mapping[str, Any], tagset: Tagset) -> "SeparatorModel":
        entries = tuple(
            TagClassEntry(
                tag,
                count,
                EdgeCounts(*left),
                EdgeCounts(*right),
                TagClass(learned),
                TagClass(used),
                why,
            )
            for tag, count, left, right, learned, used, why in data["entries"]
        )
        classes = {tag: TagClass(name) for tag, name in data["classes"].items()}
        minimum = MinimumConstituent(*data["minimum"])
        return SeparatorModel(minimum, entries, classes, tagset, bool(data.get("head_final")))

    def _role(self, tag: str) -> int:
        if tag in _PLACEHOLDER_BITS:
            return _PLACEHOLDER_BITS[tag]
        return (
            _CLASS_BITS[self.classes.get(tag, TagClass.EXPANDER)]
            | _VERB * matches(tag, self.tagset.verbs)
            | _POSSESSIVE * matches(tag, self.tagset.possessives)
        )


@kernel
def _is_border(before: int, after: int) -> bool:
    """Whether a group ends between two words, given their role bits.

    Adjacent sub-separators of one direction stay in one group.
    """
    if after & _OPENER and not before & _OPENER:
        return True
    return bool(before & _CLOSER) and (bool(before & _POSSESSIVE) or not after & _CLOSER)


@kernel
def _add(found: Ints, count: int, sentence: int, start: int, end: int) -> int:
    """Append a span of two or more words to ``found``, (3, capacity), and return the new count."""
    if end - start < 2:
        return count
    found[0, count], found[1, count], found[2, count] = sentence, start, end
    return count + 1


@kernel
def _parse(offsets: Longs, all_roles: Bytes) -> tuple[Ints, Ints, Ints]:
    """Bracket each sentence.

    Args:
        offsets: (sentences + 1,) where each sentence starts.
        all_roles: (words,) each word's role bits.

    Returns:
        The sentence, start and end of each span, each (spans,). A span may be repeated.
    """
    found = np.empty((3, 4 * len(all_roles)), np.int32)
    count = 0
    for sentence in range(len(offsets) - 1):
        roles = all_roles[offsets[sentence] : offsets[sentence + 1]]
        verb = 0
        while verb < len(roles) and roles[verb] & (_SEPARATOR | _VERB) != _SEPARATOR | _VERB:
            verb += 1
        for first, last in ((0, verb), (verb, len(roles))):
            count = _add(found, count, sentence, first, last)
            stretch = group = first
            for at in range(first, last + 1):
                if at == last or roles[at] & _SEPARATOR:
                    count = _add(found, count, sentence, stretch, at)
                    count = _add(found, count, sentence, group, at)
                    count = _add(found, count, sentence, at, last)
                    count = _add(found, count, sentence, at + 1, last)
                    stretch = group = at + 1
                elif at > stretch and _is_border(roles[at - 1], roles[at]):
                    count = _add(found, count, sentence, group, at)
                    group = at
    return found[0, :count], found[1, :count], found[2, :count]
