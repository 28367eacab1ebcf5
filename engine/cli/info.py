"""``gi-engine info``: describe a corpus, and any problems in reading it."""

from dataclasses import asdict

from engine.cli import arguments
from engine.cli.files import CommandFiles, reads_input
from engine.cli.reporting import print_facts, print_json
from engine.support.errors import InputError


@reads_input()
def info(
    inputs: arguments.Inputs,
    as_json: arguments.Json = False,
    *,
    files: CommandFiles,
) -> None:
    """Say what a corpus holds, how it was read, and what is wrong with it."""
    from engine.data.corpus.summary import summarise_corpus

    files.prefer_upos()
    try:
        corpus = files.read(inputs)
    except InputError as error:
        if as_json:
            nothing = {"sentences": 0, "tokens": 0, "format": None, "encoding": None}
            problems = [asdict(problem) for problem in error.problems]
            print_json({**nothing, "problems": problems, "warnings": []})
        raise
    summary = summarise_corpus(corpus)
    if as_json:
        remarks = {"problems": corpus.problems, "warnings": corpus.warnings, "notes": corpus.notes}
        listed = {name: [asdict(remark) for remark in found] for name, found in remarks.items()}
        print_json({**asdict(summary), "tagset_note": corpus.tagset.caveat(), **listed})
    else:
        counts = ("Problems", len(corpus.problems)), ("Warnings", len(corpus.warnings))
        print_facts([*summary.facts(), *counts])
        if caveat := corpus.tagset.caveat():
            print(caveat)
    files.finish()
