"""A dialog with a chunker's scores against gold, and the chunks that it is least sure of."""

import numpy as np
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from engine.data.corpus.corpus import Corpus
from engine.models.chunking.scoring import ChunkScores
from engine.models.chunking.sources import confidences, describe_chunks, provenance_of
from engine.support.formatting import format_count
from gi_desktop.session import Session
from gi_desktop.views.text_table import TextTable
from gi_desktop.widgets import LayoutPart, button, column, label, row

_DOUBTS_LISTED = 200


class ChunkerDetailsDialog(QDialog):
    def __init__(
        self, parent: QWidget, session: Session, source: Corpus, scores: ChunkScores | None
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Chunker details")
        self._session, spans = session, source.chunk_spans
        heading = f"{provenance_of(source)}: {format_count(len(spans.start), 'chunk')}"
        if scores:
            about = f"Against {scores.against}. A chunk is right if its words and label both are."
            self.scores = TextTable("Chunk scores", ChunkScores.HEADINGS)
            self.scores.show_rows(scores.rows())
        else:
            about = "There is no score, as that needs gold chunks or trees."
            self.scores = TextTable("Chunks found", ("Label", "Found"))
            counts = np.bincount(spans.label, minlength=len(spans.names)).tolist()
            self.scores.show_rows(list(zip(spans.names, counts, strict=True)))
        parts: list[LayoutPart] = [label(heading, wrap=True, bold=True), label(about, wrap=True)]
        parts.append((self.scores, 1))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        footer: list[LayoutPart] = [(buttons, 1)]
        if (sure := confidences(source)) is not None:
            rows = np.argsort(sure, kind="stable")[:_DOUBTS_LISTED]
            self._sentences = spans.sentence[rows]
            self.doubts = TextTable("Least sure chunks", ("Sentence", "Sure, %", "Label", "Words"))
            found = zip(describe_chunks(source, rows), (100 * sure[rows]).tolist(), strict=True)
            self.doubts.show_rows([(chunk[0], share, *chunk[3:]) for chunk, share in found])
            self.doubts.row_chosen.connect(self._go_to)
            advice = "The chunks it is least sure of. Double-click one to go to its sentence."
            parts += [label(advice, wrap=True), (self.doubts, 1)]
            self.narrow = button("&List only these sentences", self._narrow)
            footer.insert(0, self.narrow)
        self.setLayout(column(*parts, row(*footer), margin=12))
        self.resize(620, 380 if sure is None else 600)

    def _go_to(self, at: int) -> None:
        self._session.select(int(self._sentences[at]))
        self.accept()

    def _narrow(self) -> None:
        self._session.show_only("Least sure chunks", np.unique(self._sentences))
        self.accept()
