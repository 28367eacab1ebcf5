"""Correcting normal forms from the keyboard, and having the rest proposed."""

from PySide6.QtWidgets import QApplication

from gi_desktop.commands.spelling import SpellingDialog
from tests.gi_desktop.driver import cells
from tests.gi_desktop.tree_work import write

TEXT = "Vnd er kam zetun vnd nit.\n\nVnd nit zetun.\n"


def test_corrections_teach_the_other_words(user, saved, tmp_path):
    user.open(saved(TEXT, "old.txt"))
    strip = user.window.trees_tab.panel.strip
    user.keys("Shift+F7")
    assert "F7" in user.answer("OK")

    user.keys("Home", "F7")
    write(user, "Und")
    user.keys("Tab", "Tab", "Tab")
    write(user, "zu tun")
    user.keys("Return", "Shift+F7")
    assert strip.content.rows == (("Und", "er", "kam", "zu tun", "und", "nit", "."),)
    assert strip.content.proposed_norms == {4, 5, 6} and strip.content.words[0] == "Vnd"
    assert "7 words" in user.notice("export")
    user.keys("Ctrl+Z")
    assert strip.content.rows[0][3:] == ("zu tun", "", "", "")

    user.menu("Spelling")
    dialog = user.dialog(SpellingDialog)
    user.click(dialog.pairs)
    user.name_file(saved("nit\tnicht\n<b>\n", "bad.tsv"))
    assert "bad.tsv, line 2: “<b>” has no normal form" in user.answer("OK")
    user.click(dialog.pairs)
    user.name_file(saved("nit\tnicht\n", "pairs.tsv"))
    assert "4 words of this text and 1 pair of pairs.tsv" in dialog.summary.text()
    assert "nit → nicht" in cells(dialog.table, 5)
    user.click(dialog.export)
    user.name_file(tmp_path / "changes.csv")
    assert "vnd → und" in (tmp_path / "changes.csv").read_text("utf-8")
    user.click(dialog.propose)
    assert not QApplication.activeModalWidget()

    user.keys("PgDown", "Home", "F7", "Return")
    assert strip.content.rows == (("Und", "nicht", "zu tun", "."),)
    assert strip.content.proposed_norms == {1, 2, 3}
