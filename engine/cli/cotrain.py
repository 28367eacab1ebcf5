"""``gi-engine cotrain``: co-train an LTAG parser and supertagger, and parse a test set."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Context, Option

from engine.cli import arguments, settings
from engine.cli.files import CommandFiles, check_output, reads_input, refuse_overwriting, write
from engine.cli.interrupts import stop_on_interrupt
from engine.cli.reporting import print_facts, print_json, print_messages, progress
from engine.support.errors import InputError, Problem, SettingError
from engine.support.progress import Cancelled, Monitor, Progress

if TYPE_CHECKING:
    from engine.data.corpus.corpus import Corpus
    from engine.models.ltag.checkpoint import LoopState
    from engine.models.ltag.corpus_parsing import ParsedCorpus
    from engine.models.ltag.cotraining import Cotraining
    from engine.models.ltag.storage import TrainedParser

_DICTIONARY_HELP = (
    "A treebank whose GOLD trees say which elementary trees each word may take, with no counts. "
    "The paper uses the trees of the unlabelled part. By default no such gold is used."
)
_SET_HELP = (
    "training (co-training or self-training), rounds, cache, first_n, growth, first_length, "
    "n_best, lexicon (open or closed), cutoff, alpha, diversity_weight, lattice, tagger_weight, "
    "beam or loop_beam."
)


def _file(help: str) -> Any:
    return Option(metavar="FILE", help=help, readable=False)


@reads_input()
def cotrain(
    context: Context,
    test: Annotated[Path, _file("The sentences to parse. Any gold trees are only scored against.")],
    output: arguments.Output,
    labeled: Annotated[
        Path | None, _file("The trees to learn from. Each part may also be a folder.")
    ] = None,
    unlabeled: Annotated[
        Path | None, _file("Text, whose trees are ignored. Without it: the supervised baseline.")
    ] = None,
    dictionary: Annotated[Path | None, _file(_DICTIONARY_HELP)] = None,
    dev: Annotated[
        Path | None, _file("Trees to score each round on; else some labelled ones are held out.")
    ] = None,
    checkpoint: Annotated[
        Path | None, _file("Keep each round's state here, and resume from it if it exists.")
    ] = None,
    save_model: Annotated[Path | None, _file("Also save the parser.")] = None,
    model: Annotated[Path | None, _file("Parse with a saved parser, and train nothing.")] = None,
    rules: Annotated[Path | None, _file("Argument and adjunct rules, if not the usual.")] = None,
    head_rules: Annotated[
        str | None, Option(metavar="NAME|FILE", help="penn, tiger, fallback, or a file.")
    ] = None,
    derivations: Annotated[
        Path | None, _file("Also write each word's elementary tree and attachment, as a table.")
    ] = None,
    plot: Annotated[Path | None, _file("Draw the curve, as .svg, .pdf or .png.")] = None,
    seed: settings.Seed = None,
    options: Annotated[
        list[str] | None, Option("--set", metavar="KEY=VALUE", help=_SET_HELP)
    ] = None,
    max_length: Annotated[
        int | None, Option(metavar="N", min=1, help="Score only sentences of at most N words.")
    ] = None,
    scheduler: arguments.Scheduler = None,
    as_json: arguments.Json = False,
    to: arguments.To = None,
    *,
    files: CommandFiles,
) -> None:
    """Co-train a lexicalised parser on a few trees and much text, and parse the test part.

    Once a round has finished, Ctrl+C stops the training and parses with the rounds so far.
    """
    from functools import partial

    from engine.application.drawing.cotraining_plot import draw_rounds
    from engine.application.drawing.plots import picture_format, save_plot
    from engine.data.dependencies.head_rules import head_rules_for_text, load_head_rules
    from engine.data.formats.staging import stage_text
    from engine.models.ltag.argument_rules import read_argument_rules
    from engine.models.ltag.checkpoint import LoopState
    from engine.models.ltag.corpus_parsing import parse_corpus
    from engine.models.ltag.cotraining import Cotraining
    from engine.models.ltag.datasets import Datasets, check_parser_tags
    from engine.models.ltag.extraction import Extractor
    from engine.models.ltag.options import CotrainingOptions
    from engine.models.ltag.storage import find_training_sentences, load_parser, save_parser
    from engine.support.cluster import run_on
    from engine.support.options import parse_options

    training = labeled, unlabeled, dictionary, dev, checkpoint, rules, head_rules, options
    if model and (any(training) or seed is not None):
        raise SettingError("--model trains nothing, so it takes no parts, rules, options or seed")
    chosen = parse_options(CotrainingOptions, settings.parse_key_values(options or []))
    inputs = [path for path in (labeled, test, unlabeled, dictionary, dev, rules, model) if path]
    check_output(output, to, inputs)
    targets = output, checkpoint, derivations, plot, save_model
    _check_targets([path for path in targets if path], inputs)
    if not unlabeled and (plot or checkpoint):
        raise SettingError("--plot and --checkpoint need --unlabeled: without it no round is run")
    if plot:
        picture_format(plot)
    own_rules = read_argument_rules(rules) if rules else None
    heads = load_head_rules(head_rules) if head_rules else None
    resumed = LoopState.load(checkpoint) if checkpoint and checkpoint.exists() else None

    context.with_resource(run_on(scheduler, progress))
    if model:
        trained, wanted = load_parser(model), files.read([test])
        check_parser_tags(trained.parser.grammar, wanted.text)
        if known := int(find_training_sentences(trained, wanted.text).sum()):
            print_messages(
                "note", [f"the parser learned from the trees of {known:,} of these sentences"]
            )
    elif labeled:
        trees = files.read([labeled])
        read = {
            path: files.read_companion(path, trees.tagset)
            for path in dict.fromkeys((test, unlabeled, dictionary, dev))
            if path
        }
        wanted, text = read[test], read[unlabeled].text if unlabeled else None
        parts = Datasets(trees, text, *(read[path] if path else None for path in (dictionary, dev)))
        parts.check(wanted.text)
        print_messages("warning", parts.cautions(wanted.text))
        # A checkpoint of the first release was made with head rules that ignore word order.
        for head_set in (heads or head_rules_for_text(trees.text), heads):
            extractor = Extractor(trees.tagset, own_rules, head_set)
            loop = Cotraining(parts, chosen, seed or 0, extractor, Monitor(_show))
            if not resumed or loop.can_resume(resumed):
                break
        trained = _train(loop, resumed, checkpoint)
    else:
        raise SettingError("give the trees to learn from with --labeled, or a parser with --model")
    if save_model:
        save_parser(trained, save_model)
    parsed = parse_corpus(trained.parser, wanted, report=progress)
    print_messages("note", trained.remarks + parsed.remarks())
    write(parsed.trees, output, to)
    if derivations:
        stage_text(derivations, parsed.derivation_table()).commit()
    if plot:
        save_plot(partial(draw_rounds, trained.rounds), plot)
    _summarise(trained, parsed, wanted, max_length, as_json)
    files.finish()


def _train(
    loop: "Cotraining", resumed: "LoopState | None", checkpoint: Path | None
) -> "TrainedParser":
    from engine.support.formatting import format_count

    last = resumed if resumed and loop.can_resume(resumed) else None
    if last:
        print_messages("note", [f"resuming after round {len(last.rounds)}"])

    def keep(state: "LoopState") -> None:
        nonlocal last
        last = state
        if checkpoint:
            state.save(checkpoint)

    with (
        stop_on_interrupt(lambda: last is not None) as stop,
        Monitor(progress, stop.is_set).active(),
        suppress(Cancelled),
    ):
        return loop.run(resumed, keep)
    assert last
    rounds = format_count(len(last.rounds), "round")
    print_messages(
        "note", [f"stopped after {rounds}, and parsing with those; Ctrl+C again gives up"]
    )
    return loop.finish_early(last, _show)


def _check_targets(targets: list[Path], inputs: list[Path]) -> None:
    """Refuse outputs that cannot be written, before minutes are spent on training."""
    refuse_overwriting(targets, inputs)
    for path in targets:
        if path.is_dir() or not path.resolve().parent.is_dir():
            cause = "that is a folder" if path.is_dir() else "the folder does not exist"
            raise InputError(Problem(str(path), None, f"nothing can be written, because {cause}"))


def _show(message: str) -> None:
    if isinstance(message, Progress):
        print_messages("progress", [message])
    else:
        progress(message)


def _summarise(
    trained: "TrainedParser",
    parsed: "ParsedCorpus",
    gold: "Corpus",
    max_length: int | None,
    as_json: bool,
) -> None:
    from engine.support.formatting import format_cell

    comparison = parsed.compared_with(gold, max_length)
    score = comparison and comparison.score
    counts = {
        "labelled": trained.labelled,
        "added": trained.added,
        "elementary_trees": trained.parser.dictionaries.tree_count,
        "sentences": len(parsed.trees),
        "fallbacks": parsed.fallbacks,
    }
    if as_json:
        rounds = [each._asdict() for each in trained.rounds]
        print_json(
            {
                **counts,
                "stopped": trained.stopped,
                "rounds": rounds,
                "score": score and score.as_dict(),
            }
        )
        return
    titles = ("Labelled trees", "Sentences added", "Elementary trees", "Parsed", "Fallbacks")
    facts = list(zip(titles, map(format_cell, counts.values()), strict=True))
    print_facts([*facts, *([("Score", str(score))] if score else [])])
