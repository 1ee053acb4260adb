"""A circuit as a Qualtran bloq, whose modules are decomposed only when Qualtran asks."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from qualtran import Bloq, QBit, QUInt, Register, Signature
from qualtran.bloqs import basic_gates as basic
from qualtran.bloqs.mcmt import And
from qualtran.resource_counting import QubitCount

from revcomp.formats.conventions import unused
from revcomp.netlist import ANCILLAS, Module
from revcomp.netlist.erasure import erased_sums
from revcomp.netlist.kinds import CLASSICAL, SIGN, turns_clifford
from revcomp.netlist.limits import MAX_BLOQ_CONNECTIONS, check_limit
from revcomp.quantum import Gate, QuantumNetlist
from revcomp.quantum.block import Block, Call, Gates, parts_of

Flags = NDArray[np.uint8]

# What a wire can be beside a qubit. A Toffoli onto a measured wire is a CZ, like one onto the sign.
_CLASSICAL, _SIGN, _MEASURED = 1, 2, 4
_FREE = len(Gate)
# Qualtran passes registers by keyword beside these, so a register of such a name gets another.
_ARGUMENTS = ("bb", "bloq", "self")


@dataclass(frozen=True)
class CliffordToffoli(Bloq):  # type: ignore[misc]
    """A Toffoli with a classical control, or onto the sign or a sum that is being erased.

    Like Qualtran's own `And` when it uncomputes, it acts as the unitary and costs a Clifford gate.
    """

    @property
    def signature(self) -> Any:
        return basic.Toffoli().signature

    def on_classical_vals(self, **values: Any) -> Any:
        return basic.Toffoli().on_classical_vals(**values)

    def my_tensors(self, incoming: Any, outgoing: Any) -> Any:
        return basic.Toffoli().my_tensors(incoming, outgoing)

    def as_cirq_op(self, qubit_manager: Any, **qubits: Any) -> Any:
        return basic.Toffoli().as_cirq_op(qubit_manager, **qubits)

    def build_call_graph(self, ssa: Any) -> Any:
        return {basic.CZ(): 1}

    def adjoint(self) -> CliffordToffoli:
        return self


@dataclass(frozen=True)
class EraseSum(Bloq):  # type: ignore[misc]
    """Where a wire is measured in the X basis. That is deferred, so here it does nothing."""

    @property
    def signature(self) -> Any:
        return Signature.build(q=1)

    def build_composite_bloq(self, bb: Any, q: Any) -> Any:
        return {"q": q}

    def build_call_graph(self, ssa: Any) -> Any:
        return {basic.MeasureX(): 1}


_BLOQS: dict[int, Any] = {
    Gate.X: basic.XGate(),
    Gate.CX: basic.CNOT(),
    Gate.CCX: basic.Toffoli(),
    Gate.AND: And(),
    Gate.UNAND: And().adjoint(),
    Gate.H: basic.Hadamard(),
    Gate.Z: basic.ZGate(),
    Gate.S: basic.SGate(),
    Gate.SDG: basic.SGate().adjoint(),
    Gate.T: basic.TGate(),
    Gate.TDG: basic.TGate().adjoint(),
    _FREE: CliffordToffoli(),
}


def _gate(kind: int, angle: float) -> Any:
    return _BLOQS[kind] if kind in _BLOQS else (basic.Ry if kind == Gate.RY else basic.Rz)(angle)


def _kinds(gates: Gates, flags: Flags) -> NDArray[Any]:
    free = turns_clifford(gates.rows, flags == _CLASSICAL, flags >= _SIGN)
    return np.where(free, _FREE, gates.rows[:, 0])


def _packed(flags: Flags) -> bytes:
    return flags.tobytes().rstrip(b"\0")


def _ports(circuit: Block | Module) -> int:
    return circuit.width - (circuit.scratch if isinstance(circuit, Module) else 0)


class _Wires:
    """The soquet of each wire. One that is known to be zero has none until it is needed."""

    def __init__(self, builder: Any, width: int) -> None:
        self._builder, self._soquets = builder, np.full(width, None, object)

    def take(self, wires: Any) -> Any:
        for wire in wires:
            if self._soquets[wire] is None:
                self._soquets[wire] = self._builder.add(basic.ZeroState())
        found, self._soquets[wires] = self._soquets[wires], None
        return found

    def put(self, wires: Any, soquets: Any) -> None:
        for wire, soquet in zip(wires, soquets, strict=True):
            self._soquets[wire] = soquet

    def release(self, wires: Any) -> None:
        for wire in wires:
            if self._soquets[wire] is not None:
                self._builder.add(basic.ZeroEffect(), q=self.take([wire])[0])

    def add(self, bloq: Any, wires: list[int]) -> None:
        """The wires fill the bloq's registers in order. An `And` makes or ends its target."""
        given, made, at = {}, {}, 0
        for register in bloq.signature:
            own = wires[at : (at := at + register.total_bits())]
            if register in bloq.signature.lefts():
                soquets = self.take(own)
                given[register.name] = soquets if register.shape else soquets[0]
            else:
                self.release(own)
            made[register.name] = own
        for name, soquets in self._builder.add_d(bloq, **given).items():
            self.put(made[name], soquets if isinstance(soquets, np.ndarray) else [soquets])


