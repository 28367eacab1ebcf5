import csv
import json
import shlex
from html.parser import HTMLParser

import pytest

from engine import InputError, Project, SettingError, Settings, read_corpus, write_corpus


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts, self.attributes = [], [], set()
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes |= {name for name, _ in attributes}

    def handle_data(self, text):
        self.texts.append(text)


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def test_the_three_layers(project, gold, tmp_path):
    project.edit(1).add_chunk(1, 3, "Odd")
    project.edit(2).set_status("done")
    for layer in ("gold", "induced", "chunks"):
        project.export(tmp_path / f"{layer}.jsonl", layer=layer)
    assert [s.tree for s in read_corpus(tmp_path / "gold.jsonl")] == [s.tree for s in gold]
    assert "(Odd (NN dog) (VBD saw))" in str(read_corpus(tmp_path / "induced.jsonl")[1].tree)
    assert [s.chunks for s in read_corpus(tmp_path / "chunks.jsonl")] == [
        None,
        ((1, 3, "Odd"),),
        (),
    ]


def test_flattening_is_told(project, tmp_path):
    project.edit(0).set_chunks([(4, 7, "PP"), (5, 7, "NP")])
    assert "PP" in " ".join(project.export(tmp_path / "flat.conll", layer="chunks"))


def test_one_command_repeats_an_evaluated_export(project, run, tmp_path, monkeypatch):
    project.configure(Settings(chunks=("PP",), protocol="klein-manning", max_length=6))
    project.edit(2).add_chunk(1, 3, "Odd")
    project.export(tmp_path / "my run.mrg", sentences=[0, 2], evaluated=True)
    table, page = rows(tmp_path / "my run.scores.csv"), Page(tmp_path / "my run.report.html")
    assert [(row["sentence"], row["status"]) for row in table] == [
        ("1", "untouched"),
        ("3", "edited"),
    ]
    totals = [sum(int(row[key]) for row in table) for key in ("matched", "gold", "test")]
    assert "{} matched of {} gold and {} test".format(*totals) in page.texts
    assert {"klein-manning", "The best trees", "The worst trees"} < set(page.texts)
    assert "svg" in page.tags and not {"src", "href"} & page.attributes

    project.undo()
    project.configure(Settings(method="left"))
    outputs = [tmp_path / f"my run.{end}" for end in ("mrg", "scores.csv", "report.html")]
    before = [path.read_bytes() for path in outputs]
    for path in outputs:
        path.unlink()
    monkeypatch.chdir(tmp_path)
    command = next(text for text in page.texts if text.startswith("gi-engine"))
    assert run(*shlex.split(command)[1:])[0] == 0
    assert [path.read_bytes() for path in outputs] == before


@pytest.mark.parametrize("with_gold", [True, False])
def test_words_stay_text_in_the_report_and_the_spreadsheet(read, tmp_path, with_gold):
    tree = '(S (NP (NN =1+1) (NN <script>)) (VP (CC &) (NP (NN ") (NN @x))))'
    corpus = read(tree if with_gold else '=1+1/NN <script>/NN &/CC "/NN @x/NN')
    project = Project.create(None, corpus, title="<img>")
    project.edit(0).add_chunk(0, 2, "<b>")
    project.edit(0).set_note("+cmd")
    project.export(tmp_path / "out.mrg", evaluated=True)
    page, [row] = Page(tmp_path / "out.report.html"), rows(tmp_path / "out.scores.csv")
    assert {"=1+1", "<script>", "&", '"', "<b>"} < set(page.texts)
    assert not {"script", "img"} & set(page.tags)
    assert (row["text"], row["note"]) == ("'=1+1 <script> & \" @x", "'+cmd")
    assert bool(row["f1"]) == with_gold


def test_sources_and_projects_are_never_overwritten(project, tmp_path):
    for target in (tmp_path / "gold.mrg", project.path):
        with pytest.raises(SettingError, match="export to another file"):
            project.export(target, format="brackets")


def test_a_failure_in_a_later_file_replaces_none(project, saved, tmp_path):
    old = saved("old", "out/trees.mrg")
    (tmp_path / "out" / "trees.report.html").mkdir()
    with pytest.raises(InputError, match="that is a folder"):
        project.export(old, evaluated=True)
    assert (old.read_text("utf-8"), len(list(old.parent.iterdir()))) == ("old", 2)


def test_the_commands(run, gold, tmp_path):
    path, text, chunks = tmp_path / "p", tmp_path / "text.pos", tmp_path / "some.mrg"
    write_corpus(gold, text)
    write_corpus(gold.take([1]), chunks)
    assert run("project", "create", path, text)[0] == 0
    assert run("project", "create", path, text)[0] == 1
    assert run("project", "import", path, chunks)[0] == 0
    assert run("project", "import", path, tmp_path / "gold.mrg", "--annotator", "B")[0] == 0
    assert run("project", "set", path, "--method", "left")[0] == 0
    facts = json.loads(run("project", "info", path, "--json")[1])
    assert (facts["done"], facts["agreement"]["B"]["f1"]) == (1, 100)
    assert "kappa 1.000" in run("project", "info", path)[1]
    assert run("project", "export", path, "-o", tmp_path / "all.mrg")[0] == 0
    first, second, _ = (tmp_path / "all.mrg").read_text("utf-8").splitlines()
    assert first.startswith("(X (X (X (X") and "(VP (VBD saw) (NP" in second
    run("project", "export", path, "-o", tmp_path / "done.mrg", "--status", "done")
    assert (tmp_path / "done.mrg").read_text("utf-8") == second + "\n"
    assert run("project", "export", text, "-o", tmp_path / "x.mrg")[0] == 1
