"""Edits to the structure and labels of a tree. Each returns a new record.

Phrases are numbered in preorder, so an edit may renumber them. An edit that creates or moves a node
also returns its new number. An impossible edit raises ``EditError``.

>>> from engine.data.corpus.tree import Tree
>>> tree = build_tree(Record(["we", "ran"], ["PRP", "VBD"]))
>>> tree, phrase = wrap(tree, [~0], "NP")
>>> print(Tree(relabel(set_functions(tree, phrase, ["SBJ"]), 0, "S")))
(S (NP-SBJ (PRP we)) (VBD ran))
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from engine.data.corpus.labels import EMPTY_TAG, INDUCED_LABEL, ROOT_LABELS, LabelParts, split_index
from engine.data.corpus.record import Chunk, Link, Record
from engine.data.corpus.spans import Origin
from engine.data.corpus.transforms import with_phrases, with_terminals, with_tree_from
from engine.data.editing import validation
from engine.data.editing.nodes import (
    MARK_OF_ORIGIN,
    PROPOSED,
    ancestors,
    common_ancestor,
    describe,
    is_proposed,
    nodes_over,
    outermost,
    parent_of,
    terminals_of,
    word_yields,
)
from engine.data.editing.validation import EditError


def build_tree(sentence: Record, phrases: Sequence[tuple[Chunk, Origin]] = ()) -> Record:
    """Build a tree of only these phrases, under a proposed X unless one covers the sentence."""
    ordered = sorted(phrases, key=lambda each: (each[0].start, -each[0].end))
    tree = with_tree_from(sentence, [chunk for chunk, _ in ordered])
    made_by = [Origin.INDUCED] * (len(tree.labels) - len(ordered)) + [each for _, each in ordered]
    tree.phrase_fields = {PROPOSED: [MARK_OF_ORIGIN[origin] for origin in made_by]}
    tree.word_fields.pop("edge", None)
    return normalise(replace(tree, chunks=None))[0]


def normalise(tree: Record) -> tuple[Record, dict[int, int]]:
    """Drop childless phrases and blank fields, and renumber the phrases in preorder.

    Returns:
        The tree, and the new number of each old phrase that remains.
    """
    walked = tree.walk(tree.phrase_parents.index(-1))
    order = [node for node in walked if node is not None and node >= 0]
    tree = with_phrases(tree, order)
    tree.word_fields = {name: v for name, v in tree.word_fields.items() if any(v)}
    tree.phrase_fields = {name: v for name, v in tree.phrase_fields.items() if any(v)}
    tree.links = sorted(link for link in set(tree.links) if link.child != link.parent)
    return tree, {old: new for new, old in enumerate(order)}


def _set_field(tree: Record, node: int, name: str, value: str) -> None:
    if node >= 0:
        tree.phrase_fields.setdefault(name, [""] * len(tree.labels))[node] = value
    else:
        tree.word_fields.setdefault(name, [""] * len(tree.words))[~node] = value


def _attach(tree: Record, node: int, parent: int) -> None:
    if node >= 0:
        tree.phrase_parents[node] = parent
    else:
        tree.parents[~node] = parent


def _new_phrase(tree: Record, label: str, parent: int) -> int:
    tree.labels.append(label)
    tree.phrase_parents.append(parent)
    for values in tree.phrase_fields.values():
        values.append("")
    return len(tree.labels) - 1


def _dissolve(tree: Record, phrase: int) -> None:
    above = tree.phrase_parents[phrase]
    tree.parents = [above if parent == phrase else parent for parent in tree.parents]
    tree.phrase_parents = [above if parent == phrase else parent for parent in tree.phrase_parents]


def _crossed_phrases(tree: Record, nodes: Sequence[int]) -> list[int]:
    """The phrases that would lose some of their words if these nodes became sisters."""
    top = common_ancestor(tree, nodes)
    shared = set() if top is None else {top, *ancestors(tree, top)}
    return sorted({phrase for node in nodes for phrase in ancestors(tree, node)} - shared)


def wrap(tree: Record, nodes: Iterable[int], label: str) -> tuple[Record, int]:
    """Put the nodes under a new phrase. Branches cross if the nodes are not adjacent."""
    chosen = outermost(tree, validation.check_nodes(tree, nodes))
    validation.check_label(label, is_root=chosen == [0])
    if chosen == [0] and tree.labels[0] in ROOT_LABELS:
        raise EditError("Nothing can go above the top of this tree. Select the phrase under it.")
    parent, tree = common_ancestor(tree, chosen), tree.copy()
    for phrase in _crossed_phrases(tree, chosen):
        if is_proposed(tree, phrase):
            _dissolve(tree, phrase)
    phrase = _new_phrase(tree, label, -1 if parent is None else parent)
    for node in chosen:
        _attach(tree, node, phrase)
    tree, numbers = normalise(tree)
    return tree, numbers[phrase]


def bracket(
    tree: Record, terminals: Sequence[int], label: str, force: bool = False
) -> tuple[Record, int]:
    """Make exactly these terminals a phrase, or give an existing one the new category.

    Proposed phrases that cross the new one are removed.

    Args:
        force: Also remove the annotator's own crossing phrases, instead of raising ``EditError``.
    """
    validation.check_nodes(tree, (~at for at in terminals))
    wanted = sorted(terminals)
    same = [phrase for phrase, held in enumerate(tree.yields()) if held == wanted]
    if same := [phrase for phrase in same if tree.labels[phrase] not in ROOT_LABELS]:
        return set_category(tree, same[-1], label), same[-1]
    own = [p for p in _crossed_phrases(tree, nodes_over(tree, wanted)) if not is_proposed(tree, p)]
    if own and not force:
        words, spans = " ".join(tree.words[at] for at in wanted), word_yields(tree)
        names = " and your ".join(describe(tree, phrase) for phrase in own)
        crossing = [Chunk(spans[p][0], spans[p][-1] + 1, tree.labels[p]) for p in own if spans[p]]
        raise EditError(f"{label} “{words}” would cross your {names}.", crossing)
    tree = remove(tree, own) if own else tree
    return wrap(tree, nodes_over(tree, wanted), label)


def remove(tree: Record, nodes: Iterable[int]) -> Record:
    """Remove phrases, whose children go to their parents, and delete empty elements."""
    chosen, tree = validation.check_nodes(tree, nodes), tree.copy()
    for node in chosen:
        if node < 0 and not tree.empty[~node]:
            raise EditError(f"“{tree.words[~node]}” is a word. Words are deleted as text.")
    for phrase in sorted((node for node in chosen if node > 0), reverse=True):
        _dissolve(tree, phrase)
    if 0 in chosen:
        below = tree.children()[0]
        if len(below) > 1 or below[0] < 0:
            raise EditError("The top phrase holds the sentence together. Relabel it instead.")
        tree.phrase_parents[0], tree.phrase_parents[below[0]] = below[0], -1
    tree = normalise(tree)[0]
    kept = [at for at in range(len(tree.words)) if ~at not in chosen]
    return normalise(with_terminals(tree, kept))[0]


def move(tree: Record, nodes: Iterable[int], parent: int) -> tuple[Record, list[int]]:
    """Attach nodes to a new parent, and return the tree and the nodes' new numbers.

    Words keep their order, so branches may cross. A phrase that is left childless is removed.
    """
    chosen = outermost(tree, validation.check_nodes(tree, nodes))
    validation.check_phrase(tree, parent)
    for node in chosen:
        if node in (parent, *ancestors(tree, parent)):
            raise EditError(f"{describe(tree, node)} cannot go inside itself.")
    if all(parent_of(tree, node) == parent for node in chosen):
        raise EditError(f"That is in {describe(tree, parent)} already.")
    moved, target, tree = terminals_of(tree, chosen), tree.yields()[parent], tree.copy()
    for node in chosen:
        _attach(tree, node, parent)
    _set_field(tree, parent, PROPOSED, "")
    order = list(range(len(tree.words)))
    if all(tree.empty[at] for at in moved) and not target[0] <= moved[0] <= target[-1]:
        # Empty elements have no fixed position, so they move to the parent and nothing crosses.
        place = target[0] - 0.5 if moved[0] < target[0] else target[-1] + 0.5
        order.sort(key=lambda at: place if at in moved else at)
    tree, numbers = normalise(tree)
    tree, again = normalise(with_terminals(tree, order))
    return tree, [again[numbers[node]] if node >= 0 else ~order.index(~node) for node in chosen]


def relabel(tree: Record, node: int, label: str) -> Record:
    """Give a phrase its whole label, or a terminal its tag."""
    validation.check_nodes(tree, [node])
    tree = tree.copy()
    if node < 0:
        validation.check_tag(label, tree.empty[~node])
        tree.tags[~node] = label
    else:
        validation.check_label(label, is_root=node == 0)
        tree.labels[node] = label
    _set_field(tree, node, PROPOSED, "")
    return normalise(tree)[0]


def set_category(tree: Record, phrase: int, label: str) -> Record:
    """Relabel a phrase. It keeps its functions and index, unless the new label has its own.

    If a proposed phrase gets another category, its proposed functions are dropped.
    """
    validation.check_phrase(tree, phrase)
    validation.check_label(label, is_root=phrase == 0)
    if LabelParts.parse(label).category == label and label not in ROOT_LABELS:
        old = LabelParts.parse(tree.labels[phrase])
        functions = () if is_proposed(tree, phrase) and label != old.category else old.functions
        label = str(LabelParts(label, functions, old.indices))
    return relabel(tree, phrase, label)


def set_functions(tree: Record, node: int, functions: Sequence[str]) -> Record:
    """Replace the function tags of a label, as in NP-SBJ."""
    validation.check_nodes(tree, [node])
    for function in functions:
        validation.check_function(function)
    label = LabelParts.parse(tree.labels[node] if node >= 0 else tree.tags[~node])
    if not label.category:
        raise EditError(f"Give {describe(tree, node)} a label before you give it a function.")
    return relabel(tree, node, str(label._replace(functions=tuple(filter(None, functions)))))


def set_edge(tree: Record, node: int, label: str) -> Record:
    """Label the edge from a node to its parent. A blank label removes it."""
    validation.check_nodes(tree, [node])
    validation.check_function(label)
    tree = tree.copy()
    _set_field(tree, node, "edge", label)
    if node >= 0:
        _set_field(tree, node, PROPOSED, "")
    return normalise(tree)[0]


def insert_terminal(
    tree: Record, position: int, word: str, tag: str, empty: bool, parent: int | None = None
) -> Record:
    """Insert a terminal before terminal ``position``.

    Args:
        empty: Whether it is an empty element.
        parent: The default is the lowest phrase that dominates both its neighbours.
    """
    count = len(tree.words)
    if parent is None and tree.labels:
        inside = 0 < position < count
        parent = common_ancestor(tree, [~(position - 1), ~position]) if inside else 0
        if parent == 0 and tree.labels[0] in ROOT_LABELS and tree.children()[0] == [1]:
            parent = 1
    tree = tree.copy()
    tree.words.append(word)
    tree.tags.append(tag)
    tree.empty.append(empty)
    tree.parents.append(-1 if parent is None else parent)
    for values in tree.word_fields.values():
        values.append("")
    tree = with_terminals(tree, [*range(position), count, *range(position, count)])
    return normalise(tree)[0] if tree.labels else tree


def insert_empty(
    tree: Record, position: int, text: str, parent: int | None = None, tag: str = EMPTY_TAG
) -> tuple[Record, int]:
    """Insert an empty element, such as *T*, before terminal ``position``."""
    if not 0 <= position <= len(tree.words):
        raise EditError("An empty element must lie within the sentence.")
    if not validation.is_name(text):
        raise EditError(f"“{text}” cannot be an empty element. Try *, *T*, *pro* or 0.")
    validation.check_tag(tag, is_empty=True)
    if parent is not None:
        validation.check_phrase(tree, parent)
    return insert_terminal(tree, position, text, tag, True, parent), ~position


def indexed_texts(tree: Record) -> dict[int, str]:
    """Return the texts that can carry a co-index, by node: phrase labels and empty elements."""
    empties = {~at: word for at, word in enumerate(tree.words) if tree.empty[at]}
    return dict(enumerate(tree.labels)) | empties


def highest_index(tree: Record) -> int:
    return max(split_index(text)[1] or 0 for text in indexed_texts(tree).values())


def set_index(tree: Record, node: int, index: int | None) -> Record:
    """Set a node's co-index, as in WHNP-1 or *T*-1. None removes the index."""
    validation.check_nodes(tree, [node])
    if not (text := indexed_texts(tree).get(node)):
        raise EditError("Only a phrase with a label, or an empty element, can have an index.")
    text = split_index(text)[0] + ("" if index is None else f"-{index}")
    if node >= 0:
        return relabel(tree, node, text)
    tree = tree.copy()
    tree.words[~node] = text
    return tree


