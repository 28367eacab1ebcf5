"""``gi-engine score``: score trees or chunks against gold."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from engine.cli import arguments
from engine.cli.files import CommandFiles, reads_input
from engine.cli.reporting import print_facts, print_json, print_messages, print_table, progress
from engine.support.errors import InputError

_TEST_HELP = (
    "The trees or chunks to score. Without it, GOLD is a file for conlleval, whose last two "
    "columns are the gold and the guessed chunk tag."
)
_PROTOCOL_HELP = (
    "induction (the default), klein-manning, sentence-mean, evalb, or conlleval (the default for "
    "chunk files)."
)


@reads_input()
def score(
    gold: Annotated[Path, Argument(metavar="GOLD", help="The gold trees.", readable=False)],
    test: Annotated[
        Path | None, Argument(metavar="[TEST]", help=_TEST_HELP, readable=False)
    ] = None,
    protocol: Annotated[str | None, Option(metavar="NAME", help=_PROTOCOL_HELP)] = None,
    prm: Annotated[
        Path | None, Option(metavar="FILE", help="An EVALB parameter file.", readable=False)
    ] = None,
    against: Annotated[
        Path | None,
        Option(
            metavar="OTHER", help="Another run, for a paired significance test.", readable=False
        ),
    ] = None,
    details: Annotated[bool, Option("--details", help="Also score by label and length.")] = False,
    errors: Annotated[
        bool, Option("--errors", help="Also count the errors by kind, such as PP attachment.")
    ] = False,
    seed: Annotated[int, Option(metavar="N", min=0, help="The seed for resampling.")] = 0,
    max_length: arguments.MaxLength = None,
    as_json: arguments.Json = False,
    *,
    files: CommandFiles,
) -> None:
    """Score trees or chunks against gold. Sentences are paired by their words."""
    from engine.application.analysis import summary
    from engine.evaluation.chunk_columns import choose_chunk_columns, split_gold_and_guess
    from engine.evaluation.scoring import choose_protocol, compare_corpora
    from engine.evaluation.significance import paired_test
    from engine.support.progress import Monitor

    rules = choose_protocol(protocol, prm)
    reference = files.read([gold])
    if test is None:
        reference, answers, note = split_gold_and_guess(reference)
    else:
        answers = files.read_companion(test, reference.tagset)
        reference, answers, note = choose_chunk_columns(reference, answers)
    print_messages("note", [note] if note else [])
    comparison = compare_corpora(reference, answers, rules, max_length)
    print_messages("excluded", comparison.exclusions, every=details)
    difference = None
    if against:
        rival = files.read_companion(against, reference.tagset)
        other = compare_corpora(reference, rival, comparison.protocol, max_length)
        difference = paired_test(comparison, other, seed)
    kinds = []
    if errors:
        from engine.evaluation.error_tables import KIND_TABLE, ErrorAnalysis

        with Monitor(progress).active():
            kinds = [row.cells for row in ErrorAnalysis(comparison).by_kind()]
    if as_json:
        tested = {"against": difference and asdict(difference)} if against else {}
        counts = {"error_kinds": {cells[0]: cells[1] for cells in kinds}} if errors else {}
        print_json(summary.comparison_as_dict(comparison, seed) | tested | counts)
    else:
        tested_facts = [(f"Against {against.name}", difference or "n/a")] if against else []
        print_facts([*summary.summarise_comparison(comparison, seed), *tested_facts])
        for table in (summary.label_table, summary.length_table) if details else ():
            print_table(*table(comparison))
        if errors:
            print_table("Errors by kind", KIND_TABLE.headings[:-1], [each[:-1] for each in kinds])
    if not comparison.scored.any():
        raise InputError(f"no sentence of {gold} could be scored against {test or 'its guesses'}")
    files.finish()
