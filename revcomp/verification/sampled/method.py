"""Verification by running the gates on sampled syndromes, for codes of any size."""

from __future__ import annotations

import random
from itertools import islice

import numpy as np

from revcomp.netlist import ANCILLAS, Netlist
from revcomp.params import Params, Part
from revcomp.simulation import Simulator, simulate
from revcomp.simulation.planes import from_planes, to_planes, unpack_bits
from revcomp.verification.sampled.syndromes import (
    STATES_TRIED,
    Sample,
    State,
    describe_samples,
    draw_samples,
    states_of,
)
from revcomp.verification.specification import apply_to_state
from revcomp.verification.verdict import HOLDS, Counterexample, Progress, Reason, Verification


def verify_samples(
    netlist: Netlist,
    params: Params,
    part: Part,
    count: int,
    seed: int,
    jobs: int,
    progress: Progress,
) -> Verification:
    """Progress counts the syndromes that the reference has decoded, and then the one run."""
    rng = random.Random(seed)
    samples: list[Sample] = []
    cases: list[tuple[int, State]] = []
    for number, sample in enumerate(islice(draw_samples(params, rng), count)):
        progress(number, count + 1)
        samples.append(sample)
        cases += [(number, state) for state in states_of(params, part, sample, rng)]
    progress(count, count + 1)
    outputs, dirty, broken = _run(netlist, [state for _, state in cases], jobs)
    progress(count + 1, count + 1)

    for i, (number, state) in enumerate(cases):
        expected, actual = apply_to_state(params, part, state, samples[number].fiber), outputs[i]
        reason: Reason
        if actual != expected:
            reason = "wrong output"
        elif dirty[i]:
            reason = "dirty ancilla"
        elif broken[i]:
            reason = "broken mark"
        else:
            continue
        if netlist.ancillas:
            expected[ANCILLAS] = actual[ANCILLAS] = 0
            if dirty[i]:  # the batch keeps no planes of `anc`, so its value takes one more run
                replay = simulate(netlist, {name: [value] for name, value in state.items()})
                actual[ANCILLAS] = replay.registers[ANCILLAS][0]
        checked = (
            f"The first failure is on syndrome {number + 1:,} of {count:,} from seed {seed} "
            f"({samples[number].kind})."
        )
        failure = Counterexample(state, expected, actual, reason)
        return Verification("failed", "samples", len(cases), checked, failure)
    checked = (
        f"{HOLDS} on {len(cases):,} states only. "
        f"{describe_samples(params, samples, seed)} {STATES_TRIED[part]}"
    )
    return Verification("sampled", "samples", len(cases), checked)


def _run(
    netlist: Netlist, states: list[State], jobs: int
) -> tuple[list[State], list[int], list[int]]:
    """For each state: its final registers, whether it left an ancilla dirty or broke a mark."""
    spans = {name: netlist.wires(name) for name in states[0]}
    blocks = [to_planes([state[name] for state in states], len(spans[name])) for name in spans]
    planes = np.ascontiguousarray(np.concatenate(blocks))
    faults = Simulator(netlist, jobs=jobs).run(planes, [w for span in spans.values() for w in span])
    ends = np.cumsum([len(block) for block in blocks])
    columns = [from_planes(block, len(states)) for block in np.split(planes, ends[:-1])]
    return (
        [dict(zip(spans, values, strict=True)) for values in zip(*columns, strict=True)],
        unpack_bits(faults.scratch, len(states)).tolist(),
        unpack_bits(faults.marks, len(states)).tolist(),
    )
