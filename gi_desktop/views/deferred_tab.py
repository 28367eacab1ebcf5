"""A tab whose contents are imported and built on first use, so that the window starts sooner."""

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import pairwise
from typing import Generic, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTabWidget, QWidget

from gi_desktop.widgets import column

Contents = TypeVar("Contents", bound=QWidget)


class DeferredTab(QWidget, Generic[Contents]):
    """A page of ``tabs``. What ``build`` returns must start from the session's current state."""

    def __init__(self, tabs: QTabWidget, build: Callable[[], Contents]) -> None:
        super().__init__()
        self._bar, self._build = tabs.tabBar(), build

    @cached_property
    def contents(self) -> Contents:
        contents = self._build()
        controls = list(_tab_stops(contents))
        self.setLayout(column(contents))
        # Qt puts new widgets last in the window's tab order, after the toolbar and status bar.
        for earlier, later in pairwise([self._bar, *controls]):
            QWidget.setTabOrder(earlier, later)
        return contents

    def setVisible(self, visible: bool) -> None:
        """Build before showing: a layout that is set while the page appears is not resized."""
        if visible:
            self.contents.show()
        super().setVisible(visible)


def _tab_stops(top: QWidget) -> Iterator[QWidget]:
    """The widgets that the Tab key stops at, in order. ``top`` must have no parent yet."""
    widget = top.nextInFocusChain()
    while widget and widget is not top:
        if widget.focusPolicy() & Qt.FocusPolicy.TabFocus and not widget.focusProxy():
            yield widget
        widget = widget.nextInFocusChain()
