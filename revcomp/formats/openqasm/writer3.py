"""Write a circuit as OpenQASM 3, with a `gate` definition for each module.

A `gate` cannot measure and Qiskit loads no `def`, so a file with measured ANDs or feedback is flat.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from revcomp.formats.openqasm.syntax import RESERVED_3, SCRATCH, head, mark_comment
from revcomp.formats.openqasm.writer2 import CLOSING, Names, flat_statements, opening
from revcomp.netlist import Module
from revcomp.quantum import Block, Call, Gate, QuantumNetlist
from revcomp.quantum.block import hierarchy, parts_of
from revcomp.quantum.netlist import without_toffolis

_HEADS = [head(gate) for gate in Gate]
_TAILS = [f";{mark_comment(gate)}\n" for gate in Gate]


def size(circuit: QuantumNetlist) -> int:
    """The file's length in flat gates of two operands. Each call lists all of its wires."""
    if circuit.measure_ands or circuit.feedback:
        return circuit.gate_count
    total = 0
    for member in hierarchy(circuit.top):
        if isinstance(member, Module):
            total += len(member.ops) * (3 if circuit.clifford_t else 1)
            total += sum(c.width * (forth + back) for c, forth, back in member.call_counts()) // 2
        else:
            total += sum(len(p.wires) // 2 if isinstance(p, Call) else len(p) for p in member.parts)
    return total


def _statements(
    member: Block | Module, wires: NDArray[Any], names: Mapping[Any, str], clifford_t: bool
) -> Iterator[str]:
    for part in parts_of(member):
        if isinstance(part, Call):
            if part.callee.width:
                operands = ",".join(wires[part.wires])
                yield f"{'inv @ ' * part.inverse}{names[part.callee]} {operands};\n"
            continue
        gates = without_toffolis(part) if clifford_t else part
        for (gate, *used), angle in zip(gates.rows.tolist(), gates.angles.tolist(), strict=True):
            start = _HEADS[gate] % angle if gate >= Gate.RY else _HEADS[gate]
            yield f"{start}{','.join(wires[wire] for wire in used if wire >= 0)}{_TAILS[gate]}"


def write(circuit: QuantumNetlist, stream: BinaryIO) -> None:
    spelled = Names(circuit, RESERVED_3)
    registers = spelled.widths

    def put(lines: Iterator[str] | list[str]) -> None:
        stream.writelines(line.encode() for line in lines)

    put(opening(circuit, spelled, "3.0", "stdgates.inc"))
    flat = circuit.measure_ands or circuit.feedback
    *callees, top = [circuit.top] if flat else hierarchy(circuit.top)
    # A capital keeps these names apart from those of the registers.
    names = {c: f"G{i}_{re.sub(r'[^A-Za-z0-9_]', '_', c.name)}" for i, c in enumerate(callees)}
    formal = np.array([f"Q{i}" for i in range(max((c.width for c in callees), default=0))], object)
    for callee in callees:
        if callee.width:
            scratch = callee.scratch if isinstance(callee, Module) else 0
            comment = f" // {SCRATCH} {scratch}" if scratch else ""
            put([f"gate {names[callee]} {','.join(formal[: callee.width])} {{{comment}\n"])
            put(f"  {line}" for line in _statements(callee, formal, names, circuit.clifford_t))
            put(["}\n"])
    put([f"qubit[{width}] {name};\n" for name, width in registers.items()])
    put([f"bit[{len(wires)}] {bits};\n" for bits, wires in spelled.readout.items()])
    if flat:
        put([f"bit[{width}] {name};\n" for name, width in spelled.bits.items()])
        put([f"bit[1] {spelled.and_outcome};\n"] * circuit.measure_ands)
        stream.writelines(flat_statements(circuit, spelled, 3))
    else:
        actual = [f"{name}[{index}]" for name, width in registers.items() for index in range(width)]
        put(_statements(top, np.array(actual, object), names, circuit.clifford_t))
    put([f"{bits} = measure {qubits};\n" for qubits, bits in spelled.measurements()])
    put([CLOSING])
