"""`.rnl`, the hierarchical netlist file. docs/formats.md gives the layout."""

from __future__ import annotations

import hashlib
import json
import struct
import zlib
from collections.abc import Iterator
from typing import Any, BinaryIO

import numpy as np

from revcomp.errors import InputError
from revcomp.files import PathLike, parse_json_object, read_binary
from revcomp.formats.metadata import metadata_json
from revcomp.netlist import Module, Netlist
from revcomp.netlist.limits import MAX_CONTENT_BYTES, MAX_HEADER_BYTES, check_limit
from revcomp.netlist.module import Table
from revcomp.netlist.validation import check_call_graph, check_module, check_registers

# As in PNG, these bytes do not survive a transfer that treats the file as text.
MAGIC = b"\x89RNL\r\n\x1a\n"
# Version 2 adds the sums of each module, and 3 the kinds. The lowest that will do is written.
VERSION = 3

# Magic, version, size of the header, size of the content, SHA-256 of the content.
_PREFIX = struct.Struct("<8sIIQ32s")
_REGISTER = (str, int)
_PLAIN = (str, int, int, int, int, list)
_MODULE = {1: _PLAIN, 2: (*_PLAIN, int, int), 3: (*_PLAIN, int, int)}


def checksum(netlist: Netlist) -> str:
    """The SHA-256, in hex, of the modules, registers, kinds and metadata, as `.rnl` stores it."""
    digest = hashlib.sha256()
    modules = netlist.top.hierarchy()
    digest.update(_header(netlist, modules))
    for piece in _tables(modules):
        digest.update(piece)
    return digest.hexdigest()


def write(netlist: Netlist, stream: BinaryIO) -> None:
    modules = netlist.top.hierarchy()
    header = _header(netlist, modules)
    size = len(header) + sum(16 * len(module.ops) + 8 * len(module.runs) for module in modules)

    # Nothing is written that `read` would refuse.
    _check_sizes(len(header), size)
    version = _version(netlist)
    _parse_header(header, version)
    for m in modules:
        check_module(m.name, m.width, m.scratch, m.ops, m.runs, [c.width for c in m.callees])

    digest, packer = hashlib.sha256(header), zlib.compressobj(3)
    stream.seek(_PREFIX.size)
    stream.write(packer.compress(header))
    for piece in _tables(modules):
        digest.update(piece)
        stream.write(packer.compress(piece))
    stream.write(packer.flush())
    stream.seek(0)
    stream.write(_PREFIX.pack(MAGIC, version, len(header), size, digest.digest()))


def read(path: PathLike) -> Netlist:
    with read_binary(path) as stream:
        try:
            return _netlist(*_content(stream))
        except InputError as error:
            raise type(error)(f"{path}: {error}") from None


def _version(netlist: Netlist) -> int:
    return 3 if netlist.kinds else 2 if netlist.top.has_sums else 1


def _header(netlist: Netlist, modules: list[Module]) -> bytes:
    numbers = {module: number for number, module in enumerate(modules)}
    header = {
        "registers": [[name, int(width)] for name, width in netlist.registers.items()],
        "metadata": json.loads(metadata_json(netlist)),
        "modules": [
            [
                *(m.name, int(m.width), int(m.scratch), len(m.ops), len(m.runs)),
                [numbers[callee] for callee in m.callees],
                *(_sums(m) if _version(netlist) > 1 else ()),
            ]
            for m in modules
        ],
        **({"kinds": dict(netlist.kinds)} if netlist.kinds else {}),
    }
    text = json.dumps(header, sort_keys=True, separators=(",", ":")).encode()
    return text + b" " * (-len(text) % 4)


def _sums(module: Module) -> tuple[int, int]:
    return module.sums.start if module.sums else 0, len(module.sums)


def _tables(modules: list[Module]) -> Iterator[bytes]:
    """Each row less the row before it: regular circuits then repeat, and compress well."""
    for module in modules:
        for table in (module.ops, module.runs):
            steps = table.astype("<i4")
            steps[1:] -= table[:-1]
            yield steps.tobytes()


