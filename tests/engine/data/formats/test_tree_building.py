"""The formats with crossing branches: TIGER XML, Alpino XML, export, discbracket, JSON Lines."""

import json
from xml.etree import ElementTree

import pytest

from engine import InputError, read_corpus, write_corpus
from engine.data.corpus.concatenation import concatenate_corpora

RAIN = """<s id="s{0}"><graph root="s{0}_500"><terminals>
<t id="s{0}_1" word="Es" pos="PPER" lemma="es" morph="3.Sg"><secedge label="OA" idref="s{0}_500"/></t>
<t id="s{0}_2" word="regnet" pos="VVFIN"/><t id="s{0}_3" word="." pos="$."/></terminals>
<nonterminals><nt id="s{0}_500" cat="S"><edge label="HD" idref="s{0}_2"/>
<edge label="EP" idref="s{0}_1"/></nt></nonterminals></graph></s>
"""  # noqa: E501
TIGER = f"<corpus><body>\n{''.join(map(RAIN.format, (1, 2, 3)))}</body></corpus>\n"


def ids(corpus):
    return [record.fields["id"] for record in corpus.records()]


def test_tiger_puts_unattached_punctuation_under_the_root(read):
    corpus = read(TIGER)
    record = corpus.record(0)
    assert str(corpus[0].tree) == "(VROOT (S (PPER Es) (VVFIN regnet)) ($. .))"
    assert (record.word_fields["edge"], record.links) == (["EP", "HD", ""], [(~0, 1, "OA")])
    assert (record.word_fields["morph"][0], corpus[1].line) == ("3.Sg", 7)


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ('id="s2_2" word="regnet"', 'id="s2_2" word="a & b"', 9, "malformed"),
        ('idref="s2_2"', 'idref="gone"', 7, "“gone”"),
        ('id="s2_3"', 'id="s2_2"', 7, "two nodes"),
        ('</s>\n<s id="s3">', '\n<s id="s3">', 7, "</s> is missing"),
        ('<s id="s2">', "", 8, "in no <s>"),
        ('idref="s2_2"', 'idref="s2_500"', 7, "cycle"),
    ],
)
def test_a_broken_tiger_sentence_costs_only_itself(read, old, new, line, cause):
    corpus = read(TIGER.replace(old, new))
    assert (ids(corpus), [problem.line for problem in corpus.problems]) == (["s1", "s3"], [line])
    assert cause in corpus.problems[0].message


@pytest.mark.parametrize("end", ['<t id="s3_2" wo', '<s id="s3"'])
@pytest.mark.parametrize("within", [True, False])
def test_a_tiger_file_that_is_cut_short(read, end, within):
    corpus = read(TIGER[: TIGER.index(end) + within * len(end)])
    assert (ids(corpus), len(corpus.problems)) == (["s1", "s2"], 1)
    assert "cut short" in corpus.problems[0].message


@pytest.mark.parametrize("external", [False, True])
def test_entities_are_neither_expanded_nor_fetched(read, saved, external):
    value = f'SYSTEM "{saved("hidden", "other.txt").as_uri()}"' if external else '"hidden"'
    text = f"<!DOCTYPE corpus [<!ENTITY e {value}>]>{TIGER}".replace('"regnet"', '"&e;"', 1)
    corpus = read(text.replace('"Es"', '"&#201;&amp;"'))
    assert [str(sentence) for sentence in corpus] == ["É& regnet ."] * 2
    assert "entities are not expanded" in corpus.problems[0].message


def test_tiger_output_is_well_formed_with_each_id_once(read, tmp_path):
    losses = write_corpus(concatenate_corpora([read(TIGER)] * 2), tmp_path / "out.xml")
    nodes = list(ElementTree.parse(tmp_path / "out.xml").iter())
    names = [node.get("id") for node in nodes if node.get("id")]
    assert len(names) == len(set(names)) == 1 + 6 * 6
    assert {node.get("idref") for node in nodes} - {None} <= set(names)
    assert "twice" in losses[0]


ALPINO = """<alpino_ds><node cat="top" rel="top"><node cat="smain" rel="--">
<node begin="0" index="1" word="Ik" pt="vnw" rel="su"/><node begin="2" word="wel" pt="bw"/>
<node cat="inf" rel="vc"><node index="1" rel="su"/><node begin="3" word="gaan" pt="ww"/></node>
<node begin="1" word="wil" pt="ww" postag="WW(pv)" rel="hd"/></node></node>
<sentence sentid="7">Ik wil wel gaan</sentence></alpino_ds>"""


