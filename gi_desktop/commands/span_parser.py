"""Commands that configure the span parser: its encoder, a seed treebank or a seed model."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtWidgets import QFileDialog, QWidget

from engine.application.analysis.models import add_seeds
from engine.application.analysis.scope import Scope
from engine.application.analysis.settings import Settings
from engine.application.review.cross_validation import TrainingSet
from engine.application.review.encoder_trial import EncoderTrial, try_encoder
from engine.data.formats.reading import read_corpus
from engine.models.encoders.download import describe_encoder, download_encoder
from engine.models.encoders.locations import (
    RECOMMENDED_ENCODERS,
    EncoderListing,
    download_folder,
    find_encoder,
    is_hub_name,
)
from engine.models.encoders.vectors import encode_sentences
from engine.models.induction.span import METHOD
from engine.support.formatting import format_count
from gi_desktop.commands.opening import summarise_problems
from gi_desktop.dialogs.encoder import EncoderDialog
from gi_desktop.file_dialogs import choose_open_paths
from gi_desktop.jobs import Report
from gi_desktop.messages import ask, inform, show_dialog, show_failure
from gi_desktop.session import Session
from gi_desktop.views.notices import NoticeBar

_JOB = "encoder"


class SpanParserCommands:
    def __init__(self, window: QWidget, session: Session, notices: NoticeBar) -> None:
        self._window, self._session, self._notices = window, session, notices
        session.training.failed.connect(self._show_failure)
        session.model_changed.connect(lambda: notices.post("training", ""))
        session.state_changed.connect(self._show_seeds)

    @property
    def _settings(self) -> Settings:
        now = self._session.settings
        return now if now.method == METHOD.name else replace(now, method=METHOD.name, options={})

    def _show_failure(self, cause: str) -> None:
        again = {"Try again": lambda: self._session.use_method(METHOD.name)}
        self._notices.post("training", f"{cause} Your work is saved, and you can go on.", again)

    def choose_encoder(self) -> None:
        current = self._settings.options.get("encoder", "")
        use, test = (partial(self._obtain, then) for then in (self._use_encoder, self._test))
        show_dialog(EncoderDialog(self._window, current, use, test))

    def _obtain(self, then: Callable[[str], object], name: str) -> None:
        """Load an encoder and call ``then``. Before a download, show its size and licence."""
        failed = partial(show_failure, self._window, f"The encoder {name} cannot be used.")

        def fetch(report: Report) -> str:
            download_encoder(name, report)
            encode_sentences(name, [["a"]], report)
            return name

        def start(title: str = "Downloading the encoder") -> None:
            self._notices.post("encoder", "")
            self._session.jobs.start(_JOB, title, fetch, then, failed, stopped)

        def stopped() -> None:
            text = f"The download of {name} was stopped. What had arrived is kept."
            self._notices.post("encoder", "" if find_encoder(name) else text, {"Go on": start})

        def confirm(offer: EncoderListing) -> None:
            facts = (
                f"Size: {offer.size / 1e6:,.0f} MB\nLicence: {offer.licence}\nFrom: Hugging Face"
            )
            text = f"{facts}\nTo: {download_folder(name)}"
            ask(self._window, f"Download {name}?", text, {"Download": start})

        if not name:
            then(name)
        elif find_encoder(name) or not is_hub_name(name):
            start("Loading the encoder")
        elif offered := [offer for offer in RECOMMENDED_ENCODERS if offer.name == name]:
            confirm(offered[0])
        else:
            work = partial(describe_encoder, name)
            self._session.jobs.start(
                _JOB, "Asking the model hub", lambda _: work(), confirm, failed
            )

    def _use_encoder(self, name: str) -> None:
        if project := self._session.project:
            options = {**self._settings.options, "encoder": name}
            settings = replace(self._settings, options={k: v for k, v in options.items() if v})
            # Train afresh: earlier models may lack this encoder because it was not available.
            project.use(project.scope.with_model(None).without_cached_models(), settings)

    def _test(self, name: str) -> None:
        state, settings = self._session.state, self._settings
        if state is None:
            return

        def work(report: Report) -> EncoderTrial:
            scope = state.scope.with_seeds(None)
            finished = np.array(list(state.corrections.take(scope.indices).finished), np.int64)
            return try_encoder(
                TrainingSet.of(scope, settings, state.corrections, report), finished, name
            )

        def done(trial: EncoderTrial) -> None:
            use = {"Use it": partial(self._use_encoder, name)}
            is_in_use = self._session.settings.options.get("encoder") == name
            self._notices.post("encoder", f"{Path(name).name}. {trial}", {} if is_in_use else use)

        failed = partial(show_failure, self._window, "The encoder could not be tried.")
        self._session.jobs.start(_JOB, "Trying the encoder", work, done, failed)

    def choose_treebank(self) -> None:
        many = QFileDialog.FileMode.ExistingFiles
        choose_open_paths(
            self._window, "Learn from another treebank", partial(self._seed, True), many
        )

    def choose_model(self) -> None:
        choose_open_paths(self._window, "Start from a saved model", partial(self._seed, False))

    def _seed(self, is_treebank: bool, paths: list[Path]) -> None:
        state, settings = self._session.state, self._settings
        if state is None:
            return

        def work(report: Report) -> tuple[Scope, Settings]:
            trees = read_corpus(paths, progress=report) if is_treebank else None
            model = None if is_treebank else paths[0]
            return add_seeds(Scope(state.corpus), settings, trees, model)

        def done(found: tuple[Scope, Settings]) -> None:
            if project := self._session.project:
                now, trees = project.scope.with_model(None), found[0].seed_trees
                self._notices.post("companion", summarise_problems(trees.problems if trees else ()))
                seeds = trees or now.seed_trees, found[0].seed_model or now.seed_model
                project.use(now.with_seeds(*seeds), found[1])

        failed = partial(show_failure, self._window, f"{paths[0].name} cannot be used.")
        self._session.jobs.start("open", "Opening", work, done, failed)

    def forget_seeds(self) -> None:
        project = self._session.project
        if project and (project.scope.seed_trees or project.scope.seed_model):
            project.use(project.scope.with_seeds(None), project.settings)
        else:
            inform(self._window, "The parser learns from your own trees alone already.")

    def _show_seeds(self) -> None:
        state, parts = self._session.state, []
        if state and state.settings.method == METHOD.name:
            if trees := state.scope.seed_trees:
                count = format_count(int(trees.has_tree.sum()), "tree")
                parts.append(f"also learns from {count} of {Path(trees[0].file).name}")
            if model := state.scope.seed_model:
                parts.append(f"builds on the model {Path(model.file).name}")
        text = f"The parser {' and '.join(parts)}." if parts else ""
        self._notices.post("seeds", text, {"Use my trees alone": self.forget_seeds})
