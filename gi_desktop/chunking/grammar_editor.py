"""A dialog for editing chunk rules or a PCFG, with a live preview of the chunks."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPlainTextEdit, QWidget

from engine.data.corpus.layers import with_tags
from engine.data.formats.staging import stage_text
from engine.models.chunking.factory import read_grammar_file
from engine.models.chunking.german.chunker import shipped_grammar
from engine.models.chunking.preview import GrammarPreview, preview
from engine.models.chunking.rules import starter_rules
from engine.support.errors import InputError, Problem
from engine.support.formatting import format_count
from gi_desktop.chunking.source_edit import ChunkHighlighter, SourceEdit
from gi_desktop.file_dialogs import choose_open_paths, choose_save_path
from gi_desktop.messages import show_failure
from gi_desktop.session import Session
from gi_desktop.views.persistent_layout import PersistentSplitter
from gi_desktop.widgets import LayoutPart, button, caption, column, label, panel, row

_JOB, _PAUSE_MILLISECONDS, _MISTAKES_SHOWN = "grammar preview", 250, 3
_SENTENCES = {"rules": 200, "pcfg": 30}
_TITLES = {"rules": "Chunk rules", "pcfg": "German grammar"}
_HELP = {
    "rules": "NP: {<DT>?<JJ>*<NN.*>+} makes a chunk.   }<IN>{ takes tags out.   <NN>}{<DT> splits."
    "   <NN>{}<NN> merges.\n? is optional, * any number, + one or more, | either. "
    "Later rules can use earlier labels, as in <NP>.",
    "pcfg": "NP -> ART NN' [3] is a rule, with ' on its head and a weight.   | parts alternatives."
    "\n@chunks lists the categories that are chunks. {c} stands for each of the @values of c.",
}


class GrammarEditor(QDialog):
    """While the grammar has an error, the preview keeps the chunks of the last valid one."""

    def __init__(
        self,
        parent: QWidget,
        session: Session,
        chunker: str,
        grammar: str | None,
        use: Callable[[str], None],
    ) -> None:
        super().__init__(parent)
        assert session.state
        self.setWindowTitle(_TITLES[chunker])
        self._jobs, self._chunker = session.jobs, chunker
        corpus, count = session.state.corpus, _SENTENCES[chunker]
        indices = (np.arange(min(count, len(corpus))) + (session.current or 0)) % len(corpus)
        self._numbers = (indices + 1).tolist()
        self._sample = with_tags(corpus.take(indices), session.state.corrections.take(indices).tags)
        shipped = starter_rules(corpus.text) if chunker == "rules" else shipped_grammar()

        self.source = SourceEdit("Grammar")
        self.chunks = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.chunks.setAccessibleName("Preview of the chunks")
        self.chunks.setPlaceholderText("The chunks appear here once the grammar can be used.")
        self._highlighter = ChunkHighlighter(self.chunks)
        self.summary, self.message = label(wrap=True), label(wrap=True, bold=True)
        self.reset = button(
            "&Start again", lambda: self.source.replace_all(shipped), "Ctrl+Z undoes it."
        )
        self.open_file = button("&Open…", self._open)
        self.save_file = button("Save &as…", self._save)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.use = buttons.addButton("&Use this grammar", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.accepted.connect(lambda: use(self.grammar))
        self._lay_out(row(self.open_file, self.save_file, self.reset, (buttons, 1)))

        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self._try)
        self.source.setPlainText(shipped if grammar is None else grammar)
        self.source.textChanged.connect(self._edited)
        self.finished.connect(self._stop)
        self.use.setEnabled(False)
        self._try()

    @property
    def grammar(self) -> str:
        return self.source.toPlainText()

    def _lay_out(self, footer: LayoutPart) -> None:
        source = column(caption("&Grammar", self.source), (self.source, 1))
        chunks = column(caption("&Preview", self.chunks), (self.chunks, 1), self.summary)
        halves = PersistentSplitter("grammar editor", (600, 500), panel(source), panel(chunks))
        help = label(_HELP[self._chunker], wrap=True)
        self.setLayout(column((halves, 1), self.message, help, footer, margin=12))
        self.resize(1120, 640)

    def _stop(self) -> None:
        self._pause.stop()
        self._jobs.drop(_JOB)

    def _edited(self) -> None:
        self._jobs.drop(_JOB)
        self.use.setEnabled(False)
        self._pause.start()

    def _try(self) -> None:
        work = partial(preview, self._chunker, self.grammar, self._sample)
        self._jobs.start(_JOB, "Previewing", work, self._show, self._refuse)

    def _show(self, found: GrammarPreview) -> None:
        scrolled = self.chunks.verticalScrollBar().value()
        lines = zip(self._numbers, found.sentences, strict=True)
        self.chunks.setPlainText("\n\n".join(f"{number}.  {line}" for number, line in lines))
        self.chunks.verticalScrollBar().setValue(scrolled)
        self.summary.setText(found.summary)
        self.source.mark(())
        self.message.setText(_summarise_problems(found.doubts))
        self.use.setEnabled(True)

    def _refuse(self, error: Exception) -> None:
        if not isinstance(error, InputError):
            show_failure(self, "The grammar could not be tried.", error)
            return
        self.source.mark({problem.line for problem in error.problems if problem.line})
        kept = "\nThe last good grammar stays in use." if self.chunks.toPlainText() else ""
        self.message.setText(_summarise_problems(error.problems) + kept)

    def _open(self) -> None:
        def chosen(paths: list[Path]) -> None:
            try:
                self.source.replace_all(read_grammar_file(paths[0]))
            except InputError as error:
                show_failure(self, f"{paths[0].name} cannot be opened.", error)

        choose_open_paths(self, "Open a grammar", chosen)

    def _save(self) -> None:
        def chosen(path: Path) -> None:
            try:
                stage_text(path, self.grammar).commit()
            except InputError as error:
                show_failure(self, "The grammar was not saved.", error)

        extension = f".{self._chunker}"
        kinds = {extension: _TITLES[self._chunker]}
        choose_save_path(self, "Save the grammar", f"grammar{extension}", kinds, chosen)


def _summarise_problems(problems: Sequence[Problem]) -> str:
    lines = [
        f"Line {problem.line}: {problem.message}" if problem.line else problem.message
        for problem in problems[:_MISTAKES_SHOWN]
    ]
    more = len(problems) - len(lines)
    return "\n".join(lines) + (f" (and {format_count(more, 'more line')})" if more else "")
