"""Read a large file of any format in pieces, to limit the memory that it takes.

A piece may stop in the middle of a sentence. So its last lines are discarded, and the next piece
starts again at the *seam*: the line of the last sentence that was kept. Every piece gets the file's
header, which is whatever stands above the first sentence. A seam is used only if the text after it
reads the same when reading starts there.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.data.corpus.corpus import TABLES, Corpus
from engine.data.formats.base import Format
from engine.data.formats.registry import FORMATS
from engine.support.arrays import Ints, run_starts
from engine.support.errors import Problem

# This fraction (1/32) of a piece's lines is discarded. That is far more than one sentence, or than
# one error can affect.
_MARGIN = 32


def read_pieces(blocks: Iterator[str], format: Format, file: str) -> Iterator[Corpus]:
    """Yield corpora that together make up the file. A single block is read in one go."""
    text, header = next(blocks, ""), None
    given = shift = least = 0
    for block in blocks:
        # Where no seam is found, waiting for twice the text keeps the time linear.
        if len(text) >= least and not format.is_in_comment(text):
            least, corpus = 2 * len(text), format.read(text, file)
            breaks = text.count("\n")
            if found := _find_seam(corpus, breaks, given):
                seam, reach = found
                above = _first_lines(text, _lines(corpus)[0] - 1) if header is None else header
                rest, first = above + _last_lines(text, breaks + 2 - seam), above.count("\n") + 1
                dialect = FORMATS[corpus.sources[0].format] if corpus.sources else format
                if _content_after(dialect.read(rest, file), first, reach) == _content_after(
                    corpus, seam, reach
                ):
                    yield _take_lines(corpus, given, seam, shift)
                    text, header, format = rest, above, dialect
                    given, shift, least = first, shift + seam - first, 0
        text += block
    corpus = format.read(text, file)
    yield corpus if header is None else _take_lines(corpus, given, text.count("\n") + 1, shift)


def _lines(corpus: Corpus) -> Ints:
    return corpus.sentences.numbers["line"]


def _find_seam(corpus: Corpus, breaks: int, given: int) -> tuple[int, int] | None:
    """Find a seam before the margin. Return its line, and how many lines after it to compare."""
    starts = np.sort(_lines(corpus))
    starts = starts[run_starts(starts)]
    starts = starts[(starts > max(given, 1)) & (starts < breaks - breaks // _MARGIN)]
    return (int(starts[-4]), int(starts[-2] - starts[-4])) if len(starts) >= 4 else None


def _content_after(corpus: Corpus, line: int, reach: int) -> object:
    part = _take_lines(corpus, line, line + reach, -line)
    return list(part.records()), part.problems


def _first_lines(text: str, count: int) -> str:
    return "".join(f"{line}\n" for line in text.split("\n", count)[:count])


def _last_lines(text: str, count: int) -> str:
    return "\n".join(text.rsplit("\n", count)[1:])


def _take_lines(corpus: Corpus, after: int, last: int, shift: int) -> Corpus:
    """The sentences and reports on these lines of a piece, renumbered to the file's lines."""

    def moved(problems: tuple[Problem, ...]) -> tuple[Problem, ...]:
        return tuple(
            problem if problem.line is None else replace(problem, line=problem.line + shift)
            for problem in problems
            if problem.line is None or after < problem.line <= last
        )

    kept = np.flatnonzero((_lines(corpus) > after) & (_lines(corpus) <= last))
    tables = {name: getattr(corpus, name).take(kept) for name in TABLES}
    tables["sentences"].numbers["line"] += shift
    problems, notes, warnings = map(moved, (corpus.problems, corpus.notes, corpus.warnings))
    return replace(corpus, problems=problems, notes=notes, warnings=warnings, **tables)
