"""Summary statistics of a corpus: its size, annotation, formats and tagset."""

from dataclasses import dataclass

import numpy as np

from engine.data.corpus.corpus import Corpus


@dataclass(frozen=True)
class CorpusSummary:
    """``tokens`` leaves out empty elements. ``format`` and ``encoding`` list all that occur."""

    sentences: int
    tokens: int
    trees: int
    chunked: int
    discontinuous: int
    up_to_10_words: int
    longest: int
    files: int
    format: str
    encoding: str
    tagset: str

    def facts(self) -> list[tuple[str, str]]:
        return [
            ("Sentences", f"{self.sentences:,} ({self.up_to_10_words:,} of at most 10 words)"),
            ("Tokens", f"{self.tokens:,} (the longest sentence has {self.longest:,})"),
            ("With a tree", f"{self.trees:,} ({self.discontinuous:,} with a discontinuous phrase)"),
            ("With chunks", f"{self.chunked:,}"),
            ("Files", f"{self.files:,}"),
            ("Format", self.format),
            ("Encoding", self.encoding),
            ("Tagset", self.tagset),
        ]


def summarise_corpus(corpus: Corpus) -> CorpusSummary:
    text, extents = corpus.text, corpus.extents
    return CorpusSummary(
        sentences=len(corpus),
        tokens=len(text.words),
        trees=int(corpus.has_tree.sum()),
        chunked=int(corpus.has_chunks.sum()),
        discontinuous=len(np.unique(extents.sentence[~extents.continuous])),
        up_to_10_words=int(text.within(10).sum()),
        longest=int(text.lengths.max(initial=0)),
        files=len(corpus.sources),
        format=", ".join(dict.fromkeys(source.format for source in corpus.sources)),
        encoding=", ".join(dict.fromkeys(source.encoding for source in corpus.sources)),
        tagset=corpus.tagset.name,
    )
