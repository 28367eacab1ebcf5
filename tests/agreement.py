"""How alike two partitions are."""

from collections import Counter
from math import comb


def adjusted_rand_index(one, other):
    """Hubert and Arabie's: 1 for equal partitions, and 0 on average for random ones.

    It is taken to be 0 where both have a single class.
    """
    both, first, second = (
        sum(comb(size, 2) for size in Counter(labels).values())
        for labels in (zip(one, other, strict=True), one, other)
    )
    expected = first * second / comb(len(one), 2)
    return (both - expected) / ((first + second) / 2 - expected or 1)


def classes_by_verb(classes):
    return {verb: number for number, each in enumerate(classes) for verb in each.verbs}
