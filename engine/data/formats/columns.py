"""Shared code for readers of files with one word a line and its annotation in columns.

It detects the delimiter, skips titles and comments, and splits the rows into sentences, however an
editor or spreadsheet saved them. A ``fits`` argument tests whether a row has a format's shape.
"""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice

import numpy as np
import regex  # type: ignore[import-untyped, unused-ignore]

from engine.data.corpus.builder import CorpusBuilder
from engine.data.corpus.record import Record
from engine.data.corpus.transforms import BrokenSentence
from engine.data.formats.column_builder import LEFT_OUT
from engine.data.formats.grid import BLANKS, CellGrid, GridRow, Splitter, split_lines
from engine.support.arrays import Flags, Longs
from engine.support.formatting import format_count, truncate

ABSENT = "_"
_SAMPLE_ROWS = 300
_LONGEST_HEADING = 8
# CoNLL-2003 puts the first between documents, and conlleval takes the second for a blank line.
_BOUNDARIES = ("-DOCSTART-", "-X-")
_TOKEN = re.compile(r"[^ \t\xa0\u3000\f\v]+(?:[\xa0\u3000]+[^ \t\xa0\u3000\f\v]+)*")
_LINE = re.compile(".+")
_QUOTED = re.compile(r'"(?:[^"]|"")*"')
_FINAL_MARK = regex.compile(r"\p{Sentence_Terminal}+")
_CLOSING_MARK = regex.compile(r"[\p{Sentence_Terminal}\p{Pe}”’]+|''|-R[RSC]B-")
_COLUMN_NAMES = frozenset(
    "id word words form token tokens wort palabra lemma tag tags pos postag upos xpos cpostag "
    "feats morph head deprel relation deps misc chunk chunks iob bio label edge parent".split()
)

RowTest = Callable[[Sequence[str]], bool]


class BrokenRow(BrokenSentence):
    """An error on one line of a sentence."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(cause)
        self.line = line


def split_at_spaces(line: str) -> list[str]:
    """Split at white space, except for a no-break space inside a word."""
    return line.split() if line.isascii() else _TOKEN.findall(line)


def _split_at_tabs(line: str) -> list[str]:
    """Split at tabs if the line has any, in which case a word may contain a space."""
    if "\t" not in line:
        return split_at_spaces(line)
    return [cell for cell in (cell.strip(BLANKS) for cell in line.split("\t")) if cell]


def _split_as_csv(delimiter: str, line: str) -> list[str]:
    try:
        cells = next(csv.reader([line.strip(" ")], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return [line]
    cells = [cell.strip(BLANKS) for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return [cell or ABSENT for cell in cells[next((i for i, c in enumerate(cells) if c), 0) :]]


def _has_quoted_cells(text: str) -> bool:
    """Whether all the quotation marks in a tab-separated file are a spreadsheet's quoting."""
    if '"' not in text or "\t" not in text:
        return False
    needed = '"\t"' in text
    for cell in _cells_with_quotes(text):
        if not _QUOTED.fullmatch(cell):
            return False
        needed = needed or bool(re.search('[",;]', cell[1:-1]))
    return needed


def _cells_with_quotes(text: str) -> Iterator[str]:
    end = 0
    while (at := text.find('"', end)) >= 0:
        start, end = text.rfind("\n", 0, at) + 1, text.find("\n", at) + 1 or len(text) + 1
        yield from (cell for cell in text[start : end - 1].split("\t") if '"' in cell)


def _sample(text: str) -> list[str]:
    lines = (line[0] for line in _LINE.finditer(text, 0, 200_000))
    return list(islice((line for line in lines if line.strip(BLANKS)), _SAMPLE_ROWS))


def choose_splitter(text: str, fits: RowTest) -> Splitter:
    """Choose the way of splitting lines under which most rows have the format's shape."""

    def fits_under(split: Splitter, line: str) -> bool:
        return bool(cells := split(line)) and fits(cells)

    plain = partial(_split_as_csv, "\t") if _has_quoted_cells(text) else _split_at_tabs
    lines = _sample(text)
    sample = "\n".join(lines)
    candidates: list[Splitter] = [plain]
    if "\t" in sample and " " in sample:
        candidates.append(split_at_spaces)
    for delimiter in ",;":
        if 4 * sample.count(delimiter) >= len(lines):
            candidates.append(partial(_split_as_csv, delimiter))
    if "\xa0" in sample or "\u3000" in sample:
        candidates.append(str.split)
    # Another way can win only by a line that the plain one gets wrong.
    misfits = [line for line in lines if len(candidates) > 1 and not fits_under(plain, line)]
    rivals = (split for split in candidates[1:] if any(fits_under(split, x) for x in misfits))
    candidates = [plain, *rivals]
    if len(candidates) == 1:
        return plain
    return max(candidates, key=lambda split: sum(fits_under(split, line) for line in lines))


def sample_rows(text: str, fits: RowTest) -> list[list[str]]:
    """The first rows, without comments, and without the title and header above them."""
    rows = [cells for cells in map(choose_splitter(text, fits), _sample(text)) if cells]
    rows = [cells for cells in rows if fits(cells) or not cells[0].startswith(("#", "%%"))]
    heading = (at for at, cells in enumerate(rows[:4]) if fits(cells) and not is_header(cells))
    return rows[next(heading, 0) :]


def fitting_share(rows: Sequence[Sequence[str]], fits: RowTest) -> float:
    return sum(map(fits, rows)) / max(len(rows), 1)


def is_header(cells: Sequence[str]) -> bool:
    names = [cell.lower().lstrip("#") for cell in cells]
    known = sum(name in _COLUMN_NAMES for name in names)
    # "word POS B-NP" is a row of data.
    return len(names) > 1 and len(set(names)) > 1 and 4 * known > 3 * len(names)


