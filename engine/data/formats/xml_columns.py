"""Parse many small XML documents into arrays of elements and attributes, to read TIGER fast.

expat checks each document first. Well-formed text can then be split at its quotation marks, into
attribute values and the *joints* of markup between them. Each distinct joint is parsed once.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from operator import methodcaller
from xml.parsers import expat

import numpy as np

from engine.data.corpus.table import StringPool
from engine.data.formats.byte_spans import number_cells
from engine.support.arrays import Flags, Ints, Longs, gather, offsets_from

ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\n": "&#10;", "\t": "&#9;"}
    | {"\r": "&#13;"}
)
_NAME = r"[^ <>/='!?]++"
# A joint may end a tag, and go through whole tags and text into another. It ends in key=.
_JOINT = re.compile(rf"(?: */?>[^<]*+(?:</?{_NAME} */?>[^<]*+)*<{_NAME})? +{_NAME} *= *")
_TAG = re.compile(rf"^ */>|</|<({_NAME}) *(/>)?")
_REFERENCE = re.compile(r"&(?:#x(\w+)|#0*(\d+)|(\w+));")
_ENTITIES = {"amp": "&", "lt": "<", "gt": ">", "quot": '"', "apos": "'"}
# The dummy tag's name. No XML has this character.
_DUMMY = "\1"
_END = -1
# So many documents stay in the processor's cache, and hold the GIL only briefly.
_SPLIT_AT_ONCE = 100


@dataclass(frozen=True, eq=False)
class XmlElements:
    """Document ``i`` has the elements ``offsets[i]:offsets[i + 1]``, in the order of its text.

    ``names`` and ``parents`` have a row for each element, and a root's parent is -1.
    ``holders``, ``keys`` and ``values`` have one for each attribute.
    """

    strings: StringPool
    offsets: Longs
    names: Ints
    parents: Longs
    holders: Longs
    keys: Ints
    values: Ints

    def named(self, name: str) -> Flags:
        found: Flags = self.names == self.strings.number(name)
        return found

    def attribute(self, key: str, absent: int = 0) -> Ints:
        """The value of an attribute in each element, or ``absent``."""
        column, rows = (
            np.full(len(self.names), absent, np.int32),
            self.keys == self.strings.number(key),
        )
        column[self.holders[rows]] = self.values[rows]
        return column

    def attributes(self, wanted: Flags, empty: int) -> dict[str, Ints]:
        """A column over the wanted elements for each key, with ``empty`` for the value ""."""
        rows = np.flatnonzero(wanted[self.holders])
        keys, values = self.keys[rows], self.values[rows]
        first = np.full(len(self.strings), len(keys))
        np.minimum.at(first, keys, np.arange(len(keys)))
        distinct = keys[np.sort(first[first < len(keys)])]
        first[distinct] = np.arange(len(distinct))
        before = offsets_from(wanted)
        columns = np.zeros((len(distinct), before[-1]), np.int32)
        columns[first[keys], before[self.holders[rows]]] = np.where(values, values, empty)
        return dict(zip(self.strings.lookup(distinct), columns, strict=True))


def check_document(document: str) -> str:
    """Return the document if it is well formed. Otherwise raise ``ExpatError``."""
    expat.ParserCreate().Parse(document, True)
    return document


def read_elements(documents: Sequence[str], shorten: Callable[[str], str] = str) -> XmlElements:
    """Read documents that passed ``check_document``. The text between their tags is ignored.

    Args:
        documents: The text of each.
        shorten: Rewrites the values in a document's text. It may assume that each ``"`` starts or
            ends a value, and its result need not be well formed.
    """
    strings, markup = StringPool(), StringPool()
    parts = []
    for first in range(0, len(documents), _SPLIT_AT_ONCE):
        some = documents[first : first + _SPLIT_AT_ONCE]
        joints, values = _split_at_quotes(map(shorten, some), markup, strings)
        # Single quotation marks, CDATA and the like are rare, and need the parser.
        if not markup.flag(joints, _JOINT.fullmatch).all():
            joints, values = _split_at_quotes(map(shorten, map(_respell, some)), markup, strings)
        parts.append((joints, values))
    joints, values = (np.concatenate(columns) for columns in zip(*parts, strict=True))
    found = [_list_tags(joint, strings) for joint in markup.listed()]
    bounds, rows = gather(offsets_from(list(map(len, found))), joints)
    tags = np.array([tag for each in found for tag in each], np.int32)[rows]
    keys = markup.evaluate(joints, lambda joint: strings.number(_find_key(joint)), np.int32)
    holders = offsets_from(tags != _END)[bounds[1:]] - 1
    parents = _find_parents(tags != _END)
    is_escaped = strings.flag(values, methodcaller("__contains__", "&"))
    values[is_escaped] = strings.convert(values[is_escaped], _unescape)
    offsets, real = np.append(np.flatnonzero(parents < 0), len(parents)), keys != 0
    columns = holders[real], keys[real], values[real]
    return XmlElements(strings, offsets, tags[tags != _END], parents, *columns)


def _split_at_quotes(
    documents: Iterable[str], markup: StringPool, strings: StringPool
) -> tuple[Ints, Ints]:
    """Return the joints, and the value after each. A dummy tag ends the last joint."""
    # XML reads a tab or line break in a value as a space, and elsewhere they mean nothing.
    text = f'>{"".join(documents)}<{_DUMMY} {_DUMMY}=""'.replace("\n", " ").replace("\t", " ")
    data = np.frombuffer(text.encode(), np.uint8)
    ends = np.flatnonzero(data == ord('"'))
    starts = np.append(0, ends[:-1] + 1)
    joints = number_cells(data, starts[::2], ends[::2], markup)
    return joints, number_cells(data, starts[1::2], ends[1::2], strings)


def _respell(document: str) -> str:
    """Rewrite a document as its tags alone, with every value in double quotation marks."""
    tags: list[str] = []

    def start(name: str, attributes: dict[str, str]) -> None:
        spelled = (f' {key}="{value.translate(ESCAPES)}"' for key, value in attributes.items())
        tags.append(f"<{name}{''.join(spelled)}>")

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda name: tags.append(f"</{name}>")
    parser.Parse(document, True)
    return "".join(tags)


def _list_tags(joint: str, strings: StringPool) -> list[int]:
    """The number of the name for each element that starts, and ``_END`` for each that ends."""
    tags = []
    for name, closes in _TAG.findall(joint):
        if name != _DUMMY:
            tags += [strings.number(name) if name else _END] + [_END] * bool(closes)
    return tags


def _find_key(joint: str) -> str:
    return joint.rstrip("= ").rpartition(" ")[2].replace(_DUMMY, "")


def _find_parents(is_start: Flags) -> Longs:
    """An element's parent is the last one before it that is one level higher."""
    depths = np.cumsum(np.where(is_start, 1, -1))[is_start].astype(np.int64)
    places = depths * len(depths) + np.arange(len(depths))
    order = np.argsort(depths, kind="stable")
    above = np.searchsorted(places[order], places - len(depths)) - 1
    return np.where(depths > 1, order[above], -1)


def _unescape(value: str) -> str:
    def spell(reference: re.Match[str]) -> str:
        hexadecimal, decimal, name = reference.groups()
        return (
            _ENTITIES[name] if name else chr(int(hexadecimal, 16) if hexadecimal else int(decimal))
        )

    return _REFERENCE.sub(spell, value)
