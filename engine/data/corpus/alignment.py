"""Align two corpora sentence by sentence, by comparing their words."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import numpy as np

from engine.data.corpus.normal_form import compose
from engine.data.corpus.notation import PLAIN_SPELLINGS, unescape_brackets
from engine.data.corpus.spans import Spans
from engine.data.corpus.table import StringPool
from engine.data.corpus.text import Text
from engine.support.arrays import Flags, Ints, Longs, gather
from engine.support.caching import cached

_SPACE = re.compile(r"\s")


def normalise_word(word: str) -> str:
    """A word without the differences that come only from a file format's conventions."""
    if word.isascii() and word.isalnum():
        return word
    word = PLAIN_SPELLINGS.get(word) or unescape_brackets(word).replace("\\/", "/").replace(
        "\\*", "*"
    )
    return _SPACE.sub("_", compose(word))


@dataclass(frozen=True, eq=False)
class Alignment:
    """A sentence alignment. ``partner`` gives each of our sentences its index in theirs, or -1.

    A pair is ``exact`` when all words agree; otherwise they agree but for punctuation. The
    punctuation flags of ``theirs`` are changed to agree with ours.
    """

    ours: Text
    theirs: Text
    partner: Longs
    exact: Flags

    @cached
    def unpaired(self) -> Longs:
        """The other text's sentences that have no partner among ours."""
        return np.setdiff1d(np.arange(len(self.theirs)), self.partner)

    def with_repeats(self) -> "Alignment":
        """A copy in which each unpaired duplicate has the partner of its first paired copy."""
        partner, exact = self.partner.copy(), self.exact.copy()
        keys = _keys(self.ours, np.arange(len(self.ours.vocabulary), dtype=np.int32))
        first = {keys[at]: at for at in np.flatnonzero(partner >= 0)[::-1].tolist()}
        for at in np.flatnonzero(partner < 0).tolist():
            twin = first.get(keys[at])
            # An inexact pair is not shared, since the duplicate may count other words as
            # punctuation.
            if twin is not None and exact[twin]:
                partner[at], exact[at] = partner[twin], True
        return replace(self, partner=partner, exact=exact)

    def project_spans(self, spans: Spans) -> Spans:
        """Project spans on the other text onto our sentences and word positions."""
        paired = np.flatnonzero(self.partner >= 0)
        partners = self.partner[paired]
        spans, theirs = spans.take(partners), self.theirs.take(partners)
        exact = self.exact[paired][spans.sentence]

        def on_our_sentences(part: Spans) -> Spans:
            rows = (paired[part.sentence], part.start, part.end, part.label, part.origin)
            return Spans.of(len(self.ours), *rows, part.names)

        loose = on_our_sentences(theirs.to_content(spans.where(~exact)))
        return on_our_sentences(spans.where(exact)).merged(self.ours.from_content(loose))


def align(
    ours: Text,
    theirs: Text,
    equal_words: Mapping[str, str] | None = None,
    opposite: Longs | None = None,
) -> Alignment:
    """Pair sentences one to one. Repeated sentences are paired in the order of the files.

    Args:
        equal_words: Maps a word to the one that it counts as, like EVALB's EQ_WORD.
        opposite: For each of our sentences, the only one that it may be paired with, or -1.
    """
    strings, equal = StringPool(), equal_words or {}
    our_words, their_words = (
        strings.column(normalise_word(equal.get(word, word)) for word in text.vocabulary)
        for text in (ours, theirs)
    )
    partner = np.full(len(ours), -1, np.int64)
    pair = _pair if opposite is None else partial(_pair_opposites, opposite)
    if opposite is None and _have_same_words(ours, our_words, theirs, their_words):
        theirs = replace(theirs, punctuation=ours.punctuation)
        return Alignment(ours, theirs, np.arange(len(ours), dtype=np.int64), partner < 0)
    their_keys = _keys(theirs, their_words)
    exact = pair(_keys(ours, our_words), their_keys, partner)
    punctuation = theirs.punctuation.copy()
    their_rows = gather(theirs.offsets, partner[exact])[1]
    punctuation[their_rows] = ours.punctuation[gather(ours.offsets, np.flatnonzero(exact))[1]]
    if exact.sum() < min(len(ours), len(theirs)):
        # Many parsers are given text without punctuation, or change it.
        content = _keys(ours.content, our_words)
        stripped = pair(content, their_keys, partner)
        punctuation[gather(theirs.offsets, partner[stripped])[1]] = False
        pair(content, _keys(theirs.content, their_words), partner)
    return Alignment(ours, replace(theirs, punctuation=punctuation), partner, exact)


def _have_same_words(ours: Text, our_numbers: Ints, theirs: Text, their_numbers: Ints) -> bool:
    if not (np.array_equal(ours.offsets, theirs.offsets) and ours.lengths.all()):
        return False
    return np.array_equal(our_numbers[ours.words], their_numbers[theirs.words])


def _keys(text: Text, numbers: Ints) -> list[bytes]:
    data = numbers[text.words].tobytes()
    return [data[start:end] for start, end in pairwise((numbers.itemsize * text.offsets).tolist())]


def _pair_opposites(
    opposite: Longs, ours: list[bytes], theirs: list[bytes], partner: Longs
) -> Flags:
    agree = [other >= 0 and key == theirs[other] for key, other in zip(ours, opposite, strict=True)]
    new: Flags = np.array(agree, bool) & (partner < 0)
    partner[new] = opposite[new]
    return new


def _pair(ours: list[bytes], theirs: list[bytes], partner: Longs) -> Flags:
    """Fill in partners that are still missing, and flag the new pairs."""
    taken = set(partner.tolist())
    waiting: dict[bytes, list[int]] = defaultdict(list)
    for index, key in enumerate(ours):
        if partner[index] < 0 and key:
            waiting[key].append(index)
    new = np.zeros(len(ours), np.bool_)
    latest = 0
    for index, key in enumerate(theirs):
        candidates = waiting.get(key)
        if candidates and index not in taken:
            latest = candidates.pop(bisect_left(candidates, latest) % len(candidates))
            partner[latest], new[latest] = index, True
    return new
