"""Persistent undo and redo: each change to the document is saved with its before and after.

A step is one SQLite transaction. If it cannot be saved, the document is rolled back.
"""

import json
import sqlite3
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from typing import Any, NamedTuple

import numpy as np

from engine.application.project import storage
from engine.application.project.base_corpus import FIRST_PART, roles_in_use
from engine.application.project.database import Database
from engine.application.project.document import FACTS, TAGSET, Change, Document
from engine.application.project.serialization import (
    annotation_as_text,
    annotation_from_text,
    keys_as_text,
    keys_from_text,
    record_as_text,
    record_from_text,
)
from engine.application.project.storage import report_corruption
from engine.data.corpus.corpus import Corpus
from engine.models.supervision.annotation import BLANK, Annotation
from engine.support.arrays import Longs

_LAST_DONE = "SELECT id, title FROM steps WHERE undone = 0 ORDER BY id DESC LIMIT 1"
_FIRST_UNDONE = "SELECT id, title FROM steps WHERE undone = 1 ORDER BY id LIMIT 1"
_CHANGE_TABLES = ("changes", "text_changes", "order_changes", "fact_changes")


class UndoStep(NamedTuple):
    """The title of a step that was undone or redone, and the present positions of its sentences."""

    title: str
    sentences: tuple[int, ...]


@dataclass
class _OpenStep:
    """A step that is being recorded.

    Attributes:
        start: The document before the step.
        waiting: Annotations not yet applied to the document. Applying them together is quicker.
        annotated: The annotator and key of every annotation that the step has set.
        stored: Large values to write with the step, by role.
    """

    start: Document
    title: str
    waiting: dict[tuple[str, int], Annotation] = field(default_factory=dict)
    annotated: set[tuple[str, int]] = field(default_factory=set)
    stored: dict[str, Any] = field(default_factory=dict)


