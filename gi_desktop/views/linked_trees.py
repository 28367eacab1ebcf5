"""Two linked tree views that zoom, scroll, collapse and highlight together."""

from collections.abc import Callable
from functools import cache, partial

from PySide6.QtCore import QEvent, QObject, QPoint, QRectF, Qt, Signal
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QMenu, QScrollBar

from engine.application.drawing.layout import BranchStyle, is_right_to_left
from engine.application.drawing.marked_tree import MarkedTree
from engine.application.drawing.outline import DisplayOptions, VisibleTree, build_visible_tree
from engine.evaluation.score import Score
from engine.support.formatting import format_score
from gi_desktop.appearance import appearance
from gi_desktop.views.collapsing import CollapsedPhrases
from gi_desktop.views.differences import list_differences
from gi_desktop.views.persistent_layout import PersistentSplitter
from gi_desktop.views.tree_arrangement import (
    EMPTY_ARRANGEMENT,
    MARGIN,
    Arrangement,
    AvailableSpace,
    ViewMode,
    arrange,
    arrange_side_by_side,
)
from gi_desktop.views.tree_painter import TreeFonts, TreePainter
from gi_desktop.views.tree_view import TreeView
from gi_desktop.widgets import ElidedLabel, column, label, panel, row

# In a view that the user has pinned, a long sentence shrinks to the first of these zooms before it
# scrolls. A short sentence grows to the second.
_SMALLEST_PINNED, _LARGEST_FITTED = 0.86, 1.25
_SMALLEST, _LARGEST = 0.02, 5.0
_NO_LIMIT = (1 << 24) - 1
_SCORE_HELP = (
    "Found: gold phrases that this tree has. Wrong: phrases that it has and gold has not. F1 "
    "balances the two, from 0 to 100. In parentheses is the protocol, which says what is counted."
)


def _describe_score(score: Score) -> str:
    if score.f1 is None:
        return f"nothing to score ({score.protocol})"
    return (
        f"F1 {format_score(score.f1, 1)} ({score.protocol}), {score.matched} of {score.gold} "
        f"found, {score.test - score.matched} wrong"
    )


class TreePane:
    """One tree view under a heading that has its title and score."""

    def __init__(self, title: str) -> None:
        self.title = label(title, bold=True)
        self.summary = ElidedLabel(Qt.AlignmentFlag.AlignRight)
        self.dots = label("(dot or X: a phrase with no label)")
        self.dots.setToolTip("To save room, a phrase that has no label is drawn as a dot.")
        self.dots.hide()
        self.view = TreeView(f"{title} tree")
        self.heading = panel(row(self.title, self.dots, (self.summary, 1)))
        self.heading.setContentsMargins(6, 3, 6, 3)
        self._layout = column(self.heading, (self.view, 1))
        self._layout.setSpacing(0)
        self.widget = panel(self._layout)

    def put_heading(self, below: bool) -> None:
        if self._layout.indexOf(self.heading) != below:
            self._layout.removeWidget(self.heading)
            self._layout.insertWidget(below, self.heading)

    def show_score(self, score: Score | None, *remarks: str) -> None:
        parts = [*([_describe_score(score)] if score else []), *filter(None, remarks)]
        self.summary.show_text("; ".join(parts), _SCORE_HELP if score else "")


