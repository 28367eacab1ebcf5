"""Tabulate a search, with a row for each match, and count or cross-tabulate its columns."""

import json
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np

from engine.application.search.execution import find, match_nodes
from engine.application.search.fields import SENTENCE_FIELDS
from engine.application.search.hits import Hits
from engine.application.search.label_matching import LabelMatcher, basic_category
from engine.application.search.layers import SearchLayer
from engine.application.search.matcher import Matcher
from engine.application.search.node_table import PHRASE, TAG, WORD, NodeTable
from engine.application.search.parser import parse
from engine.application.search.pattern import PatternError, PatternNode
from engine.application.search.query import Query
from engine.application.search.scanner import quote
from engine.application.search.table_files import write_table
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.normal_form import compose
from engine.support.arrays import Array, offsets_from
from engine.support.errors import SettingError
from engine.support.progress import Report, silent

MATCH, OTHER = "match", "other"
CONTEXT_WORDS = 30
_GAP = " … "
# Given indices in the whole corpus, returns columns of each sentence's id, file and whether a
# person has checked it.
Describe = Callable[[Array], dict[str, list[str]]]


@dataclass(frozen=True)
class Coding:
    """A coded column: each match gets the value of the first case whose pattern it satisfies.

    A pattern is tried at the match's top node, or at a named node if it starts with ``=name``.

    Args:
        name: The column's heading.
        cases: Pairs of a value and a pattern.
        otherwise: The value if no pattern matches.
    """

    name: str
    cases: tuple[tuple[str, str], ...]
    otherwise: str = OTHER


class CrossTable(NamedTuple):
    """``counts[i][j]`` matches have ``rows[i]`` in one column and ``columns[j]`` in the other."""

    rows: list[str]
    columns: list[str]
    counts: list[list[int]]


