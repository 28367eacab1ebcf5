"""Edits to a sentence's status and note, including marking it as done."""

from dataclasses import replace

from engine.application.project.editor.base import AnnotationTask, with_own_tree
from engine.application.project.editor.proposals import ProposalEditor
from engine.application.review.proposals import suggested_chunks
from engine.data.corpus.record import Record
from engine.data.editing.nodes import PROPOSED, accept_all
from engine.data.editing.tree_edits import normalise
from engine.data.editing.validation import EditError
from engine.models.supervision.annotation import BLANK, Status, TreeKind


class StatusEditor(ProposalEditor):
    @property
    def edits_whole_tree(self) -> bool:
        """Whether the user is annotating this sentence's whole tree, and not only its chunks."""
        return self._project.task is AnnotationTask.TREES or self.annotation.own_tree is not None

    def set_status(self, status: Status | str) -> None:
        """Set the ``status`` to "untouched", "edited", "done" or "flagged".

        Marking a sentence done stores the tree and the chunks that it shows.
        """
        if status not in tuple(Status):
            raise EditError(f"A status is one of {', '.join(Status)}.")
        title, said = f"Mark as {status}", replace(self.annotation, status=Status(status))
        if status != Status.DONE:
            said = replace(said, confirmed=(), tree=said.own_tree, tree_kind=TreeKind.OWN)
        elif self.edits_whole_tree:
            tree = accept_all(self.working_tree())
            said = replace(said, effort=self._measure_effort(tree), rejected=())
            said = with_own_tree(said, tree, self._sentence.tags)
        elif said.tree is None:
            if said.confirmed or self._project.settings.strategy == "units":
                said = replace(
                    said, confirmed=tuple(c for c in self.chunks if c not in said.chunks)
                )
            else:
                said = replace(said, chunks=self.chunks)
            said = replace(said, tree=self._visible_tree(), tree_kind=TreeKind.COPY)
        self._store(title, said)

    def finish(self) -> None:
        """Mark the sentence done, and accept every chunk that the model proposes for it."""
        if self.edits_whole_tree:
            self.set_status(Status.DONE)
            return
        tree = self._visible_tree()
        with self._history.one_step("Mark as done"):
            if suggested := suggested_chunks(tree):
                self._replace_chunks("", [], list(suggested.values()), force=True)
            self._shown = tree
            self.set_status(Status.DONE)
            kept = _accept_phrases(tree, list(suggested))
            self._store("", replace(self.annotation, tree=kept, tree_kind=TreeKind.SEEN))

    def set_note(self, note: str) -> None:
        """Replace the sentence's free-text ``note``."""
        self._store("Change the note", replace(self.annotation, note=note))

    def clear(self) -> None:
        """Delete the user's whole annotation of this sentence. Edits to its words stay."""
        self._store("Clear the sentence", BLANK)


def _accept_phrases(tree: Record, phrases: list[int]) -> Record:
    tree = tree.copy()
    for phrase in phrases:
        tree.phrase_fields[PROPOSED][phrase] = ""
    return normalise(tree)[0]