class LinkedTrees(PersistentSplitter):
    """A left and a right tree of one sentence.

    Each sentence gets the view that fits it best, unless one is ``pinned``. When the trees share
    one row of words, the right pane shows both, and the left pane only its heading.

    The context menu includes ``menu_actions`` and, for a tree that is being edited, the actions
    that ``editor_menu`` gives for the node. ``stepped`` carries a description of the difference
    that was stepped to. If ``offers_examples`` is set, ``example_asked`` carries a tree and a node
    for a search by example.
    """

    stepped = Signal(str)
    example_asked = Signal(object, object)

    def __init__(self, name: str, left: str, right: str) -> None:
        super().__init__(name, (1000, 1000))
        self.left, self.right = TreePane(left), TreePane(right)
        self.zoom, self.detail, self.arrangement = 1.0, DisplayOptions(), EMPTY_ARRANGEMENT
        self.pinned: ViewMode | None = None
        self.menu_actions: list[QAction] = []
        self.offers_examples = False
        self.editor_menu: Callable[[int | None], list[QAction]] = lambda node: []
        self._collapsed, self._chose_folds = CollapsedPhrases(), False
        self._chosen_zoom: float | None = None
        self._following = False
        self._difference: int | None = None
        self._words: list[str] = []
        self._trees: tuple[MarkedTree | None, MarkedTree | None] = (None, None)
        self._hints = ("", "")
        for pane, other in ((self.left, self.right), (self.right, self.left)):
            view = pane.view
            view.hovered.connect(self.highlight)
            view.zoom_asked.connect(partial(self._zoom_at, view))
            view.triangle_clicked.connect(self.toggle_collapsed)
            view.menu_asked.connect(self._pop_up)
            view.installEventFilter(self)
            for bar in (TreeView.horizontalScrollBar, TreeView.verticalScrollBar):
                bar(view).valueChanged.connect(partial(self._follow, bar(other.view)))
        self.hold(self.left.widget, self.right.widget)
        self._use_font()
        appearance().font_changed.connect(self._use_font)

    def _use_font(self) -> None:
        self._fonts = TreeFonts(appearance().data_font(self.font()))
        for pane in (self.left, self.right):
            pane.view.show_tree(None)
        self.redraw()

    @property
    def _views(self) -> list[TreeView]:
        panes = (self.left, self.right)
        return [pane.view for pane in panes if not (pane.widget.isHidden() or pane.view.isHidden())]

    @property
    def titled_trees(self) -> dict[str, MarkedTree]:
        shown = zip((self.left, self.right), self._trees, strict=True)
        return {pane.title.text(): tree for pane, tree in shown if tree}

    def show_trees(
        self,
        left: MarkedTree | None,
        right: MarkedTree | None,
        hints: tuple[str, str],
        keep_place: bool = False,
    ) -> None:
        """Show two trees, either of which may be None.

        Args:
            hints: The message for each pane if it has no tree.
            keep_place: Whether to stay at the scroll position when the search matches change.
        """
        if (left, right) == self._trees and hints == self._hints:
            return
        tree = right or left
        words = [tree.record.words[at] for at in tree.record.overt_terminals()] if tree else []
        was_found = [tree and tree.found_words for tree in self._trees]
        if is_new := words != self._words:
            self._words, self._chose_folds = words, False
            self._collapsed.clear()
        had = [tree is not None for tree in self._trees]
        self._trees, self._hints, self._difference = (left, right), hints, None
        is_same = not is_new and had == [left is not None, right is not None]
        self.redraw(is_same_sentence=is_same)
        has_moved = was_found != [tree and tree.found_words for tree in self._trees]
        if not is_same or (has_moved and not keep_place):
            self._show_start()

    def outline(self, tree: MarkedTree, detail: DisplayOptions) -> VisibleTree:
        """Return what is to be drawn of a tree, with the user's collapsed phrases."""
        return build_visible_tree(tree, detail, self._collapsed.phrases(tree))

    def pin(self, view: ViewMode | None) -> None:
        """Use one view for every sentence. None chooses the best fit for each."""
        self.pinned, self._chosen_zoom, self._chose_folds = view, None, False
        self.redraw()
        self._show_start()

    def redraw(self, is_same_sentence: bool = False) -> None:
        """Lay the trees out again, after a change to them, to ``detail`` or to the size."""
        room = self._room(sum(not pane.widget.isHidden() for pane in (self.left, self.right)))
        present = self.arrangement if is_same_sentence else None
        outlines = cache(self._outlines)
        self._arrange(arrange(outlines, room, self._fonts.measure, self.pinned, present))

    def _room(self, panes: int) -> AvailableSpace:
        scale = self._chosen_zoom or appearance().scale
        heading = self.right.heading.sizeHint().height() + 2
        return AvailableSpace(
            self.width() / scale, self.height() / scale, max(panes, 1), heading / scale
        )

    def fits_in_half(self, tree: MarkedTree) -> bool:
        outline = build_visible_tree(tree, self._detail_for_editing)
        return (
            arrange_side_by_side([outline], self._room(2), self._fonts.measure, list(BranchStyle))
            is not None
        )

    @property
    def _detail_for_editing(self) -> DisplayOptions:
        """A tree that is being edited is shown in full, because Done stores all of it."""
        return DisplayOptions(
            traces=True, edges=True, rows=self.detail.rows, glosses=self.detail.glosses
        )

    def _outlines(self, view: ViewMode) -> list[VisibleTree]:
        trees, detail, collapsed = list(filter(None, self._trees)), self.detail, self._collapsed
        if any(tree.in_editor for tree in trees):
            detail = self._detail_for_editing
        elif view is ViewMode.FOLDED and not self._chose_folds:
            collapsed = collapsed.copy()
            collapsed.collapse_agreed(*self._trees)
        keep_words = view is not ViewMode.SIDE_BY_SIDE
        return [
            build_visible_tree(tree, detail, collapsed.phrases(tree), keep_words) for tree in trees
        ]

    def _take_over_folds(self) -> None:
        """Turn this sentence's automatic folds into collapsed phrases that the user controls."""
        is_edited = any(tree and tree.in_editor for tree in self._trees)
        if self.arrangement.view is ViewMode.FOLDED and not (self._chose_folds or is_edited):
            self._collapsed.collapse_agreed(*self._trees)
        self._chose_folds = True

    def toggle_collapsed(self, tree: MarkedTree, phrase: int) -> None:
        self._take_over_folds()
        self._collapsed.toggle(tree, phrase)
        self.redraw(is_same_sentence=True)

    def expand_all(self) -> None:
        self._collapsed.clear()
        self._chose_folds = True
        self.redraw()

    def collapse_matched(self) -> None:
        """Collapse the phrases that match, so that only the differences stay open."""
        self._collapsed.collapse_agreed(*self._trees)
        self.redraw()

    def step(self, by: int) -> None:
        """Highlight and scroll to the next difference (``by`` is 1) or the previous one (-1)."""
        if not (differences := list_differences(*self._trees)):
            self.stepped.emit("These trees have no scored difference.")
            return
        start = (-1 if by > 0 else 0) if self._difference is None else self._difference
        self._difference = (start + by) % len(differences)
        side, phrase, words, description = differences[self._difference]
        own = (self.left, self.right)[side].view
        if own.painter and own.painter.box_of(phrase) is None:
            self.expand_all()
        self.highlight(words)
        if own.painter:
            (self.right.view if self.arrangement.is_shared else own).scroll_to(own.painter, phrase)
        self.stepped.emit(f"Difference {self._difference + 1} of {len(differences)}: {description}")

    def _pop_up(self, tree: MarkedTree, node: int | None, point: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if tree.in_editor:
            menu.addActions(self.editor_menu(node))
            menu.addSeparator()
        outlines = [each for each in self.arrangement.outlines if each.tree == tree]
        folded = {each.phrases[at] for each in outlines for at in each.folded}
        if node is not None and node >= 0:
            is_collapsed = node in folded or node in self._collapsed.phrases(tree)
            title = "&Expand" if is_collapsed else "&Collapse into a triangle"
            menu.addAction(title, partial(self.toggle_collapsed, tree, node))
        if all(each and each.marks and not each.in_editor for each in self._trees):
            menu.addAction("Collapse what &matches", self.collapse_matched)
        menu.addAction("Expand &all", self.expand_all).setEnabled(bool(self._collapsed or folded))
        menu.addSeparator()
        if self.offers_examples:
            menu.addAction("Find more &like this…", partial(self.example_asked.emit, tree, node))
        menu.addActions(self.menu_actions)
        menu.popup(point)

    def _arrange(self, arrangement: Arrangement) -> None:
        was_shared, self.arrangement = self.arrangement.is_shared, arrangement
        drawn = iter(zip(arrangement.outlines, arrangement.layouts, strict=True))
        painters = [TreePainter(*next(drawn), self._fonts) if t else None for t in self._trees]
        width = max((each.width for each in arrangement.layouts), default=1) + 2 * MARGIN
        height = max((each.height for each in arrangement.layouts), default=1) + 2 * MARGIN
        companions = None, painters[0] if arrangement.is_shared else None
        panes = self.left, self.right
        for pane, painter, companion, hint in zip(
            panes, painters, companions, self._hints, strict=True
        ):
            is_same = painter and painter.draws_the_same(pane.view.painter)
            if not is_same or (companion and not companion.draws_the_same(pane.view.companion)):
                pane.view.show_tree(painter, hint, companion)
            pane.view.companion = companion and pane.view.companion
            pane.dots.setHidden(not painter or all(b.text for b in painter.layout.phrases.values()))
            pane.view.setSceneRect(QRectF(-width / 2, MARGIN - height, width, height))
        if arrangement.is_shared != was_shared:
            self._share(arrangement.is_shared)
        self._apply_zoom()

    def _share(self, is_shared: bool) -> None:
        heading = self.left.heading.sizeHint().height()
        if is_shared and self.left.view.hasFocus():
            self.right.view.setFocus()
        self.left.view.setHidden(is_shared)
        self.left.widget.setMaximumHeight(heading if is_shared else _NO_LIMIT)
        self.right.put_heading(below=is_shared)
        self.setOrientation(Qt.Orientation.Vertical if is_shared else Qt.Orientation.Horizontal)
        self.setHandleWidth(0 if is_shared else -1)
        if is_shared:
            self.setSizes([heading, max(self.height() - heading, 1)])
        else:
            self.restore()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.redraw()

    def highlight(self, words: frozenset[int]) -> None:
        """Highlight these word positions in both trees."""
        self.left.view.highlight(words)
        self.right.view.highlight(words)

    def zoom_by(self, factor: float) -> None:
        view = self._views[0]
        self._zoom_at(view, factor, view.viewport().rect().center())

    def fit(self) -> None:
        """Zoom to show the whole of this sentence, and fit later sentences automatically."""
        self._chosen_zoom = None
        self.redraw()
        self._apply_zoom(_SMALLEST)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and isinstance(watched, TreeView):
            self._apply_zoom()
        return watched is self.handle(1) and super().eventFilter(watched, event)

    def _apply_zoom(self, smallest: float | None = None) -> None:
        scale = appearance().scale
        if smallest is None:
            smallest = scale * (
                _SMALLEST_PINNED if self.pinned and not self.arrangement.wraps else 1
            )
        fitting = [
            min((view.width() - 4) / scene.width(), (view.height() - 4) / scene.height())
            for view in self._views
            if not (scene := view.sceneRect()).isEmpty()
        ]
        self.zoom = self._chosen_zoom or max(min([*fitting, _LARGEST_FITTED * scale]), smallest)
        for pane in (self.left, self.right):
            pane.view.set_zoom(self.zoom)

    def _zoom_at(self, view: TreeView, factor: float, point: QPoint) -> None:
        anchor = view.mapToScene(point)
        self._chosen_zoom = min(max(self.zoom * factor, _SMALLEST), _LARGEST)
        if self.arrangement.wraps:
            self.redraw(is_same_sentence=True)
            return
        self._apply_zoom()
        drift = view.mapFromScene(anchor) - point
        for bar, step in (
            (view.horizontalScrollBar(), drift.x()),
            (view.verticalScrollBar(), drift.y()),
        ):
            bar.setValue(bar.value() + step)

    def _show_start(self) -> None:
        is_from_top = self.arrangement.view is not ViewMode.SIDE_BY_SIDE
        for view in self._views:
            across, down = view.horizontalScrollBar(), view.verticalScrollBar()
            across.setValue(across.maximum() if is_right_to_left(self._words) else across.minimum())
            down.setValue(down.minimum() if is_from_top else down.maximum())
        for view in self._views:
            view.show_found()

    def _follow(self, bar: QScrollBar, value: int) -> None:
        if not (self._following or self.arrangement.is_shared):
            self._following = True
            bar.setValue(value)
            self._following = False
