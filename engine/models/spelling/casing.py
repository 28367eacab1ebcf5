"""Case folding for the normaliser: split a word into its letters and its capitalisation."""

import unicodedata
from enum import Enum

from engine.data.corpus.normal_form import compose

# Pads a word, so that a context can name its edges. No word holds it.
BOUNDARY = "\n"
# Longer strings are addresses and the like. They are only looked up.
MAX_WORD_LENGTH = 48


class Case(Enum):
    LOWER = "lower"
    INITIAL = "initial"
    UPPER = "upper"

    @staticmethod
    def of(word: str) -> "Case":
        if word.isupper() and sum(map(str.isupper, word)) > 1:
            return Case.UPPER
        return Case.INITIAL if word[:1].istitle() else Case.LOWER

    def apply(self, letters: str) -> str:
        """The reverse of ``fold``."""
        if self is Case.INITIAL:
            letters = letters[:1].title() + letters[1:]
        return compose(letters.upper() if self is Case.UPPER else letters)


def fold(word: str) -> str:
    """Remove a word's capitalisation, and decompose it so that a diacritic is learned only once.

    A capital inside a word stays, as some orthographies use it for another sound.

    >>> fold("Vnd"), fold("VND"), fold("taNa"), len(fold("é"))
    ('vnd', 'vnd', 'taNa', 2)
    """
    word = unicodedata.normalize("NFD", word)
    return word.lower() if Case.of(word) is Case.UPPER else word[:1].lower() + word[1:]
