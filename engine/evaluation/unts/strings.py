"""Find the UNTS bound's candidates: each string that is a gold phrase, and all its occurrences."""

from dataclasses import dataclass

import numpy as np

from engine.data.corpus.spans import Spans, span_keys
from engine.data.corpus.text import Text
from engine.support.arrays import Array, Flags, Longs, isin_sorted, segment_ids
from engine.support.caching import cached
from engine.support.errors import InputError, SettingError
from engine.support.progress import Report

WIDEST_CONTEXT = 9
_MOST_OCCURRENCES = 40_000_000
_EDGE = "#"


@dataclass(frozen=True)
class UntsAlphabet:
    """What a symbol is: a tag or a word, with ``left`` (k) and ``right`` (l) neighbours."""

    left: int = 0
    right: int = 0
    words: bool = False

    def __post_init__(self) -> None:
        if not (0 <= self.left <= WIDEST_CONTEXT and 0 <= self.right <= WIDEST_CONTEXT):
            raise SettingError(f"a symbol carries from 0 to {WIDEST_CONTEXT} neighbours a side")

    @property
    def title(self) -> str:
        name = f"{self.left}-{self.right}-UNTS" if self.left or self.right else "UNTS"
        return f"{name} over words" if self.words else name

    def symbols(self, text: Text) -> Longs:
        plain = (text.words if self.words else text.tags).astype(np.int64)
        symbols, places, sentence = plain, np.arange(len(plain)), segment_ids(text.offsets)
        for step in (*range(-self.left, 0), *range(1, self.right + 1)):
            there = places + step
            inside = (there >= text.offsets[sentence]) & (there < text.offsets[sentence + 1])
            neighbour = np.where(inside, plain[np.where(inside, there, 0)] + 1, 0)
            symbols = _number_pairs(symbols, neighbour)
        return symbols

    def spell(self, text: Text, sentence: int, start: int, end: int) -> str:
        """The string, with its neighbours in parentheses. # is the edge of the sentence."""
        numbers, names = (
            (text.words, text.vocabulary) if self.words else (text.tags, text.tag_names)
        )

        def run(first: int, last: int) -> str:
            return " ".join(
                names[numbers[text.offsets[sentence] + at]]
                if 0 <= at < text.lengths[sentence]
                else _EDGE
                for at in range(first, last)
            )

        before = f"({run(start - self.left, start)}) " if self.left else ""
        after = f" ({run(end, end + self.right)})" if self.right else ""
        return before + run(start, end) + after


def _number_pairs(first: Array, second: Array) -> Longs:
    """A small number for each distinct pair."""
    return np.unique(first << 32 | second, return_inverse=True)[1]


@dataclass(frozen=True, eq=False)
class Occurrences:
    """The occurrences of strings, as ``spans`` in content positions labelled by string number.

    ``gold`` flags those that are phrases. A whole sentence is no occurrence.
    """

    spans: Spans
    gold: Flags

    @cached
    def total(self) -> Longs:
        return np.bincount(self.spans.label)

    @cached
    def hits(self) -> Longs:
        """The paper's c: how often each string is a phrase."""
        return np.bincount(self.spans.label[self.gold], minlength=len(self.total))

    @cached
    def weight(self) -> Longs:
        """The paper's c - d: how often each string is a phrase, less how often it is not."""
        return 2 * self.hits - self.total

    @cached
    def example(self) -> Longs:
        """For each string, the first row where it is a phrase."""
        rows = np.flatnonzero(self.gold)
        return rows[np.unique(self.spans.label[rows], return_index=True)[1]]

    def of(self, strings: Flags) -> Spans:
        return self.spans.where(strings[self.spans.label])


def find_occurrences(
    text: Text, gold: Spans, annotated: Flags, alphabet: UntsAlphabet, report: Report
) -> Occurrences:
    """Find the occurrences, extending strings a symbol at a time while they begin a gold phrase.

    ``text`` has no punctuation. Only its ``annotated`` sentences are searched.
    """
    symbols, sentence, gold_keys = alphabet.symbols(text), segment_ids(text.offsets), gold.keys()
    longest = np.zeros(len(symbols), np.int64)
    np.maximum.at(longest, text.offsets[gold.sentence] + gold.start, gold.end - gold.start)
    first = np.flatnonzero(annotated[sentence])
    string = symbols[first]
    found, known, size = [np.zeros((4, 0), np.int32)], 0, 0
    for width in range(2, int(longest.max(initial=0)) + 1):
        report(f"strings of {width} symbols")
        fits = first + width <= text.offsets[sentence[first] + 1]
        first = first[fits]
        string = _number_pairs(string[fits], symbols[first + width - 1])
        owner = sentence[first]
        start = first - text.offsets[owner]
        is_gold = isin_sorted(span_keys(owner, start, start + width), gold_keys)
        wanted = np.bincount(string, is_gold) > 0
        kept = wanted[string] & (text.lengths[owner] > width)
        number = known + np.cumsum(wanted)[string] - 1
        found.append(np.array([owner, start, start + width, number], np.int32)[:, kept])
        known, size = known + int(wanted.sum()), size + int(kept.sum())
        if size > _MOST_OCCURRENCES:
            raise InputError(
                f"The gold phrases recur more than {_MOST_OCCURRENCES:,} times, which is too many "
                "for the bound. Set a maximum sentence length."
            )
        grows = (np.bincount(string, longest[first] > width) > 0)[string]
        first, string = first[grows], string[grows]
    spans = Spans.of(len(text), *np.concatenate(found, axis=1))
    return Occurrences(spans, isin_sorted(spans.keys(), gold_keys))
