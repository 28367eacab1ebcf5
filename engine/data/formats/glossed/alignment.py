"""Align the lines of interlinear text: find the morphemes and glosses that belong to each word.

Cells are aligned by column if the file is laid out in columns, and otherwise by order if their
numbers agree. Morphemes can also be aligned by spelling. A line that cannot be aligned is kept and
reported.
"""

import re
import unicodedata
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from engine.data.corpus.interlinear import BOUNDARIES, split_morphemes
from engine.data.corpus.tagset import has_no_letter_or_digit
from engine.data.formats.glossed.morphemes import Morpheme, is_boundary
from engine.data.formats.glossed.sentence import AlignmentProblem, GlossedWord
from engine.data.formats.glossed.similarity import (
    group_by_spelling,
    is_shifted,
    spelling_similarity,
)
from engine.support.formatting import format_count, truncate

_CELL = re.compile(r"(\s*)(\S+)")
_TAB_STOP = 1 << 20
_PLURALS = {"morphemes": "morphemes", "gloss": "glosses", "class": "word classes"}
_ATTRIBUTES = {"gloss": "gloss", "class": "word_class"}

# For each cell of the upper line, the cells of the lower line that belong to it.
Groups = list[list[int]]


class InterlinearLine(NamedTuple):
    """One line of interlinear text, split into cells.

    ``text`` is set only if its spacing may show columns. ``indent`` is the width of its marker.
    """

    number: int
    cells: list[str]
    text: str = ""
    indent: int = 0


def split_line(number: int, text: str, indent: int = 0) -> InterlinearLine:
    return InterlinearLine(number, text.split(), text.rstrip(), indent)


def _byte_width(text: str) -> int:
    return len(text.encode(errors="replace"))


def _display_width(text: str) -> int:
    if text.isascii():
        return len(text)
    spacing = (each for each in text if unicodedata.category(each) not in ("Mn", "Cf"))
    return sum(1 + (unicodedata.east_asian_width(each) in "WF") for each in spacing)


