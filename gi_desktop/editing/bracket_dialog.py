"""The dialog that edits a tree as bracket text, with validation and a live preview."""

from collections.abc import Callable

from PySide6.QtGui import QColor, QFontDatabase, QKeySequence, QShortcut, QTextCursor
from PySide6.QtWidgets import QDialog, QPlainTextEdit, QTextEdit, QWidget

from engine.application.drawing.marked_tree import MarkedTree
from engine.application.project.editor import EditError, Editor
from engine.data.editing.bracket_text import BracketTextError, read_brackets
from engine.data.editing.nodes import origins
from engine.data.editing.scheme import Scheme
from gi_desktop.views.linked_trees import LinkedTrees
from gi_desktop.widgets import button, column, label, row

_NOTATION = (
    "NP[SB] has an edge label, and the tag _ is no tag. To make branches cross, put each word's "
    "position before it, as in 2=word."
)
_FAULT = QColor(230, 60, 20, 110)


class BracketDialog(QDialog):
    def __init__(
        self, parent: QWidget, editor: Editor, scheme: Scheme, save: Callable[[str], bool]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Edit the tree as brackets")
        self._words, self._scheme, self._save = list(editor.words), scheme, save
        self.text = QPlainTextEdit(editor.brackets, tabChangesFocus=True)
        self.text.setAccessibleName("Brackets")
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.trees = LinkedTrees("bracket preview", "", "The tree as it is written")
        self.trees.left.widget.hide()
        self.verdict = label(wrap=True, bold=True)
        self.save = button("&Save", self._accept, "Ctrl+Enter")
        QShortcut(QKeySequence("Ctrl+Return"), self, self.save.click)
        buttons = row((self.verdict, 1), button("Cancel", self.reject), self.save)
        parts = (self.text, 2), label(_NOTATION, wrap=True), (self.trees, 3), buttons
        self.setLayout(column(*parts, margin=12))
        self.resize(900, 640)
        self.text.textChanged.connect(self._check)
        self._check()

    def _check(self) -> None:
        text, faults = self.text.toPlainText(), []
        try:
            tree = read_brackets(text, self._words)
        except EditError as error:
            self.verdict.setText(str(error))
            self.save.setEnabled(False)
            if isinstance(error, BracketTextError):
                faults.append(self._marker(len(text[: error.position].encode("utf-16-le")) // 2))
        else:
            unknown = ", ".join(f"the {kind} {name}" for kind, name in self._scheme.unknown(tree))
            self.verdict.setText(f"Not in the scheme: {unknown}." if unknown else "This is a tree.")
            self.save.setEnabled(True)
            self.trees.show_trees(
                None, MarkedTree(tree, [], origins(tree), in_editor=True), ("", "")
            )
        self.text.setExtraSelections(faults)

    def _marker(self, position: int) -> QTextEdit.ExtraSelection:
        marker, cursor = QTextEdit.ExtraSelection(), QTextCursor(self.text.document())
        cursor.setPosition(position)
        cursor.movePosition(QTextCursor.MoveOperation.Right, QTextCursor.MoveMode.KeepAnchor)
        marker.cursor = cursor
        marker.format.setBackground(_FAULT)
        return marker

    def _accept(self) -> None:
        if self._save(self.text.toPlainText()):
            self.accept()
