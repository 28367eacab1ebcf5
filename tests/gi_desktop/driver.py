"""Works the window as a user does, with clicks and keys."""

import sys

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QMessageBox

from gi_desktop.reading.dialog import ReadingDialog

# A file name that Qt would take for rich text. Windows allows no < in a name.
MARKUP_NAME = "&lt;b&gt;" if sys.platform == "win32" else "<b>"
LEFT = Qt.MouseButton.LeftButton
CTRL, SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier
NONE = Qt.KeyboardModifier.NoModifier


class Driver:
    def __init__(self, qtbot, window):
        self.qtbot, self.window, self.session = qtbot, window, window.session

    def settle(self):
        QApplication.processEvents()
        self.qtbot.waitUntil(self._is_idle, timeout=180_000)
        QApplication.processEvents()

    def _is_idle(self):
        front = QApplication.activeModalWidget()
        is_previewing = isinstance(front, ReadingDialog) and front.jobs.busy
        return not (self.session.jobs.busy or is_previewing)

    def open(self, *paths, accept=True):
        """Raw text is accepted as its preview shows it."""
        self.window.opening.open(paths)
        self.settle()
        if accept and isinstance(QApplication.activeModalWidget(), ReadingDialog):
            self.keys("Return")
            self.activate()

    def open_sample(self, language="english"):
        self.window.opening.open_sample(language)
        self.settle()

    def annotate(self, what=None):
        self.click(self.window.controls.work["annotate"])
        if what:
            self.choose(self.window.controls.task, what)

    def analyse(self):
        self.click(self.window.controls.work["analyse"])

    def click(self, widget):
        assert widget.isVisible() and widget.isEnabled()
        QTest.mouseClick(widget, LEFT, pos=QPoint(9, widget.height() // 2))
        self.settle()

    def activate(self):
        if not QApplication.activePopupWidget():
            front = QApplication.activeModalWidget() or self.window
            front.activateWindow()
            self.qtbot.waitUntil(lambda: QApplication.activeWindow() is front)

    def press(self, key, modifiers=NONE):
        """A key goes where the keyboard is, as a real one would."""
        self.activate()
        target = QApplication.activePopupWidget() or QApplication.focusWidget() or self.window
        QTest.keyClick(target, key, modifiers)
        self.settle()

    def type(self, field, text, enter=QTest.keyClicks):
        field.setFocus()
        QTest.keyClick(field, Qt.Key.Key_A, CTRL)
        enter(field, text)
        QTest.keyClick(field, Qt.Key.Key_Return)
        self.settle()

    def choose(self, combo, title):
        row = combo.findText(title)
        assert row >= 0 and combo.isEnabled()
        QTest.mouseClick(combo, LEFT)
        view = combo.view()
        for key in [Qt.Key.Key_Home] + [Qt.Key.Key_Down] * row + [Qt.Key.Key_Return]:
            QTest.keyClick(view, key)
        self.settle()

    def click_cell(self, table, row, column=0):
        index = table.model().index(row, column)
        table.scrollTo(index)
        QTest.mouseClick(table.viewport(), LEFT, pos=table.visualRect(index).center())
        self.settle()

    def click_heading(self, table, column):
        header = table.horizontalHeader()
        x = header.sectionViewportPosition(column) + header.sectionSize(column) // 2
        QTest.mouseClick(header.viewport(), LEFT, pos=QPoint(x, 5))
        self.settle()

    def click_tab(self, title):
        bar = self.window.tabs.tabBar()
        at = [bar.tabText(tab) for tab in range(bar.count())].index(title)
        if not bar.isTabVisible(at):
            (self.analyse if self.session.work == "annotate" else self.annotate)()
        QTest.mouseClick(bar, LEFT, pos=bar.tabRect(at).center())
        self.settle()

    def menu(self, title):
        action = self.window.menus.actions[title]
        assert action.isEnabled()
        action.trigger()
        self.settle()

    def dialog(self, kind):
        self.qtbot.waitUntil(lambda: isinstance(QApplication.activeModalWidget(), kind))
        return QApplication.activeModalWidget()

    def name_file(self, path):
        """As if pasted: after a burst of keys, Qt can keep a folder of the path selected."""
        field = self.dialog(QFileDialog).findChild(QLineEdit, "fileNameEdit")
        self.type(field, str(path), QLineEdit.insert)

    def keys(self, *keys):
        """Each is written as in a menu, such as "Shift+Right"."""
        for name in keys:
            combination = QKeySequence(name)[0]
            self.press(combination.key(), combination.keyboardModifiers())

    def export(self, path, what=None):
        self.keys("Ctrl+E")
        if what:
            self.choose(QApplication.activeModalWidget().layer, what)
        self.keys("Return")
        self.name_file(path)

    def answer(self, title):
        """Clicks a button of the message box, and gives what the box said."""
        box = self.dialog(QMessageBox)
        text = box.text()
        self.click(next(b for b in box.buttons() if b.text().replace("&", "") == title))
        return text

    def answer_notice(self, topic, title):
        notices = self.window.notices
        if not notices.shown[topic].isVisible():
            self.click(notices.more)
        self.click(notices.shown[topic].buttons[title])

    def notice(self, topic):
        notice = self.window.notices.shown.get(topic)
        return notice.text.text() if notice else ""


def cells(table, column):
    model = table.model()
    return [model.index(row, column).data().strip() for row in range(model.rowCount())]
