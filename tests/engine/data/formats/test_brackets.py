import nltk
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from engine import InputError, read_corpus, write_corpus
from engine.data.corpus.builder import build_corpus
from tests.generated import AWKWARD_WORDS, trees

STYLES = {
    "one a line": "(S (NP (DT the) (NN {})) (VP (VBD ran)))",
    "wrapped": "( (S (NP (DT the) (NN {})) (VP (VBD ran))) )",
    "indented": "( (S\n    (NP (DT the) (NN {}))\n    (VP (VBD ran))))",
    "indented bare": "(S\n  (NP (DT the) (NN {}))\n  (VP (VBD ran)))",
    "root line": "(ROOT\n(S (NP (DT the) (NN {}))\n  (VP (VBD ran))))",
    "flush left": "(S\n(NP (DT the) (NN {}))\n(VP (VBD ran)))",
}


def nouns(corpus):
    return [sentence.words[1] for sentence in corpus]


def test_wsj_sample_agrees_with_nltk_tree_by_tree(public, corpora):
    text = "".join(
        path.read_text("utf-8") for path in sorted((corpora / "wsj-sample").glob("*.mrg"))
    )
    theirs = nltk.Tree.fromstring(f"(ALL {text})")
    corpus = public("wsj-sample")
    assert (len(corpus), corpus.text.within(10).sum(), corpus.problems) == (3914, 555, ())
    assert [nltk.Tree.fromstring(str(sentence.tree)) for sentence in corpus] == list(theirs)


@given(records=st.lists(trees(AWKWARD_WORDS), min_size=1, max_size=4))
@pytest.mark.parametrize("format", ["brackets", "psd", "brackets-lemma"])
def test_generated_trees_survive_a_write_and_read(tmp_path, format, records):
    # With no lemmas, CorpusSearch files cannot tell these words from traces; the write is refused.
    assume(format != "psd" or not any({"0", "*"} & set(record.words) for record in records))
    written = build_corpus(records)
    write_corpus(written, tmp_path / "out", format=format)
    reread = read_corpus(tmp_path / "out", format=format)
    for ours, theirs in zip(written, reread, strict=True):
        assert str(theirs.tree) in (str(ours.tree), f"( {ours.tree})")
        assert theirs.words == ours.words


def test_brackets_inside_a_word(read, tmp_path):
    write_corpus(read("dog(s)/NN"), tmp_path / "out.mrg")
    assert "dog-LRB-s-RRB-" in (tmp_path / "out.mrg").read_text("utf-8")
    assert read_corpus(tmp_path / "out.mrg")[0].words == ("dog(s)",)


def test_a_wrapper_with_two_children_is_one_tree(read):
    assert [sentence.words for sentence in read("( (INTJ (UH Oh)) (. !) )")] == [("Oh", "!")]


def test_untagged_words_are_neither_dropped_nor_taken_for_lemmas(read):
    assert read("(S (NP Ada Byron) (VP slept))")[0].words == ("Ada", "Byron", "slept")
    assert len(read("(S (NP Ada Byron) (VP slept well))")[0].words) == 4


@pytest.mark.parametrize("gap", ["\n", "\n\n"])
@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("broken", range(4))
@pytest.mark.parametrize(
    "fault", [("{})", "{}"), ("{})", "{}))"), ("ran)", "ran))"), ("(VP", "VP"), ("(DT", "((DT")]
)
def test_a_broken_tree_costs_only_itself(read, style, gap, broken, fault):
    shapes = [STYLES[style].replace(*fault) if n == broken else STYLES[style] for n in range(4)]
    corpus = read(gap.join(shape.format(f"w{n}") for n, shape in enumerate(shapes)))
    assert nouns(corpus) == [f"w{n}" for n in range(4) if n != broken]
    [problem] = corpus.problems
    assert problem.line == 1 + broken * (STYLES[style] + gap).count("\n")
    assert "unbalanced" in problem.message


@pytest.mark.parametrize("style", ["one a line", "wrapped", "indented"])
def test_two_faults_that_cancel_out_invent_no_tree(read, style):
    tree = STYLES[style].format
    corpus = read("\n".join([tree("a"), tree("b")[:-1], tree("c"), tree("d") + ")", tree("e")]))
    assert (nouns(corpus), len(corpus.problems)) == (["a", "c", "e"], 2)


def test_several_trees_on_a_line(read):
    tree = STYLES["wrapped"].format
    assert nouns(read(tree("a") + tree("b") + " " + tree("c"))) == ["a", "b", "c"]
    assert nouns(read(tree("a") + tree("b")[:-1] + tree("c"))) == ["a", "c"]


