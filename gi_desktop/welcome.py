"""The welcome screen: open a treebank, a text or a sample, or a recently used file."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPalette, QShowEvent
from PySide6.QtWidgets import QFrame, QListWidget, QMenu, QPushButton, QWidget

from engine.data.samples import LANGUAGES
from gi_desktop.commands.opening import OpenCommands, title_of
from gi_desktop.keys import localise_shortcuts
from gi_desktop.preferences import Preferences
from gi_desktop.widgets import button, column, icon, label, panel, row

_TREEBANK = (
    "Compare induced trees with gold ones, or correct the gold ones. Penn brackets, CoNLL-U, "
    "TIGER XML and more."
)
_TEXT = (
    "Make a treebank: correct what is proposed, and the parser learns. Plain text, Word, FLEx, "
    "ELAN or Toolbox, in any language."
)
_SAMPLE = "Look around first. The samples are small treebanks that a model has labelled."
_WIDTH = 860


class WelcomeScreen(QWidget):
    def __init__(self, opening: OpenCommands, paste: Callable[[], object]) -> None:
        super().__init__()
        self._opening = opening
        self.treebank = button("Open a t&reebank…", opening.choose_files)
        self.folder = button("Open a f&older of trees…", opening.choose_folder)
        self.text = button("Open &my text…", partial(opening.choose_files, "Open your text"))
        self.paste = button("&Paste text…", paste)
        self.sample = button("Open the English &sample", partial(opening.open_sample, LANGUAGES[0]))
        self.other_samples = button("Another &language", lambda: None)
        menu = QMenu(self.other_samples)
        for language in LANGUAGES[1:]:
            menu.addAction(language.capitalize(), partial(opening.open_sample, language))
        self.other_samples.setMenu(menu)
        self.get = button("&Get a corpus…", opening.get_corpus)
        ways = row(
            (
                _make_card(
                    "treebank", "A treebank", _TREEBANK, self.treebank, self.folder, self.get
                ),
                1,
            ),
            (_make_card("text", "My own text", _TEXT, self.text, self.paste), 1),
            (_make_card("sample", "A sample", _SAMPLE, self.sample, self.other_samples), 1),
        )
        ways.setSpacing(14)
        self.recent = QListWidget()
        self.recent.setAccessibleName("Recent projects and files")
        self.recent.setMaximumHeight(8 * (self.fontMetrics().height() + 4))
        self.recent.setCursor(Qt.CursorShape.PointingHandCursor)
        self.recent.itemClicked.connect(self._open_recent)
        self.recent.itemActivated.connect(self._open_recent)
        self._recents = panel(column(label("Recent", bold=True), self.recent))
        hint = label(
            localise_shortcuts(
                "You can also drop files here. Ctrl+K finds any command by its name."
            )
        )
        layout = column(
            None,
            _make_heading("What would you like to work on?", 1.7),
            ways,
            self._recents,
            hint,
            None,
            None,
        )
        layout.setSpacing(18)
        page = panel(layout)
        page.setMaximumWidth(_WIDTH)
        self.setLayout(row(None, (page, 100), None, margin=16))

    def showEvent(self, event: QShowEvent) -> None:
        self._entries = [each for each in Preferences().recent() if each[0].exists()]
        self.recent.clear()
        self.recent.addItems([f"{title_of(each)}   ({each[0].parent})" for each in self._entries])
        self.recent.setCurrentRow(0)
        self._recents.setVisible(bool(self._entries))
        (self.recent if self._entries else self.treebank).setFocus()

    def _open_recent(self) -> None:
        self._opening.open(self._entries[self.recent.currentRow()])


def _make_heading(text: str, size: float) -> QWidget:
    heading = label(text, bold=True)
    font = heading.font()
    font.setPointSizeF(font.pointSizeF() * size)
    heading.setFont(font)
    return heading


def _make_card(picture: str, title: str, text: str, *buttons: QPushButton) -> QFrame:
    image = label()
    image.setPixmap(icon(picture).pixmap(QSize(40, 40), image.devicePixelRatioF()))
    for each in buttons:
        each.setAutoDefault(True)  # Enter then presses the button that has the focus.
    card = QFrame()
    card.setFrameShape(QFrame.Shape.StyledPanel)
    card.setBackgroundRole(QPalette.ColorRole.Base)
    card.setAutoFillBackground(True)
    card.setLayout(
        column(image, _make_heading(title, 1.25), label(text, wrap=True), None, *buttons, margin=16)
    )
    return card
