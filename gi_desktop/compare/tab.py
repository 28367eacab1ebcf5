"""The Compare tab: run a grid of methods and chunk settings, and tabulate their scores.

A grid runs only when the user asks, and its results stay until the next one is done.
"""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QCheckBox, QTabWidget, QWidget

from engine.application.analysis.scope import Scope
from engine.application.comparing import tables
from engine.application.comparing.grid import paper_cells
from engine.application.comparing.paper import paper_tables
from engine.application.comparing.runs import Run
from engine.application.comparing.study import ComparisonStudy, run_study
from engine.application.drawing.plots import PICTURE_FORMATS
from engine.models.supervision.corrections import NO_CORRECTIONS
from engine.support.caching import LruCache
from gi_desktop.compare.bound_page import BoundPage
from gi_desktop.compare.controls import GridControls
from gi_desktop.compare.paired_comparison import PairedComparisonPage
from gi_desktop.compare.table_pages import GridPage, PaperPage
from gi_desktop.file_dialogs import save_in_a_job
from gi_desktop.messages import show_failure
from gi_desktop.session import Session
from gi_desktop.state import SessionState
from gi_desktop.views.lazy_page import LazyPage
from gi_desktop.views.placeholder import PlaceholderStack
from gi_desktop.views.plot import PlotView
from gi_desktop.widgets import button, column, label, panel, plain_tooltip, row

_JOB = "comparison"
_MODELS_KEPT = 24
_NOTHING_OPEN = "Open a treebank to compare methods on it."
_NO_GOLD = (
    "Comparing methods needs gold trees to score them against, and this corpus has none.\n\n"
    "Open a treebank of the same language, even a small one. Or try each method under Method, and "
    "judge its trees in the Trees tab."
)
_START = (
    "Which method is best on this treebank, and what do chunks add?\n\n"
    "Tick methods, chunks, levels and strategies in the four menus above, and press Compare."
)
_START_PAPER = (
    "“Run the paper's tables” tries the current method as in Santamaría and Araujo's paper on "
    "chunk supervision: with each kind of chunk, at two levels, by both strategies, on sentences "
    "of up to 10 and 30 words."
)
_OUT_OF_DATE = "The settings have changed since this was worked out. Run it again to renew it."


class _ShownStudy(NamedTuple):
    study: ComparisonStudy
    is_paper: bool
    basis: tuple[object, ...]


