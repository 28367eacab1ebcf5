"""Read bracketed trees into a corpus."""

import re
from collections import defaultdict
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from operator import itemgetter

import numpy as np

from engine.data.corpus.builder import build_corpus
from engine.data.corpus.corpus import TABLES, Corpus, SourceFile
from engine.data.corpus.labels import EMPTY_TAG
from engine.data.corpus.notation import unescape_brackets, unescape_label
from engine.data.corpus.table import StringPool, Table
from engine.data.formats.brackets import dialects
from engine.data.formats.brackets.bracketed_words import has_bracketed_words, unwrap_words
from engine.data.formats.brackets.columns import (
    LABEL,
    LEMMA,
    PARENT,
    PHRASE_PARENT,
    TAG,
    WORD,
    TreeColumns,
    build_columns,
)
from engine.data.formats.brackets.comments import extract_comments
from engine.data.formats.brackets.tokens import BracketTokens, scan
from engine.data.formats.brackets.tree_boundaries import COMMENT, TreeBoundaries
from engine.data.formats.brackets.unescaped_brackets import (
    escape_bare_brackets,
    replace_backslash_escapes,
)
from engine.data.formats.sanity_checks import unused_text_warnings
from engine.data.formats.tag_shapes import split_tag
from engine.support import limits
from engine.support.arrays import Array, Flags, Ints, count_flags_before, segment_ids
from engine.support.errors import Problem
from engine.support.formatting import format_count, truncate

_SAMPLE_CHARACTERS, _SAMPLE_LINES = 20_000, 200
_TREE_START = re.compile(r"\s*(?:[^\s()]+\s+(?=\(\s*[^\s()]*\s*\(\s*[^\s()]+\s))?\(")
_NESTED = re.compile(r"\(\s*[^\s()]*\s*\(|\)\s*\)")
_FLAT_TREE = re.compile(r"\s*\((?:[A-Z]+ .*|[^/]*)\)\s*")
_BARE_LABEL = re.compile(r"\([A-Z]+\s*")
_LOST_TREE = re.compile(r"\([^\s()]*\s*\([^\s()]+\s[^()]*[()].*\)\s*\)")


def recognise(sample: str) -> float:
    sample = extract_comments(sample)[0]
    telling = (line for line in sample.split("\n") if line.strip() and not COMMENT.match(line))
    lines = list(islice(telling, _SAMPLE_LINES))
    opening = [line for line in lines if _TREE_START.match(line)]
    if not opening:
        return 0
    size, whole = sum(map(len, opening)), sum(map(len, lines))
    nested = sum(len(line) for line in opening if _NESTED.search(line))
    if (5 * size > whole and 10 * nested > size) or 2 * _size_of_indented_trees(lines) > whole:
        return 0.85
    return 0.3 * all(_FLAT_TREE.fullmatch(line) for line in lines)


def _size_of_indented_trees(lines: list[str]) -> int:
    """The characters in trees that have a bare label on their first line, as NLTK prints them."""
    size = depth = 0
    for line in lines:
        if (depth > 0 and line[0].isspace()) or _BARE_LABEL.fullmatch(line):
            size, depth = size + len(line), max(depth, 0) + line.count("(") - line.count(")")
    return size


def read(text: str, file: str, dialect: str | None = None) -> Corpus:
    """Read bracketed trees. ``dialect`` is the name of a bracket format, or None to detect it."""
    size = len(text)
    text, comments = extract_comments(text)
    tokens, frames = _find_trees(text)
    frames.add_comments(comments)
    kind, trees = (
        tokens.kind,
        np.fromiter(chain.from_iterable(frames.trees), np.int64).reshape(-1, 2),
    )
    if dialect != "brackets-unlabelled" and has_bracketed_words(tokens):
        tokens, kind, trees = unwrap_words(tokens, trees)
    columns, dialect, slashed = _build_trees(tokens.atoms, kind, trees, dialect)
    return _CorpusAssembler(file, tokens, frames, columns, dialect, slashed).corpus(size)


def _find_trees(text: str) -> tuple[BracketTokens, TreeBoundaries]:
    """Tokenise the text and find its trees.

    A backslash escapes a bracket, unless the trees balance better with the backslash as a word.
    """
    quoted = dialects.has_quoted_leaves(text[:_SAMPLE_CHARACTERS])

    def framed(text: str) -> tuple[BracketTokens, TreeBoundaries]:
        tokens = scan(text if quoted else escape_bare_brackets(text), quoted)
        return tokens, TreeBoundaries(tokens)

    literal = framed(text)
    # The scanner has cut each word at its bracket.
    if quoted or "\\" not in text or "\\\0" not in "\0".join([*literal[0].atoms, ""]):
        return literal
    if not literal[1].faults and "\\(" not in text:
        return literal
    readings = [framed(replace_backslash_escapes(text)), literal]
    return min(readings, key=lambda reading: len(reading[1].faults))


