import threading

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from engine.models.chunking import crf
from engine.support.paths import resource
from gi_desktop.chunking.details_dialog import ChunkerDetailsDialog
from gi_desktop.chunking.grammar_editor import GrammarEditor
from gi_desktop.chunking.text_dialog import TextDialog
from gi_desktop.chunking.training_dialog import ChunkerTrainingDialog
from tests.gi_desktop.driver import CTRL, LEFT, cells

ENGLISH = resource("samples", "english.mrg")


def labels(user):
    return set(user.session.state.chunk_source.chunk_spans.names)


def write(user, editor, text):
    before = editor.message.text(), editor.chunks.toPlainText()
    QTest.keyClick(editor.source, Qt.Key.Key_End, CTRL)
    QTest.keyClick(editor.source, Qt.Key.Key_Return)
    QTest.keyClicks(editor.source, text)
    user.qtbot.waitUntil(lambda: (editor.message.text(), editor.chunks.toPlainText()) != before)


def ask_for_crf(user, key, path):
    user.choose(user.window.controls.source, "CRF…")
    dialog = user.dialog(ChunkerTrainingDialog)
    assert not dialog.options.radios["done"].isEnabled() and not dialog.start.isEnabled()
    user.click(dialog.options.browse[key])
    user.name_file(path)
    return dialog


def test_rules_are_used_as_units_edited_and_kept_in_the_project(user, launch, tmp_path):
    user.open_sample()
    controls = user.window.controls
    user.choose(controls.source, "Rules")
    assert controls.strategy.currentText() == "Units" and not controls.level.isEnabled()
    assert "F1" in user.notice("chunker") and "“How” is Units" in user.notice("chunker")
    user.answer_notice("chunker", "Edit the grammar…")
    editor = user.dialog(GrammarEditor)
    good, line = editor.chunks.toPlainText(), editor.source.blockCount() + 1
    write(user, editor, "STOP: {<\\.>")
    assert editor.message.text().startswith(f"Line {line}: ") and editor.source.marked == {line}
    assert editor.chunks.toPlainText() == good and not editor.use.isEnabled()
    QTest.keyClicks(editor.source, "}")
    user.qtbot.waitUntil(editor.use.isEnabled)
    assert "[STOP ./.]" in editor.chunks.toPlainText() and "STOP" not in labels(user)
    user.click(editor.use)
    assert "STOP" in labels(user)
    user.menu("Save the project as")
    user.name_file(tmp_path / "work.giproject")
    user.window.close()

    user = launch()
    user.open(tmp_path / "work.giproject")
    assert user.window.controls.source.currentText() == "Rule chunks"
    assert "your grammar" in user.notice("chunker") and "F1" in user.notice("chunker")
    user.choose(user.window.controls.source, "Gold")
    assert user.session.settings.strategy == "correct" and not user.notice("chunker")
    user.choose(user.window.controls.source, "Rules")
    assert "STOP" in labels(user)


def test_a_crf_learns_from_done_sentences_and_is_saved_and_refused_elsewhere(user, tmp_path):
    user.open_sample()
    user.annotate()
    user.session.editor.add_chunk(0, 3, "NP")
    user.session.editor.set_status("done")
    user.choose(user.window.controls.source, "CRF…")
    user.click(user.dialog(ChunkerTrainingDialog).start)
    assert "trained on 1 done sentence" in user.notice("chunker") and labels(user) == {"NP"}
    user.menu("Chunker details")
    details = user.dialog(ChunkerDetailsDialog)
    sure = [float(cell) for cell in cells(details.doubts, 1)]
    assert sure == sorted(sure) and cells(details.scores, 0)[0] == "All"
    number = int(cells(details.doubts, 0)[0])
    user.click_cell(details.doubts, 0)
    user.press(Qt.Key.Key_Return)
    assert user.session.current == number - 1
    user.menu("Save the chunker")
    user.name_file(tmp_path / "mine.npz")
    user.open_sample("german")
    user.click(ask_for_crf(user, "saved", tmp_path / "mine.npz").start)
    assert "trained on Penn Treebank tags" in user.answer("OK")
    assert user.session.state.chunk_source is None


