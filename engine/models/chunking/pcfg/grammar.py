"""A context-free grammar with weighted rules, each with a head."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from engine.support.caching import cached


class Robustness(StrEnum):
    """The n-gram order of the robustness rules, which chain partial parses of a sentence."""

    NONE = "none"
    UNIGRAM = "unigram"
    BIGRAM = "bigram"
    TRIGRAM = "trigram"


class PcfgRule(NamedTuple):
    """A weighted rule. ``head`` indexes ``daughters``. A generated rule has no ``line``."""

    mother: str
    daughters: tuple[str, ...]
    head: int
    weight: float
    line: int | None = None


@dataclass(frozen=True)
class Pcfg:
    """A weighted grammar. A symbol that no rule builds is a tag.

    Weights are relative to those of the other rules with the same mother. ``pieces`` are the
    categories that robustness rules chain together, with their weights.
    """

    rules: tuple[PcfgRule, ...]
    start: str
    chunks: tuple[str, ...] = ()
    robustness: Robustness = Robustness.NONE
    pieces: Mapping[str, float] = field(default_factory=dict)

    @cached
    def categories(self) -> frozenset[str]:
        return frozenset(rule.mother for rule in self.rules)

    @cached
    def tags(self) -> frozenset[str]:
        used = {daughter for rule in self.rules for daughter in rule.daughters}
        return frozenset((used | set(self.pieces)) - self.categories)

    def chunk_label(self, symbol: str) -> int:
        """Return a symbol's index in ``chunks``, or -1. ``NC.Nom`` also covers ``NC.Nom.Sg``."""
        fitting = [name for name in self.chunks if f"{symbol}.".startswith(f"{name}.")]
        return self.chunks.index(max(fitting, key=len)) if fitting else -1
