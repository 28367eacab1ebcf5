"""The dialog that chooses the training data and options of the CRF or PCFG chunker."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QSpinBox, QWidget

from engine.data.corpus.corpus import Corpus
from engine.data.corpus.layers import with_tags
from engine.data.formats.reading import read_corpus
from engine.models.chunking.factory import ChunkerConfig
from engine.models.chunking.pcfg.training import PcfgTrainingOptions, TrainingStrategy
from engine.models.chunking.sources import TITLES, done_sentences
from engine.models.supervision.annotation import Status
from engine.support.formatting import format_count
from gi_desktop.chunking.data_choice import FILES, SAVED, DataChoice, DataOption
from gi_desktop.commands.opening import title_of
from gi_desktop.jobs import Report
from gi_desktop.state import SessionState
from gi_desktop.widgets import ValueComboBox, button, column, label, panel, row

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
    (TrainingStrategy.LEXICALISED, "1: with head words", "Slower, and needs a lot of text."),
    (TrainingStrategy.PRETRAINED_LEXICALISED, "2: clauses first, then with head words", ""),
    (TrainingStrategy.PLAIN, "3: without head words", ""),
    (TrainingStrategy.PRETRAINED_PLAIN, "4: clauses first, then without head words", ""),
]
_DECODERS = [
    (False, "The most probable set of chunks", "Adds up the parses that have the same chunks."),
    (True, "The chunks of the most probable parse", "Viterbi decoding."),
]


class ChunkerRequest(NamedTuple):
    """A chunker to build and run.

    Attributes:
        how: A description of its training for the user, such as "trained on this text".
        examples: Loads the training data. It runs off the UI thread.
    """

    order: ChunkerConfig
    how: str
    examples: Callable[[Report], Corpus] | None = None


def corpus_loader(paths: list[Path]) -> Callable[[Report], Corpus]:
    return lambda report: read_corpus(paths, progress=lambda name: report(Path(name).name))


def _options(chunker: str, done: int) -> list[DataOption]:
    saved = DataOption(SAVED, "A saved chunker", "From Tools > Chunkers > Save the chunker.")
    if chunker == "crf":
        help = "Correct a sentence's chunks and mark it done."
        return [
            DataOption(_DONE, f"The sentences marked done ({done:,})", help, done > 0),
            DataOption(FILES, "A chunk file or treebank", "Trees are cut down to base chunks."),
            saved,
        ]
    return [
        DataOption(_UNTRAINED, "Nothing: use the grammar as it is", "The quickest way."),
        DataOption(
            _OPEN_TEXT, "The open text", "Its words and tags only, never its chunks or trees."
        ),
        DataOption(FILES, "Other German text", "Any corpus, with STTS tags or none."),
        saved,
    ]


class ChunkerTrainingDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        state: SessionState,
        chunker: str,
        run: Callable[[ChunkerRequest], None],
        edit_grammar: Callable[[], None],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(TITLES[chunker])
        self._state, self._chunker = state, chunker
        self._done = int(state.corrections.with_status(Status.DONE, len(state.corpus)).sum())
        self.options = DataChoice("Learn from", _options(chunker, self._done))
        self.strategy = ValueComboBox("Training strategy", _STRATEGIES)
        self.strategy.show_value(PcfgTrainingOptions().strategy)
        self.rounds = QSpinBox(minimum=1, maximum=50, value=PcfgTrainingOptions().iterations)
        self.rounds.setAccessibleName("Rounds of training")
        self.decoder = ValueComboBox("Decoder", _DECODERS)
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

    def _request(self) -> ChunkerRequest:
        key, paths = self.options.key, self.options.paths
        corpus, corrections = self._state.corpus, self._state.corrections
        order = ChunkerConfig(
            self._chunker,
            model=paths[0] if key == SAVED else None,
            strategy=self.strategy.value,
            iterations=self.rounds.value(),
            viterbi=self.decoder.value,
        )
        if key == _DONE:
            how = f"trained on {format_count(self._done, 'done sentence')}"
            return ChunkerRequest(order, how, lambda _: done_sentences(corpus, corrections))
        if key == _OPEN_TEXT:
            how = "trained on this text"
            return ChunkerRequest(order, how, lambda _: with_tags(corpus, corrections.tags))
        if key == FILES:
            return ChunkerRequest(order, f"trained on {title_of(paths)}", corpus_loader(paths))
        return ChunkerRequest(order, f"from {paths[0].name}" if paths else "")
