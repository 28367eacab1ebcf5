"""The Verb frames page: the subcategorisation frames that each verb significantly prefers."""

from PySide6.QtWidgets import QLineEdit

from engine.data.formats.staging import stage_text
from engine.models.automata.automaton import LEFT, RIGHT, SIDES
from engine.models.automata.frames import HEADINGS, VerbFrame, find_verb_frames, frames_as_csv
from engine.support.formatting import format_count
from gi_desktop.automata.page import AutomataPage, AutomatonSelection
from gi_desktop.automata.study import AutomataStudy
from gi_desktop.file_dialogs import save_in_a_job
from gi_desktop.views.text_table import TextTable
from gi_desktop.widgets import ValueComboBox, button, caption, column, label, row


class FramesPage(AutomataPage):
    def __init__(self, focus: AutomatonSelection) -> None:
        super().__init__(focus)
        self._frames: list[VerbFrame] = []
        sides = [(SIDES, "both sides", ""), ((LEFT,), "the left", ""), ((RIGHT,), "the right", "")]
        self.sides = ValueComboBox("Sides of the verb", sides, lambda _: self.refresh())
        self.verb = QLineEdit(placeholderText="Find a verb")
        self.verb.setAccessibleName("Find a verb")
        self.verb.setMaximumWidth(200)
        self.verb.textChanged.connect(self._show_rows)
        self.table = TextTable("Verb frames", [*HEADINGS[:6], "Optional", "Example"])
        self.table.row_chosen.connect(self._list_sentences)
        self.note = label(wrap=True)
        self.export = button("Export…", self._export, "Save all the frames as CSV.")
        tools = row(self.verb, caption("Dependents on", self.sides), self.sides, None, self.export)
        self.setLayout(column(tools, (self.table, 1), self.note, margin=6))

    def say(self, text: str) -> None:
        self._frames = []
        self._show_rows()
        self.note.setText(text)

    def show_study(self, study: AutomataStudy) -> None:
        data, sides = study.data, self.sides.value
        if self.is_new(data, sides):
            self.say("Counting frames…")
            tagset = data.corpus.tagset
            self.work(
                "Counting", lambda _: find_verb_frames(data.trees, tagset, sides), self._arrived
            )

    def _arrived(self, frames: list[VerbFrame]) -> None:
        self._frames = frames
        self._show_rows()
        self.note.setText(
            f"{format_count(len(frames), 'frame')} that a verb takes significantly more often than "
            "others do, the surest first. _ is the verb. Double-click one to list its sentences."
            if frames
            else "No verb has a frame significantly more often than the others. That takes a "
            "larger corpus, and verb tags under Corpus > Tagset."
        )

    def _found(self) -> list[VerbFrame]:
        start = self.verb.text().strip().casefold()
        return [frame for frame in self._frames if frame.verb.casefold().startswith(start)]

    def _show_rows(self) -> None:
        frames = self._found()
        helps = [f"{frame.example}\np = {frame.p:.2g}" for frame in frames]
        self.table.show_rows(
            [(*frame[:6], frame.optional, frame.example) for frame in frames], helps
        )

    def _list_sentences(self, row: int) -> None:
        if study := self.focus.study:
            frame = self._found()[row]
            self.focus.list_sentences(f"{frame.verb}: {frame.frame}", study, frame.sentences)

    def _export(self) -> None:
        text = frames_as_csv(self._frames)
        formats = {".csv": "CSV"}
        save_in_a_job(
            self,
            self.jobs,
            "verb frames",
            formats,
            lambda p: stage_text(p, text, "utf-8-sig").commit(),
        )
