"""``gi-engine tag``: train or load a part-of-speech tagger, and tag a corpus."""

from pathlib import Path
from typing import Annotated

from typer import Option

from engine.cli import arguments
from engine.cli.chunk import read_training_data
from engine.cli.files import CommandFiles, check_output, reads_input, refuse_overwriting, write
from engine.cli.reporting import print_facts, print_json, print_messages, progress
from engine.support.errors import SettingError
from engine.support.formatting import format_score

TrainOption = Annotated[
    list[Path] | None, Option(metavar="FILE", readable=False, help="Any tagged corpus.")
]
ModelOption = Annotated[
    Path | None, Option(metavar="FILE", help="A saved tagger, instead of --train.")
]
SaveModelOption = Annotated[Path | None, Option(metavar="FILE", help="Save the tagger.")]
SeedOption = Annotated[int, Option(metavar="N", min=0, help="The seed of training.")]


@reads_input("tagset")
def tag(
    inputs: arguments.Inputs,
    output: arguments.Output,
    train: TrainOption = None,
    model: ModelOption = None,
    save_model: SaveModelOption = None,
    seed: SeedOption = 0,
    as_json: arguments.Json = False,
    to: arguments.To = None,
    *,
    files: CommandFiles,
) -> None:
    """Give each word a part-of-speech tag. Plain text is split into sentences and words first."""
    from engine.models.chunking.sources import overlap_warning
    from engine.models.tagging.tagger import Tagger, accuracy

    if bool(train) == bool(model):
        raise SettingError("give either --train FILE, a tagged corpus, or a saved --model FILE")
    read = [*inputs, *(train or ()), *([model] if model else [])]
    check_output(output, to, read)
    refuse_overwriting([output, save_model], read)
    corpus = files.read(inputs)
    examples = read_training_data(train or [], files, corpus)
    tagger = Tagger.train(examples.text, progress, seed) if examples else Tagger.load(model or "")
    if save_model:
        tagger.save(save_model)
        print_messages("wrote", [f"the tagger to {save_model}"])
    tagged = tagger.tag(corpus, progress)
    write(tagged, output, to)
    words, right = len(corpus.text.words), accuracy(corpus.text, tagged.text)
    remark = overlap_warning(corpus.text, examples.text, "tagger") if examples else ""
    print_messages("note", [remark] if remark and right is not None else [])
    if as_json:
        print_json({"sentences": len(corpus), "tokens": words, "accuracy": right})
    else:
        agreement = "none, as the input has no tags" if right is None else f"{format_score(right)}%"
        print_facts([("Words", f"{words:,}"), ("Accuracy", agreement)])
    files.finish()
