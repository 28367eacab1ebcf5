"""Read only the start of each file, for a preview that updates as reading options change."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from engine.data.corpus.concatenation import concatenate_corpora
from engine.data.corpus.corpus import Corpus
from engine.data.formats.blocks import decode_blocks
from engine.data.formats.decoding import normalise_newlines
from engine.data.formats.input_files import InputWalker, RawFile
from engine.data.formats.options import ReadingOptions
from engine.data.formats.reading import detect_format, read_file
from engine.data.formats.registry import FORMATS, named_format
from engine.data.formats.tokeniser import SAMPLE_SIZE
from engine.data.formats.unsupported import explain_refusal
from engine.support.errors import InputError, Problem
from engine.support.progress import silent

_MOST_FILES = 20


class FileExcerpt(NamedTuple):
    """The start of a file, long enough for all of a reader's guesses, and its format's name."""

    file: str
    format: str
    text: str
    is_cut: bool = False


def excerpt_of(text: str, file: str, format: str = "text") -> FileExcerpt:
    text = normalise_newlines(text[: 2 * SAMPLE_SIZE])
    end = text.find("\n", SAMPLE_SIZE)
    return FileExcerpt(file, format, text if end < 0 else text[:end], end >= 0)


def _take_excerpt(file: RawFile, options: ReadingOptions) -> FileExcerpt:
    blocks = decode_blocks(file, file.encoding or options.encoding).texts
    if not (start := next(blocks, "")).strip():
        raise InputError(Problem(file.name, 1, "the file is empty"))
    format = named_format(options.format) if options.format else detect_format(start, options)
    if format is None:
        raise InputError(Problem(file.name, 1, explain_refusal(start)))
    if not format.is_read_whole:
        return excerpt_of(start, file.name, format.name)
    file.check_fits_in_memory(f" for {format.title}")
    return FileExcerpt(file.name, format.name, "".join([start, *blocks]))


def _files(paths: Iterable[Path]) -> Iterator[RawFile]:
    sources = InputWalker()
    for path in paths:
        # A pipe can be read only once.
        if path.is_file() or path.is_dir() or not path.exists():
            yield from sources.files(path)


def take_excerpts(
    paths: Iterable[Path], options: ReadingOptions, formats: Collection[str]
) -> list[FileExcerpt]:
    """Take excerpts of the first files, or none unless all are in one of these formats.

    Errors are left for the reader to report.
    """
    excerpts: list[FileExcerpt] = []
    for file in islice(_files(paths), _MOST_FILES):
        with suppress(InputError):
            if (excerpt := _take_excerpt(file, options)).format not in formats:
                return []
            if sum(len(e.text) for e in excerpts if e.format == excerpt.format) < SAMPLE_SIZE:
                excerpts.append(excerpt)
    # Among annotated files, plain text is not read.
    return [each for each in excerpts if each.format != "text"] or excerpts


def retake_excerpts(
    paths: Iterable[Path], names: Collection[str], options: ReadingOptions
) -> list[FileExcerpt]:
    """Take new excerpts of the named files, in any format. Raises ``InputError`` on an error."""
    files = islice((file for file in _files(paths) if file.name in names), len(names))
    return [_take_excerpt(file, options) for file in files]


def read_excerpts(excerpts: Sequence[FileExcerpt], options: ReadingOptions) -> Corpus:
    """Read excerpts as a corpus, with the warnings that the start of each file would get."""
    return concatenate_corpora(_read_excerpt(each, options) for each in excerpts)


def _read_excerpt(excerpt: FileExcerpt, options: ReadingOptions) -> Corpus:
    file = RawFile(excerpt.file, excerpt.text.encode(errors="replace"), "utf-8")
    corpus = read_file(file, FORMATS[excerpt.format], options, [], silent)
    if not (excerpt.is_cut and len(corpus)):
        return corpus
    # The excerpt may end inside a sentence, which is not an error in the file.
    last = corpus[-1].line
    return replace(corpus, problems=tuple(p for p in corpus.problems if (p.line or 0) < last))
