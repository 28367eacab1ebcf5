"""Store a chunker's output as a corpus that a project can keep as its source of chunks.

The corpus records which chunker made it, and any confidences. This module also gathers the CRF
chunker's training data.
"""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, Protocol

import numpy as np

from engine.data.corpus.alignment import align
from engine.data.corpus.corpus import Corpus, SourceFile
from engine.data.corpus.layers import with_chunks, with_tags
from engine.data.corpus.spans import Origin, Spans
from engine.data.corpus.table import StringPool
from engine.data.corpus.text import Text
from engine.data.formats.spreadsheet import as_csv
from engine.models.chunking.base_chunks import annotated_chunks, flatten_chunks
from engine.models.chunking.crf import CrfChunker
from engine.models.supervision.annotation import Status
from engine.models.supervision.corrections import Corrections
from engine.support.arrays import Array, Floats
from engine.support.errors import InputError
from engine.support.formatting import format_count
from engine.support.progress import Report, silent

TITLES = {"rules": "Rule chunker", "crf": "CRF chunker", "pcfg": "German PCFG chunker"}
_FORMAT, _CONFIDENCE = "chunker ", "confidence"
_NOTABLE_OVERLAP = 0.02


class Chunker(Protocol):
    def chunk(self, text: Text, report: Report = silent) -> Spans:
        """Return chunks in word positions. A chunker sees words and tags, and never a tree."""

    def save(self, path: Path) -> None: ...


class ChunkProvenance(NamedTuple):
    """The provenance of automatic chunks.

    Attributes:
        chunker: A key of ``TITLES``.
        how: A description of the training data or the grammar.
    """

    chunker: str
    how: str

    def __str__(self) -> str:
        return f"{TITLES[self.chunker]}, {self.how}"


def run_chunker(
    corpus: Corpus, chunker: Chunker, maker: ChunkProvenance, report: Report = silent
) -> Corpus:
    """Run a chunker, and return the corpus's words with the chunks, confidences and provenance."""
    if isinstance(chunker, CrfChunker):
        spans, confidence = chunker.chunk_with_confidence(corpus.text, report)
        source = with_chunks(corpus, spans)
        strings = StringPool(source.strings)
        written = strings.column(f"{value:.3f}" for value in confidence.tolist())
        chunks = replace(source.chunks, texts={**source.chunks.texts, _CONFIDENCE: written})
        source = replace(source, strings=strings.listed(), chunks=chunks)
    else:
        source = with_chunks(corpus, chunker.chunk(corpus.text, report))
    return replace(source, sources=(SourceFile(maker.how, _FORMAT + maker.chunker, "utf-8"),))


def provenance_of(source: Corpus | None) -> ChunkProvenance | None:
    """Return the provenance of automatic chunks, or None for chunks that were read from a file."""
    if source is None or not source.sources:
        return None
    how, format, _ = source.sources[0]
    name = format.removeprefix(_FORMAT)
    return ChunkProvenance(name, how) if name in TITLES else None


def confidences(source: Corpus) -> Floats | None:
    """Return the confidence of each of ``source.chunk_spans``, or None if the chunker gave none."""
    if _CONFIDENCE not in source.chunks.texts:
        return None
    distinct, numbers = np.unique(source.chunks.texts[_CONFIDENCE], return_inverse=True)
    return np.array([float(source.strings[number]) for number in distinct], float)[numbers]


def describe_chunks(source: Corpus, rows: Array) -> list[tuple[int, int, int, str, str]]:
    """Describe the chunks at ``rows`` of ``source.chunk_spans``.

    Returns:
        Each chunk's sentence, first word and last word (all counted from 1), label and text.
    """
    spans, text, found = source.chunk_spans, source.text, []
    columns = (spans.sentence, spans.start, spans.end, spans.label)
    for sentence, start, end, label in zip(*(c[rows].tolist() for c in columns), strict=True):
        first = text.offsets[sentence]
        words = " ".join(text.vocabulary[word] for word in text.words[first + start : first + end])
        found.append((sentence + 1, start + 1, end, spans.names[label], words))
    return found


def confidence_table(source: Corpus) -> str:
    """Format every chunk and its confidence as CSV."""
    values = [source.strings[number] for number in source.chunks.texts[_CONFIDENCE].tolist()]
    rows = zip(describe_chunks(source, np.arange(len(values))), values, strict=True)
    headings = ("sentence", "first", "last", "label", "words", "confidence")
    return as_csv(headings, ((*row, value) for row, value in rows))


def train_crf_chunker(examples: Corpus, report: Report = silent, seed: int = 0) -> CrfChunker:
    """Train a CRF chunker on a chunked corpus or a treebank."""
    annotated, chunks = annotated_chunks(examples, report)
    if not len(annotated):
        raise InputError("The training data has no chunks and no phrase-structure trees.")
    return CrfChunker.train(annotated.text, chunks, report, seed)


def done_sentences(corpus: Corpus, corrections: Corrections) -> Corpus:
    """The sentences that the user has marked done, with their tags and chunks and nothing else."""
    done = np.flatnonzero(corrections.with_status(Status.DONE, len(corpus)))
    if not len(done):
        raise InputError("No sentence is marked done yet. Correct some, and mark each one done.")
    theirs = corrections.take(done)
    rows = [(at, chunk) for at, said in theirs.annotations.items() for chunk in said.all_chunks]
    chunks = flatten_chunks(Spans.from_chunks(len(done), rows, Origin.MANUAL))
    return with_chunks(with_tags(corpus.take(done), theirs.tags), chunks)


def overlap_warning(text: Text, examples: Text, learner: str = "chunker") -> str:
    """Return a warning if the training ``examples`` notably overlap the text, and otherwise "".

    Args:
        learner: What the warning calls the model: "chunker" or "tagger".
    """
    shared = int((align(text, examples).partner >= 0).sum())
    if shared <= _NOTABLE_OVERLAP * len(text):
        return ""
    return (
        f"The {learner} was trained on {shared:,} of these {format_count(len(text), 'sentence')}, "
        "so scores on them are higher than they would be on new text."
    )
