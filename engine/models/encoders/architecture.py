"""Read a transformer's dimensions from its config.json, and check that it is supported."""

import json
from pathlib import Path
from typing import NamedTuple

from engine.models.encoders.locations import CONFIG, EncoderError
from engine.support.errors import Problem

# All but BERT count positions from one past the padding token's id.
SUPPORTED_MODEL_TYPES = ("bert", "roberta", "xlm-roberta", "camembert")


class Architecture(NamedTuple):
    """The dimensions of a BERT-like model.

    Attributes:
        width: The hidden size.
        epsilon: That of layer normalisation.
        window: The most subword pieces that it reads at once.
        first_position: The row of the position embeddings that the first piece takes.
    """

    width: int
    layers: int
    heads: int
    epsilon: float
    window: int
    first_position: int


def read_architecture(folder: Path) -> Architecture:
    file = folder / CONFIG
    try:
        config = json.loads(file.read_bytes())
        kind, activation = config.get("model_type"), config.get("hidden_act", "gelu")
        if kind not in SUPPORTED_MODEL_TYPES:
            cause = (
                f"models of the type {kind} are not supported; use "
                f"{', '.join(SUPPORTED_MODEL_TYPES)}"
            )
        elif (
            activation != "gelu" or config.get("position_embedding_type", "absolute") != "absolute"
        ):
            cause = "only models with GELU and absolute positions are supported"
        else:
            first = 0 if kind == "bert" else int(config.get("pad_token_id", 1)) + 1
            names = "hidden_size", "num_hidden_layers", "num_attention_heads"
            width, layers, heads = (int(config[name]) for name in names)
            window = int(config["max_position_embeddings"]) - first
            if min(width, layers, heads, window - 3) < 1 or width % heads:
                raise ValueError("its sizes do not fit together")
            epsilon = float(config.get("layer_norm_eps", 1e-12))
            return Architecture(width, layers, heads, epsilon, window, first)
    except OSError as error:
        cause = f"it cannot be read: {error.strerror}"
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        cause = f"this is not a model's configuration ({error!r})"
    raise EncoderError(Problem(str(file), None, cause))
