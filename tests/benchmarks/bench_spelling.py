"""Spelling: word accuracy on the .dev files, beside two baselines, and speed."""

import time
from collections import Counter, defaultdict

from engine import Normaliser
from tests.benchmarks.measuring import corpus_path, table

LANGUAGES = {"German": "german-ridges", "Slovene": "slovene-goo300k-bohoric"}


def pairs_of(name, part):
    lines = (corpus_path("spelling") / f"{name}.{part}.txt").read_text("utf-8").split("\n")
    rows = (tuple(cell.strip() for cell in line.split("\t")) for line in lines)
    return [row for row in rows if len(row) == 2 and all(row)]


def look_up(pairs, words):
    seen = defaultdict(Counter)
    for old, normal in pairs:
        seen[old][normal] += 1
    return [seen[word].most_common(1)[0][0] if word in seen else word for word in words]


def accuracy(found, right):
    return 100 * sum(map(str.__eq__, found, right)) / len(right)


def run():
    Normaliser([("a", "b")])  # Loads the kernels.
    scores, speeds, corrections = [], [], []
    for language, name in LANGUAGES.items():
        train, (words, right) = pairs_of(name, "train"), zip(*pairs_of(name, "dev"), strict=True)
        word_list = sorted({normal for _, normal in train})
        for pairs in (train[:1000], train):
            start = time.process_time()
            normaliser = Normaliser(pairs)
            learned = time.process_time()
            found = normaliser.normalise(words)
            seconds = time.process_time() - learned
            listed = pairs is not train and Normaliser(pairs, word_list).normalise(words)
            figures = [accuracy(each, right) for each in (words, look_up(pairs, words), found)]
            row = language, f"{len(pairs):,}"
            scores.append([*row, *figures, accuracy(listed, right) if listed else ""])
            rates = (f"{count / seconds:,.0f}" for count in (len(words), len(set(words))))
            speeds.append([*row, learned - start, f"{len(words):,}", *rates])
        changed = list(dict.fromkeys(pair for pair in train if pair[0] != pair[1]))
        for count in (5, 50, 300):
            found = Normaliser(changed[:count]).normalise(words)
            kept = [a == old for old, a, b in zip(words, found, right, strict=True) if old == b]
            spoilt = 100 - 100 * sum(kept) / len(kept)
            baseline = accuracy(look_up(changed[:count], words), right)
            corrections.append([language, count, baseline, accuracy(found, right), spoilt])
    table(
        "Word accuracy",
        ["Language", "Pairs", "Unchanged", "Look-up", "Ours", "Ours with a word list"],
        scores,
    )
    table(
        "Learning only from words that change",
        ["Language", "Distinct pairs", "Look-up", "Ours", "% of right words changed"],
        corrections,
    )
    table(
        "Speed, in CPU time on one core",
        ["Language", "Pairs", "Learning, s", "Words", "Words a second", "Distinct words a second"],
        speeds,
    )
