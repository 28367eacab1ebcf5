"""Summarise learned spelling edits as rules: old letters, normal letters and a context."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from operator import itemgetter
from typing import NamedTuple

from engine.data.corpus.normal_form import compose
from engine.data.formats.spreadsheet import as_csv
from engine.support.progress import Report

HEADINGS = ("Old", "Normal", "Context", "Count", "Of", "Example")
# A change is regular in a context if it is made in this share of the places, and this often.
_REGULAR_SHARE, _MIN_COUNT = 0.7, 3


class Correspondence(NamedTuple):
    """``old`` became ``normal`` in ``times`` of the ``places`` where it stands in ``context``.

    A context such as #_ or _n has _ for the place and # for a word's edge. ∅ is no letter.
    """

    old: str
    normal: str
    context: str
    times: int
    places: int
    example: str


class _Place(NamedTuple):
    word: int
    contexts: tuple[str, str]


def find_correspondences(
    aligned: Sequence[tuple[str, Sequence[str]]], report: Report
) -> list[Correspondence]:
    """Extract the correspondences, commonest first.

    Args:
        aligned: Old forms, each with what its letters became.
    """
    words = [_with_diacritics(*each) for each in aligned]
    changes: dict[tuple[str, str], list[_Place]] = defaultdict(list)
    for word, (olds, normals) in enumerate(words):
        for start, end in _changed_runs(olds, normals):
            old, normal = "".join(olds[start:end]), "".join(normals[start:end])
            if normal.startswith(old) and not _is_attached(normal[len(old) :]):
                old, normal, start = "", normal[len(old) :], end
            changes[old, normal].append(_Place(word, _contexts(olds, start, end)))
    places: dict[str, list[_Place]] = {old: [] for old, _ in changes}
    prefixes = {old[:size] for old in places for size in range(len(old) + 1)}
    for word, (olds, _) in enumerate(words):
        report("")
        for start in range(len(olds) + 1):
            for end in range(start, len(olds) + 1):
                if (old := "".join(olds[start:end])) not in prefixes:
                    break
                if old in places:
                    places[old].append(_Place(word, _contexts(olds, start, end)))
    found = []
    for (old, normal), made in changes.items():
        report("")
        for context, some, total in _by_context(made, places[old]):
            typical = min((words[place.word] for place in some), key=_rank_example)
            example = " → ".join("".join(side) for side in typical)
            before, after, where = (_printable(text) for text in (old, normal, context))
            found.append(Correspondence(before, after, where, len(some), total, compose(example)))
    return sorted(found, key=lambda each: (-each.times, each))


def correspondences_as_csv(correspondences: Iterable[Correspondence]) -> str:
    return as_csv(HEADINGS, correspondences)


def _printable(letters: str) -> str:
    return compose(letters).replace(" ", "␣") or "∅"


def _rank_example(word: tuple[list[str], list[str]]) -> tuple[int, int]:
    """Sort key for examples. The best has no other change, and is neither very short nor long."""
    return sum(map(str.__ne__, *word)), abs(len(word[0]) - 5)


def _is_attached(text: str) -> bool:
    """Whether it starts with a diacritic, or with the vowel or coda of a Korean syllable."""
    return bool(text) and (unicodedata.category(text[0])[0] == "M" or "ᅠ" <= text[0] <= "ᇿ")


def _with_diacritics(old: str, outputs: Sequence[str]) -> tuple[list[str], list[str]]:
    """Join each diacritic, on either side, to the letter that bears it."""
    olds: list[str] = []
    normals: list[str] = []
    for letter, output in zip(old, outputs, strict=True):
        if olds and (_is_attached(letter) or _is_attached(output)):
            letter, output = olds.pop() + letter, normals.pop() + output
        olds.append(letter)
        normals.append(output)
    return olds, normals


def _changed_runs(olds: Sequence[str], normals: Sequence[str]) -> Iterator[tuple[int, int]]:
    """Yield the span of each changed letter. A dropped one joins a changed neighbour: sz to ß."""
    start = None
    for at, (old, normal) in enumerate(zip(olds, normals, strict=True)):
        if start is not None and (old == normal or (normal and any(normals[start:at]))):
            yield start, at
            start = None
        if start is None and old != normal:
            start = at
    if start is not None:
        yield start, len(olds)


def _contexts(olds: Sequence[str], start: int, end: int) -> tuple[str, str]:
    return f"{olds[start - 1] if start else '#'}_", f"_{olds[end] if end < len(olds) else '#'}"


def _by_context(
    made: list[_Place], possible: list[_Place]
) -> Iterator[tuple[str, list[_Place], int]]:
    """The contexts in which a change is regular, the widest first, and then all other places."""
    rest = "anywhere"
    while len(made) >= _MIN_COUNT and len(made) < _REGULAR_SHARE * len(possible):
        hits, totals = (
            Counter(chain.from_iterable(map(itemgetter(1), some))) for some in (made, possible)
        )
        regular = [c for c, n in hits.items() if n >= max(_MIN_COUNT, _REGULAR_SHARE * totals[c])]
        if not regular:
            break
        best, rest = max(regular, key=hits.__getitem__), "elsewhere"
        yield best, [place for place in made if best in place.contexts], totals[best]
        made, possible = ([p for p in some if best not in p.contexts] for some in (made, possible))
    if made:
        yield (
            rest if len(made) >= _REGULAR_SHARE * len(possible) else "sometimes",
            made,
            len(possible),
        )
