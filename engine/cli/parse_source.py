"""Get the test trees for ``search`` and ``draw``: induce them, or read a parser's from --test."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from engine.cli.files import CommandFiles
from engine.cli.reporting import print_messages, progress
from engine.support.errors import InputError

if TYPE_CHECKING:
    from engine.application.analysis.result import AnalysisResult
    from engine.application.analysis.settings import Settings
    from engine.data.corpus.corpus import Corpus

Parses = Annotated[
    Path | None,
    Option("--test", metavar="FILE", help="A parser's trees, in place of induced ones."),
]


def induce_or_read_parses(
    files: CommandFiles,
    corpus: "Corpus",
    chosen: "Settings",
    chunk_file: Path | None,
    parses: Path | None,
) -> "AnalysisResult":
    """Induce trees, or read a parser's from ``parses``, and score them against the corpus."""
    from engine.application.analysis.result import evaluate_parses, run_analysis

    scope = files.scope_of(corpus, chosen.max_length, chunk_file)
    if parses:
        return evaluate_parses(scope, chosen, files.read_companion(parses, corpus.tagset))
    result = run_analysis(scope, chosen, report=progress)
    if result.error_message:
        raise InputError(result.error_message)
    print_messages("note", result.remarks)
    return result
