"""A group of ``QAction`` objects that are enabled together and share a shortcut scope."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from gi_desktop.dialogs.command_palette import plain_title
from gi_desktop.keys import key_sequences, localise_shortcuts
from gi_desktop.widgets import plain_tooltip


class ActionGroup:
    """Actions whose shortcuts work only in ``widgets``, so single keys never intercept typing.

    With no widgets, the shortcuts are not confined, and work anywhere in the window.
    """

    def __init__(self, window: QWidget, widgets: Sequence[QWidget]) -> None:
        self._window, self._widgets = window, widgets
        self.actions: list[QAction] = []
        self._state = True, True

    def add(
        self,
        title: str,
        act: Callable[[], object],
        *keys: str,
        button: str = "",
        widgets: Sequence[QWidget] = (),
    ) -> QAction:
        """Create an action that calls ``act``.

        Args:
            *keys: Its shortcuts.
            button: Its short title for a tool button, if it has one.
            widgets: Where its shortcuts work, if not in the group's widgets.
        """
        action = QAction(title, self._window)
        action.setShortcuts(key_sequences(keys))
        action.triggered.connect(lambda: act())
        if button:
            action.setIconText(button)
            name = plain_title(title)
            action.setToolTip(
                plain_tooltip(f"{name} ({localise_shortcuts(keys[0])})" if keys else name)
            )
        if self._widgets:
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        for widget in widgets or self._widgets:
            widget.addAction(action)
        action.setVisible(self._state[1])
        action.setEnabled(self._state[0])
        self.actions.append(action)
        return action

    def enable(self, enabled: bool, visible: bool = True) -> None:
        """Enable or hide all the actions. Hiding frees their shortcuts for other actions."""
        if (enabled, visible) != self._state:
            self._state = enabled, visible
            for action in self.actions:
                action.setVisible(visible)
                action.setEnabled(enabled)

    def clear(self) -> None:
        for action in self.actions:
            action.setVisible(False)
            action.deleteLater()
        self.actions = []

    def pop_up(self, actions: Sequence[QAction], point: QPoint) -> None:
        menu = QMenu(self._window)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions(actions)
        menu.popup(point)
