"""Look up grammatical functions: function tags, edge labels or dependency relations."""

from collections.abc import Iterator

import numpy as np

from engine.application.search.node_table import PHRASE, WORD, NodeTable
from engine.data.corpus.labels import LabelParts
from engine.data.corpus.normal_form import compose
from engine.support.arrays import Array, Flags

# NEGRA and TIGER write this on an edge that has no label.
_NO_EDGE_LABEL = "--"


def functions_of(forest: NodeTable, node: int) -> list[str]:
    """A node's function tags, then its edge label, then its dependency relation."""
    found = (
        function
        for column, is_label in _columns(forest, np.array([node]))
        for function in _read(forest.corpus.strings[column[0]], is_label)
    )
    return list(dict.fromkeys(found))


def match_function(forest: NodeTable, wanted: str, nodes: Array) -> Flags:
    """Flag the nodes that have the ``wanted`` function. ``__`` matches any function."""
    flags = np.zeros(len(nodes), np.bool_)
    for column, is_label in _columns(forest, nodes):
        distinct, places = np.unique(column, return_inverse=True)
        held = (_read(forest.corpus.strings[number], is_label) for number in distinct.tolist())
        fits = [bool(each) if wanted == "__" else wanted in each for each in held]
        flags |= np.array(fits, np.bool_)[places]
    return flags


def _columns(forest: NodeTable, nodes: Array) -> Iterator[tuple[Array, bool]]:
    yield forest.label[nodes] * (forest.kind[nodes] != WORD), True
    yield forest.edges[nodes], False
    if (relations := forest.corpus.terminals.texts.get("relation")) is not None:
        terminals = forest.source[nodes] * (forest.kind[nodes] != PHRASE)
        yield relations[terminals] * forest.is_terminal[nodes], False


def _read(text: str, is_label: bool) -> list[str]:
    text = compose(text)
    found = LabelParts.parse(text).functions if is_label else (text,)
    return [each for each in found if each not in ("", _NO_EDGE_LABEL)]
