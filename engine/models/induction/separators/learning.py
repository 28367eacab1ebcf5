"""Training the separator method: classify each tag by its bigrams with the minimum constituent.

The *minimum constituent* is the most frequent pair of different tags, with all noun tags pooled.
Pairs that end in a noun are preferred.
"""

from collections import Counter
from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.data.corpus.tagset import Tagset, matches
from engine.data.corpus.text import Text
from engine.data.corpus.word_order import is_head_final
from engine.models.induction.base import Evidence
from engine.models.induction.separators.model import (
    EdgeCounts,
    MinimumConstituent,
    SeparatorModel,
    TagClass,
    TagClassEntry,
    deciding_edge,
)
from engine.support.arrays import batches, segment_ids
from engine.support.errors import InputError, SettingError
from engine.support.options import option

ANY_NOUN = "any noun"
Bigrams = Counter[tuple[str, str]]


@dataclass(frozen=True)
class SeparatorOptions:
    classes: Literal["induced", "published"] = option(
        "induced", "Learn the classes from this corpus, or take those of the paper (Penn tags)."
    )
    threshold: float = option(
        0.75,
        "A tag is a sub-separator when its inside and outside counts have at least this ratio.",
        low=0,
        high=1,
    )
    separators: tuple[str, ...] = option((), "Tags to treat as separators.")
    openers: tuple[str, ...] = option((), "Tags to treat as opening a group.")
    closers: tuple[str, ...] = option((), "Tags to treat as closing a group.")
    expanders: tuple[str, ...] = option((), "Tags to treat as expanders.")
    direction: Literal["auto", "head-initial", "head-final"] = option(
        "auto", "A head-final corpus is read from the end of each sentence. Auto detects that."
    )

    def moves(self) -> dict[str, TagClass]:
        """The tags that the user has assigned to a class."""
        return {tag: target for target in TagClass for tag in getattr(self, f"{target}s")}


def learn(evidence: Evidence, options: SeparatorOptions) -> SeparatorModel:
    text, tagset = evidence.text.content, evidence.text.tagset
    if not any(text.tag_names):
        raise InputError("The separator method needs part-of-speech tags, and this text has none.")
    pooled = [ANY_NOUN if matches(tag, tagset.nouns) else tag for tag in text.tag_names]
    bigrams = _count_bigrams(text, pooled)
    is_detected = options.direction == "auto" and is_head_final(evidence.text)
    if head_final := is_detected or options.direction == "head-final":
        bigrams = Counter({(second, first): n for (first, second), n in bigrams.items()})
    minimum = _find_minimum_constituent(bigrams)
    preset, moves = _preset(options, tagset), options.moves()
    counts = np.bincount(text.tags, minlength=len(pooled)).tolist()
    entries = []
    for tag, name, count in zip(text.tag_names, pooled, counts, strict=True):
        if not count:
            continue
        left = EdgeCounts(bigrams[name, minimum.left], bigrams[minimum.left, name])
        right = EdgeCounts(bigrams[minimum.right, name], bigrams[name, minimum.right])
        learned, reason = _classify(name, left, right, minimum, bigrams, options.threshold)
        used = moves.get(tag) or (preset.get(tag, TagClass.EXPANDER) if preset else learned)
        entries.append(TagClassEntry(tag, count, left, right, learned, used, reason))
    classes = {**preset, **moves, **{entry.tag: entry.used for entry in entries}}
    return SeparatorModel(minimum, tuple(entries), classes, tagset, head_final, is_detected)


def _preset(options: SeparatorOptions, tagset: Tagset) -> dict[str, TagClass]:
    if options.classes != "published":
        return {}
    if not any(tagset.published.get(target) for target in TagClass):
        raise SettingError(
            f"the tagset {tagset.title} has no published classes; use classes=induced"
        )
    return {tag: target for target in TagClass for tag in tagset.published.get(target, ())}


def _count_bigrams(text: Text, names: list[str]) -> Bigrams:
    bigrams: Bigrams = Counter()
    for batch in batches(len(text)):
        some = text.take(batch)
        sentence = segment_ids(some.offsets)
        pairs = some.tags[:-1].astype(np.int64) * len(names) + some.tags[1:]
        codes, counts = np.unique(pairs[sentence[:-1] == sentence[1:]], return_counts=True)
        for code, count in zip(codes.tolist(), counts.tolist(), strict=True):
            bigrams[names[code // len(names)], names[code % len(names)]] += count
    return bigrams


def _find_minimum_constituent(bigrams: Bigrams) -> MinimumConstituent:
    # The rule treats the right edge as the noun. Without this condition Spanish would choose
    # noun + preposition, which is the border between two phrases.
    pairs = sorted(pair for pair in bigrams if pair[0] != pair[1])
    pairs = [pair for pair in pairs if pair[1] == ANY_NOUN] or pairs
    if not pairs:
        return MinimumConstituent("", "", 0)
    best = max(pairs, key=bigrams.__getitem__)
    return MinimumConstituent(*best, bigrams[best])


def _classify(
    tag: str,
    left: EdgeCounts,
    right: EdgeCounts,
    minimum: MinimumConstituent,
    bigrams: Bigrams,
    threshold: float,
) -> tuple[TagClass, str]:
    if tag in (ANY_NOUN, minimum.right):
        return TagClass.CLOSER, "a noun" if tag == ANY_NOUN else "ends the minimum constituent"
    if tag == minimum.left:
        return TagClass.OPENER, "starts the minimum constituent"
    side = deciding_edge(left, right)
    edge = "left" if side is left else "right"
    counts = f"{edge} edge: {side.outside:,} outside, {side.inside:,} inside"
    if side.ratio < threshold:
        return TagClass.SEPARATOR if side.outside > side.inside else TagClass.EXPANDER, counts
    if not max(side):
        counts = "never beside the minimum constituent"
    first = max((count for pair, count in bigrams.items() if pair[0] == tag), default=0)
    second = max((count for pair, count in bigrams.items() if pair[1] == tag), default=0)
    if first >= second:
        return TagClass.OPENER, f"{counts}; first in its commonest pair"
    return TagClass.CLOSER, f"{counts}; last in its commonest pair"
