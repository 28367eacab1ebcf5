"""Serialising a span model to arrays and JSON values, and restoring it.

The kernels check no index, so every size is validated on loading.
"""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from engine.data.corpus.tagset import Tagset
from engine.models.induction.adaptive.learner import AdaptiveLearner
from engine.models.induction.adaptive.model import AdaptiveModel
from engine.models.induction.examples import Function
from engine.models.induction.span.features import Vocabularies, Vocabulary
from engine.models.induction.span.grammar import SiblingGrammar
from engine.models.induction.span.inputs import DenseInputs, EncoderInput
from engine.models.induction.span.model import SeenExample, SpanModel, SpanOptions
from engine.models.induction.span.network import NetworkSizes, weight_shapes
from engine.models.induction.span.parser import NeuralSpanParser
from engine.models.induction.span.word_vectors import WordVectors
from engine.models.induction.word_classes import WordClasses

VERSION = 1
_PRIOR = "prior/"


def model_as_data(model: SpanModel) -> dict[str, Any]:
    seen = [(digest, *each) for digest, each in model.seen.items()]
    data: dict[str, Any] = {
        "version": VERSION,
        "options": asdict(model.options),
        "seen": np.array(seen, np.int64).reshape(-1, 4),
        **{name: getattr(model, name) for name in ("share", "trees", "wrapper", "origin")},
    }
    if prior := model.prior:
        data |= {_PRIOR + name: value for name, value in prior.inner.as_data().items()}
        data["classes"] = prior.classes and prior.classes.as_data()
    return data | (_parser_as_data(model.parser) if model.parser else {})


def _parser_as_data(parser: NeuralSpanParser) -> dict[str, Any]:
    inventory, words, grammar = parser.inventory, parser.inputs.words, parser.grammar
    data: dict[str, Any] = {
        "fields": inventory.fields,
        **{name: getattr(inventory, name).names for name in Vocabularies.INDEXES},
        **{"words": list(words.keys), "vectors": words.table, "tokens": words.tokens},
        **{"parents": grammar.parents.names, "symbols": grammar.symbols.names},
        "rules": grammar.rules,
        "networks": len(parser.networks),
    }
    if encoder := parser.inputs.encoder:
        data |= {f"encoder {name}": value for name, value in encoder._asdict().items()}
    for at, weights in enumerate(parser.networks):
        data |= {f"{at}/{name}": values.astype(np.float16) for name, values in weights.items()}
    return data


def model_from_data(data: Mapping[str, Any], tagset: Tagset) -> SpanModel:
    if data["version"] != VERSION:
        raise ValueError("the weights do not fit this version's network")
    prior = None
    if "classes" in data:
        classes = data["classes"] and WordClasses.from_data(data["classes"])
        inner = {name[len(_PRIOR) :]: data[name] for name in data if name.startswith(_PRIOR)}
        model = AdaptiveModel.from_data(inner, classes.tagset(tagset) if classes else tagset)
        prior = AdaptiveLearner(model, classes)
    parser = _parser_from_data(data, tagset) if "networks" in data else None
    wrapper, share = data["wrapper"], float(data["share"])
    _require((parser or prior) and 0 <= share <= 1 and isinstance(wrapper, str | None))
    seen = {
        row[0]: SeenExample(row[1], bool(row[2]), bool(row[3])) for row in data["seen"].tolist()
    }
    options, trees = SpanOptions(**data["options"]), int(data["trees"])
    return SpanModel(options, parser, prior, share, seen, trees, wrapper, str(data["origin"]))


def _parser_from_data(data: Mapping[str, Any], tagset: Tagset) -> NeuralSpanParser:
    inventory = Vocabularies(
        tuple(map(str, data["fields"])),
        features=Vocabulary(map(str, data["features"])),
        contexts=Vocabulary(map(str, data["contexts"])),
        tags=Vocabulary(map(str, data["tags"])),
        labels=Vocabulary(tuple(map(str, chain)) for chain in data["labels"]),
        functions=Vocabulary(Function(*map(str, pair)) for pair in data["functions"]),
    )
    words = WordVectors(data["words"], data["vectors"].astype(np.float16), int(data["tokens"]))
    encoder = None
    if "encoder name" in data:
        name, fingerprint, mean, scale = (data[f"encoder {each}"] for each in EncoderInput._fields)
        _require(mean.ndim == 1 and mean.shape == scale.shape and np.isfinite(mean + scale).all())
        encoder = EncoderInput(str(name), fingerprint, mean, scale)
    inputs = DenseInputs(words, encoder)
    symbols = Vocabulary((str(name), str(rest)) for name, rest in data["symbols"])
    grammar = SiblingGrammar(
        Vocabulary(map(str, data["parents"])), symbols, data["rules"].astype(np.int64)
    )
    sizes = NetworkSizes.of(inventory, inputs.width)
    shapes = weight_shapes(sizes)
    networks = [
        {name: np.ascontiguousarray(data[f"{at}/{name}"], np.float32) for name in shapes}
        for at in range(data["networks"])
    ]
    limits = len(grammar.parents), len(symbols), len(symbols), np.inf
    _require(networks and min(sizes) > 0 and all(inventory.labels.names) and grammar.is_small)
    _require(len(words.table) == len(words.keys) + 1 and np.isfinite(words.table).all())
    _require(((grammar.rules >= 0) & (grammar.rules < limits)).all())
    for weights in networks:
        _require(all(w.shape == shapes[n] and np.isfinite(w).all() for n, w in weights.items()))
    return NeuralSpanParser(inventory, inputs, networks, grammar, tagset)


def _require(condition: object) -> None:
    if not condition:
        raise ValueError("the parts of the model do not fit together")
