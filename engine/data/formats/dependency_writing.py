"""Prepare a corpus for a format that holds dependency heads and no phrases."""

from dataclasses import replace

import numpy as np

from engine.data.corpus.corpus import Corpus
from engine.data.corpus.table import Table
from engine.data.dependencies.to_dependencies import add_heads
from engine.data.dependencies.to_phrases import DERIVED
from engine.data.dependencies.treebank import has_heads
from engine.support.formatting import format_count
from engine.support.progress import Report


def as_dependencies(corpus: Corpus, report: Report) -> tuple[Corpus, list[str]]:
    """Add heads by head rules where they are missing. Also return messages that say so."""
    result, count = add_heads(corpus, report)
    messages = []
    if count:
        messages.append(
            f"The heads of {format_count(count, 'sentence')} were found from the trees by head "
            "rules, with the relations root, dep and punct. They are not a source's own heads."
        )
    elif corpus.has_chunks.any() and not has_heads(corpus):
        messages.append("No heads or relations are written, as chunks give none.")
    # Trees derived from the heads add no information, so they are dropped and not reported lost.
    is_derived = corpus.sentences.texts.get(DERIVED, np.zeros(len(corpus))) > 0
    if is_derived.any() and not (corpus.has_tree & ~is_derived).any():
        none, terminals = np.zeros(0, np.int32), result.terminals
        parents = {**terminals.numbers, "parent": np.full(len(terminals), -1, np.int32)}
        phrases = Table(np.zeros(len(corpus) + 1, np.int64), {"parent": none}, {"label": none})
        result = replace(result, terminals=replace(terminals, numbers=parents), phrases=phrases)
    return result, messages
