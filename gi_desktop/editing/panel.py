"""The chunk strip with its buttons, the line for typing a label or tag, and the note."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QStringListModel, Qt, Signal
from PySide6.QtGui import QAction, QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QCompleter, QLineEdit, QToolButton, QWidget

from engine.corpus.record import Chunk
from engine.corpus.spans import Origin
from engine.project.editor import Editor
from engine.review.suggestions import suggestions_for
from gi_desktop.editing.strip import ChunkStrip
from gi_desktop.editing.strip_layout import StripContent
from gi_desktop.session import Session
from gi_desktop.widgets import ElidedLabel, column, label, row

_HOW_TO = "Select words by dragging or with Shift+arrows, then press N, V or P. F1 lists all keys."


def content_of(editor: Editor, suggested: Sequence[Chunk] = ()) -> StripContent:
    own = editor.own_chunks
    chunks = [(c, Origin.MANUAL if c in own else Origin.SUPPLIED) for c in editor.chunks]
    chunks += [(chunk, Origin.INDUCED) for chunk in suggested]
    chunks.sort(key=lambda each: (each[0].start, -each[0].end))
    retagged = frozenset(word for word, _ in editor.annotation.tags)
    return StripContent(editor.words, editor.tags, tuple(chunks), editor.rejected, retagged)


class _Line(QLineEdit):
    """Escape, or leaving the line, gives it up. Return does not go on to the strip."""

    given_up = Signal()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.given_up.emit()
        else:
            super().keyPressEvent(event)
        event.accept()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        kept = (Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason)
        if event.reason() not in kept:
            self.given_up.emit()


class ChunkPanel(QWidget):
    note_written = Signal(int, str)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._shown: tuple[object, int | None] = (None, None)
        self._answered: Callable[[str], object] | None = None
        self.confidences: dict[Chunk, float] = {}
        self._passed_over: set[tuple[int | None, Chunk]] = set()
        self._suggests, self._said = True, ""
        self.strip = ChunkStrip("Chunks of this sentence")
        self.buttons: dict[str, QToolButton] = {}
        self._button_row = row()
        self._button_row.setSpacing(2)
        self.message = ElidedLabel()
        self.question = label(bold=True)
        self.answer = _Line()
        self.answer.setMaximumWidth(140)
        self._suggestions = QStringListModel(self)
        self.answer.setCompleter(QCompleter(self._suggestions, self))
        self.answer.returnPressed.connect(self._confirm)
        self.answer.given_up.connect(self._stop_asking)
        self.note = QLineEdit(placeholderText="Note on this sentence (C)")
        self.note.setAccessibleName("Note on this sentence")
        self.note.setFixedWidth(250)
        self.note.editingFinished.connect(self.commit_note)
        self.note.returnPressed.connect(self.strip.setFocus)
        footer = row(self.question, self.answer, (self.message, 1), self.note)
        layout = column(self._button_row, (self.strip.frame, 1), footer, margin=3)
        layout.setSpacing(3)
        self.setLayout(layout)
        self._stop_asking()
        session.sentence_changed.connect(self._show)
        session.corpus_changed.connect(self._passed_over.clear)
        self.strip.selection_changed.connect(lambda: self.say(self._said))
        self._show()

    def add_buttons(self, groups: Sequence[Sequence[QAction]]) -> None:
        """The last group goes to the right. All have keys, so none takes the keyboard."""
        for group in groups:
            if group is groups[-1]:
                self._button_row.addStretch(1)
            for action in group:
                button = self.buttons[action.iconText()] = QToolButton()
                button.setDefaultAction(action)
                button.setAccessibleName(action.text().replace("&", ""))
                button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
                self._button_row.addWidget(button)
            self._button_row.addSpacing(0 if group is groups[-1] else 8)

    def say(self, message: str = "") -> None:
        self._said, hint = message, _HOW_TO
        if (chunk := self.strip.in_hand) in self.confidences:
            hint = (
                f"{chunk.label}? {self.confidences[chunk]:.0%} sure. Y accepts it, U rejects it, "
                "Shift+Y accepts all. Done leaves the rest out."
            )
        self.message.show_text(message or hint)

    def hide_suggestions(self, hidden: bool) -> None:
        self._suggests = not hidden
        self._show()

    def pass_over(self, chunk: Chunk) -> None:
        """Stop suggesting a chunk, for as long as this corpus is open."""
        self._passed_over.add((self._session.current, chunk))
        self._show()

    def ask(
        self, question: str, text: str, known: Sequence[str], answered: Callable[[str], object]
    ) -> None:
        """A question that was still open is dropped, with no effect."""
        self._answered = answered
        self._suggestions.setStringList(list(known))
        self.question.setText(question)
        self.answer.setAccessibleName(question)
        self.answer.setText(text)
        self.answer.selectAll()
        self.question.show()
        self.answer.show()
        self.answer.setFocus()
        self.say("Enter confirms, Esc cancels.")

    def commit_note(self) -> None:
        if self.note.isModified() and self._shown[1] is not None:
            self.note.setModified(False)
            self.note_written.emit(self._shown[1], self.note.text())

    def _confirm(self) -> None:
        answered, text = self._answered, self.answer.text().strip()
        self._stop_asking()
        if answered and text:
            answered(text)

    def _stop_asking(self) -> None:
        self._answered = None
        if self.answer.hasFocus():
            self.strip.setFocus()
        self.question.hide()
        self.answer.hide()
        self.say()

    def _show(self) -> None:
        session = self._session
        if (session.project, session.current) != self._shown:
            if session.project is self._shown[0]:
                self.commit_note()
            self.note.setModified(False)
            self._shown = (session.project, session.current)
            self._stop_asking()
        editor = session.editor
        # Suggestions are whole phrases. Among base chunks they bury what is there to be corrected.
        has_base_chunks = session.settings.strategy == "units" and session.settings.chunks
        preview = session.preview if self._suggests and not has_base_chunks else None
        found = suggestions_for(preview, editor.annotation) if editor and preview else []
        self.confidences = {c: p for c, p in found if (session.current, c) not in self._passed_over}
        suggested = list(self.confidences)
        self.strip.show_content(content_of(editor, suggested) if editor else StripContent())
        self.say(self._said)
        self.note.setEnabled(editor is not None)
        if not self.note.isModified():
            self.note.setText(editor.note if editor else "")
