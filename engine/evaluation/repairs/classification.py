"""Classify each repair, for instance as PP attachment, by the gold categories of what it moves.

The test tree's labels play no part, so unlabelled trees are classified as labelled ones are. In
every kernel ``gold`` is one sentence's table of nodes, (nodes, 8), as ``nodes`` describes it.
"""

from engine.evaluation.repairs.categories import BroadCategory
from engine.evaluation.repairs.kinds import ErrorKind, RepairAction
from engine.evaluation.repairs.nodes import (
    CATEGORY,
    END,
    IS_WORD,
    PARENT,
    START,
    child_categories,
    find_child,
    find_parent,
)
from engine.support.arrays import Longs
from engine.support.jit import kernel, typed_int


def _bits(*categories: BroadCategory) -> int:
    return typed_int(sum(1 << category for category in categories))


_VERBAL = _bits(BroadCategory.VERB, BroadCategory.VP)
_NOMINAL_WORD = _bits(BroadCategory.NOUN, BroadCategory.DETERMINER, BroadCategory.NOMINAL)
_NOMINAL = _NOMINAL_WORD | _bits(BroadCategory.NP)
_NOUN_PHRASE = _bits(BroadCategory.NP, BroadCategory.NOMINAL)
_PREDICATION = _bits(BroadCategory.VP, BroadCategory.CLAUSE)
_ADJUNCT = _bits(BroadCategory.PP, BroadCategory.CLAUSE, BroadCategory.MODIFIER)
_CONJUNCTION, _ADPOSITION = _bits(BroadCategory.CONJUNCTION), _bits(BroadCategory.ADPOSITION)
_MODIFYING = _bits(BroadCategory.MODIFIER, BroadCategory.PARTICLE, BroadCategory.DETERMINER)
_INTRODUCER = _bits(BroadCategory.ADPOSITION, BroadCategory.SUBORDINATOR)

# One change to a tree can often be described by several moves: in ((saw men) (with hats)), "saw",
# "men" or "with hats" may be the one that is misplaced. The move of the highest rank is chosen, so
# dependents move and heads stay. A LAST_RESORT is chosen only if no other move helps.
LAST_RESORT, _UNKNOWN, _HEAD, _IN_NP, _VP, _NP = range(6)
_MODIFIER, _CLAUSE, _PP, _CONJUNCT, _STRAY = range(6, 11)


@kernel
def _has_category(gold: Longs, node: int, categories: int) -> bool:
    """Whether a node's category is in the bit set ``categories``. gold: (nodes, 8)."""
    return bool(node >= 0 and (1 << gold[node, CATEGORY]) & categories)


@kernel
def _is_coordination(gold: Longs, phrase: int) -> bool:
    """Whether a phrase is labelled as a coordination or has a conjunction. gold: (nodes, 8)."""
    if gold[phrase, CATEGORY] == BroadCategory.COORDINATION.value:
        return True
    # A word such as "But" that opens a sentence coordinates nothing inside it.
    first = find_child(gold, phrase, gold[phrase, START])
    start = gold[phrase, START] + gold[first, IS_WORD]
    return bool(child_categories(gold, phrase, start, gold[phrase, END]) & _CONJUNCTION)


@kernel
def _borders_conjunction(gold: Longs, parent: int, start: int, end: int) -> bool:
    """Whether a span is next to a conjunction in a coordination. gold: (nodes, 8)."""
    before, after = find_child(gold, parent, start - 1), find_child(gold, parent, end)
    is_beside = _has_category(gold, before, _CONJUNCTION) or _has_category(
        gold, after, _CONJUNCTION
    )
    return is_beside and _is_coordination(gold, parent)


