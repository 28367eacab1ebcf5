"""``gi-engine normalise``: give each word of a corpus a normal spelling."""

from collections import Counter
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Option

from engine.cli import arguments
from engine.cli.files import CommandFiles, reads_input, refuse_overwriting, write
from engine.cli.reporting import print_facts, print_json, print_messages, print_table, progress
from engine.support.errors import SettingError

_file = partial(Option, metavar="FILE", readable=False)
_PRINTED = 10


@reads_input()
def normalise(
    inputs: arguments.Inputs,
    output: arguments.Output,
    pairs: Annotated[
        Path | None, _file(help="Lines of an old spelling, a tab and its normal form.")
    ] = None,
    word_list: Annotated[Path | None, _file(help="Words in normal spelling, one a line.")] = None,
    correspondences: Annotated[
        Path | None, _file(help="Write all the learned correspondences as CSV.")
    ] = None,
    as_json: arguments.Json = False,
    to: arguments.To = None,
    *,
    files: CommandFiles,
) -> None:
    """Give each word a normal spelling, in the field norm. The words stay as they are."""
    from engine.data.formats.registry import output_format
    from engine.data.formats.staging import stage_text
    from engine.models.spelling import norm_field
    from engine.models.spelling.correspondences import HEADINGS, correspondences_as_csv
    from engine.models.spelling.normaliser import Normaliser
    from engine.models.spelling.reading import read_pairs, read_word_list

    if not {"word:norm", "word:*"} & {*output_format(output, to).holds}:
        raise SettingError(f"{output} could not hold normal forms; write a .jsonl file")
    refuse_overwriting([output, correspondences], [*inputs, pairs, word_list])
    given, of_pairs = read_pairs(pairs) if pairs else (Counter(), [])
    words, of_words = read_word_list(word_list) if word_list else ([], [])
    print_messages("warning", [*of_pairs, *of_words], every=True)
    corpus = files.read(inputs)
    if not (learned := norm_field.pairs_to_learn(corpus, given)):
        raise SettingError("the input has no normal forms to learn from; give --pairs FILE")
    normaliser = Normaliser(learned, words, progress=progress)
    forms = normaliser.normalise_types(norm_field.count_words(corpus), progress)
    corpus = norm_field.with_proposals(corpus, forms, len(corpus))
    write(corpus, output, to)
    found = normaliser.correspondences()
    if correspondences:
        stage_text(correspondences, correspondences_as_csv(found), "utf-8-sig").commit()
        print_messages("wrote", [correspondences])
    proposed, changed = norm_field.count_proposals(corpus)
    counts = {"pairs": learned.total(), "tokens": len(corpus.overt_words)}
    counts |= {"proposed": proposed, "changed": changed}
    if as_json:
        print_json({**counts, "correspondences": [each._asdict() for each in found]})
    else:
        print_facts((name.capitalize(), f"{count:,}") for name, count in counts.items())
        if found:
            print_table("The commonest correspondences", HEADINGS, found[:_PRINTED])
    files.finish()
