"""Store node ids without their sentence's id as a prefix, to keep the string table small.

>>> stored = abbreviate_ids({"id": ["s7_1", "n4"]}, "s7")
>>> stored == abbreviate_ids({"id": ["s8_1", "n4"]}, "s8"), expand_ids(stored, "s7")
(True, {'id': ['s7_1', 'n4']})
"""

from collections.abc import Sequence
from itertools import pairwise

from engine.data.corpus.table import StringPool, Table
from engine.support.arrays import Ints

Fields = dict[str, list[str]]
# The placeholder for the sentence's id. No reader lets this character through.
SENTENCE_PLACEHOLDER = "\0"


def abbreviate_ids(fields: Fields, sentence: str) -> Fields:
    """Replace the ``sentence`` id at the start of each node's id with a placeholder."""
    return _replace_prefix(fields, sentence, SENTENCE_PLACEHOLDER) if sentence else fields


def abbreviate_column(strings: StringPool, table: Table, sentences: Sequence[str]) -> Ints:
    """Abbreviate a table's ``id`` column, given each sentence's id. No id may hold U+0001."""
    ids, parts = strings.lookup(table.texts["id"]), []
    for sentence, (start, end) in zip(sentences, pairwise(table.offsets.tolist()), strict=True):
        marked = "\1".join(["", *ids[start:end]])
        parts.append(
            marked.replace(f"\1{sentence}", f"\1{SENTENCE_PLACEHOLDER}") if sentence else marked
        )
    return strings.column("".join(parts).split("\1")[1:])


def expand_ids(fields: Fields, sentence: str) -> Fields:
    """Put the ``sentence`` id back at the start of each abbreviated id."""
    return _replace_prefix(fields, SENTENCE_PLACEHOLDER, sentence)


def _replace_prefix(fields: Fields, old: str, new: str) -> Fields:
    if "id" not in fields:
        return fields
    ids = [new + name[len(old) :] if name.startswith(old) else name for name in fields["id"]]
    return {**fields, "id": ids}
