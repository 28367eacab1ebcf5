"""Classify each repair, for instance as PP attachment, by the gold categories of what it moves.

The test tree's labels play no part, so unlabelled trees are classified as labelled ones are. In
every kernel ``gold`` is one sentence's table of nodes, (nodes, 8), as ``nodes`` describes it.
"""

from engine.arrays import Longs
from engine.compiled import kernel, typed_int
from engine.evaluation.repairs.categories import Category
from engine.evaluation.repairs.kinds import Action, Kind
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


def _bits(*categories: Category) -> int:
    return typed_int(sum(1 << category for category in categories))


_VERBAL = _bits(Category.VERB, Category.VP)
_NOMINAL_WORD = _bits(Category.NOUN, Category.DETERMINER, Category.NOMINAL)
_NOMINAL = _NOMINAL_WORD | _bits(Category.NP)
_NOUN_PHRASE = _bits(Category.NP, Category.NOMINAL)
_PREDICATION = _bits(Category.VP, Category.CLAUSE)
_ADJUNCT = _bits(Category.PP, Category.CLAUSE, Category.MODIFIER)
_CONJUNCTION, _ADPOSITION = _bits(Category.CONJUNCTION), _bits(Category.ADPOSITION)
_MODIFYING = _bits(Category.MODIFIER, Category.PARTICLE, Category.DETERMINER)
_INTRODUCER = _bits(Category.ADPOSITION, Category.SUBORDINATOR)

# One change to a tree can often be described by several moves: in ((saw men) (with hats)), "saw",
# "men" or "with hats" may be the one that is misplaced. The move of the highest rank is chosen, so
# dependents move and heads stay. A LAST_RESORT is chosen only if no other move helps.
LAST_RESORT, _UNKNOWN, _HEAD, _IN_NP, _VP, _NP = range(6)
_MODIFIER, _CLAUSE, _PP, _CONJUNCT, _STRAY = range(6, 11)


@kernel
def _is(gold: Longs, node: int, categories: int) -> bool:
    """Whether a node's category is in the bit set ``categories``. gold: (nodes, 8)."""
    return bool(node >= 0 and (1 << gold[node, CATEGORY]) & categories)


@kernel
def _is_coordination(gold: Longs, phrase: int) -> bool:
    """Whether a phrase is labelled as a coordination or has a conjunction. gold: (nodes, 8)."""
    if gold[phrase, CATEGORY] == Category.COORDINATION.value:
        return True
    # A word such as "But" that opens a sentence coordinates nothing inside it.
    first = find_child(gold, phrase, gold[phrase, START])
    start = gold[phrase, START] + gold[first, IS_WORD]
    return bool(child_categories(gold, phrase, start, gold[phrase, END]) & _CONJUNCTION)


@kernel
def _borders_conjunction(gold: Longs, parent: int, start: int, end: int) -> bool:
    """Whether a span is next to a conjunction in a coordination. gold: (nodes, 8)."""
    before, after = find_child(gold, parent, start - 1), find_child(gold, parent, end)
    is_beside = _is(gold, before, _CONJUNCTION) or _is(gold, after, _CONJUNCTION)
    return is_beside and _is_coordination(gold, parent)


@kernel
def _name_node(gold: Longs, node: int) -> tuple[int, int]:
    """The kind and the rank of moving one gold phrase or word. gold: (nodes, 8)."""
    category, parent = gold[node, CATEGORY], gold[node, PARENT]
    sisters = child_categories(gold, parent, gold[parent, START], gold[parent, END])
    # TIGER's PPs hold the words of the noun phrase themselves.
    is_flat_pp = gold[parent, CATEGORY] == Category.PP.value and sisters & _NOMINAL_WORD != 0
    if category == Category.PP.value:
        return Kind.PP_ATTACHMENT.value, _PP
    if category == Category.CLAUSE.value:
        return Kind.CLAUSE_ATTACHMENT.value, _CLAUSE
    if _is(gold, parent, _NOUN_PHRASE) or is_flat_pp:
        is_short = gold[node, END] - gold[node, START] == 1 and sisters & _NOMINAL_WORD != 0
        if is_short or gold[node, IS_WORD] or _is(gold, node, _NOMINAL_WORD):
            return Kind.NP_INTERNAL.value, _IN_NP
    if _is(gold, node, _MODIFYING):
        return Kind.MODIFIER_ATTACHMENT.value, _MODIFIER
    if category == Category.VP.value:
        return Kind.VP_ATTACHMENT.value, _VP
    if gold[node, IS_WORD] and gold[parent, CATEGORY] == Category.MODIFIER.value:
        return Kind.MODIFIER_ATTACHMENT.value, _HEAD
    if _is(gold, node, _NOMINAL):
        return Kind.NP_ATTACHMENT.value, _NP
    if category == Category.VERB.value or gold[parent, CATEGORY] == Category.VP.value:
        return Kind.VP_ATTACHMENT.value, _HEAD
    if gold[parent, CATEGORY] == Category.CLAUSE.value and _is(gold, node, _INTRODUCER):
        return Kind.CLAUSE_ATTACHMENT.value, _HEAD
    if category == Category.COORDINATION.value:
        return Kind.COORDINATION.value, _NP
    return Kind.OTHER.value, _UNKNOWN


