"""Saving and loading a trained induction model as an ``.npz`` file."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from engine.data.corpus.profiles import profile_as_text, profile_from_text
from engine.data.corpus.tagset import Tagset
from engine.data.corpus.text import Text
from engine.models.induction.base import Model
from engine.models.induction.registry import METHODS
from engine.models.induction.span import SpanModel
from engine.models.induction.word_classes import WordClassModel, restore_word_class_model
from engine.support.arrays import Array
from engine.support.errors import InputError, Problem
from engine.support.model_format import ModelFormat

# Version 2 adds the direction of a separator model. Those of version 1 are head-initial.
VERSION = 2
EXTENSION = ".npz"
_FORMAT = ModelFormat("GI Desktop induction model", VERSION)
_SHARE_OF_KNOWN_TAGS = 0.8


@dataclass(frozen=True, eq=False)
class SavedModel:
    """A model with its method and options, and the tags and tagset of its training corpus."""

    method: str
    options: Mapping[str, str]
    model: Model
    tagset: Tagset
    tags: tuple[str, ...]
    file: str = ""

    def check_fits(self, text: Text) -> None:
        """Raise ``InputError`` if the model needs tags and knows too few of this text's."""
        if isinstance(self.model, WordClassModel):
            return
        if isinstance(self.model, SpanModel) and not self.model.needs_tags:
            return
        known = np.array([name in self.tags for name in text.tag_names], bool)
        if len(text.tags) and known[text.tags].mean() < _SHARE_OF_KNOWN_TAGS:
            cause = (
                f"this model was learned on other tags ({self.tagset.title}); it knows those of "
                f"only {known[text.tags].mean():.0%} of this corpus's words"
            )
            raise InputError(Problem(self.file, None, cause))

    def as_bytes(self) -> bytes:
        data = self.model.as_data()
        arrays = {name: value for name, value in data.items() if isinstance(value, np.ndarray)}
        header = {
            "method": self.method,
            "options": dict(self.options),
            "tagset": profile_as_text(self.tagset),
            "tags": self.tags,
            "data": {name: value for name, value in data.items() if name not in arrays},
        }
        return _FORMAT.pack(header, {f"data/{name}": array for name, array in arrays.items()})

    @staticmethod
    def from_bytes(content: bytes, file: str) -> "SavedModel":
        return _FORMAT.unpack(content, file, partial(_restore, file))

    @staticmethod
    def read(path: Path) -> "SavedModel":
        return _FORMAT.read(path, partial(_restore, str(path)))


def _restore(file: str, header: dict[str, Any], parts: dict[str, Array]) -> SavedModel:
    if header["method"] not in METHODS:
        cause = "this model was saved by a newer version of GI Desktop"
        raise InputError(Problem(file, None, cause))
    arrays = {name.removeprefix("data/"): array for name, array in parts.items()}
    tagset = profile_from_text(header["tagset"], file)
    method, data = METHODS[header["method"]], header["data"] | arrays
    if "word_classes" in data:
        model: Model = restore_word_class_model(method, data, tagset)
    else:
        model = method.restore(data, tagset)
    return SavedModel(method.name, header["options"], model, tagset, tuple(header["tags"]), file)
