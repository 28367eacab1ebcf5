import json
import re
import signal

import pytest

from engine import read_corpus
from engine.models.ltag.cotraining import Cotraining
from engine.support.model_format import pack_npz, unpack_npz
from engine.support.paths import resource

LINES = resource("samples", "english.mrg").read_text("utf-8").splitlines(keepends=True)[1:]


def flattened(lines):
    leaves = (re.findall(r"\((?!-NONE-)[^\s()]+ [^\s()]+\)", line) for line in lines)
    return "".join(f"(FRAG {' '.join(words)})\n" for words in leaves)


@pytest.fixture
def cotrain(run, saved, tmp_path):
    def command(*more, labeled=LINES[:50], unlabeled=LINES[90:114], test=LINES[150:180]):
        saved("".join(labeled[:10]), "labeled/a.mrg")
        folder = saved("".join(labeled[10:]) or labeled[0], "labeled/b.mrg").parent
        text = ["--unlabeled", saved("".join(unlabeled), "u.txt")] if unlabeled else []
        test_file = saved("".join(test), "t.txt")
        out = tmp_path / "out.mrg"
        return run("cotrain", "--labeled", folder, *text, "--test", test_file, "-o", out, *more)

    return command


def test_the_parses_score_as_the_command_says(cotrain, run, tmp_path):
    extras = "--derivations", tmp_path / "d.tsv", "--plot", tmp_path / "curve.svg"
    status, out, err = cotrain("--dictionary", tmp_path / "u.txt", "--json", *extras)
    summary = json.loads(out)
    assert status == 0 and "development F1" in err and summary["added"] == 24
    gold, parses = tmp_path / "t.txt", tmp_path / "out.mrg"
    scored = json.loads(run("score", gold, parses, "--protocol", "evalb", "--json")[1])
    assert scored["f1"] == summary["score"]["f1"] > 70 and scored["sentences"] == 30
    assert [(s.words, s.tags) for s in read_corpus(parses)] == [
        (s.words, s.tags) for s in read_corpus(gold)
    ]
    rows = [line.split("\t") for line in (tmp_path / "d.tsv").read_text("utf-8").splitlines()]
    assert len(rows) == 1 + len(read_corpus(gold).text.words) and {len(r) for r in rows} == {8}
    assert "Development F1" in (tmp_path / "curve.svg").read_text("utf-8")


def test_gold_trees_in_the_unlabelled_and_test_parts_change_nothing(cotrain, tmp_path):
    assert cotrain()[0] == 0
    with_gold = (tmp_path / "out.mrg").read_bytes()
    assert cotrain(unlabeled=flattened(LINES[90:114]), test=flattened(LINES[150:180]))[0] == 0
    assert (tmp_path / "out.mrg").read_bytes() == with_gold


def test_the_baseline_parses_tagged_text(cotrain, tmp_path):
    status, out, _ = cotrain("--json", unlabeled=None, test="The/DT cat/NN sleeps/VBZ ./.\n")
    assert status == 0 and (json.loads(out)["rounds"], json.loads(out)["score"]) == ([], None)
    tree = "(S (NP (DT The) (NN cat)) (VP (VBZ sleeps)) (. .))"
    assert str(read_corpus(tmp_path / "out.mrg")[0].tree).count(tree) == 1


def test_a_checkpoint_is_resumed_only_by_the_same_experiment(cotrain, tmp_path):
    checkpoint = "--checkpoint", tmp_path / "state.npz"
    first, second = cotrain(*checkpoint), cotrain(*checkpoint)
    assert "resuming" in second[2] and "resuming" not in first[2] and first[:2] == second[:2]
    assert "other parts, rules, options or seed" in cotrain(*checkpoint, "--seed", 3)[2]
    checkpoint[1].write_text("nonsense")
    assert "not a saved co-training checkpoint" in cotrain(*checkpoint)[2]


def interrupt_round(monkeypatch, number, times=1):
    one_round = Cotraining._run_round

    def interrupted(loop, parser, state):
        for _ in range(times * (len(state.rounds) == number)):
            signal.raise_signal(signal.SIGINT)
        return one_round(loop, parser, state)

    monkeypatch.setattr(Cotraining, "_run_round", interrupted)


