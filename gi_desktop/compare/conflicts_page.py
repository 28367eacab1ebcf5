"""Browses the UNTS bound's conflict graph, one connected component at a time.

Its nodes are strings of symbols. An edge joins two that overlap somewhere, so that only one of them
can be a phrase.
"""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QHeaderView

from engine.application.analysis.scope import Scope
from engine.application.comparing.unts_report import COMPONENT_HEADINGS, component_table
from engine.application.drawing.conflict_plot import draw_conflicts, node_positions
from engine.evaluation.unts.explorer import ConflictExplorer, Neighbourhood
from engine.support.arrays import Longs
from engine.support.formatting import format_count, truncate
from gi_desktop.session import Session
from gi_desktop.views.persistent_layout import PersistentSplitter
from gi_desktop.views.placeholder import PlaceholderStack
from gi_desktop.views.plot import PlotView
from gi_desktop.views.text_table import TextTable
from gi_desktop.widgets import ElidedLabel, button, column, label, panel, row

_JOB = "sentences of a string"
_KEY = (
    "A line joins rivals: strings that overlap somewhere, so that only one can be a phrase. Weight "
    "is how often a string is a gold phrase, minus how often it is not."
)


class ConflictsPage(PlaceholderStack):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._source: tuple[Scope, ConflictExplorer] | None = None
        self._strings: list[int] = []
        self.part: Neighbourhood | None = None
        self.components = TextTable("Components of the conflict graph", COMPONENT_HEADINGS)
        self.strings = TextTable("Strings of the component", ("String", "Phrase", "Not", "Kept"))
        self.plot, self.about = PlotView("Conflict graph", session.jobs), ElidedLabel()
        self.clashes = button(
            "List its overlaps",
            partial(self._list, "overlaps a rival", ConflictExplorer.sentences_in_conflict),
            "List the sentences where this string overlaps one of its rivals",
        )
        self.uses = button(
            "List its sentences",
            partial(self._list, "occurs", ConflictExplorer.sentences_with),
            "List the sentences that have this string",
        )
        tables = PersistentSplitter(
            "components", (1000, 1000), self.components, self.strings, vertical=True
        )
        for table in (self.components, self.strings):
            table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        graph = column(
            (self.plot, 1), label(_KEY, wrap=True), row((self.about, 1), self.clashes, self.uses)
        )
        self.hold(row(PersistentSplitter("conflicts", (380, 560), tables, panel(graph))))
        self.components.selectionModel().selectionChanged.connect(self._show_component)
        self.strings.selectionModel().selectionChanged.connect(self._show_string)
        self.plot.clicked.connect(self._clicked)

    def forget(self) -> None:
        self._session.jobs.drop(_JOB)
        self._source = self.part = None
        self.plot.show_plot(None)

    def show_graph(self, scope: Scope, explorer: ConflictExplorer) -> None:
        self.forget()
        if not explorer.components:
            self.say("No two strings are in conflict, so the heaviest set keeps them all.")
            return
        self._source = scope, explorer
        self.components.show_rows(component_table(explorer).rows)
        self.components.select_row(0)
        self.reveal()

    def _show_component(self) -> None:
        if not (self._source and (rows := self.components.selected_rows())):
            return
        explorer = self._source[1]
        self._strings = explorer.components[rows[0]].strings
        hits, total = explorer.occurrences.hits, explorer.occurrences.total
        kept, names = explorer.bound.heaviest.chosen, explorer.names
        self.strings.show_rows(
            [
                (names[s], int(hits[s]), int(total[s] - hits[s]), "yes" if kept[s] else "no")
                for s in self._strings
            ],
            [names[string] for string in self._strings],
        )
        self.strings.horizontalHeader().setStretchLastSection(False)
        self.strings.columns.fit(3, self.strings.horizontalHeader().sectionSizeHint(3))
        self.strings.select_row(0)

    def _show_string(self) -> None:
        if not (self._source and (rows := self.strings.selected_rows())):
            return
        explorer, string = self._source[1], self._strings[rows[0]]
        self.part = part = explorer.around(string)
        self.plot.show_plot(partial(draw_conflicts, part))
        rivals = format_count(len(explorer.rivals[string]), "rival")
        shown = f"{len(part.names)} of {len(self._strings):,} strings drawn"
        self.about.show_text(f"{rivals}; {shown}", "Click a string to see its own rivals.")
        self.plot.setAccessibleDescription(self.about.text())

    def _clicked(self, _: int, x: float, y: float) -> None:
        for string, (across, up) in node_positions(self.part).items() if self.part else ():
            if across * x > 0 and abs(up - y) <= 0.5:
                self.strings.select_row(self._strings.index(string))

    def _list(self, verb: str, find: Callable[[ConflictExplorer, int], Longs]) -> None:
        if self._source and self.part:
            (scope, explorer), string = self._source, self.part.centre
            title = f"Where {truncate(explorer.names[string], 30)} {verb}"
            self._session.jobs.start(
                _JOB,
                "Finding sentences",
                lambda _: scope.indices[find(explorer, string)],
                partial(self._session.show_only, title),
            )
