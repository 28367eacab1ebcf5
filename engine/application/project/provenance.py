"""Provenance of exported trees: each one's sentence id, and whether a person or a model made it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.data.corpus.corpus import Corpus, Sentence
from engine.data.corpus.table import StringPool
from engine.data.formats.base import Format
from engine.data.formats.spreadsheet import as_csv
from engine.models.supervision.annotation import Annotation
from engine.support.arrays import Array

PROVENANCE_FIELD = "annotated_by"
PERSON, MODEL, BOTH, SOURCE = "person", "model", "person and model", "source"
RULES = "rules, from the source's dependencies"


def maker_of(said: Annotation) -> str:
    """Who made a sentence's tree. It counts as a person's once they have finished all of it."""
    if said.finished_tree:
        return PERSON
    return BOTH if said.tree or said.all_chunks or said.rejected or said.tags else MODEL


def is_marked_as_model(sentence: Sentence) -> bool:
    """Whether this program exported the tree with a mark that no person has finished it."""
    return read_makers(sentence.corpus, np.array([sentence.index]))[0] in (MODEL, BOTH)


def read_makers(corpus: Corpus, indices: Array) -> list[str]:
    """Read who made each of these trees from its field or comment, or "" if it does not say."""
    texts, absent = corpus.sentences.texts, np.zeros(len(corpus), np.int32)
    fields, comments = (
        texts.get(name, absent)[indices].tolist() for name in (PROVENANCE_FIELD, "comments")
    )
    return [
        corpus.strings[field]
        or corpus.strings[comment].partition(f"{PROVENANCE_FIELD} = ")[2].partition("\n")[0].strip()
        for field, comment in zip(fields, comments, strict=True)
    ]


def holds_provenance(format: Format) -> bool:
    """Whether a format can hold a sentence's id and its maker."""
    holds = set(format.holds)
    return "sentence:*" in holds or {"sentence:id", "sentence:comments"} <= holds


def with_provenance(
    trees: Corpus, ids: Sequence[str], makers: Sequence[str], format: Format
) -> Corpus:
    """The trees with their ids and makers, in fields or else in a comment.

    A format that can hold neither gets no ids at all.
    """
    strings, texts = StringPool(trees.strings), dict(trees.sentences.texts)
    texts.pop(PROVENANCE_FIELD, None)
    comments = texts.get("comments", np.zeros(len(trees), np.int32)).tolist()
    kept = {
        number: [
            line
            for line in trees.strings[number].split("\n")
            if line and PROVENANCE_FIELD not in line
        ]
        for number in set(comments)
    }
    in_comment = holds_provenance(format) and "sentence:*" not in format.holds
    texts["comments"] = strings.column(
        "\n".join(kept[number] + [f"{PROVENANCE_FIELD} = {maker}"] * in_comment)
        for number, maker in zip(comments, makers, strict=True)
    )
    if holds_provenance(format):
        texts["id"] = strings.column(ids)
    else:
        texts.pop("id", None)
    if "sentence:*" in format.holds:
        texts[PROVENANCE_FIELD] = strings.column(makers)
    return replace(trees, strings=strings.listed(), sentences=replace(trees.sentences, texts=texts))


def provenance_as_csv(ids: Sequence[str], makers: Sequence[str]) -> str:
    return as_csv(
        ("tree", "id", PROVENANCE_FIELD), zip(range(1, len(ids) + 1), ids, makers, strict=True)
    )
