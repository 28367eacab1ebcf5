"""The ``Text`` class: words and tags with no trees, which is all that a learner may see."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from engine.data.corpus.spans import Spans
from engine.data.corpus.tagset import Tagset
from engine.support.arrays import (
    Array,
    Flags,
    Ints,
    Longs,
    copy_rows,
    count_flags_before,
    offsets_from,
    select,
)
from engine.support.caching import cached

# The word fields that a learner may read. Others, such as heads and relations, give the tree away.
LEARNED_FIELDS = ("lemma", "morph", "morphemes", "gloss", "norm")


@dataclass(frozen=True, eq=False)
class Text:
    """Tagged sentences without empty elements.

    ``words`` index ``vocabulary``. ``tags`` index ``tag_names``, which the tagset has reduced.
    ``fields`` have the corpus's ``LEARNED_FIELDS``, which index ``vocabulary`` too.
    Both are in Unicode's composed form, so what is shown or stored should come from the corpus.
    *Content* positions count only the words that are not punctuation.
    """

    offsets: Longs
    words: Ints
    tags: Ints
    punctuation: Flags
    vocabulary: Sequence[str]
    tag_names: Sequence[str]
    tagset: Tagset
    fields: Mapping[str, Ints] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @cached
    def lengths(self) -> Longs:
        return np.diff(self.offsets)

    @cached
    def content_lengths(self) -> Longs:
        return np.diff(count_flags_before(~self.punctuation, self.offsets))

    @cached
    def tagged_share(self) -> float:
        """The share of words that have a tag."""
        named = np.array([bool(name) for name in self.tag_names], bool)
        return np.count_nonzero(named[self.tags]) / max(len(self.tags), 1)

    @property
    def is_tagged(self) -> bool:
        """Whether most words have a tag. A few corrected ones in raw text do not make it so."""
        return bool(self.tagged_share > 0.5)

    def within(self, max_length: int | None) -> Flags:
        """Which sentences have at most so many words, not counting punctuation."""
        if max_length is None:
            return np.ones(len(self), np.bool_)
        return self.content_lengths <= max_length

    def take(self, sentences: Array) -> "Text":
        return self._with_rows(*select(self.offsets, sentences))

    @cached
    def content(self) -> "Text":
        """The same sentences without punctuation."""
        return self._with_rows(
            count_flags_before(~self.punctuation, self.offsets), ~self.punctuation
        )

    def _with_rows(self, offsets: Longs, rows: Array | slice) -> "Text":
        return replace(
            self,
            offsets=offsets,
            words=copy_rows(self.words, rows),
            tags=copy_rows(self.tags, rows),
            punctuation=copy_rows(self.punctuation, rows),
            fields={name: copy_rows(column, rows) for name, column in self.fields.items()},
        )

    @cached
    def _content_before(self) -> Ints:
        return offsets_from(~self.punctuation).astype(np.int32)

    def content_bounds(self, spans: Spans) -> tuple[Ints, Ints]:
        """Each span's start and end in content positions. They are equal for pure punctuation."""
        first = self.offsets[spans.sentence]
        before = self._content_before
        base = before[first]
        return before[first + spans.start] - base, before[first + spans.end] - base

    def to_content(self, spans: Spans) -> Spans:
        """The spans in content positions, less those that hold only punctuation."""
        moved = spans.moved(*self.content_bounds(spans))
        return moved.where(moved.end > moved.start)

    def from_content(self, spans: Spans) -> Spans:
        """Spans given in content positions, each from its first word to its last."""
        places = np.flatnonzero(~self.punctuation)
        first, base = self.offsets[spans.sentence], self.content.offsets[spans.sentence]
        return replace(
            spans,
            start=(places[base + spans.start] - first).astype(np.int32),
            end=(places[base + spans.end - 1] + 1 - first).astype(np.int32),
        )
