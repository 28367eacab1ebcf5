"""The Figure dialog: preview a sentence's trees as a figure for a paper, and save or copy it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QBuffer, QByteArray, QMimeData, Qt
from PySide6.QtGui import QImage, QImageReader, QResizeEvent
from PySide6.QtSvgWidgets import QSvgWidget
from PySide6.QtWidgets import QApplication, QCheckBox, QDialog, QPushButton, QScrollArea
from shiboken6 import isValid

from engine.application.drawing.figure import TreeFigure
from engine.application.drawing.figure_files import FIGURE_FORMATS, render_figure, save_figure
from engine.application.drawing.marked_tree import MarkedTree
from engine.application.drawing.outline import DisplayOptions
from engine.application.drawing.pdf_png import fit_to_bitmap
from engine.application.drawing.svg import as_svg
from engine.data.corpus.interlinear import interlinear_rows
from engine.data.corpus.record import Record
from engine.support.errors import InputError
from gi_desktop.file_dialogs import choose_save_path
from gi_desktop.jobs import Jobs
from gi_desktop.messages import show_dialog, show_failure
from gi_desktop.session import Session
from gi_desktop.views.linked_trees import LinkedTrees
from gi_desktop.widgets import ElidedLabel, ValueComboBox, button, caption, column, row

_BRANCHES = [
    (None, "By length", "Square for a sentence of over 15 words"),
    (False, "Slanted", ""),
    (True, "Square", "They need less room, and induced phrases lose their X."),
]
_MIME_TYPES = {".svg": "image/svg+xml", ".pdf": "application/pdf"}
_NO_BITMAP = "it is too large for programs that take only a bitmap"
_SMALLEST_PREVIEW = 0.5
_HOW_TO_COLLAPSE = "For a triangle, right-click a phrase in the window first."


def _decode_image(picture: bytes) -> QImage:
    """Decode an image with ``QImageReader``. ``QImage.fromData`` would stall the UI thread."""
    source = QBuffer()
    source.setData(picture)
    return QImageReader(source).read()


def _has_edges(record: Record) -> bool:
    return bool(record.links) or "edge" in record.word_fields or "edge" in record.phrase_fields


class FigureDialog(QDialog):
    """Its initial options and collapsed phrases are those of the tree view ``shown``."""

    def __init__(
        self, shown: LinkedTrees, jobs: Jobs, trees: Mapping[str, MarkedTree], name: str
    ) -> None:
        super().__init__(shown.window())
        self.setWindowTitle("Figure")
        is_edited = any(tree.in_editor for tree in trees.values())
        trees = {title: replace(tree, in_editor=False) for title, tree in trees.items()}
        self._shown, self._jobs, self._trees, self._name = shown, jobs, trees, name
        choices = [((title,), title, "") for title in trees]
        both = [(tuple(trees), "Both", "")] if len(trees) > 1 else []
        self.which = ValueComboBox("Trees", both + choices, lambda _: self._preview())
        self.branches = ValueComboBox("Branches", _BRANCHES, lambda _: self._preview())
        detail, records = shown.detail, [tree.record for tree in trees.values()]
        detail = DisplayOptions(traces=True, edges=True) if is_edited else detail
        self.stacked = self._box("St&acked", shown.arrangement.is_shared)
        self.marked = self._box("&Differences", True, any(tree.marks for tree in trees.values()))
        self.traces = self._box("T&races", detail.traces, any(any(r.empty) for r in records))
        self.function_tags = self._box("F&unction tags", detail.function_tags)
        self.punctuation = self._box("&Punctuation", detail.punctuation)
        self.edges = self._box("&Edge labels", detail.edges)
        self.glosses = self._box("&Glosses", shown.detail.glosses)
        self.preview = QSvgWidget()
        self.preview.setAccessibleName("Preview")
        self._area = QScrollArea(alignment=Qt.AlignmentFlag.AlignCenter)
        self._area.setWidget(self.preview)
        formats = [(extension, title, "") for extension, title in FIGURE_FORMATS.items()]
        self.format = ValueComboBox("Format", formats, lambda _: self._preview())
        self.message = ElidedLabel()
        self.copy = button("&Copy", self._copy, "Put the figure on the clipboard")
        self.save = button("&Save…", self._choose_file)
        self.save.setDefault(True)
        options = row(
            *(caption("&Trees", self.which), self.which),
            *(caption("&Branches", self.branches), self.branches, self.stacked, self.marked),
            *(self.traces, self.function_tags, self.punctuation, self.edges, self.glosses, None),
        )
        ending = (caption("&Format", self.format), self.format, self.copy, self.save)
        foot = row((self.message, 1), *ending, button("Close", self.reject))
        self.setLayout(column(options, (self._area, 1), foot, margin=10))
        self.edges.setVisible(any(map(_has_edges, records)))
        self.glosses.setVisible(
            any(t.translation or interlinear_rows(t.record) for t in trees.values())
        )
        self._preview()
        self.resize(1060, 560)

    def _box(self, title: str, checked: bool, enabled: bool = True) -> QCheckBox:
        box = QCheckBox(title)
        box.setAccessibleName(title.replace("&", ""))
        box.setChecked(checked and enabled)
        box.setEnabled(enabled)
        box.toggled.connect(lambda: self._preview())
        return box

    def figure(self) -> TreeFigure:
        boxes = (self.traces, self.function_tags, self.punctuation, self.edges)
        traces, function_tags, punctuation, edges = (box.isChecked() for box in boxes)
        under = self._shown.detail.rows, self.glosses.isChecked()
        detail = DisplayOptions(traces, function_tags, punctuation, edges, *under)
        titles = self.which.value
        panels = [
            (title if titles[1:] else "", self._shown.outline(self._trees[title], detail))
            for title in titles
        ]
        return TreeFigure(
            panels, self.stacked.isChecked(), self.branches.value, self.marked.isChecked()
        )

    def _preview(self) -> None:
        self.stacked.setEnabled(len(self.which.value) > 1)
        figure, changes = self.figure(), list[str]()
        if self.format.value == ".png":
            figure, changes = fit_to_bitmap(figure)
        self.message.show_text(f"Note: {changes[0]}." if changes else _HOW_TO_COLLAPSE)
        self.preview.load(QByteArray(as_svg(figure).encode()))
        self._fit()

    def _fit(self) -> None:
        size, room = self.preview.renderer().defaultSize(), self._area.maximumViewportSize()
        zoom = min((room.width() - 4) / size.width(), (room.height() - 4) / size.height(), 1.25)
        self.preview.resize(size * max(zoom, _SMALLEST_PREVIEW))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _choose_file(self) -> None:
        kinds = {self.format.value: FIGURE_FORMATS[self.format.value], **FIGURE_FORMATS}
        choose_save_path(self, "Save the figure", self._name, kinds, self._save)

    def _save(self, path: Path) -> None:
        figure, say = self.figure(), partial(self._say, f"Saved {path}")
        self._start(f"figure {path}", lambda: save_figure(figure, path), say)

    def _copy(self) -> None:
        figure, extension = self.figure(), self.format.value

        def work() -> tuple[bytes, QImage, Sequence[str]]:
            content, losses = render_figure(figure, extension, fragment=True)
            if extension == ".tex":
                return content, QImage(), losses
            # Many programs paste only bitmaps, so one is copied along with SVG and PDF.
            try:
                bitmap = render_figure(figure, ".png")[0] if extension in _MIME_TYPES else content
            except InputError:
                return content, QImage(), [*losses, _NO_BITMAP]
            return content, _decode_image(bitmap), losses

        def done(made: tuple[bytes, QImage, Sequence[str]]) -> None:
            (content, bitmap, losses), data = made, QMimeData()
            if extension in _MIME_TYPES:
                data.setData(_MIME_TYPES[extension], content)
            if extension == ".tex":
                data.setText(content.decode())
            elif not bitmap.isNull():
                data.setImageData(bitmap)
            QApplication.clipboard().setMimeData(data)
            self._say(f"Copied as {FIGURE_FORMATS[extension]}", losses)

        self._start("figure to copy", work, done)

    def _start(self, kind: str, work: Callable[[], Any], done: Callable[[Any], None]) -> None:
        self.message.show_text("Drawing…")
        window = self._shown.window()

        def failed(error: Exception) -> None:
            self._say("The figure was not made", ())
            show_failure(self if isValid(self) else window, "The figure was not made.", error)

        stopped = partial(self._say, "Cancelled", ())
        self._jobs.start(kind, "Drawing", lambda _: work(), done, failed, stopped)

    def _say(self, text: str, losses: Sequence[str]) -> None:
        if isValid(self):  # The user may have closed the dialog before the figure was finished.
            self.message.show_text(f"{text}, but {'; '.join(losses)}." if losses else f"{text}.")


def show_figure_dialog(shown: LinkedTrees, session: Session) -> None:
    """Open the Figure dialog for the trees in a view, if it has any."""
    if (trees := shown.titled_trees) and session.current is not None:
        show_dialog(FigureDialog(shown, session.jobs, trees, f"sentence-{session.current + 1}"))


def figure_button(shown: LinkedTrees, session: Session) -> QPushButton:
    help = "Save or copy these trees for a paper"
    return button("Figure…", partial(show_figure_dialog, shown, session), help)
