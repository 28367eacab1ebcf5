"""Estimate a language's word order from tagged text, with no trees."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from engine.data.corpus.parts_of_speech import VERBAL, PartOfSpeech, part_of_speech
from engine.data.corpus.punctuation import PAUSE, find_breaks
from engine.data.corpus.tagset import WORD_CLASSES
from engine.data.corpus.text import Text
from engine.support.arrays import Flags, Ints, count_flags_before, offsets_from, segment_ids
from engine.support.caching import cached

# The number of sentences sampled. Far fewer show the order, and the limit bounds the time taken.
_SAMPLE = 5000
# With fewer observations than this, the order that is commonest in treebanks is assumed.
_LEAST = 5
_FUNCTION_WORDS = 10


class RelativePosition(StrEnum):
    """Where a kind of word stands: an adposition or modifier to its noun, a verb to its object."""

    BEFORE = "before"
    AFTER = "after"
    BOTH = "both"


class OrderEstimate(NamedTuple):
    """An estimated side, with the counts of evidence for "before" and for "after"."""

    side: RelativePosition
    before: int
    after: int


class WordOrder(NamedTuple):
    adpositions: OrderEstimate
    modifiers: OrderEstimate
    determiners: OrderEstimate
    verbs: OrderEstimate


@dataclass(frozen=True, eq=False)
class WordOrderSample:
    """The words of some evenly spread sentences, and where the pauses are among them."""

    content: Text
    after_pause: Flags

    @staticmethod
    def of(text: Text, size: int = _SAMPLE) -> "WordOrderSample":
        text = text.take(np.arange(0, len(text), len(text) // size + 1))
        return WordOrderSample(text.content, find_breaks(text) & PAUSE > 0)

    @cached
    def before_pause(self) -> Flags:
        return np.roll(self.after_pause, -1)

    def words_of(self, parts: Mapping[str, PartOfSpeech | None], *wanted: PartOfSpeech) -> Flags:
        content = self.content
        return np.array([parts.get(tag) in wanted for tag in content.tag_names], bool)[content.tags]

    def count_at_pauses(self, words: Flags) -> tuple[int, int]:
        """How many of these words open a stretch between pauses, and how many close one."""
        return int((words & self.after_pause).sum()), int((words & self.before_pause).sum())

    def count_pairs(self, first: Flags, second: Flags) -> int:
        return int((first & np.roll(second, -1) & ~self.before_pause).sum())

    def count_outside_verbs(self, nouns: Flags, verbs: Flags) -> tuple[int, int]:
        """The nouns after a sentence's last verb, and those before its first."""
        offsets, verbs_before = self.content.offsets, offsets_from(verbs)
        sentence = segment_ids(offsets)
        earlier = verbs_before[:-1] - verbs_before[offsets[:-1]][sentence]
        later = verbs_before[offsets[1:]][sentence] - verbs_before[1:]
        last, first = nouns & (earlier > 0) & (later == 0), nouns & (earlier == 0) & (later > 0)
        return int(last.sum()), int(first.sum())


def parts_of_speech_by_tag(text: Text) -> dict[str, PartOfSpeech | None]:
    return {tag: part_of_speech(tag, text.tagset) for tag in text.tag_names}


def estimate_word_order(
    sample: WordOrderSample, parts: Mapping[str, PartOfSpeech | None]
) -> WordOrder:
    """Estimate the order of adpositions, modifiers, determiners and verbs.

    A word that precedes its noun can follow a pause but not come before one, and vice versa.
    ``parts`` gives the part of speech of each tag.
    """
    nouns = sample.words_of(parts, PartOfSpeech.NOUN)
    adjectives = sample.words_of(parts, PartOfSpeech.ADJECTIVE)
    adpositions = _estimate_position(
        *sample.count_at_pauses(sample.words_of(parts, PartOfSpeech.ADPOSITION))
    )
    modifiers = sample.count_pairs(adjectives, nouns), sample.count_pairs(nouns, adjectives)
    determiners = _estimate_position(
        *sample.count_at_pauses(sample.words_of(parts, PartOfSpeech.DETERMINER))
    )
    if determiners.side is RelativePosition.BEFORE and determiners.after > max(
        determiners.before / 3, _LEAST
    ):
        determiners = determiners._replace(side=RelativePosition.BOTH)
    verbs = _estimate_verb_order(sample, parts, adpositions)
    if adpositions.before + adpositions.after < _LEAST and verbs.side is RelativePosition.AFTER:
        adpositions = adpositions._replace(side=RelativePosition.AFTER)
    return WordOrder(adpositions, _estimate_position(*modifiers), determiners, verbs)


def _estimate_position(before: int, after: int) -> OrderEstimate:
    return OrderEstimate(
        RelativePosition.AFTER if after >= max(before + 1, _LEAST) else RelativePosition.BEFORE,
        before,
        after,
    )


def _estimate_verb_order(
    sample: WordOrderSample, parts: Mapping[str, PartOfSpeech | None], adpositions: OrderEstimate
) -> OrderEstimate:
    """Subjects come before the verb in most languages, so it takes a clear majority to say OV."""
    verbs = sample.words_of(parts, *VERBAL)
    nouns = sample.words_of(parts, PartOfSpeech.NOUN, PartOfSpeech.PRONOUN)
    before, after = sample.count_outside_verbs(nouns, verbs)
    needed = 0.5 if adpositions.side is RelativePosition.AFTER else 0.85
    # In "cats nap" nothing follows the verb either, so some nouns must be more than subjects.
    clauses = np.count_nonzero(np.diff(count_flags_before(verbs, sample.content.offsets)))
    has_objects = after >= clauses + _LEAST
    if after > needed * (before + after) and (
        has_objects or adpositions.side is RelativePosition.AFTER
    ):
        return OrderEstimate(RelativePosition.AFTER, before, after)
    closing = sample.count_pairs(nouns, verbs & sample.before_pause)
    is_split = before >= _LEAST and closing >= max(0.1 * verbs.sum(), _LEAST)
    return OrderEstimate(
        RelativePosition.BOTH if is_split else RelativePosition.BEFORE, before, after
    )


def is_head_final(text: Text, ignore_tags: bool = False) -> bool:
    """Whether verbs follow their objects, and any adpositions their nouns.

    With no real tags, whether the commonest words close stretches and hardly ever open them.
    """
    sample = WordOrderSample.of(text)
    if has_real_tags(text) and not ignore_tags:
        order = estimate_word_order(sample, parts_of_speech_by_tag(text))
        return order.verbs.side is order.adpositions.side is RelativePosition.AFTER
    words: Ints = sample.content.words
    distinct, counts = np.unique(words, return_counts=True)
    commonest = distinct[np.argsort(-counts, kind="stable")[:_FUNCTION_WORDS]]
    opening, closing = sample.count_at_pauses(np.isin(words, commonest))
    return closing >= 10 * _LEAST and closing > 2 * opening


def has_real_tags(text: Text) -> bool:
    return text.is_tagged and text.tagset.name != WORD_CLASSES
