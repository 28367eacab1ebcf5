"""The status bar: the corpus score, its protocol, and any work in progress."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QProgressBar, QStatusBar

from engine.application.analysis.result import AnalysisResult
from engine.application.project.editor import AnnotationTask
from engine.application.review.effort import RECENT, EffortHistory
from engine.evaluation.protocols import PROTOCOLS
from engine.support.formatting import format_count, format_score
from gi_desktop.session import Session
from gi_desktop.state import Mode, SessionState
from gi_desktop.views.live_curve import LiveCurve
from gi_desktop.widgets import ElidedLabel, ValueComboBox, button, caption, label, panel, row

# The progress bar appears only after this delay. Most jobs end sooner, and a bar that flashed for
# each would distract.
_PROGRESS_DELAY_MILLISECONDS = 300
_SUPERVISION_HELP = (
    "Some gold brackets are handed over to the method as chunks. “The rest” is the score with "
    "those brackets taken out of both trees."
)
_FEEDBACK_HELP = (
    f"Your last {RECENT} finished trees, against what the parser proposed for each before it had "
    "seen it. A wrong bracket or tag is one correction. Errors that you let stand do not count."
)


class StatusBar(QStatusBar):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.score = label(bold=True)
        self.saved = label()
        self.details = ElidedLabel()
        self.activity = ElidedLabel(Qt.AlignmentFlag.AlignRight)
        self.activity.setMaximumWidth(320)
        bar = QProgressBar(minimum=0, maximum=0, textVisible=False)
        bar.setFixedSize(70, 12)
        bar.setAccessibleName("Working")
        self.cancel = button("Cancel", session.jobs.cancel_all)
        self._working = panel(row(LiveCurve(session), self.activity, bar, self.cancel))
        protocols = [(name, name, protocol.help) for name, protocol in PROTOCOLS.items()]
        self.protocol = ValueComboBox(
            "Protocol", protocols, lambda name: session.change(protocol=name)
        )
        self._protocol = panel(row(caption("&Protocol", self.protocol), self.protocol))
        line = row(self.score, (self.details, 1), self._working, self._protocol, self.saved)
        line.setContentsMargins(6, 0, 6, 0)
        line.setSpacing(12)
        self.addPermanentWidget(panel(line), 1)
        # The bar must not grow when work starts, or every view above it would be resized.
        self.setMinimumHeight(self.sizeHint().height())
        self._working.hide()
        self._patience = QTimer(self, singleShot=True, interval=_PROGRESS_DELAY_MILLISECONDS)
        self._patience.timeout.connect(self._working.show)
        session.jobs.activity_changed.connect(self._show_activity)
        session.scores_changed.connect(self._show_result)
        session.state_changed.connect(self._show_result)
        session.mode_changed.connect(self._show_result)
        session.state_changed.connect(lambda: self.protocol.show_value(session.settings.protocol))
        self._show_result()

    def _show_activity(self, activity: str) -> None:
        self.activity.show_text(activity)
        if not activity:
            self._patience.stop()
            self._working.hide()
        elif not self._patience.isActive():
            self._patience.start()

    def _show_result(self) -> None:
        result = self._session.result
        comparison = result.comparison if result else None
        self._protocol.setVisible(comparison is not None and self._session.work is Mode.ANALYSE)
        self.score.setVisible(comparison is not None)
        if comparison:
            score = comparison.score
            rates = zip(("P", "R", "F1"), (score.precision, score.recall, score.f1), strict=True)
            self.score.setText(
                "   ".join(f"{name} {format_score(rate, 1)}" for name, rate in rates)
            )
            self.score.setToolTip(
                f"{score}: {score.matched:,} matched of {score.gold:,} gold and "
                f"{score.test:,} proposed brackets"
            )
        supervised = bool(result and result.induction and result.induction.is_supervised)
        state, help = self._session.state, _SUPERVISION_HELP if supervised and comparison else ""
        details = _describe_result(result, state) if result else []
        if state and not state.corpus.has_tree.any() and (finished := state.annotations.finished):
            details = [
                f"{len(finished):,} of {format_count(len(state.corpus), 'sentence')} finished"
            ]
            details += EffortHistory.of(state.annotations).summary()
            help = _FEEDBACK_HELP
        self.details.show_text("  ·  ".join(details), help)


def _describe_result(result: AnalysisResult, state: SessionState | None) -> list[str]:
    comparison, induction = result.comparison, result.induction
    details = [format_count(len(result.scope.indices), "sentence")]
    if comparison is None:
        is_chunking = state and state.task is AnnotationTask.CHUNKS
        if is_chunking and induction and induction.is_supervised:
            details.append(f"{format_count(len(induction.chunks.start), 'chunk')} used")
        if result.error_message:
            return details
        details.append("no gold trees, so no score")
        scope = result.scope
        if is_chunking and scope.chunk_source is None and not scope.whole.has_chunks.any():
            details.append("for automatic chunks, choose a chunker under “From”")
        return details
    if corrected := result.scope.corrected:
        details.insert(0, f"against {format_count(corrected, 'corrected tree')}")
    plain = result.score_without_chunks
    if induction and (own := len(induction.stored)):
        details.insert(0, f"with {format_count(own, 'tree')} of yours in place of induced ones")
    if induction and induction.is_supervised and plain and (result.settings.chunks or not own):
        gain = (comparison.score.f1 or 0) - (plain.f1 or 0)
        details[-1:-1] = [
            f"{gain:+.1f} over no chunks",
            f"{format_score(comparison.handed_over, 0)}% of gold given as chunks, "
            f"F1 {format_score(comparison.score_on_rest.f1, 1)} on the rest",
        ]
    if baseline := comparison.baseline:
        below = "BELOW the " * comparison.is_below_baseline
        details.insert(0, f"{below}baseline {format_score(baseline.score.f1, 1)} ({baseline.name})")
    if excluded := len(comparison.exclusions):
        details.append(f"{excluded:,} excluded (see Corpus > Score details)")
    if left_out := comparison.discontinuous_left_out:
        details.append(f"{format_count(left_out, 'discontinuous phrase')} left out")
    return details
