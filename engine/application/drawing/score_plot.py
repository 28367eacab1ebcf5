"""Plot F1 scores with their confidence intervals, against baselines and ceilings."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from engine.application.drawing.plots import DASHES, MARKERS, Theme, printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_NEAR = 5


class ScorePoint(NamedTuple):
    """An F1 score with the bounds of its confidence interval."""

    row: str
    series: str
    f1: float
    low: float
    high: float


class ReferenceLine(NamedTuple):
    """A baseline or a ceiling, which is drawn as a vertical line."""

    title: str
    f1: float
    is_ceiling: bool


def draw_scores(
    title: str,
    points: Sequence[ScorePoint],
    lines: Sequence[ReferenceLine],
    figure: "Figure",
    theme: Theme,
) -> None:
    """Draw the scores in rows. Series differ in marker and colour, and lines are labelled."""
    axes = figure.add_subplot()
    # Baselines far below everything else would squeeze the intervals, so they are only named.
    best_baseline = max((line.f1 for line in lines if not line.is_ceiling), default=0)
    floor = min([best_baseline, *(point.low for point in points)]) - _NEAR
    below = [f"{line.title} {line.f1:.1f}" for line in lines if line.f1 < floor]
    lines = [line for line in lines if line.f1 >= floor]
    rows = list(dict.fromkeys(point.row for point in points))
    series = list(dict.fromkeys(point.series for point in points))
    step = min(0.2, 0.7 / max(len(series), 1))
    for number, name in enumerate(series):
        own = [point for point in points if point.series == name]
        heights = [rows.index(p.row) + (number - (len(series) - 1) / 2) * step for p in own]
        colour = theme.series[number % len(theme.series)]
        axes.hlines(heights, [p.low for p in own], [p.high for p in own], color=colour)
        marker, label = MARKERS[number % len(MARKERS)], printable(name)
        axes.plot([p.f1 for p in own], heights, marker, color=colour, markersize=5, label=label)
    for line in lines:
        dashes = DASHES[1 if line.is_ceiling else 2]
        axes.axvline(line.f1, color=theme.text, linestyle=dashes, linewidth=0.9, zorder=1)
    axes.set_yticks(range(len(rows)), [printable(row) for row in rows])
    axes.set_ylim(max(len(rows), 1) - 0.5, -0.5)
    for row in range(1, len(rows), 2):
        axes.axhspan(row - 0.5, row + 0.5, color=theme.faint, alpha=0.3, linewidth=0, zorder=0)
    low, high = axes.get_xlim()
    # Names of lines that stand close together go one above the other.
    ends: list[float] = []
    for line in sorted(lines, key=lambda line: line.f1):
        text = f"{line.title} {line.f1:.1f}"
        half = len(text) * (high - low) * 0.045 / figure.get_figwidth()
        tier = next((at for at, end in enumerate(ends) if end < line.f1 - half), len(ends))
        ends[tier : tier + 1] = [line.f1 + half]
        axes.annotate(
            printable(text),
            (line.f1, 1),
            (0, 3 + 11 * tier),
            xycoords=("data", "axes fraction"),
            textcoords="offset points",
            ha="center",
            va="bottom",
            fontsize=8,
        )
    key = "; dotted: baselines; dashed: ceilings" if lines else ""
    beyond = f"\nFurther left: {', '.join(below)}" if below else ""
    axes.set_xlabel(printable(f"F1, with its 95% interval{key}{beyond}"))
    figure.suptitle(printable(title), fontsize=9, wrap=True)
    if series:
        figure.legend(loc="outside lower center", ncols=min(len(series), 4))