class History:
    """Holds a project's current ``document``, saves changes to it, and undoes and redoes them."""

    def __init__(self, database: Database, first_part: Corpus | None = None) -> None:
        """Load the document. Pass a new project's corpus as ``first_part`` to save reading it."""
        self.database = database
        self._owner: Callable[[], Callable[[bool], None] | None] = lambda: None
        self.steps_made = 0
        self._open: _OpenStep | None = None
        facts = storage.read_facts(database)
        with database.reading() as connection, report_corruption(database):
            rows = connection.execute("SELECT annotator, sentence, json FROM annotations")
            annotations = {(who, key): annotation_from_text(text) for who, key, text in rows}
            rows = connection.execute("SELECT sentence, json FROM texts")
            stored = Change(
                annotations,
                {key: record_from_text(text) for key, text in rows},
                read_order(connection),
                {name: facts[name] for name in FACTS if name in facts and name != TAGSET},
            )
            document = Document.of(first_part or self._load(FIRST_PART), facts[TAGSET])
            self.document = document.apply(stored, self._load)

    def set_listener(self, method: Callable[[bool], None]) -> None:
        """Call ``method`` after each change, with whether the step is complete.

        The reference is weak, since a cycle would keep a closed corpus in memory.
        """
        self._owner = weakref.WeakMethod(method)

    def _report(self, is_complete: bool) -> None:
        if follow := self._owner():
            follow(is_complete)

    def annotation(self, annotator: str, key: int) -> Annotation:
        step = self._open
        if step and (annotator, key) in step.waiting:
            return step.waiting[annotator, key]
        return self.document.annotation(annotator, key)

    @contextmanager
    def one_step(self, title: str) -> Iterator[None]:
        """All changes in the block are saved, and undone, together. An exception saves none.

        A step with no title takes that of its first change.
        """
        if self._open:
            self._open.title = self._open.title or title
            yield
            return
        step = self._open = _OpenStep(self.document, title)
        try:
            yield
            self.document = self._save(step.title, step)
        except BaseException:
            self.document = step.start
            raise
        finally:
            self._open = None
            self._report(True)

    def record(self, title: str, change: Change) -> None:
        """Apply a change and save it, as a step of its own or as part of the open one."""
        with self.one_step(title):
            step = self._open
            assert step
            if not change.only_annotates:
                step.stored.update(change.stored)
                whole = replace(change, annotations={**step.waiting, **change.annotations})
                self.document = self.document.apply(whole, self._load)
                step.waiting = {}
                self._report(False)
            else:
                step.waiting.update(change.annotations)
            step.annotated.update(change.annotations)

    def current(self) -> Document:
        """The document with all the edits so far, also in the middle of a step."""
        if (step := self._open) and step.waiting:
            self.document = self.document.apply(Change(step.waiting), self._load)
            step.waiting = {}
        return self.document

    def set_tagset(self, tagset: dict[str, Any]) -> None:
        """Store a new tagset. It counts as a setting, so it makes no undo step."""
        storage.write(self.database, {TAGSET: tagset})
        self.document = self.document.apply(Change(facts={TAGSET: tagset}), self._load)
        self._report(True)

    def _load(self, role: str) -> Any:
        if self._open and role in self._open.stored:
            return self._open.stored[role]
        return storage.read_role(self.database, role)

    def _save(self, title: str, step: _OpenStep) -> Document:
        old, new = step.start, self.document.apply(Change(step.waiting), self._load)
        change = _diff_documents(old, new, step.annotated)
        if change.only_annotates and not change.annotations:
            return old
        packed = storage.pack(step.stored)
        with self.database.writing() as connection:
            _forget_undone(connection, old)
            time = datetime.now(UTC).isoformat(timespec="seconds")
            row = connection.execute("INSERT INTO steps VALUES (NULL, ?, ?, 0)", [title, time])
            _log(connection, row.lastrowid or 0, old, change)
            storage.write_roles(connection, packed)
            _store(connection, change)
        self.steps_made += 1
        return new

    def next_titles(self) -> tuple[str | None, str | None]:
        """The titles of the steps that undo and redo would take, or None for each that has none."""
        with self.database.reading() as connection:
            undo, redo = (connection.execute(q).fetchone() for q in (_LAST_DONE, _FIRST_UNDONE))
        return undo and undo[1], redo and redo[1]

    def last_edited(self) -> int | None:
        """The position of a sentence that the last step annotated, if there is one."""
        query = f"SELECT min(sentence) FROM changes WHERE step = (SELECT id FROM ({_LAST_DONE}))"
        with self.database.reading() as connection:
            key = connection.execute(query).fetchone()[0]
        return None if key is None or (at := self.document.position(key)) < 0 else at

    def undo(self) -> UndoStep | None:
        return self._replay(_LAST_DONE, "before")

    def redo(self) -> UndoStep | None:
        return self._replay(_FIRST_UNDONE, "after")

    def _replay(self, which: str, side: str) -> UndoStep | None:
        old = self.document
        with self.database.writing() as connection, report_corruption(self.database):
            if (found := connection.execute(which).fetchone()) is None:
                return None
            step, title = found
            change = _read_logged_change(connection, step, side, old.order)
            new = old.apply(change, self._load)
            connection.execute("UPDATE steps SET undone = 1 - undone WHERE id = ?", [step])
            _store(connection, change)
        self.document = new
        self.steps_made += 1
        self._report(True)
        places = new.positions([*(key for _, key in change.annotations), *change.texts])
        if change.order is not None:
            places = np.append(places, np.flatnonzero(old.positions(new.order) < 0))
        return UndoStep(title, tuple(np.unique(places[places >= 0]).tolist()))


def read_order(connection: sqlite3.Connection) -> Longs | None:
    """Read the stored order of keys. It is None until a sentence is added, split or removed."""
    row = connection.execute("SELECT json FROM facts WHERE name = 'order'").fetchone()
    return keys_from_text(row[0]) if row else None