@dataclass(frozen=True)
class ModuleBloq(Bloq):  # type: ignore[misc]
    """One module, on a register `wires` of its bits. It allocates its own scratch."""

    circuit: Block | Module
    inverse: bool = False
    flags: bytes = b""

    def __str__(self) -> str:
        return self.circuit.name + "†" * self.inverse

    @cached_property
    def signature(self) -> Any:
        size = _ports(self.circuit)
        return Signature([Register("wires", QBit(), shape=(size,))] if size else [])

    def adjoint(self) -> ModuleBloq:
        flags = _packed(self._given() & np.uint8(_CLASSICAL | _SIGN))
        return replace(self, inverse=not self.inverse, flags=flags)

    def my_static_costs(self, cost_key: Any) -> Any:
        if not isinstance(cost_key, QubitCount):
            return NotImplemented
        return int((self._given() & (_CLASSICAL | _SIGN) == 0).sum())

    def _given(self) -> Flags:
        return np.frombuffer(self.flags.ljust(self.circuit.width, b"\0"), np.uint8)

    def _inside(self) -> tuple[Flags, list[int]]:
        """The flags while it runs, and the wires that it measures first."""
        flags = self._given().copy()
        if not isinstance(self.circuit, Module):
            return flags, []
        erased = erased_sums(self.circuit, self.inverse, flags >= _SIGN)
        flags[erased] = _MEASURED
        return flags, np.flatnonzero(erased).tolist()

    def _parts(self) -> Iterator[Gates | Call]:
        return parts_of(self.circuit, self.inverse)

    def build_call_graph(self, ssa: Any) -> Any:
        (flags, erased), circuit = self._inside(), self.circuit
        found: Counter[Any] = Counter({EraseSum(): len(erased)})
        parts = self._parts()
        if isinstance(circuit, Module) and not flags.any():  # then no call's wires matter
            for callee, *times in circuit.call_counts():
                for inverse, count in zip((self.inverse, not self.inverse), times, strict=True):
                    found[ModuleBloq(callee, inverse)] += count
            own = Gates.of(circuit.ops[circuit.ops[:, 0] <= Gate.UNAND])
            parts = iter([own.inverse() if self.inverse else own])
        for part in parts:
            if isinstance(part, Call):
                found[ModuleBloq(part.callee, part.inverse, _packed(flags[part.wires]))] += 1
                continue
            kinds = _kinds(part, flags)
            turns = np.isin(kinds, (Gate.RY, Gate.RZ))
            found.update(map(_gate, kinds[turns].tolist(), part.angles[turns].tolist()))
            for kind, count in enumerate(np.bincount(kinds[~turns]).tolist()):
                found[_gate(kind, 0)] += count
        return dict(+found)

    def _run(self, wires: _Wires) -> None:
        size = sum(3 * len(p) if isinstance(p, Gates) else _ports(p.callee) for p in self._parts())
        check_limit(f"connections in the bloq of {self.circuit.name}", size, MAX_BLOQ_CONNECTIONS)
        flags, erased = self._inside()
        for wire in erased:
            wires.add(EraseSum(), [wire])
        for part in self._parts():
            if isinstance(part, Call):
                passed, ports = part.wires.tolist(), _ports(part.callee)
                wires.release(passed[ports:])
                wires.add(ModuleBloq(part.callee, part.inverse, _packed(flags[passed])), passed)
                continue
            rows = zip(_kinds(part, flags).tolist(), part.angles.tolist(), strict=True)
            for (kind, angle), row in zip(rows, part.rows[:, 1:].tolist(), strict=True):
                wires.add(_gate(kind, angle), [wire for wire in row if wire >= 0])

    def build_composite_bloq(self, bb: Any, **soquets: Any) -> Any:
        wires, ports = _Wires(bb, self.circuit.width), list(range(_ports(self.circuit)))
        wires.put(ports, soquets.get("wires", ()))
        self._run(wires)
        wires.release(range(len(ports), self.circuit.width))
        return {name: wires.take(ports) for name in soquets}


@dataclass(frozen=True)
class NetlistBloq(ModuleBloq):
    """A whole circuit, with each register as an unsigned integer. It allocates the other wires."""

    registers: tuple[tuple[str, range], ...] = ()

    @cached_property
    def signature(self) -> Any:
        types = (
            (name, QUInt(len(own)) if len(own) > 1 else QBit()) for name, own in self.registers
        )
        return Signature([Register(name, dtype) for name, dtype in types])

    def build_composite_bloq(self, bb: Any, **soquets: Any) -> Any:
        wires, ends = _Wires(bb, self.circuit.width), {}
        # Qualtran puts the highest bit first.
        for name, own in self.registers:
            wires.put(own[::-1], bb.split(soquets[name]) if len(own) > 1 else [soquets[name]])
        self._run(wires)
        for name, own in self.registers:
            bits = wires.take(list(own[::-1]))
            ends[name] = bb.join(bits, QUInt(len(own))) if len(own) > 1 else bits[0]
        wires.release(range(self.circuit.width))
        return ends


def bloq_of(circuit: QuantumNetlist) -> NetlistBloq:
    """Only a permutation's `anc` is known to end at zero, so any other circuit's is a register."""
    permutes, flags = isinstance(circuit.top, Module), np.zeros(circuit.width, np.uint8)
    if circuit.is_classical or circuit.feedback:
        for name, kind in circuit.kinds.items():
            flags[circuit.wires(name)] = {CLASSICAL: _CLASSICAL, SIGN: _SIGN}[kind]
    names = [
        n for n, size in circuit.registers.items() if size and not (permutes and n == ANCILLAS)
    ]
    spelled = {name: unused(name, {*names}) for name in _ARGUMENTS}
    registers = tuple((spelled.get(name, name), circuit.wires(name)) for name in names)
    return NetlistBloq(circuit.top, False, _packed(flags), registers)
