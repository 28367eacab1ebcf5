"""Highlights search matches in the sentence list, and gives other views the same matches."""

from collections.abc import Sequence

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem

from engine.application.drawing.layout import is_right_to_left
from engine.application.search.hits import Hits
from gi_desktop.sentences.model import SentenceModel
from gi_desktop.session import Session
from gi_desktop.state import FilterTitle
from gi_desktop.views.painting import font_for_diacritics
from gi_desktop.views.text_table import Index
from gi_desktop.views.tree_painter import found_colour

_WORDS_SHOWN = 25


def hits_shown(session: Session) -> Sequence[Hits]:
    """Return the search hits of the sentence list's current filter, if it has any."""
    title = session.list_filter[0] if session.list_filter else ""
    return title.hits if isinstance(title, FilterTitle) else ()


class MatchDelegate(QStyledItemDelegate):
    """Shows a sentence from just before its first match, which is underlined."""

    def __init__(self, session: Session, model: SentenceModel, parent: QObject) -> None:
        super().__init__(parent)
        self._session, self._model = session, model
        self.font = QFont()

    def parts(self, row: int) -> tuple[str, str, str] | None:
        """The text before the match, in it, and after it."""
        session, sentence = self._session, self._model.sentence_at(row)
        spans = [(h.start, h.end) for hits in hits_shown(session) for h in hits.within(sentence)]
        if session.state is None or not (spans := [s for s in spans if s[0] < s[1]]):
            return None
        words, (start, end) = session.state.corpus[sentence].words, spans[0]
        before = ["…" * (start > 1) + words[start - 1]] if start else []
        inside, after = words[start:end][:_WORDS_SHOWN], words[end : end + _WORDS_SHOWN]
        return " ".join([*before, ""]), " ".join(inside), " ".join(["", *after])

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        """Choose the font, and align right-to-left text so that it is elided at the left."""
        super().initStyleOption(option, index)
        option.font = font_for_diacritics(option.text, self.font) or self.font
        if is_right_to_left(option.text.split()):
            option.direction = Qt.LayoutDirection.RightToLeft

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        parts = self.parts(index.row()) if self._session.list_filter else None
        if parts is None or is_right_to_left(parts[1].split()):
            super().paint(painter, option, index)
            return
        widget, room, metrics = (
            option.widget,
            option.rect.adjusted(3, 0, -3, 0),
            QFontMetrics(self.font),
        )
        # The style draws the text, as only it knows which colour suits its selected rows.
        shown = QStyleOptionViewItem(option)
        self.initStyleOption(shown, index)
        shown.font, shown.text = self.font, "".join(parts)
        widget.style().drawControl(QStyle.ControlElement.CE_ItemViewItem, shown, painter, widget)
        painter.save()
        painter.setClipRect(option.rect)
        left, width = (
            room.left() + metrics.horizontalAdvance(parts[0]),
            metrics.horizontalAdvance(parts[1]),
        )
        painter.fillRect(
            left,
            room.bottom() - 3,
            min(width, max(room.right() - left, 0)),
            3,
            found_colour(option.palette),
        )
        painter.restore()
