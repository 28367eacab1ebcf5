import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import read_corpus, sample_corpus
from engine.application.search.by_example import Aspect, ExampleTree, SelectedNode
from engine.application.search.execution import find
from engine.application.search.label_matching import LabelMatcher
from engine.application.search.layers import SearchLayers
from engine.application.search.matcher import Matcher
from engine.application.search.node_table import PHRASE, NodeTable
from engine.application.search.query import read_query
from engine.application.search.refining import refine
from engine.data.corpus.builder import build_corpus
from engine.data.corpus.record import Record
from engine.data.corpus.tagset import Tagset
from engine.data.dependencies.head_rules import head_rules_for_text
from engine.data.dependencies.heads import HeadFinder
from engine.support.errors import SettingError
from engine.support.progress import silent
from tests.generated import AWKWARD_WORDS, PLAIN_WORDS, TAGS, trees

WORDS = [*PLAIN_WORDS, *AWKWARD_WORDS, "__", "a\\", "-LRB-", "e\u0301", "a gloss:b", "{}", "NP"]
CLAUSES = """
(S (NP-SBJ (DT the) (NN cat)) (VP (VBD ate) (NP (NN fish))))
(S (NP-SBJ (PRP we)) (VP (MD will) (VP (VB see) (NP (PRP them)))))
(S (NP-SBJ (PRP he)) (VP (VBZ is) (NP-PRD (DT a) (NN cook))))
(S (NP-SBJ (PRP she)) (VP (VBD left) (NP-TMP (NN today))))
(S (NP-SBJ (-NONE- *)) (VP (VB eat) (NP (NN bread))))
(S (VP (VBD said) (NP (PRP it))) (NP-SBJ (NNP Ann)))
"""


def gold(corpus):
    return SearchLayers(corpus, np.arange(len(corpus))).layer("gold", read_query("NP"))


def matches(pattern, corpus):
    hits = find(read_query(pattern), gold(corpus))
    return [hits.nodes_of(match) for match in range(hits.count)]


def sentences(pattern, corpus):
    return [match[""].sentence for match in matches(pattern, corpus)]


@st.composite
def awkward_trees(draw):
    tags = [*TAGS, "", "PRP$", "N-SBJ", "-NONE-", "-NONE-"]
    record = draw(trees(WORDS, tags, 9, discontinuous=draw(st.booleans())))

    def several(choices, count):
        return draw(st.lists(st.sampled_from(choices), min_size=count, max_size=count))

    record.word_fields["lemma"] = several(["", *WORDS], len(record.words))
    record.empty = [False, *several([False, False, False, True], len(record.words) - 1)]
    record.phrase_fields["edge"] = several(["", "", "HD", "--", "a}"], len(record.labels))
    record.labels = several(["NP", "VP", "VP", "NP-SBJ=2", "A|B", "S/NP", "É"], len(record.labels))
    record.labels[0] = draw(st.sampled_from(["", "S", "VP"]))
    return draw(st.sampled_from([record, record, record, Record(record.words, record.tags)]))


@settings(max_examples=120, derandomize=True, deadline=None)
@given(awkward_trees(), st.data())
def test_a_pattern_made_from_an_example_finds_that_example(record, data):
    corpus = build_corpus([record])
    example, forest = ExampleTree(corpus, 0), NodeTable(corpus, np.array([0]))
    every = [*range(len(record.labels)), *(~at for at in range(len(record.words)))]
    allowed = st.sampled_from(list(filter(example.can_select, every)))
    nodes = data.draw(st.lists(allowed, min_size=1, max_size=5, unique=True))
    aspects = st.frozensets(st.sampled_from(Aspect))
    selected = [SelectedNode(node, f"n{at}", data.draw(aspects)) for at, node in enumerate(nodes)]
    query = read_query(example.write_pattern(selected))
    assert find(query, gold(corpus)).count
    # It finds these very nodes, and not only others like them.
    everywhere = np.arange(len(forest))
    given = {each.name: 0 * everywhere + forest.node_of(0, each.node) for each in selected}
    matcher = Matcher(query.patterns[0], forest, LabelMatcher("", corpus.strings, silent), silent)
    assert matcher.test(everywhere, given)[0].any()
    for match in matches(query.text, corpus):
        assert len(match) == len(selected) + 1


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(awkward_trees(), min_size=1, max_size=3))
def test_heads_found_by_levels_are_those_found_tree_by_tree(records):
    check_heads(build_corpus(records))


@pytest.mark.parametrize("language", ["english", "german"])
def test_heads_agree_on_the_samples(language):
    check_heads(sample_corpus(language))


def check_heads(corpus):
    forest = NodeTable(corpus, np.arange(len(corpus)))
    finder = HeadFinder(corpus.tagset, head_rules_for_text(corpus.text))
    phrases = np.flatnonzero((forest.kind == PHRASE) & (forest.source >= 0))
    found = zip(forest.source[phrases], forest.references(forest.head_words[phrases]), strict=True)
    expected = [~word for each in corpus.records() for word in finder.heads(each).word]
    assert [word for _, word in sorted(found)] == expected


@pytest.fixture
def clauses(read):
    return read(CLAUSES)