def test_ctrl_c_gives_the_last_finished_round_and_can_be_resumed(cotrain, tmp_path, monkeypatch):
    options, handler = ("--set", "first_n=2", "--json"), signal.getsignal(signal.SIGINT)
    whole, checkpoint = cotrain(*options)[1], ("--checkpoint", tmp_path / "state.npz")
    (tmp_path / "out.mrg").unlink()
    with monkeypatch.context() as patch:
        interrupt_round(patch, 2)
        status, out, err = cotrain(*options, *checkpoint)
    summary = json.loads(out)
    assert (status, summary["stopped"], summary["added"]) == (0, True, 4)
    assert summary["rounds"] == json.loads(whole)["rounds"][:2]
    assert "stopped after 1 round" in err and "no full derivation, and" not in err
    assert len(read_corpus(tmp_path / "out.mrg")) == 30
    assert cotrain(*options, *checkpoint)[1] == whole and signal.getsignal(signal.SIGINT) is handler


@pytest.mark.parametrize(("number", "times"), [(1, 1), (2, 2)])
def test_an_early_or_second_ctrl_c_gives_up(cotrain, tmp_path, monkeypatch, number, times):
    interrupt_round(monkeypatch, number, times)
    assert cotrain("--set", "first_n=2")[0] != 0 and not (tmp_path / "out.mrg").exists()


def test_a_saved_parser_gives_the_same_parses_and_is_checked(cotrain, run, saved, tmp_path):
    model, again = tmp_path / "parser.npz", tmp_path / "again.mrg"
    trained = cotrain("--save-model", model, "--dictionary", tmp_path / "u.txt", "--json")

    def apply(*more, test=tmp_path / "t.txt"):
        return run("cotrain", "--model", model, "--test", test, "-o", again, *more)

    assert apply("--json")[:2] == trained[:2]
    assert again.read_bytes() == (tmp_path / "out.mrg").read_bytes()
    assert "learned from the trees of 10 of" in apply(test=tmp_path / "labeled/a.mrg")[2]
    assert "another tagset" in apply(test=saved(GERMAN))[2]
    assert apply("--set", "rounds=1")[0] == run("cotrain", "--test", again, "-o", "x.mrg")[0] == 2
    header, arrays = unpack_npz(model.read_bytes())
    for column in range(5):
        steps = arrays["steps"].copy()
        steps[0, column] = 10**6
        model.write_bytes(pack_npz(header, arrays | {"steps": steps}))
        assert "it is damaged" in apply()[2]
    model.write_bytes(pack_npz(header | {"version": 2}, arrays))
    assert "newer version" in apply()[2]


def test_a_dictionary_that_holds_the_test_part_is_pointed_out(cotrain, tmp_path):
    err = cotrain("--dictionary", tmp_path / "t.txt", unlabeled=None)[2]
    assert "dictionary part holds 30 of the 30" in err


GERMAN = "Der/ART Hund/NN schläft/VVFIN ./$.\n"


@pytest.mark.parametrize(
    ("more", "parts", "status", "message"),
    [
        ((), {"labeled": LINES[:12]}, 1, "has 12 trees. Training needs at least 20"),
        ((), {"unlabeled": GERMAN}, 1, "labelled and unlabelled parts have different tagsets"),
        ((), {"test": GERMAN}, 1, "labelled and test parts have different tagsets"),
        (("--set", "beam=2"), {}, 2, "beam must be a number"),
        (("--plot", "curve.svg"), {"unlabeled": None}, 2, "need --unlabeled"),
        (("--derivations", "no/such/folder.tsv"), {}, 1, "the folder does not exist"),
    ],
)
def test_faults_are_told_before_training(cotrain, tmp_path, more, parts, status, message):
    found, _, err = cotrain(*more, **parts)
    assert found == status and message in err and "development F1" not in err
    assert not (tmp_path / "out.mrg").exists()
