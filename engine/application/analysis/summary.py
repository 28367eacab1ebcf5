"""Summaries of scores: dictionaries for JSON, and labelled lines and tables for people."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Any, NamedTuple

from engine.data.dependencies.to_phrases import has_derived_trees
from engine.data.dependencies.treebank import has_heads
from engine.evaluation.breakdown import score_by_label, score_by_length
from engine.evaluation.comparison import Comparison
from engine.evaluation.evalb_summary import chunk_tag_accuracy, evalb_summary
from engine.evaluation.protocols import CONLLEVAL
from engine.evaluation.significance import confidence_interval, paired_test
from engine.support.formatting import format_score

if TYPE_CHECKING:  # Scoring alone should not wait for the methods to load.
    from engine.application.analysis.induction import Induction

SummaryLines = list[tuple[str, str]]
Cell = str | int | float | None


class ScoreTable(NamedTuple):
    title: str
    headings: tuple[str, ...]
    rows: list[tuple[Cell, ...]]


def comparison_as_dict(comparison: Comparison, seed: int = 0) -> dict[str, Any]:
    """All scores of a comparison for JSON. ``seed`` is for the confidence interval."""
    values = {
        **comparison.score.as_dict(),
        "sentences": int(comparison.scored.sum()),
        "excluded": len(comparison.exclusions),
        "excluded_sentences": [exclusion._asdict() for exclusion in comparison.exclusions],
        "discontinuous_left_out": comparison.discontinuous_left_out,
        "f1_interval": confidence_interval(comparison, seed),
        "by_label": [asdict(row) for row in score_by_label(comparison)],
        "by_length": [asdict(row) for row in score_by_length(comparison)],
    }
    if baseline := comparison.baseline:
        values["baseline"] = {"name": baseline.name, **baseline.score.as_dict()}
    if comparison.protocol is CONLLEVAL:
        values["accuracy"] = chunk_tag_accuracy(comparison)
    elif parameters := comparison.protocol.parameters:
        values |= {k: v for k, v in asdict(evalb_summary(comparison)).items() if k != "score"}
        short = asdict(evalb_summary(comparison, within_cutoff=True))
        values["within_cutoff"] = {"length": parameters.cutoff_length, **short}
    return values


def summarise_comparison(comparison: Comparison, seed: int = 0) -> SummaryLines:
    """The main scores as (heading, text) lines. ``seed`` is for the confidence interval."""
    score, excluded = comparison.score, len(comparison.exclusions)
    facts = [
        ("Sentences", f"{comparison.scored.sum():,} scored, {excluded:,} excluded"),
        ("Brackets", f"{score.matched:,} matched of {score.gold:,} gold and {score.test:,} test"),
        ("Score", str(score)),
    ]
    if interval := confidence_interval(comparison, seed):
        facts.append(
            ("95% interval", f"F1 {format_score(interval[0])} to {format_score(interval[1])}")
        )
    if baseline := comparison.baseline:
        verdict = ", which is better than these trees" * comparison.is_below_baseline
        facts.append(
            ("Baseline", f"F1 {format_score(baseline.score.f1)}, {baseline.name}{verdict}")
        )
    if has_derived_trees(comparison.gold):
        facts.append(("Gold trees", "derived from dependencies"))
    if left_out := comparison.discontinuous_left_out:
        facts.append(("Left out", f"{left_out:,} discontinuous gold phrases"))
    if comparison.protocol is CONLLEVAL:
        facts.append(("Chunk tag accuracy", format_score(chunk_tag_accuracy(comparison))))
    elif parameters := comparison.protocol.parameters:
        every, short = evalb_summary(comparison), evalb_summary(comparison, within_cutoff=True)
        facts += [
            (f"Up to {parameters.cutoff_length} tokens", str(short.score)),
            ("Complete match", format_score(every.complete_match)),
            ("Average crossing", format_score(every.average_crossing)),
            ("No crossing", format_score(every.no_crossing)),
            ("2 or fewer crossing", format_score(every.two_or_fewer_crossing)),
            ("Tagging accuracy", format_score(every.tagging_accuracy)),
        ]
    return facts


def label_table(comparison: Comparison) -> ScoreTable:
    headings = ("Label", "Gold", "Test", "Precision", "Recall", f"F1 ({comparison.protocol.name})")
    rows = [
        (r.label, r.gold, r.test, r.precision, r.recall, r.f1) for r in score_by_label(comparison)
    ]
    width = len(headings) - all(row[-1] is None for row in rows)
    return ScoreTable("By label", headings[:width], [row[:width] for row in rows])


def length_table(comparison: Comparison) -> ScoreTable:
    return ScoreTable(
        "By length",
        ("Words", "Sentences", "Precision", "Recall", f"F1 ({comparison.protocol.name})"),
        [
            (row.title, row.sentences, row.score.precision, row.score.recall, row.score.f1)
            for row in score_by_length(comparison)
        ],
    )


def induction_as_dict(induction: "Induction") -> dict[str, Any]:
    values: dict[str, Any] = {
        "parsed": len(induction.corpus),
        "chunks": len(induction.chunks.start),
        "chunks_by_kind": induction.chunk_counts,
    }
    if comparison := induction.comparison:
        values |= comparison_as_dict(comparison)
        if induction.is_supervised and (plain := induction.score_without_chunks):
            values["handed_over"] = comparison.handed_over
            values["rest"] = comparison.score_on_rest.as_dict()
            values["without_chunks"] = plain.as_dict()
    return values


def summarise_induction(induction: "Induction") -> SummaryLines:
    """An induction's scores as (heading, text) lines, with what its chunks have gained."""
    comparison, counts = induction.comparison, induction.chunk_counts
    by_kind = "Chunks by kind", "; ".join(f"{kind} {count:,}" for kind, count in counts.items())
    if comparison is None:
        hint = "; --phrases dependencies derives them" * has_heads(induction.corpus)
        return [
            ("Sentences", f"{len(induction.corpus):,} parsed"),
            ("Chunks used", f"{len(induction.chunks.start):,}"),
            *[by_kind] * induction.is_supervised,
            ("Score", f"none, as the input has no gold trees{hint}"),
        ]
    facts = summarise_comparison(comparison)
    if induction.is_supervised:
        plain = induction.without_chunks
        facts += [
            by_kind,
            ("Handed over", f"{format_score(comparison.handed_over)}% of the gold brackets"),
            ("On the rest", str(comparison.score_on_rest)),
            ("With no chunks", str(plain.score)),
            ("Gain", str(paired_test(comparison, plain) or "n/a")),
        ]
    return facts
