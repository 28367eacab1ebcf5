"""Scoring goes in batches, whose size may change nothing."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import engine
from engine.evaluation.breakdown import score_by_label
from engine.evaluation.error_tables import ERROR_TABLES, ErrorAnalysis
from engine.evaluation.protocols import PROTOCOLS
from engine.evaluation.scoring import compare_corpora
from engine.support import arrays


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_small_batches_give_the_same_comparison(protocol, monkeypatch):
    gold = engine.sample_corpus()

    def outcome():
        induction = engine.induce(gold, engine.Settings(chunks=("NP",), protocol=protocol))
        shuffled = induction.trees.take(np.random.default_rng(0).permutation(len(gold))[3:])
        comparison = compare_corpora(gold, shuffled, PROTOCOLS[protocol])
        marks = [comparison.marks(index) for index in range(len(gold))]
        errors = ErrorAnalysis(comparison)
        rows = [row for table in ERROR_TABLES for row in table.rows(errors)]
        listed = [(row.cells, errors.sentences_of(row).tolist()) for row in rows]
        return (
            comparison.score,
            marks,
            score_by_label(comparison),
            listed,
            induction.score_without_chunks,
        )

    whole = outcome()
    monkeypatch.setattr(arrays, "BATCH_SENTENCES", 7)
    assert outcome() == whole
    assert whole[-1] == engine.induce(gold, engine.Settings(protocol=protocol)).score


@given(st.lists(st.lists(st.booleans(), max_size=6), max_size=8))
def test_flags_are_counted_across_batches_of_rows(sentences):
    flags = np.array([flag for sentence in sentences for flag in sentence], bool)
    offsets = arrays.offsets_from([len(sentence) for sentence in sentences])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(arrays, "_BATCH_ROWS", 4)
        before = arrays.count_flags_before(flags, offsets)
    assert np.diff(before).tolist() == [sum(sentence) for sentence in sentences]
