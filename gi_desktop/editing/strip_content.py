"""The data that the strip shows for a sentence, built from its chunks or from its whole tree."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from engine.application.project.editor import Editor
from engine.application.review.proposals import suggested_chunks
from engine.data.corpus.interlinear import interlinear_rows, proposed_norms
from engine.data.corpus.labels import INDUCED_LABEL, ROOT_LABELS
from engine.data.corpus.record import Chunk, Record
from engine.data.corpus.spans import Origin
from engine.data.editing.differences import full_label
from engine.data.editing.nodes import origins


@dataclass(frozen=True)
class StripContent:
    """The words and brackets in the strip.

    Attributes:
        words: The words. For a whole tree, they include the empty elements.
        chunks: The brackets, outermost first. Those of induced origin are only suggestions.
        rejected: The spans that the user has marked as no constituent.
        retagged: The positions of the words whose tags were corrected.
        phrases: For a whole tree, the phrase that each chunk is a part of. Otherwise None.
        rows: The interlinear rows: normal forms, morphemes and glosses.
        proposed_norms: The positions at which the first row has only a proposed normal form.
    """

    words: tuple[str, ...] = ()
    tags: tuple[str, ...] = ()
    chunks: tuple[tuple[Chunk, Origin], ...] = ()
    rejected: tuple[tuple[int, int], ...] = ()
    retagged: frozenset[int] = frozenset()
    phrases: tuple[int, ...] | None = None
    rows: tuple[tuple[str, ...], ...] = ()
    proposed_norms: frozenset[int] = frozenset()

    @property
    def marked(self) -> list[Chunk]:
        return [chunk for chunk, origin in self.chunks if origin is not Origin.INDUCED]

    @property
    def suggested(self) -> list[Chunk]:
        chunks = self.chunks if self.phrases is None else ()
        return [chunk for chunk, origin in chunks if origin is Origin.INDUCED]

    def badge(self, index: int) -> str:
        chunk, origin = self.chunks[index]
        if origin is not Origin.INDUCED:
            return chunk.label
        return "" if chunk.label == INDUCED_LABEL else f"{chunk.label}?"


def build_chunk_content(editor: Editor, tree: Record | None) -> StripContent:
    """Build the content for chunk editing. The labelled phrases of ``tree`` are the suggestions."""
    own = editor.own_chunks
    chunks = [(c, Origin.MANUAL if c in own else Origin.SUPPLIED) for c in editor.chunks]
    chunks += [
        (chunk, Origin.INDUCED) for chunk in (suggested_chunks(tree) if tree else {}).values()
    ]
    chunks.sort(key=lambda each: (each[0].start, -each[0].end))
    retagged = frozenset(word for word, _ in editor.annotation.tags)
    fields = {name: list(values) for name, values in editor.word_fields.items()}
    content = StripContent(editor.words, editor.tags, tuple(chunks), editor.rejected, retagged)
    return _with_rows(content, Record(list(editor.words), word_fields=fields))


def _with_rows(content: StripContent, record: Record) -> StripContent:
    rows = tuple(tuple(record.word_fields[name]) for name in interlinear_rows(record))
    return replace(content, rows=rows, proposed_norms=proposed_norms(record))


def runs_of(terminals: Sequence[int]) -> list[tuple[int, int]]:
    """Group sorted terminal positions into spans of adjacent ones.

    >>> runs_of([0, 2, 3])
    [(0, 1), (2, 4)]
    """
    inside = set(terminals)
    starts = [at for at in terminals if at - 1 not in inside]
    ends = [at + 1 for at in terminals if at + 1 not in inside]
    return list(zip(starts, ends, strict=True))


def build_tree_content(tree: Record) -> StripContent:
    """Build the content for a whole tree.

    A discontinuous phrase has brackets around each of its parts, and an ellipsis at each gap.
    """
    made_by, parts = origins(tree), []
    for phrase, held in enumerate(tree.yields()):
        if phrase == 0 and tree.labels[0] in (*ROOT_LABELS, INDUCED_LABEL):
            continue
        for start, end in runs_of(held):
            name = "…" * (start > held[0]) + full_label(tree, phrase) + "…" * (end <= held[-1])
            parts.append((Chunk(start, end, name), phrase))
    parts.sort(key=lambda part: (part[0].start, -part[0].end, part[1]))
    chunks = tuple((chunk, made_by[phrase]) for chunk, phrase in parts)
    phrases = tuple(phrase for _, phrase in parts)
    content = StripContent(tuple(tree.words), tuple(tree.tags), chunks, phrases=phrases)
    return _with_rows(content, tree)
