"""A file that is not understood gets a warning or a refusal, and a sound one gets neither."""

import json
from pathlib import Path

import pytest

from engine import InputError, read_corpus

TREE = "(S (NP (DT the) (NN dog)) (VP (VBD ran)))\n"


@pytest.mark.parametrize(
    ("text", "line", "sign"),
    [
        ("It ran.\nThe <np>dog</np> saw <np>it</np> .\n", 2, "markup"),
        ("[NP the dog ] [VP ran ] .\n[NP a cat ] [VP sat ] .\n", 1, "labelled brackets"),
        ("[the dog] [ran] [to it]\n[a cat] [sat]\n", 1, "each pair of brackets"),
        ("(S (N dog##lem=dog|case=n##) (V ran##lem=run|t=p##))", 1, "bundles of features"),
        ("the\\DT dog\\NN ran\\VBD\n", 1, "tags attached"),
        ("(S (NP 그/NPN+은/PAU) (VP 책/NNC+을/PCA 읽/VV+다/EFN))", 1, "tags attached"),
        ("the/the/DT dog/dog/NN ran/run/VBD off/off/RP\n", 1, "annotation attached"),
        ("ni-ka-pika\n1SG-PST-cook\nwa-toto\nchild-PL\n", 2, "glosses"),
        ("1\tthe\n2\tdog\n3\tran\n\n1\ta\n2\tcat\n", 1, "numbers or ids"),
        ("A1 The dog ran.\nA2 A cat sat.\n", 1, "start with a number, id or label"),
        ("Der BÃ¤r ist mÃ¼de.\n", 1, "garbled"),
        (TREE + "(S (NP (PRO *pro*)) (V ran))\n", 2, "traces"),
        ("the\ndog\nran\nhome\nagain\n", 1, "only one word"),
        ("a/DT b/NN\n" * 3 + "c/NN " * 200, 4, "has 200 words, where most have about 2"),
        ("a\tDT\nb\tNN\n.\t.\n" * 5 + "\n", 1, "full stops"),
        ("a/DT b/NN\na/DTb/NN c/NN d/NN e/NN\n", 2, "hold a tag"),
        ("DT\tthe\nNN\tdog\nVBD\tran\nRP\toff\n", 1, "tags look like words"),
        ("S\n NP\n  DT the\n  NN dog\n VP\n  VBD ran\n", 2, "look like tags"),
        (TREE + "(S (NP (DT the) (NN)) (VBD ran))", 2, "no word"),
        (TREE * 3 + "(S (NP (DT the) (NN hot dog)) (VBD ran))", 4, "no tag"),
        ("( (S (N we) (V ran)) (METADATA (AUTHOR Snorri)) (ID a))", 1, "METADATA"),
        (TREE + "and this line was never parsed by anyone\n" * 3, 2, "not used"),
        (TREE + f"# {TREE}" * 3, 2, "not used"),
        (TREE + (TREE[:-2] + "\n") * 5, 2, "could not be read"),
    ],
)
def test_a_sign_of_misreading_is_a_warning(read, text, line, sign):
    assert (line, True) in [(each.line, sign in each.message) for each in read(text).warnings]


@pytest.mark.parametrize(
    "text",
    [
        "Well, he said (quietly), it is 3:30; see AC/DC.\nNo, not now, thanks.\n",
        "ni=ka wa-ta=ni ku-pika\nsu=ma ki-ne ta=no\n",
        "\tAn indented paragraph is here. It goes on.\n\tThe second one is too.\n",
        "ni3 hao3 ma5\nwo3 hen3 hao3\n",
        "1990 was a good year.\nWe left in May.\n",
        "DT NN VBD DT NN\nNNP VBZ JJ IN NN\n",
        "the <unk> ran to the <unk>\nwe saw a <unk>\n",
        "The/at dog/nn ran/vbd ./.\nA/at cat/nn sat/vbd and/or/cc slept/vbd ./.\n",
        f"My trees\n{TREE}",
        f"the dog ran\n{TREE}" * 4,
    ],
)
def test_sound_text_raises_no_warning(read, text):
    assert read(text).warnings == ()


def test_no_public_corpus_raises_a_warning(corpora, public):
    """The glossed texts, word lists and EVALB's results are left to their own readers."""
    names = "conll2000 craft german-chunks icon keyaki squoia-de squoia-es ud ud-german-gsd"
    dialects = "alpino cess discbracket export hebrew psd tagged treetagger"
    for name in (
        *names.split(),
        *("wsj-sample", "wsj-dependencies", "evalb/sample.gld", "evalb/sample.tst"),
        *(f"formats/{dialect}" for dialect in dialects.split()),
    ):
        assert public(name).warnings == ()
    assert len(public("keyaki")) == 10_885


def test_a_warning_leaves_the_exit_status(run, saved):
    path = saved(TREE + "(S (NP (PRO *pro*)) (V ran))\n")
    status, out, _ = run("info", path, "--json")
    [warning] = json.loads(out)["warnings"]
    assert (status, warning["file"], warning["line"]) == (0, str(path), 2)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ((Path(__file__).with_name("cases") / "brat.ann").read_text("utf-8"), "brat"),
        ("(<T S[dcl] 0 2> (<L N NNP NNP Al N>) (<L S\\NP VBD VBD ran S\\NP>) )\n", "CCGbank"),
        ("(w / want-01\n  :ARG0 (b / boy))\n", "AMR"),
        ("a/b 0 0 We PRP (TOP(S(NP*) -\na/b 0 1 ran VBD (VP*))) -\n", "CoNLL-2012"),
        ("1\tWe\twe\twe\tPRP\tPRP\t_\t_\t0\t0\tSBJ\tSBJ\t_\t_\n" * 2, "CoNLL-2009"),
        ("犬\t名詞,一般,*,*,*,*,犬\nEOS\n", "MeCab"),
        ('"<dogs>"\n\t"dog" N PL\n', "Constraint Grammar"),
        ("@UTF8\n@Begin\n*CHI:\tmore juice .\n", "CHAT"),
        ("1\n00:00:01,000 --> 00:00:02,000\nHello there, my old friend.\n", "subtitle"),
        ('<?xml version="1.0"?>\n<TEI xmlns="x">\n<p>Hello there.</p></TEI>', "TEI"),
        ('<text>\n<s>\n<w pos="DT">The</w>\n<w pos="NN">dog</w>\n</s>\n</text>\n', "XML"),
        ("[('The', 'DT'), ('dog', 'NN')]\n", "Python"),
        ("left;right\nDer Hund lief.;The dog ran.\n", "table"),
        ("s1\tThe dog ran home.\ns2\tA cat sat down.\n", "table"),
    ],
)
def test_a_format_that_is_not_read_is_refused_by_name(read, text, name):
    with pytest.raises(InputError, match=f"line 1: this is .*{name}"):
        read(text)


def test_naming_the_format_overrides_a_refusal(saved):
    assert len(read_corpus(saved("a b\tc d\ne f\tg h\n"), format="text")) == 2
