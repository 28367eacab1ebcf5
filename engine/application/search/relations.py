"""Tregex's relations between two nodes, A and B.

Each has a *window*, the range of rows in which B can lie, and a test of many pairs at once.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from engine.application.search.node_table import WORD, NodeTable
from engine.support.arrays import Array, Flags, gather, isin_sorted, offsets_from

Window = Callable[[NodeTable, Array], tuple[Array, Array]]
# The last argument is the relation's number, or what ``prepare`` made.
Test = Callable[[NodeTable, Array, Array, Any], Any]


class Relation(NamedTuple):
    """A relation's window and test.

    ``prepare``, if given, precomputes the test's last argument. It is passed the flags of the nodes
    that may form a chain, for a relation such as ``<+(C)``.
    """

    window: Window
    test: Test
    prepare: Callable[[NodeTable, Any], Any] | None = None


def _sentence(f: NodeTable, a: Array) -> tuple[Array, Array]:
    return f.offsets[f.sentence[a]], f.offsets[f.sentence[a] + 1]


def _below(f: NodeTable, a: Array) -> tuple[Array, Array]:
    return a + 1, f.end[a]


def _earlier(f: NodeTable, a: Array) -> tuple[Array, Array]:
    return f.offsets[f.sentence[a]], a


def _parent(f: NodeTable, a: Array) -> tuple[Array, Array]:
    return np.maximum(f.parent[a], 0), f.parent[a] + 1


def _family(f: NodeTable, a: Array) -> tuple[Array, Array]:
    return f.parent[a] + 1, np.where(f.parent[a] < 0, 0, f.end[f.parent[a]])


def _is_parent(f: NodeTable, a: Array, b: Array, _: Any = None) -> Any:
    return f.parent[b] == a


def _dominates(f: NodeTable, a: Array, b: Array, _: Any = None) -> Any:
    return (a < b) & (b < f.end[a])


def _reaches(f: NodeTable, a: Array, b: Array, top: Array) -> Any:
    return _dominates(f, a, b) & (top[b] <= a)


def _is_child(f: NodeTable, a: Array, b: Array, number: int) -> Any:
    return _is_parent(f, a, b) & (
        f.place[b] == (number - 1 if number > 0 else f.sisters[b] + number)
    )


def _is_leaf(f: NodeTable, a: Array, b: Array, number: int) -> Any:
    before = f.words_before
    place = before[b] - before[a] + 1 if number > 0 else before[b] - before[f.end[a]]
    return _dominates(f, a, b) & (f.kind[b] == WORD) & ((place == number) | (number == 0))


def _sister(test: Callable[[NodeTable, Array, Array], Any]) -> Relation:
    return Relation(_family, lambda f, a, b, _: (f.parent[a] == f.parent[b]) & test(f, a, b))


def _steps(f: NodeTable, chain: Flags) -> tuple[Array, Array]:
    """For each terminal, where the chain's nodes that start there end."""
    order = np.argsort(f.left[chain], kind="stable")
    starts = np.bincount(f.left[chain], minlength=int(f.right.max()) + 1)
    return offsets_from(starts), f.right[chain][order]


def _leads_to(f: NodeTable, a: Array, b: Array, steps: tuple[Array, Array]) -> Any:
    """Whether B follows A, either directly or after a chain of adjacent nodes.

    The breadth-first search packs a node and a terminal that it reaches into one key.
    """
    nodes = np.unique(a).astype(np.int64)
    reached = newest = nodes << 32 | f.right[nodes]
    while len(newest):
        counts, rows = gather(steps[0], newest & 0xFFFFFFFF)
        nodes, ends = np.repeat(newest >> 32, np.diff(counts)), steps[1][rows]
        inside = ends <= f.right[f.offsets[f.sentence[nodes]]]
        newest = np.unique((nodes << 32 | ends)[inside])
        newest = newest[~isin_sorted(newest, reached)]
        reached = np.sort(np.concatenate([reached, newest]), kind="stable")
    return isin_sorted(a.astype(np.int64) << 32 | f.left[b], reached)


def _with_converse(symbols: str, relation: Relation, window: Window) -> dict[str, Relation]:
    symbol, converse = symbols.split()
    turned = Relation(window, lambda f, a, b, x: relation.test(f, b, a, x), relation.prepare)
    return {symbol: relation, converse: turned}


def _child(symbols: str, test: Test) -> dict[str, Relation]:
    return _with_converse(symbols, Relation(_below, test), _parent)


def _path(symbols: str, passable: Callable[[NodeTable], Any]) -> dict[str, Relation]:
    relation = Relation(_below, _reaches, lambda f, _: f.climb(passable(f)))
    return _with_converse(symbols, relation, _earlier)


def _before(symbols: str, relation: Relation) -> dict[str, Relation]:
    return _with_converse(symbols, relation, relation.window)


RELATIONS: dict[str, Relation] = {
    **_child("< >", _is_parent),
    **_child("<i >i", _is_child),
    **_child("<: >:", lambda f, a, b, _: _is_parent(f, a, b) & (f.sisters[b] == 1)),
    **_child("<# >#", lambda f, a, b, _: _is_parent(f, a, b) & f.is_head[b]),
    **_with_converse("<< >>", Relation(_below, _dominates), _earlier),
    **_path("<<, >>,", lambda f: f.place == 0),
    **_path("<<- >>-", lambda f: f.place == f.sisters - 1),
    **_path("<<: >>:", lambda f: f.sisters == 1),
    **_path("<<# >>#", lambda f: f.is_head),
    **_with_converse(
        "<+ >+", Relation(_below, _reaches, lambda f, chain: f.climb(chain)[f.parent]), _earlier
    ),
    **_before(".. ,,", Relation(_sentence, lambda f, a, b, _: f.right[a] <= f.left[b])),
    **_before(". ,", Relation(_sentence, lambda f, a, b, _: f.right[a] == f.left[b])),
    **_before(".+ ,+", Relation(_sentence, _leads_to, _steps)),
    **_before("$++ $--", _sister(lambda f, a, b: a < b)),
    **_before("$+ $-", _sister(lambda f, a, b: f.end[a] == b)),
    **_before("$.. $,,", _sister(lambda f, a, b: f.right[a] <= f.left[b])),
    **_before("$. $,", _sister(lambda f, a, b: f.right[a] == f.left[b])),
    "$": _sister(lambda f, a, b: a != b),
    "<<<i": Relation(_below, _is_leaf),
    "==": Relation(lambda f, a: (a, a + 1), lambda f, a, b, _: a == b),
    "<=": Relation(lambda f, a: (a, f.end[a]), lambda f, a, b, _: (a == b) | _is_parent(f, a, b)),
    ":": Relation(_sentence, lambda f, a, b, _: b >= 0),
}
NUMBERED = ("<<<", "<", ">")
CHAINS = ("<+", ">+", ".+", ",+")
SYNONYMS: dict[str, tuple[str, int]] = {
    **{f"{way}{end}": (f"{way}i", 1 if end == "," else -1) for way in "<>" for end in ",-`"},
    **{f"{way}`": (f"{way}-", 0) for way in ("<<", ">>")},
    **{name.replace("$", "%"): (name, 0) for name in RELATIONS if name.startswith("$")},
    "<<<": ("<<<i", 0),
}
