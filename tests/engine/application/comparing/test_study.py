import csv
import threading
from dataclasses import replace
from importlib.resources import files

import pytest

from engine import Settings, induce, read_corpus
from engine.application.analysis.scope import Scope
from engine.application.analysis.summary import ScoreTable
from engine.application.comparing import tables
from engine.application.comparing.grid import ExperimentGrid, paper_cells
from engine.application.comparing.paper import paper_tables
from engine.application.comparing.study import run_study
from engine.application.drawing.latex_text import latex_table
from engine.evaluation.significance import confidence_interval, paired_test
from engine.models.induction.baselines import RIGHT
from engine.models.induction.registry import METHODS
from engine.support import parallel

ALL = ("NP", "VP", "PP")


@pytest.fixture(scope="module")
def english():
    return read_corpus(files("gi_resources") / "samples" / "english.mrg")


@pytest.fixture
def add_method(monkeypatch):
    def add(name, before, **changes):
        def learn(evidence, options):
            before(evidence)
            return RIGHT.learn(evidence, options)

        method = replace(RIGHT, name=name, title=name, learn=learn, **changes)
        monkeypatch.setitem(METHODS, name, method)

    return add


def test_every_cell_is_what_the_same_settings_give_alone(english):
    grid = ExperimentGrid(
        ["separators", "left"], [("NP",), ALL], [1, None], ["correct", "constrain", "units"]
    )
    cells = grid.cells(Settings(max_length=12, protocol="klein-manning"))
    study = run_study(Scope(english, 12), cells)
    assert len(cells) == 2 * (1 + 2 * 5) and len(study.runs) == len(cells) + 5
    for run in study.runs[:-2]:
        alone = induce(english, run.settings)
        assert (run.score, run.interval) == (alone.score, confidence_interval(alone.comparison))
        assert run.handed_over == (alone.handed_over if run.settings.chunks else None)
    assert all(run.f1 <= study.runs[-2].limit for run in study.runs[-5:-2])


def test_each_model_is_learned_once(english, add_method):
    plain, taught = [], []
    add_method("plain", plain.append)
    add_method("taught", taught.append, learns_from_chunks=True)
    grid = ExperimentGrid(["plain", "taught"], levels=[1, 2], strategies=["correct", "constrain"])
    run_study(Scope(english), grid.cells(Settings()), references=False)
    assert len(plain) == 1 and 4 < len(taught) <= 1 + 4 * 2


def test_two_methods_are_learned_at_the_same_time(english, add_method, monkeypatch):
    monkeypatch.setattr(parallel, "core_count", lambda: 2)
    meeting = threading.Barrier(2, timeout=60)
    for name in ("one", "other"):
        add_method(name, lambda _: meeting.wait())
    study = run_study(
        Scope(english), ExperimentGrid(["one", "other"], []).cells(Settings()), references=False
    )
    assert all(run.score for run in study.runs)


def test_a_cell_that_cannot_run_says_why_and_the_rest_go_on(english, add_method, tmp_path):
    add_method("=5% & <b>", lambda _: 1 / 0)
    cells = ExperimentGrid(["=5% & <b>", "separators"], []).cells(
        Settings(protocol="sentence-mean")
    )
    study = run_study(Scope(english), cells)
    assert [run.score is None for run in study.runs] == [True, *[False] * 5, True]
    assert "ZeroDivisionError" in study.runs[0].note and "sentence-mean" in study.runs[-1].note
    for name in ("out.csv", "out.tex"):
        tables.export(study, [tables.grid_table(study)], tmp_path / name)
    rows = list(csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))
    assert (rows[0]["Method"], rows[0]["F1"]) == ("'=5% & <b>", "")
    assert rows[0]["Note"].startswith("Not run") and rows[1]["F1"] == f"{study.runs[1].f1:.2f}"
    assert r"=5\% \& \textless{}b\textgreater{} & no chunks & --" in (
        tmp_path / "out.tex"
    ).read_text("utf-8")


def test_runs_of_different_lengths_are_tested_on_the_sentences_that_they_share(english):
    short, long = Settings(method="right", max_length=8), Settings(method="left")
    study = run_study(Scope(english), [long, short], references=False)
    duel = study.compare_pair(*study.runs)
    alone = [induce(english, replace(each, max_length=8)).comparison for each in (long, short)]
    assert duel.difference == paired_test(*alone) and duel.difference.sentences < len(english)
    assert set(duel.wins(1)) <= set(duel.scope.indices) and len(duel.wins(1)) > len(duel.wins(0))


def test_the_papers_tables_on_wsj(public):
    cells = paper_cells(Settings(options={"classes": "published"}))
    one_a, one_b, two_a, two_b = paper_tables(
        run_study(Scope(public("wsj-sample")), cells, references=False)
    )
    assert [row[:2] for row in one_a.rows] == [(kind, level) for kind in ALL for level in (1, 2)]
    assert [round(row[5], 1) for row in one_b.rows] == [83.2, 86.2]
    assert [round(row[3], 1) for row in two_a.rows] == [78.6, 80.4, 81.5, 81.2, 83.2]
    reference = [62.6, 72.2, 70.2, 72.2, 73.4]
    assert [row[3] for row in two_b.rows] == pytest.approx(reference, abs=0.06)
    assert two_b.rows[-1][4] == pytest.approx(100 * (two_b.rows[-1][3] / two_b.rows[0][3] - 1))


def test_latex_reads_no_cell_as_a_command():
    table = ScoreTable("a}\n\nb", ("A", "B"), [(r"[1] \input{x}", -1.5), ("*~^", None)])
    assert latex_table(*table).splitlines()[2:9] == [
        r"\caption{a\}  b}",
        r"\begin{tabular}{lr}",
        r"\hline",
        r"A & B \\",
        r"\hline",
        r"{[}1{]} \textbackslash{}input\{x\} & $-$1.50 \\",
        r"{*}\textasciitilde{}\textasciicircum{} & -- \\",
    ]
