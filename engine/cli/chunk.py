"""``gi-engine chunk``: find chunks with the rule, CRF or PCFG chunker, and score them."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from engine.cli import arguments
from engine.cli.files import CommandFiles, check_output, reads_input, refuse_overwriting, write
from engine.cli.reporting import print_facts, print_json, print_messages, print_table, progress
from engine.support.errors import SettingError

if TYPE_CHECKING:
    from engine.data.corpus.corpus import Corpus
    from engine.models.chunking.scoring import ChunkScores


class ChunkerKind(StrEnum):
    RULES = "rules"
    CRF = "crf"
    PCFG = "pcfg"


ChunkerOption = Annotated[
    ChunkerKind, Option(help="Tag patterns, a trained CRF, or German noun chunks.")
]
TrainOption = Annotated[
    list[Path] | None,
    Option(
        metavar="FILE",
        readable=False,
        help="crf: a chunk file, a treebank, or a project's done sentences. pcfg: German text.",
    ),
]
GrammarOption = Annotated[
    Path | None, Option(metavar="FILE", help="rules, pcfg: a grammar instead of the shipped one.")
]
ModelOption = Annotated[Path | None, Option(metavar="FILE", help="crf, pcfg: a saved chunker.")]
SaveModelOption = Annotated[
    Path | None, Option(metavar="FILE", help="crf, pcfg: save the chunker.")
]
ConfidencesOption = Annotated[
    Path | None, Option(metavar="FILE", help="crf: list each chunk and its confidence, as CSV.")
]
StrategyOption = Annotated[
    int | None, Option(metavar="1-4", min=1, max=4, help="pcfg: the paper's training strategy.")
]
IterationsOption = Annotated[
    int | None, Option(metavar="N", min=1, help="pcfg: rounds of training.")
]
ViterbiOption = Annotated[
    bool, Option("--viterbi", help="pcfg: the best parse's chunks, not the best chunk set.")
]
SeedOption = Annotated[int, Option(metavar="N", min=0, help="crf: the seed of training.")]
_ONLY_FOR = {
    ChunkerKind.RULES: ("--grammar",),
    ChunkerKind.CRF: ("--train", "--model", "--save-model", "--confidences"),
    ChunkerKind.PCFG: (
        *("--train", "--model", "--save-model", "--grammar"),
        *("--training-strategy", "--iterations", "--viterbi"),
    ),
}


@reads_input()
def chunk(
    inputs: arguments.Inputs,
    output: arguments.Output,
    chunker: ChunkerOption = ChunkerKind.RULES,
    train: TrainOption = None,
    grammar: GrammarOption = None,
    model: ModelOption = None,
    save_model: SaveModelOption = None,
    confidences: ConfidencesOption = None,
    training_strategy: StrategyOption = None,
    iterations: IterationsOption = None,
    viterbi: ViterbiOption = False,
    seed: SeedOption = 0,
    as_json: arguments.Json = False,
    to: arguments.To = None,
    *,
    files: CommandFiles,
) -> None:
    """Find chunks from words and tags, and score them if the input has gold chunks or trees."""
    from engine.data.formats.staging import stage_text
    from engine.models.chunking.factory import ChunkerConfig, build_chunker, read_grammar_file
    from engine.models.chunking.scoring import score_chunks
    from engine.models.chunking.sources import (
        ChunkProvenance,
        confidence_table,
        overlap_warning,
        run_chunker,
    )

    given = {
        "--train": train,
        "--grammar": grammar,
        "--model": model,
        "--save-model": save_model,
        "--confidences": confidences,
        "--training-strategy": training_strategy,
        "--iterations": iterations,
        "--viterbi": viterbi,
    }
    _validate_options(chunker, [name for name, value in given.items() if value])
    read = [*inputs, *(train or ()), *filter(None, (grammar, model))]
    check_output(output, to, read)
    refuse_overwriting([output, save_model, confidences], read)
    if chunker == "rules" and not grammar:
        files.prefer_upos()
    corpus = files.read(inputs)
    examples = read_training_data(train or [], files, corpus)
    source = read_grammar_file(grammar) if grammar else None
    order = ChunkerConfig(
        chunker,
        examples,
        model,
        grammar=source,
        grammar_name=str(grammar or "grammar"),
        strategy=training_strategy,
        iterations=iterations,
        viterbi=viterbi,
        seed=seed,
    )
    made = build_chunker(order, corpus.text, progress)
    if save_model:
        made.save(save_model)
        print_messages("wrote", [f"the chunker to {save_model}"])
    result = run_chunker(corpus, made, ChunkProvenance(chunker, ""), progress)
    if (
        chunker is ChunkerKind.CRF
        and examples
        and (remark := overlap_warning(corpus.text, examples.text))
    ):
        print_messages("note", [remark])
    write(result, output, to)
    print_messages(
        "note", ["These are base chunks. To induce trees with them, add --strategy units."]
    )
    if confidences:
        stage_text(confidences, confidence_table(result), "utf-8-sig").commit()
        print_messages("wrote", [f"the confidences to {confidences}"])
    _print_scores(result, score_chunks(corpus, result.chunk_spans, progress), as_json)
    files.finish()


def _validate_options(chunker: ChunkerKind, given: list[str]) -> None:
    for name in given:
        if name not in _ONLY_FOR[chunker]:
            owners = " or ".join(kind for kind in ChunkerKind if name in _ONLY_FOR[kind])
            raise SettingError(f"{name} belongs to --chunker {owners}, not to {chunker}")
    if "--model" in given and (others := [n for n in given if n in ("--train", "--grammar")]):
        raise SettingError(f"a saved chunker is complete; give --model or {others[0]}, not both")
    if chunker is ChunkerKind.CRF and not {"--train", "--model"} & {*given}:
        raise SettingError("the CRF chunker needs --train FILE, or a saved --model FILE")
    if {"--training-strategy", "--iterations"} & {*given} and "--train" not in given:
        raise SettingError("--training-strategy and --iterations need --train FILE")


def read_training_data(paths: list[Path], files: CommandFiles, corpus: "Corpus") -> "Corpus | None":
    """Read the training files as one corpus, whose tagset is detected anew.

    A project gives its done sentences.
    """
    from engine.application.project.project import Project
    from engine.application.project.schema import is_project_file
    from engine.data.corpus.concatenation import concatenate_corpora
    from engine.models.chunking.sources import done_sentences

    parts = []
    for path in paths:
        if is_project_file(path):
            with Project.open(path, read_only=True) as project:
                parts.append(done_sentences(project.corpus, project.corrections))
        else:
            parts.append(files.read_companion(path, corpus.tagset).with_tagset(None))
    return concatenate_corpora(parts) if parts else None


def _print_scores(result: "Corpus", scores: "ChunkScores | None", as_json: bool) -> None:
    count = len(result.chunk_spans.start)
    if as_json:
        values: dict[str, object] = {"sentences": len(result), "chunks": count}
        if scores:
            by_label = {name: score.as_dict() for name, score in scores.by_label.items()}
            values |= {**scores.overall.as_dict(), "against": scores.against, "by_label": by_label}
        print_json(values)
    elif scores:
        score = f"{scores.overall} against {scores.against}"
        print_facts([("Chunks", f"{count:,}"), ("Score", score)])
        print_table("By label", scores.HEADINGS, scores.rows())
    else:
        print_facts([("Chunks", f"{count:,}"), ("Score", "none, as the input has no gold")])
