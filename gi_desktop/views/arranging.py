"""Choose the plainest way to show two trees at a size that can be read."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from engine.drawing.layout import Branches, Layout

MARGIN = 8
_COMFORTABLE = 0.8


class Arrangement(NamedTuple):
    stacked: bool
    branches: Branches


def fitting_zoom(layouts: Sequence[Layout], stacked: bool, room: tuple[float, float]) -> float:
    """``room`` is the width and height that the trees share."""
    width = max(layout.width for layout in layouts) + 2 * MARGIN
    heights = [layout.height + 2 * MARGIN for layout in layouts]
    if stacked:
        return min(room[0] / width, room[1] / sum(heights))
    return min(room[0] / len(layouts) / width, room[1] / max(heights))


def best_arrangement(
    allowed: Sequence[Arrangement], zoom_of: Callable[[Arrangement], float]
) -> Arrangement:
    """The first that is comfortable to read, or else the one that is largest."""
    comfortable = (each for each in allowed if zoom_of(each) >= _COMFORTABLE)
    return next(comfortable, None) or max(allowed, key=zoom_of)
