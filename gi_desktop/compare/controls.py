"""The multiple-choice menus of methods, chunks, levels and strategies for the grid of runs."""

from collections.abc import Iterable
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from engine.application.comparing.grid import BASELINES, CHUNK_SETS, ExperimentGrid
from engine.data.corpus.chunk_candidates import EACH_KIND
from engine.models.induction.registry import METHODS
from engine.models.supervision.strategies import STRATEGIES
from engine.support.formatting import format_count, truncate
from gi_desktop.widgets import escape_mnemonics, plain_tooltip, row


class _StayOpenMenu(QMenu):
    """A menu that stays open after a click, so that several items can be ticked."""

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if action := self.actionAt(event.position().toPoint()):
            action.trigger()
        else:
            super().mouseReleaseEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and (action := self.activeAction()):
            action.trigger()
        else:
            super().keyPressEvent(event)


class MultiChoiceButton(QPushButton):
    """A button with a menu of checkable (value, title, tooltip) items.

    Its text is the title of the one ticked item, or else the number of ticked items.
    """

    changed = Signal()

    def __init__(self, noun: str, plural: str, items: Iterable[tuple[Any, str, str]]) -> None:
        super().__init__()
        self._noun, self._plural = noun, plural
        self.setAutoDefault(False)
        self.setAccessibleName(f"{plural.capitalize()} to compare")
        self.ticks = _StayOpenMenu(self)
        self.ticks.setToolTipsVisible(True)
        self.setMenu(self.ticks)
        self._items: dict[Any, QAction] = {}
        for value, title, help in items:
            self._items[value] = action = self.ticks.addAction(escape_mnemonics(title))
            action.setCheckable(True)
            action.setToolTip(plain_tooltip(help))
            action.toggled.connect(self._describe)
            action.triggered.connect(self.changed)
        self._describe()

    @property
    def offered(self) -> list[Any]:
        return list(self._items)

    @property
    def values(self) -> list[Any]:
        return [value for value, action in self._items.items() if action.isChecked()]

    def tick(self, values: Iterable[Any]) -> None:
        wanted = list(values)
        for value, action in self._items.items():
            action.setChecked(value in wanted)

    def _describe(self) -> None:
        titles = [self._items[value].text() for value in self.values]
        many = (
            format_count(len(titles), self._noun, self._plural) if titles else f"No {self._plural}"
        )
        self.setText(truncate(titles[0], 18) if len(titles) == 1 else many)
        self.setToolTip(plain_tooltip(f"{self.accessibleName()}: {', '.join(titles) or 'none'}"))


class GridControls(QWidget):
    def __init__(self) -> None:
        super().__init__()
        methods = [
            (name, each.title, "") for name, each in METHODS.items() if name not in BASELINES
        ]
        self.methods = MultiChoiceButton("method", "methods", methods)
        sets = [(kinds, "+".join(kinds), "") for kinds in CHUNK_SETS]
        self.chunks = MultiChoiceButton("chunk set", "chunk sets", sets)
        levels = [
            (level, f"Level {level}" if level else "All levels", "") for level in (1, 2, 3, None)
        ]
        each = EACH_KIND, "Outermost of each kind", ""
        self.levels = MultiChoiceButton("level", "levels", [*levels, each])
        strategies = [(name, each.title, each.help) for name, each in STRATEGIES.items()]
        self.strategies = MultiChoiceButton("strategy", "strategies", strategies)
        self.all = (self.methods, self.chunks, self.levels, self.strategies)
        self.methods.tick([methods[0][0]])
        self.chunks.tick(CHUNK_SETS)
        self.levels.tick([1])
        self.strategies.tick(["correct"])
        self.setLayout(row(*self.all))

    @property
    def grid(self) -> ExperimentGrid:
        return ExperimentGrid(*(control.values for control in self.all))
