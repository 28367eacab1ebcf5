"""The inner loop of the LTAG parser: bottom-up chart parsing with beam pruning.

An item is a candidate tree over a span, whose sites are filled up to a certain one. The sites of
all the sentence's candidates are numbered as *slots*, and each candidate has an extra slot that
means it is complete. A foot node is always an outermost child, so no item has a gap.
"""

import math

import numpy as np

from engine.models.ltag.attachment import (
    EVENT_SIZE,
    NO_ADJUNCTION,
    AttachmentModel,
    attachment_probability,
)
from engine.models.ltag.dictionaries import SupertagCandidates
from engine.models.ltag.trees import ADJUNCTION, EITHER, LEFT, RIGHT, SUBSTITUTION
from engine.support.arrays import Floats, Longs
from engine.support.jit import kernel

# The columns of ``slots``. For a complete tree, CLASS and SLOT_SIDE say where it attaches.
CANDIDATE, SLOT_SITE, KIND, SLOT_SIDE, CLASS, SLOT_LABEL = range(6)
COMPLETE = 3
# The columns of ``items``. HOST and GUEST are the items of the last attachment, or -1.
SLOT, PREVIOUS, HOST, GUEST, WIDTH, _SAME_SLOT = range(6)
ITEM_SIZE = 6
# The special values of ``demands``. Any other value is the number of a label wanted on the span.
FREE, NO_PHRASE, CROSSING, ANY_LABEL = -1, -2, -3, -4
WANTED_BONUS = 10.0
_MEMO = 1 << 14


