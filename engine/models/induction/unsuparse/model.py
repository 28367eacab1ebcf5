"""The trained unsuParse+ model, which parses by applying its rules in the order of learning."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from engine.data.corpus.labels import INDUCED_LABEL
from engine.data.corpus.spans import Spans
from engine.data.corpus.tagset import Tagset
from engine.data.corpus.text import Text
from engine.models.induction.symbol_stream import (
    RESERVED,
    SymbolAlphabet,
    phrase_name,
    spans_from_stream,
)
from engine.models.induction.unsuparse.rewriting import apply_rules, build_items
from engine.models.induction.unsuparse.rules import StopReason, UnsuparseRule
from engine.models.induction.unsuparse.word_pairs import WordPairs
from engine.support.arrays import Flags, Ints
from engine.support.caching import cached


@dataclass(frozen=True, eq=False)
class RuleModel:
    """A trained unsuParse+ model. Phrase symbols are numbered after those of the alphabet."""

    alphabet: SymbolAlphabet
    rules: tuple[UnsuparseRule, ...]
    word_pairs: WordPairs
    stop: StopReason
    flat_gaps: bool

    @cached
    def names(self) -> list[str]:
        """Each symbol as it is written in a rule."""
        tags = [name or "(no tag)" for name in self.alphabet.names]
        return [*tags, *map(phrase_name, range(self._phrase_count))]

    @cached
    def labels(self) -> list[str]:
        """Each symbol as it is written in a tree.

        A phrase that is named after a tag is X-NN, of category X: the tag may well be NP.
        """
        tags = self.alphabet.names
        headed = [
            f"{INDUCED_LABEL}-{tag}" if tag else INDUCED_LABEL for tag in tags[len(RESERVED) :]
        ]
        return [*[INDUCED_LABEL] * len(RESERVED), *headed, *self.names[len(tags) :]]

    def format_rule(self, rule: UnsuparseRule) -> str:
        """Format a rule for display, as in "NN ← JJ NN"."""
        parts = (" … " if rule.gap else " ").join(self.names[part] for part in rule.parts)
        return f"{self.names[rule.label]} ← {parts}"

    def up_to(self, count: int) -> "RuleModel":
        """The model as it was after so many rules."""
        return replace(self, rules=self.rules[:count])

    def rules_used(self, text: Text) -> list[int]:
        """The indices of the rules that make a phrase in this text."""
        used: list[int] = np.unique(self._phrases(text.content)[:, 0]).tolist()
        return used

    def parse(self, text: Text) -> Spans:
        rule, start, end = self._phrases(text.content).T
        spans = spans_from_stream(text.content, start, end, rule)
        if self.flat_gaps:
            spans = spans.where(~self._closes_a_gap(spans))
        labels = np.array([each.label for each in self.rules], np.int32)
        return replace(spans, label=labels[spans.label], names=self.labels)

    def as_data(self) -> dict[str, Any]:
        return {
            **self.alphabet.as_data(),
            "rules": self.rules,
            "stop": self.stop.name,
            "flat_gaps": self.flat_gaps,
            "words": self.word_pairs.words,
            "word_pairs": self.word_pairs.keys,
            "word_significance": self.word_pairs.significance,
        }

    @staticmethod
    def from_data(data: Mapping[str, Any], tagset: Tagset) -> "RuleModel":
        rules = tuple(
            UnsuparseRule(label, tuple(parts), head, gap, score, cosine, count, tuple(examples))
            for label, parts, head, gap, score, cosine, count, examples in data["rules"]
        )
        keys, scores = np.array(data["word_pairs"], "i8"), np.array(data["word_significance"], "f8")
        alphabet = SymbolAlphabet.from_data(data)
        # The rewriting kernel checks no index, so the symbols are validated here.
        symbols = range(len(RESERVED), len(alphabet.names) + len(rules))
        if len(keys) != len(scores) or not all(
            len(rule.parts) > 1 and all(symbol in symbols for symbol in (rule.label, *rule.parts))
            for rule in rules
        ):
            raise ValueError("the rules do not fit the symbols")
        pairs = WordPairs(tuple(data["words"]), keys, scores)
        return RuleModel(alphabet, rules, pairs, StopReason[data["stop"]], bool(data["flat_gaps"]))

    @property
    def _phrase_count(self) -> int:
        return len({rule.label for rule in self.rules if rule.label >= len(self.alphabet.names)})

    def _closes_a_gap(self, by_rule: Spans) -> Flags:
        """Which spans are endocentric, and the last part of a phrase made across a gap."""
        headed = np.array([rule.is_endocentric for rule in self.rules], np.bool_)
        gapped = np.array([rule.gap > 0 for rule in self.rules], np.bool_)
        within = by_rule.parents()
        parent = np.maximum(within, 0) + by_rule.offsets[by_rule.sentence]
        last: Flags = (within >= 0) & (by_rule.end == by_rule.end[parent])
        return last & headed[by_rule.label] & gapped[by_rule.label[parent]]

    def _phrases(self, content: Text) -> Ints:
        items = build_items(self.alphabet.stream(content), self.word_pairs.stream(content))
        return apply_rules(items, self.rules, self.word_pairs).phrases
