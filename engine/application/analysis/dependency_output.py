"""Prepare induced trees for writing to a dependency format, with DMV's own heads if it has any."""

import numpy as np

from engine.application.analysis.induction import Induction
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.splicing import replace_trees
from engine.data.dependencies.treebank import DependencyTree, has_heads
from engine.data.formats.base import Format
from engine.models.automata.experiment import parse_corpus
from engine.models.induction.dmv_ccm.model import DmvModel
from engine.models.induction.word_classes import WordClassModel


def trees_for_format(induction: Induction, format: Format) -> Corpus:
    """The induced treebank to write in a format.

    For a format of dependencies only, a DMV model supplies its own heads, except in sentences that
    have chunks, rejected spans or a stored tree.
    """
    model, text = induction.model, induction.tagged.text
    if isinstance(model, WordClassModel):
        text, model = model.classes.apply(text), model.inner
    if not (format.holds_only_dependencies and isinstance(model, DmvModel)):
        return induction.trees
    is_free = np.diff(induction.chunks.offsets) + np.diff(induction.rejected.offsets) == 0
    is_free[list(induction.stored)] = False
    rows, wanted = np.flatnonzero(is_free), []
    for at in rows.tolist():
        words = slice(text.offsets[at], text.offsets[at + 1])
        positions = np.flatnonzero(~text.punctuation[words])
        tags = tuple(text.tag_names[tag] for tag in text.tags[words][positions].tolist())
        wanted.append(DependencyTree(at, tuple(positions.tolist()), (), (), tags))
    parsed = parse_corpus(model.automata(), induction.trees.take(rows), wanted).corpus
    return replace_trees(induction.trees, dict(zip(rows.tolist(), parsed.records(), strict=True)))


def replacement_warnings(induction: Induction, format: Format) -> list[str]:
    """Warn if writing the induced trees in this format replaces the source's dependencies."""
    warning = (
        "The source's heads and relations are replaced by those of the induced trees. To keep "
        "them, convert the source or export the layer “corrected”."
    )
    return [warning] * (format.holds_only_dependencies and has_heads(induction.corpus))
