import pytest

from engine import SettingError, Settings, induce, read_corpus, sample_corpus, write_corpus
from engine.data.corpus.layers import strip_structure
from engine.models.induction.registry import METHODS
from engine.models.induction.separators.model import EdgeCounts, deciding_edge

PUBLISHED = {"classes": "published"}
ALL = ("NP", "VP", "PP")
QUICK = ["separators", "right", "left", "random"]


def skeleton(induction, index=0):
    tree = induction.trees[index].tree.to_nltk()

    def text(node):
        return node[0] if node.height() == 2 else f"[{' '.join(map(text, node))}]"

    return text(tree)


def test_the_papers_worked_example(read):
    corpus = read("The/DT computers/NNS were/VBD crude/JJ by/IN today/NN 's/POS standards/NNS")
    assert skeleton(induce(corpus, Settings(options=PUBLISHED))) == (
        "[[The computers] [were [crude [by [[today 's] standards]]]]]"
    )


def test_sub_separators_group_flatly_up_to_a_possessive(read):
    corpus = read("Ada/NNP Byron/NNP 's/POS notes/NNS")
    assert skeleton(induce(corpus, Settings(options=PUBLISHED))) == "[[Ada Byron 's] notes]"


def test_the_counts_behind_a_class(read):
    corpus = read("the/DT cat/NN sat/VBD on/IN the/DT old/JJ mats/NNS ./.\nthe/DT dogs/NNS ran/VBD")
    model = induce(corpus).model
    entries = {entry.tag: entry for entry in model.entries}
    assert model.minimum == ("DT", "any noun", 2)
    assert (entries["IN"].left, entries["IN"].used) == ((1, 0), "separator")
    assert (entries["VBD"].right, entries["VBD"].used) == ((2, 0), "separator")
    assert (entries["JJ"].left, entries["JJ"].used) == ((0, 1), "expander")
    assert "." not in entries


def test_which_side_decides():
    assert deciding_edge(EdgeCounts(90, 100), EdgeCounts(1, 4)) == (1, 4)
    assert deciding_edge(EdgeCounts(90, 100), EdgeCounts(0, 4)) == (90, 100)


def test_the_minimum_constituent_ends_in_a_noun(read):
    corpus = read("casa/NC de/SP campo/NC de/SP la/DA ciudad/NC\nluz/NC de/SP la/DA luna/NC")
    assert induce(corpus).model.minimum[:2] == ("DA", "any noun")


def test_moving_a_tag_changes_the_parse(read):
    corpus = read("the/DT very/RB old/JJ cat/NN")
    moved = Settings(options={**PUBLISHED, "expanders": "RB"})
    assert skeleton(induce(corpus, Settings(options=PUBLISHED))) == "[the [very [old cat]]]"
    assert skeleton(induce(corpus, moved)) == "[the very old cat]"


def test_baselines_put_punctuation_back(read):
    corpus = read("a/DT ,/, b/NN c/NN d/NN ./.")
    assert skeleton(induce(corpus, Settings(method="right"))) == "[a , [b [c d]] .]"
    assert skeleton(induce(corpus, Settings(method="left"))) == "[[[a , b] c] d .]"


def test_random_trees_are_binary_and_follow_the_seed():
    corpus = sample_corpus()
    one, same, other = (induce(corpus, Settings(method="random", seed=n)) for n in (1, 1, 2))
    assert one.spans.keys().tolist() == same.spans.keys().tolist() != other.spans.keys().tolist()
    spans = one.model.parse(corpus.text)
    assert len(set(spans.keys().tolist())) == (corpus.text.content.lengths - 1).sum()


@pytest.mark.parametrize("method", METHODS)
def test_trees_are_the_same_without_gold(method):
    gold = sample_corpus("german")
    with_gold, without = (induce(c, Settings(method=method)) for c in (gold, strip_structure(gold)))
    assert [s.tree for s in with_gold.trees] == [s.tree for s in without.trees]
    assert without.score is None


@pytest.mark.parametrize("method", QUICK)
def test_wsj_trees_are_the_same_from_a_tagged_file(public, tmp_path, method):
    gold, settings = public("wsj-sample"), Settings(method=method, max_length=10)
    write_corpus(gold, tmp_path / "wsj.pos")
    tagged = read_corpus(tmp_path / "wsj.pos")
    assert not tagged.has_tree.any()
    ours, theirs = induce(gold, settings).trees, induce(tagged, settings).trees
    assert [s.tree for s in ours] == [s.tree for s in theirs]


def test_right_branching_on_wsj10_is_exact(public):
    for protocol, f1 in (("induction", 55.00), ("klein-manning", 63.26)):
        settings = Settings(method="right", max_length=10, protocol=protocol)
        assert round(induce(public("wsj-sample"), settings).score.f1, 2) == f1


@pytest.mark.parametrize(
    ("length", "supervision", "least"),
    [
        (10, {}, 77),
        (10, {"chunks": ALL}, 82),
        (10, {"chunks": ALL, "level": 2}, 85),
        (10, {"chunks": ALL, "strategy": "constrain"}, 80),
        (30, {}, 60),
        (30, {"chunks": ALL}, 71),
    ],
)
def test_accuracy_on_wsj(public, length, supervision, least):
    settings = Settings(max_length=length, **supervision)
    assert induce(public("wsj-sample"), settings).score.f1 >= least


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"method": "magic"}, "choose from separators"),
        ({"options": {"colour": "red"}}, "its options are classes"),
        ({"options": {"threshold": "nan"}}, "from 0 to 1"),
        ({"options": {"classes": "mine"}}, "induced, published"),
        ({"chunks": ("XP",)}, "NP, VP, PP"),
        ({"level": 0}, "from 1 up"),
    ],
)
def test_wrong_settings_say_what_is_allowed(wrong, message):
    with pytest.raises(SettingError, match=message):
        Settings(**wrong)


def test_published_classes_exist_only_for_penn():
    with pytest.raises(SettingError, match="no published classes"):
        induce(sample_corpus("german"), Settings(options=PUBLISHED))
