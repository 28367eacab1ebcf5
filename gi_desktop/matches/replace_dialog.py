"""The Replace by pattern dialog: preview a tree edit at each match, and apply it to some."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QLayout, QLineEdit, QListView, QWidget

from engine.application.drawing.marked_tree import MarkedTree
from engine.application.project.searches import (
    ReplacementResult,
    apply_replacement,
    preview_replacement,
)
from engine.application.search.hits import Hits
from engine.application.search.layers import SearchLayer
from engine.application.search.replacing import ReplaceAction, Replacement, ReplaceOutcome
from engine.application.search.table import MatchTable
from engine.support.errors import SettingError
from engine.support.formatting import format_count, truncate
from engine.support.progress import Monitor, Report
from gi_desktop.editing.bulk_change import change_in_bulk
from gi_desktop.session import Session
from gi_desktop.views.check_list import CheckListModel
from gi_desktop.views.linked_trees import LinkedTrees
from gi_desktop.views.tree_arrangement import ViewMode
from gi_desktop.widgets import ValueComboBox, button, column, label, row

_JOB, _PREVIEWING = "replacement", "replacement's trees"
_ACTIONS = [
    (ReplaceAction.RELABEL, "Relabel", "A phrase keeps its function tags. A word gets a new tag."),
    (ReplaceAction.WRAP, "Wrap", "Put a new phrase above the ticked nodes."),
    (ReplaceAction.REMOVE, "Remove", "A phrase leaves its children to its parent."),
    (ReplaceAction.MOVE, "Move", "The words stay where they are in the sentence."),
]
_PREPOSITIONS = {
    ReplaceAction.RELABEL: "as",
    ReplaceAction.WRAP: "in",
    ReplaceAction.REMOVE: "",
    ReplaceAction.MOVE: "into",
}


class _Preview(NamedTuple):
    replacement: Replacement
    lines: list[tuple[str, bool]]
    left_out: int


class ReplaceDialog(QDialog):
    """The matches in ``unticked`` start unticked. ``replaced`` is called once the edit is saved."""

    def __init__(
        self,
        parent: QWidget,
        session: Session,
        layer: SearchLayer,
        table: MatchTable,
        unticked: Collection[int],
        replaced: Callable[[ReplacementResult], object],
    ) -> None:
        super().__init__(parent)
        assert session.project is not None
        self.setWindowTitle("Replace by pattern")
        self._session, self._project, self._layer = session, session.project, layer
        self._table, self._unticked, self._replaced = table, unticked, replaced
        self._replacement: Replacement | None = None
        self.lines, self.list = CheckListModel(self), QListView()
        self.list.setModel(self.lines)
        self.list.setUniformItemSizes(True)
        self.list.setAlternatingRowColors(True)
        self.list.setAccessibleName("Matches to replace")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.selectionModel().currentChanged.connect(self._show_trees)
        self.trees = LinkedTrees("replacement", "Before", "After")
        self.trees.detail = replace(self.trees.detail, traces=True, edges=True)
        self.trees.pin(ViewMode.SIDE_BY_SIDE)
        self.message = label(wrap=True)
        self.apply = button("&Apply", self._apply)
        for signal in (self.lines.modelReset, self.lines.dataChanged):
            signal.connect(self._count)
        ticking = (
            button("&Tick all", lambda: self.lines.tick_all(True)),
            button("Tick &none", lambda: self.lines.tick_all(False)),
        )
        buttons = row(*ticking, (self.message, 1), button("Cancel", self.reject), self.apply)
        choices = self._make_choices(table.hits)
        self.setLayout(column(choices, (self.list, 2), (self.trees, 3), buttons, margin=12))
        self.resize(min(parent.window().width() - 40, 1100), parent.window().height() - 60)
        self.finished.connect(self._stop)
        self.label.setFocus()
        self._preview()

    def _make_choices(self, hits: Hits) -> QLayout:
        self.action = ValueComboBox("Action", _ACTIONS, lambda _: self._preview())
        self.nodes = {name: QCheckBox(name or "the match") for name in hits.names}
        self.nodes[hits.names[min(len(hits.names) - 1, 1)]].setChecked(True)
        self.label = QLineEdit(placeholderText="label")
        self.label.setMaximumWidth(120)
        self.label.setAccessibleName("New label")
        self.label.textEdited.connect(self._preview)
        parents = [(name, name or "the match", "") for name in hits.names]
        self.into = ValueComboBox("New parent", parents, lambda _: self._preview())
        self.may_cross, self._joiner = QCheckBox("Branches may &cross"), label()
        for tick in (*self.nodes.values(), self.may_cross):
            tick.clicked.connect(self._preview)
        target = self._joiner, self.label, self.into
        return row(self.action, *self.nodes.values(), *target, None, self.may_cross)

    def _read(self) -> Replacement:
        action = self.action.value
        self._joiner.setText(_PREPOSITIONS[action])
        self.label.setVisible(action in (ReplaceAction.RELABEL, ReplaceAction.WRAP))
        self.into.setVisible(action is ReplaceAction.MOVE)
        self.may_cross.setVisible(action in (ReplaceAction.WRAP, ReplaceAction.MOVE))
        names = tuple(name for name, tick in self.nodes.items() if tick.isChecked())
        text, may_cross = self.label.text().strip(), self.may_cross.isChecked()
        return Replacement(action, names, text, self.into.value, may_cross)

    def _try(
        self, new: Replacement, matches: list[int] | None, report: Report
    ) -> Iterator[ReplaceOutcome]:
        hits = self._table.hits
        return preview_replacement(self._project, self._layer, hits, new, matches, report)

    def _stop(self) -> None:
        for kind in (_JOB, _PREVIEWING):
            self._session.jobs.drop(kind)

    def _preview(self) -> None:
        self._stop()
        replacement, self._replacement = self._read(), None
        ids, words = next(iter(self._table.columns.values())), self._table.contexts[""][1]
        unticked = self._unticked

        def work(report: Report) -> _Preview:
            lines, left_out = [], 0
            for match, _, _, _, problem in self._try(replacement, None, report):
                remark = f"    Left out: {problem}" if problem else ""
                text = f"{ids[match]}:  {truncate(words[match], 60 if problem else 200)}{remark}"
                lines.append((text, not problem and match not in unticked))
                left_out += bool(problem)
            return _Preview(replacement, lines, left_out)

        self.lines.show([])
        self.trees.show_trees(None, None, ("", ""))
        self.message.setText("Trying it at each match…")
        self._session.jobs.start(_JOB, "Trying the replacement", work, self._show, self._refuse)

    def _refuse(self, error: Exception) -> None:
        if isinstance(error, SettingError):
            self.message.setText(str(error))
        else:
            self._session.jobs.failed.emit(error)

    def _show(self, preview: _Preview) -> None:
        self._replacement = preview.replacement
        self.lines.show(preview.lines)
        left_out = (
            f"{format_count(preview.left_out, 'match is', 'matches are')} left out, and unticked."
        )
        self.message.setText(left_out if preview.left_out else "")
        self.list.setCurrentIndex(self.lines.index(0))

    def _show_trees(self, index: QModelIndex) -> None:
        if not (index.isValid() and (replacement := self._replacement)):
            return
        match = index.row()
        nodes = self._table.hits.nodes_of(match).values()

        def show(outcome: ReplaceOutcome) -> None:
            before = MarkedTree(outcome.before).with_found(hit[1:] for hit in nodes)
            words = (hit[1:] for hit in nodes if not hit.name)
            after = None if outcome.problem else MarkedTree(outcome.after).with_found(words)
            self.trees.show_trees(
                before if outcome.before.words else None, after, ("", outcome.problem)
            )

        def work(report: Report) -> ReplaceOutcome:
            return next(self._try(replacement, [match], report))

        self._session.jobs.start(_PREVIEWING, "Trying the replacement", work, show)

    def _count(self) -> None:
        count = sum(self.lines.ticks)
        self.apply.setText(f"&Apply to {count:,}")
        self.apply.setEnabled(count > 0)

    def _apply(self) -> None:
        parent = self.parentWidget()
        assert self._replacement and parent
        matches = list(compress(range(len(self._table)), self.lines.ticks))
        right_of_way = self._session.jobs.ui_priority
        monitor = Monitor(lambda _: right_of_way.yield_to_ui(), lambda: False)
        given = self._project, self._layer, self._table.hits, self._replacement, matches, monitor
        session, replaced = self._session, self._replaced
        self.accept()
        change_in_bulk(parent.window(), session, lambda: apply_replacement(*given), replaced)