class CompareTab(LazyPage, QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._scope: Scope | None = None
        self._shown: dict[QWidget, _ShownStudy] = {}
        self._method_chosen = False
        self.controls = GridControls()
        self.corrected = QCheckBox("My edits")
        self.corrected.setAccessibleName("Use my corrections")
        self.corrected.setToolTip(
            plain_tooltip("Give your corrections to every run but the baselines.")
        )
        self.run = button("Compare", partial(self._start, False), "Run every combination")
        self.run_paper = button("Run the paper's tables", partial(self._start, True), _START_PAPER)
        self.export = button("Export…", self._export, "Save as CSV or LaTeX, or the plot.")
        self.stale = label(_OUT_OF_DATE, bold=True)
        self.stale.setContentsMargins(6, 0, 6, 0)
        self.grid, self.paper = GridPage(), PaperPage()
        self.plot = PlotView("F1 of each run", session.jobs)
        self.duel, self.bound = PairedComparisonPage(session), BoundPage(session)
        self.pages = QTabWidget(documentMode=True)
        self.pages.setAccessibleName("Views of the comparison")
        titles = ("Table", "Plot", "Paper's tables", "Side by side", "UNTS bound")
        pages = (self.grid, self.plot, self.paper, self.duel, self.bound)
        for page, title in zip(pages, titles, strict=True):
            self.pages.addTab(page, title)
        help = "The best score of any grammar in which a run of tags is a phrase always or never"
        self.pages.setTabToolTip(pages.index(self.bound), help)
        help = "The tables of the paper on chunk supervision, computed on this corpus"
        self.pages.setTabToolTip(pages.index(self.paper), help)
        actions = (self.corrected, self.run, None, self.run_paper, self.export)
        layout = column(panel(row(self.controls, *actions, margin=6)), self.stale, (self.pages, 1))
        layout.setSpacing(0)
        self.body = PlaceholderStack()
        self.body.hold(layout)
        self.setLayout(column(self.body))

        self.controls.methods.changed.connect(self._keep_methods)
        self.corrected.clicked.connect(self.refresh)
        self.grid.runs_chosen.connect(self._open_runs)
        self.pages.currentChanged.connect(self.refresh)
        session.corpus_changed.connect(self._forget)
        session.text_changed.connect(self._forget)
        session.state_changed.connect(self.refresh)
        session.corrections_changed.connect(self.refresh)
        self._forget()

    def _forget(self) -> None:
        self._session.jobs.drop(_JOB)
        self._scope, self._shown = None, {}
        self.duel.forget()
        self.plot.show_plot(None, _START)
        for page, hint in ((self.grid, _START), (self.duel, _START), (self.paper, _START_PAPER)):
            page.say(hint)
        self.refresh()

    def _keep_methods(self) -> None:
        self._method_chosen = True
        self.refresh()

    def _basis(self, state: SessionState, is_paper: bool) -> tuple[object, ...]:
        """Return the settings that a study depends on, to tell later whether it is out of date."""
        settings = state.settings
        corrections = state.corrections if self.corrected.isChecked() else NO_CORRECTIONS
        method = (settings.method, settings.options) if is_paper or settings.options else None
        shared = state.corpus, state.chunk_source, settings.protocol, settings.seed, corrections
        return (*shared, method, None if is_paper else settings.max_length)

    def fill(self) -> None:
        state = self._session.state
        if state is None or not state.corpus.has_tree.any():
            self.body.say(_NO_GOLD if state else _NOTHING_OPEN)
            return
        self.body.reveal()
        if not self._method_chosen and state.settings.method in self.controls.methods.offered:
            self.controls.methods.tick([state.settings.method])
        self.corrected.setVisible(bool(state.corrections.annotations))
        self.run.setEnabled(bool(self.controls.methods.values))
        shown = self._shown.get(self.pages.currentWidget())
        self.export.setEnabled(shown is not None)
        self.stale.setVisible(bool(shown and shown.basis != self._basis(state, shown.is_paper)))

    def _own_scope(self, state: SessionState) -> Scope:
        """Return a scope with its own model cache, so the grid does not evict the window's."""
        old, new = self._scope, state.scope
        same = old and old.whole is new.whole and old.max_length == new.max_length
        models = old.models if old and same else LruCache(_MODELS_KEPT)
        self._scope = replace(new, saved_model=None, models=models)
        return self._scope

    def _start(self, is_paper: bool) -> None:
        if (state := self._session.state) is None:
            return
        scope, basis = self._own_scope(state), self._basis(state, is_paper)
        cells = (paper_cells if is_paper else self.controls.grid.cells)(state.settings)
        corrections = state.corrections if self.corrected.isChecked() else NO_CORRECTIONS
        seconds = self.bound.seconds.value()
        page = self.paper if is_paper else self.grid
        if is_paper or self.pages.currentWidget() is not self.plot:
            self.pages.setCurrentWidget(page)
        self._hint_at_work(page)

        def failed(error: Exception) -> None:
            self._hint_at_work(None)
            show_failure(self, "The comparison could not be made.", error)

        self._session.jobs.start(
            _JOB,
            "Comparing",
            partial(run_study, scope, cells, corrections, not is_paper, seconds),
            lambda study: self._arrived(_ShownStudy(study, is_paper, basis)),
            failed,
            partial(self._hint_at_work, None),
        )

    def _hint_at_work(self, page: PlaceholderStack | None) -> None:
        for each, hint in ((self.grid, _START), (self.paper, _START_PAPER)):
            each.hint.setText("Comparing… The status bar has Cancel." if each is page else hint)

    def _arrived(self, shown: _ShownStudy) -> None:
        page = self.paper if shown.is_paper else self.grid
        self._shown |= dict.fromkeys((page, self.plot, self.duel), shown)
        page.show_study(shown.study)
        self.plot.show_plot(tables.study_plot(shown.study))
        self.duel.show_study(shown.study)
        self.refresh()

    def _open_runs(self, runs: list[Run]) -> None:
        self._shown[self.duel] = self._shown[self.grid]
        self.duel.show_study(self._shown[self.grid].study, runs)
        self.pages.setCurrentWidget(self.duel)

    def _export(self) -> None:
        study, is_paper, _ = self._shown[self.pages.currentWidget()]
        sheets = paper_tables(study) if is_paper else [tables.grid_table(study)]
        groups = [tables.TABLE_FORMATS, PICTURE_FORMATS]
        groups = groups[::-1] if self.pages.currentWidget() is self.plot else groups
        save = partial(tables.export, study, sheets)
        save_in_a_job(self, self._session.jobs, "comparison", {**groups[0], **groups[1]}, save)
