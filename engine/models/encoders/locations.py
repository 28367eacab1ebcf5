"""Which encoders are offered, and where an encoder's files are on this computer."""

import os
import re
from pathlib import Path
from typing import NamedTuple

from engine.support.errors import InputError
from engine.support.paths import user_folder

CONFIG, TOKENIZER, WEIGHTS = FILES = ("config.json", "tokenizer.json", "model.safetensors")
_HUB_NAME = re.compile(r"(\w[\w.-]*/)?\w[\w.-]*", re.ASCII)


class EncoderError(InputError):
    """An encoder cannot be found, fetched or run."""


class EncoderListing(NamedTuple):
    """An encoder that can be downloaded. ``size`` is that of the download, in bytes."""

    name: str
    size: int
    licence: str
    remark: str = ""


RECOMMENDED_ENCODERS = (
    EncoderListing(
        "FacebookAI/xlm-roberta-base", 1_124_664_985, "MIT", "The best trees. 100 languages."
    ),
    EncoderListing(
        "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2",
        479_723_763,
        "Apache-2.0",
        "Smaller and faster. 50 languages.",
    ),
)


def is_hub_name(name: str) -> bool:
    """Whether a name is that of a model on the Hub, rather than a local folder.

    >>> is_hub_name("FacebookAI/xlm-roberta-base"), is_hub_name("../models/mine")
    (True, False)
    """
    return bool(_HUB_NAME.fullmatch(name)) and not Path(name).is_dir()


def download_folder(name: str) -> Path:
    return user_folder("encoders", name.replace("/", "--"))


def find_encoder(name: str) -> Path | None:
    """Find an encoder: the named folder, our download, or a copy in Hugging Face's own cache."""
    if not is_hub_name(name):
        return folder if (folder := Path(name).expanduser()).is_dir() else None
    home = Path(os.environ.get("HF_HOME") or Path.home() / ".cache" / "huggingface")
    shared = Path(os.environ.get("HF_HUB_CACHE") or home / "hub")
    copies = sorted(shared.glob(f"models--{name.replace('/', '--')}/snapshots/*"))
    whole = (f for f in (download_folder(name), *copies) if all((f / n).is_file() for n in FILES))
    return next(whole, None)


def encoder_folder(name: str) -> Path:
    """As ``find_encoder``, but raise ``EncoderError`` if it is not on this computer."""
    if folder := find_encoder(name):
        return folder
    if is_hub_name(name):
        raise EncoderError(
            f"The encoder {name} is not on this computer. Get it under Tools > Span parser > "
            f"Encoder, or with “gi-engine encoder {name}”."
        )
    raise EncoderError(f"The encoder's folder {name} does not exist.")
