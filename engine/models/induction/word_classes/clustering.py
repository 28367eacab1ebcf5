"""Distributional clustering of words into classes.

Common words are clustered by their neighbours and suffixes with Chinese Whispers. Rare words are
then assigned to those classes by naive Bayes.
"""

import numpy as np

from engine.models.induction.word_classes.chinese_whispers import (
    build_neighbour_graph,
    cluster_graph,
)
from engine.models.induction.word_classes.forms import WordTypes
from engine.support.arrays import Array, Floats, Longs
from engine.support.progress import Report

NO_CLASS = -1
# The graph's nodes (targets) are the words that occur _COMMON times or more, within these limits on
# their number. The _FEATURES commonest forms serve as context features.
_COMMON, _FEWEST_TARGETS, _MOST_TARGETS = 5, 150, 2000
_FEATURES, _MOST_CLASSES = 150, 40
_NEIGHBOURS = 12
_ROUNDS = 3
# The weights of the words two positions away and of spelling, relative to 1 for adjacent words.
_FAR, _SPELLING = 0.4, 0.3
_SMOOTHING = 5.0


def cluster_words(forms: WordTypes, seed: int, report: Report) -> Longs:
    """Return the class of each form, numbered from the commonest. Non-words get ``NO_CLASS``."""
    words = np.flatnonzero(forms.is_word)
    classes = np.full(len(forms.names), NO_CLASS, np.int64)
    if not len(words):
        return classes
    common = int((forms.frequency[words] >= _COMMON).sum())
    targets = words[: np.clip(common, _FEWEST_TARGETS, _MOST_TARGETS)]
    spelling = [forms.ending_codes(length) for length in range(4)]
    neighbours = int(np.clip(len(targets) // 50, 3, _NEIGHBOURS))
    # In the first round a common neighbour is its own feature. Later rounds add its class.
    own = np.arange(len(classes))
    views = [np.where(own < _FEATURES, own, _FEATURES + spelling[0])]
    for done in range(_ROUNDS):
        report(f"Finding word classes, round {done + 1} of {_ROUNDS}")
        graph = build_neighbour_graph(
            _build_context_vectors(forms, targets, views, spelling), neighbours, report
        )
        classes[:] = NO_CLASS
        found = cluster_graph(graph, seed, report)
        classes[targets] = _renumber_by_frequency(found, forms.frequency[targets])
        classes[classes >= _MOST_CLASSES] = NO_CLASS
        classes = _assign_rare_words(forms, classes, spelling)
        views[1:] = [_context_features(forms, classes)]
    classes[words] = _renumber_by_frequency(classes[words], forms.frequency[words])
    return classes


def count_matrix(rows: Array, columns: Array, height: int, width: int) -> Floats:
    """Count the (row, column) pairs into a (height, width) matrix."""
    counts = np.bincount(rows.astype(np.int64) * width + columns, minlength=height * width)
    return counts.reshape(height, width).astype(np.float64)


def normalise_rows(vectors: Floats) -> Floats:
    """Scale each row to unit length."""
    scaled: Floats = vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-12)
    return scaled


def _renumber_by_frequency(classes: Longs, frequency: Longs) -> Longs:
    ranks: Longs = np.argsort(np.argsort(-np.bincount(classes, frequency), kind="stable"))
    return ranks[classes]


def _context_features(forms: WordTypes, classes: Longs) -> Longs:
    """Each form's context feature: 0 for an edge, 1 punctuation, 2 no class, or 3 + its class."""
    seen = np.where(forms.is_word, classes + 3, 1)
    seen[0] = 0
    return seen


def _build_context_vectors(
    forms: WordTypes, targets: Longs, views: list[Longs], spelling: list[Longs]
) -> Array:
    row_of = np.full(len(forms.names), -1)
    row_of[targets] = np.arange(len(targets))
    places = np.flatnonzero(row_of[forms.stream] >= 0)
    rows, blocks = row_of[forms.stream[places]], []
    for step, weight in ((-2, _FAR), (-1, 1.0), (1, 1.0), (2, _FAR)):
        beside = forms.beside(places, step)
        for view in views:
            counts = count_matrix(rows, view[beside], len(targets), int(view.max()) + 1)
            # Square roots keep the few commonest neighbours from deciding alone.
            shares = normalise_rows(np.sqrt(counts))
            blocks.append(weight * (shares - shares.mean(axis=0)) / len(views) ** 0.5)
    for codes in spelling[:3]:
        distinct, columns = np.unique(codes[targets], return_inverse=True)
        blocks.append(
            _SPELLING * count_matrix(row_of[targets], columns, len(targets), len(distinct))
        )
    return normalise_rows(np.hstack(blocks)).astype(np.float32)


def _assign_rare_words(forms: WordTypes, classes: Longs, spelling: list[Longs]) -> Longs:
    """Give each unclassified word its likeliest class, from its suffixes and its neighbours."""
    known = np.flatnonzero(classes != NO_CLASS)
    rest, count = np.flatnonzero(forms.is_word & (classes == NO_CLASS)), int(classes.max()) + 1

    def likelihoods(of: Array, features: Array, width: int) -> Floats:
        counts = count_matrix(features, of, width, count)
        overall = (counts.sum(axis=1, keepdims=True) + 1) / (counts.sum() + width)
        smoothed = (counts + _SMOOTHING * overall) / (counts.sum(axis=0) + _SMOOTHING)
        likely: Floats = np.log(smoothed)
        return likely

    # The prior counts word types, so that a class of a few common words attracts no rare ones.
    scores = np.tile(np.log(np.bincount(classes[known])), (len(rest), 1))
    for codes in spelling:
        scores += likelihoods(classes[known], codes[known], int(codes.max()) + 1)[codes[rest]] / 2
    seen, class_at = _context_features(forms, classes), classes[forms.stream]
    labelled = np.flatnonzero(class_at != NO_CLASS)
    open_places = np.flatnonzero(forms.is_word[forms.stream] & (class_at == NO_CLASS))
    rows = np.searchsorted(rest, forms.stream[open_places])
    for step in (-1, 1):
        table = likelihoods(class_at[labelled], seen[forms.stream[labelled + step]], count + 3)
        scores += (
            count_matrix(rows, seen[forms.stream[open_places + step]], len(rest), count + 3) @ table
        )
    filled = classes.copy()
    filled[rest] = scores.argmax(axis=1)
    return filled
