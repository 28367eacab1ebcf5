"""Save and Save As, periodic backups, and the warning when an edit could not be saved."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from engine.application.project.schema import EXTENSION
from engine.application.project.unnamed import name_project
from engine.support.errors import InputError
from gi_desktop.file_dialogs import choose_save_path
from gi_desktop.messages import ask, show_failure
from gi_desktop.preferences import Preferences
from gi_desktop.session import Session
from gi_desktop.views.notices import NoticeBar

_BACKUP_MILLISECONDS = 15 * 60 * 1000


class SaveCommands:
    def __init__(
        self, window: QWidget, session: Session, notices: NoticeBar, renamed: Callable[[], None]
    ) -> None:
        self._window, self._session = window, session
        self._notices, self._renamed = notices, renamed
        self._asking = False
        session.saving_failed.connect(self._failed)
        self.backups = QTimer(window, interval=_BACKUP_MILLISECONDS)
        self.backups.timeout.connect(self._back_up)
        self.backups.start()

    def _back_up(self) -> None:
        if project := self._session.project:
            self._session.jobs.start(
                "backup", "Backing up", lambda _: project.back_up(), lambda _: None
            )

    def save(self) -> None:
        project = self._session.project
        if project and project.is_unnamed:
            self.save_as()
        elif project:
            self._notices.post("saving", f"Every edit is saved as you make it, in {project.path}")

    def save_as(self) -> None:
        opened = self._session.opened
        stem = Path(opened.title.split(" (")[0]).stem if opened else "project"
        kinds = {EXTENSION: "GI Desktop project"}
        choose_save_path(
            self._window, "Save the project as", f"{stem}{EXTENSION}", kinds, self._name
        )

    def _name(self, path: Path) -> None:
        if (project := self._session.project) is None:
            return

        def done(_: object) -> None:
            Preferences().remember([path])
            self._notices.post("saving", "")
            self._renamed()

        failed = partial(show_failure, self._window, "The project could not be saved there.")
        self._session.jobs.start(
            "save", "Saving", lambda _: name_project(project, path), done, failed
        )

    def _failed(self, error: InputError) -> None:
        def answered(then: Callable[[], None] = lambda: None) -> None:
            self._asking = False
            then()

        if not self._asking:
            self._asking = True
            heading = "This change could not be saved, so it was not made."
            answers = {"Save the project elsewhere…": partial(answered, self.save_as)}
            ask(self._window, heading, str(error), answers, answered, "Close")
