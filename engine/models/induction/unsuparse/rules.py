"""The rules that unsuParse+ learns, and the reasons for which its training stops."""

from enum import StrEnum
from typing import NamedTuple

NO_HEAD = -1


class StopReason(StrEnum):
    """Why learning ended."""

    LIMIT = "the limit on rules was reached"
    INSIGNIFICANT = "significance fell below the chosen share of the highest"
    COMPLETE = "every sentence had become one phrase"
    EXHAUSTED = "no other valid pattern occurs twice, and more often than by chance"


class UnsuparseRule(NamedTuple):
    """A rule that makes a phrase with the symbol ``label`` from the symbols in ``parts``.

    Attributes:
        head: An index into ``parts``, or ``NO_HEAD``.
        gap: Up to so many symbols may stand between the two parts, and join the phrase.
        similarity: The cosine that chose the label, or 0 for a new label.
    """

    label: int
    parts: tuple[int, ...]
    head: int = NO_HEAD
    gap: int = 0
    significance: float = 0.0
    similarity: float = 0.0
    frequency: int = 0
    examples: tuple[str, ...] = ()

    @property
    def is_endocentric(self) -> bool:
        return self.head != NO_HEAD
