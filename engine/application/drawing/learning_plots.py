"""Plot learning curves: F1 and corrections against the amount of annotation."""

import math
import statistics
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from engine.application.drawing.plots import DASHES, MARKERS, Theme, printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Sentences, words, edits and F1.
SimulationPoint = tuple[float, float, float, float | None]
_EFFORTS = ("Sentences annotated", "Words read", "Edits made")
_SMOOTHED_OVER = 20


def draw_learning_curve(
    points: Mapping[int, float | None], measure: str, figure: "Figure", theme: Theme
) -> None:
    """Plot F1 against the number of annotated sentences.

    Args:
        points: The F1 for each number of sentences.
        measure: The label of the y axis.
    """
    axes = figure.add_subplot()
    known = {size: f1 for size, f1 in points.items() if f1 is not None}
    axes.plot(list(known), list(known.values()), "o-")
    scores = list(known.values())
    for at, (size, f1) in enumerate(known.items()):
        # Put the figure above or below the point, whichever side the line leaves free.
        rise = -14 if f1 < statistics.fmean(scores[max(at - 1, 0) : at + 2]) - 1e-9 else 7
        axes.annotate(f"{f1:.1f}", (size, f1), (0, rise), textcoords="offset points", ha="center")
    axes.set(xlabel=_EFFORTS[0], ylabel=printable(measure))
    axes.locator_params(axis="x", integer=True)
    axes.margins(x=0.08, y=0.2)
    axes.grid(axis="y")


def draw_corrections(counts: Sequence[int], figure: "Figure", theme: Theme) -> None:
    """Plot the corrections made to each finished tree, in order, and their running mean."""
    axes, numbers = figure.add_subplot(), range(1, len(counts) + 1)
    axes.plot(numbers, counts, ".", alpha=0.45, label="Each tree")
    means = [statistics.fmean(counts[max(at - _SMOOTHED_OVER, 0) : at]) for at in numbers]
    axes.plot(numbers, means, "-", label=f"Mean of the last {_SMOOTHED_OVER}")
    axes.set(xlabel="Trees finished", ylabel="Corrections", ylim=(0, None))
    axes.locator_params(integer=True)
    axes.grid(axis="y")
    axes.legend(loc="upper right")


def draw_simulation(
    runs: Mapping[str, Sequence[SimulationPoint]], measure: str, figure: "Figure", theme: Theme
) -> None:
    """Plot F1 against sentences, words and edits, with a line for each simulated run.

    Args:
        runs: The rounds of each run, by its name in the legend.
        measure: The label of the y axis.
    """
    first = None
    for effort, title in enumerate(_EFFORTS):
        axes = figure.add_subplot(1, len(_EFFORTS), effort + 1, sharey=first)
        first = first or axes
        for (name, rounds), dash, marker in zip(runs.items(), DASHES, MARKERS, strict=False):
            scores = [math.nan if each[3] is None else each[3] for each in rounds]
            efforts = [each[effort] or 0 for each in rounds]
            axes.plot(efforts, scores, linestyle=dash, marker=marker, markersize=3.5, label=name)
        axes.set(xlabel=title, ylabel="" if effort else printable(measure))
        axes.grid(axis="y")
    axes.legend(loc="lower right")
