import json
import random

import pytest

from engine import InputError, Project, Settings, induce, read_corpus, sample_corpus, write_corpus
from engine.data.corpus.builder import build_corpus
from engine.data.corpus.record import Record
from engine.data.dependencies.phrase_rules import own_phrase_rules_path
from engine.data.dependencies.to_phrases import derive_phrases
from engine.data.dependencies.tree_algorithms import has_cycle, is_projective
from engine.data.dependencies.treebank import dependency_trees
from engine.data.samples import sample_path
from tests.yields import content_spans, count_against_yields, unbroken_yields

FRENCH = sample_path("french")


def conllu(*sentences):
    """From words written as form/UPOS/head/relation, or form/UPOS/head/relation/XPOS."""

    def row(number, word):
        form, upos, head, relation, xpos = [*word.split("/"), "_"][:5]
        return "\t".join([str(number), form, "_", upos, xpos, "_", head, relation, "_", "_"]) + "\n"

    blocks = ("".join(row(*each) for each in enumerate(s.split(), 1)) for s in sentences)
    return "".join(f"# sent_id = {at}\n{block}\n" for at, block in enumerate(blocks))


def brackets(sentence):
    return " ".join(str(sentence.tree).split())


def arcs(path, at=0):
    fields = read_corpus(path)[at].word_fields
    return " ".join(map("{}:{}".format, fields["head"], fields["relation"]))


@pytest.mark.parametrize(
    ("words", "tree"),
    [
        (
            "we/PRON/2/nsubj sat/VERB/0/root on/ADP/5/case the/DET/5/det mat/NOUN/2/obl "
            "./PUNCT/2/punct",
            "(S (NP-nsubj (PRON we)) (VP (VERB sat) (PP-obl (ADP on) (NP (DET the) (NOUN mat)))) "
            "(PUNCT .))",
        ),
        (
            "she/PRON/3/nsubj is/AUX/3/cop tall/ADJ/0/root",
            "(S (NP-nsubj (PRON she)) (VP (AUX is) (AP (ADJ tall))))",
        ),
        (
            "in/ADP/2/case Rome/PROPN/0/root and/CCONJ/4/cc Oslo/PROPN/2/conj",
            "(PP (ADP in) (NP (NP (PROPN Rome)) (CCONJ and) (NP-conj (PROPN Oslo))))",
        ),
        (
            "in/ADP/2/case Rome/PROPN/0/root or/CCONJ/5/cc at/ADP/5/case sea/NOUN/2/conj",
            "(PP (PP (ADP in) (NP (PROPN Rome))) (CCONJ or) (PP-conj (ADP at) (NP (NOUN sea))))",
        ),
        (
            "ame/NOUN/3/nsubj ga/ADP/1/case furu/VERB/5/ccomp to/SCONJ/3/mark iu/VERB/0/root",
            "(S (VP (CP-ccomp (S (PP-nsubj (NP (NOUN ame)) (ADP ga)) (VP (VERB furu))) (SCONJ to)) "
            "(VERB iu)))",
        ),
    ],
)
def test_phrases_from_universal_dependencies(read, words, tree):
    assert brackets(read(conllu(words), phrases="dependencies")[0]) == tree


def test_another_scheme_gets_the_fallback_rules(read):
    corpus = read("Cats\tNNS\t2\nsleep\tVBP\t0\non\tIN\t2\nmats\tNNS\t3\n", phrases="dependencies")
    assert (
        brackets(corpus[0]) == "(S (NP (NNS Cats)) (VP (VBP sleep) (PP (IN on) (NP (NNS mats)))))"
    )
    assert "Fallback" in corpus.notes[0].message


def test_any_dependency_tree_keeps_its_words_and_unbroken_yields():
    choose, records = random.Random(0), []
    relations = "nsubj obj obl case det amod nmod aux cop mark conj advcl".split()
    for _ in range(400):
        order = choose.sample(range(length := choose.randint(1, 12)), length)
        heads = {word: choose.choice(order[:at] or [-1]) for at, word in enumerate(order)}
        tags = choose.choices("NOUN VERB ADJ ADP ADV PUNCT".split(), k=length)
        fields = {"head": [str(heads[word] + 1) for word in range(length)]}
        fields["relation"] = choose.choices(relations, k=length)
        records.append(Record([f"w{at}" for at in range(length)], tags, word_fields=fields))
    derived = derive_phrases(build_corpus(records))
    for source, tree in zip(records, derived.records(), strict=True):
        marks = [tag == "PUNCT" for tag in source.tags]
        assert tree.words == source.words and tree.labels and tree.is_continuous()
        if not any(marks):
            assert unbroken_yields(source, marks) <= content_spans(tree, marks)


def test_flawed_sentences_are_kept_and_counted_by_name(run, saved, tmp_path):
    text = conllu(
        "a/NOUN/2/nsubj b/VERB/1/acl",
        "a/NOUN/_/_ b/VERB/0/root",
        "a/NOUN/0/root b/VERB/0/root",
        "a/NOUN/3/nmod b/VERB/0/root c/NOUN/2/obj",
    )
    out = tmp_path / "out.conllu"
    status, _, errors = run("convert", saved(text), "--phrases", "dependencies", "-o", out)
    assert (status, out.read_text("utf-8")) == (0, text)
    flaws = ["a cycle", "a missing or impossible head", "several roots", "crossing arcs"]
    for line, flaw in zip((1, 5, 9, 13), flaws, strict=True):
        assert f"line {line}: 1 sentence with {flaw}" in errors
    assert read_corpus(out, phrases="dependencies").has_tree.tolist() == [False, False, True, True]


