"""A pop-up menu of the parser's alternatives to a proposed phrase or tag, with probabilities."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu, QWidget

from engine.application.review.alternatives import Alternative
from engine.data.corpus.record import Record
from gi_desktop.widgets import escape_mnemonics

_WORDS_AT_EACH_END = 3


def _title(tree: Record, choice: Alternative) -> str:
    start, end, label = choice.chunk
    words = [tree.words[at] for at in tree.overt_terminals()[start:end]]
    if len(words) > 2 * _WORDS_AT_EACH_END + 1:
        words[_WORDS_AT_EACH_END:-_WORDS_AT_EACH_END] = ["…"]
    text = f"{label} “{' '.join(words)}”" if label else "No phrase here"
    return f"Keep {text}" if choice.is_present else text


def offer_alternatives(
    parent: QWidget,
    point: QPoint,
    tree: Record,
    node: int,
    choices: list[Alternative],
    choose: Callable[[Alternative], object],
) -> None:
    """Show the menu at ``point``. A digit picks an alternative, and Enter keeps the proposal."""
    menu = QMenu(parent)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    for number, choice in enumerate(choices, 1):
        chance = f"{choice.chance:.0%}" if choice.chance >= 0.005 else "under 1%"
        action = menu.addAction(f"&{number}   {escape_mnemonics(_title(tree, choice))}\t{chance}")
        action.triggered.connect(partial(lambda picked, _=False: choose(picked), choice))
    menu.popup(point)
    menu.setActiveAction(menu.actions()[0])
