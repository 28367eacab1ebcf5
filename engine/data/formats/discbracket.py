"""Read and write disco-dop's discontinuous brackets, whose leaves give each word's position."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import islice
from typing import TextIO

from engine.data.corpus.builder import CorpusBuilder
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.labels import EMPTY_TAG
from engine.data.corpus.notation import escape_brackets, format_leaf, format_tree, unescape_brackets
from engine.data.corpus.record import Record
from engine.data.corpus.transforms import BrokenSentence, with_terminals
from engine.data.formats.base import Format
from engine.data.formats.brackets import reader
from engine.data.formats.columns import split_at_spaces
from engine.data.formats.conversions import with_a_tree, with_marked_traces
from engine.data.formats.grid import BLANKS
from engine.data.formats.losses import ExportLosses

_SAMPLE_LINES = 20
_FIRST_LEAF = re.compile(r"0(?<=\s0)[=)]")
_LEAF = re.compile(r"\s([^ \t\n()]+)[ \t]*\)")
_INDEXED = re.compile(r"([0-9]{1,9})(?:=(.*))?")
_BRACKET = re.compile(r"[()]")
_MORE_TREE = re.compile(r"\)|\(\s*\(|\(\S+\s+[(0-9]")


def _split_line(line: str) -> tuple[str, str]:
    """A line's tree, and the words or the comment after it."""
    line = line.strip(BLANKS)
    if line.startswith("(") and ("\t" in line or not line.endswith(")")):
        depth = 0
        for bracket in _BRACKET.finditer(line):
            depth += 1 if bracket.group() == "(" else -1
            if depth == 0:
                rest = line[bracket.end() :].strip(BLANKS)
                return (line, "") if _MORE_TREE.match(rest) else (line[: bracket.end()], rest)
    return line, ""


def recognise(sample: str) -> float:
    if not _FIRST_LEAF.search(sample):
        return 0
    trees = islice((line for line in sample.split("\n") if "(" in line), _SAMPLE_LINES)
    lines = list(map(_split_line, trees))
    leaves = [(found, rest) for tree, rest in lines for found in _LEAF.findall(tree)]
    indexed = sum(
        bool(_INDEXED.fullmatch(found) and ("=" in found or rest)) for found, rest in leaves
    )
    return 0.9 if 2 * indexed > len(leaves) else 0


def _read_sentence(record: Record, rest: str) -> Record:
    positions, words = [], []
    for content, tag in zip(record.words, record.tags, strict=True):
        if not (match := _INDEXED.fullmatch(content)):
            raise BrokenSentence(f"the leaf “{content or tag}” has no position, as in 0=word")
        positions.append(int(match[1]))
        words.append(match[2])
    if missing := set(range(len(words))).difference(positions):
        cause = f"the leaves must be numbered from 0 to {len(words) - 1}"
        raise BrokenSentence(f"{cause}, and none has the number {min(missing)}")
    if not any(words):
        listed = split_at_spaces(rest)
        if len(listed) != len(words):
            raise BrokenSentence(f"the tree has {len(words)} leaves and {len(listed)} words follow")
        words = [unescape_brackets(listed[position]) for position in positions]
    elif not all(words):
        raise BrokenSentence("a leaf has a position but no word")
    elif rest:
        comments = filter(None, (record.fields.get("comments"), rest))
        record.fields["comments"] = "\n".join(comments)
    record = replace(record, words=words, empty=[tag == EMPTY_TAG for tag in record.tags])
    return with_terminals(record, sorted(range(len(words)), key=positions.__getitem__))


def read(text: str, file: str) -> Corpus:
    lines = text.split("\n")
    rests = {}
    for at, (tree, rest) in enumerate(map(_split_line, lines)):
        if rest:
            lines[at], rests[at + 1] = tree, rest
    trees = reader.read("\n".join(lines), file, dialect="brackets")
    builder = CorpusBuilder(file)
    for record in trees.records():
        try:
            builder.add(_read_sentence(record, rests.get(record.line, "")))
        except BrokenSentence as error:
            builder.report_problem(record.line, f"{error}; the sentence is left out")
    corpus = builder.build()
    problems = sorted(trees.problems + corpus.problems, key=lambda problem: problem.line or 0)
    return replace(corpus, problems=tuple(problems), notes=trees.notes)


def write(records: Iterable[Record], out: TextIO, losses: ExportLosses) -> None:
    for record in records:
        record = with_marked_traces(with_a_tree(record, losses))
        leaves = []
        for at, (word, tag) in enumerate(zip(record.words, record.tags, strict=True)):
            if unescape_brackets(escape_brackets(word)) != unescape_brackets(word):
                losses.add("Spaces inside words are written as _", f"“{word}”")
            leaves.append(format_leaf(tag, f"{at}={escape_brackets(word)}"))
        comment = " ".join(record.fields.get("comments", "").split())
        comment = f"# {comment}" if _MORE_TREE.match(comment) else comment
        out.write(format_tree(record, leaves) + (comment and f"\t{comment}") + "\n")


FORMAT = Format(
    "discbracket",
    "discbracket",
    recognise,
    read,
    write,
    (".discbracket", ".dbr"),
    ("tree", "tags", "empty", "sentence:comments"),
)
