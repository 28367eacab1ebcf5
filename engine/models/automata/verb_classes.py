"""Cluster verbs by how often they take each frame, and describe each class by its frames."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from engine.data.corpus.corpus import Corpus
from engine.data.formats.spreadsheet import as_csv
from engine.models.automata.complements import Complements, VerbOccurrence
from engine.models.automata.frames import alternates, quote_use
from engine.support.arrays import Array, Longs
from engine.support.progress import Report, silent

HEADINGS = ("Class", "Frame", "Count", "% of class", "Example", "Verbs")
NO_COMPLEMENT = "no complement"
MIN_USES, MAX_VERBS, MAX_CLASSES = 5, 500, 30
_MAX_FRAMES = 200
# A verb's weight is capped at this many uses, or each common verb would be a class of its own.
_MAX_VERB_WEIGHT = 20
# A class is charged a parameter for each frame with this share of all uses.
_CHARGED_SHARE = 0.005
_ROUNDS = 20
# Each class's frames are smoothed with this many uses of all verbs.
_SMOOTHING = 10
# The least shares of a class's uses for a typical frame, and for a variant that it absorbs.
_TYPICAL_SHARE, _VARIANT_SHARE = 0.05, 0.025
_MAX_OPTIONAL, _EXAMPLE_LENGTH = 3, 10


class ClassFrame(NamedTuple):
    """A frame that is typical of a verb class. ``share`` is its percentage of the class's uses."""

    required: Complements
    optional: Complements
    times: int
    share: float
    example: str
    sentences: tuple[int, ...]

    @property
    def title(self) -> str:
        """Optional complements are in parentheses."""
        names = [*self.required, *(f"({name})" for name in self.optional)]
        return " ".join(names) or NO_COMPLEMENT


class VerbClass(NamedTuple):
    """A cluster of verbs. Its ``verbs`` and its typical ``frames`` come commonest first."""

    verbs: tuple[str, ...]
    uses: int
    frames: tuple[ClassFrame, ...]
    sentences: tuple[int, ...]

    @property
    def title(self) -> str:
        """Its main frame, and the next if that is at least a third as common."""
        main = (each for each in self.frames[:2] if 3 * each.times >= self.frames[0].times)
        return "; ".join(each.title for each in main)


def cluster_verbs(
    corpus: Corpus,
    uses: Iterable[VerbOccurrence],
    count: int | None = None,
    report: Report = silent,
) -> list[VerbClass]:
    """The classes of the commonest verbs, the largest first.

    ``uses`` are those of ``corpus``. With no ``count``, the number of classes is chosen.
    """
    by_verb: dict[str, list[VerbOccurrence]] = defaultdict(list)
    for use in uses:
        by_verb[use.verb].append(use)
    ranked = sorted(by_verb, key=lambda verb: (-len(by_verb[verb]), verb))[:MAX_VERBS]
    verbs = [verb for verb in ranked if len(by_verb[verb]) >= MIN_USES]
    if not verbs:
        return []
    labels, classes = cluster(_frame_counts([by_verb[v] for v in verbs]), count, report), []
    for label in np.unique(labels):
        report("")
        members = tuple(verbs[at] for at in np.flatnonzero(labels == label))
        own = [use for verb in members for use in by_verb[verb]]
        frames = sorted(_typical_frames(corpus, own), key=lambda frame: -frame.times)
        classes.append(VerbClass(members, len(own), tuple(frames), _sentences(own)))
    return sorted(classes, key=lambda each: (-len(each.verbs), each.verbs))


def classes_as_csv(classes: Iterable[VerbClass]) -> str:
    rows = (
        (number, frame.title, frame.times, frame.share, frame.example, ", ".join(each.verbs))
        for number, each in enumerate(classes, 1)
        for frame in each.frames
    )
    return as_csv(HEADINGS, rows)


def _frame_counts(uses: Sequence[Sequence[VerbOccurrence]]) -> Array:
    """Count frames into an array of shape (verbs, frames). The rarest share the last column."""
    totals = Counter(use.complements for own in uses for use in own)
    columns = {frame: at for at, (frame, _) in enumerate(totals.most_common(_MAX_FRAMES))}
    rows = ([columns.get(use.complements, _MAX_FRAMES) for use in own] for own in uses)
    width = min(len(totals), _MAX_FRAMES + 1)
    return np.array([np.bincount(row, minlength=width) for row in rows], float)