def test_headers_comments_and_ids_between_trees(read):
    tree = STYLES["one a line"].format
    corpus = read(f"*x* Copyright (C) us *x*\nMy trees (draft)\n{tree('a')}\n# 2)\ns2\t{tree('b')}")
    assert (nouns(corpus), corpus.problems) == (["a", "b"], ())
    assert corpus.record(1).fields == {"id": "s2", "comments": "# 2)"}
    assert "My trees (draft)" in corpus.notes[0].message


def test_corpus_search_dialect(read, tmp_path):
    corpus = read(
        "( (CODE <P_1>))\n\n( (IP-MAT (NP-SBJ *pro*) (CODE {x}) (VBD kom-koma)\n"
        "  (CP (C 0) (NUM 0-0)) (. .-.)) (ID SAGA,.1))"
    )
    record = corpus.record(0)
    assert [sentence.words for sentence in corpus] == [("kom", "0", ".")]
    assert record.fields == {"id": "SAGA,.1", "markup": "( (CODE <P_1>))"}
    assert record.word_fields["lemma"][2] == "koma"
    assert write_corpus(corpus, tmp_path / "out.psd") == []
    assert read_corpus(tmp_path / "out.psd").record(0) == record
    assert "lemmas (1 sentence)" in write_corpus(corpus, tmp_path / "out.mrg")[0]
    assert read_corpus(tmp_path / "out.mrg")[0].words == corpus[0].words


def test_lemma_leaves(read):
    corpus = read("( (S (sn.e-SUJ *0*) (grup.verb (vmis3s0 vino venir)) (Fp . .)))")
    assert corpus[0].words == ("vino", ".")
    assert corpus.record(0).word_fields["lemma"] == ["", "venir", "."]


def test_quoted_leaves(read):
    assert read('(S (n "New York") (v "is") (p "(") (a "big"))')[0].words[::2] == ("New York", "(")
    assert read("(S (`` \") (UH Hi) (NN there) ('' \"))")[0].words == ('"', "Hi", "there", '"')


def test_functions_on_tags_are_kept_but_not_learned_from(read):
    corpus = read("(S (NP-SB (ART-NK Der) (NN-NK Hund)) (VVFIN-HD bellt) ($.-- .))")
    assert corpus[0].tags[0] == "ART-NK"
    assert {"ART", "NN", "VVFIN"} < set(corpus.text.tag_names)


def test_traces_with_no_tag_but_not_real_stars_and_zeros(read):
    corpus = read("(S (NP-SBJ *T*-1) (VP (VBZ is) (NP (CD 0) (SYM *))))")
    assert corpus[0].words == ("is", "0", "*")


def test_brackets_with_no_labels(read):
    assert [str(s) for s in read("((a b) c)\n(a (b (c (d e))))")] == ["a b c", "a b c d e"]
    assert str(read("(a (b (c (d e))))")[0]) == "a b c d e"


def test_no_break_spaces_indent_but_stay_inside_a_word(read):
    corpus = read("(S\n\xa0\xa0(NP\xa0(CD\xa010\xa0000)\xa0(NNS cats\xa0)))")
    assert corpus[0].words == ("10\xa0000", "cats")


def test_limits_on_depth_and_length(read):
    with pytest.raises(InputError, match=r"line 1: .*limit on depth is 20,000"):
        read("(S " * 20_001 + "(N a)" + ")" * 20_001)
    with pytest.raises(InputError, match="limit on sentence length is 20,000"):
        read("(S " + "(N a)" * 20_001 + ")")


@given(text=st.text('()  \n\nab*0-"#', max_size=60))
def test_no_text_makes_the_reader_fail_in_any_other_way(saved, text):
    try:
        corpus = read_corpus(saved(text), format="brackets")
    except InputError as error:
        assert error.problems[0].line
    else:
        assert all(sentence.words and str(sentence.tree) for sentence in corpus)


def test_a_stray_opening_bracket_on_its_own_line_starts_no_tree(read):
    good = "(\n  (S\n  (NN cat)\n  (VBD sat)))\n"
    corpus = read(good + "(\n  (S\n  (DT that)\n  (\n  (NN nest))\n  (VBD fell))\n" + good)
    assert [sentence.words for sentence in corpus] == [("cat", "sat")] * 2
    assert [problem.line for problem in corpus.problems] == [5]
