"""Find where each bracketed tree starts and ends, and recover from unbalanced trees.

Counting brackets is not enough: a tree that lacks a ``)`` would absorb the next, and one with a
``)`` too many would fall into pieces that look like trees. So indentation is used as well. A
*rival* is a line inside an open tree that starts with ``(`` no further right than the tree did. It
is a *twin* when it also starts as trees do in this file, or follows a blank line.
"""

import re
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from engine.data.corpus.labels import ROOT_LABELS
from engine.data.formats.brackets.comments import Comment
from engine.data.formats.brackets.tokens import (
    AFTER_BLANK_LINE,
    CLOSE,
    END,
    NOT_FIRST,
    OPEN,
    BracketTokens,
)
from engine.support.arrays import Array, Ints, Longs
from engine.support.formatting import format_count
from engine.support.jit import kernel

COMMENT = re.compile(r"#|%|;|//|/~?\*|\*|<")
_ENOUGH_TWINS = 20
_LONGEST_SEARCH = 200_000


class OutsideText(NamedTuple):
    """Text outside the trees, and the index of the tree that it belongs to."""

    tree: int
    line: int
    text: str


class TreeBoundaries:
    """The token ranges of the balanced trees, the text between them, and the syntax errors."""

    def __init__(self, tokens: BracketTokens) -> None:
        self.trees: list[tuple[int, int]] = []
        self.ids: dict[int, str] = {}
        self.remarks: list[OutsideText] = []
        self.faults: list[tuple[int, str]] = []
        self._tokens = tokens
        self._kind, self._indent = tokens.kind, tokens.indent
        self._line_starts = tokens.line_tokens
        # A block is a tree and any fragments that follow it. A stray ")" discards the whole block.
        self._block = self._block_tree = 0
        self._unindented = False
        self._usual_head = END
        self._ends = np.empty(len(self._line_starts), np.int64)
        at = 0
        while (kind := self._kind[at]) != END:
            at = (
                self._plain_trees(at) or self._tree(at)
                if kind == OPEN
                else self._stray(at)
                if kind == CLOSE
                else self._text(at)
            )

    def add_comments(self, comments: list[Comment]) -> None:
        """Attach each comment to the first tree that does not end above it."""
        if comments:
            ends = self._tokens.line_of(np.array([end - 1 for _, end in self.trees], np.int64))
            trees = np.searchsorted(ends, [comment.line for comment in comments]).tolist()
            self.remarks += (
                OutsideText(at, *each) for at, each in zip(trees, comments, strict=True)
            )
            self.remarks.sort(key=lambda remark: remark.line)

    def _column(self, token: int) -> int:
        """The indentation of the line that a token is on."""
        if self._indent[token] == NOT_FIRST:
            token = self._line_starts[self._tokens.line_of(token) - 1]
        return int(self._indent[token]) % AFTER_BLANK_LINE

    def _line_end(self, token: int) -> int:
        return int(self._line_starts[self._tokens.line_of(token)])

    def _is_wrapper(self, token: int) -> bool:
        head = self._kind[token + 1]
        return bool(head == OPEN or (head >= 0 and self._tokens.atoms[head] in ROOT_LABELS))

    def _starts_block(self, token: int) -> bool:
        indent = self._indent[token]
        if self._kind[token] == OPEN and self._is_wrapper(token):
            return True
        # In a file with no indentation, starting at the margin is no sign of a new tree.
        by_margin = not self._unindented or self._kind[token] != OPEN
        return bool(
            indent != NOT_FIRST
            and self._kind[token] != CLOSE
            and (
                indent >= AFTER_BLANK_LINE
                or (by_margin and indent <= self._column(self._block))
                or self._kind[token + 1] == self._kind[self._block + 1]
            )
        )

    def _enter(self, token: int) -> None:
        if self._starts_block(token):
            self._block, self._block_tree = token, len(self.trees)

    def _plain_trees(self, start: int) -> int:
        """Add the unambiguous trees from ``start`` on. Return where they end, or 0 if none is."""
        count = _search_plain(self._kind, self._indent, start, self._usual_head, self._ends)
        if not count:
            return 0
        bounds = [start, *self._ends[:count].tolist()]
        # The blocks before one that is sure to start make no difference.
        last = next((at for at in reversed(range(count)) if self._is_sure_start(bounds[at])), 0)
        self.trees += pairwise(bounds[: last + 1])
        for tree in pairwise(bounds[last:]):
            self._enter(tree[0])
            self.trees.append(tree)
        self._usual_head = int(self._kind[bounds[-2] + 1])
        return bounds[-1]

    def _is_sure_start(self, token: int) -> bool:
        return bool(self._indent[token] == 0 and not self._unindented) or self._is_wrapper(token)

    def _tree(self, start: int) -> int:
        self._enter(start)
        end, rivals, twins, first_rival, first_twin, flush = _find_tree_end(
            self._kind, self._indent, start, self._column(start), self._usual_head
        )
        if end and (flush or 2 * twins < rivals or not rivals):
            self._unindented |= rivals > 0 or flush
            self._usual_head = int(self._kind[start + 1])
            self.trees.append((start, end))
            return end
        unindented = self._unindented or flush
        end = (first_twin if unindented else first_rival) or int(self._line_starts[-1])
        if self._is_wrapper(start):
            end = self._next_wrapper(start, end)
        missing = max(self._balance(start, end), 1)
        self._fault(start, end, f"lacks {format_count(missing, 'closing bracket')} “)”")
        return end

    def _next_wrapper(self, start: int, end: int) -> int:
        """Where several trees share a line, only their wrappers show where the next begins."""
        kind = self._kind
        found = np.flatnonzero(
            (kind[start + 1 : end] == OPEN)
            & (kind[start + 2 : end + 1] == kind[start + 1])
            & (kind[start : end - 1] == CLOSE)
            & (self._indent[start + 1 : end] == NOT_FIRST)
        )
        return start + 1 + int(found[0]) if len(found) else end

    def _balance(self, start: int, end: int) -> int:
        kinds = self._kind[start:end]
        return int(np.count_nonzero(kinds == OPEN) - np.count_nonzero(kinds == CLOSE))

    def _text(self, start: int) -> int:
        end = self._line_end(start)
        atom = self._tokens.atoms[self._kind[start]]
        first_on_line = self._indent[start] != NOT_FIRST
        if not COMMENT.match(atom):
            opens_tree = self._kind[start + 1] == OPEN and OPEN in self._kind[start + 2 : start + 4]
            if first_on_line and opens_tree and end > start + 1:
                self._enter(start)
                self.ids[len(self.trees)] = atom
                return start + 1
            if self._balance(start, end) < 0 and CLOSE in self._kind[end - 1 : end]:
                self._enter(start)
                return self._stray(start)
        if first_on_line:
            self._enter(start)
        tree = len(self.trees) - (0 if first_on_line else 1)
        line = int(self._tokens.line_of(start))
        self.remarks.append(OutsideText(tree, line, self._tokens.source(start, end)))
        return end

    def _stray(self, token: int) -> int:
        end = token + 1
        while self._kind[end] != END and not self._starts_block(end):
            end += 1
        del self.trees[self._block_tree :]
        self.ids.pop(self._block_tree, None)
        extra = max(-self._balance(self._block, end), 1)
        cause = (
            f"has {format_count(extra, 'closing bracket')} “)” too many, or lacks an opening one"
        )
        self._fault(self._block, end, cause)
        return end

    def _fault(self, start: int, end: int, cause: str) -> None:
        self.ids.pop(len(self.trees), None)
        first, last = int(self._tokens.line_of(start)), int(self._tokens.line_of(end - 1))
        extent = "on this line" if first == last else f"of {last - first + 1} lines from here"
        self.faults.append((first, f"unbalanced brackets: the tree {extent} {cause}"))


