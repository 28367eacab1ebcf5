"""Compare two annotators, and settle their disagreements side by side."""

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QListWidget, QListWidgetItem, QWidget

from engine.corpus.record import Chunk
from engine.corpus.spans import Origin
from engine.project.editor import EditError
from engine.project.history import ME
from engine.project.importing import Imported
from engine.project.project import Project
from engine.wording import counted, figure, shortened
from gi_desktop.editing.edits import Edits
from gi_desktop.editing.strip import ChunkStrip
from gi_desktop.editing.strip_layout import StripContent
from gi_desktop.jobs import Jobs, Report
from gi_desktop.views.text_table import TextTable
from gi_desktop.widgets import Choice, button, column, label, row

_JOB = "annotators"
_KEY = (
    "Chunks that both have are grey. Your decision becomes your own annotation, and can be undone."
)


class _Compared(NamedTuple):
    summary: str
    unsettled: list[int]
    rows: list[tuple[int, str]]
    only_theirs: Imported


def _compared(project: Project, names: list[str], report: Report) -> _Compared:
    found, mine, others = project.agreement(*names), project.corrections, set(names) - {ME}
    report("")
    unsettled = [at for at in found.differing if not others <= set(mine[at].settled)]
    summary = (
        f"Span F1 {figure(found.f1, 1)}, kappa {figure(found.kappa)}, on "
        f"{counted(found.sentences, 'sentence')} that both annotated. "
        f"{len(found.differing):,} differ, {len(unsettled):,} still to settle."
    )
    rows = [(at + 1, shortened(str(project.corpus[at]), 120)) for at in unsettled]
    theirs = project.history.by_annotator[names[1]].annotations.items()
    lacking = {
        at: said for at, said in theirs if said.all_chunks and not mine[at].says_what_the_chunks_are
    }
    return _Compared(summary, unsettled, rows, Imported(lacking, 0))


class AnnotatorsDialog(QDialog):
    def __init__(
        self, parent: QWidget, project: Project, jobs: Jobs, edits: Edits, annotator: str
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Annotators")
        self._project, self._jobs, self._edits = project, jobs, edits
        self._only_theirs = Imported({}, 0)
        self._open: list[int] = []
        self._disputed: list[Chunk] = []
        people = [(ME, "You", ""), *((name, name, "") for name in project.annotators)]
        self.people = [
            Choice(f"{side} annotator", people, lambda _: self._compare())
            for side in ("Left", "Right")
        ]
        self.people[1].show_value(annotator)
        self.strips = [
            ChunkStrip(f"{side} annotator's chunks", False) for side in ("Left", "Right")
        ]
        self.agreement, self.message = label(bold=True, wrap=True), label(_KEY, wrap=True)
        self.table = TextTable("Disagreements", ["#", "Sentence still to settle"])
        self.table.selectionModel().selectionChanged.connect(self._show_sentence)
        self.choices = QListWidget()
        self.choices.setAccessibleName("Chunks in dispute")
        self.use_left = button("Use the &left", lambda: self._settle(self._chunks(0)))
        self.use_right = button("Use the &right", lambda: self._settle(self._chunks(1)))
        self.use_ticked = button("Use the &ticked", self._settle_as_ticked)
        self.adopt = button(
            "", self._adopt, "Sentences that the right annotator has done and you have not"
        )
        sides = [
            column(row(who, None), (strip.frame, 1))
            for who, strip in zip(self.people, self.strips, strict=True)
        ]
        buttons = row(
            self.use_left,
            self.use_right,
            self.use_ticked,
            None,
            self.adopt,
            button("Close", self.reject),
        )
        lists = row((self.table, 1), (self.choices, 1))
        parts = (
            self.agreement,
            (row((sides[0], 1), (sides[1], 1)), 1),
            (lists, 1),
            self.message,
            buttons,
        )
        self.setLayout(column(*parts, margin=12))
        self.resize(1000, 560)
        self.adopt.hide()
        self.finished.connect(lambda: jobs.drop(_JOB))
        self.agreement.setText("Comparing…")
        self._compare()
        self.table.setFocus()

    @property
    def _names(self) -> list[str]:
        return [who.value for who in self.people]

    @property
    def _sentence(self) -> int | None:
        return next((self._open[at] for at in self.table.selected_rows()), None)

    def _chunks(self, side: int) -> tuple[Chunk, ...]:
        sentence = self._sentence
        return (
            ()
            if sentence is None
            else self._project.history.annotation(self._names[side], sentence).all_chunks
        )

    def _compare(self) -> None:
        place, names = next(iter(self.table.selected_rows()), 0), self._names
        self.table.clearSelection()
        self._show_sentence()
        work = partial(_compared, self._project, names)
        self._jobs.start(_JOB, "Comparing annotators", work, partial(self._show, place))

    def _show(self, place: int, found: _Compared) -> None:
        self.table.clearSelection()
        self._open, self._only_theirs = found.unsettled, found.only_theirs
        self.agreement.setText(found.summary)
        self.table.show_rows(found.rows)
        if self._open:
            self.table.select_row(min(place, len(self._open) - 1))
        lacking = len(found.only_theirs.annotations)
        self.adopt.setText(f"&Take {counted(lacking, 'sentence')} that you lack")
        self.adopt.setVisible(lacking > 0)

    def _show_sentence(self) -> None:
        chunks = [self._chunks(0), self._chunks(1)]
        editor = None if self._sentence is None else self._project.edit(self._sentence)
        self.choices.clear()
        self._disputed = sorted(
            set(chunks[0]) ^ set(chunks[1]), key=lambda c: (c.start, -c.end, c.label)
        )
        for strip, own in zip(self.strips, chunks, strict=True):
            marked = tuple(
                (c, Origin.MANUAL if c in self._disputed else Origin.SUPPLIED) for c in own
            )
            strip.show_content(
                StripContent(editor.words, editor.tags, marked) if editor else StripContent()
            )
        for chunk in self._disputed if editor else ():
            left = chunk in chunks[0]
            item = QListWidgetItem(
                f"{self.people[not left].currentText()}: {editor and editor.describe(chunk)}"
            )
            item.setCheckState(Qt.CheckState.Checked if left else Qt.CheckState.Unchecked)
            self.choices.addItem(item)
        for each in (self.use_left, self.use_right, self.use_ticked):
            each.setEnabled(editor is not None)

    def _settle_as_ticked(self) -> None:
        states = (self.choices.item(at).checkState() for at in range(self.choices.count()))
        ticked = [
            c
            for c, state in zip(self._disputed, states, strict=True)
            if state == Qt.CheckState.Checked
        ]
        self._settle(
            (*(chunk for chunk in self._chunks(0) if chunk not in self._disputed), *ticked)
        )

    def _settle(self, chunks: tuple[Chunk, ...]) -> None:
        if (sentence := self._sentence) is None:
            return
        try:
            self._edits.guarded(lambda: self._project.settle(sentence, chunks, self._names))
        except EditError as error:
            self.message.setText(f"{error} Untick one of them.")
        else:
            self.message.setText(_KEY)
            self._compare()

    def _adopt(self) -> None:
        take_in = partial(self._project.take_in, self._only_theirs, None)
        self._edits.in_bulk(take_in, lambda _: self._compare())
