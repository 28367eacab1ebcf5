"""A slider that replays the unsuParse+ rules on the current sentence, one at a time."""

from bisect import bisect_right

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QSlider, QWidget

from engine.application.drawing.marked_tree import MarkedTree
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.layers import with_trees
from engine.data.corpus.spans import Spans
from engine.data.corpus.text import Text
from engine.models.induction.unsuparse.model import RuleModel
from engine.models.induction.word_classes import WordClassModel
from engine.models.supervision.strategies import parse_with_chunks
from gi_desktop.session import Session
from gi_desktop.views.lazy_page import LazyPage
from gi_desktop.views.linked_trees import LinkedTrees
from gi_desktop.widgets import button, caption, column, plain_tooltip, row

_NO_SENTENCE = "Choose a sentence in the list to see how the rules build its tree."


class RuleReplay(LazyPage, QWidget):
    """Each slider position is a rule that applies to the sentence.

    ``reached`` carries that rule's index in the grammar, or -1 for the position before any rule.
    """

    reached = Signal(int)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._model: RuleModel | None = None
        self._sentence: tuple[Corpus, Text] | None = None
        self._used: list[int] = []
        self._shown: object = None
        self.slider = QSlider(Qt.Orientation.Horizontal, tickInterval=1)
        self.slider.setAccessibleName("Replay step")
        self.slider.setToolTip(plain_tooltip("Each notch is a rule that applies to this sentence."))
        self.slider.setTickPosition(QSlider.TickPosition.TicksBelow)
        self.slider.setPageStep(1)
        self.slider.valueChanged.connect(self._moved)
        self.trees = LinkedTrees("replay", "Unused", "Replayed")
        self.trees.left.widget.hide()
        self.step = self.trees.right.summary
        fit = button("Fit", self.trees.fit, "Show the whole tree")
        controls = row(caption("&Replay", self.slider), (self.slider, 1), fit)
        controls.setContentsMargins(10, 0, 10, 0)
        self.setLayout(column(controls, (self.trees, 1)))
        session.sentence_changed.connect(self.refresh)

    def show_model(self, model: RuleModel) -> None:
        self._model = model
        self.refresh()

    def go_to(self, rule: int) -> None:
        """Show the tree after the grammar's rules up to and including this one are applied."""
        with QSignalBlocker(self.slider):
            self.slider.setValue(bisect_right(self._used, rule))
        self._draw()
        if self._sentence and rule not in self._used:
            self.step.show_text(f"Rule {rule + 1} does not apply here. {self.step.text()}")

    def fill(self) -> None:
        preview, model = self._session.preview, self._model
        if self._shown == (preview, model):
            return
        self._shown, self._sentence, self._used = (preview, model), None, []
        if preview and model:
            text = preview.tagged.text
            if isinstance(preview.model, WordClassModel):
                text = preview.model.classes.apply(text)
            self._sentence, self._used = (preview.tagged, text), model.rules_used(text)
        with QSignalBlocker(self.slider):
            self.slider.setRange(0, len(self._used))
            self.slider.setValue(len(self._used))
        self.slider.setEnabled(bool(self._used))
        self._draw()

    def _moved(self, step: int) -> None:
        self._draw()
        self.reached.emit(self._used[step - 1] if step else -1)

    def _draw(self) -> None:
        if not (self._sentence and self._model):
            self.trees.show_trees(None, None, ("", _NO_SENTENCE))
            self.step.show_text("")
            return
        (corpus, text), step = self._sentence, self.slider.value()
        so_far = self._model.up_to(self._used[step - 1] + 1 if step else 0)
        spans = parse_with_chunks(so_far, text, Spans.none(1), "correct")
        record = with_trees(corpus, spans).record(0)
        record.tags = [text.tag_names[tag] for tag in text.tags.tolist()]
        whole = so_far.parse(text)
        if len(whole.start) and whole.end[0] - whole.start[0] == text.content_lengths[0]:
            record.labels[0] = whole.names[whole.label[0]]
        self.trees.show_trees(None, MarkedTree(record), ("", ""))
        chunks = self._session.preview and self._session.preview.is_supervised
        self.trees.right.title.setText("Without chunks" if chunks else "This sentence")
        if step:
            rule = f"rule {len(so_far.rules)}, {self._model.format_rule(so_far.rules[-1])}"
            self.step.show_text(f"Step {step} of {len(self._used)}: {rule}")
        else:
            self.step.show_text("Before any rule" if self._used else "No rule applies to it")
