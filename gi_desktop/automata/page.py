"""The base class of the Automata tab's pages, and the selection that they share."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from engine.models.automata.automaton import LEFT, AutomatonKey
from gi_desktop.automata.study import AutomataStudy
from gi_desktop.jobs import Report
from gi_desktop.session import Session
from gi_desktop.views.lazy_page import LazyPage


class AutomatonSelection(QObject):
    """The ``AutomataStudy`` on screen, and the (tag, side) key of its selected automaton."""

    changed = Signal()

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self.session = session
        self.study: AutomataStudy | None = None
        self.key: AutomatonKey = ("", LEFT)

    def look_at(self, key: AutomatonKey) -> None:
        self.key = key
        self.changed.emit()

    def list_sentences(self, title: str, study: AutomataStudy, rows: Sequence[int]) -> None:
        """Filter the sentence list to these rows of the study's corpus, unless it is outdated."""
        if study is self.study:
            self.session.show_only(title, study.data.indices[list(rows)])


class AutomataPage(LazyPage, QWidget):
    """A page about the automata that were learned."""

    def __init__(self, focus: AutomatonSelection) -> None:
        super().__init__()
        self.focus, self.jobs = focus, focus.session.jobs
        self._asked: object = None
        focus.changed.connect(self.refresh)
        focus.session.sentence_changed.connect(self.refresh)

    def fill(self) -> None:
        if self.focus.study:
            self.show_study(self.focus.study)

    def show_study(self, study: AutomataStudy) -> None:
        raise NotImplementedError

    def say(self, text: str) -> None:
        """Clear the page, and show a message in place of its contents."""

    def is_new(self, *question: object) -> bool:
        """Return whether the page's inputs differ from the last ones, and if so drop its job."""
        new, self._asked = question != self._asked, question
        if new:
            self.jobs.drop(type(self).__name__)
        return new

    def work(self, title: str, work: Callable[[Report], Any], done: Callable[[Any], None]) -> None:
        """Start the page's background job."""

        def cancelled() -> None:
            self._asked = None
            self.say("Cancelled. Come back to this page to start again.")

        self.jobs.start(type(self).__name__, title, work, done, cancelled=cancelled)
