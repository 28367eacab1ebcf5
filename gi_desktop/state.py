"""Value types that the session hands to the views: what is open, and a snapshot of the project."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path

from engine.analysis.scope import Scope
from engine.analysis.settings import Settings
from engine.corpus.corpus import Corpus
from engine.formats.options import ReadingOptions
from engine.project.document import ME, Document
from engine.project.editor import Task
from engine.project.project import Project
from engine.search.hits import Hits
from engine.supervision.corrections import Corrections


class Work(StrEnum):
    """The window's mode. Trees can be edited only in Annotate."""

    ANNOTATE = "annotate"
    ANALYSE = "analyse"


@dataclass(frozen=True)
class Opened:
    """The files that the user opened, with their title and reading options.

    ``paths`` is empty for a project or pasted text, which cannot be read again.
    """

    paths: tuple[Path, ...]
    title: str
    options: ReadingOptions = field(default_factory=ReadingOptions)


class Found(str):
    """A filter title for ``Session.show_only`` that also carries the search hits to highlight."""

    hits: Sequence[Hits]

    def __new__(cls, title: str, hits: Sequence[Hits]) -> "Found":
        found = super().__new__(cls, title)
        found.hits = hits
        return found


@dataclass(frozen=True)
class State:
    """An immutable snapshot of the project.

    Attributes:
        corrections: The part of the user's ``annotations`` that a learner may see.
        parses: An external parser's trees, which are shown in place of the induced ones.
    """

    scope: Scope
    settings: Settings
    corrections: Corrections
    document: Document
    task: Task
    parses: Corpus | None = None

    @staticmethod
    def of(project: Project, parses: Corpus | None = None) -> "State":
        setup = project.scope, project.settings, project.supervision
        return State(*setup, project.document, project.task, parses)

    @property
    def annotations(self) -> Corrections:
        return self.document.by_annotator[ME]

    @property
    def corpus(self) -> Corpus:
        return self.scope.whole

    @property
    def chunk_source(self) -> Corpus | None:
        return self.scope.chunk_source
