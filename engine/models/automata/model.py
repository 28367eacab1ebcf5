"""``Automata``: one automaton for each head tag and side, which make a dependency grammar."""

from collections.abc import Iterator, Mapping, Sequence

from engine.models.automata.automaton import POOLED, Automaton, AutomatonKey, Symbols
from engine.models.automata.parser import AutomataParser, DependencyParse
from engine.models.automata.smoothing import UNKNOWN, smooth_automaton, uniform, witten_bell
from engine.support.caching import cached


class Automata(Mapping[AutomatonKey, Automaton]):
    """Maps (tag, "left" or "right") to an automaton as it was learned.

    Args:
        automata: The automata by tag and side. Pooled ones have the tag "".
        roots: The weight of each tag as the head of a sentence.
        smooth: Whether scores and parses come from smoothed copies.
        alphas: The alpha that each automaton was learned with.
    """

    def __init__(
        self,
        automata: Mapping[AutomatonKey, Automaton],
        roots: Mapping[str, float] | None = None,
        smooth: bool = False,
        alphas: Mapping[AutomatonKey, float] | None = None,
    ) -> None:
        self._automata, self.roots = dict(automata), dict(roots or {})
        self.smooth, self.alphas = smooth, dict(alphas or {})

    def __getitem__(self, key: AutomatonKey) -> Automaton:
        return self._automata[key]

    def __iter__(self) -> Iterator[AutomatonKey]:
        return iter(self._automata)

    def __len__(self) -> int:
        return len(self._automata)

    def __repr__(self) -> str:
        return f"<{len(self):,} automata of {self.states:,} states and {self.edges:,} edges>"

    @property
    def states(self) -> int:
        return sum(automaton.states for automaton in self.values())

    @property
    def edges(self) -> int:
        return sum(automaton.edges for automaton in self.values())

    @cached
    def pooled(self) -> bool:
        return any(head == POOLED for head, _ in self)

    @cached
    def alphabet(self) -> frozenset[str]:
        read = (symbol for each in self.values() for moves in each.transitions for symbol in moves)
        return frozenset([*read, *(head for head, _ in self), *self.roots]) - {POOLED}

    @cached
    def in_use(self) -> "Automata":
        """The automata that score and parse: these, or with ``smooth`` their smoothed copies."""
        return self.smoothed if self.smooth else self

    @cached
    def smoothed(self) -> "Automata":
        alphabet = [*sorted(self.alphabet), UNKNOWN]
        blank = Automaton([{}], [0])
        heads = [POOLED] if self.pooled else alphabet
        automata = {
            (head, side): smooth_automaton(self.get((head, side), blank), alphabet)
            for side in sorted({side for _, side in self})
            for head in heads
        }
        return Automata(automata, witten_bell(self.roots, uniform(alphabet)))

    def map_unknown_tags(self, tags: Sequence[str]) -> Symbols:
        """The tags, with each one that is not in the alphabet replaced by ``UNKNOWN``."""
        if self.alphabet.issuperset(tags):
            return tuple(tags)
        return tuple([tag if tag in self.alphabet else UNKNOWN for tag in tags])

    def start(self, tag: str, side: str) -> tuple[AutomatonKey, int] | None:
        """The automaton and the state from which a head's dependents are read."""
        if not self.pooled:
            return ((tag, side), 0) if (tag, side) in self._automata else None
        move = self[POOLED, side].transitions[0].get(tag)
        return ((POOLED, side), move.target) if move else None

    @cached
    def _parser(self) -> AutomataParser:
        tags = sorted(self.alphabet)
        return AutomataParser(self._automata, self.roots, tags, self.start)

    def parse(self, tags: Sequence[str]) -> DependencyParse | None:
        """Find the most probable projective tree over ``tags``, or None if there is none.

        ``tags`` are those of a sentence's words, without punctuation.
        """
        return self.parse_all([tags])[0]

    def parse_all(self, sentences: Sequence[Sequence[str]]) -> list[DependencyParse | None]:
        """As ``parse``, for many sentences and on every core."""
        return self.in_use._parser.parse(list(map(self.map_unknown_tags, sentences)))
