"""``gi-engine project``: create, configure, import into, export and describe project files."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Option, Typer

from engine.cli import arguments, settings
from engine.cli.files import CommandFiles, reads_input
from engine.cli.reporting import print_facts, print_json, print_messages, progress
from engine.support.formatting import format_count, format_score

app = Typer(no_args_is_help=True, rich_markup_mode=None, help="Work with a project file.")
ProjectPath = Annotated[Path, Argument(metavar="PROJECT", help="The project file.", readable=False)]
_TASK_HELP = "What Done makes yours: the chunks that you mark, or whole trees."


@app.command()
@reads_input()
def create(
    path: ProjectPath,
    inputs: arguments.Inputs,
    task: Annotated[str, Option(metavar="chunks|trees", help=_TASK_HELP)] = "chunks",
    *,
    files: CommandFiles,
) -> None:
    """Make a project that holds a copy of the corpus. It never replaces a file."""
    from engine.application.project.project import Project

    files.prefer_upos()
    corpus = files.read(inputs)
    Project.create(path, corpus, title=inputs[0].absolute().name, task=task).close()
    print_messages("wrote", [f"{format_count(len(corpus), 'sentence')} to {path}"])
    files.finish()


@app.command()
@reads_input("tagset")
def add(
    path: ProjectPath,
    inputs: arguments.Inputs,
    *,
    files: CommandFiles,
) -> None:
    """Add sentences at the end of a project, as one step that can be undone.

    Raw text is cut as the project's was, unless --letters or --tokenise say more.
    """
    from engine.application.project.project import Project

    with Project.open(path) as project:
        files.options = project.reading_options(files.options)
        corpus = files.read(inputs)
        project.add_sentences(corpus)
    print_messages("added", [f"{format_count(len(corpus), 'sentence')} to {path}"])
    files.finish()


@app.command("set")
@settings.takes_settings("max_length")
def configure(
    path: ProjectPath,
    max_length: Annotated[
        int | None, Option(metavar="N", min=0, help="The length filter; 0 for none.")
    ] = None,
    trees_from: settings.TreesFrom = None,
    start_from: settings.StartFrom = None,
    own_trees: Annotated[
        bool, Option("--own-trees", help="span: forget --trees-from and --start-from.")
    ] = False,
    word_classes: settings.WordClasses = None,
    task: Annotated[str | None, Option(metavar="chunks|trees", help=_TASK_HELP)] = None,
    corrected_gold: Annotated[
        bool | None,
        Option(
            "--corrected-gold/--original-gold",
            help="Score against your finished trees, or against the trees that were read.",
        ),
    ] = None,
    letters: Annotated[
        str | None,
        Option(metavar="CHARACTERS", help="The marks that are parts of words in added raw text."),
    ] = None,
    tokenise: Annotated[
        str | None, Option(metavar="rules|spaces", help="How added raw text is cut.")
    ] = None,
    *,
    given: settings.SettingOptions,
) -> None:
    """Change the project's settings. Those not given stay as they are."""
    from dataclasses import replace

    from engine.application.project.project import Project

    files = CommandFiles()
    with Project.open(path) as project:
        chosen = given.apply(project.settings, word_classes)
        if max_length is not None:
            chosen = replace(chosen, max_length=max_length or None)
        source = None if given.chunks_from else project.scope.chunk_source
        if chunk_file := given.chunk_file:
            source = files.read_companion(chunk_file, project.corpus.tagset)
        project.set_tokenising(letters, tokenise)
        if task is not None:
            project.set_task(task)
        project.configure(chosen, chunks_from=source)
        if trees_from or start_from or own_trees:
            project.seed(files.read_trees(trees_from), start_from)
        if corrected_gold is not None:
            project.use_corrected_gold(corrected_gold)
    files.finish()


