"""Update an annotation when its sentence's words are replaced, or it is split or joined."""

from collections.abc import Iterable
from dataclasses import replace

from engine.application.project.editor.base import with_own_tree
from engine.data.corpus.labels import INDUCED_LABEL
from engine.data.corpus.record import Chunk, Record
from engine.data.corpus.spans import Origin
from engine.data.editing.nodes import MARK_OF_ORIGIN, PROPOSED
from engine.data.editing.text_edits import (
    WordReplacement,
    join_records,
    replace_words,
    split_record,
)
from engine.data.editing.tree_edits import build_tree
from engine.models.supervision.annotation import (
    BLANK,
    Annotation,
    Span,
    Status,
    TreeKind,
    outermost_first,
)


def tags_of(record: Record) -> tuple[str, ...]:
    """The tags of a record's words, without those of empty elements."""
    return tuple(record.tags[at] for at in record.overt_terminals())


def realign_annotation(
    said: Annotation, change: WordReplacement, given_tags: tuple[str, ...]
) -> Annotation:
    """Update an annotation for replaced words. ``given_tags`` are the corpus's new tags."""
    tree = said.tree and replace_words(said.tree, change)
    moved = replace(_move_spans(said, change), tree=tree)
    return with_own_tree(moved, tree, given_tags) if tree and said.own_tree else moved


def split_annotation(
    said: Annotation, before_word: int, halves: tuple[Record, Record]
) -> list[Annotation]:
    """Divide an annotation between the ``halves`` of a sentence that is split.

    Neither half counts as done, since nobody has seen it as a sentence. The first keeps the note.
    """
    length, said = before_word + len(halves[1].overt_terminals()), _reopen(said)
    cuts = WordReplacement(before_word, length, ()), WordReplacement(0, before_word, ())
    parts = [_move_spans(said, cuts[0]), _move_spans(replace(said, note=""), cuts[1])]
    if said.tree is None:
        return parts
    rows = zip(parts, split_record(said.tree, before_word), halves, strict=True)
    return [with_own_tree(part, tree, tags_of(half)) for part, tree, half in rows]


def join_annotations(
    first: Annotation, second: Annotation, texts: tuple[Record, Record]
) -> Annotation:
    """Combine the annotations of two sentences that are joined. ``texts`` are those sentences."""
    first, second = _reopen(first), _reopen(second)
    trees = [_tree_of(said, text) for said, text in zip((first, second), texts, strict=True)]
    second = _move_spans(second, WordReplacement(0, 0, ("",) * len(texts[0].overt_terminals())))
    statuses = (Status.FLAGGED, Status.EDITED, Status.UNTOUCHED)
    joined = Annotation(
        chunks=first.chunks + second.chunks,
        rejected=first.rejected + second.rejected,
        removed=first.removed + second.removed,
        tags=first.tags + second.tags,
        confirmed=first.confirmed + second.confirmed,
        status=next(status for status in statuses if status in (first.status, second.status)),
        note="; ".join(filter(None, (first.note, second.note))),
    )
    if not (first.tree or second.tree):
        return joined
    tree = join_records(*trees)
    if tree.labels[0] == INDUCED_LABEL:
        marks = tree.phrase_fields.setdefault(PROPOSED, [""] * len(tree.labels))
        marks[0] = MARK_OF_ORIGIN[Origin.INDUCED]
    return with_own_tree(joined, tree, tags_of(texts[0]) + tags_of(texts[1]))


def _reopen(said: Annotation) -> Annotation:
    """The annotation as no longer done, and without any tree that is not the user's own."""
    status = Status.EDITED if said.status is Status.DONE else said.status
    return replace(
        said, status=status, tree=said.own_tree, tree_kind=TreeKind.OWN, settled=(), effort=None
    )


def _tree_of(said: Annotation, text: Record) -> Record:
    if said.tree:
        return said.tree
    tree = build_tree(replace(text, fields={}), [(chunk, Origin.MANUAL) for chunk in said.chunks])
    for word, tag in said.tags:
        tree.tags[word] = tag
    return tree


def _move_spans(said: Annotation, change: WordReplacement) -> Annotation:
    if said == BLANK:
        return said

    def chunks(old: tuple[Chunk, ...]) -> tuple[Chunk, ...]:
        return outermost_first(change.move_chunks(old))

    def spans(old: Iterable[Span]) -> tuple[Span, ...]:
        return tuple(sorted(set(filter(None, (change.move_span(*span) for span in old)))))

    tags = []
    for word, tag in said.tags:
        if word == change.start < change.end:
            tags += [(word + part, tag) for part in range(len(change.words))]
        elif not change.start <= word < change.end:
            tags.append((word if word < change.start else word + change.growth, tag))
    own = chunks(said.chunks)
    return replace(
        said,
        chunks=own,
        confirmed=chunks(said.confirmed),
        rejected=tuple(s for s in spans(said.rejected) if all(s != chunk[:2] for chunk in own)),
        removed=spans(said.removed),
        tags=tuple(tags),
    )
