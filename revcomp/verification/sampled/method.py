"""Verification by running the gates on sampled syndromes, for codes of any size."""

from __future__ import annotations

import random
from collections import Counter
from itertools import islice

import numpy as np

from revcomp.netlist import ANCILLAS, Netlist
from revcomp.params import Params, Part
from revcomp.reference import choose_method
from revcomp.simulation import Simulator, simulate
from revcomp.simulation.planes import from_planes, to_planes, unpack_bits
from revcomp.verification.lowering.module_proofs import with_module_proofs
from revcomp.verification.sampled.syndromes import (
    STATES_TRIED,
    Sample,
    State,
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
    prove_modules: bool = True,
) -> Verification:
    """The whole circuit on `count` syndromes, and then each distinct module on its own."""
    result = _run_samples(netlist, params, part, count, seed, jobs, progress)
    if not prove_modules:
        return result
    return with_module_proofs(result, netlist, seed, jobs, progress)


def _run_samples(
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
    checked = _summary(params, part, samples, len(cases), seed)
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


def _summary(params: Params, part: Part, samples: list[Sample], states: int, seed: int) -> str:
    kinds = Counter(sample.kind for sample in samples)
    sizes = Counter(len(sample.fiber) for sample in samples)
    distinct = len({tuple(sample.syndrome) for sample in samples})
    return (
        f"{HOLDS} on {states:,} states only. "
        f"Syndromes from seed {seed}: {len(samples):,}, {distinct:,} distinct "
        f"({', '.join(f'{kind}: {times:,}' for kind, times in kinds.items())}). "
        f"The reference's lists, found by {choose_method(params)}, hold every planted error of the "
        f"shell ({', '.join(f'length {size}: {sizes[size]:,}' for size in sorted(sizes))}). "
        + STATES_TRIED[part]
    )
