"""Build an n-gram model as an automaton, with a state for each history."""

from collections import Counter, defaultdict
from collections.abc import Mapping

from engine.models.automata.automaton import Automaton, Symbols, build_automaton


def ngram_automaton(sample: Mapping[Symbols, int], order: int) -> Automaton:
    """``order`` is the number of symbols that a state remembers.

    >>> ngram_automaton({("JJ", "JJ", "DT"): 1}, order=1)
    <Automaton of 3 states and 3 edges>
    """
    moves: dict[Symbols, dict[str, tuple[Symbols, int]]] = defaultdict(dict)
    stops: Counter[Symbols] = Counter()
    for symbols, count in sample.items():
        history: Symbols = ()
        for symbol in symbols:
            following = (*history, symbol)[-order:] if order else ()
            _, before = moves[history].get(symbol, (following, 0))
            moves[history][symbol] = following, before + count
            history = following
        stops[history] += count
    return build_automaton(moves, stops, ())
