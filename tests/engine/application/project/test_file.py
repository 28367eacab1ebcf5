import json
import os
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path, PurePosixPath, PureWindowsPath

import pytest

from engine import InputError, Project, Settings, sample_corpus
from engine.application.project import backups, schema
from engine.application.project.database import sqlite_uri
from engine.application.project.unnamed import (
    close_project,
    find_unsaved_projects,
    name_project,
    store_unnamed,
)
from engine.data.corpus.builder import build_corpus
from engine.data.corpus.record import Chunk, Link, Record
from engine.data.formats import staging

HERE = Path(__file__).parent
CYCLE = '{"tree": {"words": ["a"], "parents": [0], "labels": ["S"], "phrase_parents": [0]}}'
# As the first release induced them from version-1.giproject.
TREES_OF_VERSION_1 = [
    "(X (X (DT the) (JJR old) (NN cat)) (X (VBD sat) (PP (IN on) (X (DT the) (NN mat)))) (. .))",
    "(X (X (DT a) (NN dog)) (X (VBD saw) (NP (DT The) (NN mat))) (. .))",
    "(X (X (DT the) (NN mat)) (X (VBD lay) (X (IN by) (X (DT a) (NN door)))) (. .))",
]


def tamper(path, statement):
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(statement)


@pytest.fixture
def closed(project):
    project.edit(0).add_chunk(0, 3, "NP")
    project.close()
    return project.path


def test_it_opens_whole_after_its_sources_have_gone(project, gold, read, tmp_path):
    settings = Settings(chunks=("NP",), level=None, max_length=6, options={"openers": "JJ"})
    project.configure(
        settings,
        chunks_from=read("(S (DT a) (NP (NN dog) (VBD saw)) (DT The) (NN mat) (. .))", "c"),
    )
    project.edit(2).set_tag(2, "NN")
    trees = [sentence.tree for sentence in project.induce().trees]
    project.close()
    for source in ("gold.mrg", "c"):
        (tmp_path / source).unlink()
    name = "moved #%.giproject" if sys.platform == "win32" else "moved ?#%.giproject"
    with Project.open(project.path.rename(tmp_path / name)) as again:
        assert list(again.corpus.records()) == list(gold.records())
        assert (again.settings, again.corpus.tagset) == (settings, gold.tagset)
        assert [sentence.tree for sentence in again.induce().trees] == trees
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_every_kind_of_annotation_is_stored(tmp_path):
    record = Record(
        ["a", "*", "b"], ["t1", "", "t2"], [1, 0, 1], [False, True, False], ["S", "VP"], [-1, 0]
    )
    record.word_fields, record.fields = {"odd/name": ["1", "", "2"]}, {"id": "s1"}
    record.chunks, record.links = [Chunk(0, 2, "NC")], [Link(~2, 0, "SB")]
    Project.create(tmp_path / "p", build_corpus([record])).close()
    with Project.open(tmp_path / "p") as project:
        assert project.corpus.record(0) == record
        assert project.corpus.tagset.guessed


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_process_killed_at_100_moments_loses_no_confirmed_edit(tmp_path):
    command = [
        sys.executable,
        "-m",
        "tests.engine.application.project.killed_editor",
        tmp_path,
        "100",
    ]
    outcome = json.loads(subprocess.check_output(command, cwd=HERE.parents[3], timeout=400))
    assert outcome["kills"] == 100 and outcome["confirmed steps"] > 50
    assert outcome["kills before the migration ended"] > 0


def test_a_full_disk(project, tmp_path):
    project.edit(0).add_chunk(0, 3, "NP")
    with project.history.database.reading() as connection:
        connection.execute("PRAGMA max_page_count = 1")
    with pytest.raises(InputError, match=r"the disk is full\. All that was saved before is safe"):
        project.edit(1).set_note("long " * 5000)
    assert project.edit(1).note == ""
    project.save_as(tmp_path / "elsewhere")
    project.edit(1).set_note("long " * 5000)
    with Project.open(tmp_path / "work.giproject") as old:
        assert old.edit(0).chunks == project.edit(0).chunks == ((0, 3, "NP"),)


@pytest.mark.skipif(not hasattr(os, "seteuid"), reason="needs POSIX permissions")
def test_a_read_only_folder(closed, gold):
    Project.open(closed).close()
    user = os.geteuid()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(shutil.copy(closed, folder))
        path.chmod(0o666)
        Path(folder).chmod(0o555)
        os.seteuid(user or 65534)  # Root may write anywhere.
        try:
            with pytest.raises(InputError, match="read-only"):
                Project.open(path)
            with Project.open(path, read_only=True) as project:
                assert project.edit(0).chunks == ((0, 3, "NP"),)
                with pytest.raises(InputError, match="permission"):
                    project.save_as(Path(folder) / "other")
        finally:
            os.seteuid(user)
            Path(folder).chmod(0o755)


