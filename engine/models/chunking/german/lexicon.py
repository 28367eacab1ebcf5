"""The word lists that ship with the German grammar."""

import tomllib
from collections.abc import Mapping
from functools import cache

from engine.support.paths import resource

Weights = Mapping[str, float]


def parse_weights(listing: str) -> dict[str, float]:
    """Parse a list of names with optional weights, which default to 1.

    >>> parse_weights("in auf:0.3")
    {'in': 1.0, 'auf': 0.3}
    """
    entries = (entry.partition(":") for entry in listing.split())
    return {name: float(weight or 1) for name, _, weight in entries}


@cache
def word_lists(section: str) -> dict[str, dict[str, float]]:
    """Return the weighted words of each class in one section of the word lists."""
    text = resource("grammars", "german-words.toml").read_text(encoding="utf-8")
    return {name: parse_weights(listing) for name, listing in tomllib.loads(text)[section].items()}


def classes_of(section: str, word: str) -> dict[str, float]:
    """Return the classes of a section that list a word, with the word's weight in each."""
    return {name: words[word] for name, words in word_lists(section).items() if word in words}


def with_prefix(prefix: str, readings: Weights, scale: float = 1) -> dict[str, float]:
    return {f"{prefix}.{name}": weight * scale for name, weight in readings.items()}
