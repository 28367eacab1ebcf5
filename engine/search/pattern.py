"""What a pattern is made of, once it has been read."""

from collections.abc import Iterator
from dataclasses import dataclass

from engine.errors import SettingError
from engine.evaluation.marks import Mark
from engine.search.java_regex import Expression

MARKS = {mark.name.lower(): frozenset({mark}) for mark in Mark} | {
    "wrong": frozenset({Mark.EXTRA, Mark.CROSSING})
}


class PatternError(SettingError):
    """``position`` counts characters from 0. The message points at it."""

    def __init__(self, pattern: str, position: int, problem: str, hint: str) -> None:
        self.position = position
        self.summary = f"At character {position + 1}: {problem}. {hint}"
        line = "".join(" " if letter.isspace() else letter for letter in pattern)
        super().__init__(
            f"at character {position + 1} of the pattern: {problem}\n"
            f"  {line}\n  {' ' * position}^\n{hint}"
        )


@dataclass(frozen=True, eq=False)
class Description:
    """A label matches one of the ``literals`` or ``expressions``, or ``anything`` does. With
    ``root`` the top of a tree matches too, whatever its label.

    ``groups`` pair a group of the only expression with the variable that it must equal.
    """

    literals: frozenset[str] = frozenset()
    expressions: tuple[Expression, ...] = ()
    anything: bool = False
    basic: bool = False
    negated: bool = False
    groups: tuple[tuple[int, str], ...] = ()
    position: int = 0
    root: bool = False


@dataclass(frozen=True, eq=False)
class Node:
    """``same_as`` is a backreference and ``label_of`` a link, each to an earlier ``name``.

    With a ``field``, which is a name and a value, only a word that has it matches. With a
    ``function``, only a node that has it does. ``end`` is where the node's own text ends.
    """

    description: Description
    marks: frozenset[Mark] = frozenset()
    name: str = ""
    same_as: str = ""
    label_of: str = ""
    conditions: tuple["Condition", ...] = ()
    field: tuple[str, str] | None = None
    function: str = ""
    end: int = 0

    @property
    def variables(self) -> list[str]:
        return [variable for _, variable in self.description.groups]

    @property
    def uses_names(self) -> bool:
        return bool(self.name or self.same_as or self.label_of or self.description.groups)


@dataclass(frozen=True, eq=False)
class Related:
    """``number`` is the i of ``<i``. ``chain`` is the C of ``<+(C)``."""

    symbol: str
    node: Node
    number: int = 0
    chain: Description | None = None


@dataclass(frozen=True, eq=False)
class Combined:
    """``how`` is "&", "|", "!" or "?". The last two have one part."""

    how: str
    parts: tuple["Condition", ...]


Condition = Related | Combined


def nodes_in(part: Node | Condition) -> Iterator[Node]:
    if isinstance(part, Related):
        yield from nodes_in(part.node)
        return
    if isinstance(part, Node):
        yield part
    for inner in part.conditions if isinstance(part, Node) else part.parts:
        yield from nodes_in(inner)
