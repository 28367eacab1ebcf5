"""The normalised word types of a text and their suffix features, for inducing word classes."""

import re
from dataclasses import dataclass

import numpy as np

from engine.data.corpus.text import Text
from engine.models.induction.symbol_stream import BOUNDARY, with_boundaries
from engine.models.induction.tag_masks import is_placeholder
from engine.support.arrays import Flags, Ints, Longs

LONGEST_ENDING = 4
_DIGITS = re.compile(r"\d+")


def normalise_digits(word: str) -> str:
    """Replace each run of digits with 0, so that all numbers of one shape are one word type.

    >>> normalise_digits("3.25"), normalise_digits("1990s")
    ('0.0', '0s')
    """
    return _DIGITS.sub("0", word)


def endings(form: str) -> list[str]:
    """List a form's suffixes from the empty one up, each prefixed with a mark of its shape.

    The mark is "0" if the form has a digit, "A" if it is capitalised, and otherwise "a".

    >>> endings("Cats")
    ['A', 'As', 'Ats', 'Aats']
    """
    mark = "0" if "0" in form else "A" if form[:1].isupper() else "a"
    return [mark + form[len(form) - n :] for n in range(min(LONGEST_ENDING + 1, len(form) or 1))]


def keeps_its_tag(text: Text) -> Flags:
    """Flag the tokens that get no word class: punctuation and chunk placeholders."""
    return text.punctuation | is_placeholder(text)


@dataclass(frozen=True, eq=False)
class WordTypes:
    """A text's word types. Form 0 is the sentence boundary, and the others follow by frequency.

    Punctuation stays in the ``stream`` as context, but ``is_word`` is false for it.
    """

    names: list[str]
    stream: Ints
    frequency: Longs
    is_word: Flags

    @staticmethod
    def of(text: Text) -> "WordTypes":
        is_word = ~keeps_its_tag(text)
        # The same string, such as a hyphen, is one form as a word and another as punctuation.
        distinct, places = np.unique(2 * text.words + is_word, return_inverse=True)
        words = [
            normalise_digits(text.vocabulary[code // 2]) + ("" if code % 2 else "\n")
            for code in distinct.tolist()
        ]
        spelled, places_spelled = _number_strings(words)
        tokens, inside = places_spelled[places], is_word.copy()
        inside[np.flatnonzero(~text.punctuation)[_starts(text.content)]] = False
        counts = np.bincount(tokens[inside], minlength=len(spelled)).tolist()
        within = dict(zip(spelled, counts, strict=True))
        # Lower-case a word unless, inside sentences, it is commoner with its capitals.
        names, folded = _number_strings(
            [w.lower() if within.get(w.lower(), -1) >= within[w] else w for w in spelled]
        )
        tokens = folded[tokens]
        order = np.argsort(-np.bincount(tokens, minlength=len(names)), kind="stable")
        tokens = np.argsort(order)[tokens] + 1
        stream = with_boundaries(tokens, text.offsets)
        return WordTypes(
            ["", *(names[form] for form in order.tolist())],
            stream,
            np.bincount(stream),
            np.bincount(tokens[is_word], minlength=len(names) + 1) > 0,
        )

    def beside(self, places: Longs, step: int) -> Ints:
        """The form so many words after each place, or the edge if that comes first."""
        for _ in range(abs(step)):
            places = np.where(self.stream[places] == BOUNDARY, places, places + np.sign(step))
        return self.stream[places]

    def ending_codes(self, length: int) -> Longs:
        """Number each form's suffix of this length. A shorter word uses its longest suffix."""
        return _number_strings([endings(name)[: length + 1][-1] for name in self.names])[1]


def _starts(text: Text) -> Longs:
    starts: Longs = text.offsets[:-1][text.lengths > 0]
    return starts


def _number_strings(strings: list[str]) -> tuple[list[str], Longs]:
    numbers = {string: number for number, string in enumerate(sorted(set(strings)))}
    return list(numbers), np.array([numbers[string] for string in strings], np.int64)
