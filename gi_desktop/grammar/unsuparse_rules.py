"""The Grammar page for unsuParse+: its rules in order, above a replay on the current sentence."""

from PySide6.QtCore import Qt

from engine.models.induction.unsuparse.model import RuleModel
from engine.models.induction.unsuparse.rules import UnsuparseRule
from engine.support.formatting import format_count
from gi_desktop.grammar.unsuparse_replay import RuleReplay
from gi_desktop.session import Session
from gi_desktop.views.persistent_layout import PersistentSplitter
from gi_desktop.views.text_table import TextTable
from gi_desktop.widgets import ElidedLabel, column, label, panel, row

_HEADINGS = ("#", "Rule", "Significance", "Head", "Count", "Examples")


class UnsuParseRulesPage(PersistentSplitter):
    def __init__(self, session: Session) -> None:
        super().__init__("rules over replay", (1000, 1150), vertical=True)
        self._model: RuleModel | None = None
        self.summary, self.ending = label(bold=True), ElidedLabel(Qt.AlignmentFlag.AlignRight)
        self.table = TextTable("Rules in the order of learning", _HEADINGS)
        self.replay = RuleReplay(session)
        top = row(self.summary, (self.ending, 1))
        self.hold(panel(column(top, (self.table, 1), self.table.detail, margin=10)), self.replay)
        self.table.selectionModel().selectionChanged.connect(self._replay_to_selection)
        self.replay.reached.connect(self._select)
        self._following = False

    def show_model(self, model: RuleModel) -> None:
        if model is not self._model:
            self._model = model
            self.summary.setText(
                f"{format_count(len(model.rules), 'rule')}, in the order of learning"
            )
            self.ending.show_text(f"Learning ended because {model.stop}.")
            self.table.show_rows(
                [_cells(model, rule, number) for number, rule in enumerate(model.rules, 1)],
                [_explain_rule(model, rule) for rule in model.rules],
            )
            if not model.rules:
                self.table.detail.setText("Open more sentences, or raise the length limit.")
        self.replay.show_model(model)

    def _replay_to_selection(self) -> None:
        if not self._following and (rows := self.table.selected_rows()):
            self.replay.go_to(rows[0])

    def _select(self, rule: int) -> None:
        self._following = True
        if rule < 0:
            self.table.clearSelection()
        else:
            self.table.select_row(rule)
        self._following = False


def _cells(model: RuleModel, rule: UnsuparseRule, number: int) -> tuple[object, ...]:
    head = model.names[rule.label] if rule.is_endocentric else "none"
    examples = " · ".join(rule.examples)
    return (number, model.format_rule(rule), rule.significance, head, rule.frequency, examples)


def _explain_rule(model: RuleModel, rule: UnsuparseRule) -> str:
    name, cosine = model.names[rule.label], f"cosine {rule.similarity:.2f}"
    if rule.is_endocentric:
        why = f"Endocentric: it stands where its head {name} does ({cosine})."
        if model.labels[rule.label] != name:
            why += f" Trees call it {model.labels[rule.label]}."
    elif rule.similarity:
        why = f"It has no head, but stands where the earlier phrase {name} does ({cosine})."
    else:
        why = "It stands where no part of it and no earlier phrase does, so its label is new."
    if rule.gap:
        why += (
            f" Up to {format_count(rule.gap, 'word or phrase', 'words or phrases')} may fill the "
            "gap."
        )
    return f"{model.format_rule(rule)}. {why}"
