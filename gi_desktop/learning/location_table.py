"""A titled table whose rows lead to places in the corpus, with a message for when it is empty."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget, QWidget

from engine.data.corpus.text import Text
from engine.support.formatting import truncate
from gi_desktop.views.text_table import TextTable
from gi_desktop.widgets import button, column, label, row

# A sentence's index in the whole corpus, and the start and end of the words to select in it.
CorpusLocation = tuple[int, int, int]
WAITING = "Working it out…"


def span_text(text: Text, sentence: int, start: int = 0, end: int | None = None) -> str:
    """Return a sentence's words from ``start`` to ``end`` as one shortened string."""
    words = text.words[text.offsets[sentence] : text.offsets[sentence + 1]][start:end][:60]
    return truncate(" ".join(text.vocabulary[word] for word in words.tolist()), 160)


class LocationTable(QWidget):
    def __init__(
        self, title: str, headings: Sequence[str], go: Callable[[CorpusLocation], None]
    ) -> None:
        super().__init__()
        self._go = go
        self._places: Sequence[CorpusLocation] = ()
        self.table = TextTable(title, headings)
        self.table.row_chosen.connect(lambda at: go(self._places[at]))
        self.hint = label(wrap=True)
        self.hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.hint.setMargin(16)
        self._stack = QStackedWidget()
        self._stack.addWidget(self.hint)
        self._stack.addWidget(self.table)
        self.open = button("Open", self._open, "Go to the selected sentence (or double-click it).")
        self.open.setAccessibleName(f"Open the sentence selected in {title}")
        self.header = row(label(title, bold=True), None, self.open)
        self.setLayout(column(self.header, (self._stack, 1)))

    def show_rows(
        self, rows: Sequence[Sequence[object]], places: Sequence[CorpusLocation], if_empty: str
    ) -> None:
        self._places = places
        self.table.show_rows(rows, ["\n".join(c for c in r if isinstance(c, str)) for r in rows])
        self.hint.setText(if_empty)
        self.open.setEnabled(bool(rows))
        self._stack.setCurrentWidget(self.table if rows else self.hint)

    def say(self, hint: str) -> None:
        self.show_rows([], [], hint)

    def _open(self) -> None:
        self._go(self._places[next(iter(self.table.selected_rows()), 0)])
