"""Edits that add, remove, split and join sentences, each built as one ``Change``."""

from collections.abc import Iterable
from itertools import count

import numpy as np

from engine.application.project.base_corpus import PARTS
from engine.application.project.document import OWNER, Change, Document
from engine.application.project.editor.realignment import join_annotations, split_annotation
from engine.application.project.storage import ADDED
from engine.data.corpus.corpus import Corpus
from engine.data.editing.text_edits import join_records, split_record
from engine.data.editing.validation import EditError
from engine.models.supervision.annotation import Annotation


def add_sentences(document: Document, corpus: Corpus) -> Change:
    if not len(corpus):
        raise EditError("There is no sentence to add.")
    first = document.next_key
    role = f"{ADDED} {first}"
    return Change(
        order=np.append(document.order, np.arange(first, first + len(corpus))),
        facts={PARTS: [*document.base.parts, [role, first]]},
        stored={role: corpus},
    )


def remove_sentences(document: Document, indices: Iterable[int]) -> Change:
    places = [validate_position(document, index) for index in indices]
    order = np.delete(document.order, places)
    if not len(order):
        raise EditError("A project needs at least one sentence.")
    return Change(order=order if places else None)


def split_sentence(document: Document, index: int, before_word: int, mine: Annotation) -> Change:
    """``mine`` is the user's annotation, with any supplied chunks that it must carry."""
    sentence = document.corpus[validate_position(document, index)]
    if not 0 < before_word < len(sentence.words):
        raise EditError("A sentence can be split only between two of its words.")
    halves = split_record(document.text(sentence.index), before_word)
    halves[1].fields["id"] = _next_id(sentence.id, document.corpus)
    keys = document.key(index), document.next_key
    said = {who: document.annotation(who, keys[0]) for who in document.annotations} | {OWNER: mine}
    annotations = {
        (who, key): part
        for who, annotation in said.items()
        for key, part in zip(keys, split_annotation(annotation, before_word, halves), strict=True)
    }
    order = np.insert(document.order, sentence.index + 1, keys[1])
    return Change(annotations, dict(zip(keys, halves, strict=True)), order)


def join_sentences(document: Document, index: int, mine: list[Annotation]) -> Change:
    """Build the change that joins sentence ``index`` and the next.

    ``mine`` has the user's annotation of each. The second's stays under its key, for an undo.
    """
    index = validate_position(document, index)
    keys = document.key(index), document.key(index + 1)
    texts = document.text(index), document.text(index + 1)
    said = {who: [document.annotation(who, key) for key in keys] for who in document.annotations}
    annotations = {
        (who, keys[0]): join_annotations(first, second, texts)
        for who, (first, second) in (said | {OWNER: mine}).items()
    }
    joined = join_records(*texts)
    return Change(annotations, {keys[0]: joined}, np.delete(document.order, index + 1))


def validate_position(document: Document, index: int) -> int:
    """Validate a sentence's index, which may be negative, and return it counted from 0."""
    total = len(document.order)
    if not -total <= index < total:
        raise EditError(f"There is no sentence {index} among {total:,}, counted from 0.")
    return int(index) % total


def _next_id(parent: str, corpus: Corpus) -> str:
    """The id for the second half of a split: s7.2 after s7, and s7.3 after that.

    Two annotators who make the same splits get the same ids.
    """
    stem, dot, number = parent.rpartition(".")
    stem, first = (stem, int(number) + 1) if dot and number.isdecimal() else (parent, 2)
    taken = corpus.string_numbers
    return next(name for at in count(first) if (name := f"{stem}.{at}") not in taken)
