"""Read the normaliser's input files: pairs of old and normal spellings, and word lists."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from engine.data.formats.decoding import decode
from engine.data.formats.input_files import InputWalker
from engine.models.spelling.normaliser import Pair
from engine.support.errors import InputError, Problem
from engine.support.formatting import truncate

_OLD, _NORMAL = (
    re.compile(rf"({names})s?([ _](form|spelling|word)s?)?", re.IGNORECASE)
    for names in (
        "old|original|historical|variant|source|word|form",
        "norm|normal|normali[sz]ed|modern|new|standard|target",
    )
)
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029]")
_NUMBER = re.compile(r"[\d.,]+")
# A long file may have a stray line. With more than this share, it is not a file of pairs.
_STRAY_SHARE = 0.01
_MAX_LISTED = 10
_EXPECTED = "a line needs the old spelling, a tab and the normal form"


def read_pairs(path: Path) -> tuple[Counter[Pair], list[Problem]]:
    """Each (old, normal) pair with how often it is given, and warnings for the user.

    The columns may also be parted by semicolons, commas or spaces, as other programs save them.
    A header such as "normal, old" may give them in the other order.
    """
    pairs, warnings, broken = Counter[Pair](), list[Problem](), []
    for file, text in _texts(path, warnings):
        rows = list(_rows(text))
        if rows and _is_header(rows[0][1][::-1]):
            rows = [(line, [*cells, ""][1::-1] + cells[2:]) for line, cells in rows]
        for line, cells in rows[1:] if rows and _is_header(rows[0][1]) else rows:
            if fault := _find_fault(cells):
                broken.append(Problem(file, line, f"{fault}; {_EXPECTED}"))
            else:
                pairs[cells[0], cells[1]] += 1
    if len(broken) > _STRAY_SHARE * pairs.total():
        raise InputError(*broken[:_MAX_LISTED])
    if not pairs:
        raise InputError(Problem(str(path), None, f"there is no pair in it; {_EXPECTED}"))
    left_out = (Problem(p.file, p.line, f"left out, as {p.message}") for p in broken)
    return pairs, [*warnings, *left_out]


def read_word_list(path: Path) -> tuple[list[str], list[Problem]]:
    """The distinct words of a list with one a line, and warnings. Frequencies are passed over."""
    words, warnings = list[str](), list[Problem]()
    for _, text in _texts(path, warnings):
        for _, cells in _rows(text):
            if texts := [cell for cell in cells if cell and not _NUMBER.fullmatch(cell)]:
                words += [texts[0], *" ".join(texts).split()]
    if not words:
        raise InputError(Problem(str(path), None, "there is no word in it; write one a line"))
    return list(dict.fromkeys(words)), warnings


def _texts(path: Path, warnings: list[Problem]) -> Iterator[tuple[str, str]]:
    sources = InputWalker()
    for file in sources.files(path):
        decoded = decode(file.whole(), file.name, file.encoding)
        if note := decoded.note:
            # The advice that follows is about an option for the corpus.
            message = (
                f"{note.message.partition('. If that')[0]}. If that is wrong, save it as UTF-8"
            )
            warnings.append(Problem(note.file, note.line, message))
        yield file.name, decoded.text
    if sources.problems:
        raise InputError(*sources.problems)


def _rows(text: str) -> Iterator[tuple[int, list[str]]]:
    """Yield the number and cells of each line, skipping blank ones and comments ("# ")."""
    lines = [(n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip()]
    lines = [(n, line) for n, line in lines if not re.match(r"# |sep=.$", line)]
    shares = {mark: sum(mark in line for _, line in lines) / max(len(lines), 1) for mark in "\t;,"}
    mark = next((m for m, share in shares.items() if share > 0.5), "\t" * bool(shares["\t"]))
    rows = [(n, _cells(line, mark)) for n, line in lines]
    margin = min((next(at for at, c in enumerate(row) if c) for _, row in rows if row), default=0)
    return ((n, row[margin:]) for n, row in rows if row)


def _cells(line: str, mark: str) -> list[str]:
    """Split a line at ``mark``. Between tabs only a whole quoted cell is unquoted.

    A lone quotation mark may be a word there.
    """
    if mark in (";", ",") and len(line) < csv.field_size_limit():
        cells = [cell.strip() for cell in next(csv.reader([line], delimiter=mark))]
    else:
        cells = [cell.strip() for cell in line.split(mark or None)]
        cells = [c[1:-1].replace('""', '"') if re.fullmatch('".+"', c) else c for c in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _is_header(cells: list[str]) -> bool:
    return bool(len(cells) == 2 and _OLD.fullmatch(cells[0]) and _NORMAL.fullmatch(cells[1]))


def _find_fault(cells: list[str]) -> str:
    first = truncate(next(filter(None, cells)), 30)
    if len(cells) > 2:
        return f"the line that starts with “{first}” has {len(cells)} columns"
    if len(cells) < 2 or not cells[0]:
        return f"“{first}” has no {'normal form' if cells[0] else 'old spelling'}"
    return "the line holds a control character" * any(map(_CONTROL.search, cells))
