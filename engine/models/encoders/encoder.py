"""Compute a contextual vector for each word of a sentence with a frozen transformer."""

import hashlib
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from engine.data.corpus.notation import PLAIN_SPELLINGS, unescape_brackets
from engine.models.encoders.architecture import read_architecture
from engine.models.encoders.locations import CONFIG, TOKENIZER, WEIGHTS, EncoderError
from engine.support.arrays import Array
from engine.support.caching import cached
from engine.support.errors import Problem

_BATCH_PIECES, _WORD_PIECES = 384, 24
_WORDS = "embeddings.word_embeddings.weight"
_SAMPLED_BYTES = 1 << 16


class _Window(NamedTuple):
    """Subword pieces that are read together. ``sizes`` counts them by word, from word ``first``."""

    sentence: int
    first: int
    sizes: list[int]
    pieces: list[int]


class Encoder:
    """A BERT-like model in a folder. The weights are loaded on first use.

    Args:
        layers: The layers whose outputs are concatenated, counted from 1. By default they are those
            at one third and three quarters of the depth.
        exact: Keep the weights in float32 instead of quantising them, which is slower.
    """

    def __init__(self, folder: Path, layers: Sequence[int] = (), exact: bool = False) -> None:
        self.folder, self.shape, self._exact = folder, read_architecture(folder), exact
        depth = self.shape.layers
        self.layers = tuple(layers or sorted({max(depth // 3, 1), max(depth * 3 // 4, 1)}))

    @property
    def width(self) -> int:
        return len(self.layers) * self.shape.width

    @cached
    def fingerprint(self) -> str:
        """A hash of the configuration and of samples of the weights, the same for any copy."""
        with self._reading(WEIGHTS), (self.folder / WEIGHTS).open("rb") as stream:
            digest, size = hashlib.sha256((self.folder / CONFIG).read_bytes()), stream.seek(0, 2)
            for place in range(0, size, size // 16 + 1):
                stream.seek(place)
                digest.update(stream.read(_SAMPLED_BYTES))
        digest.update(repr((size, self.layers, self._exact)).encode())
        return digest.hexdigest()[:32]

    @contextmanager
    def _reading(self, file: str) -> Iterator[None]:
        path = self.folder / file
        try:
            yield
        except EncoderError:
            raise
        except Exception as error:  # The three libraries raise bare or private types.
            cause = f"it is damaged, or is not that of a supported model ({str(error)[:200]})"
            if not path.is_file():
                cause = "an encoder needs this file; weights in any other format are not loaded"
            raise EncoderError(Problem(str(path), None, cause)) from error

    @cached
    def _tokenise(self) -> Callable[..., Any]:
        from tokenizers import Tokenizer

        with self._reading(TOKENIZER):
            tokenizer: Any = Tokenizer.from_file(str(self.folder / TOKENIZER))
            if hasattr(tokenizer, "compile"):  # From version 1, which transformers does not take.
                return partial(tokenizer.compile().encode, padding=None, truncation=None)
            tokenizer.no_padding()
            tokenizer.no_truncation()
            return partial(tokenizer.encode)

    @cached
    def _network(self) -> tuple[Any, Any, Array]:
        """The ONNX session, the piece embeddings (left on the disk) and the position embeddings."""
        from safetensors import safe_open

        from engine.models.encoders.onnx_graph import build_session

        with self._reading(WEIGHTS):
            file: Any = safe_open(self.folder / WEIGHTS, "numpy")
            names = set(file.keys())
            prefix = min(name for name in names if name.endswith(_WORDS)).removesuffix(_WORDS)

            def tensor(name: str) -> Array:
                old = name.replace("Norm.weight", "Norm.gamma").replace("Norm.bias", "Norm.beta")
                stored = prefix + (name if prefix + name in names else old)
                return np.asarray(file.get_tensor(stored), np.float32)

            positions = tensor("embeddings.position_embeddings.weight")[self.shape.first_position :]
            positions = positions + tensor("embeddings.token_type_embeddings.weight")[0]
            session = build_session(tensor, self.shape, self.layers, self._exact)
            return session, file.get_slice(prefix + _WORDS), positions

    def load(self) -> None:
        """Raise ``EncoderError`` now if the model cannot be run."""
        self.encode([["a"]])

    def encode(self, sentences: Sequence[Sequence[str]]) -> list[Array]:
        """Return an array of shape (words, width) for each sentence.

        A word's vector is each layer's mean over its pieces. A sentence that is longer than the
        model's window is read in equal parts.
        """
        found = [np.zeros((len(words), self.width), np.float32) for words in sentences]
        windows = [w for at, words in enumerate(sentences) for w in self._windows(at, words)]
        windows.sort(key=lambda window: -len(window.pieces))
        while windows:
            count = max(_BATCH_PIECES // len(windows[0].pieces), 1)
            batch, windows = windows[:count], windows[count:]
            for (at, first, sizes, _), states in zip(batch, self._run(batch), strict=True):
                sums = np.add.reduceat(states[1 : 1 + sum(sizes)], np.cumsum([0, *sizes[:-1]]))
                found[at][first : first + len(sizes)] = sums / np.array(sizes, np.float32)[:, None]
        return found

    @cached
    def _special_tokens(self) -> list[int]:
        """The special tokens that open and close a text."""
        ids = self._tokenise("a").ids
        return [ids[0], ids[-1]]

    def _pieces(self, word: str) -> list[int]:
        word = PLAIN_SPELLINGS.get(word) or unescape_brackets(word).replace("\\/", "/")
        word = unicodedata.normalize("NFC", word).encode(errors="replace").decode()
        # A word that the tokeniser drops, such as a soft hyphen, still needs a vector.
        tried = (self._tokenise(f" {text}", add_special_tokens=False).ids for text in (word, "?"))
        return list(next(filter(len, tried))[: min(_WORD_PIECES, self.shape.window - 2)])

    def _windows(self, sentence: int, words: Sequence[str]) -> Iterator[_Window]:
        pieces, room = [self._pieces(word) for word in words], self.shape.window - 2
        total, first = sum(map(len, pieces)), 0
        aim = total / max(-(-total // room), 1)
        while first < len(pieces):
            last = first
            held: list[int] = []
            while last < len(pieces) and len(held) < aim and len(held) + len(pieces[last]) <= room:
                held += pieces[last]
                last += 1
            sizes = [len(each) for each in pieces[first:last]]
            yield _Window(
                sentence, first, sizes, [self._special_tokens[0], *held, self._special_tokens[1]]
            )
            first = last

    def _run(self, batch: Sequence[_Window]) -> Array:
        (session, table, positions), longest = self._network, len(batch[0].pieces)
        embeddings = np.zeros((len(batch), longest, self.shape.width), np.float32)
        padding = np.full((len(batch), 1, 1, longest), -1e9, np.float32)
        with self._reading(WEIGHTS):
            for row, (*_, pieces) in enumerate(batch):
                rows = np.concatenate([table[piece : piece + 1] for piece in pieces])
                embeddings[row, : len(pieces)] = rows + positions[: len(pieces)]
                padding[row, ..., : len(pieces)] = 0
            layers = session.run(None, {"embeddings": embeddings, "padding": padding})
        return np.concatenate(layers, axis=2)
