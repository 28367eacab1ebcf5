"""Helpers for reading and validating the TOML files of head rules and phrase rules."""

import tomllib
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

from engine.support.errors import InputError, Problem

Rules = TypeVar("Rules")


def parse_rules(
    text: str, file: str, kind: str, validate: Callable[[dict[str, Any], str, str], Rules]
) -> Rules:
    """Parse TOML. ``validate`` gets its values, its text and a title, and may raise ValueError."""
    try:
        return validate(tomllib.loads(text), text, Path(file).stem)
    except ValueError as error:
        raise InputError(Problem(file, None, f"these are not {kind}: {error}")) from error


def read_rules_text(path: Path) -> str:
    try:
        return path.read_text("utf-8-sig")
    except OSError as error:
        raise InputError(Problem(str(path), None, str(error.strerror))) from error
    except UnicodeDecodeError as error:
        raise InputError(Problem(str(path), None, "rules must be saved as UTF-8")) from error


def check_keys(values: dict[str, Any], keys: Sequence[str], version: int) -> None:
    if unknown := sorted(set(values).difference(keys)):
        raise ValueError(f"unknown key {unknown[0]!r}; the keys are {', '.join(keys)}")
    if values.get("version", version) != version:
        raise ValueError(
            f"their version is {values['version']!r}, and this program reads {version}"
        )


def listed_names(values: dict[str, Any], key: str, default: str = "") -> tuple[str, ...]:
    if not isinstance(names := values.get(key, default), str):
        raise ValueError(f'{key} must be names in one pair of quotes, such as {key} = "A B"')
    return tuple(names.split())
