"""The trained smallest grammar, which generates exactly its corpus, and parsing with its rules."""

from collections.abc import Mapping
from dataclasses import dataclass
from graphlib import TopologicalSorter
from typing import Any, NamedTuple

import numpy as np

from engine.data.corpus.spans import Spans
from engine.data.corpus.tagset import Tagset
from engine.data.corpus.text import Text
from engine.models.induction.smallest_grammar.parsing import (
    MinimalParser,
    String,
    expand_rules,
    split_stream,
)
from engine.models.induction.smallest_grammar.repeats import saving
from engine.models.induction.symbol_stream import (
    BOUNDARY,
    UNKNOWN,
    SymbolAlphabet,
    encode_symbols,
    phrase_name,
    spans_from_stream,
    with_boundaries,
)
from engine.models.induction.tag_masks import is_placeholder
from engine.support.arrays import Ints, Longs, gather, offsets_from
from engine.support.caching import cached
from engine.support.formatting import format_count


class ListedRule(NamedTuple):
    name: str
    right_side: str
    uses: int
    saving: int
    expansion: str


def terminal_stream(content: Text, alphabet: SymbolAlphabet, over_words: bool) -> Ints:
    if not over_words:
        return alphabet.stream(content)
    terminals = encode_symbols(content.words, content.vocabulary, alphabet.numbers)
    terminals[is_placeholder(content)] = UNKNOWN
    return with_boundaries(terminals, content.offsets)


@dataclass(frozen=True, eq=False)
class SmallestGrammar:
    """A straight-line grammar of a corpus.

    ``sentences`` and the rules' right-hand ``sides`` are streams of symbols. The rules' symbols are
    numbered after those of the alphabet.
    """

    alphabet: SymbolAlphabet
    over_words: bool
    sentences: Ints
    sides: Ints

    @property
    def size(self) -> int:
        """The symbols of all right sides and sentences, and one more for each of them."""
        return len(self.sentences) + len(self.sides) - 2

    @cached
    def corpus_size(self) -> int:
        """The size of the grammar that only lists the sentences."""
        return int(self._widths[self.sentences].sum()) - 1

    @property
    def rule_count(self) -> int:
        return len(self._labels)

    def expanded(self) -> list[list[str]]:
        """The sentences that the grammar generates."""
        names = self.alphabet.names
        strings = [*((terminal,) for terminal in range(len(names))), *self._repeats]
        return [
            [names[terminal] for symbol in sentence for terminal in strings[symbol]]
            for sentence in split_stream(self.sentences)
        ]

    @cached
    def listing(self) -> list[ListedRule]:
        """The rules, those that save most first."""
        names = [*self.alphabet.names, *self._labels]
        counts = np.bincount(np.concatenate([self.sentences, self.sides]), minlength=len(names))
        uses = counts[len(self.alphabet.names) :].tolist()

        def spelled(string: String) -> str:
            return " ".join(names[symbol] for symbol in string)

        rows = zip(self._labels, split_stream(self.sides), uses, self._repeats, strict=True)
        rules = [
            ListedRule(name, spelled(side), used, int(saving(len(side), used)), spelled(repeat))
            for name, side, used, repeat in rows
        ]
        return sorted(rules, key=lambda rule: -rule.saving)

    def remarks(self, text: Text) -> list[str]:
        return [
            f"The grammar has size {self.size:,}, with {format_count(self.rule_count, 'rule')}. "
            f"The corpus that it was learned from has size {self.corpus_size:,}."
        ]

    def parse(self, text: Text) -> Spans:
        content, first_rule = text.content, len(self.alphabet.names)
        symbols = self._parser.parse(terminal_stream(content, self.alphabet, self.over_words))
        start = offsets_from(self._widths[symbols])[:-1]
        levels = []
        while len(symbols):
            start, symbols = start[symbols >= first_rule], symbols[symbols >= first_rule]
            levels.append((start, start + self._widths[symbols], symbols - first_rule))
            offsets, rows = gather(self._side_offsets, symbols - first_rule)
            symbols = self._side_symbols[rows]
            before = offsets_from(self._widths[symbols])
            start = np.repeat(start - before[offsets[:-1]], np.diff(offsets)) + before[:-1]
        start, end, rule = map(np.concatenate, zip(*levels, strict=True))
        return spans_from_stream(content, start, end, rule, self._labels)

    def as_data(self) -> dict[str, Any]:
        streams = {"sentences": self.sentences, "sides": self.sides}
        return {**self.alphabet.as_data(), "over_words": self.over_words, **streams}

    @staticmethod
    def from_data(data: Mapping[str, Any], tagset: Tagset) -> "SmallestGrammar":
        alphabet = SymbolAlphabet.from_data(data)
        sentences, sides = (np.array(data[name], np.int32) for name in ("sentences", "sides"))
        rules = dict(enumerate(split_stream(sides), len(alphabet.names)))
        symbols = np.concatenate([sentences, sides])
        if symbols.min() < 0 or symbols.max() >= len(alphabet.names) + len(rules):
            raise ValueError("a symbol has no rule")
        TopologicalSorter(rules).prepare()  # Rules that go in a circle raise a ValueError.
        return SmallestGrammar(alphabet, bool(data["over_words"]), sentences, sides)

    @cached
    def _repeats(self) -> list[String]:
        return expand_rules(split_stream(self.sides), len(self.alphabet.names))

    @cached
    def _parser(self) -> MinimalParser:
        return MinimalParser(self._repeats, len(self.alphabet.names))

    @cached
    def _labels(self) -> list[str]:
        return [phrase_name(rule) for rule in range(len(self._repeats))]

    @cached
    def _widths(self) -> Longs:
        return np.array([1] * len(self.alphabet.names) + list(map(len, self._repeats)), np.int64)

    @cached
    def _side_symbols(self) -> Ints:
        symbols: Ints = self.sides[self.sides != BOUNDARY]
        return symbols

    @cached
    def _side_offsets(self) -> Longs:
        edges = np.flatnonzero(self.sides == BOUNDARY)
        return edges - np.arange(len(edges))
