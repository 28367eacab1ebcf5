"""Export a project's trees or chunks, optionally with scores, a report and a snapshot.

No file is replaced until all have been written and read back.
"""

import shlex
from contextlib import ExitStack, closing
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

import numpy as np

from engine.application.analysis.dependency_output import replacement_warnings, trees_for_format
from engine.application.analysis.induction import Induction, apply_model, induce_scope
from engine.application.analysis.scope import Scope
from engine.application.analysis.settings import Settings
from engine.application.project import provenance, storage
from engine.application.project.corrected_gold import corrections_as_csv, list_corrections
from engine.application.project.database import Database
from engine.application.project.document import OWNER, Document
from engine.application.project.editor.realignment import tags_of
from engine.application.project.report import render_report
from engine.application.project.schema import EXTENSION, is_project_file
from engine.application.project.scores_csv import scores_as_csv
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.layers import with_chunks, with_tags
from engine.data.corpus.splicing import replace_trees
from engine.data.dependencies.to_dependencies import update_heads
from engine.data.dependencies.to_phrases import has_derived_trees
from engine.data.editing.nodes import accept_all
from engine.data.formats.brackets import PENN
from engine.data.formats.registry import output_format
from engine.data.formats.staging import StagedFile, stage_text
from engine.data.formats.writing import stage_corpus
from engine.models.supervision.annotation import Status
from engine.models.supervision.corrections import Corrections
from engine.support.arrays import Array
from engine.support.errors import InputError, SettingError
from engine.support.formatting import format_count
from engine.support.progress import Report, silent

EXPORT_LAYERS = ("trees", "corrected", "induced", "chunks", "gold")


@dataclass(frozen=True)
class ProjectSnapshot:
    """The state of a project when an export starts, which later edits do not change.

    ``corrections`` are those that the method may see. ``copy`` is an in-memory copy of the
    database, which only an export with a snapshot needs.
    """

    scope: Scope
    settings: Settings
    corrections: Corrections
    document: Document
    title: str
    path: Path | None
    copy: Database | None


@dataclass(frozen=True)
class ExportRequest:
    """What to export, and where. The fields are as for ``Project.export``.

    ``indices`` are the sentences to export, or None for all.
    """

    path: Path
    layer: str = "induced"
    format: str | None = None
    indices: Array | None = None
    evaluated: bool = False

    def sibling_path(self, ending: str) -> Path:
        """The path of an accompanying file: the export's stem with this ending."""
        stem = Path(self.path.name.removesuffix(".gz")).stem
        return self.path.with_name(stem + ending)


@dataclass
class StagedExport:
    """The temporary files of an export. Leaving the ``with`` block discards any not committed."""

    files: list[StagedFile] = field(default_factory=list)

    @property
    def losses(self) -> list[str]:
        return [loss for file in self.files for loss in file.losses]

    def commit(self) -> None:
        for file in self.files:
            file.commit()

    def discard(self) -> None:
        for file in self.files:
            file.discard()

    def __enter__(self) -> "StagedExport":
        return self

    def __exit__(self, *_: object) -> None:
        self.discard()


def stage_export(
    project: ProjectSnapshot, request: ExportRequest, report: Report = silent
) -> StagedExport:
    """Write all files of an export under temporary names, for the caller to commit."""
    _validate(project, request)
    indices = np.arange(len(project.scope.whole)) if request.indices is None else request.indices
    if not len(indices):
        raise InputError("There is no sentence to export.")
    induction = _induce_for_export(project, indices, report) if request.layer == "induced" else None
    with ExitStack() as on_failure:
        staged = on_failure.enter_context(StagedExport())
        if request.layer in ("trees", "corrected"):
            _stage_trees(staged, project, request, indices, report)
        else:
            _stage_layer(staged, project, request, indices, induction, report)
        if induction and request.evaluated:
            report("the report")
            corrections = project.document.by_annotator[OWNER].take(indices)
            table = scores_as_csv(induction, indices, corrections, report)
            staged.files.append(stage_text(request.sibling_path(".scores.csv"), table, "utf-8-sig"))
            snapshot = request.sibling_path(f".snapshot{EXTENSION}")
            command = _repeating_command(snapshot, request)
            page = render_report(
                project.title, project.scope, induction, indices, corrections, command
            )
            staged.files.append(stage_text(request.sibling_path(".report.html"), page))
            if not _is_same_file(snapshot, project.path):
                staged.files.append(_stage_snapshot(project, request, snapshot))
        on_failure.pop_all()
    return staged


def _is_same_file(one: Path, other: Path | None) -> bool:
    try:
        return other is not None and one.samefile(other)
    except OSError:
        return False


def _validate(project: ProjectSnapshot, request: ExportRequest) -> None:
    if request.layer not in EXPORT_LAYERS:
        raise SettingError(
            f"there is no layer {request.layer!r}; choose from {', '.join(EXPORT_LAYERS)}"
        )
    if request.evaluated and request.layer != "induced":
        raise SettingError("only the induced layer can be exported with scores and a report")
    output_format(request.path, request.format)
    if is_project_file(request.path):
        raise SettingError(f"{request.path} is a project; export to another file")
    source = project.scope.chunk_source
    sources = (*project.scope.whole.sources, *(source.sources if source else ()))
    if any(_is_same_file(request.path, Path(source.file)) for source in sources):
        raise SettingError(f"{request.path} is a source of this corpus; export to another file")


