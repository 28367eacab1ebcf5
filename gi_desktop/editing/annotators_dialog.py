"""The dialog that shows inter-annotator agreement, and adjudicates each disagreement."""

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QListWidget, QListWidgetItem, QWidget

from engine.application.project.document import OWNER
from engine.application.project.editor import EditError
from engine.application.project.importing import ImportedAnnotations
from engine.application.project.project import Project
from engine.support.formatting import format_count, format_score, truncate
from gi_desktop.editing.disagreements import ChunkDisagreement, TreeDisagreement
from gi_desktop.editing.edits import EditController
from gi_desktop.editing.strip import SentenceStrip
from gi_desktop.editing.strip_content import StripContent
from gi_desktop.jobs import Jobs, Report
from gi_desktop.views.linked_trees import LinkedTrees
from gi_desktop.views.text_table import TextTable
from gi_desktop.widgets import ValueComboBox, button, column, label, panel, row

_JOB = "annotators"


class _AnnotatorComparison(NamedTuple):
    summary: str
    unsettled: list[int]
    rows: list[tuple[int, str]]
    only_theirs: ImportedAnnotations


def _compare_annotators(project: Project, names: list[str], report: Report) -> _AnnotatorComparison:
    found, mine, others = project.agreement(*names), project.corrections, set(names) - {OWNER}
    report("")
    unsettled = [at for at in found.differing if not others <= set(mine[at].settled)]
    tags = f"The tags agree on {format_score(found.tags, 1)}% of words. " * bool(found.trees)
    summary = (
        f"Span F1 {format_score(found.f1, 1)}, kappa {format_score(found.kappa)}, on "
        f"{format_count(found.sentences, 'sentence')} that both annotated. {tags}"
        f"{len(found.differing):,} differ, {len(unsettled):,} still to settle."
    )
    rows = [(at + 1, truncate(str(project.corpus[at]), 120)) for at in unsettled]
    theirs = project.document.by_annotator[names[1]].annotations.items()
    lacking = {
        at: said
        for at, said in theirs
        if (said.all_chunks or said.tree) and not mine[at].defines_chunks
    }
    return _AnnotatorComparison(summary, unsettled, rows, ImportedAnnotations(lacking, 0))


class AnnotatorsDialog(QDialog):
    def __init__(
        self, parent: QWidget, project: Project, jobs: Jobs, edits: EditController, annotator: str
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Annotators")
        self._project, self._jobs, self._edits = project, jobs, edits
        self._only_theirs = ImportedAnnotations({}, 0)
        self._open: list[int] = []
        self._dispute: ChunkDisagreement | TreeDisagreement | None = None
        people = [(OWNER, "You", ""), *((name, name, "") for name in project.annotators)]
        self.people = [
            ValueComboBox(f"{side} annotator", people, lambda _: self._compare())
            for side in ("Left", "Right")
        ]
        self.people[1].show_value(annotator)
        self.strips = [
            SentenceStrip(f"{side} annotator's chunks", False) for side in ("Left", "Right")
        ]
        self.agreement, self.message = label(bold=True, wrap=True), label(wrap=True)
        self.table = TextTable("Disagreements", ["#", "Sentence still to settle"])
        self.table.selectionModel().selectionChanged.connect(self._show_sentence)
        self.choices = QListWidget()
        self.choices.setAccessibleName("What is in dispute")
        self.use_left = button("Use the &left", lambda: self._settle(0))
        self.use_right = button("Use the &right", lambda: self._settle(1))
        self.use_ticked = button("Use the &ticked", lambda: self._settle(None))
        self.adopt = button(
            "", self._adopt, "Sentences that the right annotator has done and you have not"
        )
        self._strips = panel(row(*((strip.frame, 1) for strip in self.strips)))
        self.trees = LinkedTrees("annotators", "Left", "Right")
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
            row(self.people[0], None, self.people[1], None),
            (self._strips, 1),
            (self.trees, 3),
            (lists, 1),
            self.message,
            buttons,
        )
        self.setLayout(column(*parts, margin=12))
        self.resize(1100, 660)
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

    def _compare(self) -> None:
        place, names = next(iter(self.table.selected_rows()), 0), self._names
        self.table.clearSelection()
        self._show_sentence()
        work = partial(_compare_annotators, self._project, names)
        self._jobs.start(_JOB, "Comparing annotators", work, partial(self._show, place))

    def _show(self, place: int, found: _AnnotatorComparison) -> None:
        self.table.clearSelection()
        self._open, self._only_theirs = found.unsettled, found.only_theirs
        self.agreement.setText(found.summary)
        self.table.show_rows(found.rows)
        if self._open:
            self.table.select_row(min(place, len(self._open) - 1))
        lacking = len(found.only_theirs.annotations)
        self.adopt.setText(f"&Take {format_count(lacking, 'sentence')} that you lack")
        self.adopt.setVisible(lacking > 0)

    def _find_dispute(self, sentence: int) -> ChunkDisagreement | TreeDisagreement:
        people = self._project.document.by_annotator
        left, right = (people[name][sentence] for name in self._names)
        if left.own_tree and right.own_tree:
            return TreeDisagreement(left.own_tree, right.own_tree)
        sides, names = (
            [left.all_chunks, right.all_chunks],
            [who.currentText() for who in self.people],
        )
        return ChunkDisagreement(self._project.edit(sentence), sides, names)

    def _show_sentence(self) -> None:
        self._dispute = dispute = (
            None if self._sentence is None else self._find_dispute(self._sentence)
        )
        self.trees.setVisible(isinstance(dispute, TreeDisagreement))
        self._strips.setVisible(not isinstance(dispute, TreeDisagreement))
        if isinstance(dispute, TreeDisagreement):
            for pane, who in zip((self.trees.left, self.trees.right), self.people, strict=True):
                pane.title.setText(who.currentText())
            self.trees.show_trees(dispute.trees[0], dispute.trees[1], ("", ""))
        for side, strip in enumerate(self.strips):
            strip.show_content(
                dispute.strips[side] if isinstance(dispute, ChunkDisagreement) else StripContent()
            )
        self.choices.clear()
        for text, is_ticked in dispute.choices if dispute else ():
            item = QListWidgetItem(text)
            if is_ticked is not None:
                item.setCheckState(Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked)
            self.choices.addItem(item)
        self.message.setText(f"{dispute.key} Your decision can be undone." if dispute else "")
        for each in (self.use_left, self.use_right, self.use_ticked):
            each.setEnabled(dispute is not None)

    def _settle(self, side: int | None) -> None:
        """Adopt the left (0) or right (1) annotation, or with None the ticked mixture."""
        if (sentence := self._sentence) is None or (dispute := self._dispute) is None:
            return
        states = (self.choices.item(at).checkState() for at in range(self.choices.count()))
        ticks = [state == Qt.CheckState.Checked for state in states]
        try:
            decision = dispute.merge_ticked(ticks) if side is None else dispute.sides[side]
            self._edits.try_change(lambda: self._project.settle(sentence, decision, self._names))
        except EditError as error:
            self.message.setText(f"{error} Change what is ticked.")
        else:
            self._compare()

    def _adopt(self) -> None:
        """Import the right annotator's sentences that the user has not annotated."""
        take_in = partial(self._project.import_annotations, self._only_theirs, None)
        self._edits.run_in_bulk(take_in, lambda _: self._compare())
