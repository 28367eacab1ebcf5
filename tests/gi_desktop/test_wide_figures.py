import pytest
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from engine.application.drawing import pdf_png
from gi_desktop.figures.dialog import FigureDialog


def flat_tree(words):
    return f"(S {' '.join(f'(NP (NN something{at}))' for at in range(words))})"


@pytest.mark.parametrize(("words", "change"), [(5, ""), (16, "stacked"), (40, "wrapped")])
def test_a_wide_png_is_stacked_or_wrapped_in_the_shell(run, saved, tmp_path, words, change):
    source, picture = saved(flat_tree(words), "a.mrg"), tmp_path / "a.png"
    draw = "draw", source, "--sentence", 1, "--method", "left", "-o"
    status, _, err = run(*draw, picture)
    assert status == 0 and change in err and ("SVG keeps its shape" in err) == bool(change)
    assert 500 < QImage(str(picture)).width() <= 7200
    assert "too wide" not in run(*draw, tmp_path / "a.svg")[2]


def test_a_png_that_no_wrapping_helps_is_refused(run, saved, tmp_path):
    source = saved(f"(S (NN {'long' * 200}) (VBD fell))", "a.mrg")
    status, _, err = run("draw", source, "--sentence", 1, "-o", tmp_path / "a.png")
    assert status == 1 and "Use SVG" in err and not (tmp_path / "a.png").exists()


def test_the_dialog_previews_the_wrapping_and_always_copies_svg(user, saved, monkeypatch):
    user.open(saved(flat_tree(40), "a.mrg"))
    user.click(user.window.trees_tab.figure)
    dialog, clipboard = user.dialog(FigureDialog), QApplication.clipboard()
    wide = dialog.preview.renderer().defaultSize().width()
    user.click(dialog.copy)
    assert clipboard.mimeData().hasFormat("image/svg+xml") and 0 < clipboard.image().width() < 4000
    monkeypatch.setattr(pdf_png, "_MOST_PIXELS", 1000)
    user.click(dialog.copy)
    assert clipboard.mimeData().hasFormat("image/svg+xml") and not clipboard.mimeData().hasImage()
    assert "only a bitmap" in dialog.message.text()
    clipboard.clear()
    user.choose(dialog.format, "PNG")
    assert "wrapped" in dialog.message.text()
    assert dialog.preview.renderer().defaultSize().width() < wide / 2
    user.click(dialog.copy)
    assert "Use SVG" in user.answer("OK")
    dialog.reject()
