"""Compile a module's gates to straight-line vector code, with llvmlite.

The gates run once on formulas, in which each uncomputation cancels against its computation. The
code is speculative: it takes every mark, sum and scratch wire at its word, and checks all of that
before it stores anything. If a check fails it changes nothing and says so, and the interpreter
runs the module instead. So results and faults are those of the gates in every case.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from revcomp.netlist import Kind, Module
from revcomp.netlist.module import inverted
from revcomp.proving.formulas import AND, FALSE, TRUE, VARIABLE, XOR, Formulas

WORDS = 8

_VECTOR = f"<{WORDS} x i64>"
_CONSTANTS = {FALSE: "zeroinitializer", TRUE: f"<{', '.join(['i64 -1'] * WORDS)}>"}
# LLVM's time grows faster than the length of a basic block, so checks end one this often.
_BLOCK = 250


class Unit(NamedTuple):
    """A module to compile. The caller vouches that the wires `known_zero` start at zero.

    Those are neither loaded nor stored, and must end at zero.
    """

    module: Module
    inverse: bool = False
    known_zero: Sequence[int] = ()


class _Trace:
    """A module's wires as formulas, under the assumption that each of `checks` is false."""

    def __init__(self, unit: Unit) -> None:
        self.formulas, self.checks = Formulas(), dict[int, None]()
        module, zero = unit.module, set(unit.known_zero)
        self.inputs = [
            FALSE if w in zero else self.formulas.variable() for w in range(module.width)
        ]
        # The last entry stands for the control that a gate lacks.
        self.state = [*self.inputs, TRUE]
        self._clear(range(module.width - module.scratch, module.width))
        self.start = self.state[:-1]
        self._run(module, np.arange(module.width), unit.inverse)
        self._clear(unit.known_zero)

    def _clear(self, wires: Sequence[int]) -> None:
        for wire in wires:
            literal, self.state[wire] = self.state[wire], FALSE
            if literal != FALSE:
                self.checks[literal] = None
                operation, left, right = self.formulas.nodes[literal >> 1]
                if operation == XOR:
                    # Knowing the two sides equal lets the mirror image of these gates cancel.
                    self.formulas.merge(max(left, right), min(left, right) ^ (literal & 1))

    def _run(self, module: Module, wires: Any, inverse: bool) -> None:
        state, xor, and_ = self.state, self.formulas.xor, self.formulas.and_
        ops, outer = inverted(module.ops) if inverse else module.ops, [*wires.tolist(), -1]
        sums = [outer[wire] for wire in module.sums]
        self._clear(() if inverse else sums)
        for row, (kind, first, second, target) in enumerate(ops.tolist()):
            if kind >= Kind.CALL:
                inner = wires[module.call_wires(-1 - row if inverse else row)]
                self._run(module.callees[first], inner, kind == Kind.UNCALL)
                continue
            flip, wire = state[outer[first]], outer[target]
            if second >= 0:
                flip = and_(flip, state[outer[second]])
            if kind == Kind.AND:
                self._clear([wire])
            state[wire] = xor(state[wire], flip)
            if kind == Kind.UNAND:
                self._clear([wire])
        self._clear(sums if inverse else ())
        self._clear(outer[module.width - module.scratch : -1])


def _function(name: str, trace: _Trace) -> Iterator[str]:
    """LLVM text for `i64 name(ptr map)`, where map[w] is the address of wire w. 0 means done."""
    nodes = trace.formulas.nodes
    wire_of = {literal >> 1: wire for wire, literal in enumerate(trace.inputs)}
    stores = {
        w: end
        for w, (start, end) in enumerate(zip(trace.start, trace.state, strict=False))
        if start != end
    }
    defined, serial, lines = {0}, iter(range(1 << 62)), list[str]()

    def address(wire: int) -> str:
        slot = next(serial)
        lines.append(f"%m{slot} = getelementptr ptr, ptr %map, i64 {wire}")
        lines.append(f"%a{slot} = load ptr, ptr %m{slot}")
        return f"ptr %a{slot}, align 64"

    def value(literal: int) -> str:
        node = literal >> 1
        if not node:
            return _CONSTANTS[literal]
        if node not in defined:
            defined.add(node)
            lines.append(f"%n{node} = load {_VECTOR}, {address(wire_of[node])}")
        return binary("xor", f"%n{node}", _CONSTANTS[TRUE]) if literal & 1 else f"%n{node}"

    def binary(operation: str, left: str, right: str, result: str = "") -> str:
        result = result or f"%t{next(serial)}"
        lines.append(f"{result} = {operation} {_VECTOR} {left}, {right}")
        return result

    def leave_if(broken: str) -> None:
        slot = next(serial)
        lines.append(f"%c{slot} = icmp ne {_VECTOR} {broken}, zeroinitializer")
        lines.append(f"%k{slot} = bitcast <{WORDS} x i1> %c{slot} to i{WORDS}")
        lines.append(f"%b{slot} = icmp ne i{WORDS} %k{slot}, 0")
        lines.append(f"br i1 %b{slot}, label %broken, label %next{slot}\nnext{slot}:")

    broken = _CONSTANTS[FALSE]
    for count, node in enumerate([0, *trace.formulas.cone([*trace.checks, *stores.values()])], 1):
        operation, left, right = nodes[node]
        if operation != VARIABLE:
            binary("and" if operation == AND else "xor", value(left), value(right), f"%n{node}")
            defined.add(node)
        for literal in (2 * node, 2 * node + 1):
            if literal in trace.checks:
                broken = binary("or", broken, value(literal))
        if count % _BLOCK == 0:
            leave_if(broken)
    leave_if(broken)
    # Every load comes before every store, as a wire may be read for another's result.
    for wire, result in [(wire, value(literal)) for wire, literal in stores.items()]:
        lines.append(f"store {_VECTOR} {result}, {address(wire)}")
    yield f'define i64 @{name}(ptr %map) nounwind "min-legal-vector-width"="{64 * WORDS}" {{'
    yield from lines
    yield "ret i64 0\nbroken:\nret i64 1\n}"


class NativeCode:
    """Machine code for this processor. `addresses` are valid while this object lives."""

    def __init__(self, units: Sequence[Unit]) -> None:
        import llvmlite.binding as llvm

        llvm.initialize_native_target()
        llvm.initialize_native_asmprinter()
        machine = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(
            llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten(), opt=1, jit=True
        )
        lines = (
            line for i, unit in enumerate(units) for line in _function(f"unit{i}", _Trace(unit))
        )
        self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly("\n".join(lines)), machine)
        self._engine.finalize_object()
        self.addresses: list[int] = [
            self._engine.get_function_address(f"unit{i}") for i in range(len(units))
        ]