def test_a_project_that_is_open_elsewhere(project, gold, tmp_path):
    project.edit(0).add_chunk(0, 3, "NP")
    with pytest.raises(InputError, match="already open in another window"):
        Project.open(project.path)
    with pytest.raises(InputError, match="already open"):
        Project.create(None, gold).save_as(project.path)
    with Project.open(project.path, read_only=True) as reader:
        assert reader.edit(0).chunks
        with pytest.raises(InputError, match="reading only"):
            reader.edit(1).set_note("no")


def test_creating_replaces_nothing(closed, gold):
    with pytest.raises(InputError, match="exists already"):
        Project.create(closed, gold)


@pytest.mark.parametrize(
    ("harm", "message"),
    [
        (lambda path: path.write_bytes(path.read_bytes()[:9000]), "is damaged"),
        (lambda path: path.write_bytes(b"junk" * 30 + path.read_bytes()[120:]), "is damaged"),
        (
            lambda path: tamper(path, "UPDATE corpora SET data = x'00' WHERE rowid = 4"),
            "is damaged",
        ),
        (lambda path: tamper(path, "DELETE FROM corpora WHERE part LIKE '%tag'"), "is damaged"),
        (lambda path: tamper(path, "UPDATE annotations SET json = '{'"), "is damaged"),
        (lambda path: tamper(path, "UPDATE annotations SET sentence = 99"), "is damaged"),
        (lambda path: tamper(path, "DROP TABLE facts"), "is damaged"),
        (lambda path: tamper(path, "REPLACE INTO facts VALUES ('order', '[[0, 9]]')"), "damaged"),
        (lambda path: tamper(path, f"UPDATE annotations SET json = '{CYCLE}'"), "is damaged"),
        (lambda path: tamper(path, "PRAGMA application_id = 1"), "not a GI Desktop project"),
        (lambda path: tamper(path, "PRAGMA user_version = 99"), "newer version"),
    ],
)
def test_a_damaged_or_newer_project_is_explained_and_left_alone(closed, harm, message):
    harm(closed)
    before = closed.read_bytes()
    with pytest.raises(InputError, match=message):
        Project.open(closed)
    assert closed.read_bytes() == before


def check_the_fixture(project):
    assert project.corpus[0].words == ("the", "old", "cat", "sat", "on", "the", "mat", ".")
    assert project.settings == Settings(chunks=("NP",), level=2, options={"openers": "JJ"})
    first, second = project.edit(0), project.edit(1)
    assert (first.own_chunks, first.rejected) == (((4, 7, "PP"),), ((2, 4),))
    assert (first.tags[1], first.status, first.note) == ("JJR", "flagged", "größer?")
    assert second.chunks == ((3, 5, "NP"),)
    assert project.agreement("B").differing == (0,)
    assert project.scope.chunk_source[0].words[1] == "dog"


@pytest.fixture
def version_1(tmp_path):
    return Path(shutil.copy(HERE / "version-1.giproject", tmp_path))


def test_version_1_opens_whole_with_its_history(version_1):
    with Project.open(version_1) as project:
        check_the_fixture(project)
        assert project.redo().title == "Mark VP"
        assert sum(1 for _ in iter(project.undo, None)) == 8


def test_version_1_is_a_chunk_project_with_the_trees_that_it_gave(version_1):
    with Project.open(version_1) as project:
        assert project.task == "chunks"
        assert [str(sentence.tree) for sentence in project.induce().trees] == TREES_OF_VERSION_1
        assert [sentence.id for sentence in project.corpus] == ["s1", "s2", "s3"]


def test_migration_keeps_a_copy_and_is_all_or_nothing(version_1, monkeypatch):
    original, step = version_1.read_bytes(), schema.MIGRATIONS[1]
    monkeypatch.setitem(schema.MIGRATIONS, 1, lambda database: step(database) or step(database))
    with pytest.raises(InputError):
        Project.open(version_1)
    monkeypatch.setitem(schema.MIGRATIONS, 1, step)
    with Project.open(version_1, read_only=True) as project:
        check_the_fixture(project)
    assert version_1.read_bytes() == original
    with Project.open(version_1) as project:
        check_the_fixture(project)
    for path, version in ((version_1, 2), (f"{version_1}.version-1", 1)):
        with closing(sqlite3.connect(path)) as database:
            assert database.execute("PRAGMA user_version").fetchone() == (version,)
    with Project.open(f"{version_1}.version-1") as backup:
        check_the_fixture(backup)


