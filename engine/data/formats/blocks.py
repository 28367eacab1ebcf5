"""Decode a file in blocks of whole lines, so that a large file need not be in memory at once."""

from collections.abc import Iterator
from io import BufferedIOBase
from typing import IO, NamedTuple

from engine.data.formats.decoding import (
    decode,
    is_plain_utf8,
    normalise_newlines,
    validate_encoding,
)
from engine.data.formats.input_files import RawFile
from engine.support.errors import Problem

BLOCK_SIZE = 1 << 21


class DecodedBlocks(NamedTuple):
    """The decoded blocks of a file. ``note`` is set when the encoding had to be guessed."""

    texts: Iterator[str]
    encoding: str
    note: Problem | None = None


def decode_blocks(file: RawFile, encoding: str | None) -> DecodedBlocks:
    """Decode a file. Only clean UTF-8 is streamed, as guessing an encoding needs all the bytes."""
    may_be_utf8 = encoding is None or validate_encoding(encoding) == "utf-8"
    if file.size > BLOCK_SIZE and may_be_utf8 and is_utf8_file(file):
        return DecodedBlocks(
            (normalise_newlines(block.decode()) for block in _file_blocks(file)), "utf-8"
        )
    text, encoding, note = decode(file.whole(), file.name, encoding)
    return DecodedBlocks(blocks_of_text(text, BLOCK_SIZE), encoding, note)


def is_utf8_file(file: RawFile) -> bool:
    return all(map(is_plain_utf8, _file_blocks(file)))


def blocks_of_stream(stream: IO[bytes] | BufferedIOBase) -> Iterator[bytes]:
    while block := stream.read(BLOCK_SIZE):
        yield block + stream.readline()


def _file_blocks(file: RawFile) -> Iterator[bytes]:
    with file.opened() as stream:
        yield from blocks_of_stream(stream)


def blocks_of_text(text: str, size: int) -> Iterator[str]:
    start = 0
    while start < len(text):
        end = text.find("\n", start + size) + 1 or len(text)
        yield text[start:end]
        start = end
