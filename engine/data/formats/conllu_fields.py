"""Map CoNLL-U's MISC column and comments to and from fields of words and sentences.

MISC holds morphemes, glosses and normal forms; comments hold translations, speakers and times. Both
are kept as they were read, and writing changes only what differs.
"""

import re
from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from engine.data.corpus.interlinear import GLOSS, MORPHEMES, NORM, NORM_BY, SENTENCE_FIELDS
from engine.data.corpus.table import StringPool, Table
from engine.data.formats.batches import WriterBatch
from engine.support.arrays import Ints

# The first key that a word has is read. The last is used for a word that has none.
_MISC_KEYS = {
    MORPHEMES: ("MSeg",),
    GLOSS: ("MGloss", "Gloss"),
    NORM: ("Norm",),
    NORM_BY: ("NormBy",),
}
_COMMENT = re.compile(
    r"#\s*(?:(?P<translation>translation(?:_\w+)?|text_[a-z]{2,3}|text\[[\w-]+\])"
    r"|(?P<speaker>speaker(?:_id)?)|(?P<start>start)|(?P<end>end))\s*=\s*"
)
HOLDS = (*(f"word:{n}" for n in _MISC_KEYS), *(f"sentence:{n}" for n in SENTENCE_FIELDS))


def read_misc(strings: StringPool, misc: Ints) -> dict[str, Ints]:
    """The word fields that the MISC column holds."""

    def find_value(keys: Sequence[str], cell: str) -> str:
        return _find(cell.split("|"), keys)[1] if keys[-1] in cell else ""

    return {name: strings.convert(misc, partial(find_value, k)) for name, k in _MISC_KEYS.items()}


def read_comments(fields: dict[str, str]) -> dict[str, str]:
    """Add the fields that a sentence's comments hold, in place."""
    for line in fields.get("comments", "").split("\n"):
        if (key := _COMMENT.match(line)) and key.lastgroup and (value := line[key.end() :].strip()):
            fields.setdefault(key.lastgroup, value)
    return fields


def _find(items: Sequence[str], keys: Sequence[str]) -> tuple[int | None, str]:
    for key in keys:
        for at, item in enumerate(items):
            if item.startswith(f"{key}="):
                return at, item[len(key) + 1 :]
    return None, ""


def build_misc_column(batch: WriterBatch, words: Table) -> Ints:
    column, strings = words.column("misc").copy(), batch.strings
    for name, keys in _MISC_KEYS.items():
        values = words.column(name)
        has_bar = strings.flag(values, lambda value: "|" in value)
        batch.report("A | in a gloss or in morphemes is written as ¦", words, has_bar, values)
        rows = np.flatnonzero(values)
        cells = map(
            partial(_set_item, keys), strings.lookup(column[rows]), strings.lookup(values[rows])
        )
        column[rows] = strings.column(cells)
    return column


def _set_item(keys: Sequence[str], cell: str, value: str) -> str:
    items, value = [item for item in cell.split("|") if item], value.replace("|", "¦")
    if (at := _find(items, keys)[0]) is None:
        items.append(f"{keys[-1]}={value}")
    else:
        items[at] = f"{items[at].partition('=')[0]}={value}"
    return "|".join(items)


def with_field_comments(lines: Sequence[str], fields: Mapping[str, str]) -> list[str]:
    lines = list(lines)
    for name in SENTENCE_FIELDS:
        if name not in fields or not (value := " ".join(fields[name].splitlines())):
            continue
        for at, key in enumerate(map(_COMMENT.match, lines)):
            if key and key.lastgroup == name and (old := lines[at][key.end() :].strip()):
                lines[at] = lines[at] if old == value else key[0] + value
                break
        else:
            lines.append(f"# {name} = {value}")
    return lines


def remove_from_misc(cell: str, name: str) -> str:
    """Remove an emptied field from a MISC cell, so that its old value is not written again."""
    prefixes = tuple(f"{key}=" for key in _MISC_KEYS.get(name, ()))
    return "|".join(item for item in cell.split("|") if not item.startswith(prefixes))


def remove_from_comments(comments: str, name: str) -> str:
    """Remove an emptied field from the comments. Only the first matching comment holds it."""
    lines = comments.split("\n")
    keys = [key and key.lastgroup for key in map(_COMMENT.match, lines)]
    return "\n".join(
        x for at, x in enumerate(lines) if not (name in keys and at == keys.index(name))
    )
