"""Get word vectors for sentences from a named encoder, through the cache and a worker process."""

import hashlib
from collections.abc import Sequence
from functools import lru_cache, partial
from pathlib import Path

import numpy as np

from engine.models.encoders.cache import VectorCache
from engine.models.encoders.encoder import Encoder
from engine.models.encoders.locations import FILES, encoder_folder
from engine.support.arrays import Array
from engine.support.parallel import core_count, limit_cores, parallel_map
from engine.support.paths import cache_folder
from engine.support.progress import Report
from engine.support.worker_processes import run_in_worker

Sentences = Sequence[Sequence[str]]
# Values are quantised to a byte on an arcsinh scale, because a few dimensions are very large.
_UNIT, _STEPS = 0.25, 22
_VALUES = (_UNIT * np.sinh(np.arange(256).astype(np.int8) / _STEPS)).astype(np.float32)
# A sentence that comes into view waits for at most one round of the worker.
_ROUND, _SENTENCES_PER_TASK, _MAX_IN_MEMORY = 32, 16, 256
# The newest vectors, so that the sentence in view has its own even if the disk is full.
_RECENT: dict[bytes, bytes] = {}


def open_encoder(name: str) -> Encoder:
    folder = encoder_folder(name)
    files = (folder / file for file in FILES)
    return _encoder_in(folder, tuple(file.stat().st_mtime_ns for file in files if file.exists()))


@lru_cache(1)
def _encoder_in(folder: Path, stamps: tuple[int, ...]) -> Encoder:
    return Encoder(folder)


def _cache() -> VectorCache:
    return VectorCache(cache_folder("encoded sentences.sqlite"))


def _keys(encoder: Encoder, sentences: Sentences) -> list[bytes]:
    texts = ("\0".join([encoder.fingerprint, *words]) for words in sentences)
    return [hashlib.sha256(text.encode(errors="surrogatepass")).digest()[:16] for text in texts]


def _read_cached(keys: Sequence[bytes]) -> dict[bytes, bytes]:
    found = {key: data for key in keys if (data := _RECENT.get(key))}
    lacking = [key for key in keys if key not in found]
    return found | _cache().get(lacking) if lacking else found


def is_encoded(name: str, sentences: Sentences) -> bool:
    """Whether ``encode_sentences`` would answer at once."""
    keys = _keys(open_encoder(name), sentences)
    return len(_read_cached(keys)) == len(set(keys))


def encode_sentences(name: str, sentences: Sentences, report: Report) -> Array:
    """Return the vectors of all words, of shape (words, width). The cache never changes them."""
    encoder = open_encoder(name)
    keys = _keys(encoder, sentences)
    found = _read_cached(keys)
    used = list(found)
    missing = [
        pair for pair in dict(zip(keys, sentences, strict=True)).items() if pair[0] not in found
    ]
    missing.sort(key=lambda pair: len(pair[1]))
    for first in range(0, len(missing), _ROUND):
        report(f"encoding {first:,} of {len(missing):,} sentences" * (len(missing) > _ROUND))
        some, words = zip(*missing[first : first + _ROUND], strict=True)
        encoded = run_in_worker("encoding", _encode, (str(encoder.folder.resolve()), words), report)
        new = dict(zip(some, encoded, strict=True))
        found |= new
        _cache().put(new, () if first else used)
        _RECENT.update(new)
        for key in list(_RECENT)[:-_MAX_IN_MEMORY]:
            _RECENT.pop(key, None)
    codes = np.frombuffer(b"".join(found[key] for key in keys), np.uint8)
    vectors: Array = _VALUES.take(codes).reshape(-1, encoder.width)
    return vectors


def _encode(task: tuple[str, Sentences], report: Report) -> list[bytes]:
    encoder, sentences = open_encoder(task[0]), task[1]
    encoder.load()
    found: list[bytes] = []
    size = min(_SENTENCES_PER_TASK, -(-len(sentences) // 2))
    parts = (sentences[at : at + size] for at in range(0, len(sentences), size))
    with limit_cores(min(core_count(), 4)):
        parallel_map(partial(_as_bytes, encoder), parts, found.extend, report)
    return found


def _as_bytes(encoder: Encoder, sentences: Sentences) -> list[bytes]:
    codes = (np.rint(np.arcsinh(each / _UNIT) * _STEPS) for each in encoder.encode(sentences))
    return [np.clip(each, -127, 127).astype(np.int8).tobytes() for each in codes]
