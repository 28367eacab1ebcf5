"""The span parser as users meet it, from Python and from the shell."""

import json
from dataclasses import replace

import nltk
import numpy as np
import pytest

from engine import (
    InputError,
    SettingError,
    Settings,
    corpus_from_trees,
    induce,
    read_corpus,
    sample_corpus,
    save_model,
    score,
    write_corpus,
)
from engine.application.review.effort import replay_corrections
from engine.data.corpus.builder import build_corpus
from engine.data.corpus.record import Chunk, Record
from engine.data.corpus.spans import Origin
from engine.models.induction.examples import Constraints, example_from_tree, iter_sentences
from engine.models.supervision.annotation import spans_cross
from engine.support.model_format import pack_npz, unpack_npz

GOLD = sample_corpus()[:120]
TAUGHT, HELD_OUT = GOLD.take(np.arange(0, len(GOLD), 2)), GOLD.take(np.arange(1, len(GOLD), 2))
QUICK = Settings(method="span", options={"steps": 150, "networks": 1})
KINDS = ("NP", "VP", "PP")


def bare(corpus):
    return build_corpus(Record(list(sentence.words)) for sentence in corpus)


def labelled_f1(gold, trees):
    return score(gold, trees, protocol="evalb").score.f1


@pytest.fixture(scope="module")
def result():
    return induce(bare(GOLD), QUICK, trees_from=TAUGHT)


def test_it_learns_labels_functions_and_tags_from_bare_words(result):
    found = result.trees.take(np.arange(1, len(GOLD), 2))
    assert labelled_f1(HELD_OUT, found) > 55
    pairs = [
        pair
        for a, b in zip(HELD_OUT, found, strict=True)
        for pair in zip(a.tags, b.tags, strict=True)
    ]
    assert np.mean([a == b for a, b in pairs]) > 0.65
    assert sum("(NP-SBJ" in str(sentence.tree) for sentence in found) > 0.8 * len(found)
    assert found.tagset.name == "penn"


def test_a_given_sentence_keeps_its_tree_and_counts_as_handed_over(result):
    assert [str(s.tree) for s in result.trees.take(np.arange(0, len(GOLD), 2))] == [
        str(s.tree) for s in TAUGHT
    ]
    scored = induce(GOLD, replace(QUICK, options={"steps": 5}), trees_from=TAUGHT)
    assert 40 < scored.handed_over < 60


def test_gold_trees_and_ignored_tags_do_not_reach_it():
    settings = replace(QUICK, word_classes=True, options={"steps": 30})
    flat = [
        replace(
            r, tags=["FW" if tag.isalpha() else tag for tag in r.tags], labels=["Q"] * len(r.labels)
        )
        for r in HELD_OUT.records()
    ]
    spoiled = build_corpus(flat).with_tagset(HELD_OUT.tagset)
    one, other = (induce(each, settings, trees_from=TAUGHT).trees for each in (HELD_OUT, spoiled))
    assert [str(s.tree) for s in one] == [str(s.tree) for s in other]


@pytest.mark.parametrize("corpus", [GOLD, bare(GOLD)])
def test_with_no_annotation_its_trees_are_the_unsupervised_ones(corpus):
    ours, theirs = (induce(corpus, Settings(method=name)).trees for name in ("span", "separators"))
    assert [str(s.tree) for s in ours] == [str(s.tree) for s in theirs]


def test_it_learns_from_chunks_alone():
    settings = replace(QUICK, chunks=KINDS, level=None, word_classes=True)
    found = induce(GOLD, settings, chunks_from=TAUGHT)
    assert found.model.parser and found.score_on_rest.f1 > found.score_without_chunks.f1 + 10