def _induce_for_export(project: ProjectSnapshot, indices: Array, report: Report) -> Induction:
    """Parse the sentences to export. The model always learns from all within the length filter."""
    scope, settings, corrections = project.scope, project.settings, project.corrections
    induction = induce_scope(scope, settings, corrections, report)
    if np.array_equal(indices, scope.indices):
        return induction
    some = apply_model(scope, settings, induction.model, indices, corrections)
    return replace(some, plain_model=induction.plain_model)


def _stage_layer(
    staged: StagedExport,
    project: ProjectSnapshot,
    request: ExportRequest,
    indices: Array,
    induction: Induction | None,
    report: Report,
) -> None:
    format = output_format(request.path, request.format)
    layer = (
        trees_for_format(induction, format)
        if induction
        else _stored_layer(project, request, indices)
    )
    staged.files.append(stage_corpus(layer, request.path, request.format, report))
    if induction:
        staged.files[0].losses[:0] = replacement_warnings(induction, format)


def _stage_trees(
    staged: StagedExport,
    project: ProjectSnapshot,
    request: ExportRequest,
    indices: Array,
    report: Report,
) -> None:
    """Stage the user's trees, with the method's or the source's for the other sentences."""
    document = project.document
    corpus, said = (
        _select_sentences(document.corpus, indices),
        document.by_annotator[OWNER].take(indices),
    )
    source, format = corpus, output_format(request.path, request.format)
    warnings: list[str] = []
    makers = [provenance.maker_of(said[row]) for row in range(len(corpus))]
    if request.layer == "corrected":
        stored = said.finished
        rest = provenance.RULES if has_derived_trees(corpus) else provenance.SOURCE
        rest = provenance.SOURCE if format.holds_only_dependencies else rest
        makers = [provenance.PERSON if row in stored else rest for row in range(len(corpus))]
    else:
        stored = {at: accept_all(each.tree) for at, each in said.annotations.items() if each.tree}
        if len(stored) < len(corpus):
            model = induce_scope(project.scope, project.settings, project.corrections, report).model
            mine = document.by_annotator[OWNER]
            parsed = apply_model(project.scope, project.settings, model, indices, mine)
            corpus = trees_for_format(replace(parsed, report=report), format)
            warnings = replacement_warnings(parsed, format)
    ids = [document.corpus[at].id for at in indices.tolist()]
    if format.holds_only_dependencies or "word:*" in format.holds:
        stored = update_heads(stored, source)
    trees = provenance.with_provenance(replace_trees(corpus, stored), ids, makers, format)
    staged.files.append(stage_corpus(trees, request.path, request.format, report))
    staged.files[0].losses[:0] = warnings
    untagged = sum(not all(tags_of(tree)) for tree in stored.values())
    if untagged and format is PENN:
        staged.files[0].losses.append(
            f"Some words have no tag in {format_count(untagged, 'tree')}. Programs that read "
            "brackets take a phrase over one such word for its tag."
        )
    if not provenance.holds_provenance(format):
        table = provenance.provenance_as_csv(ids, makers)
        staged.files.append(stage_text(request.sibling_path(".provenance.csv"), table, "utf-8-sig"))
    if request.layer == "corrected":
        listed = {None, *indices.tolist()}
        found = (each for each in list_corrections(document, report) if each.sentence in listed)
        table = corrections_as_csv(found)
        staged.files.append(
            stage_text(request.sibling_path(".corrections.csv"), table, "utf-8-sig")
        )


def _select_sentences(corpus: Corpus, indices: Array) -> Corpus:
    return corpus if np.array_equal(indices, np.arange(len(corpus))) else corpus.take(indices)


def _original(document: Document, indices: Array | None) -> Corpus:
    """These sentences as they were read, less any that were split off another."""
    original = document.base.original.with_tagset(document.corpus.tagset)
    if indices is None:
        return original
    rows = document.base.rows_of(document.order[indices])
    if not (rows >= 0).any():
        raise InputError("These sentences were split off others, so they have no original.")
    return original.take(rows[rows >= 0])


def _stored_layer(project: ProjectSnapshot, request: ExportRequest, indices: Array) -> Corpus:
    if request.layer == "gold":
        return _original(project.document, request.indices)
    corpus, settings = _select_sentences(project.document.corpus, indices), project.settings
    corrections = project.document.by_annotator[OWNER].take(indices)
    tagged = with_tags(corpus, corrections.tags)
    chunks = corrections.apply_to(project.scope.supplied(settings, indices), tagged.text)
    annotated = corrections.with_status(Status.DONE, len(corpus)) | (np.diff(chunks.offsets) > 0)
    if settings.chunks:
        annotated |= project.scope.candidates.covered[indices]
    return with_chunks(tagged, chunks, annotated)


def _repeating_command(snapshot: Path, request: ExportRequest) -> str:
    words = [
        "gi-engine",
        "project",
        "export",
        snapshot.name,
        "-o",
        request.path.name,
        "--evaluated",
    ]
    words += ["--to", request.format] if request.format else []
    return shlex.join(words if request.indices is None else [*words, "--filtered"])


def _stage_snapshot(project: ProjectSnapshot, request: ExportRequest, path: Path) -> StagedFile:
    assert project.copy
    with closing(project.copy) as copy:
        listed = None if request.indices is None else request.indices.tolist()
        facts = {"settings": asdict(project.settings), "listed": listed}
        # The span parser depends on the order of its training trees, so the snapshot stores it.
        learned = {storage.LEARNED: storage.learned_model(project.scope)}
        storage.write(copy, facts, {**storage.optional_inputs(project.scope), **learned})
        return copy.stage_copy(path)
