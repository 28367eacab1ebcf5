"""Read the Sinica Treebank's notation (Chen et al. 1999), which the CKIP parser also writes.

A line is ``#id S(role:NP(role:TAG:word)|role:TAG:word)#。(TAG)``. Roles are kept as edge labels.
"""

import re
from itertools import islice

from engine.data.corpus.builder import CorpusBuilder
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.record import Record
from engine.data.corpus.transforms import BrokenSentence
from engine.data.formats.base import Format
from engine.data.formats.grid import BLANKS
from engine.support.formatting import truncate

_SAMPLE_LINES = 50
_LINE = re.compile(r"(?:#(\S+)\s+)?([^\s()|#]+\(.*?\))(?:#(.*))?")
_TREE_START = re.compile(r"\s*(#\S+\s+)?[^\s()|]+\(([^\s()|]+\()*[^\s()|:]+:[^\s()|]+[|)]")
_NODE = re.compile(r"([^()|]*)([()|]|$)")
_PUNCTUATION = re.compile(r"\s*(.+?)\(([A-Z]+)\)")


def recognise(sample: str) -> float:
    lines = list(islice(filter(str.strip, sample.split("\n")), _SAMPLE_LINES))
    trees = [line for line in lines if _TREE_START.match(line[:500])]
    return 0.9 * (2 * len(trees) >= len(lines) and any("Head:" in line for line in trees))


def _read_tree(text: str) -> Record:
    record = Record([], word_fields={"edge": []}, phrase_fields={"edge": []})
    parent, before = -1, ""
    for name, mark in _NODE.findall(text):
        name = name.strip(BLANKS)
        if parent < 0 and record.labels and (name or mark):
            raise BrokenSentence("the tree has a closing bracket “)” too many")
        if before == ")" and (name or mark == "("):
            raise BrokenSentence(f"a “|” is missing before “{truncate(name + mark)}”")
        if mark == "(":
            role, _, label = name.rpartition(":")
            record.labels.append(label)
            record.phrase_fields["edge"].append(role)
            record.phrase_parents.append(parent)
            parent = len(record.labels) - 1
        elif before != ")" and (name or mark):
            _add_word(record, name, parent)
        if mark == ")":
            parent = record.phrase_parents[parent]
        before = mark
    if parent >= 0:
        raise BrokenSentence("the tree lacks a closing bracket “)”")
    return record


def _add_word(record: Record, leaf: str, parent: int) -> None:
    *roles, tag, word = leaf.split(":") if ":" in leaf else ("", leaf)
    if not tag or not word:
        raise BrokenSentence(f"“{truncate(leaf)}” should be role:tag:word")
    record.words.append(word)
    record.tags.append(tag)
    record.empty.append(False)
    record.parents.append(parent)
    record.word_fields["edge"].append(":".join(roles))


def _read_sentence(line: str) -> Record:
    if not (found := _LINE.fullmatch(line)):
        raise BrokenSentence(f"“{truncate(line)}” is no tree such as S(Head:VA:word)")
    record, rest = _read_tree(found[2]), (found[3] or "").strip(BLANKS)
    record.fields["id"] = found[1] or ""
    at = 0
    while mark := _PUNCTUATION.match(rest, at):
        _add_word(record, f"{mark[2]}:_", 0)
        record.words[-1], at = mark[1], mark.end()
    if "Head:" in rest:
        raise BrokenSentence("there are two trees on this line")
    record.fields["comments"] = rest[at:].strip(BLANKS)
    return record


def read(text: str, file: str) -> Corpus:
    builder = CorpusBuilder(file)
    for number, line in enumerate(text.split("\n"), 1):
        if not (line := line.strip(BLANKS)):
            continue
        if not set("(|").intersection(line):
            builder.note(number, f"“{truncate(line)}” is no tree, and is passed over")
            continue
        try:
            record = _read_sentence(line)
        except BrokenSentence as error:
            builder.report_problem(number, f"{error}; the sentence is left out")
        else:
            record.line = number
            builder.add(record)
    return builder.build()


FORMAT = Format("sinica", "Sinica Treebank notation", recognise, read)
