"""Notations of real treebanks and tools, each of which is easy to misread."""

from pathlib import Path

import pytest

from engine import InputError, read_corpus, write_corpus
from engine.data.corpus.profiles import profile_as_text, profile_from_text, save_profile
from engine.data.corpus.tagset import USUAL_EMPTY_ELEMENTS
from engine.data.formats import blocks
from tests.engine.data.formats.samples import sample

CASES = Path(__file__).with_name("cases")


def words(corpus):
    return ["|".join(sentence.words) for sentence in corpus]


@pytest.mark.parametrize(
    ("name", "expected", "tags"),
    [
        ("webanno.tsv", ["Owls|sleep"], "NNS VBP"),
        ("words-in-brackets.mrg", ["Kami|makan|nasi goreng|.", "Dia|tidur|."], "PRP VB NN Z"),
        ("escaped-brackets.mrg", ["hi|:)|there", "(|a|)", "ok|go"], "NN SYM NN"),
        ("nltk-chunk-tree.txt", ["the|cat|sat|on|the|mat|.", "we|ran|."], "DT NN VBD IN DT NN ."),
        ("keyaki-plus-trace.psd", ["山|に|行こ|う|。", "寝る|。"], "N P VB MD PU"),
        (
            "icepahc-case-trace.psd",
            ["og|sváfu|lengi|.", "Hún|kom|heim|.", "Hann|fór|út|."],
            "CONJ VBDI ADV .",
        ),
        ("block-comment.psd", ["we|ran"], "N V"),
        ("subscripts.txt", ["who|left|t_i"], "NP V NP"),
        ("sinica.txt", ["我|看|書|。", "他|睡|。"], "Nhaa VC2 Nab PERIODCATEGORY"),
        ("one-token-a-line.txt", ["O|gato|dorme|.", "A|menina|canta|."], "ART N V ."),
        ("corenlp-7-columns.conll", ["Ada|ran|.", "We|sat"], "NNP VBD ."),
    ],
)
def test_each_opens_with_its_words_and_no_complaint(name, expected, tags):
    corpus = read_corpus(CASES / name)
    assert (words(corpus), " ".join(corpus[0].tags)) == (expected, tags)
    assert (corpus.problems, corpus.warnings) == ((), ())


def test_a_bracket_in_a_comment_closes_no_tree():
    corpus = read_corpus(CASES / "floresta-swallowed.ptb")
    assert words(corpus) == ["O|gato|dorme|,|sonha|.", "Ela|canta|.", "Ele|sai|."]
    assert [problem.line for problem in corpus.problems] == [6]


def test_trees_with_a_case_on_a_trace_can_be_induced(run, tmp_path):
    assert run("induce", CASES / "icepahc-case-trace.psd", "-o", tmp_path / "x.mrg")[0] == 0
    assert len(read_corpus(tmp_path / "x.mrg")) == 3


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(S (N a) /* why :( */ (V b)\n  // or (V c\n  (N d))", "a|b|d"),
        ("/~*\na b :)\n*~/\n( (S (N a) (V b)) (ID x))", "a|b"),
        ("(S (SYM /*) (N a) (SYM */) (SYM\n#))", "/*|a|*/|#"),
        ("/* never closed\n(S (N a) (V b))\n/* closed */", "a|b"),
        (r"(S (NP (SYM \)) (N a\) (V b))", r"\|a\|b"),
        (r"(S (N f\(x\)) (V b))", "f(x)|b"),
        ("(S (NP (*)) (Z (()) (N (a)) (Z ())) (SBAR (0) (V (b))) (N (c)) (N (d)))", "(|a|)|b|c|d"),
        ("(S\n  (NP a/DT (/( and/or/CC )/))\n  ran/VBD\n  ./.)", "a|(|and/or|)|ran|."),
        ("(S (N a) (--) (*T*) («) (V b))", "a|--|«|b"),
        ("( (FRAG (P ***)) (ID a))", "***"),
    ],
)
def test_the_same_kinds_in_other_shapes(read, text, expected):
    corpus = read(text)
    assert (words(corpus), corpus.problems, corpus.warnings) == ([expected], (), ())


def test_a_long_comment_is_not_cut_between_pieces(read, monkeypatch):
    tree = "(S (N a) (V b))\n"
    monkeypatch.setattr(blocks, "BLOCK_SIZE", 400)
    assert len(read(f"{tree * 100}/*\n{tree * 60}*/\n{tree * 100}")) == 200


def test_one_damaged_leaf_does_not_turn_lemmas_into_words(read):
    corpus = read(sample("brackets-lemma").replace("owl owl", "owl"))
    assert words(corpus)[:2] == ["The|owl|slept|.", "A|heron|waded|."]


