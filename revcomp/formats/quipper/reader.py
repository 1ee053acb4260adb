"""Read a circuit in Quipper's text format, with its subroutines."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from revcomp.errors import InputError
from revcomp.files import PathLike
from revcomp.formats.quipper.gates import parts_of_gate
from revcomp.formats.quipper.syntax import Body, Parser, Statement
from revcomp.formats.quipper.wires import Wires
from revcomp.formats.reading.declarations import with_origin
from revcomp.formats.reading.expansion import check_size, check_steps, circuit_of
from revcomp.formats.reading.measurements import Measurements
from revcomp.netlist import ANCILLAS, Netlist
from revcomp.netlist.limits import MAX_DEPTH, MAX_MODULES, check_limit
from revcomp.netlist.ports import PORTS, Ports, default_ports, wire_array
from revcomp.quantum import Gate, QuantumNetlist
from revcomp.quantum.definition import Definition, Step

_REUSE = "QTerm's claim of a wire's value, where that wire is used again"

# A place, and the value that it must have.
Control = tuple[int, bool]


class _Built(NamedTuple):
    """A body's gates. Its first places are the controls of the call, and the next its inputs."""

    definition: Definition
    wires: Wires
    inputs: list[int]
    outputs: list[int]


def read(path: PathLike, max_gates: int) -> Netlist | QuantumNetlist:
    parser = Parser(path, max_gates)
    try:
        return _Reader(parser, max_gates).circuit()
    except InputError as error:
        # `read_lines` names the file itself.
        if str(error).startswith((f"{path}:", "cannot read ")):
            raise
        raise type(error)(f"{path}:{parser.number}: {error}") from None


