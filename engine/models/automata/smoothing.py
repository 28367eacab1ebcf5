"""Witten-Bell smoothing that keeps an automaton deterministic and adds no state."""

from collections import Counter
from collections.abc import Mapping, Sequence

from engine.models.automata.automaton import Automaton, Transition

# Stands for every tag that the training data did not have.
UNKNOWN = "⟨unseen⟩"


def witten_bell(counts: Mapping[str, float], prior: Mapping[str, float]) -> dict[str, float]:
    """Interpolate counts with a prior, whose weight is the number of distinct outcomes seen."""
    kinds = sum(count > 0 for count in counts.values()) or 1
    total = sum(counts.values()) + kinds
    return {name: (counts.get(name, 0) + kinds * share) / total for name, share in prior.items()}


def uniform(names: Sequence[str]) -> dict[str, float]:
    return dict.fromkeys(names, 1 / len(names))


def smooth_automaton(automaton: Automaton, alphabet: Sequence[str]) -> Automaton:
    """Smooth an automaton: each state backs off to its unigram, and that to a uniform choice.

    A new edge leads where its symbol most often leads. A symbol that was never read loops.
    """
    end = ""
    unigram: dict[str, float] = dict.fromkeys(alphabet, 0) | {end: sum(automaton.stops)}
    arrivals: Counter[tuple[str, int]] = Counter()
    for moves in automaton.transitions:
        for symbol, (target, weight) in moves.items():
            unigram[symbol] += weight
            arrivals[symbol, target] += round(weight)
    usual = dict(arrival for arrival, _ in reversed(arrivals.most_common()))
    prior = witten_bell(unigram, uniform(list(unigram)))
    rows, stops = [], []
    for state, moves in enumerate(automaton.transitions):
        counts = {symbol: move.weight for symbol, move in moves.items()}
        shares = witten_bell(counts | {end: automaton.stops[state]}, prior)
        targets = usual | {symbol: move.target for symbol, move in moves.items()}
        stops.append(shares.pop(end))
        rows.append({name: Transition(targets.get(name, state), p) for name, p in shares.items()})
    return Automaton(rows, stops)
