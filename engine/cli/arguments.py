"""Arguments and options that several commands share, including those for reading input."""

from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option
from typer.core import TyperCommand

from engine.data.formats.options import CHOICES, ROLES

Inputs = Annotated[
    list[Path],
    Argument(metavar="INPUT...", help="Files, folders, .gz or .zip archives.", readable=False),
]
Output = Annotated[
    Path,
    Option("--output", "-o", metavar="OUT", help="The file to write; its extension is the format."),
]
To = Annotated[
    str | None, Option("--to", metavar="FORMAT", help="The format to write, whatever OUT ends in.")
]
Json = Annotated[bool, Option("--json", help="Print one JSON object.")]
MaxLength = Annotated[
    int | None,
    Option(metavar="N", min=1, help="Only sentences of at most N words, without punctuation."),
]
Scheduler = Annotated[
    str | None,
    Option(metavar="ADDRESS", help="Run on the Dask cluster at tcp://HOST:PORT, if you trust it."),
]


def _text_option(flag: str, metavar: str, help: str) -> Any:
    return Annotated[str | None, Option(flag, metavar=metavar, help=help, show_default=False)]


_SKIP_HELP = "Exit with 0 even if some of the input cannot be read."
_TIER_HELP = f"Glossed text: the marker, tier or column for one of {', '.join(ROLES)}. Repeatable."
# Each option's type and default. All but the last two are fields of ``ReadingOptions``.
READING_OPTIONS: dict[str, tuple[Any, object]] = {
    "format": (_text_option("--format", "FORMAT", "The input's format, if not as detected."), None),
    "encoding": (
        _text_option("--encoding", "NAME", "The input's encoding, if not as detected."),
        None,
    ),
    "phrases": (
        _text_option("--phrases", "dependencies", "Derive phrases from the dependency heads."),
        None,
    ),
    "tags": (_text_option("--tags", "upos|xpos", "The column of CoNLL-U to take tags from."), None),
    "letters": (
        _text_option("--letters", "CHARACTERS", "Raw text: marks that are letters, such as ' or :"),
        "",
    ),
    "tokenise": (
        _text_option("--tokenise", "spaces", "Raw text: a sentence a line, cut only at spaces."),
        None,
    ),
    "leaves": (
        _text_option("--leaves", "words|morphemes", "Glossed text: what the trees are built on."),
        None,
    ),
    "tiers": (
        Annotated[
            list[str] | None,
            Option("--tier", metavar="ROLE=NAME", help=_TIER_HELP, show_default=False),
        ],
        None,
    ),
    "tagset": (
        _text_option("--tagset", "NAME|FILE", "penn, stts, eagles, universal, or a profile file."),
        None,
    ),
    "skip_broken": (Annotated[bool, Option("--skip-broken", help=_SKIP_HELP)], False),
}
# These options were first released as switches, and still act as those when no value follows.
_OLD_SWITCHES = {"--tags": "--no-word-classes", "--phrases": "--children"}


class CompatibleCommand(TyperCommand):
    """A command that also takes the old spellings of its switches."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        flags = {flag for each in self.params for flag in (*each.opts, *each.secondary_opts)}
        spelled = [
            _OLD_SWITCHES[word]
            if _OLD_SWITCHES.get(word) in flags and after.lower() not in CHOICES[word[2:]]
            else word
            for word, after in pairwise([*args, ""])
        ]
        return super().parse_args(ctx, spelled)
