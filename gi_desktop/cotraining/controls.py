"""Controls that choose the co-training data: labelled trees, unlabelled text and a dictionary."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFileDialog, QGridLayout, QSpinBox, QWidget

from engine.models.ltag.datasets import MIN_TREES
from engine.models.ltag.options import CotrainingOptions
from engine.models.supervision.annotation import Status
from engine.support.formatting import truncate
from engine.support.options import parse_options
from gi_desktop.cotraining.tasks import CotrainingRequest, DatasetSource
from gi_desktop.dialogs.form import FormDialog
from gi_desktop.dialogs.option_fields import OptionFields
from gi_desktop.file_dialogs import choose_open_paths
from gi_desktop.state import SessionState
from gi_desktop.widgets import ValueComboBox, caption, plain_tooltip, row


class CotrainingOptionsDialog(FormDialog):
    def __init__(
        self,
        parent: QWidget,
        options: CotrainingOptions,
        seed: int,
        chosen: Callable[[CotrainingOptions, int], object],
    ) -> None:
        super().__init__(parent)
        grid = OptionFields(options, seed, wrap=False)
        self.fields, self.seed = grid.fields, grid.seed
        self.arrange(
            "Options: co-training",
            grid,
            lambda: chosen(
                parse_options(CotrainingOptions, grid.changed_texts()), grid.seed.value()
            ),
            lambda: grid.show_values(CotrainingOptions(), 0),
        )


Item = tuple[object, str, str]
_BROWSING = [
    (QFileDialog.FileMode.ExistingFile, "A file…", ""),
    (QFileDialog.FileMode.Directory, "A folder…", ""),
]
_FIRST_GOLD = (
    DatasetSource.FIRST_GOLD,
    "The first gold trees",
    "The first trees of the open corpus.",
)
_UNLABELLED = [
    (
        DatasetSource.THE_REST,
        "The rest of this corpus",
        "Only words and tags are read, never trees.",
    ),
    (None, "None (the baseline)", "Learn from the labelled trees alone."),
]
_DICTIONARY = [
    (None, "None (no more gold)", "Words get their trees from the labelled part and from parses."),
    (
        DatasetSource.UNLABELLED_GOLD,
        "Gold of the unlabelled part",
        "As in the paper: the gold trees of the unlabelled text say which elementary trees each "
        "word may take. For experiments only, since text that needs parsing has no such trees.",
    ),
]


class DatasetChoice(ValueComboBox):
    """A combo box of fixed data sources, plus any file or folder. ``part`` is the chosen one."""

    changed = Signal()

    def __init__(self, name: str, items: list[Item]) -> None:
        super().__init__(name, chosen=self._chosen)
        self.setSizeAdjustPolicy(
            ValueComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.setMinimumContentsLength(12)
        self.part: DatasetSource | Path | None = None
        self.list_sources(items, items[0][0] if items else None)

    def list_sources(self, items: list[Item], part: object) -> None:
        self._items = items
        self.part = part if isinstance(part, DatasetSource | Path) else None
        own = [(part, truncate(part.name, 30), str(part))] if isinstance(part, Path) else []
        self.offer([*items, *own, *_BROWSING])
        self.show_value(self.part)

    def _chosen(self, value: object) -> None:
        if isinstance(value, QFileDialog.FileMode):
            self.show_value(self.part)
            choose_open_paths(
                self, self.accessibleName(), lambda paths: self._chosen(paths[0]), value
            )
        else:
            self.list_sources(self._items, value)
            self.changed.emit()


class DatasetControls(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.options, self.seed = CotrainingOptions(), 0
        self.labelled = DatasetChoice("Labelled trees", [])
        self.unlabelled = DatasetChoice("Unlabelled text", [*_UNLABELLED])
        self.dictionary = DatasetChoice("Gold tree dictionary", [*_DICTIONARY])
        self.first = QSpinBox(minimum=1)
        self.first.setAccessibleName("Number of gold trees")
        self.first.setToolTip(plain_tooltip("How many trees to learn from. The others are scored."))
        self.first.valueChanged.connect(lambda: self.changed.emit())
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        for at, choice in enumerate((self.labelled, self.unlabelled, self.dictionary)):
            grid.addWidget(caption(choice.accessibleName(), choice), 0, at)
            grid.addLayout(row((choice, 1), *([] if at else [self.first])), 1, at)
            grid.setColumnStretch(at, 4 if at else 5)
            choice.changed.connect(self._chosen)

    def request(self) -> CotrainingRequest:
        others = self.unlabelled.part, self.dictionary.part
        return CotrainingRequest(
            self.labelled.part, self.first.value(), *others, self.options, self.seed
        )

    def show_for(self, state: SessionState | None, is_new_corpus: bool) -> None:
        gold = int(state.corpus.has_tree.sum()) if state else 0
        annotations = state.corrections.annotations.values() if state else ()
        done = sum(annotation.status is Status.DONE for annotation in annotations)
        help = "The induced trees of the sentences that you have marked as done."
        items: list[Item] = [_FIRST_GOLD] if gold else []
        items.append((DatasetSource.FINISHED, f"Finished trees ({done:,})", help))
        self.labelled.list_sources(items, items[0][0] if is_new_corpus else self.labelled.part)
        if is_new_corpus:
            self.first.setMaximum(max(gold, 1))
            self.first.setValue(max(gold // 4, MIN_TREES))
        self.first.setVisible(self.labelled.part is DatasetSource.FIRST_GOLD)

    def _chosen(self) -> None:
        self.first.setVisible(self.labelled.part is DatasetSource.FIRST_GOLD)
        self.changed.emit()
