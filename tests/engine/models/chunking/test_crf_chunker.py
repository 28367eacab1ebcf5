import numpy as np
import pytest

from engine import InputError, sample_corpus
from engine.data.corpus.layers import with_chunks
from engine.evaluation.scoring import compare_corpora
from engine.models.chunking.base_chunks import annotated_chunks
from engine.models.chunking.crf import CrfChunker
from engine.models.chunking.scoring import score_chunks
from engine.models.chunking.sources import train_crf_chunker
from engine.models.tagging.tagger import corpus_from_text


@pytest.fixture(scope="module")
def chunker():
    return train_crf_chunker(sample_corpus().take(range(40, 200)))


def test_it_learns_from_trees_and_is_less_sure_where_it_is_wrong(chunker):
    unseen, gold = annotated_chunks(sample_corpus().take(range(40)))
    found, confidence = chunker.chunk_with_confidence(unseen.text)
    score = score_chunks(unseen, found).overall
    assert score == compare_corpora(with_chunks(unseen, gold), with_chunks(unseen, found)).score
    assert 85 < score.f1 < 100
    right = np.array([c in gold.chunks(at) for at in range(40) for c in found.chunks(at)])
    assert 0 < confidence[~right].mean() < confidence[right].mean() - 0.1 < 0.9


def test_saving_and_loading_change_nothing(chunker, tmp_path):
    chunker.save(tmp_path / "model")
    text = sample_corpus().text
    (ours, sure), (theirs, loaded) = (
        one.chunk_with_confidence(text) for one in (chunker, CrfChunker.load(tmp_path / "model"))
    )
    assert (ours.keys() == theirs.keys()).all() and (sure == loaded).all()


@pytest.mark.parametrize("name", ["keys", "rows", "targets", "weights", "moves", "header"])
@pytest.mark.parametrize("harm", [lambda values: values[:-1], lambda values: values + 120])
def test_a_damaged_model_is_refused(chunker, tmp_path, name, harm):
    path = tmp_path / "model.npz"
    chunker.save(path)
    with np.load(path) as archive:
        arrays = dict(archive)
    harmed = harm(arrays[name])
    if name in ("keys", "weights") and len(harmed) == len(arrays[name]):
        harmed = harmed.astype(np.float64)
    np.savez(path, **{**arrays, name: harmed})
    with pytest.raises(InputError, match=r"model\.npz: .*damaged"):
        CrfChunker.load(path)


def test_other_tags_and_no_tags_are_refused_with_the_reason(chunker):
    with pytest.raises(InputError, match=r"trained on Penn Treebank tags.*STTS.*such as"):
        chunker.chunk(sample_corpus("german").text)
    with pytest.raises(InputError, match="Tag it first"):
        chunker.chunk(corpus_from_text("Just words.").text)


@pytest.mark.parametrize(
    ("tree", "expected"),
    [
        (
            "(S (NP (NP (DT The) (NN cat) (POS 's)) (ADJP (RB very) (JJ old)) (NN bowl)) "
            "(VP (VBZ has) (ADVP (RB just)) (VP (VBN fallen) (NP (-NONE- *)) "
            "(PP (IN off) (NP (NP (NNS shelves)) (CC and) (NP (PRP us)))))) (. .))",
            "The cat=NP|'s very old bowl=NP|has just fallen=VP|off=PP|shelves=NP|us=NP",
        ),
        (
            "(S (NP (PRP We)) (VP (VP (VBP want) (S (VP (TO to) (VP (VB go))))) (CC and) "
            "(VP (VBP say) (SBAR (IN that) (S (NP (PRP it)) (VP (VBZ is) (ADJP (JJ late))))))))",
            "We=NP|want to go=VP|say=VP|that=SBAR|it=NP|is=VP|late=ADJP",
        ),
        (
            "(S (NP (ART Der) (AP (ADJA alte)) (NN Herr) (PN (NE Kai) (NE Ott)) "
            "(PP (APPR aus) (NP (NE Ulm)))) (VVFIN lacht))",
            "Der alte Herr Kai Ott=NP|aus=PP|Ulm=NP|lacht=VP",
        ),
    ],
)
def test_base_chunks_of_a_tree(read, tree, expected):
    corpus, chunks = annotated_chunks(read(tree))
    words = corpus[0].words
    assert "|".join(f"{' '.join(words[a:b])}={name}" for a, b, name in chunks.chunks(0)) == expected
