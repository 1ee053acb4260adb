"""The whole file: an entry for each section, then the gates, then the source if there is one."""

from __future__ import annotations

import warnings
from typing import BinaryIO

from revcomp.errors import InputError, InputWarning, TooLargeError
from revcomp.files import PathLike, read_binary
from revcomp.formats.rnl import gates, source_reader, source_writer
from revcomp.formats.rnl.sections import ENTRY_BYTES, Entry, Unpacker, pack
from revcomp.netlist import Module, Netlist

# As in PNG, these bytes do not survive a transfer that treats the file as text.
MAGIC = b"\x89RNL\r\n\x1a\n"
# A file with a source has this version, and the source's entry has that of the gates.
VERSION = 4


def write(netlist: Netlist, stream: BinaryIO) -> None:
    """In the lowest version that will do. Nothing is written that `read` would refuse."""
    modules = netlist.top.hierarchy()
    header, version = gates.checked_header(netlist, modules), gates.version_of(netlist)
    source = _source_section(netlist, modules)
    stream.seek(len(MAGIC) + ENTRY_BYTES * (2 if source else 1))
    entries = [pack(stream, VERSION if source else version, header, gates.tables(modules))]
    if source:
        entries.append(pack(stream, version, source[0], source[1:]))
    stream.seek(0)
    stream.write(MAGIC + b"".join(map(bytes, entries)))


def _source_section(netlist: Netlist, modules: list[Module]) -> tuple[bytes, bytes] | None:
    if netlist.source is None:
        return None
    try:
        header, table = source_writer.section(netlist.source, modules)
        source_reader.check_sizes(len(header), len(header) + len(table))
        source_reader.source(header, memoryview(table), modules)
    except TooLargeError as error:
        note = f"the gates are saved without their program, so the file cannot be proved: {error}"
        warnings.warn(note, InputWarning, stacklevel=5)
        return None
    return header, table


def read(path: PathLike) -> Netlist:
    with read_binary(path) as stream:
        try:
            return _netlist(stream)
        except InputError as error:
            raise type(error)(f"{path}: {error}") from None


def _netlist(stream: BinaryIO) -> Netlist:
    if stream.read(len(MAGIC)) != MAGIC:
        raise InputError("this is not a .rnl netlist: its first bytes are wrong")
    first = last = Entry.read(stream)
    if not 1 <= first.version <= VERSION:
        known = f"versions 1 to {VERSION}"
        raise InputError(f"this revcomp reads .rnl {known}; got version {first.version}")
    gates.check_sizes(first.header_size, first.size)
    if first.version == VERSION:
        last = Entry.read(stream)
        if not 1 <= last.version < VERSION:
            raise InputError(f"the gates must be in version 1, 2 or 3; got {last.version}")
        source_reader.check_sizes(last.header_size, last.size)

    unpacker = Unpacker(stream)
    content = unpacker.section(first)
    program = None if last is first else unpacker.section(last)
    unpacker.finish()
    modules, registers, kinds, metadata = gates.parsed(last.version, *content)
    source = source_reader.source(*program, modules) if program else None
    netlist = Netlist(modules[-1], registers, metadata, kinds=kinds, source=source)
    if netlist.source is not source:
        raise InputError("the source has other registers than the gates, or no purpose for them")
    return netlist
