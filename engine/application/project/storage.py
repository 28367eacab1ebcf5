"""Read and write a project's settings, corpora and models. ``history`` stores the annotations.

Small values are *facts*: JSON under a name in the table ``facts``. Large values are compressed
blobs in the table ``corpora``, under a name that is called their *role*.
"""

import json
import sqlite3
import zlib
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

import numpy as np

from engine.application.analysis.scope import Scope
from engine.application.analysis.settings import Settings
from engine.application.project.base_corpus import TagColumn
from engine.application.project.database import Database
from engine.application.project.errors import ProjectError, damage_error
from engine.application.project.serialization import (
    corpus_from_parts,
    corpus_parts,
    tag_column_from_parts,
    tag_column_parts,
)
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.word_order import is_head_final
from engine.models.induction.span import METHOD, SpanModel
from engine.models.induction.storage import SavedModel
from engine.support.errors import InputError, SettingError

CHUNK_SOURCE, MODEL = "chunk source", "model"
SEED_TREES, SEED_MODEL, LEARNED = "seed trees", "seed model", "learned model"
_MODELS = MODEL, SEED_MODEL, LEARNED
# An added file's role is "added N", and a tagger's tags are "tags N".
ADDED, TAGS = "added", "tags"
# These hold JSON: proposed normal forms as "norms N", and the files that spelling is learned from.
NORMS, SPELLING_PAIRS, WORD_LIST = "norms", "spelling pairs", "word list"
# This fact marks settings that were saved by a release whose separators detect head direction.
DETECTS_DIRECTION = "detects direction"
LargeValue = Corpus | SavedModel | TagColumn | dict[str, Any] | None
PackedRoles = dict[str, list[tuple[str, bytes]]]


@contextmanager
def report_corruption(database: Database) -> Iterator[None]:
    """Raise ``ProjectDamaged`` if the block fails to decode a stored value.

    An unknown setting is reported as needing a newer version of the program instead.
    """
    try:
        yield
    except SettingError as error:
        cause = f"its settings need a newer version of GI Desktop ({error})"
        raise ProjectError(database.path, cause) from error
    except (
        KeyError,
        IndexError,
        ValueError,
        TypeError,
        AttributeError,
        EOFError,
        zlib.error,
    ) as error:
        raise damage_error(database.path, f"a stored value cannot be read: {error!r}") from error


def read_facts(database: Database) -> dict[str, Any]:
    with database.reading() as connection, report_corruption(database):
        return {name: json.loads(text) for name, text in connection.execute("SELECT * FROM facts")}


def write(
    database: Database, facts: Mapping[str, Any], large: Mapping[str, LargeValue] | None = None
) -> None:
    """Write facts and large values in one transaction.

    Args:
        facts: Values for JSON, by name.
        large: Corpora, models and the like, by role. None deletes what is stored in that role.
    """
    packed = pack(large or {})
    facts = {**facts, DETECTS_DIRECTION: True} if "settings" in facts else facts
    with database.writing() as connection:
        rows = [(name, json.dumps(value)) for name, value in facts.items()]
        connection.executemany("REPLACE INTO facts VALUES (?, ?)", rows)
        write_roles(connection, packed)


def pack(large: Mapping[str, LargeValue]) -> PackedRoles:
    """Serialise and compress large values. This is slow, so call it before the transaction."""
    return {role: _serialise(value) for role, value in large.items()}


def _serialise(value: LargeValue) -> list[tuple[str, bytes]]:
    if isinstance(value, SavedModel):
        return [(value.file, value.as_bytes())]
    if isinstance(value, TagColumn):
        return tag_column_parts(value)
    if isinstance(value, dict):
        return [("json", zlib.compress(json.dumps(value).encode(), 1))]
    return list(corpus_parts(value)) if value else []


def write_roles(connection: sqlite3.Connection, packed: PackedRoles) -> None:
    for role, parts in packed.items():
        connection.execute("DELETE FROM corpora WHERE role = ?", [role])
        connection.executemany("INSERT INTO corpora VALUES (?, ?, ?)", [(role, *p) for p in parts])


def remove_unused(connection: sqlite3.Connection, in_use: Collection[str]) -> None:
    """Remove the added files, tags and normal forms that only an undone step referred to."""
    for (role,) in connection.execute("SELECT DISTINCT role FROM corpora").fetchall():
        if role.startswith((ADDED, TAGS, NORMS)) and role not in in_use:
            connection.execute("DELETE FROM corpora WHERE role = ?", [role])


def read_role(database: Database, role: str) -> Any:
    """Read what is stored under a role.

    The chunk source, seed trees, spelling files and models are optional, and give None if absent.
    """
    with database.reading() as connection, report_corruption(database):
        query = "SELECT part, data FROM corpora WHERE role = ? ORDER BY rowid"
        parts = dict(connection.execute(query, [role]))
        if not parts and role in (CHUNK_SOURCE, SEED_TREES, SPELLING_PAIRS, WORD_LIST, *_MODELS):
            return None
        if role.startswith((NORMS, SPELLING_PAIRS, WORD_LIST)):
            return dict(json.loads(zlib.decompress(parts["json"])))
        if role in _MODELS:
            return next(SavedModel.from_bytes(data, file) for file, data in parts.items())
        return tag_column_from_parts(parts) if role.startswith(TAGS) else corpus_from_parts(parts)


def optional_inputs(scope: Scope) -> dict[str, LargeValue]:
    """The optional inputs of a scope by role: its chunk source, saved model and seeds."""
    seeds: dict[str, LargeValue] = {SEED_TREES: scope.seed_trees, SEED_MODEL: scope.seed_model}
    return {CHUNK_SOURCE: scope.chunk_source, MODEL: scope.saved_model, **seeds}


def learned_model(scope: Scope) -> SavedModel | None:
    """The current span parser in storable form, or None if it has learned nothing."""
    model = scope.learner.model
    if not (isinstance(model, SpanModel) and model.parser):
        return None
    return SavedModel(METHOD.name, {}, model, model.parser.tagset, ())


def read_setup(database: Database, corpus: Corpus) -> tuple[Scope, Settings]:
    """Restore a project's scope and settings, with its stored models and chunk source."""
    with report_corruption(database):
        settings = Settings(**read_facts(database)["settings"])
    settings = _with_old_direction(database, settings, corpus)
    source, model = read_role(database, CHUNK_SOURCE), read_role(database, MODEL)
    source = source and source.with_tagset(corpus.tagset)
    scope = Scope(corpus, settings.max_length, source, model)
    with suppress(InputError):  # An unreadable parser can be trained again.
        scope.learner.model = (learned := read_role(database, LEARNED)) and learned.model
    return scope.with_seeds(
        read_role(database, SEED_TREES), read_role(database, SEED_MODEL)
    ), settings


def _with_old_direction(database: Database, settings: Settings, corpus: Corpus) -> Settings:
    """Pin the direction for projects of the first release, so that they keep their trees.

    That release parsed every corpus as head-initial.
    """
    if settings.method != "separators" or read_facts(database).get(DETECTS_DIRECTION):
        return settings
    text = corpus.text.take(np.flatnonzero(corpus.text.within(settings.max_length)))
    if not is_head_final(text, ignore_tags=settings.word_classes):
        return settings
    return replace(settings, options={"direction": "head-initial", **settings.options})
