"""Value types that the session hands to the views: what is open, and a snapshot of the project."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path

from engine.application.analysis.scope import Scope
from engine.application.analysis.settings import Settings
from engine.application.project.document import OWNER, Document
from engine.application.project.editor import AnnotationTask
from engine.application.project.project import Project
from engine.application.search.hits import Hits
from engine.data.corpus.corpus import Corpus
from engine.data.formats.options import ReadingOptions
from engine.models.supervision.corrections import Corrections


class Mode(StrEnum):
    """The window's mode. Trees can be edited only in Annotate."""

    ANNOTATE = "annotate"
    ANALYSE = "analyse"


@dataclass(frozen=True)
class OpenedFiles:
    """The files that the user opened, with their title and reading options.

    ``paths`` is empty for a project or pasted text, which cannot be read again.
    """

    paths: tuple[Path, ...]
    title: str
    options: ReadingOptions = field(default_factory=ReadingOptions)


class FilterTitle(str):
    """A filter title for ``Session.show_only`` that also carries the search hits to highlight."""

    hits: Sequence[Hits]

    def __new__(cls, title: str, hits: Sequence[Hits]) -> "FilterTitle":
        found = super().__new__(cls, title)
        found.hits = hits
        return found


@dataclass(frozen=True)
class SessionState:
    """An immutable snapshot of the project.

    Attributes:
        corrections: The part of the user's ``annotations`` that a learner may see.
        parses: An external parser's trees, which are shown in place of the induced ones.
    """

    scope: Scope
    settings: Settings
    corrections: Corrections
    document: Document
    task: AnnotationTask
    parses: Corpus | None = None

    @staticmethod
    def of(project: Project, parses: Corpus | None = None) -> "SessionState":
        setup = project.scope, project.settings, project.supervision
        return SessionState(*setup, project.document, project.task, parses)

    @property
    def annotations(self) -> Corrections:
        return self.document.by_annotator[OWNER]

    @property
    def corpus(self) -> Corpus:
        return self.scope.whole

    @property
    def chunk_source(self) -> Corpus | None:
        return self.scope.chunk_source
