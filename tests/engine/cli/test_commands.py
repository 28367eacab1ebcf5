import json
import subprocess
import sys

import nltk
import pytest

from engine.support.paths import resource

SAMPLE = resource("samples", "english.mrg")
GOOD = "(S (NP (DT the) (NN cat)) (VP (VBD sat)))\n"


def test_info(run):
    status, out, _ = run("info", SAMPLE, "--json")
    facts = json.loads(out)
    leaves = nltk.Tree.fromstring("(A " + SAMPLE.read_text("utf-8").split("\n", 1)[1] + ")").pos()
    assert (status, facts["format"], facts["encoding"], facts["problems"]) == (
        0,
        "brackets",
        "utf-8",
        [],
    )
    assert facts["tokens"] == sum(tag != "-NONE-" for _, tag in leaves)
    assert f"Sentences    {facts['sentences']} " in run("info", SAMPLE)[1]


def test_induce_then_score_agree(run, tmp_path):
    out = tmp_path / "out.mrg"
    options = ("--max-length", 10, "--json")
    status, printed, _ = run("induce", SAMPLE, "-o", out, "--chunks", "NP,PP", *options)
    induced, scored = json.loads(printed), json.loads(run("score", SAMPLE, out, *options)[1])
    assert (status, scored["excluded"], scored["protocol"]) == (0, 0, "induction")
    assert scored["f1"] == induced["f1"] > induced["without_chunks"]["f1"]
    assert 0 < induced["handed_over"] < 100
    trees = [nltk.Tree.fromstring(line) for line in out.read_text("utf-8").splitlines()]
    assert len(trees) == scored["sentences"]
    assert trees[0].pos()[-1] == (".", ".")


def test_tagged_text_with_chunks_from_a_file(run, tmp_path):
    tagged, out = tmp_path / "text.pos", tmp_path / "out.mrg"
    assert (
        "Left out, as word/TAG text cannot hold them: trees"
        in run("convert", SAMPLE, "-o", tagged)[2]
    )
    status, printed, _ = run("induce", tagged, "-o", out, "--chunks-from", SAMPLE)
    assert (status, "no gold trees" in printed) == (0, True)
    assert out.read_text("utf-8").startswith("(X (NP (DT The) (JJ old) (NN gardener)) (VP")


def test_a_broken_tree_is_named_and_the_rest_are_processed(run, saved, tmp_path):
    broken, out = saved(GOOD + GOOD[:-2] + "\n" + GOOD, "broken.mrg"), tmp_path / "out.mrg"
    status, _, errors = run("convert", broken, "-o", out)
    assert (status, out.read_text("utf-8")) == (1, GOOD * 2)
    assert f"{broken}, line 2: unbalanced" in errors
    assert run("convert", broken, "-o", out, "--skip-broken")[0] == 0
    assert json.loads(run("info", broken, "--json")[1])["problems"][0]["line"] == 2


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["--method", "magic"], 2, "no method 'magic'"),
        (["--set", "threshold"], 2, "KEY=VALUE"),
        (["--level", "deep"], 2, "--level takes"),
        (["--to", "papyrus"], 2, "no format 'papyrus'"),
        (["--tagset", "klingon"], 2, "no tagset"),
        (["--max-length", "0"], 2, "max-length"),
        (["--max-length", "1"], 1, "No sentence has at most 1 word"),
        (["--chunks-from", "gone.mrg"], 1, "gone.mrg: there is no such file"),
    ],
)
def test_failures_have_a_status_and_a_message_and_write_nothing(
    run, tmp_path, arguments, status, message
):
    ended, _, errors = run("induce", SAMPLE, "-o", tmp_path / "out.mrg", *arguments)
    assert (ended, message in errors, "Traceback" in errors) == (status, True, False)
    assert not list(tmp_path.iterdir())


def test_the_input_is_never_overwritten(run, saved):
    path = saved(GOOD, "gold.mrg")
    assert run("induce", path, "-o", path)[0] == 2
    out = path.with_name("out.mrg")
    assert run("induce", SAMPLE, "-o", out, "--chunks-from", path, "--save-model", path)[0] == 2
    assert run("induce", SAMPLE, "-o", out, "--save-model", out)[0] == 2
    assert (path.read_text("utf-8"), out.exists()) == (GOOD, False)


def test_only_debug_shows_a_traceback(run, monkeypatch):
    monkeypatch.setattr("engine.data.corpus.summary.summarise_corpus", lambda _: 1 / 0)
    status, _, errors = run("info", SAMPLE)
    assert (status, "--debug" in errors) == (1, True)
    with pytest.raises(ZeroDivisionError):
        run("info", SAMPLE, "--debug")


def test_help_loads_no_heavy_library():
    code = "import sys, engine.cli; print({'numpy', 'numba', 'nltk', 'PySide6'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
