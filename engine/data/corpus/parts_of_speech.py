"""Map the tags of any tagset to broad parts of speech, so that one rule serves all tagsets."""

import tomllib
from enum import StrEnum
from functools import cache

from engine.data.corpus.tagset import Tagset, matches
from engine.support.paths import resource


class PartOfSpeech(StrEnum):
    """A participle is any verb form that is not finite. A joiner is a hyphen set as a word."""

    NOUN = "noun"
    PRONOUN = "pronoun"
    DETERMINER = "determiner"
    NUMERAL = "numeral"
    ADJECTIVE = "adjective"
    ADVERB = "adverb"
    ADPOSITION = "adposition"
    POSSESSIVE = "possessive"
    VERB = "verb"
    PARTICIPLE = "participle"
    AUXILIARY = "auxiliary"
    CONJUNCTION = "conjunction"
    SUBORDINATOR = "subordinator"
    RELATIVE = "relative"
    PARTICLE = "particle"
    JOINER = "joiner"


VERBAL = (PartOfSpeech.VERB, PartOfSpeech.PARTICIPLE, PartOfSpeech.AUXILIARY)


def part_of_speech(tag: str, tagset: Tagset) -> PartOfSpeech | None:
    """A tag's part of speech, from the profile or else from the tag's name. None if unknown.

    >>> print(part_of_speech("prep", Tagset("mine", "Mine")))
    adposition
    """
    if matches(tag, tagset.nouns):
        return PartOfSpeech.NOUN
    if matches(tag, tagset.possessives):
        return PartOfSpeech.POSSESSIVE
    listed = _look_up(tag, tagset.name) or _look_up(tag.upper(), "any")
    if matches(tag, tagset.verbs) and listed not in VERBAL:
        return PartOfSpeech.VERB
    return listed


def _look_up(tag: str, table: str) -> PartOfSpeech | None:
    fitting = [each for each in _tables().get(table, ()) if matches(tag, each[:1])]
    return max(fitting, key=lambda each: len(each[0].rstrip("*")))[1] if fitting else None


@cache
def _tables() -> dict[str, list[tuple[str, PartOfSpeech]]]:
    tables = tomllib.loads(resource("grammars", "parts-of-speech.toml").read_text("utf-8"))
    return {
        name: [(tag, PartOfSpeech(part)) for part, tags in table.items() for tag in tags.split()]
        for name, table in tables.items()
        if name != "version"
    }
