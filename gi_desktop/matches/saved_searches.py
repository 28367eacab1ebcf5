"""A menu button that saves, opens and deletes the project's named searches."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QInputDialog, QMenu, QPushButton

from engine.application.project.searches import SavedSearch, list_searches, save_search
from engine.support.errors import InputError
from gi_desktop.messages import show_dialog
from gi_desktop.session import Session
from gi_desktop.widgets import escape_mnemonics, plain_tooltip


class SavedSearches(QPushButton):
    """``current`` gives the search on screen, if there is one, and ``chosen`` shows another."""

    def __init__(
        self,
        session: Session,
        current: Callable[[], SavedSearch | None],
        chosen: Callable[[SavedSearch], object],
    ) -> None:
        super().__init__("Saved", autoDefault=False)
        self._session, self._current, self._chosen, self._name = session, current, chosen, ""
        self.setAccessibleName("Saved searches")
        self.setToolTip(
            plain_tooltip("Save this search and its columns in the project, or open a saved one")
        )
        self._menu = QMenu(self)
        self._menu.aboutToShow.connect(self._list)
        self.setMenu(self._menu)

    def _list(self) -> None:
        menu, project = self._menu, self._session.project
        searches = list_searches(project) if project else {}
        menu.clear()
        menu.addAction("&Save this search…", self._ask_name).setEnabled(bool(self._current()))
        if searches:
            deleting = menu.addMenu("&Delete")
            menu.addSeparator()
        for name, search in sorted(searches.items()):
            deleting.addAction(escape_mnemonics(name), partial(self._store, name, None))
            menu.addAction(escape_mnemonics(name), partial(self._open, name, search))

    def _open(self, name: str, search: SavedSearch) -> None:
        self._name = name
        self._chosen(search)

    def _ask_name(self) -> None:
        dialog, search = QInputDialog(self), self._current()
        dialog.setWindowTitle("Save the search")
        dialog.setLabelText("Give it a name. It replaces a saved search of that name.")
        dialog.setTextValue(self._name if search and self._is_like_saved(search) else "")
        dialog.textValueSelected.connect(lambda name: self._store(name.strip(), search))
        show_dialog(dialog)

    def _is_like_saved(self, search: SavedSearch) -> bool:
        """Whether the last name was saved with this pattern, and so is safe to suggest again."""
        project = self._session.project
        saved = list_searches(project).get(self._name) if project else None
        return saved is not None and saved.pattern == search.pattern

    def _store(self, name: str, search: SavedSearch | None) -> None:
        if project := self._session.project:
            self._name = name = name or (search.pattern if search else "")
            try:
                save_search(project, name, search)
            except InputError as error:
                self._session.saving_failed.emit(error)