class Ruler(NamedTuple):
    """A way to measure columns: a function for the width of text, and where to start counting.

    Toolbox counts from the end of the marker, and people count from its start.
    """

    width: Callable[[str], int]
    counts_marker: bool = False

    def spans(self, line: InterlinearLine) -> list[tuple[int, int]]:
        spans, at = [], line.indent * self.counts_marker
        for space, cell in _CELL.findall(line.text):
            tabs = space.count("\t")
            start = (at // _TAB_STOP + tabs) * _TAB_STOP if tabs else at + self.width(space)
            spans.append((start, at := start + self.width(cell)))
        return spans


_RULERS = [
    Ruler(width, marker) for marker in (False, True) for width in (_byte_width, len, _display_width)
]


def find_rulers(pairs: Iterable[tuple[InterlinearLine, InterlinearLine]]) -> list[Ruler]:
    """Detect how a file measures its columns, commonest way first. Empty if it has no columns."""
    votes: Counter[Ruler] = Counter()
    total = 0
    for upper, lower in pairs:
        if len(upper.cells) > 1 and len(lower.cells) > 1:
            total += 1
            for ruler in _RULERS if _may_have_columns(upper, lower) else ():
                if (groups := _align_by_columns(upper, lower, ruler)) and all(groups):
                    votes[ruler] += 1
    if not votes or 2 * max(votes.values()) < total:
        return []
    return [ruler for ruler, count in votes.most_common() if 10 * count >= total]


def _may_have_columns(upper: InterlinearLine, lower: InterlinearLine) -> bool:
    """Whether two lines are padded or have equally many cells. Others line up only by chance."""
    is_padded = any(gap in line.text for line in (upper, lower) for gap in ("  ", "\t"))
    return is_padded or len(upper.cells) == len(lower.cells)


def _align_by_columns(
    upper: InterlinearLine, lower: InterlinearLine, ruler: Ruler, overlaps: bool = False
) -> Groups | None:
    """Group the lower cells under the upper cells by column, or return None if they do not fit.

    With ``overlaps`` a cell may extend into the next column, as one entry for several words does.
    """
    if not (upper.text and lower.text):
        return None
    starts = [start for start, _ in ruler.spans(upper)]
    groups: Groups = [[] for _ in starts]
    for cell, (start, end) in enumerate(ruler.spans(lower)):
        at = bisect_right(starts, start) - 1
        if at < 0 or not (groups[at] or start == starts[at]):
            return None
        if at + 1 < len(starts) and end >= starts[at + 1] and not (overlaps and not groups[at]):
            return None
        groups[at].append(cell)
    return groups


def _group_by_marks(cells: Sequence[str], joins_bare_marks: bool = True) -> Groups:
    """Group the cells that boundary marks join into one word."""

    def binds(cell: str, edge: int) -> bool:
        if is_boundary(cell):
            return joins_bare_marks
        return bool(cell.strip(BOUNDARIES)) and cell[edge] in BOUNDARIES

    groups = [[0]] if cells else []
    for at, (before, cell) in enumerate(pairwise(cells), 1):
        if binds(before, -1) or binds(cell, 0):
            groups[-1].append(at)
        else:
            groups.append([at])
    return groups


def _singleton_groups(cells: Sequence[str]) -> Groups:
    return [[at] for at in range(len(cells))]


def _is_punctuation(cell: str) -> bool:
    return has_no_letter_or_digit(cell) and cell.strip("*?∅…") != ""


def _align_by_order(upper: Sequence[str], lower: Sequence[str], units: Groups) -> Groups | None:
    """Pair each upper cell with one unit, in order. The lower line may leave out punctuation."""
    if len(units) == len(upper):
        return units
    units = [unit for unit in units if not all(_is_punctuation(lower[at]) for at in unit)]
    spoken = [at for at, cell in enumerate(upper) if not has_no_letter_or_digit(cell)]
    if len(units) != len(spoken):
        return None
    placed = dict(zip(spoken, units, strict=True))
    return [placed.get(at, []) for at in range(len(upper))]


def _candidate_alignments(
    upper: InterlinearLine, lower: InterlinearLine, rulers: Sequence[Ruler], units: Iterable[Groups]
) -> Iterator[Groups | None]:
    """Yield alignments of the lower line, the most reliable first.

    ``units`` are alternative groupings of its cells, for alignment by order.
    """
    if not _may_have_columns(upper, lower):
        rulers = ()
    for ruler in rulers:
        if (groups := _align_by_columns(upper, lower, ruler)) and all(groups):
            yield groups
    if rulers:
        yield _align_by_columns(upper, lower, rulers[0])
    for each in units:
        yield _align_by_order(upper.cells, lower.cells, each)
    for ruler in rulers:
        yield _align_by_columns(upper, lower, ruler, overlaps=True)


def _first(candidates: Iterable[Groups | None]) -> Groups | None:
    return next(filter(None, candidates), None)


def _word_units(upper: InterlinearLine, lower: InterlinearLine) -> Iterator[Groups]:
    yield (bound := _group_by_marks(lower.cells))
    yield _group_by_marks(lower.cells, joins_bare_marks=False)
    # The text may write its clitics apart too.
    if len(_group_by_marks(upper.cells)) == len(bound):
        yield _singleton_groups(lower.cells)


def _place_morphemes(
    uppers: Sequence[InterlinearLine], parts: InterlinearLine, rulers: Sequence[Ruler]
) -> Groups | None:
    for upper in uppers:
        for groups in filter(
            None, _candidate_alignments(upper, parts, rulers, _word_units(upper, parts))
        ):
            analyses = ["".join(parts.cells[at] for at in group) for group in groups]
            # The last column has no end, so it would take the morphemes of any lost words.
            last = [parts.cells[at] for at in groups[-1]]
            is_overfull = (
                len(_group_by_marks(last)) > 1
                and spelling_similarity(upper.cells[-1], analyses[-1]) < 0.5
            )
            if not (is_overfull or is_shifted(upper.cells, analyses)):
                return groups
    units = _group_by_marks(parts.cells)
    spelled = ["".join(parts.cells[at] for at in unit) for unit in units]
    spans = group_by_spelling(uppers[-1].cells, spelled)
    return [[at for unit in span for at in units[unit]] for span in spans] if spans else None


def align_lines(
    lines: Mapping[str, InterlinearLine],
    rulers: Sequence[Ruler] = (),
    guides: Sequence[InterlinearLine] = (),
) -> tuple[list[GlossedWord], list[AlignmentProblem]]:
    """Align the lines of one sentence, and return its words and any alignment problems.

    Args:
        lines: The lines by role: "text", "morphemes", "gloss" and "class". Any may be absent. With
            no text, the words have no form but that of their morphemes.
        rulers: The file's ways of measuring columns, from ``find_rulers``.
        guides: Other lines with the same words, which the columns may follow instead of the text.
    """
    lines = {role: line for role, line in lines.items() if any(line.cells)}
    text, parts = lines.get("text"), lines.get("morphemes")
    groups = _group_by_marks(parts.cells) if parts else []
    words = list(map(GlossedWord, text.cells if text else [""] * len(groups)))
    flaws: list[AlignmentProblem] = []
    if text and parts:
        uppers = [*(each for each in guides if len(each.cells) == len(words)), text]
        if not (placed := _place_morphemes(uppers, parts, rulers)):
            cause = f"the morphemes do not fit the {format_count(len(words), 'word')} of the text"
            return words, [_report_unaligned(r, lines[r], cause) for r in _PLURALS if r in lines]
        groups = placed
        flaws += _report_gaps("morphemes", text, parts, groups)
    # With no text, the analysed words stand in for it.
    upper = text or InterlinearLine(
        0, [_join_cells([parts.cells[at] for at in g]) for g in groups if parts]
    )
    columns = {role: [""] * len(parts.cells if parts else ()) for role in _ATTRIBUTES}
    for role, attribute in _ATTRIBUTES.items():
        if not (line := lines.get(role)):
            continue
        cells = line.cells
        by_part = parts and _first(
            _candidate_alignments(parts, line, rulers, [_singleton_groups(cells)])
        )
        if parts and by_part and not _is_for_whole_words(by_part, groups):
            columns[role] = [" ".join(cells[at] for at in group) for group in by_part]
            flaws += _report_gaps(role, parts, line, by_part)
        elif by_word := _first(
            _candidate_alignments(upper, line, rulers, _word_units(upper, line))
        ):
            for word, group in zip(words, by_word, strict=True):
                setattr(word, attribute, _join_cells([cells[at] for at in group]))
            flaws += _report_gaps(role, upper, line, by_word)
            if parts and role == "gloss" and not by_part and len(cells) < len(parts.cells):
                flaws += _report_too_few_glosses(words, groups, line)
        else:
            units = (
                format_count(len(parts.cells), "morpheme")
                if parts
                else format_count(len(words), "word")
            )
            flaws.append(_report_unaligned(role, line, f"there are {len(cells):,} for {units}"))
    if parts:
        morphemes = list(map(Morpheme, parts.cells, *columns.values()))
        for word, group in zip(words, groups, strict=True):
            word.morphemes = [morphemes[at] for at in group]
    return words, flaws


def _is_for_whole_words(by_part: Groups, words: Groups) -> bool:
    """Whether a line has something under the first morpheme of each word, and nothing else."""
    filled = [at for at, group in enumerate(by_part) if group]
    return len(filled) < len(by_part) and filled == [group[0] for group in words if group]


def _report_too_few_glosses(
    words: Sequence[GlossedWord], groups: Groups, line: InterlinearLine
) -> list[AlignmentProblem]:
    for word, group in zip(words, groups, strict=True):
        if len(group) > len(split_morphemes(word.gloss)):
            message = f"“{truncate(word.gloss)}” is taken as the gloss of {len(group)} morphemes"
            return [AlignmentProblem(line.number, message)]
    return []


def _join_cells(cells: Sequence[str]) -> str:
    return " ".join("".join(cells[at] for at in group) for group in _group_by_marks(cells))


def _report_unaligned(role: str, line: InterlinearLine, cause: str) -> AlignmentProblem:
    kept = " ".join(filter(None, line.cells))
    message = f"the {_PLURALS[role]} “{truncate(kept, 40)}” cannot be aligned: {cause}"
    return AlignmentProblem(line.number, message, role, kept)


def _report_gaps(
    role: str, upper: InterlinearLine, lower: InterlinearLine, groups: Groups
) -> list[AlignmentProblem]:
    """Report the first cell with nothing under it, since an omission may have shifted the rest."""
    pairs = zip(upper.cells, groups, strict=True)
    bare = [cell for cell, group in pairs if not (group or has_no_letter_or_digit(cell))]
    if not bare or role == "class":
        return []
    message = f"“{truncate(bare[0])}” has no {role} under it; the rest are placed by column"
    return [AlignmentProblem(lower.number, message)]
