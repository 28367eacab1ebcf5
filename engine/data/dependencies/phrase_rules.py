"""Rules that derive phrases from dependencies, as TOML files: those that ship, and the user's."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from engine.data.corpus.parts_of_speech import PartOfSpeech
from engine.data.dependencies.rule_files import (
    check_keys,
    listed_names,
    parse_rules,
    read_rules_text,
)
from engine.support.paths import resource, user_folder

VERSION = 1
UNIVERSAL, FALLBACK = "universal", "fallback"
_LISTS = ("relations", "conjuncts", "coordinators", "punctuation", "bare")
_KEYS = ("version", "title", *_LISTS, "heads")


class ProjectionLayer(NamedTuple):
    """One level of a head's projection: its label, and the names of the dependents it takes."""

    label: str
    takes: frozenset[str]


@dataclass(frozen=True)
class PhraseRules:
    """Rules for building phrases from dependencies.

    ``heads`` gives the layers, innermost first, for a part of speech, a tag or "*".
    """

    title: str
    source: str
    heads: Mapping[str, tuple[ProjectionLayer, ...]]
    relations: frozenset[str]
    conjuncts: frozenset[str]
    coordinators: frozenset[str]
    punctuation: frozenset[str]
    bare: frozenset[str]

    def layers(self, tag: str, part: PartOfSpeech | None) -> tuple[ProjectionLayer, ...]:
        return self.heads.get(tag) or self.heads.get(part or "*") or self.heads["*"]


def parse_phrase_rules(text: str, file: str) -> PhraseRules:
    """Parse phrase rules from TOML. ``file`` gives the default title, and is named in errors."""
    return parse_rules(text, file, "phrase rules", _validate)


def _validate(values: dict[str, Any], text: str, name: str) -> PhraseRules:
    check_keys(values, _KEYS, VERSION)
    lists = {key: frozenset(listed_names(values, key)) for key in _LISTS}
    table = values.get("heads")
    if not isinstance(table, dict) or "*" not in table:
        raise ValueError('they need a [heads] table with a line for "*"')
    heads = {
        head: _parse_layers(key, lines) for key, lines in table.items() for head in key.split()
    }
    return PhraseRules(str(values.get("title", name)), text, heads, **lists)


def _parse_layers(key: str, lines: object) -> tuple[ProjectionLayer, ...]:
    is_list = isinstance(lines, list) and all(isinstance(x, str) and x.split() for x in lines)
    if not (isinstance(lines, list) and lines and is_list):
        raise ValueError(f'{key} must list phrases, such as ["NP *", "PP case"]')
    return tuple(
        ProjectionLayer(label, frozenset(takes)) for label, *takes in map(str.split, lines)
    )


def own_phrase_rules_path(name: str) -> Path:
    """Return the path of the user's rules of this name, which override the shipped rules."""
    return user_folder("phrase_rules", f"{name}.toml")


def shipped_phrase_rules(name: str) -> PhraseRules:
    return _read(resource("phrase_rules", f"{name}.toml"))


def load_phrase_rules(name: str) -> PhraseRules:
    """Load the user's rules of this name if there are any, and otherwise the shipped rules."""
    own = own_phrase_rules_path(name)
    return _read(own) if own.exists() else shipped_phrase_rules(name)


def _read(path: Path) -> PhraseRules:
    return parse_phrase_rules(read_rules_text(path), str(path))
