"""The Rules page: the automata written as the meta-rules and pseudo-rules of a PCW grammar."""

from pathlib import Path

from PySide6.QtWidgets import QCheckBox

from engine.data.formats.staging import stage_text
from engine.models.automata.grammar import (
    GRAMMAR_FORMATS,
    PcwRule,
    grammar_writer,
    pcw_rules,
    rules_of,
)
from engine.support.formatting import format_count
from gi_desktop.automata.page import AutomataPage, AutomatonSelection
from gi_desktop.automata.study import AutomataStudy
from gi_desktop.file_dialogs import save_in_a_job
from gi_desktop.views.text_table import FormattedFloat, TextTable
from gi_desktop.widgets import button, column, label, row

_NOTATION = (
    "A pseudo-rule puts a head between two variables, which stand for all that may come to its "
    "left and right. A meta-rule is a rule for such a variable: it says what may fill it. "
    "NN/L2 is state 2 of NN's left automaton, and ε is nothing."
)


class PcwRulesPage(AutomataPage):
    def __init__(self, focus: AutomatonSelection) -> None:
        super().__init__(focus)
        self.table = TextTable("Rules of the grammar", ("Kind", "Head", "Body", "Probability"))
        self.whole = QCheckBox("Whole grammar")
        self.whole.setAccessibleName("Show the whole grammar")
        self.whole.toggled.connect(self.refresh)
        self.count = label()
        self.export = button(
            "Export…", self._export, "Save it all, as it is or as a PCFG for NLTK."
        )
        tools = row(self.whole, self.count, None, self.export)
        self.setLayout(column(tools, (self.table, 1), label(_NOTATION, wrap=True), margin=6))

    def say(self, text: str) -> None:
        self.table.show_rows([])
        self.count.setText(text)

    def show_study(self, study: AutomataStudy) -> None:
        model, key, whole = study.learned[0].model, self.focus.key, self.whole.isChecked()

        def work(_: object) -> tuple[list[tuple[object, ...]], int]:
            every = pcw_rules(model)
            rules = every if whole else rules_of(every, model, key)
            return list(map(_rule_row, rules)), len(every)

        def arrived(found: tuple[list[tuple[object, ...]], int]) -> None:
            self.table.show_rows(found[0])
            self.count.setText(f"{len(found[0]):,} of {format_count(found[1], 'rule')}")

        if self.is_new(study, key, whole):
            self.work("Listing rules", work, arrived)

    def _export(self) -> None:
        if study := self.focus.study:

            def save(path: Path) -> None:
                stage_text(path, grammar_writer(path)(study.learned[0].model)).commit()

            save_in_a_job(self, self.jobs, "grammar", GRAMMAR_FORMATS, save)


def _rule_row(rule: PcwRule) -> tuple[object, ...]:
    body = " ".join(rule.body) or "ε"
    return f"{rule.kind}-rule", rule.head, body, FormattedFloat(rule.probability, ".6f")
