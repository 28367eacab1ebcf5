"""The base class of ``Project``: its settings, task and scope, kept in step with the document."""

import threading
from collections.abc import Callable
from dataclasses import asdict, replace
from os import PathLike
from pathlib import Path
from typing import Any

from engine.application.analysis.models import add_seeds, fetch_encoder
from engine.application.analysis.scope import Scope
from engine.application.analysis.settings import Settings
from engine.application.project import storage
from engine.application.project.corrected_gold import CorrectedGold
from engine.application.project.database import Database
from engine.application.project.document import FACTS, OWNER, SCHEME, Document
from engine.application.project.editor import AnnotationTask
from engine.application.project.history import History
from engine.application.project.serialization import tagset_as_json
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.tagset import Tagset
from engine.data.dependencies.to_phrases import has_derived_trees
from engine.data.editing.scheme import Scheme, infer_scheme, parse_scheme
from engine.data.formats.options import ReadingOptions
from engine.data.formats.tag_columns import FINE_TAG
from engine.models.induction.span import METHOD
from engine.models.supervision.corrections import Corrections
from engine.support.caching import LruCache
from engine.support.errors import SettingError


class ProjectBase:
    """Holds and stores a project's settings, and announces changes.

    Each of the ``listeners`` is called after any change, in the thread that made it.
    """

    def __init__(self, database: Database, corpus: Corpus | None = None) -> None:
        self.history = History(database, corpus)
        self.facts = {n: v for n, v in storage.read_facts(database).items() if n not in FACTS}
        self.listeners: list[Callable[[], object]] = []
        self._scope, self._settings = storage.read_setup(database, self.corpus)
        self._stored = storage.optional_inputs(self._scope)
        self._stored_learner = self._scope.learner.model
        self._saving = threading.Lock()
        self._followed: Document = self.document
        self._corrected: CorrectedGold | None = None
        self._schemes: LruCache[Scheme] = LruCache(2)
        with storage.report_corruption(database):
            self.document.check()
            self._task = AnnotationTask(self.facts.get("task", AnnotationTask.CHUNKS))
        self.history.set_listener(self._on_document_changed)
        self._on_document_changed(False)

    @property
    def document(self) -> Document:
        return self.history.document

    @property
    def corpus(self) -> Corpus:
        """The text as it has been edited, with the trees that it came with."""
        return self.document.corpus

    @property
    def corrections(self) -> Corrections:
        return self.document.by_annotator[OWNER]

    @property
    def supervision(self) -> Corrections:
        """The corrections that a learner may see. Those that serve as gold are not among them."""
        return self._corrected.corrections if self._corrected else self.corrections

    @property
    def scope(self) -> Scope:
        return self._scope

    @property
    def settings(self) -> Settings:
        return self._settings

    @property
    def task(self) -> AnnotationTask:
        return self._task

    @property
    def start(self) -> str:
        """The tree that the window starts a sentence from: "proposal", "words" or "gold"."""
        return str(self.facts.get("start", "gold"))

    @property
    def letters(self) -> str:
        """The punctuation marks that count as letters when raw text is added."""
        return str(self.facts.get("letters", ""))

    @property
    def tokenise(self) -> str:
        """How added raw text is tokenised: by "rules", or at "spaces" only."""
        return str(self.facts.get("tokenise", "rules"))

    def reading_options(self, given: ReadingOptions | None = None) -> ReadingOptions:
        """The options for reading more text: those ``given``, completed with the project's own.

        Letters that are given count as well as the project's.
        """
        given = given or ReadingOptions()
        letters = self.letters + given.letters
        given = replace(given, letters=letters, tokenise=given.tokenise or self.tokenise)
        tiers = given.tiers_over(self.facts.get("tiers", ()))
        given = replace(given, leaves=given.leaves or self.facts.get("leaves"), tiers=tiers)
        # A dependency treebank is continued with the tags and phrases that it has so far.
        corpus = self.corpus
        tags = "upos" if FINE_TAG in corpus.terminals.texts else None
        if has_derived_trees(corpus):
            given, tags = replace(given, phrases="dependencies"), tags or "xpos"
        return replace(given, tags=given.tags or tags)

    @property
    def uses_corrected_gold(self) -> bool:
        return bool(self.facts.get("corrected gold"))

    @property
    def scheme(self) -> Scheme:
        """The stored annotation scheme, or else one derived from the corpus."""
        document = self.document
        if text := document.facts.get(SCHEME):
            file = str(self.history.database.path)
            return self._schemes.get(text, lambda: parse_scheme(text, file))
        corpus = document.base.revised.with_tagset(document.corpus.tagset)
        return self._schemes.get((document.base, corpus.tagset.name), lambda: infer_scheme(corpus))

    def configure(self, settings: Settings, *, chunks_from: Corpus | None = None) -> None:
        """Save new ``settings``. Chunks come from ``chunks_from``, or else the corpus's trees."""
        if settings.options.get("encoder") != self.settings.options.get("encoder"):
            fetch_encoder(settings)
        scope = self.scope.for_settings(self.settings, settings)
        if chunks_from is not scope.chunk_source:
            scope = scope.with_source(chunks_from)
        self._write_setup(scope, settings)
        self.use(scope, settings)

    def seed(self, trees: Corpus | None = None, model: str | PathLike[str] | None = None) -> None:
        """Give the span parser more to learn from. With neither argument, both are removed.

        The project keeps a copy of each, and its method becomes "span".

        Args:
            trees: A treebank to learn from, besides the user's trees.
            model: The file of a saved span parser to build on.
        """
        settings = self.settings
        if settings.method != METHOD.name and (trees is not None or model):
            settings = replace(settings, method=METHOD.name, options={})
        scope = self.scope.for_settings(self.settings, settings).with_model(None).with_seeds(None)
        scope, settings = add_seeds(scope, settings, trees, Path(model) if model else None)
        self._write_setup(scope, settings)
        self.use(scope, settings)

    def save_learner(self) -> bool:
        """Store the span parser if it has changed, and return whether it had."""
        with self._saving:
            saved, database = storage.learned_model(self._scope), self.history.database
            if not (saved and database.writable) or saved.model is self._stored_learner:
                return False
            storage.write(database, {}, {storage.LEARNED: saved})
            self._stored_learner = saved.model
            return True

    def use(self, scope: Scope, settings: Settings) -> None:
        """Switch to this scope and these settings in memory only.

        Call ``save_setup`` to store them, which is slow for a large source of chunks.
        """
        if scope.whole is not self._scope.whole:
            kept = self._scope.within(scope.max_length).with_model(scope.saved_model)
            kept = kept.with_seeds(scope.seed_trees, scope.seed_model)
            is_same = scope.chunk_source is kept.chunk_source
            scope = kept if is_same else kept.with_source(scope.chunk_source)
        self._scope, self._settings = scope, settings
        self._notify_listeners()

    def save_setup(self) -> None:
        self._write_setup(self.scope, self.settings)

    def _write_setup(self, scope: Scope, settings: Settings) -> None:
        with self._saving:
            wanted, values = storage.optional_inputs(scope), asdict(settings)
            changed = {role: new for role, new in wanted.items() if new is not self._stored[role]}
            if changed or values != self.facts["settings"]:
                storage.write(self.history.database, {"settings": values}, changed)
                self._stored, self.facts["settings"] = wanted, values

    def use_tagset(self, tagset: Tagset) -> None:
        self.history.set_tagset(tagset_as_json(replace(tagset, letters=self.letters)))

    def set_tokenising(self, letters: str | None = None, tokenise: str | None = None) -> None:
        """Set how raw text is tokenised from now on. The project's sentences keep their words.

        Args:
            letters: The punctuation marks that count as letters. None keeps the present ones.
            tokenise: "rules" or "spaces". None keeps the present choice.
        """
        letters = self.letters if letters is None else letters
        chosen = ReadingOptions(letters=letters, tokenise=tokenise or self.tokenise)
        if (chosen.letters, chosen.tokenise) != (self.letters, self.tokenise):
            self.remember(letters=chosen.letters, tokenise=chosen.tokenise)
        if self.letters != self.corpus.tagset.letters:
            self.use_tagset(self.corpus.tagset)

    def remember_reading(self, options: ReadingOptions) -> None:
        """Keep the choices about raw and glossed text for the files that are added later."""
        self.set_tokenising(options.letters, options.tokenise)
        known, chosen = self.reading_options(), self.reading_options(options)
        if (chosen.leaves, chosen.tiers) != (known.leaves, known.tiers):
            self.remember(leaves=chosen.leaves, tiers=list(chosen.tiers))

    def set_task(self, task: str) -> None:
        """Set the ``task``: what marking a sentence done makes the user's own.

        With "trees" that is the whole tree, and with "chunks" only its chunks.
        """
        self.remember(task=parse_task(task))
        self._task = AnnotationTask(task)
        self._notify_listeners()

    def set_start(self, source: str) -> None:
        self.remember(start=source)
        self._notify_listeners()

    def use_corrected_gold(self, wanted: bool = True) -> None:
        """If ``wanted``, score against the user's finished trees, and hide them from the method."""
        self.remember(**{"corrected gold": bool(wanted)})
        self._on_document_changed(True)

    def remember(self, **facts: Any) -> None:
        """Store named values in the project, outside the undo history."""
        storage.write(self.history.database, facts)
        self.facts.update(facts)

    def _on_document_changed(self, is_complete: bool) -> None:
        """Update the scope for the current document, and tell the listeners if the step is done."""
        old, new = self._followed, self.document
        wanted = self.uses_corrected_gold
        self._corrected = CorrectedGold.of(new, self._corrected) if wanted else None
        whole = self._corrected.corpus if self._corrected else new.corpus
        if whole is not self._scope.whole:
            corrected = len(self._corrected.trees) if self._corrected else 0
            self._scope = self._scope.with_corpus(whole, new.unchanged_in(old), corrected)
            if new.base is not old.base:
                self._scope.latest.clear()
        self._followed = new
        if is_complete:
            self._notify_listeners()

    def _notify_listeners(self) -> None:
        for listener in self.listeners:
            listener()


def parse_task(name: str) -> AnnotationTask:
    if name not in tuple(AnnotationTask):
        raise SettingError(f"there is no task {name!r}; choose from {', '.join(AnnotationTask)}")
    return AnnotationTask(name)
