"""``gi-engine compare``: score a grid of methods and chunk settings side by side."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Context, Option

from engine.cli import arguments, settings
from engine.cli.bound import TimeLimit
from engine.cli.files import CommandFiles, reads_input, refuse_overwriting
from engine.cli.reporting import print_json, print_messages, print_table, progress
from engine.cli.settings import SettingOptions
from engine.support.errors import InputError, SettingError

if TYPE_CHECKING:
    from engine.application.analysis.settings import Settings

_CHUNKS_HELP = (
    "One set of chunk kinds, or none; repeat it for more. The default is NP, VP and PP, each alone "
    "and all together. Every method is also run with no chunks."
)
_OUTPUT_HELP = "Write the table as .csv or .tex, or the plot as .svg, .pdf or .png; repeatable."


@reads_input()
def compare(
    context: Context,
    inputs: arguments.Inputs,
    methods: Annotated[
        list[str] | None,
        Option("--method", "--methods", metavar="NAME,...", help="Or all (separators)."),
    ] = None,
    chunks: Annotated[list[str] | None, Option(metavar="NP,VP,PP", help=_CHUNKS_HELP)] = None,
    levels: Annotated[
        list[str] | None, Option("--level", "--levels", metavar="N|all,...", help="Levels (1).")
    ] = None,
    strategies: Annotated[
        list[str] | None,
        Option("--strategy", "--strategies", metavar="NAME,...", help="Or all (correct)."),
    ] = None,
    paper: Annotated[
        bool, Option("--paper", help="Tables 1 and 2 of the chunk paper, for one method.")
    ] = False,
    pair: Annotated[
        str | None, Option(metavar="A,B", help="Test the difference between two numbered runs.")
    ] = None,
    outputs: Annotated[
        list[Path] | None, Option("--output", "-o", metavar="OUT", help=_OUTPUT_HELP)
    ] = None,
    options: Annotated[
        list[str] | None, Option("--set", metavar="KEY=VALUE", help="For the first method.")
    ] = None,
    chunks_from: Annotated[
        str | None, Option(metavar="gold|FILE", help="Where the chunks come from (gold).")
    ] = None,
    max_length: arguments.MaxLength = None,
    seed: settings.Seed = None,
    protocol: settings.Protocol = None,
    time_limit: TimeLimit = 60,
    scheduler: arguments.Scheduler = None,
    as_json: arguments.Json = False,
    *,
    files: CommandFiles,
) -> None:
    """Score a grid of methods, chunk kinds, levels and strategies, with baselines and ceilings."""
    from engine.application.analysis.settings import Settings
    from engine.application.comparing import tables
    from engine.application.comparing.grid import BASELINES, paper_cells
    from engine.application.comparing.paper import PAPER_KEY, paper_tables
    from engine.application.comparing.study import REFERENCE_RUNS, run_study
    from engine.models.induction.registry import METHODS
    from engine.support.cluster import run_on

    names = _split_items(methods) or [Settings().method]
    names = [name for name in METHODS if name not in BASELINES] if names == ["all"] else names
    base = SettingOptions(names[0], max_length, seed, options, protocol=protocol).apply()
    if paper and (names[1:] or chunks or levels or strategies or max_length):
        raise SettingError("--paper takes one method, and sets the chunks and lengths itself")
    cells = paper_cells(base) if paper else _build_grid(base, names, chunks, levels, strategies)
    rivals = _parse_pair(pair, len(cells) + (0 if paper else REFERENCE_RUNS))
    chunk_file = SettingOptions(chunks_from=chunks_from).chunk_file
    for output in outputs or ():
        tables.export_format(output)
    refuse_overwriting(outputs or [], [*inputs, chunk_file])
    context.with_resource(run_on(scheduler, progress))
    files.prefer_upos()
    corpus = files.read(inputs)
    scope = files.scope_of(corpus, max_length, chunk_file)
    study = run_study(scope, cells, references=not paper, seconds=time_limit, report=progress)
    print_messages("note", [caveat] if (caveat := corpus.tagset.caveat()) else [])
    noted = (
        f"run {at}, {run.title}: {run.note}" for at, run in enumerate(study.runs, 1) if run.note
    )
    print_messages("note", list(noted), every=True)
    shown = paper_tables(study) if paper else [tables.grid_table(study)]
    values = tables.study_as_dict(study) | {"tables": [table._asdict() for table in shown]}
    if not as_json:
        for title, headings, rows in shown if paper else [tables.number_rows(shown[0])]:
            print_table(title, headings, rows)
        print(f"\n{PAPER_KEY if paper else tables.KEY}")
    for output in outputs or ():
        tables.export(study, shown, output)
        print_messages("wrote", [output])
    if rivals:
        one, other = (study.runs[at] for at in rivals)
        difference = study.compare_pair(one, other).difference
        values["pair"] = difference and asdict(difference)
        if not as_json:
            print(f"\n{one.title} against {other.title}:\n{difference or 'n/a'}")
    if as_json:
        print_json(values)
    if all(run.score is None for run in study.runs[: len(cells)]):
        raise InputError("No method could be run.")
    files.finish()


def _split_items(texts: list[str] | None) -> list[str]:
    return [item for text in texts or () for item in text.replace(",", " ").split()]


def _build_grid(
    base: "Settings",
    methods: list[str],
    chunks: list[str] | None,
    levels: list[str] | None,
    strategies: list[str] | None,
) -> list["Settings"]:
    from engine.application.comparing.grid import CHUNK_SETS, ExperimentGrid
    from engine.models.supervision.strategies import STRATEGIES

    sets = [SettingOptions(chunks=text).apply(base).chunks for text in chunks or ()]
    depths = [SettingOptions(level=n).apply(base).level for n in _split_items(levels)]
    ways = list(STRATEGIES) if _split_items(strategies) == ["all"] else _split_items(strategies)
    ways = [replace(base, strategy=name).strategy for name in ways] or [base.strategy]
    kinds = [each for each in sets if each] if chunks else CHUNK_SETS
    return ExperimentGrid(methods, kinds, depths or [1], ways).cells(base)


def _parse_pair(text: str | None, runs: int) -> list[int]:
    if text is None:
        return []
    numbers = _split_items([text])
    if len(numbers) != 2 or not all(n.isdecimal() and 1 <= int(n) <= runs for n in numbers):
        raise SettingError(f"--pair takes two numbers from 1 to {runs}, as in 2,1; not {text!r}")
    return [int(number) - 1 for number in numbers]
