import json

from engine import Project, Settings, induce, sample_corpus
from engine.data.samples import sample_path


def spans(**settings):
    corpus = sample_corpus()
    chunks = induce(corpus, Settings(**settings)).chunks
    return {(at, *chunk) for at in range(len(corpus)) for chunk in chunks.chunks(at)}


def test_the_outermost_of_each_kind_are_the_first_levels_of_the_kinds_alone():
    alone = [spans(chunks=(kind,), level=1) for kind in ("NP", "VP", "PP")]
    together = spans(chunks=("NP", "VP", "PP"), level="each")
    assert together == set().union(*alone) > spans(chunks=("NP", "VP", "PP"), level=1)


def test_the_shell_counts_each_kind(run, tmp_path):
    given = "--chunks", "VP,PP", "--level", "each", "--json"
    _, out, _ = run("induce", sample_path("english"), "-o", tmp_path / "out.mrg", *given)
    alone = {kind: len(spans(chunks=(kind,))) for kind in ("VP", "PP")}
    assert json.loads(out)["chunks_by_kind"] == {"NP": 0, **alone}


def test_a_project_keeps_the_level(tmp_path):
    path = tmp_path / "work.giproject"
    Project.create(path, sample_corpus(), Settings(chunks=("NP",), level="each")).close()
    with Project.open(path) as project:
        assert project.settings.level == "each"
