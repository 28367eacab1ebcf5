"""Inter-annotator agreement: F1 on labelled spans, Cohen's kappa, and agreement on tags."""

from collections import Counter, defaultdict
from dataclasses import dataclass

from engine.application.project.editor.realignment import tags_of
from engine.data.corpus.record import Record
from engine.data.editing.differences import Words, find_differences, full_label, phrases_by_words
from engine.evaluation.score import percent
from engine.models.supervision.annotation import Annotation
from engine.models.supervision.corrections import Corrections
from engine.support.arrays import Longs

LabelsByWords = dict[Words, frozenset[str]]


@dataclass(frozen=True)
class Agreement:
    """The agreement of two annotators, over the sentences that both have annotated.

    Attributes:
        sentences: How many such sentences there are.
        f1: F1 on labelled spans, in percent.
        kappa: Cohen's kappa. The items are all spans of those sentences, each with its labels or
            none.
        differing: The indices of the sentences on which the two differ.
        trees: In how many sentences both have a whole tree. There every phrase counts, with its
            function tags.
        tags: The percentage of words in those trees that have the same tag.
    """

    sentences: int
    f1: float | None
    kappa: float | None
    differing: tuple[int, ...]
    trees: int = 0
    tags: float | None = None


def _chunk_labels(annotation: Annotation) -> LabelsByWords:
    labels: LabelsByWords = defaultdict(frozenset)
    for start, end, label in annotation.all_chunks:
        labels[tuple(range(start, end))] |= {label}
    return labels


def _phrase_labels(tree: Record) -> LabelsByWords:
    """The labels over each set of words. A label that repeats in a unary chain counts twice."""
    labels: LabelsByWords = defaultdict(frozenset)
    for words, phrases in phrases_by_words(tree).items():
        uses = Counter(full_label(tree, phrase) for phrase in phrases)
        labels[words] = frozenset(
            name + "\n" * n for name, total in uses.items() for n in range(total)
        )
    return labels


def measure_agreement(one: Corrections, other: Corrections, lengths: Longs) -> Agreement:
    """Compare two annotators. ``lengths`` has the number of words in each sentence."""
    shared = sorted(
        at
        for at, annotation in one.annotations.items()
        if annotation.defines_chunks and other[at].defines_chunks
    )
    nothing: frozenset[str] = frozenset()
    decisions: Counter[tuple[frozenset[str], frozenset[str]]] = Counter()
    differing, trees, same_tags = [], 0, []
    for at in shared:
        if (first := one[at].own_tree) and (second := other[at].own_tree):
            ours, theirs, trees = _phrase_labels(first), _phrase_labels(second), trees + 1
            same_tags += [a == b for a, b in zip(tags_of(first), tags_of(second), strict=True)]
            differs = bool(find_differences(first, second))
        else:
            ours, theirs = _chunk_labels(one[at]), _chunk_labels(other[at])
            differs = ours != theirs
        differing += [at] * differs
        marked = ours.keys() | theirs.keys()
        decisions.update((ours[words], theirs[words]) for words in marked)
        unbroken = sum(words[-1] - words[0] < len(words) for words in marked)
        decisions[nothing, nothing] += int(lengths[at] * (lengths[at] + 1) // 2) - unbroken
    matched = sum(count * len(a & b) for (a, b), count in decisions.items())
    marks = sum(count * (len(a) + len(b)) for (a, b), count in decisions.items())
    f1, tags = percent(2 * matched, marks), percent(sum(same_tags), len(same_tags))
    return Agreement(len(shared), f1, _kappa(decisions), tuple(differing), trees, tags)


def _kappa(decisions: Counter[tuple[frozenset[str], frozenset[str]]]) -> float | None:
    first: Counter[frozenset[str]] = Counter()
    second: Counter[frozenset[str]] = Counter()
    for (ours, theirs), count in decisions.items():
        first[ours] += count
        second[theirs] += count
    total = decisions.total()
    observed = total * sum(decisions[label, label] for label in first)
    by_chance = sum(first[label] * second[label] for label in first)
    return (observed - by_chance) / (total**2 - by_chance) if total**2 != by_chance else None
