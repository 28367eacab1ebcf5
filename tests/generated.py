"""Hypothesis strategies for sentences and trees."""

from hypothesis import strategies as st

from engine.data.corpus.record import Record
from engine.data.corpus.transforms import sort_in_preorder

TAGS = ["DT", "NN", "NNS", "JJ", "VBD", "MD", "IN", "POS", "RB", "CC", ",", ".", "$"]
LABELS = ["NP", "NP-SBJ", "VP", "PP", "S", "ADJP"]
PLAIN_WORDS = ["cat", "saw", "the", "old", "in", "we"]
AWKWARD_WORDS = [
    *("dog(s)", "(", ")", "<b>", "&amp;", '"', "=1+1", "1/2", "#", "%%", "#500", "_", "--", "0"),
    *("größer", "小猫", "ילד", "a\xa0b", "x=y", "[", "]", "e-mail", "'s", "*"),
]


@st.composite
def trees(draw, words=PLAIN_WORDS, tags=TAGS, max_words=12, length=None, discontinuous=False):
    """A record with a random tree, unary chains and flat phrases included."""
    length = length or draw(st.integers(1, max_words))

    def several(choices):
        return draw(st.lists(st.sampled_from(choices), min_size=length, max_size=length))

    record = Record(several(words), several(tags), labels=["S"], phrase_parents=[-1])
    record.parents = [0] * length
    for _ in range(draw(st.integers(0, length + 1))):
        parent = draw(st.integers(0, len(record.labels) - 1))
        children = record.children()[parent]
        first = draw(st.integers(0, len(children) - 1))
        for child in children[first : draw(st.integers(first + 1, len(children)))]:
            if child < 0:
                record.parents[~child] = len(record.labels)
            else:
                record.phrase_parents[child] = len(record.labels)
        record.labels.append(draw(st.sampled_from(LABELS)))
        record.phrase_parents.append(parent)
    if discontinuous:
        record.parents = list(draw(st.permutations(record.parents)))
    return sort_in_preorder(record)


def yields(record):
    """The set of terminals under each phrase, worked out in the plainest way."""
    under = [set() for _ in record.labels]
    for terminal, phrase in enumerate(record.parents):
        while phrase >= 0:
            under[phrase].add(terminal)
            phrase = record.phrase_parents[phrase]
    return under


def labelled_spans(record):
    """(start, end, label) of each phrase of a continuous tree."""
    pairs = zip(yields(record), record.labels, strict=True)
    return [(min(words), max(words) + 1, label) for words, label in pairs]
