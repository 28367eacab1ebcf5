"""Measuring annotation effort: the edits that turn a proposed tree into the finished one.

It serves the simulated annotator, and gives the user feedback where there is no gold standard.
"""

import statistics
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.data.corpus.labels import ROOT_LABELS, category
from engine.data.corpus.record import Chunk
from engine.data.corpus.text import Text
from engine.evaluation.score import percent
from engine.models.induction.examples import Constraints
from engine.models.induction.learner import Learner, PredictedTree
from engine.models.supervision.annotation import Effort, outermost_first
from engine.models.supervision.corrections import Corrections
from engine.support.formatting import format_score

RECENT, FEWEST_FOR_AN_ESTIMATE = 20, 5
_CLEAR_CHANGE = 0.15


def as_constraints(parse: PredictedTree) -> Constraints:
    """Convert a parse to the form of a finished tree, without a dummy root or function tags."""
    chunks = [phrase.chunk for phrase in parse.phrases]
    has_wrapper = bool(chunks) and chunks[0].label in ROOT_LABELS
    phrases = tuple(chunk._replace(label=category(chunk.label)) for chunk in chunks[has_wrapper:])
    return Constraints(phrases, tags={at: tag for at, tag in enumerate(parse.tags) if tag})


def count_brackets(
    proposed: Constraints, wanted: Constraints, punctuation: Sequence[bool]
) -> tuple[int, int, int]:
    """Count the matched, proposed and wanted labelled brackets, ignoring punctuation.

    Brackets are compared as multisets.
    """
    before = np.cumsum([0, *(not mark for mark in punctuation)]).tolist()
    ours, theirs = (
        Counter((before[i], before[j], x) for i, j, x in tree.phrases if before[i] < before[j])
        for tree in (proposed, wanted)
    )
    return (ours & theirs).total(), ours.total(), theirs.total()


def measure_effort(
    serial: int, proposed: Constraints, wanted: Constraints, punctuation: Sequence[bool]
) -> Effort:
    """Count the corrections between a proposed tree and the finished one.

    Args:
        serial: The tree's number in the order of finishing.
        wanted: The finished tree.
        punctuation: For each word, whether it is punctuation.
    """
    ours, theirs = proposed.chains, wanted.chains
    brackets = sum(ours.get(span) != theirs.get(span) for span in ours.keys() | theirs.keys())
    tags = sum(proposed.tags.get(at) != tag for at, tag in wanted.tags.items())
    return Effort(serial, brackets, tags, *count_brackets(proposed, wanted, punctuation))


class EditCounts(NamedTuple):
    """Totals of edits over some sentences. A unary chain counts as one bracket."""

    sentences: float
    brackets: float
    bracket_edits: float
    tag_edits: float


def replay_corrections(learner: Learner, text: Text, wanted: Sequence[Constraints]) -> EditCounts:
    """Count the edits of a simulated annotator who corrects each parse to the ``wanted`` tree.

    The annotator fixes the widest missing or mislabelled bracket, and the model parses again around
    the fixes so far. When none is left, they delete the extra brackets and correct the tags.
    """
    fixed = {at: Constraints(exact_chains=True) for at in range(len(text))}
    bracket_edits = tag_edits = 0
    while fixed:
        rows = list(fixed)
        parses = list(learner.predict(text.take(np.array(rows)), list(fixed.values())))
        for at, shown in zip(rows, map(as_constraints, parses), strict=True):
            goal, known = wanted[at].chains, fixed.pop(at)
            wrong = [s for s in goal if shown.chains.get(s) != goal[s] and s not in known.chains]
            if wrong:
                span = max(wrong, key=lambda each: each[1] - each[0])
                phrases = [*known.phrases, *(Chunk(*span, label) for label in goal[span])]
                fixed[at] = replace(known, phrases=outermost_first(phrases))
                bracket_edits += 1
            else:
                bracket_edits += len(shown.chains.keys() - goal.keys())
                tag_edits += sum(shown.tags.get(w) != tag for w, tag in wanted[at].tags.items())
    return EditCounts(len(text), sum(len(each.chains) for each in wanted), bracket_edits, tag_edits)


class EffortHistory(NamedTuple):
    """The effort spent on each finished tree that the model had proposed, in order of finishing."""

    efforts: list[Effort]

    @staticmethod
    def of(corrections: Corrections) -> "EffortHistory":
        said = corrections.annotations.values()
        return EffortHistory(
            sorted(each.effort for each in said if each.effort and each.finished_tree)
        )

    @property
    def corrections(self) -> list[int]:
        return [each.brackets + each.tags for each in self.efforts]

    @property
    def estimated_f1(self) -> float | None:
        """The F1 of the latest proposals against the finished trees, or None if there are few."""
        recent = self.efforts[-RECENT:]
        if len(recent) < FEWEST_FOR_AN_ESTIMATE:
            return None
        return percent(
            2 * sum(e.matched for e in recent), sum(e.proposed + e.wanted for e in recent)
        )

    @property
    def trend(self) -> str:
        """Whether corrections are "falling", "rising" or neither ("").

        The latest trees are compared with as many before them.
        """
        size = min(RECENT, len(self.efforts) // 2)
        if size < FEWEST_FOR_AN_ESTIMATE:
            return ""
        now, before = sum(self.corrections[-size:]), sum(self.corrections[-2 * size : -size])
        if abs(now - before) <= _CLEAR_CHANGE * max(now, before):
            return ""
        return "falling" if now < before else "rising"

    def summary(self) -> list[str]:
        if not self.efforts:
            return []
        rate = f"{statistics.fmean(self.corrections[-RECENT:]):.1f} corrections a sentence"
        summary = [", ".join(filter(None, [rate, self.trend]))]
        if self.estimated_f1 is not None:
            summary.append(
                f"estimated F1 {format_score(self.estimated_f1, 0)} for the latest proposals"
            )
        return summary
