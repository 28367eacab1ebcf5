"""Read the seven columns that Stanford CoreNLP writes with ``-outputFormat conll``."""

from collections.abc import Sequence

import numpy as np

from engine.data.corpus.builder import CorpusBuilder
from engine.data.corpus.corpus import Corpus
from engine.data.formats import columns
from engine.data.formats.base import Format
from engine.data.formats.column_builder import ColumnBuilder, with_reports
from engine.data.formats.columns import ABSENT
from engine.data.formats.malt_tab import as_number, is_number, read_heads
from engine.support.arrays import positions_in_segment

_NAMES = "number, word, lemma, tag, entity, head, relation"
_FIELDS = {2: "lemma", 4: "entity", 6: "relation"}


def _fits(cells: Sequence[str]) -> bool:
    return len(cells) == 7 and is_number(cells[0]) and (is_number(cells[5]) or cells[5] == ABSENT)


def recognise(sample: str) -> float:
    rows = columns.sample_rows(sample, _fits)
    share = columns.fitting_share(rows, _fits)
    return 0.93 * share if share > 0.5 and any(cells[0] == "1" for cells in rows) else 0


def read(text: str, file: str) -> Corpus:
    builder = CorpusBuilder(file)
    grid = columns.drop_comment_rows(columns.read_rows(text, _fits, builder), _fits, builder)
    # The words are numbered, so a stray or missing blank line does no harm.
    offsets = columns.offsets_at(grid.column(0) == grid.strings.number("1"))
    draft = ColumnBuilder(file, grid.strings, grid.lines[offsets[:-1]])
    expected = positions_in_segment(offsets) + 1

    def explain(at: int) -> tuple[int, str]:
        if len((row := grid.row(at)).cells) != 7:
            return row.line, columns.explain_width(row, 7, _NAMES)
        return row.line, f"word number {expected[at]} should come here, not “{row.cells[0]}”"

    numbers = grid.strings.evaluate(
        grid.column(0), lambda cell: -1 if cell[0] == "0" else as_number(cell), np.int64
    )
    draft.reject_rows((grid.widths != 7) | (numbers != expected), offsets, explain)
    fields = {name: grid.column(at, ABSENT) for at, name in _FIELDS.items()}
    fields["head"] = read_heads(grid, offsets, 5, draft, builder)
    fields = {name: draft.keep_field(column) for name, column in fields.items()}
    draft.set_words(offsets, {**fields, "word": grid.column(1), "tag": grid.column(3, ABSENT)})
    return with_reports(draft.finish(), builder)


FORMAT = Format("corenlp", "CoreNLP's columns", recognise, read)