read_psd = partial(read, dialect="psd")
read_with_lemmas = partial(read, dialect="brackets-lemma")
read_unlabelled = partial(read, dialect="brackets-unlabelled")


def _build_trees(
    atoms: list[str], kind: Ints, trees: Array, dialect: str | None
) -> tuple[TreeColumns, str, bool]:
    """Build the trees. Return them, their dialect, and whether their leaves are ``word/TAG``."""
    built = partial(build_columns, kind, trees)
    no_phrases = np.zeros(len(atoms), np.bool_)
    columns = built(no_phrases)
    if dialect == "brackets-unlabelled" or (
        not dialect and dialects.looks_unlabelled(atoms, columns)
    ):
        return built(no_phrases, labelled=False), "brackets-unlabelled", False
    if dialect in (None, "brackets") and dialects.has_slashed_leaves(atoms, columns):
        return built(~no_phrases), "brackets", True
    if dialect == "brackets-lemma" or (not dialect and dialects.has_lemma_leaves(atoms, columns)):
        return built(no_phrases, lemmas=True), "brackets-lemma", False
    is_phrase = dialects.find_one_word_phrases(atoms, columns)
    if not dialect:
        dialect = "psd" if dialects.find_id_leaves(atoms, columns).any() else "brackets"
    return built(is_phrase) if is_phrase.any() else columns, dialect, False


