"""The strip widget: a sentence as a line of words and labelled brackets, with a selection."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QScrollArea, QWidget

from engine.data.corpus.record import Chunk
from gi_desktop.appearance import appearance
from gi_desktop.editing.strip_content import StripContent, runs_of
from gi_desktop.editing.strip_layout import LINE_HEIGHT, ROW_HEIGHT, StripLayout, lay_out_strip
from gi_desktop.editing.strip_painting import StripFonts, paint_strip

Key = Qt.Key


class SentenceStrip(QWidget):
    """Shows a ``StripContent``. Add its scroll area, ``frame``, to the layout.

    The selection runs from ``anchor`` to ``caret``, both included.
    """

    selection_changed = Signal()
    boundary_dragged = Signal(object, int, int)
    word_double_clicked = Signal()

    def __init__(self, name: str, selectable: bool = True) -> None:
        super().__init__()
        self.content, self.places = StripContent(), StripLayout()
        self.anchor = self.caret = 0
        self._runs: list[tuple[int, int]] = []
        self._selectable = selectable
        self._dragged: tuple[int, bool] | None = None
        self._moved = False
        self._laid_out: tuple[object, ...] = ()
        self.setAccessibleName(name)
        self.setMouseTracking(selectable)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus if selectable else Qt.FocusPolicy.NoFocus)
        self.frame = QScrollArea(widgetResizable=True)
        self.frame.setWidget(self)
        self.frame.setAccessibleName(name)
        self.frame.setFocusPolicy(Qt.FocusPolicy.NoFocus if selectable else Qt.FocusPolicy.TabFocus)
        self.frame.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._use_font()
        appearance().font_changed.connect(self._use_font)

    def _use_font(self) -> None:
        self._fonts = StripFonts(appearance().data_font(self.font()))
        self._scale = appearance().scale
        self._lay_out()

    @property
    def selection(self) -> tuple[int, int]:
        return min(self.anchor, self.caret), max(self.anchor, self.caret) + 1

    @property
    def selected_runs(self) -> list[tuple[int, int]]:
        """The selection without the gaps of a discontinuous phrase."""
        return self._runs or [self.selection]

    def leave_out_gaps(self, selected: Sequence[int]) -> None:
        self._runs = runs_of(selected)
        self.update()

    @property
    def pressed_bracket(self) -> int | None:
        """The index in ``content.chunks`` of the chunk whose bracket the mouse is pressed on."""
        return self._dragged[0] if self._dragged else None

    @property
    def current_suggestion(self) -> Chunk | None:
        """The suggested chunk that Accept and Reject apply to.

        It is the selected one, or else the next one, or else the first.
        """
        (start, end), suggested = self.selection, self.content.suggested
        selected = [chunk for chunk in suggested if chunk[:2] == (start, end) and end - start > 1]
        following = [chunk for chunk in suggested if chunk.start >= start]
        return next(iter(selected + following + suggested), None)

    def show_content(self, content: StripContent) -> None:
        if content != self.content:
            self.content, self._dragged, self._runs = content, None, []
            last = max(len(content.words) - 1, 0)
            self.anchor, self.caret = min(self.anchor, last), min(self.caret, last)
            self._lay_out()

    def select(self, start: int, end: int) -> None:
        self._move(start, end - 1)

    def _move(self, anchor: int, caret: int) -> None:
        last, self._runs = max(len(self.content.words) - 1, 0), []
        self.anchor, self.caret = min(max(anchor, 0), last), min(max(caret, 0), last)
        if self.content.words:
            box = self.places.words[self.caret]
            centre, height = (box.center() * self._scale).toPoint(), box.height() * self._scale
            self.frame.ensureVisible(centre.x(), centre.y(), 0, round(height / 2) + 5)
        start, end = self.selection
        self.setAccessibleDescription("Selected: " + " ".join(self.content.words[start:end]))
        self.update()
        self.selection_changed.emit()

    def _lay_out(self) -> None:
        fonts, width = self._fonts, self.width() / self._scale
        if (wanted := (self.content, width, fonts)) != self._laid_out:
            self.places = lay_out_strip(self.content, width, fonts.word, fonts.small, fonts.row)
            self._laid_out = wanted
        line = LINE_HEIGHT + ROW_HEIGHT * len(self.content.rows)
        self.frame.setMinimumHeight(round(line * self._scale) + 4)
        self.setMinimumHeight(round(self.places.height * self._scale))
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().base())
            painter.scale(self._scale, self._scale)
            paint_strip(
                painter,
                self.content,
                self.places,
                self._fonts,
                self.palette(),
                self.selected_runs if self._selectable and self.content.words else [],
                self.hasFocus(),
                self.current_suggestion,
                painter.transform().inverted()[0].mapRect(QRectF(event.rect())),
            )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        forward = -1 if self.places.mirrored else 1
        extends = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        start, end = self.selection
        # Without Shift, an arrow key moves to the word just outside that side of the selection.
        after, before = (self.caret + 1, self.caret - 1) if extends else (end, start - 1)
        targets: dict[int, int] = {
            Key.Key_Right: after if forward > 0 else before,
            Key.Key_Left: before if forward > 0 else after,
            Key.Key_Home: 0,
            Key.Key_End: len(self.content.words),
        }
        if (target := targets.get(event.key())) is None:
            super().keyPressEvent(event)
        else:
            self._move(self.anchor if extends else target, target)

    def _handle_at(self, point: QPointF) -> tuple[int, bool] | None:
        """The chunk whose bracket is here, and whether that is its opening one."""
        for boxes, opens in ((self.places.openers, True), (self.places.closers, False)):
            for index, box in boxes.items():
                if box.contains(point):
                    return index, opens
        return None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if not (self._selectable and self.content.words):
            return
        self._dragged, self._moved = self._handle_at(event.position() / self._scale), False
        word = self.places.nearest_word(event.position() / self._scale)
        start, end = self.selection
        if self._dragged:
            self.select(*self.content.chunks[self._dragged[0]][0][:2])
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self._move(self.anchor, word)
        elif event.button() == Qt.MouseButton.LeftButton or not start <= word < end:
            self._move(word, word)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not (self._selectable and self.content.words):
            return
        point = event.position() / self._scale
        if not event.buttons() & Qt.MouseButton.LeftButton:
            shapes = Qt.CursorShape
            self.setCursor(shapes.SizeHorCursor if self._handle_at(point) else shapes.IBeamCursor)
            return
        word = self.places.nearest_word(point)
        if self._dragged is None:
            self._move(self.anchor, word)
        elif self._moved or self._handle_at(point) != self._dragged:
            self._moved = True
            (start, end, _), opens = self.content.chunks[self._dragged[0]][0], self._dragged[1]
            self._move(*((end - 1, min(word, end - 1)) if opens else (start, max(word, start))))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        dragged, self._dragged = self._dragged, None
        if dragged and self.selection != (chunk := self.content.chunks[dragged[0]][0])[:2]:
            self.boundary_dragged.emit(chunk, *self.selection)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.content.words and not self._handle_at(event.position() / self._scale):
            self.word_double_clicked.emit()
