"""What one person has said about one sentence."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from engine.corpus.record import Chunk

Span = tuple[int, int]


class Status(StrEnum):
    """DONE says that the sentence's chunks are complete: what is not marked is not a chunk."""

    UNTOUCHED = "untouched"
    EDITED = "edited"
    DONE = "done"
    FLAGGED = "flagged"


def cross(one: Sequence[int] | Chunk, other: Sequence[int] | Chunk) -> bool:
    """Whether two spans overlap while neither holds the other."""
    return one[0] < other[0] < one[1] < other[1] or other[0] < one[0] < other[1] < one[1]


def outermost_first(chunks: Sequence[Chunk]) -> tuple[Chunk, ...]:
    return tuple(sorted(chunks, key=lambda chunk: (chunk.start, -chunk.end)))


def core(span: Sequence[int] | Chunk, punctuation: Sequence[bool]) -> Span:
    """A span without the punctuation at its edges. Spans with one core are one constituent."""
    words = [at for at in range(span[0], span[1]) if not punctuation[at]]
    return (words[0], words[-1] + 1) if words else (span[0], span[1])


@dataclass(frozen=True, slots=True)
class Annotation:
    """``rejected`` spans are not constituents. ``removed`` spans are supplied chunks that were
    deleted, which leaves open whether they are. ``tags`` are (position, tag) corrections.
    ``settled`` names the annotators with whom a disagreement here has been decided.
    ``confirmed`` are the automatic base chunks of a done sentence. They go on working as units,
    where the person's own ``chunks`` are always constituents."""

    chunks: tuple[Chunk, ...] = ()
    rejected: tuple[Span, ...] = ()
    removed: tuple[Span, ...] = ()
    tags: tuple[tuple[int, str], ...] = ()
    status: Status = Status.UNTOUCHED
    note: str = ""
    settled: tuple[str, ...] = ()
    confirmed: tuple[Chunk, ...] = ()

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
        return bool(self.chunks) or self.status is Status.DONE

    def keeps(self, supplied: Sequence[Chunk], punctuation: Sequence[bool]) -> list[bool]:
        """Which gold or automatic chunks stand: those that no correction touches."""
        if self.status is Status.DONE:
            return [False] * len(supplied)
        own = [chunk[:2] for chunk in self.chunks]
        taken = {core(span, punctuation) for span in (*own, *self.rejected, *self.removed)}
        return [
            core(chunk, punctuation) not in taken and not any(cross(chunk, c) for c in self.chunks)
            for chunk in supplied
        ]


BLANK = Annotation()
