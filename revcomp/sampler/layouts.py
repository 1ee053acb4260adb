"""The sampler's stages, with the whole error register or with one symbol at a time.

Each stage is a block on the indexer's registers, then the kit's shared wires, then scratch.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from revcomp import ir
from revcomp.arithmetic.integers import subtract_from
from revcomp.compiler import lower
from revcomp.netlist import Builder, Module
from revcomp.opi.scores import Reals
from revcomp.params import Params, Part
from revcomp.quantum import Block, Gate, Sketch
from revcomp.sampler.columns import column_adders, tag_writers
from revcomp.sampler.kit import Kit

# The indexer that each layout takes.
PARTS: dict[str, Part] = {"paper": "indexer", "streamed": "streamed"}
# The streamed layout's loop. Each of its calls is of a block named for its kind of step.
POINTS_STAGE = "points"
# The first stage after the measurement that decides whether a shot counts.
FINAL_STAGE = "inverse_qft"


def _syndrome_circuit(params: Params) -> Module:
    def syndrome(err: ir.Value) -> ir.Value:
        return ir.linear(params.field.arithmetic.powers(params.points, params.n).T, err)

    return lower(ir.trace(syndrome, err=params.field[params.m])).top


def _support_circuit(width: int) -> Module:
    def support(symbol: ir.Value) -> ir.Value:
        return symbol != 0

    return lower(ir.trace(support, symbol=ir.UInt(width))).top


def _count_down(digits: int) -> Module:
    b = Builder("count_down", digits + 1)
    subtract_from(b, range(digits), [digits])
    return b.finish()


def _x_measurement(width: int) -> Block:
    """On [symbol, key]. A CNOT onto a classical wire measures, and the one back resets."""
    sketch = Sketch("measure_symbol", 2 * width)
    sketch.each(Gate.H, range(width))
    for wire in range(width):
        sketch.gate(Gate.CX, wire, width + wire)
        sketch.gate(Gate.CX, width + wire, wire)
    return sketch.finish()


def _named(name: str, callee: Block | Module) -> Block:
    sketch = Sketch(name, callee.width)
    sketch.call(callee, range(callee.width))
    return sketch.finish()


class Layout:
    """Every stage but the indexer is built once. The weight and the support, or one bit and one
    symbol, are the first scratch wires, and are clear again before the indexer."""

    def __init__(self, name: str, params: Params, weights: Reals, kit: Kit) -> None:
        self.params, self.kit = params, kit
        self.registers = params.register_widths(PARTS[name])
        self.ports = 0
        self._wires: dict[str, range] = {}
        for register, width in self.registers.items():
            self._wires[register] = range(self.ports, self.ports + width)
            self.ports += width
        self.shared = range(self.ports, self.ports + kit.shared)
        self._weight = range(self.shared.stop, self.shared.stop + params.ell.bit_length())
        self._sketches: dict[str, Sketch] = {}

        if kit.shared:
            self._stage("gradient").call(kit.prepare(), self.shared)
        shell = self._stage("shell", self._weight.stop)
        shell.call(kit.shell(weights), [*self._weight, *self.shared])
        if name == "paper":
            self._whole_error()
        else:
            self._symbol_by_symbol()
        self._stage("indexer")
        self._stage("hadamards").each(Gate.H, self._wires.get("idx", ()))
        transform = kit.transform()
        for symbol in self._symbols("syn"):
            self._stage(FINAL_STAGE).call(transform, [*symbol, *self.shared], inverse=True)
        if kit.shared:
            self._stage("clear_gradient").call(kit.prepare(), self.shared, inverse=True)
        self.others = {name: sketch.finish() for name, sketch in self._sketches.items()}

    def stages(self, indexer: Block | Module) -> dict[str, Block]:
        """As a wire, the sign is in the state |->, which a flip negates."""
        sketch, sign = Sketch("indexer", self.shared.stop), self._wires.get("phase", ())
        for gate in Gate.X, Gate.H:
            sketch.each(gate, sign)
        sketch.call(indexer, range(self.ports))
        for gate in Gate.H, Gate.X:
            sketch.each(gate, sign)
        return self.others | {"indexer": sketch.finish()}

    def qubits(self, stages: dict[str, Block]) -> int:
        others = sum(self.registers.get(name, 0) for name in ("key", "phase"))
        return max(stage.width for stage in stages.values()) - others

    def _stage(self, name: str, top: int | None = None) -> Sketch:
        return self._sketches.setdefault(name, Sketch(name, top or self.shared.stop))

    def _symbols(self, register: str) -> list[range]:
        return [
            range(at, at + self.params.bits) for at in self._wires[register][:: self.params.bits]
        ]

    def _whole_error(self) -> None:
        params, kit, weight, shared = self.params, self.kit, self._weight, self.shared
        support = range(weight.stop, weight.stop + params.m)
        dicke, states, clear = (
            self._stage(name, support.stop) for name in ("dicke", "local_states", "clear_support")
        )
        count_down, nonzero = _count_down(len(weight)), _support_circuit(params.bits)
        for point, (bit, symbol) in enumerate(zip(support, self._symbols("err"), strict=True)):
            if params.ell:
                dicke.call(kit.dicke_step(params.m - point, params.ell), [*weight, bit, *shared])
                dicke.call(count_down, [*weight, bit])
            states.call(kit.local_state(point), [bit, *symbol, *shared])
            clear.call(nonzero, [*symbol, bit])
        self._stage("syndrome").call(_syndrome_circuit(params), range(self._wires["syn"].stop))

    def _symbol_by_symbol(self) -> None:
        params, kit, weight, shared = self.params, self.kit, self._weight, self.shared
        bit, symbol = weight.stop, range(weight.stop + 1, weight.stop + 1 + params.bits)
        sketch, named = self._stage(POINTS_STAGE, symbol.stop), cache(_named)
        count_down, nonzero = _count_down(len(weight)), _support_circuit(params.bits)
        measurement, tags = _x_measurement(params.bits), tag_writers(params)

        def step(name: str, callee: Block | Module, wires: Sequence[int]) -> None:
            sketch.call(named(name, callee), wires)

        points = zip(column_adders(params), self._symbols("key"), strict=True)
        for point, (column, key) in enumerate(points):
            if params.ell:
                step("dicke", kit.dicke_step(params.m - point, params.ell), [*weight, bit, *shared])
                if params.tag_fields:
                    step("tag", next(tags), [*weight, bit, *self._wires["tag"]])
                step("dicke", count_down, [*weight, bit])
            step("local_states", kit.local_state(point), [bit, *symbol, *shared])
            step("clear_support", nonzero, [*symbol, bit])
            step("syndrome", column, [*symbol, *self._wires["syn"]])
            step("measurement", measurement, [*symbol, *key])
