"""One sentence as plain lists: what readers produce and writers consume."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple


class Chunk(NamedTuple):
    """A labelled run of words. It counts from 0, excludes its end, and skips empty elements."""

    start: int
    end: int
    label: str


class Link(NamedTuple):
    """A secondary edge from a child to its extra parent. Each end is a node reference."""

    child: int
    parent: int
    label: str


@dataclass(slots=True)
class Record:
    """A sentence with all its annotation.

    ``words`` are the terminals in surface order, empty elements included. ``parents`` and
    ``phrase_parents`` are indices into ``labels``, or -1. A sentence with no tree has no labels.
    In a record that comes from a corpus, phrase 0 is the root and parents precede children.

    A *node reference* is a phrase's index, or ``~i`` for terminal ``i``.

    The ``fields`` hold whatever else the file said, by name, with "" for absent. ``chunks`` is
    None when the sentence has no chunk annotation, which differs from having no chunk.
    """

    words: list[str]
    tags: list[str] = field(default_factory=list)
    parents: list[int] = field(default_factory=list)
    empty: list[bool] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    phrase_parents: list[int] = field(default_factory=list)
    word_fields: dict[str, list[str]] = field(default_factory=dict)
    phrase_fields: dict[str, list[str]] = field(default_factory=dict)
    fields: dict[str, str] = field(default_factory=dict)
    chunks: list[Chunk] | None = None
    links: list[Link] = field(default_factory=list)
    line: int = 0

    def __post_init__(self) -> None:
        length = len(self.words)
        self.tags = self.tags or [""] * length
        self.parents = self.parents or [-1] * length
        self.empty = self.empty or [False] * length

    def copy(self) -> "Record":
        """A copy that shares no list with this one."""
        return replace(
            self,
            words=list(self.words),
            tags=list(self.tags),
            parents=list(self.parents),
            empty=list(self.empty),
            labels=list(self.labels),
            phrase_parents=list(self.phrase_parents),
            word_fields={name: list(values) for name, values in self.word_fields.items()},
            phrase_fields={name: list(values) for name, values in self.phrase_fields.items()},
            fields=dict(self.fields),
            chunks=None if self.chunks is None else list(self.chunks),
            links=list(self.links),
        )

    def overt_terminals(self) -> list[int]:
        """The terminals that are words, not empty elements."""
        return [index for index, empty in enumerate(self.empty) if not empty]

    def children(self) -> list[list[int]]:
        """Each phrase's children as node references, in the order of their first terminals."""
        children: list[list[int]] = [[] for _ in self.labels]
        for terminal, parent in enumerate(self.parents):
            child = ~terminal
            while parent >= 0:
                children[parent].append(child)
                if len(children[parent]) > 1:
                    break
                child, parent = parent, self.phrase_parents[parent]
        return children

    def yields(self) -> list[list[int]]:
        """The terminals under each phrase, in order. Parents must precede their children."""
        yields: list[list[int]] = [[] for _ in self.labels]
        for terminal, parent in enumerate(self.parents):
            if parent >= 0:
                yields[parent].append(terminal)
        for phrase in reversed(range(len(yields))):
            yields[phrase].sort()
            if phrase:
                yields[self.phrase_parents[phrase]].extend(yields[phrase])
        return yields

    def walk(self, root: int = 0) -> Iterator[int | None]:
        """Node references from the top down, with None at the end of each phrase."""
        children = self.children()
        pending: list[int | None] = [root] if self.labels else []
        while pending:
            node = pending.pop()
            yield node
            if node is not None and node >= 0:
                pending.append(None)
                pending.extend(reversed(children[node]))

    def is_continuous(self) -> bool:
        """Whether the tree can be drawn with no crossing branch."""
        terminals = (~node for node in self.walk() if node is not None and node < 0)
        return all(position == terminal for position, terminal in enumerate(terminals))
