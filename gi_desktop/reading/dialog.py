"""The reading dialog: the options for reading a text, a live preview, and any warnings."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QWidget

from engine.data.corpus.builder import build_corpus
from engine.data.corpus.corpus import Corpus
from engine.data.formats.excerpts import FileExcerpt, read_excerpts
from engine.data.formats.glossed.sentence import UNALIGNED
from engine.data.formats.glossed.survey import DOCUMENTS
from engine.data.formats.options import ENCODINGS, ReadingOptions
from engine.data.formats.registry import FORMATS
from engine.support.errors import InputError, Problem
from engine.support.formatting import format_count
from gi_desktop.jobs import Jobs
from gi_desktop.messages import show_failure, strip_cli_hints
from gi_desktop.reading.glossed_panel import GlossedPanel
from gi_desktop.reading.panel import ReadingPanel
from gi_desktop.reading.preview import ReadingPreview
from gi_desktop.reading.raw_text_panel import RawTextPanel
from gi_desktop.views.notices import Notice
from gi_desktop.widgets import ValueComboBox, button, caption, column, label, row

_AUTOMATIC = "detect"


class FormatAndEncodingRow(QWidget):
    """``found`` is the name of the format that the files were read in."""

    changed = Signal()

    def __init__(self, options: ReadingOptions, found: str) -> None:
        super().__init__()
        detected = _AUTOMATIC if options.format else f"{FORMATS[found].title} (detected)"
        formats = [(None, detected, ""), *((f.name, f.title, "") for f in FORMATS.values())]
        names = dict.fromkeys(filter(None, [*ENCODINGS, options.encoding]))
        encodings = [(None, _AUTOMATIC, ""), *((name, name, "") for name in names)]
        self.format = ValueComboBox("Format", formats, lambda _: self.changed.emit())
        self.format.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.format.setMinimumContentsLength(20)
        self.format.show_value(options.format)
        self.encoding = ValueComboBox("Encoding", encodings, lambda _: self.changed.emit())
        self.encoding.show_value(options.encoding)
        format, encoding = caption("&Format", self.format), caption("&Encoding", self.encoding)
        self.setLayout(row(format, (self.format, 1), encoding, self.encoding))

    def apply(self, options: ReadingOptions) -> ReadingOptions:
        return replace(options, format=self.format.value, encoding=self.encoding.value)


# The options panel for each format, by name. Files in these formats are previewed before they are
# read.
PANELS: dict[str, type[ReadingPanel]] = {
    "text": RawTextPanel,
    **dict.fromkeys(DOCUMENTS, GlossedPanel),
}
OptionsCallback = Callable[[ReadingOptions], object]
ExcerptLoader = Callable[[ReadingOptions], Sequence[FileExcerpt]]
_MOST_WARNINGS = 3


class ReadingDialog(QDialog):
    """Previews how some excerpts of files are read under the chosen options."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        excerpts: Sequence[FileExcerpt],
        options: ReadingOptions,
        answers: Mapping[str, OptionsCallback],
        about: str = "",
        retake: ExcerptLoader | None = None,
        doubted: Corpus | None = None,
    ) -> None:
        """Build the dialog.

        Args:
            excerpts: Their formats decide which panels there are. With no text, there is no
                preview.
            answers: The callback for each button, by its title. It gets the chosen options. Enter
                presses the first button.
            about: A remark to show above the buttons.
            retake: Gives the excerpts under other options. With it, the format and the encoding can
                be chosen too.
            doubted: Sentences that a full reading warned of. They are shown until an option
                changes.
        """
        super().__init__(parent)
        self.setWindowTitle(title)
        self._given, self._retake, self._doubted = options, retake, doubted
        self.shown_warnings: tuple[Problem, ...] = ()
        has_text = bool(doubted) or any(each.text.strip() for each in excerpts)
        self.jobs = Jobs(self)
        self.jobs.failed.connect(self._show_error)
        self.panels: list[ReadingPanel] = []
        self._panel_area = column()
        self.heading, self.preview = label(wrap=True), ReadingPreview()
        self.warnings = Notice("", {})
        self.warnings.buttons["Dismiss"].hide()
        self.warnings.hide()
        self.source = FormatAndEncodingRow(options, excerpts[0].format if excerpts else "text")
        self.source.changed.connect(self._change_source)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.rejected.connect(self.reject)
        self.buttons = {t: button(t, partial(self._answer, act)) for t, act in answers.items()}
        for each in self.buttons.values():
            buttons.addButton(each, QDialogButtonBox.ButtonRole.AcceptRole)
        shown = self.heading, (self.preview, 1), self.warnings
        remarks = [label(about, wrap=True)] if about else []
        bottom = row((self.source, 1), buttons)
        bottom.setSpacing(24)
        layout = column(self._panel_area, *shown, *remarks, bottom, margin=12)
        layout.setSpacing(10)
        self.setLayout(layout)
        next(iter(self.buttons.values())).setDefault(True)
        self.heading.setVisible(has_text)
        self.preview.setVisible(has_text)
        self.source.setVisible(bool(retake and excerpts))
        self.resize(860, 600) if has_text else self.resize(780, 0)
        self.finished.connect(self.jobs.close)
        self._use(excerpts)
        self._first_options = self.options
        (self.panels[0] if self.panels else self.preview).setFocus()
        self._refresh()

    @property
    def options(self) -> ReadingOptions:
        options = self.source.apply(self._given)
        for panel in self.panels:
            options = panel.apply(options)
        return options

    @property
    def is_unchanged(self) -> bool:
        return self.options == self._first_options

    def _use(self, excerpts: Sequence[FileExcerpt]) -> None:
        self._excerpts = [each for each in excerpts if each.text.strip()]
        kinds = dict.fromkeys(PANELS[each.format] for each in excerpts if each.format in PANELS)
        options, old = self.options, self.panels
        # Keep the panels' choices only if the new format has the same panels.
        if [type(panel) for panel in old] == list(kinds):
            self._given = options
        for panel in old:
            panel.blockSignals(True)
            panel.hide()
        self.panels = [kind(excerpts, self._given, self.jobs) for kind in kinds]
        for panel in self.panels:
            self._panel_area.addWidget(panel)
            panel.changed.connect(self._refresh)

    def _answer(self, act: OptionsCallback) -> None:
        options = self.options
        self.accept()
        act(options)

    def _change_source(self) -> None:
        def done(excerpts: Sequence[FileExcerpt]) -> None:
            self._use(excerpts)
            self._refresh()

        def failed(error: Exception) -> None:
            self._use([])
            self._show_error(error)

        if retake := self._retake:
            options = self.options
            self.jobs.start("preview", "", lambda _: retake(options), done, failed)

    def _refresh(self) -> None:
        excerpts, options = self._excerpts, self.options
        doubted = self._doubted if self.is_unchanged else None
        self.jobs.start(
            "preview",
            "",
            lambda _: doubted or read_excerpts(excerpts, options),
            self._show,
            self._show_error,
        )

    def _show_error(self, error: Exception) -> None:
        if isinstance(error, InputError):
            self._show(replace(build_corpus([]), problems=error.problems))
        else:
            show_failure(self, "The preview could not be made.", error)

    def _show(self, corpus: Corpus) -> None:
        self.preview.show_corpus(corpus)
        self.heading.setText(self._describe(corpus))
        self.shown_warnings = corpus.warnings
        flaws = [note for note in corpus.notes if UNALIGNED in note.message]
        doubts = [*map(format_problem, (*corpus.warnings, *corpus.problems)[:_MOST_WARNINGS])]
        if flaws and len(doubts) < _MOST_WARNINGS:
            more = f" Corpus > Details lists {len(flaws) - 1:,} more." * (len(flaws) > 1)
            doubts.append(format_problem(flaws[0]) + more)
        self.warnings.text.setText("\n".join(doubts))
        self.warnings.setVisible(bool(doubts))

    def _describe(self, corpus: Corpus) -> str:
        if not (count := len(self.preview.sentences)):
            return "With these choices nothing can be read."
        which = "The first " * (count < len(corpus)) + format_count(count, "sentence")
        format = FORMATS[corpus.sources[0].format]
        if corpus is self._doubted:
            which = f"{format_count(count, 'sentence')} from line {corpus[0].line:,}"
        elif format.is_read_whole and count < len(corpus):
            which = f"The first {count:,} of {len(corpus):,} sentences"
        is_text = format.name == "text" and corpus.notes
        how = corpus.notes[0].message if is_text else f"read as {format.title}"
        leaf = (
            "morpheme"
            if format.name in DOCUMENTS and self.options.leaves == "morphemes"
            else "word"
        )
        return f"{which}, {how}. Each box is one {leaf}."


def format_problem(problem: Problem) -> str:
    """Format a problem with its file's name in place of the path, and no command-line hints."""
    message = strip_cli_hints(problem.message)
    return f"{Problem(Path(problem.file).name, problem.line, message)}."
