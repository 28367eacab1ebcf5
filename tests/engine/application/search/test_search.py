import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from nltk import tgrep
from nltk.tree import ParentedTree

from engine import Settings, read_corpus
from engine.application.analysis.result import evaluate_parses, run_analysis
from engine.application.analysis.scope import Scope
from engine.application.search import label_matching, layers, matcher
from engine.application.search.execution import explain_no_match, find
from engine.application.search.hits import excerpt
from engine.application.search.layers import SearchLayers, default_layer
from engine.application.search.pattern import PatternError
from engine.application.search.query import EXAMPLES, read_query
from engine.data.corpus.builder import build_corpus
from engine.data.corpus.notation import format_tree, penn_leaves
from engine.data.corpus.record import Record
from engine.support.errors import SettingError
from engine.support.paths import resource
from tests.generated import trees, yields

TAGS = ["DT", "NN", "IN"]
SENTENCE = """( (S (NP-SBJ-1 (NP (PRP$ His) (NN cat)) (, ,) (NP (NNP Tom)) (, ,))
  (VP (MD will) (VP (VB try) (S (NP-SBJ (-NONE- *-1)) (VP (TO to) (VP (VB eat)
  (NP (NP (DT the) (JJ big) (JJ old) (NN fish)) (CC and) (NP (CD 5%))))))))  (. .)))"""


def hits_in(corpus, text, layer="gold"):
    query = read_query(text)
    return find(query, SearchLayers(corpus, np.arange(len(corpus))).layer(layer, query))


def found(corpus, text):
    hits = hits_in(corpus, text)
    return [
        " ".join(corpus[hit.sentence].words[hit.start : hit.end])
        for sentence in hits.sentences
        for hit in hits.within(sentence)
        if not hit.name
    ]


@pytest.mark.parametrize(
    ("pattern", "count"),
    [
        ("NP < PP", 2615),
        ("VP < (NP $. PP)", 324),
        ("S < (/^NP/ !< DT)", 6402),
        ("PP >> SBAR", 1173),
    ],
)
def test_counts_on_the_wsj_sample(public, pattern, count):
    assert hits_in(public("wsj-sample"), pattern).count == count


SHARED = "< > << >> <, >, <- >- <2 >2 <-2 >-2 <: >: <<, >>, <<: >>: . , .. ,, $ $. $, $.. $,,"
LABELS = st.sampled_from(["NP", "VP", "S", "DT", "NN", "NP|PP", "/^N/", "/P$/", "/^[A-Z]/"])


def conditions(nodes):
    related = st.builds(
        "{}{} {}".format, st.sampled_from(["", "", "!"]), st.sampled_from(SHARED.split()), nodes
    )
    shapes = st.sampled_from(
        ["{0}", "{0}", "{0} {1}", "{0} & {1}", "[{0} | {1}] {2}", "{0} | {1} {2}", "![{0} {1}]"]
    )
    return st.builds(str.format, shapes, related, related, related)


# A word is no more than a string to nltk, so nothing here asks what a word is related to.
NODES = st.recursive(
    LABELS, lambda inner: st.builds("({} {})".format, LABELS, conditions(inner)), max_leaves=3
)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@settings(max_examples=80)
@given(st.lists(trees(tags=TAGS, max_words=8), min_size=1, max_size=3), LABELS, conditions(NODES))
def test_it_agrees_with_nltk_tgrep(records, label, condition):
    for record in records:
        record.words = [f"w{at}" for at in range(len(record.words))]  # nltk compares by value.
    corpus, pattern = build_corpus(records), f"{label} {condition}"
    hits, predicate = hits_in(corpus, pattern), tgrep.tgrep_compile(pattern)
    for index, record in enumerate(records):
        tree = ParentedTree.fromstring(format_tree(record, penn_leaves(record)))
        expected = [node.pformat(margin=10**6) for node in tree.subtrees() if predicate(node)]
        assert [excerpt(record, hit) for hit in hits.within(index)] == expected


