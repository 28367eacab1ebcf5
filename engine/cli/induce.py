"""``gi-engine induce``: induce trees for a corpus, and score them against any gold."""

from pathlib import Path
from typing import Annotated

from typer import Context, Option

from engine.cli import arguments, settings
from engine.cli.files import CommandFiles, check_output, reads_input, refuse_overwriting, write
from engine.cli.reporting import print_facts, print_json, print_messages, progress
from engine.support.errors import SettingError


@reads_input()
@settings.takes_settings()
def induce(
    context: Context,
    inputs: arguments.Inputs,
    output: arguments.Output,
    trees_from: settings.TreesFrom = None,
    start_from: settings.StartFrom = None,
    word_classes: Annotated[
        bool | None, Option("--word-classes/--no-word-classes", help=settings.WORD_CLASSES_HELP)
    ] = None,
    model: Annotated[
        Path | None,
        Option(metavar="FILE", help="Parse with a saved model, and learn nothing.", readable=False),
    ] = None,
    save_model: Annotated[
        Path | None, Option(metavar="FILE.npz", help="Save the model that was learned.")
    ] = None,
    scheduler: arguments.Scheduler = None,
    as_json: arguments.Json = False,
    to: arguments.To = None,
    *,
    files: CommandFiles,
    given: settings.SettingOptions,
) -> None:
    """Induce a tree for each sentence, and score the trees if the input has gold ones."""
    from engine.application.analysis.dependency_output import replacement_warnings, trees_for_format
    from engine.application.analysis.induction import collect_caveats, induce_scope
    from engine.application.analysis.models import (
        add_seeds,
        fetch_encoder,
        read_model,
        settings_for_model,
        write_model,
    )
    from engine.application.analysis.summary import induction_as_dict, summarise_induction
    from engine.data.formats.registry import output_format
    from engine.models.supervision.units import has_base_chunks
    from engine.support.cluster import run_on

    chosen = given.apply(word_classes=word_classes)
    check_output(output, to, inputs)
    saved = read_model(model) if model else None
    if saved:
        if given.options or given.method not in (None, saved.method):
            raise SettingError(f"the model is of {saved.method}, and has its options already")
        chosen = settings_for_model(saved, chosen)
    refuse_overwriting(
        [output, save_model], [*inputs, given.chunk_file, model, start_from, *(trees_from or ())]
    )
    if (given.level or given.strategy) and not chosen.chunks:
        print_messages("warning", ["--level and --strategy have no effect without --chunks"])
    context.with_resource(run_on(scheduler, progress))
    if not saved or saved.tagset.name == "universal":
        files.prefer_upos()
    corpus = files.read(inputs)
    scope = files.scope_of(corpus, given.max_length, given.chunk_file).with_model(saved)
    scope, chosen = add_seeds(scope, chosen, files.read_trees(trees_from), start_from)
    if not saved:
        fetch_encoder(chosen, progress)
    if scope.chunk_source and not given.strategy and has_base_chunks(scope.chunk_source):
        print_messages("note", ["these are base chunks, which do better with --strategy units"])
    induction = induce_scope(scope, chosen, report=progress)
    print_messages("note", collect_caveats(scope, induction))
    written = output_format(output, to)
    print_messages("warning", replacement_warnings(induction, written))
    write(trees_for_format(induction, written), output, to)
    if save_model:
        write_model(induction, save_model)
    if as_json:
        print_json(induction_as_dict(induction))
    else:
        print_facts(summarise_induction(induction))
    files.finish()
