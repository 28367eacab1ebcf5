import pytest

from engine import Project, Replacement, Settings, sample_corpus
from engine.data.editing.nodes import is_proposed
from engine.support.errors import SettingError

TREES = """
(S (NP-SBJ (NP (NN a)) (PP (IN of) (NP (NN b)))) (VP (VBD saw) (NP (NN c)) (PP (IN in) (NN d))))
(S (NP-SBJ (NN e)) (VP (VBD saw) (NP (NN f)) (ADVP (RB g)) (PP (IN in) (NN h))))
"""


@pytest.fixture
def project(read):
    return Project.create(None, read(TREES), task="trees")


def tree(project, index):
    return " ".join(str(project.edit(index).tree).split())


def test_relabelling_keeps_functions_and_is_one_step(project):
    before = project.history.steps_made
    assert project.replace_matches("@NP", Replacement("relabel", label="DP")) == (6, [])
    assert "NP" not in tree(project, 0) and tree(project, 1).startswith("(S (DP-SBJ (NN e))")
    assert project.history.steps_made == before + 1 and "DP" not in str(project.corpus[0].tree)
    assert len(project.find_matches("@DP")) == 6
    project.undo()
    assert len(project.find_matches("@DP")) == 0


def test_nested_matches_keep_their_nodes_as_the_tree_is_renumbered(project):
    assert project.replace_matches("@NP", Replacement("wrap", label="K")).replaced == 6
    assert tree(project, 0).startswith("(S (K (NP-SBJ (K (NP (NN a))) (PP (IN of) (K (NP (NN b)")
    assert project.replace_matches("K", Replacement("remove"), matches=[1, 2, 4]).replaced == 3
    assert tree(project, 0).startswith("(S (K (NP-SBJ (NP (NN a)) (PP (IN of) (NP (NN b)))))")


def test_a_move_that_would_cross_branches_is_left_out_and_named(project):
    pattern, move = "VP < NP=np < PP=pp", Replacement("move", ("pp",), into="np")
    done = project.replace_matches(pattern, move)
    assert done == (1, ["Sentence 2: Branches would cross at PP “in h”."])
    assert "(NP (NN c) (PP (IN in) (NN d)))" in tree(project, 0)
    assert project.edit(1).status == "untouched"
    crossing = Replacement("move", ("pp",), into="np", may_cross=True)
    assert project.replace_matches(pattern, crossing) == (1, [])


@pytest.mark.parametrize(
    ("pattern", "replacement", "cause"),
    [
        ("S", Replacement("remove"), "holds the sentence together"),
        ("RB", Replacement("remove"), "is a word"),
        ("VP < ADVP=a", Replacement("move", into="a"), "cannot go inside itself"),
        ("ADVP", Replacement("relabel", label="a b"), "a b"),
        ("ADVP ?< QP=q", Replacement("relabel", ("q",), "N"), "has no node “q”"),
        ("ADVP", Replacement("relabel", label="ADVP"), "like that already"),
    ],
)
def test_what_would_break_a_tree_changes_nothing(project, pattern, replacement, cause):
    done = project.replace_matches(pattern, replacement)
    assert done.replaced == 0 and cause in done.left_out[0] and project.undo() is None


def test_a_node_that_an_earlier_match_removed_is_named(project):
    done = project.replace_matches("__ $ ADVP=a", Replacement("remove", ("a",)))
    assert done.replaced == 1 and "earlier match" in done.left_out[0]


def test_a_run_of_words_is_wrapped(project):
    assert project.replace_matches("e saw", Replacement("wrap", label="Q")).replaced == 0
    assert project.replace_matches("saw NN RB", Replacement("wrap", label="V1")).replaced == 1
    assert "(VP (V1 (VBD saw) (NP (NN f)) (ADVP (RB g))) (PP" in tree(project, 1)


def test_the_user_s_work_is_never_replaced_by_a_gold_tree(project):
    project.edit(0).start_from("gold")
    project.edit(0).relabel(0, "MINE")
    project.set_task("chunks")
    project.edit(1).add_chunk(0, 2, "NP")
    done = project.replace_matches("VP", Replacement("relabel", label="V"), layer="gold")
    assert done.replaced == 0 and "You have changed" in done.left_out[0]
    assert "You have marked chunks" in done.left_out[1]


def test_the_rest_of_an_induced_tree_stays_proposed():
    project = Project.create(None, sample_corpus()[:20], Settings(), task="trees")
    pattern = "X <, DT <- NN !< X"
    done = project.replace_matches(pattern, Replacement("relabel", label="NP"), layer="induced")
    assert done.replaced > 3 and not done.left_out
    for said in project.corrections.annotations.values():
        own = [label for at, label in enumerate(said.tree.labels) if not is_proposed(said.tree, at)]
        assert set(own) == {"NP"} and said.status == "edited" and not said.tags


def test_an_unknown_name_is_refused(project):
    with pytest.raises(SettingError, match="no node named “x”"):
        project.replace_matches("NP", Replacement("remove", ("x",)))


def test_word_classes_do_not_become_tags(read):
    text = read("\n".join(map(str, sample_corpus()[:30])))
    project = Project.create(None, text, Settings(method="span"), task="trees")
    wrap = Replacement("wrap", label="NP")
    assert project.replace_matches("the __", wrap, layer="induced").replaced > 3
    assert not any(any(said.tree.tags) for said in project.corrections.annotations.values())