def _diff_documents(old: Document, new: Document, annotated: set[tuple[str, int]]) -> Change:
    annotations = {key: new.annotation(*key) for key in sorted(annotated)}
    keys = () if new.texts is old.texts else new.texts.keys() | old.texts.keys()
    texts = {
        key: new.texts.get(key) for key in keys if new.texts.get(key) is not old.texts.get(key)
    }
    return Change(
        {key: each for key, each in annotations.items() if each != old.annotation(*key)},
        texts,
        None if new.order is old.order else new.order,
        {name: new.facts.get(name) for name in FACTS if new.facts.get(name) != old.facts.get(name)},
    )


def _forget_undone(connection: sqlite3.Connection, document: Document) -> None:
    if connection.execute(_FIRST_UNDONE).fetchone() is None:
        return
    for table in _CHANGE_TABLES:
        connection.execute(f"DELETE FROM {table} WHERE step IN (SELECT id FROM steps WHERE undone)")
    connection.execute("DELETE FROM steps WHERE undone")
    storage.remove_unused(connection, roles_in_use(document.facts))


def _log(connection: sqlite3.Connection, step: int, old: Document, change: Change) -> None:
    """Record the before and after of a change, for undo and redo."""
    connection.executemany(
        "INSERT INTO changes VALUES (?, ?, ?, ?, ?)",
        (
            (step, *key, annotation_as_text(old.annotation(*key)), annotation_as_text(new))
            for key, new in change.annotations.items()
        ),
    )
    connection.executemany(
        "INSERT INTO text_changes VALUES (?, ?, ?, ?)",
        (
            (step, key, record_as_text(old.texts.get(key)), record_as_text(new))
            for key, new in change.texts.items()
        ),
    )
    connection.executemany(
        "INSERT INTO fact_changes VALUES (?, ?, ?, ?)",
        (
            (step, name, json.dumps(old.facts.get(name)), json.dumps(new))
            for name, new in change.facts.items()
        ),
    )
    if change.order is not None:
        head = _common_prefix_length(old.order, change.order)
        tail = _common_prefix_length(old.order[head:][::-1], change.order[head:][::-1])
        sides = (keys_as_text(keys[head : len(keys) - tail]) for keys in (old.order, change.order))
        connection.execute(
            "INSERT INTO order_changes VALUES (?, ?, ?, ?, ?)", [step, head, tail, *sides]
        )


def _common_prefix_length(one: Longs, other: Longs) -> int:
    size = min(len(one), len(other))
    return int(np.argmax(np.append(one[:size] != other[:size], True)))


def _read_logged_change(
    connection: sqlite3.Connection, step: int, side: str, order: Longs
) -> Change:
    """Read the change that restores one ``side`` of a step, "before" or "after"."""

    def rows(names: str, table: str) -> list[Any]:
        query = f"SELECT {names}, {side} FROM {table} WHERE step = ?"
        return connection.execute(query, [step]).fetchall()

    orders = [
        np.concatenate([order[:head], keys_from_text(text), order[len(order) - tail :]])
        for head, tail, text in rows("head, tail", "order_changes")
    ]
    annotations = rows("annotator, sentence", "changes")
    return Change(
        {(who, key): annotation_from_text(text) for who, key, text in annotations},
        {key: record_from_text(text) for key, text in rows("sentence", "text_changes")},
        orders[0] if orders else None,
        {name: json.loads(text) for name, text in rows("name", "fact_changes")},
    )


def _store(connection: sqlite3.Connection, change: Change) -> None:
    annotations, texts = change.annotations, change.texts
    many = connection.executemany
    many("DELETE FROM annotations WHERE annotator = ? AND sentence = ?", annotations)
    many(
        "INSERT INTO annotations VALUES (?, ?, ?)",
        ((*key, annotation_as_text(new)) for key, new in annotations.items() if new != BLANK),
    )
    if change.only_annotates:
        return
    many("DELETE FROM texts WHERE sentence = ?", ([key] for key in texts))
    many("INSERT INTO texts VALUES (?, ?)", ((k, record_as_text(t)) for k, t in texts.items() if t))
    facts = {name: json.dumps(value) for name, value in change.facts.items()}
    if change.order is not None:
        facts["order"] = keys_as_text(change.order)
    many("REPLACE INTO facts VALUES (?, ?)", facts.items())
