"""The registry of induction methods, by name."""

from pkgutil import resolve_name
from typing import Any

from engine.models.induction.base import Method
from engine.support.errors import SettingError

# Each is a module of this package, and the name of its ``Method``. Lists show them in this order.
_ENTRIES = (
    "separators:METHOD",
    "separators_plus:METHOD",
    "unsuparse:METHOD",
    "unsuparse:PLUS",
    "dmv_ccm:CCM",
    "dmv_ccm:DMV",
    "dmv_ccm:DMV_CCM",
    "smallest_grammar:METHOD",
    "adaptive:METHOD",
    "span:METHOD",
    "baselines:RIGHT",
    "baselines:LEFT",
    "baselines:RANDOM",
)
_LISTED: list[Method[Any]] = [resolve_name(f"{__package__}.{entry}") for entry in _ENTRIES]
METHODS = {method.name: method for method in _LISTED}


def get_method(name: str) -> Method[Any]:
    """Look up a method. Raises ``SettingError`` for an unknown name."""
    if name not in METHODS:
        raise SettingError(f"there is no method {name!r}; choose from {', '.join(METHODS)}")
    return METHODS[name]
