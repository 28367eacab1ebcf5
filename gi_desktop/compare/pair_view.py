"""Shows the current sentence's trees from two runs, or from gold and one run."""

from PySide6.QtWidgets import QWidget

from engine.application.analysis.scope import Scope
from engine.application.analysis.tree_pair import compared_pair
from engine.application.drawing.marked_tree import MarkedTree
from engine.evaluation.comparison import Comparison
from gi_desktop.figures.dialog import figure_button
from gi_desktop.session import Session
from gi_desktop.views.lazy_page import LazyPage
from gi_desktop.views.legend import Legend
from gi_desktop.views.linked_trees import LinkedTrees
from gi_desktop.widgets import button, column, row


def _visible(tree: MarkedTree | None) -> MarkedTree | None:
    return tree.without_empty_elements() if tree else None


class PairView(LazyPage, QWidget):
    """``right`` is the right pane's title, and ``extras`` go in the row under the trees."""

    def __init__(self, session: Session, right: str, *extras: QWidget) -> None:
        super().__init__()
        self._session = session
        self._shown: tuple[Scope, Comparison | None, Comparison] | None = None
        self.trees, legend = LinkedTrees(f"gold beside {right}", "Gold", right), Legend()
        legend.show_for(True, set())
        fit = button("Fit", self.trees.fit, "Show the whole of both trees")
        self.figure = figure_button(self.trees, session)
        self.setLayout(column((self.trees, 1), row((legend, 1), *extras, self.figure, fit)))
        session.sentence_changed.connect(self.refresh)

    def show_runs(self, scope: Scope, left: Comparison | None, right: Comparison) -> None:
        """Show two runs. If ``left`` is None, the gold tree is shown on the left."""
        self._shown = scope, left, right
        self.refresh()

    def clear(self, hint: str = "") -> None:
        self._shown = None
        self._say(hint)

    def _say(self, hint: str) -> None:
        self.trees.show_trees(None, None, (hint, hint))
        self.figure.setEnabled(False)
        for pane in (self.trees.left, self.trees.right):
            pane.summary.show_text("")

    def fill(self) -> None:
        if not self._shown:
            return
        (scope, left, right), current = self._shown, self._session.current
        at = None if current is None else scope.row_of(current)
        if current is None or at is None:
            self._say(f"Choose a sentence of up to {scope.max_length} words in the list.")
            return
        second = compared_pair(right, at)
        first = compared_pair(left, at) if left else None
        hint = "This sentence has no gold tree, so it was not compared."
        tree = first.test if first else second.gold
        self.trees.show_trees(_visible(tree), _visible(second.test), (hint, hint))
        self.figure.setEnabled(bool(self.trees.titled_trees))
        number = "" if first else f"sentence {current + 1:,}"
        self.trees.left.show_score(first.score if first else None, number)
        self.trees.right.show_score(second.score)
