"""Read a pattern in the notation of Tregex (Levy and Andrew 2006)."""

import re
from collections.abc import Iterable
from dataclasses import replace

from engine.application.search.fields import SENTENCE_FIELDS, read_condition
from engine.application.search.pattern import (
    MARKS,
    CompoundCondition,
    Condition,
    NodeDescription,
    PatternNode,
    RelationCondition,
)
from engine.application.search.relations import CHAINS, NUMBERED, RELATIONS, SYNONYMS
from engine.application.search.scanner import QUOTING, Scanner
from engine.evaluation.marks import Mark

_SYMBOLS = sorted({*RELATIONS, *SYNONYMS, "<..."} - {*CHAINS, ":", "<i", ">i", "<<<i"})
_RELATION = re.compile("|".join(map(re.escape, reversed(_SYMBOLS))))
_NUMBERED = re.compile(rf"({'|'.join(NUMBERED)})(-?\d{{1,9}})")
_CHAIN = re.compile(r"([<>.,]\+)\(")
_NAME = re.compile(r"(?<!=)=(?!=)(\w*)")
_MARKS = re.compile(r"\{([^{}]*)\}")
_FUNCTION = re.compile(r"\{\s*function:([^{}]*[^{}\s][^{}]*)\}")
_STRAY = re.compile(r"[<>.,$%'+#:=]+")
_TGREP = {"<'": "<-", ">'": ">-", "<<'": "<<-", ">>'": ">>-"}
_ANY = NodeDescription(anything=True)
_RELATIONS_HINT = "The commonest are < (parent of), << (above), $ (sister of) and . (just before)."
_MOST_PARTS = 100


def parse(text: str, names: Iterable[str] = ()) -> list[PatternNode]:
    """Parse a pattern into its alternatives, of which there is usually one.

    Args:
        names: Node names that are already bound, and that the pattern may refer to.

    Raises:
        PatternError: With the position of the mistake.

    >>> [condition.symbol for condition in parse("VP < NP $. PP")[0].conditions]
    ['<', '$.']
    """
    return _Parser(text, names).whole()


