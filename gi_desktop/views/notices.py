"""A strip above the work for what the user should know, each line with what to do about it."""

import re
from collections.abc import Callable, Mapping

from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from gi_desktop.views.painting import blended
from gi_desktop.widgets import button, column, label, row

_TINT = QColor("#e69f00")
# The topic of "it has been written", which calls for nothing and so gives way to any later notice.
_RECEIPT = "export"
_NUMBER = re.compile(r"[0-9][0-9,.]*")


class Notice(QWidget):
    def __init__(self, text: str, actions: Mapping[str, Callable[[], object]]) -> None:
        super().__init__()
        self.text = label(text, wrap=True)
        self.buttons = {title: button(title, act) for title, act in actions.items()}
        self.buttons["Dismiss"] = button("Dismiss", self.hide)
        layout = row((self.text, 1), *self.buttons.values())
        layout.setContentsMargins(10, 4, 6, 4)
        self.setLayout(layout)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), blended(_TINT, self.palette().base().color(), 0.18))


class Notices(QWidget):
    """Each topic has at most one notice. A dismissed one stays away until its words change."""

    def __init__(self) -> None:
        super().__init__()
        self._layout = column()
        self._layout.setSpacing(1)
        self.setLayout(self._layout)
        self.shown: dict[str, Notice] = {}

    def post(
        self, topic: str, text: str, actions: Mapping[str, Callable[[], object]] | None = None
    ) -> None:
        """An empty text takes the topic's notice down."""
        if topic in self.shown and (old_text := self.shown[topic].text.text()):
            is_dismissed = self.shown[topic].isHidden() and topic != _RECEIPT
            is_recounted = _NUMBER.sub("", old_text) == _NUMBER.sub("", text)
            if old_text == text or (is_dismissed and is_recounted):
                return
        if old := self.shown.pop(topic, None):
            old.hide()
            old.deleteLater()
        if text:
            self.post(_RECEIPT, "")
            self.shown[topic] = Notice(text, actions or {})
            self._layout.addWidget(self.shown[topic])

    def clear(self) -> None:
        for topic in list(self.shown):
            self.post(topic, "")
