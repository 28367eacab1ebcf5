"""The Learning tab: review queue, learning curve, and doubtful or conflicting annotation."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QGridLayout, QWidget

from engine.application.analysis.result import AnalysisResult
from engine.application.drawing.learning_plots import draw_corrections, draw_learning_curve
from engine.application.drawing.plots import Draw
from engine.application.review import contradictions
from engine.application.review.cross_validation import TrainingSet
from engine.application.review.effort import EffortHistory
from engine.application.review.error_detection import (
    FEWEST_SENTENCES,
    SuspectSpan,
    find_suspect_spans,
)
from engine.application.review.learning_curve import (
    FEWEST_DONE,
    LearningCurve,
    measure_learning_curve,
)
from engine.models.induction import span
from engine.models.induction.adaptive import METHOD
from gi_desktop.learning.location_table import WAITING, CorpusLocation, LocationTable, span_text
from gi_desktop.learning.queue_pane import ReviewQueuePane
from gi_desktop.session import Session
from gi_desktop.views.lazy_page import LazyPage
from gi_desktop.views.plot import PlotView
from gi_desktop.widgets import ElidedLabel, ValueComboBox, button, column, label, panel, row

_JOB, _LISTED, _CURVE_HEIGHT = "learning", 500, 250
_NOTHING_OPEN = "Open a corpus, and correct the chunks of a few sentences."
_TOO_FEW = f"Mark at least {FEWEST_DONE} sentences as done to see what they teach."
_ONLY_BASE_CHUNKS = (
    f"The curve needs {FEWEST_DONE} done sentences with whole phrases. Those that have only base "
    "chunks, with no larger phrase above them, do not count."
)
_NO_CORRECTIONS = "Finish whole trees with the span parser to see how many corrections each needed."
_PLOTS = (
    ("curve", "Learning curve", "F1 by the number of annotated sentences."),
    (
        "corrections",
        "Corrections per sentence",
        "How far each finished tree was from its proposal.",
    ),
)


class LearningTab(LazyPage, QWidget):
    """The tab computes only while it is visible.

    ``words_asked`` carries a span of the current sentence that is to be selected.
    """

    words_asked = Signal(int, int)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._shown: AnalysisResult | None = None
        self.adopt = button("Use the Adaptive method", lambda: session.use_method(METHOD.name))
        other = "The method in use does not learn from corrections. This is what Adaptive would do."
        self.banner = panel(row((label(other, wrap=True), 1), self.adopt))
        self.queue = ReviewQueuePane(session, self._go)
        self.doubts = LocationTable("Doubted annotations", ("#", "Why", "Words"), self._go)
        self.contradictions = LocationTable(
            "Contradictions", ("#", "Here", "But", "Words"), self._go
        )
        self.curve, self.basis = PlotView("Learning curve", session.jobs), ElidedLabel()
        # Rendering is a job, so a plot whose height changed with the status bar would redraw for
        # ever.
        self.curve.setFixedHeight(_CURVE_HEIGHT)
        self.export = button("Export…", lambda: self.curve.export("learning curve"))
        self.plots = ValueComboBox("What to plot", _PLOTS, lambda _: self._plot())
        self._curve: tuple[LearningCurve | None, str] = None, ""
        heading = row(self.plots, None, self.export)
        curve = panel(column(heading, (self.curve, 1), self.basis))
        grid = QGridLayout()
        grid.setSpacing(12)
        for at, part in enumerate((self.queue, curve, self.doubts, self.contradictions)):
            grid.addWidget(part, *divmod(at, 2))
        grid.setRowStretch(1, 1)
        grid.setColumnStretch(0, 1)
        grid.setColumnStretch(1, 1)
        self.setLayout(column(self.banner, (grid, 1), margin=10))
        session.result_changed.connect(self.refresh)
        session.model_changed.connect(self.refresh)
        self._say(_NOTHING_OPEN)

    def hideEvent(self, event: QHideEvent) -> None:
        if self._session.jobs.is_running(_JOB):
            self._session.jobs.drop(_JOB)
            self._shown = None

    def refresh(self) -> None:
        if not self.isVisible():
            self._shown = None  # Do not keep an old result in memory.
        super().refresh()

    def _go(self, place: CorpusLocation) -> None:
        self._session.select(place[0])
        self.words_asked.emit(*place[1:])

    def _say(self, hint: str) -> None:
        for pane in (self.queue, self.doubts, self.contradictions):
            pane.say(hint)
        self._show_curve(None, hint)

    def fill(self) -> None:
        session, result = self._session, self._session.result
        is_span = session.settings.method == span.METHOD.name
        self.banner.setVisible(
            bool(result and not is_span and result.settings.method != METHOD.name)
        )
        if is_span and (visible := session.visible) and isinstance(visible.model, span.SpanModel):
            # Do not wait for the span parser to parse the corpus, which nothing here needs.
            last = self._shown
            is_same = last and (last.model, last.scope) == (visible.model, visible.scope)
            result = last if is_same else replace(visible, settings=session.settings)
        if result is None or result.model is None:
            self._shown = None
            session.jobs.drop(_JOB)
            self.queue.stop()
            ready = "Choose a method in the toolbar to see what corrections teach it."
            self._say(result.error_message or ready if result else _NOTHING_OPEN)
        elif result is not self._shown:
            self._shown = result
            self._say(WAITING)
            self.queue.refresh()
            self._run_steps(
                (
                    lambda course: contradictions.find_contradictions(course.evidence),
                    self._show_pairs,
                ),
                (find_suspect_spans, self._show_doubts),
                (measure_learning_curve, self._show_curve),
            )

    def _run_steps(
        self, *steps: tuple[Callable[[TrainingSet], Any], Callable[[Any], None]]
    ) -> None:
        """Run (compute, show) steps in jobs, one after another. Give the quickest first."""
        result, state = self._shown, self._session.state
        if not (steps and result and state):
            return
        (work, show), rest = steps[0], steps[1:]

        def arrived(value: Any) -> None:
            show(value)
            self._run_steps(*rest)

        self._session.jobs.start(
            _JOB,
            "Checking the annotation",
            lambda report: work(
                TrainingSet.of(result.scope, result.settings, state.corrections, report)
            ),
            arrived,
            cancelled=self._cancelled,
        )

    def _cancelled(self) -> None:
        self._shown = None
        self._say("Cancelled. Leave this tab and come back to try again.")

    def _located(
        self, found: SuspectSpan | contradictions.Occurrence
    ) -> tuple[CorpusLocation, str]:
        assert self._shown
        scope, (at, start, end) = self._shown.scope, found[:3]
        return (int(scope.indices[at]), start, end), span_text(scope.corpus.text, at, start, end)

    def _show_pairs(
        self, pairs: list[tuple[contradictions.Occurrence, contradictions.Occurrence]]
    ) -> None:
        rows, places = [], []
        for pair in pairs[:_LISTED]:
            for here, there in (pair, pair[::-1]):
                place, words = self._located(here)
                other = f"{there.said} in {self._located(there)[0][0] + 1:,}"
                rows.append((place[0] + 1, here.said, other, words))
                places.append(place)
        hint = "None. Words that you annotate in two ways, in like surroundings, are listed here."
        self.contradictions.show_rows(rows, places, hint)

    def _show_doubts(self, doubts: list[SuspectSpan]) -> None:
        located = [(doubt, *self._located(doubt)) for doubt in doubts[:_LISTED]]
        self.doubts.show_rows(
            [(place[0] + 1, doubt.why, words) for doubt, place, words in located],
            [place for _, place, _ in located],
            f"None. From {FEWEST_SENTENCES} annotated sentences on, each is checked against what "
            "the others teach.",
        )

    def _show_curve(self, curve: LearningCurve | None, hint: str = "") -> None:
        state = self._session.state
        if not (curve or hint):
            said = state.corrections.annotations.values() if state else ()
            hint = (
                _ONLY_BASE_CHUNKS if any(each.stops_at_base_chunks for each in said) else _TOO_FEW
            )
        self._curve = curve, hint
        self._plot()

    def _plot(self) -> None:
        (curve, hint), state = self._curve, self._session.state
        draw: Draw | None = (
            partial(draw_learning_curve, curve.points, curve.measure) if curve else None
        )
        basis = curve.basis if curve else ""
        if self.plots.value == "corrections":
            feedback = EffortHistory.of(state.annotations) if state else EffortHistory([])
            draw = partial(draw_corrections, feedback.corrections) if feedback.efforts else None
            basis, hint = "; ".join(feedback.summary()), _NO_CORRECTIONS
        self.curve.show_plot(draw, WAITING if draw else hint)
        self.basis.show_text(basis)
        self.export.setEnabled(draw is not None)
