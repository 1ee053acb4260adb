"""Programs: permutations of named registers, which is what the compiler takes."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from revcomp.ir import trees
from revcomp.ir.algebra import residue
from revcomp.ir.core.cells import ZERO, distinct_variables
from revcomp.ir.core.checker import check
from revcomp.ir.core.graph import Graph
from revcomp.ir.core.interpreter import run_registers
from revcomp.ir.core.kinds import with_kinds
from revcomp.ir.core.passes import optimise
from revcomp.ir.core.printer import show
from revcomp.ir.core.recorder import Recorder, shared_recorder
from revcomp.ir.errors import misuse
from revcomp.ir.functions import Traced, all_cells, call, run_body, with_cells
from revcomp.ir.types import SIGN, Array, Kinded, Scalar, as_array
from revcomp.ir.value import Value


@dataclass(frozen=True, eq=False, repr=False)
class Program:
    """Some shared computation, then updates of the form `registers ^= function(...)`.

    The parameters of `graph` are the elements of the registers, in order. `kinds` says which
    registers are "classical", and which is the "sign"; the others are qubits.
    """

    registers: Mapping[str, Array]
    graph: Graph
    kinds: Mapping[str, str] = field(default_factory=dict)

    def run(self, **inputs: Any) -> dict[str, Any]:
        """Interpret the program: each register's final numbers. Absent registers start at zero.

        Inputs may have leading axes beyond their register's shape, for a batch of runs.
        """
        return run_registers(self.graph, self.registers, inputs)

    def __repr__(self) -> str:
        return f"<Program {self.graph.name}: {dict(self.registers)}>"

    def __str__(self) -> str:
        return show(self.graph, self.registers, self.kinds)


def update(targets: Value | tuple[Value, ...], body: Callable[..., Any], *args: Any) -> None:
    """`targets ^= body(*args)`, for whole or partial registers of a program.

    Later updates that take those registers as arguments see the new content.
    """
    recorder = shared_recorder(leaf.recorder for leaf in trees.leaves((targets, args)))
    if recorder is None:
        raise misuse("the targets of update must be registers of the program")
    variables, local = distinct_variables(all_cells(args))
    step = getattr(body, "__wrapped__", body)
    key = (update, step, trees.signature(args), local.tobytes())
    if key not in recorder.traced:
        inner, result = run_body(step, body.__name__, (args, {}), local, recorder.traced)
        cells = all_cells(result)
        graph, params = optimise(inner.finish(cells[cells != ZERO]))
        recorder.traced[key] = Traced(graph, params, with_cells(result, None, cells))
    traced: Traced = recorder.traced[key]
    given, wanted = (
        [leaf.type for leaf in trees.leaves(side)] for side in (traced.result, targets)
    )
    if [(t.shape, t.scalar.width) for t in given] != [(t.shape, t.scalar.width) for t in wanted]:
        raise misuse(f"{body.__name__} gives {given}, which does not fit the targets {wanted}")
    changed = all_cells(targets)[all_cells(traced.result) != ZERO]
    recorder.update(traced.graph, variables[traced.params], changed)


def _registers(
    name: str, types: Mapping[str, Array], traced: dict[Any, Any]
) -> tuple[Recorder, dict[str, Value]]:
    """A recorder whose parameters are the registers, which it reads as plain integers."""
    raw = [Scalar(array.scalar.width) for array in types.values()]
    counts = [array.count for array in types.values()]
    recorder = Recorder(name, np.repeat(np.array(raw, object), counts), traced)
    values, start = {}, 0
    for (register, array), scalar in zip(types.items(), raw, strict=True):
        cells = np.arange(start, start + array.count).reshape(array.shape)
        values[register] = Value(recorder, scalar, cells)
        start += array.count
    return recorder, values


def _declared(
    registers: Mapping[str, Scalar | Array | Kinded],
) -> tuple[dict[str, Array], dict[str, str]]:
    """The type of each register, and the kind of each that has one."""
    kinds = {name: each.kind for name, each in registers.items() if isinstance(each, Kinded)}
    if len(signs := [name for name, kind in kinds.items() if kind == SIGN]) > 1:
        raise misuse(f"a program has one sign; got {' and '.join(signs)}")
    types = {
        name: as_array(each.array if isinstance(each, Kinded) else each)
        for name, each in registers.items()
    }
    return types, kinds


def _finished(recorder: Recorder, types: Mapping[str, Array], kinds: Mapping[str, str]) -> Program:
    graph, _ = optimise(recorder.finish(np.empty(0, np.int64)), keep_params=True)
    if kinds:
        graph = with_kinds(graph, types, kinds)
    check(graph, types)
    return Program(types, graph, kinds)


def program(body: Callable[..., None], /, **registers: Scalar | Array | Kinded) -> Program:
    """Trace `body`, which takes the registers by name and changes them with `update`.

    A register can hold any bits, so `body` gets integers; `residue` makes field elements.
    """
    types, kinds = _declared(registers)
    recorder, values = _registers(body.__name__, types, {})
    body(**values)
    return _finished(recorder, types, kinds)


def _named_results(result: Any) -> dict[str, Value]:
    named = result._asdict() if hasattr(result, "_asdict") else result
    if isinstance(named, tuple | list):
        named = {f"out{position}": part for position, part in enumerate(named)}
    elif not isinstance(named, dict):
        named = {"out": named}
    if not named or not all(isinstance(part, Value) for part in named.values()):
        raise misuse("a traced function must return a value, or a tuple or dict of values")
    return named


def results(*values: Value) -> tuple[Value, ...]:
    return values


def trace(body: Callable[..., Any], /, **inputs: Scalar | Array | Kinded) -> Program:
    """The program `outputs ^= body(inputs)`, for the given type of each argument.

    The output registers take their names from a dict or named tuple, or are `out`, `out0`, ...
    A field register that holds p or more is read mod p.
    """
    types, kinds = _declared(inputs)
    traced: dict[Any, Any] = {}

    def outputs_of(values: Mapping[str, Value]) -> dict[str, Value]:
        arguments = {
            name: residue(values[name], array.scalar)[0] if array.scalar.p else values[name]
            for name, array in types.items()
        }
        return _named_results(call(getattr(body, "__wrapped__", body), body.__name__, **arguments))

    # The outputs' types are known only after a first trace, which the second then reuses.
    found = outputs_of(_registers(body.__name__, types, traced)[1])
    if clash := sorted(found.keys() & types.keys()):
        raise misuse(f"{clash[0]} names both an argument and a result of {body.__name__}")
    registers = types | {name: value.type for name, value in found.items()}
    recorder, values = _registers(f"{body.__name__}_program", registers, traced)
    update(tuple(values[name] for name in found), results, *outputs_of(values).values())
    return _finished(recorder, registers, kinds)
