"""Detect which tagset profile fits a corpus's tags, or guess a profile if none does."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from engine.data.corpus.labels import category
from engine.data.corpus.profiles import known_profiles
from engine.data.corpus.tagset import Tagset, has_no_letter_or_digit, matches
from engine.support.arrays import Ints

REQUIRED_SHARE = 0.8
_GUESSING_SAMPLE = 200_000
_COMMON_LABELS = {
    "NP": ("NP", "CNP", "NX", "NC", "np", "sn"),
    "VP": ("VP", "CVP", "VC", "vp", "grup.verb"),
    "PP": ("PP", "CPP", "PX", "PC", "pp", "sp"),
}


def count_tags(tags: Ints, strings: Sequence[str]) -> dict[str, int]:
    counts = np.bincount(tags)
    return {strings[tag]: int(counts[tag]) for tag in np.flatnonzero(counts).tolist() if tag}


def covered_share(tagset: Tagset, by_tag: dict[str, int]) -> float:
    """The share of tagged tokens whose tag is in the profile. ``by_tag`` counts the tokens."""
    known = sum(n for tag, n in by_tag.items() if matches(tagset.reduced(tag), tagset.tags))
    return known / max(sum(by_tag.values()), 1)


def detect_tagset(words: Ints, tags: Ints, strings: Sequence[str]) -> Tagset:
    """The profile whose inventory covers most tokens, if it covers enough. Trees play no part."""
    by_tag = count_tags(tags, strings)
    best = max(known_profiles()[0].values(), key=lambda tagset: covered_share(tagset, by_tag))
    if covered_share(best, by_tag) >= REQUIRED_SHARE:
        return best
    return _guess_tagset(words[:_GUESSING_SAMPLE], tags[:_GUESSING_SAMPLE], strings)


def _guess_tagset(words: Ints, tags: Ints, strings: Sequence[str]) -> Tagset:
    pairs = set(zip(words.tolist(), tags.tolist(), strict=True))
    word_types = Counter(
        category(strings[tag])
        for word, tag in pairs
        if tag and not has_no_letter_or_digit(strings[word])
    )
    names = sorted(word_types, key=lambda name: (-word_types[name], name))
    nouns = [
        name
        for name in names
        if name.upper().startswith(("N", "SUBST")) and not name.upper().startswith(("NUM", "NEG"))
    ]
    verbs = [name for name in names if name.upper().startswith(("V", "WW", "AUX", "MD"))]
    # If the tags' names do not identify nouns, take the class with the most word types.
    largest = [name for name in names if name not in verbs][:1]
    if largest and 2 * sum(word_types[name] for name in nouns) < word_types[largest[0]]:
        nouns = largest
    return Tagset(
        "unknown",
        "Unknown",
        tags=tuple(sorted({category(strings[tag]) for _, tag in pairs if tag})),
        nouns=tuple(sorted(nouns)),
        verbs=tuple(sorted(verbs)),
        phrases=_COMMON_LABELS,
        guessed=True,
    )
