"""Plot the development F1 after each round of co-training."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from engine.application.drawing.plots import Theme
from engine.models.ltag.checkpoint import Round

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_TICKS = 14


def draw_rounds(rounds: Sequence[Round], figure: "Figure", theme: Theme) -> None:
    scores = [math.nan if f1 is None else f1 for _, f1 in rounds]
    axes = figure.add_subplot()
    axes.plot(scores, "o-", markersize=4, label="after each round")
    axes.axhline(scores[0], color=theme.series[1], linestyle="--", label="before any text is added")
    ticks = range(0, len(rounds), math.ceil(len(rounds) / _MOST_TICKS))
    axes.set_xticks(ticks, [f"{at}\n{rounds[at].added:,}" for at in ticks])
    axes.set_xlim(-0.4, max(len(rounds), 4) - 0.6)
    axes.set(xlabel="Round, and unlabelled sentences added", ylabel="Development F1 (evalb)")
    axes.ticklabel_format(axis="y", useOffset=False)
    axes.grid(axis="y")
    figure.legend(loc="outside upper right", ncols=2)
