"""Read glossed examples from a table with a header and one example a row, such as CLDF's."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from statistics import median_high
from typing import NamedTuple

from engine.data.corpus.builder import CorpusBuilder
from engine.data.formats.glossed.alignment import InterlinearLine, align_lines
from engine.data.formats.glossed.document import GlossedDocument, glossed_format
from engine.data.formats.glossed.morphemes import join_morphemes
from engine.data.formats.glossed.roles import Roles, guess_by_content, guess_by_name
from engine.data.formats.glossed.sentence import AlignmentProblem, GlossedSentence
from engine.data.formats.options import ROLES, ReadingOptions
from engine.support.formatting import format_count, truncate

_DELIMITERS = ",\t;"
_HEADER_ROWS, _SAMPLE_ROWS, _SAMPLE_CHARACTERS = 10, 300, 20_000
_LONGEST_NAME = 60
_ANALYSIS = ("morphemes", "gloss", "class")
_SEPARATOR = re.compile(r"\t|\\t")
# CLDF's own tables write a tab as these two characters.
_WRITTEN_TAB = "\\t"
_OTHER_WORDS = "the analysed words are not those of the text, which is kept in the field text"
_UNCLOSED = "a quotation mark is not closed, so this row and any that it takes in are left out"


class _Header(NamedTuple):
    """A candidate header row. ``known`` counts its text, gloss and translation columns."""

    known: int
    width: int
    row: int
    delimiter: str


def _rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str] | None]]:
    """Yield the line number and cells of each non-empty row. The cells are None if malformed."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    while True:
        line = reader.line_num + 1
        try:
            cells = next(reader)
        except StopIteration:
            return
        except csv.Error:
            yield line, None
        else:
            if any(map(str.strip, cells)):
                yield line, cells


def _guess_columns(names: list[str], chosen: Roles) -> Roles:
    """Guess roles from column names. A word column is the text only if it is glossed or analysed.

    A table with only words and tags is left to the CoNLL reader.
    """
    roles = guess_by_name(names, ROLES, chosen)
    if (words := roles.pop("words", None)) and roles.keys() & {"gloss", "morphemes"}:
        roles.setdefault("text", words)
    return roles


def _find_header(text: str) -> _Header:
    found = [_Header(0, 0, 0, ",")]
    for delimiter in _DELIMITERS:
        rows = list(islice(_rows(text[:_SAMPLE_CHARACTERS], delimiter), _HEADER_ROWS))
        usual = median_high([len(cells or ()) for _, cells in rows] or [0])
        for at, (_, cells) in enumerate(rows):
            names = [name for cell in cells or () if (name := cell.strip())]
            if all(len(name) <= _LONGEST_NAME for name in names):
                # A one-letter name may be a marker, so it is not evidence of a header.
                roles = _guess_columns([name for name in names if len(name) > 1], {})
                known = len(roles.keys() & {"text", "morphemes", "gloss", "translation"})
                known *= bool(roles.keys() & {"text", "morphemes"})
                known += "Primary_Text" in names
                found.append(_Header(known, min(len(names), usual), at, delimiter))
    return max(found, key=lambda each: (each.known * (each.known > 1), each.width, -each.row))


def recognise(sample: str) -> float:
    header = _find_header(sample)
    if header.known < 2:
        return 0
    below = islice(_rows(sample, header.delimiter), header.row + 1, _HEADER_ROWS + 5)
    filled = [len(cells or ()) > 1 for _, cells in below]
    return 0.97 if 2 * sum(filled) >= len(filled) else 0


def has_column(sample: str, options: ReadingOptions) -> bool:
    """Whether the user has named a column of a table whose header is of no known kind."""
    header = _find_header(sample)
    _, cells = next(islice(_rows(sample, header.delimiter), header.row, None), (0, None))
    names = {name.casefold() for each in options.names_by_role.values() for name in each}
    return header.width > 1 and any(cell.strip().casefold() in names for cell in cells or ())


