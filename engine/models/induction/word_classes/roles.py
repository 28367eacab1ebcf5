"""Guessing which induced word classes are nouns and which are verbs, which the separators need."""

import numpy as np

from engine.models.induction.word_classes.clustering import count_matrix, normalise_rows
from engine.support.arrays import Flags, Longs, segment_ids

_NOUN_LIKENESS = 0.8
_EVENNESS = 0.4


def guess_nouns_and_verbs(tokens: Longs, offsets: Longs, sizes: Longs) -> tuple[Flags, Flags]:
    """Flag the classes that are nouns, and those that are verbs.

    Nouns are the largest set of classes with similar neighbours that ends sentences more often than
    it starts them. Verbs are spread over sentences more evenly than by chance, since each sentence
    needs one. They seldom start a sentence or stand right before a noun.

    Args:
        tokens: (words,) the class of each word of a text.
        offsets: (sentences + 1,) where each sentence starts.
        sizes: (classes,) the number of word types in each class.
    """
    count, lengths = len(sizes), np.diff(offsets)
    stream = np.insert(tokens, offsets, count)
    pairs = count_matrix(stream[:-1], stream[1:], count + 1, count + 1)
    starts, ends = pairs[count, :count], pairs[:count, count]
    contexts = normalise_rows(
        np.hstack([normalise_rows(pairs[:count]), normalise_rows(pairs.T[:count])])
    )
    alike = contexts @ contexts.T >= _NOUN_LIKENESS
    nouns = alike[np.lexsort((alike @ sizes, ends > starts))[-1]]
    # Where articles show gender, each noun class has its own, so compare only the right contexts.
    before = pairs.T[:count, :count]
    has_article = 2 * (before * ~nouns).max(axis=1) > before.sum(axis=1)
    after = normalise_rows(pairs[:count])
    ends_alike = (after @ after[nouns].T).max(axis=1)
    nouns = nouns | (has_article & (ends_alike >= _NOUN_LIKENESS) & (ends > starts))
    modifiers = 2 * pairs[:count, :count] @ nouns > pairs[:count].sum(axis=1)

    share = np.bincount(tokens, minlength=count) / len(tokens)
    sentences = np.bincount(lengths)
    chance = 1 - (1 - share[:, None]) ** np.arange(len(sentences))
    spread = np.sqrt((chance * (1 - chance)) @ sentences + 1)
    holding = np.unique(segment_ids(offsets).astype(np.int64) * count + tokens) % count
    evenness = (np.bincount(holding, minlength=count) - chance @ sentences) / spread
    evenness[nouns | modifiers | (starts > share * len(lengths))] = 0
    return nouns, (evenness > 0) & (evenness >= _EVENNESS * evenness.max())
