"""Unicode normalisation (NFC), so that composed and decomposed spellings compare as equal.

A corpus keeps its words as they were typed. Whatever compares words composes them first.
"""

import unicodedata
from collections.abc import Iterable

import numpy as np

from engine.support.arrays import Ints


def compose(text: str) -> str:
    """
    >>> compose("cafe\\u0301") == "caf\\xe9"
    True
    """
    return unicodedata.normalize("NFC", text)


def has_one_spelling(text: str) -> bool:
    """Whether it is sure that no other string composes to this one."""
    # The Kelvin sign and two Greek marks compose to ASCII.
    return text.isascii() and "K" not in text and ";" not in text and "`" not in text


def compose_vocabulary(strings: list[str], used: Iterable[int]) -> tuple[list[str], Ints | None]:
    """Compose the used strings. Return the new list, and a renumbering that merges equal words.

    Where all are composed already, as is usual, the result is the same list and None.
    """
    composed = {at: compose(strings[at]) for at in used if not has_one_spelling(strings[at])}
    if all(word == strings[at] for at, word in composed.items()):
        return strings, None
    vocabulary, numbers = list(strings), np.arange(len(strings), dtype=np.int32)
    first: dict[str, int] = {}
    for at, word in composed.items():
        vocabulary[at], numbers[at] = word, first.setdefault(word, at)
    return vocabulary, numbers
