"""Applying unsuParse+ rules in order to a stream of symbols, for both training and parsing.

Whatever fills the gap of a gapped rule joins the phrase, so that trees have no crossing branches.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.models.induction.unsuparse.rules import UnsuparseRule
from engine.models.induction.unsuparse.word_pairs import WordPairs
from engine.support.arrays import Floats, Ints, Longs, offsets_from
from engine.support.jit import kernel

SYMBOL, START, END, WORD = range(4)
_LABEL, _HEAD, _GAP = range(3)


class RewriteResult(NamedTuple):
    """The result of rewriting. Starts and ends are positions in the original stream.

    Attributes:
        items: (symbols, 4) the symbol, start, end and head word of each symbol that is left.
        phrases: (phrases, 3) the rule, start and end of each phrase, in the order of making.
    """

    items: Ints
    phrases: Ints


def build_items(symbols: Ints, words: Ints) -> Ints:
    places = np.arange(len(symbols), dtype=np.int32)
    return np.column_stack([symbols, places, places + 1, words])


def apply_rules(items: Ints, rules: Sequence[UnsuparseRule], pairs: WordPairs) -> RewriteResult:
    parts = np.array([part for rule in rules for part in rule.parts], np.int32)
    offsets = offsets_from([len(rule.parts) for rule in rules])
    table = np.array([(r.label, r.head, r.gap) for r in rules], np.int32).reshape(-1, 3)
    return RewriteResult(
        *_rewrite(items.copy(), parts, offsets, table, pairs.keys, pairs.significance)
    )


@kernel
def _find_gapped_match(
    items: Ints, first: int, wanted: int, gap: int, keys: Longs, scores: Floats
) -> int:
    """Find the last item of a gapped phrase that starts at item ``first``, or return -1.

    Where several pairs compete, the one whose head words are most significant wins, and then the
    closest. The result is -1 if the winner does not start at ``first``.

    Args:
        items: (symbols, 4) as in ``RewriteResult``.
        wanted: The symbol that closes the phrase.
        gap: The most symbols that may stand between the two.
        keys: (word pairs,) from ``WordPairs``.
        scores: (word pairs,) their significances.
    """
    best, best_score, best_opener, best_width = -1, -1.0, first, 0
    for last in range(first + 1, min(first + gap + 2, len(items))):
        if items[last, SYMBOL] == 0:
            break
        if items[last, SYMBOL] != wanted:
            continue
        for opener in range(first, last):
            if items[opener, SYMBOL] == items[first, SYMBOL]:
                key = (np.int64(items[opener, WORD]) << 32) + items[last, WORD]
                at = np.searchsorted(keys, key)
                score = scores[at] if at < len(keys) and keys[at] == key else 0.0
                if score > best_score or (score == best_score and last - opener < best_width):
                    best, best_score, best_opener, best_width = last, score, opener, last - opener
    return best if best_opener == first else -1


@kernel
def _rewrite(
    items: Ints, parts: Ints, offsets: Longs, table: Ints, keys: Longs, scores: Floats
) -> tuple[Ints, Ints]:
    """Apply each rule until it no longer matches, and return the two arrays of ``RewriteResult``.

    Args:
        items: (symbols, 4), which is overwritten.
        parts: (parts,) the right sides of all rules, concatenated.
        offsets: (rules + 1,) where each rule starts in ``parts``.
        table: (rules, 3) each rule's label, head and gap.
        keys: (word pairs,) from ``WordPairs``.
        scores: (word pairs,) their significances.
    """
    phrases = np.empty((len(items), 3), np.int32)
    made = 0
    for rule in range(len(table)):
        pattern, head = parts[offsets[rule] : offsets[rule + 1]], table[rule, _HEAD]
        before = -1
        while before < made:  # A phrase may be part of another by the same rule: JJ JJ NN.
            before, read, kept = made, 0, 0
            while read < len(items):
                last = -1
                if items[read, SYMBOL] == pattern[0] and table[rule, _GAP]:
                    last = _find_gapped_match(
                        items, read, pattern[1], table[rule, _GAP], keys, scores
                    )
                elif items[read, SYMBOL] == pattern[0]:
                    size = 1  # The stream ends in an edge, which no pattern holds.
                    while size < len(pattern) and items[read + size, SYMBOL] == pattern[size]:
                        size += 1
                    last = read + size - 1 if size == len(pattern) else -1
                for column in range(4):
                    items[kept, column] = items[read, column]
                if last >= 0:
                    source = read + head if 0 <= head < len(pattern) - 1 else last
                    items[kept, SYMBOL], items[kept, END] = table[rule, _LABEL], items[last, END]
                    items[kept, WORD] = items[source, WORD]
                    phrases[made, 0], phrases[made, 1] = rule, items[kept, START]
                    phrases[made, 2] = items[kept, END]
                    made, read = made + 1, last
                read, kept = read + 1, kept + 1
            items = items[:kept]
    return items, phrases[:made]
