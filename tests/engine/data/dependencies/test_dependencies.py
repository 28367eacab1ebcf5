from itertools import combinations, product

import networkx
import pytest
from hypothesis import given

from engine.data.corpus.builder import build_corpus
from engine.data.corpus.profiles import named_profile
from engine.data.corpus.record import Record
from engine.data.dependencies.head_rules import fallback_rules, own_rules_path, parse_head_rules
from engine.data.dependencies.heads import HeadFinder
from engine.data.dependencies.tree_algorithms import (
    extend_tree,
    has_cycle,
    is_projective,
    restrict_tree,
)
from engine.data.dependencies.treebank import DependencyFlaw, dependency_trees
from engine.support.errors import InputError
from tests.generated import trees, yields

PENN = named_profile("penn")
SENTENCE = """(S (NP-SBJ (NP (DT the) (NN cat) (POS 's)) (NN toy)) (, ,) (VP (MD may)
(VP (VB cost) (NP (-NONE- *)) (NP ($ $) (CD 5)) (PP (IN in) (NP (NNP May))))) (. .))"""


def arcs(tree):
    pairs = zip(tree.words, tree.heads, strict=True)
    return " ".join(f"{word}<{tree.words[head] if head >= 0 else ''}" for word, head in pairs)


def test_collins_rules_keep_the_dollar_and_drop_punctuation_and_traces(read):
    [tree] = dependency_trees(read(SENTENCE))
    assert arcs(tree) == "the<'s cat<'s 's<toy toy<may may< cost<may $<cost 5<$ in<cost May<in"
    assert tree.positions == (0, 1, 2, 3, 5, 6, 7, 8, 9, 10)


def test_the_fallback_needs_no_labels(read):
    text = "(X (X (DT the) (NN cat)) (X (VBD sat) (X (IN on) (X (DT a) (NN mat)))))"
    [tree] = dependency_trees(read(text), fallback_rules())
    assert arcs(tree) == "the<cat cat<sat sat< on<sat a<mat mat<on"


def test_edge_labels_decide_before_the_rules():
    record = Record(
        ["im", "Haus", "will", "schlafen"],
        ["APPRART", "NN", "VVFIN", "VVINF"],
        parents=[1, 1, 0, 0],
        labels=["S", "PP"],
        phrase_parents=[-1, 0],
        word_fields={"edge": ["AC", "NK", "OC", "HD"]},
    )
    assert HeadFinder(named_profile("stts")).governors(record) == [3, 0, 3, -1]


def test_the_users_own_rules_replace_those_that_ship(read):
    own_rules_path(PENN).parent.mkdir()
    own_rules_path(PENN).write_text('[phrases]\nNP = ["left DT"]')
    [tree] = dependency_trees(read("(S (NP (DT the) (NN cat)) (VP (VBD sat)))"))
    assert arcs(tree) == "the<sat cat<the sat<"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[phrases\n", "line 1"),
        ("version = 2\n[phrases]", "version is 2"),
        ("word = 1", "unknown key 'word'"),
        ("words = 1\n[phrases]", "words must be names"),
        ("", r"\[phrases\]"),
        ("[phrases]\nNP = []", "NP must list"),
        ('[phrases]\nNP = ["up NN"]', "starts with 'up'"),
    ],
)
def test_bad_rules_are_explained(text, cause):
    with pytest.raises(InputError, match=rf"mine\.toml: .*{cause}"):
        parse_head_rules(text, "mine.toml")


@given(trees())
def test_each_phrase_has_one_word_whose_head_lies_outside(record):
    finder = HeadFinder(PENN)
    governors = finder.governors(record)
    assert is_projective(governors)
    for words, head in zip(yields(record), finder.heads(record).word, strict=True):
        assert [word for word in words if governors[word] not in words] == [head]


def test_shapes_against_their_definitions_on_every_graph_of_five_words():
    for heads in product(range(-1, 5), repeat=5):
        graph = networkx.DiGraph(list(zip(heads, range(5), strict=True)))
        assert has_cycle(heads) == (not networkx.is_directed_acyclic_graph(graph))
        if not has_cycle(heads) and heads.count(-1) == 1:
            spans = [networkx.descendants(graph, word) | {word} for word in range(5)]
            assert is_projective(heads) == all(max(s) - min(s) + 1 == len(s) for s in spans)


def test_punctuation_goes_back_without_crossing():
    for kept, heads in product(combinations(range(6), 3), ([1, -1, 1], [2, 0, -1], [-1, 2, 0])):
        whole = extend_tree(heads, kept, 6)
        assert is_projective(whole) and whole.count(-1) == 1 and restrict_tree(whole, kept) == heads


@pytest.mark.parametrize(
    ("tags", "heads", "flaw"),
    [
        ("DT , NN", "2 3 0", None),
        ("DT NN VB", "2 1 0", DependencyFlaw.CYCLE),
        ("DT NN VB", "3 0 2", DependencyFlaw.CROSSING),
        ("DT NN VB", "0 0 2", DependencyFlaw.SEVERAL_ROOTS),
        ("DT NN VB", "2 9 0", DependencyFlaw.BAD_HEAD),
        ("NN CC NN", "0 1 1", DependencyFlaw.COORDINATION),
        (", , .", "0 1 1", DependencyFlaw.NO_WORDS),
    ],
)
def test_flaws_of_given_heads(tags, heads, flaw):
    record = Record(list("abc"), tags.split(), word_fields={"head": heads.split()})
    [tree] = dependency_trees(build_corpus([record]).with_tagset(PENN), coordination=False)
    assert tree.flaw is flaw
    assert flaw or tree.heads == (1, -1)


def test_conversion_mostly_agrees_with_the_published_dependencies(public):
    """Those follow other rules for infinitives, appositions and coordination."""
    ours, theirs = (
        dependency_trees(public(name).take(range(300)))
        for name in ("wsj-sample", "wsj-dependencies")
    )
    same = [
        a == b
        for x, y in zip(ours, theirs, strict=True)
        for a, b in zip(x.heads, y.heads, strict=True)
    ]
    assert sum(same) / len(same) > 0.85
