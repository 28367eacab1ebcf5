"""The options that make up ``Settings``, for every command that induces."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Option

from engine.cli.arguments import MaxLength
from engine.cli.files import CommandFunction, replace_parameter
from engine.support.errors import SettingError

if TYPE_CHECKING:
    from engine.application.analysis.settings import Settings

Seed = Annotated[int | None, Option(metavar="N", min=0, help="The seed of random choices (0).")]
Protocol = Annotated[
    str | None, Option(metavar="NAME", help="How to score, where the input has gold trees.")
]
TreesFrom = Annotated[
    list[Path] | None,
    Option(
        metavar="FILE", help="span: whole trees to learn from. It may be repeated.", readable=False
    ),
]
StartFrom = Annotated[
    Path | None, Option(metavar="FILE.npz", help="span: a saved model to build on.", readable=False)
]
WORD_CLASSES_HELP = "Ignore the tags, and induce word classes in their place."
WordClasses = Annotated[bool | None, Option("--word-classes/--tags", help=WORD_CLASSES_HELP)]
_CHUNKS_FROM_HELP = (
    "The input's own trees (the default), or a treebank or chunk file. "
    "Without --chunks, all three kinds are used."
)
_LEVEL_HELP = "Use chunks down to this level (1). 'each' takes the outermost of each kind."
_PLAIN = ("method", "max_length", "seed", "strategy", "protocol")
_SET_HELP = "A method's option; gi-engine methods lists them."


@dataclass(frozen=True)
class SettingOptions:
    """The options as they were typed. None means that one was not given."""

    method: Annotated[
        str | None,
        Option(metavar="NAME", help="separators by default; gi-engine methods lists all."),
    ] = None
    max_length: MaxLength = None
    seed: Seed = None
    options: Annotated[list[str] | None, Option("--set", metavar="KEY=VALUE", help=_SET_HELP)] = (
        None
    )
    chunks: Annotated[
        str | None,
        Option(metavar="NP,VP,PP", help="The kinds of chunk to supervise with, or none."),
    ] = None
    level: Annotated[str | None, Option(metavar="N|all|each", help=_LEVEL_HELP)] = None
    strategy: Annotated[
        str | None,
        Option(metavar="NAME", help="correct (the default), constrain, or units for base chunks."),
    ] = None
    chunks_from: Annotated[str | None, Option(metavar="gold|FILE", help=_CHUNKS_FROM_HELP)] = None
    protocol: Protocol = None

    @property
    def chunk_file(self) -> Path | None:
        return None if self.chunks_from in (None, "gold") else Path(self.chunks_from or "")

    def apply(self, base: "Settings | None" = None, word_classes: bool | None = None) -> "Settings":
        """Change ``base``, or the defaults. Another method starts from its own default options."""
        from engine.application.analysis.settings import Settings
        from engine.data.corpus.labels import PHRASE_KINDS

        base = base or Settings()
        plain = {name: getattr(self, name) for name in _PLAIN} | {"word_classes": word_classes}
        given: dict[str, Any] = {name: value for name, value in plain.items() if value is not None}
        kept = base.options if self.method in (None, base.method) else {}
        kinds = base.chunks or (PHRASE_KINDS if self.chunks_from else ())
        if self.chunks is not None:
            listed = tuple(self.chunks.replace(",", " ").split())
            kinds = () if self.chunks.lower() == "none" else listed
        return replace(
            base,
            options={**kept, **parse_key_values(self.options or [])},
            chunks=kinds,
            level=base.level if self.level is None else _parse_level(self.level),
            **given,
        )


def takes_settings(*without: str) -> Callable[[CommandFunction], CommandFunction]:
    """Decorate a command so that it takes the ``SettingOptions``, except those named.

    The command receives them as its ``given`` argument.
    """
    kind = inspect.Parameter.KEYWORD_ONLY
    offered = [
        inspect.Parameter(each.name, kind, default=None, annotation=each.type)
        for each in fields(SettingOptions)
        if each.name not in without
    ]

    def decorate(command: CommandFunction) -> CommandFunction:
        @wraps(command)
        def run(**arguments: Any) -> None:
            typed = {each.name: arguments.pop(each.name) for each in offered}
            command(**arguments, given=SettingOptions(**typed))

        return replace_parameter(run, "given", offered)

    return decorate


def parse_key_values(options: list[str]) -> dict[str, str]:
    for option in options:
        if "=" not in option:
            raise SettingError(f"--set takes KEY=VALUE, not {option!r}")
    return dict(option.split("=", 1) for option in options)


def _parse_level(text: str) -> int | Literal["each"] | None:
    if text.lower() == "each":
        return "each"
    if text.lower() == "all":
        return None
    if not text.isdecimal():
        raise SettingError(f"--level takes a number from 1 up, all or each, not {text!r}")
    return int(text)
