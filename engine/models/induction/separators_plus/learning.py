"""Training Separators+: estimate the parts of speech, the word order and some function words."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.data.corpus.parts_of_speech import VERBAL, PartOfSpeech
from engine.data.corpus.text import Text
from engine.data.corpus.word_order import (
    RelativePosition,
    WordOrder,
    WordOrderSample,
    estimate_word_order,
    has_real_tags,
    is_head_final,
    parts_of_speech_by_tag,
)
from engine.models.induction.base import Evidence
from engine.models.induction.separators_plus.model import PartOfSpeechEntry, SeparatorsPlusModel
from engine.models.induction.separators_plus.pos_guessing import guess_parts_of_speech
from engine.support.arrays import Flags, count_flags_before, repeat_per_row, run_starts
from engine.support.errors import InputError, SettingError
from engine.support.options import option

NAMED, GUESSED, CHOSEN = "the tagset or the tag's name", "the words beside it", "your choice"
_SAMPLE, _EXAMPLES = 20_000, 4
_Parts = Mapping[str, PartOfSpeech | None]


@dataclass(frozen=True)
class SeparatorsPlusOptions:
    direction: Literal["auto", "head-initial", "head-final"] = option(
        "auto", "Head-initial puts adpositions and verbs first, and head-final puts them last."
    )
    adpositions: Literal["auto", "before", "after"] = option(
        "auto", "Before the noun (prepositions), or after it."
    )
    modifiers: Literal["auto", "before", "after"] = option(
        "auto", "Adjectives before the noun, or after it."
    )
    determiners: Literal["auto", "before", "after", "both"] = option(
        "auto", "Determiners before the noun, after it, or both."
    )
    verbs: Literal["auto", "before", "after", "both"] = option(
        "auto", "Before the object, after it, or both, as in German."
    )
    parts: tuple[str, ...] = option((), "Parts of speech for tags, such as KP=adposition.")

    def __post_init__(self) -> None:
        self.chosen_parts()

    def chosen_parts(self) -> dict[str, PartOfSpeech]:
        pairs = [each.rpartition("=") for each in self.parts]
        for tag, _, part in pairs:
            if not tag or part not in tuple(PartOfSpeech):
                names = ", ".join(PartOfSpeech)
                raise SettingError(f"parts takes TAG=PART, where PART is one of {names}")
        return {tag: PartOfSpeech(part) for tag, _, part in pairs}

    def chosen_side(self, name: str) -> RelativePosition | None:
        if (side := getattr(self, name)) != "auto":
            return RelativePosition(side)
        if self.direction == "auto" or name not in ("adpositions", "verbs"):
            return None
        return RelativePosition.AFTER if self.direction == "head-final" else RelativePosition.BEFORE


def learn(evidence: Evidence, options: SeparatorsPlusOptions) -> SeparatorsPlusModel:
    text = evidence.text
    if not any(text.content.tag_names):
        raise InputError("The separator method needs part-of-speech tags, and this text has none.")
    sample, chosen = WordOrderSample.of(text, _SAMPLE), options.chosen_parts()
    named = parts_of_speech_by_tag(text) | chosen
    verbs = options.chosen_side("verbs") or _estimate_order(text, sample, named).verbs.side
    guessed = guess_parts_of_speech(sample, named, verbs is RelativePosition.AFTER)
    parts = named | guessed
    found = _estimate_order(text, sample, parts)
    order = WordOrder(
        *(
            finding._replace(side=options.chosen_side(name) or finding.side)
            for name, finding in found._asdict().items()
        )
    )
    backwards = order.verbs.side is RelativePosition.AFTER
    nouns_first = found.verbs.before if backwards else found.verbs.after
    subjects_first = nouns_first > 0.2 * (found.verbs.before + found.verbs.after)
    sources = dict.fromkeys(guessed, GUESSED) | dict.fromkeys(chosen, CHOSEN)
    is_forward = subjects_first and not backwards
    subordinators = _find_subordinators(sample, parts) if is_forward else ()
    return SeparatorsPlusModel(
        _list_tags(sample.content, parts, sources),
        found,
        order,
        subjects_first,
        tuple(w for w in _find_linkers(sample, parts, order) if w not in subordinators),
        subordinators,
        _find_relatives(sample, parts) if is_forward else (),
        text.tagset,
    )


def _estimate_order(text: Text, sample: WordOrderSample, parts: _Parts) -> WordOrder:
    order = estimate_word_order(sample, parts)
    if has_real_tags(text):
        return order
    # With induced word classes, the guess of which are verbs is too unreliable to give the order.
    side = RelativePosition.AFTER if is_head_final(text) else RelativePosition.BEFORE
    return order._replace(
        adpositions=order.adpositions._replace(side=side), verbs=order.verbs._replace(side=side)
    )


def _list_tags(
    content: Text, parts: _Parts, sources: Mapping[str, str]
) -> tuple[PartOfSpeechEntry, ...]:
    keys, counts = np.unique(
        content.tags.astype(np.int64) << 32 | content.words, return_counts=True
    )
    examples: dict[int, list[str]] = {}
    for key in keys[np.argsort(-counts, kind="stable")].tolist():
        if len(words := examples.setdefault(key >> 32, [])) < _EXAMPLES:
            words.append(content.vocabulary[key & 0xFFFFFFFF])
    totals = np.bincount(content.tags).tolist()
    entries = (
        PartOfSpeechEntry(tag, totals[number], part, sources.get(tag, NAMED), " ".join(words))
        for number, words in examples.items()
        if (part := parts[tag := content.tag_names[number]])
    )
    return tuple(sorted(entries, key=lambda entry: -entry.frequency))


def _count_words(content: Text, places: Flags) -> Counter[str]:
    counts: Counter[str] = Counter()
    for word, count in zip(*np.unique(content.words[places], return_counts=True), strict=True):
        counts[content.vocabulary[word].lower()] += int(count)
    return counts


def _find_linkers(sample: WordOrderSample, parts: _Parts, order: WordOrder) -> list[str]:
    """Find adpositions such as "of", which modify nouns and so seldom adjoin a verb or a pause."""
    adpositions = sample.words_of(parts, PartOfSpeech.ADPOSITION)
    clausal = (PartOfSpeech.ADVERB, PartOfSpeech.CONJUNCTION, PartOfSpeech.SUBORDINATOR)
    beside = sample.words_of(parts, *VERBAL, *clausal, PartOfSpeech.PARTICLE)
    if order.adpositions.side is RelativePosition.AFTER:
        # In a verb-final clause the verb's own phrases precede nouns too, so be stricter.
        is_free, needed = np.roll(beside, -1) | sample.before_pause, 0.5
    else:
        is_free, needed = np.roll(beside, 1) | sample.after_pause, 1.0
    every = _count_words(sample.content, adpositions)
    free = _count_words(sample.content, adpositions & is_free)
    usual = free.total() / max(every.total(), 1)
    linkers = [w for w, n in every.most_common() if (free[w] + 1) / (n + 2) < needed * usual]
    if order.adpositions.side is RelativePosition.BEFORE:
        return linkers
    # A topic or ergative marker also stands before nouns, but it marks a clause's first phrase.
    stretch, is_first = np.cumsum(sample.after_pause), np.zeros_like(adpositions)
    is_first[adpositions] = run_starts(stretch[adpositions])
    firsts = _count_words(sample.content, is_first)
    return [word for word in linkers if firsts[word] < 0.6 * every[word]]


def _find_subordinators(sample: WordOrderSample, parts: _Parts) -> tuple[str, ...]:
    """Find words tagged as adpositions that usually precede a subject and a finite verb.

    The Penn tag IN, for example, covers both prepositions and subordinating conjunctions.
    """
    adpositions = sample.words_of(parts, PartOfSpeech.ADPOSITION)
    finite = sample.words_of(parts, PartOfSpeech.VERB, PartOfSpeech.AUXILIARY)
    others = (PartOfSpeech.CONJUNCTION, PartOfSpeech.RELATIVE, PartOfSpeech.PARTICIPLE)
    ends = adpositions | finite | sample.words_of(parts, *others) | sample.after_pause
    places, stops = np.flatnonzero(adpositions), np.append(np.flatnonzero(ends), len(ends))
    stop = stops[np.searchsorted(stops, places, side="right")]
    opens_clause = np.zeros(len(ends), np.bool_)
    opens_clause[places] = np.append(finite & ~sample.after_pause, False)[stop] & (
        stop > places + 1
    )
    every, clauses = (_count_words(sample.content, each) for each in (adpositions, opens_clause))
    return tuple(word for word, count in every.most_common() if clauses[word] > (count + 3) / 2)


def _find_relatives(sample: WordOrderSample, parts: _Parts) -> tuple[str, ...]:
    """Find relative pronouns: pronouns that usually follow a noun in a sentence with two verbs.

    Universal tags do not tell them from other pronouns.
    """
    content, verbs = sample.content, sample.words_of(parts, *VERBAL)
    verb_groups = np.diff(count_flags_before(verbs & ~np.roll(verbs, 1), content.offsets))
    has_two = repeat_per_row(verb_groups > 1, content.offsets)
    after_noun = np.roll(sample.words_of(parts, PartOfSpeech.NOUN, PartOfSpeech.ADJECTIVE), 1)
    after_noun[content.offsets[:-1][content.lengths > 0]] = False
    pronouns = sample.words_of(parts, PartOfSpeech.PRONOUN)
    every = _count_words(content, pronouns)
    fitting = _count_words(content, pronouns & after_noun & has_two)
    return tuple(word for word, count in every.most_common() if fitting[word] > 0.6 * (count + 1))
