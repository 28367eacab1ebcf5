"""The abstract syntax tree of a Tregex pattern."""

from collections.abc import Iterator
from dataclasses import dataclass

from engine.application.search.java_regex import Expression
from engine.evaluation.marks import Mark
from engine.support.errors import SettingError

MARKS = {mark.name.lower(): frozenset({mark}) for mark in Mark} | {
    "wrong": frozenset({Mark.EXTRA, Mark.CROSSING})
}


class PatternError(SettingError):
    """An error in a pattern. The message points at ``position``, which counts from 0."""

    def __init__(self, pattern: str, position: int, problem: str, hint: str) -> None:
        self.position = position
        self.summary = f"At character {position + 1}: {problem}. {hint}"
        line = "".join(" " if letter.isspace() else letter for letter in pattern)
        super().__init__(
            f"at character {position + 1} of the pattern: {problem}\n"
            f"  {line}\n  {' ' * position}^\n{hint}"
        )


@dataclass(frozen=True, eq=False)
class NodeDescription:
    """A Tregex node description: a test of one label.

    A label passes if it equals one of the ``literals`` or matches one of the ``expressions``.

    Attributes:
        anything: Every label passes, as for ``__``.
        basic: Only the basic category is compared, as for ``@``.
        groups: Pairs of a group of the only expression and the variable that it must equal.
        position: Where the description starts in the pattern's text.
        root: The top of a tree also passes, whatever its label.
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
class PatternNode:
    """A node of a pattern, with its conditions.

    Attributes:
        marks: The comparison marks that it may have, as in {missing}. If empty, any will do.
        same_as: A backreference, ``=name``: it must be that earlier node.
        label_of: A link, ``~name``: it must have the label of that earlier node.
        field: A field name and a value. Only a word with that value matches.
        function: A grammatical function that it must have.
        end: Where the node's own text ends in the pattern.
    """

    description: NodeDescription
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
class RelationCondition:
    """A relation to another node. ``number`` is the i of ``<i``, ``chain`` the C of ``<+(C)``."""

    symbol: str
    node: PatternNode
    number: int = 0
    chain: NodeDescription | None = None


@dataclass(frozen=True, eq=False)
class CompoundCondition:
    """A logical combination. ``how`` is "&", "|", "!" or "?"; the last two have one part."""

    how: str
    parts: tuple["Condition", ...]


Condition = RelationCondition | CompoundCondition


def nodes_in(part: PatternNode | Condition) -> Iterator[PatternNode]:
    """Yield every node of a pattern or condition, in preorder."""
    if isinstance(part, RelationCondition):
        yield from nodes_in(part.node)
        return
    if isinstance(part, PatternNode):
        yield part
    for inner in part.conditions if isinstance(part, PatternNode) else part.parts:
        yield from nodes_in(inner)
