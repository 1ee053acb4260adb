"""Refute a circuit that is no permutation gate by gate, by running its gates on basis states."""

from __future__ import annotations

import random
from collections.abc import Mapping, Sequence
from itertools import islice, pairwise

import numpy as np

from revcomp.errors import InputError, TooLargeError
from revcomp.netlist import ANCILLAS
from revcomp.params import Params, Part
from revcomp.quantum import QuantumNetlist
from revcomp.quantum.block import counts_of
from revcomp.quantum.sparse import SparseSimulator
from revcomp.quantum.state import State
from revcomp.simulation.planes import from_planes, pack_bits, to_planes, unpack_bits
from revcomp.verification.sampled.syndromes import draw_samples, states_of
from revcomp.verification.specification import apply_to_state
from revcomp.verification.verdict import Counterexample, Reason, Verification

DEFAULT_SAMPLES = 8
MAX_GATES = 10**6
_MAX_ROWS = 1 << 16
# An outcome that is less likely than this may be the rounding of a file's angles.
_NOTICEABLE = 1e-9
_ADVICE = "compare it with a netlist by revcomp equiv"

Registers = Mapping[str, int]


def check_readout(circuit: QuantumNetlist) -> None:
    """Final measurements change no basis state, but a crossed one exchanges two outputs."""
    for name, wires in circuit.final_measurements().items():
        if any(first > second for first, second in pairwise(w for w in wires if w >= 0)):
            raise InputError(
                f"the circuit measures its qubits into {name} in another order than its wires; "
                + _ADVICE
            )


def refusal(circuit: QuantumNetlist, reason: str) -> str:
    return (
        f"the circuit has {circuit.quantum_parts()}, so it is not a permutation gate by gate, "
        f"and {reason}; {_ADVICE}"
    )


def outcomes(
    circuit: QuantumNetlist, inputs: Sequence[Registers], expected: Sequence[Registers]
) -> list[dict[str, int]]:
    """For each input, the likeliest outcome other than the expected one, or else that one.

    `expected` has every register of the circuit.
    """
    if circuit.metadata.get("part") == "sampler":
        raise InputError(refusal(circuit, "it is a sampler"))
    if (gates := counts_of(circuit.top).total()) > MAX_GATES:
        raise TooLargeError(refusal(circuit, f"{gates:,} gates are more than {MAX_GATES:,} to run"))
    state = State.batch(len(inputs))
    for name in inputs[0]:
        wires = circuit.wires(name)
        planes = to_planes([registers[name] for registers in inputs], len(wires))
        for wire, bits in zip(wires, unpack_bits(planes, len(inputs)), strict=True):
            state.write([wire], bits)
    try:
        SparseSimulator(max_rows=_MAX_ROWS + len(inputs)).apply(state, circuit.whole())
    except TooLargeError as error:
        raise TooLargeError(refusal(circuit, str(error))) from None
    state.keep(state.probabilities() > _NOTICEABLE)
    state.keep(np.argsort(state.probabilities(), kind="stable"))
    assert state.tags is not None
    columns = {name: _values(state, circuit.wires(name)) for name in expected[0]}
    found = [dict(registers) for registers in expected]
    for row, tag in enumerate(state.tags.tolist()):
        if (registers := {name: values[row] for name, values in columns.items()}) != expected[tag]:
            found[tag] = registers
    return found


def _values(state: State, wires: range) -> list[int]:
    planes = np.array([pack_bits(state.read([wire]).astype(bool)) for wire in wires])
    return from_planes(planes, len(state))


def refute(
    circuit: QuantumNetlist, params: Params, part: Part, samples: int, seed: int
) -> Verification:
    """`failed`, or else `undecided`: basis states show no phases."""
    rng, clean = random.Random(seed), {ANCILLAS: 0} if circuit.ancillas else {}
    inputs, expected = [], []
    for sample in islice(draw_samples(params, rng), samples):
        for state in states_of(params, part, sample, rng):
            inputs.append(state)
            expected.append(apply_to_state(params, part, state, sample.fiber) | clean)
    ran = (
        f"The circuit has {circuit.quantum_parts()}, so it is not a permutation gate by gate. "
        f"Its gates ran on {len(inputs):,} basis states"
    )
    found = outcomes(circuit, inputs, expected)
    for given, wanted, actual in zip(inputs, expected, found, strict=True):
        if actual != wanted:
            reason: Reason = "wrong output" if actual | clean != wanted else "dirty ancilla"
            checked = f"{ran}; `actual` is the likeliest wrong outcome of the first that failed."
            failure = Counterexample(given, wanted, actual, reason)
            return Verification(
                "failed", "samples", len(inputs), checked, failure, lowering="partial"
            )
    checked = f"{ran}, and none failed. For the other states and for phases, {_ADVICE}."
    return Verification("undecided", "samples", len(inputs), checked, lowering="partial")
