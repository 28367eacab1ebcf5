"""Exact projective dependency parsing with automata, using the kernels in ``chart``."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from engine.models.automata.automaton import SIDES, Automaton, AutomatonKey
from engine.models.automata.chart import NEVER, AutomataTables, viterbi_parse
from engine.support.arrays import Floats, Longs, offsets_from
from engine.support.parallel import parallel_map

# The chart of a longer sentence could take gigabytes.
MAX_PARSE_WORDS = 300
_BATCH = 100


class DependencyParse(NamedTuple):
    """Each word's head, counted from 0, with -1 for the root."""

    heads: tuple[int, ...]
    log2_probability: float


class AutomataParser:
    """A dependency parser for a family of automata.

    Args:
        roots: The weight of each tag as the head of a sentence.
        start: Gives the automaton and state that read a tag's dependents on one side.
    """

    def __init__(
        self,
        automata: Mapping[AutomatonKey, Automaton],
        roots: Mapping[str, float],
        tags: Sequence[str],
        start: Callable[[str, str], tuple[AutomatonKey, int] | None],
    ) -> None:
        self._numbers = numbers = {tag: number for number, tag in enumerate(tags)}
        first, count = {}, 0
        for key, automaton in automata.items():
            first[key], count = count, count + automaton.states
        targets = np.full((len(tags), count), -1, np.int64)
        weights, stops = np.zeros((count, len(tags))), np.zeros(count)
        for key, automaton in automata.items():
            for state, moves in enumerate(automaton.transitions, first[key]):
                for symbol, (target, weight) in moves.items():
                    targets[numbers[symbol], state] = first[key] + target
                    weights[state, numbers[symbol]] = weight
            stops[first[key] : first[key] + automaton.states] = automaton.stops
        starts = np.full((2, len(tags)), -1, np.int64)
        for side, name in enumerate(SIDES):
            for tag, number in numbers.items():
                if place := start(tag, name):
                    starts[side, number] = first[place[0]] + place[1]
        self._heads = {tag for tag, number in numbers.items() if starts[:, number].min() >= 0}
        totals = weights.sum(axis=1) + stops
        root_weights = np.array([roots.get(tag, 0) for tag in tags], np.float64)
        shares = weights.T / totals, stops / totals, root_weights / (root_weights.sum() or 1)
        with np.errstate(divide="ignore"):
            self._tables = AutomataTables(
                starts, targets, *(np.log2(each, order="C") for each in shares)
            )

    def parse(self, sentences: Sequence[Sequence[str]]) -> list[DependencyParse | None]:
        """Parse on every core. A sentence that is empty, too long or rejected gives None."""
        places = [
            at
            for at, tags in enumerate(sentences)
            if 0 < len(tags) <= MAX_PARSE_WORDS and self._heads.issuperset(tags)
        ]
        batches = [
            self._encode([sentences[at] for at in places[start : start + _BATCH]])
            for start in range(0, len(places), _BATCH)
        ]
        results: list[tuple[Longs, Floats]] = []
        parallel_map(partial(viterbi_parse, self._tables), batches, results.append)
        parses: list[DependencyParse | None] = [None] * len(sentences)
        place = iter(places)
        for (offsets, _), (found, scores) in zip(batches, results, strict=True):
            heads = tuple(found.tolist())
            for (start, end), score in zip(
                pairwise(offsets.tolist()), scores.tolist(), strict=True
            ):
                parses[next(place)] = (
                    DependencyParse(heads[start:end], score) if score > NEVER else None
                )
        return parses

    def _encode(self, sentences: list[Sequence[str]]) -> tuple[Longs, Longs]:
        tags = map(self._numbers.__getitem__, chain.from_iterable(sentences))
        return offsets_from(list(map(len, sentences))), np.fromiter(tags, np.int64)
