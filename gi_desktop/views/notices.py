"""The notification bar above the tabs. It shows one notice, and expands to list the others."""

import re
from collections.abc import Callable, Iterable, Mapping

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from gi_desktop.messages import strip_cli_hints
from gi_desktop.views.painting import blend
from gi_desktop.widgets import ElidedLabel, button, column, row

_TINT = QColor("#e69f00")
# The topic for confirmations such as "Saved as…". They need no action, so any later notice removes
# them.
_CONFIRMATION_TOPIC = "export"
# These topics come before newer notices: the confirmation, and then warnings that work may be lost
# or may rest on a misread file.
_URGENT = (_CONFIRMATION_TOPIC, "saving", "misreading", "reading")
# The buttons take no focus from a click, so that typing still goes to the sentence.
_BY_TAB_ONLY = Qt.FocusPolicy.TabFocus
_NUMBER = re.compile(r"[0-9][0-9,.]*")


class Notice(QWidget):
    def __init__(self, text: str, actions: Mapping[str, Callable[[], object]]) -> None:
        super().__init__()
        self.text = ElidedLabel()
        self.text.show_text(text)
        self.text.setWordWrap(True)
        self.buttons = {title: button(title, act) for title, act in actions.items()}
        self.buttons["Dismiss"] = button("Dismiss", self.hide)
        for each in self.buttons.values():
            each.setFocusPolicy(_BY_TAB_ONLY)
        layout = row((self.text, 1), *self.buttons.values())
        layout.setContentsMargins(10, 2, 6, 2)
        self.setLayout(layout)

    def paintEvent(self, event: QPaintEvent) -> None:
        _tint(self)


class NoticeBar(QWidget):
    """The notification bar, with at most one notice for each topic.

    A dismissed notice stays hidden until its wording changes, apart from numbers. The ``dismissed``
    signal carries the dismissed wordings, for the project to store.
    """

    dismissed = Signal(list)

    def __init__(self) -> None:
        super().__init__()
        self.shown: dict[str, Notice] = {}
        self._dismissed: set[str] = set()
        self._is_open = False
        self._list = column()
        self._list.setSpacing(0)
        self.more = button("More", lambda: self._open(not self._is_open))
        self.more.setFocusPolicy(_BY_TAB_ONLY)
        side = column(self.more, None)
        side.setContentsMargins(0, 2, 6, 2)
        layout = row((self._list, 1), side)
        layout.setSpacing(0)
        self.setLayout(layout)
        self._arrange()

    def post(
        self, topic: str, text: str, actions: Mapping[str, Callable[[], object]] | None = None
    ) -> None:
        """Show a notice, in place of any other on the same topic.

        Args:
            text: The message. An empty one removes the topic's notice.
            actions: The callback for each button, by its title.
        """
        text, old = strip_cli_hints(text), self.shown.get(topic)
        if (old.text.text() if old else "") == text:
            return
        if old:
            del self.shown[topic]
            old.hide()
            old.deleteLater()
        if text:
            self.post(_CONFIRMATION_TOPIC, "")
            self.shown[topic] = notice = Notice(text, actions or {})
            notice.buttons["Dismiss"].clicked.connect(lambda: self._dismiss(topic))
        self._arrange()

    def clear(self, dismissed: Iterable[str] = ()) -> None:
        """Remove all notices, and set the wordings that count as dismissed."""
        self._dismissed = set(dismissed)
        for topic in list(self.shown):
            self.post(topic, "")

    def show_all(self) -> None:
        """Expand the list, and bring back the dismissed notices."""
        self._dismissed.clear()
        self.dismissed.emit([])
        self._open(True)

    def _dismiss(self, topic: str) -> None:
        if topic == _CONFIRMATION_TOPIC:
            self.post(topic, "")
        else:
            self._dismissed.add(_wording(self.shown[topic]))
            self.dismissed.emit(sorted(self._dismissed))
            self._arrange()

    def _open(self, is_open: bool) -> None:
        self._is_open = is_open
        self._arrange()

    def _arrange(self) -> None:
        order = dict.fromkeys([*(t for t in _URGENT if t in self.shown), *reversed(self.shown)])
        listed = [self.shown[t] for t in order if _wording(self.shown[t]) not in self._dismissed]
        self._is_open &= bool(listed)
        for notice in (self.shown[topic] for topic in order):
            self._list.removeWidget(notice)
            self._list.addWidget(notice)
            notice.text.setWordWrap(self._is_open)
            notice.setVisible(notice in (listed if self._is_open else listed[:1]))
        others = f"{len(listed) - 1} more" if len(listed) > 1 else "Read all"
        self.more.setText("Less" if self._is_open else others)
        self.setVisible(bool(listed))

    def paintEvent(self, event: QPaintEvent) -> None:
        _tint(self)


def _wording(notice: Notice) -> str:
    return _NUMBER.sub("", notice.text.text())


def _tint(widget: QWidget) -> None:
    with QPainter(widget) as painter:
        painter.fillRect(widget.rect(), blend(_TINT, widget.palette().base().color(), 0.18))
