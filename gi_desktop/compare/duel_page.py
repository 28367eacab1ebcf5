"""The Side by side page: two runs' trees, with a paired significance test of their difference."""

from functools import partial

import numpy as np
from PySide6.QtWidgets import QComboBox

from engine.analysis.scope import Scope
from engine.comparing.runs import Run
from engine.comparing.study import Duel, Study
from engine.wording import figure
from gi_desktop.compare.pair_view import PairView
from gi_desktop.session import Session
from gi_desktop.views.hinted import Hinted
from gi_desktop.views.lazy_page import LazyPage
from gi_desktop.widgets import Choice, button, column, label, row, tip

_JOB = "two runs"
_TEST_HELP = (
    "The interval is a paired bootstrap over sentences. p is the chance of so large a difference "
    "if the runs were equally good. Among many comparisons, some will pass by luck."
)


def _verdict(duel: Duel) -> str:
    if (difference := duel.difference) is None:
        return "There are no brackets to test a difference on."
    better = "The left" if difference.difference > 0 else "The right"
    said = f"{better} is significantly better" if difference.p_value < 0.05 else ""
    return f"{said or 'The difference is not significant'}. Left minus right: {difference}."


class DuelPage(LazyPage, Hinted):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._study: Study | None = None
        self._duel: Duel | None = None
        self._asked: object = None
        self.left = Choice("Run on the left", chosen=lambda _: self.refresh())
        self.right = Choice("Run on the right", chosen=lambda _: self.refresh())
        for choice in (self.left, self.right):
            choice.setSizeAdjustPolicy(
                QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
        self.verdict = label(wrap=True)
        self.verdict.setToolTip(tip(_TEST_HELP))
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

    def show_study(self, study: Study, chosen: list[Run] | None = None) -> None:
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
            return f"{run.title}{length}: F1 {figure(run.f1, 1)}"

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
            lambda _: study.duel(one or other, other),
            self._arrived,
            cancelled=cancelled,
        )

    def _wait(self, text: str) -> None:
        self.verdict.setText(text)
        self.view.clear()
        for each in self.wins:
            each.setEnabled(False)

    def _arrived(self, duel: Duel) -> None:
        self._duel, is_gold = duel, self.left.value is None
        self.verdict.setText(str(duel.other.score) if is_gold else _verdict(duel))
        self.view.trees.left.title.setText("Gold" if is_gold else "Left")
        self._go_within(duel.scope)
        self.view.show_runs(duel.scope, None if is_gold else duel.one, duel.other)
        for side, (each, name) in enumerate(zip(self.wins, ("Left", "Right"), strict=True)):
            each.setText(f"{name} wins {len(duel.wins(side)):,}")
            each.setEnabled(len(duel.wins(side)) > 0)
            each.setVisible(not is_gold)

    def _go_within(self, scope: Scope) -> None:
        """Move to a compared sentence if the current one is over the runs' own length limit."""
        session = self._session
        if self.isVisible() and session.current is not None and session.state:
            listed = session.only[1] if session.only else session.state.scope.indices
            if scope.row_of(session.current) is None:
                compared = listed[np.isin(listed, scope.indices, kind="table")]
                session.select(int(compared[0]) if len(compared) else session.current)

    def _list(self, side: int) -> None:
        if self._duel:
            winner = (self.left, self.right)[side].value
            self._session.show_only(f"Won by {winner.title}", self._duel.wins(side))