class Plain:
    """Tregex's definitions, one pair of nodes at a time. A node is ("p" or "t" or "w", number)."""

    def __init__(self, record):
        self.label, self.kids, self.span = {}, {}, {}
        for at, (children, words) in enumerate(zip(record.children(), yields(record), strict=True)):
            kids = [("p", child) if child >= 0 else ("t", ~child) for child in children]
            self._add(("p", at), record.labels[at], kids, words)
        for at, (word, tag) in enumerate(zip(record.words, record.tags, strict=True)):
            self._add(("t", at), tag, [("w", at)], [at])
            self._add(("w", at), word, [], [at])

    def _add(self, node, label, kids, words):
        self.label[node], self.kids[node], self.span[node] = label, kids, (min(words), max(words))

    def below(self, a, step=lambda kids: kids, through=lambda node: True):
        kids = step(self.kids[a])
        return [b for kid in kids for b in [kid, *self.below(kid, step, through) * through(kid)]]

    def later_sisters(self, a):
        return next((kids[kids.index(a) + 1 :] for kids in self.kids.values() if a in kids), [])

    def chained(self, a):
        following = [b for b in self.label if self.span[b][0] == self.span[a][1] + 1]
        return {c for b in following for c in [b, *(self.chained(b) if self.is_link(b) else ())]}

    def is_link(self, node):
        return self.label[node] in ("NP", "NN", "DT")

    def related(self, symbol, a):
        leaves = [b for b in self.below(a) if b[0] == "w"]
        return {
            "<<-": lambda: self.below(a, lambda kids: kids[-1:]),
            "<<:": lambda: self.below(a, lambda kids: kids * (len(kids) == 1)),
            "<+(NP|NN|DT)": lambda: self.below(a, through=self.is_link),
            ".+(NP|NN|DT)": lambda: self.chained(a),
            "$++": lambda: self.later_sisters(a),
            "$+": lambda: self.later_sisters(a)[:1],
            "..": lambda: [b for b in self.label if self.span[b][0] > self.span[a][1]],
            "<<<": lambda: leaves,
            "<<<2": lambda: leaves[1:2],
            "<<<-1": lambda: leaves[-1:],
            "<=": lambda: [a, *self.kids[a]],
            "==": lambda: [a],
        }[symbol]()


CONVERSES = {"<<-": ">>-", "<<:": ">>:", "$++": "$--", "$+": "$-", "..": ",,"} | {
    "<+(NP|NN|DT)": ">+(NP|NN|DT)",
    ".+(NP|NN|DT)": ",+(NP|NN|DT)",
}
SYMBOLS = st.sampled_from([*CONVERSES, "<<<", "<<<2", "<<<-1", "<=", "=="])


@settings(max_examples=80)
@given(
    st.booleans().flatmap(lambda gaps: trees(tags=TAGS, max_words=7, discontinuous=gaps)),
    SYMBOLS,
    SYMBOLS,
)
def test_other_relations_and_names_agree_with_brute_force(record, one, two):
    plain, corpus = Plain(record), build_corpus([record, record])
    label, first, second = (
        plain.label,
        *({a: plain.related(s, a) for a in plain.label} for s in (one, two)),
    )
    cases = {
        f"__ {one} NN|cat": lambda a: any(label[b] in ("NN", "cat") for b in first[a]),
        f"__ {one} __=x {two} =x": lambda a: any(b in second[a] for b in first[a]),
        f"__ {one} __=x !{two} =x": lambda a: any(b not in second[a] for b in first[a]),
        f"__=x {one} (__ {two} ~x)": lambda a: any(
            label[c] == label[a] for b in first[a] for c in second[b]
        ),
    }
    if one in CONVERSES:
        cases[f"__ {CONVERSES[one]} NP"] = lambda a: any(
            a in first[b] for b in label if label[b] == "NP"
        )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(matcher, "PAIRS_AT_ONCE", 40)
        for pattern, holds in cases.items():
            expected = sorted(at if kind == "p" else ~at for kind, at in filter(holds, label))
            hits = hits_in(corpus, pattern).within(1)
            assert sorted(hit.node for hit in hits if not hit.name) == expected, pattern


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("@NP <, (@NP $+ (/,/ $+ (@NP $+ /,/=comma))) <- =comma", ["His cat , Tom ,"]),
        (r"/^NP.*-(\d)$/#1%i .. (-NONE- < /^\*-(\d)/#1%i)", ["His cat , Tom ,"]),
        (r"/^NP-(\w+)/#1%i .. (-NONE- < /^\*-(\d)/#1%i)", []),
        ("NP <... { DT ; JJ ; JJ ; NN }", ["the big old fish"]),
        ("NP <... { DT ; JJ }", []),
        ("NP <# NN", ["His cat", "the big old fish"]),
        ("MD >># S", ["will"]),
        ("@VP|S <, MD", ["will try to eat the big old fish and 5%"]),
        ("NP < !NP|CC !< NN", ["Tom", "5%"]),
        ("NNP : CC", ["Tom"]),
        ("NNP : WP", []),
        ("(NP < NNP) || (NP < CD)", ["Tom", "5%"]),
        ('NP<"PRP$"', ["His cat"]),
        ("S !> __ <- /\\./ <<, His", ["His cat , Tom , will try to eat the big old fish and 5% ."]),
        ("PRP$ NN", ["His cat"]),
        ("the JJ __ fish/NN", ["the big old fish"]),
        ("try to", ["try to"]),
        ('"cat , Tom"', ["cat , Tom"]),
        ("5%", ["5%"]),
    ],
)
def test_the_notation(read, text, expected):
    assert found(read(SENTENCE), text) == expected


