"""The Side by side page: two runs' trees, with a paired significance test of their difference."""

from functools import partial

import numpy as np
from PySide6.QtWidgets import QComboBox

from engine.application.analysis.scope import Scope
from engine.application.comparing.runs import Run
from engine.application.comparing.study import ComparisonStudy, PairedComparison
from engine.support.formatting import format_score
from gi_desktop.compare.pair_view import PairView
from gi_desktop.session import Session
from gi_desktop.views.lazy_page import LazyPage
from gi_desktop.views.placeholder import PlaceholderStack
from gi_desktop.widgets import ValueComboBox, button, column, label, plain_tooltip, row

_JOB = "two runs"
_TEST_HELP = (
    "The interval is a paired bootstrap over sentences. p is the chance of so large a difference "
    "if the runs were equally good. Among many comparisons, some will pass by luck."
)


def _describe_significance(duel: PairedComparison) -> str:
    if (difference := duel.difference) is None:
        return "There are no brackets to test a difference on."
    better = "The left" if difference.difference > 0 else "The right"
    said = f"{better} is significantly better" if difference.p_value < 0.05 else ""
    return f"{said or 'The difference is not significant'}. Left minus right: {difference}."


class PairedComparisonPage(LazyPage, PlaceholderStack):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._study: ComparisonStudy | None = None
        self._duel: PairedComparison | None = None
        self._asked: object = None
        self.left = ValueComboBox("Run on the left", chosen=lambda _: self.refresh())
        self.right = ValueComboBox("Run on the right", chosen=lambda _: self.refresh())
        for choice in (self.left, self.right):
            choice.setSizeAdjustPolicy(
                QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
        self.verdict = label(wrap=True)
        self.verdict.setToolTip(plain_tooltip(_TEST_HELP))
        self.wins = [
            button(
                f"{side} wins", partial(self._list, at), f"List where the {side.lower()} is better"
            )
            for at, side in enumerate(("Left", "Right"))
        ]
        self.view = PairView(session, "Right", *self.wins)
        choices = row((self.left, 1), (self.right, 1))
        self.hold(column(choices, self.verdict, (self.view, 1), margin=6))

    def forget(self) -> None:
        self._session.jobs.drop(_JOB)
        self._study = self._duel = self._asked = None
        self.view.clear()
        for choice in (self.left, self.right):
            choice.offer([])

    def show_study(self, study: ComparisonStudy, chosen: list[Run] | None = None) -> None:
        """List a study's runs, and show the ``chosen`` ones.

        A single chosen run is shown beside gold. By default, the best run that is not an upper
        bound is shown beside the first other run.
        """
        self.forget()
        runs = [run for run in study.runs if run.trees]
        if not runs:
            self.say("No run has trees to show. The table says why.")
            return
        best = max(runs, key=lambda run: (not run.is_ceiling, run.f1 or 0))
        chosen = chosen or [best, next((run for run in runs if run is not best), best)]

        def title(run: Run) -> str:
            length = f", up to {run.settings.max_length} words" if len(study.scopes) > 1 else ""
            return f"{run.title}{length}: F1 {format_score(run.f1, 1)}"

        items = [(run, title(run), "") for run in runs]
        self.left.offer([(None, "Gold", ""), *items])
        self.right.offer(items)
        self.left.show_value(chosen[0] if chosen[1:] else None)
        self.right.show_value(chosen[-1])
        self._study = study
        self.reveal()
        self.refresh()

    def fill(self) -> None:
        study, one, other = self._study, self.left.value, self.right.value
        if not study or (one, other) == self._asked:
            return
        self._asked = one, other
        self._wait("Testing the difference…")

        def cancelled() -> None:
            self._asked = None
            self._wait("Cancelled. Choose a run to start again.")

        self._session.jobs.start(
            _JOB,
            "Testing",
            lambda _: study.compare_pair(one or other, other),
            self._arrived,
            cancelled=cancelled,
        )

    def _wait(self, text: str) -> None:
        self.verdict.setText(text)
        self.view.clear()
        for each in self.wins:
            each.setEnabled(False)

    def _arrived(self, duel: PairedComparison) -> None:
        self._duel, is_gold = duel, self.left.value is None
        self.verdict.setText(str(duel.other.score) if is_gold else _describe_significance(duel))
        self.view.trees.left.title.setText("Gold" if is_gold else "Left")
        self._select_compared_sentence(duel.scope)
        self.view.show_runs(duel.scope, None if is_gold else duel.one, duel.other)
        for side, (each, name) in enumerate(zip(self.wins, ("Left", "Right"), strict=True)):
            each.setText(f"{name} wins {len(duel.wins(side)):,}")
            each.setEnabled(len(duel.wins(side)) > 0)
            each.setVisible(not is_gold)

    def _select_compared_sentence(self, scope: Scope) -> None:
        """Move to a compared sentence if the current one is over the runs' own length limit."""
        session = self._session
        if self.isVisible() and session.current is not None and session.state:
            listed = session.list_filter[1] if session.list_filter else session.state.scope.indices
            if scope.row_of(session.current) is None:
                compared = listed[np.isin(listed, scope.indices, kind="table")]
                session.select(int(compared[0]) if len(compared) else session.current)

    def _list(self, side: int) -> None:
        if self._duel:
            winner = (self.left, self.right)[side].value
            self._session.show_only(f"Won by {winner.title}", self._duel.wins(side))
