"""Glossed files and doubtful readings are shown before work starts."""

from PySide6.QtGui import QTextCursor
from PySide6.QtWidgets import QApplication

from gi_desktop.reading.dialog import ReadingDialog
from tests.engine.data.formats.office_files import docx, paragraph

TOOLBOX = (
    "\\ref 1\n\\tx nika watani\n\\mb ni -ka wata -ni\n\\ge <b>1SG</b> -ERG see -PST\n"
    "\\gn yo -ERG ver -PST\n\\ft I saw it.\n"
)
TREES = "(S (DT A) (NN cat) (VBD sat))\n" * 5 + "(S (DT The) (NN cat) dog (VBD sat))\n"


def left_edges(preview, text):
    found, edges = QTextCursor(preview.document()), []
    while not (found := preview.document().find(text, found)).isNull():
        start = QTextCursor(found)
        start.setPosition(found.selectionStart())
        edges.append(preview.cursorRect(start).left())
    return edges


def test_the_guess_is_corrected_and_serves_added_files(user, saved):
    user.open(saved(TOOLBOX), accept=False)
    dialog = user.dialog(ReadingDialog)
    panel, preview = dialog.panels[0], dialog.preview
    assert "<b>1SG</b>-ERG" in preview.toPlainText() and preview.sentences == [("nika", "watani")]
    assert left_edges(preview, "watani") == left_edges(preview, "see-PST") != []
    gloss = panel.choices["gloss"]
    assert gloss.currentText().startswith("\\ge")
    user.choose(gloss, gloss.itemText(gloss.currentIndex() + 1))
    assert "ver-PST" in preview.toPlainText()
    user.click(panel.morphemes)
    assert preview.sentences == [("ni", "-ka", "wata", "-ni")]
    user.keys("Return")
    user.menu("Add files")
    user.name_file(saved(TOOLBOX, "more.txt"))
    assert user.dialog(ReadingDialog).panels[0].morphemes.isChecked()
    user.keys("Return")
    glosses = [each.word_fields["gloss"] for each in user.session.project.corpus]
    assert glosses == [("yo", "ERG", "ver", "PST")] * 2


def test_a_warning_is_shown_at_its_line_and_can_be_cancelled_or_accepted(user, saved):
    user.open(path := saved(TREES), accept=False)
    dialog = user.dialog(ReadingDialog)
    assert dialog.preview.sentences == [("The", "cat", "dog", "sat")]
    assert "line 6: 1 word has no tag" in dialog.warnings.text.text()
    user.keys("Escape")
    assert user.session.project is None
    user.open(path, accept=False)
    user.click(user.dialog(ReadingDialog).buttons["&Open anyway"])
    assert len(user.session.project.corpus) == 6 and "line 6" in user.notice("misreading")
    user.menu("Add files")
    user.name_file(path)
    user.click(user.dialog(ReadingDialog).buttons["&Add anyway"])
    assert len(user.session.project.corpus) == 12


def test_another_encoding_or_format_is_previewed(user, saved):
    user.open(saved("(S (NN кот) (VBD спал))\n".encode("koi8-r") + TREES.encode()), accept=False)
    dialog = user.dialog(ReadingDialog)
    user.choose(dialog.source.encoding, "utf-8")
    assert "not valid utf-8" in dialog.warnings.text.text() and not dialog.preview.sentences
    assert "--encoding" not in dialog.warnings.text.text()
    user.choose(dialog.source.encoding, "koi8-r")
    assert dialog.preview.sentences[0] == ("кот", "спал")
    user.choose(dialog.source.format, "plain text")
    user.click(dialog.panels[0].at_spaces)
    user.click(dialog.buttons["&Open anyway"])
    assert QApplication.activeModalWidget() is None
    assert user.session.project.corpus[0].words[:3] == ("(S", "(NN", "кот)")


def test_word_text_has_the_preview_of_raw_text(user, saved):
    user.open(saved(docx(paragraph("Ri ak'wal xb'e chi'. 'Olelo ja'.")), "a.docx"), accept=False)
    user.type(user.dialog(ReadingDialog).panels[0].letters, "'")
    assert user.session.project.corpus[0].words == ("Ri", "ak'wal", "xb'e", "chi'", ".")
