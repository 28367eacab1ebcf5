"""Helpers for working the tree editor by keys and by mouse, and ten trees to build with them."""

from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu

from engine.data.corpus.labels import LabelParts
from engine.data.editing.scheme import NameKind
from gi_desktop.dialogs.scheme import SchemeDialog
from tests.gi_desktop.driver import LEFT, NONE

# Model-labelled. Each has 11 words.
TEN_TREES = """
(S (NP-SBJ (DT The) (JJ old) (NN baker)) (VP (VBD carried) (NP (JJ warm) (NN bread)) (PP (IN to) (NP (DT the) (NN village) (NN school)))) (. .))
(S (NP-SBJ (PRP She)) (VP (VBD said) (SBAR (IN that) (S (NP-SBJ (DT the) (NN river)) (VP (MD would) (VP (VB freeze) (PP (IN before) (NP (NNP New) (NNP Year)))))))) (. .))
(S (NP-SBJ (NP (CD Two) (NNS children)) (PP (IN from) (NP (PRP$ our) (NN street)))) (VP (VBD found) (NP (DT a) (ADJP (RB very) (JJ small)) (NN owl))) (. .))
(S (PP (IN After) (NP (DT the) (NN storm))) (, ,) (NP-SBJ (NNS farmers)) (VP (VBD mended) (NP (PRP$ their) (NNS fences)) (ADVP (RB quite) (RB slowly))) (. .))
(S (NP-SBJ (PRP$ My) (NN sister)) (VP (VBZ has) (VP (VBN written) (NP (CD three) (JJ long) (NNS letters)) (PP (IN about) (NP (PRP$ her) (NN garden))))) (. .))
(S (NP-SBJ (NN Nobody)) (VP (VBZ knows) (SBAR (IN whether) (S (NP-SBJ (DT the) (JJ last) (NN ferry)) (VP (VBZ leaves) (PP (IN at) (NP (CD nine) (RB sharp))))))) (. .))
(S (NP-SBJ (NP (DT The) (NN teacher)) (CC and) (NP (PRP$ his) (NNS pupils))) (VP (VBD planted) (NP (NNS trees)) (PP (IN behind) (NP (DT the) (NN church)))) (. .))
(S (NP-SBJ (PRP We)) (VP (VBP want) (S (VP (TO to) (VP (VB paint) (NP (DT the) (NN kitchen)) (PP (IN during) (NP (DT the) (NN winter) (NNS holidays))))))) (. .))
(S (NP-SBJ (DT A) (JJ tired) (NN nurse)) (VP (VBD was) (VP (VBG sleeping) (PP (IN in) (NP (DT the) (JJ empty) (NN waiting) (NN room))))) (. .))
(S (NP-SBJ (DT Those) (NNS apples)) (VP (VBP taste) (ADJP (RB much) (JJR sweeter)) (SBAR (IN when) (S (NP-SBJ (PRP they)) (VP (VBP are) (ADJP (RB fully) (JJ ripe)))))) (. .))
"""  # noqa: E501


def panel_of(user):
    return user.window.trees_tab.panel


def view_of(user):
    return user.window.trees_tab.trees.right.view


def selection_of(user):
    return user.window.editing.trees.selection


def tree_of(user):
    return " ".join(user.session.editor.brackets.split())


def write(user, text):
    user.activate()
    QTest.keyClicks(QApplication.focusWidget(), text)
    user.settle()


def use_preset(user, title):
    user.menu("Annotation scheme")
    dialog = user.dialog(SchemeDialog)
    user.choose(dialog.preset, title)
    user.click(dialog.save)
    user.window.go_to_strip()


def node_of(user, name, count=0):
    """A word, or else the phrase with that label."""
    tree = user.session.shown.tree
    words = [~at for at, word in enumerate(tree.words) if word == name]
    return (words or [at for at, label in enumerate(tree.labels) if label == name])[count]


def point_of(user, name, count=0):
    return view_of(user).point_of(node_of(user, name, count))


def click_node(user, name, count=0, modifiers=NONE):
    QTest.mouseClick(view_of(user).viewport(), LEFT, modifiers, point_of(user, name, count))
    user.settle()


def drag_node(user, start, end):
    viewport = view_of(user).viewport()
    QTest.mousePress(viewport, LEFT, pos=start)
    for point in (start + QPoint(0, -25), end):
        QTest.mouseMove(viewport, point)
    QTest.mouseRelease(viewport, LEFT, pos=end)
    user.settle()


def pick(user, button, start):
    """Open a button's menu, and click the item that starts so."""
    widget = panel_of(user).buttons[button]
    menu = widget.menu()
    assert isinstance(menu, QMenu) and widget.isVisible()
    # A real click would run the menu's own event loop.
    menu.popup(widget.mapToGlobal(QPoint(0, widget.height())))
    action = next(a for a in menu.actions() if a.text().replace("&", "").startswith(start))
    QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
    user.settle()


class Typist:
    """Builds a given tree with keys alone, in one fixed and unplanned way, and counts the keys.

    It types each tag until the line shows it. It then makes the phrases from right to left.
    """

    def __init__(self, user):
        self.user, self.keys, self.shifts = user, 0, 0
        self._is_shifted = False

    def press(self, key):
        is_shifted = key.startswith("Shift+")
        self.keys += 1
        self.shifts += is_shifted and not self._is_shifted
        self._is_shifted = is_shifted
        self.user.keys(key)

    def build(self, gold):
        self.press("T")
        for tag in gold.tags:
            for letter in tag.lower():
                if panel_of(self.user).answer.text() != tag:
                    self.keys += 1
                    self.shifts += letter == "$"
                    write(self.user, letter)
            self.press("Tab")
        scheme, yields = self.user.session.project.scheme, gold.yields()
        keys = {(kind, e.name): e.key for kind in NameKind for e in scheme.entries[kind]}
        for phrase in reversed(range(len(gold.labels))):
            label, is_chain = (
                LabelParts.parse(gold.labels[phrase]),
                gold.children()[phrase] == [phrase + 1],
            )
            self._select(yields[phrase][0], yields[phrase][-1] + 1)
            self.press("Shift+" * is_chain + keys[NameKind.LABEL, label.category])
            for function in label.functions:
                self.press(keys[NameKind.FUNCTION, function])
        self.press("Shift+Del")

    def _select(self, start, end):
        selection = selection_of(self.user)
        while True:
            first, last = selection.span
            if start <= first and last <= end and (first == start or last == end):
                break
            self.press("Right" if first < start else "Left")
        while selection.span[0] > start:
            self.press("Shift+Left")
        while selection.span[1] < end:
            self.press("Shift+Right")
