"""Stream a circuit as flat OpenQASM 2."""

from __future__ import annotations

import json
import re
from bisect import bisect_right
from collections.abc import Iterator, Mapping
from itertools import accumulate
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from revcomp.formats.conventions import METADATA, unused
from revcomp.formats.metadata import metadata_json
from revcomp.formats.openqasm import measured_ands
from revcomp.formats.openqasm.syntax import BEGIN, END, RESERVED, head, mark_comment
from revcomp.netlist.module import Table
from revcomp.netlist.validation import check_registers
from revcomp.quantum import Gate, QuantumNetlist
from revcomp.quantum.erasure import written_gates
from revcomp.quantum.feedback import BIT_ZERO, READ, bit_registers

CLOSING = f"// {END}\n"

_GROUP = 10**4
# By version: the test of a bit, and what stands before and after a qubit that is measured into it.
_FEEDBACK = {2: ("if({}==1) ", "measure ", "] -> {}[0]"), 3: ("if ({}) ", "{} = measure ", "]")}


def megabytes(gates: int, qubits: int) -> int:
    """The rough size of a file."""
    return -(-gates * (6 + 2 * len(f"anc[{qubits // 2}],")) // 10**6)


class Names:
    """The registers as a file spells them, with a legal name for any that OpenQASM forbids.

    `readout` gives the wire in each bit of each classical register, and `and_outcome` the register
    of the measurements that clear ANDs. `bits` are the registers that are measured on the way.
    """

    def __init__(self, circuit: QuantumNetlist, reserved: frozenset[str]) -> None:
        widths = {name: width for name, width in circuit.qubit_registers.items() if width}
        check_registers(list(widths.items()))
        readout = circuit.final_measurements()
        taken = {*reserved, *widths, *readout}
        self.originals: dict[str, str] = {}

        def spelled(name: str, prefix: str, *, free: bool = True) -> str:
            if free and name not in reserved and re.fullmatch(r"[a-z]\w*", name, re.ASCII):
                return name
            new = unused(prefix + re.sub(r"\W", "_", name[:40], flags=re.ASCII), taken)
            taken.add(new)
            self.originals[new] = name
            return new

        self.widths = {spelled(name, f"r{n}_"): widths[name] for n, name in enumerate(widths)}
        self.readout = {
            spelled(name, f"c{number}_", free=name not in widths): readout[name]
            for number, name in enumerate(readout)
        }
        self.and_outcome = unused(measured_ands.OUTCOME, taken)
        self.bits = bit_registers(circuit)

    def each_bit(self, version: int) -> list[str]:
        """OpenQASM 2 tests only whole registers, so there each of `bits` is one."""
        form = "{}_{}" if version == 2 else "{}[{}]"
        return [form.format(name, at) for name, width in self.bits.items() for at in range(width)]

    def measurements(self) -> Iterator[tuple[str, str]]:
        """The qubits and the bits of each measure statement: whole registers where they match."""
        names, starts = list(self.widths), [0, *accumulate(self.widths.values())]
        for register, wires in self.readout.items():
            for bit, wire in enumerate(wires):
                if wire < 0:
                    continue
                number = bisect_right(starts, wire) - 1
                name, whole = names[number], range(starts[number], starts[number + 1])
                if not bit and len(wires) == len(whole) and wires == tuple(whole):
                    yield name, register
                    break
                yield f"{name}[{wire - whole.start}]", f"{register}[{bit}]"


def opening(circuit: QuantumNetlist, names: Names, version: str, library: str) -> list[str]:
    """The first lines of a file. They tell our reader to expect `CLOSING` as the last."""
    renamed = f" {json.dumps(names.originals)}" if names.originals else ""
    lines = [f"OPENQASM {version};\n", f'include "{library}";\n', f"// {BEGIN}{renamed}\n"]
    if circuit.metadata:
        lines.append(f"// {METADATA} {metadata_json(circuit)}\n")
    return lines


def write(circuit: QuantumNetlist, stream: BinaryIO) -> None:
    names = Names(circuit, RESERVED)
    registers = names.widths
    lines = opening(circuit, names, "2.0", "qelib1.inc")
    lines += [f"qreg {name}[{width}];\n" for name, width in registers.items()]
    lines += [f"creg {bits}[{len(wires)}];\n" for bits, wires in names.readout.items()]
    lines += [f"creg {bit}[1];\n" for bit in names.each_bit(2)]
    lines += [f"creg {names.and_outcome}[1];\n"] * circuit.measure_ands
    stream.write("".join(lines).encode())
    stream.writelines(flat_statements(circuit, names, 2))
    lines = [f"measure {qubits} -> {bits};\n" for qubits, bits in names.measurements()]
    stream.write("".join([*lines, CLOSING]).encode())


def flat_statements(circuit: QuantumNetlist, names: Names, version: int) -> Iterator[bytes]:
    """Every gate as a line of OpenQASM 2 or 3, many lines at a time."""
    printer = _Printer(names.widths, names.each_bit(version), version)
    for gates in written_gates(circuit):
        angles = gates.angles[(gates.rows[:, 0] >= Gate.RY) & (gates.rows[:, 0] <= Gate.RZ)]
        text = printer.text(gates.rows)
        if circuit.measure_ands:
            text = measured_ands.measured(text, version, names.and_outcome)
        yield text % tuple(angles.tolist()) if len(angles) else text


class _Printer:
    """Prints gates with array operations alone.

    A line is a record of fixed-width fields, each looked up in a small table and padded with
    zero bytes, which are deleted at the end.
    """

    def __init__(self, registers: Mapping[str, int], bits: list[str], version: int) -> None:
        steps = range(len(Gate), READ + 1)
        test, before, after = _FEEDBACK[version]
        # By what a row does with its bit, and then by the bit, after an entry for none.
        self._before, self._after = (
            np.array([[plain, *(form.format(bit) for bit in bits)] for form in forms], "S")
            for plain, forms in (("", (test, before)), ("]", ("]", after)))
        )
        heads = [*map(head, Gate), *(measured_ands.STEP_HEADS.get(step, "") for step in steps)]
        self._heads = np.array(heads, "S")
        comments = [*map(mark_comment, Gate), *[""] * len(steps)]
        self._tails = np.array([f";{comment}\n" for comment in comments], "S")
        self._commas = np.array(["", "],"], "S")
        # An absent control, wire -1, is the only wire of a register that prints as nothing.
        self._names = np.array(["", *(f"{name}[" for name in registers)], "S")
        self._starts = np.cumsum([-1, 1, *registers.values()], dtype=np.int32)[:-1]
        groups = max(registers.values(), default=0) // _GROUP
        self._high = np.array(["", *map(str, range(1, groups + 1))], "S")
        plain = [str(low) for low in range(_GROUP)]
        self._low = np.array([*plain, *(low.zfill(4) for low in plain), ""], "S")

    def text(self, gates: Table) -> bytes:
        kind, first, second, target = gates.T
        use = (kind == READ).view(np.int8), np.maximum(BIT_ZERO + 1 - second, 0)
        second = np.maximum(second, -1)
        fields = [self._before[use], self._heads[kind]]
        for control in (first, second):
            fields += [*self._operand(control), self._commas[(control >= 0).view(np.int8)]]
        fields += [*self._operand(target), self._after[use], self._tails[kind]]
        return np.rec.fromarrays(fields).tobytes().translate(None, b"\0")

    def _operand(self, wires: Table) -> list[NDArray[Any]]:
        register = np.searchsorted(self._starts, wires, side="right") - 1
        high, low = np.divmod(wires - self._starts[register], _GROUP)
        low = np.where(wires < 0, -1, low + _GROUP * (high > 0))
        return [self._names[register], self._high[high], self._low[low]]