def test_training_shows_progress_and_can_be_cancelled(user, monkeypatch):
    go_on, train = threading.Event(), crf.train_crf

    def held(*arguments):
        def report(message):
            arguments[-1](message)
            if message.startswith("round 2"):
                go_on.wait(60)

        return train(*arguments[:-1], report)

    monkeypatch.setattr(crf, "train_crf", held)
    user.open_sample()
    status = user.window.status
    QTest.mouseClick(ask_for_crf(user, "files", ENGLISH).start, LEFT)
    user.qtbot.waitUntil(lambda: "round 2" in status.activity.text(), timeout=120_000)
    user.qtbot.waitUntil(status.cancel.isVisible)
    QTest.mouseClick(status.cancel, LEFT)
    go_on.set()
    user.settle()
    assert user.window.controls.source.currentText() == "Gold"


def test_the_german_chunker_is_trained_and_its_grammar_checked(user, saved):
    user.open(saved("Der/ART Hund/NN sieht/VVFIN den/ART Mann/NN ./$.\n"))
    user.annotate("Chunks")
    user.choose(user.window.controls.source, "German PCFG…")
    dialog = user.dialog(ChunkerTrainingDialog)
    user.click(dialog.options.radios["open text"])
    user.click(dialog.start)
    assert user.session.editor.chunks == ((0, 2, "NC.Nom"), (3, 5, "NC.Acc"))
    assert "trained on this text: 2 chunks." in user.notice("chunker")
    user.menu("Edit the German grammar")
    editor = user.dialog(GrammarEditor)
    write(user, editor, "NC.Nom -> A B")
    assert editor.message.text().startswith(f"Line {editor.source.blockCount()}: ")
    assert "[NC.Nom Der/ART Hund/NN]" in editor.chunks.toPlainText()
    user.press(Qt.Key.Key_Escape)


def test_base_chunks_from_a_file_or_the_corpus_itself_are_taken_as_units(user, saved):
    path = saved("The DT B-NP\ndog NN I-NP\nhas VBZ B-VP\nslept VBN I-VP\n. . O\n", "c.conll")
    user.open(path)
    user.click(user.window.controls.kinds["NP"])
    assert user.session.settings.strategy == "units"
    user.open(saved("The/DT dog/NN has/VBZ slept/VBN ./.\n"))
    user.analyse()
    user.choose(user.window.controls.source, "File…")
    user.name_file(path)
    assert user.session.settings.strategy == "units" and "Units" in user.notice("chunker")


def test_pasted_text_is_tagged_and_parsed(user):
    user.open_sample()
    user.menu("Paste text")
    dialog = user.dialog(TextDialog)
    assert not dialog.start.isEnabled()
    QTest.keyClicks(dialog.text, "The old dog slept. It saw a bird.")
    user.click(dialog.start)
    user.keys("Return")
    trees = user.session.result.induction.trees
    assert trees[0].tags == ("DT", "JJ", "NN", "VBD", ".") and str(trees[1]) == "It saw a bird ."
    assert user.window.sentences.table.model().rowCount() == 2
    assert not user.session.state.corpus.has_tree.any()


def test_tagging_the_open_text_keeps_the_corrections(user, saved):
    user.open_sample()
    user.open(saved("The old dog slept.\nIt saw a bird.\n"))
    user.session.select(0)
    user.session.editor.add_chunk(0, 3, "NP")
    user.session.editor.set_tag(1, "MINE")
    user.settle()
    user.answer_notice("remarks", "Tag it…")
    dialog = user.dialog(TextDialog)
    assert dialog.options.key == "earlier"
    user.click(dialog.start)
    assert user.session.editor.tags == ("DT", "MINE", "NN", "VBD", ".")
    assert user.session.editor.own_chunks == ((0, 3, "NP"),)
