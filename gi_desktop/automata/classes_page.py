"""The Verb classes page: clusters of verbs that take the same subcategorisation frames."""

from PySide6.QtWidgets import QLineEdit, QSpinBox

from engine.data.corpus.normal_form import compose
from engine.data.formats.staging import stage_text
from engine.models.automata.complements import VerbOccurrence, find_verb_occurrences
from engine.models.automata.verb_classes import (
    HEADINGS,
    MAX_VERBS,
    MIN_USES,
    VerbClass,
    classes_as_csv,
    cluster_verbs,
)
from engine.support.formatting import format_count
from gi_desktop.automata.page import AutomataPage, AutomatonSelection
from gi_desktop.automata.study import AutomataStudy, CorpusSamples
from gi_desktop.file_dialogs import save_in_a_job
from gi_desktop.jobs import Report
from gi_desktop.views.text_table import TextTable
from gi_desktop.widgets import button, caption, column, label, row


class ClassesPage(AutomataPage):
    """The lower table has the typical frames of the class that is selected in the upper one."""

    def __init__(self, focus: AutomatonSelection) -> None:
        super().__init__(focus)
        self._classes: list[VerbClass] = []
        self._shown: list[int] = []
        self._uses: tuple[CorpusSamples, list[VerbOccurrence]] | None = None
        self.verb = QLineEdit(placeholderText="Find a verb")
        self.verb.setAccessibleName("Find a verb")
        self.verb.setMaximumWidth(200)
        self.verb.textChanged.connect(self._show_classes)
        self.count = QSpinBox(maximum=MAX_VERBS)
        self.count.setSpecialValueText("automatic")
        self.count.setKeyboardTracking(False)
        self.count.setAccessibleName("Number of classes")
        self.count.valueChanged.connect(self.refresh)
        self.table = TextTable("Verb classes", ["Class", "Size", "Uses", "Main frames", "Verbs"])
        self.frames = TextTable("Typical frames", HEADINGS[1:5])
        self.table.model().modelReset.connect(self._show_frames)
        self.table.selectionModel().selectionChanged.connect(self._show_frames)
        for table, act in ((self.table, self._list_class), (self.frames, self._list_frame)):
            table.clicked.connect(act)
            table.row_chosen.connect(act)
        self.heading, self.note = label(bold=True), label(wrap=True)
        self.export = button("Export…", self._export, "Save all the classes as CSV.")
        tools = row(self.verb, caption("Classes", self.count), self.count, None, self.export)
        tables = (self.table, 3), self.heading, (self.frames, 2)
        self.setLayout(column(tools, *tables, self.note, margin=6))

    def say(self, text: str) -> None:
        self._classes = []
        self._show_classes()
        self.note.setText(text)

    def show_study(self, study: AutomataStudy) -> None:
        data, count, known = study.data, self.count.value() or None, self._uses

        def work(report: Report) -> tuple[list[VerbOccurrence], list[VerbClass]]:
            is_known = known and known[0] is data
            uses = (
                known[1]
                if known and is_known
                else find_verb_occurrences(data.corpus, data.rules, report)
            )
            return uses, cluster_verbs(data.corpus, uses, count, report)

        if self.is_new(data, count):
            self.say("Clustering the verbs…")
            self.work("Clustering", work, lambda found: self._arrived(data, *found))

    def _arrived(
        self, data: CorpusSamples, uses: list[VerbOccurrence], classes: list[VerbClass]
    ) -> None:
        self._uses, self._classes = (data, uses), classes
        self._show_classes()
        verbs = format_count(sum(len(each.verbs) for each in classes), "verb")
        self.note.setText(
            f"{verbs} in {format_count(len(classes), 'class', 'classes')}. A frame has no subject "
            "or adjuncts, and its optional parts are in parentheses. Click a class or a frame to "
            "list its sentences."
            if classes
            else f"No verb occurs {MIN_USES} times. That takes a larger corpus, and verb tags "
            "under Corpus > Tagset."
        )

    def _show_classes(self) -> None:
        start, rows = compose(self.verb.text().strip()).casefold(), []
        for number, each in enumerate(self._classes, 1):
            if found := [verb for verb in each.verbs if verb.casefold().startswith(start)]:
                verbs = ", ".join(dict.fromkeys([*found, *each.verbs]))
                rows.append((number, len(each.verbs), each.uses, each.title, verbs))
        self._shown = [number - 1 for number, *_ in rows]
        self.table.show_rows(rows)
        self.export.setEnabled(bool(self._classes))
        if rows:
            self.table.select_row(0)
        self._show_frames()

    def _selected(self) -> int | None:
        return next((self._shown[row] for row in self.table.selected_rows()), None)

    def _show_frames(self) -> None:
        at = self._selected()
        frames = () if at is None else self._classes[at].frames
        self.heading.setText("" if at is None else f"Typical frames of class {at + 1}")
        self.frames.show_rows([(f.title, f.times, f.share, f.example) for f in frames])

    def _list_class(self) -> None:
        if (study := self.focus.study) and (at := self._selected()) is not None:
            self.focus.list_sentences(f"Verb class {at + 1}", study, self._classes[at].sentences)

    def _list_frame(self) -> None:
        if (study := self.focus.study) and (at := self._selected()) is not None:
            for frame in (self._classes[at].frames[line] for line in self.frames.selected_rows()):
                title = f"Verb class {at + 1}: {frame.title}"
                self.focus.list_sentences(title, study, frame.sentences)

    def _export(self) -> None:
        text = classes_as_csv(self._classes)
        save_in_a_job(
            self,
            self.jobs,
            "verb classes",
            {".csv": "CSV"},
            lambda path: stage_text(path, text, "utf-8-sig").commit(),
        )
