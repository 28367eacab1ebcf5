"""The Export command: write trees or chunks to a file, after a warning of what would be lost."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from engine.application.project.export import ExportRequest, StagedExport, stage_export
from engine.data.formats.registry import WRITABLE
from engine.support.errors import InputError
from gi_desktop.dialogs.export import ExportDialog
from gi_desktop.file_dialogs import choose_save_path
from gi_desktop.messages import ask, show_dialog, show_failure
from gi_desktop.sentences.sentence_list import SentenceList
from gi_desktop.session import Session
from gi_desktop.views.notices import NoticeBar


class ExportCommands:
    def __init__(
        self, window: QWidget, session: Session, notices: NoticeBar, sentences: SentenceList
    ) -> None:
        self._window, self._session = window, session
        self._notices, self._sentences = notices, sentences

    def choose(self) -> None:
        if state := self._session.state:
            dialog = ExportDialog(self._window, state, self._sentences.listed())
            dialog.accepted.connect(partial(self._choose_file, dialog))
            show_dialog(dialog)

    def _choose_file(self, dialog: ExportDialog) -> None:
        layer, format, evaluated = (
            dialog.chosen_layer,
            dialog.format.value,
            dialog.evaluated.isChecked(),
        )
        indices = dialog.chosen_sentences
        extension = format.extensions[0] if format.extensions else ".export"

        def chosen(path: Path) -> None:
            # If the user types another format's extension, that overrides the dialog's format.
            usual = {other.extensions[0] for other in WRITABLE.values() if other.extensions}
            name = None if path.suffix.lower() in usual - {extension} else format.name
            self._export(ExportRequest(path, layer, name, indices, evaluated))

        choose_save_path(
            self._window, "Export", f"{layer}{extension}", {extension: format.title}, chosen
        )

    def _export(self, request: ExportRequest) -> None:
        if project := self._session.project:
            work = partial(stage_export, project.snapshot(request.evaluated), request)
            self._session.jobs.start(
                f"export to {request.path}",
                "Exporting",
                work,
                self._confirm,
                self._failed,
                unwanted=StagedExport.discard,
            )

    def _confirm(self, staged: StagedExport) -> None:
        replaced = [file.target.name for file in staged.files[1:] if file.target.exists()]
        warnings = staged.losses + [f"{name} will be replaced." for name in replaced]
        if warnings:
            heading = (
                "This format cannot keep everything." if staged.losses else "Replace these files?"
            )
            answers = {"Export anyway": partial(self._commit, staged)}
            ask(self._window, heading, "\n".join(warnings), answers, staged.discard)
        else:
            self._commit(staged)

    def _commit(self, staged: StagedExport) -> None:
        try:
            with staged:
                staged.commit()
        except InputError as error:
            self._failed(error)
        else:
            names = ", ".join(file.target.name for file in staged.files)
            self._notices.post("export", f"Exported {names} to {staged.files[0].target.parent}")

    def _failed(self, error: Exception) -> None:
        show_failure(self._window, "The export failed.", error)
