"""Declare a learner's options once, for validation, for ``--set`` and for the window's forms."""

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeVar, get_args, get_origin

from engine.support.errors import SettingError

Value = TypeVar("Value")
_TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


def option(default: Value, help: str, *, low: float = -math.inf, high: float = math.inf) -> Value:
    """Declare a dataclass field as an option, with ``low`` and ``high`` as bounds on a number.

    Its type is bool, int, float, str, a Literal of strings, or a tuple of strings.
    """
    return dataclasses.field(default=default, metadata={"help": help, "low": low, "high": high})


@dataclass(frozen=True)
class NoOptions:
    pass


@dataclass(frozen=True)
class Option:
    """The declaration of one option, which converts its values to and from text."""

    name: str
    type: Any
    default: Any
    help: str
    low: float
    high: float

    @property
    def choices(self) -> tuple[str, ...]:
        return get_args(self.type) if get_origin(self.type) is Literal else ()

    @property
    def is_list(self) -> bool:
        return get_origin(self.type) is tuple

    def as_text(self, value: Any) -> str:
        return " ".join(value) if self.is_list else str(value)

    def from_text(self, text: str) -> Any:
        if self.is_list:
            return tuple(text.replace(",", " ").split())
        if self.choices:
            if text not in self.choices:
                raise SettingError(f"{self.name} must be one of {', '.join(self.choices)}")
            return text
        if self.type is str:
            return text
        if self.type is bool:
            if text.lower() not in _TRUTH:
                raise SettingError(f"{self.name} must be true or false")
            return _TRUTH[text.lower()]
        try:
            if self.low <= self.type(text) <= self.high:
                return self.type(text)
        except ValueError:
            pass
        top = "up" if self.high == math.inf else f"to {self.high:.15g}"
        raise SettingError(f"{self.name} must be a number from {self.low:.15g} {top}")


def declared_options(options: type) -> dict[str, Option]:
    """The options that a dataclass declares, by name."""
    return {
        field.name: Option(field.name, field.type, field.default, **field.metadata)
        for field in dataclasses.fields(options)
        if field.metadata
    }


def check_options(values: Any) -> None:
    """Validate an options object that was built directly, not by ``parse_options``."""
    for name, each in declared_options(type(values)).items():
        each.from_text(each.as_text(getattr(values, name)))


def parse_options(options: type[Value], texts: Mapping[str, str]) -> Value:
    """Build an options dataclass from values given as text, or raise ``SettingError``."""
    known = declared_options(options)
    for name in texts:
        if name not in known:
            offered = f"its options are {', '.join(known)}" if known else "it has none"
            raise SettingError(f"this method has no option {name!r}; {offered}")
    return options(**{name: known[name].from_text(text) for name, text in texts.items()})
