"""An event filter that sends single-key editing shortcuts to the right widget."""

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractScrollArea, QApplication, QMainWindow, QMenu, QWidget

_LIST_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_Return, Qt.Key.Key_Enter)
_TOUCHES = (QEvent.Type.ShortcutOverride, QEvent.Type.MouseButtonPress)
_COMMAND = Qt.KeyboardModifier.ControlModifier
_STRIP_KEYS = (Qt.Key.Key_Left, Qt.Key.Key_Right)


class KeyRouter(QObject):
    """Routes key presses among the menus, the sentence list and the strip.

    A letter typed in an open menu goes to the menu, and must not edit the sentence behind it. A key
    that has no use in the sentence list but has one in the strip is forwarded to the strip.
    ``touched`` is emitted when the user presses a key or mouse button in the strip or a tree.
    """

    touched = Signal()

    def __init__(
        self, window: QMainWindow, sentences: QWidget, strip: QWidget, *trees: QAbstractScrollArea
    ) -> None:
        super().__init__(window)
        self._sentences, self._strip = sentences, strip
        self._editors = [strip, *trees, *(tree.viewport() for tree in trees)]
        for widget in (sentences, *self._editors, *window.menuBar().findChildren(QMenu)):
            widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        # A command such as Export is no work on the sentence, so it holds back no new proposal.
        is_command = isinstance(event, QKeyEvent) and event.modifiers() & _COMMAND
        if event.type() in _TOUCHES and watched in self._editors and not is_command:
            self.touched.emit()
        if not isinstance(event, QKeyEvent):
            return False
        if event.type() == QEvent.Type.ShortcutOverride and QApplication.activePopupWidget():
            event.accept()
            return True
        pressed = event.type() == QEvent.Type.KeyPress
        if pressed and watched is self._sentences and self._is_for_strip(event):
            self._strip.setFocus()
            return QApplication.sendEvent(self._strip, event)
        return False

    def _is_for_strip(self, event: QKeyEvent) -> bool:
        is_copy = event.matches(QKeySequence.StandardKey.Copy)
        if is_copy or event.key() in _LIST_KEYS or not self._strip.isVisible():
            return False
        keys = QKeySequence(event.keyCombination())
        return event.key() in _STRIP_KEYS or any(
            action.isEnabled() and keys in action.shortcuts() for action in self._strip.actions()
        )