def is_plain(split: Splitter) -> bool:
    """Whether a splitter splits at white space only."""
    return split in (_split_at_tabs, split_at_spaces, str.split)


def read_rows(
    text: str, fits: RowTest, builder: CorpusBuilder, comment: tuple[str, ...] = ()
) -> CellGrid:
    """Split a text into its non-blank rows. A title or header is skipped, with a note.

    A line that starts with a ``comment`` mark need not be split.
    """
    split = choose_splitter(text, fits)

    def split_to_fit(line: str) -> list[str]:
        cells = split(line)
        return (
            spaced if cells and not fits(cells) and fits(spaced := split_at_spaces(line)) else cells
        )

    grid = split_lines(text, split_to_fit, is_plain(split), comment)
    titles = list(_find_titles(grid.take(slice(_SAMPLE_ROWS)), fits))
    for row in map(grid.row, titles):
        title = truncate(" ".join(row.cells))
        builder.note(row.line, f"“{title}” is passed over as a title or header row")
    return grid.take(np.delete(np.arange(len(grid)), titles)) if titles else grid


def _find_titles(first: CellGrid, fits: RowTest) -> Iterator[int]:
    def is_data(row: GridRow) -> bool:
        return fits(row.cells) and not is_header(row.cells)

    start = next((at for at, row in enumerate(first) if is_data(row)), 0)
    above = enumerate(islice(first, min(start, _LONGEST_HEADING)))
    if not (candidates := [(at, r) for at, r in above if not r.cells[0].startswith(("#", "<"))]):
        return
    # A damaged first row differs from a title in sharing values with the annotation columns.
    values = {cell for row in first if is_data(row) for cell in row.cells[1:]}
    for at, (_, cells, _) in candidates:
        resembles = 2 * sum(cell in values for cell in cells[1:]) >= max(len(cells) - 1, 1)
        if is_header(cells) or not resembles:
            yield at


def offsets_at(starts: Flags) -> Longs:
    """The offsets of sentences that begin at the first row and at each flagged one."""
    inner = np.flatnonzero(starts[1:]) + 1
    return np.concatenate([[0], inner, [len(starts)]]) if len(starts) else np.zeros(1, np.int64)


def split_at_blank_lines(grid: CellGrid, builder: CorpusBuilder) -> Longs:
    """The offsets of the runs of rows between blank lines."""
    steps, step = np.diff(grid.lines[:_SAMPLE_ROWS]).tolist(), 1
    # Sentences of one word each look the same as double spacing, but for the wider gaps.
    if steps and 1 < min(steps) < max(steps) and 2 * steps.count(min(steps)) >= len(steps):
        step = min(steps)
        builder.note(int(grid.lines[0]), "every row has a blank line; wider gaps end sentences")
    return offsets_at(np.diff(grid.lines, prepend=0) > step)


def is_final_mark(word: str) -> bool:
    return bool(_FINAL_MARK.fullmatch(word))


def split_at_final_marks(
    rows: list[GridRow], word_of: Callable[[GridRow], str], builder: CorpusBuilder
) -> list[list[GridRow]]:
    """Split rows into sentences at final punctuation, for a file with no blank lines."""
    blocks: list[list[GridRow]] = [[]]
    ended = False
    for row in rows:
        word = word_of(row)
        if ended and not _CLOSING_MARK.fullmatch(word):
            blocks.append([])
            ended = False
        blocks[-1].append(row)
        ended |= is_final_mark(word)
    if len(blocks) > 1:
        builder.note(None, "no blank line parts the sentences, so they end at final punctuation")
    return blocks


def add_sentences(
    blocks: Iterable[list[GridRow]],
    sentence: Callable[[list[GridRow]], Record],
    builder: CorpusBuilder,
) -> None:
    for block in blocks:
        try:
            builder.add(sentence(block))
        except BrokenRow as error:
            builder.report_problem(error.line, f"{error}{LEFT_OUT}")
        except BrokenSentence as error:
            builder.report_problem(block[0].line, str(error))


def explain_width(row: GridRow, width: int, names: str) -> str:
    cause = f"“{truncate(' '.join(row.cells))}” should have {width} columns ({names})"
    return f"{cause}, and has {len(row.cells)}"


def require_width(row: GridRow, width: int, names: str) -> None:
    if len(row.cells) != width:
        raise BrokenRow(row.line, explain_width(row, width, names))


def blank_out_absent(cells: Iterable[str], absent: str = ABSENT) -> list[str]:
    return ["" if cell == absent else cell for cell in cells]


def drop_comment_rows(grid: CellGrid, fits: RowTest, builder: CorpusBuilder) -> CellGrid:
    """Drop comment lines, in a format that defines no comments and in which ``#`` may be a word."""
    kept = np.ones(len(grid), np.bool_)
    marked = grid.strings.flag(grid.column(0), lambda cell: cell[0] == "#" or cell in _BOUNDARIES)
    for at in np.flatnonzero(marked).tolist():
        line, cells, _ = grid.row(at)
        follows_word = at > 0 and kept[at - 1] and grid.lines[at - 1] + 1 == line
        is_word = cells[1:2] == ["#"] or fits(cells) or follows_word
        kept[at] = is_word and cells[0] not in _BOUNDARIES
    if count := np.count_nonzero(~kept):
        first = grid.row(int(kept.argmin()))
        what = f"{format_count(int(count), 'comment line')}, first “{truncate(first.text)}”"
        builder.note(first.line, f"passed over: {what}")
    return grid.take(kept)
