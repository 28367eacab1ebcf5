"""The search box for words, tags and tree patterns. Its matches filter the sentence list."""

from functools import partial

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLineEdit, QMenu, QToolButton, QWidget

from engine.application.analysis.result import AnalysisResult
from engine.application.analysis.scope import Scope
from engine.application.analysis.settings import Settings
from engine.application.project.searches import SavedSearch, open_layer
from engine.application.search.execution import explain_no_match, find, warn_of_function_tags
from engine.application.search.hits import Hits
from engine.application.search.layers import CHUNKS, CORRECTED, GOLD, INDUCED, default_layer
from engine.application.search.pattern import PatternError
from engine.application.search.query import EXAMPLES, Query, read_query
from engine.data.corpus.corpus import Corpus
from engine.models.supervision.corrections import NO_CORRECTIONS
from engine.support.errors import SettingError
from engine.support.formatting import format_count
from gi_desktop.jobs import Report
from gi_desktop.keys import localise_shortcuts
from gi_desktop.session import Session
from gi_desktop.state import FilterTitle
from gi_desktop.widgets import (
    ValueComboBox,
    button,
    column,
    escape_mnemonics,
    label,
    panel,
    plain_tooltip,
    row,
)

_JOB = "search"
LAYER_CHOICES = [
    (GOLD, "Gold", "The corpus's own trees or chunks"),
    (CORRECTED, "Corrected", "Your own trees, and the corpus's for the other sentences"),
    (INDUCED, "Induced", "The induced trees, or a parser's. An induced phrase is X."),
    (CHUNKS, "Chunks", "The chunks that are switched on, and your own"),
]
_HELP = localise_shortcuts(
    "Words and tags in a row, or a Tregex pattern. Press Enter to search (Ctrl+F).\n"
    "A < B  parent of;  A << B  above;  A $ B  sister of;  A . B  just before;  ! not\n"
    "@NP  also NP-SBJ;  /^VB/  a regular expression;  __  anything;  PP{missing}  not found"
)


def initial_layer(corpus: Corpus) -> str:
    return GOLD if corpus.has_tree.any() or corpus.has_chunks.any() else INDUCED


