"""Select the part of an automaton to draw: parallel edges are merged, and rare ones hidden."""

import heapq
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from engine.models.automata.automaton import Automaton, PathStep

Ends = tuple[int, int]


@dataclass(frozen=True)
class Arrow:
    """All edges from one state to another, the likeliest first. ``traffic`` is their count."""

    source: int
    target: int
    steps: tuple[PathStep, ...]
    traffic: float

    @property
    def ends(self) -> Ends:
        return self.source, self.target

    @property
    def probability(self) -> float:
        return sum(step.probability for step in self.steps)


def rank_arrows(automaton: Automaton, around: int | None = None, first: str = "") -> list[Arrow]:
    """Merge parallel edges into arrows, and rank them by frequency.

    No arrow comes before one that leads to it from the start, so that any prefix of the list makes
    a connected picture.

    Args:
        around: Keep only the arrows that touch this state.
        first: Rank what follows this symbol first. It is a pooled automaton's chosen head.
    """
    leaving: dict[int, list[Arrow]] = defaultdict(list)
    for state, moves in enumerate(automaton.transitions):
        parallel: dict[int, list[PathStep]] = defaultdict(list)
        for step in sorted(automaton.steps(state), key=lambda step: -step.probability):
            parallel[step.target].append(step)
        for target, steps in parallel.items():
            traffic = sum(moves[step.symbol].weight for step in steps)
            leaving[state].append(Arrow(state, target, tuple(steps), traffic))
    if around is not None:
        touching = (a for arrows in leaving.values() for a in arrows if around in a.ends)
        return sorted(touching, key=lambda arrow: -arrow.traffic)
    ranked: list[Arrow] = []
    waiting: list[tuple[float, Ends, Arrow]] = []
    state = 0
    for arrow in [a for a in leaving[0] if any(step.symbol == first for step in a.steps)]:
        leaving[0].remove(arrow)
        ranked, state = [arrow], arrow.target
    while True:
        for arrow in leaving.pop(state, ()):
            heapq.heappush(waiting, (-arrow.traffic, arrow.ends, arrow))
        if waiting:
            ranked.append(heapq.heappop(waiting)[2])
            state = ranked[-1].target
        elif 0 in leaving:
            state = 0
        else:
            return ranked


@dataclass(frozen=True, eq=False)
class AutomatonExcerpt:
    """The first ``count`` of the ``ranked`` arrows, and any that are ``pinned``."""

    automaton: Automaton
    ranked: list[Arrow]
    count: int
    pinned: Collection[Ends] = ()
    centre: int = 0

    @property
    def arrows(self) -> list[Arrow]:
        rest = self.ranked[self.count :] if self.pinned else ()
        return self.ranked[: self.count] + [arrow for arrow in rest if arrow.ends in self.pinned]

    @property
    def states(self) -> list[int]:
        return sorted({self.centre, *(state for arrow in self.arrows for state in arrow.ends)})

    @property
    def coverage(self) -> float:
        """The percentage of the ranked arrows' traffic that is shown."""

        def traffic(arrows: Iterable[Arrow]) -> float:
            return sum(arrow.traffic for arrow in arrows)

        return 100 * traffic(self.arrows) / traffic(self.ranked) if self.ranked else 100.0
