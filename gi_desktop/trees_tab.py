"""The Trees tab: the current sentence's trees, above the panel in which it is edited."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QLayout

from engine.data.dependencies.treebank import has_heads
from engine.support.formatting import truncate
from gi_desktop.appearance import appearance
from gi_desktop.editing.panel import EditPanel
from gi_desktop.figures.current_trees import CurrentTrees
from gi_desktop.preferences import Preferences
from gi_desktop.session import Session
from gi_desktop.state import Mode
from gi_desktop.views.lazy_page import LazyPage
from gi_desktop.views.persistent_layout import PersistentSplitter
from gi_desktop.views.source_arcs import SourceArcs
from gi_desktop.views.tree_arrangement import ViewMode
from gi_desktop.widgets import (
    ElidedLabel,
    ValueComboBox,
    button,
    column,
    icon,
    icon_button,
    panel,
    row,
)

VIEWS = [
    (None, "Best fit", "Each sentence gets the first view below in which all of it can be read."),
    (
        ViewMode.SIDE_BY_SIDE,
        "Side by side",
        "Each tree has its own words, and may scroll sideways.",
    ),
    (ViewMode.SHARED, "One row of words", "Gold above the words, and the other tree below them."),
    (ViewMode.WRAPPED, "Wrapped", "The same in several lines. It never scrolls sideways."),
    (ViewMode.FOLDED, "Differences only", "Wrapped, with each phrase that matches as a triangle."),
]
_VIEW_KEY = "view"


class TreesTab(LazyPage, PersistentSplitter):
    """The trees with their legend and view controls, and the edit panel.

    In Annotate mode, the labels ``before`` and ``after`` show the neighbouring sentences.
    """

    view_changed = Signal(object)

    def __init__(self, session: Session) -> None:
        super().__init__("trees over chunks", (460, 160), vertical=True)
        self._session = session
        self.trees = CurrentTrees("trees", session, editable=True)
        self.legend = self.trees.legend
        self.source_arcs = SourceArcs(session)
        self.source_arcs.hide()
        self.before, self.after = (
            _make_grey_line("Previous sentence"),
            _make_grey_line("Next sentence"),
        )
        self.difference = ElidedLabel()
        self.difference.setContentsMargins(10, 0, 0, 0)
        self.difference.setAccessibleName("Current difference")
        layout = column(
            self.before, (self.trees, 1), (self.source_arcs, 1), self.after, self._make_footer()
        )
        layout.setSpacing(0)
        self.panel = EditPanel(session)
        self.trees.copied.connect(self.panel.say)
        self.hold(panel(layout), self.panel)
        self.setStretchFactor(0, 1)
        session.sentence_changed.connect(self.refresh)
        session.filter_changed.connect(self.refresh)
        session.sentence_edited.connect(self._paint_now)
        session.corpus_changed.connect(self._offer_arcs)
        session.text_changed.connect(self._offer_arcs)
        session.mode_changed.connect(self.refresh)
        self.trees.stepped.connect(self._describe)
        appearance().font_changed.connect(self.refresh)
        self._offer_arcs()
        self.pin(_stored_view())

    def _make_footer(self) -> QLayout:
        trees = self.trees
        self.zoom_out = icon_button("zoom-out", "Zoom out", partial(trees.zoom_by, 0.8), "Ctrl+−")
        self.zoom_in = icon_button("zoom-in", "Zoom in", partial(trees.zoom_by, 1.25), "Ctrl++")
        self.fit = icon_button("fit", "Show the whole tree", trees.fit, "Ctrl+0")
        self.previous = icon_button(
            "previous", "Previous difference", partial(trees.step, -1), "Shift+F8"
        )
        self.next = icon_button("next", "Next difference", partial(trees.step, 1), "F8")
        self.view = ValueComboBox("View of the trees", VIEWS, self.pin)
        help = "Save or copy these trees for a paper (Ctrl+Shift+E)"
        self.figure = button("Figure…", trees.make_figure, help)
        help = "Show the file's dependencies, lemmas and features in place of the trees (Ctrl+D)"
        self.arcs = button("Arcs", lambda: None, help)
        self.arcs.setCheckable(True)
        self.arcs.toggled.connect(self._show_arcs)
        for each in (self.view, self.arcs, self.figure):
            each.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.figure.setIcon(icon("figure"))
        self.arcs.setIcon(icon("arcs"))
        footer = row(
            (panel(row(self.legend, (self.difference, 1))), 1),
            *(self.previous, self.next, self.view, self.zoom_out, self.zoom_in, self.fit),
            *(self.arcs, self.figure),
            margin=2,
        )
        footer.setSpacing(3)
        footer.addStrut(self.legend.minimumHeight())
        return footer

    def pin(self, view: ViewMode | None) -> None:
        """Use one view for every sentence, and remember it. None chooses the best fit for each."""
        if view is not _stored_view():
            Preferences().set(_VIEW_KEY, str(view))
        self.view.show_value(view)
        self.trees.pin(view)
        self.refresh()
        self.view_changed.emit(view)

    def pin_next(self) -> None:
        self.pin(VIEWS[(self.view.currentIndex() + 1) % len(VIEWS)][0])

    def fill(self) -> None:
        self.panel.setVisible(self._session.work is Mode.ANNOTATE)
        self._show_neighbours()
        self.trees.show_current()
        self._describe("")
        self._enable()

    def _show_neighbours(self) -> None:
        state, current = self._session.state, self._session.current
        for line, step in ((self.before, -1), (self.after, 1)):
            line.setVisible(self._session.work is Mode.ANNOTATE)
            line.setFont(appearance().sized_font())
            at = -1 if current is None else current + step
            is_there = state is not None and 0 <= at < len(state.corpus)
            line.show_text(
                f"{at + 1:,}   {truncate(str(state.corpus[at]), 400)}" if state and is_there else ""
            )

    def _describe(self, difference: str) -> None:
        self.difference.show_text(difference)
        self.difference.setVisible(bool(difference))
        self.legend.setVisible(not (difference or self.arcs.isChecked()))

    def _enable(self) -> None:
        shows_trees = not self.arcs.isChecked()
        self.figure.setEnabled(shows_trees and self.trees.figure_action.isEnabled())
        for step in (self.previous, self.next):
            step.setVisible(not self.trees.left.widget.isHidden())
            step.setEnabled(shows_trees and len(self.trees.titled_trees) > 1)
        for each in (self.view, self.zoom_out, self.zoom_in, self.fit):
            each.setEnabled(shows_trees)

    def _offer_arcs(self) -> None:
        state = self._session.state
        is_offered = bool(state and has_heads(state.corpus))
        self.arcs.setVisible(is_offered)
        self.arcs.setEnabled(is_offered)
        self.arcs.setChecked(is_offered and self.arcs.isChecked())

    def _show_arcs(self, shown: bool) -> None:
        self.trees.setVisible(not shown)
        self.source_arcs.setVisible(shown)
        self._describe("")
        self._enable()

    def _paint_now(self) -> None:
        """Paint the edited tree at once, before the list and the scores are updated."""
        self.arcs.setChecked(False)
        self.trees.right.view.viewport().repaint()


def _make_grey_line(name: str) -> ElidedLabel:
    line = ElidedLabel()
    line.setAccessibleName(name)
    line.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    line.setContentsMargins(6, 3, 6, 3)
    return line


def _stored_view() -> ViewMode | None:
    preferences = Preferences()
    if name := preferences.text(_VIEW_KEY):
        return ViewMode(name) if name in list(ViewMode) else None
    # Release 1 stored two flags in place of the view's name.
    if preferences.flag("stacked"):
        return ViewMode.SHARED
    return ViewMode.SIDE_BY_SIDE if preferences.flag("no_adapting") else None