@kernel
def fill_chart(
    model: AttachmentModel,
    words: SupertagCandidates,
    slots: Longs,
    first_slots: Longs,
    leaf_scores: Floats,
    outside: Floats,
    demands: Longs,
    beam: float,
    items: Longs,
    scores: Floats,
    cells: Longs,
) -> bool:
    """Fill the chart of one sentence. Scores are log probabilities.

    Args:
        words: The candidate trees of each word.
        slots: (slots, 6), with the columns ``CANDIDATE`` to ``SLOT_LABEL``.
        first_slots: (candidates + 1,). The first slot of each candidate.
        leaf_scores: (candidates,). The initial score of each candidate.
        outside: (candidates,). An estimate of the outside score, which is added to an item's score
            for pruning only.
        demands: (words + 1, words + 1). The constraint on each span, by start and end.
        beam: An item is pruned if it is more than this far below the best of its cell.
        items: (capacity, ITEM_SIZE). Receives the items.
        scores: (capacity,). Receives their inside scores.
        cells: (words + 1, words + 1, 3). Receives, for each span, the rows of ``items`` where its
            incomplete items start, where its complete items start, and where those end.

    Returns:
        False if ``items`` was too small, in which case the chart is unusable.
    """
    length, count = len(words.offsets) - 1, 0
    event = np.empty(EVENT_SIZE, np.int64)
    memo_keys, memo = np.zeros(_MEMO, np.int64), np.empty(_MEMO)
    latest = np.zeros(len(slots), np.int64)
    # The current cell is built in ``new`` from row 1 on, and then copied into ``items``.
    room = len(items) // 4
    new, new_scores = np.empty((room, ITEM_SIZE), np.int64), np.empty(room)

    def chosen(slot: int, previous: int, guest: int) -> float:
        key = 1 + (slot * 65536 + previous) * (len(outside) + 1) + guest + 1
        place = (key * 0x5851F42D4C957F2D >> 40) & (_MEMO - 1)
        if memo_keys[place] != key:
            at = slots[slot, CANDIDATE]
            host = slots[slot, SLOT_SITE], previous, words.tag[at], words.word[at]
            tree = words.tree[guest] if guest >= 0 else NO_ADJUNCTION
            rest = words.tag[guest], words.word[guest], words.of_tag[guest], words.of_word[guest]
            probability = attachment_probability(model, event, host, (tree, *rest))
            memo_keys[place], memo[place] = key, math.log(probability)
        return float(memo[place])

    for width in range(1, length + 1):
        for start in range(length - width + 1):
            end, size, best = start + width, 1, -math.inf
            demand = demands[start, end]
            cells[start, end, 0] = cells[start, end, 1] = cells[start, end, 2] = count
            if demand == CROSSING:
                continue
            # First collect proposed items, each a slot with back-pointers, at the end of ``new``.
            proposed = room
            for at in range(words.offsets[start], words.offsets[start + (width == 1)]):
                proposed -= 1
                new[proposed, SLOT], new[proposed, PREVIOUS] = first_slots[at], 0
                new[proposed, HOST] = new[proposed, GUEST] = -1
                new_scores[proposed] = leaf_scores[at]
                best = max(best, leaf_scores[at] + outside[at])
            for way in range(2 * (width - 1)):
                middle, side = start + 1 + way // 2, way % 2
                a, b, c, d = start, middle, middle, end
                if side == LEFT:
                    a, b, c, d = c, d, a, b
                for guest in range(cells[c, d, 1], cells[c, d, 2]):
                    done = items[guest, SLOT]
                    if slots[done, SLOT_SIDE] == (RIGHT if side == LEFT else LEFT):
                        continue
                    needs, dependent = slots[done, CLASS], slots[done, CANDIDATE]
                    for host in range(cells[a, b, 0], cells[a, b, 1]):
                        slot = items[host, SLOT]
                        if slots[slot, CLASS] != needs:
                            continue
                        if slots[slot, SLOT_SIDE] != side and slots[slot, SLOT_SIDE] != EITHER:
                            continue
                        score = scores[host] + scores[guest]
                        score += chosen(slot, items[host, PREVIOUS], dependent)
                        merit = score + outside[slots[slot, CANDIDATE]]
                        if merit < best - beam:
                            continue
                        if proposed == 1:
                            return False
                        best, proposed = max(best, merit), proposed - 1
                        fills = slots[slot, KIND] == SUBSTITUTION
                        new[proposed, SLOT] = slot + fills
                        new[proposed, PREVIOUS] = 0 if fills else words.category[dependent]
                        new[proposed, HOST], new[proposed, GUEST] = host, guest
                        new_scores[proposed] = score
            # Then advance each proposal through its tree's sites by choosing "no adjunction", until
            # it reaches a substitution site or is complete.
            floor = best - beam
            for at in range(proposed, room):
                slot, previous, score = new[at, SLOT], new[at, PREVIOUS], new_scores[at]
                while score + outside[slots[slot, CANDIDATE]] >= floor:
                    kind = slots[slot, KIND]
                    # An item that awaits adjunction is a finished phrase.
                    if kind == ADJUNCTION and demand == NO_PHRASE:
                        break
                    if kind == ADJUNCTION and demand in (slots[slot, SLOT_LABEL], ANY_LABEL):
                        score += WANTED_BONUS
                    row = latest[slot]
                    while row and new[row, PREVIOUS] != previous:
                        row = new[row, _SAME_SLOT]
                    if row and new_scores[row] >= score:
                        break
                    if not row:
                        if size >= proposed:
                            return False
                        row, size = size, size + 1
                        new[row, SLOT], new[row, PREVIOUS] = slot, previous
                        new[row, _SAME_SLOT], latest[slot] = latest[slot], row
                    new[row, HOST], new[row, GUEST] = new[at, HOST], new[at, GUEST]
                    new_scores[row] = score
                    if kind in (SUBSTITUTION, COMPLETE):
                        break
                    score += chosen(slot, previous, -1)
                    slot, previous = slot + 1, 0
            if count + size > len(items):
                return False
            for part in range(2):
                for row in range(1, size):
                    latest[new[row, SLOT]] = 0
                    if (slots[new[row, SLOT], KIND] == COMPLETE) == (part == 1):
                        for column in range(WIDTH):
                            items[count, column] = new[row, column]
                        items[count, WIDTH], scores[count] = width, new_scores[row]
                        count += 1
                cells[start, end, part + 1] = count
    return True
