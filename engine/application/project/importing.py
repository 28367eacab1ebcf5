"""Import annotations from another project, a treebank or a chunk file, by matching sentences."""

from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from engine.application.project.database import Database
from engine.application.project.document import OWNER
from engine.application.project.editor.base import with_own_tree
from engine.application.project.history import History
from engine.application.project.provenance import is_marked_as_model
from engine.application.project.schema import is_project_file
from engine.data.corpus.alignment import align, normalise_word
from engine.data.corpus.chunk_candidates import extract_candidates
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.labels import PHRASE_KINDS
from engine.data.corpus.record import Record
from engine.data.editing.bracket_text import adapt_tree
from engine.data.formats.options import ReadingOptions
from engine.data.formats.reading import read_companion
from engine.models.supervision.annotation import Annotation, Status
from engine.support.errors import InputError, Problem


@dataclass(frozen=True)
class ImportedAnnotations:
    """The annotations read from a file.

    Attributes:
        annotations: By the position of the matching sentence in the project.
        unmatched: How many of the file's annotated sentences the project does not have.
        problems: Faults met in reading the file.
        proposals: How many trees were left out because the file says that a model made them.
    """

    annotations: dict[int, Annotation]
    unmatched: int
    problems: tuple[Problem, ...] = ()
    proposals: int = 0


def read_annotations(
    path: Path,
    corpus: Corpus,
    options: ReadingOptions | None = None,
    trees: bool | None = False,
) -> ImportedAnnotations:
    """Read a file's annotations for the sentences of ``corpus``.

    Args:
        path: A project, which gives all its owner's annotations, or a corpus file.
        trees: Whether a corpus file gives its whole trees rather than its chunks. With None, it
            gives trees if it has any.

    Raises:
        InputError: If there is nothing to import.
    """
    if is_project_file(path):
        imported = _from_project(path, corpus)
    else:
        source = read_companion(path, corpus.tagset, options)
        trees = bool(source.has_tree.any()) if trees is None else trees
        imported = (_from_trees if trees else _from_chunks)(source, corpus)
    if not imported.annotations:
        cause = f"it has no {'trees' if trees else 'chunks'}"
        if imported.unmatched:
            cause = "none of its annotated sentences has the same words as one of the project's"
        elif imported.proposals:
            cause = "it says that no person has finished any of its trees"
        raise InputError(Problem(str(path), None, cause))
    return imported


def merge_annotations(ours: Annotation, theirs: Annotation) -> Annotation:
    """Merge an imported annotation into ours.

    Its tree or chunks replace ours, if it has any. Notes and corrected tags are combined.
    """
    stays = ours.defines_chunks and not theirs.defines_chunks
    notes = dict.fromkeys(filter(None, (*ours.note.split("; "), *theirs.note.split("; "))))
    kept = ours if stays else theirs
    tags = kept.tags if kept.tree else tuple(sorted((dict(ours.tags) | dict(theirs.tags)).items()))
    return replace(kept, note="; ".join(notes), tags=tags, settled=(), effort=None)


def pair_sentences(ours: Corpus, theirs: Corpus) -> dict[int, int]:
    """Map the index of each of our sentences to that of the same sentence in ``theirs``.

    Sentences are paired by id and words, then by words alone, and last by id where only the
    spelling of some words differs. An id alone proves nothing, since any two texts may number their
    sentences from s1.
    """
    ids = {sentence.id: sentence.index for sentence in theirs}
    namesakes = np.array([ids.get(sentence.id, -1) for sentence in ours], np.int64)
    partner = np.where(align(ours.text, theirs.text, opposite=namesakes).exact, namesakes, -1)
    left, free = np.flatnonzero(partner < 0), np.setdiff1d(np.arange(len(theirs)), partner)
    if len(left) and len(free):
        by_words = align(ours.text.take(left), theirs.text.take(free))
        partner[left[by_words.exact]] = free[by_words.partner[by_words.exact]]
    taken = set(partner.tolist())
    for at in np.flatnonzero((partner < 0) & (namesakes >= 0)).tolist():
        other = int(namesakes[at])
        if other not in taken and _mostly_the_same(ours[at].words, theirs[other].words):
            partner[at] = other
            taken.add(other)
    return {at: other for at, other in enumerate(partner.tolist()) if other >= 0}


def _mostly_the_same(one: tuple[str, ...], other: tuple[str, ...]) -> bool:
    same = sum(normalise_word(a) == normalise_word(b) for a, b in zip(one, other, strict=False))
    return len(one) == len(other) and 4 * same >= 3 * len(one)


def _attach_tree(said: Annotation, tree: Record | None, corpus: Corpus, at: int) -> Annotation:
    if tree is None:
        return said
    tree = replace(adapt_tree(tree, corpus.record(at)), fields={}, line=0)
    is_own = said.tree is None or said.own_tree
    return with_own_tree(said, tree, corpus[at].tags) if is_own else replace(said, tree=tree)


def _from_project(path: Path, corpus: Corpus) -> ImportedAnnotations:
    with closing(Database.open(path, writable=False)) as database:
        document = History(database).document
    known: Mapping[int, Annotation] = document.by_annotator[OWNER].annotations
    found = {
        ours: _attach_tree(known[other], known[other].tree, corpus, ours)
        for ours, other in pair_sentences(corpus, document.corpus).items()
        if other in known
    }
    return ImportedAnnotations(found, len(known) - len(found))


def _from_trees(source: Corpus, corpus: Corpus) -> ImportedAnnotations:
    pairs = {a: b for a, b in pair_sentences(corpus, source).items() if source.has_tree[b]}
    found = {
        ours: _attach_tree(Annotation(status=Status.DONE), source.record(other), corpus, ours)
        for ours, other in pairs.items()
        if not is_marked_as_model(source[other])
    }
    unmatched = int(source.has_tree.sum()) - len(pairs)
    return ImportedAnnotations(found, unmatched, source.problems, len(pairs) - len(found))


def _from_chunks(source: Corpus, corpus: Corpus) -> ImportedAnnotations:
    """A chunk file gives all its chunks, and a treebank its NPs, VPs and PPs at every level."""
    alignment = align(corpus.text, source.text).with_repeats()
    phrases = extract_candidates(source, alignment.theirs.punctuation).select(PHRASE_KINDS, None)
    spans = source.chunk_spans.merged(phrases.where(~source.has_chunks[phrases.sentence]))
    ours = alignment.project_spans(spans)
    annotated = source.has_tree | source.has_chunks
    matched = np.flatnonzero((alignment.partner >= 0) & annotated[alignment.partner]).tolist()
    found = {at: Annotation(tuple(ours.chunks(at)), status=Status.DONE) for at in matched}
    return ImportedAnnotations(found, int(annotated[alignment.unpaired].sum()), source.problems)