def test_a_unary_chain_an_edge_label_and_a_new_script_are_learned():
    tree = "(КОРЕНЬ (ИГ (С {})) (ПРЕД (ГГ (Г {}) (ИГ (С {})))))"
    nouns, verbs = ["кот", "пёс", "лис", "волк"], ["видит", "ловит", "любит"]
    trees = [tree.format(nouns[at % 4], verbs[at % 3], nouns[at // 3]) for at in range(12)]
    records = list(corpus_from_trees(map(nltk.Tree.fromstring, trees)).records())
    for record in records:
        record.phrase_fields["edge"] = ["", "SB", "PD", "HD", "OA"]
    new = build_corpus([Record(["волк", "видит", "кот"])])
    # With fewer steps, rounding decides between the edge labels of the chain's two phrases.
    settings = Settings(method="span", options={"steps": 600, "networks": 1})
    found = induce(new, settings, trees_from=build_corpus(records)).trees
    assert str(found[0].tree) == tree.format("волк", "видит", "кот")
    assert found.record(0).phrase_fields["edge"] == ["", "SB", "PD", "HD", "OA"]


def test_glosses_decide_what_the_words_cannot():
    def sentence(number, is_verb_first):
        words, glosses = [f"w{number}a", f"w{number}b"], ["go-PST", "dog-NOM"]
        order = 1 if is_verb_first else -1
        return Record(
            *(words, ["V", "N"][::order], [0, 1][::order], [], ["S", "NP"], [-1, 0]),
            word_fields={"gloss": glosses[::order]},
        )

    flips = np.random.default_rng(0).random(60) < 0.5
    gold = build_corpus(sentence(at, flip) for at, flip in enumerate(flips))
    text = build_corpus(Record(r.words, word_fields=r.word_fields) for r in gold[40:].records())
    assert labelled_f1(gold[40:], induce(text, QUICK, trees_from=gold[:40]).trees) == 100


@pytest.mark.parametrize("seed", range(4))
def test_constraints_always_hold_and_phrases_nest(result, seed):
    random, text = np.random.default_rng(seed), bare(HELD_OUT).text
    known = []
    for length in text.lengths.tolist():
        spans = [tuple(sorted(random.choice(length + 1, 2, False).tolist())) for _ in range(3)]
        phrase = Chunk(*spans[0], str(random.choice(["NP", "VP", "NEW"])))
        tags = {int(random.integers(length)): str(random.choice(["NN", "ODD"]))}
        known.append(Constraints((phrase,), tuple(set(spans[1:]) - {spans[0]}), tags))
    for parse, given in zip(result.model.predict(text, known), known, strict=True):
        chunks = [each.chunk for each in parse.phrases]
        (own,) = [each.chunk for each in parse.phrases if each.given == 0]
        assert own[:2] == given.phrases[0][:2] and own.label.startswith(given.phrases[0].label)
        assert not any(spans_cross(a, b) for a in chunks for b in chunks)
        assert not {chunk[:2] for chunk in chunks[1:]} & set(given.rejected)
        assert all(parse.tags[word] == tag for word, tag in given.tags.items())


def test_a_replayed_annotator_needs_no_edit_for_a_right_tree_and_one_for_a_wrong_label(result):
    sentence = result.trees[1]
    text = bare([sentence]).text
    wanted = example_from_tree(result.trees.record(1), next(iter_sentences(text))).known
    assert replay_corrections(result.model, text, [wanted])[2:] == (0, 0)
    odd = replace(wanted, phrases=(wanted.phrases[0]._replace(label="SQ"), *wanted.phrases[1:]))
    assert replay_corrections(result.model, text, [odd]).bracket_edits == 1


def test_a_very_long_sentence_is_parsed_in_pieces(result, tmp_path):
    save_model(result, tmp_path / "model.npz")
    words = [word for sentence in GOLD for word in sentence.words][:400]
    found = induce(build_corpus([Record(words)]), model=tmp_path / "model.npz")
    assert list(found.trees[0].words) == words and all(found.trees[0].tags)
    assert str(found.trees[0].tree).count("(NP") > 60
    assert "in pieces" in found.model.remarks(found.corpus.text)[0]


def test_a_saved_model_gives_the_same_trees_and_a_damaged_one_is_refused(result, tmp_path):
    path = tmp_path / "model.npz"
    save_model(result, path)
    again = induce(bare(HELD_OUT), model=path).trees
    assert [str(s.tree) for s in again] == [str(s.tree) for s in result.trees][1::2]
    header, arrays = unpack_npz(path.read_bytes())
    for name in ("data/0/embeddings", "data/vectors", "data/0/labels"):
        path.write_bytes(pack_npz(header, {**arrays, name: arrays[name][:-1]}))
        with pytest.raises(InputError, match="damaged"):
            induce(GOLD, model=path)


def test_a_saved_model_is_a_head_start(result, tmp_path):
    save_model(result, tmp_path / "model.npz")
    text, few = bare(HELD_OUT[2:]), HELD_OUT[:2]
    alone = induce(text, QUICK, trees_from=few).trees
    seeded = induce(text, QUICK, trees_from=few, start_from=tmp_path / "model.npz").trees
    assert labelled_f1(HELD_OUT[2:], seeded) > labelled_f1(HELD_OUT[2:], alone) + 10


def test_trees_are_refused_by_other_methods_and_a_file_without_any_is_named(read):
    with pytest.raises(SettingError, match="only the method span"):
        induce(GOLD, trees_from=TAUGHT)
    with pytest.raises(InputError, match=r"input\.txt: there is no phrase-structure tree"):
        induce(GOLD, QUICK, trees_from=read("Just words here .\n"))


def test_the_shell_learns_from_several_files_and_tags_raw_text(run, saved, tmp_path):
    raw = saved("".join(f"{sentence}\n" for sentence in HELD_OUT))
    write_corpus(TAUGHT[:10], tmp_path / "a.mrg")
    write_corpus(TAUGHT[10:], tmp_path / "b.jsonl")
    given = "--trees-from", tmp_path / "a.mrg", "--trees-from", tmp_path / "b.jsonl"
    out = tmp_path / "out.mrg"
    assert run("induce", raw, "-o", out, "--method", "span", "--set", "steps=150", *given)[0] == 0
    assert labelled_f1(HELD_OUT, read_corpus(out)) > 55


def test_simulate_counts_the_edits_to_whole_trees(run, tmp_path):
    write_corpus(GOLD, tmp_path / "gold.mrg")
    settings = "--set", "steps=100", "--set", "networks=1", "--sentences", 20
    status, out, _ = run("simulate", tmp_path / "gold.mrg", "--method", "span", "--json", *settings)
    found = json.loads(out)
    assert status == 0 and found["random"][-1]["f1"] > found["random"][0]["f1"] + 15
    assert 0 < found["bracket_edits_per_sentence"] < 0.5 * found["brackets_per_sentence"]
    assert 0 < found["tag_edits_per_sentence"] < 4 and set(found["held_out"]) == {"queue", "random"}


def test_supplied_chunks_keep_their_origin(result, tmp_path):
    save_model(result, tmp_path / "model.npz")
    found = induce(HELD_OUT, Settings(chunks=("PP",)), model=tmp_path / "model.npz")
    supplied = found.spans.where(found.spans.origin == Origin.SUPPLIED)
    assert supplied.keys().tolist() == found.chunks.keys().tolist() != []
