"""Take in someone else's indexer or membership oracle, after checking what it does."""

from __future__ import annotations

import random
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from revcomp import reference
from revcomp.errors import InputError
from revcomp.field_choice import field_words
from revcomp.formats.handover.from_qiskit import from_qiskit
from revcomp.formats.metadata import recorded_params
from revcomp.netlist import ANCILLAS, Builder, Module, Netlist
from revcomp.netlist.kinds import CLASSICAL, SIGN
from revcomp.opi.instances import Instance
from revcomp.opi.scores import membership
from revcomp.params import Params
from revcomp.quantum import Block, Call, QuantumNetlist
from revcomp.quantum.sparse import SparseSimulator
from revcomp.quantum.state import State
from revcomp.sampler.oracle import oracle_widths
from revcomp.simulation.declarations import check_declarations
from revcomp.simulation.registers import part_of
from revcomp.verification.streamed.trials import Case, run_fibers

if TYPE_CHECKING:
    from qiskit.circuit import QuantumCircuit

    Supplied: TypeAlias = Netlist | QuantumNetlist | QuantumCircuit

_ERRORS_PER_WEIGHT = 16
_KEYS_PER_PHASE = 2
_ORACLE_QUERIES = 1 << 16


def _in_order(supplied: Any, role: str, widths: Mapping[str, int]) -> QuantumNetlist:
    """The circuit with its registers in the order of `widths`, and then its ancillas."""
    if isinstance(supplied, Netlist | QuantumNetlist):
        circuit = QuantumNetlist.of(supplied)
    elif hasattr(supplied, "qregs"):
        circuit = from_qiskit(supplied, role)
    else:
        raise InputError(f"the {role} must be a netlist or a Qiskit circuit; got {type(supplied)}")
    if circuit.final_measurements():
        raise InputError(f"circuit {role} must be unitary; it has measure")
    found = {name: width for name, width in circuit.registers.items() if width and name != ANCILLAS}
    if role == "indexer" and part_of(found) == "streamed":
        raise InputError(
            "the paper's layout takes the indexer that clears err; got a streamed indexer, "
            "which needs --layout streamed"
        )
    if found != widths:
        raise InputError(f"the {role} must have the registers {dict(widths)} and anc; got {found}")
    check_declarations(circuit, role)
    registers = {**widths, ANCILLAS: circuit.ancillas}
    order = np.argsort([wire for name in registers for wire in circuit.wires(name)])
    top: Block | Module = Block(role, circuit.width, (Call(circuit.top, order.astype(np.int32)),))
    if "key" in widths and isinstance(circuit.top, Module):
        b = Builder("streamed", circuit.width)
        b.call(circuit.top, order.tolist())
        top = b.finish()
    return QuantumNetlist(top, registers, circuit.metadata)


def _write(state: State, wires: range, symbols: Sequence[Sequence[int]]) -> None:
    width = len(wires) // len(symbols[0])
    for place, column in enumerate(zip(*symbols, strict=True)):
        state.write(wires[place * width : (place + 1) * width], column)


def _first_wrong(circuit: QuantumNetlist, state: State, expected: State, free: range) -> int | None:
    """The first of a batch of basis states that does not become the expected one.

    The wires `free` may end in any basis state, but all results must share one phase.
    """
    simulator, size = SparseSimulator(), len(state)
    simulator.apply(state, circuit.whole())
    assert state.tags is not None
    state.keep(np.abs(state.amplitudes) > 1e-9)
    wrong = np.abs(state.amplitudes - state.amplitudes[0]) > 1e-9
    for wire in (state.slots.keys() | expected.slots.keys()) - set(free):
        wrong |= state.read([wire]) != expected.read([wire], state.tags)
    wrong |= np.bincount(state.tags.astype(int), minlength=size)[state.tags] != 1
    if wrong.any():
        return int(state.tags[wrong].min())
    if simulator.faults:
        raise InputError(f"the {circuit.top.name} breaks an AND mark or leaves scratch dirty")
    return None


