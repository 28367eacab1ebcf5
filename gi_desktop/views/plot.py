"""A matplotlib figure that follows the window's theme and is rendered off the UI thread."""

from functools import partial
from typing import Any

from PySide6.QtCore import QEvent, QPoint, QPointF, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QImage, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from engine.application.drawing.plots import PICTURE_FORMATS, Draw, Theme, save_plot, styled
from gi_desktop.file_dialogs import save_in_a_job
from gi_desktop.jobs import Jobs
from gi_desktop.views.painting import paint_hint, theme_of

_DPI = 96
_REDRAWN_ON = (QEvent.Type.Resize, QEvent.Type.Show, QEvent.Type.PaletteChange)


def _render_figure(draw: Draw, theme: Theme, size: QSize, ratio: float) -> tuple[Any, QImage]:
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    with styled(theme):
        inches = size.width() / _DPI, size.height() / _DPI
        figure = Figure(inches, _DPI * ratio, layout="constrained")
        canvas: Any = FigureCanvasAgg(figure)
        draw(figure, theme)
        pixels, (width, height) = canvas.print_to_buffer()
    return figure, QImage(pixels, width, height, QImage.Format.Format_RGBA8888).copy()


class PlotView(QWidget):
    """Shows a figure that a ``draw(figure, theme)`` function makes.

    That function runs in a job, so it must not touch widgets. ``clicked`` carries the index of the
    axes, and x and y in data coordinates.
    """

    clicked = Signal(int, float, float)

    def __init__(self, name: str, jobs: Jobs) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setMinimumSize(240, 160)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self._jobs, self._kind = jobs, f"plot {id(self)}"
        self._draw: Draw | None = None
        self._drawn: tuple[object, ...] = ()
        self._image = QImage()
        self.figure: Any = None
        self.hint = ""
        self._later = QTimer(self, singleShot=True, interval=80)
        self._later.timeout.connect(self._render)

    def show_plot(self, draw: Draw | None, hint: str = "") -> None:
        """Render a plot, or clear it with None. ``hint`` is shown while there is no plot."""
        self._draw, self.hint = draw, hint
        if draw is None:
            self._jobs.drop(self._kind)
            self.figure, self._drawn = None, ()
        self._render()
        self.update()

    def export(self, name: str) -> None:
        """Ask for a file, and save the plot there on white."""
        if self._draw:
            save = partial(
                save_plot, self._draw, inches=(self.width() / _DPI, self.height() / _DPI)
            )
            save_in_a_job(self, self._jobs, "plot", PICTURE_FORMATS, save, name=name)

    def point_of(self, axes: int, x: float, y: float) -> QPoint:
        """Convert a point from data coordinates to widget coordinates."""
        pixels = self.figure.axes[axes].transData.transform((x, y))
        across, up = self.figure.transFigure.inverted().transform(pixels)
        return QPointF(across * self.width(), (1 - up) * self.height()).toPoint()

    def _render(self) -> None:
        if self._draw is None or not self.isVisible():
            return
        wanted = self._draw, theme_of(self.palette()), self.size(), self.devicePixelRatioF()

        def arrived(rendered: tuple[Any, QImage]) -> None:
            (self.figure, self._image), self._drawn = rendered, wanted
            self.update()

        if wanted == self._drawn:
            self._jobs.drop(self._kind)
        else:
            self._jobs.start(self._kind, "Plotting", lambda _: _render_figure(*wanted), arrived)

    def event(self, event: QEvent) -> bool:
        if event.type() in _REDRAWN_ON and getattr(self, "_draw", None):
            self._later.start()
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().base())
            if self.figure:
                painter.drawImage(self.rect(), self._image)
            else:
                paint_hint(painter, self, self.hint)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.figure and event.button() == Qt.MouseButton.LeftButton:
            at = event.position()
            shares = at.x() / self.width(), 1 - at.y() / self.height()
            pixels = self.figure.transFigure.transform(shares)
            for number, axes in enumerate(self.figure.axes):
                if axes.bbox.contains(*pixels):
                    self.clicked.emit(number, *axes.transData.inverted().transform(pixels).tolist())
                    return