def test_an_optional_node_is_named_only_where_it_is(read):
    hits = hits_in(read(SENTENCE), "NP < NN ?< DT=article").within(0)
    assert [(hit.start, hit.name) for hit in hits] == [(0, ""), (9, ""), (9, "article")]


@pytest.mark.parametrize(
    ("text", "position", "says"),
    [
        ("NP < (PP", 5, "never closed"),
        ("NP <", 4, "label is missing"),
        ("NP < PP)", 7, "closes nothing"),
        ("NP <<' NN", 3, "<<' is not supported"),
        ("NP <> NN", 3, "<> is not supported"),
        ("NP < PRP$", 9, '"PRP$"'),
        ("NP < /[a/", 8, "regular expression"),
        ("NP !< DT=x", 8, "cannot be named"),
        ("NP < =x", 5, "no node is named"),
        ("PP{lost}", 3, "missing"),
        ("NP <0 DT", 3, "count from 1"),
        ("NP VP", 3, "relation is missing"),
        ("(" * 500, 100, "over 100 parts"),
    ],
)
def test_a_wrong_pattern_gets_its_position_and_a_hint(read, text, position, says):
    with pytest.raises(PatternError) as caught:
        hits_in(read(SENTENCE), text)
    assert caught.value.position == position and says in caught.value.summary


@settings(max_examples=150)
@given(
    st.lists(
        st.sampled_from([*'()[]{}<>$.,!?@=~|&/"#%:;+-1 \\', " NP ", "x", " < ", "__"]), max_size=9
    )
)
def test_any_typing_is_searched_or_explained(pieces):
    corpus = build_corpus([Record(["x"], ["NN"], [0], [], ["NP"], [-1])])
    try:
        assert hits_in(corpus, "".join(pieces)).count <= 3
    except PatternError as error:
        assert 0 <= error.position <= len("".join(pieces))


def test_text_without_trees_and_chunks_are_searched(read):
    text = read("the/DT cat/NN\nsat/VBD\n")
    assert (found(text, "DT . NN"), found(text, "NN . VBD"), found(text, "NN VBD")) == (
        ["the"],
        [],
        [],
    )
    chunked = read("the DT B-NP\ncat NN I-NP\nsat VBD B-VP\n", "a.conll")
    assert found(chunked, "NP $+ VP") == ["the cat"]
    query = read_query("Cat NN")
    assert "“cat”" in explain_no_match(query, SearchLayers(text, np.arange(2)).layer("gold", query))
    with pytest.raises(SettingError, match="needs both"):
        hits_in(text, "NP{missing}")


def test_conditions_on_the_comparison_give_the_scores_counts():
    corpus = read_corpus(resource("samples", "english.mrg"))
    chosen = Settings(max_length=9, chunks=("NP",), protocol="evalb")
    scope = Scope(corpus, 9)
    induced = run_analysis(scope, chosen)
    parses = induced.induction.trees.take(np.arange(len(scope.indices))[::-1])
    answers = []
    for result in (induced, evaluate_parses(scope, chosen, parses)):
        layers, score = result.layers, result.comparison.score
        queries = map(read_query, ("__{missing}", "__{wrong}", "__{matched}"))
        hits = [find(query, layers.layer(default_layer(query), query)) for query in queries]
        counts = [score.gold - score.matched, score.test - score.matched, score.matched]
        assert [each.count for each in hits] == counts
        answers.append(([each.table.tolist() for each in hits], layers.score_of(hits[2].sentences)))
    assert answers[0] == answers[1]
    query, layers = read_query("NP"), induced.layers
    assert find(query, layers.layer("chunks", query)).count == len(induced.induction.chunks.start)
    for text, _ in EXAMPLES:
        query = read_query(text)
        find(query, layers.layer(default_layer(query), query))


def test_batches_change_nothing_and_each_can_be_cancelled(read, monkeypatch):
    corpus, query = read((SENTENCE + "\n") * 9), read_query("NP=a << (JJ . JJ=b)")
    layer = SearchLayers(corpus, np.arange(9)).layer("gold", query)
    whole = find(query, layer).table
    monkeypatch.setattr(layers, "TERMINALS_AT_ONCE", 30)
    assert np.array_equal(find(query, layer).table, whole)
    calls = itertools.count()

    def cancel(message):
        if next(calls) == 12:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        find(query, layer, cancel)


def test_a_runaway_regular_expression_is_stopped(read, monkeypatch):
    monkeypatch.setattr(label_matching, "SECONDS_PER_STRING", 0.02)
    with pytest.raises(PatternError, match="takes too long"):
        hits_in(read(f"(S (N {'a' * 60}b))"), "/^(a|aa)+$/")