def _check_recorded(circuit: QuantumNetlist, params: Params) -> None:
    if recorded := recorded_params(circuit):
        if recorded.field != params.field:
            raise InputError(
                f"the indexer is for {field_words(recorded.field)}; "
                f"this sampler has {field_words(params.field)}"
            )
        for name in ("n", "points", "ell", "sigma"):
            theirs, ours = getattr(recorded, name), getattr(params, name)
            if theirs != ours:
                raise InputError(
                    f"the indexer is for {name}={theirs}; this sampler has {name}={ours}"
                )


def _test_errors(params: Params, rng: random.Random) -> list[list[list[int]]]:
    """Lists of errors that share a syndrome: single ones of each weight, and planted pairs."""
    lists = [
        [reference.random_error(params, weight, rng)]
        for weight in params.shell
        for _ in range(_ERRORS_PER_WEIGHT)
    ]
    if 2 * params.ell > params.n:
        lists += [list(reference.planted(params, rng).errors) for _ in range(4)]
    return lists


def checked_streamed_indexer(supplied: Supplied, params: Params) -> Netlist:
    """A streamed indexer that keeps its promise on planted errors, each with random keys."""
    circuit = _in_order(supplied, "streamed indexer", params.register_widths("streamed"))
    _check_recorded(circuit, params)
    netlist = replace(circuit, kinds={"key": CLASSICAL, "phase": SIGN}).classical()
    rng, bits = random.Random(0), params.m * params.bits
    fibers = [
        [
            Case(error, [(rng.getrandbits(bits), phase) for phase in (0, 1) * _KEYS_PER_PHASE])
            for error in errors
        ]
        for errors in _test_errors(params, rng)
    ]
    for trial in chain.from_iterable(run_fibers(netlist, params, fibers)):
        if trial.faults:
            raise InputError(
                "the streamed indexer does not fit these points and this shell: "
                f"{trial.faults[0]} on {trial!s:.200}"
            )
    return netlist


def checked_indexer(supplied: Supplied, params: Params) -> QuantumNetlist:
    """An indexer that clears planted errors of every weight in the shell.

    The order of a fiber does not matter to the sampler, so any position is accepted.
    """
    circuit = _in_order(supplied, "indexer", params.register_widths("indexer"))
    _check_recorded(circuit, params)
    errors = list(chain.from_iterable(_test_errors(params, random.Random(0))))
    syndromes = [reference.syndrome_of(params, error) for error in errors]
    state, expected = State.batch(len(errors)), State.batch(len(errors))
    _write(state, circuit.wires("err"), errors)
    for batch in (state, expected):
        _write(batch, circuit.wires("syn"), syndromes)
    expected.write(circuit.wires("hit"), np.ones(len(errors)))
    wrong = _first_wrong(circuit, state, expected, circuit.wires("idx"))
    if wrong is not None:
        raise InputError(
            f"the indexer does not fit these points and this shell: it does not cleanly index "
            f"the error {errors[wrong]}, of weight {np.count_nonzero(errors[wrong])}"
        )
    return circuit


def checked_oracle(supplied: Supplied, instance: Instance) -> QuantumNetlist:
    """An oracle that agrees with the sets on every query, or on 2^16 of them if there are more."""
    circuit = _in_order(supplied, "oracle", oracle_widths(instance))
    total = 2 * instance.m * instance.p
    queries = np.random.default_rng(0).choice(total, min(total, _ORACLE_QUERIES), replace=False)
    point, value, member = np.unravel_index(np.sort(queries), (instance.m, instance.p, 2))
    state, expected = State.batch(len(queries)), State.batch(len(queries))
    for batch, answer in (state, member), (expected, member ^ membership(instance)[point, value]):
        for name, numbers in ("point", point), ("value", value), ("member", answer):
            batch.write(circuit.wires(name), numbers)
    wrong = _first_wrong(circuit, state, expected, range(0))
    if wrong is not None:
        raise InputError(
            f"the oracle does not match the sets: it is wrong or unclean at point {point[wrong]}, "
            f"value {value[wrong]}"
        )
    return circuit
