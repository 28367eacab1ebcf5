"""``gi-engine tag``: train or load a part-of-speech tagger, and tag a corpus."""

from pathlib import Path
from typing import Annotated

from typer import Option

from engine.cli import arguments
from engine.cli.chunk import training_data
from engine.cli.files import Files, check_output, reads_input, refuse_overwriting, write
from engine.cli.reporting import print_facts, print_json, progress, tell
from engine.errors import SettingError
from engine.wording import figure

Train = Annotated[
    list[Path] | None, Option(metavar="FILE", readable=False, help="Any tagged corpus.")
]
Model = Annotated[Path | None, Option(metavar="FILE", help="A saved tagger, instead of --train.")]
SaveModel = Annotated[Path | None, Option(metavar="FILE", help="Save the tagger.")]
Seed = Annotated[int, Option(metavar="N", min=0, help="The seed of training.")]


@reads_input("tagset")
def tag(
    inputs: arguments.Inputs,
    output: arguments.Output,
    train: Train = None,
    model: Model = None,
    save_model: SaveModel = None,
    seed: Seed = 0,
    as_json: arguments.Json = False,
    to: arguments.To = None,
    *,
    files: Files,
) -> None:
    """Give each word a part-of-speech tag. Plain text is split into sentences and words first."""
    from engine.chunking.sources import overlap_remark
    from engine.tagging.tagger import Tagger, accuracy

    if bool(train) == bool(model):
        raise SettingError("give either --train FILE, a tagged corpus, or a saved --model FILE")
    read = [*inputs, *(train or ()), *([model] if model else [])]
    check_output(output, to, read)
    refuse_overwriting([output, save_model], read)
    corpus = files.read(inputs)
    examples = training_data(train or [], files, corpus)
    tagger = Tagger.trained(examples.text, progress, seed) if examples else Tagger.load(model or "")
    if save_model:
        tagger.save(save_model)
        tell("wrote", [f"the tagger to {save_model}"])
    tagged = tagger.tagged(corpus, progress)
    write(tagged, output, to)
    words, right = len(corpus.text.words), accuracy(corpus.text, tagged.text)
    remark = overlap_remark(corpus.text, examples.text, "tagger") if examples else ""
    tell("note", [remark] if remark and right is not None else [])
    if as_json:
        print_json({"sentences": len(corpus), "tokens": words, "accuracy": right})
    else:
        agreement = "none, as the input has no tags" if right is None else f"{figure(right)}%"
        print_facts([("Words", f"{words:,}"), ("Accuracy", agreement)])
    files.finish()
