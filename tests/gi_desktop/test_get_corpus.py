import multiprocessing
import threading

import pytest
from PySide6.QtCore import Qt

from engine.data import catalogue
from engine.support.worker_processes import WORKERS
from gi_desktop.dialogs.get_corpus import GetCorpusDialog
from tests.nltk_site import (
    CHUNKS,
    TREE,
    TREEBANK,
    LocalSite,
    closed_port_url,
    needs_pipes,
    write_zip,
)

PATIENCE_MILLISECONDS = 60_000


class User:
    """Drives the dialog with the mouse."""

    def __init__(self, qtbot, index_url):
        self.qtbot = qtbot
        self.dialog = GetCorpusDialog(index_url=index_url)
        self.opened = []
        self.dialog.chosen.connect(self.opened.append)
        qtbot.addWidget(self.dialog)
        self.dialog.show()
        self.wait()

    def wait(self):
        self.qtbot.waitUntil(lambda: not self.dialog.busy, timeout=PATIENCE_MILLISECONDS)

    def click(self, button, *, wait=True):
        assert button.isVisible() and button.isEnabled()
        self.qtbot.mouseClick(button, Qt.MouseButton.LeftButton)
        if wait:
            self.wait()

    def select(self, title):
        table = self.dialog.corpora
        (row,) = table.findItems(title, Qt.MatchFlag.MatchStartsWith)
        centre = table.visualItemRect(row).center()
        self.qtbot.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=centre)
        return row


@pytest.fixture
def site(tmp_path, monkeypatch):
    for worker in WORKERS.values():
        worker.stop()
    threads = set(threading.enumerate())
    yield LocalSite(tmp_path, monkeypatch)
    assert multiprocessing.active_children() == []
    assert set(threading.enumerate()) <= threads


def test_read_the_licence_download_and_open(qtbot, site):
    site.publish("treebank", TREEBANK, license="<b>Research</b> only", copyright="The makers")
    site.publish("conll2000", CHUNKS)
    user = User(qtbot, site.url)
    dialog = user.dialog
    assert not dialog.download_button.isEnabled()

    user.click(dialog.check_button)
    assert user.select("Brown").text(3) == "Not offered"
    assert not dialog.download_button.isEnabled()
    user.select("CoNLL-2000")
    assert "Licence: NLTK’s list gives none" in dialog.details.toPlainText()
    user.select("Penn Treebank")
    assert "Licence: <b>Research</b> only" in dialog.details.toPlainText()
    assert "Copyright: The makers" in dialog.details.toPlainText()
    assert not dialog.open_button.isEnabled()
    assert site.contents() == []

    user.click(dialog.download_button)
    user.click(dialog.open_button)
    combined = site.data / "corpora/treebank/combined"
    assert user.opened == [[combined]]
    assert (combined / "wsj_0001.mrg").read_text("utf-8") == TREE
    assert [path.name for path in site.data.iterdir()] == ["corpora"]
    assert not dialog.isVisible()


def test_an_installed_corpus_opens_by_keyboard_without_the_network(qtbot, site, monkeypatch):
    requests = []
    monkeypatch.setattr(catalogue, "start_fetching_listings", requests.append)
    archive = write_zip(site.data / "corpora", "conll2000", CHUNKS)
    user = User(qtbot, site.url)
    qtbot.keyClicks(user.dialog.corpora, "Co")
    qtbot.keyClick(user.dialog.corpora, Qt.Key.Key_Return)
    assert user.opened == [[archive / "conll2000/test.txt", archive / "conll2000/train.txt"]]
    assert requests == []


def test_tab_reaches_every_usable_control_and_each_has_a_name(qtbot, site):
    site.publish("treebank", TREEBANK)
    user = User(qtbot, site.url)
    user.click(user.dialog.check_button)
    reached = []
    for _ in range(5):
        reached.append(user.dialog.focusWidget().accessibleName())
        qtbot.keyClick(user.dialog.focusWidget(), Qt.Key.Key_Tab)
    assert reached == ["Corpora", "Licence and details", "Check for downloads", "Download", "Close"]


def test_offline_is_explained_and_installed_corpora_still_open(qtbot, site):
    write_zip(site.data / "corpora", "treebank", TREEBANK)
    # Recent NLTK refuses a loopback address before it connects; either way the site is out of
    # reach. The catalogue's own tests cover the errors that a dead connection raises.
    with closed_port_url() as url:
        user = User(qtbot, url)
        user.click(user.dialog.check_button)
    assert "Check your internet connection" in user.dialog.message.text()
    user.click(user.dialog.open_button)
    assert user.opened == [[site.data / "corpora/treebank.zip/treebank/combined"]]


def test_a_bad_index_is_explained_and_can_be_tried_again(qtbot, site):
    site.index.write_text("<html><p>Sign in")
    user = User(qtbot, site.url)
    user.click(user.dialog.check_button)
    assert "could not be understood" in user.dialog.message.text()
    site.publish("treebank", TREEBANK)
    user.click(user.dialog.check_button)
    assert user.dialog.download_button.isEnabled()
    assert "Technical cause" not in user.dialog.details.toPlainText()


def test_a_bad_checksum_is_explained_and_nothing_is_kept(qtbot, site):
    site.publish("treebank", TREEBANK, checksum="0" * 32)
    user = User(qtbot, site.url)
    user.click(user.dialog.check_button)
    user.click(user.dialog.download_button)
    assert "arrived damaged" in user.dialog.message.text()
    assert not user.dialog.open_button.isEnabled()
    assert site.contents() == []


@needs_pipes
@pytest.mark.parametrize("button", ["stop_button", "close_button"])
def test_giving_up_midway_leaves_no_half_file(qtbot, site, button):
    with site.publish_stalling_treebank():
        user = User(qtbot, site.url)
        dialog = user.dialog
        user.click(dialog.check_button)
        user.click(dialog.download_button, wait=False)
        qtbot.waitUntil(site.has_half_a_file, timeout=PATIENCE_MILLISECONDS)
        qtbot.waitUntil(lambda: 0 < dialog.progress.value() < 100)
        user.click(getattr(dialog, button), wait=False)
        assert not dialog.busy
        assert multiprocessing.active_children() == []
    assert site.contents() == []
    assert user.opened == []
