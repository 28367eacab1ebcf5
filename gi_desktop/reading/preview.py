"""The reading dialog's preview: the first sentences, with each word boxed and glosses under it."""

from collections.abc import Iterator

from PySide6.QtCore import Qt
from PySide6.QtGui import (
    QResizeEvent,
    QTextBlockFormat,
    QTextCharFormat,
    QTextCursor,
    QTextOption,
)
from PySide6.QtWidgets import QTextEdit

from engine.application.drawing.layout import is_right_to_left
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.interlinear import TRANSLATION, interlinear_rows, quote_translation
from engine.data.corpus.record import Record
from engine.data.corpus.tagset import has_no_letter_or_digit
from engine.support.formatting import truncate
from gi_desktop.views.painting import blend

_MOST_WORDS, _MOST_IN_A_SENTENCE, _LONGEST_WORD = 600, 200, 80
_LONGEST_TRANSLATION, _GAP = 600, 8
_PADDING = "\u202f"


class ReadingPreview(QTextEdit):
    """``sentences`` has the words that are on show."""

    def __init__(self) -> None:
        super().__init__(readOnly=True, tabChangesFocus=True)
        self.setAccessibleName("Preview")
        self.setPlaceholderText("Reading…")
        self.document().setDocumentMargin(8)
        self.sentences: list[tuple[str, ...]] = []
        self._records: list[Record] = []
        self._filled_width = 0

    def show_corpus(self, corpus: Corpus) -> None:
        self._records, shown = [], 0
        for record in corpus[:_MOST_WORDS].records():
            if shown >= _MOST_WORDS:
                break
            self._records.append(record)
            shown += min(len(record.words), _MOST_IN_A_SENTENCE)
        self.setPlaceholderText("No sentence was found.")
        self._fill()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self.width() != self._filled_width and self._records:
            self._fill()

    def _fill(self) -> None:
        self._filled_width = self.width()
        place = self.verticalScrollBar().value()
        self.clear()
        self.sentences = []
        cursor = QTextCursor(self.document())
        cursor.beginEditBlock()
        is_annotated = any(
            len(_rows(each)) > 1 or TRANSLATION in each.fields for each in self._records
        )
        for record in self._records:
            rows = _rows(record)
            self.sentences.append(words := tuple(rows[0]))
            if len(self.sentences) > 1:
                cursor.insertBlock()
            if is_annotated:
                self._insert_rows(cursor, rows, record.fields)
            else:
                self._insert(cursor, words, len(words) < len(record.overt_terminals()))
        cursor.endEditBlock()
        self.verticalScrollBar().setValue(place)

    def _formats(self) -> tuple[QTextCharFormat, QTextCharFormat, QTextCharFormat]:
        """Return the plain, faint and boxed character formats."""
        palette = self.palette()
        plain, faint, boxed = QTextCharFormat(), QTextCharFormat(), QTextCharFormat()
        faint.setForeground(palette.placeholderText())
        boxed.setBackground(blend(palette.highlight().color(), palette.base().color(), 0.18))
        return plain, faint, boxed

    def _insert_rows(
        self, cursor: QTextCursor, rows: list[list[str]], fields: dict[str, str]
    ) -> None:
        """Insert interlinear rows. Each wrapped line has its own tab stops to align the columns."""
        plain, faint, boxed = self._formats()
        block = QTextBlockFormat()
        block.setTopMargin(10 * (len(self.sentences) > 1))
        cursor.setBlockFormat(block)
        times = "–".join(filter(None, map(fields.get, ("start", "end"))))
        facts = fields.get("id"), fields.get("speaker"), times and f"{times} s"
        heading = [str(len(self.sentences)), *map(truncate, filter(None, facts))]
        cursor.insertText("    ".join(heading), faint)
        block.setTopMargin(3)
        block.setNonBreakableLines(True)
        directions, is_mirrored = Qt.LayoutDirection, is_right_to_left(rows[0])
        block.setLayoutDirection(directions.RightToLeft if is_mirrored else directions.LeftToRight)
        # Qt swaps left and right tabs in a right-to-left block.
        kind = QTextOption.TabType.RightTab if is_mirrored else QTextOption.TabType.LeftTab
        cells = [[_pad_and_isolate(cell, is_mirrored) for cell in row] for row in rows]
        for first, stops in self._wrap(cells):
            block.setTabPositions([QTextOption.Tab(at, kind) for at in stops])
            cursor.insertBlock(block, plain)
            words, *others = (row[first : first + len(stops)] for row in cells)
            for word in words:
                cursor.insertText(word, boxed)
                cursor.insertText("\t", plain)
            cursor.insertText("".join("\u2028" + "\t".join(row) for row in others), plain)
        if translation := fields.get(TRANSLATION):
            cursor.insertBlock(QTextBlockFormat(), plain)
            cursor.insertText(quote_translation(truncate(translation, _LONGEST_TRANSLATION)))

    def _wrap(self, cells: list[list[str]]) -> Iterator[tuple[int, list[int]]]:
        """Yield each wrapped line's first column, and the x at which each of its columns ends."""
        measure = self.fontMetrics().horizontalAdvance
        room = self.width() - self.verticalScrollBar().sizeHint().width() - 24
        first, stops = 0, [0]
        for at, texts in enumerate(zip(*cells, strict=True)):
            width = max(map(measure, texts)) + _GAP
            if at > first and stops[-1] + width > room:
                yield first, stops[1:]
                first, stops = at, [0]
            stops.append(stops[-1] + width)
        yield first, stops[1:]

    def _insert(self, cursor: QTextCursor, words: tuple[str, ...], is_cut_short: bool) -> None:
        is_mirrored = is_right_to_left(list(words))
        block = QTextBlockFormat()
        block.setBottomMargin(6)
        block.setLineHeight(125, QTextBlockFormat.LineHeightTypes.ProportionalHeight.value)
        directions = Qt.LayoutDirection
        block.setLayoutDirection(directions.RightToLeft if is_mirrored else directions.LeftToRight)
        cursor.setBlockFormat(block)
        plain, number, boxed = self._formats()
        cursor.insertText(f"{len(self.sentences)}  ", number)
        for word in words:
            cursor.insertText(_pad_and_isolate(word, is_mirrored), boxed)
            cursor.insertText("  ", plain)
        cursor.insertText("…" * is_cut_short, number)


def _pad_and_isolate(word: str, is_mirrored: bool) -> str:
    """Pad a word and wrap it in a bidi isolate, so words keep their order in any script.

    A token such as a bracket has no direction of its own, and takes the sentence's.
    """
    start = "\u2067" if is_mirrored and has_no_letter_or_digit(word) else "\u2068"
    return f"{start}{_PADDING}{truncate(word, _LONGEST_WORD)}{_PADDING}\u2069"


def _rows(record: Record) -> list[list[str]]:
    """The words, and under them any morphemes, glosses and tags."""
    rows = [record.words, *(record.word_fields[name] for name in interlinear_rows(record))]
    spoken = record.overt_terminals()[:_MOST_IN_A_SENTENCE]
    return [[row[at] for at in spoken] for row in (*rows, *[record.tags] * any(record.tags))]