def test_version_2_opens_whole_with_its_history(tmp_path):
    with Project.open(shutil.copy(HERE / "version-2.giproject", tmp_path)) as project:
        assert [sentence.id for sentence in project.corpus] == ["s1", "s2", "s2.2", "s5"]
        first = project.edit(0)
        assert (project.task, first.status, first.words[1]) == ("trees", "done", "young")
        assert first.brackets.split()[1:3] == ["(S[SB]", "(DP-SBJ"]
        assert first.working_tree().links == [(1, 2, "OA")]
        assert project.corpus[1].tags != sample_corpus()[1].tags[:2]
        assert sum(1 for _ in iter(project.undo, None)) == 10
        assert [s.tree for s in project.corpus] == [s.tree for s in sample_corpus()[:3]]


def test_every_writer_asks_for_a_full_sync(project, closed, tmp_path):
    with Project.open(closed) as again:
        for _ in ("opened", "saved elsewhere"):
            with again.history.database.reading() as connection:
                assert connection.execute("PRAGMA synchronous").fetchone() == (3,)
                assert connection.execute("PRAGMA fullfsync").fetchone() == (1,)
            again.save_as(tmp_path / "elsewhere")


@pytest.mark.skipif(os.name != "posix", reason="only POSIX can sync a folder")
def test_a_folder_is_synced_after_a_file_is_renamed_into_it(project, tmp_path, monkeypatch):
    target, synced = tmp_path / "copy", []
    monkeypatch.setattr(
        staging, "_sync", lambda file: synced.append((os.fstat(file).st_ino, target.exists()))
    )
    project.save_as(target)
    assert synced[-1] == (tmp_path.stat().st_ino, True)


def test_a_damaged_project_has_a_backup_with_the_work_in_it(closed):
    closed.write_bytes(closed.read_bytes()[:9000])
    [backup] = backups.find_backups(closed)
    with pytest.raises(InputError, match="is damaged") as refusal:
        Project.open(closed)
    assert str(backup.path) in str(refusal.value)
    assert backups.find_backups(closed.parent / "moved" / closed.name) == [backup]
    with Project.open(backup.path, read_only=True) as project:
        assert project.edit(0).chunks == ((0, 3, "NP"),)


def test_backups_thin_out_to_the_newest_and_one_a_day(project):
    start = datetime(2026, 3, 1, 6, tzinfo=UTC)
    for hours in range(0, 240, 8):
        backups.back_up(project.history.database, start + timedelta(hours=hours))
    kept = [(each.time.day, each.time.hour) for each in backups.find_backups(project.path)]
    assert kept == [(10, 22), (10, 14), (10, 6), *((day, 22) for day in (9, 8, 7, 6, 5))]


def test_work_that_was_never_closed_is_backed_up_at_the_next_opening(project):
    project.edit(0).set_note("mine")
    project.history.database.close()
    assert not backups.find_backups(project.path)
    with Project.open(project.path):
        assert len(backups.find_backups(project.path)) == 1


def test_unnamed_work_is_kept_only_if_it_has_edits(gold, tmp_path):
    idle, busy = (Project.create(None, gold, title=title) for title in ("idle", "busy"))
    store_unnamed(idle)
    store_unnamed(busy)
    with busy.one_step("Several"):
        busy.edit(0).set_note("mine")
        busy.edit(1).set_status("done")
        busy.edit(2).set_status("done")
        busy.split_sentence(0, 3)
        busy.remove_sentences([3])
    assert find_unsaved_projects() == []
    assert (close_project(idle), close_project(busy)) == (False, True)
    [work] = find_unsaved_projects()
    assert (work.title, work.finished, work.edited) == ("busy", 1, 2)
    with Project.open(work.path) as recovered:
        name_project(recovered, tmp_path / "named")
        assert recovered.edit(0).note == "mine"
    assert find_unsaved_projects() == []


@pytest.mark.parametrize(
    ("path", "address"),
    [
        (PurePosixPath("/a b/c?.giproject"), "file:///a%20b/c%3F.giproject"),
        (PureWindowsPath(r"C:\work\a.giproject"), "file:///C:/work/a.giproject"),
        (PureWindowsPath(r"\\lab\share\a.giproject"), "file:////lab/share/a.giproject"),
    ],
)
def test_an_address_for_sqlite_names_no_host(path, address):
    assert sqlite_uri(path) == address
