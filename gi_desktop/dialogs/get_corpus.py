"""The "Get a corpus" dialog: open a corpus from NLTK's data folders, or download one."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLabel,
    QPlainTextEdit,
    QProgressBar,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from engine.data import catalogue
from gi_desktop.dialogs.corpus_list import CorpusList

_POLL_MILLISECONDS = 50


class GetCorpusDialog(QDialog):
    """Emits `chosen` with the paths to open. It goes online only at the click of a button."""

    chosen = Signal(list)

    def __init__(self, parent: QWidget | None = None, index_url: str | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Get a corpus")
        self._index_url = index_url
        self._download_folder: Path | None = None
        self._running: tuple[catalogue.CatalogueJob[Any], Callable[[Any], None]] | None = None
        self._timer = QTimer(self, interval=_POLL_MILLISECONDS)
        self._cause = ""

        self.corpora = CorpusList()
        self.details = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.details.setAccessibleName("Licence and details")
        self.message = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.progress = QProgressBar()
        self.progress.setAccessibleName("Progress")
        self.stop_button = _button("&Stop", self._stop_clicked)
        self.check_button = _button("Chec&k for downloads", self._check)
        self.download_button = _button("&Download", self._download)
        self.open_button = _button("&Open", self._open)
        self.close_button = _button("Close", self.reject)
        self._lay_out()

        self._timer.timeout.connect(self._poll)
        self.corpora.currentItemChanged.connect(self._refresh)
        self.corpora.itemDoubleClicked.connect(self._open)
        self._refresh()

    @property
    def busy(self) -> bool:
        return self._running is not None

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if not event.spontaneous():
            self._start(catalogue.start_scan, "Looking on this computer…", self._surveyed)

    def hideEvent(self, event: QHideEvent) -> None:
        # A spontaneous event is the window being minimised, which should not end a download.
        if not event.spontaneous():
            self._stop()
        super().hideEvent(event)

    def _lay_out(self) -> None:
        heading = QLabel("&Corpora in your NLTK data folders, and others that NLTK offers:")
        heading.setBuddy(self.corpora)
        activity = QHBoxLayout()
        activity.addWidget(self.progress, 1)
        activity.addWidget(self.stop_button)
        closing = QDialogButtonBox()
        closing.addButton(self.open_button, QDialogButtonBox.ButtonRole.ActionRole)
        closing.addButton(self.close_button, QDialogButtonBox.ButtonRole.RejectRole)
        buttons = QHBoxLayout()
        buttons.addWidget(self.check_button)
        buttons.addWidget(self.download_button)
        buttons.addWidget(closing, 1)
        layout = QVBoxLayout(self)
        layout.addWidget(heading)
        layout.addWidget(self.corpora, 3)
        layout.addWidget(self.message)
        layout.addLayout(activity)
        layout.addWidget(self.details, 2)
        layout.addLayout(buttons)
        self.open_button.setDefault(True)
        self.resize(640, 460)

    def _check(self) -> None:
        start = partial(catalogue.start_fetching_listings, self._index_url)
        self._start(start, "Asking NLTK’s download site…", self._offers_arrived)

    def _download(self) -> None:
        if self._download_folder is not None:
            corpus = self.corpora.current_description()
            start = partial(
                catalogue.start_download, corpus.id, self._download_folder, self._index_url
            )
            self._start(start, f"Downloading the {corpus.title}…", self._downloaded)

    def _open(self) -> None:
        if not self.busy and (corpus := self.corpora.current_installed()):
            self.accept()
            self.chosen.emit(list(corpus.paths))

    def _stop_clicked(self) -> None:
        self._stop()
        self._say("Stopped. Nothing unfinished was kept.")

    def _surveyed(self, library: catalogue.NltkLibrary) -> None:
        self._download_folder = library.download_folder
        self.corpora.show_installed(library.corpora)
        if library.corpora:
            self._say("Choose a corpus to open, or check for downloads.")
        else:
            self._say("None of these is on this computer yet.")

    def _offers_arrived(self, offers: dict[str, catalogue.PackageListing]) -> None:
        self.corpora.show_offers(offers)
        self._say(f"Read the licence before you download. Corpora go to {self._download_folder}")

    def _downloaded(self, corpus: catalogue.InstalledCorpus) -> None:
        self.corpora.show_installed((corpus,))
        self.corpora.select(corpus.description.id)
        self._say(f"The {corpus.description.title} is ready to open.")

    def _start(
        self,
        start: Callable[[], catalogue.CatalogueJob[Any]],
        doing: str,
        then: Callable[[Any], None],
    ) -> None:
        # Otherwise disabling the clicked button would hand the keyboard to Close.
        self.corpora.setFocus()
        try:
            self._running = (start(), then)
        except catalogue.CatalogueError as error:
            self._say_failure(error)
            return
        self.progress.setRange(0, 0)
        self._timer.start()
        self._say(doing)

    def _poll(self) -> None:
        if self._running is None:
            return
        job, then = self._running
        if job.poll():
            self._stop()
            try:
                then(job.result())
            except catalogue.CatalogueError as error:
                self._say_failure(error)
        elif job.share is not None:
            self.progress.setRange(0, 100)
            self.progress.setValue(round(100 * job.share))

    def _stop(self) -> None:
        self._timer.stop()
        if self._running is not None:
            self._running[0].stop()
            self._running = None

    def _say_failure(self, error: catalogue.CatalogueError) -> None:
        self._say(error.message, error.cause, urgent=True)

    def _say(self, message: str, cause: str = "", *, urgent: bool = False) -> None:
        font = self.message.font()
        font.setBold(urgent)
        self.message.setFont(font)
        self.message.setText(message)
        self._cause = cause
        self._refresh()

    def _refresh(self) -> None:
        details = self.corpora.current_details()
        if self._cause:
            details = f"Technical cause: {self._cause}\n\n{details}"
        self.details.setPlainText(details)

        surveyed = self._download_folder is not None
        installed = self.corpora.current_installed() is not None
        # The licence comes with the offer, so Download is enabled only once the licence is shown.
        offered = self.corpora.current_offer() is not None
        self.progress.setVisible(self.busy)
        self.stop_button.setVisible(self.busy and surveyed)
        self.check_button.setEnabled(not self.busy and surveyed)
        self.download_button.setEnabled(not self.busy and offered and not installed)
        self.open_button.setEnabled(not self.busy and installed)


def _button(label: str, clicked: Callable[[], None]) -> QPushButton:
    button = QPushButton(label)
    button.setAccessibleName(label.replace("&", ""))
    button.clicked.connect(clicked)
    return button
