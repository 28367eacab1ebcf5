"""The dialog that applies one correction to other places with the same words or tags."""

from collections.abc import Callable
from itertools import compress

from PySide6.QtWidgets import QDialog, QListView

from engine.application.project.editor import EditError, Editor
from engine.application.project.similar_spans import SentenceSpan
from engine.models.supervision.annotation import Status, spans_cross
from engine.support.formatting import format_count, truncate
from gi_desktop.editing.edits import EditController
from gi_desktop.messages import inform
from gi_desktop.views.check_list import CheckListModel
from gi_desktop.widgets import ValueComboBox, button, caption, column, label, row

_MOST_LISTED = 2000
_WORDS_AROUND = 5
_JOB = "similar"


class SimilarDialog(QDialog):
    def __init__(
        self,
        edits: EditController,
        span: tuple[int, int],
        what: str,
        change: Callable[[Editor, SentenceSpan], None],
    ) -> None:
        super().__init__(edits.window)
        session = edits.session
        self.setWindowTitle("Apply to similar")
        assert session.project is not None and session.current is not None
        self._session, self._project, self._edits = session, session.project, edits
        self._origin, self._change = SentenceSpan(session.current, *span), change
        self._places: list[SentenceSpan] = []
        words = " ".join(self._project.corpus[session.current].words[span[0] : span[1]])
        heading = label(f"Mark places like “{truncate(words)}” as {what}", wrap=True, bold=True)
        kinds = [("words", "the same words", ""), ("tags", "the same tags", "")]
        self.by = ValueComboBox("What must be the same", kinds, lambda _: self._search())
        contexts = [
            (1, "the same tag on each side", ""),
            (2, "the same two tags on each side", ""),
            (0, "anything", ""),
        ]
        self.context = ValueComboBox("Context", contexts, lambda _: self._search())
        self.lines, self.list = CheckListModel(self), QListView()
        self.list.setModel(self.lines)
        self.list.setUniformItemSizes(True)
        self.list.setAlternatingRowColors(True)
        self.list.setAccessibleName("Similar places")
        self.lines.modelReset.connect(self._count)
        self.lines.dataChanged.connect(self._count)
        self.found = label(wrap=True)
        self.apply = button("&Apply", self._apply)
        self.apply.setDefault(True)
        choices = row(
            caption("&With", self.by),
            self.by,
            caption("&between", self.context),
            self.context,
            None,
        )
        ticking = (
            button("&Tick all", lambda: self.lines.tick_all(True)),
            button("Tick &none", lambda: self.lines.tick_all(False)),
        )
        buttons = row(*ticking, None, button("Cancel", self.reject), self.apply)
        self.setLayout(column(heading, choices, (self.list, 1), self.found, buttons, margin=12))
        self.resize(780, 500)
        self.finished.connect(lambda: session.jobs.drop(_JOB))
        self._search()

    def _search(self) -> None:
        by, context = self.by.value, self.context.value
        self._show([], [])
        self.found.setText("Searching…")

        def work(_: object) -> tuple[list[SentenceSpan], list[tuple[str, bool]]]:
            places = self._project.similar(*self._origin, by=by, context=context)
            return places, [self._line(place) for place in places[:_MOST_LISTED]]

        self._session.jobs.start(_JOB, "Searching", work, lambda found: self._show(*found))

    def _line(self, place: SentenceSpan) -> tuple[str, bool]:
        """A place in its context, and whether to tick it."""
        sentence, start, end = place
        words, said = self._project.corpus[sentence].words, self._project.corrections[sentence]
        before, after = (
            words[max(start - _WORDS_AROUND, 0) : start],
            words[end : end + _WORDS_AROUND],
        )
        text = " ".join([f"{sentence + 1}:  ", *before, " [", *words[start:end], "] ", *after])
        if any(spans_cross(chunk, (start, end)) for chunk in said.chunks):
            return f"{text}    (crosses your chunk)", False
        if (start, end) in (*said.rejected, *(chunk[:2] for chunk in said.chunks)):
            return f"{text}    (you have marked this)", False
        return (
            (f"{text}    (sentence is done)", False) if said.status is Status.DONE else (text, True)
        )

    def _show(self, places: list[SentenceSpan], lines: list[tuple[str, bool]]) -> None:
        self._places = places
        self.lines.show(lines)
        cut = f"; the first {len(lines):,} are listed" if len(lines) < len(places) else ""
        none = "There is no other such place. Try “the same tags”, or any context."
        self.found.setText(f"{format_count(len(places), 'other place')}{cut}." if places else none)

    def _ticked(self) -> list[SentenceSpan]:
        return list(compress(self._places, self.lines.ticks))

    def _count(self) -> None:
        count = len(self._ticked())
        self.apply.setText(f"&Apply to {count:,}")
        self.apply.setEnabled(count > 0)

    def _apply(self) -> None:
        project, change, places = self._project, self._change, self._ticked()
        window, right_of_way = self.parentWidget(), self._edits.session.jobs.ui_priority

        def change_all() -> list[str]:
            refusals = []
            with project.one_step("Apply to similar"):
                for place in places:
                    right_of_way.yield_to_ui()
                    try:
                        change(project.edit(place.sentence), place)
                    except EditError as error:
                        refusals.append(f"Sentence {place.sentence + 1}: {error}")
            return refusals

        def tell(refusals: list[str]) -> None:
            if refusals and window:
                heading = f"{format_count(len(refusals), 'place')} could not be changed."
                inform(window, heading, "\n".join(refusals))

        self.accept()
        self._edits.run_in_bulk(change_all, tell)
