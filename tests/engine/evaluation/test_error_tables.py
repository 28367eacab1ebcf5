from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import Settings, induce
from engine.data.corpus.builder import build_corpus
from engine.evaluation import error_tables
from engine.evaluation.changes import SentenceScores, find_changes
from engine.evaluation.error_tables import ERROR_TABLES, ErrorAnalysis
from engine.evaluation.protocols import PROTOCOLS
from engine.evaluation.scoring import compare_corpora
from tests.generated import labelled_spans, trees


def check_totals(comparison):
    score, errors = comparison.score, ErrorAnalysis(comparison)
    missed, wrong = score.gold - score.matched, score.test - score.matched
    expected = {"Missed": missed, "Wrong": wrong, "Gold": score.gold}
    expected |= {"Found": score.matched, "Matched": score.matched}
    for table in ERROR_TABLES:
        rows = table.rows(errors)

        def total(heading, rows=rows, table=table):
            return sum(row.cells[table.headings.index(heading)] for row in rows)

        for heading in expected.keys() & table.headings:
            assert total(heading) == expected[heading], table.title
        if "F1" in table.headings:
            assert total("Proposed") == score.test
        for row in rows:
            sentences = errors.sentences_of(row)
            assert len(sentences) and comparison.scored[sentences].all()


@st.composite
def pairs(draw, gaps=False):
    gold = draw(trees(discontinuous=gaps))
    test = draw(trees(length=len(gold.words), discontinuous=gaps))
    test.words, test.tags = gold.words, gold.tags
    return gold, test


@given(
    st.lists(st.booleans().flatmap(pairs), min_size=1, max_size=4), st.sampled_from([*PROTOCOLS])
)
def test_every_table_adds_up_to_the_score(both, protocol):
    gold, test = zip(*both, strict=True)
    # The test file is in another order, and lacks a sentence.
    answers = build_corpus(test[::-1][: max(len(test) - 1, 1)]).with_tagset(
        build_corpus(gold).tagset
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(error_tables, "COMMONEST", 2)
        check_totals(compare_corpora(build_corpus(gold), answers, PROTOCOLS[protocol]))


def test_the_tables_add_up_on_a_real_treebank(public):
    check_totals(induce(public("wsj-sample"), Settings(chunks=("NP",))).comparison)


@given(pairs())
def test_missed_sequences_agree_with_sets_of_spans(pair):
    gold, test = pair
    gold.tags = test.tags = [tag if tag.isalpha() else "NN" for tag in gold.tags]
    ours, theirs = ({span[:2] for span in labelled_spans(record)} for record in pair)
    expected = Counter(" ".join(gold.tags[a:b]) for a, b in ours - theirs if b - a > 1)
    rows = ErrorAnalysis(
        compare_corpora(build_corpus([gold]), build_corpus([test]))
    ).missed_sequences()
    assert {row.cells[0]: row.cells[1] for row in rows} == expected


def test_changes_compare_only_what_both_results_scored():
    before = SentenceScores(np.array([0, 2, 3, 4]), np.array([50, 0, 80, np.nan]), np.arange(4) < 3)
    after = SentenceScores(np.arange(5), np.array([50, 10, np.nan, 20, 30]), np.ones(5, bool))
    found = find_changes(before, after, 5)
    assert (found.better.tolist(), found.worse.tolist(), found.unchanged) == ([2], [3], 1)
