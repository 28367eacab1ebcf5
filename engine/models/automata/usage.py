"""Find the sentences that use a given transition of an automaton."""

from functools import cache

from engine.models.automata.automaton import POOLED, Automaton, AutomatonKey, Symbols
from engine.models.automata.excerpt import Ends
from engine.models.automata.rule_bodies import BodyDataset


def sentences_using(
    material: BodyDataset, key: AutomatonKey, automaton: Automaton, ends: Ends
) -> list[int]:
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
