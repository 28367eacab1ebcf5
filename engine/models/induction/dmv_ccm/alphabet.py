"""The tag vocabulary of a CCM or DMV, with the tags that are read in place of a whole chunk.

A chunk is read as the commonest short tag sequence among the training chunks of its kind. Failing
that, an NP is read as the commonest noun tag, a VP as the commonest verb tag, and any other chunk
as an unseen tag.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from engine.data.corpus.spans import Spans
from engine.data.corpus.tagset import matches
from engine.data.corpus.text import Text
from engine.models.automata.smoothing import UNKNOWN
from engine.models.induction.base import PLACEHOLDERS
from engine.support.arrays import Ints, Longs, gather, offsets_from
from engine.support.caching import cached

# The parameter tables grow with the square of the number of tags.
MOST_TAGS = 300
LONGEST_STAND_IN = 4


@dataclass(frozen=True, eq=False)
class TagAlphabet:
    """A model's tag vocabulary.

    Attributes:
        names: The commonest tags, then one for all other tags and for untagged words.
        stand_ins: For a chunk's placeholder, the tags of a typical chunk of its kind.
    """

    names: Sequence[str]
    stand_ins: Mapping[str, Sequence[str]]

    def __len__(self) -> int:
        return len(self.names)

    @staticmethod
    def of(content: Text, chunks: Spans) -> "TagAlphabet":
        counts = np.bincount(content.tags, minlength=len(content.tag_names)).tolist()
        ranked = sorted(zip(counts, content.tag_names, strict=True), key=lambda t: (-t[0], t[1]))
        names = [name for count, name in ranked if count and name not in ("", UNKNOWN)][:MOST_TAGS]
        stand_ins: dict[str, Sequence[str]] = {}
        for kind, patterns in (("NP", content.tagset.nouns), ("VP", content.tagset.verbs)):
            if fitting := [name for name in names if matches(name, patterns)]:
                stand_ins[PLACEHOLDERS[kind]] = fitting[:1]
        return TagAlphabet([*names, UNKNOWN], stand_ins | _find_typical_chunks(content, chunks))

    @cached
    def _numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.names)}

    def encode(self, content: Text) -> tuple[Longs, Ints]:
        """Encode a text as tag numbers. A placeholder may expand to several tags.

        Returns:
            The (words + 1,) offsets of each word's tags, and the tag numbers.
        """
        readings = [self.stand_ins.get(name, [name]) for name in content.tag_names]
        numbers = [self._numbers.get(name, len(self) - 1) for each in readings for name in each]
        offsets, rows = gather(offsets_from([len(each) for each in readings]), content.tags)
        return offsets, np.array(numbers, np.int32)[rows]


def _find_typical_chunks(content: Text, chunks: Spans) -> dict[str, Sequence[str]]:
    short = chunks.where(chunks.end - chunks.start <= LONGEST_STAND_IN)
    placeholders = [PLACEHOLDERS[content.tagset.kind_of(name)] for name in short.names]
    base, tags = content.offsets[short.sentence], content.tags.tolist()
    rows = np.stack([short.label, base + short.start, base + short.end], axis=1).tolist()
    counts = Counter((placeholders[label], tuple(tags[start:end])) for label, start, end in rows)
    return {
        placeholder: [content.tag_names[tag] for tag in typical]
        for (placeholder, typical), _ in reversed(counts.most_common())
    }
