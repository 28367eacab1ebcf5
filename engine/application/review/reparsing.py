"""Re-parsing a sentence after an edit: keep the user's phrases, and replace the proposed ones."""

import math
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace

from engine.data.corpus.labels import INDUCED_LABEL, ROOT_LABELS
from engine.data.corpus.record import Chunk, Record
from engine.data.corpus.spans import Origin
from engine.data.editing import tree_edits
from engine.data.editing.nodes import (
    MARK_OF_ORIGIN,
    PROPOSED,
    edge_of,
    is_proposed_tag,
    nodes_over,
    origins,
    phrase_spans,
)
from engine.data.editing.validation import EditError
from engine.models.induction.examples import Constraints, Span, non_crossing_indices
from engine.models.induction.learner import PredictedPhrase, PredictedTree
from engine.models.supervision.annotation import outermost_first

_BY_MODEL, _NUMBER = MARK_OF_ORIGIN[Origin.INDUCED], "number"


def _chains(tree: Record) -> dict[Span, list[int]]:
    """The unary chain over each continuous span, from the top down, without any dummy root."""
    chains: dict[Span, list[int]] = {}
    for phrase, chunk in phrase_spans(tree).items():
        if phrase or tree.labels[0] not in (*ROOT_LABELS, INDUCED_LABEL):
            chains.setdefault((chunk.start, chunk.end), []).append(phrase)
    return chains


def _replaceable_chains(tree: Record) -> dict[Span, list[int]]:
    """The chains that re-parsing may replace: those that the model alone proposed.

    The root is kept, and so is a phrase with a link, an empty element or a discontinuous child.
    """
    made_by, needed = origins(tree), {0, *(node for link in tree.links for node in link[:2])}
    needed.update(parent for parent, empty in zip(tree.parents, tree.empty, strict=True) if empty)
    spans = phrase_spans(tree)
    needed.update(up for at, up in enumerate(tree.phrase_parents) if at not in spans)
    return {
        span: chain
        for span, chain in _chains(tree).items()
        if all(made_by[phrase] is Origin.INDUCED and phrase not in needed for phrase in chain)
    }


def has_proposals(tree: Record) -> bool:
    """Whether the tree still has proposed phrases below its root.

    A user who has cleared them, or started from the bare words, wants no new ones.
    """
    return Origin.INDUCED in origins(tree)[1:]


def tree_constraints(tree: Record, rejected: Collection[Span]) -> Constraints:
    """Convert the phrases and tags that the user has fixed in a tree to parsing constraints."""
    spans, free = phrase_spans(tree), _replaceable_chains(tree)
    fixed = (at for span, chain in _chains(tree).items() if span not in free for at in chain)
    phrases = outermost_first([spans[phrase] for phrase in fixed])
    tags = enumerate(
        tree.tags[at] * (not is_proposed_tag(tree, at)) for at in tree.overt_terminals()
    )
    return Constraints(
        tuple(phrases[row] for row in non_crossing_indices(phrases)),
        tuple(sorted(rejected)),
        {word: tag for word, tag in tags if tag},
        exact_chains=True,
    )


def confirm_changes(
    before: Record, after: Record, touched: Collection[int]
) -> tuple[Record, set[Span]]:
    """Mark the phrases that an edit changed as the user's own, and no longer proposed.

    Args:
        before: The tree before the edit.
        after: The tree after the edit.
        touched: Further phrases of ``after`` to mark.

    Returns:
        The new tree, and the spans that the edit removed.
    """
    old, new = (
        {
            span: [(t.labels[at], edge_of(t, at)) for at in chain]
            for span, chain in _chains(t).items()
        }
        for t in (before, after)
    )
    tree, spans = after.copy(), phrase_spans(after)
    changed = [
        at for span, chain in _chains(tree).items() if old.get(span) != new[span] for at in chain
    ]
    marks = tree.phrase_fields.setdefault(PROPOSED, [""] * len(tree.labels))
    for phrase in range(len(marks)):
        if phrase in changed or (phrase and (phrase in touched or phrase not in spans)):
            marks[phrase] = ""
    return tree_edits.normalise(tree)[0], old.keys() - new.keys()


