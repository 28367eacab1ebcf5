"""One annotator's annotation of one sentence: chunks, rejected spans, tags, tree and status."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from engine.data.corpus.labels import INDUCED_LABEL
from engine.data.corpus.record import Chunk, Record

Span = tuple[int, int]


class Status(StrEnum):
    """A sentence's progress. DONE means that its chunks are complete: no unmarked span is one."""

    UNTOUCHED = "untouched"
    EDITED = "edited"
    DONE = "done"
    FLAGGED = "flagged"


class TreeKind(StrEnum):
    """Where a stored tree came from, and how it is used.

    An OWN tree is the annotator's analysis, and their chunks are derived from it. The other two are
    the tree that was proposed around the chunks of a sentence when it was marked done. A SEEN tree
    replaces the method's everywhere. With a COPY, the method still parses the sentence, as programs
    that call ``set_status`` expect.
    """

    OWN = "own"
    SEEN = "seen"
    COPY = "copy"


def spans_cross(one: Sequence[int] | Chunk, other: Sequence[int] | Chunk) -> bool:
    """Whether two spans overlap while neither holds the other."""
    return one[0] < other[0] < one[1] < other[1] or other[0] < one[0] < other[1] < one[1]


def outermost_first(chunks: Sequence[Chunk]) -> tuple[Chunk, ...]:
    return tuple(sorted(chunks, key=lambda chunk: (chunk.start, -chunk.end)))


def strip_punctuation(span: Sequence[int] | Chunk, punctuation: Sequence[bool]) -> Span:
    """Strip the punctuation from a span's edges, unless it is all punctuation.

    Spans that are equal after this count as the same constituent.

    Args:
        punctuation: For each word of the sentence, whether it is punctuation.
    """
    words = [at for at in range(span[0], span[1]) if not punctuation[at]]
    return (words[0], words[-1] + 1) if words else (span[0], span[1])


class Effort(NamedTuple):
    """How a finished tree differs from the model's unaided proposal.

    Attributes:
        serial: The order in which the trees were finished.
        brackets: The number of bracket corrections.
        tags: The number of tag corrections.
        matched: The labelled brackets in both trees, for F1.
        proposed: The labelled brackets in the proposal.
        wanted: The labelled brackets in the finished tree.
    """

    serial: int
    brackets: int
    tags: int
    matched: int
    proposed: int
    wanted: int


@dataclass(frozen=True, slots=True)
class Annotation:
    """One annotator's annotation of one sentence, in word positions.

    Attributes:
        chunks: The annotator's own chunks, which are always constituents.
        rejected: Spans that are not constituents.
        removed: Supplied chunks that were deleted, which may or may not be constituents.
        tags: Corrections, as (position, tag).
        settled: The annotators with whom a disagreement here has been resolved.
        confirmed: The automatic base chunks of a done sentence. They go on working as units.
        tree: A whole tree, with the words and their fields but not the fields of the sentence.
    """

    chunks: tuple[Chunk, ...] = ()
    rejected: tuple[Span, ...] = ()
    removed: tuple[Span, ...] = ()
    tags: tuple[tuple[int, str], ...] = ()
    status: Status = Status.UNTOUCHED
    note: str = ""
    settled: tuple[str, ...] = ()
    confirmed: tuple[Chunk, ...] = ()
    tree: Record | None = None
    tree_kind: TreeKind = TreeKind.OWN
    effort: Effort | None = None

    @property
    def own_tree(self) -> Record | None:
        return self.tree if self.tree_kind is TreeKind.OWN else None

    @property
    def finished_tree(self) -> Record | None:
        return self.own_tree if self.status is Status.DONE else None

    @property
    def is_complete(self) -> bool:
        """Whether a learner may assume that no unmarked span is a chunk.

        That does not hold if the annotator marked nothing and kept a tree with unlabelled phrases.
        """
        if self.status is not Status.DONE or self.stops_at_base_chunks:
            return False
        seen = self.tree if self.tree_kind is TreeKind.SEEN else None
        return bool(self.all_chunks) or not (seen and INDUCED_LABEL in seen.labels[1:])

    @property
    def stops_at_base_chunks(self) -> bool:
        """Whether it was finished with automatic base chunks, and no phrase added above any."""
        return bool(self.confirmed) and not any(
            own != inner and own.start <= inner.start and inner.end <= own.end
            for own in self.chunks
            for inner in self.all_chunks
        )

    @property
    def all_chunks(self) -> tuple[Chunk, ...]:
        return outermost_first([*self.confirmed, *self.chunks]) if self.confirmed else self.chunks

    @property
    def defines_chunks(self) -> bool:
        return bool(self.chunks or self.tree) or self.status is Status.DONE

    def keeps(self, supplied: Sequence[Chunk], punctuation: Sequence[bool]) -> list[bool]:
        """Flag the supplied (gold or automatic) chunks that this annotation does not override.

        Args:
            punctuation: For each word of the sentence, whether it is punctuation.
        """
        if self.status is Status.DONE or self.tree:
            return [False] * len(supplied)
        own = [chunk[:2] for chunk in self.all_chunks]
        taken = {
            strip_punctuation(span, punctuation) for span in (*own, *self.rejected, *self.removed)
        }
        return [
            strip_punctuation(chunk, punctuation) not in taken
            and not any(spans_cross(chunk, c) for c in self.chunks)
            for chunk in supplied
        ]


BLANK = Annotation()
