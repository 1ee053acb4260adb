"""Run the fibers of sampled syndromes through a streamed indexer of any size."""

from __future__ import annotations

import random
from itertools import islice

from revcomp.netlist import Netlist
from revcomp.params import Params
from revcomp.verification.sampled.syndromes import describe_samples, draw_samples
from revcomp.verification.streamed.trials import Case, run_fibers
from revcomp.verification.verdict import Progress, Verification, streamed_holds

RANDOM_KEYS = 5


def _case(params: Params, error: list[int], rng: random.Random) -> Case:
    bits = params.m * params.bits
    support = [i for i, symbol in enumerate(error) if symbol] or range(params.m)
    inside = rng.choice(support) * params.bits + rng.randrange(params.bits)
    units = [(1 << inside, 0), (1 << rng.randrange(bits), 1)]
    return Case(error, units + [(rng.getrandbits(bits), i % 2) for i in range(RANDOM_KEYS)])


def verify_fibers(
    netlist: Netlist, params: Params, count: int, seed: int, jobs: int, progress: Progress
) -> Verification:
    """Progress counts the syndromes that the reference has decoded, and then the one run."""
    rng, samples, fibers = random.Random(seed), [], []
    for number, sample in enumerate(islice(draw_samples(params, rng, promised=True), count)):
        progress(number, count + 1)
        samples.append(sample)
        fibers.append([_case(params, error, rng) for error in sample.fiber])
    progress(count, count + 1)
    results = list(run_fibers(netlist, params, fibers, jobs))
    progress(count + 1, count + 1)
    states = sum(map(len, results))
    for number, trials in enumerate(results):
        if trial := next((trial for trial in trials if trial.faults), None):
            checked = (
                f"The first failure is on syndrome {number + 1:,} of {count:,} from seed {seed} "
                f"({samples[number].kind}): {trial}."
            )
            return Verification("failed", "samples", states, checked, trial.counterexample())
    checked = (
        f"{streamed_holds(params)} on {states:,} states only. "
        f"{describe_samples(params, samples, seed)} Each listed error ran with the zero key, "
        f"2 unit keys and {RANDOM_KEYS} random keys, at both phases in turn. "
        "States that stand for no error of the shell are outside the promise."
    )
    return Verification("sampled", "samples", states, checked)
