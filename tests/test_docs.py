import doctest
import re
import shlex
from itertools import pairwise
from pathlib import Path

import pytest

import engine
from gi_desktop.manual import anchor_of, read_contents
from tests.benchmarks.manual import TABLE, write_into_manual

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"
MANUAL = sorted(DOCS.rglob("*.md"))
PAGES = [ROOT / "README.md", *MANUAL]
FOR_LINGUISTS = [page for page in MANUAL if page.parent.name in ("start", "tasks")]


@pytest.mark.parametrize(
    "page", [p for p in PAGES if ">>>" in p.read_text("utf-8")], ids=lambda p: p.name
)
def test_python_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert outcome.attempted and not outcome.failed


def commands_in(page):
    """The lines of a page's ``sh`` blocks. A synopsis is in a ``text`` block."""
    blocks = re.findall(r"^```(\w*)\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)
    assert all(kind for kind, body in blocks if "gi-engine" in body), f"{page}: say sh or text"
    lines = "".join(body for kind, body in blocks if kind == "sh").replace("\\\n", "").splitlines()
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("gi-engine")]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if commands_in(page)], ids=lambda page: page.name
)
def test_shell_examples_run(page, run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for words in [["samples", "."], *commands_in(page)]:
        status, _, errors = run(*words)
        assert status == 0, errors
        assert all(Path(name).stat().st_size for flag, name in pairwise(words) if flag == "-o")


def test_every_public_name_exists_and_is_documented():
    page = (DOCS / "reference" / "python.md").read_text("utf-8")
    for name in engine.__all__:
        assert getattr(engine, name).__doc__
        assert f"| `{name}" in page


def links_in(page):
    """The path and the anchor of each link and picture that is not on the web."""
    found = re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8"))
    return [((page.parent / (target or page.name)).resolve(), anchor) for target, anchor in found]


def test_links_lead_somewhere_and_stay_within_what_ships():
    for page in PAGES:
        for path, anchor in links_in(page):
            assert path.is_file(), page
            assert page not in MANUAL or path.is_relative_to(DOCS.resolve()), page
            if anchor:
                headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
                assert anchor in map(anchor_of, headings), page


def test_the_contents_list_every_page():
    listed = [DOCS / page for part in read_contents().values() for page in part]
    assert sorted([*listed, DOCS / "README.md"]) == MANUAL


def test_every_task_has_a_picture_and_every_picture_is_used():
    pictures = {page: {p for p, _ in links_in(page) if p.suffix == ".png"} for page in MANUAL}
    assert [page for page in MANUAL if page.parent.name == "tasks" and not pictures[page]] == []
    assert set().union(*pictures.values()) == set((DOCS / "images").resolve().glob("*.png"))


def test_the_manual_stays_short():
    words = {page: len(page.read_text("utf-8").split()) for page in MANUAL}
    assert sum(words[page] for page in FOR_LINGUISTS) < 7_000
    assert sum(words.values()) <= 29_500


def test_the_controls_that_the_pages_for_linguists_name_are_in_the_source():
    files = [*(ROOT / "gi_desktop").rglob("*.py"), *(ROOT / "engine").rglob("*.py")]
    source = "".join(path.read_text("utf-8") for path in files).replace("&", "")
    made_from_data = {"English"}
    for page in FOR_LINGUISTS:
        text = " ".join(page.read_text("utf-8").split())
        assert "gi-engine" not in text, page
        if page.stem not in ("install", "glossary"):
            paths = re.findall(r"\*\*(.+?)\*\*", text)
            names = {name for path in paths for name in path.split(" > ")} - made_from_data
            assert [
                name for name in names if not re.search(f'"[✓✗ ]*{re.escape(name)}', source)
            ] == []


def test_each_table_of_results_stands_once():
    headings = [found[1] for page in MANUAL for found in TABLE.finditer(page.read_text("utf-8"))]
    for page in DOCS.glob("methods/results*.md"):
        for found in TABLE.finditer(page.read_text("utf-8")):
            assert headings.count(found[1]) == 1, found[1]


def test_a_measured_table_replaces_the_one_in_a_subfolder(tmp_path):
    page = tmp_path / "methods" / "results.md"
    page.parent.mkdir()
    page.write_text("Before\n\n| F1 |\n|---|\n\nAfter\n", "utf-8")
    tables = {"| F1 |": "| F1 |\n|---|\n| 80 |\n", "| P |": "| P |\n|---|\n"}
    assert write_into_manual(tables, tmp_path) == ["| P |"]
    assert page.read_text("utf-8") == "Before\n\n| F1 |\n|---|\n| 80 |\n\nAfter\n"
