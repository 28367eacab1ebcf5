"""A user with no treebank, replayed from one: they add gold phrases above the rules' chunks."""

import numpy as np

from engine import Project, Settings
from engine.application.analysis.scope import Scope
from engine.data.corpus.labels import PHRASE_KINDS
from engine.models.chunking.factory import ChunkerConfig, build_chunker
from engine.models.chunking.sources import ChunkProvenance, run_chunker
from engine.support.progress import silent


def f1_above_base_chunks(corpus, counts, word_classes=False):
    """After each number of done sentences, on those that are never done."""
    rules = build_chunker(ChunkerConfig("rules"), corpus.text, silent)
    gold = Scope(corpus).supplied(Settings(chunks=PHRASE_KINDS, level=None), np.arange(len(corpus)))
    with Project.create(None, corpus) as project:
        project.configure(
            Settings(
                method="adaptive", chunks=PHRASE_KINDS, strategy="units", word_classes=word_classes
            ),
            chunks_from=run_chunker(corpus, rules, ChunkProvenance("rules", ""), silent),
        )
        for first, count in zip([0, *counts], counts, strict=False):
            for at in range(first, count):
                editor = project.edit(at)
                for start, end, label in gold.chunks(at):
                    if (chunk := (start, end, corpus.tagset.kind_of(label))) not in editor.chunks:
                        editor.add_chunk(*chunk, force=True)
                editor.set_status("done")
            yield project.induce().comparison.score_of(np.arange(counts[-1], len(corpus))).f1