def _check_sizes(header: int, content: int) -> None:
    check_limit("bytes of header", header, MAX_HEADER_BYTES)
    check_limit("bytes of content", content, MAX_CONTENT_BYTES)


def _content(stream: BinaryIO) -> tuple[int, bytes, memoryview]:
    """The version, and the header and the tables, decompressed and true to the checksum."""
    prefix = stream.read(_PREFIX.size)
    if not prefix.startswith(MAGIC):
        raise InputError("this is not a .rnl netlist: its first bytes are wrong")
    damaged = InputError("the file is damaged or cut short: it fails its checksum")
    if len(prefix) < _PREFIX.size:
        raise damaged
    _, version, header_size, size, digest = _PREFIX.unpack(prefix)
    if version not in _MODULE:
        raise InputError(f"this revcomp reads .rnl versions 1 to {VERSION}; got version {version}")
    _check_sizes(header_size, size)

    content, unpacker = bytearray(), zlib.decompressobj()
    try:
        # Deflate expands about a thousandfold at most, so a small block cannot overshoot by much.
        while len(content) <= size and not unpacker.eof and (block := stream.read(2**14)):
            content += unpacker.decompress(block)
    except zlib.error:
        raise damaged from None
    whole = unpacker.eof and not unpacker.unused_data and not stream.read(1)
    if not whole or len(content) != size or hashlib.sha256(content).digest() != digest:
        raise damaged
    return version, bytes(content[:header_size]), memoryview(content)[header_size:]


def _records(header: dict[str, Any], key: str, types: tuple[type, ...]) -> list[Any]:
    records = header.get(key)
    if not isinstance(records, list) or not all(
        isinstance(record, list) and tuple(map(type, record)) == types for record in records
    ):
        raise InputError(f"the header's list of {key} is malformed")
    return records


def _parse_header(
    text: bytes, version: int
) -> tuple[dict[str, int], dict[str, Any], dict[str, Any], list[Any]]:
    """The registers, their kinds, the metadata and the records of the modules."""
    header = parse_json_object(text.decode(errors="replace"))
    kinds = header.pop("kinds", None) if version >= 3 else {}
    if not isinstance(kinds, dict):
        raise InputError("the header's kinds are malformed")
    if unknown := set(header) - {"registers", "metadata", "modules"}:
        raise InputError(f"the header has the unknown key {min(unknown)[:40]!r}")
    registers = _records(header, "registers", _REGISTER)
    check_registers(registers)
    modules = _records(header, "modules", _MODULE[version])
    if version == 1:
        modules = [[*module, 0, 0] for module in modules]
    for *_, ops, runs, callees, first_sum, sums in modules:
        if min(ops, runs, first_sum, sums) < 0 or any(
            type(callee) is not int for callee in callees
        ):
            raise InputError("the header's list of modules is malformed")
    check_call_graph([module[5] for module in modules])
    if not isinstance(header.get("metadata"), dict):
        raise InputError("the header's metadata is malformed")
    return dict(registers), kinds, header["metadata"], modules


def _netlist(version: int, header: bytes, tables: memoryview) -> Netlist:
    registers, kinds, metadata, records = _parse_header(header, version)
    if len(header) % 4 or len(tables) != sum(16 * record[3] + 8 * record[4] for record in records):
        raise InputError("the tables are not of the size that the header declares")
    numbers = np.frombuffer(tables, "<i4").astype(np.int32, copy=False)
    position = 0

    def take(rows: int, columns: int) -> Table:
        nonlocal position
        steps = numbers[position : position + rows * columns].reshape(rows, columns)
        position += steps.size
        np.cumsum(steps, axis=0, dtype=np.int32, out=steps)
        return steps

    modules: list[Module] = []
    for name, width, scratch, op_count, run_count, called, first_sum, sum_count in records:
        ops, runs = take(op_count, 4), take(run_count, 2)
        callees = tuple(modules[number] for number in called)
        check_module(name, width, scratch, ops, runs, [callee.width for callee in callees])
        sums = range(first_sum, first_sum + sum_count) if sum_count else range(0)
        modules.append(Module(name, width, scratch, ops, runs, callees, sums=sums))
    return Netlist(modules[-1], registers, metadata, kinds=kinds)
