"""The separator method's four classes of tag, and the counts by which a tag is classified."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple


class TagClass(StrEnum):
    """What a tag does in parsing. Openers and closers are the paper's sub-separators."""

    SEPARATOR = "separator"
    OPENER = "opener"
    CLOSER = "closer"
    EXPANDER = "expander"


class Side(NamedTuple):
    """How often a tag stands just outside, and just inside, one edge of the minimum constituent."""

    outside: int
    inside: int

    @property
    def ratio(self) -> float:
        return min(self) / max(self) if max(self) else 1.0

    @property
    def difference(self) -> int:
        return abs(self.outside - self.inside)


def deciding_side(left: Side, right: Side) -> Side:
    """The edge whose counts classify a tag: the one where they are more uneven."""
    if 0 in (*left, *right):
        return left if left.difference >= right.difference else right
    return left if left.ratio <= right.ratio else right


@dataclass(frozen=True)
class TagEntry:
    """A tag with its counts and class, and the ``reason`` for that class in words.

    ``learned`` is the class that the counts give. ``used`` differs from it if the published classes
    or the user's options override it.
    """

    tag: str
    count: int
    left: Side
    right: Side
    learned: TagClass
    used: TagClass
    reason: str
