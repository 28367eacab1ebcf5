"""Save and load a PCFG model as an .npz file of its grammar's text and its probabilities."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from engine.data.formats.staging import stage_bytes
from engine.models.chunking.pcfg.discounting import DiscountedDistribution
from engine.models.chunking.pcfg.grammar import Pcfg
from engine.models.chunking.pcfg.lexicalisation import HeadModel
from engine.models.chunking.pcfg.model import PcfgModel
from engine.support.arrays import Array, Floats
from engine.support.model_format import ModelFormat

VERSION = 2
_FORMAT = ModelFormat("gi-pcfg", VERSION)


def save_model(path: Path, source: str, model: PcfgModel) -> None:
    header = {
        "grammar": source,
        "symbols": model.steps.symbols,
        "vocabulary": list(model.vocabulary),
    }
    tables = {"words": model.words, **(_head_tables(model.heads) if model.heads else {})}
    arrays = {
        f"{name}.{column}": values
        for name, table in tables.items()
        for column, values in table._asdict().items()
    }
    stage_bytes(path, _FORMAT.pack(header, {**arrays, "rules": model.rules})).commit()


def _head_tables(heads: HeadModel) -> dict[str, DiscountedDistribution]:
    return {f"heads.{name}": table for name, table in heads._asdict().items()}


def load_model(path: Path, read: Callable[[str, str], Pcfg]) -> tuple[str, PcfgModel]:
    """Return the grammar's text and the model.

    Args:
        read: Parses a grammar, given its text and a name for error messages.
    """
    return _FORMAT.read(path, lambda header, arrays: _restore(header, arrays, path, read))


def _restore(
    header: Mapping[str, Any],
    arrays: Mapping[str, Array],
    path: Path,
    read: Callable[[str, str], Pcfg],
) -> tuple[str, PcfgModel]:
    _require(isinstance(header["grammar"], str))
    model = PcfgModel.of(read(header["grammar"], f"the grammar in {path}"))
    _require(header["symbols"] == model.steps.symbols)
    heads = None
    if "heads.rules.keys" in arrays:
        heads = HeadModel(*(_table(arrays, f"heads.{name}") for name in HeadModel._fields))
    return header["grammar"], replace(
        model,
        rules=_probabilities(arrays["rules"], len(model.rules)),
        vocabulary={word: number for number, word in enumerate(header["vocabulary"], 1)},
        words=_table(arrays, "words"),
        heads=heads,
    )


def _table(arrays: Mapping[str, Array], name: str) -> DiscountedDistribution:
    keys, kept, contexts, released = (
        arrays[f"{name}.{column}"] for column in DiscountedDistribution._fields
    )
    for column in (keys, contexts):
        _require(column.dtype == np.int64 and column.ndim == 1 and (np.diff(column) > 0).all())
    return DiscountedDistribution(
        keys, _probabilities(kept, len(keys)), contexts, _probabilities(released, len(contexts))
    )


def _probabilities(values: Array, count: int) -> Floats:
    _require(values.dtype == np.float64 and values.shape == (count,))
    _require(((values >= 0) & (values <= 1 + 1e-9)).all())
    return values


def _require(condition: object) -> None:
    if not condition:
        raise ValueError
