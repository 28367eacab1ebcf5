"""The edit panel under the trees: buttons, the strip, a prompt for labels and tags, and a note."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QLineEdit, QMenu, QToolButton, QWidget

from engine.application.review.proposals import suggested_chunks
from engine.data.corpus.interlinear import SENTENCE_FIELDS, quote_translation
from engine.data.corpus.labels import PHRASE_KINDS
from engine.data.corpus.spans import Origin
from engine.data.editing.nodes import describe, origins
from engine.data.editing.scheme import NameKind
from gi_desktop.editing.prompt import Prompt, Question, find_completions
from gi_desktop.editing.strip import SentenceStrip
from gi_desktop.editing.strip_content import StripContent, build_chunk_content, build_tree_content
from gi_desktop.keys import localise_shortcuts
from gi_desktop.session import Session
from gi_desktop.widgets import ElidedLabel, button, column, label, row

_HOW_TO_CHUNK = "Drag over words, or use Shift+arrows. Then press N, V or P. The F1 key lists all."
_HOW_TO_BUILD = "Select words, then press a label's key, or T to tag."
_PROPOSALS = localise_shortcuts(" Enter keeps dotted phrases. Shift+Del clears them.")
_OFFERS_LISTED = 7


class EditPanel(QWidget):
    """``unknown`` lists the names in the current tree that the scheme lacks."""

    note_written = Signal(int, str)
    extension_asked = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._shown: tuple[object, int | None] = (None, None)
        self._said = ""
        self._asked_from: QWidget | None = None
        self.unknown: list[tuple[NameKind, str]] = []
        self.strip = SentenceStrip("Phrases of this sentence")
        self.buttons: dict[str, QToolButton] = {}
        self._button_row = row()
        self._button_row.setSpacing(2)
        self.translation = ElidedLabel()
        self.translation.setAccessibleName("Translation")
        self.message = ElidedLabel()
        self.question = label(bold=True)
        self.answer = Prompt()
        self.answer.returnPressed.connect(self._confirm)
        self.answer.stepped.connect(self._confirm)
        self.answer.given_up.connect(self.stop_asking)
        self.answer.typed_changed.connect(self._list_offers)
        self.extend = button("Add to the scheme", self.extension_asked.emit)
        self.extend.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.note = QLineEdit(placeholderText="Note on this sentence (C)")
        self.note.setAccessibleName("Note on this sentence")
        self.note.setFixedWidth(200)
        self.note.editingFinished.connect(self.commit_note)
        self.note.returnPressed.connect(self.strip.setFocus)
        footer = row(self.question, self.answer, (self.message, 1), self.extend, self.note)
        layout = column(self._button_row, (self.strip.frame, 1), self.translation, footer, margin=3)
        layout.setSpacing(3)
        self.setLayout(layout)
        self.stop_asking()
        session.sentence_changed.connect(self._show)
        self.strip.selection_changed.connect(lambda: self.say(self._said))
        self._show()

    def show_buttons(self, groups: Sequence[Sequence[QAction | QMenu]]) -> None:
        """Replace the row of buttons. The last group is aligned right.

        Every button has a shortcut, so none takes the focus.
        """
        while item := self._button_row.takeAt(0):
            if widget := item.widget():
                widget.hide()
                widget.deleteLater()
        self.buttons.clear()
        for group in groups:
            if group is groups[-1]:
                self._button_row.addStretch(1)
            for command in group:
                self._add_button(command)
            self._button_row.addSpacing(0 if group is groups[-1] else 8)

    def _add_button(self, command: QAction | QMenu) -> None:
        widget = QToolButton()
        if isinstance(command, QMenu):
            widget.setText(command.title().replace("&", ""))
            widget.setMenu(command)
            widget.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        else:
            widget.setDefaultAction(command)
        name = command.title() if isinstance(command, QMenu) else command.text()
        widget.setAccessibleName(name.replace("&", ""))
        widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.buttons[widget.text()] = widget
        self._button_row.addWidget(widget)

    def say(self, message: str = "") -> None:
        """Show a message under the strip. With none, show the usual hint."""
        self._said = message
        if not (message or self.answer.question):
            self.message.show_text(self._hint())
        elif message:
            self.message.show_text(message)

    def _warning(self) -> str:
        names = ", ".join(f"the {kind} {name}" for kind, name in self.unknown)
        return names and f"Not in the scheme: {names}."

    def _hint(self) -> str:
        shown, chunk = self._session.shown, self.strip.current_suggestion
        if self.unknown:
            return self._warning()
        if chunk and shown.tree and shown.pair.test:
            found = [at for at, each in suggested_chunks(shown.tree).items() if each == chunk]
            sure = shown.pair.test.confidence_of(found[0]) if found else ""
            return (
                f"{chunk.label}? {f'{sure} sure. ' * bool(sure)}Y accepts it, U rejects it. "
                "Enter keeps all that are shown."
            )
        if not (shown.in_editor and shown.tree):
            return _HOW_TO_CHUNK
        if shown.confidences and (node := shown.confidences.least_certain) is not None:
            what = (
                f"the tag of {describe(shown.tree, node)}"
                if node < 0
                else describe(shown.tree, node)
            )
            chance = shown.confidences.of_nodes[node]
            return (
                f"Space offers alternatives for {what} ({chance:.0%} sure). Enter keeps the tree."
            )
        return _HOW_TO_BUILD + _PROPOSALS * (Origin.INDUCED in origins(shown.tree)[1:])

    def ask(self, question: Question) -> None:
        """Open the prompt for a question. Any question that was still open is discarded."""
        if not self.answer.hasFocus():
            self._asked_from = QApplication.focusWidget()
        self.question.setText(question.title)
        self.answer.pose(question)
        self.answer.setFixedWidth(130 if question.offers else 300)
        for widget in (self.question, self.answer):
            widget.show()
        self.extend.hide()
        self.answer.setFocus()
        self._said = ""
        self._list_offers()

    def _list_offers(self) -> None:
        if question := self.answer.question:
            offers = find_completions(question.offers, self.answer.typed)[:_OFFERS_LISTED]
            parts = self._warning(), "  ".join(offers), question.help
            self.message.show_text("     ".join(filter(None, parts)))

    def commit_note(self) -> None:
        """Save the note if the user has changed it."""
        if self.note.isModified() and self._shown[1] is not None:
            self.note.setModified(False)
            self.note_written.emit(self._shown[1], self.note.text())

    def _confirm(self, step: int = 0) -> None:
        """Submit the answer. If it is refused, the prompt stays open so that it can be mended."""
        question, text = self.answer.question, self.answer.text().strip()
        if question is None:
            return
        if (text or question.may_be_blank) and question.answered(text) is False:
            return
        if step and question.step:
            question.step(step)
        if self.answer.question is question:
            self.stop_asking()

    def stop_asking(self) -> None:
        self.answer.question = None
        if self.answer.hasFocus():
            is_back = (
                self._asked_from and self._asked_from.isVisible() and self._asked_from.actions()
            )
            (self._asked_from if is_back and self._asked_from else self.strip).setFocus()
        self.question.hide()
        self.answer.hide()
        self.extend.setVisible(bool(self.unknown))
        self.say(self._said)

    def _show(self) -> None:
        session, shown = self._session, self._session.shown
        state, current = session.state, session.current
        key = None if state is None or current is None else state.document.key(current)
        if is_other := (session.project, key) != self._shown:
            before, self._shown = self._shown, (session.project, key)
            note = self.note.text() if self.note.isModified() else None
            self.note.setModified(False)
            self._said = ""
            self.stop_asking()
            if note is not None and session.project is before[0] and before[1] is not None:
                self.note_written.emit(before[1], note)
        editor, shown = session.editor, session.shown
        self._find_unknown()
        if editor and shown.tree and shown.in_editor:
            self.strip.show_content(build_tree_content(shown.tree))
        else:
            tree = shown.tree if session.suggests and not (state and state.parses) else None
            self.strip.show_content(build_chunk_content(editor, tree) if editor else StripContent())
        self._show_translation(editor.fields if editor else {})
        if is_other and not shown.in_editor:
            self.strip.select(0, 1)
        self.say(self._said)
        self.note.setEnabled(editor is not None)
        if not self.note.isModified():
            self.note.setText(editor.note if editor else "")

    def _show_translation(self, fields: Mapping[str, str]) -> None:
        translation, speaker, start, end = (fields.get(name, "") for name in SENTENCE_FIELDS)
        about = ", ".join(filter(None, (speaker, start and f"{start} to {end or '?'} s")))
        parts = translation and quote_translation(translation), about and f"({about})"
        self.translation.show_text("   ".join(filter(None, parts)))
        self.translation.setVisible(any(parts))

    def _find_unknown(self) -> None:
        project, shown, editor = self._session.project, self._session.shown, self._session.editor
        self.unknown = []
        if project and editor and shown.tree and shown.in_editor:
            is_theirs = editor.annotation.tree or editor.annotation.tags
            self.unknown = project.scheme.unknown(shown.tree) if is_theirs else []
        elif project and editor:
            known = {*PHRASE_KINDS, "X", *project.scheme.names(NameKind.LABEL)}
            labels = dict.fromkeys(chunk.label for chunk in editor.own_chunks)
            self.unknown = [(NameKind.LABEL, name) for name in labels if name not in known]
        self.extend.setVisible(bool(self.unknown) and not self.answer.question)