class _CorpusAssembler:
    """Builds the corpus from the columns, turning atoms into words, ids, lemmas and comments."""

    def __init__(
        self,
        file: str,
        tokens: BracketTokens,
        frames: TreeBoundaries,
        columns: TreeColumns,
        dialect: str,
        slashed: bool,
    ) -> None:
        self.file, self.tokens, self.frames = file, tokens, frames
        self.columns, self.dialect, self.slashed = columns, dialect, slashed
        self.strings = StringPool(tokens.atoms)
        self.lines = tokens.line_of(np.fromiter(map(itemgetter(0), frames.trees), np.int64))
        self.problems = [Problem(file, line, cause) for line, cause in frames.faults]
        self.notes: list[Problem] = []
        self.ids = dict(frames.ids)
        # The strings that hold an escaped bracket, among the first so many.
        self._escaped: list[int] = []
        self._searched = 0

    def corpus(self, size: int) -> Corpus:
        """Build the corpus. ``size`` is the number of characters that were read."""
        columns, terminals = self.columns, self._terminals()
        labels = self._unescaped(columns.phrases[LABEL], is_label=True)
        parents = columns.phrases[PHRASE_PARENT].copy()
        words = np.diff(count_flags_before(~terminals.numbers["empty"], terminals.offsets))
        kept = (words > 0) & self._within_limits(terminals)
        blank, nothing = build_corpus([]), np.zeros(len(kept) + 1, np.int64)
        tables = {
            "sentences": self._sentences(kept, words == 0),
            "terminals": terminals,
            "phrases": Table(columns.phrase_offsets, {"parent": parents}, {"label": labels}),
            "chunks": replace(blank.chunks, offsets=nothing),
            "links": replace(blank.links, offsets=nothing),
        }
        if not kept.all():
            tables = {name: tables[name].take(np.flatnonzero(kept)) for name in TABLES}
        return replace(
            blank,
            strings=self.strings.listed(),
            sources=(SourceFile(self.file, self.dialect, ""),),
            problems=tuple(sorted(self.problems, key=lambda problem: problem.line or 0)),
            notes=tuple(self.notes),
            warnings=unused_text_warnings(self.file, self._unused(words == 0), size),
            **tables,  # type: ignore[arg-type]
        )

    def _terminals(self) -> Table:
        atoms, columns = self.tokens.atoms, self.columns
        dialects.restore_punctuation(atoms, columns)
        words, tags, lemmas = (columns.terminals[row] for row in (WORD, TAG, LEMMA))
        is_id = dialects.find_id_leaves(atoms, columns)
        if is_id.any():
            trees = segment_ids(columns.terminal_offsets)[is_id].tolist()
            self.ids.update(zip(trees, (atoms[word] for word in words[is_id]), strict=True))
        untagged_traces = self.dialect in ("psd", "brackets-lemma")
        empty = dialects.find_empty_leaves(atoms, columns, untagged_traces)
        spoken = ~empty & ~is_id
        # Only a sample decides, since this test looks at each distinct word.
        sample = words[spoken & (lemmas == 0)][:500]
        if self.slashed:
            pairs = [split_tag(atom) or (atom, "") for atom in atoms]
            words, tags = (self.strings.column(part)[words] for part in zip(*pairs, strict=True))
            empty |= tags == self.strings.number(EMPTY_TAG)
        elif dialects.has_joined_lemmas(atoms, sample, self.dialect == "psd"):
            self.dialect = "psd"
            empty = dialects.find_empty_leaves(atoms, columns, True)
            words, lemmas = self._split_lemmas(words, ~empty & ~is_id)
        texts = {
            "word": self._unescaped(words, is_label=False),
            "tag": self._unescaped(tags, is_label=True),
        }
        if lemmas.any():
            absent = (lemmas == self.strings.number(dialects.NO_LEMMA)) & (lemmas != words)
            texts["lemma"] = self._unescaped(np.where(absent, 0, lemmas), is_label=False)
        numbers = {"parent": columns.terminals[PARENT].copy(), "empty": empty}
        table = Table(columns.terminal_offsets, numbers, texts)
        return table.where(~is_id) if is_id.any() else table

    def _split_lemmas(self, words: Ints, spoken: Flags) -> tuple[Ints, Ints]:
        pairs = [dialects.split_lemma(atom) for atom in self.tokens.atoms]
        forms, lemmas = (self.strings.column(part)[words] for part in zip(*pairs, strict=True))
        return np.where(spoken, forms, words), np.where(spoken, lemmas, 0)

    def _unescaped(self, column: Ints, is_label: bool) -> Ints:
        strings, restored = self.strings.listed(), unescape_label if is_label else unescape_brackets
        new = enumerate(strings[self._searched :], self._searched)
        self._escaped += [number for number, string in new if "RB-" in string]
        self._searched = len(strings)
        if not self._escaped:
            return column.copy()
        renumbering = np.arange(len(strings), dtype=np.int32)
        for number in self._escaped:
            renumbering[number] = self.strings.number(restored(strings[number]))
        return renumbering.take(column)

    def _within_limits(self, terminals: Table) -> Flags:
        lengths, depths = np.diff(terminals.offsets), self.columns.depths
        beyond: Flags = (lengths > limits.SENTENCE_WORDS) | (depths > limits.TREE_DEPTH)
        for tree in np.flatnonzero(beyond):
            deep = depths[tree] > limits.TREE_DEPTH
            cause = limits.too_deep(depths[tree]) if deep else limits.too_long(lengths[tree])
            self.problems.append(Problem(self.file, int(self.lines[tree]), cause))
        return ~beyond

    def _sentences(self, kept: Flags, wordless: Flags) -> Table:
        """Build the sentence table. Text between trees goes with the next sentence, or the last."""
        count, survivors = len(kept), np.flatnonzero(kept)
        fields: dict[str, dict[int, list[str]]] = defaultdict(lambda: defaultdict(list))

        def attach(name: str, tree: int, text: str) -> None:
            if len(survivors):
                place = min(int(np.searchsorted(survivors, tree)), len(survivors) - 1)
                fields[name][survivors[place]].append(text)

        for tree, name in self.ids.items():
            if tree < count and kept[tree]:
                attach("id", tree, name)
        for tree, _, text in self.frames.remarks:
            attach("comments", tree, text)
        for tree in np.flatnonzero(wordless).tolist():
            attach("markup", tree, " ".join(self.tokens.source(*self.frames.trees[tree]).split()))
        self._note_what_is_no_sentence(self.lines[wordless].tolist())
        texts = {"file": np.full(count, self.strings.number(self.file), np.int32)}
        for name, values in fields.items():
            texts[name] = np.zeros(count, np.int32)
            texts[name][list(values)] = self.strings.numbers(map("\n".join, values.values()))
        numbers = {"line": self.lines.astype(np.int32), "chunked": np.zeros(count, np.bool_)}
        return Table(np.arange(count + 1), numbers, texts)

    def _unused(self, wordless: Flags) -> list[tuple[int, str]]:
        """The text that gave no words, other than plain comments and CorpusSearch's markup."""
        unused = [
            (line, text)
            for _, line, text in self.frames.remarks
            if not COMMENT.match(text) or _LOST_TREE.search(text[:2000])
        ]
        for tree in np.flatnonzero(wordless).tolist():
            if "(CODE" not in (text := self.tokens.source(*self.frames.trees[tree])):
                unused.append((int(self.lines[tree]), text))
        return unused

    def _note_what_is_no_sentence(self, wordless_lines: list[int]) -> None:
        unmarked = [remark for remark in self.frames.remarks if not COMMENT.match(remark.text)]
        for _, line, text in unmarked:
            if _LOST_TREE.search(text[:2000]):
                cause = "there is text before the tree on this line; put the tree on its own line"
                self.problems.append(Problem(self.file, line, cause))
        if unmarked:
            message = (
                f"{format_count(len(unmarked), 'line')} of text outside any tree, first "
                f"“{truncate(unmarked[0].text)}”, kept as comments"
            )
            self.notes.append(Problem(self.file, unmarked[0].line, message))
        if wordless_lines:
            message = f"{format_count(len(wordless_lines), 'tree')} with no words, kept as markup"
            self.notes.append(Problem(self.file, wordless_lines[0], message))