class _Reader:
    def __init__(self, parser: Parser, max_gates: int) -> None:
        self._parser, self._max_gates = parser, max_gates
        self._main, self._subroutines = parser.parse()
        # By body and the values of the controls, which reach only some of its gates.
        self._built: dict[tuple[Body, tuple[bool, ...]], _Built] = {}
        self._depth = self._statements = 0

    def circuit(self) -> Netlist | QuantumNetlist:
        top, wires, inputs, outputs = self._build(self._main, ())
        clean, data = set(wires.zeros), wires.width
        while data > len(inputs) and data - 1 in clean:
            data -= 1
        registers = {name: n for name, n in (("q", data), (ANCILLAS, wires.width - data)) if n}
        ports = Ports(*map(wire_array, (inputs, [], outputs, sorted(clean), []))).to_json()
        metadata: dict[str, Any] = {}
        if ports != default_ports(registers).to_json():
            metadata[PORTS] = ports
        if wires.reused or any(built.wires.reused for built in self._built.values()):
            metadata = with_origin(metadata, _REUSE)
        measured = [wires.live[wire] for wire in self._main.outputs if wire in wires.measured]
        measurements = Measurements()
        measurements.declare("c", len(measured))
        measurements.add(measured, "c", range(len(measured)), "QMeas")
        made = circuit_of(top, registers, metadata, max_gates=self._max_gates, verbatim=False)
        return measurements.onto(made)

    def _build(self, body: Body, values: tuple[bool, ...]) -> _Built:
        self._parser.number = body.numbers[0]
        if not all(body.inputs.values()):
            raise InputError("classical inputs (Cbit) are not supported")
        self._statements += len(body.statements)
        check_size(self._statements, self._max_gates)
        definition, wires = Definition(body.name, 0), Wires(len(values))
        inputs = [wires.take() for _ in body.inputs]
        wires.live = dict(zip(body.inputs, inputs, strict=True))
        inherited = list(enumerate(values))
        for self._parser.number, statement in zip(body.numbers[1:], body.statements, strict=False):
            places = wires.qubits(wire for wire, _ in statement.controls)
            controls = [] if statement.fixed else inherited.copy()
            controls += zip(places, (value for _, value in statement.controls), strict=True)
            if statement.kind in ("QGate", "QRot", "GPhase"):
                _gate(definition, wires.qubits(statement.wires), statement, controls)
            elif statement.kind == "Subroutine":
                self._call(definition, wires, statement, controls)
            elif controls:
                raise InputError(f"{statement.kind} cannot be controlled")
            elif body is self._main or statement.kind.startswith(("QInit", "QTerm")):
                _begin_or_end(definition, wires, statement)
            else:
                raise InputError(f"{statement.kind} is not supported inside a subroutine")
        self._parser.number = body.numbers[-1]
        definition.width = wires.width
        return _Built(definition, wires, inputs, wires.outputs(body.outputs))

    def _callee(self, call: Statement, values: tuple[bool, ...]) -> _Built:
        if (body := self._subroutines.get((call.name, call.shape))) is None:
            raise InputError(f"no subroutine {call.name[:40]!r} of this shape is defined")
        if values and not body.controllable:
            raise InputError(f"subroutine {body.name!r} is not controllable")
        if (body, values) not in self._built:
            check_limit("subroutines", len(self._built) + 1, MAX_MODULES)
            number, self._depth = self._parser.number, self._depth + 1
            check_limit("levels of subroutines", self._depth, MAX_DEPTH)
            self._built[body, values] = self._build(body, values)
            self._parser.number, self._depth = number, self._depth - 1
        return self._built[body, values]

    def _call(
        self, caller: Definition, wires: Wires, call: Statement, controls: list[Control]
    ) -> None:
        values = tuple(value for _, value in controls)
        definition, _, starts, ends = self._callee(call, values)
        if call.inverse:
            starts, ends = ends, starts
        if (len(call.wires), len(call.results)) != (len(starts), len(ends)):
            raise InputError(
                f"subroutine {definition.name!r} takes {len(starts)} wires to {len(ends)}; "
                f"got {len(call.wires)} to {len(call.results)}"
            )
        if call.times != 1 and starts != ends:
            raise InputError("a repeated subroutine must leave its outputs where its inputs were")
        given = dict(enumerate(place for place, _ in controls))
        given |= zip(starts, map(wires.end, call.wires), strict=True)
        places = [given[own] if own in given else wires.take() for own in range(definition.width)]
        steps = caller.steps
        if definition.width:
            caller.add(Step(definition, places, power=-call.times if call.inverse else call.times))
        # The calls of a repeated subroutine are written out.
        if call.times != 1:
            check_size(caller.size, self._max_gates)
        check_steps(caller.steps - steps, self._max_gates)
        for wire, own in zip(call.results, ends, strict=True):
            wires.begin(wire, places[own])
        for own in set(range(len(controls), definition.width)) - set(ends):
            wires.free(places[own])


def _gate(
    definition: Definition, targets: Sequence[int], statement: Statement, controls: list[Control]
) -> None:
    places, values = [place for place, _ in controls], tuple(value for _, value in controls)
    if len({*places, *targets}) < len(places) + len(targets):
        raise InputError("a gate's wires must be distinct")
    for step, controlled in parts_of_gate(statement):
        placed = step._replace(wires=[targets[wire] for wire in step.wires])
        if controlled:
            placed = placed._replace(
                wires=[*places, *placed.wires], controls=values + step.controls
            )
        definition.add(placed)


def _begin_or_end(definition: Definition, wires: Wires, statement: Statement) -> None:
    kind = statement.kind
    if len(statement.wires) != 1:
        raise InputError(f"{kind} takes 1 wire; got {len(statement.wires)}")
    [wire] = statement.wires
    if kind == "QMeas":
        wires.qubits([wire])
        wires.measured.add(wire)
    elif kind.endswith("Discard"):
        wires.measured.discard(wire)
        wires.end(wire)
    else:
        if kind.startswith("QInit"):
            wires.begin(wire, place := wires.take())
        else:
            wires.free(place := wires.end(wire))
        if kind.endswith("1"):
            definition.put(Gate.X, [place])
