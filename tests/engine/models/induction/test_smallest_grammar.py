from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import sample_corpus
from engine.models.induction.smallest_grammar import METHOD
from engine.models.induction.smallest_grammar.parsing import (
    MinimalParser,
    join_stream,
    split_stream,
)
from engine.models.induction.smallest_grammar.repeats import replace_best_repeats
from tests.engine.models.induction.test_unsuparse import learned, text_of

PIECES = st.lists(st.sampled_from(["A", "B", "AB", "AAA", "CAB", "BCA"]), min_size=1, max_size=9)
SENTENCES = st.lists(PIECES.map("".join), min_size=1, max_size=10)


def encoded(strings):
    return [tuple("#?ABC".index(letter) for letter in string) for string in strings]


def savings(strings):
    """What a rule for each substring would save. ``str.count`` skips overlaps."""
    parts = {s[a:b] for s in strings for a in range(len(s)) for b in range(a + 2, len(s) + 1)}
    return {part: (len(part) - 1) * (sum(s.count(part) for s in strings) - 1) - 2 for part in parts}


@given(SENTENCES, st.booleans())
def test_a_grammar_expands_to_exactly_its_corpus(sentences, minimal):
    grammar = learned(METHOD, text_of(sentences), minimal_parsing=minimal)
    assert grammar.expanded() == [list(sentence) for sentence in sentences]
    sides = split_stream(grammar.sentences) + split_stream(grammar.sides)
    assert grammar.size == sum(len(side) + 1 for side in sides)
    assert grammar.corpus_size == sum(len(sentence) + 1 for sentence in sentences)


@given(SENTENCES)
def test_minimal_parsing_never_loses_and_leaves_no_idle_rule(sentences):
    grammar = learned(METHOD, text := text_of(sentences))
    assert grammar.size <= learned(METHOD, text, minimal_parsing=False).size
    assert all(rule.saving >= 0 for rule in grammar.listing)


@given(SENTENCES)
def test_the_first_repeat_is_the_one_that_saves_most(sentences):
    # A string that overlaps itself may save more than any that cannot be extended.
    candidates = {
        part: saved
        for part, saved in savings(sentences).items()
        if len(following(part, sentences)) > 1
    }
    stream, added = replace_best_repeats(join_stream(encoded(sentences)), 5)
    best = max(candidates.values(), default=0)
    assert bool(added) == (best > 0)
    if added:
        first = "".join("#?ABC"[symbol] for symbol in split_stream(stream)[len(sentences)])
        assert candidates[first] == best


def following(part, sentences):
    """What comes after each occurrence. The end of each sentence is something else."""
    return {
        sentence[at + len(part) :][:1] or number
        for number, sentence in enumerate(sentences)
        for at in range(len(sentence))
        if sentence.startswith(part, at)
    }


@given(SENTENCES, st.sets(st.text("ABC", min_size=2, max_size=4), max_size=8).map(sorted))
def test_minimal_parsing_agrees_with_trying_everything(sentences, repeats):
    @cache
    def fewest(rest):
        firsts = [first for first in (*"ABC", *repeats) if rest.startswith(first)]
        return 1 + min(fewest(rest[len(first) :]) for first in firsts) if rest else 0

    parses = split_stream(MinimalParser(encoded(repeats), 5).parse(join_stream(encoded(sentences))))
    for sentence, parse in zip(sentences, parses, strict=True):
        assert "".join([*"#?ABC", *repeats][symbol] for symbol in parse) == sentence
        assert len(parse) == fewest(sentence)


def test_a_new_sentence_is_parsed_with_rules_inside_rules():
    grammar = learned(METHOD, text_of(["ABCDE"] * 4 + [f"{x}BC{x}" for x in "FGHIJ"]))
    assert [rule[:2] for rule in grammar.listing] == [("X2", "A X1 D E"), ("X1", "B C")]
    found = grammar.parse(text_of(["ZABCDEBC"])).chunks(0)
    assert found == [(1, 6, "X2"), (2, 4, "X1"), (6, 8, "X1")]


def test_over_words_it_spells_the_words_and_reports_its_size():
    text = sample_corpus("english").text
    grammar, content = learned(METHOD, text, over="words"), text.content
    sentences = np.split(content.words, content.offsets[1:-1])
    assert grammar.expanded() == [[content.vocabulary[w] for w in each] for each in sentences]
    assert grammar.size < grammar.corpus_size
    assert f"size {grammar.size:,}" in grammar.remarks(text)[0]


@pytest.mark.parametrize("sides", [[0, 4, 2, 0], [0, 9, 2, 0]], ids=["circular", "undefined"])
def test_a_damaged_grammar_is_refused(sides):
    data = learned(METHOD, text_of(["AB"] * 6)).as_data()
    with pytest.raises(ValueError):
        METHOD.restore({**data, "sides": np.array(sides)}, None)
