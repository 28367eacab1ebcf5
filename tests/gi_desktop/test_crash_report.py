import sys

import pytest
from PySide6.QtWidgets import QApplication

from engine import Project
from gi_desktop import analysis_job
from gi_desktop.crash_report import CrashDialog, ExceptionHook, log_file


@pytest.mark.parametrize("in_a_job", [False, True])
def test_a_fault_is_shown_once_logged_and_loses_no_edit(user, monkeypatch, in_a_job):
    def fail(*_):
        return 1 / 0

    user.open_sample()
    user.annotate()
    monkeypatch.setattr(sys, "excepthook", ExceptionHook(user.window).hook)
    if in_a_job:
        monkeypatch.setattr(analysis_job, "run_analysis", fail)
    else:
        user.session.corrections_changed.connect(fail)
    user.keys("N")
    user.menu("Flag, or unflag")
    [dialog] = user.window.findChildren(CrashDialog)
    user.click(dialog.copy)
    assert "ZeroDivisionError" in QApplication.clipboard().text()
    assert "in fail" in dialog.details.toPlainText()
    assert log_file().read_text("utf-8").count("ZeroDivisionError") == 2
    dialog.reject()
    with Project.open(user.session.project.path, read_only=True) as on_disk:
        assert on_disk.edit(0).chunks == ((0, 1, "NP"),) and on_disk.edit(0).status == "flagged"
