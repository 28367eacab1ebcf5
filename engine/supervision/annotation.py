"""What one person has said about one sentence."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from engine.corpus.labels import INDUCED_LABEL
from engine.corpus.record import Chunk, Record

Span = tuple[int, int]


class Status(StrEnum):
    """DONE says that the sentence's chunks are complete: what is not marked is not a chunk."""

    UNTOUCHED = "untouched"
    EDITED = "edited"
    DONE = "done"
    FLAGGED = "flagged"


class TreeKind(StrEnum):
    """What a stored tree is.

    An OWN tree is the person's analysis, and their chunks follow from it. The other two are the
    tree that was proposed around the chunks of a sentence when it was marked done. A SEEN one
    stands in for the method's everywhere. Beside a COPY, the method still parses the sentence, as
    programs that call ``set_status`` expect.
    """

    OWN = "own"
    SEEN = "seen"
    COPY = "copy"


def cross(one: Sequence[int] | Chunk, other: Sequence[int] | Chunk) -> bool:
    """Whether two spans overlap while neither holds the other."""
    return one[0] < other[0] < one[1] < other[1] or other[0] < one[0] < other[1] < one[1]


def outermost_first(chunks: Sequence[Chunk]) -> tuple[Chunk, ...]:
    return tuple(sorted(chunks, key=lambda chunk: (chunk.start, -chunk.end)))


def core(span: Sequence[int] | Chunk, punctuation: Sequence[bool]) -> Span:
    """A span without the punctuation at its edges. Spans with one core are one constituent."""
    words = [at for at in range(span[0], span[1]) if not punctuation[at]]
    return (words[0], words[-1] + 1) if words else (span[0], span[1])


class Effort(NamedTuple):
    """How a finished tree differs from the model's unaided proposal. ``serial`` counts up in time.

    ``brackets`` and ``tags`` count corrections. The rest count labelled brackets, for F1.
    """

    serial: int
    brackets: int
    tags: int
    matched: int
    proposed: int
    wanted: int


@dataclass(frozen=True, slots=True)
class Annotation:
    """``rejected`` spans are not constituents. ``removed`` spans are supplied chunks that were
    deleted, which leaves open whether they are. ``tags`` are (position, tag) corrections.
    ``settled`` names the annotators with whom a disagreement here has been decided.
    ``confirmed`` are the automatic base chunks of a done sentence. They go on working as units,
    where the person's own ``chunks`` are always constituents.
    ``tree`` has the sentence's words and their fields, but not the fields of the sentence."""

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
        """Whether a learner may take all that is not marked for no chunk.

        Someone who marks nothing, and keeps a tree of unlabelled phrases, has not said so.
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
    def says_what_the_chunks_are(self) -> bool:
        return bool(self.chunks or self.tree) or self.status is Status.DONE

    def keeps(self, supplied: Sequence[Chunk], punctuation: Sequence[bool]) -> list[bool]:
        """Which gold or automatic chunks stand: those that no correction touches."""
        if self.status is Status.DONE or self.tree:
            return [False] * len(supplied)
        own = [chunk[:2] for chunk in self.all_chunks]
        taken = {core(span, punctuation) for span in (*own, *self.rejected, *self.removed)}
        return [
            core(chunk, punctuation) not in taken and not any(cross(chunk, c) for c in self.chunks)
            for chunk in supplied
        ]


BLANK = Annotation()