def test_a_word_with_no_tag_is_no_closing_bracket(read):
    corpus = read("[NP a/DT cat/NN NP] sat/VBD\n[NP a/DT dog] ran/VBD\n[NP we/PRP ] sat/VBD\n")
    assert (words(corpus), corpus.problems[0].line) == (["a|cat|sat", "we|sat"], 2)


def test_columns_with_no_blank_line_end_at_final_punctuation(read):
    corpus = read("we\tPRP\nran\tVBD\n!\t.\n”\t''\nराम\tNNP\n।\t.\nso\tRB\n")
    assert words(corpus) == ["we|ran|!|”", "राम|।", "so"]


TRACES = "(S (NP pro) (VP (V came) (NP t_i) (WHNP 0) (PRO *x*)))\n"
PROFILE = 'name = "mine"\ntags = "V NP PRO"\nempty_elements = "pro t_... *x*"'


def test_the_profile_says_what_is_an_empty_element(read, saved, tmp_path):
    assert words(usual := read(TRACES)) == ["pro|came|t_i|*x*"]
    assert "Corpus > Tagset" in usual.warnings[0].message
    chosen = read(TRACES, tagset=str(saved(PROFILE, "mine.toml")))
    assert (words(chosen), chosen.warnings) == (["came|0"], ())
    save_profile(profile_from_text(PROFILE, "mine.toml"))
    assert words(read(TRACES)) == ["came|0"]


@pytest.mark.parametrize("name", ["out.mrg", "out.psd"])
def test_a_profiles_empty_elements_are_written_for_any_reader(read, saved, tmp_path, name):
    profile = saved('empty_elements = "* *...* 0 pro"', "mine.toml")
    write_corpus(read("(S (NP pro) (V came) (NP *T*))", tagset=str(profile)), tmp_path / name)
    assert words(read_corpus(tmp_path / name)) == ["came"]


def test_a_profile_of_version_1_has_the_usual_empty_elements():
    old = profile_from_text('version = 1\ntags = "N V"', "old.toml")
    assert old.empty_elements == USUAL_EMPTY_ELEMENTS
    assert "version = 2" in profile_as_text(old)


def test_sinica_keeps_roles_as_edge_labels():
    record = read_corpus(CASES / "sinica.txt").record(0)
    assert (record.labels, record.parents) == (["S", "NP", "NP"], [1, 0, 2, 0])
    assert record.phrase_fields["edge"] == ["", "agent", "goal"]
    assert record.fields == {"id": "1:1.[1]"}


def test_corenlp_keeps_heads_and_entities():
    fields = read_corpus(CASES / "corenlp-7-columns.conll")[0].word_fields
    assert (fields["head"], fields["entity"][0]) == (("2", "0", "2"), "PERSON")


WEBANNO = """#FORMAT=WebAnno TSV 3.3
#T_SP=de.tudarmstadt.ukp.dkpro.core.api.lexmorph.type.pos.POS|PosValue|coarseValue
#T_SP=webanno.custom.Phrase|label
#T_SP=webanno.custom.Quote|
#T_RL=de.tudarmstadt.ukp.dkpro.core.api.syntax.type.dependency.Dependency|DependencyType|BT_x.POS


#Sentence.id=first
#Text=In a\\_b owls
#Text=sleep
1-1\t0-2\tIn\tIN\tADP\tPP[1]\t_\tcase\t1-2\t
1-2\t3-6\ta\\_b\t*\tNOUN\tPP[1]|NP\t*\tobl\t1-4\t
1-2.1\t3-4\ta\t_\t_\t_\t*\t_\t_\t
1-3\t7-11\towls\tNNS\tNOUN\tNP\t_\tnsubj\t1-4\t
1-4\t12-17\tsleep\tVBP\tVERB\t_\t_\troot\t1-4\t
"""


def test_webanno_layers(read):
    corpus = read(WEBANNO)
    sentence = corpus[0]
    assert (sentence.id, words(corpus)) == ("first", ["In|a_b|owls|sleep"])
    assert sentence.tags == ("IN", "NOUN", "NNS", "VBP")
    assert sentence.chunks == ((0, 2, "PP"), (1, 2, "NP"), (2, 3, "NP"))
    assert sentence.word_fields["head"] == ("2", "4", "4", "0")
    assert "part of a word" in corpus.notes[0].message


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("1-3\t7", "03. Jan\t7", "line 14: word 3"),
        ("#Text=sleep", "#Text=sleep well", "line 8: the rows lack"),
        ("nsubj\t1-4", "nsubj\t2-1", "line 14: the head “2-1”"),
    ],
)
def test_webanno_faults(read, old, new, cause):
    with pytest.raises(InputError, match=cause):
        read(WEBANNO.replace(old, new))
