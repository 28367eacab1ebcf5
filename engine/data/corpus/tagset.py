"""Tagset profiles: which tags are punctuation, nouns and verbs, and which labels are NP, VP, PP."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from engine.data.corpus.labels import PHRASE_KINDS, category

USUAL_EMPTY_ELEMENTS = ("*", "*...*", "0")

# The name of the profile that induced word classes have.
WORD_CLASSES = "word-classes"


def matches(name: str, patterns: tuple[str, ...]) -> bool:
    """Whether a name is listed. A pattern such as ``V*`` lists every name that starts so."""
    return name in patterns or name.startswith(_prefixes(tuple(patterns)))


@lru_cache(256)
def _prefixes(patterns: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(pattern[:-1] for pattern in patterns if len(pattern) > 1 and pattern[-1] == "*")


@lru_cache(32)
def compile_word_patterns(patterns: tuple[str, ...]) -> re.Pattern[str]:
    """Compile patterns in which ``...`` is any text, and an index may follow a final ``*``.

    A case suffix, as in ``*con*-N``, counts as an index.

    >>> trace = compile_word_patterns(("*...*", "t_..."))
    >>> [bool(trace.fullmatch(word)) for word in ("*T*-1", "*con*-N", "t_i", "*ungrammatical")]
    [True, True, True, False]
    """
    # An atomic group takes the first fit, so that no pattern can be slow.
    expressions = []
    for pattern in patterns:
        first, *rest = map(re.escape, re.split(r"\.\.\.|…", pattern))
        if pattern in ("...", "…"):
            first, rest = re.escape(pattern), []
        body = "".join([first, *(f"(?>.+?{part})" for part in rest[:-1])])
        body += f".+{rest[-1]}" if rest else ""
        expressions.append(body + (r"(?:[-=]\w+)*" if pattern.endswith("*") else ""))
    return re.compile("|".join(expressions) or "(?!)")


def has_no_letter_or_digit(word: str) -> bool:
    return not any(map(str.isalnum, word))


@dataclass(frozen=True)
class Tagset:
    """A tagset profile. With no ``punctuation`` listed, the words themselves decide.

    ``tags`` is the inventory by which the profile is recognised. ``tag_length`` cuts positional
    tags down to their first letters, in upper case. ``phrases`` maps NP, VP and PP to the
    treebank's labels. ``published`` lists the tags of each separator class, where a paper does.
    ``letters`` are marks that the text uses as letters. They are no part of a profile.
    ``empty_elements`` are patterns for the leaves that are traces and not words.
    """

    name: str
    title: str
    tags: tuple[str, ...] = ()
    punctuation: tuple[str, ...] = ()
    nouns: tuple[str, ...] = ()
    verbs: tuple[str, ...] = ()
    possessives: tuple[str, ...] = ()
    tag_length: int = 0
    phrases: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    published: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    guessed: bool = False
    letters: str = ""

    def is_mark(self, word: str) -> bool:
        """Whether a word is punctuation by its spelling, for use where its tag does not say."""
        return has_no_letter_or_digit(word) and not any(letter in word for letter in self.letters)

    empty_elements: tuple[str, ...] = USUAL_EMPTY_ELEMENTS

    def reduced(self, tag: str) -> str:
        """The tag as learners see it: no function, and no morphology in a positional tag."""
        tag = category(tag)
        return tag[: self.tag_length].upper() if self.tag_length else tag

    def kind_of(self, label: str) -> str | None:
        """NP, VP or PP, or None for any other phrase."""
        base = category(label)
        listed = (kind for kind in PHRASE_KINDS if matches(base, self.phrases.get(kind, ())))
        return next(listed, base if base in PHRASE_KINDS else None)

    def caveat(self) -> str | None:
        """A message that says what was guessed when no profile fitted, and how to correct it."""
        if not self.guessed:
            return None
        return (
            f"Tags guessed to be nouns: {' '.join(self.nouns) or 'none'}. "
            f"Guessed as verbs: {' '.join(self.verbs) or 'none'}. If that is wrong, set them "
            "under Corpus > Tagset (--tagset FILE). No built-in tagset profile fits these tags, so "
            "tokens with no letter or digit count as punctuation."
        )
