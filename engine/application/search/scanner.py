"""The lexer for Tregex patterns, which also reads and quotes node descriptions."""

import re
from typing import Any, NoReturn

import regex  # type: ignore[import-untyped, unused-ignore]

from engine.application.search.java_regex import (
    Expression,
    UnsupportedExpression,
    compile_expression,
    error_position,
)
from engine.application.search.pattern import NodeDescription, PatternError
from engine.data.corpus.normal_form import compose
from engine.data.corpus.notation import unescape_brackets

# A hyphen may start a label, as in -NONE-. A digit may not, as in Tregex.
_LITERAL = regex.compile(r"""(?:[^\x00-\x7f\s]|[A-Za-z_*-])(?:[^\x00-\x7f\s]|[\w*+'^-])*""")
_EXPRESSION = re.compile(r"/((?:\\.|[^/\\])*)/")
_QUOTED = re.compile(r'"((?:\\.|[^"\\])*)"')
_GROUP = re.compile(r"#(\d{1,3})%(\w+)")
_ALTERNATIVE = re.compile(r'\|(?=[\w/"*-])')
QUOTING = 'A label with a symbol or a first digit goes in quotes or slashes: "PRP$", /^5%$/.'


def quote(label: str) -> str:
    """Quote a word, tag or label for use in a pattern, if it needs quoting.

    >>> print(quote("NP"), quote("PRP$"), quote("__"))
    NP "PRP$" "__"
    """
    label = compose(label)
    is_plain = (
        regex.fullmatch(r"-?\p{L}[\p{L}\p{M}0-9-]*", label) and unescape_brackets(label) == label
    )
    return label if is_plain else '"{}"'.format(re.sub(r'["\\]', r"\\\g<0>", label))


class Scanner:
    def __init__(self, text: str) -> None:
        self.text, self.at = text, 0

    def fail(self, problem: str, hint: str, at: int | None = None) -> NoReturn:
        raise PatternError(self.text, self.at if at is None else at, problem, hint)

    def peek(self) -> str:
        """The next character after any space, or nothing at the end."""
        while self.text[self.at : self.at + 1].isspace():
            self.at += 1
        return self.text[self.at : self.at + 1]

    def take(self, symbol: str) -> bool:
        self.peek()
        found = self.text.startswith(symbol, self.at)
        self.at += len(symbol) * found
        return found

    def match(self, expression: Any) -> Any:
        """Match an expression at the current position, and advance past it if it matches."""
        if found := expression.match(self.text, self.at):
            self.at = found.end()
        return found

    def description(self) -> NodeDescription:
        self.peek()
        start, negated, basic = self.at, self.take("!"), self.take("@")
        self.peek()
        literals: set[str] = set()
        expressions, anything, root = [], False, False
        while True:
            if found := self.match(_EXPRESSION):
                expressions.append(self._compile(found))
            elif found := self.match(_QUOTED):
                literals.add(re.sub(r"\\(.)", r"\1", found[1]))
            elif not (found := self.match(_LITERAL)):
                self._no_label()
            elif found[0] == "__":
                anything = True
            elif found[0] == "_ROOT_":
                root = True
            else:
                # The word that a file spells -LRB- is read as a bracket.
                literals.update((found[0], unescape_brackets(found[0])))
            if not self.match(_ALTERNATIVE):
                break
        groups = []
        while found := self.match(_GROUP):
            alone = len(expressions) == 1 and not (literals or anything or negated or root)
            if not alone or int(found[1]) > expressions[0].compiled.groups:
                hint = "It follows one regular expression with that group: /-(\\d+)$/#1%index."
                self.fail(f"there is no group {found[1]} to name", hint, found.start())
            groups.append((int(found[1]), f"%{found[2]}"))
        labels = frozenset(literals), tuple(expressions)
        return NodeDescription(*labels, anything, basic, negated, tuple(groups), start, root)

    def _compile(self, found: re.Match[str]) -> Expression:
        if re.search(r"\{\d*,?\d{4}", found[1]):
            self.fail("this repeats too often", "Count to 999 at most.", found.start())
        try:
            return compile_expression(found[1])
        except UnsupportedExpression as error:
            self.fail(error.problem, error.hint, found.start(1) + error.position)
        except (regex.error, RecursionError, ValueError, OverflowError) as error:
            problem = f"the regular expression is wrong ({getattr(error, 'msg', 'unreadable')})"
            hint = "Put \\ before any of ( ) [ ] * + ? . $ that stands for itself."
            self.fail(problem, hint, min(found.start(1) + error_position(error), found.end(1)))

    def _no_label(self) -> NoReturn:
        letter = self.text[self.at : self.at + 1]
        if letter in ("/", '"'):
            self.fail(f"this {letter} is never closed", f"End it with another {letter}.")
        if re.search(r"\w[$%.]\s*$", self.text[: self.at]):
            self.fail("a label is missing, since $, % and . are relations", QUOTING)
        if not letter or letter in ")]":
            self.fail("a label is missing", "Write one such as NP, or __ for any node.")
        self.fail(f"a label cannot start with {letter}", QUOTING)
