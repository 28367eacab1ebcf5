"""The Grammar page for Separators: each tag's class and its counts, and a way to reclassify it."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView, QGridLayout, QWidget

from engine.models.induction.separators.model import SeparatorModel, TagClass, TagClassEntry
from gi_desktop.session import Session
from gi_desktop.views.text_table import TextTable
from gi_desktop.widgets import ValueComboBox, button, caption, column, label, row

_HELP = {
    TagClass.SEPARATOR: "Starts a new level of the tree, as verbs and prepositions do.",
    TagClass.OPENER: "A sub-separator that starts a group, as determiners do.",
    TagClass.CLOSER: "A sub-separator that ends a group, as nouns do.",
    TagClass.EXPANDER: "Stays inside a group, as adjectives do.",
}
_ROLES = {
    TagClass.SEPARATOR: "start a new level",
    TagClass.OPENER: "start a group",
    TagClass.CLOSER: "end a group",
    TagClass.EXPANDER: "stay inside a group",
}
_HEAD_FINAL = (
    " This corpus is taken as head-final: sentences are read from the end, and so are the pair, "
    "its sides and the classes here. Options > Direction changes that."
)
_TOP = Qt.AlignmentFlag.AlignTop
_HEADINGS = (
    "Tag",
    "Class",
    "Count",
    "Left\noutside",
    "Left\ninside",
    "Right\noutside",
    "Right\ninside",
    "Why",
)
_MOVES = [f"{target}s" for target in TagClass]


class SeparatorsPage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._entries: list[TagClassEntry] = []
        self.minimum = label(bold=True)
        self.explanation = label(wrap=True)
        self.classes = ValueComboBox("Classes", chosen=self._classes_chosen)
        self.members = {target: label(wrap=True) for target in TagClass}
        overview = QGridLayout()
        overview.setColumnStretch(2, 1)
        overview.setHorizontalSpacing(14)
        for at, (target, members) in enumerate(self.members.items()):
            overview.addWidget(label(f"{target.capitalize()}s", bold=True), at, 0, _TOP)
            overview.addWidget(label(_ROLES[target]), at, 1, _TOP)
            overview.addWidget(members, at, 2)
        self.table = TextTable("Tags and their classes", _HEADINGS)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.table.selectionModel().selectionChanged.connect(self._enable)
        self.move_to = {
            target: button(target.capitalize(), partial(self._move, target), _HELP[target])
            for target in TagClass
        }
        self.reset = button("Undo all moves", self._forget_moves)
        top = row(self.minimum, None, caption("Cl&asses", self.classes), self.classes)
        moving = row(label("Move the selected tags to"), *self.move_to.values(), None, self.reset)
        self.setLayout(column(top, self.explanation, overview, (self.table, 1), moving, margin=10))

    def show_model(self, model: SeparatorModel) -> None:
        left, right, frequency = model.minimum
        self.minimum.setText(
            f"Minimum constituent: {left} + {right} ({frequency:,} times)"
            if frequency
            else "There is no minimum constituent: no two different tags stand side by side."
        )
        self.explanation.setText(
            f"Each tag is counted where it stands just outside and just inside this pair: before "
            f"or after {left} on the left, and after or before {right} on the right. Nouns "
            f"({' '.join(model.tagset.nouns) or 'none'}) count as one tag, and the first separator "
            f"that is a verb ({' '.join(model.tagset.verbs) or 'none'}) splits the sentence."
            + _HEAD_FINAL
            * model.head_final
        )
        presets = [("induced", "Learned from this corpus", "")]
        if model.tagset.published:
            presets.append(("published", "As published", "Santamaría and Araujo's, for WSJ10."))
        self.classes.offer(presets)
        self.classes.show_value(self._session.settings.method_options().classes)
        for target, members in self.members.items():
            tags = [entry.tag for entry in model.entries if entry.used is target]
            members.setText("  ".join(tags[:60]) + (" …" if len(tags) > 60 else "") or "none")
        selected = [self._entries[at].tag for at in self.table.selected_rows()]
        self._entries = sorted(model.entries, key=lambda entry: -entry.count)
        moves = self._session.settings.method_options().moves()
        self.table.show_rows([_cells(entry, entry.tag in moves) for entry in self._entries])
        for at, entry in enumerate(self._entries):
            if entry.tag in selected[:1]:
                self.table.select_row(at)
        self.reset.setEnabled(bool(moves))
        self._enable()

    def _enable(self) -> None:
        for each in self.move_to.values():
            each.setEnabled(bool(self.table.selected_rows()))

    def _classes_chosen(self, classes: str) -> None:
        self._session.change(options={**self._session.settings.options, "classes": classes})

    def _move(self, target: TagClass) -> None:
        moves = self._session.settings.method_options().moves()
        moves.update((self._entries[at].tag, target) for at in self.table.selected_rows())
        lists = {f"{to}s": " ".join(tag for tag in moves if moves[tag] is to) for to in TagClass}
        self._session.change(options=self._other_options() | {k: v for k, v in lists.items() if v})

    def _forget_moves(self) -> None:
        self._session.change(options=self._other_options())

    def _other_options(self) -> dict[str, str]:
        return {k: v for k, v in self._session.settings.options.items() if k not in _MOVES}


def _cells(entry: TagClassEntry, moved: bool) -> tuple[object, ...]:
    why = entry.reason
    if moved or entry.used is not entry.learned:
        why = f"{'moved by you' if moved else 'as published'}; the counts say {entry.learned}"
    return (entry.tag, str(entry.used), entry.count, *entry.left, *entry.right, why)
