"""Making a treebank in the window."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from engine import Project, read_corpus, sample_corpus, write_corpus
from engine.data.corpus.record import Link
from engine.data.editing.scheme import NameKind
from engine.models.induction.registry import METHODS
from gi_desktop.chunking.text_dialog import TextDialog
from gi_desktop.commands.importing import ImportDialog
from gi_desktop.dialogs.backups import BackupsDialog
from gi_desktop.dialogs.corrections import CorrectionsDialog
from gi_desktop.dialogs.export import ExportDialog
from gi_desktop.dialogs.recovery import RecoveryDialog
from gi_desktop.dialogs.scheme import SchemeDialog
from gi_desktop.dialogs.shortcuts import ShortcutsDialog
from gi_desktop.editing.annotators_dialog import AnnotatorsDialog
from gi_desktop.editing.bracket_dialog import BracketDialog
from gi_desktop.sentences.model import SENTENCE, STATUS
from tests.gi_desktop.driver import CTRL, LEFT, cells
from tests.gi_desktop.tree_work import (
    TEN_TREES,
    Typist,
    click_node,
    drag_node,
    panel_of,
    pick,
    point_of,
    selection_of,
    tree_of,
    use_preset,
    view_of,
    write,
)

# The first line stops in the middle of a sentence, and the second holds the start of another.
BROKEN = "We want to\nleave . It rains .\nThe cat saw a bird .\n"
WANTED = "(S (NP-SBJ (PRP We)) (VP (VBP want) (S (VP (TO to) (VB leave)))) (. .))"
TAGGED = "the/DT cat/NN saw/VBD a/DT bird/NN today/NN\na/DT dog/NN ate/VBD the/DT bone/NN ./.\n"


@pytest.fixture
def linguist(user, saved):
    user.open(saved(BROKEN, "story.txt"))
    use_preset(user, "Penn Treebank")
    return user


@pytest.fixture
def builder(user, saved):
    """With a first tree that is built."""
    user.open(saved(TAGGED, "text.pos"))
    user.choose(user.window.controls.method, "Separators")
    user.window.go_to_strip()
    user.session.editor.set_tree(
        "(S (NP (DT the) (NN cat)) (VP (VBD saw) (NP (DT a) (NN bird))) (NP (NN today)))"
    )
    user.settle()
    return user


def check_the_export(path):
    [sentence] = read_corpus(path)
    assert str(sentence.tree) == WANTED
    beside = path.with_name("out.provenance.csv").read_text("utf-8-sig")
    assert beside.split() == ["tree,id,annotated_by", "1,s1,person"]


def test_from_raw_text_to_an_exported_tree_by_keys(linguist, tmp_path):
    user = linguist
    user.keys("Ctrl+Shift+J", "End", "Left", "Left", "Ctrl+Return")
    assert cells(user.window.sentences.table, SENTENCE)[:2] == ["We want to leave .", "It rains ."]
    user.keys("Home", "T")
    for tag in ("prp", "vbp", "to", "vb", "."):
        write(user, tag)
        user.keys("Tab")
    user.keys("Left", "Shift+Left", "V", "Shift+S", "Shift+Left", "V", "Home", "N", "1")
    user.keys("Ctrl+A", "S", "Shift+Del", "Return")
    user.export(tmp_path / "out.mrg")
    check_the_export(tmp_path / "out.mrg")
    assert (tmp_path / "story.txt").read_text("utf-8") == BROKEN


def test_from_raw_text_to_an_exported_tree_by_mouse(linguist, tmp_path):
    user, buttons = linguist, panel_of(linguist).buttons
    pick(user, "Text", "Join with the next")
    click_node(user, "It")
    pick(user, "Text", "Start a new sentence")
    pick(user, "Start from", "The bare words")
    click_node(user, "We")
    for tag in ("PRP –", "VBP", "TO", "VB –", ". –"):
        pick(user, "Tag", tag)
    click_node(user, "We")
    user.click(buttons["NP"])
    pick(user, "Function", "SBJ")
    drag_node(user, point_of(user, "to"), point_of(user, "leave"))
    user.click(buttons["VP"])
    pick(user, "Wrap in", "Wrap in S –")
    click_node(user, "want")
    user.click(buttons["VP"])
    drag_node(user, point_of(user, "S"), point_of(user, "VP"))
    click_node(user, "X")
    user.click(buttons["S"])
    user.click(buttons["Done"])
    user.menu("Export")
    user.click(user.dialog(ExportDialog).go)
    user.name_file(tmp_path / "out.mrg")
    check_the_export(tmp_path / "out.mrg")


def test_an_11_word_tree_takes_at_most_80_keys(user, saved, read):
    gold = read(TEN_TREES, "ten.mrg")
    user.open(saved("\n".join(map(str, gold))))
    user.choose(user.window.controls.method, "Separators")  # It proposes no label or tag.
    use_preset(user, "Penn Treebank")
    counts = []
    for sentence in gold:
        typist = Typist(user)
        typist.build(gold.record(sentence.index))
        typist.press("Return")
        assert len(sentence.words) == 11
        assert user.session.project.edit(sentence.index).tree == sentence.tree
        counts.append((typist.keys, typist.keys + typist.shifts))
    print("Keys, and keys with each press of Shift:", counts)
    assert max(with_shifts for _, with_shifts in counts) <= 80


def test_the_tree_and_the_strip_show_one_analysis_and_one_selection(builder):
    user, strip = builder, panel_of(builder).strip
    assert [chunk.label for chunk, _ in strip.content.chunks] == user.session.shown.tree.labels
    click_node(user, "VP")
    assert strip.selection == (2, 5)
    QTest.mouseClick(strip, LEFT, pos=strip.places.openers[4].center().toPoint())
    assert view_of(user).selected == [4]
    end, word = strip.places.closers[2].center().toPoint(), strip.places.words[5].center().toPoint()
    QTest.mousePress(strip, LEFT, pos=end)
    QTest.mouseMove(strip, word)
    QTest.mouseRelease(strip, LEFT, pos=word)
    assert tree_of(user).endswith("(NN bird)) (NP (NN today))))")


def test_traces_crossing_branches_and_secondary_edges_by_keys(builder):
    user = builder
    user.keys("End", "Up", "M", "Home", "Up", "Return")
    assert not user.session.shown.tree.is_continuous()
    assert [chunk.label for chunk, _ in panel_of(user).strip.content.chunks][1] == "NP…"
    user.keys("Alt+Up", "Alt+Left")
    assert tree_of(user).endswith("(NN bird)) (NP (NN today))))")
    user.keys("E")
    write(user, "*t")
    user.keys("Return", "I", "Home", "Up", "Return")
    assert "(NP-1 (DT the)" in tree_of(user) and "(-NONE- *T*-1) (NP (NN today" in tree_of(user)
    user.keys("K", "Right", "Up", "Return")
    write(user, "sb")
    user.keys("Return", "Shift+G")
    write(user, "OC")
    user.keys("Return")
    assert user.session.shown.tree.links == [Link(1, 2, "SBJ")] and "(VP[OC]" in tree_of(user)
    user.keys("Shift+K", "End", "Left", "Del")
    assert not (user.session.shown.tree.links or any(user.session.shown.tree.empty))


def test_words_that_are_apart_become_one_phrase_by_mouse(builder):
    user = builder
    click_node(user, "saw")
    click_node(user, "today", modifiers=CTRL)
    user.click(panel_of(user).buttons["VP"])
    assert "(VP (VBD 2=saw) (NN 5=today))" in tree_of(user)
    point = point_of(user, "cat")
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, QPoint(5, 5))
    QApplication.sendEvent(view_of(user).viewport(), event)
    titles = [action.text() for action in QApplication.activePopupWidget().actions()]
    assert "&Label" in titles and selection_of(user).nodes == [~1]
    user.keys("Esc")
    QTest.mouseDClick(view_of(user).viewport(), LEFT, pos=point)
    write(user, "black cat")
    user.keys("Return")
    assert "(NP (DT 0=the) (_ 1=black) (NN 2=cat))" in tree_of(user)


def test_a_subtree_is_copied_onto_other_words(builder):
    user = builder
    click_node(user, "VP")
    user.keys("Ctrl+C", "PgDown", "Right", "Shift+Right", "Ctrl+V")
    assert "has 3 words, and 2 are selected" in panel_of(user).message.text()
    assert user.session.editor.status == "untouched"
    user.keys("Right", "Left", "Shift+Right", "Shift+Right", "Ctrl+V")
    assert "(VP (VBD ate) (NP (DT the) (NN bone)))" in tree_of(user)


def test_an_impossible_edit_is_explained_and_changes_nothing(builder):
    user, before = builder, tree_of(builder)
    drag_node(user, point_of(user, "VP"), point_of(user, "NP", 1))
    assert "cannot go inside itself" in panel_of(user).message.text()
    user.keys("Ctrl+A", "Del")
    assert "Relabel it instead" in panel_of(user).message.text()
    user.keys("L")
    write(user, "two words")
    user.keys("Return")
    assert "cannot be a label" in panel_of(user).message.text() and panel_of(user).answer.hasFocus()
    user.keys("Esc")
    assert tree_of(user) == before and user.window.editing.undo.text() == "&Undo: Set the tree"


def test_bracket_text_is_checked_as_it_is_typed(builder):
    user = builder
    user.keys("B")
    dialog = user.dialog(BracketDialog)
    QTest.keyClick(dialog.text, Qt.Key.Key_End, CTRL)
    QTest.keyClick(dialog.text, Qt.Key.Key_Backspace)
    assert "never closed" in dialog.verdict.text() and not dialog.save.isEnabled()
    dialog.text.setPlainText("(S the cat saw a dog today)")
    assert "has “bird” here, and the tree has “dog”" in dialog.verdict.text()
    dialog.text.setPlainText("(S (ODD[SB] the cat) saw a bird today)")
    assert "the label ODD" in dialog.verdict.text()
    user.click(dialog.save)
    assert tree_of(user).startswith("(S (ODD[SB] (_ the) (_ cat))")


def test_a_word_is_offered_its_earlier_tag(linguist):
    user, answer = linguist, panel_of(linguist).answer
    user.keys("PgDown", "Right", "T")
    write(user, "my")
    user.keys("Tab")
    write(user, "vb")
    assert answer.text() == "VB" and "VBD" in panel_of(user).message.text()
    user.keys("Tab", "Tab")
    assert answer.text() == "my" and user.session.editor.tags[:3] == ("", "my", "VB")
    user.keys("Shift+Tab")
    write(user, "n")
    user.keys("Backspace", "Return")
    assert user.session.editor.tags[3:] == ("n", "my")


def test_the_scheme_warns_learns_and_renames_in_one_step(builder):
    user, project = builder, builder.session.project
    user.keys("End", "Up", "L")
    write(user, "TIME")
    user.keys("Return")
    assert "Not in the scheme: the label TIME" in panel_of(user).message.text()
    user.click(panel_of(user).extend)
    assert "TIME" in project.scheme.names(NameKind.LABEL) and not panel_of(user).extend.isVisible()
    user.menu("Annotation scheme")
    dialog = user.dialog(SchemeDialog)
    table, names = dialog.tables[NameKind.LABEL], project.scheme.names(NameKind.LABEL)
    table.item(names.index("NP"), 0).setText("VP")
    table.item(names.index("VP"), 0).setText("NP")
    table.item(names.index("TIME"), 2).setText("T")
    user.click(dialog.save)
    assert "cannot have the key" in dialog.message.text()
    table.item(names.index("TIME"), 2).setText("z")
    user.click(dialog.save)
    assert tree_of(user).startswith("(S (VP (DT the) (NN cat)) (NP (VBD saw) (VP")
    user.keys("Home", "Z")
    assert "(TIME (DT the))" in tree_of(user)
    user.keys("Ctrl+Z", "Ctrl+Z")
    assert tree_of(user).startswith("(S (NP (DT the) (NN cat)) (VP (VBD saw) (NP")


def test_finished_trees_outlast_every_method_a_tagger_and_reopening(user, launch, saved, tmp_path):
    user.open(saved("\n".join(map(str, sample_corpus()[:40]))))
    user.choose(user.window.controls.method, "Adaptive")
    user.keys("F6", "Shift+Right", "N")
    shown = []
    for _ in range(3):
        shown.append(view_of(user).painter.outline.record)
        user.keys("Return")

    def on_screen(user):
        for at in range(3):
            user.session.select(at)
            yield view_of(user).painter.outline.record

    for method in METHODS.values():
        user.choose(user.window.controls.method, method.title)
        assert list(on_screen(user)) == shown, method.name
    user.menu("Tag this text")
    dialog = user.dialog(TextDialog)
    user.click(dialog.options.radios["english"])
    user.click(dialog.start)
    assert user.session.project.corpus[5].tags[0] and list(on_screen(user)) == shown
    user.keys("Ctrl+S")
    user.name_file(tmp_path / "mine.giproject")
    user.window.close()
    again = launch()
    again.open(tmp_path / "mine.giproject")
    assert list(on_screen(again)) == shown


def test_text_is_added_and_removed_while_the_list_is_narrowed(linguist, saved):
    user, table = linguist, linguist.window.sentences.table
    user.menu("Add pasted text")
    dialog = user.dialog(TextDialog)
    QTest.keyClicks(dialog.text, "A cat ran. It hid.")
    user.click(dialog.start)
    user.keys("Return")
    user.menu("Add files")
    user.name_file(saved("no/DT cat/NN came/VBD\n", "more.pos"))
    assert user.session.current == 5 and "Added 1 sentence" in user.notice("added")
    user.type(user.window.sentences.search.field, "cat")
    assert len(cells(table, SENTENCE)) == 3
    user.click_cell(table, 0)
    user.keys("F6", "Ctrl+Shift+Del")
    assert cells(table, SENTENCE) == ["A cat ran .", "no cat came"]
    user.keys("Ctrl+Z")
    assert len(cells(table, SENTENCE)) == 3 and user.session.current == 2


def test_correcting_a_treebank_lists_the_changes_and_can_score_against_them(user, tmp_path):
    user.open_sample()
    user.annotate("Whole trees")
    assert user.session.editor.tree == sample_corpus()[0].tree
    drag_node(user, point_of(user, "PP-LOC"), point_of(user, "NP"))
    user.keys("Return")
    user.menu("List my corrections")
    dialog = user.dialog(CorrectionsDialog)
    assert cells(dialog.table, 3) == ["yellow tulips along the river", "yellow tulips"]
    dialog.reject()
    user.menu("Score against my finished trees")
    assert "against 1 corrected tree" in user.window.status.details.text()
    assert "finished trees as gold" in user.notice("remarks")
    assert not user.session.result.induction.is_supervised
    assert user.session.result.comparison.gold[0].tree == user.session.project.edit(0).tree
    user.export(tmp_path / "out.jsonl")
    corrected = read_corpus(tmp_path / "out.jsonl")
    assert [s.tree == t.tree for s, t in zip(corrected, sample_corpus(), strict=True)].count(
        False
    ) == 1
    assert "yellow tulips" in (tmp_path / "out.corrections.csv").read_text("utf-8")


def test_starting_from_a_parser_and_settling_with_an_annotator(builder, read, tmp_path):
    user = builder
    theirs = read(
        "(S (NP (DT the) (NN cat)) (VP (VBD saw) (NP (DT a) (NN bird)) (NP-TMP (RB today))))\n"
        "(S (NP (DT a) (NN dog)) (VBD ate) (DT the) (NN bone) (. .))",
        "b.mrg",
    )
    user.menu("Import annotations")
    user.name_file(tmp_path / "b.mrg")
    user.type(user.dialog(ImportDialog).name, "B")
    dialog = user.dialog(AnnotatorsDialog)
    assert dialog.trees.isVisible() and "tags agree on 83.3%" in dialog.agreement.text()
    for line in range(dialog.choices.count()):
        if not dialog.choices.item(line).text().startswith("tag"):
            dialog.choices.item(line).setCheckState(Qt.CheckState.Checked)
    user.click(dialog.use_ticked)
    dialog.reject()
    assert tree_of(user).endswith("(NN bird)) (NP-TMP (NN today))))")
    assert cells(user.window.sentences.table, STATUS) == ["✓", ""]
    user.keys("PgDown")
    pick(user, "Start from", "B")
    assert user.session.editor.tree == theirs[1].tree
    pick(user, "Start from", "The proposal")
    write_corpus(theirs, tmp_path / "parses.mrg")
    user.menu("Compare a parser's trees")
    user.name_file(tmp_path / "parses.mrg")
    user.keys("F6", "Return")
    assert user.session.project.edit(1).tree == theirs[1].tree


def test_a_damaged_project_offers_its_backup(builder, launch, tmp_path):
    path, tree = tmp_path / "mine.giproject", tree_of(builder)
    builder.keys("Ctrl+S")
    builder.name_file(path)
    builder.window.saving.backups.timeout.emit()
    builder.settle()
    builder.session.project.history.database.close()
    path.write_bytes(path.read_bytes()[:9000])
    again = launch()
    again.open(path)
    again.click(again.dialog(BackupsDialog).restore)
    assert tree_of(again) == tree and again.session.project.is_unnamed


def test_recovery_counts_sentences(builder, launch):
    builder.keys("Return", "N")
    builder.window.close()
    again = launch()
    again.menu("Recover unnamed work")
    dialog = again.dialog(RecoveryDialog)
    assert [cells(dialog.table, column) for column in (1, 2)] == [["1"], ["1"]]
    dialog.reject()


def test_the_keys_for_trees_are_listed_once_with_the_scheme(linguist):
    linguist.keys("F1")
    sheet = linguist.dialog(ShortcutsDialog)
    keys = [key for cell in cells(sheet.table, 1) for key in cell.split(", ")]
    assert {"S", "Shift+S", "F2", "1"} < set(keys) and len(keys) == len(set(keys))
    sheet.reject()


def test_where_one_tree_started_the_next_starts_too(linguist):
    user = linguist
    user.keys("PgDown", "PgDown")
    assert len(user.session.shown.tree.labels) > 1
    user.keys("PgUp")
    pick(user, "Start from", "The bare words")
    user.keys("PgDown")
    assert user.session.shown.tree.labels == ["X"]
    pick(user, "Start from", "The proposal")
    assert len(user.session.shown.tree.labels) > 1


def test_a_stored_tree_is_shown_and_edited_before_any_model_is_learned(user, saved, tmp_path):
    with Project.create(tmp_path / "p.giproject", read_corpus(saved(TAGGED)), task="trees") as made:
        made.edit(0).set_tree("(S (NP the cat) saw a bird today)")
    user.session.jobs.activity_changed.connect(
        lambda at: at == "Parsing" and user.session.jobs.cancel_all()
    )
    user.open(tmp_path / "p.giproject")
    user.keys("End", "N")
    assert user.session.result is None and len(cells(user.window.sentences.table, SENTENCE)) == 2
    assert tree_of(user).endswith("(NP (_ today)))")


def test_editing_keys_work_straight_after_a_click_in_the_list(linguist):
    user, table = linguist, linguist.window.sentences.table
    table.setFocus()
    user.keys("Ctrl+Shift+J")
    assert cells(table, SENTENCE)[0] == "We want to leave . It rains ."
    table.setFocus()
    user.keys("Down", "End", "Left", "N")
    assert "(NP (_ bird))" in tree_of(user)


def test_a_tag_outside_the_scheme_is_pointed_out_while_tagging_goes_on(linguist):
    linguist.keys("T")
    write(linguist, "qqq")
    linguist.keys("Tab")
    panel = panel_of(linguist)
    assert panel.message.text().startswith("Not in the scheme: the tag qqq.")
    assert panel.answer.question.offers[-1] == "qqq"


def test_the_export_names_finished_trees_that_lack_labels_or_tags(builder):
    builder.keys("Return", "Return", "Ctrl+E")
    dialog = builder.dialog(ExportDialog)
    assert dialog.help.text().endswith("missing in 1 finished tree: no. 2")
    dialog.reject()


def test_the_strip_leaves_the_gap_of_a_selected_phrase_unmarked(builder):
    drag_node(builder, point_of(builder, "today"), point_of(builder, "NP"))
    click_node(builder, "NP")
    assert panel_of(builder).strip.selected_runs == [(0, 2), (5, 6)]
    builder.keys("Home")
    assert panel_of(builder).strip.selected_runs == [(0, 1)]