@kernel
def name_move(gold: Longs, parent: int, start: int, end: int, strays: bool) -> tuple[int, int]:
    """The kind and the rank of moving some children of a gold ``parent`` to their place.

    gold: (nodes, 8). ``strays`` says that the test tree groups them with words outside that parent.
    """
    low, high = gold[parent, START], gold[parent, END]
    moved = child_categories(gold, parent, start, end)
    first, last = find_child(gold, parent, start), find_child(gold, parent, end - 1)
    nearest = last if start == low else first
    if moved & _CONJUNCTION and (first == last or _is_coordination(gold, parent)):
        return Kind.COORDINATION.value, _CONJUNCT
    if gold[parent, CATEGORY] == Category.PP.value:
        rest = child_categories(gold, parent, low, start) | child_categories(
            gold, parent, end, high
        )
        # Where tags are unknown, the one bare word beside a phrase is taken for the adposition.
        is_bare = (
            first == last and gold[first, IS_WORD] and not rest & (_ADPOSITION | _NOMINAL_WORD)
        )
        if moved == _ADPOSITION or (is_bare and moved == 1 << Category.OTHER.value):
            # A PP that only runs too far has its adposition with its object.
            if strays:
                return Kind.ADPOSITION.value, _STRAY
            return Kind.NP_ATTACHMENT.value, LAST_RESORT
        if moved & _ADPOSITION:
            return Kind.NP_INTERNAL.value, _HEAD
        if rest == _ADPOSITION or rest == 1 << Category.OTHER.value:
            return _name_node(gold, nearest)[0], LAST_RESORT
    is_conjunct = gold[nearest, CATEGORY] == gold[parent, CATEGORY]
    if _borders_conjunction(gold, parent, start, end) or (
        is_conjunct and _is_coordination(gold, parent)
    ):
        return Kind.COORDINATION.value, _NP
    if first != last and moved & _VERBAL and _is(gold, parent, _PREDICATION):
        return Kind.VP_ATTACHMENT.value, _HEAD
    kind, rank = _name_node(gold, nearest)
    if strays and kind == Kind.NP_INTERNAL.value and moved == 1 << Category.DETERMINER.value:
        return kind, _STRAY
    return kind, rank


@kernel
def name_missing(gold: Longs, phrase: int) -> tuple[int, int, int, int]:
    """The kind, action and span of the error for a missed gold phrase that nothing crosses.

    gold: (nodes, 8).
    """
    start, end = gold[phrase, START], gold[phrase, END]
    first, last = find_child(gold, phrase, start), find_child(gold, phrase, end - 1)
    if _is_coordination(gold, phrase):
        return Kind.COORDINATION.value, Action.ADD.value, start, end
    children = child_categories(gold, phrase, start, end)
    if gold[first, END] == gold[last, START] and not children & _INTRODUCER:
        # The phrase is a head and one dependent, so the dependent was attached too high.
        moved = last if _name_node(gold, last)[1] >= _name_node(gold, first)[1] else first
        is_apposition = children == 1 << Category.NP.value and _is(gold, phrase, _NOUN_PHRASE)
        if is_apposition or _is(gold, moved, _ADJUNCT):
            kind = _name_node(gold, moved)[0]
            return kind, Action.DOWN.value, gold[moved, START], gold[moved, END]
    if _borders_conjunction(gold, gold[phrase, PARENT], start, end):
        return Kind.COORDINATION.value, Action.ADD.value, start, end
    if _is(gold, gold[phrase, PARENT], _NOUN_PHRASE) and _is(
        gold, phrase, _NOUN_PHRASE | _MODIFYING
    ):
        return Kind.NP_INTERNAL.value, Action.ADD.value, start, end
    return Kind.MISSING_LAYER.value, Action.ADD.value, start, end


@kernel
def name_extra(gold: Longs, start: int, end: int) -> tuple[int, int, int, int]:
    """The kind, action and span of the error for a wrong bracket that crosses nothing in gold.

    gold: (nodes, 8).
    """
    parent = find_parent(gold, start, end)
    low, high = gold[parent, START], gold[parent, END]
    inside = child_categories(gold, parent, start, end)
    before = child_categories(gold, parent, low, start)
    outside = before | child_categories(gold, parent, end, high)
    is_pp = gold[parent, CATEGORY] == Category.PP.value
    if inside & _CONJUNCTION or (is_pp and outside == _ADPOSITION):
        return Kind.EXTRA_LAYER.value, Action.REMOVE.value, start, end
    is_nominal = is_pp or _is(gold, parent, _NOUN_PHRASE)
    head = _NOMINAL if is_nominal else _VERBAL
    # The head of a VP may be elided, or have the wrong tag.
    has_head = outside & head != 0 or gold[parent, CATEGORY] == Category.VP.value
    if has_head and not inside & head:
        # The bracket joins dependents of one head, as if one depended on the other.
        first, last = find_child(gold, parent, start), find_child(gold, parent, end - 1)
        far, near = (last, first) if before & head else (first, last)
        moved = far if _name_node(gold, far)[1] >= _name_node(gold, near)[1] else near
        kind, rank = _name_node(gold, moved)
        if rank >= _NP:
            return kind, Action.UP.value, gold[moved, START], gold[moved, END]
    if _borders_conjunction(gold, parent, start, end):
        return Kind.COORDINATION.value, Action.REMOVE.value, start, end
    if is_nominal and inside & _NOMINAL_WORD:
        return Kind.NP_INTERNAL.value, Action.REMOVE.value, start, end
    return Kind.EXTRA_LAYER.value, Action.REMOVE.value, start, end
