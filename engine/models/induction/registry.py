"""The registry of induction methods, by name."""

from typing import Any

from engine.models.induction import (
    adaptive,
    baselines,
    dmv_ccm,
    separators,
    separators_plus,
    smallest_grammar,
    span,
    unsuparse,
)
from engine.models.induction.base import Method
from engine.support.errors import SettingError

METHODS: dict[str, Method[Any]] = {
    method.name: method
    for method in (
        separators.METHOD,
        separators_plus.METHOD,
        unsuparse.METHOD,
        unsuparse.PLUS,
        dmv_ccm.CCM,
        dmv_ccm.DMV,
        dmv_ccm.DMV_CCM,
        smallest_grammar.METHOD,
        adaptive.METHOD,
        span.METHOD,
        baselines.RIGHT,
        baselines.LEFT,
        baselines.RANDOM,
    )
}


def get_method(name: str) -> Method[Any]:
    """Look up a method. Raises ``SettingError`` for an unknown name."""
    if name not in METHODS:
        raise SettingError(f"there is no method {name!r}; choose from {', '.join(METHODS)}")
    return METHODS[name]