@dataclass(frozen=True, eq=False)
class MatchTable:
    """A table with a row for each match.

    Attributes:
        columns: Each column's values, by heading.
        own_headings: The headings of the named nodes and the codings.
        contexts: The words before, in and after each named node, with the match itself under "".
    """

    pattern: str
    codings: tuple[Coding, ...]
    hits: Hits
    columns: dict[str, list[str]]
    own_headings: list[str]
    contexts: dict[str, tuple[list[str], list[str], list[str]]]

    def __len__(self) -> int:
        return self.hits.count

    def __repr__(self) -> str:
        return f"<MatchTable of {len(self):,} matches: {', '.join(self.columns)}>"

    def rows(self) -> Iterator[tuple[str, ...]]:
        """Iterate over the matches, each as a tuple of its values in the order of ``columns``."""
        return zip(*self.columns.values(), strict=True)

    def usual_headings(self) -> list[str]:
        """The columns most worth counting, the likeliest first."""
        kinds = ("_head", "_label")
        names = [*self.hits.names[1:], MATCH]
        wanted = [each.name for each in self.codings] + [n + kind for kind in kinds for n in names]
        return [heading for heading in (*wanted, MATCH) if heading in self.columns]

    def count(self, heading: str) -> list[tuple[str, int]]:
        """Return each value of a column with its number of matches, the commonest first.

        Args:
            heading: A key of ``columns``.
        """
        return Counter(self._column(heading)).most_common()

    def cross(self, down: str, across: str, most_columns: int | None = None) -> CrossTable:
        """Cross-tabulate two columns, with the commonest values of each first.

        Args:
            down: The heading of the column whose values become the rows.
            across: The heading of the column whose values become the columns.
            most_columns: Keep only this many of the values of ``across``.
        """
        pairs = Counter(zip(self._column(down), self._column(across), strict=True))
        rows = [value for value, _ in self.count(down)]
        columns = [value for value, _ in self.count(across)[:most_columns]]
        return CrossTable(rows, columns, [[pairs[r, c] for c in columns] for r in rows])

    def where(self, conditions: Iterable[tuple[str, str]]) -> Array:
        """The numbers of the matches that have each of these values in its column."""
        kept = np.ones(len(self), np.bool_)
        for heading, value in conditions:
            kept &= np.fromiter(map(value.__eq__, self._column(heading)), np.bool_, len(self))
        return np.flatnonzero(kept)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the table to a file, replacing any that is there.

        Args:
            path: A file name that ends in .csv or .sqlite, which selects the format.
        """
        codings = json.dumps([vars(coding) for coding in self.codings], ensure_ascii=False)
        about = {"pattern": self.pattern, "layer": self.hits.layer, "columns": codings}
        write_table(Path(path), self.columns, about)

    def _column(self, heading: str) -> list[str]:
        if heading not in self.columns:
            known = ", ".join(self.columns)
            raise SettingError(f"there is no column {heading!r}; choose from {known}")
        return self.columns[heading]


def tabulate(
    query: Query,
    layer: SearchLayer,
    describe: Describe,
    codings: Sequence[Coding] = (),
    report: Report = silent,
    most: int | None = None,
) -> MatchTable:
    """Search a layer, and describe each match, its named nodes and its sentence.

    Args:
        describe: Gives the columns that describe the sentences.
        codings: Further columns, which are computed from patterns.
        most: Raise ``SettingError`` if there are more matches than this.
    """
    cases = [parse_coding(coding, query) for coding in codings]
    hits = find(query, layer, report)
    if most and hits.count > most:
        raise SettingError(f"{hits.count:,} matches are too many for a table. Narrow the pattern.")
    matched, labels = (
        layer.take(hits.sentences),
        LabelMatcher(query.text, layer.corpus.strings, report),
    )
    tops = hits.table[hits.matches[:-1]]
    nodes: dict[str, list[list[str]]] = {name: [[], [], [], [], []] for name in query.names}
    coded: list[list[str]] = [[] for _ in codings]
    for batch in matched.batches():
        report(f"{batch.start:,} of {len(matched.rows):,} sentences with a match")
        forest = NodeTable(layer.corpus, matched.rows[batch], layer.marks)
        words = _Words(forest)
        if query.patterns:
            found = match_nodes(query, forest, labels, report)
            cells = {name: words.describe_nodes(rows) for name, rows in found.items()}
        else:
            runs = tops[np.isin(tops[:, 0], matched.indices[batch])]
            owners = matched.indices[batch].searchsorted(runs[:, 0])
            first, last = (words.offsets[owners] + runs[:, at] for at in (2, 3))
            found = {"": np.where(first < last, words.terminals_at(first), -1)}
            cells = {"": [*words.in_context(owners, first, last), [], []]}
        for name, parts in cells.items():
            for column, part in zip(nodes[name], parts, strict=True):
                column += part
        for column, coding, patterns in zip(coded, codings, cases, strict=True):
            column += _code(coding, patterns, forest, labels, found)
    about = describe(hits.sentences) | _sentence_fields(layer.corpus, matched.rows)
    places = hits.sentences.searchsorted(tops[:, 0]).tolist()
    before, inside, after, heads, tags = nodes[""]
    fixed = {heading: [values[at] for at in places] for heading, values in about.items()}
    fixed |= {"before": before, MATCH: inside, "after": after}
    fixed |= {f"{MATCH}_head": heads, f"{MATCH}_label": tags} if query.patterns else {}
    own = [(name, parts[1]) for name, parts in nodes.items() if name]
    own += [(coding.name, column) for coding, column in zip(codings, coded, strict=True)]
    listed = list(fixed.items())
    for name, (_, inside, _, heads, tags) in list(nodes.items())[1:]:
        listed += [(name, inside), (f"{name}_head", heads), (f"{name}_label", tags)]
    columns = _with_unique_headings([*listed, *own[len(nodes) - 1 :]], own)
    contexts = {name: (parts[0], parts[1], parts[2]) for name, parts in nodes.items()}
    mine = [heading for heading, column in columns.items() if any(column is c for _, c in own)]
    return MatchTable(query.text, tuple(codings), hits, columns, mine, contexts)


def write_case(name: str, test: str, values: str) -> str:
    """Write the pattern for one case of a coding.

    Args:
        name: The named node to test, or "" for the match itself.
        test: A relation's symbol, or "function".
        values: Space-separated words, tags or labels, or for ``..`` the names of other nodes.

    >>> write_case("subject", "<<#", "PRP PRP$")
    '=subject <<# @PRP|"PRP$"'
    """
    node, listed = f"={name}" if name else "__", values.split()
    if test == "function":
        tests = [f"== __{{function:{each}}}" for each in listed]
    elif test == "..":
        tests = [f".. ={each}" for each in listed]
    else:
        # @ would cut a word at its hyphen.
        is_basic = all(basic_category(each) == each for each in listed)
        tests = [f"{test} {'@' * is_basic}{'|'.join(map(quote, listed))}"]
    return f"{node} {' | '.join(tests)}"


def parse_coding(coding: Coding, query: Query) -> list[list[PatternNode]]:
    """Parse the pattern of each case. The patterns may use the query's node names."""
    if not coding.name.strip():
        raise SettingError("A column needs a name.")
    parsed = []
    for value, pattern in coding.cases:
        try:
            parsed.append(parse(compose(pattern), query.names))
        except PatternError as error:
            raise SettingError(f"Column “{coding.name}”, “{value}”: {error.summary}") from error
    return parsed


def _code(
    coding: Coding,
    cases: list[list[PatternNode]],
    forest: NodeTable,
    labels: LabelMatcher,
    found: dict[str, Array],
) -> list[str]:
    chosen = np.full(len(found[""]), len(cases))
    for number, patterns in reversed(list(enumerate(cases))):
        for pattern in patterns:
            nodes = found[pattern.same_as]
            fits = Matcher(pattern, forest, labels, silent).test(nodes, found)[0]
            chosen[fits & (nodes >= 0)] = number
    values = [value for value, _ in coding.cases] + [coding.otherwise]
    return [values[number] for number in chosen.tolist()]


