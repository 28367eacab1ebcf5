"""Describe an automaton's states, arrows and paths in plain words, for display."""

from collections.abc import Collection

from engine.models.automata.automaton import Automaton, AutomatonPath, Symbols
from engine.models.automata.excerpt import Arrow

_LISTED = 24


def _shortest_prefix(automaton: Automaton, goal: int) -> Symbols:
    ways: dict[int, Symbols] = {0: ()}
    queue = [0]
    for state in queue:
        for symbol, (target, _) in automaton.transitions[state].items():
            if target not in ways:
                ways[target] = (*ways[state], symbol)
                queue.append(target)
        if goal in ways:
            break
    return ways.get(goal, ())


def describe_state(automaton: Automaton, state: int) -> str:
    way = (
        f"first reached by {' '.join(_shortest_prefix(automaton, state))}" if state else "the start"
    )
    stop = automaton.stop(state)
    ending = f"A sequence ends here with probability {stop:.3g}." if stop else "Nothing ends here."
    return f"State {state}: {way}\n{ending}"


def describe_arrow(arrow: Arrow) -> str:
    lines = [f"From state {arrow.source} to state {arrow.target}"]
    lines += [f"{step.symbol}  {step.probability:.3g}" for step in arrow.steps[:_LISTED]]
    rest = [step.symbol for step in arrow.steps[_LISTED:]]
    return "\n".join([*lines, f"and {' '.join(rest)}"] if rest else lines)


def describe_path(path: AutomatonPath, alphabet: Collection[str]) -> str:
    """Say how a path's probability comes about, or where the path fails.

    >>> from engine.models.automata.automaton import Transition
    >>> automaton = Automaton([{"DT": Transition(1, 1)}, {}], [1, 1])
    >>> describe_path(automaton.path(["DT"]), {"DT"})
    'Probability 0.5 = DT 0.5 × end 1'
    >>> describe_path(automaton.path(["DT", "DT"]), {"DT"})
    'Fails after DT: state 1 has no edge for DT.'
    """
    if path.accepted:
        factors = [f"{step.symbol} {step.probability:.2g}" for step in path.steps]
        return (
            f"Probability {path.probability:.3g} = {' × '.join([*factors, f'end {path.stop:.2g}'])}"
        )
    where = f"after {' '.join(step.symbol for step in path.steps)}" if path.steps else "at once"
    if path.blocked is None:
        return f"Fails {where}: no sequence ends in state {path.state}."
    if path.blocked not in alphabet:
        return f"Fails {where}: {path.blocked} is not among the tags that were learned."
    return f"Fails {where}: state {path.state} has no edge for {path.blocked}."
