"""Small random grammars, and every parse under them, found the slow and obvious way."""

from collections import Counter
from functools import cache
from itertools import combinations, pairwise, product
from math import prod
from typing import NamedTuple

from engine.models.chunking.pcfg.lattice import Token
from engine.models.chunking.pcfg.notation import read_grammar

CATEGORIES, TAGS = "SABC", "xy"


class Parse(NamedTuple):
    """``uses`` has, for each rule applied, its index and the position of each daughter's head."""

    probability: float
    chunks: frozenset
    uses: tuple
    head: int


def random_grammar(random):
    """Rules of one to three daughters with any head. A and B are chunks."""
    lines = ["@chunks A B"]
    for at, mother in enumerate(CATEGORIES):
        bodies = [[random.choice(TAGS)], [random.choice(CATEGORIES[at + 1 :] + TAGS)]]
        bodies += [random.choices(CATEGORIES + TAGS, k=k) for k in (2, random.choice([2, 3]))]
        for body in bodies:
            body[random.randrange(len(body))] += "'"
            lines.append(f"{mother} -> {' '.join(body)} [{random.uniform(0.1, 1)}]")
    return read_grammar("\n".join(lines))


def random_sentence(random, length):
    """Half the words are ambiguous. No tag's words weigh more than 1 together."""
    words = {"p": {"x": 0.5}, "q": {"y": 0.4}, "r": {"x": 0.2, "y": 0.3}, "s": {"x": 0.3, "y": 0.1}}
    return [Token(word, words[word]) for word in random.choices("pqrs", k=length)]


def every_parse(grammar, tokens):
    totals = Counter()
    for rule in grammar.rules:
        totals[rule.mother] += rule.weight

    @cache
    def parses(symbol, start, end):
        if symbol not in totals:
            weight = tokens[start].tags.get(symbol) if end == start + 1 else None
            return [Parse(weight, frozenset(), (), start)] if weight else []
        own = {(start, end, symbol)} if symbol in grammar.chunks else set()
        return [
            Parse(
                rule.weight / totals[symbol] * prod(child.probability for child in children),
                frozenset(own.union(*(child.chunks for child in children))),
                sum((c.uses for c in children), ((index, tuple(c.head for c in children)),)),
                children[rule.head].head,
            )
            for index, rule in enumerate(grammar.rules)
            if rule.mother == symbol
            for cuts in combinations(range(start + 1, end), len(rule.daughters) - 1)
            for children in daughters(rule.daughters, pairwise([start, *cuts, end]))
        ]

    def daughters(symbols, spans):
        return product(*(parses(name, *span) for name, span in zip(symbols, spans, strict=True)))

    return parses(grammar.start, 0, len(tokens))


def chunk_sets(parses):
    """The exact probability of each set of chunks."""
    sums = Counter()
    for parse in parses:
        sums[parse.chunks] += parse.probability
    return sums


def cases(random, count, lengths=(2, 3, 4, 5)):
    """So many grammars, each with a sentence that it can parse and all the parses."""
    while count:
        grammar, tokens = random_grammar(random), random_sentence(random, random.choice(lengths))
        if parses := every_parse(grammar, tokens):
            count -= 1
            yield grammar, tokens, parses