def test_alpino_makes_co_indexed_nodes_secondary_edges(read):
    record = read(ALPINO).record(0)
    assert (record.words, record.labels) == (["Ik", "wil", "wel", "gaan"], ["TOP", "smain", "inf"])
    assert (record.links, record.fields) == ([(~0, 2, "su")], {"id": "7"})
    with pytest.raises(InputError, match="lacks some of the words"):
        read(ALPINO.replace("wel gaan", "wel eens gaan"))


EXPORT = """#FORMAT 3
%% checked
#BOS 1 2 0 0
wake\tVB\t--\tHD\t500
him\tPRP\tAcc\tOA\t501\tSB\t500 %% shared
up\tRP\t--\t--\t500
#500\tVP\t--\tHD\t501
#501\tS\t--\t--\t0
#EOS 1
"""


def test_export_comes_back_byte_for_byte_and_is_version_4_only_with_lemmas(read, tmp_path):
    corpus = read(EXPORT)
    assert (corpus.record(0).parents, corpus.record(0).links) == ([1, 0, 1], [(~1, 1, "SB")])
    assert write_corpus(corpus, tmp_path / "out.export") == []
    assert (tmp_path / "out.export").read_text("utf-8") == EXPORT
    write_corpus(read(TIGER), tmp_path / "out.export")
    assert "#FORMAT 4\n#BOS 1 0 0 0 %% sent_id = s1\nEs\tes" in (tmp_path / "out.export").read_text(
        "utf-8"
    )
    assert "lemmas" in write_corpus(read(TIGER), tmp_path / "out", format="export3")[0]


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [("#EOS 1\n", "", 12), ("#BOS 1 2 0 0\n", "", 12), ("\tRP", "", 15), ("#500", "#502", 13)],
)
def test_a_broken_export_sentence_costs_only_itself(read, old, new, line):
    corpus = read(EXPORT + EXPORT.replace(old, new) + EXPORT.removeprefix("#FORMAT 3\n"))
    assert (len(corpus), [problem.line for problem in corpus.problems]) == (2, [line])


WAKE = "(S (VP (VB 0=wake) (RP 2=up)) (NP (PRP 1=him)))\n"


def test_discontinuous_trees_as_plain_brackets_keep_their_word_order(read, tmp_path):
    losses = write_corpus(read("(S (NN 0=a) (NN 1=b))\n" + WAKE), tmp_path / "out.mrg")
    assert [str(s) for s in read_corpus(tmp_path / "out.mrg")] == ["a b", "wake him up"]
    assert losses == ["Discontinuous phrases are split into their parts: VP in sentence 2."]


def test_discbracket_with_the_words_after_a_tab(read):
    old = read("(S (VP (VB 0) (RP 2)) (NP (PRP 1)))\twake him up\n(S (X 0) (X 1))\t( )\n")
    assert (old.record(0), old[1].words) == (read(WAKE).record(0), ("(", ")"))
    corpus = read(WAKE + WAKE.replace("2=", "1=") + WAKE[:-2] + "\n" + WAKE)
    assert (len(corpus), [problem.line for problem in corpus.problems]) == (2, [2, 3])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 2}, "reads version 1"),
        ({"words": "ab"}, "list of strings"),
        ({"words": ["\ud800", "b"]}, "not text"),
        ({"tags": ["N"]}, "must have 2 items"),
        ({"parents": [0, 0]}, "need the phrases"),
        ({"labels": ["S"], "parents": [0, 10**30]}, "does not exist"),
        ({"labels": ["S"], "links": [[5, 0, "x"]]}, "does not exist"),
        ({"chunks": [[0, 3, "NP"]]}, "within the sentence"),
        ({"chunks": [[0, True, "NP"]]}, "two whole numbers"),
        ({"fields": {"id": 7}}, "must be a string"),
        ({"word_fields": {"head": ["3", "0"]}}, "number of a word"),
        ({"tree": "(S a)"}, "no key"),
    ],
)
def test_json_lines_are_validated(read, change, cause):
    good = {"version": 1, "words": ["a", "b"]}
    corpus = read("\n".join(map(json.dumps, (good, good | change, good))) + '\n{"version": 1, "wo')
    assert (len(corpus), [problem.line for problem in corpus.problems]) == (2, [2, 4])
    assert cause in corpus.problems[0].message
