"""Collect the gates that a reader finds, in our gate set, and make a circuit of them."""

from __future__ import annotations

import math
import struct
from array import array
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from revcomp.errors import InputError, TooLargeError
from revcomp.formats.reading.permutations import CV, CV_INVERSE, without_hadamards, without_roots
from revcomp.netlist import ANCILLAS, Module, Netlist
from revcomp.netlist.module import Table
from revcomp.netlist.ports import PORTS, Ports, declared_ports, default_ports
from revcomp.netlist.validation import check_registers
from revcomp.quantum import Block, Gate, Gates, QuantumNetlist

_ROW = struct.Struct("=4i")
_FLIPS = (Gate.X, Gate.CX, Gate.CCX)
_WIRES = {Gate.CX: 2, Gate.CCX: 3, Gate.AND: 3, Gate.UNAND: 3}
_EIGHTHS = (
    (), (Gate.T,), (Gate.S,), (Gate.S, Gate.T), (Gate.Z,), (Gate.Z, Gate.T), (Gate.SDG,),
    (Gate.TDG,),
)  # fmt: skip
# How far an angle moves to a whole number of eighths, and all of a circuit's angles together.
_ROUNDING, _ALL_ROUNDING = 1e-12, 1e-10
# A float cannot spell a multiple of pi/4 more closely than this.
_FLOAT_ERROR = 1e-15
_TWICE = "a gate's wires must be distinct, but one is used twice"


