"""A section of a file: a JSON header and then tables, compressed together, with a digest."""

from __future__ import annotations

import hashlib
import json
import struct
import zlib
from collections.abc import Iterable
from typing import Any, BinaryIO, NamedTuple

from revcomp.errors import InputError

_LAYOUT = struct.Struct("<IIQ32s")
ENTRY_BYTES = _LAYOUT.size


def damaged() -> InputError:
    return InputError("the file is damaged or cut short: it fails its checksum")


class Entry(NamedTuple):
    """What the start of a file says of a section. `size` and `digest` cover header and tables."""

    version: int
    header_size: int
    size: int
    digest: bytes

    @classmethod
    def read(cls, stream: BinaryIO) -> Entry:
        if len(data := stream.read(ENTRY_BYTES)) < ENTRY_BYTES:
            raise damaged()
        return cls(*_LAYOUT.unpack(data))

    def __bytes__(self) -> bytes:
        return _LAYOUT.pack(*self)


def header_bytes(header: dict[str, Any]) -> bytes:
    text = json.dumps(header, sort_keys=True, separators=(",", ":")).encode()
    return text + b" " * (-len(text) % 4)


def pack(stream: BinaryIO, version: int, header: bytes, tables: Iterable[bytes]) -> Entry:
    digest, packer, size = hashlib.sha256(header), zlib.compressobj(3), len(header)
    stream.write(packer.compress(header))
    for piece in tables:
        digest.update(piece)
        size += len(piece)
        stream.write(packer.compress(piece))
    stream.write(packer.flush())
    return Entry(version, len(header), size, digest.digest())


class Unpacker:
    """Reads one section after another. The caller has checked the sizes in each entry."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self._ahead = b""

    def section(self, entry: Entry) -> tuple[bytes, memoryview]:
        """The header and the tables, decompressed and true to the digest."""
        content, unpacker = bytearray(), zlib.decompressobj()
        try:
            # Deflate expands about a thousandfold at most, so a block cannot overshoot by much.
            while len(content) <= entry.size and not unpacker.eof and (block := self._block()):
                content += unpacker.decompress(block)
        except zlib.error:
            raise damaged() from None
        self._ahead = unpacker.unused_data
        whole = unpacker.eof and len(content) == entry.size
        if not whole or hashlib.sha256(content).digest() != entry.digest:
            raise damaged()
        return bytes(content[: entry.header_size]), memoryview(content)[entry.header_size :]

    def finish(self) -> None:
        if self._block():
            raise damaged()

    def _block(self) -> bytes:
        block, self._ahead = self._ahead, b""
        return block or self._stream.read(2**14)
