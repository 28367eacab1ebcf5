"""Plot part of the conflict graph of the UNTS bound, with kept and discarded strings in columns."""

from typing import TYPE_CHECKING

from engine.application.drawing.plots import Theme, printable
from engine.evaluation.unts.explorer import Neighbourhood
from engine.support.formatting import truncate

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SIDE = 0.2


def node_positions(part: Neighbourhood) -> dict[int, tuple[float, float]]:
    """Return each string's position. Two columns leave room for long strings.

    The first column has the kept strings, no two of which share an edge.
    """
    return {
        string: (x, (len(column) - 1) / 2 - row)
        for x, column in ((-_SIDE, part.kept), (_SIDE, part.given_up))
        for row, string in enumerate(column)
    }


def draw_conflicts(part: Neighbourhood, figure: "Figure", theme: Theme) -> None:
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    axes, places = figure.add_subplot(), node_positions(part)
    top = max(len(part.kept), len(part.given_up), 4) / 2
    for ends in part.edges:
        one, other = (places[end] for end in ends)
        middle = (one[1] + other[1]) / 2
        bow = min(0.08 + abs(one[1] - other[1]) * 0.04, 1.5 * _SIDE)
        bend = (_SIDE - bow if one[0] == other[0] else 0, middle)
        curve = Path([one, bend, other], [Path.MOVETO, Path.CURVE3, Path.CURVE3])
        width, alpha = (1.5, 0.9) if part.centre in ends else (0.8, 0.4)
        axes.add_patch(PathPatch(curve, fill=False, color=theme.text, linewidth=width, alpha=alpha))
    letters = int(figure.get_figwidth() * 5)
    for string, (x, y) in places.items():
        name, weight = part.names[string]
        axes.plot(x, y, "o" if x < 0 else "X", color=theme.series[x > 0], markersize=9)
        axes.text(
            x * 1.25,
            y,
            printable(f"{truncate(name, max(letters - 4, 8))} ({weight:,})"),
            ha="right" if x < 0 else "left",
            va="center",
            fontsize=8,
            weight="bold" if string == part.centre else "normal",
            in_layout=False,
        )
    for side, title in enumerate(("Kept (weight)", "Given up (weight)")):
        x, align = (_SIDE, "left") if side else (-_SIDE, "right")
        axes.text(x, top + 0.3, title, ha=align, va="center", color=theme.series[side])
    axes.set(xlim=(-1, 1), ylim=(-top, top + 0.8))
    axes.set_axis_off()
