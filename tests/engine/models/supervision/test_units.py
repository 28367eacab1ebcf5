from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import Chunk, Settings, induce, sample_corpus
from engine.application.analysis.induction import induce_scope
from engine.application.analysis.scope import Scope
from engine.data.corpus.builder import build_corpus
from engine.data.corpus.profiles import named_profile
from engine.data.corpus.record import Record
from engine.models.chunking.rules import RuleChunker, shipped_rules
from engine.models.chunking.sources import ChunkProvenance, run_chunker
from engine.models.supervision.annotation import Annotation, spans_cross
from engine.models.supervision.corrections import Corrections
from engine.models.supervision.units import has_base_chunks

ALL = ("NP", "VP", "PP")
ROWS = (
    "In IN B-PP|May NNP B-NP|, , O|the DT B-NP|cat NN I-NP|'s POS B-NP|old JJ I-NP|bowl NN I-NP|"
    "has VBZ B-VP|fallen VBN I-VP|off IN B-PP|a DT B-NP|high JJ I-NP|shelf NN I-NP|. . O"
)


def parsed(corpus, annotation, method="right"):
    settings = Settings(method=method, chunks=ALL, strategy="units")
    return induce_scope(Scope(corpus), settings, Corrections({0: annotation})).spans.chunks(0)


@pytest.fixture
def example(read):
    return read(ROWS.replace("|", "\n"))


def test_verb_groups_and_prepositions_open_phrases_and_a_possessive_joins_its_owner(example):
    assert set(parsed(example, Annotation())) == {
        *((0, 15, "X"), (0, 2, "PP"), (1, 2, "NP"), (3, 14, "X"), (3, 8, "NP"), (3, 6, "NP")),
        *((8, 14, "X"), (9, 14, "X"), (10, 14, "X"), (11, 14, "NP")),
    }


def test_the_users_chunks_are_literal_and_their_rejections_hold(example):
    own = (Chunk(5, 8, "NP"), Chunk(8, 10, "VP"), Chunk(10, 11, "PP"))
    assert {*own, (3, 5, "NP")} <= set(parsed(example, Annotation(chunks=own)))
    spans = {chunk[:2] for chunk in parsed(example, Annotation(rejected=((3, 6), (0, 2))))}
    assert (3, 8) in spans and not spans & {(3, 6), (0, 2)}


@st.composite
def sentences(draw):
    tags = draw(st.lists(st.sampled_from("DT NN POS POS IN VBD ,".split()), min_size=2, max_size=9))
    cuts = st.lists(st.integers(0, len(tags)), min_size=2, max_size=2, unique=True).map(sorted)

    def nested(most):
        chunks = []
        for span in draw(st.lists(cuts, max_size=most, unique_by=tuple)):
            if not any(spans_cross(span, chunk) for chunk in chunks):
                chunks.append(Chunk(*span, draw(st.sampled_from([*ALL, "NP", "ADJP"]))))
        return chunks

    return Record(["w"] * len(tags), tags, chunks=nested(9)), tuple(nested(2))


@given(sentences(), st.sampled_from(["right", "left", "random"]))
def test_any_chunks_under_any_method_give_a_tree_with_the_users_chunks(sentence, method):
    record, own = sentence
    corpus = build_corpus([record]).with_tagset(named_profile("penn"))
    spans = parsed(corpus, Annotation(chunks=own), method)
    assert set(own) <= set(spans)
    assert not any(spans_cross(one, other) for one, other in combinations(spans, 2))


def test_german_chunks_with_case_count_as_noun_and_prepositional_phrases(read):
    corpus = read("Er PPER B-NC.Nom\nschläft VVFIN O\nim APPRART B-PNC.Dat\nHaus NN I-PNC.Dat")
    assert {(0, 1, "NC.Nom"), (2, 4, "PNC.Dat")} <= set(parsed(corpus, Annotation()))


def test_base_chunks_are_told_from_whole_phrases(example, read):
    phrases = read("He PRP B-NP\nsaw VBD B-VP\ncats NNS I-VP")
    assert [*map(has_base_chunks, (example, phrases, sample_corpus()))] == [True, False, False]


@pytest.mark.parametrize("length", [10, 30])
def test_rule_chunks_help_english(public, length):
    corpus = public("wsj-sample")
    source = run_chunker(
        corpus, RuleChunker.from_grammar(shipped_rules(corpus.text)), ChunkProvenance("rules", "")
    )
    settings = Settings(max_length=length, chunks=ALL, strategy="units")
    induction = induce(corpus, settings, chunks_from=source)
    assert induction.score.f1 > induction.score_without_chunks.f1
