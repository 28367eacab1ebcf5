"""The Parses page: the co-trained parser's tree for the current sentence, beside the gold tree."""

from PySide6.QtWidgets import QWidget

from gi_desktop.cotraining.tasks import SentenceParse
from gi_desktop.figures.dialog import figure_button
from gi_desktop.session import Session
from gi_desktop.views.legend import Legend
from gi_desktop.views.linked_trees import LinkedTrees
from gi_desktop.widgets import button, column, row


class ParsesPage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.trees, self.legend = LinkedTrees("parses", "Gold", "Parser"), Legend()
        fit = button("Fit", self.trees.fit, "Show the whole tree. Ctrl and the wheel zoom.")
        self.figure = figure_button(self.trees, session)
        layout = column((self.trees, 1), row((self.legend, 1), self.figure, fit, margin=3))
        layout.setSpacing(0)
        self.setLayout(layout)

    def show_sentence(self, shown: SentenceParse, has_gold: bool, is_labelled: bool) -> None:
        gold, test, score = shown.pair.gold, shown.pair.test, shown.pair.score
        self.trees.left.widget.setVisible(has_gold)
        hints = "This sentence has no gold tree.", ""
        self.trees.show_trees(gold and gold.without_empty_elements(), test, hints)
        self.legend.show_for(bool(score), set(test.origins if test else ()))
        self.trees.right.show_score(
            score,
            "learned from this tree" if is_labelled else "",
            f"fallback: {shown.fallback}" if shown.fallback else "",
        )
