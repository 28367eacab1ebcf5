"""Serialise corpora, trees and annotations for the project file, as JSON and .npy, never pickle."""

import io
import json
import zlib
from collections.abc import Iterator, Mapping, Sized
from dataclasses import asdict, replace
from typing import Any

import numpy as np
from numpy.lib.format import header_data_from_array_1_0, write_array_header_1_0

from engine.application.project.base_corpus import TagColumn
from engine.data.corpus.corpus import TABLES, Corpus, SourceFile
from engine.data.corpus.profiles import profile_as_text, profile_from_text
from engine.data.corpus.record import Chunk, Link, Record
from engine.data.corpus.table import Table
from engine.data.corpus.tagset import Tagset
from engine.models.supervision.annotation import BLANK, Annotation, Effort, Status, TreeKind
from engine.support.arrays import Array, Longs
from engine.support.errors import Problem

_ABOUT = "about"
_ROWS_AT_ONCE = 1 << 20


def corpus_parts(corpus: Corpus) -> Iterator[tuple[str, bytes]]:
    """Yield each column as a compressed part, named table/kind/column. zlib adds a checksum."""
    about = {
        "strings": corpus.strings,
        "sources": corpus.sources,
        "problems": [asdict(problem) for problem in corpus.problems],
        "notes": [asdict(note) for note in corpus.notes],
        "warnings": [asdict(warning) for warning in corpus.warnings],
    }
    yield _ABOUT, zlib.compress(json.dumps(about).encode(), 1)
    for name in TABLES:
        table: Table = getattr(corpus, name)
        kinds = {"offsets": {"": table.offsets}, "numbers": table.numbers, "texts": table.texts}
        for kind, columns in kinds.items():
            for column, values in columns.items():
                yield f"{name}/{kind}/{column}", _compressed_npy(values)


def _compressed_npy(values: Array) -> bytes:
    """Compress an array as .npy in blocks, since copying all of it would hold the GIL."""
    values, header, packer = np.ascontiguousarray(values), io.BytesIO(), zlib.compressobj(1)
    write_array_header_1_0(header, header_data_from_array_1_0(values))
    blocks = (values[at : at + _ROWS_AT_ONCE].data for at in range(0, len(values), _ROWS_AT_ONCE))
    return b"".join([*map(packer.compress, (header.getbuffer(), *blocks)), packer.flush()])


def corpus_from_parts(parts: Mapping[str, bytes]) -> Corpus:
    """Rebuild a corpus. ``parts`` must be in the order in which they were written."""

    def columns(prefix: str) -> dict[str, Array]:
        return {
            name.removeprefix(prefix): _from_npy(data)
            for name, data in parts.items()
            if name.startswith(prefix)
        }

    about = json.loads(zlib.decompress(parts[_ABOUT]))
    tables = {
        name: Table(
            columns(f"{name}/offsets/")[""], columns(f"{name}/numbers/"), columns(f"{name}/texts/")
        )
        for name in TABLES
    }
    corpus = Corpus(
        about["strings"],
        sources=tuple(SourceFile(*source) for source in about["sources"]),
        problems=tuple(Problem(**problem) for problem in about["problems"]),
        notes=tuple(Problem(**note) for note in about["notes"]),
        warnings=tuple(Problem(**warning) for warning in about.get("warnings", ())),
        chosen_tagset=None,
        tokenise=None,
        leaves=None,
        tiers=(),
        **tables,
    )
    corpus.record(len(corpus) - 1)  # Fails if a column is missing or short.
    return corpus


def tag_column_parts(column: TagColumn) -> list[tuple[str, bytes]]:
    names = zlib.compress(json.dumps(column.names).encode())
    return [("names", names), ("values", _compressed_npy(column.values))]


def tag_column_from_parts(parts: Mapping[str, bytes]) -> TagColumn:
    return TagColumn(json.loads(zlib.decompress(parts["names"])), _from_npy(parts["values"]))


