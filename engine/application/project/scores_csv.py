"""The per-sentence scores of an evaluated export, as CSV."""

from collections.abc import Iterator
from operator import itemgetter

from engine.application.analysis.induction import Induction
from engine.data.formats.spreadsheet import as_csv
from engine.evaluation.matching import CROSSING, GOLD, HANDED_OVER, MATCHED, TEST
from engine.evaluation.score import Score
from engine.models.supervision.corrections import Corrections
from engine.support.arrays import Array
from engine.support.progress import Report, silent

_HEADINGS = (
    *("sentence", "text", "words", "status", "note", "chunks", "protocol"),
    *("precision", "recall", "f1", "matched", "gold", "test", "crossing", "handed_over"),
)
_COUNTS = itemgetter(MATCHED, GOLD, TEST, CROSSING, HANDED_OVER)


def scores_as_csv(
    induction: Induction, indices: Array, corrections: Corrections, report: Report = silent
) -> str:
    """Format a row for each sentence. An undefined score is an empty cell.

    Args:
        indices: The position in the project of each sentence of the induction.
        corrections: The user's annotations, numbered as the induction's sentences.
    """
    return as_csv(_HEADINGS, _rows(induction, indices, corrections, report))


def _rows(
    induction: Induction, indices: Array, corrections: Corrections, report: Report
) -> Iterator[list[object]]:
    comparison, lengths = induction.comparison, induction.corpus.text.content_lengths.tolist()
    for row, sentence in enumerate(induction.corpus):
        report("")
        said, chunks = corrections[row], induction.chunks.rows(row)
        cells: list[object] = [
            int(indices[row]) + 1,
            str(sentence),
            lengths[row],
            str(said.status),
            said.note,
        ]
        cells.append(chunks.stop - chunks.start)
        if comparison and comparison.scored[row]:
            # NumPy's fancy indexing would release the GIL for an instant at every row, which
            # starves a thread that is waiting for it.
            counts = _COUNTS(comparison.counts[row].tolist())
            score = Score.of(comparison.protocol.name, *counts[:3])
            cells += [score.protocol, score.precision, score.recall, score.f1, *counts]
        yield cells + [None] * (len(_HEADINGS) - len(cells))
