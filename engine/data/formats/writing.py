"""Write a corpus atomically, and report what the format cannot keep."""

import gzip
import io
from os import PathLike
from pathlib import Path
from typing import TextIO

import numpy as np

from engine.data.corpus.corpus import Corpus
from engine.data.dependencies.to_phrases import DERIVED
from engine.data.formats.base import FIXED_COLUMNS, Format
from engine.data.formats.batches import PROGRESS_STEP, WriterInput
from engine.data.formats.dependency_writing import as_dependencies
from engine.data.formats.losses import ExportLosses
from engine.data.formats.registry import output_format
from engine.data.formats.staging import StagedFile
from engine.data.formats.verification import is_gzipped, read_back
from engine.support.arrays import Array, batches, segment_any
from engine.support.formatting import format_count
from engine.support.progress import Report, silent

# "xpos" only repeats the tag, and "chunk_tag" the chunks.
_UNREPORTED = (*FIXED_COLUMNS, "xpos", "chunk_tag", DERIVED)
_TITLES = {
    "tree": "trees",
    "empty": "empty elements",
    "links": "secondary edges",
    "word:lemma": "lemmas",
    "word:morphemes": "morphemes",
    "word:gloss": "glosses",
    "word:norm": "normal forms",
    "word:norm_by": "the marks of proposed normal forms",
    "word:morph": "morphology",
    "word:edge": "edge labels of words",
    "word:head": "dependency heads",
    "word:relation": "dependency relations",
    "word:upos": "universal tags",
    "word:fine_tag": "XPOS tags",
    "word:cpos": "coarse tags",
    "word:deps": "enhanced dependencies",
    "word:misc": "the MISC column",
    "word:id": "ids of words",
    "phrase:id": "ids of phrases",
    "sentence:multiword_tokens": "multiword tokens",
    "sentence:empty_nodes": "empty nodes",
    "phrase:edge": "edge labels of phrases",
    "sentence:translation": "translations",
    "sentence:speaker": "speakers",
    "sentence:start": "start times",
    "sentence:end": "end times",
    "sentence:id": "sentence ids",
    "sentence:comments": "comments",
    "sentence:markup": "markup-only trees",
}


def write_corpus(
    corpus: Corpus, path: str | PathLike[str], *, format: str | None = None
) -> list[str]:
    """Write a corpus to a file, as UTF-8.

    Args:
        corpus: The sentences to write.
        path: The file to create or replace. It is compressed if its name ends in ``.gz``.
        format: The name of the format. By default, the file's extension decides.

    Returns:
        A message for each thing that the format could not keep.
    """
    with stage_corpus(corpus, Path(path), format) as staged:
        staged.commit()
        return staged.losses


def stage_corpus(
    corpus: Corpus, path: Path, format_name: str | None = None, report: Report = silent
) -> StagedFile:
    """Write beside the target and read the result back. The target changes only on ``commit``."""
    format = output_format(path, format_name)
    if format.version_for:
        format = format.version_for(corpus)
    converted: list[str] = []
    if format.holds_only_dependencies:
        corpus, converted = as_dependencies(corpus, report)
    staged, losses = StagedFile(path), ExportLosses()
    with staged.writing() as stream:
        target = gzip.GzipFile("", "wb", fileobj=stream, mtime=0) if is_gzipped(path) else stream
        with io.TextIOWrapper(target, "utf-8", newline="\n") as text:
            _write(corpus, format, text, losses, report)
    with staged.guarded():
        warnings = read_back(corpus, staged.temporary, path, format, report)
    staged.losses = converted + _report_dropped(corpus, format) + losses.messages() + warnings
    return staged


def _write(
    corpus: Corpus, format: Format, out: TextIO, losses: ExportLosses, report: Report
) -> None:
    assert format.write is not None
    # For a few sentences, loading a kernel would cost more than it saves.
    if not format.write_quickly or len(corpus) < PROGRESS_STEP:
        format.write(WriterInput(corpus, range(len(corpus)), losses, report), out, losses)
        return
    for batch in batches(len(corpus)):
        report(f"sentence {batch[0] + 1:,} of {len(corpus):,}")
        if (text := format.write_quickly(corpus.take(batch))) is not None:
            out.write(text)
        else:
            indices = range(batch[0], batch[-1] + 1)
            format.write(WriterInput(corpus, indices, losses, report), out, losses)


def _report_dropped(corpus: Corpus, format: Format) -> list[str]:
    def sentences_with(flags: Array, offsets: Array) -> int:
        return int(np.count_nonzero(segment_any(flags, offsets)))

    terminals = corpus.terminals
    present = {
        "tree": int(corpus.has_tree.sum()),
        # Where there is no tree, a tree format writes the chunks as one.
        "chunks": int((corpus.has_chunks & (corpus.has_tree | ("tree" not in format.holds))).sum()),
        "tags": sentences_with(terminals.texts["tag"] != 0, terminals.offsets),
        "empty": sentences_with(terminals.numbers["empty"], terminals.offsets),
        "links": int(np.count_nonzero(np.diff(corpus.links.offsets))),
    }
    tables = {"word": terminals, "phrase": corpus.phrases, "sentence": corpus.sentences}
    for owner, table in tables.items():
        for name, column in table.texts.items():
            if name not in _UNREPORTED and f"{owner}:*" not in format.holds:
                filled = column != 0
                if owner == "word" and name in ("upos", "cpos"):
                    filled &= column != terminals.texts["tag"]
                present[f"{owner}:{name}"] = sentences_with(filled, table.offsets)
    lost = [
        f"{_title(feature)} ({format_count(count, 'sentence')})"
        for feature, count in present.items()
        if count and feature not in format.holds
    ]
    return [f"Left out, as {format.title} cannot hold them: {', '.join(lost)}."] if lost else []


def _title(feature: str) -> str:
    owner, _, name = feature.partition(":")
    return _TITLES.get(feature) or (f"“{name}” of {owner}s" if name else feature)
