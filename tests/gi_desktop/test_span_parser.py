"""The loop in the window: finish a tree, get a better proposal, correct it."""

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu, QMessageBox

from engine import Project, read_corpus, sample_corpus, write_corpus
from engine.data.editing.nodes import is_proposed, phrase_spans
from engine.models.encoders.locations import FILES, find_encoder
from engine.support import worker_processes
from gi_desktop.dialogs.encoder import EncoderDialog
from tests.gi_desktop.driver import cells
from tests.gi_desktop.tree_work import panel_of, selection_of, tree_of, view_of, write
from tests.model_hub import NAME, serving

GOLD = sample_corpus()[:60]


@pytest.fixture
def linguist(user, saved):
    user.open(saved("".join(f"{sentence}\n" for sentence in GOLD), "story.txt"))
    user.session.change(options={"steps": "100", "networks": "1"})
    user.settle()
    user.window.go_to_strip()
    return user


def teach(user, rows):
    with (project := user.session.project).one_step("Teach"):
        for at in rows:
            project.edit(at).set_tree(GOLD[at].tree)
            project.edit(at).finish()
    user.settle()


@pytest.fixture
def taught(linguist):
    teach(linguist, range(20))
    linguist.session.select(25)
    return linguist


def test_raw_text_opens_with_the_span_parser_and_one_tree_changes_the_next_proposal(linguist):
    user, session = linguist, linguist.session
    assert user.window.controls.method.currentText() == "Span parser"
    assert set(session.shown.tree.labels) == {"X"} and not any(session.shown.tree.tags)
    session.editor.set_tree(GOLD[0].tree)
    user.keys("Return")
    assert session.current == 1 and "VP" in session.shown.tree.labels
    assert all(session.shown.tree.tags) and worker_processes.WORKERS["training"].process.is_alive()
    assert "1 of 60 sentences finished" in user.window.status.details.text()


def test_a_new_model_never_changes_the_sentence_being_worked_on(taught):
    user, session = taught, taught.session
    user.keys("Right")
    before, model = tree_of(user), session.model
    teach(user, range(20, 25))
    teach(user, range(26, 60))
    assert session.visible.model is not model and tree_of(user) == before
    user.keys("PgDown", "PgUp")
    assert session.model is session.visible.model


def test_editing_does_not_interrupt_learning(linguist):
    user, session, models = linguist, linguist.session, []
    session.model_changed.connect(lambda: models.append(session.visible.model.trees))
    session.editor.set_tree(GOLD[0].tree)
    QTest.keyClick(panel_of(user).strip, Qt.Key.Key_Return)

    def edit_and_look():
        session.editor.set_note(str(session.project.history.steps_made))
        return 1 in models

    user.qtbot.waitUntil(edit_and_look, timeout=120_000)
    user.settle()


def test_a_correction_parses_the_rest_again_as_one_undo_step(taught):
    user, session, changed = taught, taught.session, 0
    for at in range(25, 33):
        session.select(at)
        before, old = tree_of(user), set(phrase_spans(session.shown.tree).values())
        user.keys("Right", "Shift+Right", "Shift+Right", "L")
        write(user, "NP")
        user.keys("Return")
        tree, (node,) = session.shown.tree, selection_of(user).nodes
        assert phrase_spans(tree)[node] == (1, 4, "NP") and not is_proposed(tree, node)
        changed += len(set(phrase_spans(tree).values()) - old) > 1
        user.keys("Ctrl+Z")
        assert session.editor.annotation.tree is None and tree_of(user) == before
    assert changed


def test_space_offers_the_alternatives_of_the_marked_node(taught):
    user, session = taught, taught.session
    sure = session.shown.confidences
    node = view_of(user).painter.tree.doubtful
    assert sure.of_nodes[node] == min(sure.of_nodes.values())
    assert "Space offers alternatives" in panel_of(user).message.text()
    wanted = sure.alternatives(node)[1].chunk
    user.keys("Space")
    menu = QApplication.activePopupWidget()
    assert isinstance(menu, QMenu) and "Keep" in menu.actions()[0].text()
    user.keys("2")
    tree = session.shown.tree
    if node < 0:
        assert session.editor.annotation.tags == ((wanted.start, wanted.label),)
    else:
        assert wanted in session.editor.own_chunks
    assert view_of(user).painter.tree.doubtful != node or tree != sure._tree


def test_tab_keeps_a_proposed_tag_and_the_export_has_no_marks(taught, tmp_path):
    user, session = taught, taught.session
    tags = list(session.shown.tree.tags)
    user.keys("T", "Tab", "Esc")
    assert session.editor.annotation.tags == ((0, tags[0]),)
    tags = list(session.shown.tree.tags)
    user.keys("Return")
    user.export(tmp_path / "out.jsonl")
    assert "proposed" not in (tmp_path / "out.jsonl").read_text("utf-8")
    assert list(read_corpus(tmp_path / "out.jsonl")[20].tags) == tags


