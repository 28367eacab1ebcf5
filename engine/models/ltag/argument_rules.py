"""Rules that tell arguments from adjuncts in LTAG extraction, read from TOML files.

Some ship with the program, and the user can replace them for a tagset.
"""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from engine.data.corpus.tagset import Tagset
from engine.support.errors import InputError, Problem
from engine.support.paths import resource, user_folder

VERSION = 1
_LISTS = ("tagsets", "argument_functions", "adjunct_functions", "first_after_head", "feet")
_KEYS = ("version", "title", *_LISTS, "arguments")


@dataclass(frozen=True)
class ArgumentRules:
    """Rules that decide which children of a phrase are arguments.

    A child is an argument if it has one of the ``argument_functions``, or comes first after the
    head in a phrase listed in ``first_after_head``. Otherwise it is an adjunct if it has one of the
    ``adjunct_functions``. Otherwise ``arguments`` decides.

    Attributes:
        source: The text of the TOML file.
        arguments: For each parent label, the labels of the children that are arguments.
        feet: In a phrase with one of these labels, a head word beside a phrase of the same label
            anchors an auxiliary tree.
    """

    source: str
    tagsets: tuple[str, ...]
    argument_functions: tuple[str, ...]
    adjunct_functions: tuple[str, ...]
    first_after_head: tuple[str, ...]
    arguments: Mapping[str, tuple[str, ...]]
    feet: tuple[str, ...]


def argument_rules_from_text(text: str, file: str) -> ArgumentRules:
    """Parse argument rules from TOML. ``file`` names the source in an ``InputError``."""
    try:
        return _validate(tomllib.loads(text), text)
    except ValueError as error:
        raise InputError(Problem(file, None, f"these are not argument rules: {error}")) from error


def _validate(values: dict[str, Any], text: str) -> ArgumentRules:
    if values.get("version") != VERSION:
        raise ValueError(f"they must say version = {VERSION}, the one that this program reads")
    for key in values:
        if key not in _KEYS:
            raise ValueError(f"{key!r} is not one of the keys {', '.join(_KEYS)}")
    parts: dict[str, Any] = {key: _names(key, values.get(key, "")) for key in _LISTS}
    if not isinstance(table := values.get("arguments", {}), dict):
        raise ValueError("arguments must be a table, headed [arguments]")
    parts["arguments"] = {
        parent: _names(parents, children)
        for parents, children in table.items()
        for parent in parents.split()
    }
    return ArgumentRules(text, **parts)


def _names(key: str, value: object) -> tuple[str, ...]:
    if not isinstance(value, str):
        raise ValueError(f'{key} must be names in one pair of quotes, such as "NP S"')
    return tuple(value.split())


def read_argument_rules(path: Path) -> ArgumentRules:
    """Read argument rules from a TOML file, or raise ``InputError``."""
    try:
        return argument_rules_from_text(path.read_text("utf-8-sig"), str(path))
    except (OSError, UnicodeDecodeError) as error:
        cause = error.strerror if isinstance(error, OSError) else "rules must be saved as UTF-8"
        raise InputError(Problem(str(path), None, str(cause))) from error


def own_argument_rules_path(tagset: Tagset) -> Path:
    """Return the path of the user's rules for a tagset, which override the shipped rules."""
    return user_folder("ltag", re.sub(r"\W", "-", tagset.name) + ".toml")


def shipped_argument_rules(tagset: Tagset) -> ArgumentRules:
    """Return the shipped rules for a tagset, or the fallback rules if it has none."""
    shipped = {path.stem: read_argument_rules(path) for path in resource("ltag").glob("*.toml")}
    return next((r for r in shipped.values() if tagset.name in r.tagsets), shipped["fallback"])


def argument_rules_for(tagset: Tagset) -> ArgumentRules:
    """Return the user's rules for a tagset if there are any, and otherwise the shipped rules."""
    own = own_argument_rules_path(tagset)
    return read_argument_rules(own) if own.exists() else shipped_argument_rules(tagset)
