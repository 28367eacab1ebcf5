import pytest

from engine import Project

GOLD = """
(S (NP (DT the) (JJ old) (NN cat)) (VP (VBD sat) (PP (IN on) (NP (DT the) (NN mat)))) (. .))
(S (NP (DT a) (NN dog)) (VP (VBD saw) (NP (DT The) (NN mat))) (. .))
(S (NP (DT the) (NN mat)) (VP (VBD lay) (PP (IN by) (NP (DT a) (NN door)))) (. .))
"""


@pytest.fixture
def gold(read):
    return read(GOLD, "gold.mrg")


@pytest.fixture
def project(gold, tmp_path):
    with Project.create(tmp_path / "work.giproject", gold) as project:
        yield project
