"""Induced word classes: learning them, tagging any text with them, and their saved form."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from engine.data.corpus.table import StringPool
from engine.data.corpus.tagset import WORD_CLASSES, Tagset
from engine.data.corpus.text import Text
from engine.models.induction.word_classes.clustering import NO_CLASS, cluster_words
from engine.models.induction.word_classes.forms import (
    WordTypes,
    endings,
    keeps_its_tag,
    normalise_digits,
)
from engine.models.induction.word_classes.roles import guess_nouns_and_verbs
from engine.support.errors import InputError
from engine.support.progress import Report, silent

NOUN, VERB = "noun", "verb"
_LISTED_WORDS = 40


class WordClass(NamedTuple):
    """One class. ``role`` is the guess "noun" or "verb", or empty. ``size`` counts word types."""

    name: str
    role: str
    tokens: int
    size: int
    commonest: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class WordClasses:
    """An unsupervised tagger.

    ``listing`` has the classes, the commonest first. ``by_word`` and ``by_ending`` give indices
    into it.
    """

    listing: tuple[WordClass, ...]
    by_word: Mapping[str, int]
    by_ending: Mapping[str, int]

    @staticmethod
    def learn(text: Text, seed: int = 0, report: Report = silent) -> "WordClasses":
        """Induce classes from the words alone. Any tags are ignored."""
        forms = WordTypes.of(text)
        classes = cluster_words(forms, seed, report)
        words = np.flatnonzero(classes != NO_CLASS)
        if not len(words):
            raise InputError("Word classes cannot be found in a text of punctuation alone.")
        tokens = classes[forms.stream]
        sizes, offsets = (
            np.bincount(classes[words]),
            np.cumsum(tokens != NO_CLASS)[forms.stream == 0],
        )
        tokens = tokens[tokens != NO_CLASS]
        nouns, verbs = guess_nouns_and_verbs(tokens, offsets, sizes)
        spellings = _spellings(text, forms)
        listing = tuple(
            WordClass(
                f"C{number + 1}",
                NOUN if nouns[number] else VERB if verbs[number] else "",
                count,
                int(sizes[number]),
                tuple(
                    spellings[form] for form in np.flatnonzero(classes == number)[:_LISTED_WORDS]
                ),
            )
            for number, count in enumerate(np.bincount(tokens).tolist())
        )
        by_word = {forms.names[form]: int(classes[form]) for form in words.tolist()}
        return WordClasses(listing, by_word, _classify_endings(by_word))

    def class_of(self, word: str) -> int:
        """The index of a word's class. An unseen word is classified by its longest known suffix."""
        form = normalise_digits(word)
        for known in (form, form.lower()):
            if known in self.by_word:
                return self.by_word[known]
        found = (self.by_ending[end] for end in reversed(endings(form)) if end in self.by_ending)
        return next(found, self.by_ending[""])

    def apply(self, text: Text) -> Text:
        """Replace the text's tags with classes. Punctuation and ``PLACEHOLDERS`` keep theirs."""
        names, kept = StringPool(), keeps_its_tag(text)
        numbers = names.column([each.name for each in self.listing])
        tags = np.zeros(len(text.tags), np.int32)
        words, places = np.unique(text.words[~kept], return_inverse=True)
        tags[~kept] = numbers[[self.class_of(text.vocabulary[w]) for w in words.tolist()]][places]
        others, places = np.unique(text.tags[kept], return_inverse=True)
        tags[kept] = names.column([text.tag_names[tag] for tag in others.tolist()])[places]
        return replace(text, tags=tags, tag_names=names.listed(), tagset=self.tagset(text.tagset))

    def tagset(self, original: Tagset) -> Tagset:
        """A tagset profile for the classes, with the original's punctuation and phrase labels."""
        return Tagset(
            WORD_CLASSES,
            "Word classes",
            tags=tuple(each.name for each in self.listing),
            punctuation=original.punctuation,
            nouns=tuple(each.name for each in self.listing if each.role == NOUN),
            verbs=tuple(each.name for each in self.listing if each.role == VERB),
            phrases=original.phrases,
        )

    def as_data(self) -> dict[str, Any]:
        return {"listing": self.listing, "by_word": dict(self.by_word)}

    @staticmethod
    def from_data(data: Mapping[str, Any]) -> "WordClasses":
        listing = tuple(
            WordClass(*row)._replace(commonest=tuple(row[-1])) for row in data["listing"]
        )
        by_word = dict(data["by_word"])
        if not listing or set(by_word.values()) != set(range(len(listing))):
            raise ValueError("the words do not fit the classes")
        return WordClasses(listing, by_word, _classify_endings(by_word))


def _spellings(text: Text, forms: WordTypes) -> list[str]:
    """Each form as it is displayed. A form with digits is shown by an actual example."""
    example = np.zeros(len(forms.names), np.int64)
    example[forms.stream[forms.stream != 0]] = text.words
    shown = zip(forms.names, example.tolist(), strict=True)
    return [text.vocabulary[word] if "0" in name else name for name, word in shown]


def _classify_endings(by_word: Mapping[str, int]) -> dict[str, int]:
    votes: defaultdict[str, Counter[int]] = defaultdict(Counter)
    for word, number in by_word.items():
        for ending in ("", *endings(word)):
            votes[ending][number] += 1
    return {
        ending: min(counts, key=lambda number: (-counts[number], number))
        for ending, counts in votes.items()
        if counts.total() > 1 or not ending
    }
