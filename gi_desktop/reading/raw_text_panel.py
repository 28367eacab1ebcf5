"""The reading options for raw text: how it is tokenised, and which marks count as letters."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QCheckBox, QFormLayout, QLineEdit, QRadioButton

from engine.data.formats.excerpts import FileExcerpt
from engine.data.formats.options import ReadingOptions
from engine.data.formats.orthography import LetterSuggestion, suggest_letters
from engine.data.formats.tokeniser import Tokeniser
from gi_desktop.jobs import Jobs
from gi_desktop.reading.panel import ReadingPanel
from gi_desktop.widgets import caption, column, escape_mnemonics, label, plain_tooltip, row

_LETTERS_HELP = "Marks that are parts of words in this language, such as ' : !"


class RawTextPanel(ReadingPanel):
    def __init__(
        self, excerpts: Sequence[FileExcerpt], options: ReadingOptions, jobs: Jobs
    ) -> None:
        super().__init__(excerpts, options, jobs)
        self.by_rules = QRadioButton("At spaces and &punctuation")
        self.by_rules.setToolTip(
            plain_tooltip("Sentences end at full stops and the like, in any script.")
        )
        self.at_spaces = QRadioButton("At &spaces only, with each line as a sentence")
        self.at_spaces.setToolTip(
            plain_tooltip("For text that you have already cut as you want it.")
        )
        chosen = self.at_spaces if options.tokenise == "spaces" else self.by_rules
        chosen.setChecked(True)
        self.letters = QLineEdit(options.letters)
        self.letters.setMaximumWidth(140)
        self.letters.setAccessibleName("Extra letters")
        self.boxes: dict[str, QCheckBox] = {}
        self._suggested = column()
        form = QFormLayout()
        form.setContentsMargins(0, 0, 0, 0)
        form.addRow(label("Cut the text"), column(self.by_rules, self.at_spaces))
        letters = column(row(self.letters, label(_LETTERS_HELP), None), self._suggested)
        form.addRow(caption("Extra &letters", self.letters), letters)
        self.setLayout(form)
        self.setFocusProxy(chosen)
        self.at_spaces.toggled.connect(self.changed)
        self.letters.textChanged.connect(self._show_ticks)
        self.letters.textChanged.connect(self.changed)
        jobs.start("letters", "", lambda _: _suggest_extra_letters(excerpts), self._offer)

    def apply(self, options: ReadingOptions) -> ReadingOptions:
        tokenise = "spaces" if self.at_spaces.isChecked() else "rules"
        return replace(options, letters=self.letters.text(), tokenise=tokenise)

    def _offer(self, suggestions: list[LetterSuggestion]) -> None:
        previous: QLineEdit | QCheckBox = self.letters
        for each in suggestions:
            # Bidi isolates keep a right-to-left example from reordering its neighbours.
            examples = ",  ".join(f"\u2068{word}\u2069" for word in each.examples)
            title = f"The {each.name}  {' '.join(each.letters)}  as in  {examples}"
            box = self.boxes[each.letters] = QCheckBox(escape_mnemonics(title))
            box.clicked.connect(partial(self._tick, each.letters))
            self._suggested.addWidget(box)
            self.setTabOrder(previous, box)
            previous = box
        self._show_ticks()

    def _tick(self, letters: str, _: bool = False) -> None:
        others = "".join(each for each in self.letters.text() if each not in letters)
        self.letters.setText(others + letters * self.boxes[letters].isChecked())

    def _show_ticks(self) -> None:
        for letters, box in self.boxes.items():
            box.setChecked({*letters} <= {*self.letters.text()})


def _suggest_extra_letters(excerpts: Sequence[FileExcerpt]) -> list[LetterSuggestion]:
    """Suggest extra letters. None is declared for this, so that a ticked one is still suggested."""
    found: dict[str, LetterSuggestion] = {}
    for excerpt in excerpts:
        for suggestion in suggest_letters(excerpt.text, Tokeniser(excerpt.text)):
            found.setdefault(suggestion.letters, suggestion)
    return list(found.values())
