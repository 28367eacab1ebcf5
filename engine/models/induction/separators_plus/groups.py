"""The first pass of the Separators+ parser: chunk each noun with its determiners and modifiers.

The chunks are called *groups*, and are found from left to right. In all kernels here, ``roles`` and
``breaks`` are (words,): each word's role, and the punctuation bits before it.
"""

from typing import NamedTuple

import numpy as np

from engine.data.corpus.punctuation import CLOSING, COMMA, HYPHEN, OPENING, PAUSE, SENTENCE, STOP
from engine.models.induction.separators_plus.roles import (
    ADJECTIVE,
    ADPOSITION,
    ADVERB,
    CASE_MARKED,
    CONJUNCTION,
    DETERMINER,
    GENITIVE,
    JOINER,
    LINKER,
    NOTHING,
    NOUN,
    NUMERAL,
    PARTICIPLE,
    POSSESSIVE,
    PRONOUN,
    VERB,
    WHOLE_NP,
)
from engine.support.arrays import Bytes, Longs
from engine.support.jit import kernel, typed_int

_ZERO = typed_int(0)


class GroupOrder(NamedTuple):
    modifiers_after: bool
    determiners_before: bool
    determiners_after: bool
    verbs_after: bool


@kernel
def find_groups(roles: Bytes, breaks: Bytes, order: GroupOrder) -> tuple[Longs, Bytes, Longs]:
    """Divide the words of a whole text into groups.

    A nominal group has the role NOUN or GENITIVE, or DETERMINER if it starts with one.

    Returns:
        The groups' starts and their roles, each (groups,), and the (spans, 2) spans inside groups.
    """
    starts, group_roles = np.empty(len(roles), np.int64), np.empty(len(roles), np.uint8)
    spans = np.empty((2 * len(roles), 2), np.int64)
    roles = _with_attributive_participles(roles, breaks, order)
    start = groups = found = _ZERO
    while start < len(roles):
        role, end = roles[start], start + 1
        is_degree = role == ADVERB and _next(roles, breaks, start) in (ADJECTIVE, NUMERAL)
        if is_degree or _is_noun(role) or role in (DETERMINER, NUMERAL, ADJECTIVE):
            end, found = _extend_nominal(roles, breaks, order, start, spans, found)
            role = _nominal_role(roles[start:end])
        elif role in (VERB, PARTICIPLE) and order.verbs_after:
            while _next(roles, breaks, end - 1) in (VERB, PARTICIPLE):
                end += 1
            role = VERB
        elif role in (ADPOSITION, LINKER) and order.verbs_after:
            while _next(roles, breaks, end - 1) in (ADPOSITION, LINKER):
                role, end = roles[end], end + 1
        starts[groups], group_roles[groups] = start, NOUN if role in (PRONOUN, WHOLE_NP) else role
        start, groups = end, groups + 1
    return starts[:groups], group_roles[:groups], spans[:found]


@kernel
def _is_noun(role: int) -> bool:
    return role in (NOUN, CASE_MARKED, GENITIVE)


@kernel
def _next(roles: Bytes, breaks: Bytes, at: int) -> int:
    """The role of the next word, unless a pause or a bracket comes first."""
    if at + 1 == len(roles) or breaks[at + 1] & (PAUSE | OPENING | CLOSING):
        return NOTHING
    return int(roles[at + 1])


@kernel
def _with_attributive_participles(roles: Bytes, breaks: Bytes, order: GroupOrder) -> Bytes:
    """Copy ``roles``, with participles as in "the broken cup" changed to adjectives."""
    roles = roles.copy()
    for at in range(1, 0 if order.modifiers_after else len(roles)):
        if roles[at] == PARTICIPLE and not breaks[at] & SENTENCE:
            is_inside = roles[at - 1] in (DETERMINER, ADJECTIVE, NUMERAL, POSSESSIVE, JOINER)
            if is_inside and _next(roles, breaks, at) in (NOUN, ADJECTIVE):
                roles[at] = ADJECTIVE
    return roles


@kernel
def _extend_nominal(
    roles: Bytes, breaks: Bytes, order: GroupOrder, start: int, spans: Longs, found: int
) -> tuple[int, int]:
    """Extend a nominal group from ``start``, and append its compound modifiers to ``spans``.

    ``spans`` is (capacity, 2), with ``found`` rows in use. Returns the group's end and the new
    number of rows.
    """
    has_noun, part, at = _is_noun(roles[start]), start, start + 1
    while at < len(roles) and not breaks[at] & (SENTENCE | STOP | OPENING | CLOSING):
        role, last = roles[at], roles[at - 1]
        is_joined = role == JOINER or last == JOINER
        if not (
            is_joined or breaks[at] == HYPHEN or _continues(roles, breaks, order, at, has_noun)
        ):
            break
        if role == POSSESSIVE:
            part = start
        elif not (is_joined or role == CONJUNCTION or last in (ADVERB, CONJUNCTION)):
            part = at
        if part < at and role not in (JOINER, CONJUNCTION):
            spans[found, 0], spans[found, 1], found = part, at + 1, found + 1
        if role == DETERMINER and has_noun:
            return at + 1, found
        has_noun = (has_noun or _is_noun(role)) and not (is_joined or role == POSSESSIVE)
        at += 1
    return at, found


@kernel
def _continues(roles: Bytes, breaks: Bytes, order: GroupOrder, at: int, has_noun: bool) -> bool:
    """Whether a word belongs to the nominal group before it."""
    role, last, following = roles[at], roles[at - 1], _next(roles, breaks, at)
    may_modify = order.modifiers_after or not has_noun
    if breaks[at] & COMMA:
        return bool(role == last == ADJECTIVE and not order.modifiers_after)
    if last in (CASE_MARKED, GENITIVE):
        return False
    if _is_noun(role):
        return not has_noun or last in (NOUN, NUMERAL)
    if role == DETERMINER and has_noun:
        opens = order.determiners_before and following in (NOUN, ADJECTIVE, NUMERAL)
        return order.determiners_after and not opens
    if role == NUMERAL:
        return not has_noun or (following != NOUN and not order.verbs_after)
    if role == CONJUNCTION:
        return bool(following == last and last in (ADJECTIVE, NUMERAL))
    if role == ADVERB:
        return may_modify and following == ADJECTIVE
    return bool(
        role == POSSESSIVE or (role == ADJECTIVE and may_modify) or role == last == DETERMINER
    )


@kernel
def _nominal_role(roles: Bytes) -> int:
    """The role of a nominal group, from the roles of its own words."""
    if roles[-1] == GENITIVE:
        return GENITIVE
    if roles[0] == DETERMINER:
        return DETERMINER
    for role in roles:
        if _is_noun(role) or role == NUMERAL:
            return NOUN
    return ADJECTIVE
