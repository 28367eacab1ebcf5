"""Training unsuParse+: learn one rule at a time, and rewrite the corpus with it.

Each round makes a rule of the most significant valid pattern. Unless its first and last symbols are
the same, the first then counts as likelier to start a phrase, and the last as likelier to end one.
The phrase is labelled by its contexts, and a new label starts with no preference for either end.
"""

from dataclasses import dataclass

import numpy as np

from engine.induction.base import Evidence
from engine.induction.stream import EDGE, Alphabet, examples_at, with_edges
from engine.induction.unsuparse.candidates import Search, preferences
from engine.induction.unsuparse.labelling import label_for
from engine.induction.unsuparse.model import RuleModel
from engine.induction.unsuparse.rewriting import SYMBOL, items_of, rewritten
from engine.induction.unsuparse.rules import Rule, Stop
from engine.induction.unsuparse.word_pairs import WordPairs
from engine.options import option
from engine.progress import Progress
from engine.wording import counted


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
    alphabet, pairs = Alphabet.of_tags(content, "unsuParse+"), WordPairs.learn(content)
    items = items_of(alphabet.stream(content), pairs.stream(content))
    words = with_edges(content.words, content.offsets)
    preference = preferences(items[:, SYMBOL].astype(np.int64), len(alphabet.names))
    rules: list[Rule] = []

    def finished(stop: Stop) -> RuleModel:
        return RuleModel(alphabet, tuple(rules), pairs, stop, options.flat_gaps)

    while True:
        curve = [rule.significance for rule in rules]
        evidence.report(Progress(counted(len(rules), "rule"), {"Significance": curve}))
        stream = items[:, SYMBOL].astype(np.int64)
        if not ((stream[:-1] != EDGE) & (stream[1:] != EDGE)).any():
            return finished(Stop.COMPLETE)
        if len(rules) == options.max_rules:
            return finished(Stop.LIMIT)
        significance, gap, parts = Search(stream, preference, options.phi).best(options.gap)
        if not parts:
            return finished(Stop.EXHAUSTED)
        if significance < options.min_significance * max(curve, default=0):
            return finished(Stop.INSIGNIFICANT)

        if parts[0] != parts[-1]:
            preference[parts[0]] /= options.delta
            preference[parts[-1]] *= options.delta
        np.clip(preference, 1e-100, 1e100, out=preference)
        phrases = range(len(alphabet.names), len(preference))
        label, head, similarity = label_for(stream, parts, phrases, options.similarity)
        if label == len(preference):
            preference = np.append(preference, 1.0)
        rule = Rule(label, parts, head, gap, significance, similarity)
        items, made = rewritten(items, [rule], pairs)
        examples = examples_at(words, content.vocabulary, made[:, 1], made[:, 2])
        rules.append(rule._replace(frequency=len(made), examples=examples))
