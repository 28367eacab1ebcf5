"""The second pass of the Separators+ parser: a stack parser that builds phrases over the groups.

Separators open phrases, and punctuation closes them. Groups are read in the direction in which
verbs precede their objects, so a verb-final sentence is read from its end.

In all kernels here, ``roles`` and ``breaks`` are (groups,) and ``bounds`` is (groups + 1,). ``at``
and ``end`` are the word positions of the current group, and ``last`` is the previous group's role.
"""

from typing import NamedTuple

import numpy as np

from engine.data.corpus.punctuation import CLOSING, COMMA, OPENING, PAUSE, SENTENCE, STOP
from engine.models.induction.separators_plus.roles import (
    ADJECTIVE,
    ADPOSITION,
    CONJUNCTION,
    DETERMINER,
    GENITIVE,
    LINKER,
    NOTHING,
    NOUN,
    OTHER,
    PARTICIPLE,
    RELATIVE,
    SUBORDINATOR,
    VERB,
    WHOLE_PP,
    WHOLE_VP,
)
from engine.support.arrays import Bytes, Longs
from engine.support.jit import kernel, typed_int

# The kinds of open phrase. A frame is the sentence or a parenthesis. A clause is verbless until its
# finite verb is read.
_FRAME, _VERBLESS, _CLAUSE, _SUBORDINATE, _VP, _PP, _NP = map(typed_int, range(7))
_BOTTOM = typed_int(0)
# The most spans that one group and the punctuation before it can open or close.
_MOST_PER_GROUP = 8


class ClauseOrder(NamedTuple):
    """The word order, in the direction of reading.

    ``verbs_split`` is the order of German, where the finite verb comes second and other verbs last.
    """

    subjects_first: bool
    adpositions_first: bool
    verbs_split: bool


class PhraseStack(NamedTuple):
    """The parser's state.

    Attributes:
        kinds: (capacity,) the kind of each open phrase.
        starts: (capacity,) the start of each open phrase.
        closed: (capacity, 2) the spans of the finished phrases.
        size: (2,) the index of the top open phrase, and the number of finished ones.
    """

    kinds: Longs
    starts: Longs
    closed: Longs
    size: Longs


def find_phrases(bounds: Longs, roles: Bytes, breaks: Bytes, order: ClauseOrder) -> Longs:
    """Build the phrases over the groups of a whole text.

    Args:
        bounds: (groups + 1,) the word positions at which the groups start and end.
        roles: (groups,) each group's role.
        breaks: (groups,) the punctuation bits before each group.

    Returns:
        (spans, 2) starts and ends. Some spans are empty or repeated.
    """
    room = _MOST_PER_GROUP * len(roles) + 1
    kinds, starts = np.zeros((2, room), np.int64)
    stack = PhraseStack(kinds, starts, np.empty((room, 2), np.int64), np.zeros(2, np.int64))
    _read_groups(stack, bounds, roles.astype(np.int64), breaks, order)
    return stack.closed[: stack.size[1]]


@kernel
def _read_groups(
    stack: PhraseStack, bounds: Longs, roles: Longs, breaks: Bytes, order: ClauseOrder
) -> None:
    """Read the groups in order, and leave all phrases in ``stack.closed``."""
    last = NOTHING
    for group in range(len(roles)):
        at, end, role = bounds[group], bounds[group + 1], roles[group]
        if breaks[group]:
            last = _handle_punctuation(stack, roles, breaks, group, at, last, order)
        following = _following(roles, breaks, group)
        if _is_nominal(role) or role == ADJECTIVE:
            modifies = role == GENITIVE or (role == DETERMINER and order.verbs_split)
            if _is_nominal(last) and not modifies:
                _close_nominals(stack, at)
            _open(stack, _NP, at)
        elif role in (ADPOSITION, LINKER) and not order.adpositions_first:
            last = _add_late_adposition(stack, at, end, role, last)
            continue
        elif role in (ADPOSITION, LINKER, WHOLE_PP):
            links = role == LINKER and _is_nominal(last) and following not in (VERB, PARTICIPLE)
            if not (links or last in (ADPOSITION, LINKER)):
                _close_before_adposition(stack, at, last, order)
            if role != WHOLE_PP:
                _open(stack, _PP, at)
        elif role in (VERB, PARTICIPLE, WHOLE_VP):
            _add_verb(stack, at, end, role, last, order)
        elif role == RELATIVE and order.subjects_first:
            _open(stack, _VERBLESS, at)
        elif role in (SUBORDINATOR, RELATIVE):
            _close_nominals(stack, at)
            _open(stack, _SUBORDINATE, at)
            _open(stack, _VERBLESS, end)
        elif role == CONJUNCTION:
            starts_clause = order.subjects_first and _starts_clause(roles, breaks, group + 1)
            _coordinate(stack, at, end, last, following, starts_clause)
        elif _is_nominal(last):
            _close_nominals(stack, at)
        last = role
    _close_above(stack, _BOTTOM, bounds[-1])


