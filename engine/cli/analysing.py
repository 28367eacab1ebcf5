"""Get the test trees for ``search`` and ``draw``: induce them, or read a parser's from --test."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from engine.cli.files import Files
from engine.cli.reporting import progress, tell
from engine.errors import InputError

if TYPE_CHECKING:
    from engine.analysis.result import Result
    from engine.analysis.settings import Settings
    from engine.corpus.corpus import Corpus

Parses = Annotated[
    Path | None,
    Option("--test", metavar="FILE", help="A parser's trees, in place of induced ones."),
]


def analysed(
    files: Files, corpus: "Corpus", chosen: "Settings", chunk_file: Path | None, parses: Path | None
) -> "Result":
    """Induce trees, or read a parser's from ``parses``, and score them against the corpus."""
    from engine.analysis.result import induced_result, parser_result

    scope = files.scope_of(corpus, chosen.max_length, chunk_file)
    if parses:
        return parser_result(scope, chosen, files.read_companion(parses, corpus.tagset))
    result = induced_result(scope, chosen, report=progress)
    if result.obstacle:
        raise InputError(result.obstacle)
    tell("note", result.remarks)
    return result
