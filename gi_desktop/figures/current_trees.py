"""Shows the current sentence's gold and induced trees, with their score and any search matches."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication

from engine.application.analysis.tree_pair import TreePair
from engine.application.drawing.figure import TreeFigure
from engine.application.drawing.latex_forest import as_forest
from engine.application.drawing.marked_tree import MarkedTree
from engine.application.drawing.outline import DisplayOptions
from engine.application.search.layers import CORRECTED, GOLD, INDUCED
from engine.data.corpus.spans import Origin
from engine.data.dependencies.to_phrases import has_derived_trees
from engine.models.supervision.annotation import Status
from gi_desktop.figures.dialog import show_figure_dialog
from gi_desktop.sentences.match_highlighting import hits_shown
from gi_desktop.session import Session
from gi_desktop.views.legend import Legend
from gi_desktop.views.linked_trees import LinkedTrees

_NOTHING_OPEN = "Open a treebank or tagged text with File > Open, or drop it here."


class CurrentTrees(LinkedTrees):
    """The owner must place ``legend`` in its layout, and call ``show_current`` to update."""

    copied = Signal(str)

    def __init__(self, name: str, session: Session, editable: bool = False) -> None:
        super().__init__(name, "Gold", "Induced")
        self._session, self._editable = session, editable
        self.legend, self.offers_examples = Legend(), True
        self.figure_action = QAction("Make a &figure…", self)
        self.figure_action.triggered.connect(self.make_figure)
        example = QAction("Copy as a glossed LaTe&X example", self)
        example.triggered.connect(self.copy_example)
        self.menu_actions += [self.figure_action, example]

    def show_current(self) -> None:
        session = self._session
        state, current = session.state, session.current
        edited = session.shown.in_editor if self._editable else None
        pair = edited or session.pair
        if current is not None:
            pair = pair.with_hits(hits_shown(session), current)
        if edited and self.pinned is None and not self._fits_beside_gold(pair):
            pair = replace(pair, gold=None)
        self.left.widget.setVisible(
            bool(pair.gold if edited else state and state.corpus.has_tree.any())
        )
        is_corrected = state and state.scope.corrected and not edited
        gold = "Derived from dependencies" if state and has_derived_trees(state.corpus) else "Gold"
        self.left.title.setText(f"{gold}, as corrected" if is_corrected else gold)
        self.right.title.setText(self._title(edited is not None))
        self.show_trees(pair.gold, pair.test, self._empty_pane_hints())
        self.figure_action.setEnabled(bool(pair.gold or pair.test))
        found = any(tree and tree.found_words for tree in (pair.gold, pair.test))
        origins = set(pair.test.origins if pair.test else ())
        if edited:
            self.legend.show_for_editor(pair, found)
        else:
            self.legend.show_for(bool(pair.score), origins, found)
        number = "" if current is None else f"sentence {current + 1:,}"
        self.left.summary.show_text(number)
        remark = "" if not edited or session.shown.has_proposal else self._empty_pane_hints()[1]
        self.right.show_score(pair.score, remark, number if self.left.widget.isHidden() else "")

    def _fits_beside_gold(self, pair: TreePair) -> bool:
        """Whether both trees fit. Only the gold tree is measured, so no edit changes the answer."""
        return pair.gold is None or self.fits_in_half(replace(pair.gold, in_editor=True))

    def _title(self, is_edited: bool) -> str:
        state, current = self._session.state, self._session.current
        if state is None or current is None:
            return "Induced"
        said = (state.annotations if is_edited else state.corrections)[current]
        if said.tree and not (state.parses and not is_edited):
            return "Finished tree" if said.status is Status.DONE else "Your tree"
        shown = self._session.shown.in_editor
        if (
            is_edited
            and shown
            and shown.gold
            and shown.test
            and shown.test.origins[0] is Origin.MANUAL
        ):
            return "Your tree, not yet changed"
        return "Parser" if state.parses else "Proposed tree" if is_edited else "Induced"

    def layer_of(self, tree: MarkedTree) -> str:
        """Return the name of the search layer that one of the shown trees belongs to."""
        state, current = self._session.state, self._session.current
        if tree is self._trees[0]:
            return GOLD
        if not (state and tree.in_editor and current is not None and state.corpus.has_tree.any()):
            return INDUCED
        is_own = state.annotations[current].own_tree or tree.origin_of(0) is Origin.MANUAL
        return CORRECTED if is_own else INDUCED

    def make_figure(self) -> None:
        self.show_current()  # While hidden, this view may not have been updated.
        show_figure_dialog(self, self._session)

    def copy_example(self) -> None:
        """Copy the edited tree, or else the first, as a glossed LaTeX example."""
        self.show_current()
        trees = list(self.titled_trees.values())
        if trees:
            tree = trees[-1] if trees[-1].in_editor else trees[0]
            detail = DisplayOptions(traces=True, edges=True) if tree.in_editor else self.detail
            outline = self.outline(replace(tree, in_editor=False), detail)
            figure = TreeFigure([("", outline)], marked=False, example=True)
            QApplication.clipboard().setText(as_forest(figure, whole_document=False))
            self.copied.emit(
                "Copied as a LaTeX example. Its first lines name the packages it needs."
            )

    def _empty_pane_hints(self) -> tuple[str, str]:
        session = self._session
        if session.state is None:
            return "", _NOTHING_OPEN
        if session.visible is None or session.visible.is_waiting:
            return "", "Inducing trees… The very first start takes a little longer."
        gold = "" if session.current is None else "This sentence has no gold tree."
        return (
            gold,
            session.visible.error_message or "The parser's file has no tree with these words.",
        )
