"""The current sentence's trees, with its score and whatever the list was narrowed by."""

from PySide6.QtGui import QAction

from gi_desktop.figures.dialog import offer_figure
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
        self.right.show_score(pair.score, number if self.left.widget.isHidden() else "")

    def make_figure(self) -> None:
        offer_figure(self, self._session)

    def _what_to_do(self) -> tuple[str, str]:
        session = self._session
        if session.state is None:
            return "", _NOTHING_OPEN
        if session.result is None:
            return "", "Inducing trees… The very first start takes a little longer."
        gold = "" if session.current is None else "This sentence has no gold tree."
        return gold, session.result.obstacle or "The parser's file has no tree with these words."