def test_the_users_own_rules_replace_those_that_ship(read):
    path = own_phrase_rules_path("universal")
    path.parent.mkdir(parents=True)
    path.write_text('relations = "root det"\nbare = "det"\n[heads]\n"*" = ["N\' *", "DP det"]\n')
    text = conllu("the/DET/2/det cat/NOUN/0/root")
    assert brackets(read(text, phrases="dependencies")[0]) == "(DP (DET the) (N' (NOUN cat)))"
    path.write_text('[heads]\n"*" = "NP"\n')
    with pytest.raises(InputError, match=r"universal\.toml.*must list phrases"):
        read(text, phrases="dependencies")


def test_methods_take_upos_where_no_profile_fits_xpos(run, saved, tmp_path):
    text = conllu("cats/NOUN/2/nsubj/n1 nap/VERB/0/root/VERB")
    path, out = saved(text), tmp_path / "out.conllu"
    assert read_corpus(path)[0].tags == ("n1", "VERB")
    assert induce(read_corpus(path)).trees[0].tags == ("NOUN", "VERB")
    assert induce(read_corpus(path, tags="xpos")[:1]).trees[0].tags == ("n1", "VERB")
    assert json.loads(run("info", path, "--json")[1])["tagset"] == "universal"
    run("convert", path, "--tags", "upos", "-o", out)
    assert out.read_text("utf-8") == text
    penn = saved(conllu("cats/NOUN/2/nsubj/NNS nap/VERB/0/root/VBP"))
    for given, tags in [([], "NNS"), (["--tags", "upos"], "NOUN"), (["--tags"], "NNS")]:
        assert run("induce", *given, penn, "-o", tmp_path / "out.mrg")[0] == 0
        assert read_corpus(tmp_path / "out.mrg")[0].tags[0] == tags


def test_the_shell_scores_and_searches_derived_trees(run, tmp_path):
    out, derived = tmp_path / "out.mrg", ("--phrases", "dependencies")
    assert "--phrases dependencies derives them" in run("induce", FRENCH, "-o", out)[1]
    assert (
        "derived from dependencies"
        in run("induce", FRENCH, *derived, "-o", out, "--chunks", "NP")[1]
    )
    assert json.loads(run("score", FRENCH, out, *derived, "--json")[1])["sentences"] == 20
    found = json.loads(run("search", "/^NP-obj/", FRENCH, *derived, "--json")[1])
    assert found["matches"] == FRENCH.read_text("utf-8").count("\tobj\t")


def test_induced_trees_are_written_as_heads_and_say_what_they_replace(run, tmp_path):
    _, _, errors = run("induce", FRENCH, "--method", "separators+", "-o", tmp_path / "out.conllu")
    assert "heads and relations are replaced" in errors
    assert arcs(tmp_path / "out.conllu", 1) == "2:dep 3:dep 0:root 3:dep 6:dep 4:dep 3:punct"


def test_dmv_writes_its_own_heads(run, tmp_path):
    run("induce", FRENCH, "--method", "dmv", "-o", tmp_path / "out.conllu")
    automata = induce(read_corpus(FRENCH), Settings(method="dmv")).model.automata()
    written = dependency_trees(read_corpus(tmp_path / "out.conllu"))
    assert [tree.heads for tree in written] == [automata.parse(tree.tags).heads for tree in written]


def test_head_rules_follow_a_verb_final_order(tmp_path):
    write_corpus(sample_corpus("japanese"), tmp_path / "out.conllu")
    for sentence in read_corpus(tmp_path / "out.conllu"):
        heads = [int(head) - 1 for head in sentence.word_fields["head"]]
        assert not has_cycle(heads) and is_projective(heads)
        words = (at for at, tag in enumerate(sentence.tags) if tag not in ("PUNCT", "SCONJ"))
        assert all(heads[at] > at or heads[at] < 0 for at in words)


def test_a_correction_changes_only_the_arcs_that_it_touches(tmp_path):
    out, corpus = tmp_path / "out.conllu", sample_corpus("french")
    with Project.create(None, corpus, task="trees") as project:
        for at in range(len(corpus)):
            project.edit(at).set_tree(corpus[at].tree)
            project.edit(at).set_status("done")
        moved = brackets(corpus[0]).replace("jaunes)) (PP-obl", "jaunes) (PP-nmod")
        project.edit(0).set_tree(moved.replace("cour)))", "cour))))"))
        assert project.export(out, layer="corrected") == []
    assert arcs(out) == arcs(FRENCH).replace("4:obl", "6:nmod")
    assert all(arcs(out, at) == arcs(FRENCH, at) for at in range(1, len(corpus)))


def test_a_split_word_and_joined_sentences_still_get_one_tree_of_heads(tmp_path):
    with Project.create(None, sample_corpus("french"), task="trees") as project:
        project.join_sentences(0)
        project.edit(0).split_word(2, ["jardin", "ier"])
        project.edit(0).set_tree(project.corpus[0].tree)
        project.edit(0).set_status("done")
        project.export(tmp_path / "out.conllu", layer="corrected")
    tree = dependency_trees(read_corpus(tmp_path / "out.conllu"))[0]
    assert tree.flaw is None and "jardin" in tree.words


def test_more_text_is_added_with_the_same_tags_and_phrases(run, tmp_path):
    path = tmp_path / "french.giproject"
    run("project", "create", path, FRENCH, "--phrases", "dependencies")
    run("project", "add", path, FRENCH)
    with Project.open(path) as project:
        assert project.corpus.has_tree.tolist() == [True] * 40


def test_most_yields_of_a_public_treebank_become_phrases(corpora):
    derived = read_corpus(corpora / "ud/wo_wtb-ud-test.conllu", phrases="dependencies")
    kept, yields, _ = count_against_yields(derived, derived)
    assert derived.has_tree.all() and kept > 0.9 * yields
