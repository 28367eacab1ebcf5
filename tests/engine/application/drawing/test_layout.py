from itertools import combinations
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import Chunk, Settings, induce, read_corpus, score, write_corpus
from engine.application.drawing.layout import LINE
from engine.application.drawing.svg import tree_as_svg
from engine.data.corpus.transforms import with_tree_from
from tests.generated import AWKWARD_WORDS, trees
from tests.layouts import lay_out


def crossings(layout):
    def side(a, b, c):
        return round((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]), 6)

    segments = [pair for b in layout.branches for pair in zip(b.points, b.points[1:], strict=False)]
    return sum(
        side(a, b, c) * side(a, b, d) < 0 and side(c, d, a) * side(c, d, b) < 0
        for (a, b), (c, d) in combinations(segments, 2)
    )


@given(st.booleans().flatmap(lambda gaps: trees(AWKWARD_WORDS, discontinuous=gaps)))
def test_no_text_overlaps_and_only_gaps_cross_lines(record):
    layout = lay_out(record)
    for one, other in combinations([*layout.words, *layout.tags, *layout.phrases.values()], 2):
        assert abs(one.y - other.y) >= LINE or abs(one.x - other.x) >= (one.width + other.width) / 2
    assert not (record.is_continuous() and crossings(layout))


def test_a_discontinuous_tree_keeps_its_word_order_and_crosses(read):
    record = read("(S (VP (VB wake) (RP up)) (NP (PRP him)))").record(0)
    record.words, record.parents = ["wake", "him", "up"], [1, 2, 1]
    layout = lay_out(record)
    assert [word.x for word in layout.words] == sorted(word.x for word in layout.words)
    assert crossings(layout)


def test_chunked_words_are_drawn_in_order(read):
    layout = lay_out(with_tree_from(read("cats/NNS nap/VBP").record(0), [Chunk(0, 1, "NP")]))
    assert layout.words[0].x < layout.words[1].x


def test_chinese_words_are_centred_under_their_tags(read):
    corpus = read("(S (NP (N 小猫们)) (VP (V 睡觉) (AS 了)))")
    figure = ElementTree.fromstring(corpus[0].tree._repr_svg_())
    x = {text.text: text.get("x") for text in figure.iterfind(".//{*}text")}
    assert figure.get("text-anchor") == "middle"
    assert (x["小猫们"], x["睡觉"], x["了"]) == (x["N"], x["V"], x["AS"])


def test_hebrew_starts_at_the_right(read):
    corpus = read("(S (NP (N ילד)) (VP (V רץ)))")
    layout = lay_out(corpus.record(0))
    assert layout.words[0].x == layout.tags[0].x > layout.words[1].x
    assert corpus[0].words == ("ילד", "רץ")


@given(trees(AWKWARD_WORDS))
def test_words_stay_text_in_svg(record):
    texts = [t.text for t in ElementTree.fromstring(tree_as_svg(record)).iterfind(".//{*}text")]
    assert texts[-len(record.words) :] == record.words


@pytest.mark.parametrize("strategy", ["correct", "constrain"])
def test_a_tree_of_1200_words_is_read_written_scored_and_drawn(read, tmp_path, strategy):
    corpus = read("".join(f"(VP (VB w{n}) " for n in range(1199)) + "(NN end)" + ")" * 1199)
    write_corpus(corpus, tmp_path / "deep.mrg")
    assert score(corpus, read_corpus(tmp_path / "deep.mrg")).score.matched == 1198
    assert induce(corpus, Settings(chunks=("VP",), level=None, strategy=strategy)).score.f1 == 100
    assert tree_as_svg(corpus.record(0)).count("<text") == 1199 + 2 * 1200
