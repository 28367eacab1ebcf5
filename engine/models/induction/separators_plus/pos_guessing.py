"""Guessing the part of speech of an unrecognised tag from the nouns, verbs and pauses beside it."""

from collections.abc import Mapping

import numpy as np

from engine.data.corpus.parts_of_speech import VERBAL, PartOfSpeech
from engine.data.corpus.word_order import WordOrderSample
from engine.support.arrays import Flags

# A class is closed if this many words make up this share of its tokens.
_FEW_WORDS, _MOST_TOKENS = 15, 0.6


def guess_parts_of_speech(
    sample: WordOrderSample, named: Mapping[str, PartOfSpeech | None], verb_final: bool
) -> dict[str, PartOfSpeech]:
    """Guess a part of speech for each tag that occurs in the sample and has none in ``named``."""
    content, guessed = sample.content, {}
    nouns, verbs = sample.words_of(named, PartOfSpeech.NOUN), sample.words_of(named, *VERBAL)
    totals = np.bincount(content.tags, minlength=len(content.tag_names))

    def share(words: Flags) -> list[float]:
        return (np.bincount(content.tags[words], minlength=len(totals)) / totals.clip(1)).tolist()  # type: ignore[no-any-return]

    sides = [
        [share(np.roll(kind, shift) & ~pause) for kind in (nouns, verbs)] + [share(pause)]
        for shift, pause in ((1, sample.after_pause), (-1, sample.before_pause))
    ]
    for number, tag in enumerate(content.tag_names):
        if totals[number] and named[tag] is None:
            counts = np.unique(content.words[content.tags == number], return_counts=True)[1]
            is_closed = np.sort(counts)[-_FEW_WORDS:].sum() > _MOST_TOKENS * totals[number]
            left, right = ([each[number] for each in side] for side in sides)
            guess = _guess_verb_final if verb_final else _guess_verb_initial
            guessed[tag] = guess(is_closed, left, right)
    return guessed


def _guess_verb_final(is_closed: bool, left: list[float], right: list[float]) -> PartOfSpeech:
    """Guess for a verb-final language.

    ``left`` and ``right`` hold the shares of nouns, verbs and pauses among the tag's neighbours.
    """
    (after_noun, after_verb, after_pause), (before_noun, _, _) = left, right
    if is_closed and after_verb > 0.5:
        return PartOfSpeech.AUXILIARY
    if is_closed and after_pause < 0.05 and after_noun > 0.3:
        return PartOfSpeech.ADPOSITION
    if before_noun > 0.4:
        return PartOfSpeech.DETERMINER if is_closed else PartOfSpeech.ADJECTIVE
    return PartOfSpeech.ADVERB


def _guess_verb_initial(is_closed: bool, left: list[float], right: list[float]) -> PartOfSpeech:
    (after_noun, _, _), (before_noun, before_verb, before_pause) = left, right
    if is_closed and before_verb > 0.5:
        return PartOfSpeech.PRONOUN if after_noun < 0.3 else PartOfSpeech.ADVERB
    # A determiner often follows a preposition. A preposition follows the end of a phrase.
    if is_closed and before_pause < 0.05 and after_noun > 0.3:
        return PartOfSpeech.ADPOSITION
    if is_closed and (before_noun > 0.3 or after_noun > 0.5):
        return PartOfSpeech.DETERMINER
    return PartOfSpeech.ADJECTIVE if before_noun + after_noun > 0.45 else PartOfSpeech.ADVERB
