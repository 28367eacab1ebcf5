"""Commands that save a method's learned model, and apply a saved one to the open corpus."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from engine.application.analysis.models import read_model, write_model
from engine.models.induction.storage import EXTENSION, SavedModel
from gi_desktop.file_dialogs import choose_open_paths, save_in_a_job
from gi_desktop.messages import inform, show_failure
from gi_desktop.session import Session
from gi_desktop.views.notices import NoticeBar


class ModelCommands:
    def __init__(self, window: QWidget, session: Session, notices: NoticeBar) -> None:
        self._window, self._session = window, session
        self._notices = notices
        session.state_changed.connect(self._show_use)

    def save(self) -> None:
        result = self._session.result
        if result is None or (induction := result.induction) is None:
            inform(self._window, "There is no model to save.", "Choose a method first.")
            return
        save_in_a_job(
            self._window,
            self._session.jobs,
            "model",
            {EXTENSION: "Model"},
            partial(write_model, induction),
            partial(self._notices.post, "export"),
            induction.settings.method,
        )

    def apply(self) -> None:
        if (state := self._session.state) is None:
            return

        def work(path: Path, _: object) -> SavedModel:
            saved = read_model(path)
            saved.check_fits(state.corpus.text)
            return saved

        def chosen(paths: list[Path]) -> None:
            failed = partial(show_failure, self._window, f"{paths[0].name} cannot be used.")
            self._session.jobs.start(
                "open", "Opening", partial(work, paths[0]), self._session.use_model, failed
            )

        choose_open_paths(self._window, "Apply a saved model", chosen)

    def _show_use(self) -> None:
        saved = self._session.state.scope.saved_model if self._session.state else None
        text = f"The trees come from the saved model {Path(saved.file).name}." if saved else ""
        self._notices.post(
            "model", text, {"Learn from this corpus": lambda: self._session.use_model(None)}
        )
