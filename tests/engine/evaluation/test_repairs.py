import json
import re
from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import Settings, corpus_from_trees, induce, sample_corpus
from engine.data.corpus.builder import build_corpus
from engine.data.corpus.table import StringPool
from engine.evaluation.brackets import extract_brackets
from engine.evaluation.protocols import PROTOCOLS
from engine.evaluation.repairs.errors import find_repairs
from engine.evaluation.repairs.instructions import describe_moves
from engine.evaluation.repairs.kinds import ERROR_KINDS, ErrorKind, RepairAction
from engine.evaluation.scoring import compare_corpora
from engine.support.progress import Cancelled, Monitor
from tests.generated import trees


def replay(comparison):
    """Takes each step on plain sets of words, and checks that it is what it claims to be."""
    repairs, pairing, names = find_repairs(comparison), comparison.pairing, StringPool()
    sides = []
    for corpus, text, outcomes in (
        (comparison.gold, pairing.gold_text, comparison.gold_side),
        (pairing.test, pairing.test_text, comparison.test_side),
    ):
        found = extract_brackets(corpus, text, comparison.protocol, names)
        columns = (found.sentence, found.start, found.end, found.identity, found.continuous)
        by_sentence = [{} for _ in range(len(corpus))]
        for row, (at, start, end, *rest) in enumerate(
            zip(*(c.tolist() for c in columns), strict=True)
        ):
            if outcomes.counted[row]:
                by_sentence[at][row] = (frozenset(range(start, end)), *rest)
        sides.append(by_sentence)
    changes = [[] for _ in repairs.steps]
    for step, *change in repairs.changes.tolist():
        changes[step].append(change)
    for (sentence, _, action, first, last, *_), own in zip(
        repairs.steps.tolist(), changes, strict=True
    ):
        gold, test = sides[0][sentence], sides[1][pairing.partner[sentence]]
        assert own and (action <= RepairAction.ACROSS or len(own) == 1)
        for row, goal, start, end in own:
            words = frozenset(range(start, end))
            if row < 0:
                test["added", goal] = gold[goal]
            elif not words:
                del test[row]
            else:
                moved = set() if action == RepairAction.RELABEL else set(range(first, last))
                assert words ^ test[row][0] == moved
                test[row] = (words, *(gold[goal] if goal >= 0 else test[row])[1:])
        spans = [words for words, _, continuous in test.values() if continuous]
        assert all(a <= b or b <= a or a.isdisjoint(b) for a, b in combinations(spans, 2))
    for sentence in comparison.scored.nonzero()[0]:
        repaired = sides[1][pairing.partner[sentence]]
        assert Counter(repaired.values()) == Counter(sides[0][sentence].values())

    score, accounted = comparison.score, [repairs.find_brackets(kind) for kind in ErrorKind]
    for side, total in enumerate((score.gold, score.test)):
        rows = [row for each in accounted for row in each[side].tolist()]
        assert len(rows) == len(set(rows)) == total - score.matched
    return repairs


@settings(max_examples=150)
@given(st.data(), st.sampled_from([*PROTOCOLS]), st.booleans())
def test_the_repairs_turn_any_tree_into_gold(data, protocol, gaps):
    gold = data.draw(trees(discontinuous=gaps))
    test = data.draw(trees(length=len(gold.words), discontinuous=gaps))
    test.words, test.tags = gold.words, gold.tags
    comparison = compare_corpora(build_corpus([gold]), build_corpus([test]), PROTOCOLS[protocol])
    repairs = replay(comparison)
    moves = [move for kind in ErrorKind for move in describe_moves(comparison, repairs, 0, kind)]
    assert len(moves) == len(repairs.steps) and not any("‘’" in m.instruction for m in moves)


@pytest.mark.parametrize("protocol", ["induction", "evalb"])
def test_the_repairs_give_every_gold_tree_of_a_real_treebank(public, protocol):
    gold = public("wsj-sample")
    replay(compare_corpora(gold, induce(gold).trees, PROTOCOLS[protocol]))


def test_a_sentence_too_long_to_weigh_every_move_is_still_repaired(read):
    clause = "(S (NP (DT the) (NN man)) (VP (VBD saw) (NP (DT a) (NN cat))))"
    comparison = induce(read(f"(S {clause * 50})"), Settings(method="right")).comparison
    assert len(replay(comparison).steps) >= 50


