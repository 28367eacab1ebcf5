"""A mixin for views that skip updates while they are hidden, and update when they are shown."""

from typing import TYPE_CHECKING

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

# Qt allows only one Qt base class, and pages have different ones. So this is a plain mixin at run
# time, and must be listed before the Qt base class.
if TYPE_CHECKING:
    _Widget = QWidget
else:
    _Widget = object


class LazyPage(_Widget):
    """Connect ``refresh`` to the signals that outdate the page, and override ``fill``."""

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.refresh()

    def refresh(self) -> None:
        if self.isVisible():
            self.fill()

    def fill(self) -> None:
        """Update the page's contents. It is called only while the page is visible."""
        raise NotImplementedError
