"""Reading phrase-structure rules off induced trees, with their counts and examples."""

from dataclasses import dataclass, field

import numpy as np

from engine.application.analysis.induction import Induction
from engine.application.review.cross_validation import as_adaptive_learner
from engine.data.corpus.labels import INDUCED_LABEL, ROOT_LABELS, category
from engine.data.corpus.spans import Origin
from engine.models.induction.adaptive.clauses import ROOT, WORD, iter_productions
from engine.support.progress import Report, silent

_LISTED, _UNLABELLED = 500, {INDUCED_LABEL, *ROOT_LABELS}


@dataclass
class ObservedProduction:
    """A production that occurs in the trees.

    Attributes:
        body: The labels or tags of the children, joined by spaces.
        example: A sentence, a start and an end.
        annotated: How many occurrences were given as chunks.
        found: How many occurrences the model induced.
        sentences: The sentence of each occurrence.
    """

    label: str
    body: str
    example: tuple[int, int, int]
    annotated: int = 0
    found: int = 0
    sentences: list[int] = field(default_factory=list)


def count_productions(induction: Induction, report: Report = silent) -> list[ObservedProduction]:
    """List the productions of the labelled phrases, the commonest first."""
    adaptive, spans = as_adaptive_learner(induction.model), induction.spans
    text = adaptive.apply_word_classes(induction.tagged.text) if adaptive else induction.trees.text
    is_labelled = np.array([name not in _UNLABELLED for name in spans.names], bool)[spans.label]
    rules: dict[tuple[str, str], ObservedProduction] = {}
    for at in np.unique(spans.sentence[is_labelled]).tolist():
        if not at % 100:
            report("")
        chunks = [chunk._replace(label=category(chunk.label)) for chunk in spans.chunks(at)]
        origins = spans.origin[spans.rows(at)].tolist()
        tags = text.tags[text.offsets[at] : text.offsets[at + 1]].tolist()
        for row, children in iter_productions(len(tags), {c[:2]: n for n, c in enumerate(chunks)}):
            if row == ROOT or chunks[row].label in _UNLABELLED:
                continue
            start, end, label = chunks[row]
            body = " ".join(
                text.tag_names[tags[c.start]] if c.label == WORD else chunks[c.label].label
                for c in children
            )
            rule = rules.setdefault(
                (label, body), ObservedProduction(label, body, (at, start, end))
            )
            rule.found += origins[row] == Origin.INDUCED
            rule.annotated += origins[row] != Origin.INDUCED
            rule.sentences.append(at)
    return sorted(rules.values(), key=lambda rule: -len(rule.sentences))[:_LISTED]