@kernel
def _classify_node(gold: Longs, node: int) -> tuple[int, int]:
    """The kind and the rank of moving one gold phrase or word. gold: (nodes, 8)."""
    category, parent = gold[node, CATEGORY], gold[node, PARENT]
    sisters = child_categories(gold, parent, gold[parent, START], gold[parent, END])
    # TIGER's PPs hold the words of the noun phrase themselves.
    is_flat_pp = gold[parent, CATEGORY] == BroadCategory.PP.value and sisters & _NOMINAL_WORD != 0
    if category == BroadCategory.PP.value:
        return ErrorKind.PP_ATTACHMENT.value, _PP
    if category == BroadCategory.CLAUSE.value:
        return ErrorKind.CLAUSE_ATTACHMENT.value, _CLAUSE
    if _has_category(gold, parent, _NOUN_PHRASE) or is_flat_pp:
        is_short = gold[node, END] - gold[node, START] == 1 and sisters & _NOMINAL_WORD != 0
        if is_short or gold[node, IS_WORD] or _has_category(gold, node, _NOMINAL_WORD):
            return ErrorKind.NP_INTERNAL.value, _IN_NP
    if _has_category(gold, node, _MODIFYING):
        return ErrorKind.MODIFIER_ATTACHMENT.value, _MODIFIER
    if category == BroadCategory.VP.value:
        return ErrorKind.VP_ATTACHMENT.value, _VP
    if gold[node, IS_WORD] and gold[parent, CATEGORY] == BroadCategory.MODIFIER.value:
        return ErrorKind.MODIFIER_ATTACHMENT.value, _HEAD
    if _has_category(gold, node, _NOMINAL):
        return ErrorKind.NP_ATTACHMENT.value, _NP
    if category == BroadCategory.VERB.value or gold[parent, CATEGORY] == BroadCategory.VP.value:
        return ErrorKind.VP_ATTACHMENT.value, _HEAD
    if gold[parent, CATEGORY] == BroadCategory.CLAUSE.value and _has_category(
        gold, node, _INTRODUCER
    ):
        return ErrorKind.CLAUSE_ATTACHMENT.value, _HEAD
    if category == BroadCategory.COORDINATION.value:
        return ErrorKind.COORDINATION.value, _NP
    return ErrorKind.OTHER.value, _UNKNOWN


@kernel
def classify_move(gold: Longs, parent: int, start: int, end: int, strays: bool) -> tuple[int, int]:
    """The kind and the rank of moving some children of a gold ``parent`` to their place.

    gold: (nodes, 8). ``strays`` says that the test tree groups them with words outside that parent.
    """
    low, high = gold[parent, START], gold[parent, END]
    moved = child_categories(gold, parent, start, end)
    first, last = find_child(gold, parent, start), find_child(gold, parent, end - 1)
    nearest = last if start == low else first
    if moved & _CONJUNCTION and (first == last or _is_coordination(gold, parent)):
        return ErrorKind.COORDINATION.value, _CONJUNCT
    if gold[parent, CATEGORY] == BroadCategory.PP.value:
        rest = child_categories(gold, parent, low, start) | child_categories(
            gold, parent, end, high
        )
        # Where tags are unknown, the one bare word beside a phrase is taken for the adposition.
        is_bare = (
            first == last and gold[first, IS_WORD] and not rest & (_ADPOSITION | _NOMINAL_WORD)
        )
        if moved == _ADPOSITION or (is_bare and moved == 1 << BroadCategory.OTHER.value):
            # A PP that only runs too far has its adposition with its object.
            if strays:
                return ErrorKind.ADPOSITION.value, _STRAY
            return ErrorKind.NP_ATTACHMENT.value, LAST_RESORT
        if moved & _ADPOSITION:
            return ErrorKind.NP_INTERNAL.value, _HEAD
        if rest == _ADPOSITION or rest == 1 << BroadCategory.OTHER.value:
            return _classify_node(gold, nearest)[0], LAST_RESORT
    is_conjunct = gold[nearest, CATEGORY] == gold[parent, CATEGORY]
    if _borders_conjunction(gold, parent, start, end) or (
        is_conjunct and _is_coordination(gold, parent)
    ):
        return ErrorKind.COORDINATION.value, _NP
    if first != last and moved & _VERBAL and _has_category(gold, parent, _PREDICATION):
        return ErrorKind.VP_ATTACHMENT.value, _HEAD
    kind, rank = _classify_node(gold, nearest)
    if (
        strays
        and kind == ErrorKind.NP_INTERNAL.value
        and moved == 1 << BroadCategory.DETERMINER.value
    ):
        return kind, _STRAY
    return kind, rank


