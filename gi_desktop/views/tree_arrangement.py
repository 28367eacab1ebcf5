"""Chooses how to lay out one tree or two in the available space at a readable size.

The trees stand side by side if they fit. Otherwise they share one row of words, which is wrapped
into lines, and as a last resort the phrases that match are collapsed.
"""

import math
from collections.abc import Callable, Sequence
from enum import StrEnum
from typing import NamedTuple

from engine.application.drawing.layout import BranchStyle, Measure, TextRole, TreeLayout
from engine.application.drawing.outline import VisibleTree, lay_out_aligned
from engine.application.drawing.wrapping import can_share, wrap_trees

MARGIN = 8
# The width that is kept free beside a wrapped tree for a scroll bar.
_SCROLL_BAR = 18
# A pair of trees whose words need more lines than this is folded without trying other views.
_MOST_LINES = 3
# A pair that fits only with ``BranchStyle.LOW`` is easier to compare on a shared row of words.
_PAIR_BRANCH_STYLES = [BranchStyle.SLANTED, BranchStyle.SQUARE]


class ViewMode(StrEnum):
    SIDE_BY_SIDE = "side by side"
    SHARED = "shared"
    WRAPPED = "wrapped"
    FOLDED = "folded"


class Arrangement(NamedTuple):
    """The chosen view, with the outline and layout of each tree.

    They are in the order left, right, and omit an absent tree. If ``is_shared``, the two layouts
    use the same coordinates and one row of words.
    """

    view: ViewMode
    branches: BranchStyle
    outlines: Sequence[VisibleTree]
    layouts: Sequence[TreeLayout]
    is_shared: bool = False

    @property
    def wraps(self) -> bool:
        return self.view in (ViewMode.WRAPPED, ViewMode.FOLDED)


EMPTY_ARRANGEMENT = Arrangement(ViewMode.SIDE_BY_SIDE, BranchStyle.SLANTED, (), ())


class AvailableSpace(NamedTuple):
    """The space for trees, at the zoom at which their text has its usual size.

    It is divided among ``panes`` panes, each with a heading that is ``heading`` high.
    """

    width: float
    height: float
    panes: int
    heading: float


def arrange(
    outlines_for: Callable[[ViewMode], Sequence[VisibleTree]],
    room: AvailableSpace,
    measure: Measure,
    pinned: ViewMode | None = None,
    present: Arrangement | None = None,
) -> Arrangement:
    """Lay the trees out in the first view that fits, or else wrapped to scroll only vertically.

    Args:
        outlines_for: Gives what is to be drawn of each tree in a view.
        measure: Gives the width of a text.
        pinned: The view that the user has chosen for all sentences, if any.
        present: The arrangement on screen. It is preferred, so that an edit moves little.
    """
    plain = outlines_for(ViewMode.SIDE_BY_SIDE)
    if not plain:
        return EMPTY_ARRANGEMENT
    is_edited = plain[-1].tree.in_editor
    ways = list(BranchStyle) if len(plain) == 1 or pinned or is_edited else _PAIR_BRANCH_STYLES
    if present and not pinned and present.branches in ways:
        ways = ways[ways.index(present.branches) :]
    was_side_by_side = not present or present.view is ViewMode.SIDE_BY_SIDE
    if pinned is ViewMode.SIDE_BY_SIDE or (was_side_by_side and not pinned):
        if fitting := arrange_side_by_side(plain, room, measure, ways):
            return fitting
        if pinned:
            return Arrangement(
                pinned, BranchStyle.LOW, plain, lay_out_aligned(plain, BranchStyle.LOW, measure)
            )
    if not pinned and len(plain) > 1 and _width_of_words(plain, measure) > _MOST_LINES * room.width:
        return _arrange_wrapped(ViewMode.FOLDED, outlines_for, room, measure)
    whole = _arrange_wrapped(pinned or ViewMode.WRAPPED, outlines_for, room, measure)
    if pinned or _fits(whole.layouts, room.width, room.height - room.heading * room.panes):
        return whole
    can_fold = len(plain) > 1 and outlines_for(ViewMode.FOLDED) != whole.outlines
    return _arrange_wrapped(ViewMode.FOLDED, outlines_for, room, measure) if can_fold else whole


def arrange_side_by_side(
    outlines: Sequence[VisibleTree],
    room: AvailableSpace,
    measure: Measure,
    ways: Sequence[BranchStyle],
) -> Arrangement | None:
    """Lay the trees out side by side in the first branch style of ``ways`` that fits, if any."""
    # If the words alone do not fit, skip the layouts, which are slow for a long sentence.
    if _width_of_words(outlines, measure) * room.panes >= room.width:
        return None
    for branches in ways:
        layouts = lay_out_aligned(outlines, branches, measure)
        if _fits(layouts, room.width / room.panes, room.height - room.heading):
            return Arrangement(ViewMode.SIDE_BY_SIDE, branches, outlines, layouts)
    return None


def _width_of_words(outlines: Sequence[VisibleTree], measure: Measure) -> float:
    return sum(measure(word, TextRole.WORD) for word in outlines[0].record.words)


def _fits(layouts: Sequence[TreeLayout], width: float, height: float) -> bool:
    return all(
        each.width + 2 * MARGIN + 6 <= width and each.height + 2 * MARGIN + 4 <= height
        for each in layouts
    )


def _arrange_wrapped(
    view: ViewMode,
    outlines_for: Callable[[ViewMode], Sequence[VisibleTree]],
    room: AvailableSpace,
    measure: Measure,
) -> Arrangement:
    outlines = outlines_for(view)
    is_shared = len(outlines) > 1 and can_share(*outlines)
    width = room.width / (1 if is_shared else room.panes) - 2 * MARGIN - _SCROLL_BAR
    width = math.inf if view is ViewMode.SHARED else max(width, 100)
    if is_shared:
        return Arrangement(
            view, BranchStyle.LOW, outlines, wrap_trees(outlines, width, measure), True
        )
    layouts = [wrap_trees([each], width, measure)[0] for each in outlines]
    return Arrangement(view, BranchStyle.LOW, outlines, layouts)
