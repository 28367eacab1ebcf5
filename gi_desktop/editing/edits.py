"""What each editing command does to the selected words."""

from collections import Counter
from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from engine.corpus.labels import INDUCED_LABEL, KINDS
from engine.corpus.record import Chunk
from engine.errors import InputError
from engine.project.editor import EditError, Editor
from engine.project.history import Step
from engine.supervision.annotation import Status
from engine.wording import counted
from gi_desktop.editing.bulk import Value, change_in_bulk
from gi_desktop.editing.panel import ChunkPanel
from gi_desktop.messages import ask
from gi_desktop.sentences.listing import SentenceList
from gi_desktop.session import Session

Change = Callable[[Editor, bool], None]


def _first_word(chunk: Chunk) -> tuple[int, int]:
    return chunk.start, chunk.start + 1


class Edits:
    def __init__(
        self, window: QWidget, session: Session, panel: ChunkPanel, sentences: SentenceList
    ) -> None:
        self._window, self._session = window, session
        self._panel, self._strip, self._sentences = panel, panel.strip, sentences
        self._last_label = ""
        self._strip.boundary_dragged.connect(self._move)
        self._strip.word_double_clicked.connect(self.ask_tag)
        panel.note_written.connect(self._write_note)

    def guarded(self, change: Callable[[], object]) -> bool:
        """Make a change to the project and show it. Says whether it could be saved."""
        try:
            change()
        except InputError as error:
            self._session.saving_failed.emit(error)
            return False
        self._session.edited()
        return True

    def in_bulk(self, change: Callable[[], Value], then: Callable[[Value], object]) -> None:
        change_in_bulk(self._window, self._session, change, then)

    def _apply(self, change: Change, then_select: tuple[int, int] | None = None) -> bool:
        editor = self._session.editor
        if editor is None:
            return False

        def attempt(force: bool) -> bool:
            self._panel.say()
            done = self.guarded(partial(change, editor, force))
            if done and then_select:
                self._strip.select(*then_select)
            return done

        try:
            return attempt(False)
        except EditError as error:
            self._panel.say(str(error))
            if error.crossing:
                which = "that chunk" if len(error.crossing) == 1 else "those chunks"
                text = f"{error} Chunks can nest, but cannot overlap in part."
                ask(self._window, f"Replace {which}?", text, {"Replace": partial(attempt, True)})
            return False

    def chunk_here(self) -> Chunk | None:
        """The smallest chunk that holds the selection."""
        start, end = self._strip.selection
        around = [c for c in self._strip.content.marked if c.start <= start and end <= c.end]
        if not around:
            self._panel.say("The selected words are in no chunk.")
        return around[-1] if around else None

    def mark(self, label: str) -> None:
        span = self._strip.selection
        self._apply(lambda editor, force: editor.add_chunk(*span, label, force=force))

    def ask_label(self) -> None:
        def answered(label: str) -> None:
            self._last_label = label
            self.mark(label)

        corrections = self._session.state.corrections.annotations if self._session.state else {}
        used = Counter(chunk.label for said in corrections.values() for chunk in said.chunks)
        self._panel.ask("Label", self._last_label, sorted({*KINDS, *used}), answered)

    def mark_as_last(self) -> None:
        if self._last_label:
            self.mark(self._last_label)
        else:
            self.ask_label()

    def accept(self) -> None:
        """Keep the selected phrase of the induced tree, under the label that it has."""
        span = self._strip.selection
        phrases = (*self._phrases(), *self._strip.content.suggested)
        labels = [phrase.label for phrase in phrases if phrase[:2] == span]
        self.mark(labels[-1] if labels else INDUCED_LABEL)

    def _suggestion(self) -> Chunk | None:
        if self._strip.in_hand is None:
            self._panel.say("Nothing is suggested here. Suggestions come from the Adaptive method.")
        return self._strip.in_hand

    def accept_suggestion(self) -> None:
        if chunk := self._suggestion():
            self._apply(lambda e, force: e.add_chunk(*chunk, force=force), _first_word(chunk))

    def accept_suggestions(self) -> None:
        if self._suggestion():
            suggested = self._strip.content.suggested
            self._apply(lambda editor, _: editor.set_chunks([*editor.own_chunks, *suggested]))

    def reject_suggestion(self) -> None:
        def reject(editor: Editor, force: bool) -> None:
            assert chunk
            try:
                editor.reject(*chunk[:2])
            except EditError:  # One word is always a constituent; it is just not this chunk.
                self._panel.pass_over(chunk)

        if chunk := self._suggestion():
            self._apply(reject, _first_word(chunk))

    def toggle_rejection(self) -> None:
        span = self._strip.selection
        self._apply(lambda e, _: e.unreject(*span) if e.is_rejected(*span) else e.reject(*span))

    def delete(self) -> None:
        editor, span = self._session.editor, self._strip.selection
        if editor and editor.is_rejected(*span):
            self.toggle_rejection()
        elif chunk := self.chunk_here():
            self._apply(lambda editor, _: editor.delete_chunk(*chunk[:2]))

    def nudge(self, start_by: int, end_by: int) -> None:
        """The steps are to the right on screen, for the chunk's left and right boundaries."""
        if self._strip.places.mirrored:
            start_by, end_by = -end_by, -start_by
        if chunk := self.chunk_here():
            self._move(chunk, chunk.start + start_by, chunk.end + end_by)

    def _move(self, chunk: Chunk, start: int, end: int) -> None:
        if chunk in self._strip.content.suggested:
            self._apply(lambda e, force: e.add_chunk(start, end, chunk.label, force=force))
            return
        self._apply(
            lambda e, force: e.move_chunk(*chunk[:2], start, end, force=force), (start, end)
        )

    def split(self) -> None:
        at = self._strip.selection[0]
        around = [c for c in self._strip.content.marked if c.start < at < c.end]
        if around:
            self._apply(lambda e, force: e.split_chunk(*around[-1][:2], at, force=force))
        else:
            self._panel.say("To split a chunk, select the word that its second part starts with.")

    def merge(self) -> None:
        """The chunks in the selection, or else this chunk and the next."""
        start, end = self._strip.selection
        chunks = self._strip.content.marked
        inside = [c for c in chunks if start <= c.start and c.end <= end and c[:2] != (start, end)]
        if len(inside) < 2 or any(chunk[:2] == (start, end) for chunk in chunks):
            if (here := self.chunk_here()) is None:
                return
            start, end = (
                here.start,
                next((c.end for c in chunks if c.start >= here.end), here.start + 1),
            )
        self._apply(lambda e, force: e.merge_chunks(start, end, force=force), (start, end))

    def ask_tag(self) -> None:
        if (state := self._session.state) and self._strip.content.words:
            word, content = self._strip.caret, self._strip.content
            self._strip.select(word, word + 1)
            self._panel.ask(
                "Tag",
                content.tags[word],
                state.corpus.text.tag_names,
                lambda tag: self._apply(lambda editor, _: editor.set_tag(word, tag)),
            )

    def finish(self) -> None:
        self._panel.commit_note()
        following = self._sentences.neighbour(1)
        if self._apply(lambda editor, _: editor.set_status(Status.DONE)):
            if following == self._session.current:
                self._panel.say("Done. That was the last sentence of the list.")
            self._session.select(following)

    def toggle_status(self, status: Status) -> None:
        self._apply(lambda e, _: e.set_status(Status.EDITED if e.status is status else status))

    def clear(self) -> None:
        self._apply(lambda editor, _: editor.clear())

    def _write_note(self, sentence: int, note: str) -> None:
        if project := self._session.project:
            self.guarded(lambda: project.edit(sentence).set_note(note))

    def undo(self) -> None:
        if project := self._session.project:
            self.in_bulk(project.undo, partial(self._replayed, "Undone"))

    def redo(self) -> None:
        if project := self._session.project:
            self.in_bulk(project.redo, partial(self._replayed, "Redone"))

    def _replayed(self, verb: str, step: Step | None) -> None:
        if step:
            result = self._session.result
            elsewhere = self._session.current not in step.sentences
            if elsewhere and result and result.scope.row_of(step.sentences[0]) is not None:
                self._session.select(step.sentences[0])
            many = len(step.sentences) > 1
            where = (
                counted(len(step.sentences), "sentence")
                if many
                else f"sentence {step.sentences[0] + 1:,}"
            )
            self._panel.say(f"{verb}: {step.title}, in {where}.")

    def _phrases(self) -> list[Chunk]:
        preview = self._session.preview
        return preview.spans.chunks(0) if preview else self._strip.content.marked

    def select_outer(self) -> None:
        start, end = span = self._strip.selection
        around = [p for p in self._phrases() if p.start <= start and end <= p.end and p[:2] != span]
        if around:
            self._strip.select(*around[-1][:2])

    def select_inner(self) -> None:
        start, end = span = self._strip.selection
        inside = [p for p in self._phrases() if start <= p.start and p.end <= end and p[:2] != span]
        self._strip.select(*(inside[0][:2] if inside else (start, start + 1)))
