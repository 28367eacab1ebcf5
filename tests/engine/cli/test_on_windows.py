"""What Windows and its shells do differently. All that can be is tested on every system."""

import os
import subprocess
import sys

import pytest

from engine import InputError, read_corpus
from engine.data.formats import staging

only_windows = pytest.mark.skipif(sys.platform != "win32", reason="only Windows has this rule")


def tree(word):
    return f"(S (NN {word}) (VBD sat))\n"


def test_wildcards_name_the_files_to_read(run, saved, tmp_path):
    for name in ("b.mrg", "a.mrg", "c.txt"):
        saved(tree(name[0]), f"texts [1]/{name}")
    pattern, out = tmp_path / "texts [1]" / "*.mrg", tmp_path / "out.mrg"
    assert run("convert", pattern, "-o", out)[0] == 0
    assert [record.words[0] for record in read_corpus(out).records()] == ["a", "b"]
    assert run("project", "create", tmp_path / "p.giproject", pattern)[0] == 0
    assert (
        run("tag", out, "-o", tmp_path / "t.conll", "--train", pattern.with_name("?.mrg"))[0] == 0
    )
    status, _, err = run("convert", pattern, "-o", pattern.with_name("a.mrg"))
    assert status == 2 and "named twice" in err
    status, _, err = run("info", tmp_path / "*.none")
    assert status == 1 and "*.none: there is no such file" in err


def test_a_search_pattern_is_no_wildcard(run, saved, tmp_path, monkeypatch):
    saved(tree("cat"), "NN.mrg")
    monkeypatch.chdir(tmp_path)
    assert run("search", "*", "NN.mrg", "--count") != run("search", "NN.mrg", "NN.mrg", "--count")


def test_redirected_output_is_utf_8_whatever_the_code_page(saved):
    path = saved(tree("кот"), "木.mrg")
    command = [sys.executable, "-c", "from engine.cli import main; main()", "search", "NN", path]
    ended = subprocess.run(
        [*command, path.with_name("нет")],
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        capture_output=True,
    )
    assert "кот" in ended.stdout.decode() and "нет" in ended.stderr.decode()


def test_a_folder_is_read_in_one_order_on_every_system(saved, tmp_path):
    for name in ("a", "B"):
        saved(tree(name), f"{name}.mrg")
    assert [record.words[0] for record in read_corpus(tmp_path).records()] == ["B", "a"]


@only_windows
def test_a_file_that_is_open_is_waited_for_and_then_explained(saved, tmp_path, monkeypatch):
    path = saved("old")
    with path.open() as reader:
        monkeypatch.setattr(staging.time, "sleep", lambda _: None)
        with pytest.raises(InputError, match="open in another program"):
            staging.stage_text(path, "new").commit()
        assert path.read_text("utf-8") == "old" and list(tmp_path.iterdir()) == [path]
        monkeypatch.setattr(staging.time, "sleep", lambda _: reader.close())
        staging.stage_text(path, "new").commit()
    assert path.read_text("utf-8") == "new"


@only_windows
@pytest.mark.parametrize("name", ["notes: 1.mrg", "why?.mrg"])
def test_a_name_that_windows_forbids_is_explained(name, tmp_path):
    with pytest.raises(InputError, match=r"Windows allows no [:?]"):
        staging.stage_text(tmp_path / name, "text")
    assert not list(tmp_path.iterdir())
