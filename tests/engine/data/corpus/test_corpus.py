import nltk
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import InputError, SettingError, Tree, corpus_from_trees, sample_corpus
from engine.data.corpus.builder import build_corpus
from engine.data.corpus.concatenation import concatenate_corpora
from engine.data.corpus.profiles import (
    named_profile,
    profile_as_text,
    profile_from_text,
    save_profile,
)
from engine.data.corpus.record import Chunk, Link, Record
from engine.data.corpus.transforms import split_discontinuous
from tests.generated import trees, yields


@given(st.lists(trees(discontinuous=True), min_size=1, max_size=4))
def test_records_survive_the_columns_and_joining(records):
    corpus = concatenate_corpora([build_corpus([record]) for record in records])
    assert list(corpus.records()) == records
    assert list(corpus.take([len(records) - 1, 0]).records()) == [records[-1], records[0]]


def test_fields_that_only_some_sentences_have():
    rich = Record(["a"], word_fields={"lemma": ["b"]}, fields={"id": "7"}, chunks=[])
    records = [Record(["x", "y"]), rich, Record(["z"], chunks=[Chunk(0, 1, "NP")])]
    assert list(build_corpus(records).records()) == records
    assert [sentence.chunks for sentence in build_corpus(records)][:2] == [None, ()]


def test_phrases_given_bottom_up_get_a_root_and_keep_their_links():
    record = Record(["a", "b", "."], parents=[0, 1, -1], labels=["NP", "S"], phrase_parents=[1, -1])
    record.links = [Link(~1, 0, "SB")]
    stored = build_corpus([record]).record(0)
    assert stored.labels == ["VROOT", "S", "NP"]
    assert stored.links == [Link(~1, 2, "SB")]


@pytest.mark.parametrize(
    ("record", "cause"),
    [
        (Record(["a"], parents=[0], labels=["A", "B"], phrase_parents=[1, 0]), "cycle"),
        (Record(["a"], parents=[3], labels=["A"], phrase_parents=[-1]), "does not exist"),
        (Record(list("abc"), chunks=[Chunk(0, 2, "A"), Chunk(1, 3, "B")]), "cross"),
        (Record(["a"] * 20_001), "limit on sentence length"),
    ],
)
def test_an_impossible_sentence_becomes_a_problem(record, cause):
    corpus = build_corpus([record, Record(["fine"])], "file")
    assert [str(sentence) for sentence in corpus] == ["fine"]
    assert cause in corpus.problems[0].message


@given(trees(discontinuous=True))
def test_continuity_agrees_with_the_sets_of_words(record):
    corpus = build_corpus([record]).with_tagset(named_profile("penn"))
    content = [at for at, tag in enumerate(record.tags) if tag not in ",.$"]
    for phrase, words in enumerate(yields(record)):
        places = sorted(content.index(word) for word in words if word in content) or sorted(words)
        assert corpus.extents.continuous[phrase] == (places[-1] - places[0] + 1 == len(places))


@given(trees(discontinuous=True))
def test_splitting_keeps_each_words_ancestors(record):
    def ancestry(tree):
        return [
            [label for label, words in zip(tree.labels, yields(tree), strict=True) if at in words]
            for at in range(len(tree.words))
        ]

    parts, split = split_discontinuous(record)
    assert parts.is_continuous()
    assert ancestry(parts) == ancestry(record)
    assert bool(split) != record.is_continuous()


def test_nltk_both_ways():
    theirs = nltk.Tree.fromstring("(S (NP-1 (-NONE- *)) (VP (VB Go) (NP (NN home))))")
    assert Tree.from_nltk(theirs).to_nltk() == theirs
    assert corpus_from_trees([theirs])[0].words == ("Go", "home")


@pytest.mark.parametrize(
    ("language", "tagset"), [("english", "penn"), ("german", "stts"), ("spanish", "eagles")]
)
def test_samples_open_whole_with_their_tagset(language, tagset):
    corpus = sample_corpus(language)
    assert (corpus.tagset.name, corpus.problems) == (tagset, ())
    assert len(corpus) >= 60


def test_universal_and_positional_tags_are_detected(read):
    assert read("Dogs/NOUN bark/VERB ./PUNCT").tagset.name == "universal"
    spanish = read("El/da0ms0 gato/ncms000 duerme/vmip3s0 ./Fp")
    assert spanish.text.tag_names == ["DA", "FP", "NC", "VM"]


def test_an_unknown_tagset_states_its_guesses(read):
    corpus = read("ka/art mu/noun li/verb !/stop\nka/art po/noun li/verb")
    assert corpus.text.punctuation.tolist() == [False] * 3 + [True] + [False] * 3
    assert "nouns: noun. Guessed as verbs: verb." in corpus.tagset.caveat()


def test_a_users_profile_is_detected_from_then_on(read):
    mine = profile_from_text('tags = "a b"\nnouns = "b"', "mine.toml")
    assert profile_from_text(profile_as_text(mine), "other") == mine
    save_profile(mine)
    assert read("x/a y/b").tagset == mine


@pytest.mark.parametrize("text", ["nouns = 3", "noun = 'N'", "version = 3", "= =", ""])
def test_a_faulty_profile_is_named(text):
    with pytest.raises(InputError, match=r"mine\.toml: this is not a tagset profile"):
        profile_from_text(text, "mine.toml")


def test_an_unknown_profile_lists_the_known():
    with pytest.raises(SettingError, match="penn, eagles, stts, universal"):
        named_profile("klingon")


def test_a_corpus_is_indexed_as_lists_and_arrays_are():
    corpus = build_corpus([Record([word]) for word in "abcd"])

    def words(part):
        return "".join(map(str, part))

    assert [words(corpus[1:3]), words(corpus[::-2]), words(corpus[9:])] == ["bc", "db", ""]
    assert words(corpus.take([-1, 0])) == "da"
    assert words(corpus.take([False, True, False, True])) == "bd"
    for wrong in (lambda: corpus[4], lambda: corpus.take([4]), lambda: corpus.take([0.5])):
        with pytest.raises(IndexError):
            wrong()
