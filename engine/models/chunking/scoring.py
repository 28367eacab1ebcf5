"""Score automatic chunks against a corpus's gold chunks, or the base chunks of its gold trees."""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from engine.data.corpus.chunk_candidates import chunk_kind
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.spans import Spans
from engine.data.corpus.text import Text
from engine.evaluation.score import Score
from engine.models.chunking.base_chunks import annotated_chunks
from engine.support.arrays import Flags, isin_sorted
from engine.support.progress import Report, silent

_PROTOCOL = "conlleval"
# Chunks that start with their preposition, and the TIGER and STTS tags of one.
_WITH_PREPOSITION, _PREPOSITIONS = ("PC", "PNC"), ("APPR", "APPRART", "KOKOM")
_GERMAN_NAMES = {"AC": "ADJP", "ADVC": "ADVP"}


@dataclass(frozen=True)
class ChunkScores:
    """Overall and per-label scores. ``against`` completes the phrase "F1 90.0 against ..."."""

    overall: Score
    by_label: dict[str, Score]
    against: str

    HEADINGS: ClassVar = ("Label", "Gold", "Found", "Precision", "Recall", "F1")

    def rows(self) -> list[tuple[object, ...]]:
        scores = sorted(self.by_label.items(), key=lambda item: -item[1].gold)
        return [
            (name, score.gold, score.test, score.precision, score.recall, score.f1)
            for name, score in [("All", self.overall), *scores]
        ]


def score_chunks(corpus: Corpus, chunks: Spans, report: Report = silent) -> ChunkScores | None:
    """Score chunks by exact match of span and label. Return None if the corpus has no gold."""
    annotated, gold = annotated_chunks(corpus, report)
    if not len(annotated):
        return None
    test = chunks.take(np.flatnonzero(corpus.has_chunks | corpus.has_tree))
    against = "the gold chunks" if annotated.has_chunks.all() else "the gold trees' base chunks"
    if 2 * _has_label(test, *_labels(gold)).sum() < len(test.start):
        # The two sides follow different schemes, so only the chunker's kinds can be compared.
        gold, test = (
            _generalise_labels(annotated.text, gold),
            _generalise_labels(annotated.text, test),
        )
        gold = gold.where(_has_label(gold, *_labels(test)))
        against += f" ({', '.join(_labels(test))} only, by range)"
    by_label = {}
    for name in sorted({*_labels(gold), *_labels(test)}):
        theirs, ours = (side.keys()[_has_label(side, name)] for side in (gold, test))
        matched = isin_sorted(np.unique(ours), theirs).sum()
        by_label[name] = Score.of(_PROTOCOL, matched, len(theirs), len(ours))
    matched = sum(score.matched for score in by_label.values())
    overall = Score.of(_PROTOCOL, matched, len(gold.start), len(test.start))
    return ChunkScores(overall, by_label, against)


def _labels(chunks: Spans) -> list[str]:
    return sorted({chunks.names[label] for label in np.unique(chunks.label)})


def _has_label(chunks: Spans, *names: str) -> Flags:
    return np.array([name in names for name in chunks.names], bool)[chunks.label]


def _generalise_labels(text: Text, chunks: Spans) -> Spans:
    """Map German chunk labels to generic ones.

    NC.Nom becomes NP, and so does what follows the preposition in a PC or PNC.
    """
    fused = [name for name in chunks.names if name.partition(".")[0] in _WITH_PREPOSITION]
    prepositions = np.array([name in _PREPOSITIONS for name in text.tag_names], bool)
    led = prepositions[text.tags[text.offsets[chunks.sentence] + chunks.start]]
    names = [
        "NP" if name in fused else chunk_kind(name, text.tagset) or _GERMAN_NAMES.get(name, name)
        for name in chunks.names
    ]
    moved = chunks.moved(chunks.start + (_has_label(chunks, *fused) & led), chunks.end)
    heads = chunks.where(_has_label(chunks, *fused) & led)
    heads = replace(heads, end=heads.start + 1, label=np.zeros_like(heads.label), names=["PP"])
    rest = replace(moved, names=names).where(moved.end > moved.start)
    # Only a scheme with PC marks every preposition, so only then are they scored as PP chunks.
    return rest.merged(heads) if "PC" in fused else rest
