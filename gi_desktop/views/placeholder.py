"""A stacked widget that shows a placeholder message until its content is ready."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLayout, QStackedWidget

from gi_desktop.widgets import label, panel


class PlaceholderStack(QStackedWidget):
    def __init__(self) -> None:
        super().__init__()
        self.hint = label(wrap=True)
        self.hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.hint.setContentsMargins(60, 0, 60, 0)
        self.addWidget(self.hint)

    @property
    def is_empty(self) -> bool:
        return self.currentWidget() is self.hint

    def hold(self, content: QLayout) -> None:
        """Set the content. Call this once."""
        self.addWidget(panel(content))

    def say(self, text: str) -> None:
        """Show a message in place of the content."""
        self.hint.setText(text)
        self.setCurrentIndex(0)

    def reveal(self) -> None:
        """Show the content."""
        self.setCurrentIndex(1)