def coindex(tree: Record, node: int, antecedent: int) -> Record:
    """Give two nodes the same index: the antecedent's, or else the node's, or else a new one."""
    validation.check_nodes(tree, [node, antecedent])
    if node == antecedent:
        raise EditError("Co-indexing needs two different nodes.")
    texts = indexed_texts(tree)
    known = (split_index(texts.get(each, ""))[1] for each in (antecedent, node))
    index = next(filter(None, known), highest_index(tree) + 1)
    return set_index(set_index(tree, node, index), antecedent, index)


def link(tree: Record, node: int, parent: int, label: str) -> Record:
    """Add or relabel a secondary edge, which gives a node one more parent."""
    validation.check_nodes(tree, [node, parent])
    validation.check_function(label)
    if node == parent:
        raise EditError("A secondary edge needs two different nodes.")
    others = [each for each in tree.links if each[:2] != (node, parent)]
    return replace(tree, links=sorted([*others, Link(node, parent, label)]))


def unlink(tree: Record, node: int, parent: int | None = None) -> Record:
    """Remove a node's secondary edge to this parent, or else all that start or end at it."""
    validation.check_nodes(tree, [node])
    kept = [
        each
        for each in tree.links
        if (node not in each[:2] if parent is None else each[:2] != (node, parent))
    ]
    if kept == tree.links:
        raise EditError(f"{describe(tree, node)} has no such secondary edge.")
    return replace(tree, links=kept)


