"""Verb subcategorisation frames, found by Fisher's exact test.

A frame is a sequence of dependents that a verb takes significantly more often than other verbs.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from engine.data.corpus.tagset import Tagset, matches
from engine.data.dependencies.tree_algorithms import dependents
from engine.data.dependencies.treebank import DependencyTree
from engine.data.formats.spreadsheet import as_csv
from engine.models.automata.automaton import LEFT, RIGHT, SIDES

FALSE_DISCOVERY_RATE = 0.05
HEADINGS = ("Verb", "Frame", "Count", "Of", "% of verb", "% of others", "p", "Example", "Optional")
_VERB = "_"
# A dependent is optional if the rarer of the frames with and without it has this share of the two.
_OPTIONAL_SHARE = 0.15


class VerbFrame(NamedTuple):
    """``frame`` is tags in the order of the sentence, with _ for the verb.

    ``share`` and ``elsewhere`` are its percentage for this verb and for all the others.
    ``optional`` are the tags that the verb also often does without.
    """

    verb: str
    frame: str
    times: int
    verb_total: int
    share: float
    elsewhere: float
    p: float
    example: str
    sentences: tuple[int, ...]
    optional: str = ""


def alternates(times: int, other: int) -> bool:
    """Whether two frames that differ in one dependent are common enough to call it optional."""
    return min(times, other) >= max(2, _OPTIONAL_SHARE * (times + other))


def quote_use(words: Sequence[str], verb: int) -> str:
    """A sentence's text with the word at position ``verb`` in square brackets."""
    return " ".join([*words[:verb], f"[{words[verb]}]", *words[verb + 1 :]])


def fisher_tail(both: int, row: int, column: int, total: int) -> float:
    """Fisher's exact test, one-sided: the chance of ``both`` or more with these margins.

    >>> round(fisher_tail(4, 4, 4, 8), 4)
    0.0143
    """

    def ways(among: int, chosen: int) -> float:
        return math.lgamma(among + 1) - math.lgamma(chosen + 1) - math.lgamma(among - chosen + 1)

    terms = (
        math.exp(ways(column, hits) + ways(total - column, row - hits) - ways(total, row))
        for hits in range(both, min(row, column) + 1)
    )
    return min(math.fsum(terms), 1.0)


def find_verb_frames(
    trees: Iterable[DependencyTree], tagset: Tagset, sides: Sequence[str] = SIDES
) -> list[VerbFrame]:
    """Find the significant frames of each verb, the lowest p-value first.

    A frame must occur at least twice, and pass the Benjamini-Hochberg procedure. A verb is named by
    its lemma, or else by its form in lower case.

    Args:
        sides: The sides whose dependents count.
    """
    is_verb = cache(lambda tag: matches(tag, tagset.verbs))
    uses: dict[tuple[str, str], list[tuple[DependencyTree, int]]] = defaultdict(list)
    for tree in trees:
        for word, (left, right) in enumerate(zip(*dependents(tree.heads or ()), strict=True)):
            if is_verb(tree.tags[word]):
                before = [tree.tags[at] for at in reversed(left)] if LEFT in sides else []
                after = [tree.tags[at] for at in right] if RIGHT in sides else []
                verb = (tree.lemmas and tree.lemmas[word]) or tree.words[word].lower()
                uses[verb, " ".join([*before, _VERB, *after])].append((tree, word))
    verbs, frames = Counter[str](), Counter[str]()
    for (verb, frame), found in uses.items():
        verbs[verb] += len(found)
        frames[frame] += len(found)
    total, tail = verbs.total(), cache(fisher_tail)
    ranked = sorted(
        (tail(len(found), verbs[verb], frames[frame], total), verb, frame)
        for (verb, frame), found in uses.items()
    )
    passing = (
        n for n, row in enumerate(ranked, 1) if row[0] <= FALSE_DISCOVERY_RATE * n / len(uses)
    )
    kept = []
    for p, verb, frame in ranked[: max(passing, default=0)]:
        if (times := len(found := uses[verb, frame])) > 1:
            shares = (
                100 * times / verbs[verb],
                100 * (frames[frame] - times) / (total - verbs[verb]),
            )
            tree, word = min(found, key=lambda use: len(use[0].words))
            example, tags = quote_use(tree.words, word), frame.split(" ")
            without = {tag: " ".join(tags[:at] + tags[at + 1 :]) for at, tag in enumerate(tags)}
            optional = " ".join(
                tag
                for tag, rest in without.items()
                if alternates(times, len(uses.get((verb, rest), ())))
            )
            sentences = tuple(sorted({tree.index for tree, _ in found}))
            kept.append(
                VerbFrame(verb, frame, times, verbs[verb], *shares, p, example, sentences, optional)
            )
    return kept


def frames_as_csv(frames: Iterable[VerbFrame]) -> str:
    return as_csv(
        HEADINGS,
        ((*frame[:6], f"{frame.p:.4g}", frame.example, frame.optional) for frame in frames),
    )
