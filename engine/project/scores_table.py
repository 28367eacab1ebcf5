"""Each sentence's score as a row of CSV."""

from collections.abc import Iterator

from engine.analysis.induction import Induction
from engine.arrays import Array
from engine.evaluation.matching import CROSSING, GOLD, HANDED_OVER, MATCHED, TEST
from engine.evaluation.score import Score
from engine.formats.spreadsheet import as_csv
from engine.supervision.corrections import Corrections

_HEADINGS = (
    *("sentence", "text", "words", "status", "note", "chunks", "protocol"),
    *("precision", "recall", "f1", "matched", "gold", "test", "crossing", "handed_over"),
)


def scores_as_csv(induction: Induction, indices: Array, corrections: Corrections) -> str:
    """``corrections`` count in the induction's sentences. An undefined score is an empty cell."""
    return as_csv(_HEADINGS, _rows(induction, indices, corrections))


def _rows(induction: Induction, indices: Array, corrections: Corrections) -> Iterator[list[object]]:
    comparison, lengths = induction.comparison, induction.corpus.text.content_lengths.tolist()
    for row, sentence in enumerate(induction.corpus):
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
            counts = comparison.counts[row, [MATCHED, GOLD, TEST, CROSSING, HANDED_OVER]].tolist()
            score = Score.of(comparison.protocol.name, *counts[:3])
            cells += [score.protocol, score.precision, score.recall, score.f1, *counts]
        yield cells + [None] * (len(_HEADINGS) - len(cells))
