import json

import pytest

from engine import read_corpus
from engine.data.dependencies.tree_algorithms import has_cycle
from engine.support.paths import resource

SAMPLE = resource("samples", "english.mrg")
SOUND = "a\tDT\t2\ncat\tNN\t3\nsat\tVBD\t0\n.\t.\t3\n\n"
CROSSING = "a\tDT\t3\nsat\tVBD\t0\ncat\tNN\t2\n\n"
CYCLIC = "a\tDT\t2\ncat\tNN\t1\n\n"


def figures(run, *arguments):
    status, out, err = run("automata", *arguments, "--json")
    assert status == 0, err
    return json.loads(out)


def test_the_reference_split(run, corpora, saved, tmp_path):
    files = sorted((corpora / "wsj-dependencies").glob("*.dp"))
    blocks = [
        block for file in files[159:] for block in file.read_text("utf-8").strip().split("\n\n")
    ]
    train = saved("\n\n".join(file.read_text("utf-8").strip() for file in files[:159]), "train.dp")
    test, out = saved("\n\n".join(blocks), "test.dp"), tmp_path / "out.conllu"
    ngram = figures(run, train, "--learner", "ngram", "--test", test)
    assert (ngram["states"], ngram["missed"], ngram["sentences"]) == (1848, 162, 193)
    assert (round(ngram["perplexity"], 2), round(ngram["words"], 1)) == (2.27, 75.9)
    mdi = figures(run, train, "--learner", "mdi", "--alpha", "auto", "--test", test, "-o", out)
    assert mdi["pos"] > mdi["words"] >= 77 and mdi["states"] <= ngram["states"] / 2
    assert [s.words for s in read_corpus(out)] == [s.words for s in read_corpus(test)]


def test_tagged_text_gets_a_tree_for_every_sentence(run, saved, tmp_path):
    test = saved("The/DT dog/NN ,/, and/CC oh/NEW barked/VBD ./.\n!/. ?/.\nIt/PRP ran/VBD\n")
    found = figures(run, SAMPLE, "--test", test, "-o", tmp_path / "out.conllu")
    assert found["states"] > 0 and found["words"] is None
    written = read_corpus(tmp_path / "out.conllu")
    assert [s.words for s in written] == [s.words for s in read_corpus(test)]
    for record in written.records():
        heads = [int(head) - 1 for head in record.word_fields["head"]]
        assert heads.count(-1) == 1 and not has_cycle(heads)
    assert "smoothed" in written.record(0).fields["comments"]


def test_without_gold_the_induced_trees_are_used(run, saved):
    lines = (
        " ".join(map("/".join, zip(s.words, s.tags, strict=True))) for s in read_corpus(SAMPLE)
    )
    status, out, err = run("automata", saved("\n".join(lines)), "--learner", "alergia")
    assert status == 0 and "induced trees" in err and "States" in out


def test_exclusions_are_counted_or_named(run, saved):
    path = saved(SOUND * 2 + CROSSING + CYCLIC, "in.dp")
    status, out, err = run(
        "automata", path, "--test", saved(SOUND + "hi\tUH\t0\n", "t.dp"), "--json"
    )
    found = json.loads(out)
    assert status == 0 and "line 15" in err and "cycle" in err and "not learned: UH" in err
    assert found["training_excluded"] == {"crossing arcs (non-projective)": 1, "a cycle": 1}
    assert (found["words"], found["unparsed"], found["missed"]) == (75, 1, 2)
    status, _, err = run("automata", saved(CROSSING, "in.dp"))
    assert status == 1 and "nothing to learn" in err and "non-projective" in err


def test_phrases_and_their_files(run, tmp_path):
    grammar, graph, plot = (tmp_path / name for name in ("g.pcw", "g.dot", "p.svg"))
    files = ("--grammar", grammar, "--graph", graph, "--plot", plot, "--tag", "NP")
    found = figures(run, SAMPLE, "--phrases", "--alpha", 0.01, "--test", SAMPLE, *files)
    assert found["missed"] == 0 and found["words"] is None
    assert "NP -s-> NP/C0 [1.0]" in grammar.read_text("utf-8") and "DT" in graph.read_text("utf-8")
    assert "Held-out children of NP" in plot.read_text("utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        *((f"--alpha {alpha}", "above 0 and at most 1") for alpha in ("0", "-1", "2", "nan")),
        ("--alpha much", "a number such as"),
        ("--learner hmm", "choose mdi"),
        ("--order -1", "from 0 up"),
        ("-o out.conllu", "--test"),
        ("--test x -o out.mrg", "could not hold"),
        ("--graph a.jpg --tag NN", ".graphml"),
        ("--graph a.svg", "--tag"),
        ("--graph a.svg --tag XY --alpha 1", "has no 'XY'"),
        ("--head-rules none", "penn"),
    ],
)
def test_wrong_calls(run, arguments, message):
    status, _, err = run("automata", SAMPLE, *arguments.split())
    assert status == 2 and message in err


def test_the_head_rules_are_not_overwritten(run, tmp_path):
    rules, source = tmp_path / "rules.toml", '[phrases]\nVP = ["left VBD"]\n'
    rules.write_text(source)
    status, _, err = run("automata", SAMPLE, "--head-rules", rules, "--frames", rules)
    assert status == 2 and "named twice" in err
    assert rules.read_text("utf-8") == source
