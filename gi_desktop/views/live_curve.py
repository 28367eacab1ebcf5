"""A sparkline in the status bar that shows a training curve while a model trains."""

import math
from collections.abc import Mapping, Sequence

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QWidget

from gi_desktop.session import Session
from gi_desktop.views.painting import theme_of
from gi_desktop.widgets import label, row


class _Sparkline(QWidget):
    """The line itself. It is painted directly, since a matplotlib job would lag behind training."""

    def __init__(self) -> None:
        super().__init__()
        self.setFixedWidth(110)
        self.setMinimumHeight(self.fontMetrics().height())
        self.values: Sequence[float] = ()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.values:
            return
        area = QRectF(self.rect()).adjusted(4, 4, -4, -4)
        low, high, steps = min(self.values), max(self.values), max(len(self.values) - 1, 1)
        points = [
            QPointF(
                area.left() + area.width() * step / steps,
                area.bottom() - area.height() * (value - low) / (high - low or 1),
            )
            for step, value in enumerate(self.values)
        ]
        colour = QColor(theme_of(self.palette()).series[0])
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), self.palette().base())
            painter.setPen(QPen(colour, 1.6))
            painter.drawPolyline(QPolygonF(points))
            painter.setBrush(colour)
            painter.drawEllipse(points[-1], 1.8, 1.8)


class LiveCurve(QWidget):
    """Shows a job's first curve, until the job ends or reports that it has no curves."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._jobs, self._kind = session.jobs, ""
        self.caption, self.line = label(), _Sparkline()
        self.setAccessibleName("Training curve")
        self.setToolTip("One point for each round so far. Higher is better.")
        self.setLayout(row(self.caption, self.line))
        self.hide()
        session.jobs.curves_changed.connect(self._show_curves)
        session.jobs.activity_changed.connect(self._hide_if_ended)

    def _show_curves(self, kind: str, curves: Mapping[str, Sequence[float]]) -> None:
        name = next(iter(curves), "")
        values = list(filter(math.isfinite, curves.get(name, ())))
        if values:
            self._kind, self.line.values = kind, values
            digits = 0 if abs(values[-1]) >= 1000 else 1 if "F1" in name else 3
            self.caption.setText(f"{name} {values[-1]:,.{digits}f}")
            self.line.update()
        if values or kind == self._kind:
            self.setVisible(bool(values))

    def _hide_if_ended(self) -> None:
        if not self._jobs.is_running(self._kind):
            self.hide()
