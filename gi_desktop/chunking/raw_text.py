"""Commands that paste or add raw text, and tag it with a tagger that is trained on demand."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

import numpy as np
from PySide6.QtWidgets import QFileDialog, QWidget

from engine.application.project.project import Project
from engine.data.corpus.concatenation import concatenate_corpora
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.layers import strip_structure, with_tags
from engine.data.formats.options import ReadingOptions
from engine.data.formats.plain import with_tokenising_options
from engine.data.formats.reading import read_files
from engine.data.samples import TAGGER_LANGUAGES
from engine.models.tagging.tagger import Tagger, corpus_from_text
from engine.support.formatting import format_count, truncate
from engine.support.paths import resource
from gi_desktop.chunking.data_choice import FILES, SAVED, DataOption
from gi_desktop.chunking.text_dialog import TextDialog, TextDialogPurpose
from gi_desktop.chunking.training_dialog import corpus_loader
from gi_desktop.commands.opening import OpenCommands, summarise_problems, title_of
from gi_desktop.editing.bulk_change import change_in_bulk
from gi_desktop.file_dialogs import choose_open_paths, save_in_a_job
from gi_desktop.jobs import Report
from gi_desktop.messages import inform, show_dialog, show_failure
from gi_desktop.session import Session
from gi_desktop.state import OpenedFiles
from gi_desktop.views.notices import NoticeBar

_OPEN, _EARLIER, _LATEST, _NONE, _TOPIC = "open", "earlier", "latest", "none", "tags"
_PASTED = "Pasted text"
_ROUGH = "A few dozen model-labelled sentences. Expect many wrong tags."
_TaggerFactory = Callable[[Report], Tagger | None]
_Made = TypeVar("_Made")


class RawTextCommands:
    def __init__(
        self, window: QWidget, session: Session, opening: OpenCommands, notices: NoticeBar
    ) -> None:
        self._window, self._session = window, session
        self._opening, self._notices = opening, notices
        self._earlier: tuple[str, Project] | None = None
        self._latest: tuple[str, Tagger] | None = None
        self._draft = ""
        session.corpus_changed.connect(self._remember_tagged)

    def paste(self) -> None:
        dialog = self._dialog(TextDialogPurpose.NEW)
        dialog.accepted.connect(partial(self._open_pasted, dialog))

    def add_pasted(self) -> None:
        dialog = self._dialog(TextDialogPurpose.ADD)
        dialog.accepted.connect(partial(self._add_pasted, dialog))

    def add_files(self) -> None:
        def check(opened: OpenedFiles, corpus: Corpus) -> None:
            add = partial(self._add, opened.options, corpus)
            self._opening.checking.check_warnings(opened, corpus, "&Add anyway", add, read)

        def read(opened: OpenedFiles) -> None:
            self._session.jobs.start(
                "open",
                "Reading",
                lambda report: read_files(opened.paths, opened.options, report=report),
                partial(check, opened),
                partial(show_failure, self._window, f"{opened.title} cannot be added."),
            )

        def chosen(paths: list[Path]) -> None:
            if project := self._session.project:
                opened = OpenedFiles(tuple(paths), title_of(paths), project.reading_options())
                self._opening.checking.check_files(opened, "&Add", read)

        choose_open_paths(self._window, "Add files", chosen, QFileDialog.FileMode.ExistingFiles)

    def tag_open_text(self) -> None:
        dialog = self._dialog(TextDialogPurpose.TAG)
        dialog.accepted.connect(
            lambda: self._start(
                self._choose_tagger_source(dialog), lambda tagger, _: tagger, self._retag
            )
        )

    def save_tagger(self) -> None:
        if self._latest is None:
            advice = "One is trained by Tools > Paste text and Tools > Tag this text."
            inform(self._window, "There is no tagger to save.", advice)
            return
        save, saved = self._latest[1].save, partial(self._notices.post, "export")
        save_in_a_job(self._window, self._session.jobs, "tagger", {".npz": "Tagger"}, save, saved)

    def _dialog(self, purpose: TextDialogPurpose) -> TextDialog:
        project, options = self._session.project, []
        is_tagged = bool(project and project.corpus.text.is_tagged)
        if project and (is_tagged or _has_tagged_sentence(project)):
            title = (
                "The tags in this project" if is_tagged else "The sentences that you have tagged"
            )
            options.append(
                DataOption(_OPEN, title, "Only a sentence whose every word has a tag counts.")
            )
        if self._earlier and self._earlier[1] is not project:
            title = f"{truncate(self._earlier[0], 40)} (opened earlier)"
            options.append(DataOption(_EARLIER, title, "With your corrected tags."))
        if self._latest:
            title = f"{truncate(self._latest[0], 40)} (already learned)"
            options.append(DataOption(_LATEST, title, "The tagger that was used last."))
        options += [
            DataOption(FILES, "Another tagged corpus", "In any format that can be opened."),
            DataOption(SAVED, "A saved tagger", "From Tools > Save the tagger."),
            *(
                DataOption(name, f"The {name.capitalize()} sample (rough)", _ROUGH)
                for name in TAGGER_LANGUAGES
            ),
        ]
        if purpose is not TextDialogPurpose.TAG:
            untagged = DataOption(
                _NONE, "Nowhere: leave the words without tags", "You can tag later."
            )
            options.insert(len(options) if is_tagged else 0, untagged)
        dialog = TextDialog(self._window, purpose, options, _OPEN)
        dialog.text.setPlainText(self._draft)
        show_dialog(dialog)
        return dialog

    def _choose_tagger_source(self, dialog: TextDialog) -> tuple[str, _TaggerFactory]:
        """Return the name of the chosen source of tags, and a function that gives its tagger."""
        key, paths, latest = dialog.options.key, dialog.options.paths, self._latest
        project, opened = self._session.project, self._session.opened
        if key == _NONE:
            return "", lambda _: None
        if key == _LATEST and latest:
            return latest[0], lambda _: latest[1]
        if key == SAVED:
            return paths[0].name, lambda _: Tagger.load(paths[0])
        if key == _OPEN and project and opened:
            name, read = opened.title, _corrected_corpus_loader(project)
        elif key == _EARLIER and self._earlier:
            name, read = self._earlier[0], _corrected_corpus_loader(self._earlier[1])
        elif key == FILES:
            name, read = title_of(paths), corpus_loader(paths)
        else:
            name, read = (
                f"{key.capitalize()} sample",
                corpus_loader([resource("samples", f"{key}.mrg")]),
            )
        return name, lambda report: Tagger.train(read(report).text, report)

    def _start(
        self,
        teacher: tuple[str, _TaggerFactory],
        make: Callable[[Tagger | None, Report], _Made],
        use: Callable[[_Made, str], None],
    ) -> None:
        """Train or load a tagger, and apply it, in a job.

        Args:
            teacher: The name of the source of tags, and the function that gives the tagger.
            make: Runs in the job with the tagger, which is None if the text is to stay untagged.
            use: Called with the result of ``make``, and a notice about the automatic tags.
        """
        name, learn = teacher

        def work(report: Report) -> tuple[Tagger | None, _Made]:
            tagger = learn(report)
            return tagger, make(tagger, report)

        def done(outcome: tuple[Tagger | None, _Made]) -> None:
            tagger, made = outcome
            self._latest = (name, tagger) if tagger else self._latest
            use(
                made,
                f"The tags are automatic, and some will be wrong. Source: {name}." * bool(tagger),
            )

        failed = partial(show_failure, self._window, "The text could not be used.")
        # The job's kind is "open", so that opening something else supersedes it.
        self._session.jobs.start("open", "Tagging", work, done, failed)

    def _take_pasted(
        self,
        dialog: TextDialog,
        options: ReadingOptions,
        verb: str,
        use: Callable[[ReadingOptions, Corpus, str], None],
    ) -> None:
        """Let the user check the tokenisation of pasted text, and then tokenise and tag it."""
        self._draft = text = dialog.text.toPlainText()
        teacher = self._choose_tagger_source(dialog)

        def read(chosen: ReadingOptions) -> None:
            def make(tagger: Tagger | None, report: Report) -> Corpus:
                corpus = corpus_from_text(text, options=chosen)
                return tagger.tag(corpus, report) if tagger else corpus

            self._start(teacher, make, partial(use, chosen))

        self._opening.checking.check_text(text, _PASTED.lower(), options, verb, read)

    def _open_pasted(self, dialog: TextDialog) -> None:
        project = self._session.project
        together = dialog.together.isEnabled() and dialog.together.isChecked()
        others = _corrected_corpus_loader(project) if project and together else None

        def adopt(options: ReadingOptions, corpus: Corpus, remark: str) -> None:
            def whole(report: Report) -> Corpus:
                parts = [corpus, strip_structure(others(report))] if others else [corpus]
                return with_tokenising_options(
                    concatenate_corpora(parts).with_tagset(corpus.tagset), options
                )

            def arrived() -> None:
                self._draft = ""
                if others:
                    self._session.show_only(_PASTED, np.arange(len(corpus)))
                self._notices.post(_TOPIC, remark)
                self._notices.post("reading", summarise_problems(corpus.problems))
                self._opening.post_warnings(corpus)

            self._opening.adopt(OpenedFiles((), _PASTED), whole, arrived)

        # Text that joins the open corpus is in the same language, so it is read the same way.
        options = project.reading_options() if project and together else ReadingOptions()
        self._take_pasted(dialog, options, "&Parse", adopt)

    def _add_pasted(self, dialog: TextDialog) -> None:
        def add(options: ReadingOptions, corpus: Corpus, remark: str) -> None:
            self._draft = ""
            self._add(options, corpus, remark)

        if project := self._session.project:
            self._take_pasted(dialog, project.reading_options(), "&Add", add)

    def _add(self, options: ReadingOptions, corpus: Corpus, remark: str = "") -> None:
        if (project := self._session.project) is None:
            return
        first = len(project.corpus)

        def add() -> None:
            project.remember_reading(options)
            project.add_sentences(corpus)

        def added(_: object) -> None:
            self._session.show_only("", None)
            self._session.select(first)
            self._notices.post("reading", summarise_problems(corpus.problems))
            self._opening.post_warnings(corpus)
            receipt = f"Added {format_count(len(corpus), 'sentence')}, from number {first + 1:,}."
            self._notices.post("added", f"{receipt} {remark}".strip())

        change_in_bulk(self._window, self._session, add, added)

    def _retag(self, tagger: Tagger | None, remark: str) -> None:
        if (project := self._session.project) and tagger:
            tag, done = (
                partial(project.tag_text, tagger),
                partial(self._notices.post, _TOPIC, remark),
            )
            change_in_bulk(self._window, self._session, tag, lambda _: done())

    def _remember_tagged(self) -> None:
        project, opened = self._session.project, self._session.opened
        if project and opened and opened.title != _PASTED and project.corpus.text.tagged_share:
            self._earlier = opened.title, project


def _has_tagged_sentence(project: Project) -> bool:
    lengths, annotations = project.corpus.text.lengths, project.corrections.annotations
    return any(len(said.tags) == lengths[at] for at, said in annotations.items())


def _corrected_corpus_loader(project: Project) -> Callable[[Report], Corpus]:
    corpus, corrections = project.corpus, project.corrections
    return lambda _: with_tags(corpus, corrections.tags)
