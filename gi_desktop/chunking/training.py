"""The dialog that chooses the training data and options of the CRF or PCFG chunker."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QSpinBox, QWidget

from engine.chunking.making import Order
from engine.chunking.pcfg.training import Strategy, Training
from engine.chunking.sources import TITLES, done_sentences
from engine.corpus.corpus import Corpus
from engine.corpus.layers import with_tags
from engine.formats.reading import read_corpus
from engine.supervision.annotation import Status
from engine.wording import counted
from gi_desktop.chunking.options import FILES, SAVED, Option, Options
from gi_desktop.commands.opening import title_of
from gi_desktop.jobs import Report
from gi_desktop.state import State
from gi_desktop.widgets import Choice, button, column, label, panel, row

Button = QDialogButtonBox.StandardButton
_DONE, _OPEN_TEXT, _UNTRAINED = "done", "open text", "untrained"
_ABOUT = {
    "crf": "This chunker learns from sentences whose chunks are known, and gives each chunk a "
    "confidence. Its examples must use the same tags as the open text. With under a hundred of "
    "them, the shipped rules usually do better.",
    "pcfg": "This chunker finds German noun chunks and their case, from words with STTS tags or "
    "with none. It works as it is, and can also learn from German text that has no chunks.",
}
_STRATEGIES = [
    (Strategy.LEXICALISED, "1: with head words", "Slower, and needs a lot of text."),
    (Strategy.PRETRAINED_LEXICALISED, "2: clauses first, then with head words", ""),
    (Strategy.PLAIN, "3: without head words", ""),
    (Strategy.PRETRAINED_PLAIN, "4: clauses first, then without head words", ""),
]
_DECODERS = [
    (False, "The most probable set of chunks", "Adds up the parses that have the same chunks."),
    (True, "The chunks of the most probable parse", "Viterbi decoding."),
]


class Request(NamedTuple):
    """A chunker to build and run.

    Attributes:
        how: A description of its training for the user, such as "trained on this text".
        examples: Loads the training data. It runs off the UI thread.
    """

    order: Order
    how: str
    examples: Callable[[Report], Corpus] | None = None


def reading(paths: list[Path]) -> Callable[[Report], Corpus]:
    return lambda report: read_corpus(paths, progress=lambda name: report(Path(name).name))


def _options(chunker: str, done: int) -> list[Option]:
    saved = Option(SAVED, "A saved chunker", "From Tools > Chunkers > Save the chunker.")
    if chunker == "crf":
        help = "Correct a sentence's chunks and mark it done."
        return [
            Option(_DONE, f"The sentences marked done ({done:,})", help, done > 0),
            Option(FILES, "A chunk file or treebank", "Trees are cut down to base chunks."),
            saved,
        ]
    return [
        Option(_UNTRAINED, "Nothing: use the grammar as it is", "The quickest way."),
        Option(_OPEN_TEXT, "The open text", "Its words and tags only, never its chunks or trees."),
        Option(FILES, "Other German text", "Any corpus, with STTS tags or none."),
        saved,
    ]


class TrainingDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        state: State,
        chunker: str,
        run: Callable[[Request], None],
        edit_grammar: Callable[[], None],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(TITLES[chunker])
        self._state, self._chunker = state, chunker
        self._done = int(state.corrections.with_status(Status.DONE, len(state.corpus)).sum())
        self.options = Options("Learn from", _options(chunker, self._done))
        self.strategy = Choice("Training strategy", _STRATEGIES)
        self.strategy.show_value(Training().strategy)
        self.rounds = QSpinBox(minimum=1, maximum=50, value=Training().iterations)
        self.rounds.setAccessibleName("Rounds of training")
        self.decoder = Choice("Decoder", _DECODERS)
        self.edit = button("&Edit the grammar…", self.reject)
        self.edit.clicked.connect(lambda: edit_grammar())
        form = QFormLayout()
        form.addRow("&Strategy", self.strategy)
        form.addRow("&Rounds", self.rounds)
        form.addRow("&Give", self.decoder)
        settings = panel(form)
        form.setContentsMargins(0, 0, 0, 0)
        buttons = QDialogButtonBox(Button.Cancel)
        self.start = buttons.addButton("&Find the chunks", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.accepted.connect(lambda: run(self._request()))
        parts = (label(_ABOUT[chunker], wrap=True), self.options, settings, None)
        self.setLayout(column(*parts, row(self.edit, (buttons, 1)), margin=12))
        for widget in (settings, self.edit):
            widget.setVisible(chunker == "pcfg")
        self.setMinimumWidth(540)
        self.options.changed.connect(self._enable)
        self._enable()

    def _enable(self) -> None:
        self.start.setEnabled(self.options.is_complete)
        for control in (self.strategy, self.rounds):
            control.setEnabled(self.options.key in (_OPEN_TEXT, FILES))

    def _request(self) -> Request:
        key, paths = self.options.key, self.options.paths
        corpus, corrections = self._state.corpus, self._state.corrections
        order = Order(
            self._chunker,
            model=paths[0] if key == SAVED else None,
            strategy=self.strategy.value,
            iterations=self.rounds.value(),
            viterbi=self.decoder.value,
        )
        if key == _DONE:
            how = f"trained on {counted(self._done, 'done sentence')}"
            return Request(order, how, lambda _: done_sentences(corpus, corrections))
        if key == _OPEN_TEXT:
            how = "trained on this text"
            return Request(order, how, lambda _: with_tags(corpus, corrections.tags))
        if key == FILES:
            return Request(order, f"trained on {title_of(paths)}", reading(paths))
        return Request(order, f"from {paths[0].name}" if paths else "")
