"""Edits to a sentence's chunks and tags. A stored tree is updated to match."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from engine.application.project.editor.trees import TreeEditor
from engine.data.corpus.labels import INDUCED_LABEL
from engine.data.corpus.record import Chunk, Record
from engine.data.editing import tree_edits, validation
from engine.data.editing.nodes import chunks_of
from engine.data.editing.validation import EditError
from engine.models.supervision.annotation import (
    Annotation,
    Span,
    outermost_first,
    spans_cross,
    strip_punctuation,
)
from engine.support.formatting import truncate


class ChunkEditor(TreeEditor):
    """The ``Editor`` methods for chunks and tags.

    An edit that would cross one of the user's own chunks raises ``EditError``, unless ``force``
    lets it replace that chunk. A gold or automatic chunk that is crossed is always dropped.
    """

    @property
    def own_chunks(self) -> tuple[Chunk, ...]:
        """The chunks that the user has marked."""
        return self.annotation.chunks

    @property
    def rejected(self) -> tuple[Span, ...]:
        """The spans that the user has marked as not constituents."""
        return self.annotation.rejected

    def add_chunk(self, start: int, end: int, label: str, *, force: bool = False) -> None:
        """Make a chunk over words ``start`` to ``end``, or give the existing one this ``label``.

        With ``force``, it replaces any of the user's chunks that it crosses.
        """
        self._replace_chunks(f"Mark {label}", [], [Chunk(start, end, label)], force)

    def delete_chunk(self, start: int, end: int) -> None:
        """Delete the chunk over exactly the words ``start`` to ``end``."""
        chunk = self._chunk_at(start, end)
        self._replace_chunks(f"Delete {chunk.label}", [chunk], [])

    def move_chunk(
        self, start: int, end: int, new_start: int, new_end: int, *, force: bool = False
    ) -> None:
        """Move the chunk over ``start`` to ``end`` to the span ``new_start`` to ``new_end``.

        With ``force``, it replaces any of the user's chunks that it then crosses.
        """
        chunk = self._chunk_at(start, end)
        if (start, end) != (new_start, new_end):
            moved = Chunk(new_start, new_end, chunk.label)
            self._replace_chunks(f"Move a boundary of {chunk.label}", [chunk], [moved], force)

    def split_chunk(self, start: int, end: int, at: int, *, force: bool = False) -> None:
        """Cut the chunk over ``start`` to ``end`` in two, the second starting with word ``at``.

        With ``force``, the halves replace any of the user's chunks that they cross.
        """
        chunk = self._chunk_at(start, end)
        if not start < at < end:
            raise EditError("A chunk can be split only between two of its words.")
        halves = [chunk._replace(end=at), chunk._replace(start=at)]
        self._replace_chunks(f"Split {chunk.label}", [chunk], halves, force)

    def merge_chunks(self, start: int, end: int, *, force: bool = False) -> None:
        """Join the outermost chunks within ``start`` to ``end``, under the label of the first.

        With ``force``, the result replaces any of the user's chunks that it crosses.
        """
        parts: list[Chunk] = []
        for chunk in self.chunks:
            within = start <= chunk.start and chunk.end <= end and chunk[:2] != (start, end)
            if within and (not parts or chunk.start >= parts[-1].end):
                parts.append(chunk)
        if len(parts) < 2:
            raise EditError("Merging needs two chunks side by side.")
        whole = parts[0]._replace(end=parts[-1].end)
        self._replace_chunks(f"Merge into {whole.label}", parts, [whole], force)

    def set_chunks(self, chunks: Iterable[Chunk]) -> None:
        """Replace all the user's chunks in this sentence with these (start, end, label) triples."""
        new = [Chunk(*chunk) for chunk in chunks]
        self._replace_chunks(
            "Set the chunks", [c for c in self.annotation.all_chunks if c not in new], new
        )

    def reject(self, start: int, end: int) -> None:
        """Mark words ``start`` to ``end`` as not a constituent, and delete any chunk over them.

        Only a chunk over exactly these words is deleted, punctuation at the edges aside.
        """
        self._check_span(start, end)
        marks = self._punctuation()
        span, now = strip_punctuation((start, end), marks), self.annotation
        same = tuple(chunk for chunk in self.chunks if strip_punctuation(chunk, marks) == span)
        if not same and (
            span[1] - span[0] == 1 or span == strip_punctuation((0, len(marks)), marks)
        ):
            raise EditError("One word, and the whole sentence, are constituents in every tree.")
        self._save(
            "Mark as not a constituent",
            chunks=tuple(chunk for chunk in now.chunks if chunk not in same),
            confirmed=tuple(chunk for chunk in now.confirmed if chunk not in same),
            rejected=tuple(sorted({*now.rejected, span})),
        )

    def unreject(self, start: int, end: int) -> None:
        """Take back the rejection of words ``start`` to ``end``."""
        self._check_span(start, end)
        span = strip_punctuation((start, end), self._punctuation())
        if span not in self.rejected:
            raise EditError("These words are not marked as “not a constituent”.")
        self._save(
            "Take back “not a constituent”", rejected=tuple(s for s in self.rejected if s != span)
        )

    def is_rejected(self, start: int, end: int) -> bool:
        return strip_punctuation((start, end), self._punctuation()) in self.rejected

    def decline(self, start: int, end: int) -> None:
        """Stop the model from suggesting a chunk that cannot be rejected, such as one word."""
        span = strip_punctuation((start, end), self._punctuation())
        self._save("Decline a suggestion", removed=tuple(sorted({*self.annotation.removed, span})))

    def set_tag(self, word: int, tag: str) -> None:
        """Give the word at position ``word`` this ``tag``."""
        self._check_span(word, word + 1)
        validation.check_tag(tag)
        said = self.annotation
        if said.own_tree:
            self.relabel(~said.own_tree.overt_terminals()[word], tag)
            return
        tags = {**dict(said.tags), word: tag}
        if tag == self._sentence.tags[word]:
            del tags[word]
        tree = said.tree and tree_edits.relabel(said.tree, ~said.tree.overt_terminals()[word], tag)
        self._save_edit(f"Tag as {tag}", replace(said, tags=tuple(sorted(tags.items())), tree=tree))

    def describe(self, chunk: Chunk) -> str:
        """A chunk's label and words, for a message."""
        return f"{chunk.label} “{truncate(' '.join(self.words[chunk.start : chunk.end]))}”"

    def _chunk_at(self, start: int, end: int) -> Chunk:
        found = next((chunk for chunk in self.chunks if chunk[:2] == (start, end)), None)
        if found is None:
            raise EditError("There is no chunk over just these words.")
        return found

    def _replace_chunks(
        self, title: str, old: list[Chunk], new: list[Chunk], force: bool = False
    ) -> None:
        """Replace the chunks ``old`` with ``new``, as one undo step called ``title``."""
        for start, end, label in new:
            self._check_span(start, end)
            validation.check_label(label)
        new = [Chunk(int(start), int(end), label) for start, end, label in new]
        if any(spans_cross(one, other) for one in new for other in new):
            raise EditError("These chunks cross each other.")
        now, marks = self.annotation, self._punctuation()
        gone = {chunk[:2] for chunk in (*old, *new)}
        kept = [chunk for chunk in now.chunks if chunk[:2] not in gone]
        crossed = [chunk for chunk in kept if any(spans_cross(chunk, other) for other in new)]
        if crossed and not force:
            culprit = next(chunk for chunk in new if spans_cross(chunk, crossed[0]))
            names = " and your ".join(map(self.describe, crossed))
            raise EditError(f"{self.describe(culprit)} would cross your {names}.", crossed)
        # Record the deletion, or a supplied chunk over the same words would reappear.
        offered = {strip_punctuation(chunk, marks) for chunk in self._supplied_chunks()}
        removed = {*now.removed, *({strip_punctuation(chunk, marks) for chunk in old} & offered)}
        claimed = {strip_punctuation(chunk, marks) for chunk in new}
        self._save(
            title,
            chunks=outermost_first([*(chunk for chunk in kept if chunk not in crossed), *new]),
            confirmed=tuple(
                c
                for c in now.confirmed
                if c[:2] not in gone and not any(spans_cross(c, n) for n in new)
            ),
            removed=tuple(sorted(removed - claimed)),
            rejected=tuple(span for span in now.rejected if span not in claimed),
        )

    def _save(self, title: str, **changes: Any) -> None:
        old, new = self.annotation, replace(self.annotation, **changes)
        if old.own_tree:
            with self._history.one_step(title):
                self._save_edit(title, replace(old, rejected=new.rejected))
                self._save_tree(title, self._apply_chunk_changes(old.own_tree, old, new))
        else:
            self._save_edit(
                title, replace(new, tree=old.tree and self._apply_chunk_changes(old.tree, old, new))
            )

    def _apply_chunk_changes(self, tree: Record, old: Annotation, new: Annotation) -> Record:
        """Return the tree with the chunk changes between two annotations applied to it."""
        marks, added = self._punctuation(), [c for c in new.chunks if c not in old.chunks]
        gone = set(old.all_chunks).difference(new.all_chunks)
        for chunk in added:
            same = [at for at, other in chunks_of(tree).items() if other[:2] == chunk[:2]]
            spoken = tree.overt_terminals()
            if same:
                tree = tree_edits.set_category(tree, same[-1], chunk.label)
            else:
                terminals = range(spoken[chunk.start], spoken[chunk.end - 1] + 1)
                tree = tree_edits.bracket(tree, terminals, chunk.label, force=True)[0]
        unwanted = [
            phrase
            for phrase, chunk in chunks_of(tree).items()
            if chunk in gone
            or (strip_punctuation(chunk, marks) in new.rejected and chunk not in new.chunks)
        ]
        if 0 in unwanted:
            tree = tree_edits.relabel(tree, unwanted.pop(0), INDUCED_LABEL)
        return tree_edits.remove(tree, unwanted) if unwanted else tree
