"""Shows the current sentence's dependency arcs, lemmas and features from its source file.

If the user has edited the sentence's tree, the heads are updated to match.
"""

from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QScrollArea

from engine.application.drawing.layout import is_right_to_left
from engine.data.corpus.record import Record
from engine.data.corpus.transforms import without_empty_elements
from engine.data.dependencies.to_dependencies import update_heads
from engine.data.dependencies.treebank import given_heads
from engine.evaluation.marks import Mark
from gi_desktop.session import Session
from gi_desktop.views.arc_view import ArcRow, ArcView
from gi_desktop.views.lazy_page import LazyPage

_OF_FILE = "Dependencies, as in the file. To change them, edit the phrases."
_CORRECTED = "Dependencies, with your corrections, as they will be exported."


class SourceArcs(LazyPage, QScrollArea):
    def __init__(self, session: Session) -> None:
        super().__init__(widgetResizable=True)
        self._session = session
        self.arcs = ArcView("Dependencies of the sentence")
        self.setAccessibleName("Dependencies")
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setWidget(self.arcs)
        self._is_right_to_left = False
        for bar in (self.horizontalScrollBar(), self.verticalScrollBar()):
            bar.rangeChanged.connect(self._show_start)
        session.sentence_changed.connect(self.refresh)

    def fill(self) -> None:
        state, current = self._session.state, self._session.current
        if state is None or current is None:
            return
        corpus, own = state.document.corpus, state.annotations[current].tree
        whole = update_heads({current: own}, corpus)[current] if own else corpus.record(current)
        record, title = without_empty_elements(whole), _CORRECTED if own else _OF_FILE
        heads, flaw = given_heads(record)
        if heads is None:
            self.arcs.show_rows([], [], f"There are no arcs to show: this sentence has {flaw}.")
            return
        row = ArcRow(
            title, heads, [Mark.UNSCORED] * len(heads), record.word_fields.get("relation", ())
        )
        self._is_right_to_left = is_right_to_left(record.words)
        self.arcs.show_rows(_columns(record), [row], right_to_left=self._is_right_to_left)
        self._show_start()

    def _show_start(self) -> None:
        """Scroll to the first words, with as much of the arcs above them as fits."""
        across, down = self.horizontalScrollBar(), self.verticalScrollBar()
        across.setValue(across.maximum() * self._is_right_to_left)
        down.setValue(down.maximum())


def _columns(record: Record) -> list[tuple[str, ...]]:
    fields = record.word_fields
    rows = [
        record.words,
        fields.get("lemma"),
        fields.get("upos"),
        record.tags,
        fields.get("fine_tag"),
    ]
    features = fields.get("morph") or [""] * len(record.words)
    cells = zip(*filter(None, rows), strict=True)
    return [
        (*each, *filter(None, morph.split("|")))
        for each, morph in zip(cells, features, strict=True)
    ]