class TableDocument(GlossedDocument):
    noun = "column"

    def __init__(self, text: str, builder: CorpusBuilder) -> None:
        super().__init__(text, builder)
        header = _find_header(text)
        rows = _rows(text, header.delimiter)
        for line, cells in islice(rows, header.row):
            title = truncate(" ".join(cells or ()).strip())
            builder.note(line, f"“{title}” is passed over as a title")
        top = next(rows, (0, None))[1] or []
        names: dict[str, None] = {}
        for at, cell in enumerate(top, 1):
            name = " ".join(cell.split())
            names[name if name and name not in names else f"{name} {at}".strip()] = None
        self._rows: list[tuple[int, dict[str, str]]] = []
        for line, cells in rows:
            if cells is None or _has_swallowed_rows(cells, header.delimiter, len(top)):
                builder.report_problem(line, _UNCLOSED)
                continue
            # Editors take the tabs off the end of a line.
            is_short = len(cells) < len(top) and header.delimiter != "\t"
            if is_short or any(map(str.strip, cells[len(top) :])):
                cause = (
                    f"this row has {format_count(len(cells), 'cell')}, and the header {len(top):,}"
                )
                builder.report_problem(line, f"{cause}; it is left out")
            elif cells != top:
                self._rows.append((line, dict(zip(names, cells, strict=False))))
        for name in names:
            if value := next((row[name] for _, row in self._rows if row.get(name, "").strip()), ""):
                self.tiers[name] = " ".join(value.replace(_WRITTEN_TAB, " ").split())

    def guess(self, chosen: Roles) -> Roles:
        samples = [{n: v.strip() for n, v in row.items()} for _, row in self._rows[:_SAMPLE_ROWS]]
        roles = _guess_columns(list(self.tiers), chosen)
        return guess_by_content(samples, list(self.tiers), roles)

    def sentences(self, roles: Roles) -> Iterator[GlossedSentence]:
        rows = list(self._examples(roles))
        single = sum(sum(any(map(str.isalnum, w.form)) for w in row.words) < 2 for row in rows)
        runs = _join_rows(rows) if 10 * single >= 9 * len(rows) else rows
        if not 1 < len(runs) <= 2 * len(rows) / 3:
            return iter(rows)
        self.builder.note(None, "each row is read as a word of a sentence")
        return iter(runs)

    def _examples(self, roles: Roles) -> Iterator[GlossedSentence]:
        for line, row in self._rows:
            cells = {role: row.get(names[0], "") for role, names in roles.items() if names}
            lines = {role: _split(line, cells.pop(role, "")) for role in ("text", *_ANALYSIS)}
            # The text is not a list of items, so a tab in it counts as a space.
            lines["text"] = InterlinearLine(line, " ".join(lines["text"].cells).split())
            fields = {role: " ".join(value.split()) for role, value in cells.items()}
            text = " ".join(lines["text"].cells)
            words, flaws = align_lines(lines)
            if any(lines["morphemes"].cells) and not any(word.morphemes for word in words):
                # The analysed words are the example, and the text may be spelled or cut otherwise.
                words, flaws = align_lines({role: lines[role] for role in _ANALYSIS})
                written = set(text.split())
                for word in words:
                    form = join_morphemes(word.morphemes)[0]
                    word.form = form * (form in written)
                if text:
                    flaws.append(AlignmentProblem(line, _OTHER_WORDS))
            yield GlossedSentence(line, words, fields, text, flaws)


def _join_rows(rows: list[GlossedSentence]) -> list[GlossedSentence]:
    """Join one-word rows into sentences. A blank row or a new reference ends a sentence."""
    runs: list[GlossedSentence] = []
    last = -1
    for row in rows:
        if row.line > last + 1 or row.fields.get("id") not in (None, "", runs[-1].fields.get("id")):
            runs.append(GlossedSentence(row.line, [], dict(row.fields)))
        run, last = runs[-1], row.line
        run.words += row.words
        run.flaws += row.flaws
        run.fields |= {
            r: v for r, v in row.fields.items() if v and (r == "end" or not run.fields[r])
        }
    return runs


def _has_swallowed_rows(cells: list[str], delimiter: str, width: int) -> bool:
    """Whether a cell contains whole rows, which is the sign of an unclosed quotation mark."""
    later = (line for cell in cells if "\n" in cell for line in cell.split("\n")[1:])
    return any(line.count(delimiter) >= max(width - 1, 2) for line in later)


def _split(line: int, cell: str) -> InterlinearLine:
    """Split a cell at tabs, or else at spaces. Items between tabs may have spaces or be empty."""
    cell = cell.strip(" \n\xa0")
    items = _SEPARATOR.split(cell)
    return InterlinearLine(
        line, [" ".join(each.split()) for each in items] if items[1:] else cell.split()
    )


FORMAT = glossed_format("cldf", "CLDF or other table of examples", recognise, TableDocument)
