"""A probabilistic deterministic finite automaton."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from engine.support.caching import cached

LEFT, RIGHT, CHILDREN = "left", "right", "children"
SIDES = (LEFT, RIGHT)
# In place of a tag, for an automaton that all heads share. It reads the head's tag first.
POOLED = ""

Symbols = tuple[str, ...]
AutomatonKey = tuple[str, str]


class Transition(NamedTuple):
    """An outgoing transition: the state that it leads to, and its count or probability."""

    target: int
    weight: float


class PathStep(NamedTuple):
    """A transition with its source, its symbol and its normalised probability."""

    source: int
    symbol: str
    target: int
    probability: float


class AutomatonPath(NamedTuple):
    """The run of an automaton over a sequence.

    Attributes:
        steps: The transitions that could be taken.
        stop: The probability of ending after them.
        blocked: The symbol for which there was no transition, if any.
    """

    steps: tuple[PathStep, ...]
    stop: float
    blocked: str | None = None

    @property
    def state(self) -> int:
        return self.steps[-1].target if self.steps else 0

    @property
    def accepted(self) -> bool:
        return self.blocked is None and self.stop > 0

    @property
    def probability(self) -> float:
        return math.prod(step.probability for step in self.steps) * self.stop * self.accepted


@dataclass(frozen=True, eq=False, repr=False)
class Automaton:
    """A probabilistic deterministic finite automaton, which starts in state 0.

    ``transitions`` has each state's arrows by symbol, and ``stops`` its weight of ending
    there. Weights are counts or probabilities, and are normalised within each state.

    >>> adjectives = Automaton([{"JJ": Transition(0, 1), "DT": Transition(1, 2)}, {}], stops=[1, 2])
    >>> adjectives.probability(["JJ", "DT"]), adjectives.probability(["DT", "JJ"])
    (0.125, 0.0)
    """

    transitions: Sequence[Mapping[str, Transition]]
    stops: Sequence[float]

    @property
    def states(self) -> int:
        return len(self.stops)

    @property
    def edges(self) -> int:
        return sum(map(len, self.transitions))

    @cached
    def totals(self) -> list[float]:
        return [
            stop + sum([move.weight for move in moves.values()])
            for moves, stop in zip(self.transitions, self.stops, strict=True)
        ]

    def stop(self, state: int) -> float:
        """The probability of ending in a state."""
        return self.stops[state] / self.totals[state]

    def steps(self, state: int) -> Iterator[PathStep]:
        total = self.totals[state]
        for symbol, (target, weight) in self.transitions[state].items():
            yield PathStep(state, symbol, target, weight / total)

    def path(self, symbols: Sequence[str]) -> AutomatonPath:
        state, steps = 0, list[PathStep]()
        for symbol in symbols:
            if (move := self.transitions[state].get(symbol)) is None:
                return AutomatonPath(tuple(steps), self.stop(state), symbol)
            steps.append(PathStep(state, symbol, move.target, move.weight / self.totals[state]))
            state = move.target
        return AutomatonPath(tuple(steps), self.stop(state))

    def probability(self, symbols: Sequence[str]) -> float:
        """The probability of exactly these ``symbols``. Dependents go from the head outwards."""
        return self.path(symbols).probability

    def bits(self, symbols: Sequence[str]) -> float:
        """The negated log2 probability, which is infinite for a sequence that is not accepted."""
        state, bits, totals = 0, 0.0, self.totals
        for symbol in symbols:
            if (move := self.transitions[state].get(symbol)) is None:
                return math.inf
            bits += math.log2(totals[state] / move.weight)
            state = move.target
        return bits - math.log2(self.stop(state)) if self.stops[state] else math.inf

    def to_networkx(self) -> Any:
        """Convert to a NetworkX ``MultiDiGraph``.

        Nodes have ``start`` and ``stop``. Edges are keyed by their symbol, and have ``symbol``,
        ``probability`` and ``count``.
        """
        import networkx

        graph: Any = networkx.MultiDiGraph()
        for state in range(self.states):
            graph.add_node(state, start=state == 0, stop=self.stop(state))
        for state, moves in enumerate(self.transitions):
            for _, symbol, target, share in self.steps(state):
                count = moves[symbol].weight
                graph.add_edge(state, target, symbol, symbol=symbol, probability=share, count=count)
        return graph

    def __repr__(self) -> str:
        return f"<Automaton of {self.states:,} states and {self.edges:,} edges>"


def build_automaton(
    moves: Mapping[Any, Mapping[str, tuple[Any, int]]], stops: Any, start: Any
) -> Automaton:
    """Build an automaton from states with any names.

    States are numbered breadth first from ``start``, along the most frequent edge first.
    """
    numbers, queue, rows = {start: 0}, [start], []
    for state in queue:
        row = {}
        for symbol, (target, count) in sorted(moves[state].items(), key=lambda m: (-m[1][1], m[0])):
            if target not in numbers:
                numbers[target] = len(queue)
                queue.append(target)
            row[symbol] = Transition(numbers[target], count)
        rows.append(row)
    return Automaton(rows, [stops[state] for state in queue])


def automaton_title(key: AutomatonKey) -> str:
    """Describe in words the automaton with this key.

    >>> tuple(map(automaton_title, [("NN", LEFT), ("NP", CHILDREN), (POOLED, RIGHT)]))
    ('left dependents of NN', 'children of NP', 'right dependents of any head')
    """
    head, side = key
    if side == CHILDREN:
        return f"children of {head or 'any phrase'}"
    return f"{side} dependents of {head or 'any head'}"