class Assembler:
    """Every gate is exact up to a global phase of the whole circuit.

    `negated` names those of the controls that must be 0. The width is unknown until `finish`,
    so added wires are numbered -2, -3, ... until then.
    """

    def __init__(self, max_gates: int) -> None:
        self._max_gates = max_gates
        self._rows = bytearray()
        self._angles = array("d")  # of the rotations alone
        self._added = 0
        self._rounding_left = _ALL_ROUNDING
        # The wires with an odd number of Hadamards among the first `_scanned` rows.
        self._turned: set[int] = set()
        self._scanned = 0

    def __len__(self) -> int:
        return len(self._rows) // _ROW.size

    def gate(self, gate: Gate, *wires: int, angle: float = 0.0) -> None:
        """One gate, with its target last."""
        if len(wires) != (needed := _WIRES.get(gate, 1)):
            raise InputError(f"{gate.spelling} takes {needed} wire(s); got {len(wires)}")
        _check_distinct(wires)
        if gate >= Gate.RY:
            self._angles.append(_finite(angle))
        self._put(gate, wires)

    def rows(self, table: Any, angles: Any = 0.0) -> None:
        """Rows (gate, control, control, target), with -1 for a control that a gate lacks."""
        gates = Gates.of(table, angles)
        self.make_room(len(gates))
        kind, first, second, target = gates.rows.T
        if ((first == target) | (second == target) | ((first == second) & (first != -1))).any():
            raise InputError(_TWICE)
        self._angles.extend(map(_finite, gates.angles[kind >= Gate.RY].tolist()))
        self._rows += gates.rows.tobytes()

    def last(self) -> bytes:
        """The latest gate, for `repeat`. It must be no rotation."""
        return bytes(self._rows[-_ROW.size :])

    def repeat(self, row: bytes) -> None:
        """Append what `last` gave, so that a reader parses a recurring line only once."""
        if len(self._rows) >= _ROW.size * self._max_gates:
            self.make_room(1)
        self._rows += row

    def make_room(self, gates: int) -> None:
        """Refuse now if `gates` more would be too many."""
        if len(self) + gates > self._max_gates:
            raise TooLargeError(
                f"the file has more than {self._max_gates:,} gates; raise --max-gates to read it"
            )

    def controlled_x(
        self, controls: Sequence[int], target: int, negated: Collection[int] = ()
    ) -> None:
        _check_distinct([*controls, target])
        if len(controls) <= 2 and not negated:
            self._put(_FLIPS[len(controls)], [*controls, target])
            return
        with self._reduced(controls, negated, 2) as few:
            self._put(_FLIPS[len(few)], [*few, target])

    def controlled_swap(
        self, controls: Sequence[int], a: int, b: int, negated: Collection[int] = ()
    ) -> None:
        self.gate(Gate.CX, b, a)
        self.controlled_x([*controls, a], b, negated)
        self.gate(Gate.CX, b, a)

    def controlled_z(self, wires: Sequence[int], negated: Collection[int] = ()) -> None:
        _check_distinct(wires)
        # A ladder must not read the wire between Hadamards, or they could not be cancelled.
        turned = self._between_hadamards() if len(wires) > 3 else ()
        *controls, target = sorted(wires, key=lambda wire: wire in turned)
        with self._reduced([target], negated, 1):
            if controls:
                self.gate(Gate.H, target)
                self.controlled_x(controls, target, negated)
                self.gate(Gate.H, target)
            else:
                self.gate(Gate.Z, target)

    def controlled_phase(
        self, controls: Sequence[int], target: int, angle: float, negated: Collection[int] = ()
    ) -> None:
        """Multiply by exp(i angle) where the controls hold and the target is 1."""
        _check_distinct([*controls, target])
        eighths = self._eighths(angle)
        if eighths == 4:
            self.controlled_z([*controls, target], negated)
        elif not controls:
            for gate in (Gate.RZ,) if eighths is None else _EIGHTHS[eighths]:
                self.gate(gate, target, angle=angle)
        elif eighths != 0:
            with self._reduced(controls, negated, 1) as (control,):
                self.controlled_phase((), control, angle / 2)
                self.controlled_phase((), target, angle / 2)
                self.gate(Gate.CX, control, target)
                self.controlled_phase((), target, -angle / 2)
                self.gate(Gate.CX, control, target)

    def controlled_v(
        self,
        controls: Sequence[int],
        target: int,
        negated: Collection[int] = (),
        *,
        inverse: bool = False,
    ) -> None:
        """V = HSH, the square root of NOT that OpenQASM calls sx, or its inverse V+."""
        _check_distinct([*controls, target])
        with self._reduced(controls, negated, 1) as few:
            self._put(CV_INVERSE if inverse else CV, [*few, target])

    def finish(
        self,
        registers: Mapping[str, int],
        metadata: Mapping[str, Any],
        ports: Ports | None = None,
    ) -> Netlist | QuantumNetlist:
        """The circuit: a `Netlist` if it is a permutation gate by gate.

        `ports` speak of the wires of `registers`; without them, those in `metadata` hold.
        """
        check_registers(list(registers.items()))
        width = sum(registers.values())
        rows = self._table(width)
        end = width + self._added
        plain = without_hadamards(rows)
        if plain is not None and plain[:, 0].max(initial=0) >= CV:
            plain, end = self._flips(plain, end)
        registers, metadata, scratch = _declared(registers, metadata, ports, end - width)
        if plain is None:
            block = Block("main", end, (self._quantum(rows),))
            return QuantumNetlist(block, registers, metadata)
        return Netlist(Module("main", end, scratch, plain), registers, metadata)

    def _eighths(self, angle: float) -> int | None:
        """The angle in eighths of a turn, 0..7, if it is a whole number of them."""
        # Unlike a remainder by the float 2 pi, this is accurate for a large angle.
        reduced = math.atan2(math.sin(_finite(angle)), math.cos(angle))
        eighths = round(reduced * 4 / math.pi)
        if (error := abs(reduced - eighths * math.pi / 4)) > _FLOAT_ERROR:
            if error > min(_ROUNDING, self._rounding_left):
                return None
            self._rounding_left -= error
        return eighths % 8

    def _put(self, kind: int, wires: Sequence[int]) -> None:
        first, second, *_ = *wires[:-1], -1, -1
        self.repeat(_ROW.pack(kind, first, second, wires[-1]))

    @contextmanager
    def _reduced(
        self, controls: Sequence[int], negated: Collection[int], most: int
    ) -> Iterator[Sequence[int]]:
        """At most `most` wires that are all 1 exactly when the controls hold."""
        zeros = set(negated)
        steps: list[tuple[int, ...]] = [(wire,) for wire in controls if wire in zeros]
        if (extra := len(controls) - most) > 0:
            partial = [controls[0], *range(-2, -2 - extra, -1)]
            steps += zip(partial, controls[1:], partial[1:], strict=False)
            controls = [partial[-1], *controls[extra + 1 :]]
            self._added = max(self._added, extra)
        for step in steps:
            self._put(Gate.X if len(step) == 1 else Gate.AND, step)
        yield controls
        for step in reversed(steps):
            self._put(Gate.X if len(step) == 1 else Gate.UNAND, step)

    def _between_hadamards(self) -> Collection[int]:
        for kind, _, _, target in _ROW.iter_unpack(self._rows[self._scanned * _ROW.size :]):
            if kind == Gate.H:
                self._turned ^= {target}
        self._scanned = len(self)
        return self._turned

    def _table(self, width: int) -> Table:
        """The rows, with the added wires numbered from `width`."""
        rows = np.frombuffer(self._rows, np.int32).reshape(-1, 4)
        if len(rows) and (highest := rows[:, 1:].max()) >= width:
            raise InputError(f"a gate uses wire {highest}, but only {width} are declared")
        return np.where(rows < -1, np.int32(width - 2) - rows, rows) if self._added else rows

    def _flips(self, rows: Table, width: int) -> tuple[Table | None, int]:
        """The rows without V gates, if there are such, and the width that they need."""
        flips = without_roots(rows)
        if flips is None:
            return None, width
        plain = Assembler(self._max_gates)
        for kind, controls, target in flips:
            if kind == Gate.CCX:
                plain.controlled_x(controls, target)
            else:
                plain.gate(kind, *controls, target)
        return plain._table(width), width + plain._added

    def _quantum(self, rows: Table) -> Gates:
        """The rows with their angles, and with each V written as H, controlled S, H."""
        roots = np.flatnonzero(rows[:, 0] >= CV).tolist()
        if roots:
            spelled, start = Assembler(self._max_gates), 0
            for index in roots:
                kind, control, _, target = rows[index].tolist()
                spelled.rows(rows[start:index])
                spelled.gate(Gate.H, target)
                angle = math.pi / 2 if kind == CV else -math.pi / 2
                spelled.controlled_phase([control] if control >= 0 else [], target, angle)
                spelled.gate(Gate.H, target)
                start = index + 1
            spelled.rows(rows[start:])
            rows = np.frombuffer(spelled._rows, np.int32).reshape(-1, 4)
        if not self._angles:
            return Gates.of(rows)
        angles = np.zeros(len(rows))
        angles[rows[:, 0] >= Gate.RY] = self._angles
        return Gates(rows, angles)