class _Parser(Scanner):
    def __init__(self, text: str, names: Iterable[str]) -> None:
        super().__init__(text)
        self._given = frozenset(names)
        self._names = set(self._given)
        self._negations = self._parts = 0

    def whole(self) -> list[PatternNode]:
        alternatives = [self._segments()]
        while self.peek() == "|":
            start, is_grouped = self.at, self.text[: self.at].rstrip().endswith(")")
            is_clear = self.take("||") or (self.take("|") and is_grouped)
            self._names = set(self._given)
            alternatives.append(self._segments())
            if not is_clear and any(node.conditions for node in alternatives[-2:]):
                hint = "Write NP|VP with no space for either label, or || for either pattern."
                self.fail("this | could part two labels or two patterns", hint, start)
        if letter := self.peek():
            if letter in ")]}":
                self.fail(f"this {letter} closes nothing", "Take it out, or open it earlier.")
            if letter == ";":
                self.fail("tgrep2's ; and macros are not supported", "Search one pattern at once.")
            self._no_relation()
        return alternatives

    def _no_relation(self) -> None:
        glued = not self.text[self.at - 1].isspace() and self.peek() not in "("
        self.fail("a relation is missing", QUOTING if glued else _RELATIONS_HINT)

    def _count(self) -> None:
        self._parts += 1
        if self._parts > _MOST_PARTS:
            self.fail(f"the pattern has over {_MOST_PARTS} parts", "Search in smaller steps.")

    def _segments(self) -> PatternNode:
        node = self._subtree()
        while self.take(":"):
            node = replace(
                node, conditions=(*node.conditions, RelationCondition(":", self._subtree()))
            )
        return node

    def _subtree(self) -> PatternNode:
        node = self._child()
        if not self._starts_condition():
            return node
        found = self._either()
        joined = isinstance(found, CompoundCondition) and found.how == "&"
        parts = found.parts if isinstance(found, CompoundCondition) and joined else (found,)
        return replace(node, conditions=(*node.conditions, *parts))

    def _child(self) -> PatternNode:
        self._count()
        if self.take("("):
            start, node = self.at - 1, self._subtree()
            self._close(")", start)
            return node
        start = self.at
        if self.take("="):
            return PatternNode(_ANY, same_as=self._known(start))
        if self.take("~"):
            return self._named(PatternNode(_ANY, label_of=self._known(start)))
        if self.text.startswith("!(", start):
            self.fail("a group of nodes cannot be negated", "Negate the relation: A !< (B < C).")
        return self._named(PatternNode(self.description()))

    def _known(self, start: int) -> str:
        name: str = self.match(re.compile(r"\w*"))[0]
        if name not in self._names:
            hint = f"Name one earlier in the pattern, as in NP={name or 'x'}."
            self.fail(f"no node is named “{name}”", hint, start)
        return name

    def _named(self, node: PatternNode) -> PatternNode:
        node = replace(node, function=self._function(), field=self._field(), marks=self._marks())
        self.peek()
        if not (found := self.match(_NAME)):
            return replace(node, end=self._end())
        if not found[1]:
            self.fail("a name is missing after =", "Write NP=x, or == for the same node.")
        if self._negations:
            self.fail("a node under ! cannot be named", "It is never found.", found.start())
        self._names.add(found[1])
        return replace(node, name=found[1], marks=node.marks or self._marks(), end=self._end())

    def _end(self) -> int:
        return len(self.text[: self.at].rstrip())

    def _function(self) -> str:
        found = self.peek() == "{" and self.match(_FUNCTION)
        return found[1].strip() if found else ""

    def _field(self) -> tuple[str, str] | None:
        found = self.peek() == "{" and _MARKS.match(self.text, self.at)
        if not (found and (condition := read_condition(found[1]))):
            return None
        if condition[0] in SENTENCE_FIELDS:
            hint = f"Search for {found[1]} alone."
            self.fail(f"the {condition[0]} belongs to the sentence, not to a word", hint)
        self.at = found.end()
        return condition

    def _marks(self) -> frozenset[Mark]:
        if self.peek() != "{":
            return frozenset()
        start, found = self.at, self.match(_MARKS)
        if not found:
            self.fail("this { is never closed", "Write a condition such as PP{missing}.")
        names = [name.strip() for name in found[1].split("|")]
        for name in names:
            if name not in MARKS:
                hint = f"Choose from {', '.join(MARKS)}, or write {{function:SBJ}} or {{gloss:PL}}."
                self.fail(f"there is no condition “{name}”", hint, start + 1)
        return frozenset().union(*(MARKS[name] for name in names))

    def _close(self, bracket: str, start: int) -> None:
        if self.take(bracket):
            return
        if self.peek() == "|":
            self.fail("| is not between relations", "Write NP|VP with no space, or A < B | < C.")
        if self.peek() and self.peek() not in ")]}":
            self._no_relation()
        self.fail(f"this {self.text[start]} is never closed", f"Add a {bracket}.", start)

    def _starts_condition(self, skip: int = 0) -> bool:
        self.peek()
        return bool(re.match(r"[\s!?(]*([<>.,$%\[]|==)", self.text[self.at + skip :]))

    def _either(self) -> Condition:
        parts = [self._all()]
        while self.peek() == "|" and self._starts_condition(1):
            self.take("|")
            parts.append(self._all())
        return CompoundCondition("|", tuple(parts)) if parts[1:] else parts[0]

    def _all(self) -> Condition:
        parts = [self._condition()]
        while self.take("&") or self._starts_condition():
            parts.append(self._condition())
        return CompoundCondition("&", tuple(parts)) if parts[1:] else parts[0]

    def _condition(self) -> Condition:
        if (letter := self.peek()) not in ("!", "?", "[", "("):
            return self._related()
        self._count()
        start, self.at = self.at, self.at + 1
        if letter in "[(":
            inner = self._either()
            self._close("]" if letter == "[" else ")", start)
            return inner
        if self.peek() in ("!", "?") and self.peek() != letter:
            self.fail("a relation cannot be both negated and optional", "Keep ! or ?.")
        self._negations += letter == "!"
        inner = self._condition()
        self._negations -= letter == "!"
        return CompoundCondition(letter, (inner,))

    def _related(self) -> Condition:
        start = self.at
        if found := self.match(_CHAIN):
            chain = self.description()
            if chain.groups or not self.take(")"):
                self.fail("a chain takes only a label", "Write it as in VP <+(VP) NP.")
            return RelationCondition(found[1], self._child(), chain=chain)
        if found := self.match(_NUMBERED):
            if not int(found[2]):
                self.fail("children count from 1", "<1 is the first, and <-1 the last.", start)
            return RelationCondition(f"{found[1]}i", self._child(), int(found[2]))
        if not (found := self.match(_RELATION)):
            self.fail("a relation is missing", _RELATIONS_HINT)
        if self.match(re.compile(r"[<>.,$%'`+#:]")):
            self.match(_STRAY)
            symbol = self.text[start : self.at]
            hint = f"That is tgrep's. Write {_TGREP[symbol]}." if symbol in _TGREP else ""
            self.fail(f"the relation {symbol} is not supported", hint or _RELATIONS_HINT, start)
        if found[0] == "<...":
            return self._all_children()
        symbol, number = SYNONYMS.get(found[0], (found[0], 0))
        return RelationCondition(symbol, self._child(), number)

    def _all_children(self) -> Condition:
        if not self.take("{"):
            self.fail("a list of children is missing", "Write it as in NP <... { DT ; NN }.")
        start, children = self.at - 1, [self._subtree()]
        while self.take(";"):
            children.append(self._subtree())
        self._close("}", start)
        no_more = CompoundCondition(
            "!", (RelationCondition("<i", PatternNode(_ANY), len(children) + 1),)
        )
        each = (RelationCondition("<i", child, number) for number, child in enumerate(children, 1))
        return CompoundCondition("&", (no_more, *each))
