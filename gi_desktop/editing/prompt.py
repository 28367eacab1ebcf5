"""A one-line input with autocompletion, in which a label, a tag or some words are typed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QLineEdit

Key = Qt.Key


@dataclass(frozen=True)
class Question:
    """One request for input in the ``Prompt``.

    Attributes:
        answered: Called with the answer. If it returns False, the prompt stays open.
        text: The initial answer.
        offers: The completions, likeliest first.
        step: If given, Tab submits the answer and then calls this with 1, and Shift+Tab with -1.
        takes_spaces: Whether Space types a space. Otherwise it steps as Tab does.
    """

    title: str
    answered: Callable[[str], object]
    text: str = ""
    offers: Sequence[str] = ()
    help: str = "Enter confirms, Esc cancels."
    step: Callable[[int], object] | None = None
    may_be_blank: bool = False
    takes_spaces: bool = False


def find_completions(offers: Sequence[str], typed: str) -> list[str]:
    """Return the offers that start with ``typed``, ignoring case. An exact match comes first.

    >>> find_completions(["NNS", "VB", "NN"], "nn")
    ['NN', 'NNS']
    """
    folded = typed.casefold()
    found = [offer for offer in offers if offer.casefold().startswith(folded)]
    return sorted(found, key=lambda offer: (offer != typed, offer.casefold() != folded))


class Prompt(QLineEdit):
    """The input line. Escape or loss of focus cancels it, and Backspace removes a completion."""

    given_up = Signal()
    stepped = Signal(int)
    typed_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.question: Question | None = None
        self.typed = ""
        self._before_completion, self._is_deleting = "", False
        self.textEdited.connect(self._complete)

    def pose(self, question: Question) -> None:
        self.question, self.typed, self._before_completion = question, "", ""
        self.setAccessibleName(question.title)
        self.setText(question.text)
        self.selectAll()

    def _complete(self, text: str) -> None:
        kept = self._before_completion
        self.typed = self.typed + text[len(kept) :] if text.startswith(kept) else text
        offers = (
            find_completions(self.question.offers, self.typed) if self.question and text else []
        )
        if self.cursorPosition() < len(text):
            self.typed = text
        elif offers and not self._is_deleting:
            self.setText(offers[0])
            self.setSelection(len(offers[0]), len(self.typed) - len(offers[0]))
        elif self.typed != text:
            self.setText(self.typed)
        self._before_completion = self.text()[: len(self.typed)]
        self.typed_changed.emit()

    def event(self, event: QEvent) -> bool:
        """Intercept Tab, which Qt would use to move the focus, and Space, to step to a word."""
        if isinstance(event, QKeyEvent) and self.question:
            steps = {Key.Key_Tab: 1, Key.Key_Backtab: -1}
            steps |= {} if self.question.takes_spaces else {Key.Key_Space: 1}
            step = steps.get(Key(event.key())) if event.key() in steps else None
            if event.type() == QEvent.Type.KeyPress and step and self.question.step:
                is_back = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
                self.stepped.emit(-1 if is_back and event.key() == Key.Key_Tab else step)
                return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        self._is_deleting = event.key() in (Key.Key_Backspace, Key.Key_Delete)
        if event.key() == Key.Key_Escape:
            self.given_up.emit()
        else:
            super().keyPressEvent(event)
        event.accept()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        kept = (Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason)
        if event.reason() not in kept:
            self.given_up.emit()
