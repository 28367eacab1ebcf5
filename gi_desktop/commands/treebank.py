"""Commands on the whole treebank: edit its scheme, list or use corrections, and set the task."""

from PySide6.QtWidgets import QWidget

from engine.data.editing.renaming import Renaming
from engine.data.editing.scheme import Scheme
from gi_desktop.dialogs.corrections import CorrectionsDialog
from gi_desktop.dialogs.scheme import SchemeDialog
from gi_desktop.editing.edits import EditController
from gi_desktop.messages import show_dialog
from gi_desktop.session import Session


class TreebankCommands:
    def __init__(self, window: QWidget, session: Session, edits: EditController) -> None:
        self._window, self._session, self._edits = window, session, edits

    def edit_scheme(self) -> None:
        if (project := self._session.project) is None:
            return

        def save(scheme: Scheme, renamings: list[Renaming]) -> None:
            self._edits.run_in_bulk(lambda: project.set_scheme(scheme, renamings), lambda _: None)

        show_dialog(SchemeDialog(self._window, project.scheme, save))

    def list_corrections(self) -> None:
        if state := self._session.state:
            show_dialog(CorrectionsDialog(self._window, self._session, state))

    def use_corrected_gold(self, wanted: bool) -> None:
        if project := self._session.project:
            self._edits.run_in_bulk(lambda: project.use_corrected_gold(wanted), lambda _: None)

    def set_task(self, task: str) -> None:
        if project := self._session.project:
            self._edits.try_change(lambda: project.set_task(task))
