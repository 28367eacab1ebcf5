"""Open files, folders and archives as one corpus."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from os import PathLike
from pathlib import Path

from engine.data.corpus.concatenation import concatenate_corpora
from engine.data.corpus.corpus import Corpus, SourceFile
from engine.data.corpus.empty_elements import apply_empty_elements
from engine.data.corpus.profiles import known_profiles, named_profile
from engine.data.corpus.tagset import Tagset
from engine.data.corpus.tagset_detection import REQUIRED_SHARE, count_tags, covered_share
from engine.data.dependencies.to_phrases import derive_phrases
from engine.data.formats import plain
from engine.data.formats.base import Format
from engine.data.formats.blocks import decode_blocks, is_utf8_file
from engine.data.formats.decoding import validate_encoding
from engine.data.formats.glossed import table
from engine.data.formats.input_files import InputWalker, RawFile
from engine.data.formats.options import ReadingOptions, validate_tiers
from engine.data.formats.registry import named_format, recognise_format
from engine.data.formats.sanity_checks import add_warnings
from engine.data.formats.streaming import read_pieces
from engine.data.formats.tag_columns import choose_tags
from engine.data.formats.unsupported import explain_refusal, explain_unsupported
from engine.support.errors import InputError, Problem
from engine.support.progress import Report, silent

PathName = str | PathLike[str]


def read_corpus(
    paths: PathName | Iterable[PathName],
    *,
    format: str | None = None,
    encoding: str | None = None,
    tagset: str | Tagset | None = None,
    progress: Report | None = None,
    phrases: str | None = None,
    tags: str | None = None,
    letters: str = "",
    tokenise: str | None = None,
    leaves: str | None = None,
    tiers: Mapping[str, str] | Iterable[str] = (),
) -> Corpus:
    """Read files, folders, ``.gz`` and ``.zip`` archives, in name order.

    What cannot be read is listed in ``Corpus.problems``; ``InputError`` is raised only when no
    sentence could be read at all.

    Args:
        paths: One path or several.
        format: The name of the format. It is detected unless given.
        encoding: The name of the encoding. It is detected unless given.
        tagset: The tagset profile or its name. It is detected unless given.
        progress: Called with the name of the file being read. It may raise to stop the reading.
        phrases: "dependencies" derives trees from dependency heads.
        tags: Which of CoNLL-U's columns gives the tags: "upos", "xpos" or "auto".
        letters: In raw text, characters that are parts of words and not punctuation.
        tokenise: In raw text, "spaces" takes each line as a sentence and splits it only at white
            space.
        leaves: In glossed text, "words" or "morphemes".
        tiers: In glossed text, corrects the guess of which marker, tier or column has a role, as in
            ``{"gloss": "gn"}`` or ``["gloss=gn"]``.
    """
    options = ReadingOptions(
        format=format,
        encoding=encoding,
        phrases=phrases,
        tags=tags,
        letters=letters,
        tokenise=tokenise,
        leaves=leaves,
        tiers=validate_tiers(tiers),
    )
    return read_files(paths, options, tagset, progress or silent)


def read_files(
    paths: PathName | Iterable[PathName],
    options: ReadingOptions,
    tagset: str | Tagset | None = None,
    report: Report = silent,
) -> Corpus:
    """Read a corpus as ``read_corpus`` does, with the options in one object."""
    given = [Path(paths)] if isinstance(paths, str | PathLike) else [Path(p) for p in paths]
    chosen_format = named_format(options.format) if options.format else None
    chosen_tagset = named_profile(tagset) if isinstance(tagset, str) else tagset
    if options.encoding:
        validate_encoding(options.encoding)
    sources, profiles = InputWalker(), chosen_tagset or list(known_profiles()[0].values())

    def parts(path: Path) -> Iterator[Corpus]:
        for file in sources.files(path):
            report(file.name)
            try:
                part = read_file(file, chosen_format, options, profiles, report)
            except InputError as error:
                sources.problems.extend(error.problems)
            else:
                sources.problems.extend(part.problems)
                yield part

    corpus = concatenate_corpora(
        part for path in given for part in _skip_stray_prose(parts(path), sources.notes)
    )
    problems = tuple(sources.problems)
    if not len(corpus):
        nothing = [Problem(str(path), None, "there is no corpus file here") for path in given]
        raise InputError(*(problems or nothing or [Problem("", None, "no file was given")]))
    corpus = corpus.with_tagset(chosen_tagset)
    if options.tags or options.phrases:
        corpus = choose_tags(corpus, options.tags or "auto")
    if options.phrases:
        corpus = derive_phrases(corpus, report)
    notes = (*sources.notes, *corpus.notes, *known_profiles()[1])
    if isinstance(tagset, str) and chosen_tagset and chosen_tagset.tags:
        by_tag = count_tags(corpus.overt_column("tag"), corpus.strings)
        if by_tag and (share := covered_share(chosen_tagset, by_tag)) < REQUIRED_SHARE:
            message = f"the tagset {chosen_tagset.title} fits only {share:.0%} of the tagged words"
            notes = (*notes, Problem("", None, message))
    corpus = replace(corpus, leaves=options.leaves, tiers=options.tiers)
    return plain.with_tokenising_options(replace(corpus, problems=problems, notes=notes), options)


def read_companion(path: Path, tagset: Tagset, options: ReadingOptions | None = None) -> Corpus:
    """Read a second file about the same text, such as its parses or chunks.

    The format and encoding in ``options`` are those of the first file. They are tried, but need not
    fit this one.
    """
    options = options or ReadingOptions()
    # A file that we wrote is UTF-8, whatever its source was.
    if options.encoding and all(map(is_utf8_file, InputWalker().files(path))):
        options = replace(options, encoding=None)
    if options.format:
        with suppress(InputError):
            corpus = read_files(path, options, tagset)
            if corpus.has_tree.any() or corpus.has_chunks.any():
                return corpus
    return read_files(path, replace(options, format=None), tagset)


def detect_format(start: str, options: ReadingOptions) -> Format | None:
    if format := recognise_format(start):
        return format
    if options.tiers and table.has_column(start, options):
        return table.FORMAT
    is_text = plain.is_implied_by(options) and not explain_unsupported(start[:40_000])
    return plain.FORMAT if is_text else None


def read_file(
    file: RawFile,
    format: Format | None,
    options: ReadingOptions,
    profiles: Tagset | list[Tagset],
    report: Report,
) -> Corpus:
    """Decode and read one file, and check the result for signs of misreading.

    Args:
        format: The format, or None to detect it.
        profiles: The tagset, or the candidate tagsets, whose empty elements are to be marked.
    """
    blocks, encoding, note = decode_blocks(file, file.encoding or options.encoding)
    start = ""
    for block in blocks:
        if not (start := start + block).isspace():
            break
    if not start or start.isspace():
        raise InputError(Problem(file.name, 1, "the file is empty"))
    format = format or detect_format(start, options)
    if format is None:
        raise InputError(Problem(file.name, 1, explain_refusal(start)))
    if format.reader_for:
        format = replace(format, read=format.reader_for(options))
    texts: Iterator[str] = chain([start], blocks)
    if format.is_read_whole:
        file.check_fits_in_memory(f" for {format.title}")
        texts = iter(["".join(texts)])
    corpus = concatenate_corpora(
        _report_progress(read_pieces(texts, format, file.name), file.name, report)
    )
    if not len(corpus) and not corpus.problems:
        raise InputError(Problem(file.name, 1, f"no sentence was found, reading as {format.title}"))
    dialect = corpus.sources[0].format if corpus.sources else format.name
    # Each piece repeats a note on the whole file.
    notes = tuple(dict.fromkeys((note, *corpus.notes) if note else corpus.notes))
    source, warnings = (
        SourceFile(file.name, dialect, encoding),
        tuple(dict.fromkeys(corpus.warnings)),
    )
    corpus = replace(corpus, sources=(source,), notes=notes, warnings=warnings)
    # Characters that the user declared as letters must not be taken for annotation.
    start = start.translate(dict.fromkeys(map(ord, options.letters))) if options.letters else start
    return add_warnings(apply_empty_elements(corpus, profiles), start)


def _report_progress(pieces: Iterator[Corpus], file: str, report: Report) -> Iterator[Corpus]:
    count = 0
    for piece in pieces:
        if count:
            report(f"{file}, sentence {count:,}")
        count += len(piece)
        yield piece


def _skip_stray_prose(parts: Iterator[Corpus], notes: list[Problem]) -> Iterator[Corpus]:
    """Skip plain text files if there are annotated ones, since they are probably documentation."""
    prose, annotated = [], False
    for part in parts:
        if part.sources[0].format == "text":
            prose.append(part)
        else:
            annotated = True
            yield part
    if annotated:
        message = "passed over, as it is plain text among annotated files"
        notes += (Problem(part.sources[0].file, None, message) for part in prose)
    else:
        yield from prose