@kernel
def _is_nominal(role: int) -> bool:
    return role in (NOUN, DETERMINER, GENITIVE)


@kernel
def _following(roles: Longs, breaks: Bytes, group: int) -> int:
    """The role of the next group, or ``NOTHING`` if a pause or the end comes first."""
    return (
        NOTHING if group + 1 == len(roles) or breaks[group + 1] & PAUSE else int(roles[group + 1])
    )


@kernel
def _starts_clause(roles: Longs, breaks: Bytes, first: int) -> bool:
    """Whether a subject starts at this group, with a finite verb after it."""
    for group in range(
        first, len(roles) if first < len(roles) and _is_nominal(roles[first]) else 0
    ):
        role = roles[group]
        if breaks[group] & (PAUSE if group > first else SENTENCE):
            return False
        if role in (VERB, WHOLE_VP):
            return True
        if role in (RELATIVE, SUBORDINATOR, CONJUNCTION, PARTICIPLE, ADPOSITION):
            return False
    return False


@kernel
def _open(stack: PhraseStack, kind: int, at: int) -> None:
    stack.size[0] += 1
    stack.kinds[stack.size[0]], stack.starts[stack.size[0]] = kind, at


@kernel
def _record_span(stack: PhraseStack, start: int, end: int) -> None:
    """Record a finished phrase."""
    stack.closed[stack.size[1], 0], stack.closed[stack.size[1], 1] = start, end
    stack.size[1] += 1


@kernel
def _close_above(stack: PhraseStack, depth: int, at: int) -> None:
    while stack.size[0] > depth:
        _record_span(stack, stack.starts[stack.size[0]], at)
        stack.size[0] -= 1


@kernel
def _close_nominals(stack: PhraseStack, at: int) -> int:
    """Close the noun phrases and adpositional phrases on top. Returns where they began."""
    depth = stack.size[0]
    while stack.kinds[depth] in (_NP, _PP):
        depth -= 1
    start = stack.starts[depth + 1] if depth < stack.size[0] else at
    _close_above(stack, depth, at)
    return start


@kernel
def _find(stack: PhraseStack, kind: int) -> int:
    """The depth of the innermost such phrase within the present frame, or -1."""
    for depth in range(stack.size[0], -1, -1):
        if stack.kinds[depth] == kind:
            return depth
        if stack.kinds[depth] == _FRAME:
            break
    return -1


@kernel
def _has_subject(stack: PhraseStack, clause: int) -> bool:
    return 0 <= clause < stack.size[0] and stack.kinds[clause + 1] == _NP


@kernel
def _end_main_clause(stack: PhraseStack, at: int, kind: int) -> None:
    """Record what has been read as a clause. The main clause stays open around it as ``kind``."""
    main = _find(stack, _FRAME) + 1
    _close_above(stack, main, at)
    _record_span(stack, stack.starts[main], at)
    stack.kinds[main] = kind


@kernel
def _handle_punctuation(
    stack: PhraseStack,
    roles: Longs,
    breaks: Bytes,
    group: int,
    at: int,
    last: int,
    order: ClauseOrder,
) -> int:
    """Close the phrases that the punctuation before a group ends, and return the new ``last``."""
    marks, frame = breaks[group], _find(stack, _FRAME)
    if marks & SENTENCE:
        _close_above(stack, _BOTTOM, at)
        _open(stack, _VERBLESS, at)
        last = NOTHING
    elif marks & CLOSING and frame:
        _close_above(stack, frame - 1, at)
        last = NOUN if stack.kinds[stack.size[0]] == _NP else OTHER
    if marks & OPENING:
        _open(stack, _FRAME, at)
        _open(stack, _VERBLESS, at)
        return NOTHING
    if marks & STOP:
        _end_main_clause(stack, at, _CLAUSE)
        _open(stack, _VERBLESS, at)
        return NOTHING
    if not marks & COMMA:
        return last
    if not order.subjects_first:
        _close_above(stack, _find(stack, _FRAME) + 1, at)
        return NOTHING
    return _handle_comma(stack, roles[group], at, last, _starts_clause(roles, breaks, group))


