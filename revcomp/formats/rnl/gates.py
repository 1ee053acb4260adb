"""The section that holds the gates, registers and metadata. Its digest is the checksum."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from revcomp.errors import InputError
from revcomp.files import parse_json_object
from revcomp.formats.metadata import metadata_json
from revcomp.formats.rnl.sections import header_bytes
from revcomp.netlist import Module, Netlist
from revcomp.netlist.limits import MAX_CONTENT_BYTES, MAX_HEADER_BYTES, check_limit
from revcomp.netlist.module import Table
from revcomp.netlist.validation import check_call_graph, check_module, check_registers

_REGISTER = (str, int)
_PLAIN = (str, int, int, int, int, list)
_MODULE = {1: _PLAIN, 2: (*_PLAIN, int, int), 3: (*_PLAIN, int, int)}


def checksum(netlist: Netlist) -> str:
    """The SHA-256, in hex, of the modules, registers, kinds and metadata, as `.rnl` stores it.

    The source has no part in it.
    """
    digest = hashlib.sha256()
    modules = netlist.top.hierarchy()
    digest.update(_header(netlist, modules))
    for piece in tables(modules):
        digest.update(piece)
    return digest.hexdigest()


def checked_header(netlist: Netlist, modules: list[Module]) -> bytes:
    """The header, unless the section would be refused when it is read."""
    header = _header(netlist, modules)
    size = len(header) + sum(16 * len(module.ops) + 8 * len(module.runs) for module in modules)
    check_sizes(len(header), size)
    _parse_header(header, version_of(netlist))
    for m in modules:
        check_module(m.name, m.width, m.scratch, m.ops, m.runs, [c.width for c in m.callees])
    return header


def version_of(netlist: Netlist) -> int:
    """Version 2 adds the sums of each module, and 3 the kinds."""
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
                *(_sums(m) if version_of(netlist) > 1 else ()),
            ]
            for m in modules
        ],
        **({"kinds": dict(netlist.kinds)} if netlist.kinds else {}),
    }
    return header_bytes(header)


def _sums(module: Module) -> tuple[int, int]:
    return module.sums.start if module.sums else 0, len(module.sums)


def tables(modules: list[Module]) -> Iterator[bytes]:
    """Each row less the row before it: regular circuits then repeat, and compress well."""
    for module in modules:
        for table in (module.ops, module.runs):
            steps = table.astype("<i4")
            steps[1:] -= table[:-1]
            yield steps.tobytes()


def check_sizes(header: int, content: int) -> None:
    check_limit("bytes of header", header, MAX_HEADER_BYTES)
    check_limit("bytes of content", content, MAX_CONTENT_BYTES)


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


def parsed(
    version: int, header: bytes, data: memoryview
) -> tuple[list[Module], dict[str, int], dict[str, Any], dict[str, Any]]:
    """The modules, the registers, their kinds and the metadata."""
    registers, kinds, metadata, records = _parse_header(header, version)
    if len(header) % 4 or len(data) != sum(16 * record[3] + 8 * record[4] for record in records):
        raise InputError("the tables are not of the size that the header declares")
    numbers = np.frombuffer(data, "<i4").astype(np.int32, copy=False)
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
    return modules, registers, kinds, metadata
