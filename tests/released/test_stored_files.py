"""Files that a release saved must open in every later one, and mean the same.

Each folder holds one release's files, all made from the samples. A line of its commands.txt is
the SHA-256 of what a command writes, then the command. Never save those files anew.
"""

import hashlib
import shutil
from pathlib import Path

import pytest

from engine import Project
from engine.application.project.searches import list_searches

CASES = [
    (listing.parent, *line.split(maxsplit=1))
    for listing in sorted(Path(__file__).parent.glob("*/commands.txt"))
    for line in listing.read_text().splitlines()
]


@pytest.mark.parametrize(("folder", "digest", "command"), CASES, ids=[case[2] for case in CASES])
def test_a_saved_file_gives_what_it_gave(folder, digest, command, run, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(folder, tmp_path / "copy"))
    words = command.split()
    status, _, errors = run(*words)
    assert status == 0, errors
    written = Path(words[words.index("-o") + 1]).read_bytes()
    assert hashlib.sha256(written).hexdigest().startswith(digest)


def test_a_project_keeps_its_searches_and_its_normal_forms(tmp_path):
    stored = Path(__file__).with_name("version-2") / "findings.giproject"
    with Project.open(shutil.copy(stored, tmp_path)) as project:
        search = list_searches(project)["subjects"]
        table = project.find_matches(search.pattern, search.codings, layer=search.layer)
        assert (table.columns["subject"][0], table.columns["kind"][0]) == (
            "The old gardener",
            "other",
        )
        fields = project.corpus[0].word_fields
        assert (fields["norm"][:2], fields["norm_by"][:2]) == (("Ye", "olde"), ("", "model"))
        assert project.undo().title == "Replace by pattern"
