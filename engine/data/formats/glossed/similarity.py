"""Align words with their morphemes by spelling, where counts and columns do not decide."""

import unicodedata
from collections.abc import Sequence
from functools import lru_cache

_LONGEST_TEXT, _MOST_WORDS, _MOST_PARTS = 500, 40, 4
_UNLIKE, _ALIKE = 0.3, 0.75


@lru_cache(maxsize=4096)
def _bigrams(text: str) -> frozenset[str]:
    letters = "".join(filter(str.isalnum, unicodedata.normalize("NFD", text.lower())))
    return frozenset(letters[max(at - 1, 0) : at + 1] for at in range(len(letters)))


def spelling_similarity(one: str, other: str) -> float:
    """The Dice coefficient of the letter bigrams of two texts, from 0 to 1."""
    pairs, others = _bigrams(one[:_LONGEST_TEXT]), _bigrams(other[:_LONGEST_TEXT])
    return 2 * len(pairs & others) / max(len(pairs) + len(others), 1)


def is_shifted(words: Sequence[str], analyses: Sequence[str]) -> bool:
    """Whether analyses are misaligned with their words, as when one is missing and one is split."""
    strays = [
        at
        for at, (word, analysis) in enumerate(zip(words, analyses, strict=True))
        if spelling_similarity(word, analysis) < _UNLIKE
        and any(
            spelling_similarity(each, analysis) > _ALIKE for each in words[max(at - 1, 0) : at + 2]
        )
    ]
    # One short analysis may resemble the next word by chance.
    return len(strays) > 1 or any(len(_bigrams(analyses[at])) > 2 for at in strays)


def group_by_spelling(words: Sequence[str], parts: Sequence[str]) -> list[range] | None:
    """Find the parts that spell each word by dynamic programming, or None if the match is weak.

    >>> group_by_spelling(["naata", ",", "kee"], ["na", "ta", "kee"])
    [range(0, 2), range(2, 2), range(2, 3)]
    """
    if len(words) > _MOST_WORDS or len(parts) > _MOST_PARTS * len(words):
        return None
    # For each number of parts used so far, the best total and the groups that give it.
    best: dict[int, tuple[float, list[range]]] = {0: (0, [])}
    for word in words:
        reached: dict[int, tuple[float, list[range]]] = {}
        for start, (total, groups) in best.items():
            for end in range(
                start + bool(_bigrams(word)), min(start + _MOST_PARTS, len(parts)) + 1
            ):
                analysis = "".join(parts[start:end])
                score = (
                    spelling_similarity(word, analysis)
                    if _bigrams(word)
                    else float(not _bigrams(analysis))
                )
                # A single part may be spelled quite otherwise, and its neighbours then place it.
                is_possible = score > _UNLIKE or (end == start + 1 and bool(_bigrams(word)))
                if is_possible and total + score > reached.get(end, (-1.0,))[0]:
                    reached[end] = total + score, [*groups, range(start, end)]
        best = reached
    total, groups = best.get(len(parts), (0, []))
    return groups if total >= _ALIKE * len(words) else None
