"""A grammar text editor with line numbers and error marks, and a highlighter for its preview."""

import re
from collections.abc import Collection

from PySide6.QtCore import QEvent, QObject, QRect, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontDatabase,
    QPainter,
    QResizeEvent,
    QSyntaxHighlighter,
    QTextCharFormat,
    QTextCursor,
)
from PySide6.QtWidgets import QPlainTextEdit, QTextEdit, QWidget

from gi_desktop.views.painting import blend

_MISTAKE = QColor("#d55e00")


class ChunkHighlighter(QSyntaxHighlighter):
    """Highlights text like "[NP the/DT dog/NN]": brackets and labels bold, and tags faint."""

    def __init__(self, view: QPlainTextEdit) -> None:
        super().__init__(view.document())
        self._bold, self._faint = QTextCharFormat(), QTextCharFormat()
        self._bold.setFontWeight(QFont.Weight.Bold)
        palette = view.palette()
        self._faint.setForeground(blend(palette.text().color(), palette.base().color(), 0.6))

    def highlightBlock(self, text: str) -> None:
        # Qt counts UTF-16 code units, and a character outside the BMP takes two.
        text = re.sub("[\U00010000-\U0010ffff]", "..", text)
        for found in re.finditer(r"(\[\S+|\]+(?!\S))|/[^\s/\]]+(?![^\s\]])", text):
            self.setFormat(found.start(), len(found[0]), self._bold if found[1] else self._faint)


class SourceEdit(QPlainTextEdit):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.setTabChangesFocus(True)
        self.marked: Collection[int] = ()
        self._gutter = QWidget(self)
        self._gutter.installEventFilter(self)
        self._gutter_width = self.fontMetrics().horizontalAdvance("!9999")
        self.setViewportMargins(self._gutter_width, 0, 0, 0)
        self.updateRequest.connect(lambda: self._gutter.update())

    def mark(self, lines: Collection[int]) -> None:
        """Mark these lines, numbered from 1, as having errors."""
        self.marked, selections = lines, []
        for line in lines:
            selection = QTextEdit.ExtraSelection()
            selection.cursor = QTextCursor(self.document().findBlockByNumber(line - 1))
            selection.cursor.movePosition(
                QTextCursor.MoveOperation.EndOfBlock, QTextCursor.MoveMode.KeepAnchor
            )
            selection.format.setBackground(blend(_MISTAKE, self.palette().base().color(), 0.3))
            selections.append(selection)
        self.setExtraSelections(selections)
        self._gutter.update()

    def replace_all(self, text: str) -> None:
        """Replace the whole text as one undoable step."""
        self.selectAll()
        self.insertPlainText(text)
        self.moveCursor(QTextCursor.MoveOperation.Start)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        inside = self.contentsRect()
        self._gutter.setGeometry(inside.x(), inside.y(), self._gutter_width, inside.height())

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Paint and watched is self._gutter:
            self._number_lines()
        return super().eventFilter(watched, event)

    def _number_lines(self) -> None:
        block = self.firstVisibleBlock()
        with QPainter(self._gutter) as painter:
            painter.fillRect(self._gutter.rect(), self.palette().alternateBase())
            while block.isValid():
                top = self.blockBoundingGeometry(block).translated(self.contentOffset()).top()
                if top > self.height():
                    break
                line = block.blockNumber() + 1
                box = QRect(0, round(top), self._gutter_width - 4, self.fontMetrics().height())
                text = f"{'!' * (line in self.marked)}{line}"
                painter.drawText(box, Qt.AlignmentFlag.AlignRight, text)
                block = block.next()
