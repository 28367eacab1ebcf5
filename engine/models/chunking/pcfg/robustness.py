"""Generate robustness rules, which chain partial parses so that every sentence has a parse.

They follow Schmid and Schulte im Walde (2000), section 2.3. A *piece* is a category that may be a
link in the chain.
"""

from collections.abc import Iterator
from itertools import product

from engine.models.chunking.pcfg.grammar import Pcfg, PcfgRule, Robustness

TOP, START, END = "<top>", "<start>", "<end>"
# UNKNOWN tags a word with none of the grammar's tags. REST is the piece for any leftover word.
UNKNOWN, REST = "<unknown>", "<rest>"
MAX_RULES = 500_000
_REST_SHARE = 1e-4
_END_SHARE = 0.2
_ORDERS = {Robustness.UNIGRAM: 1, Robustness.BIGRAM: 2, Robustness.TRIGRAM: 3}


def rule_count(grammar: Pcfg) -> int:
    """Estimate how many robustness rules will be added."""
    return int((len(_weights(grammar)) + 1) ** _ORDERS.get(grammar.robustness, 0))


def generate_top_rules(grammar: Pcfg) -> list[PcfgRule]:
    """Generate the rules that derive START, the grammar's own categories and END from TOP."""
    if grammar.robustness is Robustness.NONE:
        return [PcfgRule(TOP, (START, grammar.start, END), 0, 1)]
    weights = _weights(grammar)
    chain = {1: _unigrams, 2: _bigrams, 3: _trigrams}[_ORDERS[grammar.robustness]]
    leftovers = [PcfgRule(REST, (tag,), 0, 1) for tag in [*_uncovered(grammar), UNKNOWN]]
    return [*chain(weights, _END_SHARE * sum(weights.values())), *leftovers]


def _pieces(grammar: Pcfg) -> dict[str, float]:
    """Return the declared pieces, or else every category that is no unary rule's daughter."""
    if grammar.pieces:
        return dict(grammar.pieces)
    projecting = {rule.daughters[0] for rule in grammar.rules if len(rule.daughters) == 1}
    return dict.fromkeys(sorted(grammar.categories - projecting), 1.0)


def _weights(grammar: Pcfg) -> dict[str, float]:
    pieces = _pieces(grammar)
    return {**pieces, REST: _REST_SHARE * (sum(pieces.values()) or 1)}


def _uncovered(grammar: Pcfg) -> list[str]:
    """The tags that cannot be a piece by themselves."""
    covered = set(_pieces(grammar))
    unary = [(rule.mother, rule.daughters[0]) for rule in grammar.rules if len(rule.daughters) == 1]
    while below := {daughter for mother, daughter in unary if mother in covered} - covered:
        covered |= below
    return sorted(grammar.tags - covered)


def _unigrams(weights: dict[str, float], ending: float) -> Iterator[PcfgRule]:
    yield PcfgRule(TOP, (START, "<X>"), 0, 1)
    yield PcfgRule("<X>", (END,), 0, ending)
    for piece, weight in weights.items():
        yield PcfgRule("<X>", (piece, "<X>"), 0, weight)


def _bigrams(weights: dict[str, float], ending: float) -> Iterator[PcfgRule]:
    for piece, weight in weights.items():
        yield PcfgRule(TOP, (START, f"<|{piece}>"), 0, weight)
        yield PcfgRule(f"<|{piece}>", (piece, f"<{piece}|>"), 0, 1)
        yield PcfgRule(f"<{piece}|>", (END,), 0, ending)
    for piece, following in product(weights, repeat=2):
        yield PcfgRule(f"<{piece}|>", (f"<|{following}>",), 0, weights[following])


def _trigrams(weights: dict[str, float], ending: float) -> Iterator[PcfgRule]:
    for piece, weight in weights.items():
        yield PcfgRule(TOP, (START, f"<{START}|{piece}>"), 0, weight)
    for before, piece in product([START, *weights], weights):
        mother = f"<{before}|{piece}>"
        yield PcfgRule(mother, (piece, END), 0, ending)
        for following, weight in weights.items():
            yield PcfgRule(mother, (piece, f"<{piece}|{following}>"), 0, weight)
