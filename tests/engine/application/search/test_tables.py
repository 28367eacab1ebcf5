import csv
import sqlite3
from contextlib import closing

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import Coding, Project, find_matches, sample_corpus
from engine.application.project.searches import SavedSearch, list_searches, save_search
from engine.application.project.unnamed import close_project, find_unsaved_projects, store_unnamed
from engine.application.search import layers
from engine.data.corpus.builder import build_corpus
from engine.support.errors import SettingError
from tests.engine.application.search.test_by_example import CLAUSES, awkward_trees, matches
from tests.generated import yields

CLAUSE = "@S < /SBJ/=subject < (@VP <+(@VP) (/^VB/=verb $ @NP=object))"
PATTERNS = ["__", "@NP=a ?< NN=b", "(NN=a) || (@VP < __=b)", "__ __", "__=a $ __=b", "/a/"]


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(awkward_trees(), min_size=1, max_size=4), st.sampled_from(PATTERNS))
def test_a_table_has_a_row_for_each_match_with_its_words(records, pattern):
    corpus = build_corpus(records)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(layers, "TERMINALS_AT_ONCE", 7)
        table = find_matches(corpus, pattern)
    found = matches(pattern, corpus)
    assert len(table) == len(list(table.rows())) == len(found)
    for row, match in enumerate(found):
        record = corpus.record(match[""].sentence)
        assert table.columns["sentence"][row] == corpus[match[""].sentence].id
        for name in table.hits.names:
            cell, hit = table.columns[name or "match"][row], match.get(name)
            if hit is None or hit.node > len(record.labels):
                words = corpus[hit.sentence].words[hit.start : hit.end] if hit else []
            else:
                held = sorted(yields(record)[hit.node]) if hit.node >= 0 else [~hit.node]
                spoken = [at for at in held if not record.empty[at]]
                words = [record.words[at] for at in spoken or held]
                cell = cell if spoken else " ".join(sorted(cell.split(" ")))
                words = words if spoken else sorted(" ".join(words).split(" "))
            assert cell.replace(" … ", " ") == " ".join(words)


def test_named_nodes_have_words_a_head_and_a_label(read):
    table = find_matches(read(CLAUSES), CLAUSE)
    first = dict(zip(table.columns, next(table.rows()), strict=True))
    assert (first["subject"], first["subject_head"], first["subject_label"]) == (
        "the cat",
        "cat",
        "NP-SBJ",
    )
    assert (first["verb"], first["verb_label"], first["checked"]) == ("ate", "VBD", "from the file")
    assert table.columns["subject"][4] == "*"
    assert [each[0] for each in table.contexts["verb"]] == ["the cat", "ate", "fish"]


def test_a_column_says_which_pattern_fits_first(read):
    kind = Coding("kind", (("pronoun", "=subject < PRP"), ("word", "=subject !< -NONE-")), "empty")
    order = Coding("order", (("SV", "=subject .. =verb"),), "VS")
    table = find_matches(read(CLAUSES), CLAUSE, [kind, order])
    assert table.columns["kind"] == ["word", "pronoun", "pronoun", "pronoun", "empty", "word"]
    assert table.count("order") == [("SV", 5), ("VS", 1)]
    crossed = table.cross("kind", "order")
    assert crossed == (["pronoun", "word", "empty"], ["SV", "VS"], [[3, 0], [1, 1], [1, 0]])
    chosen = table.hits.take(table.where([("kind", "word"), ("order", "VS")]))
    assert chosen.sentences.tolist() == [5] and len(chosen.within(5)) == 4
    with pytest.raises(SettingError, match=r"Column “x”, “y”.*no node is named “z”"):
        find_matches(read(CLAUSES), CLAUSE, [Coding("x", (("y", "=z < NN"),))])


def test_a_name_keeps_its_heading_against_ours(read):
    table = find_matches(read(CLAUSES), "@VP=File < @NP=match")
    assert table.columns["match"][0] == "fish" and table.columns["match_"][0] == "ate fish"
    assert len({heading.lower() for heading in table.columns}) == len(table.columns)


def test_the_command_writes_text_that_stays_text(run, saved, tmp_path):
    source = saved("(S (NN =1+1) (NN it's) (NN \"))\n(S (NN 007))", "in.mrg")
    column = '--column=a "b":digits==x < /^[0-9]+$/'
    for name in ("out.csv", "out.sqlite"):
        assert run("search", "NN=x", source, "--table", tmp_path / name, column)[0] == 0
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as stream:
        assert [row["x"] for row in csv.DictReader(stream)] == ["'=1+1", "it's", '"', "007"]
    with closing(sqlite3.connect(tmp_path / "out.sqlite")) as database:
        rows = database.execute('SELECT x, "a ""b""" FROM matches').fetchall()
        assert database.execute("SELECT pattern FROM search").fetchall() == [("NN=x",)]
        assert database.execute("PRAGMA user_version").fetchone() == (1,)
    assert rows == [("=1+1", "other"), ("it's", "other"), ('"', "other"), ("007", "digits")]


def test_the_command_refuses_a_wrong_call_and_writes_an_empty_table(run, saved, tmp_path):
    source, out = saved(CLAUSES, "in.csv"), tmp_path / "out.csv"
    for wrong in (["--table", source], ["--table", "a.xlsx"], ["--column", "a:b=NP"]):
        assert run("search", "NP", source, *wrong)[0] == 2
    assert run("search", "QP=x", saved(CLAUSES), "--table", out)[0] == 0
    assert out.read_text("utf-8-sig").strip().endswith("x,x_head,x_label")


def test_a_project_says_which_trees_a_person_checked():
    project = Project.create(None, sample_corpus()[:4], task="trees")
    project.edit(1).finish()
    project.edit(2).relabel(0, "Q")
    checked = {
        layer: project.find_matches("_ROOT_", layer=layer).columns["checked"]
        for layer in ("gold", "corrected", "induced")
    }
    assert checked["induced"] == ["no", "yes", "partly", "no"]
    assert checked["corrected"] == ["from the file", "yes", "partly", "from the file"]
    assert set(checked["gold"]) == {"from the file"}


def test_a_model_s_tree_is_still_unchecked_after_an_export(read, tmp_path):
    project = Project.create(None, sample_corpus()[:2], task="trees")
    project.edit(1).finish()
    project.export(tmp_path / "a.jsonl", layer="trees")
    again = read((tmp_path / "a.jsonl").read_text("utf-8"), "b.jsonl")
    assert find_matches(again, "_ROOT_").columns["checked"] == ["no", "yes"]


def test_searches_are_saved_in_the_project(tmp_path):
    search = SavedSearch(CLAUSE, "induced", (Coding("k", (("p", "=subject < PRP"),), "n"),))
    with Project.create(tmp_path / "a.giproject", sample_corpus()) as project:
        for name in ("clauses", "gone"):
            save_search(project, name, search)
        save_search(project, "gone", None)
    with Project.open(tmp_path / "a.giproject") as project:
        assert list_searches(project) == {"clauses": search}


def test_an_unnamed_project_is_kept_for_its_searches():
    project = Project.create(None, sample_corpus()[:2])
    store_unnamed(project)
    save_search(project, "nouns", SavedSearch("NP"))
    assert close_project(project) and len(find_unsaved_projects()) == 1
