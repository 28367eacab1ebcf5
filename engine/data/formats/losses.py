"""Collect what a writer has to drop or change, and report it to the user."""

from bisect import insort
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

_EXAMPLES = 5


class _Example(NamedTuple):
    sentence: int
    turn: int
    text: str


class ExportLosses:
    """What an export drops or changes, as messages for the user.

    They are listed in the order of the corpus, even if a writer finds them a column at a time.
    """

    def __init__(self) -> None:
        self.sentence = 0
        self._turn = 0
        self._counts: Counter[str] = Counter()
        self._examples: dict[str, list[_Example]] = {}

    def add(self, what: str, example: str = "") -> None:
        """Record one change to the sentence being written, such as a phrase that was split."""
        self._counts[what] += 1
        self._add_example(what, self.sentence, example)

    def add_many(self, what: str, sentences: Sequence[int], examples: Iterable[str]) -> None:
        """Record a change to each of these sentences, which are in order and count from 1."""
        if sentences:
            self._counts[what] += len(sentences)
            for sentence, example in zip(sentences[:_EXAMPLES], examples, strict=False):
                self._add_example(what, sentence, example)

    def _add_example(self, what: str, sentence: int, text: str) -> None:
        examples = self._examples.setdefault(what, [])
        if len(examples) < _EXAMPLES or sentence < examples[-1].sentence:
            self._turn += 1
            insort(examples, _Example(sentence, self._turn, text))
            del examples[_EXAMPLES:]

    def withdraw(self, what: str) -> None:
        del self._counts[what]

    def messages(self) -> list[str]:
        messages = []
        for what in sorted(self._counts, key=lambda what: self._examples[what][0]):
            count = self._counts[what]
            more = f" and {count - _EXAMPLES:,} more" if count > _EXAMPLES else ""
            places = (
                f"{text} in sentence {sentence}" if text else f"sentence {sentence}"
                for sentence, _, text in self._examples[what]
            )
            messages.append(f"{what}: {', '.join(places)}{more}.")
        return messages
