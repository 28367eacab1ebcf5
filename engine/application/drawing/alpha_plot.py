"""Plot an automaton learner's perplexity, missed samples and states against its parameter alpha.

An n-gram automaton is shown for comparison, as in figure 3 of Infante-Lopez and de Rijke (2004).
"""

import math
from typing import TYPE_CHECKING

from engine.application.drawing.plots import Theme, printable, use_log_scale
from engine.models.automata.learners import LEARNERS
from engine.models.automata.tuning import AlphaCurve, CurvePoint

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TITLES = ("Perplexity per symbol", "Missed samples", "States")


def _values(point: CurvePoint) -> tuple[float, float, float]:
    return point.fit.perplexity or math.nan, point.fit.missed, point.states


def draw_alpha_curve(
    curve: AlphaCurve, title: str, alpha: float | None, figure: "Figure", theme: Theme
) -> None:
    """Draw the three panels. Shading marks where the n-gram wins on neither perplexity nor misses.

    Args:
        alpha: The value in use, which is marked with a vertical line.
    """
    alphas, values = list(curve.points), list(map(_values, curve.points.values()))
    peer = _values(curve.ngram)
    as_good = [ours[0] <= peer[0] and ours[1] <= peer[1] for ours in values]
    panels = [figure.add_subplot(1, len(_TITLES), at + 1) for at in range(len(_TITLES))]
    for measure, axes in enumerate(panels):
        heights = [value[measure] for value in values]
        axes.plot(alphas, heights, "o-", markersize=3.5, label=LEARNERS[curve.learner.name])
        name = f"n-gram, order {curve.learner.order}"
        axes.axhline(peer[measure], color=theme.series[1], linestyle="--", label=name)
        if alpha:
            axes.axvline(alpha, color=theme.text, linestyle=":", label=f"in use: {alpha:.2g}")
        for number, at in enumerate(at for at, good in enumerate(as_good) if good):
            low, high = alphas[max(at - 1, 0)], alphas[min(at + 1, len(alphas) - 1)]
            span = math.sqrt(low * alphas[at]), math.sqrt(high * alphas[at])
            label = "" if number else "no worse in perplexity or misses"
            axes.axvspan(*span, color=theme.series[2], alpha=0.16, linewidth=0, label=label)
        use_log_scale(axes)
        axes.set(title=_TITLES[measure], xlabel="alpha")
        axes.grid(axis="y")
        if measure:
            axes.set_ylim(bottom=0)
    figure.suptitle(printable(f"Held-out {title}"))
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
