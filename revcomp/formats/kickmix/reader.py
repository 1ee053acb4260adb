"""Read a `.kmx` file as a netlist, if each of its measurements has the form of an erasure.

Bits in registers are classical inputs, and become wires. Phases flip the sign's wire. Any other bit
is a constant or an outcome, and an outcome may only control phases or be XORed into another.
"""

from __future__ import annotations

from array import array
from itertools import accumulate
from pathlib import Path

import numpy as np

from revcomp.errors import InputError
from revcomp.files import PathLike
from revcomp.formats.conventions import MEASURED_ANDS, METADATA, unused
from revcomp.formats.kickmix.erasures import Measurement, with_erasures
from revcomp.formats.kickmix.parser import Parser, Rows
from revcomp.formats.kickmix.syntax import BEGIN, MAX_CONDITIONS, SIGN, Op
from revcomp.formats.reading.declarations import with_origin
from revcomp.netlist import ANCILLAS, Kind, Netlist, kinds
from revcomp.netlist.limits import check_limit
from revcomp.netlist.ports import declared_ports
from revcomp.netlist.validation import check_registers

# The value of a bit: a constant, the wire of an input, or an outcome.
Bit = bool | int | Measurement

_X, _CCX, _AND, _UNAND = int(Kind.X), int(Kind.CCX), int(Kind.AND), int(Kind.UNAND)


class _Wiring:
    """The registers, end to end. Qubits in none are ancillas, unless there is no register."""

    def __init__(self, parser: Parser, has_sign: bool) -> None:
        listed = [
            (parser.names.get(number, f"r{number}"), members)
            for number, members in sorted(parser.members.items())
        ]
        check_registers([(name, len(members)) for name, members in listed])
        registers = {name: members for name, members in listed if members}
        taken = [member for members in registers.values() for member in members]
        if len(set(taken)) < len(taken):
            raise InputError("a qubit or bit is in registers twice")
        self.kinds: dict[str, str] = {}
        for name, members in registers.items():
            if min(members) < 0 <= max(members):
                raise InputError(f"register {name!r} has both qubits and bits")
            if members[0] < 0:
                self.kinds[name] = kinds.CLASSICAL
        if loose := np.setdiff1d(np.arange(parser.qubits), taken).tolist():
            registers.setdefault(ANCILLAS if registers else "q", []).extend(loose)
        named = parser.comments.get(BEGIN, {}).get(SIGN)
        order = list(registers.items())
        if named is not None or has_sign:
            if named is None:
                named = [unused("phase", registers), len(order) - (ANCILLAS in registers)]
            if not isinstance(named, list) or list(map(type, named)) != [str, int]:
                raise InputError(f"the {SIGN} after {BEGIN} must be a name and a place")
            # The sign takes the number after the last qubit's.
            order.insert(min(max(named[1], 0), len(order)), (named[0], [parser.qubits]))
            self.kinds[named[0]] = kinds.SIGN
        check_registers([(name, len(members)) for name, members in order])
        self.registers = {name: len(members) for name, members in order}
        laid = np.array([member for _, members in order for member in members], np.int64)
        self.width = len(laid)
        # The last entry keeps the -1 of an absent operand.
        self.of_qubit = np.full(parser.qubits + 2, -1)
        self.of_qubit[laid[laid >= 0]] = np.flatnonzero(laid >= 0)
        self.of_bit = {~member: wire for wire, member in enumerate(laid.tolist()) if member < 0}
        self.sign = int(self.of_qubit[-2])