def _check_distinct(wires: Sequence[int]) -> None:
    if len(set(wires)) < len(wires):
        raise InputError(_TWICE)


def _finite(angle: float) -> float:
    if not math.isfinite(angle):
        raise InputError(f"an angle must be finite; got {angle}")
    return angle


def _declared(
    registers: Mapping[str, int], metadata: Mapping[str, Any], ports: Ports | None, added: int
) -> tuple[dict[str, int], dict[str, Any], int]:
    """The registers and metadata once `added` wires are appended, and the scratch at the end."""
    widths, width = dict(registers), sum(registers.values())
    kept = {key: value for key, value in metadata.items() if key != PORTS}
    if ports is not None or added or PORTS in metadata:
        recorded = declared_ports(registers, metadata)
        ports = ports or recorded
        if added:
            name = ANCILLAS
            while name in widths and next(reversed(widths)) != ANCILLAS:
                name += "_"
            widths[name] = widths.get(name, 0) + added
            check_registers(list(widths.items()))
        new = np.arange(width, width + added)
        earlier = np.intersect1d(np.union1d(ports.added, recorded.added), ports.clean)
        clean = np.append(ports.clean, new)
        ports = Ports(ports.inputs, ports.ones, ports.outputs, clean, np.append(earlier, new))
        default = vars(default_ports(widths))
        if not all(np.array_equal(wires, default[key]) for key, wires in vars(ports).items()):
            kept[PORTS] = ports.to_json()
    scratch = widths[ANCILLAS] if next(reversed(widths), None) == ANCILLAS else 0
    end = width + added
    if ports is not None:
        zeros = np.setdiff1d(ports.clean, np.append(ports.inputs, ports.ones))
        scratch *= bool(np.isin(np.arange(end - scratch, end), zeros).all())
    return widths, kept, scratch
