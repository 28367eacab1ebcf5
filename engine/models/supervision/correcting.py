"""The error-correcting strategy for using chunks: parse first, then trim spans that cross one."""

import numpy as np

from engine.data.corpus.spans import Spans, crosses
from engine.data.corpus.text import Text
from engine.models.induction.base import Model
from engine.support.arrays import Ints, Longs
from engine.support.jit import kernel


def correct(model: Model, text: Text, chunks: Spans) -> Spans:
    """Parse, and replace each span that crosses a chunk with its overlap with that chunk.

    The chunks and the result are in content positions.
    """
    spans = model.parse(text)
    if not len(chunks.start):
        return spans
    rows = _trim_crossing_spans(
        spans.offsets, spans.start, spans.end, chunks.offsets, chunks.start, chunks.end
    )
    source, start, end = rows[:, 0], rows[:, 1], rows[:, 2]
    return Spans.of(
        len(text), spans.sentence[source], start, end, spans.label[source], names=spans.names
    )


@kernel
def _trim_crossing_spans(
    offsets: Longs, start: Ints, end: Ints, chunk_offsets: Longs, chunk_start: Ints, chunk_end: Ints
) -> Ints:
    """Replace the spans that cross chunks with their overlaps.

    Both arrays of offsets are (sentences + 1,). Starts and ends are (spans,) and (chunks,).

    Returns:
        (new spans, 3) the index of the original span, a start and an end.
    """
    # Of the chunks that cross one end of a span, only the innermost leaves an overlap that
    # crosses no other. So a span yields itself, or at most one overlap for each end.
    rows = np.empty((2 * len(start), 3), np.int32)
    count = 0
    for sentence in range(len(offsets) - 1):
        starts = chunk_start[chunk_offsets[sentence] : chunk_offsets[sentence + 1]]
        ends = chunk_end[chunk_offsets[sentence] : chunk_offsets[sentence + 1]]
        for span in range(offsets[sentence], offsets[sentence + 1]):
            left_end, right_start = end[span], start[span]
            for chunk in range(len(starts)):
                if crosses(start[span], end[span], starts[chunk], ends[chunk]):
                    if starts[chunk] < start[span]:
                        left_end = min(left_end, ends[chunk])
                    else:
                        right_start = max(right_start, starts[chunk])
            cut_left, cut_right = left_end < end[span], right_start > start[span]
            if cut_left or not cut_right:
                rows[count, 0], rows[count, 1], rows[count, 2] = span, start[span], left_end
                count += 1
            if cut_right:
                rows[count, 0], rows[count, 1], rows[count, 2] = span, right_start, end[span]
                count += 1
    return rows[:count]
