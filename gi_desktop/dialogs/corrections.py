"""The dialog that lists how the user's text and finished trees differ from the source files."""

from PySide6.QtWidgets import QDialog, QWidget

from engine.application.project.corrected_gold import Correction, list_corrections
from engine.support.formatting import format_count, truncate
from gi_desktop.session import Session
from gi_desktop.state import SessionState
from gi_desktop.views.text_table import TextTable
from gi_desktop.widgets import button, column, label, row

_JOB = "corrections"
_HELP = (
    "The files that were read stay as they are. File > Export writes the corrected treebank with "
    "this list beside it. Double-click a row to go to its sentence."
)


class CorrectionsDialog(QDialog):
    def __init__(self, parent: QWidget, session: Session, state: SessionState) -> None:
        super().__init__(parent)
        self.setWindowTitle("Corrections")
        self._session = session
        self._found: list[Correction] = []
        self.summary = label("Comparing…", bold=True)
        self.table = TextTable("Corrections", ["#", "Id", "What", "Words", "Before", "After"])
        self.table.row_chosen.connect(self._go)
        closing = row((label(_HELP, wrap=True), 1), button("Close", self.reject))
        self.setLayout(column(self.summary, (self.table, 1), closing, margin=12))
        self.resize(960, 480)
        self.finished.connect(lambda: session.jobs.drop(_JOB))
        session.jobs.start(
            _JOB, "Comparing", lambda at: list(list_corrections(state.document, at)), self._show
        )

    def _show(self, found: list[Correction]) -> None:
        self._found = found
        sentences = format_count(len({each.id for each in found} - {""}), "sentence")
        nothing = "Nothing differs yet. A corrected tree is listed here once you have finished it."
        self.summary.setText(
            f"{format_count(len(found), 'correction')} in {sentences}" if found else nothing
        )
        self.table.show_rows(
            [(None if at is None else at + 1, *map(truncate, rest)) for at, *rest in found]
        )

    def _go(self, line: int) -> None:
        if (sentence := self._found[line].sentence) is not None:
            self._session.select(sentence)
            self.accept()