def _sentence_fields(corpus: Corpus, rows: Array) -> dict[str, list[str]]:
    texts = corpus.sentences.texts
    return {n: _texts(corpus, texts[n][rows]) for n in SENTENCE_FIELDS if n in texts}


def _texts(corpus: Corpus, numbers: Array) -> list[str]:
    return list(map(corpus.strings.__getitem__, numbers.tolist()))


def _with_unique_headings(
    listed: list[tuple[str, list[str]]], own: list[tuple[str, list[str]]]
) -> dict[str, list[str]]:
    """Make the headings unique, ignoring case as SQLite does. ``own`` names take precedence."""
    headings: dict[int, str] = {}
    for heading, column in (*own, *listed):
        if id(column) not in headings:
            while heading.casefold() in map(str.casefold, headings.values()):
                heading += "_"
            headings[id(column)] = heading
    return {headings[id(column)]: column for _, column in listed}


class _Words:
    """A forest's words as one text, from which the words of any node are a slice."""

    def __init__(self, forest: NodeTable) -> None:
        self._forest, self._rows = forest, np.flatnonzero(forest.is_spoken)
        self._before = offsets_from(forest.is_spoken)
        self.offsets = self._before[forest.offsets]
        terminals = forest.corpus.terminals
        # Where branches cross, the order of the rows is not that of the words.
        self._in_order = self._rows[np.argsort(self._key(self._rows, forest.source[self._rows]))]
        self._words = _texts(forest.corpus, terminals.texts["word"][forest.source[self._in_order]])
        self._text = " ".join([*self._words, ""])
        self._letters = offsets_from([len(word) + 1 for word in self._words])
        self._keys = self._key(self._in_order, forest.source[self._in_order])

    def _key(self, nodes: Array, terminals: Array) -> Array:
        return np.asarray(self._forest.sentence[nodes].astype(np.int64) << 32 | terminals)

    def terminals_at(self, words: Array) -> Array:
        """The node of each word's tag, or of the word if it has none."""
        rows = np.append(self._in_order, 0)[words]
        return np.asarray(rows - (self._forest.kind[self._forest.parent[rows]] == TAG))

    def describe_nodes(self, given: Array) -> list[list[str]]:
        """The words before, of and after each node, its head word and its label. -1 is blank."""
        forest, nodes = self._forest, np.maximum(given, 0)
        first, last = (
            self._keys.searchsorted(self._key(nodes, edge[nodes]))
            for edge in (forest.left, forest.right)
        )
        cells = self.in_context(forest.sentence[nodes], first, last)
        counts = self._before[forest.end[nodes]] - self._before[nodes]
        for at in np.flatnonzero((counts != last - first) | (counts == 0)).tolist():
            cells[1][at] = self._join_apart(int(nodes[at]))
        # A word's label is its tag.
        above = np.where(forest.kind[nodes] == WORD, forest.parent[nodes], nodes)
        has_label = (above == nodes) | (forest.kind[above] != PHRASE)
        cells.append(_texts(forest.corpus, forest.label[forest.head_words[nodes]]))
        cells.append(_texts(forest.corpus, forest.label[above] * has_label))
        for at in np.flatnonzero(given < 0).tolist():
            for column in cells:
                column[at] = ""
        return cells

    def in_context(self, sentences: Array, first: Array, last: Array) -> list[list[str]]:
        """The words before, in and after each run."""
        low = np.maximum(self.offsets[sentences], first - CONTEXT_WORDS)
        high = np.minimum(self.offsets[sentences + 1], last + CONTEXT_WORDS)
        return [self._slice(*ends) for ends in ((low, first), (first, last), (last, high))]

    def _slice(self, first: Array, last: Array) -> list[str]:
        starts = self._letters[first]
        ends, text = np.maximum(self._letters[last] - 1, starts), self._text
        return [text[start:end] for start, end in zip(starts.tolist(), ends.tolist(), strict=True)]

    def _join_apart(self, node: int) -> str:
        """The words of a phrase with gaps, or the empty elements of one with no words."""
        forest = self._forest
        rows = self._rows[self._before[node] : self._before[forest.end[node]]]
        if not len(rows):
            held = slice(node, forest.end[node])
            return " ".join(_texts(forest.corpus, forest.label[held][forest.kind[held] == WORD]))
        places = np.sort(self._keys.searchsorted(self._key(rows, forest.source[rows]))).tolist()
        text: str = self._words[places[0]]
        for before, place in pairwise(places):
            text += (" " if place == before + 1 else _GAP) + self._words[place]
        return text
