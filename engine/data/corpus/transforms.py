"""Transform one sentence's tree: reorder, prune, or split discontinuous phrases.

No function here changes the record that it is given.
"""

from collections.abc import Sequence
from dataclasses import replace

from engine.data.corpus.labels import ADDED_ROOT, INDUCED_LABEL
from engine.data.corpus.record import Chunk, Link, Record
from engine.support import limits


class BrokenSentence(ValueError):
    """A sentence that cannot be stored. The message is the cause, without file or line."""


def sort_in_preorder(record: Record) -> Record:
    """The same tree with one root as phrase 0 and each parent before its children."""
    count = len(record.labels)
    if not count:
        return record
    if any(not -1 <= parent < count for parent in record.parents + record.phrase_parents):
        raise BrokenSentence("a word or phrase names a parent that does not exist")
    if record.phrase_parents.count(-1) != 1 or -1 in record.parents:
        record = _add_root(record)
    order: list[int] = []
    depth = deepest = 0
    for node in record.walk(record.phrase_parents.index(-1)):
        if node is None:
            depth -= 1
        elif node >= 0:
            order.append(node)
            depth += 1
            deepest = max(deepest, depth)
    if deepest > limits.TREE_DEPTH:
        raise BrokenSentence(limits.too_deep(deepest))
    if len(order) < len(record.labels):
        label = record.labels[max(set(range(count)).difference(order), default=0)]
        raise BrokenSentence(explain_unreached(label))
    return with_phrases(record, order)


def explain_unreached(label: str) -> str:
    return f"the phrase {label} has no words, or its parents form a cycle"


def _add_root(record: Record) -> Record:
    root = len(record.labels)
    return replace(
        record,
        labels=[*record.labels, ADDED_ROOT],
        parents=[root if parent < 0 else parent for parent in record.parents],
        phrase_parents=[root if parent < 0 else parent for parent in record.phrase_parents] + [-1],
        phrase_fields={name: [*values, ""] for name, values in record.phrase_fields.items()},
    )


def with_phrases(record: Record, order: Sequence[int]) -> Record:
    """The record with only the phrases in ``order``, renumbered in that order."""
    new = {old: index for index, old in enumerate(order)}

    def moved(node: int) -> int:
        return node if node < 0 else new[node]

    return replace(
        record,
        labels=[record.labels[old] for old in order],
        parents=[moved(parent) for parent in record.parents],
        phrase_parents=[moved(record.phrase_parents[old]) for old in order],
        phrase_fields={
            name: [values[old] for old in order] for name, values in record.phrase_fields.items()
        },
        links=[
            Link(moved(child), moved(parent), label)
            for child, parent, label in record.links
            if all(node < 0 or node in new for node in (child, parent))
        ],
    )


def with_terminals(record: Record, kept: Sequence[int]) -> Record:
    """Only these terminals, in this order, and only the phrases that still hold one."""
    new = {~old: ~index for index, old in enumerate(kept)}
    record = replace(
        record,
        words=[record.words[old] for old in kept],
        tags=[record.tags[old] for old in kept],
        parents=[record.parents[old] for old in kept],
        empty=[record.empty[old] for old in kept],
        word_fields={
            name: [values[old] for old in kept] for name, values in record.word_fields.items()
        },
        links=[
            Link(new.get(child, child), new.get(parent, parent), label)
            for child, parent, label in record.links
            if all(node >= 0 or node in new for node in (child, parent))
        ],
    )
    alive = [phrase for phrase, children in enumerate(record.children()) if children]
    return with_phrases(record, alive)


def without_empty_elements(record: Record) -> Record:
    return with_terminals(record, record.overt_terminals()) if any(record.empty) else record


def with_tree_from(record: Record, chunks: Sequence[Chunk]) -> Record:
    """The sentence's words under nested chunks, and under an X root unless one covers all."""
    record = without_empty_elements(record)
    length = len(record.words)
    ordered = sorted(chunks, key=lambda chunk: (chunk.start, -chunk.end))
    if not ordered or ordered[0][:2] != (0, length):
        ordered.insert(0, Chunk(0, length, INDUCED_LABEL))
    parents = [-1] * length
    phrase_parents = []
    for index, (start, end, _) in enumerate(ordered):
        phrase_parents.append(parents[start])
        parents[start:end] = [index] * (end - start)
    return replace(
        record,
        parents=parents,
        labels=[chunk.label for chunk in ordered],
        phrase_parents=phrase_parents,
        phrase_fields={},
        links=[],
    )


def split_discontinuous(record: Record) -> tuple[Record, list[str]]:
    """Split each discontinuous phrase into continuous parts. Also return the labels of those."""
    if record.is_continuous():
        return record, []
    sources: list[int] = []
    phrase_parents: list[int] = []
    parents: list[int] = []
    open_parts: list[int] = []
    for parent in record.parents:
        path = []
        while parent >= 0:
            path.append(parent)
            parent = record.phrase_parents[parent]
        path.reverse()
        shared = 0
        for phrase, part in zip(path, open_parts, strict=False):
            if sources[part] != phrase:
                break
            shared += 1
        del open_parts[shared:]
        for phrase in path[shared:]:
            phrase_parents.append(open_parts[-1] if open_parts else -1)
            open_parts.append(len(sources))
            sources.append(phrase)
        parents.append(open_parts[-1])
    split = [label for phrase, label in enumerate(record.labels) if sources.count(phrase) > 1]
    parts = with_phrases(record, sources)
    return replace(parts, parents=parents, phrase_parents=phrase_parents), split
