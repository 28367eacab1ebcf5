"""The current sentence's trees, with its score and whatever the list was narrowed by."""

from PySide6.QtGui import QAction

from engine.wording import figure
from gi_desktop.figures.dialog import FigureDialog
from gi_desktop.messages import present
from gi_desktop.sentences.found import hits_shown
from gi_desktop.session import Session
from gi_desktop.views.legend import Legend
from gi_desktop.views.tree_pair import LinkedTrees

_NOTHING_OPEN = "Open a treebank or tagged text with File > Open, or drop it here."


class CurrentTrees(LinkedTrees):
    """The owner places ``legend``, and calls ``show_current``."""

    def __init__(self, name: str, session: Session) -> None:
        super().__init__(name, "Gold", "Induced")
        self._session = session
        self.legend = Legend()
        self.figure_action = QAction("Make a &figure…", self)
        self.figure_action.triggered.connect(self.make_figure)
        self.menu_actions.append(self.figure_action)

    def show_current(self) -> None:
        session = self._session
        state, pair, current = session.state, session.pair, session.current
        if current is not None:
            pair = pair.with_hits(hits_shown(session), current)
        self.left.widget.setVisible(bool(state and state.corpus.has_tree.any()))
        self.right.title.setText("Parser" if state and state.parses else "Induced")
        self.show_trees(pair.gold, pair.test, self._what_to_do())
        self.figure_action.setEnabled(bool(pair.gold or pair.test))
        found = any(tree and tree.found_words for tree in (pair.gold, pair.test))
        self.legend.show_for(bool(pair.score), set(pair.test.origins if pair.test else ()), found)
        number = "" if current is None else f"sentence {current + 1:,}"
        self.left.summary.show_text(number)
        if (score := pair.score) is None:
            self.right.summary.show_text(number if self.left.widget.isHidden() else "")
        elif score.f1 is None:
            self.right.summary.show_text(f"nothing to score ({score.protocol})")
        else:
            self.right.summary.show_text(
                f"F1 {figure(score.f1, 1)} ({score.protocol}), {score.matched} of {score.gold} "
                f"found, {score.test - score.matched} wrong"
            )

    def make_figure(self) -> None:
        session = self._session
        shown = ((self.left, session.pair.gold), (self.right, session.pair.test))
        trees = {pane.title.text(): tree for pane, tree in shown if tree}
        if trees and session.current is not None:
            name = f"sentence-{session.current + 1}"
            present(FigureDialog(self, session.jobs, trees, name))

    def _what_to_do(self) -> tuple[str, str]:
        session = self._session
        if session.state is None:
            return "", _NOTHING_OPEN
        if session.result is None:
            return "", "Inducing trees… The very first start takes a little longer."
        gold = "" if session.current is None else "This sentence has no gold tree."
        return gold, session.result.obstacle or "The parser's file has no tree with these words."
