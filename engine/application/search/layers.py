"""The annotation layers that can be searched: gold, corrected and induced trees, and chunks.

Chunks are searched as trees with a blank root.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from engine.application.search.hits import Hits, hit_table
from engine.application.search.query import Query
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.layers import with_chunks
from engine.data.corpus.record import Record
from engine.data.corpus.spans import Spans
from engine.data.corpus.splicing import replace_trees
from engine.evaluation.chunk_layer import chunks_as_trees, has_only_chunks
from engine.evaluation.comparison import Comparison
from engine.evaluation.error_tables import ErrorAnalysis, ErrorRow
from engine.evaluation.marks import Mark
from engine.evaluation.repairs.instructions import RepairMove, describe_moves
from engine.evaluation.repairs.kinds import ErrorKind
from engine.evaluation.score import Score
from engine.support.arrays import Array, Bytes, offsets_from, segment_ids_of
from engine.support.errors import SettingError

LAYERS = GOLD, INDUCED, CHUNKS, CORRECTED = ("gold", "induced", "chunks", "corrected")
TERMINALS_AT_ONCE = 50_000
_TEST_MARKS = {Mark.EXTRA, Mark.CROSSING}


@dataclass(frozen=True, eq=False)
class SearchLayer:
    """The trees of one layer.

    Attributes:
        rows: The layer's sentences, as indices in ``corpus``.
        indices: The same sentences, as indices in the whole corpus.
        marks: The comparison mark of each phrase of ``corpus``.
        predicts_tags: Whether the model tags untagged words. If not, such a word has an induced
            word class or no tag.
    """

    name: str
    corpus: Corpus
    rows: Array
    indices: Array
    marks: Bytes | None = None
    predicts_tags: bool = False

    def row_of(self, index: int) -> int:
        """Convert a sentence's index in the whole corpus to its index in ``corpus``."""
        place = int(self.indices.searchsorted(index))
        if index not in self.indices[place : place + 1]:
            raise SettingError(f"Sentence {index + 1:,} is not among the {self.name} trees.")
        return int(self.rows[place])

    def record(self, index: int) -> Record:
        return self.corpus.record(self.row_of(index))

    def take(self, indices: Array) -> "SearchLayer":
        """Keep only the sentences whose indices in the whole corpus are among ``indices``."""
        kept = np.isin(self.indices, indices)
        return replace(self, rows=self.rows[kept], indices=self.indices[kept])

    def batches(self) -> Iterator[slice]:
        before, start = offsets_from(np.diff(self.corpus.terminals.offsets)[self.rows]), 0
        while start < len(self.rows):
            stop = int(np.searchsorted(before, before[start] + TERMINALS_AT_ONCE))
            yield slice(start, min(stop, len(self.rows)))
            start = stop


def default_layer(query: Query, otherwise: str = GOLD) -> str:
    """Return the layer implied by conditions such as {missing}, or else ``otherwise``."""
    if Mark.MISSING in query.marks:
        return GOLD
    return INDUCED if query.marks & _TEST_MARKS else otherwise