def _from_npy(data: bytes) -> Array:
    values: Array = np.load(io.BytesIO(zlib.decompress(data)), allow_pickle=False)
    return values


def keys_as_text(keys: Longs) -> str:
    """Encode keys as runs of consecutive ones, each given by its first key and its length.

    >>> keys_as_text(np.array([0, 1, 2, 9, 3, 4]))
    '[[0, 3], [9, 1], [3, 2]]'
    """
    starts = np.flatnonzero(np.diff(keys, prepend=-2) != 1)
    return json.dumps(np.column_stack([keys[starts], np.diff(starts, append=len(keys))]).tolist())


def keys_from_text(text: str) -> Longs:
    runs = (np.arange(first, first + length) for first, length in json.loads(text))
    return np.concatenate([np.zeros(0, np.int64), *runs])


def _record_as_json(record: Record) -> dict[str, Any]:
    values = {name: getattr(record, name) for name in Record.__slots__}
    return {name: value for name, value in values.items() if value or name == "chunks"}


def _record_from_json(values: dict[str, Any]) -> Record:
    record = Record(**values)
    record.links = [Link(*link) for link in record.links]
    record.chunks = record.chunks and [Chunk(*chunk) for chunk in record.chunks]
    phrases, terminals = len(record.labels), len(record.words)
    of_words: list[Sized] = [record.tags, record.parents, record.empty]
    of_words += record.word_fields.values()
    of_phrases: list[Sized] = [record.phrase_parents, *record.phrase_fields.values()]
    if (
        any(len(values) != terminals for values in of_words)
        or any(len(values) != phrases for values in of_phrases)
        or not all(min(0, phrases - 1) <= parent < phrases for parent in record.parents)
        or not all(min(0, at - 1) <= up < at for at, up in enumerate(record.phrase_parents))
        or not all(-terminals <= node < phrases for link in record.links for node in link[:2])
    ):
        raise ValueError("a stored tree is not whole")
    return record


def record_as_text(record: Record | None) -> str:
    return json.dumps(record and _record_as_json(record))


def record_from_text(text: str) -> Record | None:
    values = json.loads(text)
    return None if values is None else _record_from_json(values)


def tagset_as_json(tagset: Tagset) -> dict[str, Any]:
    letters = {"letters": tagset.letters} if tagset.letters else {}
    return {"profile": profile_as_text(tagset), "guessed": tagset.guessed, **letters}


def tagset_from_json(values: Mapping[str, Any]) -> Tagset:
    profile = profile_from_text(values["profile"], "tagset")
    return replace(profile, guessed=values["guessed"], letters=values.get("letters", ""))


def annotation_as_text(annotation: Annotation) -> str:
    names = Annotation.__slots__
    values = {name: getattr(annotation, name) for name in names}
    values["tree"] = annotation.tree and _record_as_json(annotation.tree)
    return json.dumps(
        {name: value for name, value in values.items() if value != getattr(BLANK, name)}
    )


def annotation_from_text(text: str) -> Annotation:
    values = json.loads(text)
    return Annotation(
        chunks=tuple(Chunk(*chunk) for chunk in values.get("chunks", ())),
        rejected=tuple((start, end) for start, end in values.get("rejected", ())),
        removed=tuple((start, end) for start, end in values.get("removed", ())),
        tags=tuple((word, tag) for word, tag in values.get("tags", ())),
        status=Status(values.get("status", Status.UNTOUCHED)),
        confirmed=tuple(Chunk(*chunk) for chunk in values.get("confirmed", ())),
        note=values.get("note", ""),
        settled=tuple(values.get("settled", ())),
        tree=_record_from_json(values["tree"]) if "tree" in values else None,
        tree_kind=TreeKind(values.get("tree_kind", TreeKind.OWN)),
        effort=Effort(*map(int, values["effort"])) if "effort" in values else None,
    )
