"""Corrected gold: a treebank with the user's finished trees in place of the original ones.

This module also lists every difference from the source files, for export as CSV.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.application.project.document import OWNER, Document
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.record import Record
from engine.data.corpus.splicing import replace_trees
from engine.data.editing.differences import find_differences
from engine.data.formats.spreadsheet import as_csv
from engine.models.supervision.corrections import Corrections
from engine.support.progress import Report, silent


class CorrectedGold(NamedTuple):
    """The treebank to score against when the user's finished trees serve as gold.

    Attributes:
        given: The project's corpus with its original trees.
        trees: The user's finished trees, by position.
        corpus: ``given`` with those trees put in.
        corrections: The user's annotations of the other sentences, which a learner may see.
    """

    given: Corpus
    trees: dict[int, Record]
    corpus: Corpus
    corrections: Corrections

    @staticmethod
    def of(document: Document, earlier: "CorrectedGold | None") -> "CorrectedGold":
        """Build it for a document. With an ``earlier`` one, only changed trees are replaced."""
        given, said = document.corpus, document.by_annotator[OWNER]
        corpus, changed = given, (trees := said.finished)
        if earlier and earlier.given is given:
            corpus = earlier.corpus
            changed = {at: tree for at, tree in trees.items() if earlier.trees.get(at) is not tree}
            changed |= {at: given.record(at) for at in earlier.trees.keys() - trees.keys()}
        rest = {at: annotation for at, annotation in said.annotations.items() if at not in trees}
        corrections = replace(said, annotations=rest)
        return CorrectedGold(given, trees, replace_trees(corpus, changed), corrections)


class Correction(NamedTuple):
    """One difference from the source files.

    ``sentence`` is a position. It is None for a renaming, and for a sentence that was removed or
    joined to another.
    """

    sentence: int | None
    id: str
    kind: str
    words: str
    before: str
    after: str


def list_corrections(document: Document, report: Report = silent) -> Iterator[Correction]:
    """Yield each way in which the text and the finished trees differ from the source files."""
    corpus, base = document.corpus, document.base
    trees = document.by_annotator[OWNER].finished
    edited = document.positions(list(document.texts)).tolist()
    for at in sorted({*trees, *edited} - {-1}):
        report("")
        sentence, row = corpus[at], int(base.rows_of([document.key(at)])[0])
        was = "" if row < 0 else str(base.original[row])
        if was != str(sentence):
            yield Correction(at, sentence.id, "text", "", was, str(sentence))
        if at in trees and corpus.has_tree[at]:
            for each in find_differences(corpus.record(at), trees[at]):
                changed = each.before or "", each.after or ""
                yield Correction(at, sentence.id, each.kind, each.quote(trees[at]), *changed)
    for row in np.flatnonzero(document.positions(base.keys) < 0).tolist():
        yield Correction(None, base.original[row].id, "text", "", str(base.original[row]), "")
    for revision in (revision for revision in base.revisions if "rename" in revision):
        kind, old, new = revision["rename"]
        yield Correction(None, "", f"{kind} renamed everywhere", "", old, new)


def corrections_as_csv(corrections: Iterator[Correction]) -> str:
    rows = ((None if at is None else at + 1, *rest) for at, *rest in corrections)
    return as_csv(Correction._fields, rows)
