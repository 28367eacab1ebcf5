"""The word lists that ship with the German grammar."""

import tomllib
from collections.abc import Mapping
from functools import cache

from engine.places import resource

Weights = Mapping[str, float]


def weighted(listing: str) -> dict[str, float]:
    """Parse a list of names with optional weights, which default to 1.

    >>> weighted("in auf:0.3")
    {'in': 1.0, 'auf': 0.3}
    """
    entries = (entry.partition(":") for entry in listing.split())
    return {name: float(weight or 1) for name, _, weight in entries}


@cache
def lists(section: str) -> dict[str, dict[str, float]]:
    """Return the weighted words of each class in one section of the word lists."""
    text = resource("grammars", "german-words.toml").read_text(encoding="utf-8")
    return {name: weighted(listing) for name, listing in tomllib.loads(text)[section].items()}


def classes(section: str, word: str) -> dict[str, float]:
    """Return the classes of a section that list a word, with the word's weight in each."""
    return {name: words[word] for name, words in lists(section).items() if word in words}


def prefixed(prefix: str, readings: Weights, scale: float = 1) -> dict[str, float]:
    return {f"{prefix}.{name}": weight * scale for name, weight in readings.items()}
