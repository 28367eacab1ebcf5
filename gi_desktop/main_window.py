"""The main window: the ``Workspace`` plus menus, saved geometry, file drops and closing."""

from pathlib import Path

from PySide6.QtCore import QEvent, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from gi_desktop.appearance import appearance
from gi_desktop.editing.key_routing import KeyRouter
from gi_desktop.menus import Menus
from gi_desktop.preferences import Preferences
from gi_desktop.runtime_tuning import collect_all_garbage
from gi_desktop.views.persistent_layout import LAYOUT, reset_stored_layout
from gi_desktop.workspace import Workspace

_GEOMETRY, _TAB = f"{LAYOUT}/geometry", f"{LAYOUT}/tab"
_DEFAULT_SIZE, _TITLE_BAR = QSize(1280, 720), QSize(0, 40)
_INACTIVE_MILLISECONDS = 30_000


class MainWindow(Workspace):
    def __init__(self) -> None:
        appearance().restore()
        super().__init__()
        self.setAcceptDrops(True)
        self.menus = Menus(self, self._reset_layout)
        trees = self.trees_tab
        views = (pane.view for pane in (trees.trees.left, trees.trees.right))
        routing = KeyRouter(self, self.sentences.table, trees.panel.strip, *views)
        routing.touched.connect(self.session.hold_proposal)
        self._away = QTimer(self, singleShot=True, interval=_INACTIVE_MILLISECONDS)
        self._away.timeout.connect(self._collect_garbage_if_idle)
        self._restore_layout()

    def _restore_layout(self) -> None:
        preferences = Preferences()
        # Qt rejects a damaged geometry, and moves a window back into view if its screen is gone.
        if not self.restoreGeometry(preferences.state(_GEOMETRY)):
            self._use_default_size()
        titles = [self.tabs.tabText(at) for at in range(self.tabs.count())]
        title = preferences.text(_TAB)
        self.tabs.setCurrentIndex(titles.index(title) if title in titles else 0)

    def _reset_layout(self) -> None:
        self.showNormal()
        self._use_default_size()
        self.tabs.setCurrentIndex(0)
        reset_stored_layout(self)

    def _use_default_size(self) -> None:
        """Resize to the default size, or maximise if that would put the status bar off screen."""
        self.resize(_DEFAULT_SIZE)
        needed = _DEFAULT_SIZE + _TITLE_BAR
        has_screen = QApplication.platformName() != "offscreen"
        if has_screen and needed.boundedTo(self.screen().availableSize()) != needed:
            self.setWindowState(Qt.WindowState.WindowMaximized)

    def _collect_garbage_if_idle(self) -> None:
        """Run a full garbage collection if the application is inactive and no job is running."""
        is_away = QApplication.applicationState() != Qt.ApplicationState.ApplicationActive
        if is_away and not self.session.jobs.busy:
            collect_all_garbage()

    def event(self, event: QEvent) -> bool:
        """Pause the jobs during a repaint, so that it waits for the GIL once, not once per cell."""
        if event.type() == QEvent.Type.WindowDeactivate:
            self._away.start()
        if event.type() != QEvent.Type.UpdateRequest:
            return super().event(event)
        with self.session.jobs.ui_priority.pause_jobs():
            return super().event(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        urls = event.mimeData().urls()
        if paths := sorted(Path(url.toLocalFile()) for url in urls if url.isLocalFile()):
            event.acceptProposedAction()
            self.opening.open(paths)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.trees_tab.panel.commit_note()
        if self.isVisible():
            preferences = Preferences()
            preferences.set(_GEOMETRY, self.saveGeometry())
            preferences.set(_TAB, self.tabs.tabText(self.tabs.currentIndex()))
        self.hide()
        self.session.jobs.close()
        self.session.close()
