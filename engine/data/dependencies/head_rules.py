"""Head percolation rules, read from TOML files: the shipped ones, and the user's own."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from engine.data.corpus.tagset import Tagset
from engine.data.corpus.text import Text
from engine.data.corpus.word_order import is_head_final
from engine.data.dependencies.rule_files import (
    check_keys,
    listed_names,
    parse_rules,
    read_rules_text,
)
from engine.support.errors import SettingError
from engine.support.paths import resource, user_folder

VERSION = 1
_LISTS = {"tagsets": "", "words": "", "coordinators": "", "edges": "HD hd head"}
_KEYS = ("version", "title", *_LISTS, "phrases")
_SEARCHES = ("left", "right", "left-any", "right-any")


class HeadSearch(NamedTuple):
    """One scan of a phrase's children for a child that matches any of the names."""

    from_right: bool
    names: tuple[str, ...]


@dataclass(frozen=True)
class HeadRules:
    """A head table. A child with one of the ``edges`` is the head; otherwise ``phrases`` decides.

    Attributes:
        source: The text of the TOML file.
        words: Tags that count as words, although the tagset profile calls them punctuation.
        phrases: The searches to try in order, by phrase label.
        head_final: Whether the head-final fallback rules apply to labels that are not listed.
    """

    title: str
    source: str = ""
    tagsets: tuple[str, ...] = ()
    words: tuple[str, ...] = ()
    coordinators: tuple[str, ...] = ()
    edges: tuple[str, ...] = ()
    phrases: Mapping[str, tuple[HeadSearch, ...]] = field(default_factory=dict)
    head_final: bool = False

    def for_induced_trees(self) -> "HeadRules":
        """Return a copy with the fallback table, as induced phrases have no treebank labels."""
        fallback = fallback_rules(self.head_final)
        return replace(self, title=fallback.title, phrases=fallback.phrases)


def parse_head_rules(text: str, file: str) -> HeadRules:
    """Parse head rules from TOML. ``file`` gives the default title, and is named in errors."""
    return parse_rules(text, file, "head rules", _validate)


def _validate(values: dict[str, Any], text: str, name: str) -> HeadRules:
    check_keys(values, _KEYS, VERSION)
    lists: dict[str, Any] = {key: listed_names(values, key, names) for key, names in _LISTS.items()}
    if not isinstance(table := values.get("phrases"), dict):
        raise ValueError("they need a [phrases] table")
    phrases = {
        label: _parse_searches(labels, steps)
        for labels, steps in table.items()
        for label in labels.split()
    }
    return HeadRules(str(values.get("title", name)), text, phrases=phrases, **lists)


def _parse_searches(label: str, steps: object) -> tuple[HeadSearch, ...]:
    if not isinstance(steps, list) or not steps or not all(isinstance(s, str) for s in steps):
        raise ValueError(f'{label} must list searches, such as {label} = ["left VB VP"]')
    searches = []
    for step in steps:
        mode, *names = step.split() or [""]
        if mode not in _SEARCHES:
            raise ValueError(
                f"a search of {label} starts with {mode!r}, not with one of {', '.join(_SEARCHES)}"
            )
        groups = [tuple(names)] if mode.endswith("any") else [(name,) for name in names]
        searches += [HeadSearch(mode.startswith("right"), group) for group in groups or [()]]
    return tuple(searches)


def read_head_rules(path: Path) -> HeadRules:
    return parse_head_rules(read_rules_text(path), str(path))


def fallback_rules(head_final: bool = False) -> HeadRules:
    name = "fallback-head-final.toml" if head_final else "fallback.toml"
    return read_head_rules(resource("head_rules", name))


def own_rules_path(tagset: Tagset) -> Path:
    """Return the path of the user's rules for a tagset, which override the shipped rules."""
    stem = "".join(letter if letter.isalnum() else "-" for letter in tagset.name)
    return user_folder("head_rules", f"{stem}.toml")


def _shipped() -> dict[str, Path]:
    return {path.stem: path for path in sorted(resource("head_rules").glob("*.toml"))}


def shipped_head_rules(tagset: Tagset, head_final: bool = False) -> HeadRules:
    """Return the shipped rules for a tagset, or the fallback rules if it has none."""
    fitting = (r for r in map(read_head_rules, _shipped().values()) if tagset.name in r.tagsets)
    return next(fitting, None) or fallback_rules(head_final)


def head_rules_for(tagset: Tagset, head_final: bool = False) -> HeadRules:
    """Return the user's rules for a tagset if there are any, and otherwise the shipped rules."""
    own = own_rules_path(tagset)
    rules = read_head_rules(own) if own.exists() else shipped_head_rules(tagset, head_final)
    return replace(rules, head_final=head_final)


def head_rules_for_text(text: Text) -> HeadRules:
    """Return the head rules for a text's tagset and word order."""
    return head_rules_for(text.tagset, is_head_final(text))


def load_head_rules(name_or_path: str) -> HeadRules:
    """Load shipped head rules by name, or rules from a file. Raises ``SettingError`` if neither."""
    shipped = _shipped()
    if name_or_path not in shipped and not Path(name_or_path).is_file():
        raise SettingError(
            f"there are no head rules {name_or_path!r}; give {', '.join(shipped)} or a file"
        )
    return read_head_rules(shipped.get(name_or_path, Path(name_or_path)))
