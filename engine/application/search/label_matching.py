"""Match a pattern's node descriptions against the corpus's strings, testing each string once."""

import re
from typing import Any

import numpy as np

from engine.application.search.java_regex import Expression
from engine.application.search.pattern import NodeDescription, PatternError
from engine.application.search.scanner import quote
from engine.data.corpus.normal_form import compose, has_one_spelling
from engine.data.corpus.table import StringPool
from engine.support.arrays import Array, Flags
from engine.support.progress import Report

_UNKNOWN = -2
SECONDS_PER_STRING = 1.0
_BETWEEN_REPORTS = 2000
_MAY_BACKTRACK = re.compile(r"[*+{|]|(?<!\()\?|\\\(\?")
_BASIC_CATEGORY = re.compile(
    r"([-=|#^~_\[])[^-=|#^~_\[]*\1[^-=|#^~_\[]*|.?[^-=|#^~_\[]*", re.DOTALL
)
_ASCII_HINT = (
    "Start it with (?U) for every alphabet, as in /(?U)^\\w+$/ or /(?iU)^été$/, or list the "
    "letters, as in [a-zA-Z]."
)


def basic_category(label: str) -> str:
    """Return the part of a label that @ compares. Tregex cuts at more characters than - and =.

    >>> [basic_category(label) for label in ("NP-SBJ", "NP^S", "ADVP|PRT", "-NONE-")]
    ['NP', 'NP', 'ADVP', '-NONE-']
    """
    found = _BASIC_CATEGORY.match(label)
    return found[0] if found else label


def quote_category(label: str) -> str:
    """A pattern for this label with any function tag or index, such as @NP."""
    return f"@{quote(basic_category(compose(label)))}"


class LabelMatcher:
    """A cache of which strings match each description, for one search.

    Each table has -1 for a string that does not match, and otherwise the number of the captured
    text, or 0 if no group is wanted.
    """

    def __init__(self, pattern: str, strings: list[str], report: Report) -> None:
        self._pattern, self._strings, self._report = pattern, strings, report
        self._tables: dict[tuple[NodeDescription, int | None], Array] = {}
        self._numbers: dict[str, list[int]] = {}
        self._captures = StringPool()

    def match(self, description: NodeDescription, present: Array) -> Flags:
        """Flag the matching strings. Only the flags of the ``present`` string numbers are valid."""
        is_literal = not (description.expressions or description.basic or description.anything)
        if is_literal and all(map(has_one_spelling, description.literals)):
            flags = np.full(len(self._strings), description.negated)
            flags[self._numbers_of(description.literals)] = not description.negated
            return flags
        if description.anything:
            return np.full(len(self._strings), not description.negated)
        return np.asarray((self.capture(description, None, present) >= 0) != description.negated)

    def _numbers_of(self, literals: frozenset[str]) -> list[int]:
        for literal in literals.difference(self._numbers):
            try:
                self._numbers[literal] = [self._strings.index(literal)]
            except ValueError:
                self._numbers[literal] = []
        return [number for literal in literals for number in self._numbers[literal]]

    def capture(self, description: NodeDescription, group: int | None, present: Array) -> Array:
        if (description, group) not in self._tables:
            self._tables[description, group] = np.full(len(self._strings), _UNKNOWN, np.int32)
        table = self._tables[description, group]
        new = present[table[present] == _UNKNOWN]
        for start in range(0, len(new), _BETWEEN_REPORTS):
            self._report("")
            numbers = new[start : start + _BETWEEN_REPORTS]
            texts = [compose(self._strings[number]) for number in numbers.tolist()]
            if description.basic:
                texts = list(map(basic_category, texts))
            if group is None:
                found = np.array(list(map(description.literals.__contains__, texts)))
                for expression in description.expressions:
                    found |= np.array(
                        self._search_unambiguous(description, expression, texts), bool
                    )
                table[numbers] = np.where(found, 0, -1)
            else:
                table[numbers] = [
                    self._captures.number(match[group] or "") if match else -1
                    for match in self._search_unambiguous(
                        description, description.expressions[0], texts
                    )
                ]
        return table

    def _search_unambiguous(
        self, description: NodeDescription, expression: Expression, texts: list[str]
    ) -> list[Any]:
        """Search the texts, and raise if Java's ASCII-only classes would give another answer."""
        found = self._search(description, expression.compiled, texts)
        if expression.in_ascii:
            rows = [at for at, text in enumerate(texts) if not text.isascii()]
            narrow = self._search(description, expression.in_ascii, [texts[at] for at in rows])
            for at, match in zip(rows, narrow, strict=True):
                if bool(match) != bool(found[at]):
                    problem = (
                        "in Tregex \\w, \\d, \\s and (?i) know only English letters and digits, "
                        f"which matters for “{texts[at][:40]}”"
                    )
                    raise PatternError(self._pattern, description.position, problem, _ASCII_HINT)
        return found

    def _search(self, description: NodeDescription, expression: Any, texts: list[str]) -> list[Any]:
        if not _MAY_BACKTRACK.search(expression.pattern):
            return [expression.search(text, None, None, False) for text in texts]  # Keeps the GIL.
        found = []
        for text in texts:
            if len(text) > 15:
                self._report("")
            try:
                found.append(expression.search(text, timeout=SECONDS_PER_STRING))
            except TimeoutError:
                problem = f"the regular expression takes too long on “{text[:40]}”"
                hint = "Avoid a repeat inside a repeat, such as (a+)+."
                raise PatternError(self._pattern, description.position, problem, hint) from None
        return found
