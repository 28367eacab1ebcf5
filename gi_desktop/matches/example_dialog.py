"""The search-by-example dialog: select nodes in a tree, and get a pattern and its match count."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QGridLayout, QLineEdit, QToolButton, QWidget

from engine.application.analysis.tree_pair import marked_tree
from engine.application.search.by_example import MAX_SELECTED, Aspect, ExampleTree, SelectedNode
from engine.application.search.execution import find
from engine.application.search.layers import SearchLayer
from engine.application.search.pattern import PatternError
from engine.application.search.query import read_query
from engine.data.editing.nodes import describe
from engine.support.errors import SettingError
from engine.support.formatting import format_count, truncate
from engine.support.progress import Report
from gi_desktop.jobs import Jobs
from gi_desktop.views.linked_trees import LinkedTrees
from gi_desktop.widgets import (
    ElidedLabel,
    ValueComboBox,
    button,
    caption,
    column,
    escape_mnemonics,
    label,
    plain_tooltip,
    row,
)

_JOB = "counting matches"
_HELP = "Click the phrases and words that you are looking for. Then tick what must be the same."
_ASPECT_HELP = {
    Aspect.WORD: "The same word. For a phrase, the same head word.",
    Aspect.LEMMA: "The same lemma. For a phrase, that of its head.",
    Aspect.TAG: "The same tag. For a phrase, that of its head.",
    Aspect.LABEL: "The same kind of phrase. For a word, any tag of the same part of speech.",
    Aspect.FUNCTION: "The same function tag, edge label or relation.",
    Aspect.OVERT: "It must be pronounced. Without this, it may be an empty element.",
    Aspect.ORDER: "The same order. Without this, it may stand before or after.",
}


class _NodeRow:
    """The controls for one selected node."""

    def __init__(self, number: int, changed: Callable[[], object], remove: Callable[[], object]):
        self.words = ElidedLabel()
        self.words.setMinimumWidth(150)
        self.name = QLineEdit()
        self.name.setMaximumWidth(110)
        self.name.setAccessibleName(f"Name of node {number}")
        self.name.setToolTip(plain_tooltip("The table has a column of this name."))
        self.name.textEdited.connect(lambda: changed())
        self.ticks = {aspect: QCheckBox() for aspect in Aspect}
        for aspect, tick in self.ticks.items():
            tick.setAccessibleName(f"Same {aspect} as node {number}")
            tick.setToolTip(plain_tooltip(_ASPECT_HELP[aspect]))
            tick.clicked.connect(lambda: changed())
        self.remove = QToolButton(autoRaise=True)
        self.remove.setText("✕")
        self.remove.setAccessibleName(f"Remove node {number}")
        self.remove.clicked.connect(lambda: remove())
        self.widgets: list[QWidget] = [self.words, self.name, *self.ticks.values(), self.remove]

    def read(self, selected: SelectedNode) -> SelectedNode:
        aspects = frozenset(aspect for aspect, tick in self.ticks.items() if tick.isChecked())
        return SelectedNode(selected.node, self.name.text().strip(), aspects)

    def show(self, selected: SelectedNode, words: str, values: dict[Aspect, str]) -> None:
        self.words.show_text(words)
        if self.name.text().strip() != selected.name:
            self.name.setText(selected.name)
        for widget in (self.words, self.name, self.remove):
            widget.show()
        for aspect, tick in self.ticks.items():
            tick.setText(escape_mnemonics(truncate(values.get(aspect, ""), 18)))
            tick.setChecked(aspect in selected.aspects)
            tick.setVisible(aspect in values)


class ExampleDialog(QDialog):
    """``chosen`` gets the pattern and the selection, when the user asks for the matches."""

    def __init__(
        self,
        parent: QWidget,
        jobs: Jobs,
        layer: SearchLayer,
        example: ExampleTree,
        selected: Sequence[SelectedNode],
        chosen: Callable[[str, list[SelectedNode]], object],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Find more like this")
        self._jobs, self._layer, self._example = jobs, layer, example
        self.selected = list(selected)
        self._tree = marked_tree(layer.corpus, example.row)
        self.trees = LinkedTrees("example", "", _HELP)
        self.trees.left.widget.hide()
        self.trees.detail = replace(self.trees.detail, traces=True, edges=True)
        self.trees.right.view.node_clicked.connect(lambda node, _: self.toggle(node))
        record = example.record
        nodes = [*range(len(record.labels)), *(~at for at in range(len(record.words)))]
        listed = [(n, describe(record, n), "") for n in nodes if example.can_select(n)]
        self.adding = ValueComboBox("Add a node", [(None, "Add a node…", ""), *listed], self._add)
        self.adding.setMaximumWidth(150)
        self.adding.view().setMinimumWidth(420)
        self.pattern = QLineEdit()
        self.pattern.setAccessibleName("Pattern")
        self.pattern.textEdited.connect(self._count)
        self.count = label(wrap=True)
        self.show_matches = button("&Show the matches", self.accept)
        self.show_matches.setDefault(True)
        buttons = row((self.count, 1), button("Cancel", self.reject), self.show_matches)
        pattern = row(caption("&Pattern", self.pattern), (self.pattern, 1))
        self.setLayout(column((self.trees, 1), self._make_grid(), pattern, buttons, margin=12))
        self.resize(min(parent.window().width() - 40, 1100), parent.window().height() - 60)
        self.accepted.connect(lambda: chosen(self.pattern.text(), self.selected))
        self.finished.connect(lambda: jobs.drop(_JOB))
        self._show()

    def _make_grid(self) -> QGridLayout:
        grid = QGridLayout()
        grid.setHorizontalSpacing(14)
        grid.setVerticalSpacing(2)
        grid.addWidget(self.adding, 0, 0, Qt.AlignmentFlag.AlignLeft)
        self._headings = {each: label(each.capitalize(), bold=True) for each in ("name", *Aspect)}
        for place, heading in enumerate(self._headings.values(), 1):
            grid.addWidget(heading, 0, place)
        self.rows = [
            _NodeRow(at + 1, self._read, partial(self._remove, at)) for at in range(MAX_SELECTED)
        ]
        for line, controls in enumerate(self.rows, 1):
            for place, widget in enumerate(controls.widgets):
                grid.addWidget(widget, line, place)
        grid.setColumnStretch(0, 1)
        return grid

    def toggle(self, node: int) -> None:
        others = [each for each in self.selected if each.node != node]
        try:
            is_new = len(others) == len(self.selected)
            self.selected = self._example.select(others, node) if is_new else others
        except SettingError as error:
            self.count.setText(str(error))
        else:
            self._show()

    def _add(self, node: int | None) -> None:
        self.adding.show_value(None)
        if node is not None:
            self.toggle(node)

    def _remove(self, place: int) -> None:
        self.toggle(self.selected[place].node)

    def _read(self) -> None:
        self.selected = [r.read(each) for r, each in zip(self.rows, self.selected, strict=False)]
        self._show()

    def _show(self) -> None:
        example, selected, tree = self._example, self.selected, self._tree
        values = example.list_values(selected)
        for controls, each, own in zip(self.rows, selected, values, strict=False):
            controls.show(each, describe(example.record, each.node), own)
        for widget in (
            each for controls in self.rows[len(selected) :] for each in controls.widgets
        ):
            widget.hide()
        for name, heading in self._headings.items():
            heading.setVisible(any(name == "name" or name in own for own in values))
        words = (tree.yields[each.node] if each.node >= 0 else [~each.node] for each in selected)
        found = {each.node: each.name for each in selected}
        marked = replace(tree, found=found, found_words=frozenset().union(*words))
        self.trees.show_trees(None, marked, ("", ""), keep_place=True)
        try:
            self.pattern.setText(example.write_pattern(selected))
        except SettingError as error:
            self.pattern.clear()
            self._refuse(error)
        else:
            self.pattern.setCursorPosition(0)
            self._count()

    def _count(self) -> None:
        text, layer = self.pattern.text(), self._layer

        def work(report: Report) -> str:
            hits = find(read_query(text), layer, report)
            total = format_count(hits.count, "match", "matches")
            return (
                f"{total} in {format_count(len(hits.sentences), 'sentence')} ({layer.name} trees)"
            )

        self.show_matches.setEnabled(True)
        self._jobs.start(_JOB, "Counting", work, self.count.setText, self._refuse)

    def _refuse(self, error: Exception) -> None:
        self._jobs.drop(_JOB)
        self.show_matches.setEnabled(False)
        if isinstance(error, SettingError):
            self.count.setText(error.summary if isinstance(error, PatternError) else str(error))
        else:
            self._jobs.failed.emit(error)
