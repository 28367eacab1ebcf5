"""``gi-engine chunk``: find chunks with the rule, CRF or PCFG chunker, and score them."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from engine.cli import arguments
from engine.cli.files import Files, check_output, reads_input, refuse_overwriting, write
from engine.cli.reporting import print_facts, print_json, print_table, progress, tell
from engine.errors import SettingError

if TYPE_CHECKING:
    from engine.chunking.scoring import ChunkScores
    from engine.corpus.corpus import Corpus


class Kind(StrEnum):
    RULES = "rules"
    CRF = "crf"
    PCFG = "pcfg"


Chunker = Annotated[Kind, Option(help="Tag patterns, a trained CRF, or German noun chunks.")]
Train = Annotated[
    list[Path] | None,
    Option(
        metavar="FILE",
        readable=False,
        help="crf: a chunk file, a treebank, or a project's done sentences. pcfg: German text.",
    ),
]
Grammar = Annotated[
    Path | None, Option(metavar="FILE", help="rules, pcfg: a grammar instead of the shipped one.")
]
Model = Annotated[Path | None, Option(metavar="FILE", help="crf, pcfg: a saved chunker.")]
SaveModel = Annotated[Path | None, Option(metavar="FILE", help="crf, pcfg: save the chunker.")]
Confidences = Annotated[
    Path | None, Option(metavar="FILE", help="crf: list each chunk and its confidence, as CSV.")
]
Strategy = Annotated[
    int | None, Option(metavar="1-4", min=1, max=4, help="pcfg: the paper's training strategy.")
]
Iterations = Annotated[int | None, Option(metavar="N", min=1, help="pcfg: rounds of training.")]
Viterbi = Annotated[
    bool, Option("--viterbi", help="pcfg: the best parse's chunks, not the best chunk set.")
]
Seed = Annotated[int, Option(metavar="N", min=0, help="crf: the seed of training.")]
_ONLY_FOR = {
    Kind.RULES: ("--grammar",),
    Kind.CRF: ("--train", "--model", "--save-model", "--confidences"),
    Kind.PCFG: (
        *("--train", "--model", "--save-model", "--grammar"),
        *("--training-strategy", "--iterations", "--viterbi"),
    ),
}


@reads_input()
def chunk(
    inputs: arguments.Inputs,
    output: arguments.Output,
    chunker: Chunker = Kind.RULES,
    train: Train = None,
    grammar: Grammar = None,
    model: Model = None,
    save_model: SaveModel = None,
    confidences: Confidences = None,
    training_strategy: Strategy = None,
    iterations: Iterations = None,
    viterbi: Viterbi = False,
    seed: Seed = 0,
    as_json: arguments.Json = False,
    to: arguments.To = None,
    *,
    files: Files,
) -> None:
    """Find chunks from words and tags, and score them if the input has gold chunks or trees."""
    from engine.chunking.making import Order, made_chunker, read_grammar_file
    from engine.chunking.scoring import score_chunks
    from engine.chunking.sources import Maker, chunked, confidence_table, overlap_remark
    from engine.formats.staging import stage_text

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
    _check(chunker, [name for name, value in given.items() if value])
    read = [*inputs, *(train or ()), *filter(None, (grammar, model))]
    check_output(output, to, read)
    refuse_overwriting([output, save_model, confidences], read)
    if chunker == "rules" and not grammar:
        files.prefer_upos()
    corpus = files.read(inputs)
    examples = training_data(train or [], files, corpus)
    source = read_grammar_file(grammar) if grammar else None
    order = Order(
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
    made = made_chunker(order, corpus.text, progress)
    if save_model:
        made.save(save_model)
        tell("wrote", [f"the chunker to {save_model}"])
    result = chunked(corpus, made, Maker(chunker, ""), progress)
    if chunker is Kind.CRF and examples and (remark := overlap_remark(corpus.text, examples.text)):
        tell("note", [remark])
    write(result, output, to)
    tell("note", ["These are base chunks. To induce trees with them, add --strategy units."])
    if confidences:
        stage_text(confidences, confidence_table(result), "utf-8-sig").commit()
        tell("wrote", [f"the confidences to {confidences}"])
    _print(result, score_chunks(corpus, result.chunk_spans, progress), as_json)
    files.finish()


def _check(chunker: Kind, given: list[str]) -> None:
    for name in given:
        if name not in _ONLY_FOR[chunker]:
            owners = " or ".join(kind for kind in Kind if name in _ONLY_FOR[kind])
            raise SettingError(f"{name} belongs to --chunker {owners}, not to {chunker}")
    if "--model" in given and (others := [n for n in given if n in ("--train", "--grammar")]):
        raise SettingError(f"a saved chunker is complete; give --model or {others[0]}, not both")
    if chunker is Kind.CRF and not {"--train", "--model"} & {*given}:
        raise SettingError("the CRF chunker needs --train FILE, or a saved --model FILE")
    if {"--training-strategy", "--iterations"} & {*given} and "--train" not in given:
        raise SettingError("--training-strategy and --iterations need --train FILE")


def training_data(paths: list[Path], files: Files, corpus: "Corpus") -> "Corpus | None":
    """Read the training files as one corpus, whose tagset is detected anew.

    A project gives its done sentences.
    """
    from engine.chunking.sources import done_sentences
    from engine.corpus.joining import joined
    from engine.project.project import Project
    from engine.project.schema import is_project_file

    parts = []
    for path in paths:
        if is_project_file(path):
            with Project.open(path, read_only=True) as project:
                parts.append(done_sentences(project.corpus, project.corrections))
        else:
            parts.append(files.read_companion(path, corpus.tagset).with_tagset(None))
    return joined(parts) if parts else None


def _print(result: "Corpus", scores: "ChunkScores | None", as_json: bool) -> None:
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
