"""Read and write tagset profiles as TOML files: the built-in ones and the user's own."""

import tomllib
from dataclasses import asdict
from pathlib import Path
from typing import Any

import tomli_w

from engine.data.corpus.tagset import USUAL_EMPTY_ELEMENTS, Tagset
from engine.support.errors import InputError, Problem, SettingError
from engine.support.paths import resource, user_folder

VERSION = 2
_LISTS = ("tags", "punctuation", "nouns", "verbs", "possessives", "empty_elements")
_TABLES = ("phrases", "published")
_KEYS = ("version", "name", "title", "tag_length", *_LISTS, *_TABLES)


def profile_as_text(tagset: Tagset) -> str:
    values = {key: value for key, value in asdict(tagset).items() if key in _KEYS}
    return tomli_w.dumps({"version": VERSION, **values})


def profile_from_text(text: str, file: str) -> Tagset:
    try:
        return _validate_profile(tomllib.loads(text), Path(file).stem)
    except ValueError as error:
        raise InputError(Problem(file, None, f"this is not a tagset profile: {error}")) from error


def _validate_profile(values: dict[str, Any], name: str) -> Tagset:
    if not values:
        raise ValueError("it is empty")
    if unknown := sorted(set(values).difference(_KEYS)):
        raise ValueError(f"unknown key {unknown[0]!r}; the keys are {', '.join(_KEYS)}")
    if values.get("version", VERSION) not in range(1, VERSION + 1):
        cause = f"its version is {values['version']!r}, and this program reads up to {VERSION}"
        raise ValueError(cause)
    values = {"empty_elements": list(USUAL_EMPTY_ELEMENTS), **values}
    length = values.get("tag_length", 0)
    if not isinstance(length, int) or length < 0:
        raise ValueError("tag_length must be a whole number")
    lists: dict[str, Any] = {key: _parse_names(key, values.get(key, [])) for key in _LISTS}
    for key in _TABLES:
        table = values.get(key, {})
        if not isinstance(table, dict):
            raise ValueError(f"{key} must be a table, such as [{key}]")
        lists[key] = {row: _parse_names(row, names) for row, names in table.items()}
    name = str(values.get("name", name))
    return Tagset(name, str(values.get("title", name)), tag_length=length, **lists)


def _parse_names(key: str, value: object) -> tuple[str, ...]:
    if isinstance(value, str):
        return tuple(value.split())
    if isinstance(value, list) and all(isinstance(item, str) for item in value):
        return tuple(value)
    raise ValueError(f'{key} must list names, such as {key} = "NN NNS"')


def read_profile(path: Path) -> Tagset:
    try:
        return profile_from_text(path.read_text("utf-8-sig"), str(path))
    except OSError as error:
        raise InputError(Problem(str(path), None, str(error.strerror))) from error
    except UnicodeDecodeError as error:
        raise InputError(Problem(str(path), None, "a profile must be saved as UTF-8")) from error


def save_profile(tagset: Tagset) -> Path:
    """Keep a profile among the user's own, where detection finds it."""
    stem = "".join(letter if letter.isalnum() else "-" for letter in tagset.name)
    path = user_folder("tagsets", f"{stem}.toml")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(profile_as_text(tagset), "utf-8")
    return path


def known_profiles() -> tuple[dict[str, Tagset], list[Problem]]:
    """All profiles by name, the user's first, and the problems of those that cannot be read."""
    profiles: dict[str, Tagset] = {}
    problems: list[Problem] = []
    for folder in (user_folder("tagsets"), resource("tagsets")):
        # Penn comes first, and so wins when a few tags fit several profiles equally.
        for path in sorted(folder.glob("*.toml"), key=lambda path: (path.stem != "penn", path)):
            try:
                tagset = read_profile(path)
                profiles.setdefault(tagset.name, tagset)
            except InputError as error:
                problems.extend(error.problems)
    return profiles, problems


def named_profile(name_or_path: str) -> Tagset:
    """Find a profile by its name or its file. Raises ``SettingError`` if there is none."""
    profiles, _ = known_profiles()
    by_name = {name.lower(): tagset for name, tagset in profiles.items()}
    if name_or_path.lower() in by_name:
        return by_name[name_or_path.lower()]
    if Path(name_or_path).is_file():
        return read_profile(Path(name_or_path))
    raise SettingError(
        f"there is no tagset {name_or_path!r}; give {', '.join(profiles)} or a profile's file"
    )
