"""Small widgets and layout helpers.

They keep Qt from reading a user's text as markup, and give controls an accessible name.
"""

from collections.abc import Callable, Iterable
from html import escape
from typing import Any

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtGui import QAction, QIcon, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QBoxLayout,
    QComboBox,
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QLayout,
    QMenu,
    QPushButton,
    QTableView,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from engine.support.paths import resource
from gi_desktop.keys import localise_shortcuts


def icon(name: str) -> QIcon:
    """Load a bundled icon. All have one colour that shows on light and dark backgrounds."""
    return QIcon(str(resource("icons", f"{name}.svg")))


def plain_tooltip(text: str) -> str:
    """Escape a text for a tooltip, where Qt would otherwise guess whether it is markup."""
    return f"<qt>{escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def escape_mnemonics(text: str) -> str:
    """Escape each "&", which Qt would take for a mnemonic in a menu or button."""
    return text.replace("&", "&&")


def label(text: str = "", *, wrap: bool = False, bold: bool = False) -> QLabel:
    """Create a label that shows plain text."""
    widget = QLabel(text, wordWrap=wrap, textFormat=Qt.TextFormat.PlainText)
    if bold:
        font = widget.font()
        font.setBold(True)
        widget.setFont(font)
    return widget


def caption(text: str, buddy: QWidget) -> QLabel:
    """Create a label whose mnemonic, marked with "&", gives the focus to ``buddy``."""
    widget = label(text)
    widget.setBuddy(buddy)
    return widget


class ElidedLabel(QLabel):
    """A one-line label that is cut short with an ellipsis, unless it is set to wrap.

    Its tooltip has the whole text.
    """

    def __init__(self, alignment: Qt.AlignmentFlag = Qt.AlignmentFlag.AlignLeft) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setAlignment(alignment | Qt.AlignmentFlag.AlignVCenter)

    def show_text(self, text: str, help: str = "") -> None:
        self.setText(text)
        self.setToolTip(plain_tooltip(f"{text}\n\n{help}".strip()))

    def minimumSizeHint(self) -> QSize:
        return QSize(0, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.wordWrap():
            super().paintEvent(event)
            return
        line, box = self.text().replace("\n", " "), self.contentsRect()
        text = self.fontMetrics().elidedText(line, Qt.TextElideMode.ElideRight, box.width())
        with QPainter(self) as painter:
            painter.drawText(box, int(self.alignment()), text)


def button(text: str, clicked: Callable[[], object], help: str = "") -> QPushButton:
    """Create a push button, with ``help`` as its tooltip."""
    widget = QPushButton(text, autoDefault=False)
    widget.setAccessibleName(text.replace("&", "").rstrip("…"))
    widget.setToolTip(plain_tooltip(localise_shortcuts(help)))
    widget.clicked.connect(lambda: clicked())
    return widget


def icon_button(name: str, title: str, clicked: Callable[[], object], keys: str) -> QToolButton:
    """Create a tool button that shows only an icon.

    Args:
        name: The icon's name.
        title: The accessible name and tooltip.
        keys: The shortcut to mention in the tooltip. It is not bound here.
    """
    widget = QToolButton(autoRaise=True)
    widget.setIcon(icon(name))
    widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    widget.setAccessibleName(title)
    widget.setToolTip(plain_tooltip(f"{title} ({localise_shortcuts(keys)})"))
    widget.clicked.connect(lambda: clicked())
    return widget


class ValueComboBox(QComboBox):
    """A combo box whose items are (value, title, tooltip) triples.

    The ``chosen`` callback gets the value when the user picks an item, but not when code does.
    """

    def __init__(
        self,
        name: str,
        items: Iterable[tuple[Any, str, str]] = (),
        chosen: Callable[[Any], object] | None = None,
    ) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.offer(items)
        if chosen:
            self.activated.connect(lambda: chosen(self.value))

    def offer(self, items: Iterable[tuple[Any, str, str]]) -> None:
        """Replace the items, without emitting signals."""
        with QSignalBlocker(self):
            self.clear()
            self._values: list[Any] = []
            for row, (value, title, help) in enumerate(items):
                self._values.append(value)
                self.addItem(title)
                self.setItemData(row, plain_tooltip(help), Qt.ItemDataRole.ToolTipRole)

    @property
    def value(self) -> Any:
        return self._values[self.currentIndex()] if self._values else None

    def show_value(self, value: Any) -> None:
        """Select the item with this value, if there is one."""
        if value in self._values:
            self.setCurrentIndex(self._values.index(value))
            self.setToolTip(self.currentData(Qt.ItemDataRole.ToolTipRole))


def style_table(view: QTableView, name: str) -> None:
    """Give a table the application's style: read-only whole rows, no grid and no row numbers."""
    view.setAccessibleName(name)
    view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
    view.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
    view.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
    view.setShowGrid(False)
    view.setWordWrap(False)
    view.setAlternatingRowColors(True)
    view.setTabKeyNavigation(False)
    view.horizontalHeader().setHighlightSections(False)
    rows = view.verticalHeader()
    rows.hide()
    rows.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
    rows.setDefaultSectionSize(view.fontMetrics().height() + 9)


LayoutPart = QWidget | QLayout | None | tuple[QWidget | QLayout, int]


def _fill_layout(layout: QBoxLayout, parts: Iterable[LayoutPart], margin: int) -> QBoxLayout:
    layout.setSpacing(6)
    layout.setContentsMargins(margin, margin, margin, margin)
    for part in parts:
        item, stretch = part if isinstance(part, tuple) else (part, 0)
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QWidget):
            layout.addWidget(item, stretch)
        else:
            layout.addLayout(item, stretch)
    return layout


def row(*parts: LayoutPart, margin: int = 0) -> QBoxLayout:
    """Create a horizontal layout. None is a stretch, and (part, n) has the stretch factor n."""
    return _fill_layout(QHBoxLayout(), parts, margin)


def column(*parts: LayoutPart, margin: int = 0) -> QBoxLayout:
    """Create a vertical layout, with parts as for ``row``."""
    return _fill_layout(QVBoxLayout(), parts, margin)


def panel(layout: QLayout) -> QWidget:
    """Wrap a layout in a widget."""
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def submenu_of(action: QAction) -> QMenu | None:
    """Use this, not ``QAction.menu``, which makes PySide 6.8 treat the menu as deleted."""
    menu = action.parent()
    return menu if isinstance(menu, QMenu) and menu.menuAction() is action else None
