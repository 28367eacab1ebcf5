"""Parse many small XML documents into arrays of elements and attributes, to read TIGER fast."""

from dataclasses import dataclass
from xml.parsers import expat

import numpy as np

from engine.arrays import Array, Flags, Ints, Longs, offsets_from, owners
from engine.corpus.table import Strings

# Strings are interned in batches of this size, which stay in the processor's cache.
_NUMBERED_AT_ONCE = 10_000


@dataclass(frozen=True, eq=False)
class Elements:
    """Document ``i`` has the elements ``offsets[i]:offsets[i + 1]``, in the order of its text.

    ``names`` and ``parents`` have a row for each element, and a root's parent is -1.
    ``holders``, ``keys`` and ``values`` have one for each attribute.
    """

    strings: Strings
    offsets: Longs
    names: Ints
    parents: Longs
    holders: Ints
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
        return dict(zip(self.strings.spell(distinct), columns, strict=True))


class ElementCollector:
    """Parses documents one after another. The text between their tags is passed over."""

    def __init__(self) -> None:
        self._clear()

    def _clear(self) -> None:
        self._strings = Strings()
        self._names: dict[str, str] = {}
        self._events: list[Array] = []
        self._attributes: list[Ints] = []
        # A start tag is its number of keys and values, and an end tag is its name.
        self._new_events: list[int | str] = []
        self._new_attributes: list[str] = []

    def parse(self, document: str) -> None:
        """Add a document. If it raises ``ExpatError``, nothing of the document is kept."""
        events, attributes = self._new_events, self._new_attributes
        sizes = len(events), len(attributes)

        def start(name: str, keys_and_values: list[str]) -> None:
            events.append(len(keys_and_values))
            attributes.extend(keys_and_values)

        parser = expat.ParserCreate(intern=self._names)
        parser.ordered_attributes = True
        parser.StartElementHandler, parser.EndElementHandler = start, events.append
        try:
            parser.Parse(document, True)
        except expat.ExpatError:
            del events[sizes[0] :], attributes[sizes[1] :]
            raise
        if len(attributes) > _NUMBERED_AT_ONCE:
            self._number()

    def _number(self) -> None:
        """Move the new tags into arrays. An end tag becomes the complement of its name's number."""
        codes = {
            event: ~self._strings.number(event) if isinstance(event, str) else event // 2
            for event in dict.fromkeys(self._new_events)
        }
        self._events.append(np.fromiter(map(codes.__getitem__, self._new_events), np.int32))
        self._attributes.append(self._strings.column(self._new_attributes))
        self._new_events, self._new_attributes = [], []

    def take_elements(self) -> Elements:
        """Return the elements that were parsed since the last call."""
        self._number()
        events, attributes = np.concatenate(self._events), np.concatenate(self._attributes)
        strings = self._strings
        self._clear()
        is_start = events >= 0
        depths = np.cumsum(np.where(is_start, 1, -1)) - is_start
        # Among the tags of one depth, each start tag is followed by its end tag.
        starts, ends = np.argsort(depths, kind="stable").reshape(-1, 2).T
        element = offsets_from(is_start)[starts]
        names, parents = np.zeros(len(starts), np.int32), np.zeros(len(starts), np.int64)
        names[element] = ~events[ends]
        places = depths[starts].astype(np.int64) * len(events) + starts
        above = np.searchsorted(places, places - len(events)) - 1
        parents[element] = np.where(above < 0, -1, element[above])
        offsets = np.append(np.flatnonzero(parents < 0), len(parents))
        holders = owners(offsets_from(events[is_start]))
        return Elements(
            strings, offsets, names, parents, holders, attributes[::2], attributes[1::2]
        )
