from itertools import product

import numpy as np
import pytest

from engine import InputError, sample_corpus
from engine.models.tagging import crf_kernels
from engine.models.tagging.tagger import Tagger, accuracy, corpus_from_text

LABELS = 3


def random_model(seed):
    """Four features: two with a weight for every label, and two with fewer."""
    random = np.random.default_rng(seed)
    features = random.integers(-1, 4, (random.integers(1, 5), 2)).astype(np.int32)
    rows, targets = np.array([0, 3, 4, 7, 9]), np.array([0, 1, 2, 1, 0, 1, 2, 0, 2], np.int32)
    moves = random.normal(size=(LABELS + 1, LABELS + 1))
    moves[0, 1] = -np.inf
    return features, rows, targets, random.normal(size=9).astype(np.float32), moves


def enumerated(features, rows, targets, weights, moves):
    paths = {}
    for path in product(range(LABELS), repeat=len(features)):
        score = moves[[LABELS, *path], [*path, LABELS]].sum()
        for label, row in zip(path, features, strict=True):
            for feature in row[row >= 0]:
                own = slice(rows[feature], rows[feature + 1])
                score += weights[own][targets[own] == label].sum(dtype=float)
        paths[path] = np.exp(score)
    total = sum(paths.values())
    return {path: value / total for path, value in paths.items()}


@pytest.mark.parametrize("seed", range(12))
def test_the_best_path_and_every_run_of_it_agree_with_enumeration(seed):
    *model, moves = random_model(seed)
    paths, length = enumerated(*model, moves), len(model[0])
    labels, alone, following = crf_kernels.decode(np.array([0, length]), *model, np.exp(moves))
    best = max(paths, key=paths.get)
    assert tuple(labels) == best
    for start, end in ((a, b) for a in range(length) for b in range(a + 1, length + 1)):
        expected = sum(p for path, p in paths.items() if path[start:end] == best[start:end])
        assert alone[start] * following[start + 1 : end].prod() == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(6))
def test_training_follows_the_gradient_of_the_likelihood(seed):
    features, rows, targets, weights, moves = random_model(seed)
    truth = np.full(len(features), 2, np.int32)

    def slope(values, at):
        likelihoods = []
        for step in (0.01, -0.02, 0.01):
            values[at] += step
            paths = enumerated(features, rows, targets, weights, moves)
            likelihoods.append(np.log(paths[tuple(truth)]))
        return (likelihoods[0] - likelihoods[1]) / 0.02

    # With huge squares, an AdaGrad step is the plain gradient times rate / 1000.
    stepped, squares = weights.copy(), np.full(9, 1e6, np.float32)
    sentence = (np.array([0, len(truth)]), features, truth)
    gradient = crf_kernels.train_batch(
        *sentence, rows, targets, stepped, squares, np.exp(moves), 1000.0
    )
    assert stepped - weights == pytest.approx([slope(weights, at) for at in range(9)], abs=0.01)
    for at in zip(*np.nonzero(np.isfinite(moves)), strict=True):
        assert gradient[at] == pytest.approx(slope(moves, at), abs=0.01)


@pytest.mark.parametrize("language", ["english", "german", "spanish"])
def test_a_tagger_beats_the_most_frequent_tag_on_unseen_sentences(language, tmp_path):
    corpus = sample_corpus(language)
    known, unseen = corpus.take(range(10, len(corpus))), corpus.take(range(10))
    Tagger.train(known.text).save(tmp_path / "tagger.npz")
    tagged = Tagger.load(tmp_path / "tagger.npz").tag(unseen)
    pairs = [pair for s in known for pair in zip(s.words, s.tags, strict=True)]

    def baseline(word):
        tags = [tag for seen, tag in pairs if seen == word] or [tag for _, tag in pairs]
        return max(sorted(set(tags)), key=tags.count)

    right = [baseline(w) == tag for s in unseen for w, tag in zip(s.words, s.tags, strict=True)]
    assert accuracy(unseen.text, tagged.text) > 100 * np.mean(right)
    assert tagged.tagset == corpus.tagset and tagged.has_tree.all()


def test_a_heading_does_not_end_in_punctuation():
    tagged = Tagger.train(sample_corpus().text).tag(corpus_from_text("Hello\nThe red zebra"))
    assert not tagged.text.punctuation.any() and tagged[1].tags[-1] == "NN"


def test_a_tagger_needs_tags_and_a_text_needs_words():
    with pytest.raises(InputError, match="needs tagged sentences"):
        Tagger.train(corpus_from_text("No tags here.").text)
    with pytest.raises(InputError, match="no word"):
        corpus_from_text(" \n")
