"""Exports the co-trained parser's trees, after a warning of what the format would lose."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from engine.data.corpus.corpus import Corpus
from engine.data.formats.staging import StagedFile
from engine.data.formats.writing import stage_corpus
from engine.support.errors import InputError
from gi_desktop.file_dialogs import choose_save_path
from gi_desktop.jobs import Jobs
from gi_desktop.messages import ask, show_failure
from gi_desktop.views.notices import NoticeBar

_KINDS = {
    ".mrg": "Brackets",
    ".xml": "TIGER XML",
    ".export": "NEGRA export",
    ".discbracket": "Discontinuous brackets",
    ".conll": "CoNLL chunks",
}


def export_parses(parent: QWidget, jobs: Jobs, notices: NoticeBar, trees: Corpus) -> None:
    failed = partial(show_failure, parent, "The export failed.")

    def commit(staged: StagedFile) -> None:
        try:
            staged.commit()
        except InputError as error:
            failed(error)
        else:
            notices.post("export", f"Exported the parses to {staged.target}")

    def confirm(staged: StagedFile) -> None:
        if staged.losses:
            answers = {"Export anyway": partial(commit, staged)}
            losses = "\n".join(staged.losses)
            ask(parent, "This format cannot keep everything.", losses, answers, staged.discard)
        else:
            commit(staged)

    def stage(path: Path) -> None:
        work = partial(stage_corpus, trees, path, None)
        jobs.start(
            f"export to {path}", "Exporting", work, confirm, failed, unwanted=StagedFile.discard
        )

    choose_save_path(parent, "Export the parses", "parses.mrg", _KINDS, stage)
