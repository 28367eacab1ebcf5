"""Queries on the nodes of a tree: ancestors, yields, labels, and whether a node is proposed.

A node is a phrase's index, or ``~i`` for terminal ``i``.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from engine.data.corpus.labels import INDUCED_LABEL, ROOT_LABELS, category
from engine.data.corpus.record import Chunk, Record
from engine.data.corpus.spans import Origin
from engine.support.formatting import truncate

# The field that marks phrases and tags which a person has not made or accepted. It is not exported.
PROPOSED = "proposed"
MARK_OF_ORIGIN = {Origin.INDUCED: "model", Origin.SUPPLIED: "chunk", Origin.MANUAL: ""}
_ORIGIN_OF_MARK = {mark: origin for origin, mark in MARK_OF_ORIGIN.items()}


def origins(record: Record) -> list[Origin]:
    """Return who made each phrase: the model, a supplied chunk or the annotator."""
    marks = record.phrase_fields.get(PROPOSED) or [""] * len(record.labels)
    return [_ORIGIN_OF_MARK[mark] for mark in marks]


def is_proposed(record: Record, node: int) -> bool:
    marks = record.phrase_fields.get(PROPOSED)
    return node >= 0 and bool(marks and marks[node])


def is_proposed_tag(record: Record, terminal: int) -> bool:
    marks = record.word_fields.get(PROPOSED)
    return bool(marks and marks[terminal])


def accept_all(record: Record) -> Record:
    """The same tree with no phrase or tag marked as proposed."""
    of_phrases, of_words = (
        {name: values for name, values in fields.items() if name != PROPOSED}
        for fields in (record.phrase_fields, record.word_fields)
    )
    return replace(record, phrase_fields=of_phrases, word_fields=of_words)


def parent_of(record: Record, node: int) -> int | None:
    parent = record.parents[~node] if node < 0 else record.phrase_parents[node]
    return None if parent < 0 else parent


def ancestors(record: Record, node: int) -> list[int]:
    """The phrases above a node, from its parent up to the root."""
    found = []
    while (parent := parent_of(record, node)) is not None:
        found.append(node := parent)
    return found


def common_ancestor(record: Record, nodes: Iterable[int]) -> int | None:
    """The lowest phrase above all the nodes. There is none above the root."""
    first, *others = (ancestors(record, node) for node in nodes)
    shared = set(first).intersection(*others)
    return next((phrase for phrase in first if phrase in shared), None)


def outermost(record: Record, nodes: Iterable[int]) -> list[int]:
    """Return the nodes that are not dominated by another of the given nodes."""
    chosen = dict.fromkeys(nodes)
    return [node for node in chosen if chosen.keys().isdisjoint(ancestors(record, node))]


def terminals_of(record: Record, nodes: Iterable[int]) -> list[int]:
    """The terminals under some nodes, in order."""
    yields = record.yields()
    return sorted({at for node in nodes for at in (yields[node] if node >= 0 else [~node])})


def nodes_over(record: Record, terminals: Sequence[int]) -> list[int]:
    """Return the fewest nodes that cover exactly these terminals, below their common ancestor."""
    top = common_ancestor(record, (~at for at in terminals))
    wanted, yields, children = set(terminals), record.yields(), record.children()
    found, pending = [], [] if top is None else children[top][::-1]
    while pending:
        node = pending.pop()
        held = yields[node] if node >= 0 else [~node]
        if wanted.issuperset(held):
            found.append(node)
        elif not wanted.isdisjoint(held):
            pending += children[node][::-1]
    return found


def word_yields(record: Record) -> list[tuple[int, ...]]:
    """The positions of each phrase's words, which do not count empty elements."""
    position = {terminal: word for word, terminal in enumerate(record.overt_terminals())}
    return [tuple(position[at] for at in held if at in position) for held in record.yields()]


def phrase_spans(record: Record) -> dict[int, Chunk]:
    """Return the span and category of each continuous phrase, by phrase number."""
    return {
        phrase: Chunk(words[0], words[-1] + 1, category(record.labels[phrase]))
        for phrase, words in enumerate(word_yields(record))
        if words and words[-1] - words[0] < len(words)
    }


def chunks_of(record: Record) -> dict[int, Chunk]:
    """Return ``phrase_spans`` without the root, if that is only a wrapper or an induced X."""
    spans = phrase_spans(record)
    if record.labels[0] in (*ROOT_LABELS, INDUCED_LABEL):
        del spans[0]
    return spans


def name_of(record: Record, node: int) -> str:
    """A phrase's label, or a terminal's tag."""
    return record.labels[node] if node >= 0 else record.tags[~node]


def edge_of(record: Record, node: int) -> str:
    edges = (record.phrase_fields if node >= 0 else record.word_fields).get("edge")
    return edges[node if node >= 0 else ~node] if edges else ""


def describe(record: Record, node: int) -> str:
    """A node as messages name it, such as NP “the cat”."""
    words = truncate(" ".join(record.words[at] for at in terminals_of(record, [node])))
    return f"{record.labels[node] or 'the root'} “{words}”" if node >= 0 else f"“{words}”"
