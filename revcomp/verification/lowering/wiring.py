"""Check that a netlist's calls put its kernels together as its program says.

Each distinct module of a function is walked once, with a name from `terms` on every wire. A call
must find the operands of one of the function's operations, and zeros on its other wires. An inverse
call must find what a forward call left, and so retraces it. What a module leaves on its wires is
found by that walk. Its purpose only says which function to compare it with.

The kernels are taken at their contracts here, and proved elsewhere.
"""

from __future__ import annotations

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from revcomp.ir.core.operations import OPERATIONS
from revcomp.netlist import ANCILLAS, Kind, Module, Netlist
from revcomp.netlist.source import FUNCTION, UPDATE, Purpose, Source
from revcomp.verification.lowering.contracts import contract_of
from revcomp.verification.lowering.contracts.kernels import passed_columns
from revcomp.verification.lowering.terms import (
    CONSTANTS,
    FIRST,
    Meaning,
    Meanings,
    Names,
    signature_of,
)


class WiringError(Exception):
    """The gates are not wired as the program says."""


class _Effect(NamedTuple):
    """What a call does, if all but its first `given` wires are zero.

    `operands` indexes the constants and those wires. `after` gives each wire but the scratch: it
    indexes the same, then the results, and then `garbage` new names.
    """

    signature: Hashable
    given: int
    operands: Names
    after: Names
    garbage: int


def _kernel_effect(purpose: Purpose, wires: int | None = None) -> _Effect:
    types, attr, pattern, _ = purpose.arguments
    contract = contract_of(purpose)
    given = sum(len(port.wires) for port in contract.operands)
    ports = dict(zip(passed_columns(pattern), contract.operands, strict=True))
    operands = [
        ~entry >> place & 1 if entry < 0 else FIRST + ports[entry // 2].wires[place]
        for scalar, entry in zip(types, pattern, strict=True)
        for place in range(scalar.width)
    ]
    results = [wire for span in contract.results for wire in span]
    after = np.full(max(given, max(results) + 1) if wires is None else wires, -1)
    after[results] = FIRST + given + np.arange(len(results))
    for port in contract.operands:
        if port.kept:
            after[port.wires] = FIRST + np.array(port.wires)
    garbage = int((after < 0).sum())
    after[after < 0] = FIRST + given + len(results) + np.arange(garbage)
    signature = signature_of(purpose.operation, types, attr)
    return _Effect(signature, given, np.array(operands, np.int64), after, garbage)


def _idle(purpose: Purpose) -> tuple[Hashable, Names, Names]:
    """With no gate, a result is what its wires held: an operand's bits, or zeros."""
    effect = _kernel_effect(purpose)
    # Where each constant and wire first occurs among the constants and the operands' bits.
    first = np.unique(np.concatenate([CONSTANTS, effect.operands]), return_index=True)[1]
    wires = [wire for span in contract_of(purpose).results for wire in span]
    results = [first[FIRST + wire] if wire < effect.given else 0 for wire in wires]
    return effect.signature, first[effect.operands], np.array(results, np.int64)


def _walk(module: Module, meaning: Meaning, effects: dict[Module, _Effect]) -> Names:
    """The name on each wire at the end."""
    if meaning.given > module.width - module.scratch:
        raise WiringError("has fewer wires than its function has parameters")
    if module.sums and module.sums.start < meaning.given:
        raise WiringError("claims that a parameter is a sum")
    state = np.zeros(module.width, np.int64)
    state[: meaning.given] = FIRST + np.arange(meaning.given)
    done: dict[tuple[Module, bytes], Names] = {}
    for row, (kind, first, _, target) in enumerate(module.ops.tolist()):
        if kind <= Kind.CX:
            added = int(state[first]) if kind == Kind.CX else 1
            state[target] = meaning.xor(int(state[target]), added)
            continue
        if kind < Kind.CALL:
            raise WiringError(f"has a Toffoli outside any kernel in row {row}")
        callee, wires = module.callees[first], module.call_wires(row)
        ports, found = callee.width - callee.scratch, state[wires]
        where = f"{callee.name} in row {row}"
        if (effect := effects.get(callee)) is None:
            raise WiringError(f"calls {where}, which is no operation or function")
        if found[effect.given if kind == Kind.CALL else ports :].any():
            raise WiringError(f"gives {where} wires that are not known to be zero")
        before = found[:ports].copy()
        if kind == Kind.UNCALL:
            if (after := done.get((callee, before.tobytes()))) is None:
                raise WiringError(f"undoes {where} on wires that no call of it left so")
        else:
            known = np.concatenate([CONSTANTS, before[: effect.given]])
            results = meaning.results_of(effect.signature, known[effect.operands])
            if results is None:
                raise WiringError(f"calls {where} on operands that its function does not give it")
            after = np.concatenate([known, results, meaning.new(effect.garbage)])[effect.after]
            done[callee, after.tobytes()] = before
        state[wires[:ports]] = after
    if state[module.width - module.scratch :].any():
        raise WiringError("leaves scratch that is not known to be zero")
    return state


def _function_effect(signature: Hashable, meaning: Meaning, ends: Names) -> _Effect:
    known = FIRST + meaning.given
    if not np.isin(meaning.results[meaning.results >= known], ends).all():
        raise WiringError("does not end with the results of its function")
    # A name stands for its first place among the constants, the parameters, the results and `ends`.
    names = np.concatenate([np.arange(known), meaning.results, ends])
    _, first, index = np.unique(names, return_index=True, return_inverse=True)
    after = first[index[len(names) - len(ends) :]]
    return _Effect(signature, meaning.given, np.arange(FIRST, known), after, len(ends))


def check_wiring(netlist: Netlist, source: Source) -> Meaning:
    """The program's meaning. Raises `WiringError` unless the gates have it, given their kernels.

    The modules must be well formed, and the program must have passed the IR's checker.
    """
    program, top = source.program, netlist.top
    wanted = [(name, array.width) for name, array in program.registers.items() if array.width]
    wanted.append((ANCILLAS, netlist.ancillas))
    if [r for r in netlist.registers.items() if r[1]] != [r for r in wanted if r[1]]:
        raise WiringError("its registers are not the program's")
    meanings = Meanings(program.graph, map(_idle, source.idle))
    effects: dict[Module, _Effect] = {}
    for module in top.hierarchy():
        purpose, ports = source.purposes.get(module), module.width - module.scratch
        try:
            if module is top:
                meaning = meanings.meaning((program.graph, None))
                ends, zeros = _walk(top, meaning, effects), np.zeros(netlist.ancillas, np.int64)
                if not np.array_equal(ends, np.concatenate([meaning.results, zeros])):
                    raise WiringError("does not end with the program's registers and zeros")
            elif purpose and purpose.operation in (FUNCTION, UPDATE):
                signature = (*purpose.arguments, None)[:2]
                meaning = meanings.meaning(signature)
                ends = _walk(module, meaning, effects)[:ports]
                effects[module] = _function_effect(signature, meaning, ends)
            elif purpose and purpose.operation in OPERATIONS:
                effects[module] = _kernel_effect(purpose, ports)
        except WiringError as error:
            raise WiringError(f"module {module.name} {error}") from None
    return meaning
