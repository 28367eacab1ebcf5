"""``gi-engine automata``: learn dependency automata, parse with them, and export verb frames."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from engine.cli import arguments
from engine.cli.files import CommandFiles, reads_input, refuse_overwriting, write
from engine.cli.reporting import print_facts, print_json, print_messages
from engine.support.errors import InputError, Problem, SettingError
from engine.support.formatting import format_count

if TYPE_CHECKING:
    from engine.data.corpus.corpus import Corpus
    from engine.data.dependencies.head_rules import HeadRules
    from engine.data.dependencies.treebank import DependencyTree
    from engine.models.automata.automaton import AutomatonKey
    from engine.models.automata.learners import AutomataOptions
    from engine.models.automata.model import Automata
    from engine.models.automata.rule_bodies import BodyDataset

_PAGE = (1100, 800)
_file = partial(Option, metavar="FILE", readable=False)


@reads_input()
def automata(
    train: Annotated[
        list[Path],
        Argument(
            metavar="TRAIN...", help="Treebanks, dependency files or tagged text.", readable=False
        ),
    ],
    learner: Annotated[str, Option(metavar="NAME", help="ngram, alergia or mdi.")] = "mdi",
    alpha: Annotated[
        str, Option(metavar="X|auto", help="Above 0 and at most 1, or tuned within TRAIN.")
    ] = "auto",
    order: Annotated[int, Option(metavar="N", help="An n-gram's symbols of history.")] = 2,
    pooled: Annotated[bool, Option("--pooled", help="Two automata in all, not two a tag.")] = False,
    smooth: Annotated[bool, Option("--smooth", help="Give every sentence a parse.")] = False,
    children: Annotated[
        bool, Option("--children", help="Learn the children of each phrase label instead.")
    ] = False,
    coordination: Annotated[
        bool, Option("--coordination", help="Keep the sentences with a conjunction.")
    ] = False,
    head_rules: Annotated[
        str | None, Option(metavar="NAME|FILE", help="penn, tiger, fallback, or a file of rules.")
    ] = None,
    test: Annotated[
        list[Path] | None, _file(help="Sentences to parse, and to score if they have gold.")
    ] = None,
    max_length: Annotated[
        int, Option(metavar="N", min=0, help="Score the parses of at most N words; 0 for all.")
    ] = 20,
    output: Annotated[
        Path | None, _file("--output", "-o", help="Write all the test parses, as .conllu or .dp.")
    ] = None,
    grammar: Annotated[Path | None, _file(help="Write the grammar, as .pcw or .pcfg.")] = None,
    frames: Annotated[Path | None, _file(help="Write the verb frames as CSV.")] = None,
    classes: Annotated[Path | None, _file(help="Write the verb classes as CSV.")] = None,
    class_count: Annotated[
        int | None, Option(metavar="N", min=1, help="Make N verb classes; else it is chosen.")
    ] = None,
    graph: Annotated[
        Path | None, _file(help="Write one automaton, as .svg, .pdf, .png, .dot or .graphml.")
    ] = None,
    plot: Annotated[
        Path | None, _file(help="Plot one automaton against alpha, as .svg, .pdf or .png.")
    ] = None,
    tag: Annotated[str, Option(metavar="NAME", help="Whose automaton to draw or plot.")] = "",
    side: Annotated[str, Option(metavar="left|right", help="Which of its two.")] = "left",
    arrows: Annotated[
        int | None, Option(metavar="N", min=1, help="Draw the N busiest; else as fit a page.")
    ] = None,
    as_json: arguments.Json = False,
    *,
    files: CommandFiles,
) -> None:
    """Learn automata for the dependents of each tag, and parse with them."""
    from engine.data.corpus.concatenation import concatenate_corpora
    from engine.data.dependencies.head_rules import head_rules_for_text, load_head_rules
    from engine.data.dependencies.treebank import dependency_trees, has_structure
    from engine.models.automata.experiment import evaluate_automata, tune_and_train
    from engine.models.automata.frames import find_verb_frames, frames_as_csv
    from engine.models.automata.grammar import grammar_writer
    from engine.models.automata.learners import AutomataOptions, parse_alpha
    from engine.models.automata.rule_bodies import dataset_from_trees, describe_exclusions
    from engine.models.automata.summary import run_as_dict, summarise_run

    settings = AutomataOptions(learner.lower(), parse_alpha(alpha), order, pooled, smooth)
    key = ("" if pooled else tag, "children" if children else side)
    if (graph or plot) and (not (tag or pooled) or side not in ("left", "right")):
        raise SettingError("say which automaton to show, such as --tag NN --side left (or right)")
    if output and not test:
        raise SettingError("-o writes the parses of the test sentences; name them with --test")
    if output and children:
        raise SettingError("-o writes dependency parses, and cannot go with --children")
    if class_count and not classes:
        raise SettingError("--class-count goes with --classes FILE")
    _check_extensions(output, grammar, graph, plot)
    read = [*train, *(test or []), *([Path(head_rules)] if head_rules else [])]
    refuse_overwriting([output, grammar, graph, plot, frames, classes], read)
    rules = load_head_rules(head_rules) if head_rules else None

    corpus = files.read(train)
    rules = training_rules = rules or head_rules_for_text(corpus.text)
    tests = [files.read_companion(path, corpus.tagset) for path in test or []]
    if not has_structure(corpus):
        corpus, training_rules = _induce_trees(corpus), rules.for_induced_trees()
    trees = dependency_trees(corpus, training_rules, coordination)
    training = dataset_from_trees(corpus, trees, children)
    model, settings = tune_and_train(training, settings)
    if (graph or plot) and key not in model:
        tags = " ".join(dict.fromkeys(head for head, _ in model))
        raise SettingError(f"the training data has no {tag!r}; it has {tags}")

    scores = None
    if tests:
        tested = concatenate_corpora(tests).with_tagset(corpus.tagset)
        test_trees = dependency_trees(tested, rules, coordination)
        if not any(any(tree.tags) for tree in test_trees):
            raise InputError(
                Problem(str(test and test[0]), None, "it has no tagged words to parse")
            )
        gold = dataset_from_trees(tested, test_trees, children)
        if has_structure(tested):
            scores = evaluate_automata(model, gold, max_length)
            print_messages(
                "note",
                [f"the scores {describe_exclusions(scores.excluded)}"] if scores.excluded else [],
            )
        else:
            print_messages("note", ["the test file has no gold, so nothing is scored"])
        if unseen := {t for tree in gold.trees or test_trees for t in tree.tags} - model.alphabet:
            print_messages("note", [f"test tags that were not learned: {' '.join(sorted(unseen))}"])
        if output:
            _write_parses(model, tested, test_trees, output)
    if grammar:
        _write_text(grammar, grammar_writer(grammar)(model))
    if frames:
        _write_text(frames, frames_as_csv(find_verb_frames(trees, corpus.tagset)), "utf-8-sig")
    if classes:
        _write_classes(corpus, training_rules, class_count, classes)
    if graph:
        _write_graph(model, key, tag if pooled else "", arrows, graph)
    if plot:
        _write_plot(training, settings, key, model.alphas.get(key), plot)
    if as_json:
        print_json(run_as_dict(model, settings, training, scores))
    else:
        print_facts(summarise_run(model, settings, training, scores))
    files.finish()


def _check_extensions(
    output: Path | None, grammar: Path | None, graph: Path | None, plot: Path | None
) -> None:
    from engine.application.drawing.graph_files import graph_format
    from engine.application.drawing.plots import picture_format
    from engine.data.formats.registry import output_format
    from engine.models.automata.grammar import grammar_writer

    if output and "word:head" not in output_format(output, None).holds:
        raise SettingError(f"{output} could not hold dependencies; write a .conllu or .dp file")
    for target, check in ((grammar, grammar_writer), (graph, graph_format), (plot, picture_format)):
        if target:
            check(target)


def _induce_trees(corpus: "Corpus") -> "Corpus":
    from engine.application.analysis.induction import induce_scope
    from engine.application.analysis.scope import Scope
    from engine.application.analysis.settings import Settings

    print_messages(
        "note", ["the training data has no gold, so the automata are learned from induced trees"]
    )
    return induce_scope(Scope(corpus), Settings()).trees


def _write_parses(
    model: "Automata", corpus: "Corpus", trees: "list[DependencyTree]", output: Path
) -> None:
    from engine.models.automata.experiment import parse_corpus
    from engine.models.automata.parser import MAX_PARSE_WORDS

    parsed = parse_corpus(model, corpus, trees)
    if parsed.smoothed:
        print_messages(
            "note", [f"{format_count(parsed.smoothed, 'sentence')} had a parse only with smoothing"]
        )
    if parsed.too_long:
        count = format_count(parsed.too_long, "sentence")
        print_messages(
            "warning", [f"{count} of over {MAX_PARSE_WORDS} words got a plain chain of heads"]
        )
    write(parsed.corpus, output, None)


def _write_text(path: Path, text: str, encoding: str = "utf-8") -> None:
    from engine.data.formats.staging import stage_text

    stage_text(path, text, encoding).commit()
    print_messages("wrote", [path])


def _write_classes(corpus: "Corpus", rules: "HeadRules", count: int | None, path: Path) -> None:
    from engine.models.automata.complements import find_verb_occurrences
    from engine.models.automata.verb_classes import MIN_USES, classes_as_csv, cluster_verbs

    found = cluster_verbs(corpus, find_verb_occurrences(corpus, rules), count)
    if not found:
        print_messages(
            "warning", [f"no verb occurs {MIN_USES} times, so there are no verb classes"]
        )
    _write_text(path, classes_as_csv(found), "utf-8-sig")


def _write_graph(
    model: "Automata", key: "AutomatonKey", first: str, count: int | None, path: Path
) -> None:
    from engine.application.drawing.graph_files import save_graph
    from engine.application.drawing.graph_layout import lay_out_graph, lay_out_to_fit
    from engine.application.drawing.plots import PICTURE_FORMATS
    from engine.models.automata.excerpt import AutomatonExcerpt, rank_arrows

    excerpt = AutomatonExcerpt(model[key], rank_arrows(model[key], first=first), count or 0)
    is_picture = path.suffix.lower() in PICTURE_FORMATS
    fitted = is_picture and not count
    layout = lay_out_to_fit(excerpt, *_PAGE) if fitted else lay_out_graph(excerpt)
    save_graph(layout, path)
    print_messages("wrote", [path])
    if is_picture and (shown := len(layout.routes)) < len(excerpt.ranked):
        print_messages(
            "note", [f"it has the {shown} busiest of {len(excerpt.ranked)} arrows; see --arrows"]
        )


def _write_plot(
    training: "BodyDataset",
    learner: "AutomataOptions",
    key: "AutomatonKey",
    alpha: float | None,
    path: Path,
) -> None:
    from engine.application.drawing.alpha_plot import draw_alpha_curve
    from engine.application.drawing.plots import save_plot
    from engine.models.automata.automaton import automaton_title
    from engine.models.automata.tuning import CrossValidation

    curve = CrossValidation(training, learner.pooled).curve(key, learner)
    save_plot(partial(draw_alpha_curve, curve, automaton_title(key), alpha), path, (10, 3.6))
    print_messages("wrote", [path])
