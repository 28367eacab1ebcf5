"""Saving and loading a trained CRF, for the tagger and the CRF chunker."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from engine.data.corpus.profiles import profile_as_text, profile_from_text
from engine.data.corpus.tagset import Tagset
from engine.data.formats.staging import stage_bytes
from engine.models.tagging.crf import Crf
from engine.models.tagging.features import is_template
from engine.support.model_format import ModelFormat

VERSION = 1
_ARRAYS = {"keys": "i8", "rows": "i8", "targets": "i4", "weights": "f4", "moves": "f8"}
_LARGEST_TRANSITION = 100


class StoredCrf(NamedTuple):
    """A CRF with the ``tagset`` and ``tags`` of its training text."""

    crf: Crf
    tagset: Tagset
    tags: tuple[str, ...]


def save(path: Path, kind: str, stored: StoredCrf) -> None:
    """Write a model file. ``kind`` names its format, and ``load`` must be given the same."""
    header = {
        "templates": stored.crf.templates,
        "labels": stored.crf.labels,
        "tagset": profile_as_text(stored.tagset),
        "guessed": stored.tagset.guessed,
        "tags": stored.tags,
    }
    arrays = {name: getattr(stored.crf, name) for name in _ARRAYS}
    stage_bytes(path, ModelFormat(kind, VERSION).pack(header, arrays)).commit()


def load(path: Path, kind: str) -> StoredCrf:
    return ModelFormat(kind, VERSION).read(path, partial(_restore, str(path)))


def _restore(file: str, header: dict[str, Any], arrays: dict[str, Any]) -> StoredCrf:
    """Rebuild a CRF and validate every bound, since the kernels check no index."""
    crf = Crf(
        tuple(header["templates"]), tuple(header["labels"]), **{n: arrays[n] for n in _ARRAYS}
    )
    tags, count = tuple(header["tags"]), len(crf.labels)
    sound = (
        all(isinstance(name, str) for name in (*crf.templates, *crf.labels, *tags))
        and all(map(is_template, crf.templates))
        and all(arrays[name].dtype == kind for name, kind in _ARRAYS.items())
        and crf.keys.ndim == 1
        and len(crf.keys) > 0
        and crf.rows.shape == (len(crf.keys) + 1,)
        and (np.diff(crf.rows, prepend=0) >= 0).all()
        and crf.targets.shape == crf.weights.shape == (crf.rows[-1],)
        and 0 <= crf.targets.min() <= crf.targets.max() < count
        and np.isfinite(crf.weights).all()
        and crf.moves.shape == (count + 1, count + 1)
        and (crf.moves < _LARGEST_TRANSITION).all()
    )
    tagset = replace(profile_from_text(header["tagset"], file), guessed=bool(header["guessed"]))
    if not sound:
        raise ValueError("the arrays do not fit together")
    return StoredCrf(crf, tagset, tags)