@kernel
def _handle_comma(stack: PhraseStack, role: int, at: int, last: int, starts_clause: bool) -> int:
    """Close the phrases that a comma ends, and return the new ``last``."""
    clause = _find(stack, _VERBLESS)
    if role == RELATIVE:
        return last
    is_apposition = _is_nominal(role) and _is_nominal(last) and not starts_clause
    if is_apposition and (clause < 0 or _has_subject(stack, clause)):
        return ADJECTIVE
    is_verb = role in (VERB, WHOLE_VP)
    if clause >= 0:
        _close_above(stack, clause + (is_verb and _has_subject(stack, clause)), at)
    elif starts_clause or is_verb:
        _end_main_clause(stack, at, _VERBLESS)
    else:
        _close_above(stack, max(_find(stack, _VP), _find(stack, _FRAME) + 1), at)
    return NOTHING


@kernel
def _close_before_adposition(stack: PhraseStack, at: int, last: int, order: ClauseOrder) -> None:
    """Close phrases so that a PP attaches to the subject before the verb, and else to the verb."""
    clause = _find(stack, _VERBLESS)
    is_innermost = clause > _find(stack, _CLAUSE)
    if order.subjects_first and is_innermost and _has_subject(stack, clause) and last != NOTHING:
        _close_above(stack, clause + 1, at)
    else:
        _close_nominals(stack, at)


@kernel
def _add_late_adposition(stack: PhraseStack, at: int, end: int, role: int, last: int) -> int:
    """Close the phrase of an adposition that is read after its noun. Returns that phrase's role."""
    if not _is_nominal(last) or stack.kinds[stack.size[0]] != _NP:
        return OTHER
    _record_span(stack, stack.starts[stack.size[0]], at)
    _record_span(stack, stack.starts[stack.size[0]], end)
    return NOUN


@kernel
def _add_verb(
    stack: PhraseStack, at: int, end: int, role: int, last: int, order: ClauseOrder
) -> None:
    clause = _find(stack, _VERBLESS)
    if role == PARTICIPLE and order.verbs_split:
        _close_nominals(stack, at)
        _record_span(
            stack, stack.starts[stack.size[0]] if stack.kinds[stack.size[0]] == _VP else at, end
        )
        return
    continues = last in (VERB, PARTICIPLE, ADPOSITION, LINKER)
    continues |= stack.kinds[stack.size[0]] == _VP and last not in (NOTHING, CONJUNCTION)
    continues |= last == CONJUNCTION and clause < 0
    if role != PARTICIPLE and order.subjects_first and not continues:
        if clause >= 0:
            # The verb of a relative clause finds that clause first, and leaves the main one open.
            _close_above(stack, clause, at)
            stack.kinds[clause] = _CLAUSE
        else:
            subject = _close_nominals(stack, at)
            if stack.kinds[stack.size[0]] == _VP:
                _open(stack, _CLAUSE, subject)
    elif role == WHOLE_VP:
        _close_nominals(stack, at)
    if role != WHOLE_VP:
        _open(stack, _VP, end if order.verbs_split else at)


@kernel
def _coordinate(
    stack: PhraseStack, at: int, end: int, last: int, following: int, starts_clause: bool
) -> None:
    """Handle a conjunction. The group after it decides what kind of phrase is coordinated."""
    if starts_clause and _find(stack, _VERBLESS) < 0:
        _end_main_clause(stack, at, _CLAUSE)
        _open(stack, _VERBLESS, end)
    elif following in (VERB, PARTICIPLE, ADPOSITION, LINKER):
        kind = _VP if following in (VERB, PARTICIPLE) else _PP
        depth = _find(stack, kind)
        if depth >= 0:
            while following == VERB and stack.kinds[depth - 1] == _VP:
                depth -= 1
            _close_above(stack, depth, at)
            _record_span(stack, stack.starts[depth], at)
    elif not (_is_nominal(following) or following == ADJECTIVE) or last == NOTHING:
        _close_nominals(stack, at)
