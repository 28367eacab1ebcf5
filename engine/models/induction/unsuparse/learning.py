"""Training unsuParse+: learn one rule at a time, and rewrite the corpus with it.

Each round makes a rule of the most significant valid pattern. Unless its first and last symbols are
the same, the first then counts as likelier to start a phrase, and the last as likelier to end one.
The phrase is labelled by its contexts, and a new label starts with no preference for either end.
"""

from dataclasses import dataclass

import numpy as np

from engine.models.induction.base import Evidence
from engine.models.induction.symbol_stream import (
    BOUNDARY,
    SymbolAlphabet,
    sample_examples,
    with_boundaries,
)
from engine.models.induction.unsuparse.candidates import PatternSearch, edge_preferences
from engine.models.induction.unsuparse.labelling import choose_label
from engine.models.induction.unsuparse.model import RuleModel
from engine.models.induction.unsuparse.rewriting import SYMBOL, apply_rules, build_items
from engine.models.induction.unsuparse.rules import StopReason, UnsuparseRule
from engine.models.induction.unsuparse.word_pairs import WordPairs
from engine.support.formatting import format_count
from engine.support.options import option
from engine.support.progress import Progress


@dataclass(frozen=True)
class RuleOptions:
    phi: float = option(
        0.3,
        "How strongly a phrase's first symbol must prefer to start, and its last to end.",
        low=0.001,
        high=1000,
    )
    delta: float = option(
        0.8,
        "The smaller, the more a new rule adds to those preferences of its first and last symbol.",
        low=0.01,
        high=0.99,
    )
    similarity: float = option(
        0.9, "The cosine at which a phrase takes its head's label, or another's.", low=0.01, high=1
    )
    gap: int = option(
        2, "How many symbols may stand between two that depend on each other.", low=0, high=10
    )
    flat_gaps: bool = option(
        True, "Keep a phrase flat from an article to its noun: [the old cat], not [the [old cat]]."
    )
    max_rules: int = option(200, "Stop after so many rules.", low=1, high=2000)
    min_significance: float = option(
        0.01, "Stop when significance falls below this share of the highest.", low=0, high=1
    )


def learn(evidence: Evidence, options: RuleOptions) -> RuleModel:
    content = evidence.text.content
    alphabet, pairs = SymbolAlphabet.of_tags(content, "unsuParse+"), WordPairs.learn(content)
    items = build_items(alphabet.stream(content), pairs.stream(content))
    words = with_boundaries(content.words, content.offsets)
    preference = edge_preferences(items[:, SYMBOL].astype(np.int64), len(alphabet.names))
    rules: list[UnsuparseRule] = []

    def finished(stop: StopReason) -> RuleModel:
        return RuleModel(alphabet, tuple(rules), pairs, stop, options.flat_gaps)

    while True:
        curve = [rule.significance for rule in rules]
        evidence.report(Progress(format_count(len(rules), "rule"), {"Significance": curve}))
        stream = items[:, SYMBOL].astype(np.int64)
        if not ((stream[:-1] != BOUNDARY) & (stream[1:] != BOUNDARY)).any():
            return finished(StopReason.COMPLETE)
        if len(rules) == options.max_rules:
            return finished(StopReason.LIMIT)
        significance, gap, parts = PatternSearch(stream, preference, options.phi).best(options.gap)
        if not parts:
            return finished(StopReason.EXHAUSTED)
        if significance < options.min_significance * max(curve, default=0):
            return finished(StopReason.INSIGNIFICANT)

        if parts[0] != parts[-1]:
            preference[parts[0]] /= options.delta
            preference[parts[-1]] *= options.delta
        np.clip(preference, 1e-100, 1e100, out=preference)
        phrases = range(len(alphabet.names), len(preference))
        label, head, similarity = choose_label(stream, parts, phrases, options.similarity)
        if label == len(preference):
            preference = np.append(preference, 1.0)
        rule = UnsuparseRule(label, parts, head, gap, significance, similarity)
        items, made = apply_rules(items, [rule], pairs)
        examples = sample_examples(words, content.vocabulary, made[:, 1], made[:, 2])
        rules.append(rule._replace(frequency=len(made), examples=examples))