@kernel
def classify_missing(gold: Longs, phrase: int) -> tuple[int, int, int, int]:
    """The kind, action and span of the error for a missed gold phrase that nothing crosses.

    gold: (nodes, 8).
    """
    start, end = gold[phrase, START], gold[phrase, END]
    first, last = find_child(gold, phrase, start), find_child(gold, phrase, end - 1)
    if _is_coordination(gold, phrase):
        return ErrorKind.COORDINATION.value, RepairAction.ADD.value, start, end
    children = child_categories(gold, phrase, start, end)
    if gold[first, END] == gold[last, START] and not children & _INTRODUCER:
        # The phrase is a head and one dependent, so the dependent was attached too high.
        moved = last if _classify_node(gold, last)[1] >= _classify_node(gold, first)[1] else first
        is_apposition = children == 1 << BroadCategory.NP.value and _has_category(
            gold, phrase, _NOUN_PHRASE
        )
        if is_apposition or _has_category(gold, moved, _ADJUNCT):
            kind = _classify_node(gold, moved)[0]
            return kind, RepairAction.DOWN.value, gold[moved, START], gold[moved, END]
    if _borders_conjunction(gold, gold[phrase, PARENT], start, end):
        return ErrorKind.COORDINATION.value, RepairAction.ADD.value, start, end
    if _has_category(gold, gold[phrase, PARENT], _NOUN_PHRASE) and _has_category(
        gold, phrase, _NOUN_PHRASE | _MODIFYING
    ):
        return ErrorKind.NP_INTERNAL.value, RepairAction.ADD.value, start, end
    return ErrorKind.MISSING_LAYER.value, RepairAction.ADD.value, start, end


@kernel
def classify_extra(gold: Longs, start: int, end: int) -> tuple[int, int, int, int]:
    """The kind, action and span of the error for a wrong bracket that crosses nothing in gold.

    gold: (nodes, 8).
    """
    parent = find_parent(gold, start, end)
    low, high = gold[parent, START], gold[parent, END]
    inside = child_categories(gold, parent, start, end)
    before = child_categories(gold, parent, low, start)
    outside = before | child_categories(gold, parent, end, high)
    is_pp = gold[parent, CATEGORY] == BroadCategory.PP.value
    if inside & _CONJUNCTION or (is_pp and outside == _ADPOSITION):
        return ErrorKind.EXTRA_LAYER.value, RepairAction.REMOVE.value, start, end
    is_nominal = is_pp or _has_category(gold, parent, _NOUN_PHRASE)
    head = _NOMINAL if is_nominal else _VERBAL
    # The head of a VP may be elided, or have the wrong tag.
    has_head = outside & head != 0 or gold[parent, CATEGORY] == BroadCategory.VP.value
    if has_head and not inside & head:
        # The bracket joins dependents of one head, as if one depended on the other.
        first, last = find_child(gold, parent, start), find_child(gold, parent, end - 1)
        far, near = (last, first) if before & head else (first, last)
        moved = far if _classify_node(gold, far)[1] >= _classify_node(gold, near)[1] else near
        kind, rank = _classify_node(gold, moved)
        if rank >= _NP:
            return kind, RepairAction.UP.value, gold[moved, START], gold[moved, END]
    if _borders_conjunction(gold, parent, start, end):
        return ErrorKind.COORDINATION.value, RepairAction.REMOVE.value, start, end
    if is_nominal and inside & _NOMINAL_WORD:
        return ErrorKind.NP_INTERNAL.value, RepairAction.REMOVE.value, start, end
    return ErrorKind.EXTRA_LAYER.value, RepairAction.REMOVE.value, start, end
