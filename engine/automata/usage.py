"""Find the sentences that use a given transition of an automaton."""

from functools import cache

from engine.automata.automaton import POOLED, Automaton, Key, Symbols
from engine.automata.excerpt import Ends
from engine.automata.samples import Material


def sentences_using(material: Material, key: Key, automaton: Automaton, ends: Ends) -> list[int]:
    """The sentences, by index in their corpus, with a body that goes from one state to another."""

    @cache
    def passes(symbols: Symbols) -> bool:
        return any((step.source, step.target) == ends for step in automaton.path(symbols).steps)

    head, side = key
    return [
        tree.index
        for tree, bodies in zip(material.trees, material.bodies, strict=True)
        if any(
            body.side == side and head in (body.head, POOLED) and passes(body.as_read(not head)[1])
            for body in bodies
        )
    ]