@dataclass(frozen=True, eq=False)
class SearchLayers:
    """All the layers of one analysis.

    Attributes:
        corpus: The gold sentences. ``trees`` and ``chunks`` cover the same ones.
        indices: Their indices in the whole corpus.
        comparison: Gold against ``trees`` or, without those, the whole corpus against a parser's
            output.
        trees: The induced trees.
        own: The user's corrected trees, by index in the whole corpus.
    """

    corpus: Corpus
    indices: Array
    comparison: Comparison | None = None
    trees: Corpus | None = None
    chunks: Spans | None = None
    own: Mapping[int, Record] = field(default_factory=dict)
    predicts_tags: bool = False

    def layer(self, name: str, query: Query) -> SearchLayer:
        """Return a layer by name. Raises ``SettingError`` if the query cannot be run on it."""
        if name not in LAYERS:
            raise SettingError(f"there is no layer {name!r}; choose from {', '.join(LAYERS)}")
        self._check_marks(name, query)
        comparison, indices, rows = self.comparison, self.indices, np.arange(len(self.indices))
        if name == CHUNKS or (name == GOLD and has_only_chunks(self.corpus)):
            return SearchLayer(CHUNKS, chunks_as_trees(self.chunked(name == CHUNKS)), rows, indices)
        if name == CORRECTED:
            places = np.flatnonzero(np.isin(indices, list(self.own))).tolist()
            own = {row: self.own[indices[row]] for row in places}
            return SearchLayer(name, replace_trees(self.corpus, own), rows, indices)
        if comparison is None:
            trees = self.corpus if name == GOLD else self.trees
            if trees is None:
                raise SettingError("there are no induced trees to search")
            return SearchLayer(name, trees, rows, indices, None, self.predicts_tags)
        rows = indices if self.trees is None else rows
        if name == GOLD:
            return SearchLayer(name, comparison.gold, rows, indices, comparison.gold_side.marks)
        if self.trees is None:
            rows = comparison.pairing.partner[rows]
            rows, indices = rows[rows >= 0], indices[rows >= 0]
        test, marks = comparison.pairing.test, comparison.test_side.marks
        return SearchLayer(name, test, rows, indices, marks, self.predicts_tags)

    def score_of(self, sentences: Array) -> Score | None:
        """Score some sentences, given by index in the whole corpus. None without a comparison."""
        if self.comparison is None:
            return None
        is_whole = self.trees is None or self.indices[-1] == len(self.indices) - 1
        rows = sentences if is_whole else np.searchsorted(self.indices, sentences)
        return self.comparison.score_of(rows)

    def chunked(self, in_use: bool) -> Corpus:
        """Return the corpus with the analysis's chunks, if ``in_use`` and any, or else its own."""
        if in_use and self.chunks is not None and len(self.chunks.start):
            words = self.corpus if self.trees is None else self.trees
            return with_chunks(words, self.chunks)
        if not self.corpus.has_chunks.any():
            raise SettingError("there are no chunks to search: choose NP, VP or PP, or mark some")
        return with_chunks(self.corpus, self.corpus.chunk_spans, self.corpus.has_chunks)

    def _check_marks(self, name: str, query: Query) -> None:
        if not query.marks:
            return
        if self.comparison is None:
            raise SettingError("a condition such as {missing} needs both gold and induced trees")
        if name in (CHUNKS, CORRECTED):
            what = "chunks" if name == CHUNKS else "corrected trees"
            raise SettingError(
                f"{what} are not scored: use that condition on gold or induced trees"
            )
        for node in query.nodes:
            if name == GOLD and node.marks and node.marks <= _TEST_MARKS:
                raise SettingError(
                    "only induced phrases are wrong, extra or crossing: search those"
                )
            if name == INDUCED and node.marks == {Mark.MISSING}:
                raise SettingError("only gold phrases are missing: search the gold trees")


def error_hits(errors: ErrorAnalysis, row: ErrorRow, indices: Array) -> list[Hits]:
    """Return the gold and the induced phrases that a row of an error table counts.

    Args:
        indices: The index of each gold sentence in the whole corpus.
    """
    comparison, found = errors.comparison, []
    for name, corpus, phrases, sentences in (
        (GOLD, comparison.gold, row.gold, errors.gold_sentences(row.gold)),
        (INDUCED, comparison.pairing.test, row.test, errors.test_sentences(row.test)),
    ):
        order, extents = np.argsort(sentences, kind="stable"), corpus.extents
        phrases = phrases[order]
        offsets = corpus.phrases.offsets
        nodes = phrases - offsets[segment_ids_of(offsets, phrases)]
        bounds = extents.start[phrases], extents.end[phrases]
        found.append(Hits(name, hit_table(indices[sentences[order]], nodes, *bounds)))
    if row.kind is not None:
        found[1] = replace(found[1], moves=partial(_find_moves, errors, row.kind, indices))
    return found


def _find_moves(
    errors: ErrorAnalysis, kind: ErrorKind, indices: Array, index: int, tree: Record
) -> list[RepairMove]:
    """Return a sentence's repairs, or none if its tree has changed since it was scored."""
    sentence, comparison = int(np.searchsorted(indices, index)), errors.comparison
    if sentence == len(indices) or indices[sentence] != index or not comparison.scored[sentence]:
        return []
    scored = comparison.pairing.test.record(comparison.pairing.partner[sentence])
    if (scored.parents, scored.phrase_parents) != (tree.parents, tree.phrase_parents):
        return []
    return describe_moves(comparison, errors.repairs, sentence, kind)
