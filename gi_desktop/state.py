"""The values that the session hands to the views: what is open, and its state at one moment."""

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
    """Trees are edited only while annotating."""

    ANNOTATE = "annotate"
    ANALYSE = "analyse"


@dataclass(frozen=True)
class Opened:
    """What the user opened, and what they said about it. A project has no ``paths`` to re-read."""

    paths: tuple[Path, ...]
    title: str
    options: ReadingOptions = field(default_factory=ReadingOptions)


class Found(str):
    """A title for ``Session.show_only`` that also carries the places to highlight."""

    hits: Sequence[Hits]

    def __new__(cls, title: str, hits: Sequence[Hits]) -> "Found":
        found = super().__new__(cls, title)
        found.hits = hits
        return found


@dataclass(frozen=True)
class State:
    """The project at one moment. ``parses`` are a parser's trees, shown instead of ours.

    ``corrections`` are the part of the user's ``annotations`` that a learner may see.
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
