"""Decode a file in blocks of whole lines, so that a large file need not be in memory at once."""

from collections.abc import Iterator
from io import BufferedIOBase
from typing import IO, NamedTuple

from engine.errors import Problem
from engine.formats.decoding import checked_encoding, decode, is_plain_utf8, normalised
from engine.formats.sources import RawFile

BLOCK_SIZE = 1 << 21


class Blocks(NamedTuple):
    """The decoded blocks of a file. ``note`` is set when the encoding had to be guessed."""

    texts: Iterator[str]
    encoding: str
    note: Problem | None = None


def decoded_blocks(file: RawFile, encoding: str | None) -> Blocks:
    """Decode a file. Only clean UTF-8 is streamed, as guessing an encoding needs all the bytes."""
    may_be_utf8 = encoding is None or checked_encoding(encoding) == "utf-8"
    if file.size > BLOCK_SIZE and may_be_utf8 and is_utf8_file(file):
        return Blocks((normalised(block.decode()) for block in _of_file(file)), "utf-8")
    text, encoding, note = decode(file.whole(), file.name, encoding)
    return Blocks(blocks_of_text(text, BLOCK_SIZE), encoding, note)


def is_utf8_file(file: RawFile) -> bool:
    return all(map(is_plain_utf8, _of_file(file)))


def blocks_of_stream(stream: IO[bytes] | BufferedIOBase) -> Iterator[bytes]:
    while block := stream.read(BLOCK_SIZE):
        yield block + stream.readline()


def _of_file(file: RawFile) -> Iterator[bytes]:
    with file.opened() as stream:
        yield from blocks_of_stream(stream)


def blocks_of_text(text: str, size: int) -> Iterator[str]:
    start = 0
    while start < len(text):
        end = text.find("\n", start + size) + 1 or len(text)
        yield text[start:end]
        start = end
