"""``Project``: the public interface to a project file, for editing, searching and exporting."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack, suppress
from dataclasses import asdict, replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from engine.application.analysis.induction import Induction, apply_model, induce_scope
from engine.application.analysis.models import fetch_encoder
from engine.application.analysis.settings import Settings
from engine.application.project import backups, bulk_edits, sentence_edits, spelling, storage
from engine.application.project.agreement import Agreement, measure_agreement
from engine.application.project.base import ProjectBase, parse_task
from engine.application.project.base_corpus import FIRST_PART
from engine.application.project.database import Database
from engine.application.project.document import OWNER, SCHEME, TAGSET, Change
from engine.application.project.editor import AnnotationTask, EditError, Editor
from engine.application.project.errors import ProjectError
from engine.application.project.export import ExportRequest, ProjectSnapshot, stage_export
from engine.application.project.history import UndoStep
from engine.application.project.importing import (
    ImportedAnnotations,
    merge_annotations,
    read_annotations,
)
from engine.application.project.searches import (
    ReplacementResult,
    apply_replacement,
    find_in_project,
)
from engine.application.project.serialization import tagset_as_json
from engine.application.project.similar_spans import SentenceSpan, find_similar_spans
from engine.application.project.tag_memory import TagMemory
from engine.application.review.proposals import propose
from engine.application.search.replacing import Replacement
from engine.application.search.table import Coding, MatchTable
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.layers import with_tags
from engine.data.corpus.record import Record
from engine.data.corpus.spans import Origin
from engine.data.corpus.tree import Tree
from engine.data.editing.renaming import Renaming, sequence_renamings
from engine.data.editing.scheme import NameKind, Scheme
from engine.data.editing.tree_edits import build_tree
from engine.models.spelling.norm_field import count_words
from engine.models.tagging.tagger import Tagger
from engine.support.errors import InputError, SettingError
from engine.support.paths import user_folder
from engine.support.progress import Report, silent

PathName = str | PathLike[str]
UNNAMED_FOLDER = "unnamed"


class Project(ProjectBase):
    """A corpus with its settings, annotations and undo history, in one file.

    Every edit is on the disk when its call returns. Close a project, or use ``with``.

    >>> import engine
    >>> project = Project.create(None, engine.sample_corpus())
    >>> project.edit(0).add_chunk(4, 6, "NP")
    >>> project.edit(0).chunks
    (Chunk(start=4, end=6, label='NP'),)
    >>> project.undo().title
    'Mark NP'
    """

    def __init__(self, database: Database, corpus: Corpus | None = None) -> None:
        super().__init__(database, corpus)
        self.tag_memory = TagMemory()
        self._backed_up = 0

    @classmethod
    def create(
        cls,
        path: PathName | None,
        corpus: Corpus,
        settings: Settings | None = None,
        *,
        title: str = "",
        task: str = "chunks",
    ) -> "Project":
        """Create a project. It keeps the letters, leaves and tiers that the corpus was read with.

        Args:
            path: A file that does not exist yet, or None for a project in memory only.
            corpus: Its sentences, with any gold trees.
            settings: How trees are induced and scored, by default ``Settings()``.
            title: A name for display and for reports.
            task: "chunks" or "trees"; see ``set_task``.
        """
        if path is not None and Path(path).exists():
            raise ProjectError(Path(path), "this file exists already; choose another name")
        if not len(corpus):
            raise InputError("A project needs at least one sentence.")
        fetch_encoder(settings or Settings())
        database = Database.in_memory()
        facts = {
            "title": title,
            "task": parse_task(task),
            "settings": asdict(settings or Settings()),
            "letters": corpus.tagset.letters,
            "tokenise": corpus.tokenise or "rules",
            "leaves": corpus.leaves,
            "tiers": list(corpus.tiers),
            TAGSET: tagset_as_json(corpus.tagset),
        }
        storage.write(database, facts, {FIRST_PART: corpus})
        project = cls(database, corpus)
        if path is not None:
            project.save_as(path)
        return project

    @classmethod
    def open(cls, path: PathName, *, read_only: bool = False) -> "Project":
        """Open the project at ``path``.

        Only one program can have it open for writing. Any number can open it ``read_only``.
        """
        with backups.suggest_backup_on_damage(Path(path)), ExitStack() as on_failure:
            database = Database.open(Path(path), writable=not read_only)
            on_failure.callback(database.close)
            project = cls(database)
            if project._keeps_backups and backups.lacks_backup(database):
                backups.back_up(database)
            on_failure.pop_all()
        return project

    @property
    def path(self) -> Path | None:
        return self.history.database.path

    @property
    def is_unnamed(self) -> bool:
        return self.path is None or self.path.parent == user_folder(UNNAMED_FOLDER)

    @property
    def annotators(self) -> list[str]:
        """The other people whose annotations have been imported."""
        return sorted(name for name in self.document.by_annotator if name != OWNER)

    def edit(self, sentence: int) -> Editor:
        """Return an ``Editor`` for the sentence at position ``sentence``, counted from 0."""
        return Editor(self, self.document.key(sentence))

    def propose(self, sentence: int, relearn: bool) -> Record:
        """Return the method's tree for a sentence, consistent with the user's corrections.

        Unless asked to ``relearn``, it uses the model that was last used, as the screen does.
        """
        corrections, scope = self.history.current().by_annotator[OWNER], self.scope
        known = [model for settings, model in scope.latest if settings == self.settings]
        try:
            if relearn or not known or scope.saved_model:
                known = [induce_scope(scope, self.settings, self.supervision).model]
        except InputError:
            return self.chunk_tree(sentence)
        preview = apply_model(scope, self.settings, known[0], np.array([sentence]), corrections)
        return propose(preview, corrections[sentence], self.task is AnnotationTask.TREES).tree

    def chunk_tree(self, sentence: int) -> Record:
        """A tree of only the sentence's words and chunks, for when there is no model."""
        editor = self.edit(sentence)
        own = editor.own_chunks
        phrases = [(c, Origin.MANUAL if c in own else Origin.SUPPLIED) for c in editor.chunks]
        tree = build_tree(replace(self.corpus.record(sentence), fields={}), phrases)
        return replace(tree, tags=list(editor.tags))

    def one_step(self, title: str) -> AbstractContextManager[None]:
        """Group the edits in a ``with`` block into one undo step called ``title``.

        They are saved together, and an exception saves none of them.
        """
        return self.history.one_step(title)

    def undo(self) -> UndoStep | None:
        """Undo the last step and return it, or None if there is none."""
        return self.history.undo()

    def redo(self) -> UndoStep | None:
        """Redo the last undone step and return it, or None if there is none."""
        return self.history.redo()

    def add_sentences(self, corpus: Corpus) -> None:
        """Add the sentences of ``corpus`` at the end, with any tags and trees that they have."""
        self.history.record(
            "Add text", sentence_edits.add_sentences(self.history.current(), corpus)
        )

    def remove_sentences(self, indices: Iterable[int]) -> None:
        """Remove the sentences at these ``indices``. At least one must remain."""
        change = sentence_edits.remove_sentences(self.history.current(), indices)
        self.history.record("Remove sentences", change)

    def split_sentence(self, index: int, before_word: int) -> None:
        """Split sentence ``index`` in two, the second starting with word ``before_word``.

        The first part keeps the sentence's id. Both keep their share of its annotation.
        """
        document = self.history.current()
        mine = self.edit(sentence_edits.validate_position(document, index)).annotation_to_carry()
        change = sentence_edits.split_sentence(document, index, before_word, mine)
        self.history.record("Split the sentence", change)

    def join_sentences(self, index: int) -> None:
        """Join sentence ``index`` and the one after it."""
        document = self.history.current()
        index = sentence_edits.validate_position(document, index)
        if index + 1 == len(document.order):
            raise EditError("This is the last sentence, so there is none to join to it.")
        mine = [self.edit(at).annotation_to_carry() for at in (index, index + 1)]
        self.history.record("Join sentences", sentence_edits.join_sentences(document, index, mine))

    def tag_text(self, tagger: Tagger, report: Report = silent) -> None:
        """Tag every word with the tagger, except those whose tags the user has set."""
        change = bulk_edits.tag_text(self.history.current(), tagger, report)
        self.history.record("Tag the text", change)

    def normalise(
        self, pairs: PathName | None = None, word_list: PathName | None = None
    ) -> list[str]:
        """Propose a normal form for each word that has none from the user or a file.

        It learns from the words that have one. The project keeps a copy of each file for next time.

        Args:
            pairs: A file of more old and normal spellings to learn from.
            word_list: A file of words in normal spelling, which adds to the lexicon.

        Returns:
            Warnings about the files.
        """
        database, warnings = self.history.database, []
        if pairs:
            warnings += spelling.store_pairs(database, Path(pairs))
        if word_list:
            warnings += spelling.store_word_list(database, Path(word_list))
        corpus = self.history.current().corpus
        normaliser = spelling.learn_spelling(corpus, spelling.read_files(database))
        self.propose_norms(normaliser.normalise_types(count_words(corpus)))
        return list(map(str, warnings))

    def propose_norms(self, forms: Mapping[str, str]) -> None:
        change = bulk_edits.propose_norms(self.history.current(), forms)
        self.history.record("Propose normal forms", change)

    def set_scheme(self, scheme: Scheme, renamings: Sequence[Renaming] = ()) -> None:
        """Store an annotation scheme. The renamings apply at once, so names can be swapped."""
        names = ", ".join(f"{each.old} to {each.new}" for each in renamings)
        with self.one_step(f"Rename {names}" if names else "Change the scheme"):
            for renaming in sequence_renamings(renamings):
                self.rename(*renaming)
            self.history.record("", Change(facts={SCHEME: scheme.as_text()}))

    def rename(self, kind: str, old: str, new: str) -> None:
        """Rename ``old`` to ``new`` everywhere. ``kind`` is "label", "function" or "tag".

        The project's copy of the source files keeps the old name.
        """
        if kind not in tuple(NameKind):
            raise EditError(f"There is no kind {kind!r}; choose from {', '.join(NameKind)}.")
        change = bulk_edits.rename(
            self.history.current(), Renaming(NameKind(kind), old, new), self.scheme
        )
        self.history.record(f"Rename {old} to {new}", change)

    def similar(
        self, sentence: int, start: int, end: int, *, by: str = "words", context: int = 1
    ) -> list[SentenceSpan]:
        """Find the other places that are like a span, each with its sentence, start and end.

        Args:
            sentence: The position of the span's sentence.
            start: Its first word.
            end: The word after its last.
            by: What must be the same within the span: "words", in any case, or "tags".
            context: How many tags on each side must be the same too.
        """
        text = with_tags(self.corpus, self.corrections.tags).text
        return find_similar_spans(text, SentenceSpan(sentence, start, end), by, context)

    def find_matches(
        self, pattern: str, codings: Iterable[Coding] = (), *, layer: str = "corrected"
    ) -> MatchTable:
        """Search the project, and return a table with a row for each match.

        Args:
            pattern: A Tregex pattern, or words and tags in a row.
            codings: More columns, each of which says which of several patterns fits.
            layer: "corrected", "gold", "induced" or "chunks". The corrected trees are the user's
                own, and the file's for the other sentences.
        """
        return find_in_project(self, pattern, layer, tuple(codings))[1]

    def replace_matches(
        self,
        pattern: str,
        replacement: Replacement,
        *,
        layer: str = "corrected",
        matches: Iterable[int] | None = None,
    ) -> ReplacementResult:
        """Edit the trees at a pattern's matches, in one undo step.

        Args:
            pattern: As for ``find_matches``.
            replacement: The edit to make at each match.
            layer: The trees to search: "corrected", "gold" or "induced".
            matches: The rows of the table from ``find_matches`` to edit, by default all.
        """
        searched, table = find_in_project(self, pattern, layer)
        return apply_replacement(self, searched, table.hits, replacement, matches)

    def import_file(
        self, path: PathName, *, annotator: str | None = None, trees: bool = False
    ) -> int:
        """Import annotations, and return the number of sentences that were matched.

        Args:
            path: A project, chunk file or treebank.
            annotator: The name to keep them under. With None, they replace the user's own in those
                sentences.
            trees: Take a treebank's whole trees, as finished, instead of its chunks.
        """
        imported = read_annotations(Path(path), self.corpus, self.reading_options(), trees)
        self.import_annotations(imported, annotator)
        return len(imported.annotations)

    def import_annotations(self, imported: ImportedAnnotations, annotator: str | None) -> None:
        """Store annotations that have been read, under an annotator or with None as the user's."""
        name = OWNER if annotator is None else annotator.strip()
        if annotator is not None and not name:
            raise SettingError("an annotator needs a name")
        keys = self.document.order[list(imported.annotations)].tolist()
        changes = {
            (name, key): merge_annotations(self.history.annotation(name, key), theirs)
            for key, theirs in zip(keys, imported.annotations.values(), strict=True)
        }
        self.history.record(f"Import {name or 'corrections'}", Change(changes))

    def agreement(self, annotator: str, other: str | None = None) -> Agreement:
        """Measure the agreement between ``annotator`` and ``other``, by default the user."""
        document = self.document
        for name in (annotator, other or OWNER):
            if name not in document.by_annotator:
                raise SettingError(f"the project has no annotator {name!r}")
        one, two = (document.by_annotator[name] for name in (annotator, other or OWNER))
        return measure_agreement(one, two, document.corpus.text.lengths)

    def settle(
        self, sentence: int, decision: Tree | Iterable[Any], annotators: Iterable[str]
    ) -> None:
        """Resolve a disagreement with ``annotators``: the user takes this tree or these chunks."""
        editor = self.edit(sentence)
        with self.one_step("Settle a disagreement"):
            if isinstance(decision, Tree):
                editor.set_tree(decision)
                editor.set_status("done")
            else:
                editor.set_chunks(decision)
            settled = tuple(sorted({*editor.annotation.settled, *annotators} - {OWNER}))
            changed = replace(editor.annotation, settled=settled)
            self.history.record("", Change({(OWNER, self.document.key(sentence)): changed}))

    def induce(self) -> Induction:
        """Parse with the project's settings and corrections."""
        return induce_scope(self.scope, self.settings, self.supervision)

    def export(
        self,
        path: PathName,
        *,
        layer: str = "induced",
        format: str | None = None,
        sentences: Iterable[int] | None = None,
        evaluated: bool = False,
    ) -> list[str]:
        """Write one layer to a file, and return messages about what the format could not keep.

        Args:
            path: The file to write.
            layer: "trees", "corrected", "induced", "chunks" or "gold".
            format: The format's name, by default chosen from the file's ending.
            sentences: The positions of the sentences to write, by default all.
            evaluated: Also write scores as CSV, an HTML report and a snapshot of the project. This
                needs the layer "induced".
        """
        indices = None if sentences is None else np.array(list(sentences), np.int64)
        request = ExportRequest(Path(path), layer, format, indices, evaluated)
        with stage_export(self.snapshot(evaluated), request) as staged:
            staged.commit()
            return staged.losses

    def snapshot(self, with_file: bool = False) -> ProjectSnapshot:
        """Capture the state for an export. ``with_file`` copies the database, for a snapshot."""
        copy = self.history.database.copy_in_memory() if with_file else None
        setup = self.scope, self.settings, self.supervision
        return ProjectSnapshot(*setup, self.document, self.facts.get("title", ""), self.path, copy)

    def save_as(self, path: PathName) -> None:
        """Copy the project to ``path`` and continue there. It replaces any file not in use."""
        old, target = self.history.database, Path(path)
        if old.writable and old.path and target.exists() and old.path.resolve() == target.resolve():
            return
        with old.reading():
            self.history.database = old.copy_to(target)
        old.close()
        self._backed_up = 0

    def detach(self) -> "Project":
        """Continue in a copy that is held in memory, close the file, and return this project."""
        old = self.history.database
        self.history.database = old.copy_in_memory()
        old.close()
        return self

    @property
    def _keeps_backups(self) -> bool:
        return self.history.database.writable and not self.is_unnamed

    def back_up(self) -> None:
        """Keep a dated copy of a named project, if it has changed since the last."""
        if self._keeps_backups and (steps := self.history.steps_made) != self._backed_up:
            backups.back_up(self.history.database)
            self._backed_up = steps

    def close(self) -> None:
        """Store the span parser, write a backup if anything has changed, and release the file."""
        with suppress(InputError):
            self.save_learner()
        with suppress(InputError):
            self.back_up()
        self.history.database.close()

    def __enter__(self) -> "Project":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