def test_the_status_bar_and_the_learning_tab_give_feedback(taught):
    user, tab = taught, taught.window.learning_tab
    user.session.change(options={"steps": "15", "networks": "1"})
    user.settle()
    user.keys(*["Return"] * 12)
    said = user.window.status.details.text()
    assert "32 of 60 sentences finished" in said and "corrections a sentence, falling" in said
    assert "estimated F1" in said
    user.click_tab("Learning")
    assert not tab.banner.isVisible() and "Quick models" in tab.basis.text()
    assert not {"1", "26"} & set(cells(tab.queue.table, 0)) and cells(tab.queue.table, 0)
    user.choose(tab.plots, "Corrections per sentence")
    assert tab.curve.figure.axes[0].get_ylabel() == "Corrections"
    user.click_tab("Grammar")
    assert "32 whole trees" in user.window.grammar_tab.contents.page.summary.text()
    assert "DT NN" in cells(user.window.grammar_tab.contents.page.table, 1)


def test_a_worker_that_dies_is_reported_and_annotation_goes_on(taught):
    user, session = taught, taught.session
    session.change(options={"steps": "3000"})
    user.qtbot.waitUntil(lambda: "%" in user.window.status.activity.text(), timeout=60_000)
    worker_processes.WORKERS["training"].process.kill()
    user.settle()
    assert "stopped unexpectedly" in user.notice("training")
    session.change(options={"steps": "10"})
    user.keys("Return")
    assert len(session.project.corrections.finished) == 21 == session.visible.model.trees
    assert not user.notice("training")


def test_reopening_shows_the_same_proposal_without_training(taught, launch, tmp_path, monkeypatch):
    before = tree_of(taught)
    taught.keys("Ctrl+S")
    taught.name_file(tmp_path / "work.giproject")
    taught.window.close()
    monkeypatch.setitem(worker_processes.WORKERS, "training", None)
    again = launch()
    again.open(tmp_path / "work.giproject")
    assert again.session.current == 25 and tree_of(again) == before


def test_a_parsers_file_replaces_the_proposal_that_was_held(taught, tmp_path):
    write_corpus(GOLD, tmp_path / "parses.mrg")
    taught.keys("Right")
    taught.menu("Compare a parser's trees")
    taught.name_file(tmp_path / "parses.mrg")
    assert taught.session.shown.tree.labels == GOLD.record(25).labels
    assert taught.session.shown.confidences is None


def test_another_treebank_seeds_the_project(linguist, tmp_path):
    user = linguist
    write_corpus(sample_corpus()[100:130], tmp_path / "other.mrg")
    user.menu("Learn from another treebank")
    user.name_file(tmp_path / "other.mrg")
    assert (
        "30 trees of other.mrg" in user.notice("seeds") and "VP" in user.session.shown.tree.labels
    )
    with Project.open(user.session.project.path, read_only=True) as stored:
        assert len(stored.scope.seed_trees) == 30
    user.answer_notice("seeds", "Use my trees alone")
    assert set(user.session.shown.tree.labels) == {"X"}


def choose_encoder(user, name):
    user.menu("Encoder")
    dialog = user.dialog(EncoderDialog)
    QTest.keyClicks(dialog.name, name)
    return dialog


def test_an_encoder_is_downloaded_only_when_asked_and_can_be_stopped(
    taught, small_encoder, monkeypatch, private_home
):
    user, session = taught, taught.session
    monkeypatch.setenv("XDG_CACHE_HOME", str(private_home))
    for worker in worker_processes.WORKERS.values():
        worker.stop()  # They must see this test's folders.
    with serving({name: (small_encoder / name).read_bytes() for name in FILES}) as hub:
        monkeypatch.setenv("HF_ENDPOINT", hub.address)
        user.click(choose_encoder(user, NAME).use)
        said = user.answer("Cancel")
        assert "91 MB" in said and "cc-by-4.0" in said and not hub.ranges
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

        def stop_half_way(activity):
            if "5 of 91 MB" in activity:
                session.jobs.activity_changed.disconnect(stop_half_way)
                user.window.status.cancel.click()

        session.jobs.activity_changed.connect(stop_half_way)
        hub.cut_after = 80_000_000  # So that it cannot end before the cancel is heard.
        user.click(choose_encoder(user, NAME).use)
        user.answer("Download")
        assert "was stopped" in user.notice("encoder") and find_encoder(NAME) is None
        hub.cut_after = None
        user.answer_notice("encoder", "Go on")
        assert hub.ranges[-1] > 0
    assert session.visible.model.parser.inputs.encoder.name == NAME
    session.editor.set_word(1, "zebra")
    user.settle()
    user.keys("PgDown", "PgUp")
    assert session.shown.confidences and "zebra" in session.shown.tree.words
    user.click(choose_encoder(user, "").test)
    assert "with the encoder, and" in user.notice("encoder")


def test_a_folder_that_is_no_encoder_is_explained(linguist, tmp_path):
    linguist.click(choose_encoder(linguist, str(tmp_path)).use)
    assert "config.json: it cannot be read" in linguist.dialog(QMessageBox).text()
    linguist.answer("OK")
    assert "encoder" not in linguist.session.settings.options
