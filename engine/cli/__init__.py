"""The ``gi-engine`` command. Commands import the engine late, so that --help is quick."""

import atexit
import gc
import sys
from importlib.metadata import version
from typing import Annotated

import typer

from engine.cli import (
    automata,
    bound,
    chunk,
    compare,
    convert,
    cotrain,
    draw,
    encoder,
    induce,
    info,
    methods,
    normalise,
    project,
    samples,
    score,
    search,
    simulate,
    tag,
)
from engine.cli.arguments import CompatibleCommand
from engine.cli.reporting import run_guarded

_OBJECTS_BETWEEN_COLLECTIONS = 200_000

app = typer.Typer(
    name="gi-engine",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    samples.samples,
    info.info,
    convert.convert,
    induce.induce,
    methods.methods,
    encoder.encoder,
    score.score,
    search.search,
    draw.draw,
    chunk.chunk,
    tag.tag,
    normalise.normalise,
    automata.automata,
    bound.bound,
    compare.compare,
    simulate.simulate,
    cotrain.cotrain,
):
    app.command(cls=CompatibleCommand)(command)
app.add_typer(project.app, name="project")


def _show_version(asked: bool) -> None:
    if asked:
        print(f"gi-engine {version('gi-desktop')}")
        raise typer.Exit


@app.callback()
def _overview(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Induce grammar from a corpus, and score it against gold trees.

    Exit status: 0 on success, 1 for a problem with the input, 2 for a wrong call.
    Add --debug anywhere to see tracebacks.
    """


def main(arguments: list[str] | None = None) -> None:
    if arguments is None:
        arguments = sys.argv[1:]
        # numba makes many objects that live to the end. Visiting them takes a tenth of a command.
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        atexit.register(gc.freeze)
    rest = [argument for argument in arguments if argument != "--debug"]
    run_guarded(lambda: app(rest, prog_name="gi-engine"), debug=len(rest) < len(arguments))
