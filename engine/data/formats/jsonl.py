"""Read and write JSON Lines: one object for each sentence, with all of its annotation.

The format is described in docs/reference/formats.md.
"""

import json
import re
from collections.abc import Iterable
from typing import Any, TextIO

from engine.data.corpus.builder import CorpusBuilder
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.record import Chunk, Link, Record
from engine.data.corpus.transforms import BrokenSentence
from engine.data.formats.base import FIXED_COLUMNS, Format
from engine.data.formats.grid import BLANKS
from engine.data.formats.losses import ExportLosses
from engine.support.formatting import truncate

VERSION = 1
_KEYS = (
    *("words", "tags", "empty", "labels", "parents", "phrase_parents"),
    *("chunks", "links", "word_fields", "phrase_fields", "fields"),
)
_KINDS = {str: "strings", int: "whole numbers", bool: "true or false", list: "lists"}
_NOT_TEXT = re.compile("[\0\ud800-\udfff]")
_DOCUMENT = re.compile(r'\s*(\[\s*\{\s*"|\{ *\n\s*")')
_OBJECT = re.compile(r'\s*\{\s*"')


def recognise(sample: str) -> float:
    if "{" not in sample:
        return 0
    if _DOCUMENT.match(sample):
        return 0.3
    lines = [line for line in sample.split("\n") if line.strip()]
    objects = [line for line in lines if _OBJECT.match(line)]
    if not objects or 3 * len(objects) < len(lines):
        return 0
    return 0.99 if any('"words"' in line for line in objects) else 0.3


def _validate_list(value: Any, name: str, kind: type, length: int | None = None) -> list[Any]:
    if not isinstance(value, list) or any(type(item) is not kind for item in value):
        raise BrokenSentence(f"“{name}” must be a list of {_KINDS[kind]}")
    if length is not None and len(value) != length:
        raise BrokenSentence(f"“{name}” must have {length} items, and has {len(value)}")
    if kind is str and _NOT_TEXT.search("".join(value)):
        raise BrokenSentence(f"“{name}” holds a character that is not text")
    return value


def _validate_fields(data: dict[str, Any], key: str) -> dict[str, Any]:
    fields = data.get(key, {})
    if not isinstance(fields, dict):
        raise BrokenSentence(f"“{key}” must be an object")
    for name in _validate_list(list(fields), key, str):
        if name in FIXED_COLUMNS:
            raise BrokenSentence(f"“{name}” cannot be the name of a field")
    return fields


def _validate_triples(value: Any, name: str) -> list[Any]:
    rows = _validate_list(value, name, list)
    if any([type(item) for item in row] != [int, int, str] for row in rows):
        raise BrokenSentence(f"each of “{name}” must be two whole numbers and a label")
    _validate_list([row[2] for row in rows], name, str)
    return rows


def _read_record(data: Any, line: int) -> Record:
    if not isinstance(data, dict):
        raise BrokenSentence("each line must be one JSON object")
    if data.get("version") != VERSION:
        found = truncate(json.dumps(data["version"])) if "version" in data else "missing"
        raise BrokenSentence(f"“version” is {found}, and this release reads version {VERSION}")
    if unknown := set(data).difference(_KEYS, ["version"]):
        raise BrokenSentence(f"there is no key {json.dumps(min(unknown))}; use “fields” for it")
    words = _validate_list(data.get("words"), "words", str)
    labels = _validate_list(data.get("labels", []), "labels", str)

    def column(name: str, default: object, length: int) -> list[Any]:
        return _validate_list(data.get(name, [default] * length), name, type(default), length)

    def table(key: str, length: int) -> dict[str, list[str]]:
        return {
            name: _validate_list(v, name, str, length)
            for name, v in _validate_fields(data, key).items()
        }

    record = Record(
        words,
        column("tags", "", len(words)),
        column("parents", -1, len(words)),
        column("empty", False, len(words)),
        labels,
        column("phrase_parents", -1, len(labels)),
        table("word_fields", len(words)),
        table("phrase_fields", len(labels)),
        _validate_fields(data, "fields"),
        links=[Link(*row) for row in _validate_triples(data.get("links", []), "links")],
        line=line,
    )
    for name, value in record.fields.items():
        if not isinstance(value, str) or _NOT_TEXT.search(value):
            raise BrokenSentence(f"the field “{name}” must be a string of text")
    if data.get("chunks") is not None:
        record.chunks = [Chunk(*row) for row in _validate_triples(data["chunks"], "chunks")]
    _check_references(record)
    return record


def _check_references(record: Record) -> None:
    if not all(record.words[at] for at in record.overt_terminals()):
        raise BrokenSentence("only an empty element may have no text")
    if not record.labels and (record.links or set(record.parents) - {-1}):
        raise BrokenSentence("“parents” and “links” need the phrases in “labels”")
    nodes = range(-len(record.words), len(record.labels))
    if any(node not in nodes for link in record.links for node in link[:2]):
        raise BrokenSentence("a link names a word or phrase that does not exist")
    heads = {"", *map(str, range(len(record.overt_terminals()) + 1))}
    if not heads.issuperset(record.word_fields.get("head", [])):
        raise BrokenSentence("each “head” must be 0 or the number of a word")


def read(text: str, file: str) -> Corpus:
    builder = CorpusBuilder(file)
    if _DOCUMENT.match(text):
        builder.report_problem(
            1, "this is one JSON document; JSON Lines has one whole object a line"
        )
        return builder.build()
    started = False
    for number, line in enumerate(text.split("\n"), 1):
        if not (line := line.strip(BLANKS)):
            continue
        if line.startswith(("#", "//")) or not (started or re.search(r'[{}\[\]]|":', line)):
            builder.note(number, f"“{truncate(line)}” is passed over as a title or comment")
            continue
        started = True
        try:
            builder.add(_read_record(json.loads(line), number))
        except BrokenSentence as error:
            builder.report_problem(number, str(error))
        except (ValueError, RecursionError) as error:
            detail = error.msg if isinstance(error, json.JSONDecodeError) else "too large or deep"
            builder.report_problem(number, f"this line is not a whole JSON object ({detail})")
    return builder.build()


def write(records: Iterable[Record], out: TextIO, losses: ExportLosses) -> None:
    for record in records:
        needed = {
            "tags": any(record.tags),
            "empty": any(record.empty),
            "parents": bool(record.labels),
            "chunks": record.chunks is not None,
        }
        values = {key: getattr(record, key) for key in _KEYS}
        data = {key: value for key, value in values.items() if needed.get(key, value)}
        line = json.dumps({"version": VERSION, **data}, ensure_ascii=False)
        out.write(line.replace("\ufeff", "\\ufeff") + "\n")


FORMAT = Format(
    "jsonl",
    "JSON Lines",
    recognise,
    read,
    write,
    (".jsonl", ".ndjson"),
    ("tree", "chunks", "tags", "empty", "links", "word:*", "phrase:*", "sentence:*"),
)
