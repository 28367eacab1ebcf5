import json
from xml.etree import ElementTree

import pytest

from engine import read_corpus

TREES = """(S (NP-SBJ (DT the) (NN cat)) (VP (VBD sat) (PP (IN on) (NP (PRP it)))) (. .))
(S (NP-SBJ (NP (NNS cats)) (PP (IN in) (NP (NNS hats)))) (VP (VBD sat)) (. .))
"""


@pytest.fixture
def gold(saved):
    return saved(TREES, "gold.mrg")


def test_search_counts_lists_and_writes(run, gold, tmp_path):
    assert run("search", "@NP", gold, "--count")[:2] == (0, "5\n")
    assert run("search", "@NP < (PP < IN=p)", gold)[1].split("\t")[::2] == ["2", "p=(IN in)\n"]
    run("search", "NNS IN", gold, "-o", tmp_path / "out.mrg")
    assert [str(s) for s in read_corpus(tmp_path / "out.mrg")] == ["cats in hats sat ."]
    run(
        "search",
        "PP < in|IN",
        gold,
        "--layer",
        "chunks",
        "--chunks",
        "PP",
        "-o",
        tmp_path / "c.conll",
    )
    assert "in IN B-PP" in (tmp_path / "c.conll").read_text("utf-8")


def test_search_scores_what_a_method_misses(run, gold):
    found = json.loads(run("search", "@NP{missing}", gold, "--method", "right", "--json")[1])
    assert [(m["sentence"], m["start"], m["end"]) for m in found["found"]] == [(1, 0, 2), (2, 0, 3)]
    assert found["score"]["gold"] == 5
    assert run("search", "__{missing}", gold, "--test", gold, "--count")[1] == "0\n"


def test_a_wrong_pattern_is_a_wrong_call(run, gold):
    status, out, err = run("search", "NP < (PP", gold)
    assert (status, out) == (2, "") and "  NP < (PP\n       ^\nAdd a )." in err


def test_draw(run, gold, tmp_path):
    def texts(*options):
        assert run("draw", gold, "--sentence", 2, "-o", tmp_path / "a.svg", *options)[0] == 0
        return {text.text for text in ElementTree.parse(tmp_path / "a.svg").iterfind(".//{*}text")}

    assert {"NP-SBJ", "hats", "."} <= texts() and "Gold" not in texts()
    assert {"Gold", "Induced", "missing", "crossing"} <= texts("--method", "right", "--stacked")
    plain = texts("--collapse", "PP", "--no-function-tags", "--no-punctuation")
    assert "in hats" in plain and not {"NP-SBJ", "."} & plain
    assert run("draw", gold, "--sentence", 1, "-o", tmp_path / "a.tex")[0] == 0
    assert r"\begin{forest}" in (tmp_path / "a.tex").read_text("utf-8")
    assert run("draw", gold, "--sentence", 1, "-o", tmp_path / "a.doc")[0] == 2
    status, _, err = run("draw", gold, "--sentence", 3, "-o", tmp_path / "b.svg")
    assert status == 1 and "has 2 sentences" in err and not (tmp_path / "b.svg").exists()