@kernel
def _search_plain(kind: Ints, indent: Array, start: int, usual_head: int, ends: Longs) -> int:
    """Count the consecutive trees from ``start`` that begin a line and close with no rival.

    kind, indent: (tokens,). ends: (lines,), filled with the token after each tree.
    """
    count = 0
    while kind[start] == OPEN and indent[start] != NOT_FIRST:
        column = indent[start] % AFTER_BLANK_LINE
        end, rivals, _, _, _, flush = _find_tree_end(kind, indent, start, column, usual_head)
        if rivals or flush or not end:
            break
        ends[count], usual_head, start = end, kind[start + 1], end
        count += 1
    return count


@kernel
def _find_tree_end(
    kind: Ints, indent: Array, start: int, column: int, usual_head: int
) -> tuple[int, int, int, int, int, bool]:
    """Find the end of the tree that opens at token ``start``.

    kind, indent: (tokens,), as in ``BracketTokens``.

    Returns:
        The token after the tree (or 0), the numbers of rivals and twins, the first token of each,
        and whether the tree is written flush left.
    """
    depth = rivals = twins = first_rival = first_twin = 0
    seen_word = flush = False
    at = start
    while kind[at] != END and not (twins >= _ENOUGH_TWINS and 2 * twins >= rivals and not flush):
        if first_rival and at - first_rival > _LONGEST_SEARCH:
            break
        if kind[at] == CLOSE:
            seen_word = True
            depth -= 1
            if depth == 0:
                return at + 1, rivals, twins, first_rival, first_twin, flush
        elif kind[at] == OPEN:
            if depth and indent[at] != NOT_FIRST and indent[at] % AFTER_BLANK_LINE <= column:
                twin = kind[at + 1] == kind[start + 1] or kind[at + 1] == usual_head
                if seen_word:
                    rivals += 1
                    first_rival = first_rival or at
                    if twin or indent[at] >= AFTER_BLANK_LINE:
                        twins += 1
                        first_twin = first_twin or at
                elif depth > 1 or not twin:
                    flush = kind[at - 1] != OPEN
            depth += 1
        elif kind[at - 1] != OPEN:
            seen_word = True
        at += 1
    return 0, rivals, twins, first_rival, first_twin, flush
