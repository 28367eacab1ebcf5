"""Text with no tags: paste it in, and tag it with a tagger that is trained on the spot."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from engine.corpus.corpus import Corpus
from engine.corpus.joining import joined
from engine.corpus.layers import with_tags, words_only
from engine.places import resource
from engine.project.project import Project
from engine.samples import LANGUAGES
from engine.tagging.tagger import Tagger, corpus_from_text
from engine.wording import shortened
from gi_desktop.chunking.options import FILES, SAVED, Option
from gi_desktop.chunking.text_dialog import TextDialog
from gi_desktop.chunking.training import reading
from gi_desktop.commands.opening import Opening, problems_in_brief, title_of
from gi_desktop.editing.bulk import change_in_bulk
from gi_desktop.files import save_in_a_job
from gi_desktop.jobs import Report
from gi_desktop.messages import inform, present, show_failure
from gi_desktop.session import Opened, Session
from gi_desktop.views.notices import Notices

_OPEN, _EARLIER, _LATEST, _TOPIC = "open", "earlier", "latest", "tags"
_PASTED = "Pasted text"
_ROUGH = "A few dozen model-labelled sentences. Expect many wrong tags."
_Learning = Callable[[Report], Tagger]


class RawText:
    def __init__(
        self, window: QWidget, session: Session, opening: Opening, notices: Notices
    ) -> None:
        self._window, self._session = window, session
        self._opening, self._notices = opening, notices
        self._earlier: tuple[str, Project] | None = None
        self._latest: tuple[str, Tagger] | None = None
        self._awaited: tuple[Opened, Callable[[], None]] | None = None
        self._is_new = False
        self._draft = ""
        session.corpus_changed.connect(lambda: setattr(self, "_is_new", True))
        session.state_changed.connect(self._greet)

    def paste(self) -> None:
        dialog = self._dialog(pasting=True)
        dialog.text.setPlainText(self._draft)
        dialog.accepted.connect(partial(self._parse, dialog))

    def tag_open_text(self) -> None:
        dialog = self._dialog(pasting=False)
        dialog.accepted.connect(partial(self._retag, dialog))

    def save_tagger(self) -> None:
        if self._latest is None:
            advice = "One is trained by Tools > Paste text and Tools > Tag this text."
            inform(self._window, "There is no tagger to save.", advice)
            return
        save, saved = self._latest[1].save, partial(self._notices.post, "export")
        save_in_a_job(self._window, self._session.jobs, "tagger", {".npz": "Tagger"}, save, saved)

    def _dialog(self, pasting: bool) -> TextDialog:
        options = []
        if self._latest:
            title = f"{shortened(self._latest[0], 40)} (already learned)"
            options.append(Option(_LATEST, title, "The tagger that was used last."))
        if self._earlier:
            is_open = self._earlier[1] is self._session.project
            title = f"{shortened(self._earlier[0], 40)} ({'open' if is_open else 'opened earlier'})"
            option = Option(_OPEN if is_open else _EARLIER, title, "With your corrected tags.")
            options.insert(0, option)
        options += [
            Option(FILES, "Another tagged corpus", "In any format that can be opened."),
            Option(SAVED, "A saved tagger", "From Tools > Save the tagger."),
            *(
                Option(name, f"The {name.capitalize()} sample (rough)", _ROUGH)
                for name in LANGUAGES
            ),
        ]
        dialog = TextDialog(self._window, pasting, options, _OPEN)
        present(dialog)
        return dialog

    def _teacher(self, dialog: TextDialog) -> tuple[str, _Learning]:
        key, paths, latest = dialog.options.key, dialog.options.paths, self._latest
        if key == _LATEST and latest:
            return latest[0], lambda _: latest[1]
        if key == SAVED:
            return paths[0].name, lambda _: Tagger.load(paths[0])
        if key in (_OPEN, _EARLIER) and self._earlier:
            name, read = self._earlier[0], _as_corrected(self._earlier[1])
        elif key == FILES:
            name, read = title_of(paths), reading(paths)
        else:
            name, read = f"{key.capitalize()} sample", reading([resource("samples", f"{key}.mrg")])
        return name, lambda report: Tagger.trained(read(report).text, report)

    def _parse(self, dialog: TextDialog) -> None:
        self._draft = text = dialog.text.toPlainText()
        project, counts = self._session.project, []
        together = dialog.together.isEnabled() and dialog.together.isChecked()
        others = _as_corrected(project) if project and together else None

        def make(tagger: Tagger, report: Report) -> Corpus:
            pasted = tagger.tagged(corpus_from_text(text), report)
            counts.append(len(pasted))
            parts = [pasted, words_only(others(report))] if others else [pasted]
            return joined(parts).with_tagset(tagger.tagset)

        def arrived() -> None:
            self._draft = ""
            if others:
                self._session.show_only(_PASTED, np.arange(counts[0]))
            if self._session.state:
                self._notices.post(
                    "reading", problems_in_brief(self._session.state.corpus.problems)
                )

        self._start(dialog, _PASTED, make, arrived)

    def _retag(self, dialog: TextDialog) -> None:
        old, opened = self._session.project, self._session.opened
        if old is None or opened is None:
            return

        def carry_over() -> None:
            if project := self._session.project:
                changes = {
                    (annotator, at): annotation
                    for annotator, corrections in old.history.by_annotator.items()
                    for at, annotation in corrections.annotations.items()
                }
                record = partial(project.history.record, "Carry over the corrections", changes)
                heading = f"Your corrections are still in {opened.title}, but not here."
                failed = partial(show_failure, self._window, heading)
                change_in_bulk(self._window, self._session, record, failed=failed)

        title = f"{opened.title.removesuffix(', tagged')}, tagged"
        self._start(dialog, title, lambda tagger, at: tagger.tagged(old.corpus, at), carry_over)

    def _start(
        self,
        dialog: TextDialog,
        title: str,
        make: Callable[[Tagger, Report], Corpus],
        arrived: Callable[[], None],
    ) -> None:
        name, learn = self._teacher(dialog)

        def work(report: Report) -> tuple[Tagger, Corpus]:
            tagger = learn(report)
            return tagger, make(tagger, report)

        def done(made: tuple[Tagger, Corpus]) -> None:
            self._latest, self._awaited = (name, made[0]), (Opened((), title), arrived)
            self._opening.adopt(self._awaited[0], lambda _: made[1])

        failed = partial(show_failure, self._window, "The text could not be tagged.")
        # Of the same kind as opening, so that opening something else supersedes it.
        self._session.jobs.start("open", "Tagging", work, done, failed)

    def _greet(self) -> None:
        """Once for each corpus that is opened."""
        project, opened = self._session.project, self._session.opened
        if not (self._is_new and project and opened):
            return
        self._is_new, awaited, self._awaited = False, self._awaited, None
        if awaited and awaited[0] is opened and self._latest:
            text = f"The tags are automatic, and some will be wrong. Source: {self._latest[0]}."
            self._notices.post(_TOPIC, text)
            QTimer.singleShot(0, self._window, awaited[1])
        elif project.corpus.text.tagged_share:
            self._earlier = opened.title, project


def _as_corrected(project: Project) -> Callable[[Report], Corpus]:
    corpus, corrections = project.corpus, project.corrections
    return lambda _: with_tags(corpus, corrections.tags)
