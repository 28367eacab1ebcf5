"""Posts notices about the Adaptive method.

They say how many other sentences a correction has changed, and where the annotation contradicts
itself. One suggests the method, once, to a user who is correcting without it.
"""

from PySide6.QtCore import QObject, Signal

from engine.application.analysis.result import AnalysisResult
from engine.application.review.changes import find_indirect_changes
from engine.application.review.contradictions import find_contradictions
from engine.application.review.cross_validation import TrainingSet
from engine.models.induction.adaptive import METHOD
from engine.models.induction.registry import get_method
from engine.models.supervision.corrections import Corrections
from engine.models.supervision.strategies import parses_as_units
from engine.support.arrays import Longs
from engine.support.formatting import format_count, format_score
from gi_desktop.jobs import Report
from gi_desktop.preferences import Preferences
from gi_desktop.session import Session
from gi_desktop.views.notices import NoticeBar

_JOB, _OFFERED = "learning news", "offered_adaptive"
_ENOUGH_TO_OFFER = 3
# Beyond this many annotated sentences, contradictions are sought only in the Learning tab.
_MOST_WATCHED = 2000
_HELD_BY_UNITS = (
    "Base chunks alone hardly change the other trees. Also mark the larger phrases, such as a PP "
    "with its NP, and press Enter. After about a dozen sentences the others follow."
)


class AdaptiveNotices(QObject):
    contradictions_asked = Signal()
    trees_asked = Signal()

    def __init__(self, session: Session, notices: NoticeBar, parent: QObject) -> None:
        super().__init__(parent)
        self._session, self._notices = session, notices
        self._last: tuple[AnalysisResult, Corrections] | None = None
        self._changed: Longs | None = None
        self._session.result_changed.connect(self._follow)

    def _follow(self) -> None:
        session, post = self._session, self._notices.post
        result, state = session.result, session.state
        session.jobs.drop(_JOB)
        if not (result and state and result.induction and result.settings.method == METHOD.name):
            self._last = None
            post("learned", "")
            post("contradictions", "")
            post("units", "")
            self._offer()
            return
        post("adaptive", "")
        last, corrections = self._last, state.corrections
        self._last = result, corrections
        settings = result.settings
        is_held = settings.chunks and parses_as_units(result.induction.model, settings.strategy)
        advice = _HELD_BY_UNITS if is_held and corrections.annotations else ""
        post("units", advice, {"Switch chunks off": self._switch_off})
        if last and (last[0].scope is not result.scope or last[0].settings != settings):
            last = None

        def work(report: Report) -> tuple[Longs | None, int]:
            changed = find_indirect_changes(*last, result, corrections) if last else None
            if not 1 < len(corrections.annotations) <= _MOST_WATCHED:
                return changed, 0
            course = TrainingSet.of(result.scope, result.settings, corrections, report)
            return changed, len(find_contradictions(course.evidence))

        def arrived(news: tuple[Longs | None, int]) -> None:
            self._changed, contradictions = news
            text = ""
            if last and news[0] is not None and (len(news[0]) or not advice):
                text = _describe_change(len(news[0]), last[0], result)
            post("learned", text, {"Show them": self._show} if "changed" in text else {})
            places = format_count(contradictions, "place")
            text = f"Your annotation contradicts itself in {places}." if contradictions else ""
            post("contradictions", text, {"Look": self.contradictions_asked.emit})

        session.jobs.start(_JOB, "Comparing trees", work, arrived)

    def _switch_off(self) -> None:
        self._session.change(chunks=(), strategy="correct")
        self.trees_asked.emit()

    def _show(self) -> None:
        self._session.show_only("changed by the last corrections", self._changed)
        self.trees_asked.emit()

    def _offer(self) -> None:
        state = self._session.state
        if self._session.result is None or state is None:
            self._notices.post("adaptive", "")
            return
        if state.parses or get_method(state.settings.method).learns_trees:
            self._notices.post("adaptive", "")
            return
        if Preferences().flag(_OFFERED):
            return
        said = state.corrections.annotations.values()
        if sum(bool(each.chunks or each.rejected) for each in said) >= _ENOUGH_TO_OFFER:
            Preferences().set(_OFFERED, True)
            self._notices.post(
                "adaptive",
                "With this method, a correction helps only its own sentence. The Adaptive method "
                "would learn from your corrections, and improve the other sentences too.",
                {"Use Adaptive": lambda: self._session.use_method(METHOD.name)},
            )


def _describe_change(count: int, before: AnalysisResult, after: AnalysisResult) -> str:
    if not count:
        return "Learned from your corrections. The other sentences are as they were."
    text = f"Learned from your corrections: {format_count(count, 'other sentence')} changed."
    if before.comparison and after.comparison:
        old, new = before.comparison.score, after.comparison.score
        text += (
            f" F1 ({new.protocol}) went from {format_score(old.f1, 1)} to "
            f"{format_score(new.f1, 1)}."
        )
    return text
