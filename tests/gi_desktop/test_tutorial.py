from engine import read_corpus
from tests.generated import labelled_spans
from tests.gi_desktop.tutorial import check_page, on_show, own_text_steps, steps


def test_the_tutorial_can_be_followed_and_its_figures_are_true(user, tmp_path):
    check_page({step: on_show(user.window) for step in steps(user, tmp_path)}, tmp_path)
    corrected = labelled_spans(read_corpus(tmp_path / "induced.mrg").record(8))
    assert (3, 6, "PP") in corrected and (2, 6, "VP") in corrected
    f1 = user.session.result.comparison.score.f1
    assert f"{f1:.2f}" in (tmp_path / "induced.report.html").read_text("utf-8")


def test_the_second_path_builds_its_first_tree(user, tmp_path):
    assert "built" in own_text_steps(user, tmp_path)  # Stops there, before the parser learns.
    assert str(user.session.editor.tree) == (
        "(S (NP (D The) (N cat)) (VP (V sat) (PP (P on) (NP (D the) (N mat)))) (. .))"
    )
