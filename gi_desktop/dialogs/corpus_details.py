"""The Corpus details dialog: statistics, reading problems, and options to read the files again."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QWidget

from engine.data.corpus.corpus import Corpus
from engine.data.corpus.summary import summarise_corpus
from engine.data.formats.options import ENCODINGS
from engine.data.formats.registry import FORMATS
from engine.data.formats.tag_columns import FINE_TAG
from engine.support.errors import Problem
from gi_desktop.messages import strip_cli_hints
from gi_desktop.state import OpenedFiles
from gi_desktop.views.text_table import TextTable
from gi_desktop.widgets import ValueComboBox, button, caption, column, label, panel, row

_AUTOMATIC = "detect"
_TAG_COLUMNS = [
    (None, _AUTOMATIC, "XPOS if a tagset profile fits it, and else UPOS."),
    ("upos", "UPOS", "The universal tags."),
    ("xpos", "XPOS", "The treebank's own tags."),
]


class CorpusDetailsDialog(QDialog):
    """If ``corpus`` is None, the dialog shows why nothing could be opened."""

    def __init__(
        self,
        parent: QWidget,
        opened: OpenedFiles,
        corpus: Corpus | None,
        problems: tuple[Problem, ...],
        reopen: Callable[[OpenedFiles], None],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Corpus details: {opened.title}")
        self._opened, self._reopen = opened, reopen
        facts = QFormLayout()
        for name, value in summarise_corpus(corpus).facts() if corpus else ():
            facts.addRow(label(name), label(value))
        remarks = [("Problem", problem) for problem in problems]
        remarks += [("Warning", warning) for warning in (corpus.warnings if corpus else ())]
        remarks += [("Note", note) for note in (corpus.notes if corpus else ())]
        self.table = TextTable("Problems and notes", ["Kind", "File", "Line", "What happened"])
        self.table.show_rows(
            [
                (kind, _file_name(p.file), p.line or "", strip_cli_hints(p.message))
                for kind, p in remarks
            ],
            [strip_cli_hints(str(problem)) for _, problem in remarks],
        )
        self.table.setVisible(bool(remarks))
        self.verdict = label(_describe_outcome(corpus, problems), wrap=True, bold=True)

        formats = [(format.name, format.title, "") for format in FORMATS.values()]
        self.format = ValueComboBox("Format", [(None, _AUTOMATIC, ""), *formats])
        self.format.show_value(opened.options.format)
        self.encoding = QComboBox(editable=True)
        self.encoding.setAccessibleName("Encoding")
        self.encoding.addItems([_AUTOMATIC, *ENCODINGS])
        self.encoding.setCurrentText(opened.options.encoding or _AUTOMATIC)
        self.tags = ValueComboBox("Tags", _TAG_COLUMNS)
        self.tags.show_value(opened.options.tags)
        tags = panel(row(caption("&Tags", self.tags), self.tags))
        if not (corpus and {"upos", FINE_TAG} & corpus.terminals.texts.keys()):
            tags.hide()
        self.again = button("&Read again", self._read_again)
        self.again.setEnabled(bool(opened.paths))
        closing = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        closing.rejected.connect(self.reject)
        choices = row(
            *(caption("&Format", self.format), self.format),
            *(caption("&Encoding", self.encoding), self.encoding, tags, self.again, None, closing),
        )
        parts = (facts, self.verdict, (self.table, 1), self.table.detail, choices)
        self.setLayout(column(*parts, margin=12))
        self.resize(820, 520 if remarks and corpus else 300)

    def _read_again(self) -> None:
        encoding = self.encoding.currentText().strip()
        chosen = None if encoding in ("", _AUTOMATIC) else encoding
        self.accept()
        options = replace(
            self._opened.options, format=self.format.value, encoding=chosen, tags=self.tags.value
        )
        self._reopen(replace(self._opened, options=options))


def _file_name(file: str) -> str:
    return file.replace("\\", "/").rsplit("/", 1)[-1]


def _describe_outcome(corpus: Corpus | None, problems: tuple[Problem, ...]) -> str:
    if corpus is None:
        return "Nothing could be opened."
    if problems:
        return "What the problems name was left out. Everything else is open."
    if corpus.warnings:
        return "Everything was read, but the warnings say that some of it may be misread."
    return "Everything was read."