class _Gates:
    """Follows the instructions. Gates of many controls borrow `added` wires past the others."""

    def __init__(self, parser: Parser, wiring: _Wiring) -> None:
        self.rows, self.added, self.signed = array("i"), 0, False
        self.measurements: list[Measurement] = []
        self._parser, self._wiring = parser, wiring
        self._bits: dict[int, Bit] = dict(wiring.of_bit)
        self._stack: list[Bit] = []
        self._idle: dict[int, Measurement] = {}

    def follow(self, rows: Rows) -> None:
        ops, wires = rows[:, 0], self._wiring.of_qubit
        for column in (1, 2, 3):
            qubits = ops < Op.HMR + (column == 3)
            rows[qubits, column] = wires[rows[qubits, column]]
        idle, stack = self._idle, self._stack
        for op, first, second, last, condition, line in rows.tolist():
            if op <= _CCX and condition < 0 and not stack:
                if idle and (first in idle or second in idle or last in idle):
                    op += op == _CCX and last in idle
                    self._use(first, second, last)
                self.rows.extend((op, first, second, last))
            else:
                self._parser.line = line
                self._other(Op(op), first, second, last, condition)
        self._parser.line = 0

    def _use(self, *wires: int) -> None:
        for wire in wires:
            if measurement := self._idle.pop(wire, None):
                measurement.reused = len(self.rows) // 4

    def _other(self, op: Op, first: int, second: int, last: int, condition: int) -> None:
        given = [self._bits.get(condition, False)] if condition >= 0 else []
        if op is Op.PUSH_CONDITION:
            check_limit("conditions on the stack", len(self._stack) + 1, MAX_CONDITIONS)
            self._stack += given
            return
        if op is Op.POP_CONDITION:
            del self._stack[-1:]
            return
        given += self._stack
        if any(bit is False for bit in given):
            return
        inputs = list(dict.fromkeys(bit for bit in given if type(bit) is int))
        outcomes = list(dict.fromkeys(bit for bit in given if isinstance(bit, Measurement)))
        qubits = [wire for wire in (first, second, last) if wire >= 0]
        if op is Op.Z_POW:
            raise InputError("Z_POW is no gate of a netlist")
        if len(outcomes) > 1:
            raise InputError(f"{op.name} depends on two outcomes, so it is no plain correction")
        if Op.Z <= op <= Op.NEG:
            self._use(*qubits)
            if outcomes:
                self._correct(outcomes[0], inputs + qubits)
            else:
                self._flip(inputs + qubits, self._wiring.sign)
                self.signed = True
        elif op >= Op.BIT_INVERT:
            self._write(op, last, inputs, outcomes)
        elif outcomes:
            raise InputError(f"{op.name} depends on an outcome, which may only control phases")
        elif op in (Op.R, Op.HMR):
            if inputs:
                raise InputError(f"a conditional {op.name} is no erasure")
            self._measure(last, first)
        else:
            self._use(*qubits)
            around = [(int(Kind.CX), last, -1, first)] * (op is Op.SWAP)
            self.rows.extend(entry for row in around for entry in row)
            self._flip(inputs + qubits[:-1], last)
            self.rows.extend(entry for row in around for entry in row)

    def _flip(self, controls: list[int], target: int) -> None:
        ands: list[tuple[int, ...]] = []
        while len(controls) > 2:
            ands.append((*controls[:2], self._wiring.width + len(ands)))
            controls = [*controls[2:], ands[-1][2]]
        self.added = max(self.added, len(ands))
        for wires in ands:
            self.rows.extend((_AND, *wires))
        self.rows.extend((_X + len(controls), *[*controls, -1, -1][:2], target))
        for wires in reversed(ands):
            self.rows.extend((_UNAND, *wires))

    def _correct(self, outcome: Measurement, controls: list[int]) -> None:
        self._check_idle(outcome)
        self._flip(controls, outcome.wire)
        outcome.flips, outcome.end = outcome.flips + 1, len(self.rows) // 4

    def _check_idle(self, outcome: Measurement) -> None:
        if self._idle.get(outcome.wire) is not outcome:
            raise InputError(
                f"the qubit measured on line {outcome.line} is used again before this correction"
            )

    def _measure(self, wire: int, bit: int) -> None:
        """A reset is a measurement that nothing corrects, unless the qubit was just measured."""
        if bit in self._wiring.of_bit:
            raise InputError("an outcome in a register is a result, and no erasure")
        if wire in self._idle and bit < 0:
            return
        self._use(wire)
        here = len(self.rows) // 4
        self._idle[wire] = measurement = Measurement(wire, self._parser.line, here, here)
        self.measurements.append(measurement)
        if bit >= 0:
            self._bits[bit] = measurement

    def _write(self, op: Op, bit: int, inputs: list[int], outcomes: list[Measurement]) -> None:
        value = self._bits.get(bit, False)
        if bit in self._wiring.of_bit:
            raise InputError(f"{op.name} changes a bit of a register, which a netlist only reads")
        if op is not Op.BIT_INVERT and not (inputs or outcomes):
            self._bits[bit] = op is Op.BIT_STORE1
        elif op is Op.BIT_INVERT and isinstance(value, bool) and not (inputs or outcomes):
            self._bits[bit] = not value
        elif (
            op is Op.BIT_INVERT
            and isinstance(value, Measurement)
            and outcomes
            and not inputs
            and value not in (*outcomes, *self._stack)
        ):
            # With b ^= c, the sign b u + c v is kept by v ^= u.
            self._check_idle(value)
            self._correct(outcomes[0], [value.wire])
            value.end, value.shared, outcomes[0].shared = outcomes[0].end, True, True
            if (root := value.root()) is not outcomes[0].root():
                root.mixed = outcomes[0].root()
        else:
            raise InputError(f"this {op.name} neither sets a constant nor XORs two outcomes")


def read(path: PathLike, max_gates: int) -> Netlist:
    # Registers may be declared last, so a first pass collects them. It also checks every line.
    parser = Parser(path, max_gates)
    for _ in parser.instructions():
        pass
    with parser.located():
        wiring = _Wiring(parser, has_sign=True)
    gates = _Gates(parser, wiring)
    for rows in Parser(path, max_gates).instructions():
        with parser.located():
            try:
                gates.follow(rows)
            except InputError as error:
                raise type(error)(f"{error}; only cost reads such a file") from None
    with parser.located():
        return _netlist(parser, wiring, gates)


def _netlist(parser: Parser, wiring: _Wiring, gates: _Gates) -> Netlist:
    """The sign is dropped if nothing flips or names it, and added wires join the ancillas."""
    final = _Wiring(parser, gates.signed)
    registers = dict(final.registers)
    if gates.added:
        registers[ANCILLAS] = registers.get(ANCILLAS, 0) + gates.added
    spare = dict(zip(registers, accumulate(registers.values()), strict=True)).get(ANCILLAS, 0)
    places = np.delete(np.arange(final.width + gates.added), np.s_[spare - gates.added : spare])
    if final.width < wiring.width:
        places = np.insert(places, wiring.sign, -1)
    moved = np.concatenate([places, np.arange(spare - gates.added, spare), [-1]]).astype(np.int32)
    rows = np.frombuffer(gates.rows, np.int32).reshape(-1, 4)
    for column in (1, 2, 3):
        rows[:, column] = moved[rows[:, column]]
    for measurement in gates.measurements:
        measurement.wire = int(moved[measurement.wire])
    metadata = parser.comments.get(METADATA, {})
    declared_ports(registers, metadata)
    if gates.measurements:
        metadata = with_origin(metadata, MEASURED_ANDS)
    name, width = Path(parser.path).stem, sum(registers.values())
    top = with_erasures(name, width, rows, gates.measurements)
    return Netlist(top, registers, metadata, kinds=final.kinds)