def without_proposals(tree: Record) -> Record:
    """Remove every proposed phrase except the root."""
    proposed = [phrase for phrase in range(1, len(tree.labels)) if is_proposed(tree, phrase)]
    return remove(tree, proposed) if proposed else tree


def subtree(tree: Record, phrase: int) -> Record:
    """A phrase and all that is under it, as a tree of its own."""
    validation.check_phrase(tree, phrase)
    above, part = len(ancestors(tree, phrase)), with_terminals(tree, tree.yields()[phrase])
    part = normalise(part)[0]
    part.phrase_parents[above] = -1
    return normalise(with_phrases(part, range(above, len(part.labels))))[0]


def graft(tree: Record, terminals: Sequence[int], part: Record) -> tuple[Record, int]:
    """Give these words the structure and tags of a copied subtree. The words stay as they are.

    A subtree of empty elements alone is inserted before them.
    """
    validation.check_nodes(tree, (~at for at in terminals))
    words, needed = [at for at in terminals if not tree.empty[at]], len(part.overt_terminals())
    if needed not in (0, len(words)):
        raise EditError(f"The copied phrase has {needed} words, and {len(words)} are selected.")
    if needed:
        tree, holder = bracket(tree, terminals, INDUCED_LABEL)
        inside = [p for p in range(len(tree.labels)) if holder in (p, *ancestors(tree, p))]
        parent, dropped = tree.phrase_parents[holder], set(terminals) - set(words)
    else:
        inside, parent, dropped = [], tree.parents[terminals[0]], set()
    tree, first = tree.copy(), len(tree.labels)
    for phrase, label in enumerate(part.labels):
        validation.check_label(label, is_root=phrase == 0 and parent < 0)
        _new_phrase(tree, label, first + part.phrase_parents[phrase] if phrase else parent)
    if parent < 0:
        tree.phrase_parents[inside[0]] = first
    places = {at: float(at) for at in range(len(tree.words)) if at not in dropped}
    nodes, following = {phrase: first + phrase for phrase in range(len(part.labels))}, iter(words)
    place = terminals[0] - 0.5
    for at, is_empty in enumerate(part.empty):
        if is_empty:
            terminal = len(tree.words)
            tree.words.append(part.words[at])
            tree.tags.append("")
            tree.empty.append(True)
            tree.parents.append(-1)
            for values in tree.word_fields.values():
                values.append("")
            places[terminal] = place
        else:
            place = (terminal := next(following)) + 0.5
        tree.tags[terminal] = part.tags[at] or tree.tags[terminal]
        tree.parents[terminal], nodes[~at] = first + part.parents[at], ~terminal
    for old, new in nodes.items():
        edges = (part.phrase_fields if old >= 0 else part.word_fields).get("edge")
        _set_field(tree, new, "edge", edges[old if old >= 0 else ~old] if edges else "")
    for at in dropped:
        tree.parents[at] = first
    tree.links += [Link(nodes[child], nodes[above], label) for child, above, label in part.links]
    tree, numbers = normalise(tree)
    # Mark the new phrase, because dropping terminals may remove phrases and so renumber it.
    _set_field(tree, numbers[first], "grafted", "yes")
    tree = normalise(with_terminals(tree, sorted(places, key=places.__getitem__)))[0]
    return tree, tree.phrase_fields.pop("grafted").index("yes")
