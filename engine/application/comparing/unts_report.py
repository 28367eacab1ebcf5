"""Reporting the UNTS upper bound on F1, as JSON, as labelled lines and as a table.

In an unambiguous non-terminally separated (UNTS) grammar, a string of tags is a phrase everywhere
or nowhere.
"""

from typing import Any

from engine.application.analysis.scope import Scope
from engine.application.analysis.summary import ScoreTable, SummaryLines
from engine.evaluation.oracles import best_binary_trees, compare_with_gold
from engine.evaluation.score import Score
from engine.evaluation.unts.bound import UntsBound
from engine.evaluation.unts.explorer import ConflictExplorer
from engine.support.errors import InputError
from engine.support.formatting import format_count, format_score

COMPONENT_HEADINGS = ("Heaviest string", "Strings", "Conflicts", "Weight lost")


def require_gold(scope: Scope, purpose: str) -> None:
    """Raise ``InputError`` if the scope has no gold tree. ``purpose`` starts the message."""
    if not scope.whole.has_tree.any():
        raise InputError(f"{purpose} needs gold trees, and this corpus has none.")
    if not scope.whole.has_tree[scope.indices].any():
        words = format_count(scope.max_length or 0, "word")
        raise InputError(f"No sentence with a gold tree has at most {words}.")


def binary_ceiling(bound: UntsBound) -> Score:
    """The best score that binary trees can reach on the same corpus."""
    corpus = bound.problem.corpus
    return compare_with_gold(corpus, best_binary_trees(corpus), bound.problem.protocol).score


def bound_as_dict(bound: UntsBound) -> dict[str, Any]:
    problem = bound.problem
    return {
        "nodes": int(bound.graph.nodes.sum()),
        "edges": len(bound.graph.edges),
        "weight": bound.weight,
        "constituents": problem.constituents,
        "bound": bound.bound,
        "best_f1": bound.best_score.f1,
        "optimal": bound.optimal,
        "weight_at_most": bound.weight_at_most,
        "best_f1_at_most": bound.f1_at_most,
        "best": bound.best_score.as_dict(),
        "heaviest": problem.score(bound.heaviest.chosen).as_dict(),
        "binary_ceiling": binary_ceiling(bound).f1,
        "self_overlapping": int(bound.never.sum()),
        "rounds": bound.rounds,
        "sentences": int(problem.corpus.has_tree.sum()),
        "protocol": problem.protocol.name,
        "left": problem.alphabet.left,
        "right": problem.alphabet.right,
        "symbols": "words" if problem.alphabet.words else "tags",
    }


def bound_facts(bound: UntsBound) -> SummaryLines:
    """The bound's main figures, as pairs of a label and a text."""
    problem, graph = bound.problem, bound.graph
    sentences = int(problem.corpus.has_tree.sum())
    size = (
        f"{format_count(int(graph.nodes.sum()), 'string')}, "
        f"{format_count(len(graph.edges), 'conflict')}"
    )
    weight = f"{bound.weight:,}" + (
        "" if bound.heaviest.optimal else f" found, at most {bound.weight_at_most:,}"
    )
    facts = [
        (f"Best {problem.alphabet.title}", str(bound.best_score)),
        ("The paper's bound", f"F1 {format_score(bound.bound)}"),
        ("Binary trees", f"F1 at most {format_score(binary_ceiling(bound).f1)}"),
        ("Gold phrases", f"K = {problem.constituents:,}, in {format_count(sentences, 'sentence')}"),
        ("Conflict graph", size),
        (
            "Heaviest set",
            f"weight {weight}, F1 {format_score(problem.score(bound.heaviest.chosen).f1)}",
        ),
    ]
    if not bound.optimal:
        still = (
            f"time ran out; the bound still holds, and so does F1 {format_score(bound.f1_at_most)}"
        )
        facts.append(("Not optimal", f"{still} as a limit on the best"))
    return facts


def component_table(explorer: ConflictExplorer) -> ScoreTable:
    return ScoreTable(
        "Components of the conflict graph",
        COMPONENT_HEADINGS,
        [
            (explorer.names[part.strings[0]], len(part.strings), part.conflicts, part.lost)
            for part in explorer.components
        ],
    )