def merge_parse(tree: Record, parse: PredictedTree) -> tuple[Record, dict[int, int]]:
    """Replace a tree's proposed phrases and tags with those of a new parse.

    Returns:
        The new tree, and the new number of each kept phrase by its old one.
    """
    free, spoken = _replaceable_chains(tree), tree.overt_terminals()
    wanted: dict[Span, list[PredictedPhrase]] = {}
    for phrase in parse.phrases:
        if phrase.given < 0 and phrase.chunk.label not in ROOT_LABELS:
            wanted.setdefault((phrase.chunk.start, phrase.chunk.end), []).append(phrase)
    same = {
        span
        for span, chain in free.items()
        if [(tree.labels[at], edge_of(tree, at)) for at in chain]
        == [(each.chunk.label, each.edge) for each in wanted.get(span, ())]
    }
    present = _chains(tree).keys() - (free.keys() - same)
    tree = tree.copy()
    tree.phrase_fields[_NUMBER] = [str(phrase) for phrase in range(len(tree.labels))]
    if stale := [at for span, chain in free.items() if span not in same for at in chain]:
        tree = tree_edits.remove(tree, stale)
    for span in sorted(wanted.keys() - present, key=lambda each: each[1] - each[0]):
        with suppress(EditError):  # It would cut one of the user's discontinuous phrases.
            tree = _add_chain(
                tree, list(range(spoken[span[0]], spoken[span[1] - 1] + 1)), wanted[span]
            )
    for word, tag in enumerate(parse.tags):
        if is_proposed_tag(tree, spoken[word]):
            tree.tags[spoken[word]] = tag
    numbers = tree.phrase_fields.pop(_NUMBER)
    return tree, {int(old): new for new, old in enumerate(numbers) if old}


def _add_chain(tree: Record, terminals: list[int], chain: list[PredictedPhrase]) -> Record:
    nodes = nodes_over(tree, terminals)
    if len({tree.parents[~n] if n < 0 else tree.phrase_parents[n] for n in nodes}) > 1:
        raise EditError("These words are not sisters.")
    for phrase in reversed(chain):
        tree, made = tree_edits.wrap(tree, nodes, phrase.chunk.label)
        tree = tree_edits.set_edge(tree, made, phrase.edge) if phrase.edge else tree
        tree.phrase_fields.setdefault(PROPOSED, [""] * len(tree.labels))[made] = _BY_MODEL
        nodes = [made]
    return tree


def tree_from_parse(
    sentence: Record, parse: PredictedTree, made_by: list[Origin], marks_tags: bool
) -> Record:
    """Build an editable tree from a parse.

    Args:
        made_by: The origin of each known phrase.
        marks_tags: Whether to mark the model's tags as only proposed.
    """
    phrases: list[tuple[Chunk, Origin]] = [
        (each.chunk, Origin.INDUCED if each.given < 0 else made_by[each.given])
        for each in parse.phrases
    ]
    tree = tree_edits.build_tree(replace(sentence, fields={}), phrases).copy()
    added = len(tree.labels) - len(phrases)
    tree.phrase_fields["edge"] = [""] * added + [each.edge for each in parse.phrases]
    tree.word_fields["edge"] = list(parse.edges)
    guessed = [
        bool(tag) and not math.isnan(sure)
        for tag, sure in zip(parse.tags, parse.tag_confidences, strict=True)
    ]
    tree.tags = [new or old for new, old in zip(parse.tags, tree.tags, strict=True)]
    tree.word_fields[PROPOSED] = [_BY_MODEL * (each and marks_tags) for each in guessed]
    return tree_edits.normalise(tree)[0]
