"""``gi-engine bound``: compute the upper bound on F1 for UNTS grammars on a treebank."""

from pathlib import Path
from typing import Annotated

from typer import Option

from engine.cli import arguments
from engine.cli.files import CommandFiles, check_output, reads_input, write
from engine.cli.reporting import print_facts, print_json, print_messages, print_table, progress

TimeLimit = Annotated[
    float,
    Option(metavar="SECONDS", min=0, help="Then the solver stops, with a bound that still holds."),
]


@reads_input()
def bound(
    inputs: arguments.Inputs,
    max_length: arguments.MaxLength = None,
    left: Annotated[
        int, Option("--left", "-k", metavar="K", help="Each symbol carries K left neighbours.")
    ] = 0,
    right: Annotated[
        int, Option("--right", "-l", metavar="L", help="Each symbol carries L right neighbours.")
    ] = 0,
    words: Annotated[bool, Option("--words", help="The symbols are words, not tags.")] = False,
    protocol: Annotated[
        str, Option(metavar="NAME", help="induction or klein-manning.")
    ] = "induction",
    time_limit: TimeLimit = 60,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="OUT", help="Write the best UNTS treebank.")
    ] = None,
    details: Annotated[
        bool, Option("--details", help="Also list the components of the conflict graph.")
    ] = False,
    as_json: arguments.Json = False,
    to: arguments.To = None,
    *,
    files: CommandFiles,
) -> None:
    """Find the best F1 that any UNTS grammar, and any binary trees, can reach on a treebank."""
    from engine.application.analysis.scope import Scope
    from engine.application.comparing.unts_report import (
        bound_as_dict,
        bound_facts,
        component_table,
        require_gold,
    )
    from engine.data.corpus.layers import with_trees
    from engine.evaluation.protocols import named_protocol
    from engine.evaluation.unts.bound import check_protocol, compute_unts_bound
    from engine.evaluation.unts.explorer import ConflictExplorer
    from engine.evaluation.unts.strings import UntsAlphabet
    from engine.support.formatting import format_count

    alphabet, rules = UntsAlphabet(left, right, words), named_protocol(protocol)
    check_protocol(rules)
    if output:
        check_output(output, to, inputs)
    scope = Scope(files.read(inputs), max_length)
    require_gold(scope, "The bound")
    corpus = scope.corpus
    found = compute_unts_bound(corpus, rules, alphabet, time_limit, progress)
    bare = int((~corpus.has_tree).sum())
    print_messages(
        "note", [f"left out: {format_count(bare, 'sentence')} with no gold tree"] if bare else []
    )
    if not found.optimal:
        print_messages(
            "warning", ["the time limit was reached: the bound holds, but is not optimal"]
        )
    if output:
        write(with_trees(corpus, found.problem.trees(found.best)), output, to)
    if as_json:
        print_json(bound_as_dict(found))
    else:
        print_facts(bound_facts(found))
        if details:
            print_table(*component_table(ConflictExplorer(found)))
    files.finish()
