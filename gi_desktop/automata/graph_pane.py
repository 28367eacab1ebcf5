"""A pane with one learner's automaton, and the controls for how many of its arrows are drawn."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, QTimer
from PySide6.QtWidgets import QSlider, QSpinBox, QWidget

from engine.application.drawing.graph_files import GRAPH_FORMATS, save_graph
from engine.application.drawing.graph_geometry import GraphLayout
from engine.application.drawing.graph_layout import READABLE, lay_out_graph, lay_out_to_fit
from engine.models.automata.automaton import (
    Automaton,
    AutomatonKey,
    AutomatonPath,
    Symbols,
    automaton_title,
)
from engine.models.automata.excerpt import AutomatonExcerpt, rank_arrows
from engine.models.automata.explanations import describe_path
from engine.models.automata.usage import sentences_using
from engine.support.formatting import format_count, truncate
from gi_desktop.automata.graph_view import GraphView
from gi_desktop.automata.page import AutomatonSelection
from gi_desktop.automata.study import LearnedAutomata
from gi_desktop.file_dialogs import save_in_a_job
from gi_desktop.jobs import Report
from gi_desktop.widgets import ElidedLabel, button, caption, column, label, plain_tooltip, row

_KEYS = (
    "The lower number in a double circle is the probability of ending there. "
    "Scroll or press + and - to zoom. Drag a state to move it, or the background to pan. Click a "
    "state to see its neighbours, or an arrow to list its sentences (Space, then Enter)."
)


def _slider_stops(total: int) -> list[int]:
    """Return the arrow count at each slider position: steps of one up to 40, then of 20%."""
    stops = list(range(min(total, 1), min(total, 40) + 1))
    while stops[-1] < total:
        stops.append(min(round(stops[-1] * 1.2), total))
    return stops


class GraphPane(QWidget):
    def __init__(self, focus: AutomatonSelection, name: str) -> None:
        super().__init__()
        self._focus, self._jobs, self._job = focus, focus.session.jobs, f"layout of {name}"
        self._automaton: Automaton | None = None
        self._key: AutomatonKey = focus.key
        self._path: AutomatonPath | None = None
        self._first = ""
        # The number of arrows to draw. With None, the layout shows as many as can be read.
        self._count: int | None = None
        self._stops, self._room = [0], (0, 0)
        self.title, self.verdict, self.shown = ElidedLabel(), ElidedLabel(), ElidedLabel()
        self.view = GraphView(name)
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName(f"{name}: arrows shown")
        self.slider.setToolTip(
            plain_tooltip("Move left to hide rare arrows, or right to show more.")
        )
        self.slider.setMaximumWidth(260)
        self.around = QSpinBox(minimum=-1, value=-1)
        self.around.setSpecialValueText("all")
        self.around.setKeyboardTracking(False)
        self.around.setAccessibleName(f"{name}: show only the neighbours of state")
        self.around.setToolTip(
            plain_tooltip("Show one state and its neighbours. Or click the state.")
        )
        self.fit = button("Fit", self._reset, "Zoom to fit all that is drawn.")
        self.export = button("Export…", self._export, "Save as SVG, PDF, PNG, DOT or GraphML.")
        self.fit.setMaximumWidth(self.fontMetrics().horizontalAdvance("Fit") + 30)
        amount = (caption("Arrows", self.slider), (self.slider, 9), caption("State", self.around))
        tools = row(*amount, self.around, None, self.fit, self.export)
        layout = column(self.title, (self.view, 1), self.verdict, self.shown, tools)
        layout.setSpacing(3)
        self.setLayout(layout)
        self.verdict.setFont(label(bold=True).font())

        self._later = QTimer(self, singleShot=True, interval=150)
        self._later.timeout.connect(self._lay_out_if_resized)
        self.view.resized.connect(self._later.start)
        self.view.state_clicked.connect(self._toggle_neighbours)
        self.view.arrow_clicked.connect(self._list_sentences)
        self.slider.valueChanged.connect(lambda at: self._lay_out(self._stops[at]))
        self.around.valueChanged.connect(lambda _: self._lay_out(None))

    def show_automaton(
        self, learned: LearnedAutomata, key: AutomatonKey, symbols: Symbols | None
    ) -> None:
        """Show the automaton for ``key``, with the path of ``symbols`` highlighted.

        The arrows of that path are drawn however rare they are.
        """
        self._key = own = learned.key_for(key)
        automaton, before = learned.model.get(own), self._path
        read = symbols if symbols is None or own == key else (key[0], *symbols)
        self._path = automaton.path(read) if automaton and read is not None else None
        self.verdict.show_text(
            describe_path(self._path, learned.model.alphabet) if self._path else ""
        )
        self.verdict.setVisible(self._path is not None)
        self.setEnabled(automaton is not None)
        if automaton is None:
            self._automaton = None
            self._jobs.drop(self._job)
            self.title.show_text(learned.title)
            self.shown.show_text("")
            self.view.show_graph(
                None, f"{learned.title} has no automaton for the {automaton_title(key)}."
            )
            return
        alpha = learned.model.alphas.get(own)
        tuned = f" ({alpha:.2g})" if learned.learner and learned.learner.bits else ""
        size = f"{format_count(automaton.states, 'state')}, {format_count(automaton.edges, 'edge')}"
        self.title.show_text(f"{learned.title}{tuned}: {size}; {automaton_title(own)}")
        first = key[0] if own != key else ""
        if (automaton, first) != (self._automaton, self._first):
            self._automaton, self._first, self._count = automaton, first, None
            self.view.show_graph(None, "Drawing…")
        self.view.highlight(self._path)
        graph = self.view.graph
        if not graph or (self._path != before and not self._pinned() <= graph.routes.keys()):
            with QSignalBlocker(self.around):
                self.around.setRange(-1, automaton.states - 1)
                self.around.setValue(-1)
            self._lay_out(self._count)

    def _pinned(self) -> set[tuple[int, int]]:
        return {(step.source, step.target) for step in self._path.steps} if self._path else set()

    def _lay_out(self, count: int | None) -> None:
        if (automaton := self._automaton) is None:
            return
        around = self.around.value() if self.around.value() >= 0 else None
        pinned, downwards = self._pinned(), bool(self.view.graph and self.view.graph.downwards)
        self._count, self._room = count, (self.view.width(), self.view.height())
        room, first = self._room, self._first

        def work(report: Report) -> GraphLayout:
            ranked, check = rank_arrows(automaton, around, first), partial(report, "")
            excerpt = AutomatonExcerpt(automaton, ranked, 0, pinned, around or 0)
            if count is None:
                return lay_out_to_fit(excerpt, *room, check)
            return lay_out_graph(replace(excerpt, count=count), downwards, check)

        self._jobs.start(self._job, "Drawing", work, self._arrived, cancelled=self._cancelled)

    def _arrived(self, layout: GraphLayout) -> None:
        excerpt = layout.excerpt
        self.view.show_graph(layout)
        self._stops = _slider_stops(len(excerpt.ranked))
        with QSignalBlocker(self.slider):
            self.slider.setRange(0, len(self._stops) - 1)
            self.slider.setValue(sum(stop < excerpt.count for stop in self._stops))
        near = f" at state {excerpt.centre}" if self.around.value() >= 0 else ""
        arrows = format_count(len(excerpt.ranked), "arrow") + near
        if len(layout.routes) == len(excerpt.ranked):
            text = f"Showing all: {format_count(len(layout.places), 'state')} and {arrows}."
        else:
            text = (
                f"Showing {format_count(len(layout.places), 'state')} and {len(layout.routes)} of "
                f"{arrows}, with {int(excerpt.coverage)}% of the steps taken."
            )
        small = self.view.zoom < READABLE / 2
        key = " Zoom in to read it." if small else " Sequences end in double circles."
        fits = self.fontMetrics().horizontalAdvance(text + key) < self.width()
        self.shown.show_text(text + key * fits, _KEYS)
        self._lay_out_if_resized()

    def _cancelled(self) -> None:
        if self.view.graph is None:
            self.view.show_graph(None, "Drawing was cancelled. Fit starts it again.")

    def _lay_out_if_resized(self) -> None:
        """Redo an automatic layout that the user has not moved, if the size has changed much."""
        sizes = zip(self._room, (self.view.width(), self.view.height()), strict=True)
        changed = any(not 0.93 * old <= new <= 1.2 * old for old, new in sizes)
        if changed and self._count is None and self.view.untouched and self.isVisible():
            self._lay_out(None)

    def _reset(self) -> None:
        self.view.fit()
        if self.view.graph is None:
            self._lay_out(None)

    def _toggle_neighbours(self, state: int) -> None:
        self.around.setValue(-1 if state == self.around.value() else state)

    def _list_sentences(self, source: int, target: int) -> None:
        study, key, graph = self._focus.study, self._key, self.view.graph
        if study and graph:
            ends, automaton = (source, target), graph.excerpt.automaton
            symbols = truncate(" ".join(s.symbol for s in graph.routes[ends].arrow.steps), 24)
            title = f"{automaton_title(key)}: {symbols} from state {source} to {target}"
            self._jobs.start(
                "sentences of an arrow",
                "Finding sentences",
                lambda _: sentences_using(study.data.material, key, automaton, ends),
                partial(self._focus.list_sentences, title, study),
            )

    def _export(self) -> None:
        if graph := self.view.graph:
            save_in_a_job(
                self,
                self._jobs,
                automaton_title(self._key),
                GRAPH_FORMATS,
                partial(save_graph, graph),
            )
