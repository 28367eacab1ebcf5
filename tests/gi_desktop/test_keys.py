import re
import subprocess
import sys
from collections import Counter

from gi_desktop import keys
from gi_desktop.dialogs.command_palette import list_commands

# As Qt writes them, where Ctrl is Command and Meta is Control.
TAKEN_ON_MACOS = re.compile(
    r".*(Ctrl|Alt|Meta)\+(Shift\+)?(Left|Right|Up|Down|Space|Tab)|Ctrl\+(Alt\+)?[HMW`,]"
    r"|Ctrl\+Shift\+[345Q]|.*\bIns|.*\+Del"
)


def list_keys(window):
    actions = {action for _, action in list_commands(window)}
    return [key.toString() for action in actions for key in action.shortcuts()]


def test_on_macos_no_key_is_the_system_s_or_is_used_twice(launch, monkeypatch):
    monkeypatch.setattr(keys, "IS_MACOS", True)
    user = launch()
    user.open_sample()
    for task in ("Whole trees", "Chunks"):
        user.annotate(task)
        used = Counter(list_keys(user.window))
        assert "Meta+K" in used and max(used.values()) == 1
        assert not list(filter(TAKEN_ON_MACOS.fullmatch, used))
    user.keys("Meta+N")
    assert user.session.current == 1
    assert keys.localise_shortcuts("Ctrl+Z, Shift+Del, Alt+Up") == "Cmd+Z, Shift+Delete, Control+U"


def test_a_file_that_the_desktop_sends_is_announced():
    script = """
from PySide6.QtGui import QFileOpenEvent
from gi_desktop.application import Application
application = Application([])
application.file_opened.connect(print)
application.sendEvent(application, QFileOpenEvent("my.giproject"))
"""
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert ended.stdout.strip() == "my.giproject", ended.stderr
