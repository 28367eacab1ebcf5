"""The base class of the sentence editor: access to a sentence, its annotation and its tree."""

from dataclasses import replace
from enum import StrEnum
from typing import Protocol

import numpy as np

from engine.application.analysis.scope import Scope
from engine.application.analysis.settings import Settings
from engine.application.project.document import OWNER, Change
from engine.application.project.history import History
from engine.data.corpus.corpus import Sentence
from engine.data.corpus.record import Chunk, Record
from engine.data.corpus.tagset import matches
from engine.data.editing.nodes import chunks_of, is_proposed, is_proposed_tag
from engine.data.editing.validation import EditError
from engine.models.supervision.annotation import Annotation, Status, TreeKind, outermost_first


class AnnotationTask(StrEnum):
    """What the user annotates in a project: only chunks, or whole trees."""

    CHUNKS = "chunks"
    TREES = "trees"


class EditorHost(Protocol):
    """What an editor needs from its project. The values may change while the editor is in use."""

    history: History

    @property
    def scope(self) -> Scope: ...
    @property
    def settings(self) -> Settings: ...
    @property
    def task(self) -> AnnotationTask: ...
    def propose(self, sentence: int, relearn: bool) -> Record: ...


class SentenceEditor:
    """Reads and stores the user's annotation of one sentence.

    Args:
        key: The sentence's key in the document.
        shown: The proposed tree that is on screen. Without it, the project is asked for one.
    """

    def __init__(self, project: EditorHost, key: int, shown: Record | None = None) -> None:
        self._project, self._history, self._key = project, project.history, key
        self._shown = shown

    @property
    def _sentence(self) -> Sentence:
        document = self._history.document
        if (position := document.position(self._key)) < 0:
            raise EditError("This sentence is no longer in the project.")
        return document.corpus[position]

    @property
    def annotation(self) -> Annotation:
        return self._history.annotation(OWNER, self._key)

    @property
    def words(self) -> tuple[str, ...]:
        return self._sentence.words

    @property
    def tags(self) -> tuple[str, ...]:
        """Each word's tag, with the user's corrections."""
        if tree := self.annotation.own_tree:
            return tuple(tree.tags[at] for at in tree.overt_terminals())
        corrected = dict(self.annotation.tags)
        return tuple(corrected.get(at, tag) for at, tag in enumerate(self._sentence.tags))

    @property
    def status(self) -> Status:
        return self.annotation.status

    @property
    def note(self) -> str:
        return self.annotation.note

    @property
    def chunks(self) -> tuple[Chunk, ...]:
        """The user's own chunks, and the gold or automatic ones that no edit has overridden."""
        if self.annotation.tree:
            return self.annotation.all_chunks
        supplied = self._supplied_chunks()
        keeps = self.annotation.keeps(supplied, self._punctuation())
        standing = [chunk for chunk, kept in zip(supplied, keeps, strict=True) if kept]
        return outermost_first([*standing, *self.annotation.all_chunks])

    def _visible_tree(self, relearn: bool = False) -> Record:
        """The stored tree, or else the proposal."""
        tree = self.annotation.tree or self._shown
        return tree or self._project.propose(self._sentence.index, relearn)

    def _supplied_chunks(self) -> list[Chunk]:
        index = np.array([self._sentence.index])
        return self._project.scope.supplied(self._project.settings, index).chunks(0)

    def _punctuation(self) -> list[bool]:
        tagset = self._sentence.corpus.tagset
        return [
            matches(tagset.reduced(tag), tagset.punctuation)
            if tag and tagset.punctuation
            else tagset.is_mark(word)
            for word, tag in zip(self.words, self.tags, strict=True)
        ]

    def _check_span(self, start: int, end: int) -> None:
        if not 0 <= start < end <= len(self.words):
            raise EditError("Select at least one word, and stay within the sentence.")

    def _store(self, title: str, annotation: Annotation) -> None:
        self._history.record(title, Change({(OWNER, self._key): annotation}))
        self._shown = None

    def _save_edit(self, title: str, changed: Annotation) -> None:
        if changed != self.annotation:
            self._store(title, mark_edited(changed))


def mark_edited(annotation: Annotation) -> Annotation:
    """The annotation with the status "edited", if it was "untouched"."""
    is_new = annotation.status is Status.UNTOUCHED
    return replace(annotation, status=Status.EDITED) if is_new else annotation


def with_own_tree(annotation: Annotation, tree: Record, given_tags: tuple[str, ...]) -> Annotation:
    """The annotation with ``tree`` as the user's own, and the chunks and tags that it implies.

    Args:
        given_tags: The corpus's tags. A tag that differs from these counts as the user's, and so
            does one that they have confirmed in a sentence that is not yet done. A proposed tag
            does not.
    """
    chunks = [chunk for at, chunk in chunks_of(tree).items() if not is_proposed(tree, at)]
    confirmed = () if annotation.status is Status.DONE else dict(annotation.tags)
    tags = enumerate(
        tree.tags[at] * (not is_proposed_tag(tree, at)) for at in tree.overt_terminals()
    )
    spans = {chunk[:2] for chunk in chunks}
    return replace(
        annotation,
        tree=replace(tree, fields={}, chunks=None, line=0),
        tree_kind=TreeKind.OWN,
        chunks=outermost_first(chunks),
        confirmed=(),
        removed=(),
        rejected=tuple(span for span in annotation.rejected if span not in spans),
        tags=tuple(
            (at, tag) for at, tag in tags if tag and (at in confirmed or tag != given_tags[at])
        ),
    )