def select_clause(corpus):
    example, selected = ExampleTree(corpus, 0), []
    for node in (3, ~2, 1):
        selected = example.select(selected, node)
    return example, selected


def test_each_tick_changes_what_is_found(clauses):
    example, selected = select_clause(clauses)
    assert [each.name for each in selected] == ["subject", "verb", "object"]

    def found(name="", add=(), drop=()):
        changed = [
            SelectedNode(each.node, name, (each.aspects | {*add}) - {*drop})
            if each.name == name
            else each
            for each in selected
        ]
        return sentences(example.write_pattern(changed), clauses)

    assert found() == [0, 1]
    assert found("verb", drop=[Aspect.ORDER]) == [0, 1, 5]
    assert found("object", drop=[Aspect.FUNCTION]) == [0, 1, 2, 3]
    assert found("subject", drop=[Aspect.OVERT]) == [0, 1, 4]
    assert found("verb", add=[Aspect.TAG]) == found("object", add=[Aspect.TAG]) == [0]
    assert found("subject", add=[Aspect.WORD]) == [0]
    assert example.list_values(selected)[1] == {
        "word": "ate",
        "tag": "VBD",
        "label": "verb",
        "order": "after subject",
    }


def test_sisters_in_free_order_are_different_nodes(read):
    corpus = read("(NP (NN a) (CC and) (NN b))\n(NP (NN a) (CC and))\n(NP (CC and) (NN a) (NN b))")
    selected = [SelectedNode(~at, f"w{at}", frozenset({Aspect.TAG})) for at in range(3)]
    assert sentences(ExampleTree(corpus, 0).write_pattern(selected), corpus) == [0, 2]


def test_many_tags_of_one_part_of_speech_are_written_by_their_beginning(read):
    tags = [f"VV{number}" for number in range(12)]
    corpus = read("".join(f"(VP (NN x) ({tag} go))\n" for tag in tags))
    corpus = corpus.with_tagset(Tagset("t", "t", verbs=("V*",)))
    example = ExampleTree(corpus, 0)
    pattern = example.write_pattern(example.select([], ~1))
    assert pattern == "/^(VV)/=verb" and sentences(pattern, corpus) == list(range(12))


@pytest.mark.parametrize(("names", "message"), [("a b,c", "cannot be a name"), ("a,a", "same")])
def test_bad_names_are_refused(clauses, names, message):
    selected = [SelectedNode(at, name, frozenset()) for at, name in enumerate(names.split(","))]
    with pytest.raises(SettingError, match=message):
        ExampleTree(clauses, 0).write_pattern(selected)


def test_a_function_is_a_tag_an_edge_or_a_relation(saved, clauses):
    assert sentences("@NP{function:PRD}", clauses) == [2]
    assert len(sentences("@NP !== __{function:__}", clauses)) == 4
    edges = Record(
        ["a"], ["N"], [1], [], ["S", "NP"], [-1, 0], phrase_fields={"edge": ["--", "SB"]}
    )
    assert [m[""].node for m in matches("__{function:__}", build_corpus([edges]))] == [1]
    rows = "1\twe\t_\tPRON\t_\t_\t2\tnsubj\t_\t_\n2\tran\t_\tVERB\t_\t_\t0\troot\t_\t_\n\n"
    words = read_corpus(saved(rows, "a.conllu"))
    assert [m[""].node for m in matches("__{function:nsubj}", words)] == [~0]


def test_marks_add_the_conditions_that_tell_right_from_wrong(clauses):
    example, selected = select_clause(clauses)
    loose = frozenset({Aspect.LABEL, Aspect.ORDER})
    first = example.write_pattern([SelectedNode(each.node, each.name, loose) for each in selected])
    found = matches(first, clauses)
    refined = refine(first, gold(clauses), found[:2], found[2:])
    assert sentences(refined.pattern, clauses) == [0, 1] and refined.left == 0
    assert sorted(refined.added) == ["object has no function", "subject is not an empty element"]
    assert "@NP{function:PRD}=object" in refine(first, gold(clauses), found[2:3], found[:2]).pattern


@pytest.mark.parametrize(
    "pattern", ["@VP < @NP", "@VP < /^V/ [< @NP | < @PP]", "@NP > @VP", "@VP < @PP | < @NP", "/e/"]
)
def test_a_written_pattern_keeps_the_right_matches_and_loses_the_wrong(clauses, pattern):
    found = matches(pattern, clauses)
    right, wrong = found[::2], found[1::2]
    refined = refine(pattern, gold(clauses), right, wrong)
    after = matches(refined.pattern, clauses)
    assert all(match in after for match in right) and all(match in found for match in after)
    assert sum(match in after for match in wrong) == refined.left < len(wrong)


def test_a_wrong_match_that_equals_a_right_one_is_counted(read):
    corpus = read("(S (NP (NN a)))\n" * 2)
    right, wrong = matches("NP", corpus)
    assert refine("NP", gold(corpus), [right], [wrong]) == ("NP", [], 1)
    with pytest.raises(SettingError, match="at least one match as right"):
        refine("NP", gold(corpus), [], [wrong])