def cluster(counts: Array, count: int | None = None, report: Report = silent) -> Longs:
    """A class for each row of ``counts``, which has the shape (verbs, frames).

    Ward's method on Hellinger distances gives a partition of each size, and hard EM refines it.
    With no ``count``, the best by the Bayesian information criterion is taken.
    """
    totals = counts.sum(1, keepdims=True)
    points, weighted = np.sqrt(counts / totals), counts * np.minimum(1, _MAX_VERB_WEIGHT / totals)
    best, highest = np.zeros(len(counts), np.int64), -math.inf
    for size, labels in _ward_partitions(points):
        report("")
        if count and size <= count:
            return _refine(weighted, labels)
        if not count and size <= MAX_CLASSES:
            labels = _refine(weighted, labels)
            if (score := _penalised_likelihood(weighted, labels)) >= highest:
                best, highest = labels, score
    return best


def _ward_partitions(points: Array) -> Iterator[tuple[int, Longs]]:
    """Ward's partitions with their sizes, from one class a point down to one class."""
    labels, sizes, means = np.arange(len(points)), np.ones(len(points)), points.copy()

    def costs_of(at: int) -> Array:
        row = ((means - means[at]) ** 2).sum(1) * sizes * sizes[at] / (sizes + sizes[at])
        return np.where((sizes == 0) | (np.arange(len(sizes)) == at), np.inf, row)

    costs = np.array([costs_of(at) for at in range(len(points))])
    for size in range(len(points), 1, -1):
        yield size, labels
        one, other = divmod(int(costs.argmin()), len(points))
        means[one] = np.average(means[[one, other]], 0, sizes[[one, other]])
        sizes[one], sizes[other] = sizes[one] + sizes[other], 0
        labels = np.where(labels == other, one, labels)
        costs[other] = costs[:, other] = np.inf
        costs[one] = costs[:, one] = costs_of(one)
    yield 1, labels


def _refine(counts: Array, labels: Longs) -> Longs:
    """Move each verb to the class that makes its frames likeliest, but empty no class."""
    names, labels = np.unique(labels, return_inverse=True)
    prior = _SMOOTHING * counts.sum(0) / counts.sum()
    for _ in range(_ROUNDS):
        frames = np.array([counts[labels == at].sum(0) + prior for at in range(len(names))])
        likeliest = (counts @ np.log(frames / frames.sum(1, keepdims=True)).T).argmax(1)
        if (likeliest == labels).all() or len(np.unique(likeliest)) < len(names):
            break
        labels = likeliest
    return labels


def _penalised_likelihood(counts: Array, labels: Longs) -> float:
    """The BIC score: the log-likelihood of the classes and of their frames, less the penalty."""
    sizes, total = np.bincount(labels), counts.sum()
    rows = [sizes, *(counts[labels == at].sum(0) for at in range(len(sizes)))]
    likelihood = sum(row[row > 0] @ np.log(row[row > 0] / row.sum()) for row in rows)
    parameters = len(sizes) * np.count_nonzero(counts.sum(0) > _CHARGED_SHARE * total)
    return float(likelihood - parameters * math.log(total) / 2)


def _typical_frames(corpus: Corpus, uses: Sequence[VerbOccurrence]) -> Iterator[ClassFrame]:
    """Yield a class's typical frames.

    The commonest frame absorbs those that differ from it by an optional complement. This repeats on
    the frames that remain.
    """
    left = Counter(use.complements for use in uses)
    is_first = True
    while left:
        core, times = left.most_common(1)[0]
        base, dropped, added = Counter(core), Counter[str](), Counter[str]()
        for frame, other in left.most_common():
            if other < _VARIANT_SHARE * len(uses) or (dropped + added).total() == _MAX_OPTIONAL:
                break
            fewer, more = base - Counter(frame), Counter(frame) - base
            if (fewer + more).total() == 1 and alternates(times, other):
                dropped, added = dropped | fewer, added | more
        required = base - dropped
        covered = {frame for frame in left if required <= Counter(frame) <= base + added}
        own = [use for use in uses if use.complements in covered]
        if len(own) < _TYPICAL_SHARE * len(uses) and not is_first:
            return
        names = tuple(required.elements()), tuple(sorted((dropped + added).elements()))
        share, example = 100 * len(own) / len(uses), _example(corpus, own)
        yield ClassFrame(*names, len(own), share, example, _sentences(own))
        left, is_first = Counter({f: n for f, n in left.items() if f not in covered}), False


def _example(corpus: Corpus, uses: Sequence[VerbOccurrence]) -> str:
    """A short sentence with as many of the complements as any."""
    lengths = corpus.text.lengths
    use = min(uses, key=lambda u: (-len(u.complements), abs(lengths[u.sentence] - _EXAMPLE_LENGTH)))
    record = corpus.record(use.sentence)
    spoken = record.overt_terminals()
    return quote_use([record.words[at] for at in spoken], spoken.index(use.word))


def _sentences(uses: Iterable[VerbOccurrence]) -> tuple[int, ...]:
    return tuple(sorted({use.sentence for use in uses}))
