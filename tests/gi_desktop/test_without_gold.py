"""What someone meets who has tagged or raw text and no treebank."""

import threading
from types import SimpleNamespace

import pytest
from PySide6.QtWidgets import QApplication, QLabel

from engine.application.analysis.settings import Settings
from engine.models.induction.registry import METHODS
from engine.models.supervision import units
from gi_desktop.chunking.text_dialog import TextDialog
from gi_desktop.dialogs.export import ExportDialog
from gi_desktop.dialogs.options import OptionsDialog

TEXT = "".join(f"the/DT cat{n}/NN sat/VBD on/IN a/DT mat/NN ./.\n" for n in range(80))
CHUNKED = "the DT B-NP\ncat NN I-NP\nsat VBD B-VP\n\n" * 3


@pytest.fixture
def reader(user, saved):
    user.open(saved(TEXT, "text.pos"))
    user.annotate("Chunks")
    return user


def shows_current_row(user):
    table = user.window.sentences.table
    row = table.visualRect(table.currentIndex())
    return row.isValid() and row.top() >= 0 and row.bottom() < table.viewport().height()


def test_a_small_screen_is_filled_so_that_the_status_bar_shows(launch, monkeypatch):
    assert not launch().window.isMaximized()
    monkeypatch.setattr(QApplication, "platformName", lambda: "xcb")
    window = launch().window
    assert window.screen().availableSize().width() < 1280 and window.isMaximized()


def test_the_current_sentence_stays_in_view_under_notices_and_after_reopening(
    reader, launch, tmp_path
):
    reader.session.select(60)
    reader.settle()
    for topic in "abc":
        reader.window.notices.post(topic, "Something has happened.")
    reader.settle()
    assert shows_current_row(reader)
    reader.menu("Save the project")
    reader.name_file(tmp_path / "mine.giproject")
    reader.window.close()
    again = launch()
    again.open(tmp_path / "mine.giproject")
    assert again.session.current == 60 and shows_current_row(again)


def test_an_export_promises_no_scores_and_its_receipt_gives_way(reader, tmp_path):
    reader.menu("Export")
    assert "score" not in reader.dialog(ExportDialog).evaluated.text()
    reader.keys("Return")
    reader.name_file(tmp_path / "out.mrg")
    assert reader.notice("export") and "“From”" in reader.window.status.details.text()
    reader.choose(reader.window.controls.source, "Rules")
    assert not reader.notice("export") and "“From”" not in reader.window.status.details.text()
    assert reader.window.controls.source.findText("Rules") < 0
    reader.choose(reader.window.controls.source, "Rules again")
    assert reader.window.controls.source.currentText() == "Rule chunks"


def test_adaptive_says_that_base_chunks_hold_it_back(reader):
    tab, strip = reader.window.learning_tab, reader.window.trees_tab.panel.strip
    reader.choose(reader.window.controls.source, "Rules")
    reader.choose(reader.window.controls.method, "Adaptive")
    assert not strip.content.suggested and not reader.notice("units")
    reader.window.go_to_strip()
    reader.keys(*["Return"] * 4)
    assert "mark the larger phrases" in reader.notice("units") and not reader.notice("learned")
    reader.click_tab("Learning")
    assert "only base chunks" in tab.curve.hint
    reader.answer_notice("units", "Switch chunks off")
    assert not reader.session.settings.chunks and not reader.notice("units")


def test_raw_text_has_one_notice_and_the_rules_lead_to_the_tagger(user, saved):
    user.open(saved("The old dog slept.\nIt saw a bird.\n"))
    assert list(user.window.notices.shown) == ["remarks"]
    user.analyse()
    user.choose(user.window.controls.source, "Rules")
    user.answer("Tag it…")
    user.dialog(TextDialog).reject()


def test_chunk_files_are_judged_off_the_ui_thread(user, saved, monkeypatch):
    threads, innermost = set(), units.innermost
    monkeypatch.setattr(
        units, "innermost", lambda spans: threads.add(threading.get_ident()) or innermost(spans)
    )
    path = saved(CHUNKED, "chunks.conll")
    user.open(path)
    user.click(user.window.controls.kinds["NP"])
    assert user.session.settings.strategy == "units"
    user.choose(user.window.controls.source, "File…")
    user.name_file(path)
    user.choose(user.window.controls.source, "This corpus")
    assert user.session.state.chunk_source is None and "Units" in user.notice("chunker")
    assert threads and threading.get_ident() not in threads


def test_no_explanation_of_an_option_is_cut_off(user):
    for method in METHODS:
        settings = Settings(method=method)
        dialog = OptionsDialog(user.window, SimpleNamespace(settings=settings))
        dialog.show()
        for text in dialog.findChildren(QLabel):
            assert not text.text() or text.height() >= text.heightForWidth(text.width()), method
        assert dialog.height() < 660
        dialog.close()


def test_an_untaught_queue_has_no_column_of_errors(reader):
    reader.click_tab("Learning")
    table = reader.window.learning_tab.queue.table
    assert table.model().rowCount() and table.isColumnHidden(2)