class SearchBox(QWidget):
    table_asked = Signal(object)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._found: FilterTitle | None = None
        # The last search's inputs. Keeping its result instead would hold that in memory for too
        # long.
        self._last: tuple[Query, Scope, Settings] | None = None
        self.field = QLineEdit(placeholderText="Find words, tags, NP < PP", clearButtonEnabled=True)
        self.field.setAccessibleName("Search")
        self.field.setToolTip(plain_tooltip(_HELP))
        self.layer = ValueComboBox("Layer to search", LAYER_CHOICES, lambda _: self.search())
        self.examples = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        self.examples.setText("?")
        self.examples.setAccessibleName("Examples")
        self.examples.setToolTip(plain_tooltip("Examples to try"))
        menu = QMenu(self)
        for pattern, meaning in EXAMPLES:
            menu.addAction(
                escape_mnemonics(f"{meaning}\t{pattern}"), partial(self.search_for, pattern)
            )
        self.examples.setMenu(menu)
        self.message = label(wrap=True)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.stop = button("Stop", self._stop, "Cancel the search")
        self.table = button("Table", self._ask_table, "Count, export or replace these matches")
        self._report = panel(row((self.message, 1), self.stop, self.table))
        self.setLayout(column(row((self.field, 1), self.layer, self.examples), self._report))
        self.setContentsMargins(4, 4, 4, 0)
        self.field.returnPressed.connect(self.search)
        self.field.textChanged.connect(lambda text: None if text else self.search())
        session.corpus_changed.connect(self._start_afresh)
        session.result_changed.connect(self._follow_result)
        session.filter_changed.connect(self._follow_filter)
        self._start_afresh()

    def focus(self) -> None:
        self.field.setFocus()
        self.field.selectAll()

    def search_for(self, text: str) -> None:
        self.field.setText(text)
        self.search()

    def search(self) -> None:
        session = self._session
        session.jobs.drop(_JOB)
        self.field.setModified(False)
        if not self.field.text().strip():
            self._say("")
            if self._is_shown:
                session.show_only("", None)
        elif session.result:
            try:
                query = read_query(self.field.text())
            except PatternError as error:
                self._failed(error)
                return
            self.layer.show_value(default_layer(query, self.layer.value))
            self._start(query, session.result, keep_current=False)

    @property
    def _is_shown(self) -> bool:
        return self._session.list_filter is not None and self._session.list_filter[0] is self._found

    def _start(self, query: Query, result: AnalysisResult, keep_current: bool) -> None:
        name, session = self.layer.value, self._session
        self._last = query, result.scope, result.settings
        annotations = session.state.annotations if session.state else NO_CORRECTIONS

        def work(report: Report) -> tuple[Hits, str]:
            layer = open_layer(result.layers, name, query, annotations)
            hits = find(query, layer, report)
            return hits, (warn_of_function_tags if hits.count else explain_no_match)(query, layer)

        def done(outcome: tuple[Hits, str]) -> None:
            hits, reason = outcome
            self._found = FilterTitle(query.text, [hits])
            listed = np.asarray(hits.sentences, np.int64)
            if keep_current and session.current is not None and session.current not in listed:
                listed = np.insert(listed, listed.searchsorted(session.current), session.current)
            session.show_only(self._found, listed)
            total = format_count(hits.count, "match", "matches") if hits.count else "No match"
            self._say(f"{total} for {query.reading}. {reason}")
            self.table.setVisible(hits.count > 0)

        if not keep_current:
            self._say("Searching…", running=True)
        stopped = partial(self._say, "The search was stopped.")
        session.jobs.start(_JOB, "Searching", work, done, self._failed, stopped)

    def _ask_table(self) -> None:
        self.table_asked.emit(SavedSearch(str(self._found), self.layer.value))

    def _stop(self) -> None:
        self._session.jobs.drop(_JOB)
        self._say("The search was stopped.")

    def _failed(self, error: Exception) -> None:
        if self._is_shown:
            self.field.setModified(True)  # This keeps the pattern in the box, to be corrected.
            self._session.show_only("", None)
            self.field.setModified(False)
        if isinstance(error, PatternError):
            self._say(error.summary)
            self.field.setSelection(min(error.position, len(self.field.text()) - 1), 1)
        elif isinstance(error, SettingError):
            self._say(f"{str(error)[:1].upper()}{str(error)[1:]}.")
        else:
            self._say("")
            self._session.jobs.failed.emit(error)

    def _say(self, text: str, running: bool = False) -> None:
        self.message.setText(text.strip())
        self.stop.setVisible(running)
        self.table.hide()
        self._report.setVisible(bool(text))

    def _start_afresh(self) -> None:
        self._session.jobs.drop(_JOB)
        self._found = self._last = None
        self.field.clear()
        self._say("")
        self.setEnabled(False)
        if state := self._session.state:
            self.layer.show_value(initial_layer(state.corpus))

    def _follow_result(self) -> None:
        """Search again where new trees may change the answer."""
        result = self._session.result
        self.setEnabled(result is not None)
        if result and result.comparison is None and result.induction is None:
            self.layer.show_value(GOLD)
        if not (result and self._last and (self._is_shown or self._session.jobs.is_running(_JOB))):
            return
        query, scope, settings = self._last
        if self.layer.value != GOLD or query.marks or scope is not result.scope:
            # A sentence stays in the list while the user is correcting it.
            edited = scope is result.scope and settings == result.settings
            self._start(query, result, keep_current=edited and self._is_shown)

    def _follow_filter(self) -> None:
        if not self._is_shown:
            self._found = None
            self._session.jobs.drop(_JOB)
            self._say("")
            # Clear the pattern, which no longer describes the list, unless it is being typed.
            if not self.field.isModified():
                self.field.clear()