@app.command("import")
@reads_input("tagset")
def import_file(
    path: ProjectPath,
    file: Annotated[
        Path, Argument(metavar="FILE", help="A project, chunk file or treebank.", readable=False)
    ],
    annotator: Annotated[
        str | None, Option(metavar="NAME", help="Keep them apart, under this person's name.")
    ] = None,
    trees: Annotated[
        bool, Option("--trees", help="Take whole trees, as finished, and not only chunks.")
    ] = False,
    *,
    files: CommandFiles,
) -> None:
    """Take in chunks or trees: as your own, or as another annotator's."""
    from engine.application.project.importing import read_annotations
    from engine.application.project.project import Project

    with Project.open(path) as project:
        imported = read_annotations(
            file, project.corpus, project.reading_options(files.options), trees
        )
        files.report(imported.problems)
        had = sum(
            bool(project.corrections[at].chunks or project.corrections[at].tree)
            for at in imported.annotations
        )
        project.import_annotations(imported, annotator)
    print_messages("imported", [format_count(len(imported.annotations), "sentence")])
    if imported.unmatched:
        print_messages(
            "warning",
            [f"{format_count(imported.unmatched, 'sentence')} matched none of the project's"],
        )
    if imported.proposals:
        left_out = format_count(imported.proposals, "tree")
        print_messages(
            "warning", [f"{left_out} left out, which the file says no person has finished"]
        )
    if had and annotator is None:
        print_messages(
            "warning",
            [f"your work was replaced in {format_count(had, 'sentence')}; Undo restores it"],
        )
    files.finish()


@app.command()
def export(
    path: ProjectPath,
    output: arguments.Output,
    layer: Annotated[
        str, Option(metavar="NAME", help="trees, corrected, induced, chunks or gold.")
    ] = "induced",
    evaluated: Annotated[
        bool, Option("--evaluated", help="Add scores as CSV, an HTML report and a snapshot.")
    ] = False,
    filtered: Annotated[
        bool,
        Option("--filtered", help="Only the sentences within the length filter, or a snapshot's."),
    ] = False,
    status: Annotated[
        str | None,
        Option(metavar="NAME", help="Only untouched, edited, done or flagged sentences."),
    ] = None,
    to: arguments.To = None,
) -> None:
    """Write a layer.

    trees: your trees as stored, and proposals for the other sentences. corrected: the treebank
    with your finished trees in it. induced: the method's trees. gold: the files as they were read.
    """
    import numpy as np

    from engine.application.project.export import ExportRequest, stage_export
    from engine.application.project.project import Project
    from engine.models.supervision.annotation import Status
    from engine.support.errors import SettingError

    if status not in (None, *Status):
        raise SettingError(f"there is no status {status!r}; choose from {', '.join(Status)}")
    with Project.open(path, read_only=True) as project:
        indices = np.arange(len(project.corpus))
        if filtered:
            indices = np.array(project.facts.get("listed") or project.scope.indices)
        if status:
            flags = project.corrections.with_status(Status(status), len(project.corpus))
            indices = indices[flags[indices]]
        request = ExportRequest(
            output, layer, to, indices if filtered or status else None, evaluated
        )
        with stage_export(project.snapshot(evaluated), request, progress) as staged:
            print_messages("warning", staged.losses, every=True)
            staged.commit()
    print_messages("wrote", [file.target for file in staged.files])


@app.command()
def info(path: ProjectPath, as_json: arguments.Json = False) -> None:
    """Show the project's progress, settings, and agreement with each other annotator."""
    from engine.application.project.project import Project
    from engine.models.supervision.annotation import Status

    with Project.open(path, read_only=True) as project:
        total, chosen = len(project.corpus), asdict(project.settings)
        counts = {str(s): int(project.corrections.with_status(s, total).sum()) for s in Status}
        task, corrected = project.task, project.scope.corrected
        letters, tokenise = project.letters, project.tokenise
        agreements = {name: project.agreement(name) for name in project.annotators}
    if as_json:
        others = {name: asdict(agreement) for name, agreement in agreements.items()}
        setup = {"task": task, "corrected_gold": corrected, "settings": chosen}
        setup |= {"letters": letters, "tokenise": tokenise}
        print_json({"sentences": total, **counts, **setup, "agreement": others})
        return
    print_facts(
        [
            ("Sentences", f"{total:,}: " + ", ".join(f"{n:,} {s}" for s, n in counts.items())),
            ("Task", task),
            *[("Extra letters", " ".join(letters))] * bool(letters),
            *[("Raw text", "a sentence a line, cut at spaces only")] * (tokenise == "spaces"),
            *(
                [("Gold", f"your finished trees in {format_count(corrected, 'sentence')}")]
                * bool(corrected)
            ),
            (
                "Settings",
                ", ".join(f"{k}={v}" for k, v in chosen.items() if v not in (None, (), {})),
            ),
            *(
                (
                    f"With {name}",
                    f"span F1 {format_score(a.f1)}, kappa {format_score(a.kappa, 3)}; "
                    + (f"same tag {format_score(a.tags)}%; " if a.trees else "")
                    + (
                        f"{len(a.differing):,} of {format_count(a.sentences, 'shared sentence')} "
                        "differ"
                    ),
                )
                for name, a in agreements.items()
            ),
        ]
    )