def attach_low(tree):
    """Hangs the first PP that follows a verb's object on the last NP in that object."""
    for phrase in tree.subtrees(lambda each: each.label() == "VP"):
        for at in range(2, len(phrase)):
            if phrase[at].label().startswith("PP") and phrase[at - 1].label() == "NP":
                parent, last = phrase, at - 1
                while parent[last].height() > 2 and parent[last][-1].label() in ("NP", "PP"):
                    parent, last = parent[last], len(parent[last]) - 1
                if all(
                    any(tag.isalpha() for _, tag in t.pos()) for t in (phrase[at], parent[last])
                ):
                    parent[last] = type(tree)("NP", [parent[last], phrase.pop(at)])
                    return True
    return False


@pytest.mark.parametrize("protocol", ["induction", "evalb"])
def test_a_pp_misplaced_in_a_real_tree_is_one_pp_attachment(public, protocol):
    corpus = public("wsj-sample")
    rows = range(0, len(corpus), 4)
    changed = {at: tree for at in rows if attach_low(tree := corpus[at].tree.to_nltk())}
    high, low = corpus.take(np.array([*changed])), corpus_from_trees(changed.values())
    assert len(high) > 150
    for gold, test in ((high, low), (low, high)):
        repairs = find_repairs(compare_corpora(gold, test, PROTOCOLS[protocol]))
        assert repairs.count_kinds() == {ErrorKind.PP_ATTACHMENT: len(high)}
        assert repairs.steps[:, 0].tolist() == list(range(len(high)))


@pytest.mark.parametrize("language", ["german", "spanish", "japanese"])
def test_few_errors_go_unnamed_in_other_languages(language):
    counts = replay(
        induce(sample_corpus(language), Settings(method="right")).comparison
    ).count_kinds()
    assert (
        counts[ErrorKind.PP_ATTACHMENT] > 0
        and counts.get(ErrorKind.OTHER, 0) < sum(counts.values()) / 20
    )


PENN = {
    **dict.fromkeys(["we", "men", "hats", "dogs", "hills"], "NNS"),
    **dict.fromkeys(["saw", "have", "seen", "said", "left"], "VBD"),
    **{"with": "IN", "on": "IN", "and": "CC", "old": "JJ", "the": "DT", "often": "RB"},
}
HIGH = "(S (NP we) (VP saw (NP the men) (PP with (NP hats))))"
LOW = "(S (NP we) (VP saw (NP (NP the men) (PP with (NP hats)))))"


@pytest.fixture
def errors(read):
    """The kind and the instruction of each error. Words get their tags from a table."""

    def find(gold, test, protocol="induction", tags=PENN, tagset="penn"):
        def corpus(text):
            tagged = re.sub(r"(?<= )[a-z]+", lambda word: f"({tags[word[0]]} {word[0]})", text)
            return read(tagged, tagset=tagset)

        comparison = compare_corpora(corpus(gold), corpus(test), PROTOCOLS[protocol])
        repairs = replay(comparison)
        return [
            (ERROR_KINDS[kind][0], move.instruction)
            for kind in ErrorKind
            for move in describe_moves(comparison, repairs, 0, kind)
        ]

    return find


