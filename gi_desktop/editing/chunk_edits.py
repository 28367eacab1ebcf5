"""Carries out the chunk commands on the words that are selected in the strip."""

from collections import Counter

from engine.application.project.editor import EditError, Editor
from engine.data.corpus.labels import INDUCED_LABEL, PHRASE_KINDS
from engine.data.corpus.record import Chunk
from engine.data.editing.nodes import phrase_spans
from engine.data.editing.scheme import NameKind
from gi_desktop.editing.edits import EditController, EditFunction
from gi_desktop.editing.prompt import Question


def _first_word(chunk: Chunk) -> tuple[int, int]:
    return chunk.start, chunk.start + 1


class ChunkEdits:
    def __init__(self, edits: EditController) -> None:
        self._edits, self._session = edits, edits.session
        self._panel, self._strip = edits.panel, edits.panel.strip
        self._last_label = ""

    def _apply(self, change: EditFunction, then_select: tuple[int, int] | None = None) -> bool:
        def change_and_select(editor: Editor, force: bool) -> None:
            change(editor, force)
            if then_select:
                self._strip.select(*then_select)

        return self._edits.apply(change_and_select)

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

        corrections = self._session.state.annotations.annotations if self._session.state else {}
        used = Counter(chunk.label for said in corrections.values() for chunk in said.chunks)
        known = self._session.project.scheme.names(NameKind.LABEL) if self._session.project else []
        offers = list(dict.fromkeys([*dict(used.most_common()), *PHRASE_KINDS, *known]))
        self._panel.ask(Question("Label", answered, self._last_label, offers))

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
        if self._strip.current_suggestion is None:
            self._panel.say("Nothing is suggested here. Suggestions come from the Adaptive method.")
        return self._strip.current_suggestion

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
            # One word or the whole sentence cannot be rejected, so only hide the suggestion.
            except EditError:
                editor.decline(*chunk[:2])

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
        """Move the chunk's left and right boundaries. A positive step is rightwards on screen."""
        if self._strip.places.mirrored:
            start_by, end_by = -end_by, -start_by
        if chunk := self.chunk_here():
            self.resize_phrase(chunk, chunk.start + start_by, chunk.end + end_by)

    def resize_phrase(self, chunk: Chunk, start: int, end: int) -> None:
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
        """Merge the chunks in the selection, or else this chunk and the next."""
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

    def _phrases(self) -> list[Chunk]:
        tree = self._session.shown.tree
        return list(phrase_spans(tree).values()) if tree else []

    def select_outer(self) -> None:
        start, end = span = self._strip.selection
        around = [p for p in self._phrases() if p.start <= start and end <= p.end and p[:2] != span]
        if around:
            self._strip.select(*around[-1][:2])

    def select_inner(self) -> None:
        start, end = span = self._strip.selection
        inside = [p for p in self._phrases() if start <= p.start and p.end <= end and p[:2] != span]
        self._strip.select(*(inside[0][:2] if inside else (start, start + 1)))
