"""The span parser's sibling bigram grammar: how likely one child is after another, per parent.

The network scores each span independently. These count-based terms make a tree's spans consistent.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from engine.data.corpus.record import Chunk
from engine.models.induction.examples import Example, daughters
from engine.models.induction.span.features import Vocabulary
from engine.models.induction.span.word_vectors import normalise_word
from engine.support.arrays import Array, Longs

# A word or chain that is seen _COMMON times gets a symbol of its own.
_COMMON, _SMOOTHING = 5, 2.0
# A tag or a chain's top label, and what refines it: a common word, or the rest of the chain.
Symbol = tuple[str, str]
_EDGE: Symbol = ("", "")
_MOST_SYMBOLS, _MOST_PARENTS = 250, 60
_UNSEEN = -3.0


@dataclass(frozen=True, eq=False)
class SiblingGrammar:
    """Counts of adjacent children under each parent.

    ``rules`` is (bigrams, 4): the parent, the child before, the child after, and the count. The
    indices ``len(parents)`` and ``len(symbols)`` stand for any unseen parent and symbol.
    """

    parents: Vocabulary[str]
    symbols: Vocabulary[Symbol]
    rules: Longs

    def parent_of(self, chain: Sequence[str]) -> int:
        return self.parents.numbers.get(f"({chain[-1]}", len(self.parents))

    def symbol_of(self, symbol: Symbol) -> int:
        known = self.symbols.numbers
        return known.get(symbol) or known.get((symbol[0], ""), len(known))

    @property
    def is_small(self) -> bool:
        return len(self.parents) <= _MOST_PARENTS + 1 and len(self.symbols) <= _MOST_SYMBOLS + 1

    def log_scores(self) -> Array:
        """Compute log P(after | parent, before) - ½ log P(after), with smoothing.

        The result is (parents + 1, symbols + 1, symbols + 1). The network already models how common
        each symbol is, which is why half of that is subtracted.
        """
        size = len(self.symbols)
        counts = np.zeros((len(self.parents), size, size), np.float32)
        counts[tuple(self.rules[:, :3].T)] = self.rules[:, 3]
        kinds = Vocabulary(name for name, _ in self.symbols.names)
        kind = np.array([kinds.numbers[name] for name, _ in self.symbols.names])
        member = np.eye(len(kinds), dtype=np.float32)[kind]
        to_kind = counts @ member
        coarse = member.T @ to_kind
        prior = counts.sum((0, 1)) + 0.5
        prior /= prior.sum()
        prior_kind = prior @ member
        by_parent = _smooth(coarse.sum(1), prior_kind)
        by_sister = _smooth(coarse.sum(0), prior_kind)
        either = by_parent[:, None] * (by_sister / prior_kind) ** 0.5
        chance = _smooth(coarse, either / either.sum(2, keepdims=True))
        chance = _smooth(to_kind, chance[:, kind])
        usual, seen = prior / prior_kind[kind], counts.sum(1)
        weight = _SMOOTHING * np.maximum((seen > 0) @ member, 1)[:, kind]
        refined = (seen + weight * usual) / ((seen @ member)[:, kind] + weight)
        ratios = np.log(chance[:, :, kind] * refined[:, None] / usual) - 0.5 * np.log(
            prior_kind[kind]
        )
        scores = np.full((len(self.parents) + 1, size + 1, size + 1), _UNSEEN, np.float32)
        scores[:, :, :-1] = 0.5 * np.log(prior_kind[kind])
        scores[:-1, :-1, :-1] = ratios
        return scores


def _smooth(counts: Array, fallback: Array) -> Array:
    """Witten-Bell interpolation along the last axis."""
    weight = _SMOOTHING * np.maximum((counts > 0).sum(-1, keepdims=True), 1)
    smoothed: Array = (counts + weight * fallback) / (counts.sum(-1, keepdims=True) + weight)
    return smoothed.astype(np.float32)


def tag_symbol(tag: str, word: str) -> Symbol:
    return f"/{tag}", normalise_word(word)


def chain_symbol(chain: Sequence[str]) -> Symbol:
    return f"({chain[0]}", " ".join(chain[1:])


def learn_grammar(
    trees: Iterable[Example], has_tags: bool, start: SiblingGrammar | None = None
) -> SiblingGrammar:
    """Count the sibling bigrams of the trees, and add them to those of ``start``.

    Args:
        has_tags: Whether the model predicts tags. If so, pairs with an untagged word are skipped.
    """
    pairs: Counter[tuple[str, Symbol, Symbol]] = Counter()
    for above, before, after, count in start.rules.tolist() if start else ():
        assert start
        names = start.symbols.names
        pairs[start.parents.names[above], names[before], names[after]] = count
    for tree in trees:
        words, tags, chains = tree.sentence.words, tree.tags, list(tree.known.chains.items())
        symbols: list[Symbol | None] = [chain_symbol(chain) for _, chain in chains]
        for at in reversed(range(len(words))):
            symbols.append(tag_symbol(tags[at], words[at]) if tags[at] or not has_tags else None)
        rows = daughters(len(words), [Chunk(*span, "") for span, _ in chains])
        for parent, children in zip([*(f"({c[-1]}" for _, c in chains), ""], rows, strict=True):
            row = [_EDGE, *(symbols[child] for child in children), _EDGE]
            pairs.update((parent, a, b) for a, b in pairwise(row) if a and b)
    uses: Counter[Symbol] = Counter()
    parent_uses: Counter[str] = Counter()
    for (parent, _, symbol), count in pairs.items():
        parent_uses[parent] += count
        uses[symbol[0], ""] += count
        uses[symbol] += count * bool(symbol[1])
    common = (s for s, count in uses.most_common(_MOST_SYMBOLS) if count >= _COMMON or not s[1])
    parents = Vocabulary(["", *(name for name, _ in parent_uses.most_common(_MOST_PARENTS))])
    grammar = SiblingGrammar(parents, Vocabulary([_EDGE, *common]), np.zeros((0, 4), np.int64))
    rules: Counter[tuple[int, ...]] = Counter()
    for (parent, *both), count in pairs.items():
        numbers = [grammar.symbol_of(symbol) for symbol in both]
        if parent in parents.numbers and max(numbers) < len(grammar.symbols):
            rules[parents.numbers[parent], *numbers] += count
    table = np.array([(*rule, count) for rule, count in rules.items()], np.int64).reshape(-1, 4)
    return SiblingGrammar(parents, grammar.symbols, table)