@pytest.mark.parametrize("protocol", [*PROTOCOLS, "unlabelled"])
@pytest.mark.parametrize(
    ("kind", "gold", "test", "instruction"),
    [
        ("PP attachment", HIGH, LOW, "Move ‘with hats’ up, out of ‘the men with hats’."),
        ("PP attachment", LOW, HIGH, "Move ‘with hats’ down, to join ‘the men’."),
        (
            "PP attachment",
            "(S (NP we) (VP saw (NP (NP men) (PP with (NP the hats))) (PP on (NP hills))))",
            "(S (NP we) (VP saw (NP (NP men) (PP with (NP (NP the hats) (PP on (NP hills)))))))",
            "Move ‘on hills’ up, out of ‘men with the hats on hills’.",
        ),
        (
            "PP attachment",
            "(S (NP we) (VP saw (NP (NP men) (PP with (NP (NP the hats) (PP on (NP hills)))))))",
            "(S (NP we) (VP saw (NP (NP men) (PP with (NP the hats))) (PP on (NP hills))))",
            "Move ‘on hills’ down, to join ‘the hats’.",
        ),
        (
            "NP attachment",
            "(S (PP on (NP hills)) (NP the men) (VP left))",
            "(S (PP on (NP (NP hills) (NP the men))) (VP left))",
            "Move ‘the men’ up, out of ‘on hills the men’.",
        ),
        (
            "VP attachment",
            "(S often (NP (NP men) (PP with (NP hats))) (VP saw (NP dogs)))",
            "(S often (NP (NP men) (PP with (NP (NP hats) (VP saw (NP dogs))))))",
            "Move ‘saw dogs’ up, out of ‘men with hats saw dogs’.",
        ),
        (
            "Clause attachment",
            "(S (NP we) (VP said (S (NP men) (VP left))))",
            "(S (NP we) (VP said) (S (NP men) (VP left)))",
            "Move ‘men left’ down, to join ‘said’.",
        ),
        (
            "Modifier attachment",
            "(S (NP we) (VP said (S (NP men) (VP left)) (ADVP often)))",
            "(S (NP we) (VP said (S (NP men) (VP left (ADVP often)))))",
            "Move ‘often’ up, out of ‘men left often’.",
        ),
        (
            "Coordination",
            "(S (NP (NP (NP men) (PP with (NP hats))) and (NP dogs)) (VP left))",
            "(S (NP (NP men) (PP with (NP (NP hats) and (NP dogs)))) (VP left))",
            "Move ‘and dogs’ up, out of ‘with hats and dogs’.",
        ),
        (
            "NP-internal structure",
            "(S (NP the old men) (VP left))",
            "(S (NP the (NP old men)) (VP left))",
            "Remove the bracket around ‘old men’.",
        ),
        (
            "NP-internal structure",
            "(S (NP the old hills men) (VP left))",
            "(S (NP the old) (NP hills men) (VP left))",
            "Move ‘the old’ down, to join ‘hills men’.",
        ),
        (
            "Adposition and object",
            "(S (NP we) (VP left (PP with (NP the men))))",
            "(S (NP we) (VP (VP left with) (NP the men)))",
            "Move ‘with’ out of ‘left with’, to join ‘the men’.",
        ),
        (
            "Extra layer",
            HIGH,
            "(S (NP we) (VP (VP saw (NP the men)) (PP with (NP hats))))",
            "Remove the bracket around ‘saw the men’.",
        ),
        (
            "Missing layer",
            "(S (NP we) (VP saw (NP the men)))",
            "(S (NP we) (VP saw the men))",
            "Group ‘the men’ as NP.",
        ),
    ],
)
def test_one_mistake_is_one_error_of_its_kind(errors, kind, gold, test, instruction, protocol):
    if protocol == "unlabelled":
        test, protocol = re.sub("[A-Z]+", "X", test), "induction"
    assert errors(gold, test, protocol) == [(kind, instruction)]


@pytest.mark.parametrize(
    ("kind", "test", "instruction"),
    [
        ("Label only", HIGH.replace("PP", "ADVP"), "Label ‘with hats’ as PP, not ADVP."),
        ("One-word phrase", HIGH.replace("(NP we)", "we"), "Group ‘we’ as NP."),
        (
            "Unary phrase",
            HIGH.replace("(NP the men)", "(NP (NP the men))"),
            "Remove the NP around ‘the men’.",
        ),
    ],
)
def test_some_errors_count_only_under_evalb(errors, kind, test, instruction):
    assert errors(HIGH, test, "evalb") == [(kind, instruction)]
    assert errors(HIGH, test, "klein-manning") == []


def test_words_under_several_wrong_brackets_move_once(errors):
    gold = "(S we (VP saw (NP the men) (ADVP often) (PP with hats)))"
    assert errors(gold, "(X we (X saw (X (X the men) (X often (X with hats)))))") == [
        ("PP attachment", "Move ‘with hats’ up, out of ‘the men often with hats’."),
        ("Modifier attachment", "Move ‘often’ up, out of ‘the men often’."),
    ]


