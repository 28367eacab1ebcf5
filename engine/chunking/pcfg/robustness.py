"""Generate robustness rules, which chain partial parses so that every sentence has a parse.

They follow Schmid and Schulte im Walde (2000), section 2.3. A *piece* is a category that may be a
link in the chain.
"""

from collections.abc import Iterator
from itertools import product

from engine.chunking.pcfg.grammar import Grammar, Robustness, Rule

TOP, START, END = "<top>", "<start>", "<end>"
# UNKNOWN tags a word with none of the grammar's tags. REST is the piece for any leftover word.
UNKNOWN, REST = "<unknown>", "<rest>"
MOST_RULES = 500_000
_REST_SHARE = 1e-4
_END_SHARE = 0.2
_ORDERS = {Robustness.UNIGRAM: 1, Robustness.BIGRAM: 2, Robustness.TRIGRAM: 3}


def rule_count(grammar: Grammar) -> int:
    """Estimate how many robustness rules will be added."""
    return int((len(_weights(grammar)) + 1) ** _ORDERS.get(grammar.robustness, 0))


def added_rules(grammar: Grammar) -> list[Rule]:
    """Generate the rules that derive START, the grammar's own categories and END from TOP."""
    if grammar.robustness is Robustness.NONE:
        return [Rule(TOP, (START, grammar.start, END), 0, 1)]
    weights = _weights(grammar)
    chain = {1: _unigrams, 2: _bigrams, 3: _trigrams}[_ORDERS[grammar.robustness]]
    leftovers = [Rule(REST, (tag,), 0, 1) for tag in [*_uncovered(grammar), UNKNOWN]]
    return [*chain(weights, _END_SHARE * sum(weights.values())), *leftovers]


def _pieces(grammar: Grammar) -> dict[str, float]:
    """Return the declared pieces, or else every category that is no unary rule's daughter."""
    if grammar.pieces:
        return dict(grammar.pieces)
    projecting = {rule.daughters[0] for rule in grammar.rules if len(rule.daughters) == 1}
    return dict.fromkeys(sorted(grammar.categories - projecting), 1.0)


def _weights(grammar: Grammar) -> dict[str, float]:
    pieces = _pieces(grammar)
    return {**pieces, REST: _REST_SHARE * (sum(pieces.values()) or 1)}


def _uncovered(grammar: Grammar) -> list[str]:
    """The tags that cannot be a piece by themselves."""
    covered = set(_pieces(grammar))
    unary = [(rule.mother, rule.daughters[0]) for rule in grammar.rules if len(rule.daughters) == 1]
    while below := {daughter for mother, daughter in unary if mother in covered} - covered:
        covered |= below
    return sorted(grammar.tags - covered)


def _unigrams(weights: dict[str, float], ending: float) -> Iterator[Rule]:
    yield Rule(TOP, (START, "<X>"), 0, 1)
    yield Rule("<X>", (END,), 0, ending)
    for piece, weight in weights.items():
        yield Rule("<X>", (piece, "<X>"), 0, weight)


def _bigrams(weights: dict[str, float], ending: float) -> Iterator[Rule]:
    for piece, weight in weights.items():
        yield Rule(TOP, (START, f"<|{piece}>"), 0, weight)
        yield Rule(f"<|{piece}>", (piece, f"<{piece}|>"), 0, 1)
        yield Rule(f"<{piece}|>", (END,), 0, ending)
    for piece, following in product(weights, repeat=2):
        yield Rule(f"<{piece}|>", (f"<|{following}>",), 0, weights[following])


def _trigrams(weights: dict[str, float], ending: float) -> Iterator[Rule]:
    for piece, weight in weights.items():
        yield Rule(TOP, (START, f"<{START}|{piece}>"), 0, weight)
    for before, piece in product([START, *weights], weights):
        mother = f"<{before}|{piece}>"
        yield Rule(mother, (piece, END), 0, ending)
        for following, weight in weights.items():
            yield Rule(mother, (piece, f"<{piece}|{following}>"), 0, weight)
