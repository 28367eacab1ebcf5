"""The Matches tab: a pattern, the table of its matches, and the tree of the current one."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QLayout, QLineEdit, QMenu, QPushButton, QWidget

from engine.application.analysis.tree_pair import marked_tree
from engine.application.drawing.marked_tree import MarkedTree
from engine.application.drawing.outline import DisplayOptions
from engine.application.project.searches import (
    ReplacementResult,
    SavedSearch,
    open_layer,
    tabulate_layer,
)
from engine.application.search.by_example import MAX_SELECTED, ExampleTree, SelectedNode
from engine.application.search.execution import explain_no_match, warn_of_function_tags
from engine.application.search.hits import Hit
from engine.application.search.layers import CORRECTED, GOLD, SearchLayer, default_layer
from engine.application.search.pattern import PatternError
from engine.application.search.query import read_query
from engine.application.search.refining import Refinement, refine
from engine.application.search.table import Coding, MatchTable
from engine.support.arrays import Array
from engine.support.errors import SettingError
from engine.support.formatting import format_count
from engine.support.progress import Report
from gi_desktop.matches.column_dialog import ColumnDialog
from gi_desktop.matches.example_dialog import ExampleDialog
from gi_desktop.matches.marks import MatchJudgements
from gi_desktop.matches.replace_dialog import ReplaceDialog
from gi_desktop.matches.saved_searches import SavedSearches
from gi_desktop.matches.table_view import MatchTableView
from gi_desktop.messages import inform, show_dialog
from gi_desktop.runtime_tuning import free_gradually
from gi_desktop.sentences.match_highlighting import hits_shown
from gi_desktop.sentences.search_box import LAYER_CHOICES, initial_layer
from gi_desktop.session import Session
from gi_desktop.state import FilterTitle
from gi_desktop.views.lazy_page import LazyPage
from gi_desktop.views.linked_trees import LinkedTrees
from gi_desktop.views.persistent_layout import PersistentSplitter
from gi_desktop.views.placeholder import PlaceholderStack
from gi_desktop.widgets import ValueComboBox, button, column, escape_mnemonics, label, panel, row

_JOB, _EXAMPLE_JOB = "table of matches", "example"
_TYPING_MS = 300
_MOST_MATCHES = 300_000
_START = (
    "Find a construction, and count it. Choose “From an example…” and click its parts in the "
    "current sentence's tree. Or right-click any tree and choose “Find more like this…”.\n\n"
    "You can also type words, tags or a pattern above."
)
_ANY = read_query("__")


class _SearchResult(NamedTuple):
    layer: SearchLayer
    table: MatchTable
    hint: str


class _PatternExample(NamedTuple):
    """The example that the pattern was made from."""

    sentence: int
    selected: list[SelectedNode]


class MatchesTab(LazyPage, QWidget):
    """``wanted`` asks the window to show this tab, and ``trees_asked`` to show the Trees tab."""

    wanted = Signal()
    trees_asked = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self.marks = session, MatchJudgements()
        self._codings: tuple[Coding, ...] = ()
        self._found: _SearchResult | None = None
        self._source: _PatternExample | None = None
        self._is_stale, self._remark = True, ""
        self.pattern = QLineEdit(
            placeholderText="Words, tags or a pattern", clearButtonEnabled=True
        )
        self.pattern.setAccessibleName("Pattern of the table")
        self.layer = ValueComboBox(
            "Layer of the table", LAYER_CHOICES, lambda _: self._start_again()
        )
        self.example = button("From an e&xample…", self._edit_example, "Click nodes in a tree")
        self.saved = SavedSearches(session, self._current_search, self.show_search)
        self.message = label(wrap=True)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.message.setContentsMargins(6, 0, 6, 0)
        self.view = MatchTableView(session.jobs, self.marks)
        self.trees = LinkedTrees("tree of a match", "", "")
        self.trees.left.widget.hide()
        self.trees.offers_examples = True
        self.trees.detail = DisplayOptions(traces=True, edges=True)
        upper = panel(column((self.view, 1), self._make_buttons()))
        self.body = PlaceholderStack()
        self.body.hold(
            column(PersistentSplitter("matches", (300, 260), upper, self.trees, vertical=True))
        )
        top = row(self.example, (self.pattern, 1), self.layer, self.saved, margin=3)
        self.setLayout(column(top, self.message, (self.body, 1)))
        self._typing = QTimer(self, singleShot=True, interval=_TYPING_MS)
        self._connect()

    def _make_buttons(self) -> QLayout:
        self.right = button("✓ Right", partial(self._mark, True), "This is what I look for (R)")
        self.wrong = button("✗ Wrong", partial(self._mark, False), "This is not (W)")
        help = "Narrow the pattern, so that it keeps the right matches and loses the wrong ones"
        self.refine = button("Refine", self._refine, help)
        for key, each in (("R", self.right), ("W", self.wrong)):
            context = Qt.ShortcutContext.WidgetShortcut
            QShortcut(QKeySequence(key), self.view.table, each.click, context=context)
        self.columns = QPushButton("Columns", autoDefault=False)
        self.columns.setAccessibleName("Columns of patterns")
        self.columns.setMenu(menu := QMenu(self))
        menu.aboutToShow.connect(partial(self._list_columns, menu))
        self.replace = button("Replace…", self._replace, "Change the trees at these matches")
        export = partial(self.view.export, self.message.setText)
        self.export = button("Export…", export, "Save the table as CSV or SQLite")
        marking = self.right, self.wrong, self.refine
        return row(*marking, None, self.columns, self.replace, self.export, margin=3)

    def _connect(self) -> None:
        session, view = self._session, self.view
        self.pattern.textEdited.connect(lambda: self._typing.start())
        self.pattern.returnPressed.connect(self._start_again)
        self._typing.timeout.connect(self._start_again)
        view.match_chosen.connect(self._choose_match)
        view.cell_opened.connect(self._open_cell)
        view.match_opened.connect(self._open_in_trees)
        view.page_changed.connect(self._enable)
        self.trees.example_asked.connect(
            lambda tree, node: self.find_like(self.layer.value, tree, [node] * (node is not None))
        )
        session.corpus_changed.connect(self._start_afresh)
        session.result_changed.connect(self._follow_result)
        session.sentence_edited.connect(self._follow_edit)
        session.sentence_changed.connect(self._follow_sentence)

    def show_search(self, search: SavedSearch) -> None:
        self.pattern.setText(search.pattern)
        self.pattern.setCursorPosition(0)
        self.layer.show_value(search.layer)
        self._codings = search.codings
        self._start_again()
        self.wanted.emit()

    def _current_search(self) -> SavedSearch | None:
        text = self.pattern.text().strip()
        return SavedSearch(text, self.layer.value, self._codings) if text else None

    def _start_afresh(self) -> None:
        self.pattern.clear()
        self._codings, self.view.matches = (), None
        if state := self._session.state:
            self.layer.show_value(initial_layer(state.corpus))
        self._start_again()

    def _start_again(self) -> None:
        self._typing.stop()
        self._source, self._remark = None, ""
        self.marks.start(self.pattern.text())
        self._outdate()

    def _outdate(self) -> None:
        self._is_stale = True
        self._session.jobs.drop(_JOB)
        self._enable()
        self.refresh()

    def _follow_edit(self) -> None:
        """Clear the marks and search again, since an edit renumbers the nodes that they name."""
        self._source = None
        self.marks.start(self.pattern.text())
        self._outdate()

    def _follow_result(self) -> None:
        found, visible = self._found, self._session.visible
        is_as_read = (
            found and found.layer.name in (GOLD, CORRECTED) and "{" not in found.table.pattern
        )
        if not (is_as_read and visible and found and found.layer.indices is visible.scope.indices):
            self._follow_edit()

    def fill(self) -> None:
        session, text, codings = self._session, self.pattern.text(), self._codings
        state, visible = session.state, session.visible
        if not (self._is_stale and state and visible) or session.jobs.is_running(_JOB):
            return
        if not text.strip():
            self._show_hint(_START)
            return
        try:
            query = read_query(text)
        except PatternError as error:
            self._refuse(error)
            return
        self.layer.show_value(name := default_layer(query, self.layer.value))
        if visible.is_waiting and (name not in (GOLD, CORRECTED) or query.marks):
            self.message.setText("Waiting for the induced trees…")
            return

        def work(report: Report) -> _SearchResult:
            given = visible.layers, name, query, state.corpus, state.annotations, codings, report
            layer, table = tabulate_layer(*given, most=_MOST_MATCHES)
            advise = warn_of_function_tags if len(table) else explain_no_match
            return _SearchResult(layer, table, advise(query, layer))

        stopped = partial(self.message.setText, "The search was stopped. Press Enter to start it.")
        session.jobs.start(_JOB, "Searching", work, self._show, self._refuse, stopped)

    def _show_hint(self, hint: str, message: str = "") -> None:
        free_gradually(self._found and self._found.table)
        self._found = None
        self.message.setText(message)
        self.body.say(hint)

    def _refuse(self, error: Exception) -> None:
        """Show a search error. A column that no longer fits is kept, for the user to correct."""
        if not isinstance(error, SettingError):
            self._session.jobs.failed.emit(error)
            return
        text = error.summary if isinstance(error, PatternError) else str(error)
        self.message.setText(text[:1].upper() + text[1:])
        if self._found is None:
            self.body.say(_START)

    def _show(self, found: _SearchResult) -> None:
        hits, self._is_stale = found.table.hits, False
        if not hits.count:
            self._show_hint(found.hint or "Nothing matches now.", self._remark or "No match.")
            return
        old, self._found = self._found, found
        free_gradually(old and old.table)
        total = format_count(hits.count, "match", "matches")
        sentences = format_count(len(hits.sentences), "sentence")
        self.message.setText(f"{total} in {sentences}. {self._remark or found.hint}")
        self.marks.follow(hits)
        is_same = self._source or (old and old.table.pattern == found.table.pattern)
        current = hits.first_from(self._session.current or 0) if is_same else 0
        if self._source and not self.marks.list_matches(True):
            current = self.marks.mark_example(hits, *self._source) or current
        self.view.show_matches(found.table, current)
        self.body.reveal()

    def _enable(self) -> None:
        is_fresh = self._found is not None and not self._is_stale
        is_pattern = is_fresh and bool(read_query(self.pattern.text()).patterns)
        for each in (self.right, self.wrong):
            each.setEnabled(is_pattern and self.view.current_match is not None)
        self.refine.setEnabled(is_pattern and bool(self.marks.list_matches(False)))
        self.replace.setEnabled(is_fresh)
        self.export.setEnabled(is_fresh)

    def _choose_match(self, match: int) -> None:
        if self._found and not self._is_stale:
            nodes = list(self._found.table.hits.nodes_of(match).values())
            self._session.select(nodes[0].sentence)
            self._draw(nodes)

    def _follow_sentence(self) -> None:
        if self.isVisible() and self._found and not self._is_stale:
            current, own = self._session.current, self._found.table.hits
            hits = next(
                (each for each in hits_shown(self._session) if each.names is own.names), own
            )
            if current is not None and (nodes := hits.within(current)):
                self._draw(nodes)

    def _draw(self, nodes: Sequence[Hit]) -> None:
        assert self._found
        layer, sentence = self._found.layer, nodes[0].sentence
        tree = marked_tree(layer.corpus, layer.row_of(sentence))
        self.trees.right.title.setText(f"{layer.name.capitalize()}, sentence {sentence + 1:,}")
        self.trees.show_trees(None, tree.with_found(hit[1:] for hit in nodes), ("", ""))

    def _open_cell(self, title: str, matches: Array) -> None:
        if self._found and not self._is_stale:
            hits = self._found.table.hits.take(matches)
            self._session.show_only(FilterTitle(title, [hits]), hits.sentences)
            self._follow_sentence()

    def _open_in_trees(self) -> None:
        if self._found and self.view.current_match is not None:
            hits = self._found.table.hits
            self._session.show_only(FilterTitle(self._found.table.pattern, [hits]), hits.sentences)
        self.trees_asked.emit()

    def _mark(self, is_right: bool) -> None:
        if self._found and (match := self.view.current_match) is not None:
            self.marks.toggle(self._found.table.hits, match, is_right)
            self.view.step()
            self._enable()

    def _refine(self) -> None:
        assert self._found
        right, wrong = self.marks.list_matches(True), self.marks.list_matches(False)
        work = partial(refine, self.marks.base, self._found.layer, right, wrong)
        self._session.jobs.start(_JOB, "Refining", work, self._use_refined, self._refuse)

    def _use_refined(self, refined: Refinement) -> None:
        self._remark = f"Added: {'; '.join(refined.added)}. " if refined.added else ""
        if refined.left:
            left = format_count(refined.left, "wrong match", "wrong matches")
            self._remark += f"No simple condition tells {left} from the right ones."
        self.pattern.setText(refined.pattern)
        self.pattern.setCursorPosition(0)
        self._outdate()

    def _list_columns(self, menu: QMenu) -> None:
        menu.clear()
        menu.addAction("&Add a column of patterns…", partial(self._edit_column, None))
        for coding in self._codings:
            menu.addAction(
                escape_mnemonics(f"Edit “{coding.name}”…"), partial(self._edit_column, coding)
            )

    def _edit_column(self, old: Coding | None) -> None:
        def chosen(new: Coding | None) -> None:
            kept = [new if each is old else each for each in self._codings] + [new] * (old is None)
            self._codings = tuple(filter(None, kept))
            self._outdate()

        try:
            show_dialog(ColumnDialog(self, read_query(self.pattern.text()), old, chosen))
        except PatternError as error:
            self._refuse(error)

    def _replace(self) -> None:
        def replaced(done: ReplacementResult) -> None:
            if done.replaced and self.layer.value == GOLD:
                self.layer.show_value(CORRECTED)
            count = format_count(done.replaced, "match", "matches")
            self._remark = f"Replaced {count}. Edit > Undo takes it all back."
            self._outdate()
            if done.left_out:
                heading = (
                    f"{format_count(len(done.left_out), 'match was', 'matches were')} left out."
                )
                inform(self, heading, "\n".join(done.left_out))

        assert self._found
        wrong = {match for match, is_right in self.marks.by_row.items() if not is_right}
        show_dialog(ReplaceDialog(self, self._session, *self._found[:2], wrong, replaced))

    def _edit_example(self) -> None:
        if source := self._source:
            self._ask_example(self.layer.value, source.sentence, lambda _: source.selected)
        else:
            self.find_like(self.layer.value, None, [])

    def find_like(self, name: str, tree: MarkedTree | None, nodes: Sequence[int]) -> None:
        """Open the search-by-example dialog for the current sentence.

        Args:
            name: The layer to search.
            tree: The tree on screen in which ``nodes`` are numbered, if any.
            nodes: The nodes to start with selected.
        """

        def select(example: ExampleTree) -> list[SelectedNode]:
            selected: list[SelectedNode] = []
            for node in MarkedTree(example.record).find_same(tree, nodes) if tree else ():
                if example.can_select(node) and len(selected) < MAX_SELECTED:
                    selected = example.select(selected, node)
            return selected

        if self._session.current is not None:
            self._ask_example(name, self._session.current, select)

    def _ask_example(
        self, name: str, sentence: int, select: Callable[[ExampleTree], list[SelectedNode]]
    ) -> None:
        state, visible, jobs = self._session.state, self._session.visible, self._session.jobs
        if not (state and visible):
            return

        def work(_: Report) -> tuple[SearchLayer, ExampleTree, list[SelectedNode]]:
            layer = open_layer(visible.layers, name, _ANY, state.annotations)
            example = ExampleTree(layer.corpus, layer.row_of(sentence))
            return layer, example, select(example)

        def chosen(pattern: str, selected: list[SelectedNode]) -> None:
            same = self._source and [each.name for each in self._source.selected]
            is_same = same == [each.name for each in selected]
            self.show_search(SavedSearch(pattern, name, self._codings if is_same else ()))
            self.view.table.setFocus()
            self._source = _PatternExample(sentence, selected)

        def ask(found: tuple[SearchLayer, ExampleTree, list[SelectedNode]]) -> None:
            show_dialog(ExampleDialog(self.window(), jobs, *found, chosen))

        jobs.start(_EXAMPLE_JOB, "Searching", work, ask)