def test_a_phrase_with_a_gap_is_one_error_where_it_is_scored(read):
    words = "(NN 0=Hunde) (VAFIN 1=hat) (PPER 2=er) (VVPP 3=gesehen)"
    gold = read("(S (VP (NN 0=Hunde) (VVPP 3=gesehen)) (VAFIN 1=hat) (PPER 2=er))", "a.discbracket")
    test = read(f"(S {words})", "b.discbracket")
    assert replay(compare_corpora(gold, test)).count_kinds() == {}
    comparison = compare_corpora(gold, test, PROTOCOLS["evalb"])
    (move,) = describe_moves(comparison, replay(comparison), 0, ErrorKind.DISCONTINUOUS)
    assert move.instruction == "Group ‘Hunde … gesehen’ as VP."


@pytest.mark.parametrize("labels", [("IP", "PP", "NP"), ("Ku", "Joshiku", "Meishiku")])
def test_postpositions_with_known_and_unknown_labels(errors, labels):
    tags = {"kyou": "N", "inu": "N", "hon": "N", "no": "P", "ga": "P", "o": "P", "mita": "VB"}
    gold = "({0} ({1} ({2} inu) ga) ({1} ({2} hon) o) mita)".format(*labels)
    low = "(X (X (X (X inu ga) hon) o) mita)"
    assert errors(gold, low, tags=tags, tagset=None) == [
        ("PP attachment", "Move ‘inu ga’ up, out of ‘inu ga hon o’.")
    ]
    torn = "(X (X inu ga) hon (X o mita))"
    assert errors(gold, torn, tags=tags, tagset=None) == [
        ("Adposition and object", "Move ‘o’ out of ‘o mita’, to join ‘hon’.")
    ]


def test_flat_german_pps(errors):
    tags = {"er": "PPER", "kam": "VVFIN", "mit": "APPR", "aus": "APPR", "dem": "ART"}
    tags |= {"mann": "NN", "bonn": "NE"}
    gold = "(S er kam (PP mit dem mann) (PP aus bonn))"

    def kinds(test):
        return [kind for kind, _ in errors(gold, test, tags=tags, tagset="stts")]

    assert kinds("(X er kam (X mit dem mann (X aus bonn)))") == ["PP attachment"]
    assert kinds("(X er kam (X mit (X dem mann)) (X aus bonn))") == ["Extra layer"]
    assert kinds("(X er kam (X mit dem) mann (X aus bonn))") == ["NP-internal structure"]


def test_a_pp_is_misplaced_against_trees_from_dependencies(read):
    rows = [("we", "PRON", 2, "nsubj"), ("saw", "VERB", 0, "root"), ("men", "NOUN", 2, "obj")]
    rows += [("on", "ADP", 5, "case")]

    def corpus(head, relation):
        lines = [
            f"{at}\t{word}\t_\t{tag}\t_\t_\t{to}\t{name}\t_\t_\n"
            for at, (word, tag, to, name) in enumerate(
                [*rows, ("hills", "NOUN", head, relation)], 1
            )
        ]
        return read("".join(lines) + "\n", f"{relation}.conllu", phrases="dependencies")

    high, low = corpus(2, "obl"), corpus(3, "nmod")
    for gold, test in ((high, low), (low, high)):
        assert replay(compare_corpora(gold, test)).count_kinds() == {ErrorKind.PP_ATTACHMENT: 1}


def test_the_search_reports_its_progress_and_can_be_cancelled():
    comparison, heard = induce(sample_corpus()).comparison, []
    find_repairs(comparison, heard.append)
    assert heard == ["0 of 202 sentences"]
    with pytest.raises(Cancelled):
        find_repairs(comparison, Monitor(is_cancelled=lambda: True))


def test_the_shell_counts_errors_by_kind(run, saved):
    gold, test = (
        saved(re.sub("[a-z]+", lambda word: f"({PENN[word[0]]} {word[0]})", tree), name)
        for tree, name in ((HIGH, "gold.mrg"), (LOW, "test.mrg"))
    )
    counts = json.loads(run("score", gold, test, "--errors", "--json")[1])["error_kinds"]
    assert counts == {"PP attachment": 1}
    assert "error_kinds" not in json.loads(run("score", gold, test, "--json")[1])
    assert re.search(r"PP attachment +1 +100.00 +0 +1\n", run("score", gold, test, "--errors")[1])
