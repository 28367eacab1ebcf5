"""Break bracket scores down by label and by sentence length. The rows add up to the totals."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from engine.data.corpus.corpus import Corpus
from engine.evaluation.brackets import normalise_labels
from engine.evaluation.comparison import Comparison
from engine.evaluation.marks import Mark
from engine.evaluation.matching import PhraseMarks
from engine.evaluation.protocols import EvaluationProtocol
from engine.evaluation.score import Score, percent
from engine.support.arrays import Flags

WHOLE_SENTENCE = "(whole sentence)"
_BANDS = ((0, 5), (6, 10), (11, 20), (21, 30), (31, 40), (41, None))


@dataclass(frozen=True)
class LabelScore:
    """Recall is over the gold brackets with this label, and precision over the test brackets.

    Under an unlabelled protocol those are different brackets, so there is no F1.
    """

    label: str
    gold: int
    test: int
    gold_matched: int
    test_matched: int
    precision: float | None
    recall: float | None
    f1: float | None


@dataclass(frozen=True)
class LengthScore:
    shortest: int
    longest: int | None
    sentences: int
    score: Score

    @property
    def title(self) -> str:
        if self.longest is None:
            return f"{self.shortest} or more"
        return f"{self.shortest} to {self.longest}" if self.shortest else f"up to {self.longest}"


def _count_labels(
    protocol: EvaluationProtocol, corpus: Corpus, side: PhraseMarks
) -> tuple[Counter[str], Counter[str]]:
    labels, names = normalise_labels(protocol, corpus)

    def tally(rows: Flags) -> Counter[str]:
        counts: Counter[str] = Counter()
        for label, count in enumerate(np.bincount(labels[rows]).tolist()):
            counts[names[label]] += count
        return +counts

    return tally(side.counted), tally(side.counted & (side.marks == Mark.MATCHED))


def score_by_label(comparison: Comparison) -> list[LabelScore]:
    """Score each label, commonest first. Where spans are a set, each has its outermost label."""
    gold, gold_matched = _count_labels(comparison.protocol, comparison.gold, comparison.gold_side)
    test, test_matched = _count_labels(
        comparison.protocol, comparison.pairing.test, comparison.test_side
    )
    if whole := comparison.score.gold - gold.total():
        for counts in (gold, gold_matched, test, test_matched):
            counts[WHOLE_SENTENCE] = whole
    parameters = comparison.protocol.parameters
    labelled = parameters is not None and parameters.labelled
    return [
        LabelScore(
            *(label, gold[label], test[label], gold_matched[label], test_matched[label]),
            percent(test_matched[label], test[label]),
            percent(gold_matched[label], gold[label]),
            percent(2 * gold_matched[label], gold[label] + test[label]) if labelled else None,
        )
        for label in sorted(gold | test, key=lambda label: (-gold[label], -test[label], label))
    ]


def score_by_length(comparison: Comparison) -> list[LengthScore]:
    """Score each band of sentence lengths, without punctuation. Empty bands are left out."""
    lengths = comparison.gold.text.content_lengths
    rows = []
    for shortest, longest in _BANDS:
        band = comparison.scored & (lengths >= shortest) & comparison.gold.text.within(longest)
        if band.any():
            rows.append(LengthScore(shortest, longest, int(band.sum()), comparison.score_of(band)))
    return rows
